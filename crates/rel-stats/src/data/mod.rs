//! Censored, truncated and counted life data.

mod builder;
mod columns;
mod factor;
mod observation;
mod resample;
mod slices;
mod subset;

use std::sync::Arc;

use rel_num::{Error, Result, Warning};

pub use builder::LifeDataBuilder;
pub(crate) use columns::Columns;
pub use factor::Factor;
pub use observation::{Censoring, Observation};
pub(crate) use subset::Row;

pub(crate) const KINDS: [Censoring; 4] =
    [Censoring::Exact, Censoring::Right, Censoring::Left, Censoring::Interval];

fn slot(censoring: Censoring) -> usize {
    censoring as usize
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Storage {
    kinds: [Columns; 4],
    covariate_names: Vec<String>,
    labels: Vec<Labels>,
    has_failures_at_zero: bool,
}

#[derive(Debug, Clone, PartialEq)]
struct Labels {
    name: String,
    levels: Vec<String>,
}

/// Failure records: any mix of exact, right-, left- and interval-censored rows, with counts, late
/// entry, right truncation, covariates and labels. Counts are never expanded, and a clone shares
/// the rows.
///
/// ```
/// use rel_stats::{LifeData, Observation};
///
/// let fans = LifeData::right_censored(&[450.0, 460.0, 1150.0], &[true, false, true])?;
/// assert_eq!((fans.failures(), fans.suspensions()), (2, 1));
///
/// let inspected = LifeData::new([
///     Observation::left_censored(186.0).with_count(5),
///     Observation::interval(186.0, 606.0).with_count(16),
///     Observation::suspension(606.0).with_count(146),
/// ])?;
/// assert_eq!(inspected.units(), 167);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LifeData {
    storage: Arc<Storage>,
    units: u64,
    failures: u64,
    /// Whether some suspensions stand for failures by another mode between inspections.
    has_early_suspensions: bool,
}

/// Data are equal if their rows are, wherever those came from.
impl PartialEq for LifeData {
    fn eq(&self, other: &Self) -> bool {
        self.storage == other.storage
    }
}

impl LifeData {
    /// An empty set of rows to add to.
    pub fn builder() -> LifeDataBuilder {
        LifeDataBuilder::default()
    }

    /// From rows of any kind. An error says which row, counting from 1.
    pub fn new(observations: impl IntoIterator<Item = Observation>) -> Result<Self> {
        let mut rows = Self::builder();
        for (i, observation) in observations.into_iter().enumerate() {
            rows.push(observation).map_err(|error| error.at(format_args!("row {}", i + 1)))?;
        }
        rows.build()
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
        Ok(Self {
            storage: Arc::new(storage),
            units: units as u64,
            failures: failures as u64,
            has_early_suspensions: false,
        })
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

    /// The number of rows, whatever their counts.
    pub fn rows(&self) -> usize {
        self.storage.kinds.iter().map(Columns::len).sum()
    }

    /// Whether any failure is known only to lie in an interval, or before an inspection.
    pub fn has_intervals(&self) -> bool {
        !(self.columns(Censoring::Left).is_empty() && self.columns(Censoring::Interval).is_empty())
    }

    /// Whether any unit came under observation after it was new.
    pub fn is_truncated(&self) -> bool {
        self.storage.kinds.iter().any(|columns| !columns.entry.is_empty())
    }

    /// Whether any unit is known only because it failed by some age. Maximum likelihood allows
    /// for that, and methods that cannot refuse it.
    pub fn is_right_truncated(&self) -> bool {
        self.storage.kinds.iter().any(|columns| !columns.right_truncation.is_empty())
    }

    /// The greatest age at which any unit was seen.
    pub fn last_time(&self) -> f64 {
        let columns = self.storage.kinds.iter().flat_map(|columns| [&columns.time, &columns.upper]);
        columns.map(|times| rel_num::vector::range(times).1).fold(0.0, f64::max)
    }

    /// The names of the numeric columns.
    pub fn covariate_names(&self) -> &[String] {
        &self.storage.covariate_names
    }

    /// A numeric column, in the order of [`observations`](Self::observations).
    pub fn covariate(&self, name: &str) -> Result<Vec<f64>> {
        let index = self.covariate_index(name)?;
        Ok(self
            .storage
            .kinds
            .iter()
            .flat_map(|kind| kind.covariates[index].iter().copied())
            .collect())
    }

    /// The different texts in a label column, in the order in which they first came.
    pub fn levels(&self, label: &str) -> Result<&[String]> {
        Ok(&self.storage.labels[self.label_index(label)?].levels)
    }

    /// What a user of any estimate from these data should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        if !self.has_early_suspensions {
            return Vec::new();
        }

