//! The one shape of a policy.

use rel_num::Result;
use serde::Serialize;

use crate::Objective;

/// A gain below this fraction is lost in rounding, and is no reason to act.
pub(crate) const LEAST_GAIN: f64 = 1e-12;

/// A rule for maintenance with something to set, such as an interval.
pub trait Policy {
    /// What there is to set.
    type Setting;

    /// The long-run performance at a setting.
    fn evaluate(&self, setting: Self::Setting) -> Result<Performance>;

    /// The best of all settings, or running to failure if none beats that.
    fn optimize(&self) -> Result<Plan<Self::Setting>>;

    /// What a user of this policy should know.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// How a policy does in the long run.
///
/// An error is a bound on the numerical error, or for a simulation the standard error.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Performance {
    /// The cost per unit of time. Under discounting, it is the discount rate times the present
    /// value of all future costs.
    pub cost_rate: f64,
    /// The error of the cost rate.
    pub cost_rate_error: f64,
    /// The share of time up.
    pub availability: f64,
    /// The error of the availability.
    pub availability_error: f64,
    /// The failures per unit of time.
    pub failure_rate: f64,
}

/// The expected totals between one fresh start and the next.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cycle {
    pub cost: f64,
    pub uptime: f64,
    pub downtime: f64,
    pub failures: f64,
}

impl Cycle {
    /// By the renewal-reward theorem, from totals that have this relative error.
    pub(crate) fn performance(self, error: f64) -> Performance {
        let length = self.uptime + self.downtime;
        let (cost_rate, down) = (self.cost / length, self.downtime / length);
        Performance {
            cost_rate,
            cost_rate_error: error * cost_rate,
            availability: if down < 0.5 { 1.0 - down } else { self.uptime / length },
            availability_error: error * down,
            failure_rate: self.failures / length,
        }
    }
}

impl Performance {
    /// What the objective seeks to make least.
    pub(crate) fn loss(&self, objective: Objective) -> f64 {
        match objective {
            Objective::Cost => self.cost_rate,
            Objective::Availability => 1.0 - self.availability,
        }
    }
}

/// What to do.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Decision<S = f64> {
    /// Act only when the unit fails.
    RunToFailure,
    /// Follow the policy at this setting.
    Maintain(S),
}

/// The best decision under a policy, beside running to failure.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan<S = f64> {
    /// What to do.
    pub decision: Decision<S>,
    /// How that does.
    pub performance: Performance,
    /// How running to failure does. Its cost rate is infinite if failures come ever faster.
    pub run_to_failure: Performance,
}

impl<S> Plan<S> {
    pub(crate) fn new(best: Option<(S, Performance)>, run_to_failure: Performance) -> Self {
        match best {
            Some((setting, performance)) => {
                Self { decision: Decision::Maintain(setting), performance, run_to_failure }
            }
            None => Self {
                decision: Decision::RunToFailure,
                performance: run_to_failure,
                run_to_failure,
            },
        }
    }

    /// The best setting; `None` to run to failure.
    pub fn setting(&self) -> Option<&S> {
        match &self.decision {
            Decision::Maintain(setting) => Some(setting),
            Decision::RunToFailure => None,
        }
    }

    /// The cost per unit of time.
    pub fn cost_rate(&self) -> f64 {
        self.performance.cost_rate
    }

    /// The fraction of the cost of running to failure that the plan saves.
    pub fn saving(&self) -> f64 {
        let (own, usual) = (self.performance.cost_rate, self.run_to_failure.cost_rate);
        if own == usual { 0.0 } else { 1.0 - own / usual }
    }
}

impl Plan {
    /// The best interval; `None` to run to failure.
    pub fn interval(&self) -> Option<f64> {
        self.setting().copied()
    }
}

/// A positive interval; infinity stands for running to failure.
pub(crate) fn interval(interval: f64) -> Result<f64> {
    if interval == f64::INFINITY {
        Ok(interval)
    } else {
        rel_num::check::positive("interval", interval)
    }
}
