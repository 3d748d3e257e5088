//! The column that names the units.

use std::borrow::Cow;
use std::hash::BuildHasher;

use rel_num::{Error, Result, Warning};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cell::Cell;
use super::field::Field;
use super::names::{NOTES, Role};
use super::number;
use super::selection::{Selection, none_as};

/// The names of the units, row by row.
pub(super) struct Units<'s> {
    pub field: Field<'s>,
    /// Whether each unit is named only on its first row, as in a report.
    pub is_named_once: bool,
    last: Cow<'s, str>,
}

impl<'s> Units<'s> {
    pub(super) fn new(field: Field<'s>) -> Self {
        let mut seen = FxHashSet::default();
        let mut named = field.sample.iter().filter(|cell| !cell.is_empty());
        let is_named_once = field.sample.first().is_some_and(|cell| !cell.is_empty())
            && field.sample.iter().any(|cell| cell.is_empty())
            && named.all(|cell| seen.insert(cell.name()));
        Self { field, is_named_once, last: Cow::Borrowed("") }
    }

    /// The name of this row's unit, if it has one. Rows must come in order.
    #[inline]
    pub(super) fn of(&mut self, row: &[Cell<'s>]) -> Option<&str> {
        let cell = self.field.cell(row);
        if !(cell.is_empty() && self.is_named_once) {
            let name = self.field.name_in(row).ok().filter(|name| !is_no_name(name));
            self.last = name.unwrap_or_default();
        }
        Some(&*self.last).filter(|name| !name.is_empty())
    }

    /// A number that stands for that name.
    #[inline]
    pub(super) fn key(&mut self, row: &[Cell<'s>]) -> Option<u64> {
        self.of(row).map(|name| FxBuildHasher.hash_one(name))
    }
}

impl Selection<'_> {
    /// Says so if empty cells were filled from above, where they could also be names that are lost.
    pub(super) fn warn_if_named_once(&self, units: &Units) {
        if units.is_named_once {
            let column = units.field.quoted();
            let text = format!("took each empty cell under {column} to repeat the name above it");
            self.warn(Warning::new(crate::codes::NAME_MISSING, text));
        }
    }
}

/// Whether a text says that a name is not known. "None" and "-" can be the names of treatments.
#[inline]
pub(super) fn is_no_name(text: &str) -> bool {
    text.len() <= 4
        && (number::is_missing(text) && !text.eq_ignore_ascii_case("none") && text != "-"
            || text == "#N/A")
}

/// Whether a column could name units: it holds words or whole numbers, of which some repeat.
pub(super) fn could_name_units(field: &Field) -> bool {
    let is_name = |cell: &Cell| match cell.rough_number(field.table.likely_decimal()) {
        Some(number) => number.fract() == 0.0,
        None => !cell.is_date() && *cell != Cell::Uncalculated,
    };
    let names: FxHashSet<_> = field.sample.iter().map(|cell| cell.name()).collect();
    (2..field.sample.len()).contains(&names.len()) && field.sample.iter().take(20).all(is_name)
}

/// Without a unit column every row would go to one unit, so no unread column may be that one.
pub(super) fn unit_column<'s>(selection: &'s Selection<'s>) -> Result<Option<Field<'s>>> {
    let unit = selection.take(Role::Unit)?.inspect(Field::warn_of_spellings);
    if unit.is_some() || selection.is_settled(Role::Unit) {
        return Ok(unit);
    }

    let is_unknown = |field: &Field| {
        Role::of(field.name()).is_none()
            && !field.has_key(NOTES)
            && !field.has_key("cost downtime effectiveness")
    };
    // A column with gaps names units only if it names each once, at its first row.
    let is_filled = |field: &Field| {
        !field.sample.iter().any(|cell| cell.is_empty())
            || !field.name().is_empty()
                && field.index == 0
                && Units::new(field.clone()).is_named_once
    };
    let others = selection.unexplained().filter(is_unknown).filter(could_name_units);
    let choices: Vec<_> =
        others.filter(is_filled).take(6).map(|field| field.as_role("unit")).collect();
    if choices.is_empty() {
        return Ok(None);
    }
    let error = choices.into_iter().fold(selection.lacks("unit"), Error::offer);
    Err(error
        .with_remedy("say which it is")
        .offer(none_as("unit").labelled("if all rows are of one unit")))
}

/// The name of a row's unit. A table with no such column is of one unit.
#[inline]
pub(super) fn unit_of<'u, 's>(
    units: &'u mut Option<Units<'s>>,
    row: &[Cell<'s>],
) -> Result<&'u str> {
    let Some(units) = units else { return Ok("1") };
    if units.of(row).is_none() {
        let error = units.field.wrong(units.field.cell(row), "the name of a unit");
        return Err(error.with_remedy("name the unit on every row"));
    }
    Ok(&units.last)
}
