//! Estimation from censored life data, accelerated tests and wear measurements.

#![forbid(unsafe_code)]

mod data;
mod estimate;
mod fit;
pub mod likelihood;
mod wear;

pub use data::{Censoring, LifeData, LifeDataBuilder, Observation};
pub use estimate::{BoundsMethod, Confidence, Estimate, HypothesisTest, Scale};
pub use fit::{Family, Fit, Fittable, Fitter, Ranking, fit_piecewise, rank, rank_among};
pub use rel_num::{Error, ErrorKind, Result};
pub use wear::{WearData, WearDataBuilder, WearPath};

/// The items that most programs need.
pub mod prelude {
    pub use crate::{
        BoundsMethod, Confidence, Estimate, Family, Fit, Fittable, LifeData, Observation, rank,
    };
}
