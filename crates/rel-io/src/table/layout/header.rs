//! Chooses the row and the delimiter that make the best header.

use super::sample::{Row, SAMPLE_COLUMNS};
use crate::table::cell::Cell;
use crate::table::names::Role;
use crate::table::options::TableOptions;
use crate::table::records::Delimiter;
use crate::table::{date, number, periods, words};

/// The delimiter, the rows that it gives, and the index of the header among them.
pub(super) fn find<'r, 't>(
    samples: &'r [(Delimiter, Vec<Row<'t>>)],
    options: &TableOptions,
) -> Option<(Delimiter, &'r [Row<'t>], usize)> {
    let (mut best, mut best_merit) = (None, 0);
    for (delimiter, rows) in samples {
        // Blanks also stand between words, so they are the last resort.
        let is_last_resort = matches!(delimiter, Delimiter::Gaps | Delimiter::Blanks);
        if is_last_resort && best.is_some_and(is_convincing) {
            break;
        }
        for index in 0..rows.len() {
            let merit = merit(rows, index, *delimiter, options).unwrap_or(0);
            if merit > best_merit {
                (best, best_merit) = (Some((*delimiter, &rows[..], index)), merit);
            }
        }
    }
    best.filter(|&(delimiter, rows, index)| {
        delimiter == Delimiter::None || !is_title(&rows[index..])
    })
}

/// The same for the header of a Nevada table, whose names may be numbers and dates: some words,
/// and then periods in rising order, with counts under them.
pub(super) fn of_periods<'r, 't>(
    samples: &'r [(Delimiter, Vec<Row<'t>>)],
    options: &TableOptions,
) -> Option<(Delimiter, &'r [Row<'t>], usize)> {
    /// Only titles and notes stand above it.
    const FIRST_ROWS: usize = 12;

    let is_header = |pair: &[Row]| {
        let [row, below] = pair else { return false };
        if row.values.first() != Some(&false) || row.cells.len() < 3 {
            return false;
        }
        let texts: Vec<_> = row.cells.iter().map(|cell| cell.text()).collect();
        let texts: Vec<&str> = texts.iter().map(AsRef::as_ref).collect();
        let runs = date::FORMATS.iter().filter_map(|&format| periods::run(&texts, format));
        let Some((first, run)) = runs.max_by_key(|run| run.1.len()) else { return false };

        let is_given =
            |text: &str| options.columns.iter().any(|it| it.0 == "shipped" && it.1 == text);
        let is_named = texts.iter().any(|text| periods::names_shipments(text) || is_given(text));
        let is_count = |cell: &Cell| cell.is_missing() || cell.is_number();
        (is_named || first > 0 && !run[0].is_number() && run.len() > 2)
            && !row.values.iter().take(first).any(|&is_value| is_value)
            && below.has_value()
            && below.cells.iter().skip(first).take(run.len()).all(is_count)
    };
    samples.iter().find_map(|(delimiter, rows)| {
        let index = rows.windows(2).take(FIRST_ROWS).position(is_header)?;
        Some((*delimiter, &rows[..], index))
    })
}

fn data<'r, 't>(rows: &'r [Row<'t>]) -> impl Iterator<Item = &'r Row<'t>> {
    rows[1..].iter().filter(|row| row.has_value())
}

fn is_next_to_data(rows: &[Row]) -> bool {
    rows.get(1).is_some_and(|row| row.has_value() || row.is_units())
}

fn is_convincing((delimiter, all, index): (Delimiter, &[Row], usize)) -> bool {
    let rows = &all[index..];
    let is_even = data(rows).all(|row| row.filled() == rows[0].filled());
    rows[0].filled() > 1 && is_next_to_data(rows) && (is_even || delimiter != Delimiter::Gaps)
}

/// Whether a lone cell stands above rows of several.
fn is_title(rows: &[Row]) -> bool {
    let cells = &rows[0].cells;
    let names_one_of_many =
        cells.len() > 1 && cells.iter().any(|cell| Role::of(cell.words()).is_some());
    rows[0].filled() == 1
        && !names_one_of_many
        && data(rows).next().is_some()
        && data(rows).all(|row| row.filled() > 1)
}

