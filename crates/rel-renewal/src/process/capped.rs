//! Counts as sums of the chances of reaching each failure, which a cap cuts short.

use std::sync::Arc;

use rel_num::volterra::Curve;
use rel_num::{Random, Result};

use super::{RepairProcess, Solution};
use crate::curve::{self, FailureCurve};
use crate::lives::{self, Shared};
use crate::poisson::poisson_at_least;
use crate::sums::{self, STEP_TOLERANCE};
use crate::{PoissonProcess, Repair, kijima};

pub(super) fn minimal<'a>(life: &Shared<'a>, cap: Option<u64>, horizon: f64) -> Solution<'a> {
    let (a, b, c) = (life.clone(), life.clone(), life.clone());
    let Some(cap) = cap else {
        let variance = move |t| Some(c.cumulative_hazard(t)).filter(|mean| mean.is_finite());
        return (PoissonProcess::unchecked(a).curve(horizon), Box::new(variance));
    };
    let below = |count: u64, mean| match count {
        0 => 0.0,
        _ => rel_num::special::incomplete_gamma(count as f64, mean).upper(),
    };
    // E[N; N < cap] and E[N (N - 1); N < cap] of a Poisson count are Poisson tails again.
    let moments = move |mean: f64| {
        let (mean, n, reached) = (mean.min(1e150), cap as f64, poisson_at_least(cap, mean));
        let first = mean * below(cap - 1, mean);
        let second = mean * mean * below(cap.saturating_sub(2), mean);
        (first + n * reached, first + 0.5 * second + 0.5 * n * (n + 1.0) * reached)
    };
    let rate = move |t| match below(cap, b.cumulative_hazard(t)) {
        0.0 => 0.0,
        open => open * b.hazard(t),
    };
    let variance = move |t| {
        let (mean, pairs) = moments(c.cumulative_hazard(t));
        curve::variance(mean, pairs, 1e-15)
    };
    (
        FailureCurve::exact(horizon, move |t| moments(a.cumulative_hazard(t)).0, rate),
        Box::new(variance),
    )
}

/// The distributions of the times to the first failures, up to `cap` of them.
pub(super) fn failure_times(process: &RepairProcess, horizon: f64, cap: u64) -> Result<Vec<Curve>> {
    let life = &*process.life;
    // One simulated run shows at once what many seconds of convolution would.
    let mut gap = process.gaps();
    let mut random = Random::new(0);
    if cap > sums::MAX_TERMS as u64
        && (0..=sums::MAX_TERMS).map(|_| gap(&mut random)).sum::<f64>() <= horizon
    {
        return Err(sums::too_many());
    }

    let next_gap = |failures: usize| match process.repair {
        Repair::Kijima1 { q, .. } => kijima::next_failure(life, q),
        Repair::QuasiRenewal { alpha } => {
            lives::distribution(life, alpha.powi(failures as i32).clamp(1e-300, 1e300))
        }
        _ => lives::distribution(life, 1.0),
    };
    sums::series(sums::tabulate(life, horizon)?, cap, next_gap)
}

pub(super) fn by_convolution<'a>(
    process: &RepairProcess<'a>,
    horizon: f64,
    tolerance: f64,
) -> Result<Solution<'a>> {
    let terms =
        Arc::new(failure_times(process, horizon, process.max_failures.unwrap_or(u64::MAX))?);
    let sum = |term: fn(f64, &Curve, f64) -> f64| {
        let terms = terms.clone();
        move |t| {
            terms
                .iter()
                .zip(1..)
                .map(|(curve, n)| term(f64::from(n), curve, t))
                .sum::<f64>()
                .max(0.0)
        }
    };
    let (expected, pairs) =
        (sum(|_, curve, t| curve.value(t)), sum(|n, curve, t| n * curve.value(t)));
    // Each term inherits the errors of those before it, which are of either sign.
    let error = sum(|n, curve, t| n.sqrt() * (curve.error(t) + STEP_TOLERANCE * curve.value(t)));
    let curve =
        FailureCurve::new(horizon, expected.clone(), sum(|_, curve, t| curve.slope(t)), error);
    let reached = curve.error(horizon) / curve.expected_failures(horizon);
    if reached > tolerance {
        return Err(lives::out_of_reach(reached, tolerance));
    }
    Ok((curve, Box::new(move |t| curve::variance(expected(t), pairs(t), 1e-13))))
}
