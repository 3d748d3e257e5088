//! New life data from the rows of old.

use std::collections::BTreeMap;

use rel_num::{Error, Result};

use super::{Censoring, Columns, KINDS, LifeData, Observation, Storage, slot};

/// The rows of each kind that [`LifeData::thinned`] aims to keep.
const THINNED_ROWS: usize = 1500;

/// A row's place in its data.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    columns: &'a Columns,
    index: usize,
    pub observation: Observation,
}

impl Row<'_> {
    pub(crate) fn level(&self, label: usize) -> usize {
        self.columns.labels[label][self.index] as usize
    }
}

impl LifeData {
    pub(crate) fn each_row(&self) -> impl Iterator<Item = Row<'_>> {
        KINDS.into_iter().flat_map(|kind| self.rows_of(kind, 1))
    }

    fn rows_of(&self, kind: Censoring, stride: usize) -> impl Iterator<Item = Row<'_>> {
        let columns = self.columns(kind);
        let indices = (stride / 2..columns.len()).step_by(stride);
        indices.map(move |index| Row {
            columns,
            index,
            observation: columns.observation(kind, index),
        })
    }

    /// The data as if no unit had been watched past this age, as under a warranty. A failure in an
    /// interval that spans the age is taken to have come by then.
    ///
    /// # Errors
    ///
    /// If the age is not positive, no row begins before it, or rows are truncated on the right.
    pub fn censored_at(&self, age: f64) -> Result<Self> {
        let age = rel_num::check::positive("the last age watched", age)?;
        self.require_no_right_truncation("a last age watched")?;
        self.map_rows(|row| row.observation.censored_at(age))
    }

    /// Data of these observations, each with the covariates and labels of the row beside it.
    pub(crate) fn rebuilt<'a>(
        &self,
        rows: impl Iterator<Item = (Row<'a>, Observation)>,
    ) -> Result<Self> {
        let (covariate_names, labels) =
            (self.covariate_names().to_vec(), self.storage.labels.clone());
        let empty = Columns {
            covariates: vec![Vec::new(); covariate_names.len()],
            labels: vec![Vec::new(); labels.len()],
            ..Columns::default()
        };
        let mut has_failures_at_zero = false;
        let mut kinds = [(); 4].map(|()| empty.clone());
        for (row, observation) in rows.filter(|(_, observation)| observation.count() > 0) {
            let observation = match self.storage.has_failures_at_zero {
                true => observation.validated_from_zero()?,
                false => observation.validated()?,
            };
            has_failures_at_zero |= observation.upper() == 0.0;
            let columns = &mut kinds[slot(observation.censoring())];
            columns.push(&observation);
            for (to, from) in columns.covariates.iter_mut().zip(&row.columns.covariates) {
                to.push(from[row.index]);
            }
            for (to, from) in columns.labels.iter_mut().zip(&row.columns.labels) {
                to.push(from[row.index]);
            }
        }
        let data =
            Self::from_storage(Storage { kinds, covariate_names, labels, has_failures_at_zero })?;
        Ok(Self { has_early_suspensions: self.has_early_suspensions, ..data })
    }

    /// Each row changed, or dropped for `None`.
    pub(crate) fn map_rows(
        &self,
        mut change: impl FnMut(Row<'_>) -> Option<Observation>,
    ) -> Result<Self> {
        self.rebuilt(self.each_row().filter_map(|row| Some((row, change(row)?))))
    }

    /// Every so many rows, weighted to stand for all: a cheap way to a good starting point. `None`
    /// if the data are small already.
    pub(crate) fn thinned(&self) -> Option<Self> {
        if self.rows() < 16 * THINNED_ROWS {
            return None;
        }
        let rows = KINDS.into_iter().flat_map(|kind| {
            let rows = self.columns(kind).len();
            // An odd stride is less likely to fall in step with a pattern in the rows.
            let stride = (rows / THINNED_ROWS) | 1;
            self.rows_of(kind, stride).map(move |row| {
                let count = row.observation.count().saturating_mul(stride as u64);
                (row, row.observation.with_count(count))
            })
        });
        self.rebuilt(rows).ok()
    }

    /// The rows whose `label` column holds `level`.
    pub fn group(&self, label: &str, level: &str) -> Result<Self> {
        let (column, level) = (self.label_index(label)?, self.level_index(label, level)?);
        self.map_rows(|row| (row.level(column) == level).then_some(row.observation))
    }

    /// The same units without covariates or labels, and with equal rows joined into one.
    ///
    /// Inspections leave few distinct rows, so this can make every later estimate far quicker.
    ///
    /// ```
    /// use rel_stats::LifeData;
    ///
    /// let pooled = LifeData::interval_censored(&[1.0, 2.0, 1.0], &[2.0, 3.0, 2.0])?.pooled()?;
    /// assert_eq!((pooled.rows(), pooled.units()), (2, 3));
    /// # Ok::<(), rel_stats::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), on the joined rows.
    pub fn pooled(&self) -> Result<Self> {
        let mut distinct = BTreeMap::new();
        for row in self.observations() {
            let ages = [row.entry(), row.lower(), row.upper(), row.right_truncation()];
            let ages = ages.map(f64::to_bits);
            let (_, count) = distinct.entry(ages).or_insert((row, 0));
            *count += row.count();
        }

        let data = Self::new(distinct.into_values().map(|(row, count)| row.with_count(count)))?;
        Ok(Self { has_early_suspensions: self.has_early_suspensions, ..data })
    }

    /// The data of one failure mode: a failure whose `mode` column holds another becomes a
    /// suspension.
    ///
    /// Another mode's failure between inspections becomes a suspension at the last inspection that
    /// it passed. A failure without a mode is an error, since it could be of this one.
    pub fn for_mode(&self, mode: &str) -> Result<Self> {
        self.require_no_right_truncation("taking one mode apart")?;
        self.modes()?;
        let (column, level) = (self.label_index("mode")?, self.level_index("mode", mode)?);
        let mut has_early_suspensions = self.has_early_suspensions;
        let data = self.map_rows(|row| {
            let seen = row.observation;
            if row.level(column) == level {
                return Some(seen);
            }

            has_early_suspensions |=
                matches!(seen.censoring(), Censoring::Left | Censoring::Interval);
            let running = Observation::suspension(seen.lower()).with_entry(seen.entry());
            Some(running.with_count(seen.count()))
        })?;
        Ok(Self { has_early_suspensions, ..data })
    }

    /// The texts in the `mode` column that belong to failures.
    pub fn modes(&self) -> Result<Vec<&str>> {
        let (column, levels) = (self.label_index("mode")?, self.levels("mode")?);
        let mut has_failed = vec![false; levels.len()];
        for row in self.each_row().filter(|row| row.observation.failed()) {
            has_failed[row.level(column)] = true;
            if levels[row.level(column)].is_empty() {
                let time = row.observation.upper();
                return Err(Error::invalid(format_args!("the failure at {time} has no mode"))
                    .with_remedy("give it one, such as \"unknown\""));
            }
        }
        Ok(levels
            .iter()
            .zip(has_failed)
            .filter(|pair| pair.1)
            .map(|pair| pair.0.as_str())
            .collect())
    }

    fn level_index(&self, label: &str, level: &str) -> Result<usize> {
        let levels = self.levels(label)?;
        levels.iter().position(|other| other == level).ok_or_else(|| {
            let known: Vec<&str> =
                levels.iter().map(String::as_str).filter(|l| !l.is_empty()).take(20).collect();
            Error::invalid(format_args!("no row has the {label} {level:?}"))
                .with_remedy(format_args!("choose from {}", known.join(", ")))
        })
    }
}
