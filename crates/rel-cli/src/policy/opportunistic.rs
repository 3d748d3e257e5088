//! `rel policy opportunistic`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use reliability::Result;
use reliability::io::read_opportunistic;
use reliability::maint::{Ages, Opportunism, Opportunistic, Policy};
use reliability::plot::{Axis, Chart, availability_points_chart, cost_curve_chart};
use serde_json::{Map, json};

use super::availability::{chart_times, report_points};
use super::plan::{ObjectiveArg, SimulateArgs, report};
use crate::output::Output;
use crate::text::{Table, number};

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Variant {
    /// No age at all
    FailureOnly,
    /// Opportunity ages only
    AtFailure,
    /// Opportunity ages, and an age limit on one component
    Partial,
    /// Opportunity ages and age limits
    Full,
}

#[derive(Debug, Args)]
pub(crate) struct OpportunisticArgs {
    /// The components, their times and costs, and their ages, in TOML
    file: PathBuf,
    /// Seek the ages that are best at this, in place of those in the file
    #[arg(long, value_enum)]
    optimize: Option<ObjectiveArg>,
    /// Which ages the search may set
    #[arg(long, value_enum, default_value_t = Variant::Full, requires = "optimize")]
    opportunism: Variant,
    /// Times at which to simulate the chance of being up, which --plot then draws
    #[arg(long, value_name = "T,...", value_delimiter = ',', allow_hyphen_values = true)]
    at: Vec<f64>,
    #[command(flatten)]
    simulate: SimulateArgs,
}

impl OpportunisticArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        out.input(&self.file);
        let model = read_opportunistic(&self.file)?;
        let opportunism = match self.opportunism {
            Variant::FailureOnly => Opportunism::FailureOnly,
            Variant::AtFailure => Opportunism::AtFailure,
            Variant::Partial => Opportunism::Partial,
            Variant::Full => Opportunism::Full,
        };
        let policy = model
            .policy
            .with_objective(self.optimize.unwrap_or_default().into())
            .with_opportunism(opportunism)
            .with_simulation(self.simulate.or(20_000));
        out.line(format!("Opportunistic replacement of {} components.", model.names.len()));
        let plan = report(
            &policy,
            self.optimize.is_none().then_some(model.ages),
            |_| "the ages below".to_owned(),
            self.simulate,
            out,
        )?;
        let ages = plan.setting().cloned().unwrap_or_else(|| vec![Ages::NEVER; model.names.len()]);
        let is_simulated = policy.is_simulated(&ages);
        out.set("is_simulated", is_simulated);
        if is_simulated {
            out.line("The long run is simulated, and +/- is its standard error.");
        }
        let mut table = Table::new(["component", "age limit", "opportunity age"]);
        for (name, ages) in model.names.iter().zip(&ages) {
            let [limit, opportunity] = [ages.age_limit(), ages.opportunity_age()]
                .map(|age| if age.is_finite() { number(age) } else { "none".to_owned() });
            table.row([name, &limit, &opportunity]);
        }
        out.table(&table);
        out.set("limiting_availability", plan.performance.availability);
        out.set(
            "components",
            model
                .names
                .iter()
                .cloned()
                .zip(ages.iter().map(|ages| json!(ages)))
                .collect::<Map<_, _>>(),
        );
        let simulated =
            |times: &[f64]| policy.availability_at(&ages, times, self.simulate.or(400_000));
        report_points(
            &if self.at.is_empty() { Vec::new() } else { simulated(&self.at)? },
            "std. error",
            out,
        );
        let has_cost_curve = plan.cost_rate() > 0.0 && ages.iter().any(|&ages| ages != Ages::NEVER);
        if self.at.is_empty() && has_cost_curve && !is_simulated {
            return out.plot(|| Ok(cost_chart(&policy, &ages)?.to_svg()));
        }
        let times = chart_times(&self.at, 4.0 / plan.run_to_failure.failure_frequency);
        out.plot(|| {
            Ok(availability_points_chart(&simulated(&times)?, plan.performance.availability)
                .to_svg())
        })
    }
}

fn cost_chart(policy: &Opportunistic<'_>, ages: &[Ages]) -> Result<Chart> {
    let stretched = |factor: f64| {
        let stretch =
            |ages: &Ages| Ages::new(factor * ages.age_limit(), factor * ages.opportunity_age());
        policy.evaluate(ages.iter().map(stretch).collect::<Result<_>>()?)
    };
    let x = Axis::linear("All the ages, as a multiple of the plan's").with_min(0.0).with_max(3.0);
    Ok(cost_curve_chart(stretched, 1.0, &policy.run_to_failure()?)?.with_x_axis(x))
}
