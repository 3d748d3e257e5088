//! What is asked of a plant, and how many histories that takes.

use rel_num::format::rounded;
use rel_num::{Error, Result, Warning, check, sort};
use rel_stats::{Confidence, Estimate};

use super::layout::Layout;
use super::tally::{Brief, Tally};
use crate::codes;

const MAX_RUNS: u64 = 10_000_000;
/// The most that are made unasked.
const MOST_RUNS_UNASKED: f64 = 2e6;
const MAX_PERIODS: f64 = 100_000.0;
/// The events that are spent on reaching a precision: some seconds.
const EVENT_BUDGET: f64 = 2e8;
/// A first round, from which the runs that are needed are judged.
const FIRST_RUNS: u64 = 32;
/// Fewer runs are not trusted to show their own error, unless the budget allows no more.
const LEAST_RUNS: u64 = 1000;
/// With fewer histories that have an outage, the error is itself rough.
const FEW_OUTAGES: usize = 30;

/// What is asked of a [`Plant`](super::Plant). All but the horizon is optional, and set through the
/// fields.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PlantStudy {
    /// The time for which the plant is followed, from new.
    pub horizon: f64,
    /// So many histories are simulated, and no exact answer is sought.
    pub runs: Option<u64>,
    /// Otherwise they go on until the bounds on the unavailability are within this share of it; by
    /// default 2%.
    pub precision: f64,
    /// The seed, which gives the same answer on any number of threads.
    pub seed: u64,
    /// The length of the periods whose spread is given; by default 8,760, or the horizon if less.
    pub period: f64,
    /// Times at which to give the chance of being down.
    pub times: Vec<f64>,
    /// The confidence of the bounds.
    pub confidence: Confidence,
}

impl PlantStudy {
    /// A study up to this time.
    pub fn new(horizon: f64) -> Self {
        Self {
            horizon,
            runs: None,
            precision: 0.02,
            seed: 0,
            period: horizon.min(8760.0),
            times: Vec::new(),
            confidence: Confidence::default(),
        }
    }

    pub(super) fn brief(&self) -> Result<Brief> {
        let horizon = check::positive("horizon", self.horizon)?;
        check::positive("precision", self.precision)?;
        if let Some(runs) = self.runs.filter(|runs| !(2..=MAX_RUNS).contains(runs)) {
            return Err(Error::parameter(
                "the number of runs",
                runs as f64,
                "from 2 to 10 million",
            ));
        }
        if !(self.period > 0.0 && self.period <= horizon) {
            return Err(Error::parameter(
                "period",
                self.period,
                "positive, and at most the horizon",
            ));
        }
        if let Some(&time) = self.times.iter().find(|&&time| !(0.0..=horizon).contains(&time)) {
            return Err(Error::parameter("a time", time, "from 0 to the horizon"));
        }

        let mut times = self.times.clone();
        sort::numbers(&mut times);
        let period = if horizon / self.period > MAX_PERIODS { f64::INFINITY } else { self.period };
        Ok(Brief { horizon, period, times, seed: self.seed })
    }

    /// The histories that were asked for, or enough for the precision within this share of the
    /// budget.
    pub(super) fn simulate(&self, layout: &Layout, share_of_budget: f64) -> Result<Tally> {
        /// The error of a round is itself uncertain, so the next is made a little larger.
        const SPARE: f64 = 1.1;
        const MOST_GROWTH: f64 = 20.0;

        let brief = self.brief()?;
        let mut tally = Tally::of(layout, &brief, self.runs.unwrap_or(FIRST_RUNS))?;
        while self.runs.is_none() {
            let runs = tally.runs.len() as f64;
            let affordable = (share_of_budget * EVENT_BUDGET * runs / tally.events as f64)
                .min(MOST_RUNS_UNASKED);
            let growth = (self.reached(&tally) / self.precision).powi(2).min(MOST_GROWTH);
            let wanted = if runs < LEAST_RUNS as f64 {
                LEAST_RUNS as f64
            } else if growth > 1.0 {
                SPARE * growth * runs
            } else {
                runs
            };
            if wanted.min(affordable) < 1.05 * runs {
                break;
            }
            tally.extend_to(layout, &brief, wanted.min(affordable) as u64)?;
        }
        Ok(tally)
    }

    /// The half width of the bounds on the unavailability, as a share of it.
    fn reached(&self, tally: &Tally) -> f64 {
        let [mean, se] = tally.moments(&|run| run.downtime).mean(tally.runs.len());
        if mean > 0.0 { self.confidence.z() * se / mean } else { f64::INFINITY }
    }
}

pub(super) fn warnings(tally: &Tally, study: &PlantStudy, down: Estimate) -> Vec<Warning> {
    let runs = tally.runs.len();
    let with_outages = tally.runs.iter().filter(|run| run.outages > 0.0).count();
    if with_outages < FEW_OUTAGES.min(runs) {
        let text = format!(
            "only {with_outages} of {runs} histories had an outage, so rely on the upper bound \
             of the unavailability, {}, and not on its estimate",
            rounded(down.upper, 2)
        );
        return vec![Warning::new(codes::FEW_OUTAGES, text)];
    }

    let reached = study.reached(tally);
    let text = format!(
        "the unavailability is known only to within {}%, after {runs} histories",
        rounded(100.0 * reached, 2)
    );
    let warning = Warning::new(codes::PRECISION_NOT_REACHED, text)
        .offer(rel_num::Choice::set("simulate", (10 * runs as u64).min(MAX_RUNS)));
    Vec::from_iter((study.runs.is_none() && reached > 1.05 * study.precision).then_some(warning))
}
