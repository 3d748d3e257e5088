//! The columns and rows of a Nevada table.

use rel_num::{Error, Result, Warning};

use super::Returns;
use super::triangle::{Row, Triangle};
use crate::codes;
use crate::table::cell::Cell;
use crate::table::data_table::DataTable;
use crate::table::date::FORMATS;
use crate::table::field::Field;
use crate::table::lookup::{free, lacks, take, take_only};
use crate::table::names::Role;
use crate::table::options::DateFormat;
use crate::table::periods::{self, Period, Scale, Timeline};
use crate::table::reading::Reading;
use crate::table::selection::Selection;

/// The columns of returns.
struct Header {
    first: usize,
    periods: Vec<Period>,
    format: DateFormat,
}

impl Header {
    /// Where dates such as 01/02/2024 suit two orders, the one with the longer periods is meant.
    fn find(table: &DataTable) -> Option<Self> {
        let names: Vec<&str> = table.layout.names.iter().map(String::as_str).collect();
        let formats = table.options.date_format.as_ref().map_or(&FORMATS[..], std::slice::from_ref);
        let in_format = |&format: &DateFormat| {
            periods::run(&names, format).map(|(first, periods)| Self { first, periods, format })
        };
        let merit = |header: &Self| {
            let unit = Timeline::of(&header.periods).and_then(|timeline| timeline.unit());
            (header.periods.len(), unit.is_some(), unit != Some("days"), unit != Some("years"))
        };
        formats.iter().rev().filter_map(in_format).max_by_key(merit)
    }

    fn holds(&self, column: usize) -> bool {
        (self.first..self.first + self.periods.len()).contains(&column)
    }
}

pub(super) fn has_periods(table: &DataTable) -> bool {
    Header::find(table).is_some()
}

pub(in crate::table) fn holds_returns<'s>(selection: &'s Selection<'s>) -> bool {
    let Some(header) = Header::find(selection.table) else { return false };
    if let Some(given) = selection.given_columns("shipped") {
        return !given.is_empty();
    }

    let has_lives = [Role::Status, Role::Censored].iter().any(|&role| selection.has(role));
    let is_named = free(selection).any(|field| periods::names_shipments(field.name()));
    !has_lives && (is_named || !header.periods[0].is_number())
}

fn shipped<'s>(selection: &'s Selection<'s>, header: &Header) -> Result<Field<'s>> {
    if let Some(field) = take(selection, "shipped", "")? {
        return Ok(field);
    }

    let is_count = |field: &Field| !header.holds(field.index) && field.sample_counts().is_some();
    let mut counts: Vec<Field> = free(selection).filter(is_count).collect();
    counts.retain(|field| !field.has_stem("return claim fail"));
    if counts.iter().any(|field| periods::names_shipments(field.name())) {
        counts.retain(|field| periods::names_shipments(field.name()));
    } else {
        let is_month = |&cell: &Cell| label(cell, header).is_some_and(|period| !period.is_number());
        counts.retain(|field| field.index < header.first && !names_a_period(field));
        counts.retain(|field| !field.sample.iter().all(is_month));
    }
    take_only(selection, "shipped", &counts)?.ok_or_else(|| lacks(selection, "shipped"))
}

fn names_a_period(field: &Field) -> bool {
    field.has_stem("month period week quarter year date ship sale sold")
}

/// The column of the periods of shipment. Bare numbers may be those of lots, unless its name says.
fn labels<'s>(selection: &'s Selection<'s>, header: &Header) -> Result<Option<Field<'s>>> {
    if selection.given_columns("sold").is_some() {
        return take(selection, "sold", "");
    }

    let holds_periods = |field: &Field| {
        let periods = field.sample.iter().filter_map(|&cell| label(cell, header));
        let is_named = names_a_period(field) || field.name().is_empty();
        2 * periods.filter(|period| is_named || !period.is_number()).count() > field.sample.len()
    };
    let before = free(selection).filter(|field| field.index < header.first);
    take_only(selection, "sold", &before.filter(holds_periods).collect::<Vec<_>>())
}

fn label(cell: Cell, header: &Header) -> Option<Period> {
    Period::parse(&cell.text(), header.format)
}

