//! Charts of repairable units.

use rel_maint::{Objective, Overhaul};
use rel_num::format::rounded;
use rel_renewal::{
    AvailabilityCurve, CrowAmsaa, FailureCurve, FailureRateBin, GrowthTest, MarkovModel,
    MeanCumulativeFunction, RepairAnalysis, RepairFit, RepairForecast,
};

use crate::analysis::sentence;
use crate::{Axis, Chart, Colour, Report, Result, Series, policy_chart};

/// Times from 0 to `end`, both included.
fn times(end: f64, steps: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=steps).map(move |step| end * (f64::from(step) / f64::from(steps)))
}

/// The expected failures of a process over time.
pub fn failures_chart(curve: &FailureCurve) -> Chart {
    Chart::new("Expected failures")
        .x(Axis::linear("Time").min(0.0))
        .y(Axis::linear("Failures of one unit").min(0.0))
        .series(Series::line(times(curve.horizon(), 400).map(|t| (t, curve.expected_failures(t)))))
}

/// The mean cumulative function with its bounds, and the curve of each fit up to the age `end`. A
/// fit whose expected count is infinite, or cannot be computed, is left out.
pub fn repair_history_chart(mcf: &MeanCumulativeFunction, fits: &[&RepairFit], end: f64) -> Chart {
    let last = mcf.steps().last().map(|(_, estimate)| (mcf.end(), estimate));
    let steps = || mcf.steps().chain(last);
    let mut chart = Chart::new("Failures per unit")
        .x(Axis::linear("Age").min(0.0))
        .y(Axis::linear("Mean cumulative failures").min(0.0))
        .series(
            Series::steps([(0.0, 0.0)].into_iter().chain(steps().map(|(t, e)| (t, e.value))))
                .label("Observed")
                .colour(Colour::Ink),
        )
        .series(
            Series::step_band(steps().map(|(t, e)| (t, e.lower, e.upper)))
                .label("Confidence bounds")
                .colour(Colour::Grey),
        );
    for (index, fit) in fits.iter().enumerate() {
        if let Ok(curve) = fit.process().and_then(|process| process.solve(end)) {
            let line = Series::line(times(end, 200).map(|t| (t, curve.expected_failures(t))));
            chart = chart.series(line.label(fit.model().name()).colour(Colour::nth(index)));
        }
    }
    if end > mcf.end() { chart.vertical(mcf.end(), "End of the data") } else { chart }
}

/// A unit's availability over time, with its limit if that is given.
pub fn availability_chart(curve: &AvailabilityCurve, limit: Option<f64>) -> Chart {
    Chart::new("Availability")
        .x(Axis::linear("Time").min(0.0))
        .y(Axis::linear("Chance of being up").percent().max(1.0))
        .series(Series::line(times(curve.horizon(), 400).map(|t| (t, curve.availability(t)))))
        .horizontal(limit.unwrap_or(f64::NAN), "In the long run")
}

/// The unavailability of a Markov model up to `end`, on logarithmic axes, which suit stiff chains.
pub fn markov_chart(model: &MarkovModel, end: f64) -> Result<Chart> {
    let times: Vec<_> = times(1.0, 80).map(|share| end * 1e-4f64.powf(1.0 - share)).collect();
    let line = |model: &MarkovModel| -> Result<Series> {
        Ok(Series::line(
            times.iter().copied().zip(model.at(&times)?.iter().map(|state| state.unavailability)),
        ))
    };
    Ok(Chart::new("Unavailability")
        .x(Axis::logarithmic("Time"))
        .y(Axis::logarithmic("Probability"))
        .series(line(model)?.label("Down at that time"))
        .series(
            line(&model.until_failure())?
                .label("Has been down by then")
                .colour(Colour::Orange)
                .dashed(),
        )
        .horizontal(
            model.limiting().map_or(f64::NAN, |limit| limit.unavailability),
            "In the long run",
        ))
}

/// Duane's plot of a growth test, with the fitted lines carried on to the test time `end`.
pub fn growth_chart(test: &GrowthTest, fit: &CrowAmsaa, end: f64) -> Chart {
    let observed = test.times().iter().zip(1..).map(|(&t, count)| (t, t / f64::from(count)));
    let line = |factor: f64| {
        Series::line([test.times()[0], end.max(test.end())].map(|t| (t, factor * fit.mtbf_at(t))))
    };
    Chart::new("Reliability growth")
        .x(Axis::logarithmic("Test time"))
        .y(Axis::logarithmic("Mean time between failures"))
        .series(Series::points(observed).label("Cumulative, observed").colour(Colour::Ink))
        .series(line(fit.shape().value).label("Cumulative, fitted"))
        .series(line(1.0).label("Of the design at that time").colour(Colour::Orange).dashed())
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
    let number = |value| rounded(value, 4);
    let timed = |value| format!("{} {unit}", rounded(value, 3)).trim_end().to_owned();
    let centre = if forecast.expected_failures.is_finite() {
        forecast.expected_failures
    } else {
        forecast.median
    };
    let ranks = analysis.ranking().fits().iter().map(|other| {
        [
            other.model().to_string(),
            format!("{:.2}", other.log_likelihood()),
            format!("{:.2}", analysis.ranking().excess(other)),
        ]
    });
    let parameters = fit
        .parameters()?
        .into_iter()
        .map(|(name, e)| [name.to_owned(), number(e.value), number(e.lower), number(e.upper)]);
    let leaders: Vec<_> = analysis.ranking().fits().iter().take(3).collect();
    let report = Report::new(title)
        .subtitle(format!(
            "Repair histories: {} watched for {} in all",
            if data.units().len() == 1 {
                "one unit".into()
            } else {
                format!("{} units", data.units().len())
            },
            timed(data.exposure())
        ))
        .verdict(analysis.headline(), findings.last().cloned().unwrap_or_default())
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
        .figure("Best model", fit.model().name(), "by AICc");
    let report = match overhaul {
        Some(overhaul) => overhaul_section(report, overhaul, data.end(), unit)?,
        None => report,
    };
    let report = report
        .section("How failures have accumulated")
        .paragraph("A curve that bends upwards means that failures come faster with age.")
        .chart(&repair_history_chart(&analysis.mcf(), &leaders, data.end() + forecast.duration))
        .section("The evidence");
    let report = findings[..findings.len() - 1].iter().fold(report, Report::paragraph);
    let report = report
        .table(["Parameter", "Estimate", "Lower", "Upper"], parameters)
        .table(["Model", "Log-likelihood", "AICc above best"], ranks);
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

/// The rate of failures in bins of age, with its bounds.
pub fn failure_rate_chart(bins: &[FailureRateBin]) -> Chart {
    let corners = || bins.iter().flat_map(|bin| [(bin.lower, bin.rate), (bin.upper, bin.rate)]);
    let band = corners()
        .map(|(t, rate)| rate.map_or((t, f64::NAN, f64::NAN), |rate| (t, rate.lower, rate.upper)));
    Chart::new("Rate of failures")
        .x(Axis::linear("Age"))
        .y(Axis::linear("Failures per unit of time").min(0.0))
        .series(
            Series::line(corners().map(|(t, rate)| (t, rate.map_or(f64::NAN, |rate| rate.value))))
                .label("Observed"),
        )
        .series(Series::band(band).label("Confidence bounds"))
}
