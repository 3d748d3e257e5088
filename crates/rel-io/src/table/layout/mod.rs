//! Finds the delimiter, the header and the rows of data among titles and notes.

mod header;
mod sample;

use rel_num::{Error, Result, Warning};

use self::sample::{Row, SAMPLE_COLUMNS, sample};
use super::cell::{Cell, joined};
use super::message::quoted;
use super::names::{self, Role};
use super::number::Evidence;
use super::options::{Decimal, TableOptions};
use super::records::{Delimiter, Place, Records};
use super::store::Store;

/// What stands for the delimiter where the cells come apart already.
const SPLIT: Delimiter = Delimiter::Byte(0);

#[derive(Debug, Clone)]
pub(super) struct Layout {
    pub delimiter: Delimiter,
    /// One for each column, empty where the table gives none.
    pub names: Vec<String>,
    /// The cells of the units row, if there is one.
    pub units: Vec<String>,
    /// The last row of the header as it is written. Files that were joined repeat it.
    written: Vec<String>,
    pub body: Place,
    /// The decimal mark that the first rows suggest.
    pub likely_decimal: Decimal,
    /// The lines in the body that are not data, in rising order.
    pub furniture: Vec<usize>,
    /// The titles, units and notes round the data, line by line.
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
}

/// The delimiter of a `sep=` line or of the options, and where the table starts.
fn declared(text: &str, options: &TableOptions) -> Result<(Option<Delimiter>, Place)> {
    let mut records = Records::new(text, Delimiter::None, Place::START);
    let line = &text[..text.find(['\n', '\r']).unwrap_or(text.len())];
    let line = line.trim_matches('"');
    let in_file = line.get(..4).filter(|key| key.eq_ignore_ascii_case("sep="));
    let in_file = in_file.and_then(|_| line[4..].chars().next());
    if in_file.is_some() {
        records.skip_line();
    }
    let delimiter = match options.delimiter.or(in_file) {
        None => None,
        Some(' ') => Some(Delimiter::Blanks),
        Some(mark) if mark == '\t' || mark.is_ascii_punctuation() && mark != '"' => {
            Some(Delimiter::Byte(mark as u8))
        }
        Some(mark) => {
            let mark = quoted(&mark.to_string());
            return Err(Error::invalid(format_args!("{mark} cannot be the delimiter")));
        }
    };
    Ok((delimiter, records.place()))
}

fn likely_decimal(rows: &[Row], delimiter: Delimiter) -> Decimal {
    let mut evidence = Evidence::default();
    let texts = rows.iter().flat_map(|row| row.words().take(SAMPLE_COLUMNS));
    texts.filter(|text| text.contains([',', '.'])).for_each(|text| evidence.add(text));

    let has_semicolons = delimiter == Delimiter::Byte(b';');
    evidence.certain.unwrap_or(if has_semicolons { Decimal::Comma } else { Decimal::Point })
}

fn texts(row: &Row) -> Vec<String> {
    row.cells.iter().map(|cell| cell.text().replace("\"\"", "\"")).collect()
}

impl Layout {
    fn new(delimiter: Delimiter, names: Vec<String>, body: Place, above: &[Row]) -> Self {
        Self {
            delimiter,
            names: names.iter().map(|name| names::visible(name).into_owned()).collect(),
            units: Vec::new(),
            written: Vec::new(),
            body,
            likely_decimal: Decimal::Point,
            furniture: Vec::new(),
            notes: above.iter().map(|row| joined(&row.cells, Self::between(delimiter))).collect(),
            warnings: Vec::new(),
        }
    }

