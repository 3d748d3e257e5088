//! Dates and times of day, as days since 1970.

use jiff::civil::{Date, date};

use super::options::DateFormat::{self, DayMonthYear, MonthDayYear, YearMonthDay};

pub(super) const FORMATS: [DateFormat; 3] = [DayMonthYear, MonthDayYear, YearMonthDay];

pub(super) const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

pub(super) fn is_date(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && FORMATS.iter().any(|&format| parse(cell, format).is_some())
}

pub(super) fn days(civil: Date) -> f64 {
    (civil.duration_since(date(1970, 1, 1)).as_secs() / 86_400) as f64
}

/// The day on which an instant falls.
pub(super) fn civil(days: f64) -> Option<Date> {
    let since = jiff::SignedDuration::from_secs((days.floor() * 86_400.0) as i64);
    date(1970, 1, 1).checked_add(since).ok()
}

/// Whether a date is one of those that databases write for "never".
pub(super) fn is_never(instant: f64) -> bool {
    instant >= days(date(2099, 12, 31))
}

/// Days since 1970 as `2024-01-31`, with the time of day if there is one.
pub fn text(days: f64) -> String {
    let since = jiff::SignedDuration::from_secs((days * 86_400.0).round() as i64);
    match date(1970, 1, 1).at(0, 0, 0, 0).checked_add(since) {
        Ok(instant) if days.fract() == 0.0 => instant.date().to_string(),
        Ok(instant) => format!("{} {}", instant.date(), instant.time()),
        Err(_) => format!("day {days}"),
    }
}

/// A date that starts with a year of four digits, or names its month, is read in any `format`.
pub(super) fn parse(cell: &str, format: DateFormat) -> Option<f64> {
    if cell.len() > 48 {
        return None;
    }
    let Some(colon) = cell.find(':') else { return day(cell, format) };
    let (day_text, _) = cell[..colon].rsplit_once([' ', 'T'])?;
    Some(day(day_text, format)? + seconds(&cell[day_text.len() + 1..])? / 86_400.0)
}

fn day(text: &str, format: DateFormat) -> Option<f64> {
    let mut parts = text.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty());
    let [a, b, c] = if text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        let is_recent = text.starts_with("19") || text.starts_with("20");
        is_recent.then(|| [&text[..4], &text[4..6], &text[6..]])?
    } else {
        let three = [parts.next()?, parts.next()?, parts.next()?];
        parts.next().is_none().then_some(three)?
    };
    let is_word = |part: &str| part.starts_with(char::is_alphabetic);
    let (year, month, day) = match format {
        _ if is_word(a) => (c, a, b),
        _ if a.len() == 4 && whole(a).is_some() => (a, b, c),
        _ if is_word(b) => (c, b, a),
        DayMonthYear => (c, b, a),
        MonthDayYear => (c, a, b),
        YearMonthDay => (a, b, c),
    };
    let year = match (year.len(), whole(year)?) {
        (2, year @ 69..) => 1900 + year,
        (2, year) => 2000 + year,
        (4, year) => year,
        _ => return None,
    };
    let month = whole(month).or_else(|| Some(month_named(month)? + 1))?;
    let day = ["st", "nd", "rd", "th"].iter().find_map(|end| day.strip_suffix(end)).unwrap_or(day);
    let civil = Date::new(year, month.try_into().ok()?, whole(day)?.try_into().ok()?).ok()?;
    Some(days(civil))
}

/// The month, counted from 0, of which this is the name or its first three letters or more.
pub(super) fn month_named(text: &str) -> Option<i16> {
    let starts = |name: &&str| text.len() >= 3 && name.starts_with(&text.to_lowercase());
    MONTHS.iter().position(starts).map(|index| index as i16)
}

fn whole(text: &str) -> Option<i16> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// `14:30`, `2:30:15 PM` or `14:30:15.5+01:00`, in seconds after midnight UTC.
pub(super) fn seconds(text: &str) -> Option<f64> {
    let end = text.find(|c: char| !matches!(c, '0'..='9' | ':' | '.')).unwrap_or(text.len());
    let (clock, suffix) = (&text[..end], text[end..].trim().to_ascii_lowercase());
    let mut parts = clock.splitn(3, ':');
    let (hour, minute) = (whole(parts.next()?)?, whole(parts.next()?)?);
    let second: f64 = parts.next().map_or(Some(0.0), |second| second.parse().ok())?;
    let (hour, offset) = match suffix.as_str() {
        "" | "z" | "utc" | "gmt" => (hour, 0.0),
        "am" if hour <= 12 => (hour % 12, 0.0),
        "pm" if hour <= 12 => (hour % 12 + 12, 0.0),
        zone => {
            let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
            let (hours, minutes) = digits.split_at_checked(2)?;
            let minutes = if minutes.is_empty() { 0 } else { whole(minutes)? };
            let offset = 3600.0 * f64::from(whole(hours)?) + 60.0 * f64::from(minutes);
            (hour, if zone.starts_with('-') { -offset } else { offset })
        }
    };
    (hour <= 24 && minute < 60 && second < 61.0)
        .then(|| 3600.0 * f64::from(hour) + 60.0 * f64::from(minute) + second - offset)
}
