//! Searches that several policies share.

use rayon::prelude::*;
use rel_num::{Error, Result, difference, minimize, quad};

use crate::policy::LEAST_GAIN;

/// Intervals from a billionth of `longest` to all of it: even steps, finer ones towards zero, and
/// both sides of each of `landmarks`.
pub(crate) fn grid(longest: f64, landmarks: &[f64]) -> Vec<f64> {
    let even = (1..=160).map(|i| longest * (f64::from(i) / 160.0));
    let fine = (8..=120).map(|i| longest * (-f64::from(i) / 4.0).exp2());
    let marks = landmarks.iter().flat_map(|&time| [time * (1.0 - 1e-13), time]);
    let mut grid: Vec<f64> =
        even.chain(fine).chain(marks).filter(|&time| time > 0.0 && time <= longest).collect();
    grid.sort_by(f64::total_cmp);
    grid.dedup();
    grid
}

/// The place and value of the lowest point that `grid` resolves.
pub(crate) fn lowest(loss: &dyn Fn(f64) -> f64, grid: &[f64]) -> Result<(f64, f64)> {
    let found = minimize::global(loss, grid, 1e-9)?;
    let step = 2e-3 * found.at;
    if found.at - 2.0 * step < grid[0] || found.at + 2.0 * step > grid[grid.len() - 1] {
        return Ok((found.at, found.value));
    }
    // Comparing values places a smooth minimum to eight digits at best; its slope does better.
    let local = difference::central(|x| loss(x[0]), &[found.at], &[step]);
    let polished = found.at - local.gradient[0] / local.hessian.get(0, 0);
    let is_smooth = (polished - found.at).abs() < 1e-5 * found.at
        && loss(polished) <= found.value + 1e-14 * found.value.abs();
    Ok(if is_smooth { (polished, loss(polished)) } else { (found.at, found.value) })
}

/// The best interval, or `None` if running to failure, whose loss is `never`, does as well.
///
/// `attempt` searches up to a horizon, which grows from `first` towards `last` while the lowest
/// point lies at its end.
pub(crate) fn best_interval(
    attempt: &dyn Fn(f64) -> Result<(f64, f64)>,
    (first, last): (f64, f64),
    never: f64,
    error: f64,
) -> Result<Option<f64>> {
    let mut horizon = rel_num::check::positive("the typical life", first)?;
    loop {
        let (at, loss) = attempt(horizon)?;
        let pays = loss < never * (1.0 - error.max(LEAST_GAIN));
        if at <= 1e-9 * horizon && pays {
            return Err(sooner_is_better());
        }
        if at < horizon * (1.0 - 1e-6) || (horizon >= last && !pays) {
            return Ok(pays.then_some(at));
        }
        if horizon >= last {
            return Err(Error::not_converged(format_args!(
                "the cost was still falling at an interval of {horizon:e}"
            )));
        }
        horizon *= 4.0;
    }
}

pub(crate) fn sooner_is_better() -> Error {
    Error::no_answer("a planned action costs next to nothing, so sooner is always better")
        .with_remedy("give it a cost, or a duration if availability is the objective")
}

/// The integral of a function from 0 to any time, cheaply, from its values on a grid.
pub(crate) struct RunningIntegral<'a> {
    f: Box<dyn Fn(f64) -> f64 + 'a>,
    /// Each time of the grid, with the integral up to it.
    totals: Vec<(f64, f64)>,
}

impl<'a> RunningIntegral<'a> {
    pub(crate) fn new(f: impl Fn(f64) -> f64 + 'a, grid: &[f64]) -> Self {
        let mut integral = Self { f: Box::new(f), totals: vec![(0.0, 0.0)] };
        grid.iter().for_each(|&time| integral.totals.push((time, integral.to(time))));
        integral
    }

    /// NaN if the function is too rough.
    pub(crate) fn to(&self, time: f64) -> f64 {
        let (from, before) =
            self.totals[self.totals.partition_point(|total| total.0 <= time).max(1) - 1];
        // A floor under the integrand makes the tolerance relative to the whole integral so far.
        let floor = if time > from { before.abs() / (time - from) } else { return before };
        let attempt =
            |tolerance| quad::integrate(|t| (self.f)(t) + floor, &[from, time], tolerance).ok();
        let with_floor =
            attempt(1e-11).or_else(|| attempt(1e-6)).map_or(f64::NAN, |integral| integral.value);
        before + (with_floor - before.abs())
    }
}

/// A low point in the unit cube of a function that may jump, by compass search from `start`.
pub(crate) fn compass(
    loss: &(dyn Fn(&[f64]) -> f64 + Sync),
    start: Vec<f64>,
    steps: (f64, f64),
) -> (Vec<f64>, f64) {
    let (mut step, mut best) = (steps.0, (start.clone(), loss(&start)));
    for _ in 0..200 {
        let moved = |(axis, sign): (usize, f64)| {
            let mut point = best.0.clone();
            point[axis] = (point[axis] + sign * step).clamp(0.0, 1.0);
            point
        };
        let trials: Vec<Vec<f64>> =
            (0..start.len()).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]).map(moved).collect();
        let values: Vec<f64> = trials
            .par_iter()
            .map(|point| if *point == best.0 { best.1 } else { loss(point) })
            .collect();
        // All the moves that helped, taken together, often help more.
        let is_better =
            |i: usize| values[i] < best.1 - 1e-9 * best.1.abs() && !(values[i ^ 1] < values[i]);
        let mut joint = best.0.clone();
        (0..trials.len()).filter(|&i| is_better(i)).for_each(|i| joint[i / 2] = trials[i][i / 2]);
        let Some(single) = (0..trials.len())
            .filter(|&i| is_better(i))
            .min_by(|&i, &j| values[i].total_cmp(&values[j]))
        else {
            step *= 0.4;
            if step < steps.1 {
                break;
            }
            continue;
        };
        let together = if joint == trials[single] { f64::INFINITY } else { loss(&joint) };
        best = if together < values[single] {
            (joint, together)
        } else {
            (trials[single].clone(), values[single])
        };
    }
    best
}
