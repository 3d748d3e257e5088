//! Measurements of wear, and the processes and failure times that are fitted to them.

mod data;
mod fit;
mod increments;
mod pseudo;

pub use data::{WearData, WearDataBuilder, WearPath};
pub use fit::{WearFit, WearFitter, WearModel};
pub use pseudo::{PathShape, PseudoFailure, PseudoFailures};
