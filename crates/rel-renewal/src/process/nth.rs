//! The time of the n-th failure, the gap before it, and the virtual age after it.

use rel_num::special::ln_poisson;
use rel_num::volterra::Curve;
use rel_num::{Error, Result, quad};
use serde::Serialize;

use super::unit::Unit;
use super::{RepairProcess, capped};
use crate::kijima::VirtualAge;
use crate::poisson::poisson_at_least;
use crate::simulation::{Simulation, share_with_error};
use crate::sums::{self, STEP_TOLERANCE};
use crate::{Computed, RenewalProcess, Repair, lives};

const MAX_NUMBER: u64 = 10_000;
/// The most convolutions that are quicker than a simulation.
const MAX_SOLVED: u64 = 60;

/// Something about the failure of a given number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FailureMeasure {
    /// The time at which it comes.
    Time,
    /// The time since the failure before it.
    Gap,
    /// The virtual age just after its repair.
    VirtualAge,
}

/// A distribution function at some values.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Chances {
    /// The chance of at most each value.
    pub at_most: Vec<Computed>,
    /// Whether they were simulated. Each error is then three standard errors.
    pub is_simulated: bool,
}

impl RepairProcess<'_> {
    /// The chance that the failure of this `number`, counted from 1, comes, and that its `measure`
    /// is at most each of the `values`. The cap on failures plays no part.
    ///
    /// It is simulated where a repair's `q` is random, where the life has atoms or may never end,
    /// and for the time where [`count_distribution`](Self::count_distribution) is.
    ///
    /// ```
    /// use rel_renewal::{FailureMeasure, Repair, RepairProcess};
    ///
    /// let unit = RepairProcess::new(rel_dist::Exponential::new(1.0)?, Repair::kijima2(0.5)?)?;
    /// let young = unit.distribution(FailureMeasure::VirtualAge, 2, &[1.0])?.at_most[0];
    /// assert!((young.value - (1.0 - (-2_f64).exp()).powi(2)).abs() < 1e-8);
    /// # Ok::<(), rel_renewal::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless the number is from 1 to 10,000, and the values are finite and not negative.
    pub fn distribution(
        &self,
        measure: FailureMeasure,
        number: u64,
        values: &[f64],
    ) -> Result<Chances> {
        check(number, values)?;
        let is_sound = |chance: &Computed| (chance.value + chance.error).is_finite();

        match self.solved(measure, number, values) {
            Some(mut at_most) if at_most.iter().all(is_sound) => {
                at_most.iter_mut().for_each(|chance| chance.value = chance.value.clamp(0.0, 1.0));
                Ok(Chances { at_most, is_simulated: false })
            }
            _ => {
                let simulation = Simulation::affordable(number as f64);
                self.simulate_distribution(measure, number, values, simulation)
            }
        }
    }

    /// The same by simulation.
    ///
    /// # Errors
    ///
    /// As for [`distribution`](Self::distribution), and past a simulation's limits.
    pub fn simulate_distribution(
        &self,
        measure: FailureMeasure,
        number: u64,
        values: &[f64],
        simulation: Simulation,
    ) -> Result<Chances> {
        check(number, values)?;
        let hits = simulation.sums(values.len(), |random, budget, hits| {
            let mut unit = Unit::NEW;
            let mut time = 0.0;
            let mut gap = 0.0;
            for failure in 0..number {
                budget.spend()?;
                gap = unit.gap(&*self.life, random);
                if gap == f64::INFINITY {
                    return Ok(());
                }
                time += gap;
                unit.fail(gap, self.repair_after(failure), random);
            }

            let found = match measure {
                FailureMeasure::Time => time,
                FailureMeasure::Gap => gap,
                FailureMeasure::VirtualAge => unit.age,
            };
            for (hits, &value) in hits.iter_mut().zip(values) {
                *hits += f64::from(found <= value);
            }
            Ok(())
        })?;

        let at_most = hits.iter().map(|&hits| share_with_error(hits, simulation)).collect();
        Ok(Chances { at_most, is_simulated: true })
    }

    /// `None` if there is no method but simulation, or the method fails.
    fn solved(
        &self,
        measure: FailureMeasure,
        number: u64,
        values: &[f64],
    ) -> Option<Vec<Computed>> {
        use FailureMeasure::{Gap, Time};

        let life = &*self.life;
        let each =
            |chance: &dyn Fn(f64) -> Computed| Some(values.iter().map(|&x| chance(x)).collect());
        if number == 1 && matches!(measure, Time | Gap) {
            return each(&|x| exact(life.cdf(x)));
        }
        if measure == Time && self.repair == Repair::Minimal {
            return each(&|t| exact(poisson_at_least(number, life.cumulative_hazard(t))));
        }
        if measure == Time {
            let curve = self.time_to(number, lives::latest(values).ok()?)?;
            let error = |t| (number as f64).sqrt() * (curve.error(t) + STEP_TOLERANCE);
            return each(&|t| Computed::new(curve.value(t), error(t)));
        }
        if life.cumulative_hazard(f64::INFINITY).is_finite() {
            return None;
        }

        match (self.repair, measure) {
            (Repair::Perfect, Gap) => each(&|x| exact(life.cdf(x))),
            (Repair::QuasiRenewal { alpha }, Gap) => {
                each(&|x| exact(life.cdf(x / alpha.powf(number as f64 - 1.0))))
            }
            (Repair::Perfect | Repair::QuasiRenewal { .. }, _) => each(&|_| exact(1.0)),
            (Repair::Minimal, _) => each(&|x| self.all_or_nothing(0.0, measure, number, x)),
            (Repair::BrownProschan { p }, _) if number <= MAX_SOLVED => {
                each(&|x| self.all_or_nothing(p, measure, number, x))
            }
            _ if number > MAX_SOLVED => None,
            (_, Gap) => {
                let age = self.virtual_age(number - 1)?;
                each(&|x| age.next_failure_within(x))
            }
            _ => {
                let age = self.virtual_age(number)?;
                each(&|x| age.at_most(x))
            }
        }
    }

    fn time_to(&self, number: u64, horizon: f64) -> Option<Curve> {
        if self.repair == Repair::Perfect {
            return RenewalProcess::of(self.life.clone()).time_to(number, horizon).ok();
        }
        if !self.has_convolutions() || number > MAX_SOLVED {
            return None;
        }

        // The series ends early only at a term that is negligible, as all later ones are.
        let mut terms = capped::failure_times(self, horizon, number).ok()?;
        terms
            .pop()
            .filter(|last| terms.len() as u64 + 1 == number || sums::last_value(last) < 1e-14)
    }

    /// The law of the virtual age after so many repairs of Kijima's with a fixed `q`.
    fn virtual_age(&self, repairs: u64) -> Option<VirtualAge<'_>> {
        let mut age = VirtualAge::of_new(&*self.life, repairs)?;
        for failure in 0..repairs {
            age = age.after(self.repair_after(failure))?;
        }
        Some(age)
    }

    /// When each repair is perfect with the chance `p` and otherwise minimal, the unit's age is
    /// that of the last of a run of minimal repairs.
    fn all_or_nothing(&self, p: f64, measure: FailureMeasure, number: u64, x: f64) -> Computed {
        let repairs = if measure == FailureMeasure::Gap { number - 1 } else { number };

        let mut total = Computed::new(0.0, 0.0);
        for run in 0..=repairs {
            let weight = (1.0 - p).powf(run as f64) * if run < repairs { p } else { 1.0 };
            if weight == 0.0 {
                continue;
            }
            let chance = match measure {
                FailureMeasure::Gap => self.gap_after_minimal(run, x),
                _ => exact(poisson_at_least(run, self.life.cumulative_hazard(x))),
            };
            total.value += weight * chance.value;
            total.error += weight * chance.error;
        }
        total
    }

    /// The cumulative hazard at the last of so many failures is a gamma variable.
    fn gap_after_minimal(&self, repairs: u64, duration: f64) -> Computed {
        let life = &*self.life;
        if repairs == 0 {
            return exact(life.cdf(duration));
        }

        let shape = repairs as f64;
        let fails = |level: f64| {
            let hazard = life.hazard_increment(life.inverse_cumulative_hazard(level), duration);
            -ln_poisson(shape - 1.0, level).exp() * (-hazard).exp_m1()
        };
        let around =
            [-12.0, -4.0, 0.0, 4.0, 12.0, 45.0].map(|z| (shape + z * shape.sqrt()).max(0.0));
        match quad::integrate(fails, &[&[0.0], &around[..]].concat(), 1e-11) {
            Ok(integral) => Computed::new(integral.value, integral.error + 1e-13),
            Err(_) => exact(f64::NAN),
        }
    }
}

/// A closed form, good to about the accuracy of a life's own functions.
fn exact(value: f64) -> Computed {
    Computed::new(value, 1e-13 * value)
}

fn check(number: u64, values: &[f64]) -> Result<()> {
    if !(1..=MAX_NUMBER).contains(&number) {
        let allowed = format_args!("from 1 to {MAX_NUMBER}");
        return Err(Error::parameter("the number of the failure", number as f64, allowed));
    }
    lives::latest(values).map(drop)
}
