//! Columns that may tell whether a unit failed.

use rel_num::{Choice, Error, Result, Warning, sort};

use super::Sample;
use crate::codes;
use crate::table::cell::Cell;
use crate::table::field::Field;
use crate::table::legend;
use crate::table::message::listed;
use crate::table::names::{self, GROUPS, NOTES, Role, is_among};
use crate::table::selection::{Selection, none_as};
use crate::table::status::Statuses;
use crate::table::words::{self, Status};

const MAX_DISTINCT: usize = 8;

struct Watched<'s> {
    field: Field<'s>,
    is_mode: bool,
    distinct: Vec<Cell<'s>>,
    /// A cell that says that its unit did not fail.
    suspension: Option<Cell<'s>>,
    has_gap: bool,
}

/// In a table with no status, finds a column that may be one.
pub(in crate::table) struct Lookalikes<'s> {
    watched: Vec<Watched<'s>>,
}

impl<'s> Lookalikes<'s> {
    /// Watches the columns that nothing reads, and a column of failure modes even if it is read.
    pub(in crate::table) fn new(selection: &'s Selection<'s>, has_status: bool) -> Self {
        if has_status || selection.is_settled(Role::Status) {
            return Self { watched: Vec::new() };
        }
        let modes = selection.suggesting(Role::Mode);
        let mode_index = modes.as_ref().map(|field| field.index);
        let mut fields: Vec<_> = selection.unexplained().chain(modes).collect();
        sort::by_key(&mut fields, |field| selection.distance(field.index));

        let watched = fields.into_iter().map(|field| Watched {
            is_mode: Some(field.index) == mode_index,
            field,
            distinct: Vec::new(),
            suspension: None,
            has_gap: false,
        });
        Self { watched: watched.collect() }
    }

    #[inline]
    pub(in crate::table) fn watch(&mut self, row: &[Cell<'s>]) {
        for watched in &mut self.watched {
            let cell = watched.field.cell(row);
            let is_full = watched.distinct.len() > MAX_DISTINCT;
            if !is_full && watched.distinct.contains(&cell) {
                continue;
            }
            if !is_full {
                watched.distinct.push(cell);
            }
            let text = cell.words();
            let is_suspension = match watched.is_mode {
                true => words::is_plain_suspension(text) || is_among(&cell.text(), "0 0.0"),
                false => text.len() > 1 && words::is_suspension(text),
            };
            watched.suspension = watched.suspension.or(is_suspension.then_some(cell));
            watched.has_gap |= cell.is_open();
        }
    }

    pub(in crate::table) fn check(&self, rows: u64) -> Result<()> {
        let Some(suspect) = self.watched.iter().find(|watched| watched.is_suspect(rows)) else {
            return Ok(());
        };
        let cells = listed(suspect.distinct.iter().take(4).map(|cell| cell.text()));
        let error = looks_like_status(&suspect.field, &format!(": it holds {cells}"));
        let Some(mark) = suspect.mark_of_no_mode() else {
            return Err(offer_status(error, &suspect.field));
        };
        let code = if mark.is_empty() { "blank".into() } else { mark.text() };
        let choice = Choice::set("suspension-codes", code).labelled("if those units did not fail");
        Err(error.offer(choice).offer(none_as("status").labelled("if every unit failed")))
    }
}

impl Watched<'_> {
    /// The cell by which a column of modes may mark the units that did not fail.
    fn mark_of_no_mode(&self) -> Option<Cell<'_>> {
        let is_letter = |cell: &Cell| cell.text().len() == 1;
        let stands_out = |cell: &&Cell| {
            let others = self.distinct.iter().filter(|other| other != cell);
            is_among(cell.words(), "s c")
                && others.clone().count() > 0
                && !others.clone().any(is_letter)
        };
        let gap = self.distinct.iter().find(|cell| cell.is_open()).copied();
        let gap = gap.or(self.has_gap.then_some(Cell::EMPTY));
        self.suspension
            .or(gap)
            .or(self.distinct.iter().find(stands_out).copied())
            .filter(|_| self.is_mode)
    }

    fn is_suspect(&self, rows: u64) -> bool {
        let filled: Vec<_> = self.distinct.iter().copied().filter(|cell| !cell.is_open()).collect();
        let all = |holds: fn(Cell) -> bool| filled.iter().all(|&cell| holds(cell));
        let key = names::key(self.field.name());
        let role = Role::of(self.field.name());
        if filled.is_empty() || is_among(&key, GROUPS) || role == Some(Role::Unit) {
            return false;
        }
        if self.is_mode {
            return self.mark_of_no_mode().is_some();
        }
        if role == Some(Role::Removed) || all(|cell| cell.is_date()) {
            return self.has_gap || self.suspension.is_some();
        }

        let is_index = key.is_empty() && self.field.index == 0 && filled.len() as u64 == rows;
        let says_failed = |cell: Cell| cell.text() == "1" || words::is_failure(cell.words());
        let says_all_failed = !self.has_gap && matches!(filled[..], [only] if says_failed(only));
        let holds_codes = all(|cell| {
            cell.truth().is_some()
                || words::is_status(cell.words())
                || is_among(&cell.text(), "-1 2 t x +")
        });
        // A remark beside the table stands in one row, under no name.
        let is_aside = key.is_empty() && self.has_gap && {
            let uses =
                |cell: &Cell| self.field.sample.iter().filter(|&other| other == cell).count();
            filled.iter().all(|cell| uses(cell) == 1 && cell.words().len() > 2)
        };
        let holds_few_words = all(|cell| !cell.is_value())
            && (2..=3).contains(&self.distinct.len())
            && rows > self.distinct.len() as u64
            && !is_among(&key, NOTES)
            && !is_aside;
        self.suspension.is_some() || holds_few_words || holds_codes && !says_all_failed && !is_index
    }
}

