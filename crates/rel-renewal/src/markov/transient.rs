//! The probabilities of the states at a time. Only sums and products of positive numbers are
//! formed, so the smallest probability is as accurate as the largest.

use rel_num::special::ln_poisson;
use rel_num::work::{self, Stage};
use rel_num::{Error, Result, vector};

use super::Edge;
use super::iteration::Inflows;

/// The most multiplications: some seconds of work.
const MAX_WORK: f64 = 6e10;
/// The Poisson terms of one short step.
const SHORT_TERMS: usize = 20;

/// The chain as jumps at one pace, some of which go nowhere.
struct Uniformized {
    pace: f64,
    stays: Vec<f64>,
    moves: Inflows,
}

impl Uniformized {
    fn new(edges: &[Edge], states: usize) -> Self {
        let mut exits = vec![0.0; states];
        edges.iter().for_each(|edge| exits[edge.from] += edge.rate);
        // With room to spare, the chance of staying is no small difference.
        let pace = 1.25 * exits.iter().copied().fold(0.0, f64::max);
        let moves: Vec<Edge> =
            edges.iter().map(|edge| Edge { rate: edge.rate / pace, ..*edge }).collect();
        let moves = Inflows::new(&moves, states);
        Self { pace, stays: exits.iter().map(|exit| 1.0 - exit / pace).collect(), moves }
    }

    /// The distribution after a Poisson number of jumps with this mean.
    fn after(&self, start: &[f64], mean: f64, terms: usize) -> Result<Vec<f64>> {
        let (mut now, mut next, mut total) =
            (start.to_vec(), start.to_vec(), vec![0.0; start.len()]);
        for jumps in 0..terms {
            work::checkpoint()?;
            let weight = ln_poisson(jumps as f64, mean).exp();
            vector::add_scaled(&now, weight, &mut total);
            for (state, (next, stay)) in next.iter_mut().zip(&self.stays).enumerate() {
                *next = now[state] * stay + self.moves.flow(state, &now);
            }
            std::mem::swap(&mut now, &mut next);

            // The later terms add at most their weight to any state, even to the least likely.
            let later = weight * mean / (jumps as f64 + 1.0 - mean);
            let is_settled =
                |(total, now): (&f64, &f64)| later <= f64::EPSILON * total || total + now == 0.0;
            if jumps as f64 > mean
                && later <= f64::EPSILON
                && total.iter().zip(&now).all(is_settled)
            {
                break;
            }
        }
        Ok(normalized(total))
    }

    /// Squares the matrix of a short step. Rescaling each row stops rounding from doubling too.
    fn by_squaring(&self, start: &[f64], t: f64, squarings: i32) -> Result<Vec<f64>> {
        let mean = (0..squarings).fold(t, |step, _| 0.5 * step) * self.pace;
        let row = |state| {
            self.after(
                &(0..start.len()).map(|other| f64::from(other == state)).collect::<Vec<_>>(),
                mean,
                SHORT_TERMS,
            )
        };
        let mut matrix = (0..start.len()).map(row).collect::<Result<Vec<_>>>()?;

        let stage = Stage::new("following the chain", squarings as u64 * start.len() as u64);
        for _ in 0..squarings {
            let mut squared = Vec::with_capacity(matrix.len());
            for row in &matrix {
                squared.push(times(row, &matrix));
                stage.advance(1)?;
            }
            matrix = squared;
        }
        Ok(times(start, &matrix))
    }
}

fn times(row: &[f64], matrix: &[Vec<f64>]) -> Vec<f64> {
    let mut product = vec![0.0; row.len()];
    for (&weight, row) in row.iter().zip(matrix).filter(|(weight, _)| **weight > 0.0) {
        vector::add_scaled(row, weight, &mut product);
    }
    normalized(product)
}

/// Subnormal numbers are dropped, since arithmetic on them is very slow.
fn normalized(mut row: Vec<f64>) -> Vec<f64> {
    let total = vector::sum(&row);
    row.iter_mut()
        .for_each(|value| *value = if *value < f64::MIN_POSITIVE { 0.0 } else { *value / total });
    row
}

/// By whichever is cheaper: following the jumps, or squaring.
pub(super) fn probabilities(edges: &[Edge], start: &[f64], t: f64) -> Result<Vec<f64>> {
    let chain = Uniformized::new(edges, start.len());
    if chain.pace * t == 0.0 {
        return Ok(start.to_vec());
    }
    let (states, mean) = (start.len() as f64, chain.pace * t);
    let terms = mean + 12.0 * mean.sqrt() + 30.0 + states.min(300.0);
    // A far state takes many jumps, which must be spread over enough short steps.
    let squarings = (chain.pace.log2() + t.log2() + 1.0).max(states.min(300.0).log2()).ceil();
    let (following, squaring) =
        (terms * (12.0 * (edges.len() as f64 + states) + 500.0), squarings * states.powi(3));
    if !(following.min(squaring) <= MAX_WORK && chain.pace.is_finite()) {
        return Err(Error::limit("the chain is too large and too stiff to follow so far")
            .with_remedy("ask for an earlier time, or use the limiting values"));
    }
    if following < squaring {
        chain.after(start, mean, terms as usize)
    } else {
        chain.by_squaring(start, t, squarings as i32)
    }
}
