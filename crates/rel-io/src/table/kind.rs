//! What kind a table is. Where two kinds fit, it is refused with the setting for each.

use rel_num::{Choice, Error, Result, Warning};

use super::data_table::DataTable;
use super::field::Field;
use super::names::{NOTES, Role};
use super::selection::{Selection, none_as};
use super::sequence::{Events, Pattern, Survey};
use super::status::Statuses;
use super::units::could_name_units;
use super::unread;
use crate::codes;

/// A column with no telling name is tried as one of units over this many rows.
const TRIAL_ROWS: usize = 20_000;
const TRIAL_COLUMNS: usize = 8;

/// What a table holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TableKind {
    /// Lives or inspections.
    Life,
    /// Repair histories: a unit has a row for each failure.
    Repairs,
    /// Measurements of wear.
    Wear,
    /// Totals of running time and of failures, which can give only a constant rate.
    Exposure,
    /// Work orders: dates and types of work on units, with no ages.
    WorkOrders,
    /// A Nevada table of shipments and returns, which can also be read as life data.
    Returns,
}

impl DataTable {
    /// A table is a repair history if some unit has several rows, in the order of a history or
    /// closed by its one suspension. It is of wear if it has no status and something is measured on
    /// each unit time after time. With one row for each unit it is life data.
    ///
    /// # Errors
    ///
    /// If a named column is missing, or the rows fit both a history and separate lives.
    pub fn kind(&self) -> Result<TableKind> {
        self.read(|| kind(&Selection::new(self)?))
    }
}

/// Whether the table gives totals of running time in place of ages.
pub(super) fn is_exposure(selection: &Selection) -> bool {
    let has_ages =
        [Role::Time, Role::Lower, Role::Installed].iter().any(|&role| selection.has(role));
    selection.is_given(Role::Exposure)
        || !has_ages && selection.has(Role::Exposure) && selection.has(Role::Failed)
}

fn kind<'s>(selection: &'s Selection<'s>) -> Result<TableKind> {
    if super::returns::holds_returns(selection) {
        return Ok(TableKind::Returns);
    }
    if is_exposure(selection) {
        return Ok(TableKind::Exposure);
    }
    if super::orders::holds_orders(selection) {
        return Ok(TableKind::WorkOrders);
    }
    if [Role::Meter, Role::AtRisk, Role::Inspected].iter().any(|&role| selection.is_given(role)) {
        return Ok(TableKind::Life);
    }
    let unit = selection.peek(Role::Unit);
    let Some(events) = peek_events(selection) else {
        let is_dated = unit.is_some_and(|unit| has_dated_history(selection, &unit));
        let is_history = selection.has(Role::Gap) || is_dated;
        return Ok(if is_history { TableKind::Repairs } else { TableKind::Life });
    };

    let survey = unit.as_ref().map(|unit| Survey::new(Some(unit), &events, usize::MAX));
    let has_value = selection.has(Role::Value) && events.statuses.is_none();
    if has_value && survey.as_ref().is_none_or(Survey::has_repeats)
        || unread::measurement(selection, &events).is_some()
    {
        return Ok(TableKind::Wear);
    }
    if selection.has(Role::Gap) {
        return Ok(TableKind::Repairs);
    }

    let Some((unit, survey)) = unit.zip(survey) else { return Ok(TableKind::Life) };
    match survey.pattern(true) {
        Pattern::History { .. } | Pattern::Stretches { runs_on_after_failure: true } => {
            Ok(TableKind::Repairs)
        }
        Pattern::Unordered if unit.is_given => Ok(TableKind::Repairs),
        Pattern::Unordered => Err(Error::invalid(format_args!(
            "some units under {} have several rows, which could be a repair history or separate \
             lives",
            unit.quoted()
        ))
        .with_remedy("say which")
        .offer(none_as("unit").labelled("if each row is a separate life"))
        .offer(unit.as_role("unit").labelled("if the times are each unit's total age"))),
        _ => Ok(TableKind::Life),
    }
}

/// The columns of a table that has one time in each row.
pub(super) fn peek_events<'s>(selection: &'s Selection<'s>) -> Option<Events<'s>> {
    let start = || selection.peek(Role::Lower).filter(|field| !field.holds_dates());
    Some(Events {
        time: selection.peek(Role::Time)?,
        entry: selection.peek(Role::Entry).or_else(start),
        count: selection.peek(Role::Count),
        statuses: Statuses::peek_at(selection),
    })
}

