//! `rel life-table`, `rel ranks` and `rel ttt`.

use clap::{Args, ValueEnum};
use reliability::plot::{survival_chart, ttt_chart};
use reliability::stats::{
    Estimate, LifeData, LifeTable, LifeTableRow, RankMethod, Ranks, TttPlot, TttPoint,
};
use reliability::{Error, Result};
use serde_json::json;

use super::survival::{listing, with_bounds};
use super::{present, unit};
use crate::arguments::ConfidenceArgs;
use crate::estimates::test_result;
use crate::output::Output;
use crate::table::TableArgs;
use crate::text::number;

/// The most failures to list one by one.
const MAX_LISTED: u64 = 2_000_000;

fn require_listable(data: &LifeData) -> Result<()> {
    if data.failures() > MAX_LISTED {
        return Err(Error::limit(format_args!(
            "this lists each failure, and at most {MAX_LISTED} of them"
        ))
        .with_remedy("use rel survival"));
    }
    Ok(())
}

#[derive(Debug, Args)]
pub(crate) struct LifeTableArgs {
    /// The ages at which the periods end; by default, the inspections
    #[arg(long, value_name = "T,...", value_delimiter = ',')]
    periods: Vec<f64>,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl LifeTableArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let data = self.table.life_data(&[], &[], out)?;
        let (confidence, unit) = (self.confidence.read(out)?, unit(out));
        let table = if self.periods.is_empty() {
            LifeTable::new(&data)
        } else {
            LifeTable::from_periods(&data, &self.periods)
        };
        let rows = table?.with_confidence(confidence).rows();
        present::counts(&data, out);
        out.set("periods", &rows);
        out.line("");
        out.line(format!(
            "Life table, with {confidence} log-log bounds from Greenwood's variance."
        ));
        let row = |r: &LifeTableRow| {
            Ok(with_bounds(
                &[r.lower, r.upper, r.at_risk, r.failures as f64, r.removals as f64].map(number),
                r.reliability,
            ))
        };
        listing(
            &["from", "to", "at risk", "failures", "removals", "reliability", "lower", "upper"],
            &rows,
            row,
            out,
        )?;
        out.plot(|| Ok(survival_chart(&[("", &data)], confidence, &unit)?.to_svg()))
    }
}

#[derive(Debug, Clone, Copy, Default, ValueEnum)]
pub(super) enum RanksArg {
    /// j / n
    Empirical,
    /// j / (n + 1)
    Mean,
    /// (j - 0.3) / (n + 0.4)
    #[default]
    Benard,
    /// The exact median
    Median,
}

impl From<RanksArg> for RankMethod {
    fn from(ranks: RanksArg) -> Self {
        match ranks {
            RanksArg::Empirical => Self::Empirical,
            RanksArg::Mean => Self::Mean,
            RanksArg::Benard => Self::Benard,
            RanksArg::Median => Self::Median,
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct RanksArgs {
    /// The fraction failed that a rank stands for
    #[arg(long, value_enum, default_value_t)]
    ranks: RanksArg,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl RanksArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let data = self.table.life_data(&[], &[], out)?;
        require_listable(&data)?;
        let (confidence, ranks, method) =
            (self.confidence.read(out)?, Ranks::new(&data)?, self.ranks.into());
        let points = ranks
            .iter()
            .map(|(time, rank)| Ok((time, rank, ranks.estimate(rank, method, confidence)?)));
        let points = points.collect::<Result<Vec<_>>>()?;
        let entry = |(time, rank, cdf): &(f64, f64, Estimate)| json!({"time": time, "rank": rank, "cdf": cdf});
        present::counts(&data, out);
        out.set("ranks", method);
        out.set("points", points.iter().map(entry).collect::<Vec<_>>());
        out.line("");
        out.line(format!(
            "Ranks adjusted for suspensions by Johnson's method, with {confidence} beta bounds."
        ));
        let row = |&(time, rank, cdf): &(f64, f64, Estimate)| {
            Ok(with_bounds(&[time, rank].map(number), cdf))
        };
        listing(&["time", "rank", "fraction failed", "lower", "upper"], &points, row, out)
    }
}

#[derive(Debug, Args)]
pub(crate) struct TttArgs {
    #[command(flatten)]
    table: TableArgs,
}

impl TttArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let data = self.table.life_data(&[], &[], out)?;
        require_listable(&data)?;
        let plot = TttPlot::new(&data)?;
        let points: Vec<TttPoint> = plot.points().collect();
        present::counts(&data, out);
        out.set("trend", plot.trend());
        out.set("test", plot.test());
        out.set("points", &points);
        out.line("");
        out.line(format!("The hazard {}.", plot.trend()));
        out.line(format!(
            "Barlow-Proschan test against a constant hazard: {}.",
            test_result(&plot.test())
        ));
        let row = |point: &TttPoint| {
            Ok([point.time, point.fraction, point.scaled_ttt].map(number).into())
        };
        listing(&["time", "fraction", "scaled TTT"], &points, row, out)?;
        out.plot(|| Ok(ttt_chart(&plot).to_svg()))
    }
}
