//! Predictive maintenance: inspection of wear.

mod approximate;
mod gamma;
mod optimize;
mod rule;
mod visits;
mod wiener;

use rel_dist::{AnyWear, GammaProcess};
use rel_num::{Error, Result, check};
use rel_renewal::Simulation;
use serde::Serialize;

pub use approximate::ApproximateOptimum;
pub use rule::{InspectionRule, NextAction, Schedule, ScheduleForm};
use visits::{Found, Totals, Visits, Wear};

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
    /// The probability of at most this wear. Its jump at 0 is the share of inspections that end in
    /// a replacement.
    pub fn cdf(&self, wear: f64) -> f64 {
        let count = |level: f64| self.visits.count(level);
        if wear >= self.replace_level { 1.0 } else { count(wear) / count(self.replace_level) }
    }

    /// The density below the level for replacement.
    pub fn pdf(&self, wear: f64) -> f64 {
        if wear >= self.replace_level {
            return 0.0;
        }
        self.visits.density(wear) / self.visits.count(self.replace_level)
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
    wear: Wear,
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
        Self::of_wear(wear.into(), failure_level, costs, inspection_cost, downtime_cost)
    }

    /// The same for any wear. Wiener wear fails when it first touches the failure level, though it
    /// may have fallen back by the next inspection.
    ///
    /// # Errors
    ///
    /// Unless the wear grows on average, the failure level is positive, and no cost is negative.
    pub fn of_wear(
        wear: AnyWear,
        failure_level: f64,
        costs: Costs,
        inspection_cost: f64,
        downtime_cost: f64,
    ) -> Result<Self> {
        let inspected = Wear::new(wear)?;
        wear.first_passage(check::positive("failure level", failure_level)?)?;
        Ok(Self {
            wear: inspected,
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
        self.checked_level(rule.replace_level)?;
        Visits::new(self.wear, rule, self.failure_level, tolerance)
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

    /// Replace now, or inspect next when?
    pub fn next_action(&self, rule: InspectionRule, measured: f64) -> Result<NextAction> {
        let wear = match self.wear {
            Wear::Gamma(_) => check::non_negative("the measured wear", measured)?,
            Wear::Wiener(_) => check::finite("the measured wear", measured)?,
        };
        let level = self.checked_level(rule.replace_level)?;
        let after = rule.schedule.wait(wear);
        Ok(match wear {
            _ if wear >= self.failure_level => NextAction::ReplaceFailed,
            _ if wear >= level && wear > 0.0 => NextAction::ReplaceNow,
            _ => NextAction::Inspect {
                after,
                failure_probability: self.wear.fails(after, self.failure_level - wear),
            },
        })
    }
}

impl Policy for Inspection {
    type Setting = InspectionRule;

    fn evaluate(&self, rule: InspectionRule) -> Result<Performance> {
        let visits = self.visits(rule, TOLERANCE)?;
        let totals = visits.totals(rule.replace_level, self.failure_level);
        self.cycle(&totals)
            .performance(100.0 * TOLERANCE + visits.error(rule.replace_level))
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
            let mut wear = 0.0;
            let mut totals = Totals::default();
            loop {
                budget.spend()?;
                let wait = rule.schedule.wait(wear);
                totals.inspections += 1.0;
                totals.length += wait;
                match self.wear.wait(wait, wear, self.failure_level, random)? {
                    Found::Wear(found) if found < level => wear = found,
                    Found::Wear(_) => return Ok(self.cycle(&totals)),
                    Found::Failed(downtime) => {
                        return Ok(self.cycle(&Totals { failures: 1.0, downtime, ..totals }));
                    }
                }
            }
        })
    }
}
