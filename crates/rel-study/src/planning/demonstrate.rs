//! `demonstrate`: the size of a test that shows a reliability or a mean life.

use rel_num::check;
use rel_plot::{Axis, Chart, Series};
use rel_stats::{Demonstration, DemonstrationGoal, DemonstrationSize};
use rel_study_derive::{Options, answer};
use serde::Serialize;

use crate::document::row;
use crate::parts::evenly;
use crate::session::Session;
use crate::words::{number, percent, probability};
use crate::{Cell, Document, Drawing, Error, Grid, Percentage, Present, Result, Warning, codes};

/// The table of tests reaches this many allowed failures to each side of the chosen one.
const NEIGHBOURS: u64 = 5;

/// Plans a test that demonstrates a reliability or a mean life.
#[derive(Debug, Clone, Default, Options)]
pub struct DemonstrateRequest {
    /// The reliability over one mission that is to be shown.
    #[option(value = "R")]
    reliability: Option<Percentage>,
    /// The units on test. Alone it gives the reliability; with `reliability`, the missions to run.
    units: Option<u64>,
    /// The length of each unit's test, in missions.
    #[option(value = "M", requires = "shape")]
    missions: Option<f64>,
    /// The length of one mission, in hours or any other unit, in which tests are then given too.
    #[option(value = "T")]
    mission_time: Option<f64>,
    /// The length of each unit's test, in that unit.
    #[option(value = "T", requires = "shape mission-time", conflicts = "missions")]
    test_time: Option<f64>,
    /// The Weibull shape, by which a longer test counts for more units.
    shape: Option<f64>,
    /// Show instead this mean life, under a constant hazard.
    #[option(value = "T", conflicts = "reliability units missions shape mission-time")]
    mean_life: Option<f64>,
    /// The reliability that the design is believed to have: give the chance of passing each test.
    #[option(value = "R", requires = "reliability", conflicts = "units")]
    design_reliability: Option<Percentage>,
    /// The same for a mean life.
    #[option(value = "T", requires = "mean-life")]
    design_mean_life: Option<f64>,
    /// Allow as many failures as keep the chance that such a design fails the test below this.
    #[option(
        value = "P",
        requires_any = "design-reliability design-mean-life",
        conflicts = "allowed-failures"
    )]
    producer_risk: Option<Percentage>,
    /// The failures with which the test is still passed.
    #[option(default = 0)]
    allowed_failures: Option<u64>,
    /// The one-sided confidence, which is one minus the consumer's risk.
    #[option(value = "P", default = Percentage(0.95))]
    confidence: Option<Percentage>,
}

/// A test, and what passing it shows.
#[answer]
pub struct DemonstrateAnswer {
    /// The one-sided confidence.
    pub confidence: f64,
    /// The failures with which the test is still passed.
    pub allowed_failures: u64,
    /// The test.
    #[serde(flatten)]
    pub test: Demonstrated,
    /// The time for which each unit runs, if that of a mission was given.
    #[optional]
    pub test_time: Option<f64>,
    /// The chance that the design passes, if it was given.
    #[optional]
    pub pass_probability: Option<f64>,
    /// The tests that allow nearby numbers of failures, if the design was given.
    #[optional]
    pub tests: Option<Vec<DemonstrationSize>>,
    chart: Drawing,
}

/// What a test shows, and its size.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Demonstrated {
    /// A mean life, under a constant hazard.
    #[non_exhaustive]
    MeanLife {
        /// The mean life.
        mean_life: f64,
        /// The time on test of all the units together.
        total_time: f64,
    },
    /// A reliability over one mission.
    #[non_exhaustive]
    Reliability {
        /// The reliability.
        reliability: f64,
        /// The units on test.
        units: u64,
        /// The missions that each runs.
        missions: f64,
    },
}

