use std::fmt::{self, Display};

use rel_num::{Error, Result, check};
use serde::Serialize;

use super::deserialize_through_new;
use crate::life::numeric;
use crate::text::CallWriter;
use crate::{Atom, Life, Support};

/// The life left to a unit that has survived to an age: `T - age`, given `T > age`.
///
/// At age 0 it conditions a life that reaches below zero on being positive.
///
/// ```
/// use rel_dist::{Life, Weibull};
///
/// let used = Weibull::new(2.0, 1000.0)?.residual(500.0)?;
/// assert!((used.cumulative_hazard(500.0) - 0.75).abs() < 1e-15);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Residual<L> {
    life: L,
    age: f64,
}

deserialize_through_new!(Residual { life: L, age: f64 });

impl<L: Life> Residual<L> {
    /// What is left of `life` at `age`, which some units must reach.
    pub fn new(life: L, age: f64) -> Result<Self> {
        if life.cumulative_hazard(check::non_negative("age", age)?) == f64::INFINITY {
            return Err(Error::parameter("age", age, "one that some units survive"));
        }
        Ok(Self { life, age })
    }

    /// The life of a new unit.
    pub fn life(&self) -> &L {
        &self.life
    }

    /// The age reached.
    pub fn age(&self) -> f64 {
        self.age
    }

    /// The least duration that takes the unit to `time` once the sum is rounded.
    fn until(&self, time: f64) -> f64 {
        let duration = time - self.age;
        if self.age + duration < time { duration.next_up() } else { duration }
    }
}

impl<L> Residual<L> {
    pub(crate) fn map<M>(self, convert: impl Fn(L) -> M) -> Residual<M> {
        Residual { life: convert(self.life), age: self.age }
    }
}

impl<L: Display> Display for Residual<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        CallWriter::new(f, "residual").part(&self.life).number("age", self.age).finish()
    }
}

impl<L: Life> Life for Residual<L> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.life.hazard_increment(self.age, t)
    }

    fn hazard(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { self.life.hazard(self.age + t) }
    }

    fn support(&self) -> Support {
        let Support { lower, upper } = self.life.support();
        Support::new(self.until(lower).max(0.0), self.until(upper))
    }

    fn atoms(&self) -> Vec<Atom> {
        let later = self.life.atoms().into_iter().filter(|atom| atom.time > self.age);
        let reached = self.life.cumulative_hazard(self.age);
        later
            .map(|atom| Atom::new(self.until(atom.time), (atom.probability.ln() + reached).exp()))
            .collect()
    }

    fn breakpoints(&self) -> Vec<f64> {
        let later = self.life.breakpoints().into_iter().filter(|&time| time > self.age);
        later.map(|time| self.until(time)).collect()
    }

    fn landmarks(&self) -> Vec<f64> {
        numeric::residual_landmarks(&self.life, self.age)
    }

    fn hazard_increment(&self, age: f64, duration: f64) -> f64 {
        if age < 0.0 {
            return self.cumulative_hazard(age + duration);
        }
        self.life.hazard_increment(self.age + age, duration)
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        numeric::duration_to(&self.life, self.age, h)
    }

    fn mean(&self) -> f64 {
        self.life.mean_residual_life(self.age)
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        if age < 0.0 { self.mean() - age } else { self.life.mean_residual_life(self.age + age) }
    }
}
