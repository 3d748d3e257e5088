//! The arguments and the report that all policies share.

use clap::{Args, ValueEnum};
use reliability::Result;
use reliability::dist::{AnyLife, Life};
use reliability::maint::{Costs, Objective, Performance, Plan, Policy};
use reliability::plot::policy_chart;
use reliability::renewal::Simulation;

use crate::arguments::LifeArg;
use crate::output::Output;
use crate::text::{Table, number, probability};

#[derive(Debug, Args)]
pub(super) struct LifeArgs {
    /// The life of a new unit, such as 'weibull(shape=2, scale=1000)' or @fit.json
    #[arg(long)]
    life: LifeArg,
}

impl LifeArgs {
    pub(super) fn read(&self, out: &mut Output) -> Result<AnyLife> {
        let life = self.life.read(out)?;
        out.set("life", life.to_string());
        Ok(life)
    }
}

#[derive(Debug, Clone, Copy, Args)]
pub(super) struct CostArgs {
    /// The cost of a planned action
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    planned_cost: f64,
    /// The whole cost of a failure
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    failure_cost: f64,
}

impl CostArgs {
    pub(super) fn read(self) -> Result<Costs> {
        Costs::new(self.planned_cost, self.failure_cost)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum ObjectiveArg {
    #[default]
    Cost,
    Availability,
}

impl From<ObjectiveArg> for Objective {
    fn from(objective: ObjectiveArg) -> Self {
        if objective == ObjectiveArg::Cost { Self::Cost } else { Self::Availability }
    }
}

#[derive(Debug, Clone, Copy, Args)]
pub(super) struct SimulateArgs {
    /// Also simulate this many runs, as a check
    #[arg(long, value_name = "RUNS")]
    simulate: Option<u64>,
    /// The seed of the simulation
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl SimulateArgs {
    pub(super) fn asked(self) -> Option<Simulation> {
        self.simulate.map(|runs| self.or(runs))
    }

    pub(super) fn or(self, runs: u64) -> Simulation {
        Simulation::new(self.simulate.unwrap_or(runs)).with_seed(self.seed)
    }
}

fn plan_keys<S>(plan: &Plan<S>, out: &mut Output) {
    out.set("cost_rate", plan.cost_rate());
    out.set("cost_rate_error", plan.performance.cost_rate_error);
    out.set("run_to_failure_cost_rate", plan.run_to_failure.cost_rate);
    out.set("saving", plan.saving());
    out.set("availability", plan.performance.availability);
    out.set("availability_error", plan.performance.availability_error);
    out.set("run_to_failure_availability", plan.run_to_failure.availability);
    out.set("failure_frequency", plan.performance.failure_frequency);
}

pub(crate) fn interval_plan_keys(plan: &Plan, out: &mut Output) {
    out.set("interval", plan.interval());
    plan_keys(plan, out);
}

/// Evaluates the `given` setting or finds the best, and reports it. `action` puts a setting in words.
pub(super) fn report<P: Policy<Setting: Clone>>(
    policy: &P,
    given: Option<P::Setting>,
    action: impl Fn(&P::Setting) -> String,
    simulate: SimulateArgs,
    out: &mut Output,
) -> Result<Plan<P::Setting>> {
    policy.warnings().iter().for_each(|warning| out.warn(warning));
    out.set("optimized", given.is_none());
    let opening = if given.is_some() { "As given" } else { "Best" };
    let plan = given.map_or_else(|| policy.optimize(), |setting| policy.plan(setting))?;
    plan_keys(&plan, out);
    let mut columns = vec![("run to failure", plan.run_to_failure)];
    out.line("");
    match plan.setting() {
        None => {
            out.line("Best: run to failure. No setting of this policy does better.");
            simulate
                .asked()
                .iter()
                .for_each(|_| out.warn("there is no plan to simulate; give a setting"));
        }
        Some(setting) => {
            out.line(format!("{opening}: {}.{}", action(setting), saving(&plan)));
            columns.insert(0, ("plan", plan.performance));
            if let Some(simulation) = simulate.asked() {
                let simulated = policy.simulate(setting.clone(), simulation)?;
                out.set("simulation", simulated);
                columns.push(("plan, simulated", simulated));
            }
        }
    }
    out.table(&performances(&columns));
    Ok(plan)
}

fn saving<S>(plan: &Plan<S>) -> String {
    let percent = reliability::num::format::rounded(100.0 * plan.saving().abs(), 3);
    match plan.saving() {
        _ if plan.run_to_failure.cost_rate.is_infinite() => String::new(),
        saving if saving > 0.0 => format!(" That saves {percent}% of the cost."),
        saving if saving < 0.0 && saving.is_finite() => {
            format!(" That costs {percent}% more than running to failure.")
        }
        _ => String::new(),
    }
}

fn performances(columns: &[(&str, Performance)]) -> Table {
    let mut table = Table::new([""].into_iter().chain(columns.iter().map(|column| column.0)));
    let mut row = |name: &str, cell: &dyn Fn(&Performance) -> String| {
        table
            .row([name.to_owned()].into_iter().chain(columns.iter().map(|column| cell(&column.1))));
    };
    // An error shows only where it reaches the digits that are printed.
    let with_error = |text: String, error: f64, size: f64| {
        if error > 1e-5 * size {
            format!("{text} +/- {}", reliability::num::format::rounded(error, 2))
        } else {
            text
        }
    };
    if columns.iter().any(|column| column.1.cost_rate != 0.0) {
        row("cost per unit of time", &|p| {
            with_error(number(p.cost_rate), p.cost_rate_error, p.cost_rate)
        });
    }
    if columns.iter().any(|column| column.1.availability < 1.0) {
        row("availability", &|p| {
            with_error(probability(p.availability), p.availability_error, 1.0 - p.availability)
        });
    }
    row("failures per unit of time", &|p| number(p.failure_frequency));
    table
}

/// The same for a policy whose setting is an interval, with its chart.
pub(super) fn report_interval(
    policy: &impl Policy<Setting = f64>,
    given: Option<f64>,
    (action, life, objective): (&str, &dyn Life, Objective),
    simulate: SimulateArgs,
    out: &mut Output,
) -> Result<Plan> {
    out.set("interval", ());
    let plan =
        report(policy, given, |&interval| format!("{action} {}", number(interval)), simulate, out)?;
    out.set("interval", plan.interval());
    let typical = || life.quantile(0.9 * life.cdf(f64::INFINITY)).map(f64::abs);
    out.plot(|| {
        let longest = plan
            .interval()
            .filter(|interval| interval.is_normal())
            .map_or_else(typical, |interval| Ok(3.0 * interval))?;
        Ok(policy_chart(policy, &plan, objective, longest, "")?.to_svg())
    })?;
    Ok(plan)
}