impl DemonstrateRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<DemonstrateAnswer> {
        let confidence = self.confidence().0;
        let missions = self.missions()?.unwrap_or(1.0);
        let extended =
            Demonstration::new(confidence)?.with_extension(missions, self.shape.unwrap_or(1.0))?;
        let allowed_failures = match (self.goal(), self.producer_risk) {
            (Some(goal), Some(risk)) => extended.size_for_risk(goal, risk.0)?.allowed_failures,
            _ => self.allowed_failures(),
        };

        let plan = Demonstration::new(confidence)?.with_allowed_failures(allowed_failures);
        let test = match self.mean_life {
            Some(mean_life) => {
                Demonstrated::MeanLife { mean_life, total_time: plan.total_time(mean_life)? }
            }
            None => self.of_reliability(plan, session)?,
        };

        let shape = self.shape.unwrap_or(1.0);
        let chart = Drawing::new(move || match test {
            Demonstrated::MeanLife { mean_life, total_time } => {
                time_chart(plan, allowed_failures, mean_life, total_time)
            }
            Demonstrated::Reliability { reliability, units, missions } => {
                passing_chart(plan.with_extension(missions, shape)?, reliability, units)
            }
        });

        let test_time = match test {
            Demonstrated::Reliability { missions, .. } => {
                self.mission_time.map(|time| time * missions)
            }
            Demonstrated::MeanLife { .. } => None,
        };
        let nearby = allowed_failures.saturating_sub(NEIGHBOURS)
            ..=allowed_failures.saturating_add(NEIGHBOURS);
        let sizes = |goal| {
            nearby.map(|failures| extended.with_allowed_failures(failures).size(goal)).collect()
        };
        let tests: Option<Vec<DemonstrationSize>> = self.goal().map(sizes).transpose()?;
        let chosen = tests.iter().flatten().find(|size| size.allowed_failures == allowed_failures);
        let pass_probability = chosen.map(|size| size.pass_probability);

        Ok(DemonstrateAnswer {
            confidence,
            allowed_failures,
            test,
            test_time,
            pass_probability,
            tests,
            chart,
        })
    }

    /// The length of each unit's test in missions, if it was given in either way.
    fn missions(&self) -> Result<Option<f64>> {
        let mission =
            self.mission_time.map(|time| check::positive("`mission-time`", time)).transpose()?;
        let test = self.test_time.map(|time| check::positive("`test-time`", time)).transpose()?;
        Ok(self.missions.or(test.zip(mission).map(|(test, mission)| test / mission)))
    }

    fn goal(&self) -> Option<DemonstrationGoal> {
        match (
            self.reliability.zip(self.design_reliability),
            self.mean_life.zip(self.design_mean_life),
        ) {
            (Some((goal, design)), _) => {
                Some(DemonstrationGoal::Reliability { goal: goal.0, design: design.0 })
            }
            (_, Some((goal, design))) => Some(DemonstrationGoal::MeanLife { goal, design }),
            _ => None,
        }
    }

    /// Finds the one of the reliability, the units and the missions that was left out.
    fn of_reliability(&self, plan: Demonstration, session: &mut Session) -> Result<Demonstrated> {
        let given = self.missions()?;
        let missions = given.unwrap_or(1.0);
        let extended = plan.with_extension(missions, self.shape.unwrap_or(1.0))?;

        let (reliability, units) =
            match (self.reliability.map(|level| level.0), self.units, self.shape) {
                (Some(reliability), None, _) => (reliability, extended.units(reliability)?),
                (None, Some(units), _) => (extended.reliability(units)?, units),
                (Some(reliability), Some(units), Some(shape)) if given.is_none() => {
                    let missions = plan.missions(reliability, units, shape)?;
                    return Ok(Demonstrated::Reliability { reliability, units, missions });
                }
                _ => {
                    let cause =
                        "give `reliability`, or `units`, or both with `shape`, or `mean-life`";
                    return Err(Error::invalid(cause));
                }
            };

        if self.shape.is_some() && given.is_none() {
            let text = "the shape makes no difference to a test of one mission";
            session.warn([Warning::new(codes::OPTION_UNUSED, text).suggest("missions", "M")]);
        }
        Ok(Demonstrated::Reliability { reliability, units, missions })
    }
}

