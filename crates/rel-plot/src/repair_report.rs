//! The report on repair histories.

use rel_maint::{Objective, Overhaul};
use rel_num::format::rounded;
use rel_renewal::{RepairAnalysis, RepairForecast};

use crate::analysis::sentence;
use crate::{Report, Result, policy_chart, repair_history_chart};

fn number(value: f64) -> String {
    rounded(value, 4)
}

/// The report on repair histories. `unit` names the unit of time, and may be empty.
pub fn repair_report(
    analysis: &RepairAnalysis,
    forecast: &RepairForecast,
    overhaul: Option<&Overhaul>,
    title: &str,
    unit: &str,
) -> Result<Report> {
    let (data, fit, findings) =
        (analysis.data(), analysis.fit(), analysis.findings(forecast, unit));
    let timed = |value| format!("{} {unit}", rounded(value, 3)).trim_end().to_owned();
    let centre = if forecast.expected_failures.is_finite() {
        forecast.expected_failures
    } else {
        forecast.median
    };
    let leaders: Vec<_> = analysis.ranking().fits().iter().take(3).collect();
    let report = Report::new(title)
        .with_subtitle(format!(
            "Repair histories: {} watched for {} in all",
            if data.histories().len() == 1 {
                "one unit".into()
            } else {
                format!("{} units", data.histories().len())
            },
            timed(data.exposure())
        ))
        .with_verdict(analysis.headline(), findings.last().cloned().unwrap_or_default())
        .figure(
            "Failures so far",
            data.failures().to_string(),
            format!("one in every {}", timed(data.exposure() / data.failures() as f64)),
        )
        .figure(
            format!("In the next {}", timed(forecast.duration)),
            rounded(centre, 3),
            format!("between {} and {}", number(forecast.lower), number(forecast.upper)),
        )
        .figure("Best model", fit.description(), "by AICc");
    let report = match overhaul {
        Some(overhaul) => overhaul_section(report, overhaul, data.end(), unit)?,
        None => report,
    };
    let report = report
        .section("How failures have accumulated")
        .paragraph("A curve that bends upwards means that failures come faster with age.")
        .chart(&repair_history_chart(&analysis.mcf(), &leaders, data.end() + forecast.duration));
    let report = evidence_section(report, analysis, &findings[..findings.len() - 1])?;
    let cautions = analysis
        .cautions(forecast)
        .into_iter()
        .chain(overhaul.into_iter().flat_map(|overhaul| overhaul.cautions(unit)));
    Ok(cautions.fold(report, |report, caution| report.caution(sentence(&caution))))
}

fn overhaul_section(
    report: Report,
    overhaul: &Overhaul,
    last_age: f64,
    unit: &str,
) -> Result<Report> {
    let longest = overhaul.plan().interval().map_or(2.0 * last_age, |interval| 3.0 * interval);
    let chart = policy_chart(&overhaul.policy(), overhaul.plan(), Objective::Cost, longest, unit)?;
    Ok(report.section("When to overhaul").paragraph(overhaul.finding(unit)).chart(&chart))
}

fn evidence_section(
    report: Report,
    analysis: &RepairAnalysis,
    findings: &[String],
) -> Result<Report> {
    let ranks = analysis.ranking().fits().iter().map(|other| {
        [
            other.description(),
            format!("{:.2}", other.log_likelihood()),
            format!("{:.2}", analysis.ranking().excess(other)),
        ]
    });
    let parameters = analysis
        .fit()
        .parameters()?
        .into_iter()
        .map(|(name, e)| [name.to_owned(), number(e.value), number(e.lower), number(e.upper)]);
    Ok(findings
        .iter()
        .fold(report.section("The evidence"), Report::paragraph)
        .table(["Parameter", "Estimate", "Lower", "Upper"], parameters)
        .table(["Model", "Log-likelihood", "AICc above best"], ranks))
}
