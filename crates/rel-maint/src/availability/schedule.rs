//! One unit's availability under age or block replacement.

use std::sync::Arc;

use rel_dist::Life;
use rel_num::volterra::{Curve, Kernel, Solver};
use rel_num::{ErrorKind, Random, Result, Warning, check};
use rel_renewal::internal::{Budget, Window};
use rel_renewal::{AverageAvailability, Simulation};

use super::stops::{Stops, kernel, survival};
use super::{AvailabilityPoint, CalendarBlock, latest, mark_down};
use crate::{AgeReplacement, Costs, Downtimes, Policy, lives};

/// A unit whose repairs and planned replacements take time, and leave it as good as new.
///
/// ```
/// use rel_dist::{Exponential, Weibull};
/// use rel_maint::MaintainedUnit;
///
/// let unit = MaintainedUnit::new(Weibull::new(2.25, 2000.0)?, Exponential::new(0.008)?)
///     .with_planned_time(Exponential::new(0.02)?);
/// assert!((unit.under_age(1250.0)?.limiting()? - 0.940_048_250).abs() < 1e-9);
/// assert!((unit.under_block(1250.0)?.at(&[250.0])?[0].availability - 0.989_459_711).abs() < 1e-8);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct MaintainedUnit<'a> {
    pub(super) life: Arc<dyn Life + 'a>,
    repair_time: Arc<dyn Life + 'a>,
    planned_time: Arc<dyn Life + 'a>,
}

/// The life, the planned time and the repair time, each conditioned on not being negative.
pub(super) struct Parts<'a> {
    pub life: lives::Shared<'a>,
    pub planned: lives::Shared<'a>,
    pub repair: lives::Shared<'a>,
}

impl<'a> MaintainedUnit<'a> {
    /// A planned replacement takes as long as a repair, unless it is given a time of its own.
    pub fn new(life: impl Life + 'a, repair_time: impl Life + 'a) -> Self {
        let repair_time: Arc<dyn Life + 'a> = Arc::new(repair_time);
        Self { life: Arc::new(life), planned_time: repair_time.clone(), repair_time }
    }

    /// The duration of a planned replacement.
    #[must_use]
    pub fn with_planned_time(self, planned_time: impl Life + 'a) -> Self {
        Self { planned_time: Arc::new(planned_time), ..self }
    }

    /// The mean durations.
    pub fn downtimes(&self) -> Result<Downtimes> {
        let Parts { planned, repair, .. } = self.parts()?;
        Downtimes::new(planned.mean(), repair.mean())
    }

    /// What a user of this unit should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings = lives::warnings(&[&*self.life, &*self.repair_time, &*self.planned_time]);
        warnings.dedup();
        warnings
    }

    /// It starts new, and is replaced whenever it reaches this age.
    pub fn under_age(&self, age: f64) -> Result<ScheduledAvailability<'a>> {
        Ok(ScheduledAvailability {
            unit: self.clone(),
            interval: check::positive("age", age)?,
            is_block: false,
        })
    }

    /// A replacement starts at time 0 and every `interval` after, and cuts short any repair.
    pub fn under_block(&self, interval: f64) -> Result<ScheduledAvailability<'a>> {
        Ok(ScheduledAvailability {
            unit: self.clone(),
            interval: check::positive("interval", interval)?,
            is_block: true,
        })
    }

    /// The policy whose setting is the interval of [`under_block`](Self::under_block).
    pub fn calendar_block(&self, costs: Costs) -> CalendarBlock<'a> {
        CalendarBlock::new(self.clone(), costs)
    }

    pub(super) fn parts(&self) -> Result<Parts<'_>> {
        Ok(Parts {
            life: lives::positive(&self.life)?,
            planned: lives::duration(&self.planned_time)?,
            repair: lives::duration(&self.repair_time)?,
        })
    }
}

/// The course of a block's period, which does not depend on when it is to end.
pub(super) struct Period<'a> {
    parts: Parts<'a>,
    pub failures: Curve,
    pub error: f64,
}

