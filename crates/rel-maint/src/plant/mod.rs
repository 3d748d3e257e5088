//! A plant with crews, spares and standby.

mod chain;
mod choice;
mod engine;
mod layout;
mod outlook;
mod part;
mod queue;
mod study;
mod tally;

pub use choice::{PlantDifference, Resourcing};
pub use outlook::{PartOutlook, PeriodSpread, PlantFigures, PlantOutlook, ResourceOutlook, Spread};
pub use part::{Crew, Part, Shelf, Tests};
use rel_dist::{AnyLife, Life};
use rel_num::{Error, Result, Warning, check};
use rel_structure::{FlowMeter, Structure};
pub use study::PlantStudy;

use crate::codes;

/// The most parts of a plant, and the most spares on a shelf.
const MAX_PARTS: usize = 100_000;

#[derive(Debug, Clone)]
struct Standby {
    members: Vec<usize>,
    needed: usize,
    warmth: f64,
}

/// Parts that fail and are repaired, with what they share. It starts with all of them new.
///
/// ```
/// use rel_dist::Exponential;
/// use rel_maint::{Crew, Part, Plant, PlantStudy};
/// use rel_structure::{Block, Structure};
///
/// let mut pump = Part::new(Exponential::from_mean(500.0)?);
/// pump.repair_time = Some(Exponential::from_mean(50.0)?.into());
/// pump.crew = Some("fitters".into());
///
/// let pair = Structure::new(Block::parallel(["a", "b"]))?;
/// let plant = Plant::new(&pair, vec![pump; 2])?
///     .with_crew("fitters", Crew::new(1))
///     .with_standby(&["a", "b"], 1, 0.0)?;
/// let outlook = plant.outlook(&PlantStudy::new(100_000.0))?;
/// assert!((outlook.figures.unavailability.value - 1.0 / 111.0).abs() < 1e-5);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Plant {
    structure: Structure,
    parts: Vec<Part>,
    crews: Vec<(String, Crew)>,
    shelves: Vec<(String, Shelf)>,
    standbys: Vec<Standby>,
    demand: Option<(f64, FlowMeter)>,
    lost_production_cost: f64,
    is_suspended: bool,
}

fn put<T>(entries: &mut Vec<(String, T)>, name: String, value: T) {
    match entries.iter_mut().find(|entry| entry.0 == name) {
        Some(entry) => entry.1 = value,
        None => entries.push((name, value)),
    }
}

impl Plant {
    /// With one part for each of the structure's components, in its order. The structure alone says
    /// when the plant is down.
    ///
    /// # Errors
    ///
    /// If a part is faulty, or there are over 100,000.
    pub fn new(structure: &Structure, parts: Vec<Part>) -> Result<Self> {
        let names = structure.components();
        if parts.len() != names.len() || parts.len() > MAX_PARTS {
            let allowed =
                format!("one for each of the {} components, and at most {MAX_PARTS}", names.len());
            return Err(Error::parameter("the number of parts", parts.len() as f64, allowed));
        }
        names
            .iter()
            .zip(&parts)
            .try_for_each(|(name, part)| part.check().map_err(|error| error.at(name)))?;

        Ok(Self {
            structure: structure.clone(),
            parts,
            crews: Vec::new(),
            shelves: Vec::new(),
            standbys: Vec::new(),
            demand: None,
            lost_production_cost: 0.0,
            is_suspended: false,
        })
    }

    /// Adds a crew, or replaces the one of that name.
    #[must_use]
    pub fn with_crew(mut self, name: impl Into<String>, crew: Crew) -> Self {
        put(&mut self.crews, name.into(), crew);
        self
    }

    /// Adds a shelf, or replaces the one of that name.
    #[must_use]
    pub fn with_shelf(mut self, name: impl Into<String>, shelf: Shelf) -> Self {
        put(&mut self.shelves, name.into(), shelf);
        self
    }

    /// Only `needed` of these parts run, at first the first. The others wait, and age at the share
    /// `warmth` of the running rate. The one that has waited longest takes over, at once and
    /// surely. The structure should hold them as a block of which `needed` must work.
    ///
    /// # Errors
    ///
    /// If a number is out of range, or a member is no part or is already in standby.
    pub fn with_standby(
        mut self,
        members: &[impl AsRef<str>],
        needed: usize,
        warmth: f64,
    ) -> Result<Self> {
        if !(1..=members.len()).contains(&needed) {
            return Err(Error::parameter(
                "needed",
                needed as f64,
                format_args!("from 1 to the number of members, {}", members.len()),
            ));
        }

        let mut standby =
            Standby { members: Vec::new(), needed, warmth: check::probability("warmth", warmth)? };
        for name in members {
            let member = self.structure.position(name.as_ref())?;
            if self.standbys.iter().chain([&standby]).any(|block| block.members.contains(&member)) {
                return Err(Error::invalid(format_args!(
                    "{:?} is a member of a standby block twice",
                    name.as_ref()
                )));
            }
            standby.members.push(member);
        }
        self.standbys.push(standby);
        Ok(self)
    }

