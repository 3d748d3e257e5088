use std::sync::Arc;

use rel_num::{Result, check};

use super::whole;
use crate::Weibull;
use crate::numerical::{Built, Stages, built_life};

built_life! {
    /// Damage that climbs through states, leaving state `j` at the rate
    /// `j^power rate shape t^(shape - 1)`, until it reaches `threshold`.
    ///
    /// It is a sum of exponential stages with rates `j^power`, on the clock `rate t^shape`.
    ///
    /// ```
    /// use rel_dist::{BirthModel, Life};
    ///
    /// let crack = BirthModel::new(1, 4, 1.0, 0.5, 1.0)?;
    /// assert!((crack.mean() - 2.0 * (1.0 + 1.0 / 2.0 + 1.0 / 3.0)).abs() < 1e-9);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    BirthModel "birth" {
        /// The state of a new unit.
        start = 1.0,
        /// The state in which it has failed.
        threshold,
        /// How the rate grows with the state.
        power,
        /// The coefficient of the clock.
        rate,
        /// The exponent of the clock.
        shape = 1.0,
    }
}

impl BirthModel {
    /// `start` is at least 1, and `threshold` up to 1,000 states above it.
    pub fn new(start: u32, threshold: u32, power: f64, rate: f64, shape: f64) -> Result<Self> {
        Self::checked(start.into(), threshold.into(), power, rate, shape)
    }

    fn build(start: f64, threshold: f64, power: f64, rate: f64, shape: f64) -> Result<Built> {
        let first = whole("start", start, 1.0, u32::MAX.into())?;
        let last = whole("threshold", threshold, start + 1.0, start + Stages::MAX as f64)?;
        check::finite("power", power)?;
        let clock = Weibull::from_coefficient(shape, check::positive("rate", rate)?)?;
        let rates = (first..last).map(|state| (state as f64).powf(power)).collect();
        Stages::new(rates, Arc::new(clock)).map(Built::tabulated)
    }
}
