//! Policies whose setting is an interval and a count.

use rel_dist::{AnyLife, Life};
use rel_maint::{
    Costs, Downtimes, Objective, Periods, Policy, WangPham, WangPhamSetting, WorseningPeriods,
};
use rel_study_derive::{Options, answer};

use super::plan::typical_age;
use crate::parts::as_text;
use crate::session::Session;
use crate::words::number;
use crate::{Document, Drawing, LifeSource, PolicyPlan, Present, Result, Sampling};

/// Nakagawa's worsening periods, with replacement after some of them.
#[derive(Debug, Clone, Options)]
pub struct NakagawaRequest {
    /// The life of a new unit, such as `weibull(shape=2, scale=1000)` or `@fit.json`.
    life: LifeSource,
    /// The costs of planned work and of a failure.
    #[option(flatten)]
    costs: Costs,
    /// The cost of the replacement that ends the last period.
    #[option(value = "COST")]
    replacement_cost: f64,
    /// The factor by which the hazard of each period exceeds that of the last.
    #[option(value = "FACTOR")]
    worsening: f64,
    /// Evaluate this interval or age, and seek no better.
    #[option(value = "T")]
    interval: Option<f64>,
    /// With `interval`, the number of periods to evaluate.
    #[option(default = 1, requires = "interval")]
    periods: Option<usize>,
    /// A simulation, as a check.
    #[option(flatten, optional)]
    sampling: Sampling,
}

/// The plan under Nakagawa's policy.
#[answer]
pub struct NakagawaAnswer {
    /// The life of a new unit.
    #[serde(serialize_with = "as_text")]
    pub life: AnyLife,
    /// The length of a period, or none for running to failure.
    pub interval: Option<f64>,
    /// The periods until replacement, or none for never replacing.
    pub periods: Option<usize>,
    /// What it costs and saves.
    #[serde(flatten)]
    pub plan: PolicyPlan,
    chart: Drawing,
}

impl NakagawaRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<NakagawaAnswer> {
        let life = session.life(&self.life)?;
        let policy = WorseningPeriods::geometric(
            life.clone(),
            self.worsening,
            self.costs,
            self.replacement_cost,
        )?;
        let given = self.interval.map(|interval| Periods::new(interval, self.periods()));
        let (best, plan) = PolicyPlan::settle(&policy, given, self.sampling, session)?;

        let interval = best.map(|best| best.interval);
        let periods = best.map(|best| best.count);
        let evaluate =
            move |interval| policy.evaluate(Periods::new(interval, periods.unwrap_or(1)));
        let chart = plan.curve(interval, typical_age(&life), Objective::Cost, evaluate);
        let periods = periods.filter(|&count| count != Periods::ENDLESS);
        Ok(NakagawaAnswer { life, interval, periods, plan, chart })
    }
}

impl Present for NakagawaAnswer {
    fn present(&self, document: &mut Document) {
        let action = self.interval.map(number).map(|interval| match self.periods {
            Some(periods) => {
                format!("maintain every {interval}, and replace after {periods} periods")
            }
            None => {
                format!("maintain every {interval}, before any unit can fail, and never replace")
            }
        });

        document.say(format!("Nakagawa's policy for {:.5}, with minimal repair.", self.life));
        self.plan.present(action, document);
        document.draw(&self.chart);
    }
}

/// Some repairs of a new unit, and then imperfect maintenance.
#[derive(Debug, Clone, Options)]
pub struct WangPhamRequest {
    /// The life of a new unit, such as `weibull(shape=2, scale=1000)` or `@fit.json`.
    life: LifeSource,
    /// The costs of planned work and of a failure.
    #[option(flatten)]
    costs: Costs,
    /// The factor by which each early repair shortens the next life.
    alpha: f64,
    /// The probability that maintenance renews the unit.
    #[option(value = "P")]
    renewal_probability: f64,
    /// How much more each early repair costs than the last.
    #[option(value = "COST", default = 0.0)]
    cost_increment: Option<f64>,
    /// The time that the first repair takes; by default none.
    repair_time: Option<LifeSource>,
    /// The time that a renewal takes; by default none.
    planned_time: Option<LifeSource>,
    /// The factor by which each early repair takes longer than the last.
    #[option(default = 1.0)]
    beta: Option<f64>,
    /// Allow only settings with at least this availability.
    #[option(value = "A", default = 0.0, conflicts = "interval")]
    min_availability: Option<f64>,
    /// Evaluate this interval or age, and seek no better.
    #[option(value = "T")]
    interval: Option<f64>,
    /// With `interval`, the failures before maintenance begins.
    #[option(value = "K", default = 0, requires = "interval")]
    failures: Option<u32>,
    /// A simulation, as a check.
    #[option(flatten, optional)]
    sampling: Sampling,
}

/// The plan under the policy of Wang and Pham.
#[answer]
pub struct WangPhamAnswer {
    /// The life of a new unit.
    #[serde(serialize_with = "as_text")]
    pub life: AnyLife,
    /// The time between maintenance, or none for running to failure.
    pub interval: Option<f64>,
    /// The failures before maintenance begins.
    pub failures: Option<u32>,
    /// What it costs and saves.
    #[serde(flatten)]
    pub plan: PolicyPlan,
    chart: Drawing,
}

impl WangPhamRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<WangPhamAnswer> {
        let life = session.life(&self.life)?;
        let mut mean_of = |time: &Option<LifeSource>| match time {
            Some(time) => session.life(time).map(|time| time.mean()),
            None => Ok(0.0),
        };
        let downtimes = Downtimes::new(mean_of(&self.planned_time)?, mean_of(&self.repair_time)?)?;
        let policy = WangPham::new(life.clone(), self.costs, self.alpha, self.renewal_probability)?
            .with_cost_increment(self.cost_increment())
            .with_downtimes(downtimes, self.beta())
            .with_min_availability(self.min_availability());

        let given = self.interval.map(|interval| WangPhamSetting::new(interval, self.failures()));
        let (best, plan) = PolicyPlan::settle(&policy, given, self.sampling, session)?;

        let interval = best.map(|best| best.interval);
        let failures = best.map(|best| best.failures);
        let evaluate =
            move |interval| policy.evaluate(WangPhamSetting::new(interval, failures.unwrap_or(0)));
        let chart = plan.curve(interval, typical_age(&life), Objective::Cost, evaluate);
        Ok(WangPhamAnswer { life, interval, failures, plan, chart })
    }
}

impl Present for WangPhamAnswer {
    fn present(&self, document: &mut Document) {
        let action = self.interval.zip(self.failures).map(|(interval, failures)| {
            format!("after {failures} failures, maintain every {}", number(interval))
        });

        document.say(format!("The policy of Wang and Pham for {:.5}.", self.life));
        self.plan.present(action, document);
        document.draw(&self.chart);
    }
}
