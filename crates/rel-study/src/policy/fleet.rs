//! `policy fleet`: the best replacement age of every asset in a table.

use rel_dist::AnyLife;
use rel_io::Asset;
use rel_maint::{AgeReplacement, Plan, optimize_fleet};
use rel_num::work::Stage;
use rel_num::{check, sort};
use rel_plot::Chart;
use rel_study_derive::{Options, answer};
use serde::Serialize;

use super::replace::remaining_in_words;
use crate::document::row;
use crate::session::Session;
use crate::{Cell, Document, Drawing, ErrorKind, Grid, Present, Result, Table, Warning};

/// The assets between reports of progress.
const BATCH: usize = 2000;
const EXPORTED_COLUMNS: [&str; 7] =
    ["asset", "interval", "cost_rate", "run_to_failure_cost_rate", "saving", "remaining", "error"];

/// The best replacement age of every asset in a table.
#[derive(Debug, Clone, Options)]
pub struct FleetRequest {
    /// The assets, each with its life, its costs and perhaps its age.
    #[option(flatten)]
    table: Table,
    /// A cost at time t counts exp(-rate t) times.
    #[option(value = "RATE", default = 0.0)]
    discount_rate: Option<f64>,
}

/// A plan for each asset.
#[answer]
pub struct FleetAnswer {
    /// In the order of the table.
    pub plans: Vec<AssetOutcome>,
}

/// An asset's plan, or why it has none.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum AssetOutcome {
    /// It has a plan.
    Planned(AssetPlan),
    /// It has none.
    #[non_exhaustive]
    Refused {
        /// Its name.
        asset: String,
        /// Why not.
        error: String,
    },
}

/// The best replacement age of one asset.
#[answer]
pub struct AssetPlan {
    /// Its name.
    pub asset: String,
    /// The age, or none for running to failure.
    pub interval: Option<f64>,
    /// The cost per unit of time.
    pub cost_rate: f64,
    /// The same with no planned replacement.
    pub run_to_failure_cost_rate: f64,
    /// The fraction of that which the plan saves.
    pub saving: f64,
    /// The time until its replacement, if its age is known.
    pub remaining: Option<f64>,
}

impl FleetRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<FleetAnswer> {
        let discount_rate = check::non_negative("discount rate", self.discount_rate())?;
        let read = session.open(&self.table)?.fleet()?;
        let assets = session.note(read);

        let stage = Stage::new("planning assets", assets.len() as u64);
        let mut plans = Vec::with_capacity(assets.len());
        let mut refusals = Vec::new();
        for batch in assets.chunks(BATCH) {
            let policy = |asset| age_policy(asset, discount_rate);
            let policies: Vec<_> = batch.iter().map(policy).collect();

            for ((asset, policy), plan) in
                batch.iter().zip(&policies).zip(optimize_fleet(&policies))
            {
                plans.push(match plan.and_then(|plan| AssetPlan::of(asset, policy, &plan)) {
                    Ok(plan) => AssetOutcome::Planned(plan),
                    Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
                    Err(error) => {
                        let refused = AssetOutcome::Refused {
                            asset: asset.name.clone(),
                            error: error.to_string(),
                        };
                        refusals.push((&asset.name, error));
                        refused
                    }
                });
            }
            stage.advance(batch.len() as u64)?;
        }

        if let Some((name, error)) = refusals.first() {
            let place =
                format!("{} of the assets have no plan; the first is {name}", refusals.len());
            session.warn([Warning::from(error).at(place)]);
        }
        Ok(FleetAnswer { plans })
    }
}

fn age_policy(asset: &Asset, discount_rate: f64) -> AgeReplacement<&AnyLife> {
    AgeReplacement::new(&asset.life, asset.costs).with_discount_rate(discount_rate)
}

impl AssetPlan {
    fn of(asset: &Asset, policy: &AgeReplacement<&AnyLife>, plan: &Plan) -> Result<Self> {
        let outlook = asset.age.map(|age| policy.outlook(plan, age)).transpose()?;

        Ok(Self {
            asset: asset.name.clone(),
            interval: plan.interval(),
            cost_rate: plan.cost_rate(),
            run_to_failure_cost_rate: plan.run_to_failure.cost_rate,
            saving: plan.saving(),
            remaining: outlook.map(|outlook| outlook.remaining),
        })
    }

    fn shown(&self) -> Vec<Cell> {
        let interval = self.interval.map_or(Cell::from("never"), Cell::from);
        let advice = self.remaining.map(remaining_in_words);
        row![&*self.asset, interval, self.cost_rate, Cell::Percent(self.saving), advice]
    }

    /// As in JSON, what is infinite is left empty.
    fn exported(&self) -> Vec<Cell> {
        let numbers = [
            self.interval,
            Some(self.cost_rate),
            Some(self.run_to_failure_cost_rate),
            Some(self.saving),
            self.remaining,
        ];
        let finite = numbers.map(|number| Cell::from(number.filter(|number| number.is_finite())));
        [Cell::from(&*self.asset)].into_iter().chain(finite).collect()
    }
}

impl Present for FleetAnswer {
    fn present(&self, document: &mut Document) {
        let header = ["asset", "best age", "cost per unit of time", "saving", ""];
        let mut shown = Grid::new("plans", &header).first(Grid::LISTED).for_readers();
        let mut exported = Grid::new("plans", &EXPORTED_COLUMNS).for_programs();
        let mut savings = Vec::new();

        for outcome in &self.plans {
            match outcome {
                AssetOutcome::Planned(plan) => {
                    shown.push(plan.shown());
                    exported.push(plan.exported());
                    savings.push((&plan.asset, plan.run_to_failure_cost_rate - plan.cost_rate));
                }
                AssetOutcome::Refused { asset, error } => {
                    let mut cells = row![asset.as_str()];
                    cells.resize(EXPORTED_COLUMNS.len() - 1, Cell::Empty);
                    cells.push(error.as_str().into());
                    shown.push(row![asset.as_str(), "no plan"]);
                    exported.push(cells);
                }
            }
        }

        sort::by(&mut savings, |a, b| b.1.total_cmp(&a.1));
        let chart = Chart::bars("Cost saved per unit of time by the best age", savings);
        document.table(shown);
        document.table(exported);
        document.draw(&Drawing::ready(chart));
    }
}
