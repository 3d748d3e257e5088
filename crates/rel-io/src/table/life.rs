//! Life data and inspections.

use std::borrow::Cow;

use rel_num::{Error, Result};
use rel_stats::{LifeData, Observation};

use super::calendar::Calendar;
use super::column::Column;
use super::lookalike::{self, Lookalikes};
use super::names::{self, Role, is_among};
use super::selection::Selection;
use super::status::{Status, Statuses, truth};
use super::{DataTable, Reading, number, quoted};

/// The ways in which a table gives the ages of its units.
enum Form<'s> {
    Times(Column<'s>),
    Intervals {
        lower: Column<'s>,
        upper: Column<'s>,
    },
    Dates(Calendar<'s>),
    /// A column of failure times beside one of suspension times.
    Lists {
        failures: Column<'s>,
        suspensions: Column<'s>,
        is_by_unit: bool,
    },
    /// Each time, with the numbers that failed and were suspended at it.
    Tallies {
        time: Column<'s>,
        failures: Column<'s>,
        suspensions: Column<'s>,
    },
}

impl DataTable {
    /// The table as life data or inspections, with an account of what was read.
    pub fn life_data(&self) -> Result<(LifeData, Reading)> {
        self.life_data_with(&[], &[])
    }

    /// The same, with these columns of numbers as covariates and of text, such as `mode`, as labels.
    pub fn life_data_with(
        &self,
        covariates: &[&str],
        labels: &[&str],
    ) -> Result<(LifeData, Reading)> {
        self.read(|| read(&Selection::new(self)?, covariates, labels))
    }
}

fn read<'s>(
    selection: &'s Selection<'s>,
    covariates: &[&str],
    labels: &[&str],
) -> Result<(LifeData, Reading)> {
    let mut builder =
        LifeData::builder().covariates(covariates.iter().copied()).labels(labels.iter().copied());
    let named = |names: &[&str]| {
        names.iter().map(|name| selection.take_named(name)).collect::<Result<Vec<_>>>()
    };
    let (covariates, labels) = (named(covariates)?, named(labels)?);
    let form = Form::find(selection)?;
    let count = form.count_column(selection)?;
    let mut statuses = match form {
        Form::Lists { .. } | Form::Tallies { .. } => None,
        _ => Statuses::find(selection, "")?,
    };
    let entry = form.entry_column(selection)?;
    selection.check()?;
    let is_plain_list = matches!(form, Form::Times(_) | Form::Dates(_));
    if statuses.is_none() {
        lookalike::check_names(selection)?;
    }
    lookalike::warn_of_counts(selection, count.is_some());
    labels.iter().for_each(Column::warn_of_spellings);
    let mut lookalikes = Lookalikes::new(selection, statuses.is_some() || !is_plain_list);

    let mut values = vec![0.0; covariates.len()];
    let rows = selection.table.each_row(|row| {
        lookalikes.watch(row);
        let status = statuses.as_mut().map(|statuses| statuses.read(row)).transpose()?;
        let count = count.as_ref().map_or(Ok(1), |column| column.count(row))?;
        let entry = entry.as_ref().map_or(Ok(None), |column| column.optional(row))?.unwrap_or(0.0);
        for (value, column) in values.iter_mut().zip(&covariates) {
            *value = column.number(row)?;
        }
        let texts: Vec<Cow<str>> = labels.iter().map(|column| column.text(row)).collect();
        let texts: Vec<&str> = texts.iter().map(AsRef::as_ref).collect();
        form.observe(row, status, |observation| {
            let count = observation.count().saturating_mul(count);
            builder.push_with(observation.with_count(count).with_entry(entry), &values, &texts)
        })
    })?;
    lookalikes.check(rows)?;
    let data = builder.build()?;
    if statuses.is_none() && matches!(form, Form::Dates(_)) {
        selection.warn("there is no status column, so every removal counts as a failure".into());
    }
    if matches!(form, Form::Times(_)) && super::general::is_repair_history(selection.table, 10_000)
    {
        selection.warn(
            "some units have several rows, as in a repair history, but each row was read as a \
             separate life"
                .into(),
        );
    }
    let (failures, suspensions) = (Some(data.failures()), Some(data.suspensions()));
    Ok((data, Reading { failures, suspensions, ..selection.reading(rows, form.time_unit()) }))
}

fn has_key(column: &Column, keys: &str) -> bool {
    is_among(&names::key(column.name()), keys)
}

