use rel_num::{Error, Result};

use super::{from_zero, parameters, term};
use crate::life::numeric;
use crate::{HazardShape, Life};

parameters! {
    /// `h(t) = delta t + theta / (1 + beta t)`: a bathtub when `0 < delta < theta beta`.
    ///
    /// ```
    /// use rel_dist::{Hjorth, Life};
    /// assert_eq!(Hjorth::new(0.01, 0.5, 1.0)?.hazard(1.0), 0.26);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Hjorth "hjorth" {
        /// The slope of the hazard of wear.
        delta: non_negative,
        /// The hazard of a new unit.
        theta: non_negative,
        /// How fast the early hazard fades.
        beta: non_negative,
    } where can_fail
}

impl Hjorth {
    /// From the three parameters. At least one of `delta` and `theta` must be positive.
    pub fn new(delta: f64, theta: f64, beta: f64) -> Result<Self> {
        Self::checked(delta, theta, beta)
    }

    fn can_fail(self) -> Result<Self> {
        if self.delta == 0.0 && self.theta == 0.0 {
            return Err(Error::parameter("theta", 0.0, "positive when delta is 0"));
        }
        Ok(self)
    }
}

impl Life for Hjorth {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        let t = from_zero(t);
        let early = match term(self.beta, t) {
            x if x < 1e-17 => t,
            f64::INFINITY => (self.beta.ln() + t.ln()) / self.beta,
            x => x.ln_1p() / self.beta,
        };
        0.5 * term(term(self.delta, t), t) + term(self.theta, early)
    }

    fn hazard(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { term(self.delta, t) + self.theta / (1.0 + term(self.beta, t)) }
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        let first_fall = self.theta * self.beta;
        Some(match self.delta {
            0.0 => HazardShape::by_trend(-first_fall),
            delta if delta < first_fall => HazardShape::Bathtub,
            _ => HazardShape::Increasing,
        })
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        let start = (2.0 * h / self.delta).sqrt().min(h / self.theta);
        numeric::inverse_cumulative_hazard(self, h, start)
    }
}
