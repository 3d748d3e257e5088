//! `rel survival`.

use clap::{Args, ValueEnum};
use reliability::plot::survival_chart;
use reliability::stats::{
    Confidence, Estimate, KaplanMeier, LifeData, NelsonAalen, SurvivalStep, Turnbull,
};
use reliability::{Error, Result};

use super::{present, unit};
use crate::arguments::{ConfidenceArgs, QueryArgs};
use crate::estimates::Estimates;
use crate::output::Output;
use crate::table::TableArgs;
use crate::text::{Table, number, probability};

/// The most rows of a listing in the summary; the JSON has them all.
const MOST_ROWS: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    KaplanMeier,
    NelsonAalen,
    Turnbull,
}

#[derive(Debug, Args)]
pub(crate) struct SurvivalArgs {
    /// By default Kaplan-Meier, or Turnbull for inspections
    #[arg(long, value_enum)]
    method: Option<Method>,
    #[command(flatten)]
    query: QueryArgs,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

/// Lists at most [`MOST_ROWS`] rows, evenly spread, and always the last.
pub(super) fn listing<T>(
    header: &[&str],
    items: &[T],
    row: impl Fn(&T) -> Result<Vec<String>>,
    out: &mut Output,
) -> Result<()> {
    let (mut table, stride) = (Table::new(header), items.len().div_ceil(MOST_ROWS).max(1));
    for item in items.iter().rev().step_by(stride).rev() {
        table.row(row(item)?);
    }
    out.table(&table);
    if stride > 1 {
        out.line(format!("  (one row in {stride} of {}; --json has them all)", items.len()));
    }
    Ok(())
}

pub(super) fn with_bounds(first: &[String], estimate: Estimate) -> Vec<String> {
    [first, &[estimate.value, estimate.lower, estimate.upper].map(probability)].concat()
}

impl SurvivalArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let data = self.table.life_data(&[], &[], out)?;
        let (confidence, mut rows, unit) =
            (self.confidence.read(out)?, Estimates::default(), unit(out));
        let method = self.method.unwrap_or(if data.has_intervals() {
            Method::Turnbull
        } else {
            Method::KaplanMeier
        });
        if method != Method::KaplanMeier && !self.query.quantile.is_empty() {
            return Err(Error::invalid("only the Kaplan-Meier estimate gives quantiles")
                .with_remedy("fit a family with rel fit"));
        }
        out.set("method", method.to_possible_value().as_ref().map(|value| value.get_name()));
        present::counts(&data, out);
        out.line("");
        match method {
            Method::KaplanMeier => self.kaplan_meier(&data, confidence, &mut rows, out)?,
            Method::NelsonAalen => self.nelson_aalen(&data, confidence, &mut rows, out)?,
            Method::Turnbull => self.turnbull(&data, confidence, &mut rows, out)?,
        }
        out.table(&rows.table());
        if self.query.at.iter().any(|&time| time > data.last_time()) {
            out.warn(format!(
                "the data end at {}, and beyond that the estimate only repeats its last value",
                number(data.last_time())
            ));
        }
        out.plot(|| Ok(survival_chart(&[("", &data)], confidence, &unit)?.to_svg()))
    }

    fn is_listing(&self) -> bool {
        self.query.at.is_empty() && self.query.quantile.is_empty()
    }

    fn steps(&self, steps: impl Iterator<Item = SurvivalStep>, out: &mut Output) -> Result<()> {
        if !self.is_listing() {
            return Ok(());
        }
        let steps: Vec<SurvivalStep> = steps.collect();
        out.set("steps", &steps);
        let row = |s: &SurvivalStep| {
            Ok(with_bounds(
                &[number(s.time), s.at_risk.to_string(), s.failures.to_string()],
                s.reliability,
            ))
        };
        listing(&["time", "at risk", "failures", "reliability", "lower", "upper"], &steps, row, out)
    }

    fn kaplan_meier(
        &self,
        data: &LifeData,
        confidence: Confidence,
        rows: &mut Estimates,
        out: &mut Output,
    ) -> Result<()> {
        let estimate = KaplanMeier::new(data)?.with_confidence(confidence);
        out.line(format!(
            "Kaplan-Meier, with {confidence} log-log bounds from Greenwood's variance."
        ));
        estimate.warnings().iter().for_each(|warning| out.warn(warning));
        out.set(
            "at",
            present::reliabilities(&self.query.at, rows, |time| estimate.reliability(time))?,
        );
        out.set(
            "quantiles",
            present::quantiles(&self.query.quantile, rows, |p| estimate.quantile(p))?,
        );
        self.steps(estimate.steps(), out)
    }

    fn nelson_aalen(
        &self,
        data: &LifeData,
        confidence: Confidence,
        rows: &mut Estimates,
        out: &mut Output,
    ) -> Result<()> {
        let estimate = NelsonAalen::new(data)?.with_confidence(confidence);
        out.line(format!(
            "Nelson-Aalen, with {confidence} bounds in the logarithm of the cumulative hazard."
        ));
        estimate.warnings().iter().for_each(|warning| out.warn(warning));
        let mut at =
            present::reliabilities(&self.query.at, rows, |time| estimate.reliability(time))?;
        for (entry, &time) in at.iter_mut().zip(&self.query.at) {
            let hazard = rows.add(
                format!("cumulative hazard at {}", number(time)),
                estimate.cumulative_hazard(time)?,
            );
            entry["cumulative_hazard"] = serde_json::json!(hazard);
        }
        out.set("at", at);
        self.steps(estimate.steps(), out)
    }

    fn turnbull(
        &self,
        data: &LifeData,
        confidence: Confidence,
        rows: &mut Estimates,
        out: &mut Output,
    ) -> Result<()> {
        let estimate = Turnbull::new(data)?.with_confidence(confidence);
        out.line(format!(
            "Turnbull, with {confidence} log-log bounds from the observed information."
        ));
        estimate.warnings().iter().for_each(|warning| out.warn(warning));
        let intervals: Vec<_> = estimate.intervals().collect();
        let is_inside = |&time: &f64| {
            intervals
                .iter()
                .any(|cell| cell.lower < time && time < cell.upper && cell.upper.is_finite())
        };
        if let Some(time) = self.query.at.iter().copied().find(is_inside) {
            out.warn(format!(
                "{} lies between inspections, so its reliability is interpolated",
                number(time)
            ));
        }
        out.set(
            "at",
            present::reliabilities(&self.query.at, rows, |time| estimate.reliability(time))?,
        );
        out.set("log_likelihood", estimate.log_likelihood());
        out.set("optimality_gap", estimate.optimality_gap());
        if !self.is_listing() {
            return Ok(());
        }
        out.set("intervals", &intervals);
        let seen: Vec<_> = intervals.into_iter().filter(|cell| cell.upper.is_finite()).collect();
        let row = |cell: &reliability::stats::TurnbullInterval| {
            Ok(with_bounds(
                &[cell.lower, cell.upper, cell.probability].map(number),
                estimate.reliability(cell.upper)?,
            ))
        };
        listing(&["from", "to", "probability", "reliability", "lower", "upper"], &seen, row, out)
    }
}
