//! Kijima's models of virtual age.

mod ages;
mod backward;
mod gaps;
mod hessenberg;
mod lattice;

pub(crate) use ages::VirtualAge;
pub(crate) use backward::second_type;
pub(crate) use gaps::{expected_gaps, extreme_failure_times, gaps_of_sequence};
pub(crate) use lattice::second_type_on_lattice;
use rel_dist::Life;
use rel_num::volterra::{Curve, Kernel};
use rel_num::{Error, Random, Result, SymmetricMatrix, format};

use crate::lives;

/// The share of age that a repair leaves: a beta variable with mean `q` and deviation `sd`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effectiveness {
    pub q: f64,
    pub sd: f64,
}

impl Effectiveness {
    /// The sum of the beta's two shapes: infinite for a fixed `q`, and 0 for one that is 0 or 1.
    fn concentration(self) -> f64 {
        match self.q * (1.0 - self.q) / self.sd / self.sd - 1.0 {
            sum if sum < 1e-8 => 0.0,
            sum if sum < 1e14 => sum,
            _ => f64::INFINITY,
        }
    }

    pub(crate) fn sample(self, random: &mut Random) -> f64 {
        let sum = self.concentration();
        if sum == f64::INFINITY {
            return self.q;
        }
        let (kept, healed) = (random.gamma(self.q * sum), random.gamma((1.0 - self.q) * sum));
        if kept + healed > 0.0 {
            kept / (kept + healed)
        } else {
            f64::from(random.uniform() < self.q)
        }
    }

    /// Values of `q` with their weights.
    fn rule(self, points: usize) -> Vec<(f64, f64)> {
        match self.concentration() {
            f64::INFINITY => vec![(self.q, 1.0)],
            0.0 => vec![(0.0, 1.0 - self.q), (1.0, self.q)],
            sum => beta_rule(self.q * sum, (1.0 - self.q) * sum, points),
        }
    }
}

/// Gauss's rule for a beta distribution, from the eigenvectors of Jacobi's matrix.
fn beta_rule(a: f64, b: f64, points: usize) -> Vec<(f64, f64)> {
    // The links of the continued fraction of the beta's moments.
    let link = |index: usize| {
        let (k, sum) = ((index / 2) as f64, a + b + index as f64);
        match index {
            0 => 0.0,
            1 => a / (a + b),
            _ if index % 2 == 1 => (a + k) * (a + b + k - 1.0) / ((sum - 2.0) * (sum - 1.0)),
            _ => k * (b + k - 1.0) / ((sum - 2.0) * (sum - 1.0)),
        }
    };
    let matrix = SymmetricMatrix::from_fn(points, |i, j| match i - j {
        0 => link(2 * i) + link(2 * i + 1),
        1 => (link(2 * i - 1) * link(2 * i)).sqrt(),
        _ => 0.0,
    });
    let pairs = matrix.eigen().unwrap_or_default().into_iter();
    pairs.map(|(node, vector)| (node.clamp(0.0, 1.0), vector[0] * vector[0])).collect()
}

/// Under type I, a unit repaired at time `s` has the virtual age `q s`, whatever came before. The
/// kernel is `weight` of the hazard that it then lives through.
fn after_repair(life: &dyn Life, q: f64, weight: fn(f64) -> f64) -> Kernel<'_> {
    let kernel = Kernel::new(move |s, lag| weight(life.hazard_increment(q * s, lag)));
    lives::with_breaks(kernel, life, |age| age).with_drift(1.0 - q)
}

/// The chance of failing again within the lag, under type I.
pub(crate) fn next_failure(life: &dyn Life, q: f64) -> Kernel<'_> {
    after_repair(life, q, |hazard| -(-hazard).exp_m1())
}

/// Solves the equation of type I. With the distribution of the first failure for `g` it gives the
/// expected count, and with that count for `g` it gives `E[N (N + 1) / 2]`.
pub(crate) fn first_type(
    life: &dyn Life,
    q: f64,
    horizon: f64,
    tolerance: f64,
    g: impl Fn(f64) -> f64,
) -> Result<Curve> {
    let end = life.support().upper / q;
    if end <= horizon {
        let end = format::rounded(end, 6);
        return Err(Error::no_answer(format_args!(
            "at time {end} even a repaired unit is older than the life allows, and fails without \
             end"
        )));
    }
    let kernel = after_repair(life, q, |hazard| (-hazard).exp()).with_fading();
    lives::solve_within(tolerance, |tolerance| {
        lives::solver(life, horizon, tolerance).solve(&kernel, &g)
    })
}
