//! Numbers and aligned tables for the summary.

use std::fmt::{self, Display};

use reliability::io::printable;
use reliability::num::format;

const DIGITS: usize = 5;

pub(crate) fn number(value: f64) -> String {
    format::rounded(value, DIGITS)
}

pub(crate) fn probability(value: f64) -> String {
    format::probability(value, DIGITS)
}

/// Rows with the first column aligned to the left and the others to the right.
#[derive(Debug, Default)]
pub(crate) struct Table {
    header: Option<Vec<String>>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with a header. `Table::default()` has none.
    pub(crate) fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { header: Some(cells(header)), rows: Vec::new() }
    }

    pub(crate) fn row(&mut self, row: impl IntoIterator<Item = impl ToString>) -> &mut Self {
        self.rows.push(cells(row));
        self
    }

    /// A row of one name and one number.
    pub(crate) fn value(&mut self, name: &str, value: f64) -> &mut Self {
        self.row([name, &number(value)])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }
}

fn cells(row: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    row.into_iter().map(|cell| printable(&cell.to_string()).into_owned()).collect()
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = || self.header.iter().chain(&self.rows);
        let mut widths = vec![0; rows().map(Vec::len).max().unwrap_or(0)];
        for row in rows() {
            for (width, cell) in widths.iter_mut().zip(row) {
                // The formatter cannot pad to more than 65,535 characters.
                *width = cell.chars().count().min(200).max(*width);
            }
        }
        for row in rows() {
            let padded = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
                if column == 0 { format!("  {cell:<width$}") } else { format!("  {cell:>width$}") }
            });
            writeln!(f, "{}", padded.collect::<String>().trim_end())?;
        }
        Ok(())
    }
}
