//! Measurements of wear, and the models and failure times that are fitted to them.

mod checks;
mod data;
mod fit;
mod fitter;
mod increments;
mod line;
mod lives;
mod model;
mod moments;
mod parameters;
mod population;
mod process;
mod pseudo;
mod state;
mod stress;
mod summary;

pub use checks::WearChecks;
pub use data::{WearData, WearDataBuilder, WearPath};
pub use fit::WearFit;
pub use fitter::WearFitter;
pub use model::WearModel;
pub use pseudo::{PathShape, PseudoFailure, PseudoFailures};
pub use stress::WearStress;
