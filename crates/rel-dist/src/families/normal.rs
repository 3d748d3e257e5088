use rel_num::special::normal;
use rel_num::{Random, Result};

use super::{from_zero, parameters};
use crate::{HazardShape, Life, Support};

parameters! {
    /// `F(t) = Φ((t - mean) / sd)`. It is not truncated, so it reaches below zero.
    ///
    /// ```
    /// use rel_dist::{Life, Normal};
    /// assert_eq!(Normal::new(400.0, 50.0)?.reliability(400.0), 0.5);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Normal "normal" {
        /// The mean.
        mean: finite,
        /// The standard deviation.
        sd: positive,
    }
}

impl Normal {
    /// For a caller that has checked both.
    pub(crate) fn from_checked(mean: f64, sd: f64) -> Self {
        Self { mean, sd }
    }

    /// From the mean and the standard deviation.
    pub fn new(mean: f64, sd: f64) -> Result<Self> {
        Self::checked(mean, sd)
    }

    fn score(&self, t: f64) -> f64 {
        (t - self.mean) / self.sd
    }
}

impl Life for Normal {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        -normal::ln_cdf(-self.score(t))
    }

    fn hazard(&self, t: f64) -> f64 {
        normal::hazard(self.score(t)) / self.sd
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(HazardShape::LogConcave)
    }

    fn support(&self) -> Support {
        Support::REAL
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        normal::ln_cdf(self.score(t))
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        normal::ln_pdf(self.score(t)) - self.sd.ln()
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        self.mean + self.sd * normal::inverse_cumulative_hazard(from_zero(h))
    }

    fn mean(&self) -> f64 {
        self.mean
    }

    fn variance(&self) -> f64 {
        self.sd * self.sd
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        match self.score(age) {
            z if z < -40.0 => self.mean - age,
            z => self.sd * normal::mean_excess(z),
        }
    }

    fn sample(&self, random: &mut Random) -> f64 {
        self.mean + self.sd * random.normal()
    }
}
