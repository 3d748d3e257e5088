//! Estimation from censored life data, accelerated tests and wear measurements.

#![forbid(unsafe_code)]

mod data;
mod wear;

pub use data::{Censoring, LifeData, LifeDataBuilder, Observation};
pub use rel_num::{Error, ErrorKind, Result};
pub use wear::{WearData, WearDataBuilder, WearPath};

/// The items that most programs need.
pub mod prelude {}
