//! A table whose layout is known, and its rows of data.

use std::sync::{Arc, Mutex};

use rel_num::{Error, ErrorKind, Result};

use super::cell::Cell;
use super::layout::Layout;
use super::message::{at_line, located};
use super::options::{DateFormat, Decimal, TableOptions};
use super::records::Place;
use super::store::{Cursor, Store};

/// A table from a text file, a workbook or a data frame, whose layout is known and whose cells are
/// not yet interpreted. What is ambiguous is refused, with the [`TableOptions`] setting that
/// settles it. A clone shares the cells.
///
/// ```
/// use rel_io::TableOptions;
///
/// let file = "Fan study\n\nHours;State\n450,5;failed\n1.150,0;running\n";
/// let (data, reading) = TableOptions::new().parse(file)?.life_data()?;
/// assert_eq!((data.failures(), data.suspensions()), (1, 1));
/// assert_eq!(reading.time_unit.as_deref(), Some("hours"));
/// # Ok::<(), rel_io::Error>(())
/// ```
#[derive(Clone)]
pub struct DataTable {
    pub(super) store: Arc<Store>,
    /// The file and sheet, for messages. Empty for bytes from memory.
    pub(super) source: String,
    pub(super) layout: Layout,
    pub(super) options: TableOptions,
    /// Where the rows start that a filter keeps. Without a filter, all are kept.
    pub(super) kept: Option<Arc<Vec<Place>>>,
    /// Finding the order within dates takes a pass over all rows, which the groups share.
    pub(super) date_formats: Arc<Mutex<Vec<DatesOfColumns>>>,
}

/// Some columns, and the order within their dates.
pub(super) type DatesOfColumns = (Vec<usize>, Result<DateFormat>);

impl std::fmt::Debug for DataTable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut table = f.debug_struct("DataTable");
        table.field("source", &self.source).field("layout", &self.layout).finish_non_exhaustive()
    }
}

impl DataTable {
    /// Runs a reader, and names the file in its error.
    pub(super) fn read<T>(&self, reader: impl FnOnce() -> Result<T>) -> Result<T> {
        reader().map_err(|error| located(error, &self.source))
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(*self.store, Store::Text(_))
    }

    /// The decimal mark to try first when evidence is weighed.
    pub(super) fn likely_decimal(&self) -> Decimal {
        self.options.decimal.unwrap_or(self.layout.likely_decimal)
    }

    /// The rows of data that are kept.
    pub(super) fn rows(&self) -> Rows<'_> {
        Rows { kept: self.kept.as_ref().map(|places| places.iter()), ..self.unfiltered_rows() }
    }

    /// All rows of data, which show best how numbers and dates are written.
    pub(super) fn unfiltered_rows(&self) -> Rows<'_> {
        Rows {
            table: self,
            cursor: self.store.cursor(self.layout.body, self.layout.delimiter),
            kept: None,
            furniture: &self.layout.furniture,
            start: self.layout.body,
            line: 0,
            cells: Vec::new(),
        }
    }
}

/// Walks through the rows of data, each with a cell for every column.
pub(super) struct Rows<'t> {
    table: &'t DataTable,
    cursor: Cursor<'t>,
    kept: Option<std::slice::Iter<'t, Place>>,
    /// The lines still to pass over.
    furniture: &'t [usize],
    /// A place from which the present row is the next.
    pub start: Place,
    pub line: usize,
    pub cells: Vec<Cell<'t>>,
}

impl Rows<'_> {
    /// Moves to the next row, and gives its line. After an error, it goes on with the next.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<Option<usize>> {
        let layout = &self.table.layout;
        loop {
            if let Some(kept) = &mut self.kept {
                let Some(&place) = kept.next() else { return Ok(None) };
                self.cursor = self.table.store.cursor(place, layout.delimiter);
            }
            self.start = self.cursor.place();
            let Some(line) = self.cursor.next_filled(&mut self.cells)? else { return Ok(None) };

            while self.furniture.first().is_some_and(|&first| first < line) {
                self.furniture = &self.furniture[1..];
            }
            if self.furniture.first() == Some(&line) || layout.repeats_header(&self.cells) {
                continue;
            }
            if self.cells.len() != layout.names.len() {
                self.fit_to_header().map_err(|error| at_line(error, line))?;
            }
            self.line = line;
            return Ok(Some(line));
        }
    }

    /// The same for a look at the rows, which leaves their faults for a reader to report.
    #[inline]
    pub(super) fn advance_past_faults(&mut self) -> bool {
        loop {
            match self.advance() {
                Ok(line) => return line.is_some(),
                Err(error) if error.kind() == ErrorKind::InvalidInput => {}
                Err(_) => return false,
            }
        }
    }

    fn fit_to_header(&mut self) -> Result<()> {
        let width = self.table.layout.names.len();
        // Only in text can a stray delimiter have shifted the cells of a row.
        let extra = self.cells.iter().skip(width).find(|cell| !cell.is_empty());
        if let Some(extra) = extra.filter(|_| self.table.is_text()) {
            return Err(Error::invalid(format_args!(
                "the cell {} lies beyond the last column of the header",
                extra.described()
            ))
            .with_remedy("put quotes round any cell that holds the delimiter"));
        }
        self.cells.resize(width, Cell::EMPTY);
        Ok(())
    }
}
