//! Predictive maintenance: inspection of gamma wear.

mod optimize;
mod rule;
mod visits;

use rel_dist::GammaProcess;
use rel_num::{Error, Result, check};
use rel_renewal::Simulation;
use serde::Serialize;

pub use rule::{InspectionRule, NextAction, Schedule, ScheduleForm};
use visits::{Totals, Visits, gains};

use crate::cycle::Cycle;
use crate::{Costs, Performance, Plan, Policy, simulate};

const TOLERANCE: f64 = 1e-10;

/// The cost rate of an inspection policy, by what it is spent on.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct InspectionCostRates {
    /// On inspections.
    pub inspection: f64,
    /// On replacing worn units.
    pub planned: f64,
    /// On replacing failed ones.
    pub failure: f64,
    /// On the time between a failure and its discovery.
    pub downtime: f64,
}

/// The long-run distribution of the wear just after an inspection and any replacement.
#[derive(Debug, Clone)]
pub struct StationaryWear {
    visits: Visits,
    replace_level: f64,
}

impl StationaryWear {
    /// The probability of at most this wear. At 0 it is the share of inspections that end in a
    /// replacement.
    pub fn cdf(&self, wear: f64) -> f64 {
        let count = |level: f64| self.visits.count.value(level);
        if wear >= self.replace_level { 1.0 } else { count(wear) / count(self.replace_level) }
    }

    /// The density between 0 and the level for replacement.
    pub fn pdf(&self, wear: f64) -> f64 {
        let is_outside = wear <= 0.0 || wear >= self.replace_level;
        if is_outside {
            0.0
        } else {
            self.visits.count.slope(wear) / self.visits.count.value(self.replace_level)
        }
    }
}

/// Wear and failure show only at inspections. A unit found failed or worn is replaced at once, and
/// downtime runs from a failure to its discovery.
///
/// Running to failure here means never inspecting, which costs the downtime for ever.
///
/// ```
/// use rel_maint::{Costs, Inspection, InspectionRule, Policy, Schedule};
///
/// let wear = rel_dist::GammaProcess::new(1.0, 1.0)?;
/// let policy = Inspection::new(wear, 12.0, Costs::new(50.0, 100.0)?, 25.0, 250.0)?;
/// let rule = InspectionRule::new(6.0, Schedule::linear(1.0, 5.5, 9.0)?);
/// assert!((policy.evaluate(rule)?.cost_rate - 12.252_299).abs() < 1e-6);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Inspection {
    wear: GammaProcess,
    failure_level: f64,
    costs: Costs,
    inspection_cost: f64,
    downtime_cost: f64,
    replace_level: Option<f64>,
    form: ScheduleForm,
}

impl Inspection {
    /// `downtime_cost` is per unit of time. The best periodic schedule and level are sought, unless
    /// [`with_schedule`](Self::with_schedule) or [`with_replace_level`](Self::with_replace_level)
    /// say otherwise.
    pub fn new(
        wear: GammaProcess,
        failure_level: f64,
        costs: Costs,
        inspection_cost: f64,
        downtime_cost: f64,
    ) -> Result<Self> {
        wear.first_passage(check::positive("failure level", failure_level)?)?;
        Ok(Self {
            wear,
            failure_level,
            costs,
            inspection_cost: check::non_negative("inspection cost", inspection_cost)?,
            downtime_cost: check::non_negative("downtime cost", downtime_cost)?,
            replace_level: None,
            form: ScheduleForm::PERIODIC,
        })
    }

    /// The search holds the level for replacement here.
    #[must_use]
    pub fn with_replace_level(self, level: f64) -> Self {
        Self { replace_level: Some(level), ..self }
    }

    /// The search keeps to this schedule, or this form of schedule.
    #[must_use]
    pub fn with_schedule(self, form: impl Into<ScheduleForm>) -> Self {
        Self { form: form.into(), ..self }
    }

    fn checked_level(&self, level: f64) -> Result<f64> {
        if !(0.0..=self.failure_level).contains(&level) {
            return Err(Error::parameter(
                "replace level",
                level,
                format_args!("from 0 to the failure level, {}", self.failure_level),
            ));
        }
        Ok(level)
    }

    fn visits(&self, rule: InspectionRule, tolerance: f64) -> Result<Visits> {
        Visits::new(self.wear, rule.schedule, self.checked_level(rule.replace_level)?, tolerance)
    }

    fn rates(&self, totals: &Totals) -> InspectionCostRates {
        InspectionCostRates {
            inspection: self.inspection_cost * totals.inspections / totals.length,
            planned: self.costs.planned() * (1.0 - totals.failures) / totals.length,
            failure: self.costs.failure() * totals.failures / totals.length,
            downtime: self.downtime_cost * totals.downtime / totals.length,
        }
    }

