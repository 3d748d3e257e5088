//! Tests that demonstrate a reliability or a mean life.

use rel_num::special::{beta_quantile, gamma_quantile, incomplete_beta};
use rel_num::{Error, Result, check};

use crate::ToleranceBound;

/// A test that is passed if no more than an allowed number of units fail: by default none, the
/// success run.
///
/// ```
/// use rel_stats::Demonstration;
///
/// let test = Demonstration::new(0.90)?;
/// assert_eq!(test.units(0.95)?, 45);
/// // Twice the mission's length, on a part of Weibull shape 2, needs a quarter of the units.
/// assert_eq!(test.with_extension(2.0, 2.0)?.units(0.95)?, 12);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Demonstration {
    confidence: f64,
    pub(super) allowed_failures: u64,
    /// The cumulative hazard of the test over that of the mission.
    severity: f64,
}

impl Demonstration {
    /// A test that a product short of the goal passes with probability at most `1 - confidence`.
    pub fn new(confidence: f64) -> Result<Self> {
        Ok(Self {
            confidence: check::open_probability("confidence", confidence)?,
            allowed_failures: 0,
            severity: 1.0,
        })
    }

    /// The test is still passed with this many failures.
    #[must_use]
    pub fn with_allowed_failures(self, allowed_failures: u64) -> Self {
        Self { allowed_failures, ..self }
    }

    /// Each unit runs for `missions` times the mission, and has a Weibull life of this shape.
    pub fn with_extension(self, missions: f64, shape: f64) -> Result<Self> {
        let severity =
            check::positive("missions", missions)?.powf(check::positive("shape", shape)?);
        Ok(Self {
            severity: check::positive("missions to the power of the shape", severity)?,
            ..self
        })
    }

    /// The least number of units that demonstrates this reliability over one mission.
    pub fn units(&self, reliability: f64) -> Result<u64> {
        let in_test = check::open_probability("reliability", reliability)?.powf(self.severity);
        let rank = self.allowed_failures.saturating_add(1);
        if in_test == 1.0 {
            return Err(Error::limit("so short a test needs more than 9e15 units"));
        }
        Ok(ToleranceBound::solve_units(rank, in_test.max(f64::MIN_POSITIVE), self.confidence)?
            .units)
    }

    /// The reliability over one mission that a pass by this many units demonstrates.
    pub fn reliability(&self, units: u64) -> Result<f64> {
        Ok((-self.hazard_in_test(units)? / self.severity).exp())
    }

    /// How many missions each of `units` must run to demonstrate a reliability, under a Weibull
    /// life of this shape.
    pub fn missions(&self, reliability: f64, units: u64, shape: f64) -> Result<f64> {
        let of_mission = -check::open_probability("reliability", reliability)?.ln();
        Ok((self.hazard_in_test(units)? / of_mission).powf(1.0 / check::positive("shape", shape)?))
    }

    /// The total time on test that demonstrates a mean life under a constant hazard, with failed
    /// units replaced.
    pub fn total_time(&self, mean_life: f64) -> Result<f64> {
        Ok(check::positive("the mean life", mean_life)?
            * gamma_quantile(self.allowed_failures as f64 + 1.0, self.confidence))
    }

    /// The probability that `units` pass, if this is their true reliability over one mission.
    pub fn pass_probability(&self, reliability: f64, units: u64) -> Result<f64> {
        let (failures, survivors) = self.outcome(units)?;
        let in_test = check::probability("reliability", reliability)?.powf(self.severity);
        Ok(incomplete_beta(survivors, failures + 1.0, in_test).lower())
    }

    fn outcome(&self, units: u64) -> Result<(f64, f64)> {
        if units <= self.allowed_failures || units > 1 << 53 {
            let allowed = format!(
                "more than the {} failures allowed, and at most 9e15",
                self.allowed_failures
            );
            return Err(Error::parameter("units", units as f64, allowed));
        }
        Ok((self.allowed_failures as f64, (units - self.allowed_failures) as f64))
    }

    fn hazard_in_test(&self, units: u64) -> Result<f64> {
        let (failures, survivors) = self.outcome(units)?;
        Ok(-(-beta_quantile(failures + 1.0, survivors, self.confidence)).ln_1p())
    }
}
