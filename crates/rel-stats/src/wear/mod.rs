//! Measurements of wear.

mod data;

pub use data::{WearData, WearDataBuilder, WearPath};
