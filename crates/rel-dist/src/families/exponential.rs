use rel_num::special::{exp_m1_over_x, ln_gamma_1p};
use rel_num::{Result, check};

use super::{from_zero, parameters};
use crate::text::Call;
use crate::{HazardShape, Life};

parameters! {
    /// A constant failure rate: `H(t) = rate t`.
    ///
    /// ```
    /// use rel_dist::{Exponential, Life};
    /// assert_eq!(Exponential::from_mean(1000.0)?.hazard(50.0), 0.001);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Exponential "exponential" {
        /// Failures per unit of time.
        rate: positive,
    }
}

impl Exponential {
    /// For a caller that has checked the rate.
    pub(crate) fn from_checked_rate(rate: f64) -> Self {
        Self { rate }
    }

    /// From the failure rate.
    pub fn new(rate: f64) -> Result<Self> {
        Self::checked(rate)
    }

    /// From the mean time to failure.
    pub fn from_mean(mean: f64) -> Result<Self> {
        Self::new(1.0 / check::positive("mean", mean)?)
    }

    pub(crate) fn read_any(call: &mut Call) -> Result<Self> {
        call.optional_number("mean")?.map_or_else(|| Self::read(call), Self::from_mean)
    }
}

impl Life for Exponential {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.rate * from_zero(t)
    }

    fn hazard(&self, t: f64) -> f64 {
        if t >= 0.0 { self.rate } else { from_zero(t) }
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(HazardShape::Constant)
    }

    fn hazard_increment(&self, age: f64, duration: f64) -> f64 {
        self.cumulative_hazard(duration - from_zero(-age))
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        from_zero(h) / self.rate
    }

    fn mean(&self) -> f64 {
        1.0 / self.rate
    }

    fn variance(&self) -> f64 {
        self.mean().powi(2)
    }

    fn moment(&self, order: u32) -> f64 {
        let k = f64::from(order);
        (ln_gamma_1p(k) - k * self.rate.ln()).exp()
    }

    fn restricted_mean(&self, t: f64) -> f64 {
        let h = self.cumulative_hazard(t);
        if h < 1.0 { from_zero(t) * exp_m1_over_x(-h) } else { self.cdf(t) / self.rate }
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        self.mean() + from_zero(-age)
    }
}
