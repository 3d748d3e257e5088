//! `rel policy age` and `rel policy block`.

use clap::Args;
use reliability::Result;
use reliability::dist::{AnyLife, Fixed};
use reliability::maint::{
    AgeReplacement, BlockReplacement, Costs, MaintainedUnit, Outlook, Removals,
};
use reliability::renewal::Repair;

use super::plan::{LifeArgs, ObjectiveArg, SimulateArgs, report_interval};
use crate::arguments::LifeArg;
use crate::output::Output;
use crate::text::{number, probability};

#[derive(Debug, Args)]
pub(crate) struct AgeArgs {
    #[command(flatten)]
    life: LifeArgs,
    /// The cost of a planned replacement
    #[arg(
        long,
        value_name = "COST",
        allow_negative_numbers = true,
        required_unless_present = "objective",
        required_if_eq("objective", "cost")
    )]
    planned_cost: Option<f64>,
    /// The whole cost of a failure
    #[arg(
        long,
        value_name = "COST",
        allow_negative_numbers = true,
        required_unless_present = "objective",
        required_if_eq("objective", "cost")
    )]
    failure_cost: Option<f64>,
    /// Evaluate this interval, and seek no better
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    interval: Option<f64>,
    /// What the best interval is best at; by default, cost
    #[arg(long, value_enum)]
    objective: Option<ObjectiveArg>,
    /// A cost at time t counts exp(-rate t) times
    #[arg(long, value_name = "RATE", default_value_t = 0.0, allow_negative_numbers = true)]
    discount_rate: f64,
    /// The time down after a failure
    #[arg(long, value_name = "LIFE")]
    repair_time: Option<LifeArg>,
    /// The time down for a planned replacement; by default, that of a repair
    #[arg(long, value_name = "LIFE")]
    planned_time: Option<LifeArg>,
    /// Allow only intervals in which a new unit fails with at most this probability
    #[arg(long, value_name = "P", default_value_t = 1.0, conflicts_with = "interval")]
    max_failure_probability: f64,
    /// Count the failures and planned replacements in this much running time
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    horizon: Option<f64>,
    /// The age of the unit now in service
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    age: Option<f64>,
    #[command(flatten)]
    simulate: SimulateArgs,
}

impl AgeArgs {
    fn costs(&self) -> Result<Costs> {
        Costs::new(self.planned_cost.unwrap_or(0.0), self.failure_cost.unwrap_or(0.0))
    }

    fn unit<'a>(&self, life: &'a AnyLife, out: &mut Output) -> Result<MaintainedUnit<'a>> {
        let repair_time = self
            .repair_time
            .as_ref()
            .map_or_else(|| Ok(Fixed::new(0.0)?.into()), |time| time.read(out))?;
        let unit = MaintainedUnit::new(life, repair_time);
        Ok(match &self.planned_time {
            Some(time) => unit.with_planned_time(time.read(out)?),
            None => unit,
        })
    }

    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let (life, objective) = (self.life.read(out)?, self.objective.unwrap_or_default().into());
        let policy = AgeReplacement::new(&life, self.costs()?)
            .with_downtimes(self.unit(&life, out)?.downtimes()?)
            .with_objective(objective)
            .with_discount_rate(self.discount_rate)
            .with_max_failure_probability(self.max_failure_probability);
        out.line(format!("Age replacement of {life:.5}{}.", self.discounting()));
        let plan = report_interval(
            &policy,
            self.interval,
            ("replace at an age of", &life, objective),
            self.simulate,
            out,
        )?;
        if let Some(age) = self.age {
            report_outlook(policy.outlook(&plan, age)?, out);
        }
        if let Some(horizon) = self.horizon {
            report_removals(
                policy.removals(
                    plan.interval().unwrap_or(f64::INFINITY),
                    horizon,
                    self.age.unwrap_or(0.0),
                )?,
                horizon,
                out,
            );
        }
        Ok(())
    }

    fn discounting(&self) -> String {
        if self.discount_rate > 0.0 {
            format!(", discounted at the rate {}", number(self.discount_rate))
        } else {
            String::new()
        }
    }
}

