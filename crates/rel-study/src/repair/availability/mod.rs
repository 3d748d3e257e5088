//! `availability`: one unit whose repairs take time.

mod imperfect;
mod perfect;
mod scheduled;

pub use imperfect::{ImperfectAvailability, SimulatedAvailability};
pub use perfect::{AvailabilityAtTime, PerfectAvailability};
use rel_dist::AnyLife;
use rel_renewal::Repair;
use rel_study_derive::{Options, answer};
pub use scheduled::{AvailabilityUnderSchedule, SimulatedSchedule};
use serde::Serialize;

use super::simulated::horizon;
use crate::parts::as_text;
use crate::session::Session;
use crate::{Document, Error, LifeSource, Present, Result, Sampling};

/// Availability of one unit whose repairs take time.
#[derive(Debug, Clone, Options)]
pub struct AvailabilityRequest {
    /// The life of a new unit, such as `weibull(shape=2, scale=1000)` or `@fit.json`.
    life: LifeSource,
    /// The duration of a repair that makes the unit as good as new.
    repair_time: LifeSource,
    /// `perfect`, or `brown-proschan(p=)` for repairs that are only minimal with the chance 1 - p.
    #[option(default = Repair::Perfect, conflicts = "age block")]
    repair: Option<Repair>,
    /// The duration of a minimal repair, if it differs.
    #[option(requires = "repair")]
    minimal_repair_time: Option<LifeSource>,
    /// The relative error allowed.
    #[option(default = 1e-9, conflicts = "age block repair")]
    tolerance: Option<f64>,
    /// Replace the unit whenever it reaches this age.
    #[option(value = "T", conflicts = "block")]
    age: Option<f64>,
    /// Start a replacement at time 0 and at every multiple of this interval.
    #[option(value = "T")]
    block: Option<f64>,
    /// The duration of a planned replacement; by default, that of a repair.
    #[option(requires_any = "age block")]
    planned_time: Option<LifeSource>,
    /// The times at which to answer.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// Give the mean availability over this window of time.
    #[option(value = "[FROM,]TO")]
    average: Vec<f64>,
    /// Give the chances that a cycle from new to new, and its parts, take at most these durations.
    #[option(value = "T,...", requires = "repair")]
    cycle: Vec<f64>,
    /// A simulation, as a check.
    #[option(flatten, optional)]
    sampling: Sampling,
}

/// The chance that a unit is up.
#[answer]
pub struct AvailabilityAnswer {
    /// The life of a new unit.
    #[serde(serialize_with = "as_text")]
    pub life: AnyLife,
    /// The duration of a repair.
    #[serde(serialize_with = "as_text")]
    pub repair_time: AnyLife,
    /// The results.
    #[serde(flatten)]
    pub availability: UnitAvailability,
}

/// The availability under one way of maintaining a unit.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum UnitAvailability {
    /// Every repair makes it new.
    Perfect(PerfectAvailability),
    /// Some repairs are minimal.
    Imperfect(ImperfectAvailability),
    /// It is also replaced by age or by the calendar.
    Scheduled(AvailabilityUnderSchedule),
}

impl AvailabilityRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<AvailabilityAnswer> {
        let has_other_use = !self.average.is_empty() || !self.cycle.is_empty();
        let end =
            horizon(&self.at, if has_other_use { Sampling::default() } else { self.sampling })?;
        let life = session.positive_life(&self.life)?;
        let repair_time = session.positive_life(&self.repair_time)?;
        let renewal_probability = self.repair().renewal_probability()?;

        let availability = if let Some(interval) = self.age.or(self.block) {
            UnitAvailability::Scheduled(self.scheduled(&life, &repair_time, interval, session)?)
        } else if renewal_probability < 1.0 {
            let found = self.imperfect(&life, &repair_time, renewal_probability, session)?;
            UnitAvailability::Imperfect(found)
        } else if self.minimal_repair_time.is_some() || !self.cycle.is_empty() {
            let unused = if self.cycle.is_empty() { "minimal-repair-time" } else { "cycle" };
            let error =
                Error::invalid(format_args!("no repair is minimal, so `{unused}` has no use"));
            return Err(error.suggest("repair", "brown-proschan(p=0.25)"));
        } else {
            UnitAvailability::Perfect(self.perfect(&life, &repair_time, end)?)
        };

        Ok(AvailabilityAnswer { life, repair_time, availability })
    }
}

impl Present for AvailabilityAnswer {
    fn present(&self, document: &mut Document) {
        document.say(format!("{}, with repairs that take {}.", self.life, self.repair_time));

        match &self.availability {
            UnitAvailability::Perfect(found) => found.present(document),
            UnitAvailability::Imperfect(found) => found.present(document),
            UnitAvailability::Scheduled(found) => found.present(document),
        }
    }
}
