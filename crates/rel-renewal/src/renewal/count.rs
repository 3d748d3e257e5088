//! The time to the n-th renewal, and the distribution of the count.

use rel_num::volterra::Curve;
use rel_num::{Result, check};

use super::RenewalProcess;
use crate::counts::{CountDistribution, error_of_sum};
use crate::curve::{Computed, FailurePoint};
use crate::lives;
use crate::sums;

impl RenewalProcess<'_> {
    pub(crate) fn time_to(&self, count: u64, horizon: f64) -> Result<Curve> {
        sums::plus_lives(sums::tabulate(&*self.first, horizon)?, &*self.life, count - 1)
    }

    /// The chance that the renewal of this number has come by `t`: the n-fold convolution.
    pub fn convolution(&self, count: u64, t: f64) -> Result<Computed> {
        if count == 0 {
            return check::non_negative("time", t).map(|_| Computed { value: 1.0, error: 0.0 });
        }
        let value = sums::last_value(&self.time_to(count, t)?);
        Ok(Computed { value, error: error_of_sum(count) * value.max(1e-4).sqrt() })
    }

    /// The density at `t` of the time to the renewal of this number, counted from 1.
    pub fn convolution_density(&self, count: u64, t: f64) -> Result<f64> {
        check::positive("count", count as f64)?;
        Ok(self.time_to(count, t)?.slope(t).max(0.0))
    }

    /// The distributions of the times to the renewals that are neither certain nor impossible by
    /// `t`, and the number of those before them.
    fn doubtful_renewals(&self, t: f64) -> Result<(u64, Vec<Curve>)> {
        let limits = self.limits();
        let spread = (limits.variance_rate * check::non_negative("time", t)?).sqrt();
        if spread > 500.0 && spread.is_finite() || limits.rate * t > 1e12 {
            return Err(sums::too_many());
        }
        let mut margin = 9.0 * spread + 2.0;
        let (certain, first) = loop {
            // A life without a variance gives NaN, and so 0.
            let certain = (limits.rate * t - margin) as u64;
            let first = self.time_to(certain + 1, t)?;
            if certain == 0 || sums::last_value(&first) >= 1.0 - error_of_sum(certain) {
                break (certain, first);
            }
            margin *= 2.0;
        };
        Ok((certain, sums::series(first, u64::MAX, |_| lives::distribution(&*self.life, 1.0))?))
    }

    /// The distribution of the number of renewals by `t`.
    pub fn count_distribution(&self, t: f64) -> Result<CountDistribution> {
        self.doubtful_renewals(t)
            .map(|(certain, terms)| CountDistribution::of_terms(certain, &terms))
    }

    pub(super) fn point_by_counting(&self, time: f64) -> Result<FailurePoint> {
        let (certain, terms) = self.doubtful_renewals(time)?;
        let counts = CountDistribution::of_terms(certain, &terms);
        let (expected_failures, error) = (counts.mean(), counts.error() * terms.len() as f64);
        if error > self.tolerance * expected_failures {
            return Err(lives::out_of_reach(error / expected_failures, self.tolerance));
        }
        let intensity = terms.iter().map(|term| term.slope(time)).sum::<f64>().max(0.0);
        let variance = Some(counts.variance());
        Ok(FailurePoint {
            time,
            expected_failures,
            error,
            intensity,
            variance,
            explosion_probability: None,
            is_simulated: false,
        })
    }
}
