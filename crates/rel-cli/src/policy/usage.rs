//! `rel policy age-usage`.

use clap::Args;
use reliability::Result;
use reliability::dist::AnyBivariate;
use reliability::maint::{BivariateAgeReplacement, UsageLimits};

use super::plan::{CostArgs, SimulateArgs, report};
use crate::output::Output;
use crate::text::number;

#[derive(Debug, Args)]
pub(crate) struct AgeUsageArgs {
    /// The joint life in age and usage
    #[arg(long)]
    life: AnyBivariate,
    #[command(flatten)]
    costs: CostArgs,
    /// Evaluate this limit on age. With neither limit given, both are optimised
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    interval: Option<f64>,
    /// Evaluate this limit on usage
    #[arg(long, value_name = "U", allow_negative_numbers = true)]
    usage: Option<f64>,
    #[command(flatten)]
    simulate: SimulateArgs,
}

impl AgeUsageArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let [age, usage] = [self.interval, self.usage].map(|limit| limit.unwrap_or(f64::INFINITY));
        let given = self.interval.or(self.usage).map(|_| UsageLimits::new(age, usage));
        out.set("life", self.life.to_string());
        out.line(format!("Replacement by age or usage of {:.5}.", self.life));
        let action = |limits: &UsageLimits| {
            format!(
                "replace at an age of {} or a usage of {}",
                number(limits.age),
                number(limits.usage)
            )
        };
        let plan = report(
            &BivariateAgeReplacement::new(self.life, self.costs.read()?)?,
            given,
            action,
            self.simulate,
            out,
        )?;
        out.set("interval", plan.setting().map(|limits| limits.age));
        out.set("usage", plan.setting().map(|limits| limits.usage));
        Ok(())
    }
}
