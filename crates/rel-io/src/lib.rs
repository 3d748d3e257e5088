//! Readers for tables of failure records, system models and fault trees.

#![forbid(unsafe_code)]

pub use rel_dist::{Error, ErrorKind, Result};

/// The items that most programs need.
pub mod prelude {}
