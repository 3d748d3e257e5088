//! The first rows of a file, split at one of the possible delimiters.

use rel_num::Result;

use crate::table::records::{Delimiter, Records};
use crate::table::{date, names, number, status};

/// The header must be among this many rows from the top.
pub(super) const SAMPLE_ROWS: usize = 200;
/// Wider rows are judged by their first cells.
pub(super) const SAMPLE_COLUMNS: usize = 256;

pub(super) struct Row<'t> {
    pub cells: Vec<&'t str>,
    /// For each of the first cells, whether it is a number or a date.
    pub values: Vec<bool>,
    /// The byte and line at which reading starts, to give this row, and to give the next.
    pub start: (usize, usize),
    pub end: (usize, usize),
}

impl Row<'_> {
    pub(super) fn has_value(&self) -> bool {
        self.values.contains(&true)
    }

    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub(super) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn is_filled_at(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| !cell.is_empty())
    }

    pub(super) fn is_units(&self) -> bool {
        let is_unit = |cell: &&str| cell.starts_with(['(', '[']) || names::is_unit(cell);
        let is_data = |cell: &&str| cell.starts_with('#') || status::is_failure_word(cell);
        let is_dashes =
            |cell: &&str| cell.chars().all(|c| matches!(c, '-' | '–' | '—' | '=' | ':'));
        if self.cells.iter().all(is_dashes) {
            return true;
        }
        let is_suspension = |cell: &&str| status::is_suspension_word(cell);
        !self.has_value()
            && self.cells.iter().any(|cell| is_unit(cell) && !is_suspension(cell))
            && !self.cells.iter().any(|cell| is_data(cell) && cell.len() > 1 || *cell == "F")
    }
}

pub(super) fn is_value(cell: &str) -> bool {
    number::is_number(cell) || date::is_date(cell)
}

pub(super) fn sample(
    text: &str,
    start: (usize, usize),
    delimiter: Delimiter,
) -> Result<Vec<Row<'_>>> {
    let mut records = Records::new(&text[start.0..], delimiter, start.1);
    let place = |records: &Records| (start.0 + records.place().0, records.place().1);
    let mut rows = Vec::new();
    for _ in 0..SAMPLE_ROWS {
        let (before, mut cells) = (place(&records), Vec::new());
        match records.next_filled(&mut cells) {
            Ok(None) => break,
            Ok(Some(_)) => {
                // NumPy and gnuplot write their header as a comment.
                if delimiter == Delimiter::Blanks && cells[0] == "#" {
                    cells.remove(0);
                }
                let values = cells.iter().take(SAMPLE_COLUMNS).map(|cell| is_value(cell)).collect();
                rows.push(Row { cells, values, start: before, end: place(&records) });
            }
            // A title may hold a stray quote. In the data, the full pass reports it.
            Err(error) if error.kind() == rel_num::ErrorKind::InvalidInput => records.skip_line(),
            Err(error) => return Err(error),
        }
    }
    Ok(rows)
}
