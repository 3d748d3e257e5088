//! A rough picture of the data, from which every family takes its units and its start.

use rel_num::special::ln_ratio;

use super::form::Frame;
use super::location_scale::Standard;
use super::{Family, weibull};
use crate::data::Columns;
use crate::{Censoring, LifeData};

/// At a typical failure time, the cumulative hazard and its slope on logarithmic axes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Anchor {
    pub time: f64,
    pub cumulative_hazard: f64,
    pub slope: f64,
}

/// The failures as if each had come at the middle of its interval.
pub(crate) fn failure_midpoints(data: &LifeData) -> Columns {
    let mut failures = Columns::default();
    for row in data.observations().filter(|row| row.failed()) {
        failures.time.push(0.5 * row.lower() + 0.5 * row.upper());
        failures.count.push(row.count() as f64);
    }
    failures
}

impl Anchor {
    /// From a Weibull fit that takes no notice of intervals or late entry. The data must hold a
    /// failure.
    pub(crate) fn new(data: &LifeData) -> Self {
        Self::of_columns(&failure_midpoints(data), data.columns(Censoring::Right))
    }

    pub(crate) fn of_columns(failures: &Columns, suspensions: &Columns) -> Self {
        // Midpoints and ties can make the slope look far steeper than any start should be.
        let solution = weibull::solve(failures, suspensions, None).filter(|s| s.shape() < 1e12);
        let Some(solution) = solution else {
            let time = failures.time.first().copied().unwrap_or(1.0);
            let exposure = |part: &Columns| -> f64 {
                (0..part.len()).map(|i| part.count_at(i) * (part.time[i] / time)).sum()
            };
            let cumulative_hazard = failures.units() / (exposure(failures) + exposure(suspensions));
            return Self { time, cumulative_hazard, slope: 1.0 };
        };
        let (slope, ln_time) = (solution.shape(), solution.mean_ln_failure);
        let cumulative_hazard = (slope * (ln_time - solution.ln_scale())).exp();
        Self { time: ln_time.exp(), cumulative_hazard, slope }
    }

    /// The score at the anchor of a standard distribution, and the spread that gives its slope.
    pub(crate) fn matched(&self, standard: Standard) -> (f64, f64) {
        let z = standard.inverse_cumulative_hazard(self.cumulative_hazard);
        (z, standard.hazard(z) / self.cumulative_hazard / self.slope)
    }

    pub(crate) fn weibull_scale(&self) -> f64 {
        (self.time.ln() - self.cumulative_hazard.ln() / self.slope).exp()
    }

    /// The frame of a location-scale family, and the location in it to start from.
    pub(crate) fn frame(
        &self,
        family: Family,
        standard: Standard,
        data: &LifeData,
    ) -> (Frame, f64) {
        let (z, spread) = self.matched(standard);
        if family == Family::Exponential {
            let last = data.last_time();
            let exposure = |row: crate::Observation| {
                let end =
                    if row.failed() { 0.5 * row.lower() + 0.5 * row.upper() } else { row.lower() };
                row.count() as f64 * ((end - row.entry()) / last)
            };
            let mean = data.observations().map(exposure).sum::<f64>() / data.failures() as f64;
            return (Frame::logarithmic(self.time, 1.0), mean.ln() + ln_ratio(last, self.time));
        }
        if !family.is_real() {
            return (Frame::logarithmic(self.time, spread), -z);
        }
        // The latest units must not lie so many spreads out that their hazard overflows.
        let unit = (spread * self.time).max((data.last_time() - self.time) / 8.0);
        (Frame { origin: self.time, unit, is_logarithmic: false }, -z)
    }
}
