//! Life data and inspections.

mod form;
mod groups;
mod linked;
mod reader;
mod row;
mod running;

use std::borrow::Cow;

use groups::Groups;
use reader::LifeReader;
use rel_num::{Error, Result, Warning, check};
use rel_stats::{LifeData, LifeDataBuilder, Observation};

use super::cell::Cell;
use super::data_table::DataTable;
use super::field::Field;
use super::names::Role;
use super::reading::Reading;
use super::selection::{RowCount, Selection};
use super::units::is_no_name;
use super::words;
use crate::codes;

impl DataTable {
    /// The table as life data or inspections, with an account of what was read.
    ///
    /// # Errors
    ///
    /// If a row cannot be read, or the table could mean something else. The error offers the
    /// settings that settle it.
    pub fn life_data(&self) -> Result<(LifeData, Reading)> {
        self.life_data_with(&[], &[])
    }

    /// The same, with columns of numbers as covariates and of text, such as `mode`, as labels.
    ///
    /// # Errors
    ///
    /// As [`life_data`](Self::life_data). A label such as `NA` is no name, and is refused.
    pub fn life_data_with(
        &self,
        covariates: &[&str],
        labels: &[&str],
    ) -> Result<(LifeData, Reading)> {
        let is_plain = covariates.is_empty() && labels.is_empty();
        if let Some(read) = is_plain.then(|| self.returns_as_lives()).flatten() {
            return read;
        }
        self.read(|| read(&Selection::new(self)?, LifeData::builder(), covariates, labels))
    }

    /// Life data that are to be taken as one population. The account also warns of each unread
    /// column that splits the rows into groups whose lives plainly differ, the plainest first.
    ///
    /// Each column of 2 to 30 values gets a log-rank test, at the level 0.005 divided by the number
    /// of such columns. A failure between inspections is placed at their middle.
    ///
    /// # Errors
    ///
    /// As [`life_data`](Self::life_data).
    pub fn population_data(&self) -> Result<(LifeData, Reading)> {
        if let Some(read) = self.returns_as_lives() {
            return read;
        }
        self.read(|| {
            let selection = Selection::new(self)?;
            let reader = LifeReader::new(&selection)?;
            reader.check()?;

            let mut builder = LifeData::builder();
            let mut groups = Groups::new(&selection);
            let rows = reader.read(|row, observation| {
                builder.push(observation)?;
                if let Some(groups) = &mut groups {
                    groups.watch(row, observation);
                }
                Ok(())
            })?;

            groups.iter().flat_map(Groups::warnings).for_each(|warning| selection.warn(warning));
            finish(&reader, builder, rows)
        })
    }

    /// Those of the warnings of [`population_data`](Self::population_data) that are about groups.
    ///
    /// # Errors
    ///
    /// As [`life_data`](Self::life_data).
    pub fn group_warnings(&self) -> Result<Vec<Warning>> {
        let mut warnings = self.population_data()?.1.coded_warnings();
        warnings.retain(|warning| warning.code() == codes::GROUPS_DIFFER);
        Ok(warnings)
    }

    /// Life data in which units may have failed at time 0, for the Kaplan-Meier and Nelson-Aalen
    /// estimates.
    ///
    /// # Errors
    ///
    /// As [`life_data`](Self::life_data).
    pub fn survival_data(&self) -> Result<(LifeData, Reading)> {
        if let Some(read) = self.returns_as_lives() {
            return read;
        }
        self.survival_data_with(&[], &[])
    }

    /// The same with covariates and labels, for Cox regression.
    ///
    /// # Errors
    ///
    /// As [`life_data_with`](Self::life_data_with).
    pub fn survival_data_with(
        &self,
        covariates: &[&str],
        labels: &[&str],
    ) -> Result<(LifeData, Reading)> {
        let builder = LifeData::builder().with_failures_at_zero();
        self.read(|| read(&Selection::new(self)?, builder, covariates, labels))
    }

