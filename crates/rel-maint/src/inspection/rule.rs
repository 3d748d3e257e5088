//! When to inspect, and when to replace.

use std::fmt::{self, Display};
use std::str::FromStr;

use rel_dist::text::{Call, CallWriter};
use rel_num::{Error, Result, check};
use serde::Serialize;

/// The wait until the next inspection after seeing the wear `x`:
/// `min + max(0, extra (1 - x / until))`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Schedule {
    min: f64,
    extra: f64,
    until: f64,
}

impl Schedule {
    /// Always the same wait.
    pub fn periodic(interval: f64) -> Result<Self> {
        Ok(Self { min: check::positive("interval", interval)?, extra: 0.0, until: 1.0 })
    }

    /// A wait that shortens from `min + extra` for a new unit to `min` at the wear `until`.
    pub fn linear(min: f64, extra: f64, until: f64) -> Result<Self> {
        Ok(Self {
            min: check::positive("min", min)?,
            extra: check::non_negative("extra", extra)?,
            until: check::positive("until", until)?,
        })
    }

    /// The same schedule, stretched so that a new unit waits this long.
    pub fn with_first_wait(self, wait: f64) -> Result<Self> {
        let factor = wait / self.wait(0.0);
        Self::linear(factor * self.min, factor * self.extra, self.until)
    }

    /// The shortest wait.
    pub fn min(self) -> f64 {
        self.min
    }

    /// How much longer a new unit waits; 0 for a periodic schedule.
    pub fn extra(self) -> f64 {
        self.extra
    }

    /// The wear from which the wait is the shortest.
    pub fn until(self) -> f64 {
        self.until
    }

    /// The wait after seeing this wear. Wear below 0 counts as none.
    pub fn wait(self, wear: f64) -> f64 {
        self.min + (self.extra * (1.0 - wear.max(0.0) / self.until)).max(0.0)
    }
}

/// As `linear(min=1, extra=5.5, until=9)` or `periodic(interval=3)`.
impl Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.extra == 0.0 {
            return CallWriter::new(f, "periodic").number("interval", self.min).finish();
        }
        CallWriter::new(f, "linear")
            .number("min", self.min)
            .number("extra", self.extra)
            .number("until", self.until)
            .finish()
    }
}

/// The schedules among which the best is sought: those that have the numbers given.
///
/// As text it is a [`Schedule`] with any numbers left out, such as `linear(min=1)` or `periodic`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ScheduleForm {
    pub(super) min: Option<f64>,
    pub(super) extra: Option<f64>,
    pub(super) until: Option<f64>,
}

impl ScheduleForm {
    /// Any periodic schedule.
    pub const PERIODIC: Self = Self { min: None, extra: Some(0.0), until: Some(1.0) };

    /// Any linear schedule with those of its numbers that are given.
    pub fn linear(min: Option<f64>, extra: Option<f64>, until: Option<f64>) -> Result<Self> {
        Schedule::linear(min.unwrap_or(1.0), extra.unwrap_or(1.0), until.unwrap_or(1.0))?;
        Ok(Self { min, extra, until })
    }

    /// The one schedule of this form, if all its numbers are given.
    pub fn schedule(self) -> Option<Schedule> {
        Some(Schedule { min: self.min?, extra: self.extra?, until: self.until? })
    }
}

impl From<Schedule> for ScheduleForm {
    fn from(schedule: Schedule) -> Self {
        Self { min: Some(schedule.min), extra: Some(schedule.extra), until: Some(schedule.until) }
    }
}

impl FromStr for ScheduleForm {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut call: Call = text.parse()?;
        let form = match call.name() {
            "periodic" => {
                call.optional_number("interval")?.map_or(Ok(Self::PERIODIC), |interval| {
                    Schedule::periodic(interval).map(Self::from)
                })
            }
            "linear" => Self::linear(
                call.optional_number("min")?,
                call.optional_number("extra")?,
                call.optional_number("until")?,
            ),
            other => Err(Error::invalid(format_args!("there is no schedule called {other}"))
                .with_remedy("write linear(min=1, extra=5, until=9)")),
        }?;
        call.finish().map(|()| form)
    }
}

impl FromStr for Schedule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<ScheduleForm>()?.schedule().ok_or_else(|| {
            Error::invalid("a number of the schedule is missing")
                .with_remedy("write linear(min=1, extra=5, until=9)")
        })
    }
}

/// The setting of an [`Inspection`](super::Inspection) policy.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct InspectionRule {
    /// A unit found with at least this wear is replaced.
    pub replace_level: f64,
    /// When the others are next inspected.
    pub schedule: Schedule,
}

impl InspectionRule {
    /// Replace from this level, and otherwise inspect on this schedule.
    pub fn new(replace_level: f64, schedule: Schedule) -> Self {
        Self { replace_level, schedule }
    }
}

/// What to do with a unit that has just been measured.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(tag = "action", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NextAction {
    /// It has failed.
    ReplaceFailed,
    /// It is worn past the level for replacement.
    ReplaceNow,
    /// It may run on.
    #[non_exhaustive]
    Inspect {
        /// The time until its next inspection.
        after: f64,
        /// The probability that it fails before then.
        failure_probability: f64,
    },
}