    fn cycle(&self, totals: &Totals) -> Cycle {
        let (rates, &Totals { length, downtime, failures, .. }) = (self.rates(totals), totals);
        let cost = length * (rates.inspection + rates.planned + rates.failure + rates.downtime);
        Cycle { cost, uptime: length - downtime, downtime, failures, discounted_length: None }
    }

    /// The parts of the cost rate.
    pub fn cost_rates(&self, rule: InspectionRule) -> Result<InspectionCostRates> {
        let totals = self.visits(rule, TOLERANCE)?.totals(rule.replace_level, self.failure_level);
        self.cycle(&totals).performance(0.0).checked().map(|_| self.rates(&totals))
    }

    /// The long-run distribution of the wear with which a wait begins.
    pub fn stationary_wear(&self, rule: InspectionRule) -> Result<StationaryWear> {
        Ok(StationaryWear {
            visits: self.visits(rule, TOLERANCE)?,
            replace_level: rule.replace_level,
        })
    }

    /// The cost rate of a periodic rule by equation 13.3 of Nachlas, *Reliability Engineering*.
    ///
    /// It follows the mean path of wear and counts no downtime, so use it only for comparison.
    pub fn approximate_cost_rate(&self, replace_level: f64, interval: f64) -> Result<f64> {
        let (level, interval) =
            (self.checked_level(replace_level)?, check::positive("interval", interval)?);
        let inspections = level * self.wear.rate() / (self.wear.shape_rate() * interval) + 1.0;
        let failures = gains(self.wear, interval, self.failure_level - level);
        let cycle = self.cycle(&Totals {
            inspections,
            failures,
            length: inspections * interval,
            downtime: 0.0,
        });
        Ok(cycle.performance(0.0).checked()?.cost_rate)
    }

    /// Replace now, or inspect next when?
    pub fn next_action(&self, rule: InspectionRule, measured: f64) -> Result<NextAction> {
        let (wear, level) = (
            check::non_negative("the measured wear", measured)?,
            self.checked_level(rule.replace_level)?,
        );
        let after = rule.schedule.wait(wear);
        Ok(match wear {
            _ if wear >= self.failure_level => NextAction::ReplaceFailed,
            _ if wear >= level && wear > 0.0 => NextAction::ReplaceNow,
            _ => NextAction::Inspect {
                after,
                failure_probability: gains(self.wear, after, self.failure_level - wear),
            },
        })
    }

    /// Halves the wait in which a failure came, by the beta law of a gamma bridge, to find when.
    fn time_of_failure(
        &self,
        wait: f64,
        (mut below, mut above): (f64, f64),
        random: &mut rel_num::Random,
    ) -> f64 {
        let (mut start, mut width) = (0.0, wait);
        while self.wear.shape_rate() * width > 0.05 {
            width *= 0.5;
            let [first, second] = [(); 2].map(|()| random.gamma(self.wear.shape_rate() * width));
            match below + (above - below) * first / (first + second) {
                middle if middle >= self.failure_level => above = middle,
                middle => (below, start) = (middle, start + width),
            }
        }
        // Over so short a time nearly all the wear comes in one jump, at any moment alike.
        start + width * random.uniform()
    }
}

impl Policy for Inspection {
    type Setting = InspectionRule;

    fn evaluate(&self, rule: InspectionRule) -> Result<Performance> {
        let visits = self.visits(rule, TOLERANCE)?;
        let totals = visits.totals(rule.replace_level, self.failure_level);
        self.cycle(&totals)
            .performance(
                100.0 * TOLERANCE + visits.count.error(rule.replace_level) / totals.inspections,
            )
            .checked()
    }

    fn run_to_failure(&self) -> Result<Performance> {
        Ok(Cycle { cost: self.downtime_cost, downtime: 1.0, ..Cycle::default() }.performance(0.0))
    }

    fn optimize(&self) -> Result<Plan<InspectionRule>> {
        let never = self.run_to_failure()?;
        let plan = Plan::at(self, Some(self.best_rule()?), never)?;
        Ok(if self.form.min.is_none() && plan.cost_rate() >= never.cost_rate {
            Plan::new(None, never)
        } else {
            plan
        })
    }

    fn simulate(&self, rule: InspectionRule, simulation: Simulation) -> Result<Performance> {
        let level = self.checked_level(rule.replace_level)?;
        simulate::cycles(simulation, |random, budget| {
            let (mut wear, mut totals) =
                (0.0, Totals { inspections: 0.0, failures: 0.0, length: 0.0, downtime: 0.0 });
            loop {
                budget.spend()?;
                let (wait, before) = (rule.schedule.wait(wear), wear);
                wear += random.gamma(self.wear.shape_rate() * wait) / self.wear.rate();
                (totals.inspections, totals.length) =
                    (totals.inspections + 1.0, totals.length + wait);
                if wear >= self.failure_level {
                    (totals.failures, totals.downtime) =
                        (1.0, wait - self.time_of_failure(wait, (before, wear), random));
                }
                if wear >= level {
                    return Ok(self.cycle(&totals));
                }
            }
        })
    }
}