        let text = "a unit found failed by another mode counts as suspended at the inspection \
                    before, which shortens the life a little";
        vec![Warning::new(crate::codes::MODES_BETWEEN_INSPECTIONS, text)]
    }

    /// Whether all observation stopped at the last failure, as in a complete or Type II test.
    pub(crate) fn ends_at_failure(&self) -> bool {
        let range = |censoring| rel_num::vector::range(&self.columns(censoring).time);
        let ((_, last_failure), (first, last)) = (range(Censoring::Exact), range(Censoring::Right));
        last_failure > 0.0 && !self.has_intervals() && first >= last_failure && last <= last_failure
    }

    pub(crate) fn covariate_index(&self, name: &str) -> Result<usize> {
        find_column(self.storage.covariate_names.iter(), name)
    }

    pub(crate) fn label_index(&self, name: &str) -> Result<usize> {
        find_column(self.storage.labels.iter().map(|labels| &labels.name), name)
    }

    /// An error unless every row is a failure at a known time or a suspension.
    pub(crate) fn require_exact_times(&self, method: &str) -> Result<()> {
        self.require_positive_times()?;
        self.require_exact_times_from_zero(method)
    }

    /// The same for a method that takes failures at time 0.
    pub(crate) fn require_exact_times_from_zero(&self, method: &str) -> Result<()> {
        self.require_no_right_truncation(method)?;
        if self.has_intervals() {
            return Err(Error::no_answer(format_args!(
                "{method} needs the time of each failure, but some are known only to an interval"
            ))
            .with_remedy(
                "use maximum likelihood or Turnbull's estimate, which take any censoring",
            ));
        }
        Ok(())
    }

    pub(crate) fn require_positive_times(&self) -> Result<()> {
        if self.storage.has_failures_at_zero {
            return Observation::failure(0.0).validated().map(drop);
        }
        Ok(())
    }

    pub(crate) fn require_no_right_truncation(&self, method: &str) -> Result<()> {
        if self.is_right_truncated() {
            return Err(Error::no_answer(format_args!(
                "{method} cannot allow for right truncation"
            ))
            .with_remedy("fit a family by maximum likelihood, which does"));
        }
        Ok(())
    }

    /// An error unless every unit was watched from new, and would be known whenever it failed.
    pub(crate) fn require_no_entry(&self, method: &str) -> Result<()> {
        self.require_positive_times()?;
        self.require_no_right_truncation(method)?;
        if self.is_truncated() {
            return Err(Error::no_answer(format_args!("{method} cannot allow for late entry"))
                .with_remedy("use maximum likelihood or the Kaplan-Meier estimate, which do"));
        }
        Ok(())
    }

    pub(crate) fn columns(&self, censoring: Censoring) -> &Columns {
        &self.storage.kinds[slot(censoring)]
    }
}

fn find_column<'a>(mut names: impl Iterator<Item = &'a String>, name: &str) -> Result<usize> {
    names
        .position(|other| other == name)
        .ok_or_else(|| Error::invalid(format_args!("the data have no column called {name:?}")))
}
