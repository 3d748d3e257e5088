//! Likelihoods of condensed data, which stand in for those of many rows.

use std::sync::Arc;

use super::analytic::{self, Analytic};
use super::form::Form;
use super::search::Search;
use super::{Family, Model};
use crate::averaging::Curve;
use crate::likelihood::{Derivatives, Likelihood, Maximum, NoMaximum};
use crate::terms::{Care, Terms};
use crate::{Confidence, LifeData};

/// The cells for a search, which need only tell the maxima apart.
pub(super) const ROUGH_CELLS: usize = 64;
/// The cells for bounds, unless they need the finest.
const FINE_CELLS: usize = 128;
/// With fewer rows, bounds from the true likelihood are quick enough.
const MANY_ROWS: usize = 3000;
/// Bounds come from a stand-in only if it errs by less than this in log-likelihood, at the maximum
/// and two standard errors to each side. They then err by under a thousandth of a standard error.
const TOLERANCE: f64 = 1e-3;
/// No coordinate moves further than this to a point that is checked.
const LONGEST_MOVE: f64 = 0.1;
/// A point this far below the maximum is in no confidence region, and need be only roughly right.
const OUT_OF_REACH: f64 = 20.0;
/// With so many rows, a pass over them costs more than condensing, and the stand-in is the model.
const VERY_MANY_ROWS: usize = 100_000;
/// Its cells then, which leave the estimates right to about six digits.
const FINEST_CELLS: usize = 512;
/// It has failed if its log-likelihood at the maximum is out by more than this for each row.
const FINEST_TOLERANCE: f64 = 2e-7;

/// Whether a family's likelihood is costly on these data, and smooth in age.
fn suits(family: Family, data: &LifeData) -> bool {
    let is_quick = family.standard().is_some() || family == Family::Gamma;
    let is_worth = analytic::serves(family, data) || data.rows() >= MANY_ROWS;
    is_worth && !is_quick && family != Family::Weibull3
}

fn of_terms(family: Family, form: &Form, data: &LifeData, terms: Terms) -> Model {
    if analytic::serves(family, data) {
        Arc::new(Analytic::of_terms(form, terms))
    } else {
        Arc::new(OfTerms { terms, form: form.clone() })
    }
}

/// Nearly the likelihood of `data`; `None` if the true one costs little, or is not smooth in age.
pub(super) fn likelihood(
    family: Family,
    form: &Form,
    data: &LifeData,
    cells: usize,
) -> Option<Model> {
    let all = suits(family, data).then(|| Terms::new(data, form.frame.origin))?;
    let terms = all.condensed(cells, if cells < FINE_CELLS { Care::Bulk } else { Care::Tails });
    (2 * terms.len() <= all.len()).then(|| of_terms(family, form, data, terms))
}

/// The whole search, on very many rows. It reads them once to condense them, and once more for the
/// true log-likelihood. `None` where that does not serve.
pub(super) fn search(
    family: Family,
    form: &Form,
    data: &LifeData,
    starts: &[Vec<f64>],
) -> Option<Result<(Model, Maximum), NoMaximum>> {
    // The rule for spans is of a lower order.
    let has_spans = data.has_intervals() || data.is_truncated();
    if data.rows() < VERY_MANY_ROWS || has_spans || !suits(family, data) {
        return None;
    }

    let terms = Terms::new(data, form.frame.origin).condensed(FINEST_CELLS, Care::Tails);
    let rough = of_terms(family, form, data, terms.condensed(ROUGH_CELLS, Care::Bulk));
    let model = of_terms(family, form, data, terms);
    let maximum = match (Search { model: &*model, rough: Some(&*rough), form, data }).best(starts) {
        Ok(maximum) => maximum,
        Err(stop) => return Some(Err(stop)),
    };

    let offset = data.log_likelihood(&form.life(maximum.at()).ok()?) - maximum.value();
    let model: Model = Arc::new(Raised { model, offset });
    (offset.abs() < FINEST_TOLERANCE * data.rows() as f64)
        .then(|| Ok((model, maximum.raised(offset))))
}

/// The likelihood from which to take bounds about `maximum`: a stand-in if one is true enough.
pub(super) fn for_bounds(exact: Model, maximum: &Maximum, form: &Form, data: &LifeData) -> Model {
    // Each survivor costs the generalised gamma five incomplete gamma functions.
    let is_worth =
        |&family: &Family| data.rows() >= MANY_ROWS || family == Family::GeneralizedGamma;
    let Some(family) = form.family().filter(is_worth) else { return exact };

    let stand_in = |cells| checked(likelihood(family, form, data, cells)?, &exact, maximum, form);
    stand_in(FINE_CELLS).or_else(|| stand_in(FINEST_CELLS)).unwrap_or(exact)
}

/// `near`, raised to the height of the maximum, if it follows `exact` on every side of that and at
/// the other high points.
fn checked(near: Model, exact: &Model, maximum: &Maximum, form: &Form) -> Option<Model> {
    let peak = maximum.at();
    let offset = maximum.value() - near.value(peak);
    let agrees_at = |at: &[f64]| {
        let value = exact.value(at);
        let error = (value - near.value(at) - offset).abs();
        value < maximum.value() - OUT_OF_REACH && error < 1.0 || error < TOLERANCE
    };
    let agrees_along = |&i: &usize| {
        let covariance = maximum.covariance();
        // Along the coordinate's profile, and no further than a substantial change.
        let se = covariance.get(i, i).sqrt();
        let greatest_pull = (0..peak.len()).map(|j| covariance.get(i, j).abs()).fold(0.0, f64::max);
        [-1.0, 1.0].into_iter().all(|side: f64| {
            let distance = side * (2.0 * se).min(LONGEST_MOVE * se * se / greatest_pull);
            let moved = |j: usize| {
                let (least, greatest) = form.limits(j);
                (peak[j] + distance * covariance.get(i, j) / (se * se)).max(least).min(greatest)
            };
            agrees_at(&(0..peak.len()).map(moved).collect::<Vec<f64>>())
        })
    };

    let agrees = maximum.free().iter().filter(|&&i| !maximum.is_at_limit(i)).all(agrees_along)
        && maximum.secondary_within(Confidence::default()).all(|other| agrees_at(&other.at));
    agrees.then(|| Arc::new(Raised { model: near, offset }) as Model)
}

/// A family without derivatives of its own.
struct OfTerms {
    terms: Terms,
    form: Form,
}

impl Likelihood for OfTerms {
    fn value(&self, at: &[f64]) -> f64 {
        let Ok(life) = self.form.life(at) else { return f64::NEG_INFINITY };
        let curve = Curve::Other { life: Box::new(life), reference: self.terms.reference };
        self.terms.constant + self.terms.kernel(&curve)
    }

    fn limits(&self, coordinate: usize) -> (f64, f64) {
        self.form.limits(coordinate)
    }
}

/// A log-likelihood plus a constant.
struct Raised {
    model: Model,
    offset: f64,
}

impl Likelihood for Raised {
    fn value(&self, at: &[f64]) -> f64 {
        self.model.value(at) + self.offset
    }

    fn derivatives(&self, at: &[f64]) -> Derivatives {
        let mut derivatives = self.model.derivatives(at);
        derivatives.value += self.offset;
        derivatives
    }

    fn limits(&self, coordinate: usize) -> (f64, f64) {
        self.model.limits(coordinate)
    }
}
