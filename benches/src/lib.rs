//! Seeded data for the benchmarks.

pub mod estimation;
pub mod lives;
pub mod orders;
pub mod plants;
pub mod policies;
pub mod repairable;
pub mod rust_peers;
pub mod samples;
pub mod systems;
pub mod tables;
