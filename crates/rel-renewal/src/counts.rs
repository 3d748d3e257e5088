//! The distribution of a count.

use rel_dist::StochasticOrder;
use rel_num::volterra::Curve;
use rel_num::{Random, Result, check, vector, work};

use crate::simulation::{Budget, Simulation, share_with_error};
use crate::sums::{self, STEP_TOLERANCE};

/// A sum of counts drops the values at either end that are less likely than this.
const NEGLIGIBLE: f64 = 1e-18;
/// That of a sum with about 10,000 values.
const MAX_VARIANCE: f64 = 250_000.0;

/// The distribution of the number of failures by one time.
#[derive(Debug, Clone, PartialEq)]
pub struct CountDistribution {
    /// The count is all but certainly this or more.
    least: u64,
    /// The chance of reaching each count above `least`.
    tails: Vec<f64>,
    error: f64,
    is_simulated: bool,
}

impl CountDistribution {
    pub(crate) fn new(least: u64, mut tails: Vec<f64>, error: f64) -> Self {
        let mut bound = 1.0;
        for tail in &mut tails {
            bound = tail.clamp(0.0, bound);
            *tail = bound;
        }
        Self { least, tails, error, is_simulated: false }
    }

    /// From the distributions of the times to the failures after the `certain` ones.
    pub(crate) fn of_terms(certain: u64, terms: &[Curve]) -> Self {
        let error = error_of_sum(certain) + STEP_TOLERANCE * terms.len() as f64;
        Self::new(certain, terms.iter().map(sums::last_value).collect(), error)
    }

    /// From the count in each run of a simulation.
    pub(crate) fn simulated(
        simulation: Simulation,
        count: &(dyn Fn(&mut Random, &mut Budget) -> Result<usize> + Sync),
    ) -> Result<Self> {
        let runs_with = simulation.tally(count)?;
        let least = runs_with.keys().next().copied().unwrap_or(0);
        let most = runs_with.keys().next_back().copied().unwrap_or(0);

        let mut reaching = simulation.runs();
        let mut tails = Vec::new();
        let mut error = share_with_error(0.0, simulation).error;
        for count in least..most {
            let exactly = runs_with.get(&count).copied().unwrap_or(0);
            reaching -= exactly;
            let [own, tail] =
                [exactly, reaching].map(|runs| share_with_error(runs as f64, simulation));
            error = error.max(own.error).max(tail.error);
            tails.push(tail.value);
        }
        Ok(Self { is_simulated: true, ..Self::new(least as u64, tails, error) })
    }

    fn probabilities(&self) -> Vec<f64> {
        (self.least..=self.most()).map(|count| self.probability(count)).collect()
    }

    fn most(&self) -> u64 {
        self.least + self.tails.len() as u64
    }

    /// The sum of this count and an independent one.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        let own = self.probabilities();
        let mut sum = vec![0.0; own.len() + other.tails.len()];
        for (shift, chance) in other.probabilities().into_iter().enumerate() {
            vector::add_scaled(&own, chance, &mut sum[shift..]);
        }

        let first = sum.iter().position(|&chance| chance > NEGLIGIBLE).unwrap_or(0);
        let last = sum.iter().rposition(|&chance| chance > NEGLIGIBLE).unwrap_or(0);
        let mut tails = sum[first + 1..=last].to_vec();
        for index in (1..tails.len()).rev() {
            tails[index - 1] += tails[index];
        }
        Self::new(self.least + other.least + first as u64, tails, self.error + other.error)
    }

    /// The sum of so many independent copies, by doubling.
    pub(crate) fn repeated(mut self, mut copies: u64) -> Result<Self> {
        if self.variance() * copies as f64 > MAX_VARIANCE {
            return Err(sums::too_many());
        }

        let mut sum = Self::new(0, Vec::new(), 0.0);
        while copies > 0 {
            work::checkpoint()?;
            if copies % 2 == 1 {
                sum = sum.plus(&self);
            }
            copies /= 2;
            self = self.plus(&self);
        }
        Ok(sum)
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

    /// Whether it was simulated. The error is then three standard errors.
    pub fn is_simulated(&self) -> bool {
        self.is_simulated
    }

    /// How this count stands to another, by their chances of reaching each number. Differences
    /// within their errors count as none.
    pub fn stochastic_order(&self, other: &Self) -> StochasticOrder {
        let counts = (self.least..=self.most() + 1).chain(other.least..=other.most() + 1);
        let leads: Vec<f64> = counts.map(|n| self.at_least(n) - other.at_least(n)).collect();
        StochasticOrder::of_differences(&leads, self.error + other.error)
    }
}

/// Each doubling adds its own error, and doubles the rounding of the total probability.
pub(crate) fn error_of_sum(lives: u64) -> f64 {
    let lives = lives as f64;
    STEP_TOLERANCE * (2.0 + 2.0 * lives.max(1.0).log2()) + 1e-14 * lives
}
