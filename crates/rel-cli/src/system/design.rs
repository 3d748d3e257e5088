//! Redundancy allocation and apportionment.

use clap::Args;
use reliability::structure::{Chance, Redundancy, apportion_arinc};
use reliability::{Error, Result};
use serde_json::json;

use super::Study;
use super::probability::cells;
use crate::output::Output;
use crate::text::{Table, number, probability};

#[derive(Debug, Args)]
#[command(next_help_heading = "Design")]
pub(super) struct DesignArgs {
    /// Find the cheapest numbers of parallel units that reach this reliability
    #[arg(long, value_name = "R", group = "goal")]
    target: Option<f64>,
    /// Find the most reliable numbers of parallel units within this cost
    #[arg(long, value_name = "COST", group = "goal")]
    budget: Option<f64>,
    /// The most units at one place
    #[arg(long, value_name = "N", requires = "goal")]
    max_units: Option<u32>,
    /// Share this reliability among components in series, by the ARINC method
    #[arg(long, value_name = "R")]
    apportion: Option<f64>,
}

impl DesignArgs {
    pub(super) fn is_wanted(&self) -> bool {
        self.target.or(self.budget).or(self.apportion).is_some()
    }

    pub(super) fn report(&self, study: &Study, out: &mut Output) -> Result<()> {
        if self.target.or(self.budget).is_some() {
            self.allocate(study, out)?;
        }
        self.apportion.map_or(Ok(()), |target| apportion(study, Chance::working(target)?, out))
    }

    fn allocate(&self, study: &Study, out: &mut Output) -> Result<()> {
        let names = study.system.components();
        if study.model.has_common_causes() {
            return Err(Error::invalid(
                "more units are no defence against a common cause, so this model cannot be given redundancy",
            ));
        }
        let costs = study.model.costs().ok_or_else(|| {
            Error::invalid("the model has no costs").with_remedy(
                "give each component a cost, as in pump = { reliability = 0.9, cost = 3 }",
            )
        })?;
        let problem = Redundancy::new(&study.system, &study.chances()?, costs)?
            .with_max_units(self.max_units.unwrap_or(u32::MAX))?;
        let best = match self.target {
            Some(target) => problem.least_cost(Chance::working(target)?)?,
            None => problem.best_within(self.budget.unwrap_or(0.0))?,
        };
        let [reliability, _] = cells(best.chance);
        let (cost, when) = (number(best.cost), study.when());
        out.line("");
        out.line(format!("The best design costs {cost} and has reliability {reliability}{when}"));
        let mut table = Table::new(["component", "units in parallel"]);
        out.nest("allocation", |out| {
            out.set("cost", best.cost);
            out.set("reliability", best.chance.reliability());
            out.set("unreliability", best.chance.unreliability());
            out.nest("units", |out| {
                for (name, units) in names.iter().zip(&best.units) {
                    out.set(name, units);
                    table.row([name, &units.to_string()]);
                }
            });
        });
        out.table(&table);
        Ok(())
    }
}

fn apportion(study: &Study, target: Chance, out: &mut Output) -> Result<()> {
    let chances = study.chances()?;
    let hazards: Vec<f64> = chances.iter().map(|chance| chance.cumulative_hazard()).collect();
    let targets = apportion_arinc(&hazards, target)?;
    if study.system.path_sets()?.iter().next().is_none_or(|path| path.len() < chances.len()) {
        out.warn("the ARINC method takes the components to be in series, so it asks too much here");
    }
    let mut table = Table::new([&format!("apportionment{}", study.when()), "now", "target"]);
    out.nest("apportionment", |out| {
        for ((name, now), target) in study.system.components().iter().zip(chances).zip(targets) {
            table.row([
                name.clone(),
                probability(now.reliability()),
                probability(target.reliability()),
            ]);
            out.set(name, json!(target));
        }
    });
    out.table(&table);
    Ok(())
}
