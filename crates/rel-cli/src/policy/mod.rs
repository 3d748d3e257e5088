//! Commands on maintenance policies, warranties and spares.

use clap::{Args, Subcommand};
use reliability::Result;
use reliability::maint::{AgeReplacement, Costs, Plan, Policy};

use crate::arguments::LifeArg;
use crate::output::Output;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Evaluate and optimise a maintenance policy
    #[command(subcommand)]
    Policy(PolicyCommand),
}

#[derive(Debug, Subcommand)]
pub(crate) enum PolicyCommand {
    /// Replace at failure or at an age, whichever comes first
    Age(AgeArgs),
}

#[derive(Debug, Args)]
pub(crate) struct AgeArgs {
    /// The life
    #[arg(long)]
    life: LifeArg,
    /// The cost of a planned replacement
    #[arg(long)]
    planned_cost: f64,
    /// The whole cost of a failure
    #[arg(long)]
    failure_cost: f64,
}

impl Command {
    pub(crate) fn run(self, out: &mut Output) -> Result<()> {
        let Self::Policy(PolicyCommand::Age(args)) = self;
        let costs = Costs::new(args.planned_cost, args.failure_cost)?;
        let plan = AgeReplacement::new(args.life.read(out)?, costs).optimize()?;
        interval_plan_keys(&plan, out);
        Ok(())
    }
}

pub(crate) fn interval_plan_keys(plan: &Plan, out: &mut Output) {
    out.set("interval", plan.interval());
    out.set("cost_rate", plan.cost_rate());
    out.set("run_to_failure_cost_rate", plan.run_to_failure.cost_rate);
    out.set("saving", plan.saving());
}