    /// A table of `exposure` and `failures`, as life data with the same total running time and the
    /// same failures. Their ages are made up, so they serve only to fit a constant rate.
    ///
    /// # Errors
    ///
    /// If either column is missing, or a row cannot be read.
    pub fn exposure_data(&self) -> Result<(LifeData, Reading)> {
        self.read(|| {
            let selection = Selection::new(self)?;
            let exposure = selection.require(Role::Exposure)?;
            let failures = selection.require_as(Role::Failed, "failures")?;
            selection.check()?;

            let mut total_time = 0.0;
            let mut total_failures = 0u64;
            let rows = selection.read_rows(|row| {
                let time = check::non_negative("exposure", exposure.number(row)?)?;
                total_failures = total_failures.saturating_add(failures.count(row)?);
                total_time += time;
                Ok(())
            })?;

            // A suspension after the last failure marks a test that ended at a chosen time.
            let failed_time = if total_failures > 0 { 0.25 * total_time } else { 0.0 };
            let each = 0.25 * check::positive("the total exposure", total_time)?
                / (total_failures as f64).max(1.0);
            let data = LifeData::new([
                Observation::failure(each).with_count(total_failures),
                Observation::suspension(total_time - failed_time),
            ])?;
            let reading = selection.reading(rows, exposure.time_unit());
            Ok((data, Reading { failures: Some(total_failures), ..reading }))
        })
    }
}

fn read<'s>(
    selection: &'s Selection<'s>,
    builder: LifeDataBuilder,
    covariates: &[&str],
    labels: &[&str],
) -> Result<(LifeData, Reading)> {
    let mut builder =
        builder.with_covariates(covariates.iter().copied()).with_labels(labels.iter().copied());
    let named = |names: &[&str]| {
        names.iter().map(|name| selection.take_named(name)).collect::<Result<Vec<_>>>()
    };
    let mode = labels.iter().position(|&label| label == "mode");
    let covariates = named(covariates)?;
    let labels = named(labels)?;
    let reader = LifeReader::new(selection)?;
    reader.check()?;
    labels.iter().for_each(Field::warn_of_spellings);

    let mut values = vec![0.0; covariates.len()];
    let rows = reader.read(|row, observation| {
        for (value, field) in values.iter_mut().zip(&covariates) {
            *value = field.number(row)?;
        }
        if labels.is_empty() {
            return builder.push_with(observation, &values, &[]);
        }
        let label = |(index, field)| match Some(index) == mode {
            true => mode_of(field, row, observation),
            false => group_of(field, row),
        };
        let texts = labels.iter().enumerate().map(label).collect::<Result<Vec<_>>>()?;
        let texts: Vec<&str> = texts.iter().map(AsRef::as_ref).collect();
        builder.push_with(observation, &values, &texts)
    })?;
    finish(&reader, builder, rows)
}

fn finish(
    reader: &LifeReader,
    builder: LifeDataBuilder,
    rows: RowCount,
) -> Result<(LifeData, Reading)> {
    let data = builder.build()?;
    let mut reading = reader.selection.reading(rows, reader.form.time_unit());
    reading.failures = Some(data.failures());
    reading.suspensions = Some(data.suspensions());
    Ok((data, reading))
}

fn group_of<'t>(field: &Field, row: &[Cell<'t>]) -> Result<Cow<'t, str>> {
    let name = field.name_in(row)?;
    if is_no_name(&name) {
        let error = field.wrong(field.cell(row), "the name of a group");
        return Err(error.with_remedy("give the row its group, or leave it out"));
    }
    Ok(name)
}

/// A suspension needs no mode, and a failure cannot have "suspended" for one.
fn mode_of<'t>(field: &Field, row: &[Cell<'t>], seen: Observation) -> Result<Cow<'t, str>> {
    let name = field.name_in(row)?;
    if seen.failed() && words::is_plain_suspension(&name) {
        return Err(Error::invalid(format_args!(
            "the row is read as a failure, but has {} under {}",
            field.cell(row).described(),
            field.quoted()
        ))
        .with_remedy("read the status from that column")
        .offer(field.as_role("status")));
    }
    Ok(if is_no_name(&name) { Cow::Borrowed("") } else { name })
}
