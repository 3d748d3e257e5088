//! The time of the Poisson event whose number is random.

use rel_num::special::{incomplete_gamma, ln_add_exp, ln_poisson};

use super::from_ln_tails;
use crate::Life;

/// Events come at `rate`, and the tables give logarithms of probabilities by their number.
///
/// Every sum has positive terms, so both tails are exact. Those who outlast the tables fail at the
/// next event.
#[derive(Debug)]
pub(crate) struct Counted {
    pub(crate) rate: f64,
    /// Of having failed after this many events, from 0.
    pub(crate) failed: Vec<f64>,
    /// Of having survived them.
    pub(crate) surviving: Vec<f64>,
    /// Of having survived them, and failing at the next.
    pub(crate) fatal: Vec<f64>,
}

impl Counted {
    pub(crate) fn new(rate: f64) -> Self {
        Self { rate, failed: vec![f64::NEG_INFINITY], surviving: vec![0.0], fatal: vec![0.0] }
    }

    /// Adds the next event, from the logarithms of its three probabilities.
    pub(crate) fn push(&mut self, fatal: f64, failed: f64, surviving: f64) {
        self.fatal.pop();
        self.fatal.extend([fatal, surviving]);
        self.failed.push(failed);
        self.surviving.push(surviving);
    }

    /// The logarithm of the probability of outlasting the tables.
    pub(crate) fn ln_left(&self) -> f64 {
        self.surviving[self.surviving.len() - 1]
    }

    /// The mean of a table over the number of events by `t`.
    fn mixed(&self, table: &[f64], t: f64) -> f64 {
        let mean = self.rate * t;
        if mean == f64::INFINITY || mean <= 0.0 {
            return if mean > 0.0 { f64::NEG_INFINITY } else { table[0] };
        }
        let mode = (mean as usize).min(table.len() - 1);
        let mut sum = ln_poisson(mode as f64, mean) + table[mode];
        let mut add = |counts: &mut dyn Iterator<Item = usize>| {
            let (mut top, mut scaled) = (sum.max(f64::MIN), f64::from(sum.is_finite()));
            for count in counts {
                let ln_weight = ln_poisson(count as f64, mean);
                if ln_weight < top - 45.0 {
                    break;
                }
                let term = ln_weight + table[count];
                if term > top {
                    (top, scaled) = (term, scaled * (top - term).exp());
                }
                scaled += (term - top).exp();
            }
            sum = top + scaled.ln();
        };
        add(&mut (0..mode).rev());
        add(&mut (mode + 1..table.len()));
        sum
    }

    pub(crate) fn ln_tail(&self, t: f64, failed: bool) -> f64 {
        if !failed {
            return self.mixed(&self.surviving, t);
        }
        let beyond = incomplete_gamma(self.failed.len() as f64, self.rate * t).ln_lower;
        ln_add_exp(self.mixed(&self.failed, t), beyond)
    }
}

impl Life for Counted {
    from_ln_tails!();

    fn ln_pdf(&self, t: f64) -> f64 {
        self.rate.ln() + self.mixed(&self.fatal, t)
    }

    fn landmarks(&self) -> Vec<f64> {
        Vec::new()
    }
}
