//! Replacement, inspection and warranty policies, evaluated, optimised and simulated.
//!
//! Every [`Policy`] evaluates a setting, finds the best one, and simulates itself.
//!
//! ```
//! use rel_dist::Weibull;
//! use rel_maint::prelude::*;
//!
//! let policy = AgeReplacement::new(Weibull::new(2.0, 2000.0)?, Costs::new(1.0, 20.0)?);
//! let plan = policy.optimize()?;
//! assert!(plan.interval().is_some_and(|age| (age - 460.854).abs() < 1e-3));
//! assert!(plan.saving() > 0.6);
//! # Ok::<(), rel_maint::Error>(())
//! ```

#![forbid(unsafe_code)]

mod age;
mod analysis;
mod costs;
mod lives;
mod policy;

pub use age::{AgeReplacement, optimize_fleet};
pub use analysis::{Advice, Analysis, Analyzer, ReplacementAdvice, WearOut};
pub use costs::{Costs, Downtimes, Objective};
pub use policy::{Decision, Performance, Plan, Policy};
pub use rel_num::{Error, ErrorKind, Result};

/// The items that most programs need.
pub mod prelude {
    pub use crate::{
        AgeReplacement, Analysis, Costs, Decision, Downtimes, Objective, Plan, Policy,
    };
}
