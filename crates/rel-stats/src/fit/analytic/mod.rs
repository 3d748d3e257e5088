//! The likelihoods, with exact derivatives, of the families that add two hazards or two parts, or
//! shift a Weibull, and of the generalised gamma.

mod generalized_gamma;
mod jet;
mod members;

use generalized_gamma::Prentice;
use jet::Jet;
use members::{Competing, Defective, Hjorth, Makeham, Member, Mixture, Part, Shifted};
use rel_num::{SymmetricMatrix, parallel};

use super::Family;
use super::form::Form;
use crate::likelihood::{Derivatives, Likelihood};
use crate::terms::{Kind, Sum, Terms};
use crate::{Censoring, LifeData};

/// Terms for one thread, at up to 200 ns each.
const PIECE: usize = 512;

/// The likelihood of a family that [`serves`] names.
pub(super) struct Analytic {
    terms: Terms,
    form: Form,
}

pub(super) fn serves(family: Family, data: &LifeData) -> bool {
    match family {
        Family::Makeham | Family::Hjorth | Family::DefectiveWeibull => true,
        Family::WeibullMixture | Family::CompetingWeibull | Family::GeneralizedGamma => true,
        // Under a negative location, lasting to age 0 is news, for which the terms have no place.
        Family::Weibull3 => !data.columns(Censoring::Right).time.contains(&0.0),
        _ => false,
    }
}

impl Analytic {
    pub(super) fn new(form: &Form, data: &LifeData) -> Self {
        Self::of_terms(form, Terms::new(data, form.frame.origin))
    }

    pub(super) fn of_terms(form: &Form, terms: Terms) -> Self {
        Self { terms: terms.without_repeats(), form: form.clone() }
    }

    fn evaluate<const N: usize>(&self, at: &[f64]) -> Jet<N> {
        if self.form.life(at).is_err() {
            return Jet::constant(f64::NEG_INFINITY);
        }

        let reference = self.terms.reference;
        let parameter = |index: usize| {
            let parameter = &self.form.parameters[index];
            let x = at[parameter.coordinate];
            let local = [parameter.value(x), parameter.slope(x), parameter.curvature(x)];
            Jet::<N>::coordinate(parameter.coordinate, x).chain(local)
        };
        let part =
            |first: usize| Part::new(parameter(first), parameter(first + 1) * reference.recip());
        // A rate, in the unit of the reference age.
        let rate = |index: usize| parameter(index) * reference;

        let total = match self.form.family() {
            Some(Family::Makeham) => {
                self.total(&Makeham { constant: rate(0), rate: rate(1), growth: rate(2) })
            }
            Some(Family::Hjorth) => {
                self.total(&Hjorth { delta: rate(0) * reference, theta: rate(1), beta: rate(2) })
            }
            Some(Family::Weibull3) => {
                self.total(&Shifted { part: part(0), location: parameter(2) * reference.recip() })
            }
            Some(Family::GeneralizedGamma) => {
                let mu = parameter(0) + -reference.ln();
                self.total(&Prentice::new(mu, parameter(1), parameter(2)))
            }
            Some(Family::DefectiveWeibull) => self.total(&Defective::new(part(0), parameter(2))),
            Some(Family::WeibullMixture) => {
                self.total(&Mixture::new([part(0), part(2)], parameter(4)))
            }
            _ => self.total(&Competing([part(0), part(2)])),
        };
        if total.value.is_finite() { total } else { Jet::constant(f64::NEG_INFINITY) }
    }

    fn total<const N: usize>(&self, life: &dyn Member<N>) -> Jet<N> {
        let mut total = Jet::constant(self.terms.constant);
        for sum in &self.terms.sums {
            let of_rows = |rows: std::ops::Range<usize>| {
                let weighted = rows.map(|row| term(life, sum, row) * sum.weight[row]);
                weighted.fold(Jet::constant(0.0), |a, b| a + b)
            };
            total = total + parallel::fold(sum.end.len(), PIECE, &of_rows, &|a, b| a + b);
        }
        total
    }

    fn derivatives_in<const N: usize>(&self, at: &[f64]) -> Derivatives {
        let jet = self.evaluate::<N>(at);
        let mut derivatives = Derivatives::zeros(at.len());
        derivatives.value = jet.value;
        derivatives.gradient = jet.gradient[..at.len()].to_vec();
        derivatives.hessian = SymmetricMatrix::from_fn(at.len(), |i, j| jet.hessian[i][j]);
        derivatives
    }
}

#[inline]
fn term<const N: usize>(life: &dyn Member<N>, sum: &Sum, row: usize) -> Jet<N> {
    let end = sum.end[row];
    let increase = || match sum.start.get(row) {
        Some(&start) => life.cumulative(end) - life.cumulative(start),
        None => life.cumulative(end),
    };
    match sum.kind {
        Kind::Density => life.ln_density(end),
        Kind::Hazard => life.ln_hazard(end),
        Kind::Survival => increase() * -1.0,
        Kind::Failure => increase().ln_failed(),
    }
}

impl Likelihood for Analytic {
    fn value(&self, at: &[f64]) -> f64 {
        self.evaluate::<0>(at).value
    }

    fn derivatives(&self, at: &[f64]) -> Derivatives {
        if at.len() <= 3 { self.derivatives_in::<3>(at) } else { self.derivatives_in::<5>(at) }
    }

    fn limits(&self, coordinate: usize) -> (f64, f64) {
        self.form.limits(coordinate)
    }
}
