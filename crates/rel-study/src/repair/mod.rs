//! Studies of repairable units.

mod availability;
mod average;
mod bivariate;
mod counts;
mod fitted;
mod fleets;
mod growth;
mod growth_plan;
mod laws;
mod markov;
mod perfect;
mod renewal;
mod repairs;
mod simulated;

pub use availability::{
    AvailabilityAnswer, AvailabilityAtTime, AvailabilityRequest, AvailabilityUnderSchedule,
    ImperfectAvailability, PerfectAvailability, SimulatedAvailability, SimulatedSchedule,
    UnitAvailability,
};
pub use average::WindowAverage;
pub use bivariate::{BivariateRenewalAnswer, BivariateRenewalRequest, BivariateUptime};
pub use counts::CountChance;
pub use fitted::{FailuresByAge, FittedRepairs, ModelNotFitted, RankedModel, RankedModels};
pub use fleets::{ComparedFleets, CostByAge, DifferenceByAge, MeanCost};
pub use growth::{DuaneLine, GrowthAnswer, GrowthRequest};
pub use growth_plan::{GrowthPlanAnswer, GrowthPlanRequest, PlannedGrowth};
pub use laws::{CountLaw, FailureLaws, NthFailure, WindowCounts};
pub use markov::{MarkovAnswer, MarkovAtTime, MarkovRequest};
pub use perfect::{CountBounds, PerfectRenewal, PresentCost, Recurrence};
pub use renewal::{MeanGap, RenewalAnswer, RenewalRequest};
pub use repairs::{MeanCumulative, RepairsAnswer, RepairsModel, RepairsRequest};
pub use simulated::SimulatedTimes;
