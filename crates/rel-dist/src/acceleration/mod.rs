//! How stress shortens life.

mod stress_law;
mod temperature;

pub use stress_law::StressLaw;
pub use temperature::{BOLTZMANN, Temperature};
