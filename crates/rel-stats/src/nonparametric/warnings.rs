//! The ages of which an estimate that assumes no family can say little.

use rel_num::{Warning, format, sort};

use crate::{LifeData, Observation, codes};

/// Naming more stretches would tell a reader nothing new.
const MOST_STRETCHES: usize = 3;

/// The data's own warnings, and the first stretches of age over which no unit was watched, and so
/// none can be seen to fail.
pub(super) fn of_data(data: &LifeData) -> Vec<Warning> {
    let mut warnings = data.coded_warnings();
    if !data.is_truncated() {
        return warnings;
    }

    let end = |row: &Observation| if row.failed() { row.upper() } else { row.lower() };
    let mut spans: Vec<(f64, f64)> =
        data.observations().map(|row| (row.entry(), end(&row))).collect();
    sort::by_number(&mut spans, |item| item.0);

    let mut reached = 0.0;
    let mut stretches = 0;
    for (entry, end) in spans {
        if entry > reached && stretches < MOST_STRETCHES {
            warnings.push(unwatched(reached, entry));
            stretches += 1;
        }
        reached = end.max(reached);
    }
    warnings
}

fn unwatched(from: f64, to: f64) -> Warning {
    let to = format::rounded(to, 5);
    let text = if from == 0.0 {
        format!(
            "no unit was watched before the age {to}, so the estimate holds only for units that \
             reach that age; a fitted family can estimate the rest"
        )
    } else {
        format!(
            "no unit was watched between the ages {} and {to}, so the estimate takes none to fail \
             there, and may be too high beyond",
            format::rounded(from, 5)
        )
    };
    Warning::new(codes::UNWATCHED_AGES, text)
}

pub(super) fn risk_set_exhausted(time: f64) -> Warning {
    let text = format!(
        "every unit at risk had failed by {time}, before others entered, so the estimate is 0 from \
         there on"
    );
    Warning::new(codes::RISK_SET_EXHAUSTED, text)
}

/// Says so if any of `times` lies beyond the last age seen.
pub(super) fn beyond_data(last: f64, times: &[f64]) -> Option<Warning> {
    if !times.iter().any(|&time| time > last) {
        return None;
    }

    let text = format!(
        "the data end at {}, and beyond that the estimate only repeats its last value",
        format::rounded(last, 5)
    );
    Some(Warning::new(codes::BEYOND_DATA, text))
}
