//! `system-availability`: a system whose components are repaired.

use rel_maint::{Plant, PlantStudy};
use rel_stats::Confidence;
use rel_study_derive::{Options, answer};

use super::{IndependentRepair, PlantAnswer};
use crate::session::Session;
use crate::{Data, Document, Error, Present, Result, Sampling};

const PLANT: &str = "Over a horizon";

/// Availability of a system whose components are repaired, with its crews, spares and standby.
#[derive(Debug, Clone, Options)]
pub struct SystemAvailabilityRequest {
    /// The model, as for the study `system`, with a life for each component.
    #[option(positional, required, whole)]
    files: Vec<Data>,
    /// The repair time of the components that the model gives none, or as `NAME=LIFE` that of one.
    #[option(whole, value = "[NAME=]LIFE")]
    repair_time: Vec<String>,
    /// No component ages while the system is down. Without a horizon, it must be a series system.
    #[option(conflicts = "bounds")]
    pub(super) suspended_ageing: bool,
    /// Times at which to give the chance of being up.
    #[option(value = "T,...")]
    pub(super) at: Vec<f64>,
    /// Give the classical bounds on the availability, in the long run and at each of those times.
    pub(super) bounds: bool,
    /// Give the mean availability over this window of time, from new.
    #[option(value = "[FROM,]TO")]
    pub(super) average: Vec<f64>,
    /// A simulation of that mean as a check, or of the horizon.
    #[option(flatten, optional)]
    pub(super) sampling: Sampling,
    /// Follow the plant from new to this time, for its outages, production, cost and their causes.
    #[option(value = "T", heading = PLANT)]
    pub(super) horizon: Option<f64>,
    /// Simulate until the bounds on the unavailability are within this share of it.
    #[option(value = "SHARE", default = 0.02, heading = PLANT)]
    #[option(requires = "horizon", conflicts = "simulate")]
    precision: Option<f64>,
    /// Give the spread between periods of this length; by default 8760, a year in hours.
    #[option(value = "T", requires = "horizon", heading = PLANT)]
    period: Option<f64>,
    /// Compare other sizes of crews and stocks of spares, or another model's file.
    #[option(whole, value = "NAME=N,...|FILE", requires = "horizon", heading = PLANT)]
    variant: Vec<String>,
    /// Find the cheapest crews and stocks that reach this availability.
    #[option(value = "A", requires = "horizon", heading = PLANT)]
    target: Option<f64>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
}

/// A repairable system.
#[answer]
pub struct SystemAvailabilityAnswer {
    /// Its long run, if its components are repaired independently.
    #[serde(flatten)]
    pub independent: Option<IndependentRepair>,
    /// Its course to the horizon, if one was given.
    #[serde(flatten)]
    pub plant: Option<PlantAnswer>,
}

impl SystemAvailabilityRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<SystemAvailabilityAnswer> {
        let plant = self.plant(&self.files, session)?;
        session.warn(plant.coded_warnings());

        let needs_independence = self.horizon.is_none() || self.bounds || !self.average.is_empty();
        if needs_independence && !plant.is_independent() {
            return Err(Error::invalid(
                "parts that wait for crews or spares, stand by, are tested or are replaced by \
                 plan are followed only over a horizon, with no classical bounds or window",
            )
            .suggest("horizon", 87_600));
        }
        let independent = match needs_independence {
            true => Some(self.independent(&plant, session)?),
            // The long run is a free extra, which the horizon does not need.
            false => {
                plant.is_independent().then(|| self.independent(&plant, session).ok()).flatten()
            }
        };

        let plant = self.horizon.map(|horizon| self.over(horizon, &plant, session)).transpose()?;
        Ok(SystemAvailabilityAnswer { independent, plant })
    }

    fn over(&self, horizon: f64, plant: &Plant, session: &mut Session) -> Result<PlantAnswer> {
        let mut study = PlantStudy::new(horizon);
        study.runs = self.sampling.asked().map(|simulation| simulation.runs());
        study.seed = self.sampling.or(0).seed();
        study.precision = self.precision();
        study.period = self.period.unwrap_or(study.period);
        study.times = self.at.clone();
        study.confidence = self.confidence;

        let mut variants = Vec::new();
        for text in &self.variant {
            let variant = if text.contains('=') {
                with_levels(plant, text)
            } else {
                self.plant(&[Data::path(text)], session)
            };
            variants.push((text.clone(), variant.map_err(|error| error.at("`variant`"))?));
        }
        PlantAnswer::of(plant, &study, variants, self.target, session)
    }

    fn plant(&self, files: &[Data], session: &mut Session) -> Result<Plant> {
        let mut plant = session.plant(files)?;
        let mut usual = None;
        for text in &self.repair_time {
            // The first equals sign of a bare life stands within its brackets.
            match text.split_once('=').filter(|(name, _)| !name.contains('(')) {
                None => usual = Some(session.life(&text.as_str().into())?),
                Some((name, time)) => {
                    let time = session.life(&time.into())?;
                    plant = plant
                        .with_repair_time(Some(name.trim()), &time)
                        .map_err(|error| error.at("`repair-time`"))?;
                }
            }
        }

        if let Some(time) = usual {
            plant = plant.with_repair_time(None, &time)?;
        }
        Ok(if self.suspended_ageing { plant.with_suspended_ageing() } else { plant })
    }
}

fn with_levels(plant: &Plant, text: &str) -> Result<Plant> {
    text.split(',').try_fold(plant.clone(), |plant, setting| {
        let parsed = setting
            .split_once('=')
            .and_then(|(name, level)| Some((name.trim(), level.trim().parse::<u16>().ok()?)));
        let (name, level) = parsed.ok_or_else(|| {
            Error::invalid(format_args!(
                "{setting:?} is not a name and a whole number, as in fitters=2"
            ))
        })?;
        plant.with_level(name, level.into())
    })
}

impl Present for SystemAvailabilityAnswer {
    fn present(&self, document: &mut Document) {
        self.plant.iter().for_each(|plant| plant.present(document));
        self.independent.iter().for_each(|independent| independent.present(document));
    }
}
