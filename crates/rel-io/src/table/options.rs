//! The settings that settle what a table leaves open.

use std::str::FromStr;

use rel_num::{Error, Result};

use super::date;
use super::message::quoted;

/// The mark between the whole and the fractional part of a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "point" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::invalid(format_args!("{} is not point or comma", quoted(text)))),
        }
    }
}

/// The order of the parts of a date.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateFormat {
    /// `31/12/2024`
    DayMonthYear,
    /// `12/31/2024`
    MonthDayYear,
    /// `2024-12-31`
    YearMonthDay,
}

impl FromStr for DateFormat {
    type Err = Error;

    /// Reads the order from `dmy`, `DD/MM/YYYY` or `%d/%m/%Y`.
    fn from_str(text: &str) -> Result<Self> {
        let mut letters: Vec<_> =
            text.to_lowercase().replace('b', "m").bytes().filter(u8::is_ascii_alphabetic).collect();
        letters.dedup();
        match letters.get(..3) {
            Some(b"dmy") => Ok(Self::DayMonthYear),
            Some(b"mdy") => Ok(Self::MonthDayYear),
            Some(b"ymd") => Ok(Self::YearMonthDay),
            _ => Err(Error::invalid(format_args!("{} is not dmy, mdy or ymd", quoted(text)))),
        }
    }
}

/// How to read a [`DataTable`](crate::DataTable). Most files need no setting.
///
/// ```
/// use rel_io::TableOptions;
///
/// let options =
///     TableOptions::new().with_column("time", "Laufzeit").with_column("status", "Zustand");
/// let options = options.with_failure_codes(["defekt"]).with_suspension_codes(["läuft"]);
/// let (data, _) = options.parse("Laufzeit;Zustand\n450;defekt\n460;läuft\n")?.life_data()?;
/// assert_eq!(data.failures(), 1);
/// # Ok::<(), rel_io::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct TableOptions {
    pub(super) columns: Vec<(String, String)>,
    pub(super) sheet: Option<String>,
    pub(super) delimiter: Option<char>,
    pub(super) decimal: Option<Decimal>,
    pub(super) date_format: Option<DateFormat>,
    pub(super) as_of: Option<String>,
    pub(super) failure_codes: Vec<String>,
    pub(super) suspension_codes: Vec<String>,
    pub(super) max_bytes: Option<u64>,
    pub(super) encoding: Option<String>,
    pub(super) filters: Vec<(String, Vec<String>)>,
    pub(super) skip_bad_rows: bool,
}

impl TableOptions {
    /// Everything is detected.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads `role`, such as `time`, from the column with this name, or with this number counted
    /// from 1. The name `none` says that the table has no such column.
    #[must_use]
    pub fn with_column(mut self, role: impl Into<String>, name: impl Into<String>) -> Self {
        self.columns.push((role.into(), name.into()));
        self
    }

    /// The sheet of a workbook, by name or by number counted from 1.
    #[must_use]
    pub fn with_sheet(self, sheet: impl Into<String>) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
    }

    /// The ASCII character between cells. A space stands for any run of blanks.
    #[must_use]
    pub fn with_delimiter(self, delimiter: char) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// The decimal mark.
    #[must_use]
    pub fn with_decimal(self, decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// The order of day, month and year.
    #[must_use]
    pub fn with_date_format(self, date_format: DateFormat) -> Self {
        Self { date_format: Some(date_format), ..self }
    }

    /// The date, as `2025-06-30`, on which units that have not been removed were still running.
    /// Later removals become suspensions on that date, and later installations are left out.
    #[must_use]
    pub fn with_as_of(self, date: impl Into<String>) -> Self {
        Self { as_of: Some(date.into()), ..self }
    }

    /// Status codes that mean a failure. Once any code is given, 0, 1, true, false, yes and no
    /// have only the meaning given to them. The code `blank` stands for an empty cell.
    #[must_use]
    pub fn with_failure_codes(self, codes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { failure_codes: codes.into_iter().map(Into::into).collect(), ..self }
    }

    /// Status codes that mean a suspension.
    #[must_use]
    pub fn with_suspension_codes(self, codes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { suspension_codes: codes.into_iter().map(Into::into).collect(), ..self }
    }

    /// The most bytes in a file. The default is 2 GiB.
    #[must_use]
    pub fn with_max_bytes(self, max_bytes: u64) -> Self {
        Self { max_bytes: Some(max_bytes), ..self }
    }

    /// The code page of a text file, such as `windows-1251` or `shift_jis`. A byte-order mark
    /// overrides it. The default is UTF-8 or UTF-16 where the bytes allow, and else Windows-1252.
    #[must_use]
    pub fn with_encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Keeps only the rows whose cell in `column` is one of `values`, before any other cell is
    /// interpreted. Every filter that is added must hold.
    #[must_use]
    pub fn with_filter(
        mut self,
        column: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.filters.push((column.into(), values.into_iter().map(Into::into).collect()));
        self
    }

    /// Whether to leave out rows that cannot be read or are impossible, and count them in the
    /// account. By default such a row is an error. A doubt about the whole table always is.
    #[must_use]
    pub fn with_skip_bad_rows(self, skip_bad_rows: bool) -> Self {
        Self { skip_bad_rows, ..self }
    }

    /// A date such as `2025-06-30`, as days since 1970. One in another order is read if the options
    /// give that order, or if only one order suits it.
    ///
    /// # Errors
    ///
    /// If it is no date, or could be two.
    pub fn date(&self, text: &str) -> Result<f64> {
        let formats = self.date_format.as_ref().map_or(&date::FORMATS[..], std::slice::from_ref);
        let mut dates: Vec<f64> =
            formats.iter().filter_map(|&format| date::parse(text.trim(), format)).collect();
        dates.dedup();
        match dates[..] {
            [date] => Ok(date),
            _ => Err(Error::invalid(format_args!("{} is not plainly one date", quoted(text)))
                .with_remedy("write it as YYYY-MM-DD")),
        }
    }

    pub(super) fn has_codes(&self) -> bool {
        !(self.failure_codes.is_empty() && self.suspension_codes.is_empty())
    }
}
