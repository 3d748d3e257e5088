//! `renewal`: the failures of a unit that is replaced or repaired after each.

use rel_dist::{AnyLife, Life};
use rel_plot::{Axis, Chart, Series, failures_chart};
use rel_renewal::{FailureCurve, FailurePoint, Repair, RepairMethod, RepairProcess};
use rel_study_derive::{Options, answer};

use super::simulated::{horizon, some_cycles};
use crate::document::row;
use crate::parts::{as_text, evenly};
use crate::session::Session;
use crate::words::{listed, number};
use crate::{
    Cell, Document, Drawing, Error, Grid, LifeSource, NthFailure, PerfectRenewal, Present, Result,
    Sampling, SimulatedTimes, WindowCounts,
};

const PERFECT: &str = "With perfect repair only";

/// Expected failures of a unit that is replaced or repaired after each.
#[derive(Debug, Clone, Options)]
pub struct RenewalRequest {
    /// The life of a new unit, such as `weibull(shape=2, scale=1000)` or `@fit.json`.
    life: LifeSource,
    /// One of `perfect`, `minimal`, `brown-proschan(p=)`, `kijima1(q=[, sd=])`,
    /// `kijima2(q=[, sd=])` or `quasi-renewal(alpha=)`.
    #[option(default = Repair::Perfect)]
    #[option(conflicts = "first stationary counts recurrence bounds failure-cost discount-rate")]
    repair: Option<Repair>,
    /// Under a Kijima repair, the q of each of the first repairs. The later ones have its own.
    #[option(value = "Q,...", requires = "repair")]
    first_q: Vec<f64>,
    /// Count no more failures than this.
    #[option(conflicts = "first stationary counts recurrence bounds failure-cost discount-rate")]
    max_failures: Option<u64>,
    /// The relative error allowed; by default 1e-9 where the method can reach it.
    pub(super) tolerance: Option<f64>,
    /// Give the mean lengths of this many gaps between failures.
    #[option(conflicts = "first stationary")]
    gaps: Option<usize>,
    /// The times at which to answer.
    #[option(value = "T,...")]
    pub(super) at: Vec<f64>,
    /// Give the distribution of the count within this window of time, under any repair.
    #[option(value = "[FROM,]TO", conflicts = "first stationary")]
    pub(super) window: Vec<f64>,
    /// Give the distributions of the time of this failure, of the gap before it and of the virtual
    /// age after it, at the values of `at`.
    #[option(value = "N", requires = "at", conflicts = "first stationary")]
    failure: Option<u64>,
    /// A simulation, as a check.
    #[option(flatten, optional)]
    pub(super) sampling: Sampling,
    /// The life of the first unit, if it differs.
    #[option(heading = PERFECT)]
    pub(super) first: Option<LifeSource>,
    /// Start at a random moment of a process that has long been running.
    #[option(conflicts = "first", heading = PERFECT)]
    pub(super) stationary: bool,
    /// Give the distribution of the count at the last time. `window` does so for any repair.
    #[option(requires = "at", heading = PERFECT)]
    pub(super) counts: bool,
    /// Give the chances that the times to the next renewal, and since the last, exceed this.
    #[option(value = "DURATION", requires = "at", heading = PERFECT)]
    pub(super) recurrence: Option<f64>,
    /// Give the bounds that the life's ageing classes set, on the mean and on the chances of few
    /// failures.
    #[option(requires = "at", conflicts = "first stationary", heading = PERFECT)]
    pub(super) bounds: bool,
    /// The cost of each renewal, for the present value of all of them.
    #[option(value = "COST", conflicts = "first stationary", heading = PERFECT)]
    pub(super) failure_cost: Option<f64>,
    /// Discount a cost at time t by exp(-rate t).
    #[option(value = "RATE", default = 0.0, requires = "failure-cost", heading = PERFECT)]
    discount_rate: Option<f64>,
}

