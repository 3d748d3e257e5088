//! SVG charts and HTML reports of reliability analyses.

#![forbid(unsafe_code)]

pub use rel_dist::{Error, ErrorKind, Result};

/// The items that most programs need.
pub mod prelude {}
