//! A plant with its names resolved, as both ways of solving it want it.

use rel_dist::{AnyLife, Life, Random};
use rel_num::{Error, Result, check};
use rel_structure::Monitor;

use super::{MAX_PARTS, Plant};

/// A level at which nothing ever waits.
pub(super) const UNLIMITED: u32 = u32::MAX;

/// A time that is drawn, on the condition that it is not negative.
#[derive(Debug, Clone, Copy)]
pub(super) struct Duration<'a> {
    pub life: &'a AnyLife,
    is_conditioned: bool,
}

impl<'a> Duration<'a> {
    fn new(life: &'a AnyLife) -> Result<Self> {
        let is_conditioned = life.support().lower < 0.0;
        if is_conditioned && life.reliability(0.0) == 0.0 {
            return Err(Error::invalid(format_args!("{life} is never positive")));
        }
        Ok(Self { life, is_conditioned })
    }

    #[inline]
    pub(super) fn draw(self, random: &mut Random) -> f64 {
        if self.is_conditioned { self.beyond(0.0, random) } else { self.life.sample(random) }
    }

    /// A draw that exceeds an age.
    pub(super) fn beyond(self, age: f64, random: &mut Random) -> f64 {
        self.life
            .inverse_cumulative_hazard(self.life.cumulative_hazard(age) + random.exponential())
            .max(age)
    }
}

#[derive(Debug)]
pub(super) struct Place<'a> {
    pub life: Duration<'a>,
    pub repair: Duration<'a>,
    pub replacement: Option<Duration<'a>>,
    pub crew: Option<usize>,
    pub shelf: Option<usize>,
    pub standby: Option<usize>,
    /// The cost of the spare that a job takes.
    pub price: f64,
    /// Of its random numbers. It comes from its name, so that variants of a plant share them.
    pub key: u64,
}

#[derive(Debug)]
pub(super) struct Layout<'a> {
    pub plant: &'a Plant,
    pub monitor: Monitor,
    pub places: Vec<Place<'a>>,
    pub lead_times: Vec<Duration<'a>>,
    /// The cost of crews, stocks and tests, per unit of time.
    pub standing_cost: f64,
    /// The cost of losing all production, per unit of time.
    pub loss_cost: f64,
}

/// The Fowler-Noll-Vo hash, which is the same in every version.
pub(super) fn key_of(name: &str) -> u64 {
    name.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

fn find<T>(name: Option<&String>, among: &[(String, T)], kind: &str) -> Result<Option<usize>> {
    let Some(name) = name else { return Ok(None) };
    let undefined = || Error::invalid(format_args!("the {kind} {name:?} is not defined"));
    among.iter().position(|entry| entry.0 == *name).ok_or_else(undefined).map(Some)
}

impl<'a> Layout<'a> {
    pub(super) fn new(plant: &'a Plant) -> Result<Self> {
        plant.spells()?;
        let mut places = Vec::new();
        for (name, part) in plant.structure.components().iter().zip(&plant.parts) {
            let place = || -> Result<Place<'a>> {
                let shelf = find(part.spare.as_ref(), &plant.shelves, "spare")?;
                Ok(Place {
                    life: Duration::new(&part.life)?,
                    repair: Duration::new(part.repair_time.as_ref().unwrap_or(&part.life))?,
                    replacement: part.replacement_time.as_ref().map(Duration::new).transpose()?,
                    crew: find(part.crew.as_ref(), &plant.crews, "crew")?,
                    shelf: shelf.filter(|&shelf| plant.shelves[shelf].1.stock != UNLIMITED),
                    standby: None,
                    price: check::non_negative(
                        "price",
                        shelf.map_or(0.0, |shelf| plant.shelves[shelf].1.price),
                    )?,
                    key: key_of(name),
                })
            };
            places.push(place().map_err(|error| error.at(name))?);
        }
        for (block, standby) in plant.standbys.iter().enumerate() {
            standby.members.iter().for_each(|&member| places[member].standby = Some(block));
        }

        let mut standing_cost: f64 = plant
            .parts
            .iter()
            .filter_map(|part| part.tests)
            .map(|tests| tests.cost / tests.interval)
            .sum();
        for (resource, (name, level, cost)) in
            plant.resources().enumerate().filter(|(_, resource)| resource.1 != UNLIMITED)
        {
            let least = u32::from(resource < plant.crews.len());
            if !(least..=MAX_PARTS as u32).contains(&level) {
                return Err(Error::parameter(
                    name,
                    level.into(),
                    format_args!("from {least} to {MAX_PARTS}"),
                ));
            }
            standing_cost += f64::from(level)
                * check::non_negative("its cost", cost).map_err(|error| error.at(name))?;
        }

        Ok(Self {
            plant,
            monitor: plant.structure.monitor()?,
            places,
            lead_times: plant
                .shelves
                .iter()
                .map(|(_, shelf)| Duration::new(&shelf.lead_time))
                .collect::<Result<_>>()?,
            standing_cost,
            loss_cost: plant.lost_production_cost
                * plant.demand.as_ref().map_or(1.0, |demand| demand.0),
        })
    }

    pub(super) fn has_costs(&self) -> bool {
        let has_work = self
            .plant
            .parts
            .iter()
            .zip(&self.places)
            .any(|(part, place)| part.repair_cost + part.replacement_cost + place.price > 0.0);
        has_work || self.standing_cost + self.loss_cost > 0.0
    }
}
