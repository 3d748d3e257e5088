//! The moments of a censored sample, completed by a life.

use rel_dist::Life;
use rel_num::{Result, quad, sort};

use crate::{Censoring, LifeData, Observation};

const TOLERANCE: f64 = 1e-11;

/// The expected sums of `x` and `x^2` over the units, for `x = (t - centre) / unit`.
pub(super) struct Completion<'a> {
    pub life: &'a dyn Life,
    pub landmarks: Vec<f64>,
    pub centre: f64,
    pub unit: f64,
}

impl Completion<'_> {
    /// `rows` must have its suspensions in falling order of time.
    pub(super) fn sums(&self, rows: &[Observation]) -> Result<[f64; 2]> {
        let (mut sums, mut later) = ([0.0; 2], (f64::INFINITY, [0.0; 2]));
        for row in rows {
            let (start, excess) = match row.censoring() {
                Censoring::Exact => (row.lower(), [0.0; 2]),
                Censoring::Right => {
                    // What lies beyond the next suspension is known already.
                    let surviving =
                        |t: f64| (-self.life.hazard_increment(row.lower(), t - row.lower())).exp();
                    let (near, reach) =
                        (self.integrals(&surviving, row.lower(), later.0)?, surviving(later.0));
                    later = (row.lower(), [0, 1].map(|k| near[k] + reach * later.1[k]));
                    later
                }
                _ => self.within(row)?,
            };
            let x = (start - self.centre) / self.unit;
            sums = [
                sums[0] + row.count() as f64 * (x + excess[0]),
                sums[1] + row.count() as f64 * (x * x + excess[1]),
            ];
        }
        Ok(sums)
    }

    fn within(&self, row: &Observation) -> Result<(f64, [f64; 2])> {
        let (life, upper) = (self.life, row.upper());
        let is_left = row.censoring() == Censoring::Left;
        let lower = if is_left { life.quantile(1e-16 * life.cdf(upper))? } else { row.lower() };
        let failing = |t: f64| -(-life.hazard_increment(lower, t - lower)).exp_m1();
        let total = failing(upper);
        Ok((lower, self.integrals(&|t| 1.0 - failing(t) / total, lower, upper)?))
    }

    /// The integrals of a conditional reliability against `dx` and `d(x^2)`.
    fn integrals(&self, surviving: &dyn Fn(f64) -> f64, from: f64, to: f64) -> Result<[f64; 2]> {
        let inside = self.landmarks.iter().copied().filter(|&t| t > from && t < to);
        let knots: Vec<f64> = [from].into_iter().chain(inside).chain([to]).collect();
        let tolerance = TOLERANCE.max(1e-13 * from.abs() / (to - from)).min(1.0);
        let integral = |f: &dyn Fn(f64) -> f64| {
            quad::integrate(f, &knots, tolerance).map(|i| i.value / self.unit)
        };
        Ok([
            integral(surviving)?,
            integral(&|t| 2.0 * (t - self.centre) / self.unit * surviving(t))?,
        ])
    }
}

/// The rows in the order that [`Completion::sums`] needs.
pub(super) fn falling_rows(data: &LifeData) -> Vec<Observation> {
    let mut rows: Vec<Observation> = data.observations().collect();
    sort::by(&mut rows, |a, b| b.lower().total_cmp(&a.lower()));
    rows
}
