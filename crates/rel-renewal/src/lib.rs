//! Renewal and imperfect repair processes, availability and Markov models.

#![forbid(unsafe_code)]

mod data;

pub use data::{RepairData, RepairDataBuilder, RepairHistory};
pub use rel_num::{Error, ErrorKind, Result};

/// The items that most programs need.
pub mod prelude {}
