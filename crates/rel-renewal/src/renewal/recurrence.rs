//! The times to the next renewal and since the last.

use rel_dist::{Life, Support};
use rel_num::volterra::Kernel;
use rel_num::{Error, Result, check, sort};

use super::RenewalProcess;
use crate::lives::{self, Shared};

/// The limit of both recurrence times, with density `R(t) / mean`.
#[derive(Debug)]
pub(super) struct Equilibrium<'a> {
    life: Shared<'a>,
    mean: f64,
    median: f64,
}

impl<'a> Equilibrium<'a> {
    pub(super) fn new(life: Shared<'a>) -> Result<Self> {
        Ok(Self { mean: RenewalProcess::finite_mean(&*life)?, median: life.median(), life })
    }
}

impl Life for Equilibrium<'_> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        if t < self.median {
            return -(-self.life.restricted_mean(t.max(0.0)) / self.mean).ln_1p();
        }
        self.life.cumulative_hazard(t) - (self.life.mean_residual_life(t) / self.mean).ln()
    }

    fn hazard(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { 1.0 / self.life.mean_residual_life(t) }
    }

    fn support(&self) -> Support {
        Support::new(0.0, self.life.support().upper)
    }

    fn breakpoints(&self) -> Vec<f64> {
        let mut times: Vec<_> =
            lives::jumps(&*self.life).chain(lives::kinks(&*self.life)).collect();
        times.retain(|&time| time > 0.0 && time < self.life.support().upper);
        sort::numbers(&mut times);
        times.dedup();
        times
    }

    fn mean(&self) -> f64 {
        0.5 * (self.mean + self.life.variance() / self.mean)
    }
}

impl RenewalProcess<'_> {
    /// The sum over the renewals up to `t` of a weight that depends on the time since each.
    fn over_renewals(&self, kernel: &Kernel, t: f64) -> Result<f64> {
        let sum = self.renewals(&*self.first, t)?.convolve(kernel, t);
        if sum.is_nan() {
            Err(Error::not_converged("the life is too rough to integrate"))
        } else {
            Ok(sum.max(0.0))
        }
    }

    /// The chance that the unit in service at `t` lasts for more than a further `duration`: the
    /// survival function of the forward recurrence time. An infinite `t` gives its limit.
    pub fn forward_recurrence(&self, t: f64, duration: f64) -> Result<f64> {
        let duration = check::non_negative("duration", duration)?;
        if t == f64::INFINITY {
            return Ok(Equilibrium::new(self.life.clone())?.reliability(duration));
        }
        let kernel = Kernel::new(|_, age| self.life.reliability(age + duration));
        let kernel = lives::with_breaks(kernel, &*self.life, |time| time - duration).with_fading();
        Ok((self.first.reliability(t + duration) + self.over_renewals(&kernel, t)?).min(1.0))
    }

    /// The chance that at least `duration` has passed at `t` since the last renewal, or since time
    /// 0: the survival function of the backward recurrence time. An infinite `t` gives its limit.
    pub fn backward_recurrence(&self, t: f64, duration: f64) -> Result<f64> {
        if t < check::non_negative("duration", duration)? {
            return check::non_negative("time", t).map(|_| 0.0);
        }
        self.forward_recurrence(t - duration, duration)
    }

    /// The mean time from `t` to the next renewal.
    pub fn mean_forward_recurrence(&self, t: f64) -> Result<f64> {
        let left = |life: &dyn Life, age| life.reliability(age) * life.mean_residual_life(age);
        if check::non_negative("time", t).map(|_| self.life.mean())? == f64::INFINITY {
            return Ok(f64::INFINITY);
        }
        let kernel =
            lives::with_breaks(Kernel::new(|_, age| left(&*self.life, age)), &*self.life, |time| {
                time
            });
        Ok(left(&*self.first, t) + self.over_renewals(&kernel.with_fading(), t)?)
    }

    /// The mean time at `t` since the last renewal, or since time 0.
    pub fn mean_backward_recurrence(&self, t: f64) -> Result<f64> {
        // This kernel has a peak, which the landmarks keep in sight.
        let kernel = Kernel::new(|_, age| age * self.life.reliability(age))
            .with_kinks(self.life.landmarks());
        Ok(t * self.first.reliability(t) + self.over_renewals(&kernel, t)?)
    }
}
