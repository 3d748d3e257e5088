//! `rel policy inspect`.

use clap::Args;
use reliability::Result;
use reliability::dist::GammaProcess;
use reliability::maint::{Inspection, InspectionRule, NextAction, Schedule, ScheduleForm};
use serde_json::json;

use super::imperfect::interval_chart;
use super::plan::{CostArgs, SimulateArgs, report};
use crate::output::Output;
use crate::text::{Table, number, probability};

#[derive(Debug, Args)]
pub(crate) struct InspectArgs {
    /// The wear, such as 'gamma-process(shape_rate=1, rate=0.2)'
    #[arg(long, value_name = "PROCESS")]
    wear: GammaProcess,
    /// The wear at which a unit fails
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    failure_level: f64,
    /// The wear from which a unit is replaced; optimised if left out
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    replace_level: Option<f64>,
    /// The time between inspections; optimised if left out
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    interval: Option<f64>,
    /// 'linear(min=, extra=, until=)' waits min + max(0, extra (1 - x / until)) after seeing wear x.
    /// Numbers left out are optimised
    #[arg(long, conflicts_with = "interval")]
    schedule: Option<ScheduleForm>,
    /// The cost of an inspection
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    inspection_cost: f64,
    #[command(flatten)]
    costs: CostArgs,
    /// The cost of a unit of time between a failure and its discovery
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    downtime_cost: f64,
    /// Say what to do with a unit just measured at this wear
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    measured: Option<f64>,
    #[command(flatten)]
    simulate: SimulateArgs,
}

fn action(rule: &InspectionRule) -> String {
    let when = if rule.schedule.extra() == 0.0 {
        format!("every {}", number(rule.schedule.min()))
    } else {
        format!("by {:.4}", rule.schedule)
    };
    format!("inspect {when}, and replace from a wear of {}", number(rule.replace_level))
}

impl InspectArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let periodic = self.interval.map(Schedule::periodic).transpose()?.map(ScheduleForm::from);
        let form = periodic.or(self.schedule).unwrap_or(ScheduleForm::PERIODIC);
        let policy = Inspection::new(
            self.wear,
            self.failure_level,
            self.costs.read()?,
            self.inspection_cost,
            self.downtime_cost,
        )?;
        let policy = self
            .replace_level
            .into_iter()
            .fold(policy.with_schedule(form), Inspection::with_replace_level);
        let given = self
            .replace_level
            .zip(form.schedule())
            .map(|(level, schedule)| InspectionRule::new(level, schedule));
        out.set("wear", self.wear.to_string());
        out.line(format!(
            "Inspection of {:.5}, which fails at {}.",
            self.wear,
            number(self.failure_level)
        ));
        out.line("Running to failure here means never inspecting, and so staying down.");
        let rule = report(&policy, given, action, self.simulate, out)?.setting().copied();
        let interval =
            rule.filter(|rule| rule.schedule.extra() == 0.0).map(|rule| rule.schedule.min());
        out.set("replace_level", rule.map(|rule| rule.replace_level));
        out.set("interval", interval);
        out.set("schedule", rule.map(|rule| rule.schedule));
        let Some(rule) = rule else { return Ok(()) };
        details(&policy, rule, out)?;
        out.set(
            "approximate_cost_rate",
            interval
                .map(|interval| policy.approximate_cost_rate(rule.replace_level, interval))
                .transpose()?,
        );
        if let Some(measured) = self.measured {
            next_action(policy.next_action(rule, measured)?, measured, out);
        }
        let stretched = |first_wait| {
            InspectionRule::new(
                rule.replace_level,
                rule.schedule.with_first_wait(first_wait).unwrap_or(rule.schedule),
            )
        };
        out.plot(|| Ok(interval_chart(&policy, Some(rule.schedule.wait(0.0)), stretched)?.to_svg()))
    }
}

fn details(policy: &Inspection, rule: InspectionRule, out: &mut Output) -> Result<()> {
    let (rates, wear) = (policy.cost_rates(rule)?, policy.stationary_wear(rule)?);
    out.set("cost_rates", rates);
    let levels = (0..=20).map(|step| rule.replace_level * f64::from(step) / 20.0);
    out.set(
        "stationary_wear",
        levels.map(|level| json!({"wear": level, "cdf": wear.cdf(level)})).collect::<Vec<_>>(),
    );
    out.table(
        Table::new(["spent on", "per unit of time"])
            .value("inspections", rates.inspection)
            .value("planned replacements", rates.planned)
            .value("failures", rates.failure)
            .value("downtime", rates.downtime),
    );
    Ok(())
}

fn next_action(action: NextAction, measured: f64, out: &mut Output) {
    let advice = match action {
        NextAction::Inspect { after, failure_probability, .. } => {
            format!(
                "inspect next after {}; it fails before then with probability {}",
                number(after),
                probability(failure_probability)
            )
        }
        NextAction::ReplaceFailed => "it has failed, so replace it".to_owned(),
        _ => "replace now".to_owned(),
    };
    out.set("next", action);
    out.line("");
    out.line(format!("The unit with a wear of {}: {advice}.", number(measured)));
}
