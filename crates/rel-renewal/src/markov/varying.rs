//! Chains whose rates change with time, by extrapolation of the implicit Euler method. Each Euler
//! step is free of subtraction, and each probability has its own relative error controlled.

use rel_num::{Error, Result, format};

use super::Edge;
use super::elimination::Eliminated;

const SUBSTEPS: [usize; 6] = [1, 2, 3, 4, 5, 6];
const TOLERANCE: f64 = 1e-10;
/// A probability below this keeps only absolute accuracy.
const FLOOR: f64 = 1e-25;
/// How many times extrapolation can magnify the rounding of a time.
const MAGNIFICATION: f64 = 4096.0;
/// The most steps, times the size of the chain.
const MAX_WORK: usize = 3_000_000;

/// The probabilities as time goes on. After them comes the time spent in the `counted` states.
pub(super) struct Evolution<'m> {
    /// The mean rates over a start and a duration, which may be 0.
    edges: &'m dyn Fn(f64, f64) -> Vec<Edge>,
    counted: &'m [bool],
    pub values: Vec<f64>,
    pub now: f64,
    step: f64,
    work: usize,
}

impl<'m> Evolution<'m> {
    pub(super) fn new(
        edges: &'m dyn Fn(f64, f64) -> Vec<Edge>,
        start: &[f64],
        counted: &'m [bool],
    ) -> Self {
        Self {
            edges,
            counted,
            values: [start, &[0.0]].concat(),
            now: 0.0,
            step: f64::INFINITY,
            work: 0,
        }
    }

    fn euler(&self, step: f64, substeps: usize) -> Result<Vec<f64>> {
        let (mut values, length) = (self.values.clone(), step / substeps as f64);
        let mut spent = values.pop().unwrap_or(0.0);
        for substep in 0..substeps {
            let from = self.now + substep as f64 * length;
            // Rates at the end suit a stiff chain, and mean rates get past an infinite one.
            let is_singular = self.now == 0.0 || step < 1e-9 * self.now;
            let mut edges = if is_singular {
                (self.edges)(from, length)
            } else {
                (self.edges)((from + length) * (1.0 - 1e-15), 0.0)
            };
            edges.iter_mut().for_each(|edge| edge.rate = (edge.rate * length).min(1e150));
            values = Eliminated::new(&edges, vec![1.0; values.len()], values)?.occupancy();
            spent += length
                * values
                    .iter()
                    .zip(self.counted)
                    .map(|(p, &counts)| p * f64::from(counts))
                    .sum::<f64>();
        }
        values.push(spent);
        Ok(values)
    }

    /// The extrapolated values, and their greatest relative error over `tolerance`.
    fn attempt(&self, step: f64, tolerance: f64) -> Result<(Vec<f64>, f64)> {
        let mut table = SUBSTEPS
            .iter()
            .map(|&substeps| self.euler(step, substeps))
            .collect::<Result<Vec<_>>>()?;
        let mut before = Vec::new();
        for order in 1..SUBSTEPS.len() {
            before = table[SUBSTEPS.len() - 1].clone();
            for row in (order..SUBSTEPS.len()).rev() {
                let ratio = SUBSTEPS[row] as f64 / SUBSTEPS[row - order] as f64;
                table[row] = table[row]
                    .iter()
                    .zip(&table[row - 1])
                    .map(|(fine, coarse)| fine + (fine - coarse) / (ratio - 1.0))
                    .collect();
            }
        }
        let best = table.pop().unwrap_or_default();
        let excess = best
            .iter()
            .zip(&before)
            .map(|(best, before)| (best - before).abs() / (tolerance * best.abs().max(FLOOR)));
        let excess =
            excess.fold(
                0.0,
                |worst, excess| if excess.is_nan() { f64::INFINITY } else { excess.max(worst) },
            );
        Ok((best, excess))
    }

    /// Goes on to `t`, with a step that ends at each of the `breaks`, which rise.
    pub(super) fn advance(&mut self, t: f64, breaks: &[f64]) -> Result<()> {
        while self.now < t {
            self.work += 30 + self.values.len();
            if self.work > MAX_WORK {
                let now = format::rounded(self.now, 4);
                return Err(Error::limit(format_args!("the limit on work came at time {now}"))
                    .with_remedy("ask for an earlier time"));
            }

            let (passed, coming) = breaks.split_at(breaks.partition_point(|&at| at <= self.now));
            let stop = coming.first().map_or(t, |&time| time.min(t));
            let least = (4.0 * f64::EPSILON * self.now).max(1e-300);
            let step = self.step.max(least).min(stop - self.now);

            // A rate that begins at a break depends on the time since, which has few digits at
            // first.
            let since_break = self.now - passed.last().unwrap_or(&0.0) + step;
            let rounding = MAGNIFICATION * f64::EPSILON * self.now / since_break;
            let (values, excess) = self.attempt(step, TOLERANCE.max(rounding))?;
            self.step = step * (0.8 * excess.powf(-1.0 / SUBSTEPS.len() as f64)).clamp(0.1, 4.0);
            if excess <= 1.0 || step <= least {
                self.values = values.into_iter().map(|value| value.max(0.0)).collect();
                self.now = if step == stop - self.now { stop } else { self.now + step };
            }
        }
        Ok(())
    }
}
