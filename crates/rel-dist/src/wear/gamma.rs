use std::str::FromStr;

use rel_num::special::incomplete_gamma;
use rel_num::{Error, Result, check};

use crate::families::parameters;
use crate::life::numeric;
use crate::{Gamma, HazardShape, Life};

parameters! {
    /// Wear that only grows. Its gain in a time `t` is gamma, of shape `shape_rate t` and this
    /// `rate`, whatever came before.
    ///
    /// ```
    /// use rel_dist::{GammaProcess, Life};
    ///
    /// let wear: GammaProcess = "gamma-process(shape_rate=0.5, rate=2)".parse()?;
    /// assert_eq!(wear.increment(8.0)?.mean(), 2.0);
    /// assert!((wear.remaining_life(10.0, 7.0)?.reliability(2.0) - (1.0 - (-6_f64).exp())).abs() < 1e-15);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    GammaProcess "gamma-process" {
        /// The shape gained in a unit of time.
        shape_rate: positive,
        /// The rate parameter, in the reciprocal of the unit of wear.
        rate: positive,
    }
}

impl GammaProcess {
    /// The mean wear in a unit of time is `shape_rate / rate`.
    pub fn new(shape_rate: f64, rate: f64) -> Result<Self> {
        Self::checked(shape_rate, rate)
    }

    /// The distribution of the wear gained in a duration.
    pub fn increment(&self, duration: f64) -> Result<Gamma> {
        Gamma::new(self.shape_rate * check::positive("duration", duration)?, self.rate)
    }

    /// One random path: the wear at each of the rising `times`, from none at time 0.
    pub fn path(&self, times: &[f64], seed: u64) -> Result<Vec<f64>> {
        super::path(times, seed, |step, random| random.gamma(self.shape_rate * step) / self.rate)
    }

    /// The time until a new unit's wear passes `level`.
    pub fn first_passage(&self, level: f64) -> Result<GammaPassage> {
        GammaPassage::checked(self.shape_rate, self.rate, level)
    }

    /// The time until the wear passes `level`, from a measurement just made.
    pub fn remaining_life(&self, level: f64, measured: f64) -> Result<GammaPassage> {
        self.first_passage(super::margin(level, measured)?)
    }
}

impl FromStr for GammaProcess {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        super::parse(text, "gamma-process", Self::read)
    }
}

parameters! {
    /// The time at which a [`GammaProcess`] passes a level: `R(t) = P(shape_rate t, rate level)`,
    /// with `P` the regularised incomplete gamma function.
    GammaPassage "gamma-passage" {
        /// That of the process.
        shape_rate: positive,
        /// That of the process.
        rate: positive,
        /// The wear at which a unit fails.
        level: positive,
    } where has_a_scale
}

impl GammaPassage {
    fn has_a_scale(self) -> Result<Self> {
        check::positive("rate times level", self.rate * self.level).map(|_| self)
    }

    /// `ln F` and `ln R`, by the shape that the wear has gained.
    fn ln_tails(&self, shape: f64) -> [f64; 2] {
        match shape {
            shape if shape <= 0.0 => [f64::NEG_INFINITY, 0.0],
            f64::INFINITY => [0.0, f64::NEG_INFINITY],
            _ => {
                let tails = incomplete_gamma(shape, self.rate * self.level);
                [tails.ln_upper, tails.ln_lower]
            }
        }
    }
}

impl Life for GammaPassage {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        0.0 - self.ln_tails(self.shape_rate * t)[1]
    }

    /// The derivative by the shape has no closed form. The logarithm of the smaller tail is very
    /// smooth in that of the shape, so differences of the sixth order give it to about 1e-11.
    fn hazard(&self, t: f64) -> f64 {
        if t < 0.0 {
            return 0.0;
        }
        let shape = (self.shape_rate * t).clamp(1e-30, 1e300);
        let [ln_cdf, ln_reliability] = self.ln_tails(shape);
        let (tail, off_centre) =
            (usize::from(ln_reliability < ln_cdf), (1.0 - self.rate * self.level / shape).abs());
        let step = 0.01 * (0.3 * off_centre).max(shape.sqrt().recip()).min(1.0);
        let at = |steps: f64| self.ln_tails(shape + shape * (steps * step).exp_m1())[tail];
        let rise: f64 = [(1.0, 0.75), (2.0, -0.15), (3.0, 1.0 / 60.0)]
            .iter()
            .map(|&(k, w)| w * (at(k) - at(-k)))
            .sum();
        let odds = if tail == 0 { (ln_cdf - ln_reliability).exp() } else { 1.0 };
        rise.abs() / step / shape * self.shape_rate * odds
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        self.ln_tails(self.shape_rate * t)[0]
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(HazardShape::Increasing)
    }

    fn hazard_increment(&self, age: f64, duration: f64) -> f64 {
        numeric::hazard_increment_within(self, age, duration, 1e-12)
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        numeric::inverse_cumulative_hazard(
            self,
            h,
            (self.rate * self.level + 0.5) / self.shape_rate,
        )
    }
}
