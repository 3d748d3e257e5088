//! Units that are repaired: renewal and imperfect repair processes, their fitting, reliability
//! growth, availability and Markov models.
//!
//! Expected counts are computed to a stated tolerance for any life, and every process can also
//! simulate itself.
//!
//! ```
//! use rel_dist::Weibull;
//! use rel_renewal::prelude::*;
//!
//! let life = Weibull::new(2.75, 4000.0)?;
//! let failures = |repair| RepairProcess::new(life, repair)?.solve(8000.0);
//! assert!((failures(Repair::Perfect)?.expected_failures(8000.0) - 1.821_225_626).abs() < 1e-9);
//! assert!((failures(Repair::kijima1(0.5)?)?.expected_failures(8000.0) - 3.355_160_848).abs() < 1e-9);
//! # Ok::<(), rel_renewal::Error>(())
//! ```

#![forbid(unsafe_code)]

mod antiderivative;
mod availability;
mod average;
mod bivariate;
pub mod codes;
mod counts;
mod curve;
mod cycle;
mod data;
mod fit;
mod growth;
mod imperfect;
mod kijima;
mod lives;
mod markov;
mod poisson;
mod process;
mod renewal;
mod repair;
mod scheduled;
mod simulation;
mod sums;
mod tally;

pub use availability::{Availability, AvailabilityCurve};
pub use average::AverageAvailability;
pub use bivariate::{BivariateAvailability, BivariateRenewal};
pub use counts::CountDistribution;
pub use curve::{Computed, FailureCurve, FailurePoint};
pub use cycle::{CycleChances, ImperfectCycle};
pub use data::{RepairData, RepairDataBuilder, RepairHistory};
pub use fit::{
    FailureRateBin, FleetComparison, IntervalCounts, MeanCumulativeFunction, RepairAnalysis,
    RepairFit, RepairForecast, RepairModel, RepairRanking, Trend,
};
pub use growth::{CrowAmsaa, Duane, FixPlan, GrowthTest, Projection, rates_by_cycle};
pub use imperfect::ImperfectRepair;
pub use lives::{coded_conditioning_warning, conditioning_warning};
pub use markov::{MarkovBuilder, MarkovModel, MarkovState, RedundantGroup};
pub use poisson::PoissonProcess;
pub use process::{Chances, FailureMeasure, RepairMethod, RepairProcess};
pub use rel_dist as dist;
pub use rel_num as num;
pub use rel_num::{Choice, Error, ErrorKind, Result, Setting, Warning, WarningCode};
pub use rel_stats as stats;
pub use renewal::{
    ClassBound, Lomnicki, RenewalBounds, RenewalLimits, RenewalProcess, RenewalReward,
};
pub use repair::Repair;
pub use scheduled::{ScheduledReplacement, Timing};
pub use simulation::{SimulatedMean, Simulation};

/// For the other crates of the workspace, and free to change.
#[doc(hidden)]
pub mod internal {
    pub use crate::average::Window;
    pub use crate::lives::{Shared, duration, jumps, kinks, positive, warnings};
    pub use crate::process::settled::settled_rate;
    pub use crate::simulation::Budget;
}

/// The items that most programs need, from this crate and those under it.
pub mod prelude {
    pub use rel_stats::prelude::*;

    pub use crate::{
        Availability, GrowthTest, ImperfectRepair, MarkovModel, MeanCumulativeFunction,
        PoissonProcess, RedundantGroup, RenewalProcess, Repair, RepairAnalysis, RepairData,
        RepairModel, RepairProcess, RepairRanking, Simulation,
    };
}
