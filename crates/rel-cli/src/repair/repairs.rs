//! `rel repairs`.

use std::str::FromStr;

use clap::Args;
use reliability::io::DataTable;
use reliability::plot::{failure_rate_chart, failures_chart, repair_history_chart};
use reliability::renewal::{
    MeanCumulativeFunction, RepairData, RepairFit, RepairModel, RepairRanking, Trend,
};
use reliability::stats::Confidence;
use reliability::{Error, Result};
use serde_json::json;

use super::analysis::{fit_keys, ranking_keys};
use super::set_fields;
use crate::arguments::{BoundsArg, ConfidenceArgs};
use crate::estimates::Estimates;
use crate::output::Output;
use crate::table::{TableArgs, record};
use crate::text::{Table, number};

#[derive(Debug, Clone, Copy)]
enum Model {
    Mcf,
    Fitted(RepairModel),
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("mcf") {
            Ok(Self::Mcf)
        } else {
            text.parse().map(Self::Fitted)
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct RepairsArgs {
    /// mcf, constant, power-law, log-linear, renewal, kijima1, kijima2 or quasi-renewal; by
    /// default, rank them and take the best
    #[arg(long)]
    model: Option<Model>,
    /// Ages by which to give the expected failures of one unit
    #[arg(long, value_name = "T,...", value_delimiter = ',', allow_hyphen_values = true)]
    at: Vec<f64>,
    /// Count no more failures than this in --at
    #[arg(long, value_name = "N")]
    max_failures: Option<u64>,
    /// Forecast the failures of all the units, if each runs this much longer
    #[arg(long, value_name = "DURATION", allow_negative_numbers = true)]
    forecast: Option<f64>,
    /// The seed of the forecast
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The rate of failures in this many bins of age. With --plot, draw this
    #[arg(long, value_name = "N")]
    bins: Option<usize>,
    #[arg(long, value_enum, default_value_t)]
    bounds: BoundsArg,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl RepairsArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let (table, confidence) = (self.table.open(out)?, self.confidence.read(out)?);
        if table.has_column("upper")
            && table.has_column("lower")
            && !table.has_column("time")
            && !table.has_column("status")
        {
            return self.counts(&table, confidence, out);
        }
        let data = record(table.repair_data()?, out);
        out.set("units", data.histories().len());
        out.set("failures", data.failures());
        trend(&data, out);
        self.bins.map_or(Ok(()), |bins| binned(&data, bins, confidence, out))?;
        let mcf = MeanCumulativeFunction::new(&data).with_confidence(confidence);
        let fit = match self.model {
            Some(Model::Mcf) => None,
            Some(Model::Fitted(model)) => Some(model.fit(&data)?),
            None => Some(ranking_keys(&RepairRanking::new(&data)?, out).clone()),
        };
        let fit = fit.map(|fit| self.fitted(fit, confidence, out)).transpose()?;
        if fit.is_none() {
            self.mcf(&mcf, data.histories().len(), out)?;
        }
        let end = self
            .at
            .iter()
            .fold(data.end() + self.forecast.unwrap_or(0.0), |end, &time| end.max(time));
        out.plot(|| Ok(repair_history_chart(&mcf, &Vec::from_iter(&fit), end).to_svg()))
    }

    fn counts(&self, table: &DataTable, confidence: Confidence, out: &mut Output) -> Result<()> {
        let counts = record(table.interval_counts()?, out);
        let fit = match (self.model, self.bins) {
            (Some(Model::Fitted(model)), None) => model.fit_counts(&counts)?,
            (None, None) => ranking_keys(&RepairRanking::from_counts(&counts)?, out).clone(),
            _ => {
                return Err(Error::invalid(
                    "the mean cumulative function and bins need the time of each failure",
                ));
            }
        };
        out.set("failures", counts.failures());
        let fit = self.fitted(fit, confidence, out)?;
        let end = self.at.iter().fold(counts.end(), |end, &time| end.max(time));
        out.plot(|| Ok(failures_chart(&fit.process()?.solve(end)?).to_svg()))
    }

    fn fitted(
        &self,
        fit: RepairFit,
        confidence: Confidence,
        out: &mut Output,
    ) -> Result<RepairFit> {
        let fit = fit.with_confidence(confidence).with_bounds(self.bounds.into());
        fit_keys(&fit, &self.at, self.max_failures, out)?;
        if let Some(duration) = self.forecast {
            let forecast = fit.forecast(duration, self.seed)?;
            out.table(
                Table::new([
                    &format!("failures of all units in a further {}", number(duration)),
                    "",
                ])
                .value("expected", forecast.expected_failures)
                .value("median", forecast.median)
                .value("lower prediction bound", forecast.lower)
                .value("upper prediction bound", forecast.upper),
            );
            forecast.warnings().into_iter().for_each(|warning| out.warn(warning));
            out.set("forecast", forecast);
        }
        Ok(fit)
    }

    fn mcf(&self, mcf: &MeanCumulativeFunction, units: usize, out: &mut Output) -> Result<()> {
        if self.forecast.is_some() || self.max_failures.is_some() {
            return Err(
                Error::invalid("a forecast or a cap needs a model").with_setting("model power-law")
            );
        }
        mcf.warnings().iter().for_each(|warning| out.warn(warning));
        let errors = if units == 1 {
            "the errors of a Poisson process, since there is one unit"
        } else {
            "Lawless-Nadeau errors"
        };
        out.line("");
        out.line(format!("The mean cumulative function, with {errors}."));
        let row = |(time, estimate)| json!({"time": time, "expected_failures": estimate});
        let asked =
            self.at.iter().map(|&time| Ok((time, mcf.at(time)?))).collect::<Result<Vec<_>>>()?;
        let steps: Vec<_> = mcf.steps().collect();
        let some_steps = steps
            .iter()
            .rev()
            .step_by(steps.len().div_ceil(20).max(1))
            .rev()
            .filter(|_| asked.is_empty());
        let mut rows = Estimates::default();
        for &(time, estimate) in asked.iter().chain(some_steps) {
            rows.add(format!("failures by {}", number(time)), estimate);
        }
        out.table(&rows.table());
        out.set("model", "mcf");
        out.set("at", asked.into_iter().map(row).collect::<Vec<_>>());
        out.set("steps", steps.into_iter().map(row).collect::<Vec<_>>());
        Ok(())
    }
}

fn trend(data: &RepairData, out: &mut Output) {
    let Ok(trend) = Trend::new(data) else { return out.set("laplace_z", ()) };
    out.table(
        Table::new(["test of a constant rate", "statistic", "p-value"])
            .row(["Laplace", &number(trend.laplace_z), &number(trend.laplace_p_value)])
            .row([
                "MIL-HDBK-189",
                &number(trend.mil_hdbk_chi_square),
                &number(trend.mil_hdbk_p_value),
            ]),
    );
    set_fields(trend, out);
}

fn binned(data: &RepairData, bins: usize, confidence: Confidence, out: &mut Output) -> Result<()> {
    let bins = data.binned_rate(bins, confidence)?;
    let mut table = Table::new(["ages", "failures", "exposure", "rate", "lower", "upper"]);
    for bin in &bins {
        let [rate, lower, upper] =
            bin.rate.map_or([f64::NAN; 3], |rate| [rate.value, rate.lower, rate.upper]).map(number);
        table.row([
            format!("{} to {}", number(bin.lower), number(bin.upper)),
            bin.failures.to_string(),
            number(bin.exposure),
            rate,
            lower,
            upper,
        ]);
    }
    out.table(&table);
    out.set("bins", &bins);
    out.plot(|| Ok(failure_rate_chart(&bins).to_svg()))
}
