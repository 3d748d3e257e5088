//! Round values to mark on an axis.

use rel_num::format;

/// A grid line, which is fainter if it has no label.
#[derive(Debug)]
pub(super) struct Tick {
    pub position: f64,
    pub label: Option<String>,
}

/// A value, and the significant digits of its label if it has one.
type Mark = (f64, Option<usize>);

/// Enough digits for any round value, and too few to show its rounding error.
const ROUND: usize = 14;

pub(super) fn label(value: f64, digits: usize, in_percent: bool) -> String {
    let shown = if in_percent { 100.0 * value } else { value };
    let text = format::rounded(shown, digits);
    let text = if (1e4..1e9).contains(&shown.abs()) { grouped(&text) } else { text };
    if in_percent { text + "%" } else { text }
}

/// Sets thousands apart with a narrow space, which no country reads as a decimal mark.
fn grouped(number: &str) -> String {
    let mut text = number.to_owned();
    let first_digit = usize::from(number.starts_with('-'));
    let mut end = number.find(['.', 'e']).unwrap_or(number.len());
    while end > first_digit + 3 {
        end -= 3;
        text.insert(end, '\u{202f}');
    }
    text
}

fn power_of_ten(exponent: i32) -> f64 {
    10f64.powf(f64::from(exponent))
}

/// Multiples of 1, 2 or 5 times a power of ten.
pub(super) fn linear((low, high): (f64, f64), room: f64) -> Vec<Mark> {
    let least_step = (high - low) / room;
    let decade = power_of_ten(least_step.log10().floor() as i32);
    let step = [1.0, 2.0, 5.0].into_iter().find(|m| m * decade >= least_step).unwrap_or(10.0);
    let step = step * decade;
    let first = (low / step - 1e-9).ceil();
    (0..=room as u32 + 1).map(|i| ((first + f64::from(i)) * step + 0.0, Some(ROUND + 1))).collect()
}

/// Decades, and as many of their multiples as there is room for. The span is in decades.
pub(super) fn logarithmic((low, high): (f64, f64), room: f64) -> Vec<Mark> {
    let decades = high - low;
    if decades < 0.9 {
        return linear((10f64.powf(low), 10f64.powf(high)), 0.7 * room);
    }
    let exponents = low.floor() as i32..=high.ceil() as i32;
    if decades > room {
        let stride = [2, 5, 10, 20, 50, 100].into_iter().find(|&s| decades / f64::from(s) <= room);
        let kept = exponents.filter(|exponent| exponent % stride.unwrap_or(200) == 0);
        return kept.map(|exponent| (power_of_ten(exponent), Some(ROUND))).collect();
    }
    let labelled: &[u8] = if decades * 3.0 <= room { &[1, 2, 5] } else { &[1] };
    let multiples = if decades <= 7.0 { 9 } else { 1 };
    let marks_of = |exponent| {
        (1..=multiples).map(move |multiple| {
            let digits = labelled.contains(&multiple).then_some(ROUND);
            (f64::from(multiple) * power_of_ten(exponent), digits)
        })
    };
    exponents.flat_map(marks_of).collect()
}

/// Customary percentages, taken in order of roundness for as long as they stay apart.
pub(super) fn probability(span: (f64, f64), room: f64, position: impl Fn(f64) -> f64) -> Vec<Mark> {
    let tails = |multiple: f64| {
        let lower = (2..=300).map(move |k| multiple * power_of_ten(-k));
        lower.chain((2..=12).map(move |k| 1.0 - multiple * power_of_ten(-k)))
    };
    let candidates = ([0.1, 0.5, 0.9].into_iter().chain(tails(1.0)))
        .chain(tails(5.0).chain([0.2]).chain(tails(2.0)))
        .chain([0.3, 0.7, 0.8, 0.4, 0.6])
        .chain(tails(3.0).take(4));
    let least_gap = 0.5 * (span.1 - span.0) / room;
    let mut kept: Vec<(f64, f64)> = Vec::new();
    let offer = |kept: &mut Vec<(f64, f64)>, p: f64| {
        let at = position(p);
        let is_apart = kept.iter().all(|&(_, other)| (at - other).abs() >= least_gap);
        if is_apart && (span.0..=span.1).contains(&at) {
            kept.push((p, at));
        }
    };
    candidates.for_each(|p| offer(&mut kept, p));
    if kept.len() < 3 {
        // A narrow span holds few customary values, so take any of two digits.
        let two_digits = (2..=12).flat_map(|k| (10..100).map(move |m| (m, k)));
        two_digits.for_each(|(m, k)| offer(&mut kept, f64::from(m) * power_of_ten(-k)));
    }
    kept.into_iter().map(|(p, _)| (p, Some(ROUND))).collect()
}
