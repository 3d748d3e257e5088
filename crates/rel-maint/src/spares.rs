//! The spares that a fleet needs, for a period without resupply or under one-for-one resupply.

use rel_dist::Life;
use rel_num::{Error, Result, Warning, check, vector};
use rel_renewal::RenewalProcess;

/// Probabilities below this are dropped from the ends.
const NEGLIGIBLE: f64 = 1e-20;
const MAX_WIDTH: usize = 100_000;

/// The distribution of the number of spares that independent positions use up.
///
/// ```
/// use rel_maint::SparesDemand;
/// use rel_renewal::RenewalProcess;
///
/// let position = RenewalProcess::new(rel_dist::Exponential::from_mean(1000.0)?)?;
/// let demand = SparesDemand::new(&position, 20, 500.0)?;
/// assert_eq!(demand.spares_for(0.95)?, 15);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct SparesDemand {
    /// The least number that has any probability.
    least: u64,
    probabilities: Vec<f64>,
    error: f64,
    warnings: Vec<Warning>,
}

impl SparesDemand {
    /// For `units` positions that each follow `process` for the `horizon`. A fleet of all ages is a
    /// [stationary](RenewalProcess::with_stationary_start) process.
    pub fn new(process: &RenewalProcess<'_>, units: u64, horizon: f64) -> Result<Self> {
        if !(1..=1 << 40).contains(&units) {
            return Err(Error::parameter("units", units as f64, "from 1 to 1e12"));
        }
        let count = process.count_distribution(horizon)?;
        let numbers = (0..).take_while(|&number| count.at_least(number) > NEGLIGIBLE);
        let probabilities = numbers.map(|number| count.probability(number).max(0.0)).collect();
        let one = Self {
            least: 0,
            probabilities,
            error: count.error(),
            warnings: process.coded_warnings(),
        };
        (0..units.ilog2()).rev().try_fold(one.clone(), |total, bit| {
            let doubled = total.plus(&total)?;
            if units >> bit & 1 == 1 { doubled.plus(&one) } else { Ok(doubled) }
        })
    }

    /// The spares that are on order just before a failure in a long-running fleet, when one is
    /// ordered at each failure and a stock-out delays no other. [`fill_rate`](Self::fill_rate)
    /// reads it.
    ///
    /// Seen backwards from a failure, its own position is a renewal process from new, and each of
    /// the others a stationary one. So wear-out, which spreads failures out, needs fewer spares
    /// than a Poisson demand.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and if the mean life is infinite.
    pub fn on_order(life: impl Life + Clone, units: u64, lead_time: f64) -> Result<Self> {
        let others = RenewalProcess::new(life.clone())?.with_stationary_start()?;
        let own = Self::new(
            &RenewalProcess::new(life)?,
            units.min(1),
            check::positive("lead time", lead_time)?,
        )?;
        if units == 1 { Ok(own) } else { own.plus(&Self::new(&others, units - 1, lead_time)?) }
    }

    /// For the spares [on order](Self::on_order), the share of failures that find one of this
    /// stock.
    pub fn fill_rate(&self, stock: u64) -> f64 {
        stock.checked_sub(1).map_or(0.0, |others| self.service_level(others))
    }

    /// The least stock that gives at least this fill rate.
    ///
    /// # Errors
    ///
    /// Unless that lies between 0 and 1.
    pub fn stock_for(&self, fill_rate: f64) -> Result<u64> {
        Ok(self.spares_for(check::open_probability("fill rate", fill_rate)?)? + 1)
    }

    /// The demand of both fleets together.
    pub fn plus(&self, other: &Self) -> Result<Self> {
        let width = self.probabilities.len() + other.probabilities.len() - 1;
        if width > MAX_WIDTH {
            return Err(Error::limit(format_args!(
                "the demand spreads over more than {MAX_WIDTH} numbers"
            )));
        }
        let mut sums = vec![0.0; width];
        for (shift, &probability) in other.probabilities.iter().enumerate() {
            vector::add_scaled(&self.probabilities, probability, &mut sums[shift..]);
        }
        let first = sums.iter().position(|&p| p > NEGLIGIBLE).unwrap_or(0);
        let last = sums.iter().rposition(|&p| p > NEGLIGIBLE).unwrap_or(first);
        let total = vector::sum(&sums[first..=last]);

        let mut warnings = self.warnings.clone();
        warnings.extend(other.warnings.iter().filter(|new| !self.warnings.contains(new)).cloned());
        Ok(Self {
            least: self.least.saturating_add(other.least).saturating_add(first as u64),
            probabilities: sums[first..=last].iter().map(|p| p / total).collect(),
            error: self.error + other.error,
            warnings,
        })
    }

    fn numbers(&self) -> impl DoubleEndedIterator<Item = (u64, f64)> + '_ {
        self.probabilities
            .iter()
            .enumerate()
            .map(|(i, &p)| (self.least.saturating_add(i as u64), p))
    }

    /// The expected demand.
    pub fn mean(&self) -> f64 {
        self.expected_shortage(0)
    }

    /// The probability that this many spares are enough.
    pub fn service_level(&self, spares: u64) -> f64 {
        (1.0 - self.numbers().rev().filter(|pair| pair.0 > spares).map(|pair| pair.1).sum::<f64>())
            .max(0.0)
    }

    /// The expected number of failures that find no spare.
    pub fn expected_shortage(&self, spares: u64) -> f64 {
        self.numbers().map(|(number, p)| number.saturating_sub(spares) as f64 * p).sum()
    }

    /// The fewest spares that give at least this service level.
    pub fn spares_for(&self, service_level: f64) -> Result<u64> {
        let (allowed, mut beyond) =
            (1.0 - check::open_probability("service level", service_level)?, 0.0);
        let needed = self.numbers().rev().find(|&(_, probability)| {
            beyond += probability;
            beyond > allowed
        });
        Ok(needed.map_or(self.least, |pair| pair.0))
    }

    /// An estimate of the absolute error of a service level.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// What a user of this demand should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }
}
