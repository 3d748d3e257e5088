use rel_num::Result;

use super::{from_zero, parameters};
use crate::{Atom, Life, Support};

parameters! {
    /// A time that is known in advance, such as that of a scheduled repair.
    ///
    /// ```
    /// use rel_dist::{Fixed, Life};
    /// let repair = Fixed::new(8.0)?;
    /// assert_eq!((repair.cdf(7.9), repair.cdf(8.0)), (0.0, 1.0));
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Fixed "fixed" {
        /// The time.
        value: non_negative,
    }
}

impl Fixed {
    /// Always `value`, which may be 0.
    pub fn new(value: f64) -> Result<Self> {
        Self::checked(value)
    }
}

impl Life for Fixed {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        if t >= self.value { f64::INFINITY } else { self.hazard(t) }
    }

    fn hazard(&self, t: f64) -> f64 {
        if t.is_nan() { t } else { 0.0 }
    }

    fn support(&self) -> Support {
        Support::new(self.value, self.value)
    }

    fn atoms(&self) -> Vec<Atom> {
        vec![Atom::new(self.value, 1.0)]
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        if h.is_nan() { h } else { self.value }
    }

    fn variance(&self) -> f64 {
        0.0
    }

    fn moment(&self, order: u32) -> f64 {
        self.value.powf(order.into())
    }

    fn restricted_mean(&self, t: f64) -> f64 {
        t.clamp(0.0, self.value)
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        from_zero(self.value - age)
    }
}
