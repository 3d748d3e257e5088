//! The stationary law of the age at failure under Kijima's second type of repair, with a fixed `q`.
//!
//! Measured by its cumulative hazard, or *level*, the age at a failure is that after the last
//! repair plus a standard exponential. Probability is carried from failure to failure on a lattice
//! of levels, and is shared between two points so as to keep its mean.

use rel_dist::Life;

/// The cells of the coarser of two lattices.
const CELLS: usize = 1500;
/// The relative change in the mean age, from one failure to the next, at which it has settled.
const SETTLED: f64 = 1e-12;
const MAX_FAILURES: usize = 20_000;
/// The greatest share of the mean age that may come from the end of the lattice.
const LOST: f64 = 1e-10;

/// What becomes of probability that starts a run somewhere in a cell.
#[derive(Clone, Copy)]
struct Run {
    cell: usize,
    /// The shares that fail in the cell and go to its two ends.
    to_ends: [f64; 2],
    onward: f64,
}

impl Run {
    fn new(levels: &[f64], from: f64) -> Self {
        let cell = levels.partition_point(|&level| level <= from).clamp(1, levels.len() - 1) - 1;
        let left = (levels[cell + 1] - from).max(0.0);
        let onward = (-left).exp();
        let failing = -(-left).exp_m1();

        let moment = (from - levels[cell]) * failing + (failing - left * onward);
        let upper = moment / (levels[cell + 1] - levels[cell]);
        Self { cell, to_ends: [failing - upper, upper], onward }
    }

    fn fail(self, chance: f64, next: &mut [f64]) {
        next[self.cell] += chance * self.to_ends[0];
        next[self.cell + 1] += chance * self.to_ends[1];
    }
}

fn mean_age_on(cells: usize, life: &dyn Life, q: f64, usual_level: f64) -> Option<f64> {
    // The points crowd towards zero, where the age is not smooth in the level.
    let last = 3.0 * usual_level + 80.0;
    let levels: Vec<f64> = (0..=cells).map(|i| last * (i as f64 / cells as f64).powi(4)).collect();
    let ages: Vec<f64> =
        levels.iter().map(|&level| life.inverse_cumulative_hazard(level)).collect();

    let after_repair = |&age: &f64| Run::new(&levels, life.cumulative_hazard(q * age));
    let repairs: Vec<Run> = ages.iter().map(after_repair).collect();
    let crossings: Vec<Run> = levels[..cells].iter().map(|&from| Run::new(&levels, from)).collect();

    let mut chances = vec![0.0; cells + 1];
    chances[levels.partition_point(|&level| level < usual_level)] = 1.0;
    let mut before = 0.0;
    for _ in 0..MAX_FAILURES {
        let mut next = vec![0.0; cells + 1];
        let mut entering = vec![0.0; cells + 1];
        for (run, &chance) in repairs.iter().zip(&chances) {
            run.fail(chance, &mut next);
            entering[run.cell + 1] += chance * run.onward;
        }

        let mut running = 0.0;
        for (run, entering) in crossings.iter().zip(&entering) {
            running += entering;
            run.fail(running, &mut next);
            running *= run.onward;
        }
        next[cells] += running + entering[cells];
        chances = next;

        let mean: f64 = chances.iter().zip(&ages).map(|(chance, age)| chance * age).sum();
        if !((mean - before).abs() > SETTLED * mean) {
            return (chances[cells] * ages[cells] < LOST * mean).then_some(mean);
        }
        before = mean;
    }
    None
}

/// The mean age at failure and its relative error; `None` if it does not settle on the lattice.
/// `usual_age` is about what that mean will be.
pub(super) fn mean_age(life: &dyn Life, q: f64, usual_age: f64) -> Option<(f64, f64)> {
    let level = Some(life.cumulative_hazard(usual_age)).filter(|level| level.is_finite())?;
    let coarse = mean_age_on(CELLS, life, q, level)?;
    let fine = mean_age_on(2 * CELLS, life, q, level)?;

    // The error is of the second order in the width of a cell.
    let error = (fine - coarse).abs() / fine + SETTLED * MAX_FAILURES as f64;
    Some((fine + (fine - coarse) / 3.0, error))
}
