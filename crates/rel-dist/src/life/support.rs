//! Where a life's probability lies.

use serde::Serialize;

/// The range of times in which failures occur. Either end may be infinite.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Support {
    /// No unit fails before this.
    pub lower: f64,
    /// No unit outlives this.
    pub upper: f64,
}

impl Support {
    /// From zero to infinity.
    pub const POSITIVE: Self = Self::new(0.0, f64::INFINITY);
    /// All times, negative ones too.
    pub const REAL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    /// From `lower` to `upper`.
    pub const fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }
}

/// A time with a probability of its own.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Atom {
    /// When.
    pub time: f64,
    /// `P(T = time)`.
    pub probability: f64,
}

impl Atom {
    /// `P(T = time) = probability`.
    pub const fn new(time: f64, probability: f64) -> Self {
        Self { time, probability }
    }
}
