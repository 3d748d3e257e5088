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
mod availability;
mod block;
mod burn_in;
pub mod codes;
mod compare;
mod costs;
mod cycle;
mod decision;
mod imperfect;
mod inspection;
mod integral;
mod limit;
mod lives;
mod opportunistic;
mod orders;
mod overhaul;
mod plant;
mod policy;
mod search;
mod simulate;
mod spares;
mod warranty;

pub use age::{AgeReplacement, BivariateAgeReplacement, Outlook, UsageLimits, optimize_fleet};
pub use analysis::{Advice, Analysis, Analyzer, ReplacementAdvice, WearOut};
pub use availability::{
    AvailabilityPoint, CalendarBlock, LongRun, MaintainedUnit, ScheduledAvailability,
    SystemAvailability,
};
pub use block::BlockReplacement;
pub use burn_in::{BurnIn, BurnInGoal, BurnInOutcome};
pub use compare::{Comparison, PolicyKind};
pub use costs::{Costs, Downtimes, Objective};
pub use decision::ReplacementDecision;
pub use imperfect::{
    BlockBorgesSavits, ImperfectMaintenance, MakisJardine, Periods, WangPham, WangPhamSetting,
    WorseningPeriods,
};
pub use inspection::{
    ApproximateOptimum, Inspection, InspectionCostRates, InspectionRule, NextAction, Schedule,
    ScheduleForm, StationaryWear,
};
pub use opportunistic::{Ages, Component, Opportunism, Opportunistic};
pub use orders::{
    ComponentRecord, MaintenanceHistory, OrderFate, OrderKind, OrderNote, OrderTally, PositionLife,
    RenewalTest, RunningPosition, TrendClock, UnitRecord, WorkOrder, WorkOrders, YearlyCosts,
};
pub use overhaul::Overhaul;
pub use plant::{
    Crew, Part, PartOutlook, PeriodSpread, Plant, PlantDifference, PlantFigures, PlantOutlook,
    PlantStudy, ResourceOutlook, Resourcing, Shelf, Spread, Tests,
};
pub use policy::{Decision, Performance, Plan, Policy, Removals};
pub use rel_dist as dist;
pub use rel_num as num;
pub use rel_num::{Choice, Error, ErrorKind, Result, Setting, Warning, WarningCode};
pub use rel_renewal as renewal;
pub use rel_stats as stats;
pub use rel_structure as structure;
pub use spares::SparesDemand;
pub use warranty::{BestWarranty, Market, TwoDimensionalWarranty, Warranty};

/// The items that most programs need, from this crate and those under it.
pub mod prelude {
    pub use rel_renewal::prelude::*;
    pub use rel_structure::prelude::*;

    pub use crate::{
        AgeReplacement, Analysis, BlockReplacement, Costs, Decision, Downtimes, Inspection,
        InspectionRule, Objective, Opportunistic, Plan, Policy, Schedule, Warranty,
    };
}
