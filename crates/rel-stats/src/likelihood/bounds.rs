//! Standard errors and bounds around a maximum.
//!
//! Wald bounds come by the delta method from the observed information, and likelihood-ratio bounds
//! by following the [profile](super::profile) to each end. For a function that is not smooth, or a
//! profile that is lost, the whole confidence [region](super::region) is searched.

use std::cell::Cell;
use std::fmt::{self, Debug};

use rel_num::{Error, Result, vector, work};

use super::constrained::{Score, differentiate};
use super::profile::{End, Profile};
use super::region::{MAX_COORDINATES, QuadraticModel, Region};
use super::{Likelihood, Maximum, SecondaryMaximum};
use crate::{BoundsMethod, Confidence, Estimate, Scale};

/// A coordinate that has gone this far beside one that diverges is diverging too.
const DIVERGENT_DISTANCE: f64 = 10.0;
/// The first coordinate suits a pivot best, and serves if its part in a score's standard error is
/// at least this share of the greatest.
const LEAST_PIVOT_SHARE: f64 = 0.02;

/// The Newton iterations allowed for one bound, over all the points of its profile. One that needs
/// more is wandering along a plateau, and is given up for a search of the region.
pub(super) const MAX_ITERATIONS: usize = 800;
/// For a score that takes an integral, that search is the cheaper far sooner.
const ITERATIONS_OF_COSTLY_SCORE: usize = 60;
/// The scores that an iteration takes to hold the constraint, besides those for its differences.
const SCORES_FOR_CONSTRAINT: usize = 30;
/// A huge standard error says little of where a profile really falls. So the first guess is no
/// more than the change in the score when every coordinate moves this far.
const LONGEST_FIRST_MOVE: f64 = 2.0;
/// The first guess at a standard error where there is none, as at a limit.
const DEFAULT_SE: f64 = 0.05;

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
    /// The Newton iterations allowed for one bound.
    pub(super) iterations: usize,
}

impl Debug for Bounder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bounder").field("maximum", self.maximum).finish_non_exhaustive()
    }
}

/// The standard error of a score, and its bounds: `None` where the profile was lost.
struct Interval {
    se: Option<f64>,
    lower: Option<f64>,
    upper: Option<f64>,
}

