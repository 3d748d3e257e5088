//! A probability carried with its complement.

use rel_num::{Error, Result, check};
use serde::{Deserialize, Serialize};

/// The probability that something works and the probability that it has failed.
///
/// Both are kept, because `1 - 1e-24` is 1 in floating point. Availability and unavailability
/// make such a pair too.
///
/// ```
/// use rel_structure::Chance;
///
/// let seal = Chance::failing(1e-24)?;
/// assert_eq!((seal.reliability(), seal.unreliability()), (1.0, 1e-24));
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Chance {
    #[serde(rename = "reliability")]
    pub(crate) up: f64,
    #[serde(rename = "unreliability")]
    pub(crate) down: f64,
}

#[derive(Deserialize)]
struct Unchecked {
    reliability: f64,
    unreliability: f64,
}

impl TryFrom<Unchecked> for Chance {
    type Error = Error;

    fn try_from(pair: Unchecked) -> Result<Self> {
        Self::new(pair.reliability, pair.unreliability)
    }
}

impl Chance {
    /// Certain to work.
    pub const WORKS: Self = Self { up: 1.0, down: 0.0 };
    /// Certain to have failed.
    pub const FAILS: Self = Self { up: 0.0, down: 1.0 };
    pub(crate) const EVEN: Self = Self { up: 0.5, down: 0.5 };

    /// From both probabilities, which must sum to 1 within 1e-6. The smaller is taken as it is.
    pub fn new(reliability: f64, unreliability: f64) -> Result<Self> {
        let up = check::probability("reliability", reliability)?;
        let down = check::probability("unreliability", unreliability)?;
        if (up + down - 1.0).abs() > 1e-6 {
            return Err(Error::parameter("reliability plus unreliability", up + down, "1"));
        }
        Ok(Self { up, down }.balanced())
    }

    /// From the probability of working.
    pub fn working(reliability: f64) -> Result<Self> {
        check::probability("reliability", reliability).map(|up| Self { up, down: 1.0 - up })
    }

    /// From the probability of having failed.
    pub fn failing(unreliability: f64) -> Result<Self> {
        check::probability("unreliability", unreliability).map(|down| Self { up: 1.0 - down, down })
    }

    /// From a cumulative hazard H, for which the reliability is exp(-H).
    pub fn from_cumulative_hazard(cumulative_hazard: f64) -> Result<Self> {
        if cumulative_hazard >= 0.0 {
            Ok(Self::after(cumulative_hazard))
        } else {
            Err(Error::parameter("cumulative hazard", cumulative_hazard, "zero or more"))
        }
    }

    /// The probability of working.
    pub fn reliability(self) -> f64 {
        self.up
    }

    /// The probability of having failed.
    pub fn unreliability(self) -> f64 {
        self.down
    }

    /// Minus the logarithm of the reliability.
    pub fn cumulative_hazard(self) -> f64 {
        if self.down < 0.5 { -(-self.down).ln_1p() } else { -self.up.ln() }
    }

    pub(crate) fn after(cumulative_hazard: f64) -> Self {
        Self { up: (-cumulative_hazard).exp(), down: -(-cumulative_hazard).exp_m1() }
    }

    /// Rounding gathers in the larger probability, so it is recomputed from the smaller.
    pub(crate) fn balanced(self) -> Self {
        if self.down < self.up {
            Self { up: 1.0 - self.down, ..self }
        } else {
            Self { down: 1.0 - self.up, ..self }
        }
    }

    pub(crate) fn swapped(self) -> Self {
        Self { up: self.down, down: self.up }
    }

    /// The chance of something that is `high` when this works and `low` when it does not.
    #[inline]
    pub(crate) fn select(self, high: Self, low: Self) -> Self {
        Self {
            up: self.up * high.up + self.down * low.up,
            down: self.up * high.down + self.down * low.down,
        }
    }

    pub(crate) fn in_series(self, other: Self) -> Self {
        self.select(other, Self::FAILS)
    }

    pub(crate) fn in_parallel(self, other: Self) -> Self {
        self.select(Self::WORKS, other)
    }

    /// The reliability of this less that of `other`, from the tail that cancels least.
    #[inline]
    pub(crate) fn gain_over(self, other: Self) -> f64 {
        if self.up < other.down { self.up - other.up } else { other.down - self.down }
    }

    pub(crate) fn better(self, other: Self) -> Self {
        if self.gain_over(other) >= 0.0 { self } else { other }
    }

    pub(crate) fn worse(self, other: Self) -> Self {
        if self.gain_over(other) <= 0.0 { self } else { other }
    }
}

/// Two chances between which the true one lies.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bracket {
    /// The lower bound on reliability, and so the upper bound on unreliability.
    pub lower: Chance,
    /// The upper bound on reliability, and so the lower bound on unreliability.
    pub upper: Chance,
}

impl Bracket {
    pub(crate) fn exactly(chance: Chance) -> Self {
        Self { lower: chance, upper: chance }
    }

    pub(crate) fn swapped(self) -> Self {
        Self { lower: self.upper.swapped(), upper: self.lower.swapped() }
    }

    pub(crate) fn intersect(self, other: Self) -> Self {
        Self { lower: self.lower.better(other.lower), upper: self.upper.worse(other.upper) }
    }

    /// The distance between the bounds.
    pub fn width(self) -> f64 {
        self.upper.gain_over(self.lower).max(0.0)
    }
}
