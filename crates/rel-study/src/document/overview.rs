//! A table with a row for each of many things, and estimates with their bounds in its cells.

use rel_num::format::{probability, rounded};
use rel_stats::Estimate;

use super::{Cell, Document, Grid};

/// The digits of an estimate that shares its cell with its bounds.
const DIGITS: usize = 3;

#[derive(Debug, Clone)]
enum Entry {
    Cell(Cell),
    Estimate(Estimate),
    /// An estimate that a reader sees as a percentage.
    Share(Estimate),
}

/// The entries of one row, each under the name of its column. An absent one makes no column.
#[derive(Debug, Clone, Default)]
pub(crate) struct Entries(Vec<(String, Entry)>);

impl Entries {
    fn add(&mut self, column: &str, entry: Option<Entry>) {
        if self.get(column).is_none() {
            self.0.extend(entry.map(|entry| (column.to_owned(), entry)));
        }
    }

    fn get(&self, column: &str) -> Option<&Entry> {
        self.0.iter().find(|entry| entry.0 == column).map(|entry| &entry.1)
    }

    pub(crate) fn cell(&mut self, column: &str, cell: impl Into<Cell>) {
        self.add(column, Some(cell.into()).filter(|cell| *cell != Cell::Empty).map(Entry::Cell));
    }

    pub(crate) fn estimate(&mut self, column: &str, estimate: impl Into<Option<Estimate>>) {
        self.add(column, estimate.into().map(Entry::Estimate));
    }

    pub(crate) fn share(&mut self, column: &str, estimate: Option<Estimate>) {
        self.add(column, estimate.map(Entry::Share));
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.get(column).is_some()
    }

    /// The estimate in a column, if it has one.
    pub(crate) fn estimate_in(&self, column: &str) -> Option<Estimate> {
        match self.get(column)? {
            Entry::Estimate(estimate) | Entry::Share(estimate) => Some(*estimate),
            Entry::Cell(_) => None,
        }
    }

    /// The columns that hold estimates.
    pub(crate) fn estimated(&self) -> impl Iterator<Item = &str> {
        let estimates = self.0.iter().filter(|entry| !matches!(entry.1, Entry::Cell(_)));
        estimates.map(|entry| entry.0.as_str())
    }
}

/// As `2.43 (1.85 to 3.1)`, or `over 950` where there is only a lower bound.
pub(crate) fn bounded(estimate: Estimate) -> String {
    let Estimate { value, lower, upper, .. } = estimate;
    let text = |number: f64| match number {
        0.0..1.0 => probability(number, DIGITS),
        _ => rounded(number, DIGITS),
    };

    if !value.is_finite() && lower.is_finite() {
        format!("over {}", text(lower))
    } else if !lower.is_finite() || lower == upper {
        text(value)
    } else if upper.is_finite() {
        format!("{} ({} to {})", text(value), text(lower), text(upper))
    } else {
        format!("{} ({} or more)", text(value), text(lower))
    }
}

fn bounded_share(share: Estimate) -> String {
    let [value, lower, upper] = [share.value, share.lower, share.upper].map(|it| 100.0 * it);
    format!("{value:.0}% ({lower:.0} to {upper:.0})")
}

impl Document {
    /// Adds named rows as two tables: for a reader the first `shown`, with each estimate and its
    /// bounds in one cell, and for programs all of them, with a column for every number.
    pub(crate) fn overview(
        &mut self,
        name: &'static str,
        subject: &str,
        rows: &[(&str, Entries)],
        shown: usize,
    ) {
        let columns = columns(rows);
        let mut for_readers = Grid::new(name, &[subject]).for_readers().first(shown);
        let mut for_programs = Grid::new(name, &[subject]).for_programs();
        for &(column, has_bounds) in &columns {
            for_readers.column(column.to_owned());
            for_programs.column(column.to_owned());
            if has_bounds {
                for_programs.column(format!("{column} lower"));
                for_programs.column(format!("{column} upper"));
            }
        }

        for (name, entries) in rows {
            let mut read = vec![Cell::from(*name)];
            let mut exported = read.clone();
            for &(column, has_bounds) in &columns {
                let entry = entries.get(column);
                read.push(match entry {
                    None => Cell::Empty,
                    Some(Entry::Cell(cell)) => cell.clone(),
                    Some(Entry::Estimate(estimate)) => bounded(*estimate).into(),
                    Some(Entry::Share(share)) => bounded_share(*share).into(),
                });

                let width = exported.len() + if has_bounds { 3 } else { 1 };
                match entries.estimate_in(column) {
                    Some(it) => exported.extend([it.value, it.lower, it.upper].map(Cell::from)),
                    None => exported.extend(read.last().cloned()),
                }
                exported.resize(width, Cell::Empty);
            }
            for_readers.push(read);
            for_programs.push(exported);
        }

        self.table(for_readers);
        self.table(for_programs);
    }
}

/// Every column that some row has, and whether it holds estimates. A column that the first rows
/// lack goes after the one that it follows in its own row.
fn columns<'r>(rows: &'r [(&str, Entries)]) -> Vec<(&'r str, bool)> {
    let mut columns: Vec<(&str, bool)> = Vec::new();
    for (_, entries) in rows {
        let mut next = 0;
        for (name, entry) in &entries.0 {
            let place = columns.iter().position(|column| column.0 == name).unwrap_or_else(|| {
                columns.insert(next, (name, false));
                next
            });
            columns[place].1 |= !matches!(entry, Entry::Cell(_));
            next = place + 1;
        }
    }
    columns
}
