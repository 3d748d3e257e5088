//! Numbers and names within sentences.

use rel_dist::StochasticOrder;
use rel_num::format;
use rel_stats::HypothesisTest;

/// The significant digits of a number in a table or a sentence.
pub(crate) const DIGITS: usize = 5;

pub(crate) fn number(value: f64) -> String {
    format::rounded(value, DIGITS)
}

/// A count or a sum of money, with its thousands set apart: `1,204,500`.
pub(crate) fn amount(value: f64) -> String {
    if !(1000.0..1e15).contains(&value.abs()) {
        return format::rounded(value, 3);
    }

    let mut text = format!("{value:.0}");
    let sign = usize::from(value < 0.0);
    for place in (sign + 1..text.len() - 2).rev().step_by(3) {
        text.insert(place, ',');
    }
    text
}

pub(crate) fn probability(value: f64) -> String {
    format::probability(value, DIGITS)
}

/// As `24%`. Near 100% it gains digits.
pub(crate) fn percent(fraction: f64) -> String {
    format!("{}%", format::rounded(100.0 * fraction, if fraction > 0.99 { 4 } else { 2 }))
}

/// A probability that is known to about 0.01, and so is never put as certain.
pub(crate) fn chance(probability: f64) -> String {
    match probability {
        ..0.01 => "under 1%".to_owned(),
        0.99.. => "over 99%".to_owned(),
        _ => format!("{:.0}%", 100.0 * probability),
    }
}

/// As `a, b and c`.
pub(crate) fn listed(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// As `835 hours`, to the digits that advice can bear. The unit may be empty.
pub(crate) fn time(value: f64, unit: &str) -> String {
    format!("{} {unit}", format::rounded(value, 3)).trim_end().to_owned()
}

/// An axis label, with its unit if that is known.
pub(crate) fn with_unit(label: &str, unit: &str) -> String {
    if unit.is_empty() { label.to_owned() } else { format!("{label} ({unit})") }
}

/// As `B10 life`.
pub(crate) fn b_life(fraction: f64) -> String {
    format!("B{} life", number(100.0 * fraction))
}

/// As `chi-square 4.2 on 2 degrees of freedom, p = 0.12`.
pub(crate) fn test_result(test: &HypothesisTest) -> String {
    let statistic = format::rounded(test.statistic, 3);
    let p = format::rounded(test.p_value, 2);

    match test.degrees_of_freedom {
        Some(1) => format!("chi-square {statistic} on 1 degree of freedom, p = {p}"),
        Some(degrees) => format!("chi-square {statistic} on {degrees} degrees of freedom, p = {p}"),
        None => format!("statistic {statistic}, p = {p}"),
    }
}

pub(crate) fn order(order: StochasticOrder) -> &'static str {
    match order {
        StochasticOrder::Smaller => "smaller",
        StochasticOrder::Larger => "larger",
        StochasticOrder::Equal => "the same",
        _ => "not ordered",
    }
}

pub(crate) fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A list of names that is cut short for a reader.
pub(crate) fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 12;

    if names.len() <= SHOWN {
        return names.join(", ");
    }
    format!("{} and {} more", names[..SHOWN].join(", "), names.len() - SHOWN)
}
