//! Safety functions: the mean unavailability and the frequency of failure.

use rel_num::{Error, ErrorKind, Result, check, parallel, quad, root};
use serde::Serialize;

use super::TopEvent;
use super::event::Timeline;
use crate::System;

/// Relative, of each integral between two tests.
const TOLERANCE: f64 = 1e-9;
/// A quick repair is over within such shares of the time after a test, where no rule would look.
const EARLY: [f64; 3] = [1e-6, 1e-4, 1e-2];
/// This share of the whole time takes a chance clear of a jump, and hardly changes it otherwise.
const BESIDE: f64 = 2e-11;

/// A system's record from time 0 to a horizon.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Average {
    /// The horizon.
    pub time: f64,
    /// The mean chance of being down: PFDavg.
    pub unavailability: f64,
    /// The expected failures of the system over the time: PFH, if that is in hours. A system that a
    /// repair can fail has none.
    pub failure_frequency: Option<f64>,
    /// The bands into which those fall.
    pub sil: SafetyIntegrity,
}

/// The bands of IEC 61508, from 0 for none to 4. A level also asks things of the architecture and
/// the process, which no probability shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SafetyIntegrity {
    /// For low demand: 1 below 0.1, and one more for each further factor of 10.
    pub unavailability: u8,
    /// For high demand, with time in hours: 1 below 1e-5, and so on.
    pub failure_frequency: Option<u8>,
}

fn band(value: f64, limits: [f64; 4]) -> u8 {
    limits.into_iter().map(|limit| u8::from(value < limit)).sum()
}

/// The mean of a function that is smooth between the knots.
fn mean(knots: &[f64], function: &(dyn Fn(f64) -> Result<f64> + Sync)) -> Result<f64> {
    let piece = |index: usize| {
        let [start, end] = [knots[index], knots[index + 1]];
        let [first, second, third] = EARLY.map(|share| start + share * (end - start));

        let mut fault = None;
        let value = |time: f64| {
            function(time).unwrap_or_else(|error| {
                fault.get_or_insert(error);
                0.0
            })
        };
        let integral = quad::integrate(value, &[start, first, second, third, end], TOLERANCE);
        fault.map_or(integral, Err).map(|integral| integral.value)
    };

    let pieces = parallel::map_stage("integrating", knots.len() - 1, piece)?;
    Ok(pieces.into_iter().sum::<Result<f64>>()? / knots[knots.len() - 1])
}

fn down(system: &System, timeline: &Timeline, time: f64) -> Result<f64> {
    Ok(system.evaluate(&timeline.chances(time)?)?.down)
}

impl TopEvent {
    /// The means from 0 to `horizon`, by integration between the tests.
    ///
    /// ```
    /// use rel_structure::{ProofTested, RiskModel};
    ///
    /// let valve = ProofTested::new("exponential(rate=1e-6)".parse()?, 8760.0)?;
    /// let top = RiskModel::new().with_event("valve", valve).top_event(Some("valve"))?;
    /// let average = top.average(&top.structure().compile()?, 87_600.0)?;
    /// assert!((average.unavailability - (1.0 + (-0.00876f64).exp_m1() / 0.00876)).abs() < 1e-12);
    /// assert_eq!(average.sil.unavailability, 2);
    /// # Ok::<(), rel_structure::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an event has no probability at some time, or there are over 100,000 tests.
    pub fn average(&self, system: &System, horizon: f64) -> Result<Average> {
        let time = check::positive("average", horizon)?;
        let timeline = self.timeline(Some(time), 1.0)?;
        let knots = timeline.knots(time)?;
        let unavailability = mean(&knots, &|time| down(system, &timeline, time))?;
        let failure_frequency =
            system.monotone.then(|| frequency(system, &timeline, &knots)).transpose()?;

        let sil = SafetyIntegrity {
            unavailability: band(unavailability, [1e-1, 1e-2, 1e-3, 1e-4]),
            failure_frequency: failure_frequency.map(|value| band(value, [1e-5, 1e-6, 1e-7, 1e-8])),
        };
        Ok(Average { time, unavailability, failure_frequency, sil })
    }

