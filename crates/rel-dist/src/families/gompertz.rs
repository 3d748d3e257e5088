use rel_num::Result;
use rel_num::special::exp_m1_over_x;

use super::{from_zero, parameters, term};
use crate::life::numeric;
use crate::{HazardShape, Life};

parameters! {
    /// `h(t) = rate exp(growth t)`. With negative growth some units never fail.
    ///
    /// ```
    /// use rel_dist::{Gompertz, Life};
    /// assert_eq!(Gompertz::new(0.0002, 0.05)?.hazard(0.0), 0.0002);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Gompertz "gompertz" {
        /// The hazard of a new unit.
        rate: positive,
        /// The relative growth of the hazard in a unit of time.
        growth: finite,
    }
}

impl Gompertz {
    /// From the first hazard and its growth.
    pub fn new(rate: f64, growth: f64) -> Result<Self> {
        Self::checked(rate, growth)
    }
}

impl Life for Gompertz {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.hazard_increment(0.0, t)
    }

    fn hazard(&self, t: f64) -> f64 {
        match term(self.growth, t) {
            _ if t < 0.0 => 0.0,
            exponent if exponent > 700.0 => (self.rate.ln() + exponent).exp(),
            exponent => self.rate * exponent.exp(),
        }
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(HazardShape::by_trend(self.growth))
    }

    fn hazard_increment(&self, age: f64, duration: f64) -> f64 {
        let (age, duration) = (from_zero(age), from_zero(duration - from_zero(-age)));
        match term(self.growth, duration) {
            exponent if exponent > 700.0 => self.hazard(age + duration) / self.growth,
            exponent if exponent < -700.0 => -self.hazard(age) / self.growth,
            exponent => term(duration, self.hazard(age)) * exp_m1_over_x(exponent),
        }
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        let at_first_rate = from_zero(h) / self.rate;
        match term(self.growth, at_first_rate) {
            x if x.abs() < 1e-17 => at_first_rate,
            x if x <= -1.0 => f64::INFINITY,
            f64::INFINITY => (h.ln() - self.rate.ln() + self.growth.ln()) / self.growth,
            x => x.ln_1p() / self.growth,
        }
    }
}

parameters! {
    /// `h(t) = constant + rate exp(growth t)`: accidents beside wear.
    ///
    /// ```
    /// use rel_dist::{Life, Makeham};
    /// assert!((Makeham::new(0.001, 0.0002, 0.05)?.mean() - 94.310_073_095_6).abs() < 1e-9);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Makeham "makeham" {
        /// The hazard that does not depend on age.
        constant: non_negative,
        /// The rest of the hazard of a new unit.
        rate: positive,
        /// The relative growth of that rest in a unit of time.
        growth: finite,
    }
}

impl Makeham {
    /// From the constant hazard, and the first value and growth of the rest.
    pub fn new(constant: f64, rate: f64, growth: f64) -> Result<Self> {
        Self::checked(constant, rate, growth)
    }

    fn wear(&self) -> Gompertz {
        Gompertz { rate: self.rate, growth: self.growth }
    }
}

impl Life for Makeham {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.hazard_increment(0.0, t)
    }

    fn hazard(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { self.constant + self.wear().hazard(t) }
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        HazardShape::of_sum([Some(HazardShape::by_trend(self.growth))])
    }

    fn hazard_increment(&self, age: f64, duration: f64) -> f64 {
        term(self.constant, from_zero(duration - from_zero(-age)))
            + self.wear().hazard_increment(age, duration)
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        let start = self.wear().inverse_cumulative_hazard(h).min(h / self.constant);
        numeric::inverse_cumulative_hazard(self, h, start)
    }
}
