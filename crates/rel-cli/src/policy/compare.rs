//! `rel policy compare`.

use clap::Args;
use reliability::Result;
use reliability::maint::{Comparison, PolicyKind};
use reliability::plot::Chart;
use reliability::renewal::Repair;
use serde_json::json;

use super::plan::{CostArgs, LifeArgs};
use crate::output::Output;
use crate::text::{Table, number};

#[derive(Debug, Args)]
pub(crate) struct CompareArgs {
    #[command(flatten)]
    life: LifeArgs,
    #[command(flatten)]
    costs: CostArgs,
    /// The whole cost of a failure that is repaired, and not replaced. It adds the policies with repair
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    repair_cost: Option<f64>,
    /// The state in which that repair leaves the unit
    #[arg(long, default_value_t = Repair::Minimal, requires = "repair_cost")]
    repair: Repair,
}

impl CompareArgs {
    fn name(&self, kind: PolicyKind) -> String {
        match kind {
            PolicyKind::RunToFailure => "run to failure".to_owned(),
            PolicyKind::Age => "age replacement".to_owned(),
            PolicyKind::Block => "block replacement".to_owned(),
            PolicyKind::BlockWithRepair => format!("block, with {} repair", self.repair),
            _ => "repair until an age, then replace at failure".to_owned(),
        }
    }

    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let (life, costs) = (self.life.read(out)?, self.costs.read()?);
        let comparison = match self.repair_cost {
            Some(cost) => Comparison::including_repair(
                &life,
                costs,
                self.repair,
                reliability::num::check::non_negative("repair cost", cost)?,
            )?,
            None => Comparison::new(&life, costs)?,
        };
        let (mut table, mut entries) =
            (Table::new(["policy", "interval", "cost per unit of time", "saving"]), Vec::new());
        for (kind, plan) in comparison.plans() {
            let saving = comparison.saving(plan);
            table.row([
                self.name(*kind),
                plan.interval().map_or("never".to_owned(), number),
                number(plan.cost_rate()),
                format!("{:.1}%", 100.0 * saving),
            ]);
            entries.push(json!({"policy": kind, "interval": plan.interval(), "cost_rate": plan.cost_rate(), "saving": saving}));
        }
        out.set("policies", entries);
        out.line(format!("Policies for {life:.5}, each at its best setting, cheapest first."));
        out.table(&table);
        comparison.warnings().iter().for_each(|warning| out.warn(warning));
        comparison.refusals().iter().for_each(|(kind, error)| {
            out.warn(format!("{} has no plan: {error}", self.name(*kind)))
        });
        let bars =
            comparison.plans().iter().map(|(kind, plan)| (self.name(*kind), plan.cost_rate()));
        out.plot(|| Ok(Chart::bars("Cost per unit of time", bars).to_svg()))
    }
}
