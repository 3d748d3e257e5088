//! `rel policy fleet`.

use std::path::PathBuf;

use clap::Args;
use indicatif::ProgressBar;
use reliability::Result;
use reliability::dist::AnyLife;
use reliability::io::{Asset, to_csv};
use reliability::maint::{AgeReplacement, Outlook, Plan, optimize_fleet};
use reliability::num::format::exact;
use reliability::plot::Chart;
use serde_json::{Value, json};

use super::replace::remaining_in_words;
use crate::output::Output;
use crate::table::{TableArgs, record};
use crate::text::{Table, number};

/// Assets between steps of the progress bar.
const BATCH: usize = 2000;
const MOST_SHOWN: usize = 40;
const COLUMNS: [&str; 7] =
    ["asset", "interval", "cost_rate", "run_to_failure_cost_rate", "saving", "remaining", "error"];

#[derive(Debug, Args)]
pub(crate) struct FleetArgs {
    /// Write the plans as a table
    #[arg(long, value_name = "FILE.csv")]
    output: Option<PathBuf>,
    /// A cost at time t counts exp(-rate t) times
    #[arg(long, value_name = "RATE", default_value_t = 0.0, allow_negative_numbers = true)]
    discount_rate: f64,
    #[command(flatten)]
    table: TableArgs,
}

type Outcome = Result<(Plan, Option<Outlook>)>;

impl FleetArgs {
    fn plan(&self, assets: &[Asset]) -> Vec<Outcome> {
        let policies: Vec<AgeReplacement<&AnyLife>> = assets
            .iter()
            .map(|asset| {
                AgeReplacement::new(&asset.life, asset.costs).with_discount_rate(self.discount_rate)
            })
            .collect();
        let with_outlook = |(i, plan): (usize, Result<Plan>)| {
            let plan = plan?;
            Ok((plan, assets[i].age.map(|age| policies[i].outlook(&plan, age)).transpose()?))
        };
        optimize_fleet(&policies).into_iter().enumerate().map(with_outlook).collect()
    }

    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        reliability::num::check::non_negative("discount rate", self.discount_rate)?;
        let assets = record(self.table.open(out)?.fleet()?, out);
        // The bar draws on standard error, and only if that is a terminal.
        let progress = if assets.len() > BATCH {
            ProgressBar::new(assets.len() as u64)
        } else {
            ProgressBar::hidden()
        };
        let outcomes: Vec<Outcome> = assets
            .chunks(BATCH)
            .flat_map(|batch| self.plan(batch))
            .inspect(|_| progress.inc(1))
            .collect();
        progress.finish_and_clear();
        let entries: Vec<Value> = assets.iter().zip(&outcomes).map(entry).collect();
        summarize(&assets, &outcomes, out);
        if let Some(path) = &self.output {
            let cell = |value: &Value| {
                value.as_f64().map(exact).or(value.as_str().map(str::to_owned)).unwrap_or_default()
            };
            let rows = entries.iter().map(|entry| COLUMNS.map(|column| cell(&entry[column])));
            out.file(path, to_csv([COLUMNS.map(str::to_owned)].into_iter().chain(rows))?);
            out.line("");
            out.line(format!(
                "The plans are in {}; an empty interval means run to failure.",
                path.display()
            ));
        }
        out.set("plans", entries);
        out.plot(|| Ok(savings_chart(&assets, &outcomes).to_svg()))
    }
}

fn entry((asset, outcome): (&Asset, &Outcome)) -> Value {
    match outcome {
        Ok((plan, outlook)) => json!({
            "asset": asset.name, "interval": plan.interval(), "cost_rate": plan.cost_rate(),
            "run_to_failure_cost_rate": plan.run_to_failure.cost_rate, "saving": plan.saving(),
            "remaining": outlook.map(|outlook| outlook.remaining),
        }),
        Err(error) => json!({"asset": asset.name, "error": error.to_string()}),
    }
}

fn savings_chart(assets: &[Asset], outcomes: &[Outcome]) -> Chart {
    let saved = |(plan, _): &(Plan, _)| plan.run_to_failure.cost_rate - plan.cost_rate();
    let mut bars: Vec<(&str, f64)> = assets
        .iter()
        .zip(outcomes)
        .filter_map(|(asset, outcome)| Some((asset.name.as_str(), saved(outcome.as_ref().ok()?))))
        .collect();
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));
    Chart::bars("Cost saved per unit of time by the best age", bars)
}

fn summarize(assets: &[Asset], outcomes: &[Outcome], out: &mut Output) {
    let mut table = Table::new(["asset", "best age", "cost per unit of time", "saving", ""]);
    for (asset, outcome) in assets.iter().zip(outcomes).take(MOST_SHOWN) {
        let Ok((plan, outlook)) = outcome else {
            table.row([&asset.name, "no plan"]);
            continue;
        };
        let now = outlook.map(|outlook| remaining_in_words(outlook.remaining)).unwrap_or_default();
        table.row([
            asset.name.clone(),
            plan.interval().map_or("never".to_owned(), number),
            number(plan.cost_rate()),
            format!("{:.1}%", 100.0 * plan.saving()),
            now,
        ]);
    }
    out.table(&table);
    if assets.len() > MOST_SHOWN {
        out.line(format!("  (the first {MOST_SHOWN} of {}; --output has them all)", assets.len()));
    }
    let mut refused = assets
        .iter()
        .zip(outcomes)
        .filter_map(|(asset, outcome)| Some((asset, outcome.as_ref().err()?)));
    if let Some((asset, error)) = refused.next() {
        out.warn(format!(
            "{} of the assets have no plan; the first is {}: {error}",
            1 + refused.count(),
            asset.name
        ));
    }
}
