//! Expected failures by simulation, for the repairs that have no tractable equation.
//!
//! The hazard that a unit has lived through has the same mean as its count of failures, and often
//! far less spread. The two are blended so as to have the least.

use rel_num::Result;

use super::unit::Unit;
use super::{RepairProcess, Solution};
use crate::curve::{FailureCurve, hermite};
use crate::lives;
use crate::simulation::Simulation;

/// The times that are read for a whole curve, and where only its end is wanted.
const TIMES: usize = 48;
const TIMES_FOR_END: usize = 4;
const PILOT_RUNS: u64 = 8192;
/// The most failures and readings to simulate: some seconds of work.
const MAX_WORK: f64 = 2e8;
/// Sums of the count, the hazard lived, their squares and product, and the rate.
const SUMS: usize = 6;

#[derive(Clone, Copy)]
struct Reading {
    mean: f64,
    error: f64,
    rate: f64,
    variance: f64,
}

fn readings(process: &RepairProcess, times: &[f64], runs: u64) -> Result<Vec<Reading>> {
    let (life, cap) =
        (&*process.life, process.max_failures.map_or(f64::INFINITY, |cap| cap as f64));
    let has_hazard = life.atoms().is_empty();
    let sums = Simulation::new(runs).sums(SUMS * times.len(), |random, budget, sums| {
        let (mut unit, mut last, mut count, mut lived) = (Unit::NEW, 0.0, 0.0, 0.0);
        let mut gap = unit.gap(life, random);
        for (&t, sums) in times.iter().zip(sums.chunks_exact_mut(SUMS)) {
            while count < cap && last + gap <= t {
                budget.spend()?;
                lived += life.hazard_increment(unit.age, gap);
                unit.fail(gap, process.repair_after(count as u64), random);
                (last, count, gap) = (last + gap, count + 1.0, unit.gap(life, random));
            }
            let running = if count < cap { t - last } else { 0.0 };
            let lived =
                if has_hazard { lived + life.hazard_increment(unit.age, running) } else { count };
            let rate = if count < cap { life.hazard(unit.age + running) } else { 0.0 };
            let terms = [count, lived, count * count, lived * lived, count * lived, rate];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        Ok(())
    })?;
    let runs = runs as f64;
    let reading = |sums: &[f64]| {
        let [count, lived, counts, liveds, product, rate] = std::array::from_fn(|i| sums[i] / runs);
        let (variance, of_lived, covariance) =
            (counts - count * count, liveds - lived * lived, product - count * lived);
        // The variance of their difference is the mean itself, even where no run has failed.
        let share = if has_hazard && count * runs > 100.0 {
            ((of_lived - covariance) / lived).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let blended = share * share * variance
            + 2.0 * share * (1.0 - share) * covariance
            + (1.0 - share).powi(2) * of_lived;
        let unseen = lived.min(1.0) / runs;
        let error = 3.0 * (blended.max(0.0) / runs).sqrt() + 3.0 * unseen;
        Reading { mean: lived + share * (count - lived), error, rate, variance: variance.max(0.0) }
    };
    Ok(sums.chunks_exact(SUMS).map(reading).collect())
}

pub(super) fn solution<'a>(
    process: &RepairProcess<'a>,
    horizon: f64,
    tolerance: f64,
    is_for_end: bool,
) -> Result<Solution<'a>> {
    let count = if is_for_end { TIMES_FOR_END } else { TIMES };
    let times: Vec<_> = (1..=count).map(|k| horizon * (k as f64 / count as f64).powi(2)).collect();
    let mut runs = PILOT_RUNS;
    let readings = loop {
        let readings = readings(process, &times, runs)?;
        let Reading { mean, error, .. } = readings[count - 1];
        if error <= tolerance * mean {
            break readings;
        }
        let wanted = 1.2 * runs as f64 * (error / mean / tolerance).powi(2);
        let affordable = MAX_WORK / (mean + count as f64);
        if !(wanted <= affordable) {
            return Err(lives::out_of_reach(error / mean, tolerance));
        }
        runs = wanted as u64;
    };
    let knots: Vec<_> = times.iter().zip(&readings).map(|(&t, at)| [t, at.mean, at.rate]).collect();
    let alternate: Vec<_> = knots.iter().copied().skip(1).step_by(2).collect();
    let after = move |t: f64| times.partition_point(|&time| time < t).min(count - 1);
    let error = {
        let (knots, readings, after) = (knots.clone(), readings.clone(), after.clone());
        // Between the knots, what half of them would miss stands for what all of them do.
        move |t: f64| {
            readings[after(t)].error + (hermite(&knots, t).0 - hermite(&alternate, t).0).abs()
        }
    };
    let variances: Vec<_> =
        knots.iter().zip(&readings).map(|(knot, at)| (knot[0], at.variance)).collect();
    let variance = move |t: f64| {
        let (t1, v1) = variances[after(t)];
        let (t0, v0) = after(t).checked_sub(1).map_or((0.0, 0.0), |before| variances[before]);
        Some(v0 + (v1 - v0) * (t - t0) / (t1 - t0))
    };
    let mut curve = FailureCurve::through(knots, &process.life, error);
    curve.is_simulated = true;
    Ok((curve, Box::new(variance)))
}
