//! Finds the columns of roles that only one reader has.

use rel_num::{Error, Result};

use super::field::Field;
use super::names;
use super::selection::Selection;

/// The unread columns that have the first of these names that any has.
pub(super) fn known<'s>(selection: &'s Selection<'s>, keys: &str) -> Vec<Field<'s>> {
    let free: Vec<_> = free(selection).map(|field| (names::key(field.name()), field)).collect();
    for key in keys.split_ascii_whitespace() {
        let named = free.iter().filter(|column| column.0 == key);
        let named: Vec<Field> = named.map(|column| column.1.clone()).collect();
        if !named.is_empty() {
            return named;
        }
    }
    Vec::new()
}

/// The columns that are neither read nor named for any role.
pub(super) fn free<'s>(selection: &'s Selection<'s>) -> impl Iterator<Item = Field<'s>> {
    selection.unread().filter(|field| !field.is_given)
}

/// The column that the options name for a role, or else the one that `keys` prefer.
pub(super) fn take<'s>(
    selection: &'s Selection<'s>,
    role: &str,
    keys: &str,
) -> Result<Option<Field<'s>>> {
    match selection.given_columns(role) {
        Some(given) => Ok(given.last().map(|&index| selection.take_index(index, role))),
        None => take_only(selection, role, &known(selection, keys)),
    }
}

pub(super) fn take_only<'s>(
    selection: &'s Selection<'s>,
    role: &str,
    candidates: &[Field],
) -> Result<Option<Field<'s>>> {
    let indices: Vec<usize> = candidates.iter().map(|field| field.index).collect();
    Ok(selection.only(&indices, role)?.map(|index| selection.take_index(index, role)))
}

pub(super) fn lacks(selection: &Selection, role: &str) -> Error {
    let error = selection.lacks(role).with_remedy("say which it is, by name or number");
    error.suggest("columns", format_args!("{role}=NAME"))
}