impl<'a> Period<'a> {
    pub(super) fn new(parts: Parts<'a>, horizon: f64) -> Result<Self> {
        let from_new =
            Stops::new(&*parts.life, f64::INFINITY, [&*parts.repair, &*parts.repair], horizon)?;
        let started = kernel(&parts.planned, |lag| parts.planned.cdf(lag));
        let solver =
            Solver::new(horizon).with_tolerance(1e-10).with_breaks_of(&from_new.failures, &started);
        let failures = solver.tabulate(|t| from_new.failures.convolve(&started, t))?;
        drop(started);
        Ok(Self { error: from_new.error(horizon) + failures.error(horizon), parts, failures })
    }

    fn unavailability(&self, time: f64) -> f64 {
        self.parts.planned.reliability(time)
            + self.failures.convolve(&survival(&self.parts.repair), time)
    }

    pub(super) fn downtime(&self, end: f64) -> f64 {
        self.parts.planned.restricted_mean(end)
            + self.failures.convolve(&time_lost(&self.parts.repair), end)
    }
}

/// The mean time that a stop of this duration takes up within each lag of its start.
fn time_lost(duration: &dyn Life) -> Kernel<'_> {
    let (jumps, kinks) = lives::breaks(duration);
    Kernel::new(|_, lag| duration.restricted_mean(lag)).with_kinks(jumps).with_kinks(kinks)
}

impl Parts<'_> {
    /// Simulates one period of a block, and reports each stop with whether it is a failure.
    pub(super) fn simulate_period(
        &self,
        end: f64,
        random: &mut Random,
        budget: &mut Budget,
        mut stop: impl FnMut(f64, f64, bool),
    ) -> Result<()> {
        let mut running_from = self.planned.sample(random);
        stop(0.0, running_from.min(end), false);
        loop {
            budget.spend()?;
            let fails = running_from + self.life.sample(random);
            if fails > end {
                return Ok(());
            }
            running_from = fails + self.repair.sample(random);
            stop(fails, running_from.min(end), true);
        }
    }
}

/// A [`MaintainedUnit`] under a schedule.
#[derive(Debug, Clone)]
pub struct ScheduledAvailability<'a> {
    unit: MaintainedUnit<'a>,
    interval: f64,
    is_block: bool,
}