    /// Production is then the share of this demand that the flow meets while the plant is up.
    ///
    /// # Errors
    ///
    /// Unless the demand is positive, and the meter is for as many parts.
    pub fn with_demand(self, demand: f64, meter: FlowMeter) -> Result<Self> {
        if meter.components() != self.parts.len() {
            return Err(Error::invalid(
                "the flow is not known for all the parts, as with a common cause",
            )
            .with_remedy("write a shared failure as a part in series"));
        }
        Ok(Self { demand: Some((check::positive("demand", demand)?, meter)), ..self })
    }

    /// The cost of each unit of demand that is not met, for a unit of time. Without a demand, it is
    /// the cost of a unit of downtime.
    ///
    /// # Errors
    ///
    /// If it is negative.
    pub fn with_lost_production_cost(self, cost: f64) -> Result<Self> {
        Ok(Self {
            lost_production_cost: check::non_negative("lost_production_cost", cost)?,
            ..self
        })
    }

    /// No part ages while the plant is down. Work and deliveries go on.
    #[must_use]
    pub fn with_suspended_ageing(self) -> Self {
        Self { is_suspended: true, ..self }
    }

    /// Sets the repair time of the part with this name, or with none that of all which lack one.
    ///
    /// # Errors
    ///
    /// If there is no such part.
    pub fn with_repair_time(mut self, part: Option<&str>, time: &AnyLife) -> Result<Self> {
        match part {
            Some(name) => {
                self.parts[self.structure.position(name)?].repair_time = Some(time.clone())
            }
            None => self
                .parts
                .iter_mut()
                .filter(|part| part.repair_time.is_none())
                .for_each(|part| part.repair_time = Some(time.clone())),
        }
        Ok(self)
    }

    /// Sets the size of the crew, or the stock of the shelf, that has this name.
    ///
    /// # Errors
    ///
    /// Unless exactly one has it.
    pub fn with_level(mut self, name: &str, level: u32) -> Result<Self> {
        let names: Vec<&str> = self.resources().map(|resource| resource.0).collect();
        match names.iter().position(|&own| own == name) {
            Some(resource) if names.iter().filter(|&&own| own == name).count() == 1 => {
                *self.level_mut(resource) = level
            }
            _ => {
                let error =
                    Error::invalid(format_args!("{name:?} is not the name of one crew or shelf"));
                return Err(error.with_remedy(format_args!("the plant has {names:?}")));
            }
        }
        Ok(self)
    }

    /// Its structure.
    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// Its parts, in the order of the structure's components.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The name, level and cost per unit of time for each unit of every crew, and then of every
    /// shelf.
    pub fn resources(&self) -> impl Iterator<Item = (&str, u32, f64)> {
        let crews = self.crews.iter().map(|(name, crew)| (name.as_str(), crew.size, crew.cost));
        crews.chain(
            self.shelves
                .iter()
                .map(|(name, shelf)| (name.as_str(), shelf.stock, shelf.holding_cost)),
        )
    }

    fn level_mut(&mut self, resource: usize) -> &mut u32 {
        match resource.checked_sub(self.crews.len()) {
            None => &mut self.crews[resource].1.size,
            Some(shelf) => &mut self.shelves[shelf].1.stock,
        }
    }

    /// The life and the repair time of each part.
    ///
    /// # Errors
    ///
    /// If one has no repair time.
    pub fn spells(&self) -> Result<Vec<(AnyLife, AnyLife)>> {
        let spells = |(name, part): (&String, &Part)| match &part.repair_time {
            Some(time) => Ok((part.life.clone(), time.clone())),
            None => Err(Error::invalid(format_args!("{name} has no repair time"))
                .suggest("repair-time", format_args!("{name}=LIFE"))),
        };
        self.structure.components().iter().zip(&self.parts).map(spells).collect()
    }

    /// Whether each part is repaired as new, as soon as it fails and whatever the others do. A
    /// [`SystemAvailability`](crate::SystemAvailability) then describes it.
    pub fn is_independent(&self) -> bool {
        let is_plain = |part: &Part| {
            part.spare.is_none()
                && part.age_kept == 0.0
                && !part.is_planned()
                && part.tests.is_none()
        };
        let is_ample = |(name, crew): &(String, Crew)| {
            self.parts.iter().filter(|part| part.crew.as_ref() == Some(name)).count()
                <= crew.size as usize
        };
        let all_run = |block: &Standby| block.needed == block.members.len();
        self.parts.iter().all(is_plain)
            && self.crews.iter().all(is_ample)
            && self.standbys.iter().all(all_run)
    }

    /// What a user of this model should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let named = self.structure.components().iter().zip(&self.parts);
        let warning = |(name, _): (&String, &Part)| {
            let text = format!(
                "{name} has a standby(...) life, so it is repaired only after all its units have \
                 failed, which can overstate its downtime many times. If each unit is repaired \
                 when it fails, make them parts of a [standby.{name}] block"
            );
            Warning::new(codes::STANDBY_REPAIRED_WHOLE, text)
        };
        let mut warnings: Vec<Warning> = named
            .filter(|(_, part)| part.life.to_string().contains("standby("))
            .map(warning)
            .collect();

        if self.is_independent()
            && self.parts.iter().filter(|part| !part.life.atoms().is_empty()).count() > 1
        {
            let text = "several parts fail at exact ages. The long-run figures take them never to \
                        fail together, and a simulation over a horizon does not";
            warnings.push(Warning::new(codes::FAILURES_MAY_TIE, text));
        }
        warnings
    }
}
