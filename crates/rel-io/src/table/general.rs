//! What kind a table is, and tables of any other kind.

use std::hash::{BuildHasher, RandomState};

use rel_num::Result;

use super::column::Column;
use super::life::time_and_status;
use super::names::Role;
use super::repairs::REPAIR_WORDS;
use super::selection::Selection;
use super::status::{Status, Statuses};
use super::{DataTable, Reading};

/// What a table holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TableKind {
    /// Lives or inspections: each row is of other units.
    Life,
    /// Repair histories: a unit has a row for each failure.
    Repairs,
    /// Measurements of wear.
    Wear,
}

impl DataTable {
    /// A table is a repair history if some unit has several rows, and none goes on after a
    /// suspension. With one row for each unit it is life data, whatever its columns.
    pub fn kind(&self) -> Result<TableKind> {
        let selection = self.read(|| Selection::new(self))?;
        let has_status =
            [Role::Status, Role::Failed, Role::Censored].map(|role| selection.has(role));
        Ok(
            if selection.has(Role::Value)
                && selection.has(Role::Time)
                && !has_status.contains(&true)
            {
                TableKind::Wear
            } else if selection.has(Role::Gap) || is_repair_history(self, u64::MAX) {
                TableKind::Repairs
            } else {
                TableKind::Life
            },
        )
    }

    /// The header. A column without a name has an empty one.
    pub fn column_names(&self) -> &[String] {
        &self.layout.names
    }

    /// Whether a column has this name, in any case and with any unit in brackets, or has this role.
    pub fn has_column(&self, name: &str) -> bool {
        Selection::new(self).and_then(|selection| selection.find_named(name)) != Ok(None)
    }

    fn column<T>(
        &self,
        name: &str,
        read: impl Fn(&Column, &[&str]) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.read(|| {
            let selection = Selection::new(self)?;
            let column = selection.take_named(name)?;
            let mut values = Vec::new();
            self.each_row(|row| read(&column, row).map(|value| values.push(value)))?;
            Ok(values)
        })
    }

    /// A column in which every cell is a finite number.
    ///
    /// ```
    /// let table = rel_io::TableOptions::new().parse("Asset;Scale (h)\nP1;1200,5\nP2;900\n")?;
    /// assert_eq!(table.numbers("scale")?, [1200.5, 900.0]);
    /// assert_eq!(table.texts("asset")?, ["P1", "P2"]);
    /// # Ok::<(), rel_io::Error>(())
    /// ```
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        self.column(name, |column, row| column.number(row))
    }

    /// A column of numbers in which cells may be empty, `*` or `NA`.
    pub fn optional_numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        self.column(name, |column, row| column.optional(row))
    }

    /// A column as text.
    pub fn texts(&self, name: &str) -> Result<Vec<String>> {
        self.column(name, |column, row| Ok(column.text(row).into_owned()))
    }

    /// The line of the file on which each row starts, counted from 1.
    pub fn lines(&self) -> Result<Vec<usize>> {
        let mut lines = Vec::new();
        self.read(|| {
            self.visit_rows(u64::MAX, |_, line| {
                lines.push(line);
                Ok(())
            })
        })?;
        Ok(lines)
    }

    /// The account of a caller who has read these columns by name.
    pub fn reading(&self, names: &[&str]) -> Result<Reading> {
        self.read(|| {
            let selection = Selection::new(self)?;
            names.iter().try_for_each(|name| selection.take_named(name).map(drop))?;
            selection.check()?;
            Ok(selection.reading(self.each_row(|_| Ok(()))?, None))
        })
    }
}

/// Judges by the first `rows` rows. Faults are left for the reader of either kind to report.
pub(super) fn is_repair_history(table: &DataTable, rows: u64) -> bool {
    let Ok(selection) = Selection::new(table) else { return false };
    let Some(unit) = selection.peek(Role::Unit) else { return false };
    let Some(time) = selection.peek(Role::Time) else {
        return selection.has(Role::Date) && selection.has(Role::Installed) && repeats(&unit, rows);
    };
    if !repeats(&unit, rows) {
        return false;
    }
    let mut statuses = Statuses::find(&selection, REPAIR_WORDS).ok().flatten();
    let mut history = rel_renewal::RepairData::builder();
    let mut is_history = true;
    let _ = table.visit_rows(rows, |row, _| {
        let status = statuses.as_mut().map(|statuses| statuses.read(row)).transpose()?;
        let added = match time_and_status(&time, row, status)? {
            (age, Status::Suspended) => history.end(unit.cell(row), age),
            (age, _) => history.failures(unit.cell(row), age, 1),
        };
        is_history = added.is_ok();
        added
    });
    is_history
}

/// Sorted hashes take a fraction of the memory of a set of names.
fn repeats(unit: &Column, rows: u64) -> bool {
    let (hasher, mut hashes) = (RandomState::new(), Vec::new());
    let _ = unit.table().visit_rows(rows, |row, _| {
        let name = unit.cell(row);
        hashes.extend((!name.is_empty()).then(|| hasher.hash_one(name)));
        Ok(())
    });
    hashes.sort_unstable();
    hashes.windows(2).any(|pair| pair[0] == pair[1])
}
