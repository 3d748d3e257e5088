//! Seeded data for the benchmarks.
