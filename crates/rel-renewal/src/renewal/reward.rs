//! Rewards, or costs, that come with each renewal and with running.

use std::fmt;

use rel_dist::Life;
use rel_num::volterra::Kernel;
use rel_num::{Error, Result, check, quad, sort};

use super::RenewalProcess;
use crate::curve::Computed;
use crate::lives::{self, DEFAULT_TOLERANCE, Shared};

type OfAge<'a> = Box<dyn Fn(f64) -> f64 + Send + Sync + 'a>;

/// An ordinary renewal process that pays at each renewal and while a unit runs, with discounting.
///
/// ```
/// use rel_dist::Exponential;
/// use rel_renewal::RenewalReward;
///
/// let costs = RenewalReward::new(Exponential::new(0.5)?)?.with_renewal_reward(|_| 100.0).with_discount_rate(0.1)?;
/// assert!((costs.expected(f64::INFINITY)?.value - 500.0).abs() < 1e-8);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
pub struct RenewalReward<'a> {
    life: Shared<'a>,
    per_renewal: OfAge<'a>,
    per_time: OfAge<'a>,
    discount_rate: f64,
}

impl fmt::Debug for RenewalReward<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RenewalReward").field("life", &self.life).finish_non_exhaustive()
    }
}

impl<'a> RenewalReward<'a> {
    /// No rewards yet, and no discounting.
    pub fn new(life: impl Life + 'a) -> Result<Self> {
        let nothing = || Box::new(|_| 0.0);
        Ok(Self {
            life: lives::positive(life)?,
            per_renewal: nothing(),
            per_time: nothing(),
            discount_rate: 0.0,
        })
    }

    /// The reward when a unit fails, given its age.
    #[must_use]
    pub fn with_renewal_reward(self, reward: impl Fn(f64) -> f64 + Send + Sync + 'a) -> Self {
        Self { per_renewal: Box::new(reward), ..self }
    }

    /// The reward per unit of time while a unit runs, given its age.
    #[must_use]
    pub fn with_running_reward(self, rate: impl Fn(f64) -> f64 + Send + Sync + 'a) -> Self {
        Self { per_time: Box::new(rate), ..self }
    }

    /// A reward at time `t` is worth `exp(-rate t)` of one now.
    pub fn with_discount_rate(self, rate: f64) -> Result<Self> {
        Ok(Self { discount_rate: check::non_negative("the discount rate", rate)?, ..self })
    }

    fn discount(&self, t: f64) -> f64 {
        if self.discount_rate == 0.0 { 1.0 } else { (-self.discount_rate * t).exp() }
    }

    /// Where the integrands live, up to the age `end`.
    fn knots(&self, end: f64) -> Vec<f64> {
        let fading = [0.1, 1.0, 8.0, 40.0].map(|lives| lives / self.discount_rate);
        let mut knots: Vec<_> =
            self.life.landmarks().into_iter().chain(fading).filter(|&age| age < end).collect();
        knots.extend([0.0, end]);
        sort::numbers(&mut knots);
        knots
    }

    /// The integral of a rate over the first unit's service up to the age `end`, discounted.
    fn while_running(&self, rate: impl Fn(f64) -> f64, end: f64) -> Result<f64> {
        let weighted = |age| match self.discount(age) * self.life.reliability(age) {
            0.0 => 0.0,
            weight => weight * rate(age),
        };
        Ok(quad::integrate(weighted, &self.knots(end), 1e-13)?.value)
    }

    /// What the first unit earns up to the age `end`, discounted.
    fn first_cycle(&self, end: f64) -> Result<f64> {
        // Over the cumulative hazard, atoms and infinite densities need no care.
        let at_failure = |h: f64| {
            let age = self.life.inverse_cumulative_hazard(h);
            if age.is_finite() {
                (-h).exp() * self.discount(age) * (self.per_renewal)(age)
            } else {
                0.0
            }
        };
        let levels: Vec<_> = self
            .knots(end)
            .iter()
            .map(|&age| self.life.cumulative_hazard(age).min(700.0))
            .collect();
        let on_failure = quad::integrate(at_failure, &[&[0.0], &levels[..]].concat(), 1e-13)?.value;
        Ok(on_failure + self.while_running(&self.per_time, end)?)
    }

    /// The reward per unit of time in the long run. With discounting it is the steady rate that has
    /// the same present value.
    pub fn rate(&self) -> Result<f64> {
        if self.discount_rate == 0.0 {
            RenewalProcess::finite_mean(&*self.life)?;
        }
        Ok(self.first_cycle(f64::INFINITY)? / self.while_running(|_| 1.0, f64::INFINITY)?)
    }

    /// The present value of the rewards up to `t`, which may be infinite if they are discounted.
    pub fn expected(&self, t: f64) -> Result<Computed> {
        if t == f64::INFINITY && self.discount_rate > 0.0 {
            let value = self.rate()? / self.discount_rate;
            return Ok(Computed { value, error: 1e-12 * value.abs() });
        }
        let tolerance = 0.03 * DEFAULT_TOLERANCE;
        let first = lives::solver(&*self.life, t, 0.1 * tolerance)
            .tabulate(|age| self.first_cycle(age).unwrap_or(f64::NAN))?;
        let renewals = RenewalProcess::of(self.life.clone()).renewals(&*self.life, t)?;
        let kernel = Kernel::new(|start, age| self.discount(start) * first.value(age.min(t)));
        let value = first.value(t)
            + renewals.convolve(&lives::with_breaks(kernel, &*self.life, |time| time), t);
        if !value.is_finite() {
            return Err(Error::not_converged("the rewards are too rough to integrate"));
        }
        let error =
            (first.error(t) + DEFAULT_TOLERANCE * first.value(t).abs()) * (1.0 + renewals.value(t));
        Ok(Computed { value, error })
    }
}
