//! The life table of grouped data with removals.

use rel_num::{Error, Result, sort};
use serde::Serialize;

use super::{all_survived, log_log_limits};
use crate::{Confidence, Estimate, LifeData};

/// One period of a [`LifeTable`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LifeTableRow {
    /// The start of the period.
    pub lower: f64,
    /// Its end.
    pub upper: f64,
    /// The units that began it, less half of those removed before its end.
    pub at_risk: f64,
    /// The units that failed in it.
    pub failures: u64,
    /// The units removed in it, or at its end.
    pub removals: u64,
    /// The probability of failing in it, for a unit that begins it.
    pub conditional_probability: f64,
    /// The reliability at its end, with Greenwood's variance and log-log limits.
    pub reliability: Estimate,
}

/// Reliability period by period, for units that were all inspected at the same ages.
///
/// ```
/// use rel_stats::{LifeData, LifeTable, Observation};
///
/// let data = LifeData::new([
///     Observation::interval(0.0, 1.0).with_count(4),
///     Observation::suspension(1.0).with_count(99),
///     Observation::interval(1.0, 2.0).with_count(5),
///     Observation::suspension(2.0).with_count(192),
/// ])?;
/// assert_eq!(LifeTable::new(&data)?.rows()[1].at_risk, 197.0);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LifeTable {
    /// For each period: its end, the units at risk, its failures and its removals.
    periods: Vec<[f64; 4]>,
    confidence: Confidence,
}

/// The distinct times at which failures were found or units were last seen running.
pub(crate) fn inspection_times(data: &LifeData, with_suspensions: bool) -> Vec<f64> {
    let rows = data.observations().filter(|row| with_suspensions || row.failed());
    let ends = rows.flat_map(|row| [row.lower(), row.upper()]);
    let mut times: Vec<f64> = ends.filter(|&time| time > 0.0 && time.is_finite()).collect();
    sort::numbers(&mut times);
    times.dedup();
    times
}

impl LifeTable {
    /// With the periods that the data's own intervals give.
    pub fn new(data: &LifeData) -> Result<Self> {
        let mut ends = inspection_times(data, false);
        ends.extend(Some(data.last_time()).filter(|last| ends.last().is_none_or(|end| end < last)));
        Self::from_periods(data, &ends)
    }

    /// With periods that end at these rising times, the last no earlier than any failure. Each
    /// failure must lie within one period.
    pub fn from_periods(data: &LifeData, ends: &[f64]) -> Result<Self> {
        data.require_no_entry("a life table")?;
        if !(ends.first().is_some_and(|&first| first > 0.0) && ends.is_sorted_by(|a, b| a < b)) {
            return Err(Error::invalid("the ends of the periods must be positive and rising"));
        }
        // Failures, removals, and those of the removals that came before the period's end.
        let mut tallies = vec![[0.0; 3]; ends.len()];
        for row in data.observations() {
            let (time, count) =
                (if row.failed() { row.upper() } else { row.lower() }, row.count() as f64);
            let period = ends.partition_point(|&end| end < time);
            let start = period.checked_sub(1).map_or(0.0, |before| ends[before]);
            match tallies.get_mut(period) {
                Some(tally) if row.failed() && row.lower() >= start => tally[0] += count,
                _ if row.failed() => {
                    let (lower, upper) = (row.lower(), row.upper());
                    return Err(Error::no_answer(format_args!(
                        "the failure in ({lower}, {upper}] is not within one period"
                    ))
                    .with_remedy(
                        "choose other periods, or use Turnbull's estimate, which takes any \
                         intervals",
                    ));
                }
                Some(tally) => {
                    let absent = if time == 0.0 { 2.0 } else { f64::from(time < ends[period]) };
                    (tally[1], tally[2]) = (tally[1] + count, tally[2] + absent * count);
                }
                None => {}
            }
        }
        let mut present = data.units() as f64;
        let periods = ends.iter().zip(tallies).map(|(&end, [failures, removals, early])| {
            let at_risk = present - 0.5 * early;
            present -= failures + removals;
            [end, at_risk, failures, removals]
        });
        Ok(Self {
            periods: periods.take_while(|period| period[1] > 0.0).collect(),
            confidence: Confidence::default(),
        })
    }

    /// The same table, giving bounds at this confidence.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// The periods in which any unit was at risk.
    pub fn rows(&self) -> Vec<LifeTableRow> {
        let (mut lower, mut before, mut variance) = (0.0, Estimate::exact(1.0), 0.0);
        let row = |&[upper, at_risk, failures, removals]: &[f64; 4]| {
            variance += failures / (at_risk * (at_risk - failures));
            let reliability = match before.value * (1.0 - failures / at_risk) {
                0.0 => Estimate::new(0.0, None, (0.0, before.upper)),
                1.0 => all_survived(at_risk, self.confidence),
                value => log_log_limits(value, variance, self.confidence),
            };
            before = reliability;
            LifeTableRow {
                lower: std::mem::replace(&mut lower, upper),
                upper,
                at_risk,
                failures: failures as u64,
                removals: removals as u64,
                conditional_probability: failures / at_risk,
                reliability,
            }
        };
        self.periods.iter().map(row).collect()
    }
}
