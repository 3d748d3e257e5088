//! Minimal repair: the non-homogeneous Poisson process.

use std::sync::Arc;

use rel_dist::{Life, Residual, Weibull};
use rel_num::special::{exp_m1_over_x, incomplete_gamma, ln_poisson};
use rel_num::{Result, check, quad, sort};

use crate::curve::FailureCurve;
use crate::lives::{self, Shared};
use crate::simulation::{SimulatedMean, Simulation};

/// Failures at the rate of a life's hazard, which no repair changes.
///
/// ```
/// let process = rel_renewal::PoissonProcess::power_law(2.75, 4000.0)?;
/// assert_eq!(process.expected_failures(4000.0), 1.0);
/// assert!((process.count_probability(2, 4000.0, 6000.0)? - 0.2705).abs() < 1e-4);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PoissonProcess<'a> {
    life: Shared<'a>,
}

/// The time to the first failure at the rate `exp(beta0 + beta1 t)`.
#[derive(Debug)]
pub(crate) struct LogLinear {
    pub beta0: f64,
    pub beta1: f64,
}

impl Life for LogLinear {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.hazard_increment(0.0, t)
    }

    fn hazard(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { (self.beta0 + self.beta1 * t.min(f64::MAX)).exp() }
    }

    fn hazard_increment(&self, age: f64, duration: f64) -> f64 {
        match self.beta1 * duration {
            _ if duration <= 0.0 => 0.0,
            growth if growth.abs() > 1.0 => {
                let highest = self.hazard(if growth > 0.0 { age + duration } else { age });
                highest * -(-growth.abs()).exp_m1() / self.beta1.abs()
            }
            _ if self.beta1 == 0.0 => self.hazard(age) * duration,
            growth => self.hazard(age) * duration * exp_m1_over_x(growth),
        }
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        let steady = h.max(0.0) * (-self.beta0).exp();
        if self.beta1 == 0.0 {
            steady
        } else {
            (self.beta1 * steady).max(-1.0).ln_1p() / self.beta1
        }
    }
}

impl<'a> PoissonProcess<'a> {
    /// Minimal repair of a unit with this life, which must have no atoms.
    pub fn new(life: impl Life + 'a) -> Result<Self> {
        lives::without_atoms(lives::positive(life)?).map(Self::unchecked)
    }

    pub(crate) fn unchecked(life: Shared<'a>) -> Self {
        Self { life }
    }

    /// `(t / scale)^shape` failures are expected by `t`.
    pub fn power_law(shape: f64, scale: f64) -> Result<Self> {
        Self::new(Weibull::new(shape, scale)?)
    }

    /// The rate is `exp(beta0 + beta1 t)`.
    pub fn log_linear(beta0: f64, beta1: f64) -> Result<Self> {
        let life = LogLinear {
            beta0: check::finite("beta0", beta0)?,
            beta1: check::finite("beta1", beta1)?,
        };
        Ok(Self { life: Arc::new(life) })
    }

    /// The time to the first failure.
    pub fn life(&self) -> impl Life + Clone + use<'a> {
        self.life.clone()
    }

    /// The mean count by `t`. As a clock, it turns this process into one of rate 1.
    pub fn expected_failures(&self, t: f64) -> f64 {
        self.life.cumulative_hazard(t)
    }

    /// The time by which this many failures are expected: the inverse of that clock.
    pub fn time_to_expect(&self, failures: f64) -> f64 {
        self.life.inverse_cumulative_hazard(failures)
    }

    /// The rate of failures at `t`.
    pub fn intensity(&self, t: f64) -> f64 {
        self.life.hazard(t)
    }

    pub(crate) fn curve(&self, horizon: f64) -> FailureCurve<'a> {
        let (a, b) = (self.life.clone(), self.life.clone());
        FailureCurve::exact(horizon, move |t| a.cumulative_hazard(t), move |t| b.hazard(t))
    }

    /// The mean count in `(from, to]`.
    pub fn expected_between(&self, from: f64, to: f64) -> Result<f64> {
        let duration = check::non_negative(
            "the length of the interval",
            to - check::non_negative("time", from)?,
        )?;
        Ok(self.life.hazard_increment(from, duration))
    }

    /// The chance of exactly `count` failures in `(from, to]`.
    pub fn count_probability(&self, count: u64, from: f64, to: f64) -> Result<f64> {
        let mean = self.expected_between(from, to)?;
        Ok(if mean.is_finite() { ln_poisson(count as f64, mean).exp() } else { 0.0 })
    }

    /// The chance of `count` failures or more in `(from, to]`. From 0, that is the distribution of
    /// the time to the failure of this number.
    pub fn at_least(&self, count: u64, from: f64, to: f64) -> Result<f64> {
        Ok(poisson_at_least(count, self.expected_between(from, to)?))
    }

    /// The time to the next failure, from the age `age`.
    pub fn gap(&self, age: f64) -> Result<impl Life + Clone + use<'a>> {
        Residual::new(self.life.clone(), age)
    }

    /// The mean length of the gap of this number, counted from 1.
    pub fn mean_gap(&self, number: u64) -> Result<f64> {
        let before = check::positive("the number of the gap", number as f64)? - 1.0;
        if self.life.cumulative_hazard(f64::INFINITY).is_finite() {
            return Ok(f64::INFINITY);
        }
        // A moment lies in that gap when exactly the failures before it have come.
        let levels = [-6.0, -3.0, -1.0, 0.0, 1.0, 3.0, 6.0, 12.0]
            .map(|z| before + z * (before + 1.0).sqrt());
        let mut knots = self.life.landmarks();
        knots.extend(levels.map(|level| self.time_to_expect(level.max(0.0))));
        knots.extend([0.0, self.life.support().upper]);
        sort::numbers(&mut knots);
        let chance = |t| match self.life.cumulative_hazard(t) {
            f64::INFINITY => 0.0,
            mean => ln_poisson(before, mean).exp(),
        };
        Ok(quad::integrate(chance, &knots, 1e-11)?.value)
    }

    /// Simulates the count at each time.
    pub fn simulate(&self, times: &[f64], simulation: Simulation) -> Result<Vec<SimulatedMean>> {
        crate::RepairProcess::new(self.life.clone(), crate::Repair::Minimal)?
            .simulate(times, simulation)
    }
}

pub(crate) fn poisson_at_least(count: u64, mean: f64) -> f64 {
    if count == 0 { 1.0 } else { incomplete_gamma(count as f64, mean).lower() }
}
