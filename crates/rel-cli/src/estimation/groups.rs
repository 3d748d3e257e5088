//! `rel log-rank` and `rel modes`.

use clap::Args;
use reliability::Result;
use reliability::plot::{incidence_chart, survival_chart};
use reliability::stats::{CumulativeIncidence, LogRank, ModeFits};
use serde_json::json;

use super::fit::FamilyArgs;
use super::{present, unit};
use crate::arguments::{ConfidenceArgs, QueryArgs};
use crate::estimates::{Estimates, test_result};
use crate::output::Output;
use crate::table::TableArgs;
use crate::text::{Table, number};

#[derive(Debug, Args)]
pub(crate) struct LogRankArgs {
    /// The column that tells the groups apart
    #[arg(long, value_name = "COLUMN")]
    group: String,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl LogRankArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let data = self.table.life_data(&[], &[&self.group], out)?;
        let (confidence, comparison, unit) =
            (self.confidence.read(out)?, LogRank::new(&data, &self.group)?, unit(out));
        out.set("test", comparison.test);
        out.set("groups", &comparison.groups);
        out.line("");
        out.line(format!(
            "Log-rank test that the groups have the same life: {}.",
            test_result(&comparison.test)
        ));
        let mut table = Table::new([&self.group, "units", "failures", "expected"]);
        for group in &comparison.groups {
            table.row([
                group.name.clone(),
                group.units.to_string(),
                group.failures.to_string(),
                number(group.expected_failures),
            ]);
        }
        out.table(&table);
        out.plot(|| {
            let names = data.levels(&self.group)?.iter().map(String::as_str);
            let parts = names
                .clone()
                .map(|name| data.group(&self.group, name))
                .collect::<Result<Vec<_>>>()?;
            Ok(survival_chart(&names.zip(&parts).collect::<Vec<_>>(), confidence, &unit)?.to_svg())
        })
    }
}

#[derive(Debug, Args)]
pub(crate) struct ModesArgs {
    #[command(flatten)]
    family: FamilyArgs,
    /// Ages at which to give the reliability, and the fraction seen to fail by each mode
    #[arg(long, value_name = "T,...", value_delimiter = ',')]
    at: Vec<f64>,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl ModesArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let data = self.table.life_data(&[], &["mode"], out)?;
        let (confidence, unit) = (self.confidence.read(out)?, unit(out));
        let modes = ModeFits::new(&data, &self.family.fitter())?.with_confidence(confidence);
        out.set("distribution", modes.life().to_string());
        present::counts(&data, out);
        out.nest("modes", |out| {
            modes.fits().try_for_each(|(mode, fit)| {
                let mut rows = Estimates::default();
                out.nest(mode, |out| {
                    present::fit_keys(fit, &QueryArgs::default(), &mut rows, out)
                })?;
                out.line("");
                out.line(format!(
                    "Mode {mode}, with {} failures, as if it acted alone:",
                    fit.data().failures()
                ));
                present::fit_lines(fit, out);
                out.table(&rows.table());
                Ok::<(), reliability::Error>(())
            })
        })?;
        let mut rows = Estimates::default();
        let mut at = present::reliabilities(&self.at, &mut rows, |time| modes.reliability(time))?;
        for (mode, _) in modes.fits() {
            let incidence = CumulativeIncidence::new(&data, mode)?.with_confidence(confidence);
            incidence
                .warnings()
                .iter()
                .filter(|_| !self.at.is_empty())
                .for_each(|warning| out.warn(format!("in the fraction seen to fail, {warning}")));
            for (entry, &time) in at.iter_mut().zip(&self.at) {
                entry["incidence"][mode] = json!(rows.add(
                    format!("seen to fail by {mode} at {}", number(time)),
                    incidence.at(time)?
                ));
            }
        }
        out.set("at", at);
        out.line("");
        out.line("All modes together, taken as independent:");
        out.line(format!("{:.5}", modes.life()));
        out.table(&rows.table());
        out.plot(|| Ok(incidence_chart(&data, &unit)?.to_svg()))
    }
}
