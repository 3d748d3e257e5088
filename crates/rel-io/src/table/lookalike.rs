//! In a table with no status, finds a column that may be one. Taking its suspensions for failures
//! would change every result.

use rel_num::{Error, Result};

use super::column::{Column, is_open};
use super::names::{self, Role, is_among};
use super::selection::Selection;
use super::status::{is_failure_word, is_suspension_word, truth};
use super::{date, listed, number, quoted};

/// Columns that often have two values and never tell whether a unit failed.
const GROUPS: &str = "group batch lot site plant line location supplier vendor manufacturer make \
    model design material sex shift operator region customer treatment";
const MAX_DISTINCT: usize = 8;

struct Watched<'s> {
    column: Column<'s>,
    distinct: Vec<&'s str>,
    mentions_suspension: bool,
    has_gap: bool,
}

pub(super) struct Lookalikes<'s> {
    watched: Vec<Watched<'s>>,
}

impl<'s> Lookalikes<'s> {
    /// Watches the columns that nothing reads, and a column of failure modes even if it is read.
    pub(super) fn new(selection: &'s Selection<'s>, has_status: bool) -> Self {
        let names = &selection.table.layout.names;
        let modes = (0..names.len()).filter(|&index| Role::of(&names[index]) == Some(Role::Mode));
        let is_settled = has_status || selection.is_given(Role::Status);
        let watched =
            selection.unread().chain(modes).filter(|_| !is_settled).map(|index| Watched {
                column: Column::new(selection, index),
                distinct: Vec::new(),
                mentions_suspension: false,
                has_gap: false,
            });
        Self { watched: watched.collect() }
    }

    #[inline]
    pub(super) fn watch(&mut self, row: &[&'s str]) {
        for watched in &mut self.watched {
            let cell = watched.column.cell(row);
            let is_new =
                watched.distinct.len() <= MAX_DISTINCT && !watched.distinct.contains(&cell);
            if is_new {
                watched.distinct.push(cell);
            }
            let is_unseen = is_new || watched.distinct.len() > MAX_DISTINCT;
            if is_unseen && !cell.contains(|c: char| c.is_ascii_digit()) {
                watched.mentions_suspension |= cell.len() > 1 && is_suspension_word(cell);
                watched.has_gap |= is_open(cell);
            }
        }
    }

    pub(super) fn check(&self, rows: u64) -> Result<()> {
        let Some(suspect) = self.watched.iter().find(|watched| watched.is_suspect(rows)) else {
            return Ok(());
        };
        let name = quoted(&suspect.column.label());
        let handle = if suspect.column.name().is_empty() {
            (suspect.column.index + 1).to_string()
        } else {
            name.clone()
        };
        Err(Error::invalid(format_args!(
            "there is no status column, but {name} looks like one: it holds {}",
            listed(suspect.distinct.iter().copied().take(4))
        ))
        .with_remedy("name it as the status, or give status=none if every unit failed")
        .with_setting(format_args!("columns status={handle}")))
    }
}

impl Watched<'_> {
    fn is_suspect(&self, rows: u64) -> bool {
        let filled: Vec<_> = self.distinct.iter().copied().filter(|cell| !is_open(cell)).collect();
        let name = self.column.name();
        let role = Role::of(name);
        if filled.is_empty() || is_among(&names::key(name), GROUPS) || role == Some(Role::Unit) {
            return false;
        }
        let is_unnamed_index = name.is_empty()
            && filled.len() as u64 == rows
            && filled.iter().all(|cell| number::is_number(cell));
        let is_code = |cell: &&str| {
            truth(cell).is_some()
                || is_failure_word(cell)
                || is_suspension_word(cell)
                || is_among(cell, "-1 2 t x +")
        };
        let all_agree =
            !self.has_gap && filled.len() == 1 && (filled[0] == "1" || is_failure_word(filled[0]));
        let is_words = filled.iter().all(|cell| !number::is_number(cell));
        let is_remark = is_among(&names::key(name), "note notes comment comments remark remarks");
        if role == Some(Role::Mode)
            || role == Some(Role::Removed)
            || filled.iter().all(|cell| date::is_date(cell))
        {
            return self.has_gap || self.mentions_suspension;
        }
        self.mentions_suspension
            || filled.iter().all(is_code) && !all_agree && !is_unnamed_index
            || is_words
                && !is_remark
                && (2..=3).contains(&self.distinct.len())
                && rows > self.distinct.len() as u64
    }
}
