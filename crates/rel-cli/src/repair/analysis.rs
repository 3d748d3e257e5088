//! `rel analyze` on repair histories, and the parts that `rel repairs` shares with it.

use std::path::Path;

use reliability::Result;
use reliability::maint::{Costs, Overhaul};
use reliability::plot::{repair_history_chart, repair_report};
use reliability::renewal::{RepairAnalysis, RepairFit, RepairModel, RepairRanking};
use serde_json::{Map, json};

use crate::estimates::{Estimates, paragraph};
use crate::output::Output;
use crate::policy::interval_plan_keys;
use crate::text::{Table, number};

/// `report` is its path and its title.
pub(crate) fn analyze(
    analysis: &RepairAnalysis,
    costs: Option<Costs>,
    at: &[f64],
    report: Option<(&Path, String)>,
    unit: &str,
    out: &mut Output,
) -> Result<()> {
    let forecast = analysis.forecast(None)?;
    let overhaul = costs.map(|costs| Overhaul::new(analysis, costs)).transpose()?;
    let mut findings = analysis.findings(&forecast, unit);
    findings.extend(overhaul.iter().map(|overhaul| overhaul.finding(unit)));
    out.line("Units have several rows, so this is a repair history. (If not: --columns unit=none)");
    paragraph(out, analysis.headline());
    findings.iter().for_each(|text| paragraph(out, text));
    out.set("kind", "repairs");
    out.set("headline", analysis.headline());
    out.set("findings", findings);
    out.set("trend", analysis.trend());
    ranking_keys(analysis.ranking(), out);
    out.nest("fit", |out| fit_keys(analysis.fit(), at, None, out))?;
    out.set("forecast", forecast);
    analysis.cautions(&forecast).iter().for_each(|caution| out.warn(caution));
    out.set("replacement", ());
    if let Some(overhaul) = &overhaul {
        overhaul.cautions(unit).iter().for_each(|caution| out.warn(caution));
        out.nest("replacement", |out| {
            out.set("model", overhaul.model());
            interval_plan_keys(overhaul.plan(), out);
        });
    }
    if let Some((path, title)) = report {
        out.file(
            path,
            repair_report(analysis, &forecast, overhaul.as_ref(), &title, unit)?.to_html(),
        );
        out.line("");
        out.line(format!("The report is in {}.", path.display()));
    }
    let end = analysis.data().end() + forecast.duration;
    out.plot(|| Ok(repair_history_chart(&analysis.mcf(), &[analysis.fit()], end).to_svg()))
}

/// Reports the ranking, and hands on its best fit.
pub(super) fn ranking_keys<'r>(ranking: &'r RepairRanking, out: &mut Output) -> &'r RepairFit {
    let (mut table, mut entries) =
        (Table::new(["model", "log-likelihood", "AICc above best"]), Vec::new());
    for fit in ranking.fits() {
        let excess = ranking.excess(fit);
        table.row([
            fit.model().to_string(),
            format!("{:.2}", fit.log_likelihood()),
            format!("{excess:.2}"),
        ]);
        entries.push(json!({
            "model": fit.model(), "log_likelihood": fit.log_likelihood(), "aic": fit.aic(), "aicc": fit.aicc(), "delta_aicc": excess,
        }));
    }
    out.table(&table);
    let mut refusals = Vec::new();
    for (model, error) in ranking.refusals() {
        out.line(format!("  No {model} fit: {}.", error.cause()));
        refusals.push(json!({"model": model, "reason": error.cause()}));
    }
    out.set("ranking", entries);
    out.set("not_fitted", refusals);
    ranking.best()
}

pub(super) fn fit_keys(
    fit: &RepairFit,
    at: &[f64],
    max_failures: Option<u64>,
    out: &mut Output,
) -> Result<()> {
    let form = match fit.model() {
        RepairModel::Constant => "a constant rate",
        RepairModel::PowerLaw => "(t / scale)^shape failures by age t",
        RepairModel::LogLinear => "the rate exp(beta0 + beta1 t)",
        RepairModel::Kijima1 | RepairModel::Kijima2 => {
            "a Weibull life, with q = 0 as good as new and q = 1 as bad as old"
        }
        RepairModel::QuasiRenewal => {
            "a Weibull first life, and each later one alpha times the last"
        }
        _ => "a Weibull life",
    };
    out.line("");
    out.line(format!("{}: {form}.", fit.model()));
    out.line(format!(
        "Maximum likelihood: log-likelihood {:.2}, {} {} bounds.",
        fit.log_likelihood(),
        fit.confidence(),
        fit.bounds_method()
    ));
    let mut rows = Estimates::default();
    let parameters = fit
        .parameters()?
        .into_iter()
        .map(|(name, estimate)| (name.to_owned(), json!(rows.add(name, estimate))));
    out.set("model", fit.model());
    out.set("parameters", parameters.collect::<Map<_, _>>());
    out.set("repair", fit.repair());
    out.set("distribution", fit.weibull().map(|life| life.to_string()));
    out.set("log_likelihood", fit.log_likelihood());
    out.set("aic", fit.aic());
    let counts = match max_failures {
        _ if at.is_empty() => Vec::new(),
        Some(cap) => fit.capped_failures(at, cap)?,
        None => fit.expected_failures(at)?,
    };
    if fit.model() == RepairModel::QuasiRenewal
        && counts.iter().any(|count| count.upper.is_infinite())
    {
        out.warn("with alpha below 1 the gaps can all end in a finite time, and the expected count is infinite; count up to a cap (rel repairs --max-failures 30)");
    }
    let entry = |(&time, count)| json!({"time": time, "expected_failures": rows.add(format!("failures by {}", number(time)), count)});
    out.set("at", at.iter().zip(counts).map(entry).collect::<Vec<_>>());
    out.table(&rows.table());
    fit.warnings().iter().for_each(|warning| out.warn(warning));
    Ok(())
}
