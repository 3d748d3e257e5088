//! The present values of claims. Each is an integral by parts, which needs no density.

use rel_dist::Life;
use rel_num::{Error, Result, quad};
use rel_renewal::{Computed, FailureCurve};

use super::TOLERANCE;
use crate::integral::RunningIntegral;
use crate::{lives, search};

/// Knots up to `period` that resolve the discount as well as the life.
pub(super) fn knots(life: &dyn Life, period: f64, rate: f64) -> Vec<f64> {
    lives::knots(life, [1.0, 8.0, 40.0].map(|constants| constants / rate), period)
}

/// `E[exp(-rate T); T <= period]`.
pub(super) fn first_failure(life: &dyn Life, period: f64, rate: f64) -> Result<Computed> {
    let failed = |time: f64| (-rate * time).exp() * life.cdf(time);
    by_parts(&failed, &knots(life, period, rate), rate)
}

/// Each claim starts the warranty afresh, so their values are a geometric series.
pub(super) fn renewing(life: &dyn Life, period: f64, rate: f64) -> Result<Computed> {
    let first = first_failure(life, period, rate)?;
    // One less that value, without the cancellation.
    let lasting = |time: f64| (-rate * time).exp() * life.reliability(time);
    let rest = by_parts(&lasting, &knots(life, period, rate), rate)?;

    let value = first.value / rest.value;
    Ok(Computed::new(value, (first.error + value * rest.error) / rest.value))
}

fn by_parts(weighted: &dyn Fn(f64) -> f64, knots: &[f64], rate: f64) -> Result<Computed> {
    let end = knots[knots.len() - 1];
    if rate * end == 0.0 {
        return Ok(Computed::new(weighted(end), 0.0));
    }
    let integral = quad::integrate(weighted, knots, TOLERANCE)?;
    let value = weighted(end) + rate * integral.value;
    Ok(Computed::new(value, rate * integral.error + TOLERANCE * value))
}

/// The present value of the failures within any period on the curve.
pub(super) fn count<'a>(
    life: &dyn Life,
    failures: FailureCurve<'a>,
    rate: f64,
) -> impl Fn(f64) -> Result<Computed> + use<'a> {
    /// The loosest tolerance at which a running integral settles.
    const LOOSEST: f64 = 1e-6;

    let grid = search::grid(failures.horizon(), &life.landmarks());
    let curve = failures.clone();
    let weighted = move |time: f64| (-rate * time).exp() * curve.expected_failures(time);
    let integral = RunningIntegral::new(weighted.clone(), &grid);

    move |period| {
        let value = weighted(period) + rate * integral.to(period);
        if value.is_nan() {
            return Err(Error::not_converged("the claims are too rough to discount"));
        }
        Ok(Computed::new(value, failures.error(period) + LOOSEST * value))
    }
}