impl ScheduledAvailability<'_> {
    /// The share of time up in the long run. Under a block it is the mean over a period, since the
    /// chance of being up never settles.
    pub fn limiting(&self) -> Result<f64> {
        let free = Costs::new(0.0, 0.0)?;
        let performance = if self.is_block {
            self.unit.calendar_block(free).evaluate(self.interval)
        } else {
            AgeReplacement::new(&self.unit.life, free)
                .with_downtimes(self.unit.downtimes()?)
                .evaluate(self.interval)
        };
        Ok(performance?.availability)
    }

    /// The stops under age replacement, or `None` if they have too much detail to follow.
    fn stops(&self, parts: &Parts, horizon: f64) -> Result<Option<Stops>> {
        /// A stop of fixed length repeats an infinite density sharply in every cycle. The solver
        /// follows so many of those in a second.
        const SINGULAR_CYCLES: f64 = 6.0;

        let Parts { life, planned, repair } = parts;
        if life.hazard(life.support().lower) == f64::INFINITY
            && !planned.atoms().is_empty()
            && horizon > SINGULAR_CYCLES * (self.interval + planned.mean())
        {
            return Ok(None);
        }
        match Stops::new(&**life, self.interval, [&**planned, &**repair], horizon) {
            Err(error)
                if matches!(error.kind(), ErrorKind::LimitExceeded | ErrorKind::NotConverged) =>
            {
                Ok(None)
            }
            stops => stops.map(Some),
        }
    }

    /// The simulation that stands in for those stops.
    fn affordable(&self, parts: &Parts, horizon: f64) -> Simulation {
        let stop = parts.planned.mean().min(parts.repair.mean());
        // A run of this kind has cheap events.
        Simulation::affordable(0.25 * horizon / (parts.life.restricted_mean(self.interval) + stop))
    }

    /// The chance of being up at each time. Under age replacement it is simulated where the curve
    /// has too much detail.
    pub fn at(&self, times: &[f64]) -> Result<Vec<AvailabilityPoint>> {
        let (parts, horizon) = (self.unit.parts()?, latest(times)?);
        if self.is_block {
            let period = Period::new(parts, horizon.min(self.interval))?;
            let point = |&time: &f64| {
                AvailabilityPoint::new(
                    time,
                    period.unavailability(time % self.interval),
                    period.error,
                )
            };
            return times.iter().map(point).collect();
        }
        let Some(stops) = self.stops(&parts, horizon)? else {
            return self.simulate(times, self.affordable(&parts, horizon));
        };
        let (repairing, replacing) = (survival(&parts.repair), survival(&parts.planned));
        let down = |time| {
            stops.failures.convolve(&repairing, time) + stops.planned.convolve(&replacing, time)
        };
        times
            .iter()
            .map(|&time| AvailabilityPoint::new(time, down(time), stops.error(time)))
            .collect()
    }

    /// The mean share of the window from `from` to `to` that is spent up. It is simulated where
    /// [`at`](Self::at) is.
    ///
    /// # Errors
    ///
    /// Unless the times rise from 0 or more, and the error is below 0.001.
    pub fn average(&self, from: f64, to: f64) -> Result<AverageAvailability> {
        /// The relative error of a convolution, which a difference of downtimes magnifies.
        const ROUNDING: f64 = 1e-10;

        let window = Window::new(from, to)?;
        let parts = self.unit.parts()?;
        let longest_stop = parts.repair.restricted_mean(to).max(parts.planned.restricted_mean(to));

        if self.is_block {
            let period = Period::new(parts, to.min(self.interval))?;
            let [start, end] = [from, to].map(|time| time % self.interval);
            let periods = (((to - end) - (from - start)) / self.interval).round();
            let whole = if periods > 0.0 { periods * period.downtime(self.interval) } else { 0.0 };

            let by_end = whole + period.downtime(end);
            let error = (periods + 2.0) * period.error * longest_stop + ROUNDING * by_end;
            return window.average(by_end - period.downtime(start), error);
        }

        let Some(stops) = self.stops(&parts, to)? else {
            return self.simulate_average(from, to, self.affordable(&parts, to));
        };
        let [before, by_end] = [from, to].map(|time| {
            stops.failures.convolve(&time_lost(&parts.repair), time)
                + stops.planned.convolve(&time_lost(&parts.planned), time)
        });
        let error = 2.0 * stops.error(to) * longest_stop.min(to - from) + ROUNDING * by_end;
        window.average(by_end - before, error)
    }

    /// The chance of being up at each time, by simulation.
    pub fn simulate(
        &self,
        times: &[f64],
        simulation: Simulation,
    ) -> Result<Vec<AvailabilityPoint>> {
        let parts = self.unit.parts()?;
        let horizon = latest(times)?;
        let down = simulation.sums(times.len(), |random, budget, down| {
            let mut stop = |from, to| mark_down(times, from, to, down);
            self.simulate_stops(&parts, horizon, random, budget, &mut stop)
        })?;
        AvailabilityPoint::simulated(times, simulation.runs() as f64, &down)
    }

    /// The [`average`](Self::average) by simulation.
    ///
    /// # Errors
    ///
    /// Unless the times rise from 0 or more, and past a simulation's limits.
    pub fn simulate_average(
        &self,
        from: f64,
        to: f64,
        simulation: Simulation,
    ) -> Result<AverageAvailability> {
        let window = Window::new(from, to)?;
        let parts = self.unit.parts()?;
        window.simulate(simulation, &|random, budget| {
            let mut downtime = 0.0;
            let mut stop = |start, end| downtime += window.overlap(start, end);
            self.simulate_stops(&parts, to, random, budget, &mut stop)?;
            Ok(downtime)
        })
    }

    /// Reports the start and the end of each stop of one run, at least as far as `horizon`.
    fn simulate_stops(
        &self,
        parts: &Parts,
        horizon: f64,
        random: &mut Random,
        budget: &mut Budget,
        stop: &mut dyn FnMut(f64, f64),
    ) -> Result<()> {
        let mut start = 0.0;
        while start <= horizon {
            budget.spend()?;
            if self.is_block {
                let within = |from, to, _| stop(start + from, start + to);
                parts.simulate_period(self.interval, random, budget, within)?;
                start += self.interval;
                continue;
            }

            let life = parts.life.sample(random);
            let duration = if life <= self.interval { &parts.repair } else { &parts.planned };
            let stops = start + life.min(self.interval);
            start = stops + duration.sample(random);
            stop(stops, start);
        }
        Ok(())
    }
}
