//! Renewal processes: every failure is met with a new unit.

mod bounds;
mod count;
mod lomnicki;
mod recurrence;
mod reward;

use std::sync::Arc;

pub use bounds::{ClassBound, RenewalBounds};
pub use lomnicki::Lomnicki;
use rel_dist::Life;
use rel_num::volterra::Curve;
use rel_num::{Error, Result, Warning, check};
pub use reward::RenewalReward;
use serde::Serialize;

use crate::curve::{self, FailureCurve, FailurePoint};
use crate::lives::{self, DEFAULT_TOLERANCE, Shared};
use crate::simulation::{SimulatedMean, Simulation};

/// Independent lives, one after another. A life that reaches below zero is conditioned on being
/// positive.
///
/// ```
/// use rel_dist::Weibull;
/// use rel_renewal::RenewalProcess;
///
/// let lamps = RenewalProcess::new(Weibull::new(2.75, 4000.0)?)?;
/// let renewals = lamps.solve(8000.0)?;
/// assert!((renewals.expected_failures(6000.0) - 1.271_626_719).abs() < 1e-9);
/// assert_eq!(lamps.count_distribution(8000.0)?.quantile(0.95)?, 3);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RenewalProcess<'a> {
    life: Shared<'a>,
    first: Shared<'a>,
    start: Start,
    tolerance: f64,
    warnings: Vec<Warning>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Start {
    Ordinary,
    Delayed,
    Stationary,
}

/// How a renewal process behaves in the long run. A value is not finite if the moment that it needs
/// is not.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RenewalLimits {
    /// Renewals per unit of time: one over the mean life.
    pub rate: f64,
    /// The limit of the expected count less `rate * t`.
    pub offset: f64,
    /// The growth of the variance of the count per unit of time.
    pub variance_rate: f64,
    /// The mean time to the next renewal, and since the last.
    pub mean_recurrence: f64,
}

impl<'a> RenewalProcess<'a> {
    /// The ordinary process, which starts with a new unit.
    pub fn new(life: impl Life + 'a) -> Result<Self> {
        let warnings = lives::warnings(&[&life]);
        Ok(Self { warnings, ..Self::of(lives::positive(life)?) })
    }

    pub(crate) fn of(life: Shared<'a>) -> Self {
        Self {
            first: life.clone(),
            life,
            start: Start::Ordinary,
            tolerance: DEFAULT_TOLERANCE,
            warnings: Vec::new(),
        }
    }

    /// Gives the first unit a life of its own, such as what is left of a used one.
    pub fn with_first_life(mut self, first: impl Life + 'a) -> Result<Self> {
        self.warnings.extend(lives::coded_conditioning_warning(&first));
        Ok(Self { first: lives::duration(first)?, start: Start::Delayed, ..self })
    }

    /// Starts at a random moment of a process that has long been running.
    pub fn with_stationary_start(self) -> Result<Self> {
        let first = Arc::new(recurrence::Equilibrium::new(self.life.clone())?);
        Ok(Self { first, start: Start::Stationary, ..self })
    }

    /// The relative error allowed in expected counts: 1e-9 by default.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// What a user of this process should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    /// The long-run rate, and how the count and its variance approach their lines.
    pub fn limits(&self) -> RenewalLimits {
        let (mean, spread) = (self.life.mean(), self.squared_variation());
        let mean_recurrence = 0.5 * mean * (1.0 + spread);
        let offset = if self.start == Start::Stationary {
            0.0
        } else {
            0.5 * (1.0 + spread) - self.first.mean() / mean
        };
        RenewalLimits { rate: 1.0 / mean, offset, variance_rate: spread / mean, mean_recurrence }
    }

    fn squared_variation(&self) -> f64 {
        self.life.variance() / self.life.mean() / self.life.mean()
    }

    /// The expected count when the first life is `first`.
    fn renewals(&self, first: &dyn Life, horizon: f64) -> Result<Curve> {
        let (kernel, rate) = (lives::survival(&*self.life), 1.0 / self.life.mean());
        lives::solve_within(self.tolerance, |tolerance| {
            lives::solver(first, horizon, tolerance)
                .with_final_slope(rate)
                .solve(&kernel, |t| first.cdf(t))
        })
    }

    fn failure_curve(&self, renewals: Arc<Curve>) -> FailureCurve<'a> {
        if self.start == Start::Stationary {
            let rate = self.limits().rate;
            return FailureCurve::exact(renewals.horizon(), move |t| rate * t, move |_| rate);
        }
        FailureCurve::solved(renewals, FailureCurve::first_only(&self.first), self.tolerance)
    }

    /// The renewal function and its density, up to `horizon`.
    pub fn solve(&self, horizon: f64) -> Result<FailureCurve<'a>> {
        Ok(self.failure_curve(Arc::new(self.renewals(&*self.first, horizon)?)))
    }

    /// The mean and variance of the count, and the renewal density, at each time.
    pub fn at(&self, times: &[f64]) -> Result<Vec<FailurePoint>> {
        lives::latest(times)?;
        let near: Vec<_> = times.iter().copied().filter(|&t| !self.ripples_too_long(t)).collect();
        let horizon = lives::latest(&near)?;
        let renewals = Arc::new(self.renewals(&*self.first, horizon)?);
        let ordinary = match self.start {
            Start::Ordinary => renewals.clone(),
            _ => Arc::new(self.renewals(&*self.life, horizon)?),
        };
        let curve = self.failure_curve(renewals.clone());
        let point = |&t: &f64| match t {
            _ if t > horizon => self.point_by_counting(t),
            _ if t <= renewals.start() => {
                let mean = curve.expected_failures(t);
                Ok(curve.point(t, curve::variance(mean, mean, 0.0)))
            }
            _ => Ok(curve.point(t, self.variance(&renewals, &ordinary, t))),
        };
        times.iter().map(point).collect()
    }

    /// A life of very little spread ripples for about `1 / cv^2` lives, each of which costs a step.
    fn ripples_too_long(&self, t: f64) -> bool {
        t > 5000.0 * self.life.mean() && self.squared_variation() < 2e-4
    }

    fn variance(&self, renewals: &Curve, ordinary: &Curve, t: f64) -> Option<f64> {
        let limits = self.limits();
        // The variance is a small difference of squares, so its line takes over once it holds.
        let settled = (100.0 + 4.0 / self.squared_variation()) / limits.rate;
        let is_on_line = |t: f64| {
            (renewals.value(t) - limits.rate * t - limits.offset).abs() <= 1e-11 * limits.rate * t
        };
        let mut earlier = (0..8).map(|k| settled * 4f64.powi(k)).take_while(|&from| from < t);
        let from = earlier.find(|&from| is_on_line(from) && is_on_line(0.83 * from)).unwrap_or(t);
        let mean = renewals.value(from);
        let pairs = mean + renewals.convolve(&ordinary.to_kernel(1.0), from);
        let growth = if from < t { limits.variance_rate * (t - from) } else { 0.0 };
        curve::variance(mean, pairs, 1e-3 * self.tolerance).map(|variance| variance + growth)
    }

    /// Simulates the count at each time.
    pub fn simulate(&self, times: &[f64], simulation: Simulation) -> Result<Vec<SimulatedMean>> {
        simulation.counts(times, || {
            let mut life = &self.first;
            move |random| std::mem::replace(&mut life, &self.life).sample(random)
        })
    }

    fn finite_mean(life: &dyn Life) -> Result<f64> {
        check::positive("the mean life", life.mean()).map_err(|_| {
            Error::no_answer("the mean life is infinite, so the process has no steady state")
        })
    }
}
