//! Measurements of wear, and the processes and failure times that are fitted to them.

mod data;
mod fit;
mod increments;
mod model;
mod pseudo;

pub use data::{WearData, WearDataBuilder, WearPath};
pub use fit::{WearFit, WearFitter};
pub use model::WearModel;
pub use pseudo::{PathShape, PseudoFailure, PseudoFailures};
