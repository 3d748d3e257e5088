//! Months, quarters and weeks, as the labels of a table name them.

use jiff::civil::{ISOWeekDate, Weekday};

use super::date;
use super::names::{self, is_among};
use super::options::DateFormat;

/// Words beside a number that say that it is an age.
const AGE_WORDS: &str = "mis wis age service after";
/// Words that may stand in the name of any period.
const FILLERS: &str = "in of sale returns returned return claims failures";
/// The days in the shortest month.
const SHORTEST_MONTH: i64 = 28;

/// What a label counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scale {
    /// Days since 1970.
    Days,
    /// Months since the year 0.
    Months,
    /// The first months of quarters, likewise.
    Quarters,
    /// Months from 0 to 11, without a year.
    MonthNames,
    /// Bare numbers, with the unit that the label gives them, if any.
    Numbers(Option<&'static str>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Period {
    pub scale: Scale,
    pub value: i64,
    /// Whether it says that it is a time in service.
    pub is_age: bool,
}

impl Period {
    pub(super) fn new(scale: Scale, value: i64) -> Self {
        Self { scale, value, is_age: false }
    }

    /// `Jan-24`, `2024-01`, `Q1 2024`, `2024-W05`, a date, `Month 3` or `3`.
    pub(super) fn parse(text: &str, format: DateFormat) -> Option<Self> {
        if text.len() > 40 {
            return None;
        }
        if let Some(days) = date::parse(text, format) {
            return Some(Self::new(Scale::Days, days.floor() as i64));
        }

        // A program may write the number of a period with a decimal point.
        let text = text.strip_suffix(".0").unwrap_or(text);
        let mut words = Vec::new();
        let mut numbers = Vec::new();
        for word in text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
            words.extend((!is_among(word, FILLERS)).then(|| word.to_lowercase()));
        }
        for digits in text.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty()) {
            numbers.push((digits.parse::<i32>().ok()?, digits.len()));
        }
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        Self::of_calendar(&words, &numbers).or_else(|| Self::of_number(&words, &numbers))
    }

    fn of_calendar(words: &[&str], numbers: &[(i32, usize)]) -> Option<Self> {
        let year_of = |(number, digits)| match digits {
            2 => Some(number + if number < 69 { 2000 } else { 1900 }),
            _ => (1900..2100).contains(&number).then_some(number),
        };
        let month = |year: i32, month: i32| {
            (1..=12)
                .contains(&month)
                .then(|| Self::new(Scale::Months, (12 * year + month - 1).into()))
        };

        let (year, part) = match (words, numbers) {
            ([name], []) => {
                return Some(Self::new(Scale::MonthNames, date::month_named(name)?.into()));
            }
            ([name], [year]) => {
                return month(year_of(*year)?, i32::from(date::month_named(name)?) + 1);
            }
            ([], [(both, 6)]) => return month(year_of((both / 100, 4))?, both % 100),
            (_, [year @ (_, 4), (part, _)] | [(part, _), year @ (_, 4)]) => {
                (year_of(*year)?, *part)
            }
            (["q"], [(part, 1), year] | [year, (part, 1)]) => (year_of(*year)?, *part),
            _ => return None,
        };
        match words {
            [] | ["m"] => month(year, part),
            ["q" | "qtr" | "quarter"] if (1..=4).contains(&part) => {
                Some(Self { scale: Scale::Quarters, ..month(year, 3 * part - 2)? })
            }
            ["w" | "wk" | "cw" | "kw" | "week"] => {
                let week = ISOWeekDate::new(year as i16, part.try_into().ok()?, Weekday::Monday);
                Some(Self::new(Scale::Days, date::days(week.ok()?.date()) as i64))
            }
            _ => None,
        }
    }

    fn of_number(words: &[&str], numbers: &[(i32, usize)]) -> Option<Self> {
        let &[(number, _)] = numbers else { return None };
        let mut unit = None;
        for &word in words {
            match word {
                "m" | "mis" | "mon" | "mth" => unit = Some("months"),
                "w" | "wis" => unit = Some("weeks"),
                "q" | "qtr" | "quarter" | "quarters" => unit = Some("quarters"),
                "p" | "period" | "periods" => {}
                _ if is_among(word, AGE_WORDS) => {}
                _ => unit = Some(names::unit_of_time(word)?),
            }
        }
        let is_age = words.iter().any(|word| is_among(word, AGE_WORDS));
        Some(Self { scale: Scale::Numbers(unit), value: number.into(), is_age })
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self.scale, Scale::Numbers(_))
    }

    /// Its month, if it is a date.
    fn as_month(self) -> Self {
        match (self.scale, date::civil(self.value as f64)) {
            (Scale::Days, Some(day)) => {
                Self::new(Scale::Months, 12 * i64::from(day.year()) + i64::from(day.month()) - 1)
            }
            _ => self,
        }
    }
}

