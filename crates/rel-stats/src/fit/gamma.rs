//! The gamma likelihood with its derivatives.
//!
//! Coordinate 0 is `-ln(rate origin)` and coordinate 1 is `ln(shape)`.

use rel_dist::Gamma;
use rel_num::special::{digamma, ln_poisson, trigamma};
use rel_num::{difference, parallel, vector};

use super::general::ln_probability;
use crate::data::KINDS;
use crate::likelihood::{Derivatives, Likelihood};
use crate::{Censoring, LifeData, Observation};

const PIECE: usize = 1024;
/// The series for the lower tail is used up to this shape, with at most this many terms.
const SERIES_SHAPE: f64 = 100.0;
const SERIES_TERMS: usize = 200;

/// A log-likelihood, then its derivatives in `l = ln rate` and the shape `a`: l, a, ll, la, aa.
type Jet = [f64; 6];

fn add(a: Jet, b: Jet, weight: f64) -> Jet {
    std::array::from_fn(|i| a[i] + weight * b[i])
}

pub(crate) struct GammaLikelihood {
    data: LifeData,
    origin: f64,
    /// The exact failures enter by their number, their mean, and `Σ ln(t / mean)`.
    failures: f64,
    mean: f64,
    ln_spread: f64,
}

impl GammaLikelihood {
    pub(crate) fn new(data: &LifeData, origin: f64) -> Self {
        let exact = data.columns(Censoring::Exact);
        let total = |values: &[f64]| {
            exact
                .counts(0..exact.len())
                .map_or_else(|| vector::sum(values), |counts| vector::dot(counts, values))
        };
        let failures = exact.units();
        let mean = if exact.is_empty() { origin } else { total(&exact.time) / failures };
        let mut logs = vec![0.0; exact.len()];
        vector::ln_scaled(&exact.time, 1.0 / mean, &mut logs);
        Self { data: data.clone(), origin, failures, mean, ln_spread: total(&logs) }
    }

    fn exact_failures(&self, shape: &Shape, rate: f64) -> Jet {
        let (a, x, n) = (shape.a, rate * self.mean, self.failures);
        let value = n * (ln_poisson(a, x) + (a / self.mean).ln()) + (a - 1.0) * self.ln_spread;
        [
            value,
            n * (a - x),
            n * (x.ln() - shape.digamma) + self.ln_spread,
            -n * x,
            n,
            -n * shape.trigamma,
        ]
    }
}

/// What all rows share at one shape.
struct Shape {
    a: f64,
    digamma: f64,
    trigamma: f64,
    ln_factorial: f64,
    /// For each term of the series: `1 / (a + n)`, and the term's first and second derivatives in
    /// `a` as multiples of the term.
    series: Vec<[f64; 3]>,
}

impl Shape {
    fn new(a: f64) -> Self {
        let (mut first, mut second) = (0.0, 0.0);
        let series = (1..=SERIES_TERMS).map(|n| {
            let factor = 1.0 / (a + n as f64);
            (first, second) = (first - factor, second + factor * factor);
            [factor, first, first * first + second]
        });
        let ln_factorial = rel_num::special::ln_gamma_1p(a);
        Self {
            a,
            series: series.collect(),
            digamma: digamma(a),
            trigamma: trigamma(a),
            ln_factorial,
        }
    }

    /// `ln Q` and its two derivatives in the shape, where `1 - P` keeps enough digits.
    fn ln_upper_by_series(&self, x: f64, ln_x: f64, front: f64) -> Option<[f64; 3]> {
        if self.a > SERIES_SHAPE || x > self.a + 4.0 * self.a.sqrt() + 4.0 {
            return None;
        }
        let (mut term, mut sums) = (1.0, [1.0, 0.0, 0.0]);
        for [factor, first, second] in &self.series {
            term *= x * factor;
            sums = [sums[0] + term, sums[1] + term * first, sums[2] + term * second];
            if term < 1e-17 * sums[0] {
                break;
            }
        }
        let slope = ln_x - self.digamma - 1.0 / self.a;
        let bend = slope * slope - self.trigamma + 1.0 / (self.a * self.a);
        let upper = 1.0 - front * sums[0];
        let first = -front * (slope * sums[0] + sums[1]) / upper;
        let second = -front * (bend * sums[0] + 2.0 * slope * sums[1] + sums[2]) / upper;
        (upper > 1e-3).then(|| [(-front * sums[0]).ln_1p(), first, second - first * first])
    }

