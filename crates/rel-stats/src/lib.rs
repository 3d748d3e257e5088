//! Estimation from censored life data, accelerated tests and wear measurements.

#![forbid(unsafe_code)]

mod data;

pub use data::{Censoring, LifeData, LifeDataBuilder, Observation};
pub use rel_num::{Error, ErrorKind, Result};

/// The items that most programs need.
pub mod prelude {}
