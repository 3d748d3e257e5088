//! Studies of life data.

mod alt;
mod analyze;
mod bayes;
mod cox;
mod fit;
mod fitted;
mod forecast;
pub(crate) mod levels;
mod life_table;
mod log_rank;
mod modes;
mod proportion;
mod ranks;
mod survival;
mod tolerance;
mod warranty;

pub use alt::{AltAnswer, AltChart, AltRequest, TestedLevels};
pub use analyze::{
    AnalyzeAnswer, AnalyzeRequest, AveragedLife, Candidate, LifeAnalysis, NotFitted, OverhaulPlan,
    RepairHistoryAnalysis, ReplacementUnderFit, WeighedDecision,
};
pub use bayes::{BayesAnswer, BayesRequest, PriorSensitivity};
pub use cox::{BaselineStep, CoxAnswer, CoxRequest, Proportionality};
pub use fit::{CorrectedLife, ExactBounds, FitAnswer, FitRequest};
pub use fitted::{FitBounds, FitMethod, FittedLife};
pub(crate) use fitted::{fitter, parameter};
pub use forecast::{
    BackTestAnswer, ForecastAnswer, ForecastRequest, HeldOutPeriod, PastPeriod, PeriodForecast,
};
pub use levels::{LevelOfColumn, StressModel};
pub use life_table::{LifeTableAnswer, LifeTableRequest};
pub use log_rank::{LogRankAnswer, LogRankRequest};
pub use modes::{ModesAnswer, ModesRequest};
pub use proportion::{ProportionAnswer, ProportionRequest};
pub use ranks::{RankedFailure, RanksAnswer, RanksRequest, TttAnswer, TttRequest};
pub use survival::{SurvivalAnswer, SurvivalMethod, SurvivalRequest};
pub use tolerance::{ToleranceBoundAnswer, ToleranceBoundRequest};
pub use warranty::WarrantyRecords;
