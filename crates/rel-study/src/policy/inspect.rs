//! `policy inspect`: inspection of wear, with replacement above a level.

use rel_dist::{AnyWear, Life};
use rel_maint::{
    Costs, Inspection, InspectionCostRates, InspectionRule, NextAction, Objective, Policy,
    Schedule, ScheduleForm,
};
use rel_study_derive::{Options, answer};

use crate::parts::{as_text, evenly};
use crate::session::Session;
use crate::words::{number, probability};
use crate::{Document, Drawing, Grid, PolicyPlan, Present, Result, Sampling};

/// Inspects wear, and replaces above a level.
#[derive(Debug, Clone, Options)]
pub struct InspectRequest {
    /// The wear, such as `gamma-process(shape_rate=1, rate=0.2)` or `wiener(drift=5, sigma=2)`.
    #[option(value = "PROCESS")]
    wear: AnyWear,
    /// The wear at which a unit fails.
    #[option(value = "X")]
    failure_level: f64,
    /// The wear from which a unit is replaced; optimised if left out.
    #[option(value = "X")]
    replace_level: Option<f64>,
    /// The time between inspections; optimised if left out.
    #[option(value = "T")]
    interval: Option<f64>,
    /// `linear(min=, extra=, until=)` waits min + max(0, extra (1 - x / until)) after seeing wear
    /// x. Numbers left out are optimised.
    #[option(conflicts = "interval")]
    schedule: Option<String>,
    /// The cost of an inspection.
    #[option(value = "COST")]
    inspection_cost: f64,
    /// The costs of planned work and of a failure.
    #[option(flatten)]
    costs: Costs,
    /// The cost of a unit of time between a failure and its discovery.
    #[option(value = "COST")]
    downtime_cost: f64,
    /// Seek the periodic rule that is best by the mean path of wear, in place of the exact best.
    #[option(conflicts = "schedule")]
    approximate: bool,
    /// Say what to do with a unit just measured at this wear.
    #[option(value = "X")]
    measured: Option<f64>,
    /// A simulation, as a check.
    #[option(flatten, optional)]
    sampling: Sampling,
}

/// When to inspect, and from what wear to replace.
#[answer]
pub struct InspectAnswer {
    /// The wear.
    #[serde(serialize_with = "as_text")]
    pub wear: AnyWear,
    /// The wear from which a unit is replaced, or none for never inspecting.
    pub replace_level: Option<f64>,
    /// The time between inspections, if that is always the same.
    pub interval: Option<f64>,
    /// The time to the next inspection, by the wear that is seen.
    pub schedule: Option<Schedule>,
    /// What it costs and saves.
    #[serde(flatten)]
    pub plan: PolicyPlan,
    /// What follows from the rule, if there is one.
    #[serde(flatten)]
    pub details: Option<InspectionDetails>,
    failure_level: f64,
    measured: Option<f64>,
    is_approximate: bool,
    chart: Drawing,
}

/// What follows from a rule of inspection.
#[answer]
pub struct InspectionDetails {
    /// What the cost per unit of time is spent on.
    pub cost_rates: InspectionCostRates,
    /// The wear just after an inspection, in the long run.
    pub stationary_wear: Vec<WearChance>,
    /// The classical approximation to the cost per unit of time, for periodic inspection.
    pub approximate_cost_rate: Option<f64>,
    /// What to do with the unit that was just measured.
    #[optional]
    pub next: Option<NextAction>,
}

/// A point of a distribution of wear.
#[answer]
pub struct WearChance {
    /// The wear.
    pub wear: f64,
    /// The chance of no more than that.
    pub cdf: f64,
}

fn period(rule: InspectionRule) -> Option<f64> {
    (rule.schedule.extra() == 0.0).then(|| rule.schedule.min())
}

impl InspectRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<InspectAnswer> {
        let form = match (self.interval, &self.schedule) {
            (Some(interval), _) => Schedule::periodic(interval)?.into(),
            (None, Some(text)) => text.parse()?,
            (None, None) => ScheduleForm::PERIODIC,
        };
        let mut policy = Inspection::of_wear(
            self.wear,
            self.failure_level,
            self.costs,
            self.inspection_cost,
            self.downtime_cost,
        )?
        .with_schedule(form);
        if let Some(level) = self.replace_level {
            policy = policy.with_replace_level(level);
        }

