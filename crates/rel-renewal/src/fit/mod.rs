//! Fitting to repair histories.

mod analysis;
mod counts;
mod effect;
mod expected;
mod fleets;
mod forecast;
mod gaps;
mod mcf;
mod model;
mod parameters;
mod search;
mod trend;
mod unit_effects;

use std::sync::{Arc, OnceLock};

pub use analysis::RepairAnalysis;
use counts::Counted;
pub use counts::IntervalCounts;
use effect::Scan;
pub use fleets::FleetComparison;
pub use forecast::RepairForecast;
use gaps::Gaps;
pub use mcf::{FailureRateBin, MeanCumulativeFunction};
pub use model::{RepairModel, RepairRanking};
use rel_dist::{Life, Weibull};
use rel_num::{Result, Warning};
use rel_stats::likelihood::{Likelihood, Maximum, aic};
use rel_stats::{BoundsMethod, Confidence, HypothesisTest};
pub use trend::Trend;
use unit_effects::UnitEffects;

use crate::lives::Shared;
use crate::{Repair, RepairProcess, codes};

/// A [`RepairModel`] fitted by maximum likelihood. Bounds are by likelihood ratio, at 95%, unless
/// set otherwise.
#[derive(Debug, Clone)]
pub struct RepairFit {
    model: RepairModel,
    surface: Arc<Surface>,
    maximum: Maximum,
    life: Shared<'static>,
    failures: f64,
    warnings: Vec<Warning>,
    equal_rates: OnceLock<Option<HypothesisTest>>,
    method: BoundsMethod,
    confidence: Confidence,
}

#[derive(Debug)]
enum Surface {
    Counted(Counted),
    Gaps(Gaps, Option<Scan>),
    UnitEffects(UnitEffects),
}

impl Surface {
    fn likelihood(&self) -> &dyn Likelihood {
        match self {
            Self::Counted(counted) => counted,
            Self::Gaps(gaps, _) => gaps,
            Self::UnitEffects(effects) => effects,
        }
    }

    fn life(&self, at: &[f64]) -> Result<Shared<'static>> {
        match self {
            Self::Counted(counted) => counted.life(at),
            Self::Gaps(gaps, _) => Ok(Arc::new(gaps.life(at)?)),
            Self::UnitEffects(effects) => Ok(Arc::new(effects.life(at)?)),
        }
    }

    fn repair(&self, at: &[f64]) -> Repair {
        match self {
            Self::Counted(_) | Self::UnitEffects(_) => Repair::Minimal,
            Self::Gaps(gaps, _) => gaps.repair(at),
        }
    }
}

impl RepairFit {
    /// Sets the confidence of all bounds.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// Sets the method of all bounds.
    #[must_use]
    pub fn with_bounds(self, method: BoundsMethod) -> Self {
        Self { method, ..self }
    }

    /// The confidence of the bounds.
    pub fn confidence(&self) -> Confidence {
        self.confidence
    }

    /// The method of the bounds.
    pub fn bounds_method(&self) -> BoundsMethod {
        self.method
    }

    /// The model.
    pub fn model(&self) -> RepairModel {
        self.model
    }

    /// The model in words, such as `power-law with unit effects`.
    pub fn description(&self) -> String {
        format!("{}{}", self.model, if self.has_unit_effects() { " with unit effects" } else { "" })
    }

    /// The fitted time to the first failure; with unit effects, that of a unit of the mean rate.
    pub fn life(&self) -> impl Life + Clone + use<> {
        self.life.clone()
    }

    /// The same as a Weibull, which it is in all but the log-linear model.
    pub fn weibull(&self) -> Option<Weibull> {
        let at = self.maximum.at();
        match (&*self.surface, self.model) {
            (Surface::Gaps(gaps, _), _) => gaps.life(at).ok(),
            (_, RepairModel::LogLinear) => None,
            _ => Weibull::new(
                at.get(1).map_or(1.0, |shape| shape.exp()),
                self.life.inverse_cumulative_hazard(1.0),
            )
            .ok(),
        }
    }

    /// The fitted repair.
    pub fn repair(&self) -> Repair {
        self.surface.repair(self.maximum.at())
    }

    /// The fitted process, for a unit that starts new.
    pub fn process(&self) -> Result<RepairProcess<'static>> {
        RepairProcess::new(self.life(), self.repair())
    }

    /// The log-likelihood, with densities on the scale of time and no factorials.
    pub fn log_likelihood(&self) -> f64 {
        self.maximum.value()
    }

    /// Akaike's criterion.
    pub fn aic(&self) -> f64 {
        aic(self.log_likelihood(), self.parameter_names().len())
    }

    /// Akaike's criterion corrected for the number of failures; infinite if they are too few.
    pub fn aicc(&self) -> f64 {
        let k = self.parameter_names().len() as f64;
        self.aic() + 2.0 * k * (k + 1.0) / (self.failures - k - 1.0).max(0.0)
    }

    /// What was assumed, or set aside, to reach this fit, and whether it fails the
    /// [test of equal rates](Self::equal_rates_test) at 1%.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        self.warnings.iter().cloned().chain(self.unit_warning()).collect()
    }

    /// The words alone of [`coded_warnings`](Self::coded_warnings).
    pub fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    /// The [`coded_warnings`](Self::coded_warnings), and those of the
    /// [`expected_failures`](Self::expected_failures) by these times, with no cap.
    pub fn coded_warnings_at(&self, times: &[f64]) -> Vec<Warning> {
        let mut warnings = self.coded_warnings();
        if times.iter().any(|&time| time > 0.0) && self.may_explode() {
            let text = "with alpha below 1 the gaps can all end in a finite time, and the expected \
                        count is infinite; count up to a cap";
            warnings.push(Warning::new(codes::ENDLESS_FAILURES, text).suggest("max-failures", 30));
        }
        warnings
    }

    /// Whether the bounds allow gaps that shrink.
    fn may_explode(&self) -> bool {
        self.parameter("alpha").is_ok_and(|alpha| alpha.lower < 1.0)
    }
}
