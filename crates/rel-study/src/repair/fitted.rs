//! Models of repair histories, as `repairs` and `analyze` give them.

use rel_dist::Weibull;
use rel_renewal::{Repair, RepairFit, RepairModel, RepairRanking};
use rel_stats::{Estimate, HypothesisTest};
use rel_study_derive::answer;

use crate::document::{Estimates, row};
use crate::parts::as_optional_text;
use crate::session::Session;
use crate::words::{number, test_result};
use crate::{ByName, Cell, Document, Grid, Result};

/// The models that were tried.
#[answer]
pub struct RankedModels {
    /// Those that were fitted, the best first.
    pub ranking: Vec<RankedModel>,
    /// Those that could not be.
    pub not_fitted: Vec<ModelNotFitted>,
}

/// One model of repairs in a ranking.
#[answer]
pub struct RankedModel {
    /// The model.
    pub model: RepairModel,
    /// Whether each unit has a rate of its own.
    pub unit_effects: bool,
    /// Its greatest log-likelihood.
    pub log_likelihood: f64,
    /// Akaike's criterion.
    pub aic: f64,
    /// The same, corrected for a small sample.
    pub aicc: f64,
    /// How far that is above the best.
    pub delta_aicc: f64,
}

/// A model of repairs that could not be fitted.
#[answer]
pub struct ModelNotFitted {
    /// The model.
    pub model: RepairModel,
    /// Why not.
    pub reason: String,
}

fn described(model: RepairModel, unit_effects: bool) -> String {
    format!("{model}{}", if unit_effects { " with unit effects" } else { "" })
}

impl RankedModels {
    pub(crate) fn of(ranking: &RepairRanking) -> Self {
        let ranked = ranking.fits().iter().map(|fit| RankedModel {
            model: fit.model(),
            unit_effects: fit.has_unit_effects(),
            log_likelihood: fit.log_likelihood(),
            aic: fit.aic(),
            aicc: fit.aicc(),
            delta_aicc: ranking.excess(fit),
        });
        let refused = ranking.refusals().iter().map(|(model, error)| ModelNotFitted {
            model: *model,
            reason: error.cause().to_owned(),
        });

        Self { ranking: ranked.collect(), not_fitted: refused.collect() }
    }

    pub(crate) fn present(&self, document: &mut Document) {
        let mut grid = Grid::new("ranking", &["model", "log-likelihood", "AICc above best"]);
        for RankedModel { model, unit_effects, log_likelihood, delta_aicc, .. } in &self.ranking {
            let [log_likelihood, excess] = [*log_likelihood, *delta_aicc].map(Cell::Hundredths);
            grid.push(row![described(*model, *unit_effects), log_likelihood, excess]);
        }

        document.table(grid);
        for ModelNotFitted { model, reason } in &self.not_fitted {
            document.say(format!("No {model} fit: {reason}."));
        }
    }
}

/// A model of repairs that was fitted by maximum likelihood.
#[answer]
pub struct FittedRepairs {
    /// The model.
    pub model: RepairModel,
    /// Whether each unit has a rate of its own.
    pub unit_effects: bool,
    /// The test that all units have one rate, if there are two or more.
    pub equal_rates: Option<HypothesisTest>,
    /// Its parameters.
    pub parameters: ByName<Estimate>,
    /// The state in which a repair leaves a unit.
    pub repair: Repair,
    /// The life of a new unit, where that is a Weibull.
    #[serde(serialize_with = "as_optional_text")]
    pub distribution: Option<Weibull>,
    /// The log-likelihood.
    pub log_likelihood: f64,
    /// Akaike's criterion.
    pub aic: f64,
    /// The failures of one unit by the ages that were asked for.
    pub at: Vec<FailuresByAge>,
    bounds: String,
}

/// The failures of one unit up to an age.
#[answer]
pub struct FailuresByAge {
    /// The age.
    pub time: f64,
    /// Their mean number.
    pub expected_failures: Estimate,
}

impl FailuresByAge {
    pub(super) fn rows(points: &[Self], rows: &mut Estimates) {
        for point in points {
            rows.add(format!("failures by {}", number(point.time)), point.expected_failures);
        }
    }
}

impl From<(f64, Estimate)> for FailuresByAge {
    fn from((time, expected_failures): (f64, Estimate)) -> Self {
        Self { time, expected_failures }
    }
}

impl FittedRepairs {
    pub(crate) fn of(
        fit: &RepairFit,
        times: &[f64],
        max_failures: Option<u64>,
        session: &mut Session,
    ) -> Result<Self> {
        let parameters = fit.parameters()?.into_iter().collect();
        let counts = match max_failures {
            _ if times.is_empty() => Vec::new(),
            Some(cap) => fit.capped_failures(times, cap)?,
            None => fit.expected_failures(times)?,
        };
        session.warn(match max_failures {
            Some(_) => fit.coded_warnings(),
            None => fit.coded_warnings_at(times),
        });

        Ok(Self {
            model: fit.model(),
            unit_effects: fit.has_unit_effects(),
            equal_rates: fit.equal_rates_test().ok(),
            parameters,
            repair: fit.repair(),
            distribution: fit.weibull(),
            log_likelihood: fit.log_likelihood(),
            aic: fit.aic(),
            at: times.iter().copied().zip(counts).map(FailuresByAge::from).collect(),
            bounds: format!("{} {} bounds", fit.confidence(), fit.bounds_method()),
        })
    }

    pub(crate) fn present(&self, document: &mut Document) {
        let form = match self.model {
            RepairModel::Constant => "a constant rate",
            RepairModel::PowerLaw => "(t / scale)^shape failures by age t",
            RepairModel::LogLinear => "the rate exp(beta0 + beta1 t)",
            RepairModel::Kijima1 | RepairModel::Kijima2 => {
                "a Weibull life, with q = 0 as good as new and q = 1 as bad as old"
            }
            RepairModel::QuasiRenewal => {
                "a Weibull first life, and each later one alpha times the last"
            }
            _ => "a Weibull life",
        };
        let mut rows = Estimates::default();
        rows.add_named(&self.parameters);
        FailuresByAge::rows(&self.at, &mut rows);

        let factor = if self.unit_effects { ", times a factor of each unit's own" } else { "" };
        document.code(format!("{}: {form}{factor}.", self.description()));
        document.say(format!(
            "Maximum likelihood: log-likelihood {:.2}, {}.",
            self.log_likelihood, self.bounds
        ));
        document.table(rows);
        if let Some(test) = &self.equal_rates {
            document.say(format!("Test of one rate for all units: {}.", test_result(test)));
        }
    }

    pub(crate) fn description(&self) -> String {
        described(self.model, self.unit_effects)
    }
}