/// Gives months without a year the years that make them follow each other.
pub(super) fn unwrap_years(periods: &mut [Period]) {
    for next in 1..periods.len() {
        if periods[next].scale == Scale::MonthNames {
            let before = periods[next - 1].value;
            periods[next].value = before + (periods[next].value - before).rem_euclid(12);
        }
    }
}

/// The longest stretch of at least two headers that are periods of one kind, in rising order.
pub(super) fn run(headers: &[&str], format: DateFormat) -> Option<(usize, Vec<Period>)> {
    let mut longest: (usize, Vec<Period>) = (0, Vec::new());
    let mut current: Vec<Period> = Vec::new();
    for (column, header) in headers.iter().chain(&[""]).enumerate() {
        let period = Period::parse(header, format);
        let follows = |last: &Period| {
            let is_later = |it: Period| it.value > last.value || it.scale == Scale::MonthNames;
            period.is_some_and(|it| it.scale == last.scale && is_later(it))
        };
        if !current.last().is_some_and(follows) {
            let ended = std::mem::take(&mut current);
            if ended.len() > longest.1.len() {
                longest = (column - ended.len(), ended);
            }
        }
        current.extend(period);
    }

    unwrap_years(&mut longest.1);
    (longest.1.len() > 1).then_some(longest)
}

/// Whether a header says "the number shipped".
pub(super) fn names_shipments(header: &str) -> bool {
    const COUNTS: &str = "ship shipped shipment shipments sold sales quantity qty units volume \
        produced production population delivered built";
    const TIMES: &str = "month date period week quarter year";

    let words = names::words(header);
    words.iter().any(|word| is_among(word, COUNTS)) && !words.iter().any(|it| is_among(it, TIMES))
}

/// Equal periods, counted from one of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Timeline {
    scale: Scale,
    origin: i64,
    step: i64,
}

impl Timeline {
    /// The longest periods that keep these apart, counted from the first of them. Dates that are a
    /// month or more apart stand for their months.
    pub(super) fn of(periods: &[Period]) -> Option<Self> {
        let scale = periods.first()?.scale;
        let mut values: Vec<i64> = periods.iter().map(|period| period.value).collect();
        values.sort_unstable();
        values.dedup();
        if periods.iter().any(|period| period.scale != scale) {
            return None;
        }

        let gaps = values.windows(2).map(|pair| pair[1] - pair[0]);
        if scale == Scale::Days && gaps.clone().all(|gap| gap >= SHORTEST_MONTH) {
            let months: Vec<Period> = periods.iter().map(|period| period.as_month()).collect();
            return Self::of(&months).filter(|_| months[0].scale == Scale::Months);
        }
        let step = match (scale, gaps.fold(0, common_divisor)) {
            (Scale::Quarters, _) => 3,
            (Scale::Days, step) | (Scale::Months, step @ (3 | 6 | 12)) => step,
            _ => 1,
        };
        Some(Self { scale, origin: values[0], step })
    }

    /// The number of the period that holds this one, if both count the same thing.
    pub(super) fn index(&self, period: Period) -> Option<i64> {
        let period = if self.scale == Scale::Days { period } else { period.as_month() };
        let is_alike = match (self.scale, period.scale) {
            (Scale::Numbers(_), Scale::Numbers(_)) | (Scale::Quarters, Scale::Months) => true,
            (own, other) => own == other,
        };
        is_alike.then(|| (period.value - self.origin).div_euclid(self.step))
    }

    pub(super) fn name(&self, index: i64) -> String {
        let value = self.origin.saturating_add(index.saturating_mul(self.step));
        let (year, month) = (value.div_euclid(12), value.rem_euclid(12));
        match self.scale {
            Scale::Days => date::text(value as f64),
            Scale::Months => format!("{year}-{:02}", month + 1),
            Scale::Quarters => format!("{year}-Q{}", month / 3 + 1),
            Scale::MonthNames => date::MONTHS[month as usize].to_owned(),
            Scale::Numbers(_) => value.to_string(),
        }
    }

    /// The name of its periods, if they have one.
    pub(super) fn unit(&self) -> Option<&'static str> {
        match (self.scale, self.step) {
            (Scale::Numbers(unit), _) => unit,
            (Scale::Days, 1) => Some("days"),
            (Scale::Days, 7) => Some("weeks"),
            (Scale::Days, _) => None,
            (_, 1) => Some("months"),
            (_, 3) => Some("quarters"),
            (_, 12) => Some("years"),
            _ => None,
        }
    }
}

fn common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}
