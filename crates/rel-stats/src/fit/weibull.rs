//! The tuned path: a Weibull on failures and suspensions, by a search in the shape alone.
//!
//! With `y = ln(t / last)` and weights `e^(shape y)`, the best scale is known for each shape, and
//! the best shape has `1 / shape` equal to the weighted mean of `y` less its mean over failures.

use std::ops::Range;

use rel_num::special::ln_ratio;
use rel_num::{SymmetricMatrix, parallel, vector};

use super::form::Frame;
use crate::data::Columns;
use crate::likelihood::Maximum;

const BLOCK: usize = 512;
/// The most rows of a small sample, whose cost lies in calls and allocation.
const FEW: usize = 128;
/// Rows for one thread: about 50 microseconds of work, which repays waking it.
const PIECE: usize = 1 << 15;
/// Halley's step leaves an error of its cube, and the information one of its square.
const TOLERANCE: f64 = 1e-5;
const MAX_STEPS: usize = 200;

pub(crate) struct Solution {
    /// Its origin is the last time, and its unit the reciprocal of the shape.
    pub frame: Frame,
    pub maximum: Maximum,
    /// The mean of the logarithms of the failure times.
    pub mean_ln_failure: f64,
}

impl Solution {
    pub(crate) fn shape(&self) -> f64 {
        1.0 / self.frame.unit
    }

    pub(crate) fn ln_scale(&self) -> f64 {
        self.frame.score(self.maximum.at()[0])
    }
}

/// The rows of one kind. Logarithms are kept while they fit in the cache, and else computed anew.
struct Part<'a> {
    columns: &'a Columns,
    logs: Vec<f64>,
    per_last: f64,
}

impl<'a> Part<'a> {
    fn new(columns: &'a Columns, last: f64) -> Self {
        let mut logs = vec![0.0; if columns.len() <= PIECE { columns.len() } else { 0 }];
        logarithms(&columns.time, 1.0 / last, &mut logs);
        Self { columns, logs, per_last: 1.0 / last }
    }

    /// `Σ w e^(shape y) y^k` for `k` from 0 to 3, and then `Σ w y`.
    fn sums(&self, shape: f64) -> [f64; 5] {
        parallel::fold(self.columns.len(), PIECE, &|rows| self.sums_over(rows, shape), &add)
    }

    fn sums_over(&self, rows: Range<usize>, shape: f64) -> [f64; 5] {
        let (mut fresh, mut weights, mut total) = ([0.0; BLOCK], [0.0; BLOCK], [0.0; 5]);
        for start in rows.clone().step_by(BLOCK) {
            let block = start..rows.end.min(start + BLOCK);
            let logs = self.logs.get(block.clone()).unwrap_or_else(|| {
                logarithms(
                    &self.columns.time[block.clone()],
                    self.per_last,
                    &mut fresh[..block.len()],
                );
                &fresh[..block.len()]
            });
            let (weights, counts) = (&mut weights[..block.len()], self.columns.counts(block));
            vector::exp_affine(logs, shape, 0.0, weights);
            weights
                .iter_mut()
                .zip(counts.unwrap_or(&[]))
                .for_each(|(weight, count)| *weight *= count);
            let [s0, s1, s2, s3] = vector::power_sums(weights, logs);
            let plain =
                counts.map_or_else(|| vector::sum(logs), |counts| vector::dot(counts, logs));
            total = add(total, [s0, s1, s2, s3, plain]);
        }
        total
    }
}

fn add(a: [f64; 5], b: [f64; 5]) -> [f64; 5] {
    std::array::from_fn(|i| a[i] + b[i])
}

fn logarithms(times: &[f64], per_last: f64, out: &mut [f64]) {
    vector::ln_scaled(times, per_last, out);
    // A suspension at time 0 has no weight, and a ratio may have underflowed.
    if vector::sum(out) == f64::NEG_INFINITY {
        for (out, &time) in out.iter_mut().zip(times) {
            *out = if time > 0.0 { ln_ratio(time, 1.0 / per_last) } else { -1e90 };
        }
    }
}

