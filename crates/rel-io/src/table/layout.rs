//! Finds the delimiter, the header and the rows of data among titles and notes.

use std::ops::Range;

use rel_num::{Error, Result};

use super::names::{self, Role, is_among};
use super::records::{Delimiter, Records};
use super::{Decimal, TableOptions, date, number, quoted, status};

/// The header must be among this many rows from the top.
const SAMPLE_ROWS: usize = 200;
/// Wider rows are judged by their first cells.
const SAMPLE_COLUMNS: usize = 256;

#[derive(Debug, Clone)]
pub(super) struct Layout {
    pub delimiter: Delimiter,
    /// One for each column, empty where the table gives none.
    pub names: Vec<String>,
    /// The cells of the units row, if there is one.
    pub units: Vec<String>,
    pub body: Range<usize>,
    pub first_line: usize,
    pub warnings: Vec<String>,
}

struct Row<'t> {
    cells: Vec<&'t str>,
    /// For each of the first cells, whether it is a number or a date.
    values: Vec<bool>,
    /// The byte and line at which reading starts, to give this row, and to give the next.
    start: (usize, usize),
    end: (usize, usize),
}

impl Row<'_> {
    fn has_value(&self) -> bool {
        self.values.contains(&true)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    fn is_filled_at(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| !cell.is_empty())
    }

    fn is_units(&self) -> bool {
        let is_unit = |cell: &&str| cell.starts_with(['(', '[']) || names::is_unit(cell);
        let is_data = |cell: &&str| cell.starts_with('#') || status::is_failure_word(cell);
        let is_suspension = |cell: &&str| status::is_suspension_word(cell);
        !self.has_value()
            && self.cells.iter().any(|cell| is_unit(cell) && !is_suspension(cell))
            && !self.cells.iter().any(|cell| is_data(cell) && cell.len() > 1 || *cell == "F")
    }
}

fn is_value(cell: &str) -> bool {
    number::is_number(cell) || date::is_date(cell)
}

fn sample(text: &str, start: (usize, usize), delimiter: Delimiter) -> Result<Vec<Row<'_>>> {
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

/// How well row `index` would serve as the header, or nothing if it cannot be one.
fn merit(rows: &[Row], index: usize, delimiter: Delimiter, options: &TableOptions) -> Option<i64> {
    let header = &rows[index];
    let below = &rows[index + 1..];
    let first = below.iter().take(3).find(|row| row.has_value());
    let cells = &header.cells[..header.values.len()];
    let is_given = |cell: &str| options.columns.iter().any(|(_, name)| name == cell);
    let labels = || cells.iter().zip(&header.values).filter(|cell| !cell.1).map(|cell| *cell.0);
    let known = labels().filter(|cell| is_given(cell) || Role::of(cell).is_some()).count();
    let values = header.values.iter().filter(|&&is_value| is_value).count();
    let could_be_data = |cell: &&str| {
        cell.starts_with(|c: char| c.is_ascii_digit() || c == '#') && header.filled() == 1
    };
    if values > 0 && (known < 2 || known <= values) || known == 0 && cells.iter().any(could_be_data)
    {
        return None;
    }
    let Some(first) = first else {
        // No value follows, so the table is empty or all text, and only its names speak for it.
        let is_only_hope = known > 0 && !rows.iter().any(Row::has_value);
        return is_only_hope.then_some(known as i64);
    };
    // Data above a header would be lost.
    let is_like_data = |row: &Row| row.values == first.values && row.filled() == first.filled();
    if known < 2 && rows[..index].iter().any(is_like_data) {
        return None;
    }
    let data: Vec<_> = below.iter().filter(|row| row.has_value()).take(10).collect();
    let width = data.iter().map(|row| row.width()).max()?.min(SAMPLE_COLUMNS);
    if delimiter == Delimiter::Blanks && header.width().min(SAMPLE_COLUMNS) > width + 1 {
        return None;
    }
    let used = (0..width).filter(|&column| data.iter().any(|row| row.is_filled_at(column)));
    let fit: i64 = used.map(|column| if header.is_filled_at(column) { 2 } else { -1 }).sum();
    let is_adjacent = below[0].has_value() || below[0].is_units();
    let is_under_header = header.is_units() && index > 0 && known < 2;
    Some(
        2 * (2 * known as i64 + fit + i64::from(is_adjacent))
            - 9 * i64::from(is_under_header && header.filled() > 1),
    )
}

