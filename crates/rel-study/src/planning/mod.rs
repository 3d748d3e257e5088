//! Studies that plan a test.

mod accelerated;
mod demonstrate;
mod sample_size;
mod sequential;

pub use accelerated::{AllocatedLevel, AltPlanAnswer, AltPlanRequest};
pub use demonstrate::{DemonstrateAnswer, DemonstrateRequest, Demonstrated};
pub use sample_size::{PlannedPrecision, SampleSizeAnswer, SampleSizeRequest};
pub use sequential::{SequentialAnswer, SequentialRequest, SequentialRow};
