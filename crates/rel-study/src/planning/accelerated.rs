//! `alt-plan`: the levels of an accelerated test, and the units at each.

use rel_dist::{Life, StressLaw};
use rel_stats::{AcceleratedPlanner, Confidence, PlannedLevel};
use rel_study_derive::{Options, answer};

use super::sample_size::{checked, precision_chart};
use crate::document::row;
use crate::session::Session;
use crate::words::{listed, number};
use crate::{Cell, Document, Drawing, Error, Grid, LifeSource, PlannedPrecision, Present, Result};

/// Plans an accelerated test that estimates a quantile of life in use as closely as it can.
#[derive(Debug, Clone, Options)]
pub struct AltPlanRequest {
    /// The life that the units are believed to have in use: a Weibull, lognormal, exponential or
    /// loglogistic.
    life: LifeSource,
    /// The law of the stress: arrhenius or eyring, with levels in Celsius; power; or linear.
    law: StressLaw,
    /// The effect that it is believed to have: an activation energy in eV, an exponent, or a slope
    /// of log life.
    #[option(value = "X")]
    effect: f64,
    /// The level in use.
    #[option(name = "use", value = "LEVEL")]
    in_use: f64,
    /// The harshest level that brings no other kind of failure.
    #[option(value = "LEVEL")]
    highest: f64,
    /// The time at which the test ends.
    #[option(value = "T")]
    duration: f64,
    /// The units on test.
    #[option(required_unless = "precision", conflicts = "precision")]
    units: Option<u64>,
    /// Find instead the units whose bounds lie within this factor of the estimate, such as 2.
    #[option(value = "FACTOR")]
    precision: Option<f64>,
    /// The fraction failed whose age in use is to be estimated.
    #[option(value = "P", default = 0.1)]
    quantile: Option<f64>,
    /// The share of the units at a middle level, by which the law can be tested: from 0 to 0.5.
    #[option(value = "SHARE", default = 0.2)]
    middle_share: Option<f64>,
    /// The seed of the simulated tests.
    #[option(default = 0)]
    seed: Option<u64>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
}

/// The plan of an accelerated test.
#[answer]
pub struct AltPlanAnswer {
    /// The levels, from the mildest.
    pub levels: Vec<AllocatedLevel>,
    /// The units, and what they give.
    #[serde(flatten)]
    pub plan: PlannedPrecision,
    duration: f64,
}

/// One level of a plan, with its units.
#[answer]
pub struct AllocatedLevel {
    /// The level.
    #[serde(flatten)]
    pub planned: PlannedLevel,
    /// The units that run there.
    pub units: u64,
    /// The failures to expect among them.
    pub expected_failures: f64,
}

impl AltPlanRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<AltPlanAnswer> {
        let life = session.life(&self.life)?;
        let plan = AcceleratedPlanner::new(&life, self.law, self.effect, self.in_use)?
            .with_quantile(self.quantile())
            .with_middle_share(self.middle_share())
            .with_confidence(self.confidence)
            .plan(self.highest, self.duration)?;
        let units = match (self.units, self.precision) {
            (Some(units), _) => units,
            (_, Some(precision)) => plan.units(precision)?,
            _ => return Err(Error::invalid("give `units` or `precision`")),
        };

        let allocated = |(&planned, units): (&PlannedLevel, u64)| AllocatedLevel {
            planned,
            units,
            expected_failures: units as f64 * planned.fraction_failing,
        };
        let levels: Vec<_> =
            plan.levels().iter().zip(plan.allocation(units)?).map(allocated).collect();

        let plan = PlannedPrecision {
            level: self.confidence.into(),
            units,
            expected_failures: levels.iter().map(|level| level.expected_failures).sum(),
            probability: self.quantile(),
            time: life.quantile(self.quantile())?,
            precision: plan.precision(units)?,
            simulated: checked(plan.simulate(units, self.seed()), session)?,
            chart: Drawing::new(move || precision_chart(units, &|units| plan.precision(units))),
        };
        Ok(AltPlanAnswer { levels, plan, duration: self.duration })
    }
}

impl Present for AltPlanAnswer {
    fn present(&self, document: &mut Document) {
        let mut grid =
            Grid::new("levels", &["level", "units", "acceleration", "share failing", "failures"]);
        let mut parts = Vec::new();
        for AllocatedLevel { planned, units, expected_failures } in &self.levels {
            let [level, factor, failures] =
                [planned.level, planned.factor, *expected_failures].map(|x| Cell::Number(x, 3));
            parts.push(format!("{units} at {level}"));
            grid.push(row![
                level,
                *units,
                factor,
                Cell::Percent(planned.fraction_failing),
                failures
            ]);
        }

        document.lead(format!(
            "Run {} units for {}: {}.",
            self.plan.units,
            number(self.duration),
            listed(&parts)
        ));
        document.table(grid);
        self.plan.present(document);
    }
}
