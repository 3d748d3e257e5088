//! A likelihood restricted to the surface on which a quantity has a given score.

use std::cell::Cell;

use rel_num::{SymmetricMatrix, difference};

use super::{DIFFERENCE_STEP, Derivatives, Likelihood};

/// A smooth function of the coordinates.
pub(super) type Score<'a> = &'a dyn Fn(&[f64]) -> f64;

/// The derivatives of a score in the coordinates `varied`, with shorter steps if it needs them.
pub(super) fn differentiate(score: Score<'_>, at: &[f64], varied: &[usize]) -> Derivatives {
    let with_step = |step: f64| {
        let steps: Vec<f64> =
            (0..at.len()).map(|i| if varied.contains(&i) { step } else { 0.0 }).collect();
        difference::central(score, at, &steps)
    };
    Some(with_step(DIFFERENCE_STEP))
        .filter(Derivatives::is_finite)
        .unwrap_or_else(|| with_step(1e-6))
}

/// The pivot coordinate is solved for, so its entry in a point is ignored.
pub(super) struct Constrained<'a> {
    pub model: &'a dyn Likelihood,
    pub score: Score<'a>,
    pub target: f64,
    pub pivot: usize,
    /// The coordinates that may move, the pivot among them.
    pub varied: &'a [usize],
    /// The last solution, from which the next is sought.
    pub guess: Cell<f64>,
    /// The slope of the likelihood in the score, where derivatives were last taken.
    pub multiplier: Cell<f64>,
}

impl Constrained<'_> {
    /// The point with its pivot on the surface, by a damped Newton iteration.
    pub(super) fn complete(&self, at: &[f64]) -> Option<Vec<f64>> {
        let mut point = at.to_vec();
        let mut miss = |x: f64| {
            point[self.pivot] = x;
            (self.score)(&point) - self.target
        };
        let (least, greatest) = self.model.limits(self.pivot);
        let mut x = self.guess.get();
        let mut here = miss(x);
        for _ in 0..40 {
            if here.abs() <= 4.0 * f64::EPSILON * (1.0 + self.target.abs()) {
                break;
            }
            let nudge = 1e-6 * (1.0 + x.abs()) * if x + 1e-3 > greatest { -1.0 } else { 1.0 };
            let step = -here * nudge / (miss(x + nudge) - here);
            let mut trials = (0..12).map(|k| (x + step * 0.25f64.powi(k)).max(least).min(greatest));
            let closer =
                trials.find_map(|to| Some((to, miss(to))).filter(|t| t.1.abs() < here.abs()));
            let Some(closer) = closer else { break };
            (x, here) = closer;
        }
        point[self.pivot] = x;
        let is_solved = here.abs() <= 1e-9 * (1.0 + self.target.abs());
        is_solved.then(|| {
            self.guess.set(x);
            point
        })
    }
}

impl Likelihood for Constrained<'_> {
    fn value(&self, at: &[f64]) -> f64 {
        self.complete(at).map_or(f64::NEG_INFINITY, |point| self.model.value(&point))
    }

    fn derivatives(&self, at: &[f64]) -> Derivatives {
        let mut result = Derivatives::zeros(at.len());
        let Some(point) = self.complete(at) else {
            result.value = f64::NEG_INFINITY;
            return result;
        };
        let (full, p) = (self.model.derivatives(&point), self.pivot);
        let mut score = differentiate(self.score, &point, self.varied);
        if !score.is_finite() {
            // A score need not exist beyond a limit, where the coordinate cannot go either.
            let has_room = |&i: &usize| {
                let (least, greatest) = self.model.limits(i);
                i == p || (point[i] - least).min(greatest - point[i]) > 1e-5
            };
            let inner: Vec<usize> = self.varied.iter().copied().filter(has_room).collect();
            score = differentiate(self.score, &point, &inner);
        }
        let multiplier = full.gradient[p] / score.gradient[p];
        self.multiplier.set(multiplier);
        // How the pivot follows each other coordinate, and the Hessian of the Lagrangian.
        let follows = |i: usize| -score.gradient[i] / score.gradient[p];
        let bend = |i, j| full.hessian.get(i, j) - multiplier * score.hessian.get(i, j);
        result.value = full.value;
        result.gradient =
            (0..at.len()).map(|i| full.gradient[i] + follows(i) * full.gradient[p]).collect();
        result.hessian = SymmetricMatrix::from_fn(at.len(), |i, j| {
            bend(i, j)
                + follows(i) * bend(p, j)
                + follows(j) * (bend(i, p) + follows(i) * bend(p, p))
        });
        result
    }

    fn limits(&self, coordinate: usize) -> (f64, f64) {
        self.model.limits(coordinate)
    }
}
