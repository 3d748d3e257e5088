//! Numbers with either decimal mark, and with thousands separators.

use super::Decimal;
use super::names::is_among;

const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Whether a cell says that it has no value.
pub(super) fn is_missing(cell: &str) -> bool {
    cell.is_empty() || is_among(cell, "* - -- – — . na n/a nan nat null none \\N <na>")
}

/// A finite number without separators. `12.5` is one only if the mark is a point.
#[inline]
pub(super) fn plain(cell: &str) -> Option<f64> {
    cell.parse().ok().filter(|value: &f64| value.is_finite())
}

/// A finite number written with this decimal mark. Thousands must be grouped correctly.
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, separator) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (sign, digits) = match cell.strip_prefix(['-', '−']) {
        Some(digits) => (-1.0, digits),
        None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
    };
    if !digits.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return None;
    }
    let (whole, fraction) = digits.split_at(digits.find([mark, 'e', 'E']).unwrap_or(digits.len()));
    let groups: Vec<_> = whole.split(|c| c == separator || GROUPING.contains(&c)).collect();
    if let [first, middle @ .., last] = &groups[..] {
        // India groups in twos above the first thousand.
        let is_even = [2, 3].iter().any(|&size| {
            (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
        });
        let has_exponent = fraction.starts_with(['e', 'E']);
        if !is_even || last.len() != 3 || first.starts_with('0') || has_exponent {
            return None;
        }
    }
    if fraction.contains(separator) {
        return None;
    }
    plain(&(groups.concat() + &fraction.replace(mark, "."))).map(|value| sign * value)
}

/// A time without the sign that says it is censored, and that sign: `+` or `<`.
#[inline]
pub(super) fn without_sign(cell: &str) -> (&str, Option<char>) {
    match cell.as_bytes() {
        [.., b'+'] => (cell[..cell.len() - 1].trim_end(), Some('+')),
        [b'>', ..] => (cell[1..].trim_start(), Some('+')),
        [b'<', ..] => (cell[1..].trim_start(), Some('<')),
        _ => (cell, None),
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    let cell = without_sign(cell).0;
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma)).is_some()
}

/// What the cells of a column show of its decimal mark.
#[derive(Debug, Default)]
pub(super) struct Evidence {
    /// The mark of the first cell that can be read in only one way.
    pub certain: Option<Decimal>,
    /// A whole number under 1000: the others may have separators for being larger.
    pub has_small_whole: bool,
    /// A whole number of 1000 or more without a separator: the column uses none.
    pub has_large_whole: bool,
}

impl Evidence {
    pub(super) fn add(&mut self, cell: &str) {
        if self.certain.is_some() {
            return;
        }
        let cell = without_sign(cell).0;
        match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(_), None) => self.certain = Some(Decimal::Point),
            (None, Some(_)) => self.certain = Some(Decimal::Comma),
            (Some(a), Some(b)) if a == b && a.abs() >= 1000.0 => self.has_large_whole = true,
            (Some(a), Some(b)) if a == b && a != 0.0 => self.has_small_whole = true,
            _ => {}
        }
    }
}
