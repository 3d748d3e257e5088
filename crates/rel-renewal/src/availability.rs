//! One unit that alternates between running and repair.

use std::sync::Arc;

use rel_dist::Life;
use rel_num::volterra::{Curve, Kernel, Solver};
use rel_num::{Error, Random, Result, Warning, check};

use crate::average::{AverageAvailability, Window};
use crate::curve::FailureCurve;
use crate::lives::{self, DEFAULT_TOLERANCE, Shared};
use crate::simulation::{Budget, SimulatedMean, Simulation};

/// A unit that starts new, and is as good as new after each repair. Lives and repair times that
/// reach below zero are conditioned on being positive.
///
/// ```
/// use rel_dist::{Exponential, Weibull};
/// use rel_renewal::Availability;
///
/// let unit = Availability::new(Weibull::new(2.0, 200.0)?, Exponential::new(0.1)?)?;
/// assert!((unit.limiting()? - 0.946_594_144).abs() < 1e-9);
/// assert!((unit.solve(400.0)?.availability(300.0) - 0.945_973_223).abs() < 1e-9);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Availability<'a> {
    life: Shared<'a>,
    repair_time: Shared<'a>,
    tolerance: f64,
    warnings: Vec<Warning>,
}

/// Availability and counts at any time up to a horizon. After the horizon they are NaN.
#[derive(Debug, Clone)]
pub struct AvailabilityCurve<'a> {
    failures: FailureCurve<'a>,
    counts: Arc<Curve>,
    repair_time: Shared<'a>,
    /// The mean time down within each lag of a failure.
    downtime: Curve,
}

/// The shares of the first of some mean times in their total.
pub(crate) fn shares<const N: usize>(means: [f64; N]) -> Result<[f64; N]> {
    let total: f64 = means.iter().sum();
    if means.iter().filter(|mean| !mean.is_finite()).count() > 1 || total.is_nan() {
        return Err(Error::no_answer(
            "the mean times up and down are both infinite, so availability has no limit",
        ));
    }
    Ok(means.map(|mean| if mean == f64::INFINITY { 1.0 } else { mean / total }))
}

/// The share of runs that are up at each time. `next` gives each period up and the one down after
/// it.
pub(crate) fn simulate_cycles<C>(
    times: &[f64],
    simulation: Simulation,
    start: impl Fn() -> C + Sync,
) -> Result<Vec<SimulatedMean>>
where
    C: FnMut(&mut Random) -> (f64, f64),
{
    simulation.observe(times, |_| {
        let (mut next, mut failure, mut restart) = (start(), 0.0, 0.0);
        move |t, random: &mut Random, budget: &mut Budget| {
            while restart <= t {
                budget.spend()?;
                let (up, down) = next(random);
                (failure, restart) = (restart + up, restart + up + down);
            }
            Ok(f64::from(t < failure))
        }
    })
}

/// The same for the share of a window that is spent up.
pub(crate) fn simulate_window<C>(
    window: Window,
    simulation: Simulation,
    start: impl Fn() -> C + Sync,
) -> Result<AverageAvailability>
where
    C: FnMut(&mut Random) -> (f64, f64),
{
    window.simulate(simulation, &|random, budget| {
        let mut next = start();
        let mut now = 0.0;
        let mut downtime = 0.0;
        while now < window.to {
            budget.spend()?;
            let (up, down) = next(random);
            downtime += window.overlap(now + up, now + up + down);
            now += up + down;
        }
        Ok(downtime)
    })
}

impl<'a> Availability<'a> {
    /// From the time to failure and the time to repair.
    pub fn new(life: impl Life + 'a, repair_time: impl Life + 'a) -> Result<Self> {
        let warnings = lives::warnings(&[&life, &repair_time]);
        Ok(Self {
            life: lives::positive(life)?,
            repair_time: lives::duration(repair_time)?,
            tolerance: DEFAULT_TOLERANCE,
            warnings,
        })
    }

    /// The relative error allowed in the expected failures: 1e-9 by default.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// What a user of this unit should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    /// The share of time up in the long run.
    pub fn limiting(&self) -> Result<f64> {
        Ok(shares([self.life.mean(), self.repair_time.mean()])?[0])
    }

    /// The share of time down in the long run, exact however small it is.
    pub fn limiting_unavailability(&self) -> Result<f64> {
        Ok(shares([self.life.mean(), self.repair_time.mean()])?[1])
    }

    /// Failures per unit of time in the long run.
    pub fn failure_frequency(&self) -> f64 {
        1.0 / (self.life.mean() + self.repair_time.mean())
    }

