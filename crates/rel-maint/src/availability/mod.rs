//! Availability under a schedule, and of whole systems.

mod calendar;
mod schedule;
pub(crate) mod stops;
mod system;

pub use calendar::CalendarBlock;
use rel_num::{Error, Result, check};
pub use schedule::{MaintainedUnit, ScheduledAvailability};
use serde::Serialize;
pub use system::{LongRun, SystemAvailability};

/// The chance of being up at one time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AvailabilityPoint {
    /// The time.
    pub time: f64,
    /// The chance of being up.
    pub availability: f64,
    /// The chance of being down, which keeps its digits when it is small.
    pub unavailability: f64,
    /// A bound on their error, or for a simulation the standard error.
    pub error: f64,
    /// Whether it was simulated.
    pub is_simulated: bool,
}

impl AvailabilityPoint {
    pub(crate) fn new(time: f64, unavailability: f64, error: f64) -> Result<Self> {
        if unavailability.is_nan() {
            return Err(Error::not_converged(format_args!(
                "the availability at {time} could not be integrated"
            )));
        }
        let unavailability = unavailability.clamp(0.0, 1.0);
        Ok(Self {
            time,
            availability: 1.0 - unavailability,
            unavailability,
            error,
            is_simulated: false,
        })
    }

    /// From the number of runs, and the number of them that were down at each time.
    pub(crate) fn simulated(times: &[f64], runs: f64, down: &[f64]) -> Result<Vec<Self>> {
        let point = |(&time, down): (&f64, &f64)| {
            let se = (down * (runs - down) / (runs - 1.0)).sqrt() / runs;
            Ok(Self { is_simulated: true, ..Self::new(time, down / runs, se)? })
        };
        times.iter().zip(down).map(point).collect()
    }
}

/// The last of some times, each of which must be finite and not negative.
pub(crate) fn latest(times: &[f64]) -> Result<f64> {
    times.iter().try_fold(0.0, |latest, &time| Ok(check::non_negative("time", time)?.max(latest)))
}

/// Counts a stop from `from` until `to` at each of the times that it covers.
pub(crate) fn mark_down(times: &[f64], from: f64, to: f64, down: &mut [f64]) {
    down.iter_mut()
        .zip(times)
        .for_each(|(down, time)| *down += f64::from((from..to).contains(time)));
}
