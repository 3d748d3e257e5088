//! Life distributions, ageing classes, failure mechanisms, wear processes and acceleration laws.

#![forbid(unsafe_code)]

pub use rel_num::{Error, ErrorKind, Result};

/// The items that most programs need.
pub mod prelude {}
