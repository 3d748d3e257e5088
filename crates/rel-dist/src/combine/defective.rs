use std::fmt::{self, Display};

use rel_num::special::ln_add_exp;
use rel_num::{Error, Random, Result};
use serde::Serialize;

use super::deserialize_through_new;
use crate::life::numeric;
use crate::text::CallWriter;
use crate::{Atom, Life, Support};

/// A population of which only a fraction can ever fail: `F(t) = fraction F_life(t)`.
///
/// ```
/// use rel_dist::{Defective, Life, Weibull};
///
/// let chips = Defective::new(Weibull::new(0.5, 28.0)?, 0.007)?;
/// assert!((chips.cdf(1e9) - 0.007).abs() < 1e-15);
/// assert_eq!(chips.median(), f64::INFINITY);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Defective<L> {
    life: L,
    fraction: f64,
}

deserialize_through_new!(Defective { life: L, fraction: f64 });

impl<L: Life> Defective<L> {
    /// `fraction` of the units have `life`, and the others never fail.
    pub fn new(life: L, fraction: f64) -> Result<Self> {
        if !(fraction > 0.0 && fraction <= 1.0) {
            return Err(Error::parameter("fraction", fraction, "above 0 and at most 1"));
        }
        Ok(Self { life, fraction })
    }

    /// The life of the units that can fail.
    pub fn life(&self) -> &L {
        &self.life
    }

    /// The fraction that can fail.
    pub fn fraction(&self) -> f64 {
        self.fraction
    }

    fn is_whole(&self) -> bool {
        self.fraction == 1.0
    }
}

impl<L> Defective<L> {
    pub(crate) fn map<M>(self, convert: impl Fn(L) -> M) -> Defective<M> {
        Defective { life: convert(self.life), fraction: self.fraction }
    }
}

impl<L: Display> Display for Defective<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        CallWriter::new(f, "defective").part(&self.life).number("fraction", self.fraction).finish()
    }
}

impl<L: Life> Life for Defective<L> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        let ln_reliability = self.life.ln_reliability(t);
        match -self.fraction * ln_reliability.exp_m1() {
            cdf if cdf < 0.5 => -(-cdf).ln_1p(),
            _ => -ln_add_exp((-self.fraction).ln_1p(), self.fraction.ln() + ln_reliability),
        }
    }

    fn hazard(&self, t: f64) -> f64 {
        if self.is_whole() { self.life.hazard(t) } else { self.pdf(t) / self.reliability(t) }
    }

    fn support(&self) -> Support {
        let support = self.life.support();
        if self.is_whole() { support } else { Support::new(support.lower, f64::INFINITY) }
    }

    fn atoms(&self) -> Vec<Atom> {
        let atoms = self.life.atoms().into_iter();
        atoms.map(|atom| Atom::new(atom.time, self.fraction * atom.probability)).collect()
    }

    fn breakpoints(&self) -> Vec<f64> {
        super::breakpoints_of(std::slice::from_ref(&self.life), self.support())
    }

    fn landmarks(&self) -> Vec<f64> {
        self.life.landmarks()
    }

    fn pdf(&self, t: f64) -> f64 {
        self.fraction * self.life.pdf(t)
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        self.fraction.ln() + self.life.ln_cdf(t)
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        self.fraction.ln() + self.life.ln_pdf(t)
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        match -(-h).exp_m1() / self.fraction {
            _ if self.is_whole() => self.life.inverse_cumulative_hazard(h),
            cdf if cdf > 1.0 => f64::INFINITY,
            cdf => self.life.inverse_cumulative_hazard(-(-cdf).ln_1p()),
        }
    }

    fn moment(&self, order: u32) -> f64 {
        if self.is_whole() { self.life.moment(order) } else { numeric::moment(self, order) }
    }

    fn sample(&self, random: &mut Random) -> f64 {
        if random.uniform() < self.fraction { self.life.sample(random) } else { f64::INFINITY }
    }
}
