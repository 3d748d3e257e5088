//! The options that name a table and say how to read it.

use rel_io::{DateFormat, Decimal, TableOptions};
use rel_study_derive::Options;

use crate::{Data, Error, Result};

const READING: &str = "Reading the table";

/// A table, with the settings that settle what it leaves open. Most tables need none, so it
/// converts from whatever [`Data`] does.
#[derive(Debug, Clone, PartialEq, Options)]
pub struct Table {
    /// A table as CSV, text or a workbook, or `-` for standard input.
    #[option(positional)]
    pub(crate) file: Data,
    /// Columns by name or number, where their names are unusual: `time=Laufzeit,status=3`.
    #[option(value = "ROLE=NAME,...", whole, heading = READING)]
    columns: Vec<String>,
    /// Keep only the rows with one of these values in a column. Each that is given must hold.
    #[option(name = "where", value = "COLUMN=VALUE,...", whole, heading = READING)]
    filter: Vec<String>,
    /// Leave out rows that cannot be read or are impossible, and count them.
    #[option(heading = READING)]
    skip_bad_rows: bool,
    /// The code page of an old text file, such as `windows-1251` or `shift_jis`.
    #[option(value = "NAME", heading = READING)]
    encoding: Option<String>,
    /// The sheet of a workbook, by name or number.
    #[option(value = "NAME", heading = READING)]
    sheet: Option<String>,
    /// Read the table as it stood on this date, on which units not yet removed were running.
    #[option(value = "YYYY-MM-DD", heading = READING)]
    pub(crate) as_of: Option<String>,
    /// The order within dates such as 01/02/2024.
    #[option(value = "dmy|mdy|ymd", heading = READING)]
    date_format: Option<DateFormat>,
    /// The decimal mark in numbers such as 1,234.
    #[option(value = "point|comma", heading = READING)]
    decimal: Option<Decimal>,
    /// The character between cells, or `comma`, `semicolon`, `tab` or `space`.
    #[option(value = "CHARACTER", heading = READING)]
    delimiter: Option<String>,
    /// Status codes that mean a failure.
    #[option(value = "A,B", heading = READING)]
    failure_codes: Vec<String>,
    /// Status codes that mean a suspension.
    #[option(value = "C,D", heading = READING)]
    suspension_codes: Vec<String>,
    /// The unit of time, for the words and the charts, if the table does not tell it.
    #[option(value = "NAME", heading = READING)]
    pub(crate) time_unit: Option<String>,
}

impl<D: Into<Data>> From<D> for Table {
    fn from(data: D) -> Self {
        Self::new(data)
    }
}

impl Table {
    /// The same settings with the columns of only some roles, for a further file.
    pub(crate) fn for_roles(&self, is_kept: &dyn Fn(&str) -> bool) -> Result<Self> {
        let mut columns = Vec::new();
        for text in &self.columns {
            let kept = roles(text)?.into_iter().filter(|(role, _)| is_kept(role.trim()));
            columns.extend(kept.map(|(role, name)| format!("{role}={name}")));
        }
        Ok(Self { columns, ..self.clone() })
    }

    /// The same way of reading for another file, of which no row is left out by filter or date.
    pub(crate) fn for_whole_of(self, file: &Data) -> Self {
        Self { file: file.clone(), filter: Vec::new(), as_of: None, sheet: None, ..self }
    }

    pub(crate) fn options(&self) -> Result<TableOptions> {
        let mut options = TableOptions::new()
            .with_skip_bad_rows(self.skip_bad_rows)
            .with_failure_codes(&self.failure_codes)
            .with_suspension_codes(&self.suspension_codes);

        for text in &self.columns {
            for (role, name) in roles(text)? {
                options = options.with_column(role.trim(), name.trim());
            }
        }
        for text in &self.filter {
            let Some((column, values)) = text.split_once('=') else {
                let error = Error::invalid(format_args!("{text:?} names no value"));
                return Err(error.with_remedy("write COLUMN=VALUE").at("`where`"));
            };
            options = options.with_filter(column.trim(), values.split(','));
        }
        if let Some(label) = &self.encoding {
            options = options.with_encoding(label);
        }
        if let Some(sheet) = &self.sheet {
            options = options.with_sheet(sheet);
        }
        if let Some(date) = &self.as_of {
            options = options.with_as_of(date);
        }
        if let Some(order) = self.date_format {
            options = options.with_date_format(order);
        }
        if let Some(mark) = self.decimal {
            options = options.with_decimal(mark);
        }
        if let Some(text) = &self.delimiter {
            options = options.with_delimiter(delimiter(text)?);
        }
        Ok(options)
    }
}

/// Each role with its column. A comma that no `ROLE=` follows is part of the name before it.
fn roles(text: &str) -> Result<Vec<(&str, String)>> {
    let mut roles: Vec<(&str, String)> = Vec::new();
    for part in text.split(',') {
        match (part.split_once('='), roles.last_mut()) {
            (Some((role, name)), _) => roles.push((role, name.to_owned())),
            (None, Some((_, name))) => *name += &format!(",{part}"),
            (None, None) => {
                let error = Error::invalid(format_args!("{part:?} names no role"));
                return Err(error.with_remedy("write ROLE=NAME").suggest("columns", "time=NAME"));
            }
        }
    }
    Ok(roles)
}

fn delimiter(text: &str) -> Result<char> {
    match text {
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| {
            Error::invalid("give one character, or comma, semicolon, tab or space")
                .at("`delimiter`")
        }),
    }
}
