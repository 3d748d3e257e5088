//! Exact reliability of block diagrams, networks and fault trees.

#![forbid(unsafe_code)]

pub use rel_num::{Error, ErrorKind, Result};

/// The items that most programs need.
pub mod prelude {}