/// How well row `index` would serve as the header, or nothing if it cannot be one. Known names
/// count most, then names that stand over data.
fn merit(all: &[Row], index: usize, delimiter: Delimiter, options: &TableOptions) -> Option<i64> {
    let (above, rows) = all.split_at(index);
    let header = &rows[0];
    let first = rows[1..].iter().take(3).find(|row| row.has_value());
    // Looking names up is slow, and most rows are plainly data.
    let values = header.values.iter().filter(|&&is_value| is_value).count();
    if values > 0 && header.filled() <= 2 * values || first.is_none() && index > 20 {
        return None;
    }
    let is_known = |cell: &str| {
        options.columns.iter().any(|(_, name)| name == cell) || Role::of(cell).is_some()
    };
    let cells = || header.cells.iter().zip(&header.values);
    let known = cells().filter(|(cell, is_value)| !**is_value && is_known(cell.words())).count();
    if values > 0 && (known < 2 || known <= values) || known == 0 && is_damaged_value(header) {
        return None;
    }
    let Some(first) = first else {
        // In a table that is empty or all text, only the names speak for a header.
        return (!all.iter().any(Row::has_value)).then_some(known as i64);
    };
    let is_like_data = |row: &Row| row.values == first.values && row.filled() == first.filled();
    let would_lose_data = known < 2 && above.iter().any(is_like_data);
    let width = data(rows).take(10).map(Row::width).max()?.min(SAMPLE_COLUMNS);
    let has_comma = |row: &Row| row.cells.len() == 1 && row.cells[0].words().contains(',');
    let is_split_wrongly = has_comma(header) && has_comma(first)
        || delimiter == Delimiter::Blanks && header.width().min(SAMPLE_COLUMNS) > width + 1;
    if would_lose_data || is_split_wrongly {
        return None;
    }
    let is_used = |&column: &usize| data(rows).take(10).any(|row| row.is_filled_at(column));
    let score = |column| if header.is_filled_at(column) { 2 } else { -1 };
    let fit: i64 = (0..width).filter(is_used).map(score).sum();
    // Names such as `Hours` are units only under a row that could be their header.
    let is_under_names = above.last().is_some_and(|row| row.filled() > 1);
    let is_units_row = is_under_names && known < 2 && header.filled() > 1 && header.is_units();
    let standing = match is_next_to_data(rows) {
        _ if is_units_row => -3,
        true => 1,
        false if known == 0 => -2,
        false => 0,
    };
    Some(2 * known as i64 + fit + standing)
}

/// A lone cell such as `#REF!` or `n/a`, at the top of a list.
fn is_damaged_value(row: &Row) -> bool {
    let is_damaged = |cell: &str| {
        cell.starts_with(|c: char| c.is_ascii_digit())
            || cell.starts_with('#') && cell.ends_with(['!', '?', 'A'])
            || number::is_missing(cell)
    };
    row.filled() == 1 && row.words().filter(|cell| !cell.is_empty()).any(is_damaged)
}

/// Words, as opposed to a damaged row of data.
pub(super) fn is_note(row: &Row) -> bool {
    let has_status = row.filled() > 1 && row.words().any(words::is_status);
    !row.has_value() && !is_damaged_value(row) && !has_status
}

/// The names of a header in two rows, or nothing if the upper row adds nothing to the lower. A name
/// is joined to the one above it where it is repeated or empty, or says more that way.
pub(super) fn joined(upper: &Row, lower: &Row) -> Option<Vec<String>> {
    let is_words = |row: &Row| !row.has_value() && row.cells.len() <= SAMPLE_COLUMNS;
    if lower.line != upper.end.line || !is_words(upper) || !is_words(lower) || upper.filled() < 2 {
        return None;
    }

    let mut names = Vec::new();
    let mut heading = "";
    let mut says_more = false;
    for column in 0..upper.cells.len().max(lower.cells.len()) {
        let above = upper.words().nth(column).unwrap_or_default();
        let own = lower.words().nth(column).unwrap_or_default();
        // A heading stands over the columns up to the next.
        heading = if above.is_empty() { heading } else { above };

        let is_repeated = !own.is_empty() && lower.words().filter(|&name| name == own).count() > 1;
        let whole = format!("{above} {own}").trim().to_owned();
        // A remark in brackets would hide the lower name.
        let is_better = !above.contains(['(', '['])
            && Role::of(&whole).is_some_and(|role| Role::of(own) != Some(role));
        // A gap under a name is as likely to be in a damaged row of data.
        let is_header = !own.is_empty() || lower.words().any(|name| Role::of(name).is_some());
        says_more |= is_better && is_header || is_repeated && !heading.is_empty();
        names.push(match (is_repeated, is_better || own.is_empty()) {
            (true, _) => format!("{heading} {own}").trim().to_owned(),
            (false, true) => whole,
            (false, false) => own.to_owned(),
        });
    }
    says_more.then_some(names)
}
