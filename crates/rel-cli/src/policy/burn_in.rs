//! `rel burn-in`.

use clap::{Args, ValueEnum};
use reliability::Result;
use reliability::maint::{BurnIn, BurnInGoal, BurnInOutcome};
use reliability::plot::{Axis, Chart, Series};

use super::plan::LifeArgs;
use crate::output::Output;
use crate::text::{Table, number, probability};

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Goal {
    Cost,
    Reliability,
    MeanLife,
}

#[derive(Debug, Args)]
pub(crate) struct BurnInArgs {
    #[command(flatten)]
    life: LifeArgs,
    /// The time for which a unit must last in the field
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    mission: f64,
    /// What the burn-in is best at; by default cost, if a failure cost is given, and else reliability
    #[arg(long, value_enum)]
    objective: Option<Goal>,
    /// Evaluate this duration, and seek no better
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    duration: Option<f64>,
    /// How many times faster units age in burn-in
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0)]
    acceleration: f64,
    /// The cost of burning in one unit for a unit of time
    #[arg(long, value_name = "COST", default_value_t = 0.0, allow_negative_numbers = true)]
    time_cost: f64,
    /// The cost of a unit that fails in burn-in
    #[arg(long, value_name = "COST", default_value_t = 0.0, allow_negative_numbers = true)]
    scrap_cost: f64,
    /// The cost of a failure in the mission
    #[arg(
        long,
        value_name = "COST",
        allow_negative_numbers = true,
        required_if_eq("objective", "cost")
    )]
    failure_cost: Option<f64>,
}

impl BurnInArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let life = self.life.read(out)?;
        let burn_in = BurnIn::new(&life, self.mission)?.with_acceleration(self.acceleration)?;
        let burn_in = burn_in.with_costs(
            self.time_cost,
            self.scrap_cost,
            self.failure_cost.unwrap_or(0.0),
        )?;
        let (goal, label, height): (_, _, fn(&BurnInOutcome) -> f64) =
            match (self.objective, self.failure_cost) {
                (Some(Goal::Cost), _) | (None, Some(_)) => {
                    (BurnInGoal::Cost, "Cost for each unit shipped", |at| at.cost)
                }
                (Some(Goal::MeanLife), _) => {
                    (BurnInGoal::MeanLife, "Mean life in the field", |at| at.mean_life)
                }
                _ => (BurnInGoal::Reliability, "Reliability over the mission", |at| at.reliability),
            };
        let (with, without) = (
            self.duration
                .map_or_else(|| burn_in.optimize(goal), |duration| burn_in.evaluate(duration))?,
            burn_in.evaluate(0.0)?,
        );
        out.set("duration", with.duration);
        out.set("outcome", with);
        out.set("without", without);
        out.line(format!("Burn-in of {life:.5}, for a mission of {}.", number(self.mission)));
        let mut table =
            Table::new(["", if self.duration.is_some() { "as given" } else { "best" }, "none"]);
        let mut row = |name: &str, cell: &dyn Fn(&BurnInOutcome) -> String| {
            table.row([name, &cell(&with), &cell(&without)]);
        };
        row("duration", &|at| number(at.duration));
        row("fraction that survives it", &|at| probability(at.surviving));
        row("reliability over the mission", &|at| probability(at.reliability));
        row("mean life in the field", &|at| number(at.mean_life));
        if with.cost > 0.0 {
            row("cost for each unit shipped", &|at| number(at.cost));
        }
        out.table(&table);
        let longest = if with.duration > 0.0 {
            3.0 * with.duration
        } else {
            0.1 * self.mission / self.acceleration
        };
        let points = (0..=120)
            .filter_map(|step| burn_in.evaluate(longest * f64::from(step) / 120.0).ok())
            .map(|at| (at.duration, height(&at)));
        let chart = Chart::new("Burn-in")
            .with_x_axis(Axis::linear("Duration").with_min(0.0))
            .with_y_axis(Axis::linear(label));
        out.plot(|| {
            Ok(chart
                .series(Series::line(points))
                .marker(with.duration, height(&with), "plan")
                .to_svg())
        })
    }
}
