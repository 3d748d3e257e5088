//! Tests to be run, and failures to come.

mod demonstration;
mod fleet;
mod forecast;

pub use demonstration::Demonstration;
pub use fleet::Fleet;
pub use forecast::FailureForecast;
