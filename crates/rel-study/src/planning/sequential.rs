//! `sequential`: Wald's sequential test of a mean life.

use rel_plot::{Axis, Chart, Colour, Series};
use rel_stats::{
    Demonstration, DemonstrationGoal, SequentialOutlook, SequentialTest, SequentialVerdict,
};
use rel_study_derive::{Options, answer};

use crate::document::row;
use crate::session::Session;
use crate::words::{number, percent};
use crate::{Cell, Document, Drawing, Grid, Percentage, Present, Result};

/// The table of the lines has from this many rows to that many.
const LEAST_ROWS: u64 = 5;
const MOST_ROWS: u64 = 200;

/// Plans Wald's sequential test of a mean life under a constant hazard.
#[derive(Debug, Clone, Options)]
pub struct SequentialRequest {
    /// The mean life that is to be shown.
    #[option(value = "T")]
    mean_life: f64,
    /// The greater one that the design is believed to have, and that should pass.
    #[option(value = "T")]
    design_mean_life: f64,
    /// The one-sided confidence, which is one minus the consumer's risk.
    #[option(value = "P", default = Percentage(0.9))]
    confidence: Option<Percentage>,
    /// The chance that such a design is rejected.
    #[option(value = "P", default = Percentage(0.1))]
    producer_risk: Option<Percentage>,
    /// The failures so far: give the verdict.
    #[option(requires = "total-time")]
    failures: Option<u64>,
    /// The time on test so far, of all the units together.
    #[option(value = "T", requires = "failures")]
    total_time: Option<f64>,
}

/// A sequential test, and how it goes.
#[answer]
pub struct SequentialAnswer {
    /// For each number of failures, the total times at which the test ends.
    pub lines: Vec<SequentialRow>,
    /// The time by which each further failure moves both.
    pub time_per_failure: f64,
    /// The exact chance that a product passes which only just has the mean life to be shown.
    pub consumer_risk: f64,
    /// The exact chance that the design is rejected.
    pub producer_risk: f64,
    /// How it goes at the mean life to be shown, at that which takes about longest, and at the
    /// design's.
    pub outlooks: [SequentialOutlook; 3],
    /// The total time of a test of fixed length with the risks that were asked for.
    pub fixed_total_time: Option<f64>,
    /// The verdict on the failures so far.
    #[optional]
    pub verdict: Option<SequentialVerdict>,
    so_far: Option<(u64, f64)>,
    test: SequentialTest,
}

/// Where a sequential test ends with one number of failures.
#[answer]
pub struct SequentialRow {
    /// The failures.
    pub failures: u64,
    /// Reject if they have come by this total time; never if there is none.
    pub reject_time: Option<f64>,
    /// Accept on reaching this total time.
    pub accept_time: f64,
}

impl SequentialRequest {
    pub(crate) fn solve(&self, _: &mut Session) -> Result<SequentialAnswer> {
        let [goal, design] = [self.mean_life, self.design_mean_life];
        let fixed = Demonstration::new(self.confidence().0)?;
        let test =
            SequentialTest::new(goal, design, 1.0 - self.confidence().0, self.producer_risk().0)?;
        let fixed = fixed
            .size_for_risk(DemonstrationGoal::MeanLife { goal, design }, self.producer_risk().0)
            .ok();

        // A product that keeps in step with the lines is the slowest to be judged.
        let time_per_failure = test.accept_time(1) - test.accept_time(0);
        let outlooks =
            [test.outlook(goal)?, test.outlook(time_per_failure)?, test.outlook(design)?];
        let likely = (2.0 * outlooks[1].expected_time / time_per_failure) as u64;
        let rows =
            likely.max(self.failures.unwrap_or(0).saturating_add(2)).clamp(LEAST_ROWS, MOST_ROWS);
        let row = |failures| SequentialRow {
            failures,
            reject_time: Some(test.reject_time(failures)).filter(|&time| time > 0.0),
            accept_time: test.accept_time(failures),
        };

        let so_far = self.failures.zip(self.total_time);
        Ok(SequentialAnswer {
            lines: (0..=rows).map(row).collect(),
            time_per_failure,
            consumer_risk: outlooks[0].pass_probability,
            producer_risk: 1.0 - outlooks[2].pass_probability,
            outlooks,
            fixed_total_time: fixed.and_then(|size| size.total_time),
            verdict: so_far.map(|(failures, time)| test.verdict(failures, time)).transpose()?,
            so_far,
            test,
        })
    }
}

impl Present for SequentialAnswer {
    fn present(&self, document: &mut Document) {
        let [goal, _, design] = self.outlooks.map(|outlook| number(outlook.mean_life));
        let accept = number(self.test.accept_time(self.so_far.map_or(0, |so_far| so_far.0)));
        document.lead(match self.verdict {
            Some(SequentialVerdict::Accept) => format!("Accept: the mean life is above {goal}."),
            Some(SequentialVerdict::Reject) => format!("Reject: the mean life is below {design}."),
            Some(_) => {
                format!("Go on: with no further failure, accept at a total time of {accept}.")
            }
            None => format!(
                "Accept at a total time of {accept}, and {} later for each failure.",
                number(self.time_per_failure)
            ),
        });
        document.say(format!(
            "Under a constant hazard, a mean life of {goal} passes with a chance of {}, and one of \
             {design} fails with a chance of {}.",
            percent(self.consumer_risk),
            percent(self.producer_risk)
        ));

        let mut grid =
            Grid::new("outlooks", &["true mean life", "chance of passing", "mean total time"]);
        for outlook in &self.outlooks {
            grid.push(row![
                outlook.mean_life,
                Cell::Percent(outlook.pass_probability),
                outlook.expected_time
            ]);
        }
        document.table(grid);
        if let Some(time) = self.fixed_total_time {
            document.say(format!("A test of fixed length would need {}.", number(time)));
        }

        let mut grid = Grid::new("lines", &["failures", "reject by", "accept at"]);
        for line in &self.lines {
            grid.push(row![line.failures, line.reject_time, line.accept_time]);
        }
        document.table(grid.first(20));
        document.draw(&Drawing::ready(self.chart()));
    }
}

impl SequentialAnswer {
    fn chart(&self) -> Chart {
        let line = |time: fn(&SequentialTest, u64) -> f64| {
            let point = |row: &SequentialRow| (time(&self.test, row.failures), row.failures as f64);
            Series::line(self.lines.iter().map(point)).with_clipping()
        };
        let last = self.lines.len() as u64 - 1;
        let end =
            self.test.accept_time(last).max(1.05 * self.so_far.map_or(0.0, |so_far| so_far.1));

        let chart = Chart::new("Sequential test")
            .with_subtitle("Go on while the failures lie between the lines")
            .with_x_axis(Axis::linear("Total time on test").with_min(0.0).with_max(end))
            .with_y_axis(Axis::linear("Failures").with_min(0.0).with_max(last as f64))
            .series(
                line(SequentialTest::reject_time)
                    .with_label("Reject above")
                    .with_colour(Colour::Orange),
            )
            .series(
                line(SequentialTest::accept_time)
                    .with_label("Accept below")
                    .with_colour(Colour::Green),
            );
        match self.so_far {
            Some((failures, time)) => chart.marker(time, failures as f64, "so far"),
            None => chart,
        }
    }
}