/// Whether some unit has several events that count from one installation.
fn has_dated_history(selection: &Selection, unit: &Field) -> bool {
    let (Some(start), Some(_)) =
        (selection.suggesting(Role::Installed), selection.suggesting(Role::Date))
    else {
        return false;
    };
    let mut seen = rustc_hash::FxHashSet::default();
    let mut rows = selection.table.rows();
    for _ in 0..10 * TRIAL_ROWS {
        if !rows.advance_past_faults() {
            break;
        }
        let name = unit.cell(&rows.cells);
        if !name.is_missing() && !seen.insert((name.name(), start.cell(&rows.cells).text())) {
            return true;
        }
    }
    false
}

/// Refuses to take the events of a dated history for lives.
pub(super) fn require_separate_dates(selection: &Selection) -> Result<()> {
    match selection.peek(Role::Unit).filter(|unit| has_dated_history(selection, unit)) {
        Some(unit) => Err(Error::invalid(format_args!(
            "the units under {} have several dates each, as in a repair history",
            unit.quoted()
        ))
        .with_remedy("say what the rows are")
        .offer(Choice::run("repairs"))
        .offer(none_as("unit").labelled("if each row is a separate life"))),
        None => Ok(()),
    }
}

/// The column of units, under any name, with the pattern of its rows. Nothing if they are separate.
pub(super) fn linked_rows<'s>(
    selection: &'s Selection<'s>,
    events: &Events<'s>,
) -> Option<(Field<'s>, Pattern)> {
    if let Some(unit) = selection.peek(Role::Unit) {
        let pattern = Survey::new(Some(&unit), events, usize::MAX).pattern(true);
        if pattern != Pattern::Separate {
            return Some((unit, pattern));
        }
    }
    linked_by_other_column(selection, events)
}

/// The same among the columns whose names do not say that they are of units.
fn linked_by_other_column<'s>(
    selection: &'s Selection<'s>,
    events: &Events<'s>,
) -> Option<(Field<'s>, Pattern)> {
    if selection.is_settled(Role::Unit) {
        return None;
    }

    let is_unknown = |field: &Field| Role::of(field.name()).is_none() && !field.has_key(NOTES);
    let others = selection.unexplained().filter(is_unknown).filter(could_name_units);
    others.take(TRIAL_COLUMNS).find_map(|field| {
        match Survey::new(Some(&field), events, TRIAL_ROWS).pattern(false) {
            pattern @ (Pattern::History { is_plain: true }
            | Pattern::Readings { is_plain: true }
            | Pattern::Stretches { .. }) => Some((field, pattern)),
            _ => None,
        }
    })
}

/// Refuses to take for separate lives the rows that are steps along one clock. `may_repeat` is
/// false if the column of units is known to name each once.
pub(super) fn require_separate_lives<'s>(
    selection: &'s Selection<'s>,
    events: &Events<'s>,
    may_repeat: bool,
) -> Result<()> {
    unread::require_no_wear(selection, events)?;
    let linked = match may_repeat {
        true => linked_rows(selection, events),
        false => linked_by_other_column(selection, events),
    };
    let Some((unit, pattern)) = linked else { return Ok(()) };
    let [name, time] = [&unit, &events.time].map(Field::quoted);
    let is_known = selection.has(Role::Unit);
    let roles = match is_known {
        true => format!("meter={}", events.time.handle()),
        false => format!("unit={},meter={}", unit.handle(), events.time.handle()),
    };
    let meter =
        Choice::set("columns", roles).labelled("if each row ends one life and starts the next");
    let separate = none_as("unit").labelled("if each row is a separate life");
    let repairs = Choice::run("repairs");
    let repairs = if is_known {
        repairs
    } else {
        repairs.and("columns", format_args!("unit={}", unit.handle()))
    };

    let error = match pattern {
        Pattern::History { is_plain: true } => Error::invalid(format_args!(
            "{time} is a running total for each unit under {name}, as in a repair history"
        ))
        .with_remedy("say what the rows are")
        .offer(repairs.labelled("if the units were repaired"))
        .offer(meter),
        Pattern::Readings { is_plain: true } => Error::invalid(format_args!(
            "{time} rises from row to row for each unit under {name}, as a meter does"
        ))
        .with_remedy("say what the rows are")
        .offer(meter),
        Pattern::Snapshots => Error::invalid(format_args!(
            "each unit under {name} has several rows as it ages, and they are not separate lives"
        ))
        .with_remedy(
            "keep each unit's last row, with its first age as the entry if it was not watched \
             from new",
        ),
        Pattern::History { .. } | Pattern::Readings { .. } => {
            let text = "some units have several rows, as in a repair history, but each row was \
                        read as a separate life";
            selection.warn(Warning::new(codes::UNITS_REPEAT, text).offer(meter));
            return Ok(());
        }
        _ => return Ok(()),
    };
    Err(error.offer(separate))
}