impl<'s> Form<'s> {
    fn find(selection: &'s Selection<'s>) -> Result<Self> {
        use Role::{Censored, Failed, Installed, Lower, Removed, Time, Upper};
        let is_given = |role| selection.is_given(role) && selection.has(role);
        let prefers_time = !([Lower, Upper, Installed, Removed].into_iter().any(is_given));
        if selection.has(Time) && (prefers_time || is_given(Time)) {
            return Self::with_time(selection);
        }
        let start = [Installed, Lower].into_iter().find(|&role| selection.has(role));
        let end = [Removed, Upper, Role::Date].into_iter().find(|&role| selection.has(role));
        if let (Some(start), Some(end)) = (start, end) {
            let holds_dates = selection.peek(start).is_some_and(|column| column.holds_dates());
            if holds_dates || start == Installed {
                let start = selection.take_as(start, "installed")?;
                if let (Some(start), Some(end)) = (start, selection.take_as(end, "removed")?) {
                    return Calendar::new(start, end).map(Self::Dates);
                }
            }
            return Ok(Self::Intervals {
                lower: selection.require(Lower)?,
                upper: selection.require(Upper)?,
            });
        }
        match (selection.take_as(Failed, "failures")?, selection.take_as(Censored, "suspensions")?)
        {
            (Some(failures), Some(suspensions)) => {
                Ok(Self::lists(selection, failures, suspensions))
            }
            (Some(failures), None) if selection.table.layout.names.len() == 1 => {
                Ok(Self::Times(failures))
            }
            _ if selection.has(Role::Gap) => selection.require(Role::Gap).map(Self::Times),
            _ => Err(selection.lacks_role("time")),
        }
    }

    fn lists(selection: &Selection, failures: Column<'s>, suspensions: Column<'s>) -> Self {
        Self::Lists { failures, suspensions, is_by_unit: selection.has(Role::Unit) }
    }

    fn with_time(selection: &'s Selection<'s>) -> Result<Self> {
        let time = selection.require(Role::Time)?;
        if let (Some(lower), false) = (selection.peek(Role::Lower), selection.is_given(Role::Time))
        {
            if has_key(&lower, "lastinspected lastinspection lastgood") {
                return Ok(Self::Intervals { lower: selection.require(Role::Lower)?, upper: time });
            }
            if !lower.holds_dates() && !has_key(&time, "stop tstop exit") {
                return Err(Error::invalid(format_args!(
                    "{} could be the age at which observation began, or the start of an interval",
                    quoted(lower.name())
                ))
                .with_remedy(
                    "name the columns to read: time alone, entry and time, or lower and upper",
                )
                .with_setting(format_args!("columns time={}", quoted(time.name()))));
            }
        }
        if selection.has(Role::Status) || selection.is_given(Role::Status) {
            return Ok(Self::Times(time));
        }
        let holds_numbers = |role| {
            let is_number = |cell: &&str| number::is_missing(cell) || number::is_number(cell);
            selection.peek(role).is_some_and(|column| column.sample().iter().all(is_number))
        };
        if holds_numbers(Role::Failed) && holds_numbers(Role::Censored) {
            let failures = selection.take_as(Role::Failed, "failures")?;
            if let (Some(failures), Some(suspensions)) =
                (failures, selection.take_as(Role::Censored, "suspensions")?)
            {
                return Ok(Self::Tallies { time, failures, suspensions });
            }
        }
        let names_times = |column: Column| {
            names::words(column.name()).len() > 1
                && column
                    .sample()
                    .iter()
                    .any(|cell| number::is_number(cell) && truth(cell).is_none())
        };
        if names::key(time.name()).contains("fail")
            && selection.peek(Role::Censored).is_some_and(names_times)
            && let Some(suspensions) = selection.take_as(Role::Censored, "suspensions")?
        {
            return Ok(Self::lists(selection, time, suspensions));
        }
        Ok(Self::Times(time))
    }