/// The maximum, or `None` if no failure comes before the last time.
pub(crate) fn solve(exact: &Columns, right: &Columns, start: Option<f64>) -> Option<Solution> {
    let (first_failure, last_failure) = vector::range(&exact.time[..exact.len().min(PIECE)]);
    let last = [exact, right].iter().map(|part| greatest(&part.time)).fold(last_failure, f64::max);
    if !(first_failure < last || vector::range(&exact.time).0 < last) {
        return None;
    }
    let (failures, rows) = (exact.units(), exact.len() + right.len());
    let start = |logs: &[f64]| start.unwrap_or_else(|| first_shape(logs, first_failure, last));
    if rows > FEW || !(exact.count.is_empty() && right.count.is_empty()) {
        let parts = [Part::new(exact, last), Part::new(right, last)];
        return search(start(&parts[0].logs), last, failures, |shape| {
            let of_failures = parts[0].sums(shape);
            let [s0, s1, s2, s3, _] = add(of_failures, parts[1].sums(shape));
            ([s0, s1, s2, s3], of_failures[4])
        });
    }
    // Whole vectors are faster than a ragged end. The padding has no weight.
    let (mut times, mut logs, padded) = ([last; FEW], [0.0; FEW], rows.next_multiple_of(16));
    times[..exact.len()].copy_from_slice(&exact.time);
    times[exact.len()..rows].copy_from_slice(&right.time);
    logarithms(&times[..padded], 1.0 / last, &mut logs[..padded]);
    let (mut weights, of_failures) = (times, &logs[..exact.len()]);
    let failure_sum = of_failures.iter().sum();
    search(start(of_failures), last, failures, |shape| {
        vector::exp_affine(&logs[..padded], shape, 0.0, &mut weights);
        weights[rows..padded].fill(0.0);
        (vector::power_sums(&weights, &logs[..padded]), failure_sum)
    })
}

/// `sums` gives `Σ w e^(shape y) y^k` for `k` from 0 to 3, and `Σ w y` over the failures.
fn search(
    mut shape: f64,
    last: f64,
    failures: f64,
    mut sums: impl FnMut(f64) -> ([f64; 4], f64),
) -> Option<Solution> {
    let (mut low, mut high) = (0.0, f64::INFINITY);
    for _ in 0..MAX_STEPS {
        let ([s0, s1, s2, s3], failure_sum) = sums(shape);
        let (failure_mean, mean) = (failure_sum / failures, s1 / s0);
        let variance = (s2 / s0 - mean * mean).max(0.0);
        let skew = s3 / s0 - mean * (3.0 * variance + mean * mean);
        // The root of `shape * gap - 1`, which is closer to a line than the score is.
        let gap = mean - failure_mean;
        let (miss, slope, bend) =
            (shape * gap - 1.0, gap + shape * variance, 2.0 * variance + shape * skew);
        let step = -miss / (slope - 0.5 * miss * bend / slope);
        if step.abs() <= TOLERANCE * shape && miss.abs() < 0.1 {
            let ln_sum =
                (s0 / failures).ln() + step * (mean + 0.5 * step * (variance + step * skew / 3.0));
            let tilted =
                [ln_sum, mean + step * (variance + 0.5 * step * skew), variance + step * skew];
            return Some(solution(
                last,
                shape + step,
                failures,
                failure_mean,
                tilted,
                step / shape,
            ));
        }
        *(if miss < 0.0 { &mut low } else { &mut high }) = shape;
        shape = match shape + step {
            next if next > low && next < high && next < 20.0 * shape => next,
            _ if high == f64::INFINITY => 4.0 * shape,
            _ => (low.max(high / 16.0) * high).sqrt(),
        };
    }
    None
}

fn greatest(times: &[f64]) -> f64 {
    parallel::fold(times.len(), 4 * PIECE, &|rows| vector::range(&times[rows]).1, &f64::max)
}

/// From the spread of the failures' logarithms, as if the sample were complete.
fn first_shape(logs: &[f64], first_failure: f64, last: f64) -> f64 {
    let n = logs.len() as f64;
    let mean = vector::sum(logs) / n;
    let variance = vector::dot(logs, logs) / n - mean * mean;
    let least = 1.0 / ln_ratio(last, first_failure);
    let guess = if variance > 0.01 * mean * mean { 1.2 / variance.sqrt() } else { -1.0 / mean };
    if guess.is_normal() && guess > 0.0 { guess } else { least.min(1e6) }
}

/// `tilted` holds `ln(Σ weights / failures)`, and the weighted mean and variance of `y`.
fn solution(
    last: f64,
    shape: f64,
    failures: f64,
    failure_mean: f64,
    tilted: [f64; 3],
    step: f64,
) -> Solution {
    let [location, mean, variance] = tilted;
    let mean_ln_failure = failure_mean + last.ln();
    let value = failures * (shape.ln() + shape * failure_mean - location - mean_ln_failure - 1.0);
    let (centre, spread) = (shape * mean - location, 1.0 + shape * shape * variance);
    let entries = [[spread + centre * centre, -centre], [-centre, 1.0]];
    let covariance = SymmetricMatrix::from_fn(2, |i, j| entries[i][j] / (failures * spread));
    Solution {
        frame: Frame::logarithmic(last, 1.0 / shape),
        maximum: Maximum::known(vec![location, 0.0], value, covariance, step.abs()),
        mean_ln_failure,
    }
}
