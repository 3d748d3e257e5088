//! Tests to be run, and failures to come.

mod accelerated;
mod demonstration;
mod fleet;
mod forecast;
mod information;
mod precision;
mod risks;
mod sequential;

pub use accelerated::{AcceleratedPlan, AcceleratedPlanner, PlannedLevel};
pub use demonstration::Demonstration;
pub use fleet::Fleet;
pub use forecast::FailureForecast;
pub use precision::{LifeTestPlan, SimulatedPrecision};
pub use risks::{DemonstrationGoal, DemonstrationSize};
pub use sequential::{SequentialOutlook, SequentialTest, SequentialVerdict};