        let given = self.replace_level.zip(form.schedule());
        let mut given = given.map(|(level, schedule)| InspectionRule::new(level, schedule));
        let is_approximate = self.approximate && given.is_none();
        if is_approximate {
            let best = policy.approximate_optimum()?;
            session.warn(best.coded_warnings());
            given = Some(best.rule);
        }
        let (rule, mut plan) = PolicyPlan::settle(&policy, given, self.sampling, session)?;
        plan.optimized |= is_approximate;

        Ok(InspectAnswer {
            wear: self.wear,
            replace_level: rule.map(|rule| rule.replace_level),
            interval: rule.and_then(period),
            schedule: rule.map(|rule| rule.schedule),
            details: rule.map(|rule| self.details(&policy, rule)).transpose()?,
            failure_level: self.failure_level,
            measured: self.measured,
            is_approximate,
            chart: self.chart(policy, rule, &plan)?,
            plan,
        })
    }

    fn details(&self, policy: &Inspection, rule: InspectionRule) -> Result<InspectionDetails> {
        let stationary = policy.stationary_wear(rule)?;
        let levels = evenly(0.0, rule.replace_level, 20);
        let approximate = |interval| policy.approximate_cost_rate(rule.replace_level, interval);

        Ok(InspectionDetails {
            cost_rates: policy.cost_rates(rule)?,
            stationary_wear: levels
                .map(|wear| WearChance { wear, cdf: stationary.cdf(wear) })
                .collect(),
            approximate_cost_rate: period(rule).map(approximate).transpose()?,
            next: self.measured.map(|wear| policy.next_action(rule, wear)).transpose()?,
        })
    }

    /// The cost against the first wait, with the rest of the rule held.
    fn chart(
        &self,
        policy: Inspection,
        rule: Option<InspectionRule>,
        plan: &PolicyPlan,
    ) -> Result<Drawing> {
        let level = rule.map(|rule| rule.replace_level).or(self.replace_level);
        let level = level.unwrap_or(self.failure_level);
        let evaluate = move |wait| {
            let schedule = match rule {
                Some(rule) => rule.schedule.with_first_wait(wait).unwrap_or(rule.schedule),
                None => Schedule::periodic(wait)?,
            };
            policy.evaluate(InspectionRule::new(level, schedule))
        };

        let first_wait = rule.map(|rule| rule.schedule.wait(0.0));
        let usual_end = match rule {
            Some(_) => f64::NAN,
            None => 2.0 * self.wear.first_passage(self.failure_level)?.median(),
        };
        Ok(plan.curve(first_wait, usual_end, Objective::Cost, evaluate))
    }
}

impl Present for InspectAnswer {
    fn present(&self, document: &mut Document) {
        let action = self.replace_level.zip(self.schedule).map(|(level, schedule)| {
            let when = match self.interval {
                Some(interval) => format!("every {}", number(interval)),
                None => format!("by {schedule:.4}"),
            };
            let basis = if self.is_approximate { "by the mean path of wear, " } else { "" };
            format!("{basis}inspect {when}, and replace from a wear of {}", number(level))
        });
        document.say(format!(
            "Inspection of {:.5}, which fails at {}. Running to failure here means never \
             inspecting, and so staying down.",
            self.wear,
            number(self.failure_level)
        ));
        self.plan.present(action, document);
        document.draw(&self.chart);

        let Some(details) = &self.details else { return };
        let mut grid = Grid::new("costs", &["spent on", "per unit of time"]);
        grid.value("inspections", details.cost_rates.inspection);
        grid.value("planned replacements", details.cost_rates.planned);
        grid.value("failures", details.cost_rates.failure);
        grid.value("downtime", details.cost_rates.downtime);
        document.table(grid);
        if let Some(cost) = details.approximate_cost_rate.filter(|_| self.is_approximate) {
            let cost = number(cost);
            document.say(format!("The mean path puts the cost at {cost}. Those above are exact."));
        }

        if let (Some(next), Some(wear)) = (details.next, self.measured) {
            let advice = match next {
                NextAction::Inspect { after, failure_probability, .. } => format!(
                    "inspect next after {}; it fails before then with probability {}",
                    number(after),
                    probability(failure_probability)
                ),
                NextAction::ReplaceFailed => "it has failed, so replace it".to_owned(),
                _ => "replace now".to_owned(),
            };
            document.say(format!("The unit with a wear of {}: {advice}.", number(wear)));
        }
    }
}
