//! Searches that several policies share.

mod compass;
mod count;

use rel_dist::{HazardShape, Life};
use rel_num::{Error, ErrorKind, Result, difference, minimize, sort};

pub(crate) use compass::compass;
pub(crate) use count::{Attempt, best_count};

use crate::policy::LEAST_GAIN;

/// The typical lives within which a minimum is of use to a plan of finite length.
pub(crate) const USEFUL_LIVES: f64 = 8.0;
/// A search ends once no longer interval could save more than this fraction.
const NEGLIGIBLE_SAVING: f64 = 1e-3;
/// How many times its usual last horizon an open-ended search may reach.
const FARTHEST: f64 = 1e6;

/// A way to choose among the values of a loss, given a grid that resolves it.
pub(crate) type Pick<T> = fn(&dyn Fn(f64) -> f64, &[f64]) -> Result<T>;

/// Intervals from a billionth of `longest` to all of it: even steps, finer ones towards zero, and
/// both sides of each of `landmarks`.
pub(crate) fn grid(longest: f64, landmarks: &[f64]) -> Vec<f64> {
    let even = (1..=160).map(|i| longest * (f64::from(i) / 160.0));
    let fine = (8..=120).map(|i| longest * (-f64::from(i) / 4.0).exp2());
    let marks = landmarks.iter().flat_map(|&time| [time * (1.0 - 1e-13), time]);
    let mut grid: Vec<f64> =
        even.chain(fine).chain(marks).filter(|&time| time > 0.0 && time <= longest).collect();
    sort::numbers(&mut grid);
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

/// The first place on `grid` that is lower than those on both sides of it.
pub(crate) fn first_minimum(loss: &dyn Fn(f64) -> f64, grid: &[f64]) -> Result<Option<f64>> {
    /// The rise that tells a minimum from the error of a solver.
    const LEAST_RISE: f64 = 1e-5;

    let mut least = f64::INFINITY;
    for (index, &place) in grid.iter().enumerate() {
        let value = loss(place);
        if value > least * (1.0 + LEAST_RISE) {
            let (found, _) = lowest(loss, &grid[..=index])?;
            return Ok(Some(found));
        }
        least = least.min(value);
    }
    Ok(None)
}

/// The horizons of a search: it begins at `first`, never stops before `through`, and gives up at
/// `last`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Horizons {
    first: f64,
    through: f64,
    last: f64,
    is_open_ended: bool,
}

impl Horizons {
    /// From `first` to `last` times a typical life.
    pub(crate) fn new(typical: f64, first: f64, last: f64) -> Self {
        Self { first: first * typical, through: 0.0, last: last * typical, is_open_ended: false }
    }

    /// Also past the last, for as long as a longer interval might yet pay. That is for a unit that
    /// can go on ageing over any number of lives.
    pub(crate) fn open_ended(self) -> Self {
        Self { is_open_ended: true, ..self }
    }

    /// Also past the age at which the cumulative hazard of `life` is `hazard`, unless its hazard is
    /// known to hold no surprise: weak units can hide a second, far better interval for the strong.
    pub(crate) fn through(self, life: &dyn Life, hazard: f64) -> Self {
        if life.hazard_shape().is_some_and(|shape| shape != HazardShape::Bathtub) {
            return self;
        }
        let hazard = hazard.min(0.999 * life.cumulative_hazard(f64::INFINITY));
        let through = (1.5 * life.inverse_cumulative_hazard(hazard)).min(1e9 * self.first);
        Self { through, last: self.last.max(4.0 * through), ..self }
    }
}

/// The best interval, or `None` if running to failure, whose loss is `never`, does as well.
///
/// `attempt` searches up to a horizon. The loss dips before each likely failure, so the horizon
/// grows until it is twice the best interval, and holds the next dip too.
///
/// While the loss still falls, it is an average that tends to the loss of the latest stretch of
/// time. An ageing unit has no cheaper stretch to come, so that loss bounds all longer intervals.
pub(crate) fn best_interval(
    attempt: &dyn Fn(f64) -> Result<(f64, f64)>,
    Horizons { first, through, last, is_open_ended }: Horizons,
    never: f64,
    error: f64,
) -> Result<Option<f64>> {
    let pays = |loss: f64| loss < never * (1.0 - error.max(LEAST_GAIN));
    let mut horizon = rel_num::check::positive("the typical life", first)?;
    let mut best = attempt(horizon)?;
    if best.0 <= 1e-9 * horizon && pays(best.1) {
        return Err(sooner_is_better());
    }

    let mut might_pay = false;
    while horizon < if might_pay { FARTHEST * last } else { last }
        && (horizon < through || best.0 > 0.5 * horizon)
    {
        let before = best;
        let is_inside = best.0 < horizon * (1.0 - 1e-6);
        let further = horizon * if is_inside && horizon >= through { 2.0 } else { 4.0 };
        match attempt(further) {
            Ok(found) if found.1 < best.1 * (1.0 - LEAST_GAIN) || !is_inside => best = found,
            Ok(_) => {}
            // Too many failures to count cost more than the best so far.
            Err(error) if is_inside && error.kind() == ErrorKind::LimitExceeded => break,
            Err(_) if is_inside && horizon >= through => break,
            Err(error) => return Err(error),
        }
        horizon = further;

        let latest_loss = (best.1 * best.0 - before.1 * before.0) / (best.0 - before.0);
        might_pay = is_open_ended && latest_loss < never * (1.0 - NEGLIGIBLE_SAVING - error);
    }

    if (pays(best.1) || might_pay) && best.0 >= horizon * (1.0 - 1e-6) {
        return Err(Error::not_converged(format_args!(
            "the cost was still falling at an interval of {horizon:e}"
        )));
    }
    Ok(pays(best.1).then_some(best.0))
}

pub(crate) fn sooner_is_better() -> Error {
    Error::no_answer("a planned action costs next to nothing, so sooner is always better")
        .with_remedy("give it a cost, or a duration if availability is the objective")
}