pub(super) fn read<'s>(selection: &'s Selection<'s>) -> Result<(Returns, Reading)> {
    let Some(mut header) = Header::find(selection.table) else {
        return Err(Error::invalid("no columns are named for periods, as in a Nevada table")
            .with_remedy("head them with months such as Feb-24, or with numbers from 1"));
    };
    if selection.table.options.as_of.is_some() {
        return Err(Error::invalid("a Nevada table ends with its last column, and not at a date"));
    }
    let shipped = shipped(selection, &header)?;
    let labels = labels(selection, &header)?;
    let labels_hold_dates = labels.as_ref().filter(|field| field.holds_dates());
    if let Some(field) = labels_hold_dates.filter(|_| header.periods[0].scale != Scale::Days) {
        header.format = format_of_labels(field);
    }

    let columns =
        (0..header.periods.len()).map(|k| selection.take_index(header.first + k, "returns"));
    let columns: Vec<Field> = columns.collect();
    selection.check()?;
    check_unread(selection, &header, &columns)?;

    let mut rows = Vec::new();
    let count = selection.read_lines(|cells, line| {
        let count = |field: &Field| match field.cell(cells).is_missing() {
            true => Ok(None),
            false => field.count(cells).map(Some),
        };
        let period = |field: &Field| {
            let cell = field.cell(cells);
            label(cell, &header).ok_or_else(|| field.wrong(cell, "a period like the others"))
        };
        let row = Row {
            line,
            label: labels.as_ref().map(period).transpose()?,
            name: labels.as_ref().map_or(format!("line {line}"), |it| it.text(cells).into_owned()),
            shipped: shipped.count(cells)?,
            cells: columns.iter().map(count).collect::<Result<_>>()?,
        };
        row.check()?;
        rows.push(row);
        Ok(())
    })?;

    let triangle = Triangle::new(&header.periods, rows)?;
    for note in &triangle.notes {
        selection.warn(Warning::new(codes::RETURNS_ADJUSTED, note));
    }

    // The columns of returns are told as one range.
    let mut reading = selection.reading(count, triangle.unit.map(str::to_owned));
    reading.columns.retain(|(role, _)| role != "returns");
    let range = format!("{} to {}", columns[0].label(), columns[columns.len() - 1].label());
    reading.columns.push(("returns".to_owned(), range));
    Ok((triangle.returns()?, reading))
}

/// A damaged header would cut the columns of returns short, and lose those beyond it.
fn check_unread<'s>(
    selection: &'s Selection<'s>,
    header: &Header,
    returns: &[Field],
) -> Result<()> {
    let counts: Vec<Vec<f64>> = returns.iter().filter_map(Field::sample_counts).collect();
    for field in selection.unexplained() {
        let Some(own) = field.sample_counts().filter(|own| own.iter().any(|&it| it > 0.0)) else {
            continue;
        };
        if Period::parse(field.name(), header.format).is_some() {
            return Err(Error::invalid(format_args!(
                "{} is a period, but does not follow on from the columns of returns",
                field.quoted()
            ))
            .with_remedy("put those side by side, in order, with headers of one kind"));
        }

        let is_beside = field.index + 1 == header.first || header.holds(field.index.max(1) - 1);
        let is_sum =
            |(row, &total): (usize, &f64)| total == counts.iter().map(|it| it[row]).sum::<f64>();
        if is_beside && !own.iter().enumerate().all(is_sum) && !field.has_stem("total lot batch") {
            let text = format!("{} is not named for a period, and was not read", field.quoted());
            selection.warn(Warning::new(codes::COUNT_NOT_READ, text));
        }
    }
    Ok(())
}

/// The order that reads the most labels, and makes months of them if any does.
pub(super) fn format_of_labels(field: &Field) -> DateFormat {
    let merit = |format: &DateFormat| {
        let periods = field.sample.iter().filter_map(|cell| Period::parse(&cell.text(), *format));
        let periods: Vec<Period> = periods.collect();
        let unit = Timeline::of(&periods).and_then(|timeline| timeline.unit());
        (periods.len(), unit == Some("months"), unit != Some("days"))
    };
    let best = || FORMATS.into_iter().rev().max_by_key(merit).unwrap_or(FORMATS[0]);
    field.table.options.date_format.unwrap_or_else(best)
}
