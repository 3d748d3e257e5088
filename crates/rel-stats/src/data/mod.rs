//! Censored, truncated and counted life data.

mod builder;
mod columns;
mod observation;

use std::sync::Arc;

use rel_num::{Error, Result};

pub use builder::LifeDataBuilder;
pub(crate) use columns::Columns;
pub use observation::{Censoring, Observation};

const KINDS: [Censoring; 4] =
    [Censoring::Exact, Censoring::Right, Censoring::Left, Censoring::Interval];

fn slot(censoring: Censoring) -> usize {
    censoring as usize
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Storage {
    kinds: [Columns; 4],
    covariate_names: Vec<String>,
    labels: Vec<Labels>,
}

#[derive(Debug, Clone, PartialEq)]
struct Labels {
    name: String,
    levels: Vec<String>,
}

/// Failure records: any mix of exact, right-, left- and interval-censored rows, with counts, late
/// entry, covariates and labels. Counts are never expanded, and a clone shares the rows.
#[derive(Debug, Clone, PartialEq)]
pub struct LifeData {
    storage: Arc<Storage>,
    units: u64,
    failures: u64,
}

impl LifeData {
    /// An empty set of rows to add to.
    pub fn builder() -> LifeDataBuilder {
        LifeDataBuilder::default()
    }

    fn from_storage(storage: Storage) -> Result<Self> {
        let by_kind = storage.kinds.each_ref().map(Columns::units);
        let units: f64 = by_kind.iter().sum();
        if units == 0.0 {
            return Err(Error::invalid("the data hold no units"));
        }
        if units > 2f64.powi(53) {
            return Err(Error::parameter("the number of units", units, "at most 9e15"));
        }
        let failures = units - by_kind[slot(Censoring::Right)];
        Ok(Self { storage: Arc::new(storage), units: units as u64, failures: failures as u64 })
    }

    /// The number of units.
    pub fn units(&self) -> u64 {
        self.units
    }

    /// The number of units that failed, at a known time or not.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    /// The number of units still running.
    pub fn suspensions(&self) -> u64 {
        self.units - self.failures
    }

    /// The rows, grouped by kind of censoring.
    pub fn observations(&self) -> impl Iterator<Item = Observation> + '_ {
        KINDS.into_iter().flat_map(|kind| {
            let columns = self.columns(kind);
            (0..columns.len()).map(move |row| columns.observation(kind, row))
        })
    }

    pub(crate) fn columns(&self, censoring: Censoring) -> &Columns {
        &self.storage.kinds[slot(censoring)]
    }
}