    /// In a table of intervals, `failures` counts the units that failed in each.
    fn count_column(&self, selection: &'s Selection<'s>) -> Result<Option<Column<'s>>> {
        let counts = |column: &Column| {
            has_key(
                column,
                "failures numberfailed numberoffailures nfailed nfailures failurecount qtyfailed quantityfailed",
            )
        };
        let failures = selection
            .peek(Role::Failed)
            .filter(counts)
            .filter(|_| !selection.is_given(Role::Failed));
        match (self, failures) {
            (Self::Intervals { .. }, Some(_)) if !selection.has(Role::Count) => {
                selection.take_as(Role::Failed, "count")
            }
            (Self::Times(_), Some(failures))
                if !selection.has(Role::Count) && !selection.is_given(Role::Status) =>
            {
                if failures.sample().contains(&"0") {
                    let name = quoted(failures.name());
                    return Err(Error::invalid(format_args!(
                        "0 under {name} could mean a suspension, or no unit at all"
                    ))
                    .with_remedy("name that column as the status or as the count")
                    .with_setting(format_args!("columns status={name}")));
                }
                selection.take_as(Role::Failed, "count")
            }
            _ => selection.take(Role::Count),
        }
    }

    /// `start` beside `stop` is the entry, as in R.
    fn entry_column(&self, selection: &'s Selection<'s>) -> Result<Option<Column<'s>>> {
        match self {
            Self::Times(time)
                if has_key(time, "stop tstop exit") && !selection.has(Role::Entry) =>
            {
                selection.take_as(Role::Lower, "entry")
            }
            _ => selection.take(Role::Entry),
        }
    }

    fn time_unit(&self) -> Option<String> {
        match self {
            Self::Dates(calendar) => calendar.time_unit(),
            Self::Times(time)
            | Self::Tallies { time, .. }
            | Self::Intervals { upper: time, .. }
            | Self::Lists { failures: time, .. } => time.time_unit(),
        }
    }

    /// Passes the observations of one row to `add`.
    #[inline]
    fn observe(
        &self,
        row: &[&str],
        status: Option<Status>,
        mut add: impl FnMut(Observation) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Times(column) => {
                let (time, status) = time_and_status(column, row, status)?;
                add(at(time, status))
            }
            Self::Intervals { lower, upper } => add(interval(lower, upper, row, status)?),
            Self::Dates(calendar) => match (calendar.age(row)?, status) {
                ((age, true), status) => add(at(age, status.unwrap_or(Status::Failed))),
                ((age, false), None | Some(Status::Suspended)) => add(Observation::suspension(age)),
                _ => {
                    Err(calendar.end.wrong(calendar.end.cell(row), "the date that a failure needs"))
                }
            },
            Self::Lists { failures, suspensions, is_by_unit } => {
                let times = (failures.optional(row)?, suspensions.optional(row)?);
                if *is_by_unit && times.0.is_some() == times.1.is_some() {
                    return Err(Error::invalid(
                        "a unit needs a failure time or a suspension time, and not both",
                    ));
                }
                times.0.map_or(Ok(()), |time| add(Observation::failure(time)))?;
                times.1.map_or(Ok(()), |time| add(Observation::suspension(time)))
            }
            Self::Tallies { time, failures, suspensions } => {
                let time = time.number(row)?;
                let tally = |column: &Column| {
                    if number::is_missing(column.cell(row)) { Ok(0) } else { column.count(row) }
                };
                for (count, status) in
                    [(tally(failures)?, Status::Failed), (tally(suspensions)?, Status::Suspended)]
                {
                    if count > 0 {
                        add(at(time, status).with_count(count))?;
                    }
                }
                Ok(())
            }
        }
    }
}

#[inline]
fn at(time: f64, status: Status) -> Observation {
    match status {
        Status::Failed => Observation::failure(time),
        Status::Suspended => Observation::suspension(time),
        Status::FailedBefore => Observation::left_censored(time),
    }
}

/// A time, and its status from the status column or from a sign such as that of `450+`.
#[inline]
pub(super) fn time_and_status(
    column: &Column,
    row: &[&str],
    status: Option<Status>,
) -> Result<(f64, Status)> {
    let (digits, sign) = number::without_sign(column.cell(row));
    let status = match (sign, status) {
        (None, status) => status.unwrap_or(Status::Failed),
        (Some('+'), None | Some(Status::Suspended)) => Status::Suspended,
        (Some('<'), None | Some(Status::Failed | Status::FailedBefore)) => Status::FailedBefore,
        _ => return Err(column.wrong(column.cell(row), "in keeping with the status of its row")),
    };
    Ok((column.parse(digits)?, status))
}

fn interval(
    lower: &Column,
    upper: &Column,
    row: &[&str],
    status: Option<Status>,
) -> Result<Observation> {
    let ends = (lower.end(row)?, upper.end(row)?);
    let is_span = matches!(ends, (Some(from), Some(to)) if from < to);
    if status.is_some()
        && is_span
        && has_key(lower, "start starttime startage begin from")
        && !lower.is_given()
    {
        let (from, to) = (quoted(lower.name()), quoted(upper.name()));
        return Err(Error::invalid(format_args!(
            "beside a status, {from} and {to} could bound the failure or the period of observation"
        ))
        .with_remedy("name them as lower and upper, or as entry and time")
        .with_setting(format_args!("columns entry={from},time={to}")));
    }
    match (ends, status) {
        ((None, None), _) => Err(lower.wrong(lower.cell(row), "a number")),
        ((Some(time), None), None | Some(Status::Suspended)) => Ok(Observation::suspension(time)),
        ((_, None), _) => Err(upper.wrong(upper.cell(row), "the end that a failure needs")),
        ((from, Some(to)), Some(Status::Suspended)) if from.is_none_or(|from| from <= to) => {
            Ok(Observation::suspension(to))
        }
        ((from, Some(to)), _) => Ok(Observation::interval(from.unwrap_or(0.0), to)),
    }
}
