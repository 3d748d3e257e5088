//! The availability of a system whose components are repaired.

mod course;

use std::sync::Arc;

use rel_dist::Life;
use rel_num::{Error, Result, check};
use rel_structure::{Chance, ReliabilityBounds, System};
use serde::Serialize;

use crate::lives;

/// A system's ups and downs in the long run.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LongRun {
    /// The share of time up.
    pub availability: f64,
    /// The share of time down, which keeps its digits when it is small.
    pub unavailability: f64,
    /// System failures per unit of time.
    pub failure_frequency: f64,
    /// The mean length of a spell up.
    pub mean_uptime: f64,
    /// The mean length of a spell down.
    pub mean_downtime: f64,
}

impl LongRun {
    fn new(chance: Chance, failure_frequency: f64) -> Self {
        let (availability, unavailability) = (chance.reliability(), chance.unreliability());
        let spell = |share: f64| if share == 0.0 { 0.0 } else { share / failure_frequency };
        Self {
            availability,
            unavailability,
            failure_frequency,
            mean_uptime: spell(availability),
            mean_downtime: spell(unavailability),
        }
    }
}

type Unit<'a> = [Arc<dyn Life + 'a>; 2];

/// Any structure of components, each with a crew of its own that makes it as good as new.
///
/// ```
/// use rel_dist::Exponential;
/// use rel_maint::SystemAvailability;
/// use rel_structure::{Block, System};
///
/// let pair = System::new("parallel(a, b)".parse::<Block>()?)?;
/// let unit = (Exponential::from_mean(90.0)?, Exponential::from_mean(10.0)?);
/// let long_run = SystemAvailability::new(&pair, [unit, unit])?.limiting()?;
/// assert!((long_run.unavailability - 0.01).abs() < 1e-15 && (long_run.mean_downtime - 5.0).abs() < 1e-12);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SystemAvailability<'a> {
    system: System,
    units: Vec<Unit<'a>>,
    is_suspended: bool,
}

impl<'a> SystemAvailability<'a> {
    /// From the life and the repair time of each component, in the system's order. Components run
    /// and age whatever the state of the system, which must be coherent.
    pub fn new(
        system: &System,
        units: impl IntoIterator<Item = (impl Life + 'a, impl Life + 'a)>,
    ) -> Result<Self> {
        let units: Vec<Unit<'a>> = units
            .into_iter()
            .map(|(life, repair)| [Arc::new(life) as _, Arc::new(repair) as _])
            .collect();
        if units.len() != system.components().len() {
            let allowed = format!("{}, one for each component", system.components().len());
            return Err(Error::parameter("the number of lives", units.len() as f64, allowed));
        }
        if !system.coherence().monotone {
            return Err(Error::invalid("availability needs a system that no repair can fail"));
        }
        Ok(Self { system: system.clone(), units, is_suspended: false })
    }

    /// The other components stop ageing while the system is down. It must be a series system.
    pub fn with_suspended_ageing(self) -> Result<Self> {
        if self.system.birnbaum(&vec![Chance::WORKS; self.units.len()])?.contains(&0.0) {
            return Err(Error::invalid("ageing can be suspended only in a series system"));
        }
        Ok(Self { is_suspended: true, ..self })
    }

    /// Each component's mean life and mean repair time.
    fn means(&self) -> Result<Vec<(f64, f64)>> {
        let means = |([life, repair], name): (&Unit<'_>, &String)| {
            let mean =
                |what, life: Result<lives::Shared<'_>>| check::non_negative(what, life?.mean());
            let both = || {
                Ok((
                    mean("the mean life", lives::positive(life))?,
                    mean("the mean repair time", lives::duration(repair))?,
                ))
            };
            both().map_err(|error: Error| error.at(name))
        };
        self.units.iter().zip(self.system.components()).map(means).collect()
    }

    fn limiting_chances(&self) -> Result<Vec<Chance>> {
        self.means()?
            .into_iter()
            .map(|(up, down)| Chance::new(up / (up + down), down / (up + down)))
            .collect()
    }

    /// The long run, which depends on the mean lives and repair times alone.
    pub fn limiting(&self) -> Result<LongRun> {
        let means = self.means()?;
        if self.is_suspended {
            let (failures, down) = means.iter().fold((0.0, 0.0), |sums, (life, repair)| {
                (sums.0 + 1.0 / life, sums.1 + repair / life)
            });
            return Ok(LongRun::new(
                Chance::new(1.0 / (1.0 + down), down / (1.0 + down))?,
                failures / (1.0 + down),
            ));
        }
        let chances = self.limiting_chances()?;
        let failure_frequency = self
            .system
            .birnbaum(&chances)?
            .iter()
            .zip(means)
            .map(|(decides, (up, down))| decides / (up + down))
            .sum();
        Ok(LongRun::new(self.system.evaluate(&chances)?, failure_frequency))
    }

    /// The classical bounds on the limiting availability under independent repair.
    pub fn bounds(&self) -> Result<ReliabilityBounds> {
        self.require_independence()?;
        self.system.bounds(&self.limiting_chances()?)
    }

    /// The replacements of each component per unit of time, in the long run.
    ///
    /// # Errors
    ///
    /// If a mean life or a mean repair time is infinite.
    pub fn replacement_rates(&self) -> Result<Vec<f64>> {
        let running = self.limiting()?.availability;
        let rate = |(life, repair): (f64, f64)| {
            if self.is_suspended { running / life } else { 1.0 / (life + repair) }
        };
        Ok(self.means()?.into_iter().map(rate).collect())
    }

    fn require_independence(&self) -> Result<()> {
        if self.is_suspended {
            return Err(Error::no_answer("with ageing suspended, only the long run is computed"));
        }
        Ok(())
    }
}
