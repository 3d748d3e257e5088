//! What a TOML model says of repairs, crews, spares and standby.

use std::collections::BTreeMap;
use std::path::Path;

use rel_dist::AnyLife;
use rel_maint::{Crew, Part, Plant, Shelf, Tests};
use rel_num::{Error, Result, check};
use rel_structure::{Block, ComponentModel, RiskModel};
use serde::Deserialize;
use toml::Value;

use super::Place;
use super::component::{Components, TEST_KEYS, number};

/// The keys of a component that only a plant has.
const KEYS: [&str; 10] = [
    "crew",
    "spare",
    "capacity",
    "age_kept",
    "replace_at",
    "replace_every",
    "replacement_time",
    "repair_cost",
    "replacement_cost",
    "test_cost",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SpareTable {
    stock: u32,
    lead_time: String,
    #[serde(default)]
    holding_cost: f64,
    #[serde(default)]
    price: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StandbyTable {
    members: Vec<String>,
    needed: Option<usize>,
    #[serde(default)]
    warmth: f64,
}

impl StandbyTable {
    /// It is up while enough members work, since those that wait take over at once.
    pub(super) fn block(&self) -> Block {
        Block::at_least(self.needed.unwrap_or(1), &self.members)
    }
}

/// What the files have said of the plant so far.
#[derive(Default)]
pub(super) struct PlantDraft<'a> {
    /// With any life, which the system's model will replace.
    parts: BTreeMap<String, (Part, Place<'a>)>,
    crews: Vec<(String, Crew)>,
    shelves: Vec<(String, Shelf)>,
    pub standbys: Vec<(StandbyTable, Place<'a>)>,
    pub demand: Option<(f64, Place<'a>)>,
    pub lost_production_cost: Option<(f64, Place<'a>)>,
}

fn text<'v>(value: &'v Value, key: &str) -> Result<&'v str> {
    value.as_str().ok_or_else(|| Error::invalid(format_args!("{key} must be in quotes")))
}

/// Takes out of a component's table the keys that say nothing of its reliability. For a plant,
/// those of its tests go too. A repair counts only in a model with tests, which is of a safety
/// function.
pub(super) fn take_keys(
    value: &mut Value,
    is_plant: bool,
    has_tests: bool,
) -> BTreeMap<&'static str, Value> {
    let Some(table) = value.as_table_mut() else { return BTreeMap::new() };
    let of_tests =
        TEST_KEYS.into_iter().filter(|&key| is_plant || (key == "repair_time" && !has_tests));
    KEYS.into_iter().chain(of_tests).filter_map(|key| Some((key, table.remove(key)?))).collect()
}

impl<'a> PlantDraft<'a> {
    pub(super) fn add_part(
        &mut self,
        name: &str,
        keys: &BTreeMap<&str, Value>,
        place: Place<'a>,
        lives: &mut Components,
        folder: &Path,
    ) -> Result<()> {
        let figure = |key: &str| {
            keys.get(key).map(|value| number(value).map_err(|error| error.at(key))).transpose()
        };
        let word = |key: &str| keys.get(key).map(|value| text(value, key)).transpose();
        let mut time = |key: &str| {
            word(key)?
                .map(|text| lives.duration(text, folder).map_err(|error| error.at(key)))
                .transpose()
        };

        let mut part = Part::new(rel_dist::Exponential::new(1.0)?);
        part.repair_time = time("repair_time")?;
        part.replacement_time = time("replacement_time")?;
        part.crew = word("crew")?.map(str::to_owned);
        part.spare = word("spare")?.map(str::to_owned);
        part.capacity = figure("capacity")?.unwrap_or(part.capacity);
        part.age_kept = figure("age_kept")?.unwrap_or(0.0);
        part.replace_at = figure("replace_at")?;
        part.replace_every = figure("replace_every")?;
        part.repair_cost = figure("repair_cost")?.unwrap_or(0.0);
        part.replacement_cost = figure("replacement_cost")?.unwrap_or(0.0);

        part.tests = figure("test_interval")?.map(Tests::every);
        for key in ["first_test", "coverage", "full_test_interval", "test_cost"] {
            let Some(value) = figure(key)? else { continue };
            let tests = part
                .tests
                .as_mut()
                .ok_or_else(|| Error::invalid(format_args!("{key} needs a test_interval")))?;
            *match key {
                "first_test" => &mut tests.first,
                "coverage" => &mut tests.coverage,
                "full_test_interval" => &mut tests.full_interval,
                _ => &mut tests.cost,
            } = value;
        }

        part.check()?;
        self.parts.insert(name.to_owned(), (part, place));
        Ok(())
    }

    pub(super) fn add_crew(&mut self, name: String, value: &Value) -> Result<()> {
        let (size, cost) = match value.as_table() {
            Some(table) if table.keys().all(|key| key == "size" || key == "cost") => {
                (table.get("size"), table.get("cost"))
            }
            _ => (Some(value), None),
        };
        let size = size.and_then(Value::as_integer).and_then(|size| u32::try_from(size).ok());
        let Some(mut crew) = size.filter(|&size| size > 0).map(Crew::new) else {
            return Err(Error::invalid(format_args!(
                "the crew {name:?} needs a whole size of 1 or more"
            ))
            .with_remedy("write it as fitters = 2, or fitters = { size = 2, cost = 40 }"));
        };

        crew.cost = cost.map_or(Ok(0.0), |cost| check::non_negative("cost", number(cost)?))?;
        define(&mut self.crews, name, crew)
    }

    pub(super) fn add_shelf(
        &mut self,
        name: String,
        table: &SpareTable,
        lead_time: impl FnOnce(&str) -> Result<AnyLife>,
    ) -> Result<()> {
        let mut shelf = Shelf::new(table.stock, lead_time(&table.lead_time)?);
        shelf.holding_cost = check::non_negative("holding_cost", table.holding_cost)?;
        shelf.price = check::non_negative("price", table.price)?;
        define(&mut self.shelves, name, shelf)
    }

    /// The plant whose structure and lives are those of this model's top.
    pub(super) fn finish(mut self, model: &RiskModel, top: Option<&str>) -> Result<Plant> {
        let system = model.top_event(top)?.into_system_model()?;
        let mut parts = Vec::new();
        for (name, component) in system.structure().components().iter().zip(system.components()) {
            let ComponentModel::Life(life) = component else {
                return Err(Error::invalid(format_args!("{name} has no life"))
                    .with_remedy("give it one in the model"));
            };

            let mut part = Part::new(life.clone());
            if let Some((own, place)) = self.parts.remove(name) {
                require(own.crew.as_ref(), &self.crews, "crew", "[crews]")
                    .and(require(own.spare.as_ref(), &self.shelves, "spare", "[spares]"))
                    .map_err(|error| place.locate(error.at(name)))?;
                part = own;
                part.life = life.clone();
            }
            parts.push(part);
        }

        let mut plant = Plant::new(system.structure(), parts)?;
        plant =
            self.crews.into_iter().fold(plant, |plant, (name, crew)| plant.with_crew(name, crew));
        plant = self
            .shelves
            .into_iter()
            .fold(plant, |plant, (name, shelf)| plant.with_shelf(name, shelf));
        for (table, place) in self.standbys {
            plant = plant
                .with_standby(&table.members, table.needed.unwrap_or(1), table.warmth)
                .map_err(|error| place.locate(error))?;
        }
        if let Some((demand, place)) = self.demand {
            plant = model
                .flow_meter(top)
                .and_then(|meter| plant.with_demand(demand, meter))
                .map_err(|error| place.locate(error))?;
        }
        match self.lost_production_cost {
            Some((cost, place)) => {
                plant.with_lost_production_cost(cost).map_err(|error| place.locate(error))
            }
            None => Ok(plant),
        }
    }
}

fn define<T>(entries: &mut Vec<(String, T)>, name: String, value: T) -> Result<()> {
    if entries.iter().any(|entry| entry.0 == name) {
        return Err(Error::invalid(format_args!("{name:?} is defined twice")));
    }
    entries.push((name, value));
    Ok(())
}

fn require<T>(name: Option<&String>, among: &[(String, T)], kind: &str, table: &str) -> Result<()> {
    let Some(name) = name.filter(|&name| among.iter().all(|entry| entry.0 != *name)) else {
        return Ok(());
    };
    let known: Vec<&String> = among.iter().map(|entry| &entry.0).collect();
    Err(Error::invalid(format_args!("the {kind} {name:?} is not defined"))
        .with_remedy(format_args!("define it under {table}, which has {known:?}")))
}
