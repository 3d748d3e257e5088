//! The extremes of any function over a confidence region, which is searched slice by slice.
//!
//! The function need be neither smooth nor finite, but the work multiplies with each coordinate.

use std::f64::consts::PI;

use rel_num::{minimize, root};

use super::constrained::Score;
use super::profile::{End, Profile};
use super::{Derivatives, Likelihood, Maximum, maximize};

/// The most free coordinates for which the search is affordable.
pub(super) const MAX_COORDINATES: usize = 3;
/// Stands for infinity in the search.
const HUGE: f64 = 1e140;

pub(super) struct Region<'a> {
    pub model: &'a dyn Likelihood,
    pub maximum: &'a Maximum,
    /// The log-likelihood on its boundary.
    pub level: f64,
}

impl Region<'_> {
    /// The least value of `f`.
    pub(super) fn least(&self, f: Score<'_>) -> f64 {
        let bounded = |at: &[f64]| match f(at) {
            value if value.is_nan() => HUGE,
            value => value.clamp(-HUGE, HUGE),
        };
        let least =
            self.least_in_slice(&bounded, &self.maximum.free, &self.maximum.at, self.maximum.value);
        if least.abs() >= HUGE { least * f64::INFINITY } else { least }
    }

    /// `peak` is the highest point of the slice in which only `varied` move.
    fn least_in_slice(&self, f: Score<'_>, varied: &[usize], peak: &[f64], height: f64) -> f64 {
        let at_peak = f(peak);
        let Some((&outer, inner)) = varied.split_last().filter(|_| height > self.level) else {
            return at_peak;
        };
        let [low, high] = [-1.0, 1.0].map(|sign| self.end(varied, peak, height, sign));
        let mut last = peak.to_vec();
        // The boundary is smooth in an angle, though not in the coordinate itself.
        let mut value_at = |angle: f64| {
            let reach = if angle < 0.5 * PI { peak[outer] - low } else { high - peak[outer] };
            last[outer] = peak[outer] - reach * angle.cos();
            if inner.is_empty() {
                return f(&last);
            }
            let held: Vec<usize> = (0..peak.len()).filter(|i| !inner.contains(i)).collect();
            let mut fresh = peak.to_vec();
            fresh[outer] = last[outer];
            let start =
                if self.model.value(&last) > self.model.value(&fresh) { &last } else { &fresh };
            let (at, value) = maximize(self.model, start, &held)
                .map_or_else(|stop| (stop.at, stop.value), |maximum| (maximum.at, maximum.value));
            if !(value >= self.level - 1e-4) {
                return HUGE;
            }
            last = at;
            self.least_in_slice(f, inner, &last, value)
        };
        let mut lowest = at_peak;
        let mut across = |angle| {
            let value = if lowest <= -HUGE { lowest } else { value_at(angle) };
            lowest = lowest.min(value);
            value
        };
        if inner.is_empty() && self.maximum.free.len() > 1 {
            return across(0.0).min(across(PI)).min(at_peak);
        }
        let grid: Vec<f64> = (0..=6).map(|i| PI * f64::from(i) / 6.0).collect();
        minimize::global(across, &grid, 1e-3).map_or(at_peak, |least| least.value.min(at_peak))
    }

    /// Where a line from `peak` leaves the region, looking first at the distance `step`.
    fn end_of_line(&self, peak: &[f64], coordinate: usize, step: f64) -> f64 {
        let ((least, greatest), mut point) = (self.model.limits(coordinate), peak.to_vec());
        let mut excess = |x: f64| {
            point[coordinate] = x;
            (self.level - self.model.value(&point)).min(HUGE).asinh()
        };
        let mut inside = peak[coordinate];
        for doublings in 0..40 {
            let next = (peak[coordinate] + step * 2f64.powi(doublings)).max(least).min(greatest);
            if excess(next) > 0.0 {
                return root::bracketed(excess, inside, next, 1e-7 * step.abs()).unwrap_or(inside);
            }
            inside = next;
        }
        inside
    }

    /// One end of the slice in its last coordinate.
    fn end(&self, varied: &[usize], peak: &[f64], height: f64, sign: f64) -> f64 {
        let outer = varied[varied.len() - 1];
        let z = (2.0 * (height - self.level)).sqrt();
        let se = Some(self.maximum.covariance.get(outer, outer).sqrt())
            .filter(|&se| se > 0.0)
            .unwrap_or(0.1);
        let range = self.model.limits(outer);
        if varied.len() == 1 {
            return self.end_of_line(peak, outer, sign * z * se);
        }
        let profile = Profile {
            model: self.model,
            score: &|at| at[outer],
            pivot: outer,
            varied,
            peak: (peak, height),
            tangent: vec![0.0; peak.len()],
            se,
            range,
        };
        let (End::At(end) | End::Never(end) | End::Lost(end)) = profile.end(z, sign);
        end
    }
}

/// The parabola that Wald bounds put in the place of a log-likelihood.
pub(super) struct Parabola<'a> {
    model: &'a dyn Likelihood,
    peak: &'a [f64],
    at_peak: Derivatives,
}

impl<'a> Parabola<'a> {
    pub(super) fn new(model: &'a dyn Likelihood, maximum: &'a Maximum) -> Self {
        let mut at_peak = model.derivatives(&maximum.at);
        at_peak.value = maximum.value;
        Self { model, peak: &maximum.at, at_peak }
    }
}

impl Likelihood for Parabola<'_> {
    fn value(&self, at: &[f64]) -> f64 {
        self.derivatives(at).value
    }

    fn derivatives(&self, at: &[f64]) -> Derivatives {
        let offset: Vec<f64> = at.iter().zip(self.peak).map(|(at, peak)| at - peak).collect();
        let mut result = self.at_peak.clone();
        let change = result.hessian.times(&offset);
        for ((slope, change), offset) in result.gradient.iter_mut().zip(change).zip(offset) {
            result.value += (*slope + 0.5 * change) * offset;
            *slope += change;
        }
        result
    }

    fn limits(&self, coordinate: usize) -> (f64, f64) {
        self.model.limits(coordinate)
    }
}