/// The failures of one unit over time.
#[answer]
pub struct RenewalAnswer {
    /// The life of a new unit.
    #[serde(serialize_with = "as_text")]
    pub life: AnyLife,
    /// The state in which a repair leaves it.
    pub repair: Repair,
    /// How the count is found.
    pub method: RepairMethod,
    /// The count at the times that were asked for.
    pub at: Vec<FailurePoint>,
    /// What is known besides under perfect repair.
    #[serde(flatten)]
    pub perfect: Option<PerfectRenewal>,
    /// The distribution of the count within the window that was asked for.
    #[optional]
    pub window: Option<WindowCounts>,
    /// The distributions that belong to one failure.
    #[optional]
    pub failure: Option<NthFailure>,
    /// The count as simulated.
    #[optional]
    pub simulation: Option<SimulatedTimes>,
    /// The first gaps between failures.
    #[optional]
    pub gaps: Option<Vec<MeanGap>>,
    max_failures: Option<u64>,
    first_q: Vec<f64>,
    chart: Drawing,
}

/// The time from one failure to the next.
#[answer]
pub struct MeanGap {
    /// Its mean.
    pub mean: f64,
    /// The mean time of the failure that ends it.
    pub mean_time: f64,
    /// Under Kijima's models, that time if each q were 0 or 1, with the same mean.
    pub extreme_time: Option<f64>,
}

impl RenewalRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<RenewalAnswer> {
        let end = horizon(&[&self.at[..], &self.window].concat(), self.sampling)?;
        let life = session.positive_life(&self.life)?;
        let end = end.unwrap_or_else(|| some_cycles(life.median()));
        let process = self.process(&life)?;

        if self.repair() == Repair::Perfect && self.max_failures.is_none() {
            let (renewals, details) = self.under_perfect_repair(&life, end, session)?;
            let at = renewals.at(&self.at)?;
            let simulation =
                SimulatedTimes::run(self.sampling, |runs| renewals.simulate(&self.at, runs))?;
            let answer = self.answer(life, &process, move || renewals.solve(end))?;
            return Ok(RenewalAnswer { at, simulation, perfect: Some(details), ..answer });
        }

        if self.at.is_empty() && self.window.is_empty() && self.gaps.is_none() {
            let error = Error::invalid("there is nothing to compute").with_remedy("give a time");
            return Err(error.suggest("at", 1000));
        }
        let at = process.at(&self.at)?;
        let simulation =
            SimulatedTimes::run(self.sampling, |runs| process.simulate(&self.at, runs))?;
        session.warn(process.coded_warnings_at(&self.at));

        let drawn = process.clone();
        let mut answer = self.answer(life, &process, move || drawn.solve(end))?;
        if at.iter().any(|point| point.expected_failures.is_infinite()) {
            answer.chart = Drawing::new(move || explosion_chart(&process, end));
        }
        Ok(RenewalAnswer { at, simulation, ..answer })
    }

    fn process(&self, life: &AnyLife) -> Result<RepairProcess<'static>> {
        let mut process =
            RepairProcess::new(life.clone(), self.repair())?.with_first_q(&self.first_q)?;
        if let Some(cap) = self.max_failures {
            process = process.with_max_failures(cap)?;
        }
        if let Some(tolerance) = self.tolerance {
            process = process.with_tolerance(tolerance);
        }
        Ok(process)
    }

    /// An answer with only what is the same under every repair.
    fn answer(
        &self,
        life: AnyLife,
        process: &RepairProcess,
        curve: impl Fn() -> Result<FailureCurve<'static>> + Send + Sync + 'static,
    ) -> Result<RenewalAnswer> {
        let subtitle = format!("{life:.5} under {} repair", self.repair());

        Ok(RenewalAnswer {
            life,
            window: self.window_counts(process)?,
            failure: self.failure.map(|number| self.nth_failure(process, number)).transpose()?,
            first_q: self.first_q.clone(),
            repair: self.repair(),
            method: process.method(),
            at: Vec::new(),
            perfect: None,
            simulation: None,
            gaps: self.gaps.map(|count| self.mean_gaps(process, count)).transpose()?,
            max_failures: self.max_failures,
            chart: Drawing::new(move || Ok(failures_chart(&curve()?).with_subtitle(&subtitle))),
        })
    }

    fn mean_gaps(&self, process: &RepairProcess, count: usize) -> Result<Vec<MeanGap>> {
        let extremes = match self.repair() {
            Repair::Kijima1 { .. } | Repair::Kijima2 { .. } => {
                process.extreme_failure_times(count).unwrap_or_default()
            }
            _ => Vec::new(),
        };

        let mut gaps = Vec::new();
        let mut mean_time = 0.0;
        for (index, mean) in process.expected_gaps(count)?.into_iter().enumerate() {
            mean_time += mean;
            gaps.push(MeanGap { mean, mean_time, extreme_time: extremes.get(index).copied() });
        }
        Ok(gaps)
    }
}

