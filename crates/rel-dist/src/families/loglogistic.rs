use std::f64::consts::PI;

use rel_num::Result;
use rel_num::special::{incomplete_beta, ln_1m_exp, ln_1p_exp, ln_ratio, logistic};

use super::{from_zero, parameters};
use crate::life::numeric;
use crate::{HazardShape, Life};

parameters! {
    /// `R(t) = 1 / (1 + (t / scale)^shape)`. Only moments of an order below the shape are finite.
    ///
    /// ```
    /// use rel_dist::{Life, Loglogistic};
    /// assert_eq!(Loglogistic::new(1.0, 100.0)?.mean(), f64::INFINITY);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Loglogistic "loglogistic" {
        /// Above 1 the hazard rises and then falls.
        shape: positive,
        /// The median life.
        scale: positive,
    }
}

impl Loglogistic {
    /// From the shape and the median.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        Self::checked(shape, scale)
    }

    /// The log odds of failure by `t`.
    fn score(&self, t: f64) -> f64 {
        self.shape * ln_ratio(from_zero(t), self.scale)
    }

    /// The logarithms of the shares of the mean that `R` gathers before and after a time.
    fn ln_shares_of_mean(&self, score: f64) -> (f64, f64) {
        let (a, b) = (1.0 / self.shape, (self.shape - 1.0) / self.shape);
        if score < 0.0 {
            let tails = incomplete_beta(a, b, logistic(score));
            (tails.ln_lower, tails.ln_upper)
        } else {
            let tails = incomplete_beta(b, a, logistic(-score));
            (tails.ln_upper, tails.ln_lower)
        }
    }
}

impl Life for Loglogistic {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        ln_1p_exp(self.score(t))
    }

    fn hazard(&self, t: f64) -> f64 {
        match self.score(t) {
            _ if t < 0.0 => 0.0,
            z if z < -40.0 => (t / self.scale).powf(self.shape - 1.0) / self.scale * self.shape,
            z => logistic(z) / t * self.shape,
        }
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(if self.shape > 1.0 {
            HazardShape::UpsideDownBathtub
        } else {
            HazardShape::Decreasing
        })
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        -ln_1p_exp(-self.score(t))
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        if t <= 0.0 {
            return self.hazard(t).ln();
        }
        ln_ratio(self.shape, t) + self.ln_cdf(t) - self.cumulative_hazard(t)
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        let exponent = (h + ln_1m_exp(-from_zero(h))) / self.shape;
        if exponent.abs() < 700.0 {
            self.scale * exponent.exp()
        } else {
            (self.scale.ln() + exponent).exp()
        }
    }

    fn variance(&self) -> f64 {
        let angle = PI / self.shape;
        let square = angle * angle;
        let spread = if self.shape <= 2.0 {
            return f64::INFINITY;
        } else if angle < 0.02 {
            square * (1.0 / 3.0 + square * (2.0 / 15.0 + square * 17.0 / 315.0))
        } else {
            angle.tan() / angle - 1.0
        };
        self.mean() * (self.mean() * spread)
    }

    fn moment(&self, order: u32) -> f64 {
        let k = f64::from(order);
        if order == 0 || k >= self.shape {
            return if order == 0 { 1.0 } else { f64::INFINITY };
        }
        let sine = (PI * k.min(self.shape - k) / self.shape).sin();
        self.scale.powf(k) * (PI * k / self.shape / sine)
    }

    fn restricted_mean(&self, t: f64) -> f64 {
        match self.score(t) {
            z if z < -40.0 => from_zero(t),
            f64::INFINITY => self.mean(),
            z if self.shape <= 1.0 || z > 700.0 => numeric::restricted_mean(self, t),
            z => self.mean() * self.ln_shares_of_mean(z).0.exp(),
        }
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        match self.score(age) {
            z if z.is_nan() => z,
            _ if self.shape <= 1.0 => f64::INFINITY,
            z if z < -40.0 => self.mean() - age,
            z if z > 40.0 => age / (self.shape - 1.0),
            z => self.mean() * (self.ln_shares_of_mean(z).1 + ln_1p_exp(z)).exp(),
        }
    }
}
