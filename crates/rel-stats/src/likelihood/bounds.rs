//! Standard errors and bounds around a maximum.

use std::cell::Cell;
use std::fmt::{self, Debug};

use rel_num::{Error, Result, vector};

use super::constrained::{Score, differentiate};
use super::profile::{End, Profile};
use super::region::{MAX_COORDINATES, Parabola, Region};
use super::{Likelihood, Maximum, Rival};
use crate::{BoundsMethod, Confidence, Estimate, Scale};

const EVERYTHING: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
/// A coordinate that has gone this far beside one that runs away is running away too.
const FAR: f64 = 10.0;
/// On the way to one bound, over all the points of a profile.
const MAX_CLIMBING_STEPS: usize = 800;

/// Gives estimates around a [`Maximum`], by one method at one confidence.
///
/// Where the maximum lies at a limit of a coordinate there is no standard error that allows for
/// it, so bounds are by likelihood ratio whatever the method. Where a profile cannot be followed,
/// the bound errs on the wide side.
#[derive(Clone, Copy)]
pub struct Bounder<'a> {
    pub(super) model: &'a dyn Likelihood,
    pub(super) maximum: &'a Maximum,
    pub(super) method: BoundsMethod,
    pub(super) confidence: Confidence,
}

impl Debug for Bounder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bounder").field("maximum", self.maximum).finish_non_exhaustive()
    }
}

