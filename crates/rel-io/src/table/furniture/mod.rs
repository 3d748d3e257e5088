//! Tells totals, summaries and notes from rows of data, by their labels, places and values.

mod evidence;

use std::collections::VecDeque;
use std::sync::Arc;

use evidence::{Above, BLOCK_ROWS, COLUMNS, Label, Moments, Row, Seen, first_text};
use rel_num::{ErrorKind, Result, Warning, sort};

use super::cell::joined;
use super::data_table::DataTable;
use super::layout::Layout;
use super::message::{counted, quoted};
use super::options::TableOptions;
use super::records::Place;
use super::store::Store;
use crate::codes;

/// Closing lines are looked for among this many last rows.
const CLOSING_ROWS: usize = 200;
/// Further lines that are left out are only counted.
const NAMED_LINES: usize = 8;

/// The table in a store, with its header found and its furniture set aside.
pub(super) fn table(store: Store, options: &TableOptions) -> Result<DataTable> {
    let layout = Layout::detect(&store, options)?;
    if let Some(list) = layout.unfolded(&store).filter(|_| options.columns.is_empty()) {
        return table(Store::Text(list), options);
    }

    let store = Arc::new(store);
    let mut table = DataTable {
        store,
        source: String::new(),
        layout,
        options: options.clone(),
        kept: None,
        date_formats: Arc::default(),
    };
    let furniture = Furniture::find(&table);
    table.layout.furniture = furniture.lines;
    table.layout.notes.extend(furniture.notes);
    table.layout.warnings = furniture.warnings;
    Ok(table)
}

/// The rows that are not data.
#[derive(Default)]
struct Furniture {
    /// In rising order.
    lines: Vec<usize>,
    /// Their words, which may hold a legend.
    notes: Vec<String>,
    warnings: Vec<Warning>,
}

impl Furniture {
    fn find(table: &DataTable) -> Self {
        let mut found = Self::default();
        if is_plainly_bare(table) {
            return found;
        }

        let mut above = Above::new(table);
        let mut last = VecDeque::new();
        let mut opening = None;
        for row in rows_from(table, table.layout.body) {
            last.push_back(row);
            if last.len() > CLOSING_ROWS
                && let Some(row) = last.pop_front()
            {
                found.sort(row, &mut above, &mut opening);
            }
        }
        while !last.is_empty() && !above.is_closing(last.make_contiguous()) {
            let Some(row) = last.pop_front() else { break };
            let is_doubtful = row.is_apart && last.len() < BLOCK_ROWS;
            if is_doubtful && above.is_unlike(&row.cells) && !above.has_status(&row.cells) {
                let text = format!(
                    "line {} stands apart and is unlike the rows above, but was read as data",
                    row.line
                );
                found.warnings.push(Warning::new(codes::ROW_STANDS_APART, text));
            }
            found.sort(row, &mut above, &mut opening);
        }

        if let Some(row) = opening {
            let is_total =
                |column: &Seen, number| column.all.has_sum(number) || column.all.has_mean(number);
            if above.all_numbers(&row.cells, is_total) {
                found.leave_out(&row, "summary");
            }
        }
        last.iter().for_each(|row| found.leave_out(row, "closing line"));
        if found.lines.len() > NAMED_LINES {
            let more = counted((found.lines.len() - NAMED_LINES) as u64, "more line");
            let text = format!("left out {more} of summaries and notes");
            found.warnings.push(Warning::new(codes::SUMMARY_LEFT_OUT, text));
        }
        sort::indices(&mut found.lines);
        found
    }

    /// Takes a row that data follow. A total in the first row can be checked only at the end, and
    /// waits in `opening`.
    fn sort<'t>(&mut self, row: Row<'t>, above: &mut Above<'t>, opening: &mut Option<Row<'t>>) {
        let label = above.label(&row.cells);
        if label > Label::Vague && above.is_summary(&row.cells, label) {
            self.leave_out(&row, "summary");
            above.columns.iter_mut().for_each(|column| column.section = Moments::default());
        } else if label == Label::Plain && above.rows == 0 && opening.is_none() {
            above.names.push(first_text(&row.cells));
            *opening = Some(row);
        } else {
            if label != Label::None && above.names.len() < COLUMNS {
                above.names.push(first_text(&row.cells));
            }
            above.add(&row.cells);
        }
    }

    fn leave_out(&mut self, row: &Row, what: &str) {
        let text = joined(&row.cells, ",");
        if self.lines.len() < NAMED_LINES && text != "```" {
            let text = format!("left out the {what} {}", quoted(&text));
            self.warnings.push(Warning::new(codes::SUMMARY_LEFT_OUT, text));
        }
        if self.notes.len() < CLOSING_ROWS {
            self.notes.push(text);
        }
        self.lines.push(row.line);
    }
}

/// Rows that cannot be split are left for a reader to report.
fn rows_from(table: &DataTable, start: Place) -> impl Iterator<Item = Row<'_>> {
    let mut cursor = table.store.cursor(start, table.layout.delimiter);
    let mut rows = 0;
    let mut gaps = 0;
    std::iter::from_fn(move || {
        let mut cells = Vec::new();
        loop {
            let expected = cursor.place().line;
            match cursor.next_filled(&mut cells) {
                Ok(Some(_)) if table.layout.repeats_header(&cells) => {}
                Ok(Some(line)) => {
                    let has_gap = line > expected && rows > 0;
                    let is_apart = has_gap && 4 * gaps < rows;
                    gaps += usize::from(has_gap);
                    rows += 1;
                    cells.truncate(COLUMNS);
                    cells.shrink_to(COLUMNS);
                    return Some(Row { cells, line, is_apart });
                }
                Err(error) if error.kind() == ErrorKind::InvalidInput => {}
                _ => return None,
            }
        }
    })
}

/// Spares a long table the pass through all its rows, if it never speaks of a total and ends as it
/// begins.
fn is_plainly_bare(table: &DataTable) -> bool {
    let Some(near_end) = table.store.near_end() else { return false };
    if table.store.may_mention("otal") || table.store.may_mention("OTAL") {
        return false;
    }

    let mut above = Above::new(table);
    rows_from(table, table.layout.body).take(1000).for_each(|row| above.add(&row.cells));
    let may_be_sum = |column: &Seen, number| number > column.all.most && number >= column.all.sum;
    rows_from(table, near_end).all(|row| {
        !(row.is_apart
            || above.is_unlike(&row.cells)
            || above.label(&row.cells) != Label::None
            || above.all_numbers(&row.cells, may_be_sum))
    })
}
