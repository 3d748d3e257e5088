//! The distribution of the number of failures under any repair.

use rel_num::{Error, Result, check};

use super::{RepairMethod, RepairProcess, capped};
use crate::poisson::poisson_at_least;
use crate::simulation::Simulation;
use crate::{CountDistribution, RenewalProcess, Repair, sums};

/// The standard deviations beyond which a Poisson count has no chance that a number can hold.
const POISSON_REACH: f64 = 9.0;
const MAX_POISSON_MEAN: f64 = 1e9;

impl RepairProcess<'_> {
    /// The distribution of the number of failures in `(from, to]`.
    ///
    /// It is Poisson under minimal repair. From time 0 it is found by convolution under perfect
    /// repair, quasi-renewal and Kijima's first type with one fixed `q`. Otherwise it is simulated.
    ///
    /// ```
    /// use rel_renewal::{Repair, RepairProcess};
    ///
    /// let unit = RepairProcess::new(rel_dist::Weibull::new(2.0, 1.0)?, Repair::kijima1(0.4)?)?;
    /// assert!((unit.count_distribution(0.0, 1.0)?.probability(0) - (-1_f64).exp()).abs() < 1e-11);
    /// # Ok::<(), rel_renewal::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the times are not in order, or the count can be infinite or is too large to follow.
    pub fn count_distribution(&self, from: f64, to: f64) -> Result<CountDistribution> {
        self.check_window(from, to)?;
        if self.method() == RepairMethod::ClosedForm && (from == 0.0 || self.max_failures.is_none())
        {
            return poisson(self.life.hazard_increment(from, to - from), self.max_failures);
        }

        if from == 0.0 && self.has_convolutions() {
            let solved = match (self.repair, self.max_failures) {
                (Repair::Perfect, None) => {
                    RenewalProcess::of(self.life.clone()).count_distribution(to)
                }
                _ => capped::failure_times(self, to, self.max_failures.unwrap_or(u64::MAX))
                    .map(|terms| CountDistribution::of_terms(0, &terms)),
            };
            if solved.is_ok() {
                return solved;
            }
        }
        self.simulate_counts(from, to, self.affordable(to)?)
    }

    /// The same by simulation.
    ///
    /// # Errors
    ///
    /// As for [`count_distribution`](Self::count_distribution), and past a simulation's limits.
    pub fn simulate_counts(
        &self,
        from: f64,
        to: f64,
        simulation: Simulation,
    ) -> Result<CountDistribution> {
        self.check_window(from, to)?;
        CountDistribution::simulated(simulation, &|random, budget| {
            let mut gap = self.gaps();
            let mut count = 0;
            let mut next = gap(random);
            while next <= to {
                budget.spend()?;
                count += usize::from(next > from || from == 0.0);
                next += gap(random);
            }
            Ok(count)
        })
    }

    /// Whether the time of a failure is all that the next one depends on.
    pub(super) fn has_convolutions(&self) -> bool {
        use Repair::{Kijima1, Perfect, QuasiRenewal};

        self.first_repairs.is_empty()
            && matches!(self.repair, Perfect | QuasiRenewal { .. } | Kijima1 { sd: 0.0, .. })
    }

    /// As many runs to this time as take a fraction of a second.
    fn affordable(&self, horizon: f64) -> Result<Simulation> {
        let pilot = Simulation::new(16).counts(&[horizon], || self.gaps())?;
        Ok(Simulation::affordable(pilot[0].mean))
    }

    fn check_window(&self, from: f64, to: f64) -> Result<()> {
        if check::non_negative("from", from)? > check::non_negative("time", to)? {
            return Err(Error::parameter("from", from, format_args!("at most the time, {to}")));
        }
        if self.is_infinite_at(to) {
            let cause =
                "gaps that shrink can all end in a finite time, so the count can be infinite";
            let error = Error::no_answer(cause).with_remedy("count up to a cap");
            return Err(error.suggest("max-failures", 30));
        }
        Ok(())
    }
}

fn poisson(mean: f64, cap: Option<u64>) -> Result<CountDistribution> {
    if !(mean <= MAX_POISSON_MEAN) {
        return Err(sums::too_many());
    }

    let reach = POISSON_REACH * (mean.sqrt() + 2.0);
    let most = cap.unwrap_or(u64::MAX).min((mean + reach) as u64);
    let least = most.min((mean - reach) as u64);
    let tails = (least + 1..=most).map(|count| poisson_at_least(count, mean)).collect();
    Ok(CountDistribution::new(least, tails, 1e-13 * (1.0 + mean.sqrt())))
}