    /// A censored row whose ends have been multiplied by the rate.
    fn censored(&self, lower: f64, upper: f64) -> Jet {
        let a = self.a;
        // For each end: the end, its logarithm, and the logarithm of x times the density there.
        let end = |x: f64| {
            let ln_x = x.ln();
            let ln_front =
                if a > SERIES_SHAPE { ln_poisson(a, x) } else { a * ln_x - x - self.ln_factorial };
            (x, ln_x, ln_front)
        };
        let ends = [(lower, -1.0), (upper, 1.0)]
            .map(|(x, sign)| (x > 0.0 && x.is_finite()).then(|| (end(x), sign)));
        let by_series = match ends {
            [None, None] if lower == 0.0 => return [0.0; 6],
            [Some(((x, ln_x, ln_front), _)), None] => {
                self.ln_upper_by_series(x, ln_x, ln_front.exp())
            }
            _ => None,
        };
        let [value, by_a, by_aa] = by_series.unwrap_or_else(|| {
            let row = Observation::interval(lower, upper);
            let at_shape = |a: &[f64]| {
                Gamma::new(a[0], 1.0).map_or(f64::NAN, |life| ln_probability(&life, &row))
            };
            let found = difference::central(at_shape, &[a], &[2e-3 * a.min(a.sqrt())]);
            [found.value, found.gradient[0], found.hessian.get(0, 0)]
        });
        let (mut by_l, mut by_ll, mut by_la) = (0.0, 0.0, 0.0);
        for ((x, ln_x, ln_front), sign) in ends.into_iter().flatten() {
            let flow = sign * a * (ln_front - value).exp();
            (by_l, by_ll, by_la) =
                (by_l + flow, by_ll + flow * (a - x), by_la + flow * (ln_x - self.digamma));
        }
        [value, by_l, by_a, by_ll - by_l * by_l, by_la - by_l * by_a, by_aa]
    }
}

impl Likelihood for GammaLikelihood {
    fn value(&self, at: &[f64]) -> f64 {
        self.derivatives(at).value
    }

    fn derivatives(&self, at: &[f64]) -> Derivatives {
        let (rate, shape) = ((-at[0]).exp() / self.origin, Shape::new(at[1].exp()));
        let mut total = self.exact_failures(&shape, rate);
        for censoring in KINDS {
            let columns = self.data.columns(censoring);
            let add_row = |mut sum: Jet, index: usize| {
                let (row, count) = (columns.observation(censoring, index), columns.count_at(index));
                if censoring != Censoring::Exact {
                    sum = add(sum, shape.censored(rate * row.lower(), rate * row.upper()), count);
                }
                if row.entry() > 0.0 {
                    sum = add(sum, shape.censored(rate * row.entry(), f64::INFINITY), -count);
                }
                sum
            };
            if censoring != Censoring::Exact || !columns.entry.is_empty() {
                let piece = |rows: std::ops::Range<usize>| rows.fold([0.0; 6], add_row);
                total = add(
                    total,
                    parallel::fold(columns.len(), PIECE, &piece, &|a, b| add(a, b, 1.0)),
                    1.0,
                );
            }
        }
        let ([value, by_l, by_a, by_ll, by_la, by_aa], a) = (total, shape.a);
        let mut result = Derivatives::zeros(2);
        (result.value, result.gradient) = (value, vec![-by_l, a * by_a]);
        result.hessian.add(0, 0, by_ll);
        result.hessian.add(0, 1, -a * by_la);
        result.hessian.add(1, 1, a * (a * by_aa + by_a));
        result
    }
}
