use std::fmt::{self, Display};

use rel_num::{Random, Result, check};
use serde::Serialize;

use super::deserialize_through_new;
use crate::text::CallWriter;
use crate::{Atom, HazardShape, Life, Support};

/// A life that lasts `factor` times as long: `H(t) = H_life(t / factor)`.
///
/// This is the accelerated-life model. Under an acceleration factor `a`, `factor` is `1 / a`.
///
/// ```
/// use rel_dist::{Life, Scaled, Weibull};
///
/// let in_use = Scaled::new(Weibull::new(2.0, 100.0)?, 20.0)?;
/// assert_eq!(in_use.cumulative_hazard(2000.0), 1.0);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Scaled<L> {
    life: L,
    factor: f64,
}

deserialize_through_new!(Scaled { life: L, factor: f64 });

impl<L: Life> Scaled<L> {
    /// Multiplies every time to failure by `factor`.
    pub fn new(life: L, factor: f64) -> Result<Self> {
        Ok(Self { life, factor: check::positive("factor", factor)? })
    }

    /// The life before scaling.
    pub fn life(&self) -> &L {
        &self.life
    }

    /// The factor on times.
    pub fn factor(&self) -> f64 {
        self.factor
    }

    /// The least time that maps back to `inner` or later, so that a jump stays where it is stated.
    fn outer(&self, inner: f64) -> f64 {
        let t = inner * self.factor;
        let reaches = |t: &f64| t / self.factor >= inner;
        if inner == 0.0 || !t.is_finite() {
            t
        } else {
            [t.next_down(), t, t.next_up()].into_iter().find(reaches).unwrap_or(t)
        }
    }
}

impl<L> Scaled<L> {
    pub(crate) fn map<M>(self, convert: impl Fn(L) -> M) -> Scaled<M> {
        Scaled { life: convert(self.life), factor: self.factor }
    }
}

impl<L: Display> Display for Scaled<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        CallWriter::new(f, "scaled").part(&self.life).number("factor", self.factor).finish()
    }
}

impl<L: Life> Life for Scaled<L> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.life.cumulative_hazard(t / self.factor)
    }

    fn hazard(&self, t: f64) -> f64 {
        self.life.hazard(t / self.factor) / self.factor
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        self.life.hazard_shape()
    }

    fn support(&self) -> Support {
        let support = self.life.support();
        Support::new(self.outer(support.lower), self.outer(support.upper))
    }

    fn atoms(&self) -> Vec<Atom> {
        let atoms = self.life.atoms().into_iter();
        atoms.map(|atom| Atom::new(self.outer(atom.time), atom.probability)).collect()
    }

    fn breakpoints(&self) -> Vec<f64> {
        self.life.breakpoints().into_iter().map(|t| self.outer(t)).collect()
    }

    fn landmarks(&self) -> Vec<f64> {
        crate::life::numeric::rising(self.life.landmarks().into_iter().map(|t| self.outer(t)))
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        self.outer(self.life.inverse_cumulative_hazard(h))
    }

    fn mean(&self) -> f64 {
        self.factor * self.life.mean()
    }

    fn variance(&self) -> f64 {
        self.factor * self.life.variance() * self.factor
    }

    fn restricted_mean(&self, t: f64) -> f64 {
        self.factor * self.life.restricted_mean(t / self.factor)
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        self.factor * self.life.mean_residual_life(age / self.factor)
    }

    fn sample(&self, random: &mut Random) -> f64 {
        self.outer(self.life.sample(random))
    }
}
