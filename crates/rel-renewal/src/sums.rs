//! The distribution of the time to the n-th failure, by repeated convolution.

use rel_dist::Life;
use rel_num::volterra::{Curve, Kernel, Solver};
use rel_num::{Error, Result};

use crate::lives;

/// The most convolutions in one sum.
pub(crate) const MAX_TERMS: usize = 10_000;
/// The relative error allowed to each convolution.
pub(crate) const STEP_TOLERANCE: f64 = 2e-12;
/// Below this share of its value at the horizon, a distribution keeps only absolute accuracy.
const FLOOR: f64 = 1e-4;

pub(crate) fn tabulate(life: &dyn Life, horizon: f64) -> Result<Curve> {
    lives::solver(life, horizon, STEP_TOLERANCE)
        .with_floor(FLOOR * life.cdf(horizon))
        .tabulate(|t| life.cdf(t))
}

fn convolved(floor: f64, curve: &Curve, kernel: &Kernel) -> Result<Curve> {
    let solver = Solver::new(curve.horizon()).with_tolerance(STEP_TOLERANCE).with_floor(floor);
    solver.with_breaks_of(curve, kernel).tabulate(|t| curve.convolve(kernel, t))
}

/// The distribution of `X + scale Y`, with this share of its last value for a floor.
fn added(share: f64, x: &Curve, scale: f64, y: &Curve) -> Result<Curve> {
    let kernel = y.to_kernel(scale);
    // The sum is known no better than the floors of its parts allow.
    let size = x.convolve(&kernel, x.horizon()).max(1e-6 * last_value(x) * last_value(y));
    convolved(share * size, x, &kernel)
}

pub(crate) fn last_value(curve: &Curve) -> f64 {
    curve.value(curve.horizon()).clamp(0.0, 1.0)
}

/// `start` plus `count` more lives, in about `2 log2(count)` convolutions.
pub(crate) fn plus_lives(mut start: Curve, life: &dyn Life, mut count: u64) -> Result<Curve> {
    let mut power = tabulate(life, start.horizon())?;
    while count > 0 && last_value(&start) > 0.0 {
        if count % 2 == 1 {
            start = added(FLOOR, &start, 1.0, &power)?;
        }
        count /= 2;
        if count > 0 {
            power = added(FLOOR, &power, 1.0, &power)?;
        }
    }
    Ok(start)
}

/// `first` and the distributions that follow it, where `kernel(n)` adds the gap after the n-th of
/// them. It stops at `cap`, or when the rest are negligible.
pub(crate) fn series<'k>(
    first: Curve,
    cap: u64,
    kernel: impl Fn(usize) -> Kernel<'k>,
) -> Result<Vec<Curve>> {
    let (floor, negligible) = (FLOOR * last_value(&first), 1e-15 * last_value(&first));
    let mut terms = vec![first];
    while let Some(last) =
        terms.last().filter(|last| (terms.len() as u64) < cap && last_value(last) > negligible)
    {
        if terms.len() == MAX_TERMS {
            return Err(too_many());
        }
        terms.push(convolved(floor, last, &kernel(terms.len()))?);
    }
    Ok(terms)
}

pub(crate) fn too_many() -> Error {
    Error::limit("the count can take more than the limit of 10000 values")
        .with_remedy("ask for a shorter time, or a lower cap")
}

/// The distribution of `X1 + alpha X2 + alpha^2 X3 + ...`, by doubling the number of terms.
pub(crate) fn endless_sum(life: &dyn Life, alpha: f64, horizon: f64) -> Result<Curve> {
    const DEEP_FLOOR: f64 = 1e-10;
    let longest = life.inverse_reliability(1e-17 * (1.0 - alpha))? / (1.0 - alpha);
    let solver = lives::solver(life, longest.max(horizon).min(1e300), STEP_TOLERANCE);
    let mut sum = solver.with_floor(DEEP_FLOOR).tabulate(|t| life.cdf(t))?;
    let mut scale = alpha;
    while scale > 1e-18 {
        sum = added(DEEP_FLOOR, &sum, scale, &sum)?;
        scale *= scale;
    }
    Ok(sum)
}