impl Bounder<'_> {
    /// The quantity whose score on `scale` is this coordinate.
    ///
    /// # Errors
    ///
    /// If the model has no such coordinate, or the work is cancelled.
    pub fn coordinate(&self, index: usize, scale: Scale) -> Result<Estimate> {
        let Some(&centre) = self.maximum.at.get(index) else {
            return Err(Error::parameter("the coordinate", index as f64, "one of the model's"));
        };
        if !self.maximum.free.contains(&index) {
            return Ok(Estimate::exact(scale.value(centre)));
        }

        let score = |at: &[f64]| at[index];
        let gradient: Vec<f64> =
            (0..self.maximum.at.len()).map(|i| f64::from(i == index)).collect();
        let (least, greatest) = self.model.limits(index);

        // No profile need be followed to a side on which the region is known to go on for ever.
        let [is_open_below, is_open_above] = [false, true].map(|is_up| self.diverges(index, is_up));
        let from = if is_open_below { centre } else { least };
        let to = if is_open_above { centre } else { greatest };
        let interval = self.interval(&score, &gradient, index, (from, to))?;

        let se = interval.se.filter(|_| !self.maximum.is_at_limit(index));
        let lower = interval.lower.filter(|_| !is_open_below).unwrap_or(least);
        let upper = interval.upper.filter(|_| !is_open_above).unwrap_or(greatest);
        Ok(scale.estimate(centre, se, self.widened(lower, upper, &score)))
    }

    /// The quantity whose score on `scale` is a smooth function of the coordinates.
    ///
    /// # Errors
    ///
    /// If the score is NaN at the maximum, or the work is cancelled.
    pub fn quantity(&self, score: impl Fn(&[f64]) -> f64, scale: Scale) -> Result<Estimate> {
        self.quantity_dyn(&score, scale)
    }

    /// As [`quantity`](Self::quantity), for a score that costs far more than the likelihood.
    pub(crate) fn costly_quantity(&self, score: Score<'_>, scale: Scale) -> Result<Estimate> {
        let maximum = self.maximum;
        let is_interior = !maximum.free.iter().any(|&i| maximum.is_at_limit(i));
        if is_interior && maximum.restarts.is_empty() && !self.uses_wald() {
            let region =
                Region { model: self.model, maximum, level: maximum.level(self.confidence) };
            if let Some(lower) = region.least_of_smooth(score)
                && let Some(upper) = region.least_of_smooth(&|at| -score(at))
            {
                let wald = Self { method: BoundsMethod::Wald, ..*self };
                let local = wald.quantity_dyn(score, Scale::Linear)?;
                return Ok(scale.estimate(
                    local.value,
                    local.se,
                    self.widened(lower, -upper, score),
                ));
            }
        }

        Self { iterations: ITERATIONS_OF_COSTLY_SCORE, ..*self }.quantity_dyn(score, scale)
    }

    /// As [`quantity`](Self::quantity), for a rising score that is known to have no upper bound.
    pub(crate) fn unbounded_quantity(&self, score: Score<'_>, scale: Scale) -> Result<Estimate> {
        self.quantity_up_to(score, scale, false)
    }

    /// The lower likelihood-ratio bound of a score that is infinite at the estimate, and finite
    /// where `guide` is greatest in the region. Its profile is followed from there.
    pub(crate) fn least_of_infinite(&self, score: Score<'_>, guide: Score<'_>) -> Result<f64> {
        let Maximum { at, value, free, .. } = self.maximum;
        let end = |score: Score<'_>, from: &[f64], sign: f64, latest: &mut Vec<f64>| {
            let profile = Profile {
                model: self.model,
                score,
                pivot: self.pivot(&differentiate(score, from, free).gradient)?,
                varied: free,
                peak: from,
                peak_value: *value,
                tangent: vec![0.0; at.len()],
                se: DEFAULT_SE,
                range: (f64::NEG_INFINITY, f64::INFINITY),
                restarts: &[],
            };
            let End::At(end) = profile.follow(self.confidence.z(), sign, latest) else {
                return None;
            };
            Some(end)
        };

        let mut edge = at.clone();
        let found =
            end(guide, at, 1.0, &mut edge).and_then(|_| end(score, &edge, -1.0, &mut Vec::new()));
        let least = found.map_or_else(|| self.least(score), Ok)?;
        Ok(self.widened(least, f64::INFINITY, score).0)
    }

    fn quantity_dyn(&self, score: Score<'_>, scale: Scale) -> Result<Estimate> {
        self.quantity_up_to(score, scale, true)
    }

    fn quantity_up_to(&self, score: Score<'_>, scale: Scale, has_upper: bool) -> Result<Estimate> {
        let Maximum { at, free, .. } = self.maximum;
        let interior: Vec<usize> =
            free.iter().copied().filter(|&i| !self.maximum.is_at_limit(i)).collect();
        let local = differentiate(score, at, &interior);
        if local.value.is_nan() {
            return Err(Error::no_answer("the quantity is not defined at the estimate"));
        }

        let interval = match self.pivot(&local.gradient) {
            Some(pivot) if local.is_finite() => {
                let greatest = if has_upper { f64::INFINITY } else { local.value };
                self.interval(score, &local.gradient, pivot, (f64::NEG_INFINITY, greatest))?
            }
            // The score is level or not finite here, so it has no profile to follow.
            _ => Interval { se: local.is_finite().then_some(0.0), lower: None, upper: None },
        };

        let lower = interval.lower.map_or_else(|| self.least(score), Ok)?;
        let upper = match interval.upper {
            _ if !has_upper => f64::INFINITY,
            Some(upper) => upper,
            None => self.greatest(score)?,
        };
        Ok(scale.estimate(local.value, interval.se, self.widened(lower, upper, score)))
    }

    /// The least and greatest value of any function over the confidence region.
    ///
    /// The function may jump or be infinite, as a best replacement age does. For a smooth one this
    /// gives the same as [`quantity`](Self::quantity) at far more cost.
    ///
    /// # Errors
    ///
    /// If more than three coordinates are free, or the work is cancelled.
    pub fn range(&self, f: impl Fn(&[f64]) -> f64) -> Result<(f64, f64)> {
        self.range_dyn(&f)
    }

    fn range_dyn(&self, f: Score<'_>) -> Result<(f64, f64)> {
        if self.maximum.free.len() > MAX_COORDINATES {
            return Err(Error::limit(format_args!(
                "a confidence region can be searched in at most {MAX_COORDINATES} parameters"
            )));
        }
        Ok(self.widened(self.least(f)?, self.greatest(f)?, f))
    }

    /// As [`range`](Self::range), for a function that is smooth and costly. It takes any number of
    /// coordinates, but with more than three a bound that does not settle is infinite.
    pub(crate) fn range_of_smooth(&self, f: Score<'_>) -> Result<(f64, f64)> {
        let maximum = self.maximum;
        let quadratic = QuadraticModel::new(self.model, maximum);
        let model = if self.uses_wald() { &quadratic } else { self.model };
        let region = Region { model, maximum, level: maximum.level(self.confidence) };

        let least = |f: Score<'_>| match region.least_of_smooth(f) {
            Some(least) => Ok(least),
            None => self.least(f),
        };
        Ok(self.widened(least(f)?, -least(&|at| -f(at))?, f))
    }

    fn uses_wald(&self) -> bool {
        let is_interior = !self.maximum.free.iter().any(|&i| self.maximum.is_at_limit(i));
        self.method == BoundsMethod::Wald && is_interior
    }

    /// The secondary maxima that the bounds must hold. Wald's know only of the main one.
    fn secondary(&self) -> impl Iterator<Item = &SecondaryMaximum> {
        self.maximum.secondary_within(self.confidence).filter(|_| !self.uses_wald())
    }

    /// Whether the confidence region has a distant part that goes on for ever in this direction.
    fn diverges(&self, coordinate: usize, is_up: bool) -> bool {
        let sign = if is_up { 1.0 } else { -1.0 };
        self.secondary().any(|other| {
            let distance = sign * (other.at[coordinate] - self.maximum.at[coordinate]);
            other
                .divergence
                .is_some_and(|way| way == (coordinate, is_up) || distance > DIVERGENT_DISTANCE)
        })
    }

    /// Bounds on `f` that also hold its values at the secondary maxima.
    fn widened(&self, mut lower: f64, mut upper: f64, f: Score<'_>) -> (f64, f64) {
        for other in self.secondary() {
            let value = f(&other.at);
            lower = lower.min(value);
            upper = upper.max(value);
        }
        (lower, upper)
    }

    /// The least of `f` over the confidence region; minus infinity if that cannot be searched.
    fn least(&self, f: Score<'_>) -> Result<f64> {
        let maximum = self.maximum;
        if maximum.free.len() > MAX_COORDINATES {
            return Ok(f64::NEG_INFINITY);
        }

        let level = maximum.level(self.confidence);
        let least = if self.uses_wald() {
            Region { model: &QuadraticModel::new(self.model, maximum), maximum, level }.least(f)
        } else {
            Region { model: self.model, maximum, level }.least(f)
        };

        // A search that was cut short has seen only part of the region.
        work::checkpoint()?;
        Ok(least)
    }

    fn greatest(&self, f: Score<'_>) -> Result<f64> {
        Ok(-self.least(&|at| -f(at))?)
    }

    /// The first coordinate that has a fair share in the uncertainty of a score.
    fn pivot(&self, gradient: &[f64]) -> Option<usize> {
        let share = |i: usize| gradient[i].abs() * self.maximum.covariance.get(i, i).sqrt();
        let greatest = (0..gradient.len()).map(share).fold(0.0, f64::max);
        (0..gradient.len()).find(|&i| share(i) > LEAST_PIVOT_SHARE * greatest)
    }

    /// The interval of a score that has this gradient at the maximum, and can take this range.
    fn interval(
        &self,
        score: Score<'_>,
        gradient: &[f64],
        pivot: usize,
        range: (f64, f64),
    ) -> Result<Interval> {
        let Maximum { at, value, covariance, free, .. } = self.maximum;
        let covariances = covariance.times(gradient);
        let variance = vector::dot(&covariances, gradient).max(0.0);
        let se = variance.sqrt();
        let z = self.confidence.z();
        if self.uses_wald() {
            let end = |sign: f64| Some((score(at) + sign * z * se).max(range.0).min(range.1));
            return Ok(Interval { se: Some(se), lower: end(-1.0), upper: end(1.0) });
        }

        // Once its evaluations are spent the score is NaN, and the profile is soon lost.
        let evaluations_left = Cell::new(0_usize);
        let rationed = |at: &[f64]| {
            let Some(left) = evaluations_left.get().checked_sub(1) else { return f64::NAN };
            evaluations_left.set(left);
            score(at)
        };

        // Near the maximum, the profile follows the regression of the coordinates on the score.
        let mut tangent = vec![0.0; at.len()];
        let mut first_guess = DEFAULT_SE;
        if se > 0.0 {
            tangent = covariances.iter().map(|covariance| covariance / variance).collect();
            let steepness: f64 = gradient.iter().map(|slope| slope.abs()).sum();
            first_guess = se.min(LONGEST_FIRST_MOVE * steepness);
        }
        let profile = Profile {
            model: self.model,
            score: &rationed,
            pivot,
            varied: free,
            peak: at,
            peak_value: *value,
            tangent,
            se: first_guess,
            range,
            restarts: &self.maximum.restarts,
        };

        let scores_for_differences = 4 * free.len() * free.len();
        let end = |sign: f64| -> Result<Option<f64>> {
            evaluations_left
                .set(self.iterations * (scores_for_differences + SCORES_FOR_CONSTRAINT));
            match profile.end(z, sign) {
                End::At(end) => Ok(Some(end)),
                End::Unbounded(_) => Ok(Some(sign * f64::INFINITY)),
                End::Lost(_) => work::checkpoint().map(|()| None),
            }
        };
        Ok(Interval { se: Some(se), lower: end(-1.0)?, upper: end(1.0)? })
    }
}
