//! `growth-plan`: a planned curve of reliability growth.

use rel_num::check;
use rel_plot::{Axis, Chart, Series};
use rel_renewal::Duane;
use rel_study_derive::{Options, answer};

use crate::document::row;
use crate::parts::{evenly, latest};
use crate::session::Session;
use crate::words::number;
use crate::{Document, Drawing, Grid, Present, Result};

/// A planned curve of reliability growth, by Duane's law.
#[derive(Debug, Clone, Options)]
pub struct GrowthPlanRequest {
    /// The test time over the failures in the first phase of the test.
    #[option(value = "MTBF")]
    initial_mtbf: f64,
    /// The length of that phase.
    #[option(value = "T")]
    initial_time: f64,
    /// The slope of the cumulative MTBF on logarithmic axes: below 1, and typically 0.3 to 0.6.
    #[option(value = "RATE")]
    growth_rate: f64,
    /// Total test times at which to give the plan.
    #[option(value = "T,...", required_unless = "target")]
    at: Vec<f64>,
    /// Give the total test time that reaches this MTBF.
    #[option(value = "MTBF")]
    target: Option<f64>,
}

/// How the mean time between failures is to grow.
#[answer]
pub struct GrowthPlanAnswer {
    /// The cumulative MTBF at time 1.
    pub coefficient: f64,
    /// The slope of the cumulative MTBF on logarithmic axes.
    pub growth_rate: f64,
    /// The plan at the times that were asked for.
    pub at: Vec<PlannedGrowth>,
    /// The plan when it reaches the target.
    #[optional]
    pub target: Option<PlannedGrowth>,
    chart: Drawing,
}

/// A planned curve at one test time.
#[answer]
pub struct PlannedGrowth {
    /// The total test time.
    pub time: f64,
    /// The MTBF of the design as it then stands.
    pub mtbf: f64,
    /// The test time over the failures so far.
    pub cumulative_mtbf: f64,
    /// The mean number of failures so far.
    pub expected_failures: f64,
}

impl GrowthPlanRequest {
    pub(crate) fn solve(&self, _: &mut Session) -> Result<GrowthPlanAnswer> {
        let plan = Duane::through(self.initial_time, self.initial_mtbf, self.growth_rate)?;
        let point = |time: f64| {
            Ok(PlannedGrowth {
                time: check::positive("the test time", time)?,
                mtbf: plan.mtbf(time),
                cumulative_mtbf: plan.cumulative_mtbf(time),
                expected_failures: plan.expected_failures(time),
            })
        };
        let at: Vec<_> = self.at.iter().copied().map(point).collect::<Result<_>>()?;
        let target = self.target.map(|mtbf| point(plan.time_to_reach(mtbf)?)).transpose()?;

        let reached = target.as_ref().map(|target| (target.time, target.mtbf));
        let end = latest(&self.at).unwrap_or(0.0).max(reached.map_or(0.0, |(time, _)| time));
        let end = end.max(2.0 * self.initial_time);
        Ok(GrowthPlanAnswer {
            coefficient: plan.coefficient(),
            growth_rate: plan.growth_rate(),
            at,
            target,
            chart: Drawing::ready(chart(plan, self.initial_time, end, reached)),
        })
    }
}

fn chart(plan: Duane, start: f64, end: f64, reached: Option<(f64, f64)>) -> Chart {
    let times = evenly(start.ln(), end.ln(), 40).map(f64::exp);
    let current = Series::line(times.clone().map(|time| (time, plan.mtbf(time))));
    let cumulative = Series::line(times.map(|time| (time, plan.cumulative_mtbf(time))));

    let chart = Chart::new("Planned reliability growth")
        .with_x_axis(Axis::logarithmic("Total test time"))
        .with_y_axis(Axis::logarithmic("Mean time between failures"))
        .series(current.with_label("Of the design as it stands"))
        .series(cumulative.with_label("Cumulative").with_dashes());
    match reached {
        Some((time, mtbf)) => chart.marker(time, mtbf, format!("target at {}", number(time))),
        None => chart,
    }
}

impl Present for GrowthPlanAnswer {
    fn present(&self, document: &mut Document) {
        if let Some(target) = &self.target {
            let [mtbf, time] = [target.mtbf, target.time].map(number);
            document.lead(format!("The plan reaches an MTBF of {mtbf} at a test time of {time}."));
        }
        let [coefficient, rate] = [self.coefficient, self.growth_rate].map(number);
        document.say(format!("The cumulative MTBF at the test time t is {coefficient} t^{rate}."));

        let mut grid = Grid::new("at", &["test time", "MTBF", "cumulative MTBF", "failures"]);
        for at in self.at.iter().chain(&self.target) {
            grid.push(row![at.time, at.mtbf, at.cumulative_mtbf, at.expected_failures]);
        }
        document.table(grid);
        document.draw(&self.chart);
    }
}
