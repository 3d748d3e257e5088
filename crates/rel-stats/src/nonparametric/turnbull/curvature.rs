//! The information in the cumulative hazard: a graph Laplacian, solved by conjugate gradients.

use rel_num::vector;

use super::cells::Span;

/// Each link's `units` is the curvature of its term. Node 0 is held at zero.
#[derive(Debug, Clone)]
pub(super) struct Curvature {
    links: Vec<Span>,
    /// The factors of the tridiagonal part, which is exact for exact failures: for each node the
    /// reciprocal pivot, and the link to the node before.
    factors: Vec<(f64, f64)>,
}

impl Curvature {
    pub(super) fn new(nodes: usize, links: Vec<Span>) -> Self {
        // For each node: its links other than those to its neighbours, and the link backwards.
        let mut factors = vec![(0.0, 0.0); nodes + 1];
        for link in &links {
            let (from, to) = (link.from as usize, link.to as usize);
            if to == from + 1 {
                factors[to].1 += link.units;
            } else {
                factors[from].0 += link.units;
                factors[to].0 += link.units;
            }
        }
        // Eliminating in terms of what ties each node to the ground avoids any subtraction.
        let mut passed_on = 1.0;
        for node in 1..nodes {
            let grounded = factors[node].0 + factors[node].1 * passed_on;
            let pivot = grounded + factors[node + 1].1;
            factors[node].0 = if pivot > 0.0 { 1.0 / pivot } else { 0.0 };
            passed_on = grounded * factors[node].0;
        }
        factors[0] = (0.0, 0.0);
        Self { links, factors }
    }

    fn precondition(&self, residual: &[f64], out: &mut [f64]) {
        let mut carried = 0.0;
        for ((out, residual), (per_pivot, back)) in out.iter_mut().zip(residual).zip(&self.factors)
        {
            carried = (residual + back * carried) * per_pivot;
            *out = carried;
        }
        for node in (1..out.len().saturating_sub(1)).rev() {
            out[node] += self.factors[node].0 * self.factors[node + 1].1 * out[node + 1];
        }
    }

    fn apply(&self, x: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        for link in &self.links {
            let flow = link.units * (x[link.to as usize] - x[link.from as usize]);
            out[link.to as usize] += flow;
            out[link.from as usize] -= flow;
        }
    }

    /// Solves for `right` until the residual has shrunk by `tolerance`.
    pub(super) fn solve(&self, right: &[f64], tolerance: f64) -> Vec<f64> {
        let zeros = || vec![0.0; right.len()];
        let (mut x, mut residual, mut direction, mut work) =
            (zeros(), right.to_vec(), zeros(), zeros());
        self.precondition(&residual, &mut direction);
        let mut size = vector::dot(&residual, &direction);
        let enough = tolerance * tolerance * size;
        for _ in 0..200 + right.len().min(2000) {
            self.apply(&direction, &mut work);
            let step = size / vector::dot(&direction, &work);
            if !(size > enough && step.is_finite() && step > 0.0) {
                break;
            }
            vector::add_scaled(&direction, step, &mut x);
            vector::add_scaled(&work, -step, &mut residual);
            self.precondition(&residual, &mut work);
            let last = std::mem::replace(&mut size, vector::dot(&residual, &work));
            direction.iter_mut().zip(&work).for_each(|(old, new)| *old = new + size / last * *old);
        }
        x
    }

    /// The variance of the cumulative hazard at a node.
    pub(super) fn variance(&self, node: usize) -> f64 {
        let unit: Vec<f64> = (0..self.factors.len() - 1).map(|i| f64::from(i == node)).collect();
        self.solve(&unit, 1e-8)[node]
    }
}
