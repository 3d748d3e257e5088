//! The mean lengths of successive gaps.

use rel_dist::{Life, Residual};
use rel_num::volterra::Curve;
use rel_num::{Error, Result, quad};

use super::{Effectiveness, VirtualAge};
use crate::lives::{self, Shared};
use crate::{PoissonProcess, Repair};

const MAX_GAPS: usize = 200;

fn check_count(count: usize) -> Result<usize> {
    if count > MAX_GAPS {
        Err(Error::limit(format_args!("{count} gaps pass the limit of {MAX_GAPS}")))
    } else {
        Ok(count)
    }
}

pub(crate) fn expected_gaps(life: &Shared, repair: Repair, count: usize) -> Result<Vec<f64>> {
    let (count, mean) = (check_count(count)?, life.mean());
    match repair {
        _ if mean == f64::INFINITY => Ok(vec![mean; count]),
        Repair::Perfect => Ok(vec![mean; count]),
        Repair::QuasiRenewal { alpha } => {
            Ok((0..count).map(|n| mean * alpha.powi(n as i32)).collect())
        }
        Repair::Minimal => all_or_nothing(life, 1.0, true, count),
        Repair::BrownProschan { p } => all_or_nothing(life, 1.0 - p, true, count),
        Repair::Kijima1 { q, sd } => {
            by_virtual_age(&**life, Effectiveness { q, sd }, count, |age, gap, q| age + q * gap)
        }
        Repair::Kijima2 { q, sd } => {
            by_virtual_age(&**life, Effectiveness { q, sd }, count, |age, gap, q| q * (age + gap))
        }
    }
}

/// The mean gaps when the repair after so many failures is `repair_after` them.
pub(crate) fn gaps_of_sequence(
    life: &dyn Life,
    repair_after: &dyn Fn(u64) -> Repair,
    count: usize,
) -> Result<Vec<f64>> {
    let count = check_count(count)? as u64;
    let mut age = VirtualAge::of_new(life, count);

    let mut gaps = Vec::new();
    for failures in 0..count {
        if failures > 0 {
            age = age.and_then(|age| age.after(repair_after(failures - 1)));
        }
        let Some(gap) = age.as_ref().map(VirtualAge::mean_gap).filter(|gap| gap.is_finite()) else {
            return Err(Error::no_answer(
                "the mean gaps of a sequence need each q fixed, and a smooth life of finite mean",
            ));
        };
        gaps.push(gap);
    }
    Ok(gaps)
}

pub(crate) fn extreme_failure_times(
    life: &Shared,
    repair: Repair,
    count: usize,
) -> Result<Vec<f64>> {
    let gaps = match repair {
        Repair::Kijima1 { q, .. } => all_or_nothing(life, q, false, check_count(count)?),
        Repair::Kijima2 { q, .. } => all_or_nothing(life, q, true, check_count(count)?),
        _ => expected_gaps(life, repair, count),
    };
    let add = |total: &mut f64, gap: f64| {
        *total += gap;
        Some(*total)
    };
    Ok(gaps?.into_iter().scan(0.0, add).collect())
}

/// The mean gaps when a repair is minimal with this chance. Otherwise it makes the unit new, or if
/// not `renews`, undoes only the last gap.
fn all_or_nothing(life: &Shared, minimal: f64, renews: bool, count: usize) -> Result<Vec<f64>> {
    let process = PoissonProcess::unchecked(lives::without_atoms(life.clone())?);
    let mut means =
        (1..=count as u64).map(|number| process.mean_gap(number)).collect::<Result<Vec<_>>>()?;
    let mut gaps = Vec::new();
    // `means[m]` is the mean of the coming gap for a unit that began with m minimal repairs.
    while let Some(&first) = means.first() {
        gaps.push(first);
        let undone = |same: f64| {
            if minimal < 1.0 { (1.0 - minimal) * if renews { first } else { same } } else { 0.0 }
        };
        means = means.windows(2).map(|pair| undone(pair[0]) + minimal * pair[1]).collect();
    }
    Ok(gaps)
}

/// The mean of the n-th gap is a smooth function of the starting age, and the next such function is
/// its mean over one more failure and repair.
fn by_virtual_age(
    life: &dyn Life,
    effectiveness: Effectiveness,
    count: usize,
    repaired: fn(f64, f64, f64) -> f64,
) -> Result<Vec<f64>> {
    // Not even minimal repair is likely to take a unit beyond this.
    let level = count as f64 + 8.0 * (count as f64).sqrt() + 30.0;
    let oldest = life.inverse_cumulative_hazard(level).min(1e300);
    let solver = lives::solver(life, oldest, 1e-9).with_floor(1e-6 * life.mean());
    let rule = effectiveness.rule(16);
    // A heavy tail gives weight to ages beyond it, where gaps go as one over the hazard.
    let last_hazard = life.hazard(oldest);
    let extended = |mean_gap: &Curve, age: f64| {
        let growth = if age > oldest { last_hazard / life.hazard(age) } else { 1.0 };
        mean_gap.value(age.min(oldest)) * if growth.is_finite() { growth } else { 1.0 }
    };
    let after_one_more = |mean_gap: &Curve, age: f64| {
        let left = Residual::new(life, age).ok();
        let weighted = |hazard: f64| {
            let gap =
                left.as_ref().map_or(0.0, |left| left.inverse_cumulative_hazard(hazard).min(1e300));
            let means =
                rule.iter().map(|&(q, weight)| weight * extended(mean_gap, repaired(age, gap, q)));
            (-hazard).exp() * means.sum::<f64>()
        };
        let knots = [0.0, 1e-3, 0.1, 1.0, 4.0, 12.0, 40.0, 200.0];
        quad::integrate(weighted, &knots, 1e-10).map_or(f64::NAN, |integral| integral.value)
    };
    let mut mean_gap = solver.tabulate(|age| life.mean_residual_life(age))?;
    let mut gaps = vec![life.mean()];
    while gaps.len() < count {
        gaps.push(after_one_more(&mean_gap, 0.0));
        if gaps.len() < count {
            mean_gap = solver.tabulate(|age| after_one_more(&mean_gap, age))?;
        }
    }
    if gaps.iter().any(|gap| gap.is_nan()) {
        return Err(Error::not_converged("the life is too rough to find its mean gaps"));
    }
    gaps.truncate(count);
    Ok(gaps)
}
