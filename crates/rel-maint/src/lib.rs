//! Replacement, inspection and warranty policies, evaluated, optimised and simulated.

#![forbid(unsafe_code)]

pub use rel_num::{Error, ErrorKind, Result};

/// The items that most programs need.
pub mod prelude {}
