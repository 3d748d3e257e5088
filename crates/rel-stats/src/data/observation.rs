//! One row of life data.

use rel_num::{Error, Result, check, format};

/// Counts are held as floating point, which is exact up to here.
const MAX_COUNT: u64 = 1 << 53;

/// What is known of the time at which a unit failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Censoring {
    /// The time is known.
    Exact,
    /// The unit was still running: a suspension.
    Right,
    /// The unit had failed by its first inspection.
    Left,
    /// The unit failed between two inspections.
    Interval,
}

/// Identical units that were at risk from the age `entry` and failed in `(lower, upper]`.
///
/// It is checked when it is added to [`LifeData`](crate::LifeData).
///
/// ```
/// use rel_stats::{Censoring, Observation};
///
/// let row = Observation::interval(186.0, 606.0).with_count(16);
/// assert_eq!(row.censoring(), Censoring::Interval);
/// assert_eq!(Observation::suspension(900.0).with_entry(250.0).upper(), f64::INFINITY);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Observation {
    entry: f64,
    lower: f64,
    upper: f64,
    count: u64,
    right_truncation: f64,
}

impl Observation {
    /// A failure at a known time.
    pub fn failure(time: f64) -> Self {
        Self::interval(time, time)
    }

    /// A unit still running at `time`.
    pub fn suspension(time: f64) -> Self {
        Self::interval(time, f64::INFINITY)
    }

    /// A unit found failed at its first inspection, at `time`.
    pub fn left_censored(time: f64) -> Self {
        Self::interval(0.0, time)
    }

    /// A failure in `(lower, upper]`. Equal ends mean an exact time, a `lower` of 0 means
    /// left-censored, and an infinite `upper` means still running.
    pub fn interval(lower: f64, upper: f64) -> Self {
        Self { entry: 0.0, lower, upper, count: 1, right_truncation: f64::INFINITY }
    }

    /// The same for `count` units. A row with a count of 0 adds nothing.
    #[must_use]
    pub fn with_count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// Observation began at this age, and a unit that failed earlier would be unknown (left
    /// truncation). An interval that starts before `entry` is taken to start at `entry`.
    #[must_use]
    pub fn with_entry(self, entry: f64) -> Self {
        Self { entry, ..self }
    }

    /// The unit is known only because it failed by this age, as in a list of returns with no
    /// count of sales. An interval that ends later is taken to end there. The default is infinity.
    #[must_use]
    pub fn with_right_truncation(self, right_truncation: f64) -> Self {
        Self { right_truncation, ..self }
    }

    /// The age by which the unit had to fail to be known; infinite if there is none.
    pub fn right_truncation(&self) -> f64 {
        self.right_truncation
    }

    /// The age at which observation began.
    pub fn entry(&self) -> f64 {
        self.entry
    }

    /// The time of an exact failure, or else the last time at which the unit was known to run.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The time by which the unit had failed; infinite for a suspension.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// The number of units.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether the units failed, at a known time or not.
    pub fn failed(&self) -> bool {
        self.upper < f64::INFINITY
    }

    /// The kind of censoring.
    pub fn censoring(&self) -> Censoring {
        if self.upper == f64::INFINITY {
            Censoring::Right
        } else if self.lower == self.upper {
            Censoring::Exact
        } else if self.lower == 0.0 {
            Censoring::Left
        } else {
            Censoring::Interval
        }
    }

    /// What a watch that ends at this age sees of it. A failure in an interval that spans the age
    /// is on record, and so is taken to have come by then.
    pub(crate) fn censored_at(self, age: f64) -> Option<Self> {
        let seen = if self.upper <= age {
            self
        } else if self.failed() && self.lower < age {
            Self { upper: age, ..self }
        } else {
            Self { lower: self.lower.min(age), upper: f64::INFINITY, ..self }
        };
        (self.entry < age).then_some(seen)
    }

    /// Checks the row, and starts an interval no earlier than the entry.
    #[inline]
    pub(crate) fn validated(self) -> Result<Self> {
        let Self { entry, lower, upper, count, right_truncation } = self;
        let is_interval = lower < upper && upper < f64::INFINITY;
        check::non_negative(if is_interval { "lower" } else { "time" }, lower)
            .map_err(|error| error.with_remedy("give the age of the unit, counted from new"))?;
        check::non_negative("entry", entry)?;
        if !(upper >= lower) {
            let allowed = format!("no less than lower, {}", format::exact(lower));
            return Err(Error::parameter("upper", upper, allowed));
        }
        if upper < f64::MIN_POSITIVE {
            return Err(Error::parameter("the failure time", upper, "above 0").with_remedy(
                "leave out units that were dead on arrival, or give the interval from 0 to the \
                 first inspection",
            ));
        }
        if upper <= entry || (upper == f64::INFINITY && lower < entry) {
            let end = if upper == f64::INFINITY { lower } else { upper };
            let allowed = format!("before the end of observation, {}", format::exact(end));
            return Err(Error::parameter("entry", entry, allowed)
                .with_remedy("give both as ages of the unit, counted from new"));
        }
        if count > MAX_COUNT {
            return Err(Error::parameter("count", count as f64, "at most 9e15"));
        }
        // Adding zero turns -0 into 0, which sorts where it should.
        let row = Self { entry: entry + 0.0, lower: lower.max(entry) + 0.0, ..self };
        if right_truncation == f64::INFINITY { Ok(row) } else { row.within_right_truncation() }
    }

    fn within_right_truncation(self) -> Result<Self> {
        let limit = self.right_truncation;
        if !self.failed() {
            return Err(Error::invalid("a unit that is still running has a right truncation")
                .with_remedy("give one only to units that are listed because they failed"));
        }
        if !(limit >= self.upper || limit > self.lower) {
            let allowed = format!("no earlier than the failure, {}", format::exact(self.lower));
            return Err(Error::parameter("the right truncation", limit, allowed));
        }
        Ok(Self { upper: self.upper.min(limit), ..self })
    }

    /// The same, but a unit that was watched from new may have failed at once.
    #[inline]
    pub(crate) fn validated_from_zero(self) -> Result<Self> {
        let is_at_zero = self.lower == 0.0 && self.upper == 0.0 && self.entry == 0.0;
        if is_at_zero && self.count <= MAX_COUNT && self.right_truncation == f64::INFINITY {
            return Ok(Self::failure(0.0).with_count(self.count));
        }
        self.validated()
    }
}
