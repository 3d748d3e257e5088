//! Whether an order is corrective or preventive.

use rel_maint::OrderKind;
use rel_num::{Choice, Error, Result};

use crate::table::cell::Cell;
use crate::table::field::Field;
use crate::table::message::{listed, quoted};
use crate::table::names::is_among;

/// The most types that a refusal gathers.
const MOST_TYPES: usize = 40;

/// The words that need no code. Any other may mean either in some plant.
fn of_word(text: &str) -> Option<OrderKind> {
    if is_among(text, "corrective cm") {
        Some(OrderKind::Corrective)
    } else {
        is_among(text, "preventive preventative pm").then_some(OrderKind::Preventive)
    }
}

/// Whether most of a column's first cells are those words.
pub(super) fn holds_kinds(field: &Field) -> bool {
    let known = field.sample.iter().filter(|cell| of_word(cell.words()).is_some());
    2 * known.count() > field.sample.len()
}

fn of_cell(field: &Field, row: &[Cell]) -> Option<OrderKind> {
    let options = &field.table.options;
    let text = field.cell(row).name();
    let is_listed = |codes: &[String]| {
        let is_blank = |code: &str| text.is_empty() && code.eq_ignore_ascii_case("blank");
        codes
            .iter()
            .map(|code| code.trim())
            .any(|it| it.eq_ignore_ascii_case(&text) || is_blank(it))
    };

    if is_listed(&options.failure_codes) {
        Some(OrderKind::Corrective)
    } else if is_listed(&options.suspension_codes) {
        Some(OrderKind::Preventive)
    } else {
        of_word(&text)
    }
}

pub(super) fn check_codes(field: &Field) -> Result<()> {
    let options = &field.table.options;
    let is_both = |code: &&String| {
        options.suspension_codes.iter().any(|other| other.trim().eq_ignore_ascii_case(code.trim()))
    };
    match options.failure_codes.iter().find(is_both) {
        Some(code) => Err(Error::invalid(format_args!(
            "the type {} is listed as both corrective and preventive",
            quoted(code)
        ))),
        None => Ok(()),
    }
}

pub(super) fn read(field: &Field, row: &[Cell]) -> Result<OrderKind> {
    of_cell(field, row).ok_or_else(|| unknown(field, row))
}

/// Names every unknown type at once, so that one more try is enough.
#[cold]
fn unknown(field: &Field, row: &[Cell]) -> Error {
    let mut known = Vec::new();
    let mut unknown: Vec<(String, u64)> = Vec::new();
    let mut rows = field.table.rows();
    while rows.advance_past_faults() {
        let name = field.cell(&rows.cells).name();
        let name = if name.is_empty() { "blank".into() } else { name };
        if of_cell(field, &rows.cells).is_some() {
            if known.len() < MOST_TYPES && !known.contains(&name) {
                known.push(name);
            }
        } else if let Some(entry) = unknown.iter_mut().find(|entry| entry.0 == name) {
            entry.1 += 1;
        } else if unknown.len() < MOST_TYPES {
            unknown.push((name.into_owned(), 1));
        }
    }

    let cell = field.cell(row);
    let own = if cell.is_empty() { "blank".into() } else { cell.name() };
    let mut error = field.wrong(cell, "a known type of order");
    // One odd cell among known types is a bad row. A type that several have needs a meaning.
    if unknown.iter().any(|entry| entry.0 == own && entry.1 == 1) && unknown.len() <= known.len() {
        return error.with_remedy("correct it, or list it among the failure or suspension codes");
    }

    let options = &field.table.options;
    let with_own = |codes: &[String]| [codes, &[own.to_string()]].concat().join(",");
    let names = listed(unknown.iter().map(|entry| &entry.0));
    error = error
        .with_remedy(format_args!("say which of {names} are corrective, and which preventive"))
        .suggest("failure-codes", with_own(&options.failure_codes))
        .suggest("suspension-codes", with_own(&options.suspension_codes));
    if known.is_empty() {
        return error;
    }
    let kept = Choice::set("where", format_args!("{}={}", field.handle(), known.join(",")));
    error.offer(kept.labelled("to leave out those that renew nothing"))
}
