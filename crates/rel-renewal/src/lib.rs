//! Renewal and imperfect repair processes, availability and Markov models.

#![forbid(unsafe_code)]

pub use rel_num::{Error, ErrorKind, Result};

/// The items that most programs need.
pub mod prelude {}