/// The delimiter of a `sep=` line or of the options, and where the table starts.
fn declared(text: &str, options: &TableOptions) -> Result<(Option<Delimiter>, (usize, usize))> {
    let mut records = Records::new(text, Delimiter::None, 1);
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

impl Layout {
    pub(super) fn detect(text: &str, options: &TableOptions) -> Result<Self> {
        let (declared, start) = declared(text, options)?;
        let usual = b"\t;,|".map(Delimiter::Byte);
        let usual =
            [&[Delimiter::None], &usual[..], &[Delimiter::Gaps, Delimiter::Blanks]].concat();
        let mut samples = Vec::new();
        for delimiter in declared.map_or(usual, |delimiter| vec![delimiter]) {
            samples.push((delimiter, sample(text, start, delimiter)?));
        }
        let mut best: Option<(i64, Delimiter, &[Row])> = None;
        for (delimiter, rows) in &samples {
            let is_fallback = matches!(delimiter, Delimiter::Gaps | Delimiter::Blanks);
            if is_fallback
                && best.is_some_and(|best| best.1 != Delimiter::Gaps && best.2[0].filled() > 1)
            {
                continue;
            }
            for index in 0..rows.len() {
                let merit = merit(rows, index, *delimiter, options);
                if let Some(merit) = merit.filter(|&merit| best.is_none_or(|best| merit > best.0)) {
                    best = Some((merit, *delimiter, &rows[index..]));
                }
            }
        }
        // A title above rows of several cells is not their header.
        let best = best.filter(|(merit, ..)| *merit > 0);
        let mut layout = match best {
            Some((_, delimiter, rows)) if rows[0].filled() > 1 || !is_title(rows, delimiter) => {
                Self::under_header(rows, delimiter, text.len())
            }
            _ => Self::without_header(&samples, text.len(), options)?,
        };
        layout.trim_footer(text);
        Ok(layout)
    }

    fn under_header(rows: &[Row], delimiter: Delimiter, end: usize) -> Self {
        let owned = |row: &Row| row.cells.iter().map(|cell| cell.replace("\"\"", "\"")).collect();
        let mut names: Vec<String> = owned(&rows[0]);
        let units = rows.get(1).filter(|row| row.is_units());
        // R's `write.table` numbers its rows and gives that column no header.
        let is_numbered = |(index, row): (usize, &Row)| {
            row.cells.len() == names.len() + 1 && row.cells[0].parse() == Ok(index + 1)
        };
        if rows.len() > 2 && rows[1..].iter().enumerate().all(is_numbered) {
            names.insert(0, String::new());
        }
        let (start, first_line) = units.unwrap_or(&rows[0]).end;
        let units = units.map(owned).unwrap_or_default();
        Self { delimiter, names, units, body: start..end, first_line, warnings: Vec::new() }
    }

    fn without_header(
        samples: &[(Delimiter, Vec<Row>)],
        end: usize,
        options: &TableOptions,
    ) -> Result<Self> {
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
        let data = best.map(|(_, rows)| rows.iter().skip_while(|row| is_note(row)));
        let (Some((delimiter, _)), Some(first)) =
            (best, data.clone().and_then(|mut data| data.next()))
        else {
            return Err(Error::invalid("no table with numbers or dates in it was found")
                .with_remedy("give a header such as time,status, then one row for each unit"));
        };
        let width = data.into_iter().flatten().filter(|row| row.has_value()).map(Row::width).max();
        Ok(Self {
            delimiter: *delimiter,
            names: vec![String::new(); width.unwrap_or(1)],
            units: Vec::new(),
            body: first.start.0..end,
            first_line: first.start.1,
            warnings: Vec::new(),
        })
    }

    /// Leaves out totals and closing notes, and says so.
    fn trim_footer(&mut self, text: &str) {
        let mut cells = Vec::new();
        for _ in 0..SAMPLE_ROWS {
            let body = text[self.body.clone()].trim_end();
            let Some(start) = body.rfind(['\n', '\r']).map(|end| end + 1) else { return };
            let line = &body[start..];
            match Records::new(line, self.delimiter, 1).next_filled(&mut cells) {
                Ok(None) => {}
                Ok(Some(_))
                    if is_footer(&cells, self.delimiter)
                        && !line.ends_with('"') | line.starts_with('"') =>
                {
                    let note = format!("left out the closing line {}", quoted(line));
                    self.warnings.insert(0, note);
                }
                _ => return,
            }
            self.body.end = self.body.start + start;
        }
    }

    pub(super) fn has_header(&self) -> bool {
        self.names.iter().any(|name| !name.is_empty())
    }
}

/// Whether a lone cell stands above rows of several.
fn is_title(rows: &[Row], delimiter: Delimiter) -> bool {
    let mut data = rows[1..].iter().filter(|row| row.has_value()).peekable();
    delimiter != Delimiter::None && data.peek().is_some() && data.all(|row| row.filled() > 1)
}

/// Words, as opposed to a damaged row of data.
fn is_note(row: &Row) -> bool {
    let first = row.cells.iter().find(|cell| !cell.is_empty()).unwrap_or(&"");
    let is_damaged = first.starts_with(|c: char| c.is_ascii_digit())
        || first.starts_with('#') && first.ends_with(['!', '?', 'A']);
    !row.has_value() && !is_damaged
}

fn is_footer(cells: &[&str], delimiter: Delimiter) -> bool {
    let filled: Vec<_> = cells.iter().copied().filter(|cell| !cell.is_empty()).collect();
    let words = names::words(filled[0]);
    let is_total =
        words.first().is_some_and(|word| is_among(word, "total totals sum mean average"))
            && words.len() <= 2
            && !filled
                .iter()
                .any(|cell| status::is_failure_word(cell) || status::is_suspension_word(cell))
            || words == ["grand", "total"];
    let is_one_cell = filled.len() == 1 || delimiter == Delimiter::Blanks;
    let line = filled.join(" ");
    let is_prose = line.contains(' ') && !line.starts_with(|c: char| c.is_ascii_digit());
    let has_data = filled.len() > 1 && filled.iter().any(|cell| is_value(cell));
    is_total || is_one_cell && is_prose && !has_data && !is_value(&line)
}
