//! The cycle of a unit whose repairs take time, and are perfect or minimal by chance.

use rel_dist::Life;
use rel_num::{Error, Random, Result};
use serde::Serialize;

use crate::availability::{shares, simulate_cycles, simulate_window};
use crate::average::{AverageAvailability, Window};
use crate::simulation::{SimulatedMean, Simulation, share_with_error};
use crate::{Computed, ImperfectRepair, lives};

/// The chances that the parts of a cycle from new to new take no more than one duration. Each
/// error is three standard errors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CycleChances {
    /// The duration.
    pub duration: f64,
    /// For all its minimal repairs together.
    pub in_minimal_repair: Computed,
    /// For the time until its perfect repair starts.
    pub until_perfect_repair: Computed,
    /// For the whole cycle.
    pub length: Computed,
}

/// The long run of a unit whose repairs are perfect or minimal by chance, and take time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ImperfectCycle {
    /// The share of time up.
    pub limiting: f64,
    /// The share of time in minimal repair.
    pub in_minimal_repair: f64,
    /// The share of time in perfect repair.
    pub in_perfect_repair: f64,
    /// The mean running time between perfect repairs.
    pub mean_uptime: f64,
    /// The mean number of minimal repairs between perfect ones.
    pub minimal_repairs: f64,
}

impl ImperfectRepair<'_> {
    /// The long-run availability, given the durations of a minimal and of a perfect repair.
    pub fn cycle(
        &self,
        minimal_time: impl Life,
        perfect_time: impl Life,
    ) -> Result<ImperfectCycle> {
        let (mean_uptime, minimal_repairs) = (self.mean(), self.minimal_repairs(f64::INFINITY));
        let minimal = if minimal_repairs > 0.0 {
            minimal_repairs * lives::duration(minimal_time)?.mean()
        } else {
            0.0
        };
        let [limiting, in_minimal_repair, in_perfect_repair] =
            shares([mean_uptime, minimal, lives::duration(perfect_time)?.mean()])?;
        Ok(ImperfectCycle {
            limiting,
            in_minimal_repair,
            in_perfect_repair,
            mean_uptime,
            minimal_repairs,
        })
    }

    /// Simulates the point availability at each time. The unit does not age while it is down.
    pub fn simulate_availability(
        &self,
        minimal_time: impl Life,
        perfect_time: impl Life,
        times: &[f64],
        simulation: Simulation,
    ) -> Result<Vec<SimulatedMean>> {
        let repair_times = [lives::duration(minimal_time)?, lives::duration(perfect_time)?];
        simulate_cycles(times, simulation, || self.spells(&repair_times))
    }

    /// Simulates the share of the window from `from` to `to` that is spent up.
    ///
    /// # Errors
    ///
    /// Unless the times rise from 0 or more, and past a simulation's limits.
    pub fn simulate_average(
        &self,
        minimal_time: impl Life,
        perfect_time: impl Life,
        from: f64,
        to: f64,
        simulation: Simulation,
    ) -> Result<AverageAvailability> {
        let repair_times = [lives::duration(minimal_time)?, lives::duration(perfect_time)?];
        simulate_window(Window::new(from, to)?, simulation, || self.spells(&repair_times))
    }

    /// Simulates the distributions of the parts of a cycle, at each of the `durations`.
    ///
    /// # Errors
    ///
    /// If a duration is negative, if a cycle may never end, and past a simulation's limits.
    pub fn simulate_cycle(
        &self,
        minimal_time: impl Life,
        perfect_time: impl Life,
        durations: &[f64],
        simulation: Simulation,
    ) -> Result<Vec<CycleChances>> {
        let [minimal_time, perfect_time] =
            [lives::duration(minimal_time)?, lives::duration(perfect_time)?];
        lives::latest(durations)?;

        let hits = simulation.sums(3 * durations.len(), |random, budget, hits| {
            let mut age = 0.0;
            let mut running = 0.0;
            let mut minimal = 0.0;
            loop {
                budget.spend()?;
                let (up, is_perfect) = self.next_failure(&mut age, random);
                if !up.is_finite() {
                    return Err(Error::no_answer("a cycle of this unit may never end"));
                }
                running += up;
                if is_perfect {
                    break;
                }
                minimal += minimal_time.sample(random);
            }

            let parts =
                [minimal, running + minimal, running + minimal + perfect_time.sample(random)];
            for (index, hits) in hits.iter_mut().enumerate() {
                *hits += f64::from(parts[index % 3] <= durations[index / 3]);
            }
            Ok(())
        })?;

        let chances = |(&duration, hits): (&f64, &[f64])| CycleChances {
            duration,
            in_minimal_repair: share_with_error(hits[0], simulation),
            until_perfect_repair: share_with_error(hits[1], simulation),
            length: share_with_error(hits[2], simulation),
        };
        Ok(durations.iter().zip(hits.chunks_exact(3)).map(chances).collect())
    }

    /// Each spell up of one run, with the repair after it.
    fn spells(&self, repair_times: &[lives::Shared; 2]) -> impl FnMut(&mut Random) -> (f64, f64) {
        let mut age = 0.0;
        move |random| {
            let (up, is_perfect) = self.next_failure(&mut age, random);
            (up, repair_times[usize::from(is_perfect)].sample(random))
        }
    }
}
