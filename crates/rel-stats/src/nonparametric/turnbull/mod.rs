//! Turnbull's nonparametric maximum-likelihood estimate, for any censoring and late entry.

mod cells;
mod curvature;
mod solve;

use rel_num::{Result, Warning, check, format};
use serde::Serialize;

use super::{all_survived, log_log_limits, warnings};
use crate::{Confidence, Estimate, LifeData, codes};
use cells::Cells;
use curvature::Curvature;

/// An interval `(lower, upper]` that holds probability; a single time if the ends are equal.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TurnbullInterval {
    /// Its start.
    pub lower: f64,
    /// Its end; infinite for the units that outlast the data.
    pub upper: f64,
    /// The probability of failing in it.
    pub probability: f64,
    /// The reliability at its end.
    pub reliability: f64,
}

/// The estimate of reliability from inspections at any times.
///
/// In the jumps of the cumulative hazard the log-likelihood is concave. Iterative convex minorant
/// steps find which jumps are zero, and Newton steps settle the others, until the condition for a
/// maximum holds: see [`optimality_gap`](Self::optimality_gap).
///
/// ```
/// use rel_stats::{LifeData, Turnbull};
///
/// let data = LifeData::interval_censored(&[0.0, 1.0, 2.0, 4.0], &[3.0, 5.0, 3.0, 6.0])?;
/// assert!((Turnbull::new(&data)?.reliability(3.5)?.value - 1.0 / 3.0).abs() < 1e-9);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Turnbull {
    intervals: Vec<TurnbullInterval>,
    curvature: Curvature,
    log_likelihood: f64,
    optimality_gap: f64,
    has_collapsed: bool,
    data: LifeData,
    confidence: Confidence,
}

impl Turnbull {
    /// From any life data without right truncation. Without intervals it equals the Kaplan-Meier
    /// estimate.
    pub fn new(data: &LifeData) -> Result<Self> {
        data.require_positive_times()?;
        data.require_no_right_truncation("Turnbull's estimate")?;
        let cells = Cells::new(data);
        let solution = solve::solve(&cells)?;
        let mut before = 0.0;
        let hazards = solution.cumulative[1..].iter().copied().chain([f64::INFINITY]);
        let intervals = cells.ends.iter().zip(hazards).filter_map(|(&(lower, upper), after)| {
            let before: f64 = std::mem::replace(&mut before, after);
            let probability = -(-before).exp() * (before - after).exp_m1();
            (after > before).then_some(TurnbullInterval {
                lower,
                upper,
                probability,
                reliability: (-after).exp(),
            })
        });
        Ok(Self {
            intervals: intervals.collect(),
            curvature: solution.curvature,
            log_likelihood: solution.value,
            optimality_gap: solution.gap,
            has_collapsed: cells.has_collapsed,
            data: data.clone(),
            confidence: Confidence::default(),
        })
    }

    /// The same estimate, giving bounds at this confidence.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// The intervals that hold probability, in order.
    pub fn intervals(&self) -> impl Iterator<Item = TurnbullInterval> + '_ {
        self.intervals.iter().copied()
    }

    /// The probability of surviving beyond `time`, with log-log limits from the observed
    /// information.
    ///
    /// The data do not say where within an interval its probability lies. There the value is
    /// interpolated, and the bounds cover both ends. The limits take the intervals as given, so
    /// they are too narrow where nearly every unit has inspection times of its own.
    pub fn reliability(&self, time: f64) -> Result<Estimate> {
        let time = check::finite("time", time)?;
        let passed = self.intervals.partition_point(|interval| interval.upper <= time);
        let before = self.after(passed, time);
        match self.intervals.get(passed) {
            Some(next) if next.lower < time && next.upper.is_finite() => {
                let share = (time - next.lower) / (next.upper - next.lower);
                let bounds = (self.after(passed + 1, time).lower, before.upper);
                Ok(Estimate::new(before.value - share * next.probability, None, bounds))
            }
            _ => Ok(before),
        }
    }

    /// The greatest log-likelihood, in which an exact failure counts by its probability.
    pub fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }

    /// The worst violation of the Kuhn-Tucker conditions, relative to the units at risk. It is 0
    /// at the maximum and nowhere else; above 1e-7, no estimate is returned.
    pub fn optimality_gap(&self) -> f64 {
        self.optimality_gap
    }

    /// What a user of this estimate should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings = warnings::of_data(&self.data);
        if self.has_collapsed
            && let Some(last) = self.intervals.last()
        {
            warnings.push(warnings::risk_set_exhausted(last.upper));
        }
        warnings
    }

    /// The words alone of [`coded_warnings`](Self::coded_warnings).
    pub fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    /// The [`coded_warnings`](Self::coded_warnings), and those of the estimate at these times.
    pub fn coded_warnings_at(&self, times: &[f64]) -> Vec<Warning> {
        let mut warnings = self.coded_warnings();

        let is_interpolated = |time: f64| {
            self.intervals()
                .any(|cell| cell.lower < time && time < cell.upper && cell.upper.is_finite())
        };
        if let Some(&time) = times.iter().find(|&&time| is_interpolated(time)) {
            let time = format::rounded(time, 5);
            warnings.push(Warning::new(
                codes::BETWEEN_INSPECTIONS,
                format!("{time} lies between inspections, so its reliability is interpolated"),
            ));
        }

        warnings.extend(warnings::beyond_data(self.data.last_time(), times));
        warnings
    }

    /// The reliability once this many intervals have passed.
    fn after(&self, passed: usize, time: f64) -> Estimate {
        if time <= 0.0 {
            return Estimate::exact(1.0);
        }
        if passed == 0 {
            let first =
                self.data.observations().map(|row| row.entry()).fold(f64::INFINITY, f64::min);
            let seen = self
                .data
                .observations()
                .filter(|row| row.entry() == first && first < time && row.lower() >= time);
            return all_survived(seen.map(|row| row.count() as f64).sum(), self.confidence);
        }
        if passed == self.intervals.len() {
            return Estimate::new(0.0, None, (0.0, self.after(passed - 1, time).upper));
        }
        log_log_limits(
            self.intervals[passed - 1].reliability,
            self.curvature.variance(passed),
            self.confidence,
        )
    }
}