    /// The chance of being down at about `points` times up to `horizon`, and on both sides of each
    /// test.
    ///
    /// # Errors
    ///
    /// As [`average`](Self::average).
    pub fn unavailability_curve(
        &self,
        system: &System,
        horizon: f64,
        points: usize,
    ) -> Result<Vec<(f64, f64)>> {
        let timeline = self.timeline(Some(check::positive("the horizon", horizon)?), 1.0)?;
        let mut curve = Vec::new();
        for piece in timeline.knots(horizon)?.windows(2) {
            let [start, end] = [piece[0] + BESIDE * horizon, piece[1] - BESIDE * horizon];
            let steps = (points as f64 * (end - start) / horizon).ceil().max(1.0);
            for step in 0..=steps as u32 {
                let time = start + (end - start) * f64::from(step) / steps;
                curve.push((time, down(system, &timeline, time)?));
            }
        }
        Ok(curve)
    }

    /// The shortest of the intervals at which its parts are tested, if any is.
    pub fn test_interval(&self) -> Option<f64> {
        self.timeline(Some(0.0), 1.0).ok()?.shortest_interval()
    }

    /// The greatest [`test_interval`](Self::test_interval) at which the mean unavailability up to
    /// `horizon` is at most `target`. All intervals and first tests keep their ratios, and full
    /// tests stay as they are. It is infinite if no test is needed.
    ///
    /// # Errors
    ///
    /// If no part is tested, or no interval that can be followed meets the target.
    pub fn longest_interval(&self, system: &System, horizon: f64, target: f64) -> Result<f64> {
        /// Tests that take a part off line make short intervals bad too, so the scan is fine.
        const STEP: f64 = 0.9;
        /// Past so many tests each trial is slow, and the scan halves the interval while that
        /// helps.
        const MANY_TESTS: f64 = 300.0;
        const PRECISION: f64 = 1e-9;
        const NEVER: f64 = 1e9;

        let horizon = check::positive("average", horizon)?;
        let target = check::probability("the target", target)?;
        let present = self
            .test_interval()
            .ok_or_else(|| Error::no_answer("no part of the system is tested"))?;
        let unavailability = |interval: f64| {
            let timeline = self.timeline(Some(horizon), interval / present)?;
            mean(&timeline.knots(horizon)?, &|time| down(system, &timeline, time))
        };
        if unavailability(NEVER * horizon)? <= target {
            return Ok(f64::INFINITY);
        }

        // An early first test lies within the horizon even when the interval does not.
        let mut too_long = NEVER * horizon;
        let mut interval = 10.0 * horizon;
        let mut least = f64::INFINITY;
        loop {
            let is_short = interval * MANY_TESTS < horizon;
            let (value, shortest) = match unavailability(interval) {
                Err(error) if error.kind() == ErrorKind::LimitExceeded => (f64::INFINITY, too_long),
                other => (other?, interval),
            };
            if value <= target {
                break;
            }
            if interval * MANY_TESTS * 2.0 < horizon && value > 0.99 * least {
                let [shortest, least] =
                    [shortest, least.min(value)].map(|it| rel_num::format::rounded(it, 3));
                return Err(Error::no_answer(format_args!(
                    "no interval of tests down to {shortest} meets the target: the least mean \
                     unavailability found is {least}"
                )));
            }

            least = least.min(value);
            too_long = interval;
            interval *= if is_short { 0.5 } else { STEP };
        }

        let excess = |ln_interval: f64| {
            unavailability(ln_interval.exp()).map_or(f64::NAN, |value| value / target - 1.0)
        };
        let found = root::bracketed(excess, interval.ln(), too_long.ln(), PRECISION);
        rel_num::work::checkpoint()?;
        Ok(found?.exp())
    }
}

/// A component fails the system at the rate at which it fails while it is critical. Failures at a
/// knot, as when a test takes a part off line, show as a jump.
fn frequency(system: &System, timeline: &Timeline, knots: &[f64]) -> Result<f64> {
    let intensity = |time: f64| {
        let critical = system.birnbaum(&timeline.chances(time)?)?;
        Ok(critical
            .into_iter()
            .zip(timeline.intensities(time))
            .map(|(chance, rate)| chance * rate)
            .sum())
    };

    let horizon = knots[knots.len() - 1];
    let mut jumps = 0.0;
    for knot in &knots[1..knots.len() - 1] {
        let [before, after] =
            [-BESIDE, BESIDE].map(|side| down(system, timeline, knot + side * horizon));
        jumps += (after? - before?).max(0.0);
    }
    Ok(mean(knots, &intensity)? + jumps / horizon)
}
