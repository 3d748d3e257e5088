//! Equation 13.3 of Nachlas, *Reliability Engineering*, which follows the mean path of wear.

use rel_dist::Life;
use rel_num::{Error, Result, Warning, check};
use serde::Serialize;

use super::visits::Totals;
use super::{Inspection, InspectionRule, Schedule};
use crate::{codes, search};

/// The levels for replacement that a search starts from.
const LEVELS: u32 = 40;
/// A setting within this fraction of the end of its range is on it.
const ON_EDGE: f64 = 1e-6;

/// The periodic rule that is best by the mean path of wear.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ApproximateOptimum {
    /// The rule.
    pub rule: InspectionRule,
    /// Its [`approximate_cost_rate`](Inspection::approximate_cost_rate).
    pub cost_rate: f64,
    /// Whether its interval is the longest that the mean path allows, and not a minimum.
    pub is_longest: bool,
}

impl ApproximateOptimum {
    /// What a user of this rule should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let text = "the approximate cost has no minimum here, since it charges no downtime; this is \
                    the longest interval at which the mean path is replaced before it fails";
        Vec::from_iter(self.is_longest.then(|| Warning::new(codes::LONGEST_INTERVAL, text)))
    }
}

impl Inspection {
    /// The cost rate of a periodic rule by equation 13.3 of Nachlas, *Reliability Engineering*.
    ///
    /// It follows the mean path of wear and counts no downtime, so use it only for comparison.
    pub fn approximate_cost_rate(&self, replace_level: f64, interval: f64) -> Result<f64> {
        let level = self.checked_level(replace_level)?;
        let wear = self.wear.any();
        let inspections = level / (wear.mean_rate() * check::positive("interval", interval)?) + 1.0;
        let failures = wear.increment(interval)?.reliability(self.failure_level - level);

        let totals =
            Totals { inspections, failures, length: inspections * interval, downtime: 0.0 };
        Ok(self.cycle(&totals).performance(0.0).checked()?.cost_rate)
    }

    /// The least [`approximate_cost_rate`](Self::approximate_cost_rate), over the interval and the
    /// level unless they are held.
    ///
    /// That cost falls to 0 as the interval grows without end. The search therefore keeps to rules
    /// under which the mean path, in the interval after it reaches the level, does not fail.
    ///
    /// ```
    /// use rel_maint::{Costs, Inspection};
    ///
    /// let wear = rel_dist::GammaProcess::new(2.0, 0.4)?;
    /// let policy = Inspection::new(wear, 200.0, Costs::new(10.0, 20.0)?, 2.0, 0.0)?;
    /// let best = policy.with_replace_level(100.0).approximate_optimum()?;
    /// assert!(!best.is_longest && best.cost_rate < policy.approximate_cost_rate(100.0, 10.0)?);
    /// # Ok::<(), rel_maint::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the schedule is not periodic, an inspection is free, or no rule is of that kind.
    pub fn approximate_optimum(&self) -> Result<ApproximateOptimum> {
        if self.form.extra != Some(0.0) {
            return Err(Error::invalid("the approximate cost is of periodic inspection only"));
        }
        if self.form.min.is_none() && self.inspection_cost == 0.0 {
            return Err(super::optimize::free_inspection());
        }

        let level = match self.replace_level {
            Some(level) => self.checked_level(level)?,
            None => self.best_mean_level()?,
        };
        let (interval, cost_rate) = self.best_mean_interval(level)?;

        let mean_gain = self.wear.any().mean_rate() * interval;
        let is_held = self.form.min.is_some() && self.replace_level.is_some();
        Ok(ApproximateOptimum {
            rule: InspectionRule::new(level, Schedule::periodic(interval)?),
            cost_rate,
            is_longest: !is_held && mean_gain >= (self.failure_level - level) * (1.0 - ON_EDGE),
        })
    }

    fn best_mean_level(&self) -> Result<f64> {
        let highest =
            self.failure_level - self.wear.any().mean_rate() * self.form.min.unwrap_or(0.0);
        if !(highest > 0.0) {
            return Err(mean_path_fails());
        }

        let cost = |level| self.best_mean_interval(level).map_or(f64::INFINITY, |best| best.1);
        // The levels crowd towards the highest, near which steady wear has its best.
        let level = |step| highest * (1.0 - (1.0 - f64::from(step) / f64::from(LEVELS)).powi(2));
        let levels: Vec<f64> = (0..=LEVELS).map(level).collect();
        Ok(rel_num::minimize::global(cost, &levels, 1e-9)?.at)
    }

    /// The interval, and its cost rate.
    fn best_mean_interval(&self, level: f64) -> Result<(f64, f64)> {
        if let Some(interval) = self.form.min {
            return Ok((interval, self.approximate_cost_rate(level, interval)?));
        }

        let longest = (self.failure_level - level) / self.wear.any().mean_rate();
        if !(longest > 0.0) {
            return Err(mean_path_fails());
        }
        let cost = |interval| self.approximate_cost_rate(level, interval).unwrap_or(f64::NAN);
        search::lowest(&cost, &search::grid(longest, &[]))
    }
}

fn mean_path_fails() -> Error {
    Error::no_answer("under such a rule the mean path of wear fails before it is replaced")
        .with_remedy("take a lower level for replacement, or a shorter interval")
}
