//! The mixture and the least of two Weibulls, whose likelihoods have many maxima.
//!
//! A search starts from every plain way of dealing the failures to two parts.

use std::ops::Range;

use rel_dist::{AnyLife, Life};
use rel_num::sort;

use super::anchor::{Anchor, failure_midpoints};
use super::form::{Form, Link, Parameter};
use super::starts::{Parts, weibull_parameters};
use crate::data::Columns;
use crate::likelihood::{Likelihood, Maximum, NoMaximum, Verdict, maximize};
use crate::{Censoring, LifeData, Scale};

/// A part that covers fewer distinct failure times has collapsed onto them.
const LEAST_TIMES: usize = 3;
/// Unless so many of its units outlive those failures, which bounds its shape.
const LEAST_SURVIVORS: f64 = 3.0;
/// A part covers the ages between these cumulative hazards: its central 99%.
const COVERED: [f64; 2] = [0.005, 5.3];
/// The failures are cut in two at these shares, and near each end, and in the widest gaps.
const CUTS: [f64; 9] = [0.05, 0.12, 0.25, 0.38, 0.5, 0.62, 0.75, 0.88, 0.95];
const WIDEST_GAPS: usize = 3;
/// A cluster amid the other part is sought between these shares of the failures.
const CLUSTERS: [[f64; 2]; 6] =
    [[0.1, 0.35], [0.25, 0.5], [0.4, 0.65], [0.55, 0.8], [0.7, 0.95], [0.2, 0.8]];

/// The failures in order of age, with their counts.
struct Failures(Vec<(f64, f64)>);

impl Failures {
    fn new(data: &LifeData) -> Self {
        let failures = failure_midpoints(data);
        let mut rows: Vec<(f64, f64)> = failures.time.into_iter().zip(failures.count).collect();
        sort::by_number(&mut rows, |item| item.0);
        rows.dedup_by(|later, kept| {
            let is_tied = later.0 == kept.0;
            kept.1 += if is_tied { later.1 } else { 0.0 };
            is_tied
        });
        Self(rows)
    }

    fn row_at(&self, share: f64) -> usize {
        (share * self.0.len() as f64).round() as usize
    }

    /// The rows before which the failures are cut in two.
    fn cuts(&self) -> Vec<usize> {
        let rows = self.0.len();
        let gap = |row: usize| self.0[row].0 / self.0[row - 1].0;
        let mut cuts: Vec<usize> = (1..rows).collect();
        sort::by(&mut cuts, |&a, &b| gap(b).total_cmp(&gap(a)));
        cuts.truncate(WIDEST_GAPS);

        cuts.extend(CUTS.map(|share| self.row_at(share)));
        cuts.extend([LEAST_TIMES, rows.saturating_sub(LEAST_TIMES), rows.saturating_sub(2)]);
        cuts.retain(|cut| (1..rows).contains(cut));
        sort::indices(&mut cuts);
        cuts.dedup();
        cuts
    }

    /// The failures in `rows`, and the others.
    fn dealt(&self, rows: Range<usize>) -> [Columns; 2] {
        let mut dealt = [Columns::default(), Columns::default()];
        for (row, &(time, count)) in self.0.iter().enumerate() {
            let columns = &mut dealt[usize::from(!rows.contains(&row))];
            columns.time.push(time);
            columns.count.push(count);
        }
        dealt
    }
}

/// The shape and the scale that suit some failures and suspensions.
fn part(failures: &Columns, suspensions: &Columns) -> [f64; 2] {
    let anchor = Anchor::of_columns(failures, suspensions);
    [anchor.slope, anchor.weibull_scale()]
}

fn parameters(anchor: Anchor) -> Vec<Parameter> {
    [weibull_parameters(0, anchor), weibull_parameters(2, anchor)].concat()
}

pub(super) fn mixture(anchor: Anchor, data: &LifeData) -> Parts {
    let failures = Failures::new(data);
    let suspensions = data.columns(Censoring::Right);
    let units = data.units() as f64;
    let shape = anchor.slope;
    let scale = anchor.weibull_scale();
    let mut starts = vec![vec![0.6 * shape, 0.8 * scale, 2.5 * shape, scale, 0.4]];

    // One part has run its course in a stretch of the failures, and the other holds all else.
    let rows = failures.0.len();
    let cuts = failures.cuts();
    let stretches = (cuts.iter().flat_map(|&cut| [0..cut, cut..rows]))
        .chain(CLUSTERS.map(|[from, to]| failures.row_at(from)..failures.row_at(to)));
    for stretch in stretches.filter(|stretch| (1..rows).contains(&stretch.len())) {
        let [inside, outside] = failures.dealt(stretch);
        let [shape1, scale1] = part(&inside, &Columns::default());
        let [shape2, scale2] = part(&outside, suspensions);

        // Units that were withdrawn before the stretch may be of either part.
        let is_withdrawn = |&row: &usize| suspensions.time[row] < scale1;
        let withdrawn: f64 =
            (0..suspensions.len()).filter(is_withdrawn).map(|row| suspensions.count_at(row)).sum();
        let weight = inside.units() / (units - withdrawn + 1.0);
        starts.push(vec![shape1, scale1, shape2, scale2, weight]);
    }

    let mut parameters = parameters(anchor);
    parameters.push(Parameter::new(4, Link::Plain(Scale::Logit), 0.0, 1.0));
    (parameters, starts)
}

