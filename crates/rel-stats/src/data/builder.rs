//! Life data, row by row.

use std::collections::HashMap;

use rel_num::{Error, Result, check};

use super::{Columns, Labels, LifeData, Observation, Storage, slot};

/// Collects rows into [`LifeData`], checking each as it comes.
///
/// ```
/// use rel_stats::{LifeData, Observation};
///
/// let mut rows = LifeData::builder().with_covariates(["temp_c"]).with_labels(["mode"]);
/// rows.push_with(Observation::failure(210.0), &[150.0], &["surge"])?;
/// rows.push_with(Observation::suspension(800.0).with_count(9), &[120.0], &[""])?;
/// assert_eq!(rows.build()?.units(), 10);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct LifeDataBuilder {
    storage: Storage,
    level_indices: Vec<HashMap<String, u32>>,
    takes_failures_at_zero: bool,
}

impl LifeDataBuilder {
    /// Names the numeric columns, such as stresses, that every row will carry.
    #[must_use]
    pub fn with_covariates(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.storage.covariate_names = names.into_iter().map(Into::into).collect();
        for columns in &mut self.storage.kinds {
            columns.covariates = vec![Vec::new(); self.storage.covariate_names.len()];
        }
        self
    }

    /// Names the text columns, such as `mode` or a group, that every row will carry.
    #[must_use]
    pub fn with_labels(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.storage.labels = names
            .into_iter()
            .map(|name| Labels { name: name.into(), levels: Vec::new() })
            .collect();
        self.level_indices = vec![HashMap::new(); self.storage.labels.len()];
        for columns in &mut self.storage.kinds {
            columns.labels = vec![Vec::new(); self.storage.labels.len()];
        }
        self
    }

    /// Takes failures at time 0, which by default are an error. Only Cox regression and the
    /// Kaplan-Meier and Nelson-Aalen estimates can use such data, and other methods refuse them.
    #[must_use]
    pub fn with_failures_at_zero(self) -> Self {
        Self { takes_failures_at_zero: true, ..self }
    }

    /// Adds a row of data that has no covariates or labels.
    #[inline]
    pub fn push(&mut self, observation: Observation) -> Result<()> {
        self.push_with(observation, &[], &[])
    }

    /// Adds a row with its covariates and labels, in the order in which they were named.
    #[inline]
    pub fn push_with(
        &mut self,
        observation: Observation,
        covariates: &[f64],
        labels: &[&str],
    ) -> Result<()> {
        let observation = match self.takes_failures_at_zero {
            true => observation.validated_from_zero()?,
            false => observation.validated()?,
        };
        let Storage { kinds, covariate_names, labels: label_columns, has_failures_at_zero } =
            &mut self.storage;
        if covariates.len() != covariate_names.len() || labels.len() != label_columns.len() {
            return Err(Error::invalid(format_args!(
                "a row has {} covariates and {} labels, but {} and {} were named",
                covariates.len(),
                labels.len(),
                covariate_names.len(),
                label_columns.len()
            )));
        }
        for (name, &value) in covariate_names.iter().zip(covariates) {
            check::finite(name, value)?;
        }
        if observation.count() == 0 {
            return Ok(());
        }
        *has_failures_at_zero |= observation.upper() == 0.0;
        let columns = &mut kinds[slot(observation.censoring())];
        columns.push(&observation);
        for (column, &value) in columns.covariates.iter_mut().zip(covariates) {
            column.push(value + 0.0);
        }
        for (i, &label) in labels.iter().enumerate() {
            let (levels, indices) = (&mut label_columns[i].levels, &mut self.level_indices[i]);
            let index = indices.get(label).copied().unwrap_or_else(|| {
                let index = levels.len() as u32;
                levels.push(label.to_owned());
                indices.insert(label.to_owned(), index);
                index
            });
            columns.labels[i].push(index);
        }
        Ok(())
    }

    /// The data, which must hold at least one unit.
    pub fn build(self) -> Result<LifeData> {
        let is_full = |columns: &Columns| {
            columns.covariates.iter().all(|column| column.len() == columns.len())
                && columns.labels.iter().all(|column| column.len() == columns.len())
        };
        if !self.storage.kinds.iter().all(is_full) {
            return Err(Error::invalid("covariates or labels were named after rows were added")
                .with_remedy("name them first"));
        }
        LifeData::from_storage(self.storage)
    }
}
