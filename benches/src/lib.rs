//! Seeded data for the benchmarks.

pub mod lives;
pub mod repairable;
pub mod systems;
pub mod tables;