fn looks_like_status(field: &Field, evidence: &str) -> Error {
    let name = field.quoted();
    Error::invalid(format_args!("there is no status column, but {name} looks like one{evidence}"))
        .with_remedy("say what it is")
}

fn offer_status(error: Error, field: &Field) -> Error {
    let is_flag = field.sample.iter().all(|cell| cell.truth().is_some());
    let holds_numbers = field.sample_numbers().is_some();
    let marks_suspensions = field.as_role("censored").labelled("if it marks the suspensions");
    let marks_failures = |role| field.as_role(role).labelled("if it marks the failures");

    let error = match (legend::suggests_suspension(field.name()), is_flag) {
        (true, true) => error.offer(marks_suspensions).offer(marks_failures("failed")),
        (true, false) if holds_numbers => error.offer(marks_suspensions),
        (false, true) => error.offer(marks_failures("status")).offer(marks_suspensions),
        _ if field.holds_dates() => error,
        _ => error.offer(field.as_role("status")),
    };
    error.offer(none_as("status").labelled("if every unit failed"))
}

/// Refuses an unread column whose name speaks of failures or survivors, whatever it holds.
pub(in crate::table) fn check_status_names<'s>(selection: &'s Selection<'s>) -> Result<()> {
    const INNOCENT: &str = "mode cause code type reason description date cost number no id";

    let is_suspect = |field: &Field| {
        let is_innocent = names::words(field.name()).iter().any(|word| is_among(word, INNOCENT));
        field.has_stem("susp cens surviv withdr status") || field.has_stem("fail") && !is_innocent
    };
    let suspects = selection.unexplained().filter(is_suspect);
    match suspects.min_by_key(|field| selection.distance(field.index)) {
        Some(field) if !selection.is_settled(Role::Status) => {
            Err(offer_status(looks_like_status(&field, ""), &field))
        }
        _ => Ok(()),
    }
}

/// Refuses an unread column that calls a row censored which would be read as an exact failure.
/// Beside a status only left censoring counts, since a flag cannot tell that.
pub(in crate::table) fn check_censoring<'s>(
    selection: &'s Selection<'s>,
    sample: &Sample,
    statuses: Option<&Statuses<'s>>,
) -> Result<()> {
    if [Role::Status, Role::Failed, Role::Censored].iter().any(|&role| selection.is_settled(role)) {
        return Ok(());
    }
    for field in selection.unexplained() {
        // Left and right are positions, unless the column has other words of censoring.
        let is_of_censoring = field.has_stem("cens")
            || field.sample.iter().any(|cell| is_among(cell.words(), "exact interval"));
        let contradicts = |cell: &Cell| {
            let text = cell.words();
            match words::status(text) {
                Some(Status::FailedBefore) => is_of_censoring || !is_among(text, "left"),
                Some(Status::Suspended) if !sample.has_status => {
                    is_of_censoring || words::is_plain_suspension(text) && !is_among(text, "ok")
                }
                _ => false,
            }
        };

        let mut rows = field.sample.iter().zip(&sample.is_exact);
        if let Some((cell, _)) = rows.find(|&(cell, &is_exact)| is_exact && contradicts(cell)) {
            let error = Error::invalid(format_args!(
                "{} was not read, but has {} in a row that would be an exact failure",
                field.quoted(),
                cell.described()
            ));
            let unchanged = statuses.map_or_else(|| none_as("status"), Statuses::as_setting);
            return Err(error
                .with_remedy("say whether it is the status")
                .offer(field.as_role("status"))
                .offer(unchanged.labelled("if it is not")));
        }
    }
    Ok(())
}

/// Refuses status codes where nothing is read as a status, if some column might have been.
pub(in crate::table) fn check_codes<'s>(selection: &'s Selection<'s>) -> Result<()> {
    let options = &selection.table.options;
    let codes = || options.failure_codes.iter().chain(&options.suspension_codes);
    if !options.has_codes() {
        return Ok(());
    }
    let has_code = |field: &Field| {
        field.sample.iter().any(|cell| codes().any(|code| code.eq_ignore_ascii_case(&cell.text())))
    };
    let text = "status codes were given, but no column is read as a status";
    match selection.unread().find(has_code).filter(|_| !selection.is_settled(Role::Status)) {
        Some(field) => {
            Err(Error::invalid(text).with_remedy("name it").offer(field.as_role("status")))
        }
        None => {
            selection.warn(Warning::new(codes::SETTING_UNUSED, text));
            Ok(())
        }
    }
}
