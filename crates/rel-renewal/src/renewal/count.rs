//! The time to the n-th renewal, and the distribution of the count.

use rel_num::volterra::Curve;
use rel_num::{Result, check};

use super::RenewalProcess;
use crate::curve::{Computed, FailurePoint};
use crate::lives;
use crate::sums::{self, STEP_TOLERANCE};

/// The distribution of the number of failures by one time.
#[derive(Debug, Clone, PartialEq)]
pub struct CountDistribution {
    /// The count is all but certainly this or more.
    least: u64,
    /// The chance of reaching each count above `least`.
    tails: Vec<f64>,
    error: f64,
}

impl CountDistribution {
    pub(crate) fn new(least: u64, mut tails: Vec<f64>, error: f64) -> Self {
        let mut bound = 1.0;
        for tail in &mut tails {
            bound = tail.clamp(0.0, bound);
            *tail = bound;
        }
        Self { least, tails, error }
    }

    /// `P(N >= count)`.
    pub fn at_least(&self, count: u64) -> f64 {
        match count.checked_sub(self.least + 1) {
            None => 1.0,
            Some(index) => usize::try_from(index)
                .ok()
                .and_then(|index| self.tails.get(index))
                .map_or(0.0, |&p| p),
        }
    }

    /// `P(N = count)`.
    pub fn probability(&self, count: u64) -> f64 {
        self.at_least(count) - self.at_least(count.saturating_add(1))
    }

    /// The least `n` with `P(N <= n) >= probability`: the spares that give this service level.
    pub fn quantile(&self, probability: f64) -> Result<u64> {
        let risk = 1.0 - check::open_probability("probability", probability)?;
        Ok(self.least + self.tails.partition_point(|&tail| tail > risk) as u64)
    }

    /// The mean count.
    pub fn mean(&self) -> f64 {
        self.least as f64 + self.tails.iter().sum::<f64>()
    }

    /// The variance of the count.
    pub fn variance(&self) -> f64 {
        let centre = self.tails.iter().sum::<f64>();
        let term = |k: usize| (k as f64 - centre).powi(2) * self.probability(self.least + k as u64);
        (0..=self.tails.len()).map(term).sum()
    }

    /// An estimate of the absolute error of each probability.
    pub fn error(&self) -> f64 {
        self.error
    }
}

/// Each doubling adds its own error, and doubles the rounding of the total probability.
fn error_of_sum(lives: u64) -> f64 {
    let lives = lives as f64;
    STEP_TOLERANCE * (2.0 + 2.0 * lives.max(1.0).log2()) + 1e-14 * lives
}

impl RenewalProcess<'_> {
    fn time_to(&self, count: u64, horizon: f64) -> Result<Curve> {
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

    fn distribution(certain: u64, terms: &[Curve]) -> CountDistribution {
        let error = error_of_sum(certain) + STEP_TOLERANCE * terms.len() as f64;
        CountDistribution::new(certain, terms.iter().map(sums::last_value).collect(), error)
    }

    /// The distribution of the number of renewals by `t`.
    pub fn count_distribution(&self, t: f64) -> Result<CountDistribution> {
        self.doubtful_renewals(t).map(|(certain, terms)| Self::distribution(certain, &terms))
    }

    pub(super) fn point_by_counting(&self, time: f64) -> Result<FailurePoint> {
        let (certain, terms) = self.doubtful_renewals(time)?;
        let counts = Self::distribution(certain, &terms);
        let (expected_failures, error) = (counts.mean(), counts.error * terms.len() as f64);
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
