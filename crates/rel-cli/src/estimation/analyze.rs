//! `rel analyze`.

use std::path::PathBuf;

use clap::Args;
use reliability::io::TableKind;
use reliability::maint::{Analysis, Costs};
use reliability::plot::{analysis_report, probability_chart};
use reliability::renewal::{RepairAnalysis, RepairData};
use reliability::stats::{Family, LifeData};
use reliability::{Error, Result};
use serde_json::json;

use super::fit::FAMILIES;
use super::{present, unit};
use crate::arguments::{BoundsArg, ConfidenceArgs, QueryArgs};
use crate::estimates::{Estimates, paragraph};
use crate::output::Output;
use crate::policy::interval_plan_keys;
use crate::table::{TableArgs, record};
use crate::text::Table;

#[derive(Debug, Args)]
pub(crate) struct AnalyzeArgs {
    #[arg(long, value_name = "FAMILY", help = format!("Use this family, not the best: {FAMILIES}"))]
    dist: Option<Family>,
    /// The cost of a planned replacement, or of an overhaul
    #[arg(long, value_name = "COST", requires = "failure_cost", allow_negative_numbers = true)]
    planned_cost: Option<f64>,
    /// The whole cost of a failure
    #[arg(long, value_name = "COST", requires = "planned_cost", allow_negative_numbers = true)]
    failure_cost: Option<f64>,
    /// Write a report as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The report's title; by default, from the name of the file
    #[arg(long, requires = "report")]
    title: Option<String>,
    /// The unit of time, for the words and the charts, if the table does not tell it
    #[arg(long, value_name = "NAME")]
    time_unit: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    bounds: BoundsArg,
    #[command(flatten)]
    query: QueryArgs,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl AnalyzeArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let table = self.table.open(out)?;
        let kind = table.kind()?;
        if kind == TableKind::Repairs {
            return self.repairs(&record(table.repair_data()?, out), out);
        }
        if kind == TableKind::Wear {
            return Err(
                Error::invalid("the table holds measurements of wear").with_remedy("use rel wear")
            );
        }
        let data = record(table.life_data()?, out);
        drop(table);
        self.lives(&data, out)
    }

    fn costs(&self) -> Result<Option<Costs>> {
        self.planned_cost
            .zip(self.failure_cost)
            .map(|(planned, failure)| Costs::new(planned, failure))
            .transpose()
    }

    fn title(&self) -> String {
        let stem = self
            .table
            .file
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(['_', '-'], " ");
        let mut letters = stem.trim().chars();
        let from_file = || match letters.next() {
            Some(first) => first.to_uppercase().chain(letters).collect(),
            None => "Reliability analysis".to_owned(),
        };
        self.title.clone().unwrap_or_else(from_file)
    }

    fn repairs(&self, data: &RepairData, out: &mut Output) -> Result<()> {
        if self.dist.is_some() || !self.query.quantile.is_empty() {
            return Err(Error::invalid(
                "the table is a repair history, which has no family or quantiles",
            )
            .with_remedy("use rel repairs, or read each row as a separate life")
            .with_setting("columns unit=none"));
        }

        let analysis = RepairAnalysis::new(data)?
            .with_confidence(self.confidence.read(out)?)
            .with_bounds(self.bounds.into());
        let report = self.report.as_deref().map(|path| (path, self.title()));
        let unit = self.time_unit.clone().unwrap_or_else(|| unit(out));
        crate::repair::analyze(&analysis, self.costs()?, &self.query.at, report, &unit, out)
    }

    fn lives(&self, data: &LifeData, out: &mut Output) -> Result<()> {
        let options = Analysis::builder()
            .with_confidence(self.confidence.read(out)?)
            .with_bounds(self.bounds.into());
        let options =
            self.dist.into_iter().fold(options, |options, family| options.with_family(family));
        let analysis = self
            .costs()?
            .into_iter()
            .fold(options, |options, costs| options.with_costs(costs))
            .run(data)?;
        let (fit, unit) = (analysis.fit(), self.time_unit.clone().unwrap_or_else(|| unit(out)));
        let (headline, findings) = (analysis.headline(&unit), analysis.findings(&unit));
        [&headline].into_iter().chain(&findings).for_each(|text| paragraph(out, text));
        out.set("headline", headline);
        out.set("findings", findings);
        ranking(&analysis, out);
        let mut rows = Estimates::default();
        out.nest("fit", |out| present::fit_keys(fit, &self.query, &mut rows, out))?;
        out.line("");
        present::fit_lines(fit, out);
        out.table(&rows.table());
        conclusions(&analysis, out);
        analysis.cautions(&unit).iter().for_each(|caution| out.warn(caution));
        if let Some(path) = &self.report {
            out.file(path, analysis_report(&analysis, &self.title(), &unit)?.to_html());
            out.line("");
            out.line(format!("The report is in {}.", path.display()));
        }
        out.plot(|| Ok(probability_chart(fit, &unit)?.to_svg()))
    }
}

fn ranking(analysis: &Analysis, out: &mut Output) {
    let ranking = analysis.ranking();
    let (mut table, mut entries) =
        (Table::new(["candidate", "log-likelihood", "AICc above best"]), Vec::new());
    for fit in ranking.fits() {
        let excess = ranking.excess(fit);
        table.row([
            format!("{:.4}", fit.life()),
            format!("{:.2}", fit.log_likelihood()),
            format!("{excess:.2}"),
        ]);
        entries.push(json!({
            "family": fit.family(), "distribution": fit.life().to_string(), "log_likelihood": fit.log_likelihood(),
            "aic": fit.aic(), "aicc": fit.aicc(), "delta_aicc": excess,
        }));
    }
    out.table(&table);
    for (family, error) in ranking.refusals() {
        out.line(format!("  No {family} fit: {}.", error.cause()));
    }
    let refusal =
        |(family, error): &(Family, Error)| json!({"family": family, "reason": error.cause()});
    out.set("ranking", entries);
    out.set("not_fitted", ranking.refusals().iter().map(refusal).collect::<Vec<_>>());
}

fn conclusions(analysis: &Analysis, out: &mut Output) {
    out.set("wear_out", analysis.wear_out());
    out.set("weibull_shape", analysis.weibull_shape());
    out.set("b10", analysis.b10());
    let Some(replacement) = analysis.replacement() else { return out.set("replacement", ()) };
    out.nest("replacement", |out| {
        let bounds = |estimate: reliability::stats::Estimate| json!({"lower": estimate.lower, "upper": estimate.upper});
        interval_plan_keys(&replacement.plan, out);
        out.set("advice", replacement.advice);
        out.set("interval_bounds", bounds(replacement.interval));
        out.set("saving_bounds", bounds(replacement.saving));
        out.set("best_saving_bounds", bounds(replacement.best_saving));
    });
}
