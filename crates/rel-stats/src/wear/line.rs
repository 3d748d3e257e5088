//! Straight paths whose intercepts and slopes are jointly normal, seen with noise.

use std::f64::consts::TAU;

use super::summary::Readings;

#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    pub intercept: f64,
    pub slope: f64,
    pub intercept_variance: f64,
    pub covariance: f64,
    pub slope_variance: f64,
    pub noise_variance: f64,
}

/// How a unit's mean and rise stand to the population's.
struct Innovation {
    /// Their differences from those of the mean line.
    residuals: [f64; 2],
    /// Their covariances with the intercept, and with the slope.
    with_line: [[f64; 2]; 2],
    /// Their own variances and covariance.
    variances: [f64; 2],
    covariance: f64,
}

impl Innovation {
    fn determinant(&self) -> f64 {
        self.variances[0] * self.variances[1] - self.covariance * self.covariance
    }

    /// `a' C^-1 b`, for their covariance matrix `C`.
    fn form(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let alike = a[0] * b[0] * self.variances[1] + a[1] * b[1] * self.variances[0];
        (alike - self.covariance * (a[0] * b[1] + a[1] * b[0])) / self.determinant()
    }
}

impl Line {
    /// The same paths where the clock reads `time` as it read `origin + factor time`.
    pub(super) fn retimed(self, origin: f64, factor: f64) -> Self {
        Self {
            intercept: self.mean(origin),
            slope: factor * self.slope,
            intercept_variance: self.variance(origin),
            covariance: factor * (self.covariance + origin * self.slope_variance),
            slope_variance: factor * factor * self.slope_variance,
            ..self
        }
    }

    pub(super) fn mean(&self, time: f64) -> f64 {
        self.intercept + self.slope * time
    }

    /// That of the lines, without the noise.
    pub(super) fn variance(&self, time: f64) -> f64 {
        (self.intercept_variance + time * (2.0 * self.covariance + time * self.slope_variance))
            .max(0.0)
    }

    fn innovation(&self, unit: &Readings) -> Innovation {
        let with_slope = self.covariance + unit.mean_time * self.slope_variance;
        let with_intercept = self.intercept_variance + unit.mean_time * self.covariance;
        Innovation {
            residuals: [unit.mean - self.mean(unit.mean_time), unit.rise - self.slope * unit.reach],
            with_line: [
                [with_intercept, unit.reach * self.covariance],
                [with_slope, unit.reach * self.slope_variance],
            ],
            variances: [
                self.variance(unit.mean_time) + self.noise_variance / unit.count,
                unit.reach * unit.reach * self.slope_variance + self.noise_variance,
            ],
            covariance: unit.reach * with_slope,
        }
    }

    /// A single reading has a rise of 0, whose density the count of `-1` residuals takes back.
    pub(super) fn log_likelihood(&self, unit: &Readings) -> f64 {
        if unit.count == 0.0 {
            return 0.0;
        }
        let own = self.innovation(unit);
        let about_line =
            (unit.count - 2.0) * self.noise_variance.ln() + unit.residual / self.noise_variance;
        let of_line =
            (unit.count * own.determinant()).ln() + own.form(own.residuals, own.residuals);
        unit.ln_jacobian - 0.5 * (unit.count * TAU.ln() + about_line + of_line)
    }

    /// The posterior of one unit's line.
    pub(super) fn given(self, unit: &Readings) -> Self {
        if unit.count == 0.0 {
            return self;
        }
        let own = self.innovation(unit);
        let [intercept, slope] = own.with_line;
        Self {
            intercept: self.intercept + own.form(intercept, own.residuals),
            slope: self.slope + own.form(slope, own.residuals),
            intercept_variance: self.intercept_variance - own.form(intercept, intercept),
            covariance: self.covariance - own.form(intercept, slope),
            slope_variance: self.slope_variance - own.form(slope, slope),
            ..self
        }
    }
}
