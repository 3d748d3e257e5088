//! Whether a column that was not read splits the rows into groups whose lives differ.

use std::borrow::Cow;

use rel_num::{Warning, format, sort};
use rel_stats::{LifeData, LogRank, LogRankGroup, Observation};
use rustc_hash::FxHashSet;

use crate::codes;
use crate::table::cell::Cell;
use crate::table::field::Field;
use crate::table::message::quoted;
use crate::table::names::{NOTES, Role};
use crate::table::selection::Selection;
use crate::table::units::is_no_name;

/// How often a table of like units may be warned of, however many columns it has.
const FALSE_ALARMS: f64 = 0.005;
const MAX_GROUPS: usize = 30;
const MAX_COLUMNS: usize = 32;
/// A longer table is thinned to between half this many rows and this many.
const MAX_ROWS: usize = 20_000;
/// The log-rank statistic is not chi-square for a group that expects fewer failures than this.
const LEAST_EXPECTED: f64 = 1.0;

/// Whether a column has few values, and was not filled in because of how the unit ended.
fn could_group(field: &Field) -> bool {
    let names: FxHashSet<_> = field.sample.iter().map(|cell| cell.name()).collect();
    let is_outcome = matches!(Role::of(field.name()), Some(role) if role != Role::Unit)
        || field.has_key(NOTES)
        || field.has_stem("fail cause repair cost action remov status downtime");
    !is_outcome
        && !field.holds_dates()
        && (2..=MAX_GROUPS).contains(&names.len())
        && field.sample.len() >= 2 * names.len()
}

/// The columns that could group the units, and a sample of their rows.
pub(super) struct Groups<'s> {
    fields: Vec<Field<'s>>,
    rows: Vec<(u64, Observation, Vec<Cell<'s>>)>,
    seen: u64,
    greatest_key: u64,
}

impl<'s> Groups<'s> {
    /// Nothing if no unread column could be one of groups.
    pub(super) fn new(selection: &'s Selection<'s>) -> Option<Self> {
        let fields: Vec<Field> = selection.unread().filter(could_group).take(MAX_COLUMNS).collect();
        let groups = Self { fields, rows: Vec::new(), seen: 0, greatest_key: u64::MAX };
        Some(groups).filter(|groups| !groups.fields.is_empty())
    }

    #[inline]
    pub(super) fn watch(&mut self, row: &[Cell<'s>], observation: Observation) {
        // Multiples of the golden ratio fall in step with no pattern in the rows.
        self.seen += 1;
        let key = self.seen.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        if key <= self.greatest_key {
            self.keep(key, row, observation);
        }
    }

    fn keep(&mut self, key: u64, row: &[Cell<'s>], observation: Observation) {
        let cells = self.fields.iter().map(|field| field.cell(row)).collect();
        self.rows.push((key, observation, cells));
        if self.rows.len() > MAX_ROWS {
            self.greatest_key /= 2;
            self.rows.retain(|row| row.0 <= self.greatest_key);
        }
    }

    /// One for each column whose groups plainly differ, the plainest first.
    pub(super) fn warnings(&self) -> Vec<Warning> {
        let mut found = Vec::new();
        for (index, field) in self.fields.iter().enumerate() {
            let named = self.rows.iter().map(|(_, seen, cells)| (*seen, cells[index].name()));
            let Some(test) = compare(named.filter(|row| !is_no_name(&row.1)).collect()) else {
                continue;
            };
            if test.test.p_value * (self.fields.len() as f64) < FALSE_ALARMS {
                found.push((test.test.p_value, warning(field, &test)));
            }
        }
        sort::by_number(&mut found, |item| item.0);
        found.into_iter().map(|entry| entry.1).collect()
    }
}

fn compare(mut rows: Vec<(Observation, Cow<str>)>) -> Option<LogRank> {
    let test = |rows: &[(Observation, Cow<str>)]| {
        let mut data = LifeData::builder().with_labels(["group"]);
        for (seen, name) in rows {
            let middle = 0.5 * (seen.lower().max(seen.entry()) + seen.upper());
            let exact =
                Observation::failure(middle).with_entry(seen.entry()).with_count(seen.count());
            let is_span = seen.failed() && seen.lower() < seen.upper();
            // A row that cannot be taken is left for the reader to report.
            let _ = data.push_with(if is_span { exact } else { *seen }, &[], &[name]);
        }
        LogRank::new(&data.build().ok()?, "group").ok()
    };

    let first = test(&rows)?;
    // A column that only restates the status has no group with both outcomes.
    let is_mixed = first.groups.iter().any(|group| (1..group.units).contains(&group.failures));
    if !is_mixed && first.groups.iter().any(|group| group.failures == 0) {
        return None;
    }
    let is_scant = |name: &str| {
        let is_small =
            |group: &LogRankGroup| group.expected_failures < LEAST_EXPECTED && group.failures < 4;
        first.groups.iter().any(|group| group.name == name && is_small(group))
    };
    let before = rows.len();
    rows.retain(|row| !is_scant(&row.1));
    if rows.len() == before { Some(first) } else { test(&rows) }
}

fn warning(field: &Field, test: &LogRank) -> Warning {
    let excess = |group: &&LogRankGroup| group.failures as f64 / group.expected_failures;
    let worst = test.groups.iter().max_by(|a, b| excess(a).total_cmp(&excess(b)));
    let worst = worst.map_or("", |group| &group.name);
    let text = format!(
        "{} splits the units into groups whose lives differ (log-rank p = {}), with the shortest \
         under {}; one life for all of them may describe none",
        field.quoted(),
        format::rounded(test.test.p_value, 2),
        quoted(worst)
    );
    Warning::new(codes::GROUPS_DIFFER, text)
        .suggest("where", format_args!("{}={worst}", field.handle()))
        .suggest("by", field.handle())
}