/// The operating characteristic.
fn passing_chart(plan: Demonstration, reliability: f64, units: u64) -> Result<Chart> {
    let lowest = (1.0 - 1.5 * (1.0 - reliability)).max(0.0);
    let points = evenly(lowest, 1.0, 150)
        .filter_map(|truth| Some((truth, plan.pass_probability(truth, units).ok()?)));
    let risk = plan.pass_probability(reliability, units)?;
    let label = format!("{} at a reliability of {}", percent(risk), probability(reliability));

    Ok(Chart::new("The chance of passing")
        .with_x_axis(Axis::linear("True reliability").with_min(lowest).with_max(1.0))
        .with_y_axis(Axis::linear("Chance of passing").with_percent().with_min(0.0).with_max(1.0))
        .series(Series::line(points))
        .marker(reliability, risk, label))
}

fn time_chart(plan: Demonstration, allowed: u64, mean_life: f64, total: f64) -> Result<Chart> {
    let mut points = Vec::new();
    for failures in allowed.saturating_sub(5)..=allowed.saturating_add(5) {
        points.push((failures as f64, plan.with_allowed_failures(failures).total_time(mean_life)?));
    }

    Ok(Chart::new("The length of the test")
        .with_x_axis(Axis::linear("Failures allowed"))
        .with_y_axis(Axis::linear("Total time on test").with_min(0.0))
        .series(Series::points(points))
        .marker(allowed as f64, total, format!("this test: {}", number(total))))
}

impl Present for DemonstrateAnswer {
    fn present(&self, document: &mut Document) {
        let mut grid = Grid::values("test", "").for_programs();
        let shown = match self.test {
            Demonstrated::MeanLife { mean_life, total_time } => {
                let total = number(total_time);
                document.lead(format!("Run for {total} in total, over any number of units."));
                grid.value("mean life", mean_life);
                grid.value("total time", total_time);
                format!("a mean life of {}, if the hazard is constant", number(mean_life))
            }
            Demonstrated::Reliability { reliability, units, missions } => {
                let length = match (self.test_time, missions) {
                    (Some(time), _) => number(time),
                    (_, 1.0) => "one mission".to_owned(),
                    _ => format!("{} missions", number(missions)),
                };
                document.lead(format!("Run {units} units for {length} each."));
                grid.probability("reliability", reliability);
                grid.value("units", units);
                grid.value("missions", missions);
                self.test_time.into_iter().for_each(|time| grid.value("test time", time));
                format!("a reliability of {} over one mission", probability(reliability))
            }
        };
        grid.value("allowed failures", self.allowed_failures);
        grid.probability("confidence", self.confidence);

        document.say(format!(
            "With at most {} failed, that shows at {}% confidence {shown}.",
            self.allowed_failures,
            number(100.0 * self.confidence)
        ));
        document.table(grid);
        if let (Some(chance), Some(tests)) = (self.pass_probability, &self.tests) {
            document.say(format!("The design passes with a chance of {}.", percent(chance)));
            document.table(table_of(tests));
        }
        document.draw(&self.chart);
    }
}

fn table_of(tests: &[DemonstrationSize]) -> Grid {
    let size = if tests.iter().any(|test| test.units.is_some()) { "units" } else { "total time" };
    let mut grid =
        Grid::new("tests", &["failures allowed", size, "consumer's risk", "chance of passing"]);
    for test in tests {
        let size = test.units.map_or(test.total_time.into(), Cell::from);
        let [risk, chance] = [test.consumer_risk, test.pass_probability].map(Cell::Percent);
        grid.push(row![test.allowed_failures, size, risk, chance]);
    }
    grid
}
