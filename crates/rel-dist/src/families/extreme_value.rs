use std::f64::consts::PI;

use rel_num::Result;
use rel_num::special::{incomplete_gamma, ln_1m_exp};

use super::{from_zero, parameters};
use crate::{HazardShape, Life, Support};

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

parameters! {
    /// `H(t) = exp((t - location) / scale)`: the Gumbel distribution of minima, and that of the
    /// logarithm of a Weibull life. It reaches below zero.
    ///
    /// ```
    /// use rel_dist::{Life, SmallestExtremeValue};
    /// assert_eq!(SmallestExtremeValue::new(80.0, 6.0)?.cumulative_hazard(80.0), 1.0);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    SmallestExtremeValue "smallest-extreme-value" {
        /// The time by which 63.2% have failed.
        location: finite,
        /// The time in which the hazard grows by a factor of e.
        scale: positive,
    }
}

impl SmallestExtremeValue {
    /// From the location and the scale.
    pub fn new(location: f64, scale: f64) -> Result<Self> {
        Self::checked(location, scale)
    }

    fn score(&self, t: f64) -> f64 {
        (t - self.location) / self.scale
    }
}

impl Life for SmallestExtremeValue {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.score(t).exp()
    }

    fn hazard(&self, t: f64) -> f64 {
        self.cumulative_hazard(t) / self.scale
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(HazardShape::LogConcave)
    }

    fn support(&self) -> Support {
        Support::REAL
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        let z = self.score(t);
        if z < -40.0 { z } else { ln_1m_exp(-z.exp()) }
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        let z = self.score(t);
        if z == f64::INFINITY { -z } else { z - z.exp() - self.scale.ln() }
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        self.location + self.scale * from_zero(h).ln()
    }

    fn mean(&self) -> f64 {
        self.location - EULER_GAMMA * self.scale
    }

    fn variance(&self) -> f64 {
        (PI * self.scale).powi(2) / 6.0
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        match self.cumulative_hazard(age) {
            h if h < 1e-17 => self.mean() - age,
            // The exponential integral is the incomplete gamma function of vanishing shape.
            h => self.scale / (h * incomplete_gamma(1e-20, h).hazard),
        }
    }
}