    /// The chance that a life and its repair together outlast each lag.
    fn cycle_survival(&self, horizon: f64) -> Result<Curve> {
        const FLOOR: f64 = 1e-13;
        let (life, repair) = (&*self.life, &*self.repair_time);
        let longest = life.inverse_reliability(1e-22)? + repair.inverse_reliability(1e-22)?;
        let end = (1.01 * longest).max(f64::MIN_POSITIVE);
        let (horizon, tolerance) = (horizon.min(end), 1e-3 * self.tolerance);
        let running = lives::solver(life, horizon, tolerance)
            .with_floor(FLOOR)
            .tabulate(|t| life.reliability(t))?;
        let kernel = lives::survival(repair);
        // The curve steps up to 1 at time 0, which adds the repair's own survival to the integral.
        let lasting =
            |t: f64| life.reliability(t) + (repair.reliability(t) - running.convolve(&kernel, t));
        // It must end at exactly 0, since a far horizon would magnify any rest.
        let solver =
            Solver::new(horizon).with_tolerance(tolerance).with_floor(FLOOR).with_kinks([end]);
        solver
            .with_breaks_of(&running, &kernel)
            .tabulate(|t| if t < end { lasting(t) } else { 0.0 })
    }

    /// Availability, failures and repairs up to `horizon`.
    pub fn solve(&self, horizon: f64) -> Result<AvailabilityCurve<'a>> {
        let (life, repair) = (&*self.life, &*self.repair_time);
        check::open_probability("tolerance", self.tolerance)?;
        let cycle = self.cycle_survival(check::non_negative("time", horizon)?)?;
        let kernel = cycle.to_kernel(1.0).with_fading();
        let counts = Arc::new(lives::solve_within(self.tolerance, |tolerance| {
            lives::solver(life, horizon, tolerance)
                .with_final_slope(self.failure_frequency())
                .solve(&kernel, |t| life.cdf(t))
        })?);
        let downtime = lives::solver(repair, horizon, 1e-2 * self.tolerance)
            .tabulate(|t| repair.restricted_mean(t))?;
        let failures = FailureCurve::solved(
            counts.clone(),
            FailureCurve::first_only(&self.life),
            self.tolerance,
        );
        Ok(AvailabilityCurve { failures, counts, repair_time: self.repair_time.clone(), downtime })
    }

    /// The mean share of the window from `from` to `to` that is spent up, with its error.
    ///
    /// # Errors
    ///
    /// Unless the times rise from 0 or more, and the error is below 0.001.
    pub fn average(&self, from: f64, to: f64) -> Result<AverageAvailability> {
        let window = Window::new(from, to)?;
        let curve = self.solve(to)?;
        let [before, by_end] = [from, to].map(|time| curve.expected_downtime(time));

        // An error in the count of failures moves the chance of being down by no more than itself.
        let of_counts = curve.error(to) * self.repair_time.restricted_mean(to).min(to - from);
        window.average(by_end - before, 2.0 * of_counts + 0.1 * self.tolerance * by_end)
    }

    /// The same by simulation.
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
        simulate_window(Window::new(from, to)?, simulation, || {
            |random: &mut Random| (self.life.sample(random), self.repair_time.sample(random))
        })
    }

    /// Simulates the point availability at each time.
    pub fn simulate(&self, times: &[f64], simulation: Simulation) -> Result<Vec<SimulatedMean>> {
        simulate_cycles(times, simulation, || {
            |random: &mut Random| (self.life.sample(random), self.repair_time.sample(random))
        })
    }
}

impl AvailabilityCurve<'_> {
    /// The last time at which the curve is known.
    pub fn horizon(&self) -> f64 {
        self.counts.horizon()
    }

    fn after_failures(&self, kernel: &Kernel, t: f64) -> f64 {
        self.counts.convolve(kernel, t).clamp(0.0, f64::INFINITY)
    }

    /// The chance of being down at `t`.
    pub fn unavailability(&self, t: f64) -> f64 {
        self.after_failures(&lives::survival(&*self.repair_time), t).clamp(0.0, 1.0)
    }

    /// The chance of being up at `t`.
    pub fn availability(&self, t: f64) -> f64 {
        1.0 - self.unavailability(t)
    }

    /// The mean time spent down in `[0, t]`.
    pub fn expected_downtime(&self, t: f64) -> f64 {
        self.after_failures(&self.downtime.to_kernel(1.0), t)
    }

    /// The mean share of `[from, to]` spent up.
    pub fn average(&self, from: f64, to: f64) -> f64 {
        match to - from {
            // A difference of downtimes would be all rounding.
            length if length.abs() <= 1e-7 * to => self.availability(from + 0.5 * length),
            length => (1.0 - (self.expected_downtime(to) - self.expected_downtime(from)) / length)
                .clamp(0.0, 1.0),
        }
    }

    /// The mean number of failures by `t`.
    pub fn expected_failures(&self, t: f64) -> f64 {
        self.failures.expected_failures(t)
    }

    /// The mean number of repairs completed by `t`.
    pub fn expected_repairs(&self, t: f64) -> f64 {
        self.after_failures(&lives::distribution(&*self.repair_time, 1.0), t)
    }

    /// The rate of failures at `t`.
    pub fn intensity(&self, t: f64) -> f64 {
        self.failures.intensity(t)
    }

    /// An estimate of the absolute error of the counts, which also bounds that of the availability.
    pub fn error(&self, t: f64) -> f64 {
        self.failures.error(t).max(self.counts.error(t))
    }
}
