//! Forms in which a row means something only beside its neighbours.

use rel_num::{Error, Result, Warning, check, sort};
use rel_stats::Observation;

use super::form::Form;
use crate::codes;
use crate::table::cell::Cell;
use crate::table::field::Field;
use crate::table::selection::Selection;
use crate::table::status::time_and_status;
use crate::table::units::Units;

/// What was worked out for each row beforehand.
pub(super) enum Linked {
    None,
    /// The reading of the unit's meter before this row.
    Meter(Vec<f64>),
    AtRisk(Vec<Vec<Observation>>),
}

impl Linked {
    pub(super) fn new<'s>(selection: &'s Selection<'s>, form: &Form<'s>) -> Result<Self> {
        match form {
            Form::Meter { meter, unit } => {
                Ok(Self::Meter(earlier_readings(selection, meter, unit)))
            }
            Form::AtRisk { .. } => followed(selection, form).map(Self::AtRisk),
            _ => Ok(Self::None),
        }
    }
}

fn earlier_readings<'s>(
    selection: &'s Selection<'s>,
    meter: &Field<'s>,
    unit: &Option<Field<'s>>,
) -> Vec<f64> {
    let mut units = unit.clone().map(Units::new);
    let mut readings = Vec::new();
    let mut earlier = Vec::new();
    let mut rows = selection.table.rows();
    while rows.advance_past_faults() {
        let key = units.as_mut().map_or(Some(0), |units| units.key(&rows.cells));
        let reading = time_and_status(meter, &rows.cells, None);
        if let (Some(key), Ok((reading @ 0.0.., _))) = (key, reading) {
            readings.push((key, reading, earlier.len()));
        }
        earlier.push(0.0);
    }

    readings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
    let mut is_in_order = true;
    for own in readings.chunk_by(|a, b| a.0 == b.0) {
        own.windows(2).for_each(|pair| earlier[pair[1].2] = pair[0].1);
        is_in_order &=
            own.is_sorted_by_key(|row| row.2) || own.iter().rev().is_sorted_by_key(|row| row.2);
    }
    if !is_in_order {
        let text = format!(
            "the readings under {} were sorted for each unit; if a meter was set back, add its \
             earlier total to the readings after that",
            meter.quoted()
        );
        selection.warn(Warning::new(codes::METER_OUT_OF_ORDER, text));
    }
    earlier
}

/// One row of a table of numbers at risk.
#[derive(Clone, Copy)]
pub(super) struct Step {
    lower: f64,
    time: f64,
    at_risk: u64,
    failures: u64,
}

impl Step {
    pub(super) fn read(form: &Form, row: &[Cell]) -> Result<Self> {
        let Form::AtRisk { lower, time, at_risk, failures } = form else {
            return Err(Error::invalid("the table has no numbers at risk"));
        };
        let end = check::non_negative("time", time.number(row)?)?;
        let step = Self {
            lower: lower.as_ref().map_or(Ok(Some(end)), |lower| lower.end(row))?.unwrap_or(0.0),
            time: end,
            at_risk: at_risk.count(row)?,
            failures: failures.tally(row)?,
        };
        if step.failures > step.at_risk {
            return Err(failures.wrong(failures.cell(row), "within the number at risk"));
        }
        Ok(step)
    }
}

/// The observations that give the table's own product-limit estimate.
fn followed(selection: &Selection, form: &Form) -> Result<Vec<Vec<Observation>>> {
    let mut steps = Vec::new();
    let mut observations = Vec::new();
    let mut rows = selection.table.rows();
    while rows.advance_past_faults() {
        steps.extend(Step::read(form, &rows.cells).ok().map(|step| (observations.len(), step)));
        observations.push(Vec::new());
    }

    let dwindles = |steps: &[(usize, Step)]| {
        steps.windows(2).all(|pair| {
            let [before, after] = [pair[0].1, pair[1].1];
            after.time > before.time && after.at_risk <= before.at_risk - before.failures
        })
    };
    let mut sorted = steps.clone();
    sort::by_number(&mut sorted, |item| item.1.time);
    if dwindles(&sorted) {
        steps = sorted;
    }

    // Groups stand one under another, each from its own first time.
    let groups: Vec<_> = steps.chunk_by(|a, b| a.1.time < b.1.time).collect();
    if groups.len() > 1 && !groups.iter().all(|group| group.len() > 1 && dwindles(group)) {
        return Err(Error::invalid("the numbers at risk do not follow from row to row")
            .with_remedy("give each time once, in rising order"));
    }
    groups.into_iter().for_each(|group| follow(group, &mut observations));
    Ok(observations)
}

/// Units that are missing from the next row were suspended at this one, and any more entered then.
fn follow(steps: &[(usize, Step)], observations: &mut [Vec<Observation>]) {
    // The ages of entry of the units still watched, and how many have each. Which of them leave
    // makes no difference to any estimate.
    let mut watched = vec![(0.0, steps[0].1.at_risk)];
    for (position, &(row, step)) in steps.iter().enumerate() {
        let left = step.at_risk - step.failures;
        let next = steps.get(position + 1).map_or(0, |next| next.1.at_risk);
        let leaving = [
            (Observation::interval(step.lower, step.time), step.failures),
            (Observation::suspension(step.time), left.saturating_sub(next)),
        ];
        for (observation, mut count) in leaving {
            while count > 0
                && let Some((entry, units)) = watched.pop()
            {
                let taken = count.min(units);
                observations[row].push(observation.with_entry(entry).with_count(taken));
                watched.extend((units > taken).then_some((entry, units - taken)));
                count -= taken;
            }
        }
        watched.extend((next > left).then(|| (step.time, next - left)));
    }
}
