//! What each kind of answer gives to the table of all groups.

use rel_stats::Estimate;

use super::{AnsweredGroup, Group, UnansweredGroup};
use crate::document::Entries;
use crate::words::{b_life, number};
use crate::{
    AnalyzeAnswer, AnyAnswer, AtAge, ByName, Cell, FailuresByAge, FittedLife, FittedRepairs,
    ForecastAnswer, LifeAnalysis, Quantile, RepairsAnswer,
};

pub(super) const B10: &str = "B10 life";
const MEAN: &str = "mean life";

/// The row of each group.
pub(super) fn rows(groups: &ByName<Group>) -> Vec<(&str, Entries)> {
    let mut rows: Vec<_> = groups.iter().map(|(name, _)| (name, Entries::default())).collect();
    for ((_, group), (_, row)) in groups.iter().zip(&mut rows) {
        if let Group::Answered(group) = group {
            of_answer(group, row);
        }
    }

    let has_means = rows.iter().any(|(_, row)| row.has(MEAN));
    for ((_, group), (_, row)) in groups.iter().zip(&mut rows) {
        if let Group::Unanswered(group) = group {
            of_no_answer(group, has_means, row);
        }
    }
    rows
}

fn of_answer(group: &AnsweredGroup, row: &mut Entries) {
    match group.outcome.answer() {
        AnyAnswer::Fit(answer) => of_fit(&answer.fit, group.b10, row),
        AnyAnswer::Analyze(answer) => match &**answer {
            AnalyzeAnswer::Lives(analysis) => of_analysis(analysis, row),
            AnalyzeAnswer::Repairs(analysis) => {
                row.cell("failures", group.outcome.input().and_then(|input| input.failures));
                of_repair_model(&analysis.fit, row);
                if let Some(plan) = &analysis.replacement {
                    row.cell("overhaul at", age_or_never(plan.interval));
                }
            }
        },
        AnyAnswer::Survival(answer) => {
            counts(Some(answer.units), Some(answer.failures), row);
            row.estimate(B10, group.b10);
            asked(answer.quantiles.as_deref().unwrap_or_default(), &answer.at, row);
        }
        AnyAnswer::Repairs(answer) => of_repairs(answer, row),
        AnyAnswer::Forecast(answer) => of_forecast(answer, group.b10, row),
        _ => {}
    }
}

fn of_no_answer(group: &UnansweredGroup, has_means: bool, row: &mut Entries) {
    counts(group.units, group.failures, row);
    if let Some(bound) = group.bound {
        let at_least = |lower| Estimate::new(f64::INFINITY, None, (lower, f64::INFINITY));
        row.estimate(B10, at_least(bound.b10));
        row.estimate(MEAN, has_means.then(|| at_least(bound.mean)));
    }
}

fn counts(units: Option<u64>, failures: Option<u64>, row: &mut Entries) {
    row.cell("units", units);
    row.cell("failures", failures);
}

fn parameters(estimates: &ByName<Estimate>, row: &mut Entries) {
    for (name, estimate) in estimates.iter() {
        row.estimate(name, *estimate);
    }
}

fn asked(quantiles: &[Quantile], ages: &[AtAge], row: &mut Entries) {
    for quantile in quantiles {
        row.estimate(&b_life(quantile.probability), quantile.time);
    }
    for age in ages {
        row.estimate(&format!("reliability at {}", number(age.time)), age.reliability);
    }
}

fn of_fit(fit: &FittedLife, b10: Option<Estimate>, row: &mut Entries) {
    counts(fit.units, Some(fit.failures), row);
    parameters(&fit.parameters, row);
    row.estimate(B10, b10);
    row.estimate(MEAN, fit.mean);
    asked(&fit.quantiles, &fit.at, row);
}

fn of_analysis(analysis: &LifeAnalysis, row: &mut Entries) {
    let fit = &analysis.fit;
    counts(fit.units, Some(fit.failures), row);
    row.estimate("shape", analysis.weibull_shape);
    row.estimate(B10, analysis.concluded_b10());
    row.estimate(MEAN, fit.mean);
    match &analysis.averaged {
        Some(averaged) => asked(&averaged.quantiles, &averaged.at, row),
        None => asked(&fit.quantiles, &fit.at, row),
    }

    if let Some(decision) = &analysis.decision {
        row.cell("replace at", age_or_never(decision.interval));
        row.share("saving", decision.interval.map(|_| decision.saving));
    } else if let Some(plan) = &analysis.replacement {
        row.cell("replace at", age_or_never(plan.interval));
    }
}

fn age_or_never(interval: Option<f64>) -> Cell {
    interval.map_or("failure".into(), |age| Cell::Number(age, 3))
}

fn of_repairs(answer: &RepairsAnswer, row: &mut Entries) {
    counts(answer.units.map(|units| units as u64), Some(answer.failures), row);
    row.cell("trend p", answer.trend.map(|trend| Cell::Number(trend.laplace_p_value, 2)));
    if let Some(fit) = &answer.fit {
        of_repair_model(fit, row);
    }
    if let Some(mcf) = &answer.mcf {
        failures_by(&mcf.at, row);
    }
    row.cell("failures to come", answer.forecast.as_ref().map(|it| it.expected_failures));
}

fn of_repair_model(fit: &FittedRepairs, row: &mut Entries) {
    row.cell("model", fit.description());
    parameters(&fit.parameters, row);
    failures_by(&fit.at, row);
}

fn failures_by(ages: &[FailuresByAge], row: &mut Entries) {
    for age in ages {
        row.estimate(&format!("failures by {}", number(age.time)), age.expected_failures);
    }
}

fn of_forecast(answer: &ForecastAnswer, b10: Option<Estimate>, row: &mut Entries) {
    counts(Some(answer.units), Some(answer.failures), row);
    row.estimate(B10, b10);
    for forecast in &answer.forecasts {
        let horizon = number(forecast.horizon);
        row.estimate(&format!("expected within {horizon}"), forecast.expected_failures);
        row.cell(&format!("fewest within {horizon}"), forecast.fewest);
        row.cell(&format!("most within {horizon}"), forecast.most);
    }
}
