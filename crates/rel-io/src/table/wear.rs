//! Measurements of wear.

use rel_num::{Error, Result, format};
use rel_stats::WearData;
use rustc_hash::FxHashMap;

use super::data_table::DataTable;
use super::field::Field;
use super::names::Role;
use super::reading::Reading;
use super::selection::Selection;
use super::units::{Units, unit_column, unit_of};

/// Measurements of wear, with the stresses under which the units wore.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WearTable {
    /// The measurements.
    pub data: WearData,
    /// For each column that was asked for, its level for each of the data's paths.
    pub levels: Vec<Vec<f64>>,
}

impl DataTable {
    /// The table as measurements of wear, with an account of what was read.
    ///
    /// # Errors
    ///
    /// If a column is missing, or a row cannot be read.
    pub fn wear_data(&self) -> Result<(WearData, Reading)> {
        self.wear_data_with(&[]).map(|(table, reading)| (table.data, reading))
    }

    /// The same, with each unit's level in these columns.
    ///
    /// # Errors
    ///
    /// Also if a unit has two levels in one column.
    pub fn wear_data_with(&self, stresses: &[&str]) -> Result<(WearTable, Reading)> {
        self.read(|| read(&Selection::new(self)?, stresses, false))
    }

    /// The same for a destructive test, where without a column of units each row is a unit.
    ///
    /// # Errors
    ///
    /// As [`wear_data_with`](Self::wear_data_with).
    pub fn destructive_data(&self, stresses: &[&str]) -> Result<(WearTable, Reading)> {
        self.read(|| read(&Selection::new(self)?, stresses, true))
    }
}

fn read<'s>(
    selection: &'s Selection<'s>,
    stresses: &[&str],
    is_destructive: bool,
) -> Result<(WearTable, Reading)> {
    let stresses: Vec<Field> =
        stresses.iter().map(|name| selection.take_named(name)).collect::<Result<_>>()?;
    let time = selection.require(Role::Time)?;
    let value = selection.require(Role::Value)?;
    let unit = if is_destructive { selection.take(Role::Unit)? } else { unit_column(selection)? };
    let is_numbered = is_destructive && unit.is_none();
    let mut units = unit.map(Units::new);
    selection.check()?;

    let mut builder = WearData::builder();
    let mut levels_of_unit: FxHashMap<String, Vec<f64>> = FxHashMap::default();
    let mut number = 0;
    let rows = selection.read_rows(|row| {
        number += 1;
        let numbered = if is_numbered { number.to_string() } else { String::new() };
        let unit = if is_numbered { &numbered } else { unit_of(&mut units, row)? };

        if !stresses.is_empty() {
            let levels: Vec<f64> =
                stresses.iter().map(|field| field.number(row)).collect::<Result<_>>()?;
            let known = levels_of_unit.entry(unit.to_owned()).or_insert_with(|| levels.clone());
            if let Some(column) = (0..levels.len()).find(|&column| known[column] != levels[column])
            {
                let [before, now] = [known[column], levels[column]].map(format::exact);
                let name = stresses[column].quoted();
                return Err(Error::invalid(format_args!(
                    "{name} of unit {unit} is both {before} and {now}"
                ))
                .with_remedy("give each unit its own name, and one level"));
            }
        }
        builder.push(unit, time.number(row)?, value.number(row)?)
    })?;

    let data = builder.build()?;
    let of_column = |column: usize| {
        data.paths().iter().map(|path| levels_of_unit[path.name()][column]).collect()
    };
    let levels = (0..stresses.len()).map(of_column).collect();
    Ok((WearTable { data, levels }, selection.reading(rows, time.time_unit())))
}
