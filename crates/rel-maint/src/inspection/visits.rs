//! The wear seen at the inspections of one unit, from new, under either kind of wear.

use rel_dist::AnyWear;
use rel_num::{Error, Random, Result};

use super::InspectionRule;
use super::gamma::{self, GammaVisits};
use super::wiener::{self, WienerVisits};

/// The expected totals from new to replacement.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Totals {
    pub inspections: f64,
    pub failures: f64,
    pub length: f64,
    pub downtime: f64,
}

/// What an inspection finds.
pub(super) enum Found {
    Wear(f64),
    /// The unit has been down for so long.
    Failed(f64),
}

/// The kinds of wear that can be inspected.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Wear {
    Gamma(rel_dist::GammaProcess),
    Wiener(rel_dist::WienerProcess),
}

impl Wear {
    pub(super) fn new(wear: AnyWear) -> Result<Self> {
        match wear {
            AnyWear::Gamma(wear) => Ok(Self::Gamma(wear)),
            AnyWear::Wiener(wear) if wear.drift() > 0.0 => Ok(Self::Wiener(wear)),
            _ => Err(Error::invalid(format_args!(
                "inspection needs wear that grows on average, and {wear} does not"
            ))),
        }
    }

    pub(super) fn any(self) -> AnyWear {
        match self {
            Self::Gamma(wear) => wear.into(),
            Self::Wiener(wear) => wear.into(),
        }
    }

    /// The chance of failing within a `wait` that starts with so much `room` for wear.
    pub(super) fn fails(self, wait: f64, room: f64) -> f64 {
        match self {
            Self::Gamma(wear) => gamma::gains(wear, wait, room),
            Self::Wiener(wear) => wiener::Passage::new(wear, wait, room).chance(),
        }
    }

    /// Simulates one wait, from the wear `before`.
    pub(super) fn wait(
        self,
        wait: f64,
        before: f64,
        level: f64,
        random: &mut Random,
    ) -> Result<Found> {
        match self {
            Self::Gamma(wear) => Ok(gamma::simulate(wear, wait, before, level, random)),
            Self::Wiener(wear) => wiener::simulate(wear, wait, before, level, random),
        }
    }
}

/// The expected number of times that a unit starts a wait with at most each wear.
#[derive(Debug, Clone)]
pub(super) enum Visits {
    Gamma(GammaVisits),
    Wiener(WienerVisits),
}

impl Visits {
    pub(super) fn new(
        wear: Wear,
        rule: InspectionRule,
        failure_level: f64,
        tolerance: f64,
    ) -> Result<Self> {
        match wear {
            Wear::Gamma(wear) => {
                GammaVisits::new(wear, rule.schedule, rule.replace_level, tolerance)
                    .map(Self::Gamma)
            }
            Wear::Wiener(wear) => {
                WienerVisits::new(wear, rule, failure_level, tolerance).map(Self::Wiener)
            }
        }
    }

    /// The totals under the rule's own level. Those of gamma wear serve for any lower level too.
    pub(super) fn totals(&self, replace_level: f64, failure_level: f64) -> Totals {
        match self {
            Self::Gamma(visits) => visits.totals(replace_level, failure_level),
            Self::Wiener(visits) => visits.totals,
        }
    }

    pub(super) fn count(&self, wear: f64) -> f64 {
        match self {
            Self::Gamma(visits) => visits.count.value(wear),
            Self::Wiener(visits) => visits.count(wear),
        }
    }

    /// The slope of the count, without the new units.
    pub(super) fn density(&self, wear: f64) -> f64 {
        match self {
            Self::Gamma(_) if wear <= 0.0 => 0.0,
            Self::Gamma(visits) => visits.count.slope(wear),
            Self::Wiener(visits) => visits.density(wear),
        }
    }

    /// The relative error of the totals.
    pub(super) fn error(&self, replace_level: f64) -> f64 {
        match self {
            Self::Gamma(visits) => visits.count.error(replace_level) / self.count(replace_level),
            Self::Wiener(visits) => visits.error,
        }
    }
}
