//! Gauss-Legendre rules of any order.

use std::f64::consts::PI;
use std::sync::OnceLock;

const MAX_POINTS: usize = 128;

/// A rule on `[0, 1]` that is exact for polynomials of degree below twice its number of points.
///
/// ```
/// let rule = rel_num::quad::GaussLegendre::of_points(3);
/// assert!((rule.integrate(|x| x.powi(5), 0.0, 2.0) - 64.0 / 6.0).abs() < 1e-14);
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct GaussLegendre {
    nodes: Vec<f64>,
    weights: Vec<f64>,
}

impl GaussLegendre {
    /// The rule with this many points, from 1 to 128; other numbers get the nearest of these.
    /// Each rule is computed once.
    pub fn of_points(points: usize) -> &'static Self {
        static RULES: [OnceLock<GaussLegendre>; MAX_POINTS] =
            [const { OnceLock::new() }; MAX_POINTS];
        let points = points.clamp(1, MAX_POINTS);
        RULES[points - 1].get_or_init(|| {
            let (nodes, weights) = (0..points).map(|i| node_and_weight(points, i)).unzip();
            Self { nodes, weights }
        })
    }

    /// The nodes, rising.
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The weights, which sum to 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Applies the rule to `[a, b]`.
    #[inline]
    pub fn integrate(&self, mut f: impl FnMut(f64) -> f64, a: f64, b: f64) -> f64 {
        let terms = self.nodes.iter().zip(&self.weights).map(|(x, w)| w * f(a + (b - a) * x));
        (b - a) * terms.sum::<f64>()
    }
}

fn node_and_weight(points: usize, index: usize) -> (f64, f64) {
    let n = points as f64;
    let mut x = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
    let mut slope = 1.0;
    for _ in 0..8 {
        let (mut before, mut value) = (1.0, x);
        for k in (2..=points).map(|k| k as f64) {
            (before, value) = (value, ((2.0 * k - 1.0) * x * value - (k - 1.0) * before) / k);
        }
        slope = n * (before - x * value) / ((1.0 - x) * (1.0 + x));
        x -= value / slope;
    }
    (0.5 * (1.0 + x), 1.0 / ((1.0 - x) * (1.0 + x) * slope * slope))
}
