//! Seeded data for the benchmarks.

pub mod systems;