    /// What to put between the cells of a note, so that it reads as it was written.
    fn between(delimiter: Delimiter) -> &'static str {
        if matches!(delimiter, Delimiter::Byte(_)) { "," } else { " " }
    }

    pub(super) fn detect(store: &Store, options: &TableOptions) -> Result<Self> {
        let (declared, start) = match store {
            Store::Text(text) => declared(text, options)?,
            Store::Sheet(_) => (Some(SPLIT), Place::START),
            Store::Frame(columns) => {
                let names = columns.iter().map(|column| column.name().trim().to_owned());
                return Ok(Self::new(SPLIT, names.collect(), Place::START, &[]));
            }
        };
        let usual = b"\t;,|".map(Delimiter::Byte);
        let usual =
            [&[Delimiter::None], &usual[..], &[Delimiter::Gaps, Delimiter::Blanks]].concat();
        let mut samples = Vec::new();
        for delimiter in declared.map_or(usual, |delimiter| vec![delimiter]) {
            samples.push((delimiter, sample(store, start, delimiter)?));
        }

        let mut layout = match header::of_periods(&samples, options)
            .or_else(|| header::find(&samples, options))
        {
            Some((delimiter, rows, index)) => Self::under_header(rows, index, delimiter),
            None => Self::without_header(&samples, options)?,
        };
        if let Some((_, rows)) = samples.iter().find(|sample| sample.0 == layout.delimiter) {
            layout.likely_decimal = likely_decimal(rows, layout.delimiter);
        }
        // A column of a sheet is there whether or not it has a name.
        if let Store::Sheet(sheet) = store {
            let width = sheet.width().min(SAMPLE_COLUMNS).max(layout.names.len());
            layout.names.resize(width, String::new());
        }
        Ok(layout)
    }

    fn under_header(rows: &[Row], index: usize, delimiter: Delimiter) -> Self {
        let mut last = index;
        let mut names = texts(&rows[index]);
        let is_more_header = |row: &&Row| {
            header::is_note(row) && !row.is_units() && rows[index + 2..].iter().any(Row::has_value)
        };
        if let Some(lower) = rows.get(index + 1).filter(is_more_header)
            && let Some(joined) = header::joined(&rows[index], lower)
        {
            names = joined;
            last += 1;
        } else if let Some(upper) = rows[..index].last().filter(|_| delimiter != Delimiter::Blanks)
            && let Some(joined) = header::joined(upper, &rows[index])
        {
            // A title of a few cells must not rename columns that speak for themselves.
            let is_known = |name: &String| name.is_empty() || Role::of(name).is_some();
            let is_repeated = |name: &String| names.iter().filter(|n| *n == name).count() > 1;
            let covers_all = upper.filled() >= rows[index].filled();
            if covers_all || !names.iter().all(is_known) || names.iter().any(is_repeated) {
                names = joined;
            }
        }

        // R's `write.table` numbers its rows and gives that column no header.
        let data = &rows[last + 1..];
        let is_numbered = |(index, row): (usize, &Row)| {
            row.cells.len() == names.len() + 1 && row.cells[0].words().parse() == Ok(index + 1)
        };
        if data.len() > 1 && data.iter().enumerate().all(is_numbered) {
            names.insert(0, String::new());
        }

        let units = data.first().filter(|row| row.is_units());
        let body = units.unwrap_or(&rows[last]).end;
        let mut layout = Self::new(delimiter, names, body, &rows[..index]);
        layout.written = texts(&rows[last]);
        layout.written.truncate(rows[last].width());
        layout.units = units.map(texts).unwrap_or_default();
        layout.notes.extend(layout.units.iter().cloned());
        layout
    }

    fn without_header(samples: &[(Delimiter, Vec<Row>)], options: &TableOptions) -> Result<Self> {
        let splits_numbers = |delimiter| {
            delimiter == Delimiter::Byte(b',') && options.decimal == Some(Decimal::Comma)
        };
        let eligible =
            samples.iter().filter(|entry| samples.len() == 1 || !splits_numbers(entry.0));
        // The delimiter that leaves most rows with a value, and then most cells. `450,1` may be
        // one number or two, and as two it is refused until the columns are named.
        let best = eligible.rev().max_by_key(|(delimiter, rows)| {
            let data = || rows.iter().filter(|row| row.has_value());
            let precedence = match delimiter {
                Delimiter::Byte(b',') => 2,
                Delimiter::Byte(_) => 3,
                _ => 1,
            };
            let is_split = data().all(|row| row.filled() > 1);
            let is_tidy = *delimiter != Delimiter::Byte(b',') || is_split;
            (data().count(), if is_split { precedence } else { 0 }, is_tidy)
        });
        let found = best.and_then(|(delimiter, rows)| {
            let width = rows.iter().filter(|row| row.has_value()).map(Row::width).max()?;
            Some((delimiter, rows, rows.iter().position(|row| !header::is_note(row))?, width))
        });
        let (delimiter, rows, first, width) = found.ok_or_else(|| {
            Error::invalid("no table with numbers or dates in it was found")
                .with_remedy("give a header such as time,status, then one row for each unit")
        })?;
        Ok(Self::new(*delimiter, vec![String::new(); width], rows[first].start, &rows[..first]))
    }

    /// The times of a list typed along one line, each on a line of its own.
    pub(super) fn unfolded(&self, store: &Store) -> Option<String> {
        let mut cursor = store.cursor(self.body, self.delimiter);
        let mut cells = Vec::new();
        let is_one_row = !self.has_header()
            && cursor.next_filled(&mut cells).is_ok()
            && cursor.next_filled(&mut Vec::new()) == Ok(None);
        if !is_one_row || cells.len() <= 2 || !cells.iter().all(|cell| cell.is_number()) {
            return None;
        }

        // With an exponent, a number that had a type cannot be taken for one with thousands.
        let written = |cell: &Cell| match cell {
            Cell::Number(number) | Cell::Duration(number) => format!("{number:e}"),
            _ => cell.text().into_owned(),
        };
        Some(cells.iter().map(written).collect::<Vec<_>>().join("\n"))
    }

    pub(super) fn has_header(&self) -> bool {
        self.names.iter().any(|name| !name.is_empty())
    }

    #[inline]
    pub(super) fn repeats_header(&self, cells: &[Cell]) -> bool {
        !self.written.is_empty()
            && cells.len() >= self.written.len()
            && cells.iter().zip(&self.written).all(|(cell, name)| cell.is(Cell::Text(name)))
    }

    /// The column with this name: exactly if there is one, then in any case, then without
    /// separators and units. There may be several, or none.
    pub(super) fn columns_named(&self, name: &str) -> Vec<usize> {
        let forms: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, names::key];
        for form in forms {
            let wanted = form(&names::visible(name.trim()));
            let is_match =
                |&index: &usize| !wanted.is_empty() && form(&self.names[index]) == wanted;
            let matches: Vec<_> = (0..self.names.len()).filter(is_match).collect();
            if !matches.is_empty() {
                return matches;
            }
        }
        Vec::new()
    }

    /// The column with this number, counted from 1.
    pub(super) fn column_numbered(&self, number: &str) -> Option<usize> {
        number.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.names.len())
    }
}