pub(super) fn remaining_in_words(remaining: f64) -> String {
    match remaining {
        0.0 => "replace now".to_owned(),
        f64::INFINITY => "run to failure".to_owned(),
        _ => format!("replace in {}", number(remaining)),
    }
}

fn report_outlook(outlook: Outlook, out: &mut Output) {
    out.set("outlook", outlook);
    out.line("");
    out.line(format!(
        "The unit of age {}: {}.",
        number(outlook.age),
        remaining_in_words(outlook.remaining)
    ));
    if outlook.remaining.is_normal() {
        out.line(format!(
            "It fails before then with probability {}.",
            probability(outlook.failure_probability)
        ));
    }
    if let Some(value) = outlook.present_value {
        out.line(format!("The present value of all future replacements is {}.", number(value)));
    }
}

fn report_removals(removals: Removals, horizon: f64, out: &mut Output) {
    let [horizon, failures, planned, cost] =
        [horizon, removals.failures, removals.planned, removals.cost].map(number);
    out.set("removals", removals);
    out.line("");
    out.line(format!("In a time of {horizon}, expect {failures} failures and {planned} planned replacements, costing {cost}."));
}

#[derive(Debug, Args)]
pub(crate) struct BlockArgs {
    #[command(flatten)]
    shared: AgeArgs,
    /// perfect, minimal, brown-proschan(p=), kijima1(q=), kijima2(q=) or quasi-renewal(alpha=)
    #[arg(long, default_value_t)]
    repair: Repair,
    /// Replace the unit also at this failure
    #[arg(long, value_name = "N")]
    max_failures: Option<u64>,
    /// The probability that the planned action renews the unit; otherwise it changes nothing
    #[arg(long, value_name = "P", default_value_t = 1.0)]
    renewal_probability: f64,
    /// Count the interval in calendar time, so that a replacement cuts short any repair under way
    #[arg(long, requires = "repair_time")]
    #[arg(conflicts_with_all = ["repair", "max_failures", "renewal_probability", "discount_rate", "max_failure_probability", "horizon", "age"])]
    calendar: bool,
}

impl BlockArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let args = &self.shared;
        let (life, objective) = (args.life.read(out)?, args.objective.unwrap_or_default().into());
        let (unit, words) = (args.unit(&life, out)?, ("replace every", &life as _, objective));
        out.set("repair", self.repair);
        out.line(format!(
            "Block replacement of {life:.5}, with {} repair{}.",
            self.repair,
            args.discounting()
        ));
        if self.calendar {
            let policy = unit.calendar_block(args.costs()?).with_objective(objective);
            return report_interval(&policy, args.interval, words, args.simulate, out).map(drop);
        }
        let policy = BlockReplacement::new(&life, args.costs()?)
            .with_repair(self.repair)
            .with_renewal_probability(self.renewal_probability)
            .with_downtimes(unit.downtimes()?)
            .with_objective(objective)
            .with_discount_rate(args.discount_rate)
            .with_max_failure_probability(args.max_failure_probability);
        let policy =
            self.max_failures.into_iter().fold(policy, BlockReplacement::with_max_failures);
        if let Some(cap) = self.max_failures {
            out.line(format!(
                "The unit is replaced at failure {cap} in any case, also when it runs to failure."
            ));
        }
        let plan = report_interval(&policy, args.interval, words, args.simulate, out)?;
        match (args.horizon, args.age) {
            (Some(horizon), age) => report_removals(
                policy.removals(
                    plan.interval().unwrap_or(f64::INFINITY),
                    horizon,
                    age.unwrap_or(0.0),
                )?,
                horizon,
                out,
            ),
            (None, Some(_)) => {
                out.warn("the age does not change a block plan; it counts only with --horizon")
            }
            (None, None) => {}
        }
        Ok(())
    }
}
