//! What `wear` answers, and its words.

use rel_dist::AnyLife;
use rel_stats::{BoundsMethod, Estimate, PathShape, PseudoFailures, WearChecks, WearModel};
use rel_study_derive::answer;

use crate::document::{Estimates, row};
use crate::parts::as_optional_text;
use crate::words::{number, test_result};
use crate::{AtAge, ByName, Document, Drawing, Grid, Level, Present, Quantile};

/// The most units whose remaining lives a reader is shown.
const MOST_UNITS: usize = 20;

/// A wear process, the pseudo failure times, or both.
#[answer]
pub struct WearAnswer {
    /// The process, if a model was given.
    #[serde(flatten)]
    pub fit: Option<FittedWear>,
    /// The time at which each unit's own curve reaches the failure level.
    #[optional]
    pub pseudo_failures: Option<PseudoFailures>,
    pub(super) shape: Option<PathShape>,
    pub(super) chart: Drawing,
}

/// A model of wear that was fitted by maximum likelihood.
#[answer]
pub struct FittedWear {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The model.
    #[serde(serialize_with = "crate::parts::as_text")]
    pub model: WearModel,
    /// Whether each unit has a rate of its own.
    pub unit_effects: bool,
    /// The process, as text, if it is one for all units.
    pub process: Option<String>,
    /// The number of gains between measurements.
    pub increments: usize,
    /// The log-likelihood.
    pub log_likelihood: f64,
    /// Akaike's criterion.
    pub aic: f64,
    /// The parameters, at the levels of use if there are stresses.
    pub parameters: ByName<Estimate>,
    /// The effect of each stress on life, in the terms of its law.
    pub effects: ByName<Estimate>,
    /// The tests of what the model assumes.
    #[serde(flatten)]
    pub checks: WearChecks,
    /// The time to the failure level, if one was given.
    #[serde(flatten)]
    pub life: Option<WearLife>,
    /// What was fitted to what, and the meaning of each effect.
    pub(super) account: String,
    pub(super) meanings: Vec<&'static str>,
    pub(super) bounds: BoundsMethod,
}

/// The time in which a new unit wears to the failure level.
#[answer]
pub struct WearLife {
    /// The wear of a new unit.
    pub start: f64,
    /// The life, if it has a name: under a process whose units are alike.
    #[serde(serialize_with = "as_optional_text")]
    pub distribution: Option<AnyLife>,
    /// Its mean. Where units differ, some may hardly wear, and it is not given.
    pub mean_life: Option<f64>,
    /// The reliability at the ages that were asked for.
    pub at: Vec<AtAge>,
    /// The quantiles.
    pub quantiles: Vec<Quantile>,
    /// The life that is left to a unit just measured.
    #[optional]
    pub remaining: Option<RemainingLife>,
    /// The life that is left to each unit of the data, the soonest to fail first.
    pub units: ByName<UnitOutlook>,
}

/// What its own measurements say of one unit.
#[answer]
pub struct UnitOutlook {
    /// Its age at its last measurement.
    pub age: f64,
    /// That measurement.
    pub measured: f64,
    /// The further time in which it has one chance in ten of reaching the failure level.
    pub remaining_b10: f64,
    /// The further time in which it has an even chance.
    pub remaining_median: f64,
    /// The quantiles of that time with their bounds, if the unit was asked for by name.
    #[optional]
    pub quantiles: Option<Vec<Quantile>>,
}

/// The time in which a worn unit reaches the failure level.
#[answer]
pub struct RemainingLife {
    /// The life that is left.
    #[serde(serialize_with = "crate::parts::as_text")]
    pub distribution: AnyLife,
    /// Its mean.
    pub mean_life: f64,
    /// Its quantiles.
    pub quantiles: Vec<Quantile>,
    pub(super) measured: f64,
}

impl Present for WearAnswer {
    fn present(&self, document: &mut Document) {
        document.draw(&self.chart);
        if let Some(fit) = &self.fit {
            fit.present(document);
        }

        if let (Some(found), Some(shape)) = (&self.pseudo_failures, self.shape) {
            let time = format!("time by a {shape} path");
            let mut grid = Grid::new("pseudo failures", &["unit", &time, "status"]);
            for unit in found.failures() {
                grid.push(row![&*unit.unit, unit.time, if unit.failed { "F" } else { "S" }]);
            }
            document.table(grid);
        }
    }
}

impl FittedWear {
    fn present(&self, document: &mut Document) {
        let mut rows = Estimates::default();
        rows.add_named(&self.parameters);
        for ((name, effect), meaning) in self.effects.iter().zip(&self.meanings) {
            rows.add(format!("{name}: {meaning}"), *effect);
        }

        let mut totals = Grid::values("totals", "");
        totals.value("log-likelihood", self.log_likelihood);
        totals.value("AIC", self.aic);

        if let Some(life) = &self.life {
            rows.add_ages(&life.at);
            rows.add_quantiles(&life.quantiles, "");
            if let Some(left) = &life.remaining {
                rows.add_quantiles(&left.quantiles, &format!(" left at {}", number(left.measured)));
            }
            for (name, unit) in life.units.iter() {
                rows.add_quantiles(
                    unit.quantiles.as_deref().unwrap_or_default(),
                    &format!(" left to {name}"),
                );
            }
            if let Some(mean) = life.mean_life {
                totals.value(format!("mean life from {}", number(life.start)), mean);
            }
        }

        document.say(format!("{}, with {} {} bounds.", self.account, self.level, self.bounds));
        document.table(rows);
        document.table(totals);

        let tests = [
            ("one rate for all units", self.checks.equal_rates),
            ("no bend in the wear", self.checks.straightness),
            ("the laws of the stresses", self.checks.lack_of_fit),
        ];
        for (subject, test) in tests {
            if let Some(test) = test {
                document.say(format!("Test of {subject}: {}.", test_result(&test)));
            }
        }

        let mut grid = Grid::new("units", &["unit", "age", "measured", "B10 left", "median left"]);
        for (name, unit) in self.life.iter().flat_map(|life| life.units.iter()) {
            grid.push(row![
                name,
                unit.age,
                unit.measured,
                unit.remaining_b10,
                unit.remaining_median
            ]);
        }
        document.table(grid.first(MOST_UNITS));
    }
}
