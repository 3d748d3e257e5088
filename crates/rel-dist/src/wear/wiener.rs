use std::f64::consts::SQRT_2;
use std::str::FromStr;

use rel_num::{Error, Result, check};

use crate::families::parameters;
use crate::{AnyLife, Defective, GeneralizedGamma, InverseGaussian, Normal};

parameters! {
    /// Wear that can also fall. Its gain in a time `t` is normal, with mean `drift t` and variance
    /// `sigma^2 t`, whatever came before.
    ///
    /// ```
    /// use rel_dist::{Life, WienerProcess};
    /// assert_eq!(WienerProcess::new(0.5, 0.3)?.remaining_life(10.0, 7.0)?.mean(), 6.0);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    WienerProcess "wiener" {
        /// The mean wear in a unit of time.
        drift: finite,
        /// The standard deviation of the wear in a unit of time.
        sigma: positive,
    }
}

impl WienerProcess {
    /// The drift may be of either sign.
    pub fn new(drift: f64, sigma: f64) -> Result<Self> {
        Self::checked(drift, sigma)
    }

    /// The distribution of the wear gained in a duration.
    pub fn increment(&self, duration: f64) -> Result<Normal> {
        Normal::new(
            self.drift * duration,
            self.sigma * check::positive("duration", duration)?.sqrt(),
        )
    }

    /// One random path: the wear at each of the rising `times`, from none at time 0.
    pub fn path(&self, times: &[f64], seed: u64) -> Result<Vec<f64>> {
        super::path(times, seed, |step, random| {
            self.drift * step + self.sigma * step.sqrt() * random.normal()
        })
    }

    /// The time until a new unit's wear first reaches `level`, which is above 0.
    ///
    /// It is inverse Gaussian. Against the drift only some units get there, and without a drift all
    /// do, but in an infinite mean time.
    pub fn first_passage(&self, level: f64) -> Result<AnyLife> {
        let shape = (check::positive("level", level)? / self.sigma).powi(2);
        if self.drift == 0.0 {
            return GeneralizedGamma::new(shape.ln(), SQRT_2, -SQRT_2).map(Into::into);
        }
        let arriving = InverseGaussian::new(level / self.drift.abs(), shape)?;
        if self.drift > 0.0 {
            return Ok(arriving.into());
        }
        match (2.0 * self.drift * level / self.sigma / self.sigma).exp() {
            0.0 => {
                Err(Error::no_answer("the wear drifts away from the level, and never reaches it"))
            }
            fraction => Defective::new(arriving, fraction).map(Into::into),
        }
    }

    /// The time until the wear reaches `level`, from a measurement just made.
    pub fn remaining_life(&self, level: f64, measured: f64) -> Result<AnyLife> {
        self.first_passage(super::margin(level, measured)?)
    }
}

impl FromStr for WienerProcess {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        super::parse(text, "wiener", Self::read)
    }
}
