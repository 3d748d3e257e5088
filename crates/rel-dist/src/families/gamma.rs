use rel_num::special::{
    IncompleteGamma, gamma_inverse_cumulative_hazard, incomplete_gamma, ln_poisson, ln_ratio,
};
use rel_num::{Random, Result, check};

use super::{from_zero, parameters, term};
use crate::text::Call;
use crate::{HazardShape, Life};

parameters! {
    /// `f(t) = rate^shape t^(shape - 1) exp(-rate t) / Γ(shape)`.
    ///
    /// ```
    /// use rel_dist::{Gamma, Life};
    /// assert_eq!(Gamma::from_scale(3.0, 200.0)?.mean(), 600.0);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Gamma "gamma" {
        /// The number of exponential stages, which need not be whole.
        shape: positive,
        /// The rate of each stage.
        rate: positive,
    }
}

impl Gamma {
    /// From the shape and the rate.
    pub fn new(shape: f64, rate: f64) -> Result<Self> {
        Self::checked(shape, rate)
    }

    /// From the shape and the scale, which is `1 / rate`.
    pub fn from_scale(shape: f64, scale: f64) -> Result<Self> {
        Self::new(shape, 1.0 / check::positive("scale", scale)?)
    }

    pub(crate) fn read_any(call: &mut Call) -> Result<Self> {
        match call.optional_number("scale")? {
            Some(scale) => Self::from_scale(call.number("shape")?, scale),
            None => Self::read(call),
        }
    }

    fn tails(&self, t: f64) -> IncompleteGamma {
        incomplete_gamma(self.shape, self.rate * t)
    }
}

impl Life for Gamma {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        0.0 - self.tails(t).ln_upper
    }

    fn hazard(&self, t: f64) -> f64 {
        self.rate * self.tails(t).hazard
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(HazardShape::by_shape(self.shape))
    }

    fn pdf(&self, t: f64) -> f64 {
        self.ln_pdf(t).exp()
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        self.tails(t).ln_lower
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        if self.rate * t <= 0.0 {
            return self.hazard(t).ln();
        }
        ln_poisson(self.shape, self.rate * t) + ln_ratio(self.shape, t)
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        gamma_inverse_cumulative_hazard(self.shape, from_zero(h)) / self.rate
    }

    fn mean(&self) -> f64 {
        self.shape / self.rate
    }

    fn variance(&self) -> f64 {
        self.mean() / self.rate
    }

    fn moment(&self, order: u32) -> f64 {
        if order > 200 {
            let (k, ln_gamma) = (f64::from(order), rel_num::special::ln_gamma);
            return (ln_gamma(self.shape + k) - ln_gamma(self.shape) - k * self.rate.ln()).exp();
        }
        (0..order).map(|k| (self.shape + f64::from(k)) / self.rate).product()
    }

    fn restricted_mean(&self, t: f64) -> f64 {
        let of_failures = incomplete_gamma(self.shape + 1.0, self.rate * t).lower();
        term(self.reliability(t), from_zero(t)) + term(of_failures, self.mean())
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        self.tails(age).mean_excess / self.rate
    }

    fn sample(&self, random: &mut Random) -> f64 {
        random.gamma(self.shape) / self.rate
    }
}
