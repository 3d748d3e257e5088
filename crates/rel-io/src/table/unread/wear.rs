//! A column that may measure wear.

use rel_num::{Choice, Error, Result, sort};
use rustc_hash::FxHashMap;

use crate::table::cell::Cell;
use crate::table::field::Field;
use crate::table::names::Role;
use crate::table::selection::{Selection, none_as};
use crate::table::sequence::Events;
use crate::table::units::{Units, could_name_units};

pub(in crate::table) fn require_no_wear<'s>(
    selection: &'s Selection<'s>,
    events: &Events<'s>,
) -> Result<()> {
    let Some(value) = measurement(selection, events) else { return Ok(()) };
    Err(Error::invalid(format_args!(
        "{} is measured on each unit time after time, so the table is of wear and not of failures",
        value.quoted()
    ))
    .with_remedy("fit a model of wear")
    .offer(Choice::run("wear").and("columns", format_args!("value={}", value.handle())))
    .offer(none_as("value").labelled("if each row is a failure")))
}

/// In a table with no status, a column that is measured on each unit time after time: the units
/// share their times, or it moves steadily within each.
pub(in crate::table) fn measurement<'s>(
    selection: &'s Selection<'s>,
    events: &Events<'s>,
) -> Option<Field<'s>> {
    if events.statuses.is_some() || events.count.is_some() || selection.is_settled(Role::Value) {
        return None;
    }
    let times = events.time.sample_numbers()?;
    let units: Vec<Field> = match selection.suggesting(Role::Unit) {
        Some(known) => vec![known],
        None if selection.is_settled(Role::Unit) => return None,
        None => selection.unexplained().filter(could_name_units).take(8).collect(),
    };

    units.iter().find_map(|unit| {
        let paths = paths(unit, &times)?;
        let mut uses: FxHashMap<u64, usize> = FxHashMap::default();
        paths.iter().flatten().for_each(|&row| *uses.entry(times[row].to_bits()).or_default() += 1);
        let shared: usize = uses.values().filter(|&&uses| uses > 1 && 2 * uses > paths.len()).sum();
        let is_scheduled = 2 * shared > times.len();

        let is_measured = |field: &Field| {
            let Some(values) = field.sample_numbers() else { return false };
            let steps = paths.iter().flat_map(|path| path.windows(2));
            let steps: Vec<f64> = steps.map(|pair| values[pair[1]] - values[pair[0]]).collect();
            let rising = steps.iter().filter(|&&step| step > 0.0).count();
            let falling = steps.iter().filter(|&&step| step < 0.0).count();
            let is_steady = steps.len() >= 8 && 20 * rising.max(falling) >= 17 * steps.len();
            let has_fractions = values.iter().any(|value| value.fract() > 0.0);
            let is_other_clock = Role::of(field.name()).is_some_and(|role| role != Role::Value);
            !is_other_clock
                && !field.has_stem("cost price")
                && steps.iter().any(|&step| step != 1.0)
                && (is_scheduled && 2 * (rising + falling) > steps.len()
                    || is_steady && has_fractions && paths.len() > 1)
        };
        selection
            .unexplained()
            .filter(|field| field.index != unit.index && field.index != events.time.index)
            .find(is_measured)
    })
}

/// The rows of each unit in order of time, if units have several and never two at one time.
fn paths(unit: &Field, times: &[f64]) -> Option<Vec<Vec<usize>>> {
    let mut units = Units::new(unit.clone());
    let mut row = vec![Cell::EMPTY; unit.index + 1];
    let mut paths: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for (index, &cell) in unit.sample.iter().enumerate() {
        row[unit.index] = cell;
        paths.entry(units.key(&row)?).or_default().push(index);
    }

    let mut paths: Vec<Vec<usize>> = paths.into_values().collect();
    paths.iter_mut().for_each(|path| sort::by_number(path, |&index| times[index]));
    let has_ties =
        paths.iter().flat_map(|path| path.windows(2)).any(|pair| times[pair[0]] == times[pair[1]]);
    (!has_ties && times.len() >= 2 * paths.len()).then_some(paths)
}