impl Bounder<'_> {
    /// The quantity whose score on `scale` is this coordinate.
    pub fn coordinate(&self, index: usize, scale: Scale) -> Result<Estimate> {
        let Some(&centre) = self.maximum.at.get(index) else {
            return Err(Error::parameter("the coordinate", index as f64, "one of the model's"));
        };
        if !self.maximum.free.contains(&index) {
            return Ok(Estimate::exact(scale.value(centre)));
        }
        let gradient: Vec<f64> =
            (0..self.maximum.at.len()).map(|i| f64::from(i == index)).collect();
        let (se, ends) = self.ends(&|at| at[index], &gradient, index, self.model.limits(index));
        let (least, greatest) = self.model.limits(index);
        let se = se.filter(|_| !self.maximum.is_at_limit(index));
        let runs_away = |is_up: bool| {
            let travel =
                |rival: &Rival| (rival.at[index] - centre) * if is_up { 1.0 } else { -1.0 };
            self.rivals().any(|rival| {
                rival.runaway.is_some_and(|way| way == (index, is_up) || travel(rival) > FAR)
            })
        };
        let end =
            |end: Option<f64>, is_up, limit| end.filter(|_| !runs_away(is_up)).unwrap_or(limit);
        let ends = (end(ends[0], false, least), end(ends[1], true, greatest));
        Ok(scale.estimate(centre, se, self.widened(ends, &|at| at[index])))
    }

    /// The quantity whose score on `scale` is a smooth function of the coordinates.
    pub fn quantity(&self, score: impl Fn(&[f64]) -> f64, scale: Scale) -> Result<Estimate> {
        self.quantity_dyn(&score, scale)
    }

    fn quantity_dyn(&self, score: Score<'_>, scale: Scale) -> Result<Estimate> {
        let Maximum { at, free, .. } = self.maximum;
        let inner: Vec<usize> =
            free.iter().copied().filter(|&i| !self.maximum.is_at_limit(i)).collect();
        let local = differentiate(score, at, &inner);
        if local.value.is_nan() {
            return Err(Error::no_answer("the quantity is not defined at the estimate"));
        }
        let (se, ends) = match self.pivot(&local.gradient).filter(|_| local.is_finite()) {
            Some(pivot) => self.ends(score, &local.gradient, pivot, EVERYTHING),
            None => (local.is_finite().then_some(0.0), [None, None]),
        };
        let lower = ends[0].unwrap_or_else(|| self.least(score));
        let upper = ends[1].unwrap_or_else(|| -self.least(&|at| -score(at)));
        Ok(scale.estimate(local.value, se, self.widened((lower, upper), score)))
    }

    /// The least and greatest value of any function over the confidence region.
    ///
    /// The function may jump or be infinite, as a best replacement age does. For a smooth one this
    /// gives the same as [`quantity`](Self::quantity) at far more cost. It handles up to three
    /// free coordinates.
    pub fn range(&self, f: impl Fn(&[f64]) -> f64) -> Result<(f64, f64)> {
        if self.maximum.free.len() > MAX_COORDINATES {
            return Err(Error::limit(format_args!(
                "a confidence region can be searched in at most {MAX_COORDINATES} parameters"
            )));
        }
        Ok(self.widened((self.least(&f), -self.least(&|at| -f(at))), &f))
    }

    fn rivals(&self) -> impl Iterator<Item = &Rival> {
        self.maximum.rivals(self.confidence).filter(|_| !self.uses_wald())
    }

    fn widened(&self, ends: (f64, f64), f: Score<'_>) -> (f64, f64) {
        self.rivals()
            .map(|rival| f(&rival.at))
            .fold(ends, |(lower, upper), value| (lower.min(value), upper.max(value)))
    }

    fn uses_wald(&self) -> bool {
        let Maximum { free, .. } = self.maximum;
        self.method == BoundsMethod::Wald && !free.iter().any(|&i| self.maximum.is_at_limit(i))
    }

    fn least(&self, f: Score<'_>) -> f64 {
        if self.maximum.free.len() > MAX_COORDINATES {
            return f64::NEG_INFINITY;
        }
        let (maximum, level) =
            (self.maximum, self.maximum.value - 0.5 * self.confidence.z().powi(2));
        if self.uses_wald() {
            Region { model: &Parabola::new(self.model, maximum), maximum, level }.least(f)
        } else {
            Region { model: self.model, maximum, level }.least(f)
        }
    }

    /// The first coordinate that has a fair share in the quantity's uncertainty.
    fn pivot(&self, gradient: &[f64]) -> Option<usize> {
        let share = |i: usize| gradient[i].abs() * self.maximum.covariance.get(i, i).sqrt();
        let greatest = (0..gradient.len()).map(share).fold(0.0, f64::max);
        (0..gradient.len()).find(|&i| share(i) > 0.02 * greatest)
    }

    /// The standard error of a score and its two bounds; `None` where the profile was lost.
    fn ends(
        &self,
        score: Score<'_>,
        gradient: &[f64],
        pivot: usize,
        range: (f64, f64),
    ) -> (Option<f64>, [Option<f64>; 2]) {
        let Maximum { at, value, covariance, free, .. } = self.maximum;
        let spread = covariance.times(gradient);
        let variance = vector::dot(&spread, gradient).max(0.0);
        let (se, z) = (variance.sqrt(), self.confidence.z());
        if self.uses_wald() {
            let end = |sign: f64| Some((score(at) + sign * z * se).max(range.0).min(range.1));
            return (Some(se), [end(-1.0), end(1.0)]);
        }
        // A profile that wanders along a plateau is given up, for the search of the region.
        let allowance = Cell::new(0);
        let rationed = |at: &[f64]| {
            if allowance.replace(allowance.get().max(1) - 1) > 0 { score(at) } else { f64::NAN }
        };
        let profile = Profile {
            model: self.model,
            score: &rationed,
            pivot,
            varied: free,
            peak: (at, *value),
            tangent: spread.iter().map(|x| if se > 0.0 { x / variance } else { 0.0 }).collect(),
            // A huge standard error says little of where the profile really falls.
            se: if se > 0.0 {
                se.min(2.0 * gradient.iter().map(|g| g.abs()).sum::<f64>())
            } else {
                0.05
            },
            range,
        };
        let end = |sign: f64| {
            allowance.set(MAX_CLIMBING_STEPS * (4 * free.len() * free.len() + 30));
            match profile.end(z, sign) {
                End::At(end) => Some(end),
                End::Never(_) => Some(sign * f64::INFINITY),
                End::Lost(_) => None,
            }
        };
        (Some(se), [end(-1.0), end(1.0)])
    }
}
