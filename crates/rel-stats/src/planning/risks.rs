//! Demonstrations that hold both the consumer's and the producer's risk.

use rel_num::special::incomplete_gamma;
use rel_num::{Error, Result, check, work};
use serde::Serialize;

use super::Demonstration;

/// A test that allows more failures than this is no demonstration.
const MAX_ALLOWED_FAILURES: u64 = 10_000;

/// What is to be demonstrated, and what the design is believed to achieve.
///
/// A product that only just reaches the goal passes with the consumer's risk, which is one minus
/// the confidence. One that is as good as the design fails with the producer's risk.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum DemonstrationGoal {
    /// A reliability over one mission.
    Reliability {
        /// That which a pass demonstrates.
        goal: f64,
        /// That which should pass.
        design: f64,
    },
    /// A mean life, under a constant hazard.
    MeanLife {
        /// That which a pass demonstrates.
        goal: f64,
        /// That which should pass.
        design: f64,
    },
}

/// The least test for one number of allowed failures.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DemonstrationSize {
    /// The failures with which it is still passed.
    pub allowed_failures: u64,
    /// The units on test, if the goal is a reliability.
    pub units: Option<u64>,
    /// The time on test of all units together, if it is a mean life.
    pub total_time: Option<f64>,
    /// The chance that a product passes which only just reaches the goal.
    pub consumer_risk: f64,
    /// The chance that one passes which is as good as the design.
    pub pass_probability: f64,
}

impl Demonstration {
    /// The least test with the failures that this one allows.
    ///
    /// # Errors
    ///
    /// If the design is no better than the goal, or either is out of range.
    pub fn size(&self, goal: DemonstrationGoal) -> Result<DemonstrationSize> {
        let (DemonstrationGoal::Reliability { goal: least, design }
        | DemonstrationGoal::MeanLife { goal: least, design }) = goal;
        if !(check::finite("the design's value", design)? > least) {
            return Err(Error::parameter("the design's value", design, "above the goal"));
        }

        let allowed_failures = self.allowed_failures;
        if let DemonstrationGoal::Reliability { .. } = goal {
            let units = self.units(least)?;
            return Ok(DemonstrationSize {
                allowed_failures,
                units: Some(units),
                total_time: None,
                consumer_risk: self.pass_probability(least, units)?,
                pass_probability: self.pass_probability(design, units)?,
            });
        }

        let total_time = self.total_time(least)?;
        let passes = |mean: f64| incomplete_gamma(allowed_failures as f64 + 1.0, total_time / mean);
        Ok(DemonstrationSize {
            allowed_failures,
            units: None,
            total_time: Some(total_time),
            consumer_risk: passes(least).upper(),
            pass_probability: passes(design).upper(),
        })
    }

    /// The least test that a product as good as the design fails with at most `producer_risk`.
    ///
    /// ```
    /// use rel_stats::{Demonstration, DemonstrationGoal};
    ///
    /// let goal = DemonstrationGoal::MeanLife { goal: 1000.0, design: 3000.0 };
    /// assert_eq!(Demonstration::new(0.9)?.size_for_risk(goal, 0.1)?.allowed_failures, 5);
    /// # Ok::<(), rel_stats::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`size`](Self::size), or if the test would have to allow over 10,000 failures.
    pub fn size_for_risk(
        &self,
        goal: DemonstrationGoal,
        producer_risk: f64,
    ) -> Result<DemonstrationSize> {
        let producer_risk = check::open_probability("the producer's risk", producer_risk)?;

        // Whole numbers of units make the risk fall unevenly, so no number is skipped.
        for allowed_failures in 0..=MAX_ALLOWED_FAILURES {
            let size = self.with_allowed_failures(allowed_failures).size(goal)?;
            if 1.0 - size.pass_probability <= producer_risk {
                return Ok(size);
            }
            work::checkpoint()?;
        }
        Err(Error::limit(format_args!(
            "to tell the design from the goal, a test must allow over {MAX_ALLOWED_FAILURES} \
             failures"
        ))
        .with_remedy("accept greater risks, or set the two further apart"))
    }
}
