//! The cells of a sheet, which keep their types.

#![cfg_attr(not(feature = "spreadsheets"), allow(dead_code))]

use rel_num::{Error, Result, sort};

use crate::table::cell::Cell;
use crate::table::records::{MAX_COLUMNS, Place};

const MAX_ROWS: u32 = 1 << 20;
/// The most memory that the cells of a workbook may take.
pub(super) const MAX_BYTES: usize = 1 << 30;

pub(in crate::table) fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format_args!("the workbook cannot be read: {cause}"))
        .with_remedy("save it as xlsx, ods or CSV, without a password")
}

pub(super) fn too_large() -> Error {
    Error::limit("the workbook unpacks to more than the limit of 1 GiB")
        .with_remedy("save the sheet as CSV")
}

/// A row and a column, counted from 0.
pub(super) type Position = (u32, u32);

/// The first and the last cell of a merged range.
pub(super) type Merged = [Position; 2];

#[derive(Debug, Clone, Copy)]
enum Value {
    /// A range of the sheet's text.
    Text(u32, u32),
    Number(f64),
    Flag(bool),
    Date(f64),
    Duration(f64),
    Uncalculated,
}

/// Only the filled cells are held, since a stray one far from the rest would make a vast grid.
#[derive(Debug, Default)]
pub(in crate::table) struct Sheet {
    /// In reading order.
    cells: Vec<(Position, Value)>,
    text: String,
    /// The memory that other sheets of the workbook have taken.
    pub(super) taken: usize,
    /// The cells whose formula sums up their own column.
    pub(super) summaries: Vec<Position>,
    /// The hidden rows that hold anything.
    pub hidden_rows: u64,
}

impl Sheet {
    pub(super) fn bytes(&self) -> usize {
        self.taken + self.text.len() + self.cells.len() * size_of::<(Position, Value)>()
    }

    pub(super) fn push(&mut self, position: Position, cell: Cell) -> Result<()> {
        let is_in_order = self.cells.last().is_none_or(|last| last.0 < position);
        if !is_in_order || position.0 >= MAX_ROWS || position.1 as usize >= MAX_COLUMNS {
            return Err(unreadable("a cell is out of place"));
        }
        let value = match cell {
            Cell::Text("") => return Ok(()),
            Cell::Text(text) => {
                let start = self.text.len();
                self.text.try_reserve(text.len()).map_err(|_| too_large())?;
                self.text.push_str(text);
                Value::Text(start as u32, self.text.len() as u32)
            }
            Cell::Number(number) => Value::Number(number),
            Cell::Flag(flag) => Value::Flag(flag),
            Cell::Date(days) => Value::Date(days),
            Cell::Duration(hours) => Value::Duration(hours),
            Cell::Uncalculated => Value::Uncalculated,
        };
        self.append(position, value)
    }

    fn append(&mut self, position: Position, value: Value) -> Result<()> {
        if self.bytes() > MAX_BYTES || self.cells.try_reserve(1).is_err() {
            return Err(too_large());
        }
        self.cells.push((position, value));
        Ok(())
    }

    /// Gives a merged cell's value to each of its rows that holds anything. A value holds for its
    /// columns too, but a text across columns is a title.
    pub(super) fn spread(&mut self, merged: &[Merged]) -> Result<()> {
        let own = self.cells.len();
        let mut rows: Vec<u32> = self.cells.iter().map(|cell| cell.0.0).collect();
        rows.dedup();

        for &[first, last] in merged {
            let Ok(index) = self.cells[..own].binary_search_by_key(&first, |cell| cell.0) else {
                continue;
            };
            let value = self.cells[index].1;
            let is_text = matches!(value, Value::Text(..));
            let right =
                if is_text { first.1 } else { last.1.clamp(first.1, MAX_COLUMNS as u32 - 1) };
            let from = rows.partition_point(|&row| row < first.0);
            for &row in rows[from..].iter().take_while(|&&row| row <= last.0) {
                (first.1..=right).try_for_each(|column| self.append((row, column), value))?;
            }
        }
        if self.cells.len() > own {
            self.cells.sort_unstable_by_key(|cell| cell.0);
            self.cells.dedup_by_key(|cell| cell.0);
        }
        Ok(())
    }

    /// Counts the rows that hold anything, within these ranges of rows.
    pub(super) fn count_hidden(&mut self, mut hidden: Vec<std::ops::Range<u32>>) {
        sort::by_key(&mut hidden, |rows| rows.start);
        let is_hidden = |row: u32| {
            let after = hidden.partition_point(|rows| rows.start <= row);
            hidden[..after].last().is_some_and(|rows| rows.contains(&row))
        };
        let rows = self.cells.chunk_by(|a, b| a.0.0 == b.0.0);
        self.hidden_rows = rows.filter(|row| is_hidden(row[0].0.0)).count() as u64;
    }

    pub(in crate::table) fn width(&self) -> usize {
        self.cells.iter().map(|cell| cell.0.1 as usize + 1).max().unwrap_or(0)
    }

    /// Whether the formula of this cell sums up its column.
    pub(in crate::table) fn is_summary(&self, line: usize, column: usize) -> bool {
        self.summaries.binary_search(&(line as u32 - 1, column as u32)).is_ok()
    }

    /// Reads the row at `place`, moves past it, and gives its line.
    pub(in crate::table) fn next_row<'t>(
        &'t self,
        place: &mut Place,
        cells: &mut Vec<Cell<'t>>,
    ) -> Option<usize> {
        let rest = &self.cells[place.offset..];
        let row = rest.first()?.0.0;
        cells.clear();
        for &((_, column), value) in rest.iter().take_while(|cell| cell.0.0 == row) {
            cells.resize(column as usize, Cell::EMPTY);
            cells.push(match value {
                Value::Text(start, end) => Cell::Text(&self.text[start as usize..end as usize]),
                Value::Number(number) => Cell::Number(number),
                Value::Flag(flag) => Cell::Flag(flag),
                Value::Date(days) => Cell::Date(days),
                Value::Duration(hours) => Cell::Duration(hours),
                Value::Uncalculated => Cell::Uncalculated,
            });
            place.offset += 1;
        }
        place.line = row as usize + 2;
        Some(row as usize + 1)
    }
}