pub(super) fn competing(anchor: Anchor, data: &LifeData) -> Parts {
    let failures = Failures::new(data);
    let mut starts = Vec::new();

    // Two modes that overlap, each with half of the hazard at a typical failure.
    for [less, more] in [[0.7, 1.5], [0.4, 2.0], [0.8, 4.0]] {
        let half = |factor: f64| {
            let cumulative_hazard = 0.5 * anchor.cumulative_hazard;
            let mode = Anchor { slope: factor * anchor.slope, cumulative_hazard, ..anchor };
            [mode.slope, mode.weibull_scale()]
        };
        starts.push([half(less), half(more)].concat());
    }

    // An early and a late mode, to each of which the other's failures are suspensions.
    let suspensions = data.columns(Censoring::Right);
    let with_suspensions = |mut others: Columns| {
        others.time.extend(&suspensions.time);
        others.count.extend((0..suspensions.len()).map(|row| suspensions.count_at(row)));
        others
    };
    for cut in failures.cuts() {
        let [early, late] = failures.dealt(0..cut);
        let first = part(&early, &with_suspensions(late.clone()));
        starts.push([first, part(&late, &with_suspensions(early))].concat());
    }
    (parameters(anchor), starts)
}

/// Refuses a part that has collapsed onto ties, and puts the parts in their order.
pub(super) fn regular(
    model: &dyn Likelihood,
    form: &Form,
    maximum: Maximum,
    data: &LifeData,
) -> Result<Maximum, NoMaximum> {
    let at = maximum.at();
    let life = form.life(at);
    let (parts, is_in_order) = match &life {
        Ok(AnyLife::Mixture(life)) => (life.lives(), at[0] <= at[2]),
        // A shape falls as its coordinate rises.
        Ok(AnyLife::Competing(life)) => (life.lives(), at[1] >= at[3]),
        _ => return Ok(maximum),
    };

    for (index, part) in parts.iter().enumerate() {
        // Of the units that outlive an age, the share that has been exposed to this part.
        let exposed = |age: f64| match &life {
            Ok(AnyLife::Mixture(all)) => {
                all.weights()[index]
                    * (all.cumulative_hazard(age) - part.cumulative_hazard(age)).exp()
            }
            _ => 1.0,
        };
        if form.parameters[2 * index].fixed.is_none() && has_collapsed(part, &exposed, data) {
            return Err(NoMaximum {
                verdict: Verdict::RisesDownwards,
                coordinate: 2 * index + 1,
                at: at.to_vec(),
                value: maximum.value(),
            });
        }
    }

    if is_in_order || maximum.free().len() < at.len() {
        return Ok(maximum);
    }
    let mut swapped = vec![at[2], at[3], at[0], at[1]];
    swapped.extend(at.get(4).map(|ln_odds| -ln_odds));
    maximize(model, &swapped, &[])
}

/// Whether a part rests on too few failure times, with too few survivors to hold it open.
fn has_collapsed(part: &AnyLife, exposed: &dyn Fn(f64) -> f64, data: &LifeData) -> bool {
    // Of a part that has hardly begun, the share that has been seen counts as the whole.
    let seen = part.cumulative_hazard(data.last_time()).min(1.0);
    let from = part.inverse_cumulative_hazard(COVERED[0] * seen);
    let to = part.inverse_cumulative_hazard(COVERED[1]);

    let mut times = Vec::new();
    for row in data.observations() {
        let is_covered = row.failed() && row.upper() >= from && row.lower() <= to;
        if is_covered && !times.contains(&row.upper()) {
            times.push(row.upper());
        }
        if times.len() == LEAST_TIMES {
            return false;
        }
    }

    let Some(last) = times.into_iter().reduce(f64::max) else { return true };
    let survivors = data.observations().filter(|row| !row.failed() && row.lower() > last);
    let held: f64 = survivors.map(|row| row.count() as f64 * exposed(row.lower())).sum();
    !(held >= LEAST_SURVIVORS)
}
