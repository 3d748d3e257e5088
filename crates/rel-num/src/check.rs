//! Range checks that return the value, or an error that names it.
//!
//! ```
//! assert_eq!(rel_num::check::positive("scale", 2.0), Ok(2.0));
//! assert!(rel_num::check::positive("scale", f64::NAN).is_err());
//! ```

use crate::{Error, Result};

#[inline]
fn require(holds: bool, name: &str, value: f64, allowed: &str) -> Result<f64> {
    if holds { Ok(value) } else { Err(Error::parameter(name, value, allowed)) }
}

/// Neither infinite nor NaN.
#[inline]
pub fn finite(name: &str, value: f64) -> Result<f64> {
    require(value.is_finite(), name, value, "a finite number")
}

/// Above zero and finite. Subnormal numbers are refused, since their reciprocals overflow.
#[inline]
pub fn positive(name: &str, value: f64) -> Result<f64> {
    require(value > 0.0 && value.is_finite(), name, value, "positive and finite")?;
    require(value.is_normal(), name, value, "at least 2.3e-308")
}

/// Zero or more, and finite.
#[inline]
pub fn non_negative(name: &str, value: f64) -> Result<f64> {
    require(value >= 0.0 && value.is_finite(), name, value, "zero or more, and finite")
}

/// In `[0, 1]`.
#[inline]
pub fn probability(name: &str, value: f64) -> Result<f64> {
    require((0.0..=1.0).contains(&value), name, value, "from 0 to 1")
}

/// In `(0, 1)`.
#[inline]
pub fn open_probability(name: &str, value: f64) -> Result<f64> {
    require(value > 0.0 && value < 1.0, name, value, "above 0 and below 1")
}
