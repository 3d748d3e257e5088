//! Wald's sequential test of a mean life.

use rel_num::special::{incomplete_gamma, ln_poisson};
use rel_num::{Error, Result, check, work};
use serde::Serialize;

/// Mean lives closer than this take thousands of failures to tell apart.
const LEAST_RATIO: f64 = 1.05;
/// The chance of being still undecided at which a test is no longer followed.
const NEGLIGIBLE: f64 = 1e-13;

/// The sequential probability-ratio test of a mean life under a constant hazard.
///
/// The total time on test is plotted against the failures, and the test stops when it reaches one
/// of two parallel lines. The lines are Wald's, whose risks are near those asked for and never
/// greater in sum; [`outlook`](Self::outlook) gives the true ones.
///
/// ```
/// use rel_stats::{SequentialTest, SequentialVerdict};
///
/// let test = SequentialTest::new(1000.0, 2000.0, 0.1, 0.1)?;
/// assert_eq!(test.verdict(0, 4400.0)?, SequentialVerdict::Accept);
/// assert_eq!(test.verdict(1, 4400.0)?, SequentialVerdict::Continue);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SequentialTest {
    /// The time by which each failure moves both lines.
    slope: f64,
    /// With no failures the lines are this far above and below 0.
    above: f64,
    below: f64,
}

/// What a [`SequentialTest`] says so far.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SequentialVerdict {
    /// The mean life is above the goal.
    Accept,
    /// It is below that of the design.
    Reject,
    /// The test goes on.
    Continue,
}

/// How a [`SequentialTest`] goes for one true mean life.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SequentialOutlook {
    /// The true mean life.
    pub mean_life: f64,
    /// The chance that it is accepted.
    pub pass_probability: f64,
    /// The mean total time on test until a verdict.
    pub expected_time: f64,
}

impl SequentialTest {
    /// A mean life of `goal` is to be accepted with about the consumer's risk, and the greater one
    /// of the `design` rejected with about the producer's.
    ///
    /// # Errors
    ///
    /// Unless the design is at least 1.05 times the goal, and the risks sum to less than 1.
    pub fn new(goal: f64, design: f64, consumer_risk: f64, producer_risk: f64) -> Result<Self> {
        let ratio = check::positive("the design's mean life", design)?
            / check::positive("the mean life", goal)?;
        if !(ratio >= LEAST_RATIO && ratio.is_finite()) {
            let allowed = format!("at least {LEAST_RATIO} times the goal");
            return Err(Error::parameter("the design's mean life", design, allowed));
        }

        let consumer = check::open_probability("the consumer's risk", consumer_risk)?;
        let producer = check::open_probability("the producer's risk", producer_risk)?;
        if consumer + producer >= 1.0 {
            return Err(Error::invalid("the two risks must sum to less than 1"));
        }

        let per_rate = goal / (1.0 - 1.0 / ratio);
        Ok(Self {
            slope: per_rate * ratio.ln(),
            above: per_rate * ((1.0 - producer) / consumer).ln(),
            below: per_rate * ((1.0 - consumer) / producer).ln(),
        })
    }

    /// With this many failures, the total time at which the product is accepted.
    pub fn accept_time(&self, failures: u64) -> f64 {
        self.slope * failures as f64 + self.above
    }

    /// The total time by which this many failures reject it; negative if they never do.
    pub fn reject_time(&self, failures: u64) -> f64 {
        self.slope * failures as f64 - self.below
    }

    /// The verdict on a test that has come this far without one.
    ///
    /// # Errors
    ///
    /// If the time is negative or not finite.
    pub fn verdict(&self, failures: u64, total_time: f64) -> Result<SequentialVerdict> {
        Ok(if check::non_negative("the total time", total_time)? >= self.accept_time(failures) {
            SequentialVerdict::Accept
        } else if total_time <= self.reject_time(failures) {
            SequentialVerdict::Reject
        } else {
            SequentialVerdict::Continue
        })
    }

    /// The exact chance of passing and mean length, by following the distribution of the count
    /// from each corner of the two lines to the next.
    ///
    /// # Errors
    ///
    /// If the mean life is not positive, or the work is cancelled.
    pub fn outlook(&self, mean_life: f64) -> Result<SequentialOutlook> {
        let mean_life = check::positive("the true mean life", mean_life)?;
        let mut outlook =
            SequentialOutlook { mean_life, pass_probability: 0.0, expected_time: 0.0 };

        // The chance of each count that is still undecided, from `fewest` on.
        let mut undecided = vec![1.0];
        let mut fewest = 0;
        let mut rejected = (self.below / self.slope) as u64 + 1;
        let mut now = 0.0;
        while undecided.iter().sum::<f64>() > NEGLIGIBLE {
            let corner = self.accept_time(fewest).min(self.reject_time(rejected));
            let mean = (corner - now).max(0.0) / mean_life;
            undecided.resize((rejected - fewest) as usize, 0.0);

            // For each number of further failures: its chance, and the time spent at no more.
            let mut chances = Vec::new();
            let mut stays = Vec::new();
            let mut stay = 0.0;
            for further in 0..undecided.len() {
                let further = further as f64;
                let chance = if mean > 0.0 {
                    ln_poisson(further, mean).exp()
                } else {
                    f64::from(further == 0.0)
                };
                stay += mean_life * incomplete_gamma(further + 1.0, mean).lower();
                chances.push(chance);
                stays.push(stay);
                if further > mean && chance < NEGLIGIBLE * NEGLIGIBLE {
                    break;
                }
            }

            for (room, chance) in undecided.iter().rev().enumerate() {
                outlook.expected_time += chance * stays.get(room).unwrap_or(&stay);
            }
            for count in (0..undecided.len()).rev() {
                let ways = undecided[..=count].iter().rev().zip(&chances);
                undecided[count] = ways.map(|(before, chance)| before * chance).sum();
            }

            now = corner;
            if corner == self.accept_time(fewest) {
                outlook.pass_probability += undecided.remove(0);
                fewest += 1;
            } else {
                rejected += 1;
            }
            work::checkpoint()?;
        }
        Ok(outlook)
    }
}
