//! `analyze`: from records to a decision.

mod decision;
mod lives;
mod presentation;
mod repairs;
mod weighed;

pub use decision::WeighedDecision;
pub use lives::{AveragedLife, Candidate, LifeAnalysis, NotFitted, ReplacementUnderFit};
use rel_io::{DataTable, TableKind};
use rel_maint::Costs;
use rel_stats::{BoundsMethod, Confidence, Family, LifeData, ShapePrior};
use rel_study_derive::Options;
pub use repairs::{OverhaulPlan, RepairHistoryAnalysis};
use serde::Serialize;

use crate::session::Session;
use crate::{Choice, Document, Error, Named, Present, Result, Table, WarrantyRecords};

/// From failure records to a decision: the best fit, wear-out, life, and when to replace.
#[derive(Debug, Clone, Options)]
pub struct AnalyzeRequest {
    /// Life data, or repair histories.
    #[option(flatten)]
    table: Table,
    /// Use only this family: any that the study `fit` takes.
    #[option(value = "FAMILY")]
    dist: Option<Family>,
    /// Hold parameters of the family, by default the Weibull, at known values.
    #[option(value = "NAME=VALUE,...")]
    fix: Vec<Named<f64>>,
    /// Take the life to be a Weibull whose shape is 95% sure to lie in this range.
    #[option(value = "shape=LOW..HIGH")]
    prior: Option<ShapePrior>,
    /// The costs of a planned replacement or overhaul and of a failure, for a decision.
    #[option(flatten, optional)]
    costs: Option<Costs>,
    /// How the bounds are found.
    #[option(default = BoundsMethod::Likelihood)]
    bounds: Option<BoundsMethod>,
    /// Ages at which to give the reliability, or for repair histories the expected failures.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// Fractions failed for which to give the age: 0.1 is the B10 life.
    #[option(value = "P,...")]
    quantile: Vec<f64>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
    /// The warranty, and a list of claims.
    #[option(flatten, optional)]
    records: WarrantyRecords,
}

/// The analysis that suits the table.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum AnalyzeAnswer {
    /// Each row was a life.
    Lives(Box<LifeAnalysis>),
    /// The rows were the failures of units that are repaired.
    Repairs(Box<RepairHistoryAnalysis>),
}

impl AnalyzeAnswer {
    /// The conclusion in one sentence.
    pub fn headline(&self) -> &str {
        match self {
            Self::Lives(analysis) => &analysis.headline,
            Self::Repairs(analysis) => &analysis.headline,
        }
    }
}

impl AnalyzeRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<AnalyzeAnswer> {
        let table = self.records.open(&self.table, session)?;

        let kind = if self.records.has_claims() { TableKind::Returns } else { table.kind()? };
        match kind {
            TableKind::Repairs if self.records.warranty.is_some() => Err(Error::invalid(
                "`warranty` applies to lives, and the table is a repair history",
            )),
            TableKind::Repairs => {
                let data = session.note(table.repair_data()?);
                Ok(AnalyzeAnswer::Repairs(Box::new(self.of_repairs(&data, session)?)))
            }
            TableKind::Wear => Err(Error::invalid("the table holds measurements of wear")
                .with_remedy("fit a wear process to them")
                .offer(Choice::run("wear"))),
            TableKind::WorkOrders => {
                Err(Error::invalid("the table holds work orders, and not lives")
                    .with_remedy("derive the lives from the orders")
                    .offer(Choice::run("work-orders")))
            }
            _ => {
                let read = DataTable::population_data;
                let mut data = self.records.lives(&self.table, &table, read, session)?.0;
                if self.costs.is_some() && !self.is_restricted() && kind != TableKind::Returns {
                    data = with_modes(&table, data, session);
                }
                // The text of a large table is many times the size of its numbers.
                drop(table);
                Ok(AnalyzeAnswer::Lives(Box::new(self.of_lives(&data, session)?)))
            }
        }
    }
}

/// The same data with their modes of failure, if the table has a column of those.
fn with_modes(table: &DataTable, data: LifeData, session: &mut Session) -> LifeData {
    match table.life_data_with(&[], &["mode"]) {
        Ok(labelled) if labelled.0.observations().eq(data.observations()) => session.note(labelled),
        _ => data,
    }
}

impl Present for AnalyzeAnswer {
    fn present(&self, document: &mut Document) {
        match self {
            Self::Lives(analysis) => analysis.present(document),
            Self::Repairs(analysis) => analysis.present(document),
        }
    }
}
