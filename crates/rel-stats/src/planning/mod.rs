//! Tests to be run, and failures to come.

mod demonstration;
mod forecast;

pub use demonstration::Demonstration;
pub use forecast::FailureForecast;
