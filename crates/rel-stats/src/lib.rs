//! Estimation from censored life data, accelerated tests and wear measurements.
//!
//! Every estimator of a life takes [`LifeData`], and gives its numbers as an [`Estimate`] with
//! bounds.
//!
//! ```
//! use rel_dist::Exponential;
//! use rel_stats::prelude::*;
//!
//! let data = LifeData::right_censored(&[120.0, 300.0, 580.0], &[true, true, false])?;
//! assert!((Exponential::fit(&data)?.mean()?.value - 500.0).abs() < 1e-9);
//! assert!((KaplanMeier::new(&data)?.reliability(400.0)?.value - 1.0 / 3.0).abs() < 1e-15);
//! # Ok::<(), rel_stats::Error>(())
//! ```

#![forbid(unsafe_code)]

mod averaging;
mod classical;
pub mod codes;
mod data;
mod estimate;
mod fit;
mod frailty;
mod groups;
pub mod likelihood;
mod nonparametric;
mod planning;
mod regression;
mod resample;
mod returns;
mod terms;
mod wear;

pub use averaging::{LifePosterior, LifePosteriorBuilder, ModelWeight, PosteriorDraw};
pub use classical::{
    Posterior, Prior, RankFit, RankRegression, ShapePrior, Weibayes, WeibullPosterior, fit_moments,
    fit_nachlas_kumar, nachlas_kumar_warnings,
};
pub use data::{Censoring, Factor, LifeData, LifeDataBuilder, Observation};
pub use estimate::{BoundsMethod, Confidence, Estimate, HypothesisTest, Scale};
pub use fit::{Family, Fit, Fittable, Fitter, Misfit, ModeFits, Ranking, fit_piecewise};
pub use groups::{CommonShape, GroupDifference, GroupFits, UnfailedBound};
pub use nonparametric::{
    CumulativeIncidence, HazardTrend, KaplanMeier, LifeTable, LifeTableRow, LogRank, LogRankGroup,
    NelsonAalen, PlottingPoint, RankMethod, Ranks, SurvivalStep, ToleranceBound, TttPlot, TttPoint,
    Turnbull, TurnbullInterval, exact_proportion, normal_proportion, plotting_points,
};
pub use planning::{
    AcceleratedPlan, AcceleratedPlanner, Demonstration, DemonstrationGoal, DemonstrationSize,
    FailureForecast, Fleet, LifeTestPlan, PlannedLevel, SequentialOutlook, SequentialTest,
    SequentialVerdict, SimulatedPrecision,
};
pub use regression::{
    AcceleratedFit, AcceleratedTest, Cox, CoxFitter, CoxPrediction, ProportionalHazards,
    StepStressTest,
};
pub use rel_dist as dist;
pub use rel_num as num;
pub use rel_num::{Choice, Error, ErrorKind, Result, Setting, Warning, WarningCode};
pub use resample::{Bootstrap, CorrectedShape, GoodnessOfFit, Replicates};
pub use returns::{BackTest, BackTestPeriod, OddShipment, Shipment, Shipments};
pub use wear::{
    PathShape, PseudoFailure, PseudoFailures, WearChecks, WearData, WearDataBuilder, WearFit,
    WearFitter, WearModel, WearPath, WearStress,
};

// For the other crates of the workspace, and free to change.
#[doc(hidden)]
pub use {estimate::DOUBTED, frailty::ln_gamma_mixture};

/// The items that most programs need, from this crate and those under it.
pub mod prelude {
    pub use rel_dist::prelude::*;

    pub use crate::{
        AcceleratedTest, Bootstrap, BoundsMethod, Confidence, Cox, Estimate, Family, Fit, Fittable,
        KaplanMeier, LifeData, Observation, Ranking, StepStressTest, Turnbull, WearData, WearModel,
        Weibayes,
    };
}