/// What there is to see where the expected count is infinite.
fn explosion_chart(process: &RepairProcess, end: f64) -> Result<Chart> {
    let points = process.at(&evenly(0.0, end, 60).collect::<Vec<_>>())?;
    let chances = points.iter().map(|at| (at.time, at.explosion_probability.unwrap_or(0.0)));

    Ok(Chart::new("The chance of endless failures")
        .with_x_axis(Axis::linear("Time").with_min(0.0))
        .with_y_axis(
            Axis::linear("Chance that all the gaps have ended").with_percent().with_min(0.0),
        )
        .series(Series::line(chances)))
}

impl Present for RenewalAnswer {
    fn present(&self, document: &mut Document) {
        let method = match self.method {
            RepairMethod::ClosedForm => "in closed form",
            RepairMethod::IntegralEquation => "by its integral equation",
            RepairMethod::Convolution => "by repeated convolution",
            RepairMethod::BackwardEquation => "by its backward equation",
            _ => "by simulation",
        };
        let cap = self.max_failures.map(|cap| format!(", counting at most {cap} failures"));
        let Self { life, repair, .. } = self;
        document.say(format!("{life} under {repair} repair{}, {method}.", cap.unwrap_or_default()));

        if !self.first_q.is_empty() {
            let shares: Vec<String> = self.first_q.iter().copied().map(number).collect();
            document.say(format!("The first repairs have a q of {}.", listed(&shares)));
        }

        let is_simulated = self.at.iter().any(|point| point.is_simulated);
        if is_simulated && self.method != RepairMethod::Simulation {
            document.say("The equation did not settle for this life, so simulation took over.");
        }
        if let Some(perfect) = &self.perfect {
            perfect.introduce(document);
        }

        document.table(self.counts());
        document.draw(&self.chart);
        if let Some(perfect) = &self.perfect {
            perfect.present(document);
        }
        if let Some(window) = &self.window {
            window.present(document);
        }
        if let Some(failure) = &self.failure {
            failure.present(document);
        }
        SimulatedTimes::present(self.simulation.as_ref(), document);
        if let Some(gaps) = &self.gaps {
            document.table(gap_grid(gaps));
        }
    }
}

impl RenewalAnswer {
    fn counts(&self) -> Grid {
        let header = ["time", "expected failures", "error", "intensity", "variance"];
        let mut grid = Grid::new("at", &header);
        if self.at.iter().any(|point| point.explosion_probability.is_some()) {
            grid.column("chance of endless failures".to_owned());
        }

        for point in &self.at {
            grid.push(row![
                point.time,
                Cell::Number(point.expected_failures, 7),
                Cell::Number(point.error, 1),
                point.intensity,
                point.variance.unwrap_or(f64::NAN),
                point.explosion_probability.map(Cell::Probability)
            ]);
        }
        grid
    }
}

fn gap_grid(gaps: &[MeanGap]) -> Grid {
    let mut grid = Grid::new("gaps", &["failure", "mean gap", "mean time"]);
    if gaps.iter().any(|gap| gap.extreme_time.is_some()) {
        grid.column("if q were 0 or 1".to_owned());
    }

    for (failure, gap) in (1_u64..).zip(gaps) {
        grid.push(row![failure, gap.mean, gap.mean_time, gap.extreme_time]);
    }
    grid
}
