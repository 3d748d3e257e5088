//! The share of a window of time that is spent up.

use rel_num::{Error, Random, Result, check, format};
use serde::Serialize;

use crate::simulation::{Budget, Simulation};

/// The greatest error of a share of time that is still an answer.
const ALLOWED: f64 = 1e-3;

/// The mean availability over a window of time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AverageAvailability {
    /// The start of the window.
    pub from: f64,
    /// Its end.
    pub to: f64,
    /// The mean share of it that is spent up.
    pub availability: f64,
    /// The share that is spent down, which keeps its digits when it is small.
    pub unavailability: f64,
    /// An estimate of their error, or for a simulation the standard error.
    pub error: f64,
    /// Whether it was simulated.
    pub is_simulated: bool,
}

/// A window of time, which is not empty.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    /// Its start.
    pub from: f64,
    /// Its end.
    pub to: f64,
}

impl Window {
    /// An error unless the times are finite, and rise from 0 or more.
    pub fn new(from: f64, to: f64) -> Result<Self> {
        let from = check::non_negative("the start of the window", from)?;
        if !(check::finite("the end of the window", to)? > from) {
            let allowed = format_args!("after its start, {from}");
            return Err(Error::parameter("the end of the window", to, allowed));
        }
        Ok(Self { from, to })
    }

    /// How much of a stop lies within it.
    pub fn overlap(self, start: f64, end: f64) -> f64 {
        (end.min(self.to) - start.max(self.from)).max(0.0)
    }

    /// From the mean time down within it, and the error of that.
    pub fn average(self, downtime: f64, error: f64) -> Result<AverageAvailability> {
        let average = self.shares(downtime, error);
        if downtime.is_nan() || !(average.error <= ALLOWED) {
            let error = format::rounded(average.error, 2);
            let cause = format!("the average availability reached an error of {error}, not 0.001");
            return Err(Error::not_converged(cause).with_remedy("take a longer or earlier window"));
        }
        Ok(average)
    }

    /// From the time down within it in each run of a simulation.
    pub fn simulate(
        self,
        simulation: Simulation,
        downtime: &(dyn Fn(&mut Random, &mut Budget) -> Result<f64> + Sync),
    ) -> Result<AverageAvailability> {
        let run = |_, random: &mut Random, budget: &mut Budget| downtime(random, budget);
        let down = simulation.observe(&[self.to], |_| run)?[0];
        Ok(AverageAvailability { is_simulated: true, ..self.shares(down.mean, down.se) })
    }

    fn shares(self, downtime: f64, error: f64) -> AverageAvailability {
        let Self { from, to } = self;
        let unavailability = (downtime / (to - from)).clamp(0.0, 1.0);
        AverageAvailability {
            from,
            to,
            availability: 1.0 - unavailability,
            unavailability,
            error: error / (to - from),
            is_simulated: false,
        }
    }
}
