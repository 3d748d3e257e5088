//! Ages from dates.

use std::sync::PoisonError;

use rel_num::{Error, Result};

use super::cell::Cell;
use super::field::Field;
use super::message::{at_line, quoted};
use super::options::DateFormat;
use super::words::Status;
use super::{date, number};

/// The last day of 9999, where a spreadsheet has saved its dates as numbers.
const NEVER: f64 = 2_958_465.0;

/// Reads ages from two columns of dates, or of readings of one meter.
pub(super) struct Calendar<'s> {
    pub start: Field<'s>,
    pub end: Field<'s>,
    /// Nothing for meter readings.
    format: Option<DateFormat>,
    pub as_of: Option<f64>,
}

/// What the dates of one row say.
pub(super) struct Span {
    pub start: f64,
    /// The row's own end, or else the as-of date.
    pub end: f64,
    pub status: Status,
    /// Whether the row ends at the as-of date, for having no end or a later one.
    pub is_open: bool,
}

impl<'s> Calendar<'s> {
    pub(super) fn new(start: Field<'s>, end: Field<'s>) -> Result<Self> {
        let options = &start.table.options;
        let format = match options.date_format {
            None if start.holds_dates() => Some(format_of(&[&start, &end])?),
            given => given,
        };
        let read = |text: &String| {
            let value =
                format.map_or_else(|| number::plain(text), |format| date::parse(text, format));
            value.ok_or_else(|| {
                let text = quoted(text);
                Error::invalid(format_args!("{text} is not written as the table's dates are"))
                    .suggest("as-of", "YYYY-MM-DD")
            })
        };
        let as_of = options.as_of.as_ref().map(read).transpose()?;
        Ok(Self { start, end, format, as_of })
    }

    pub(super) fn time_unit(&self) -> Option<String> {
        self.format.map(|_| "days".to_owned()).or_else(|| self.end.time_unit())
    }

    fn instant(&self, field: &Field, row: &[Cell]) -> Result<f64> {
        let Some(format) = self.format else { return field.number(row) };
        let cell = field.cell(row);
        cell.date(format).ok_or_else(|| field.wrong(cell, "a date like the others"))
    }

    fn is_after_as_of(&self, instant: f64) -> bool {
        // A date alone stands for the whole of its day.
        let is_whole_day = |as_of: f64| self.format.is_some() && as_of.fract() == 0.0;
        let is_after =
            |as_of| if is_whole_day(as_of) { instant >= as_of + 1.0 } else { instant > as_of };
        self.as_of.is_some_and(is_after)
    }

    /// The row as it stood on the as-of date, or nothing if its unit was installed later.
    pub(super) fn span(&self, row: &[Cell], status: Option<Status>) -> Result<Option<Span>> {
        let start = self.instant(&self.start, row)?;
        let cell = self.end.cell(row);
        let end = if cell.is_open() { None } else { Some(self.instant(&self.end, row)?) };
        let is_never = |end| if self.format.is_some() { date::is_never(end) } else { end == NEVER };
        let end = end.filter(|&end| !is_never(end));

        if end.is_none() && !matches!(status, None | Some(Status::Suspended)) {
            return Err(self.end.wrong(cell, "the date that a failure needs"));
        }
        if end.is_some_and(|end| end < start) {
            return Err(self.start.wrong(self.start.cell(row), "before the end of observation"));
        }
        if self.is_after_as_of(start) {
            return Ok(None);
        }

        match (end.filter(|&end| !self.is_after_as_of(end)), self.as_of) {
            (Some(end), _) => Ok(Some(Span {
                start,
                end,
                status: status.unwrap_or(Status::Failed),
                is_open: false,
            })),
            (None, Some(as_of)) => {
                let end = as_of.max(start);
                Ok(Some(Span { start, end, status: Status::Suspended, is_open: true }))
            }
            (None, None) => Err(Error::invalid(format_args!(
                "{} under {} is no date of removal",
                cell.described(),
                self.end.quoted()
            ))
            .with_remedy("give the date on which such units were still running")
            .suggest("as-of", "YYYY-MM-DD")),
        }
    }
}

/// The order that reads every date, if only one does or if those that do agree.
pub(super) fn format_of(fields: &[&Field]) -> Result<DateFormat> {
    let table = fields[0].table;
    if let Some(format) = table.options.date_format {
        return Ok(format);
    }

    let columns: Vec<usize> = fields.iter().map(|field| field.index).collect();
    let mut known = table.date_formats.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, format)) = known.iter().find(|entry| entry.0 == columns) {
        return format.clone();
    }
    let format = detect_format(fields);
    known.push((columns, format.clone()));
    format
}

fn detect_format(fields: &[&Field]) -> Result<DateFormat> {
    let mut formats = date::FORMATS.to_vec();
    let mut doubt = None;
    let mut rows = fields[0].table.unfiltered_rows();
    while formats.len() > 1 && rows.advance_past_faults() {
        for text in fields.iter().map(|field| field.cell(&rows.cells).words()) {
            let is_iso =
                text.as_bytes().get(4) == Some(&b'-') && number::plain(&text[..4]).is_some();
            if is_iso || !formats.iter().any(|&format| date::parse(text, format).is_some()) {
                continue;
            }
            formats.retain(|&format| date::parse(text, format).is_some());
            let differs =
                |pair: &[DateFormat]| date::parse(text, pair[0]) != date::parse(text, pair[1]);
            if doubt.is_none() && formats.windows(2).any(differs) {
                doubt = Some((text, rows.line));
            }
        }
    }

    let Some((text, line)) = doubt.filter(|_| formats.len() > 1) else { return Ok(formats[0]) };
    let text = quoted(text);
    let error =
        Error::invalid(format_args!("no date shows the order of day, month and year in {text}"))
            .with_remedy("give it as dmy, mdy or ymd");
    let name = |format: &DateFormat| match format {
        DateFormat::DayMonthYear => "dmy",
        DateFormat::MonthDayYear => "mdy",
        DateFormat::YearMonthDay => "ymd",
    };
    let error =
        formats.iter().fold(error, |error, format| error.suggest("date-format", name(format)));
    Err(at_line(error, line))
}
