//! One event of a risk model, taken as a system.

use rel_num::{Choice, Error, Result};

use super::BasicEvent;
use super::event::{Kind, Timeline};
use crate::{Chance, ComponentModel, Structure, SystemModel};

/// A structure with a [`BasicEvent`] for each component. [`RiskModel`](crate::RiskModel) makes it.
///
/// Its methods that take a [`System`](crate::System) want its structure, compiled.
#[derive(Debug, Clone)]
pub struct TopEvent {
    structure: Structure,
    pub(super) events: Vec<BasicEvent>,
    costs: Option<Vec<f64>>,
}

impl TopEvent {
    pub(super) fn new(
        structure: Structure,
        mut events: Vec<BasicEvent>,
        costs: Option<Vec<f64>>,
    ) -> Result<Self> {
        structure.check_count("events", events.len())?;

        // An event that the top does not use needs no probability.
        for (event, uses) in events.iter_mut().zip(&structure.graph.uses()[1..]) {
            if *uses == 0 && !event.is_known() {
                *event = Chance::WORKS.into();
            }
        }
        Ok(Self { structure, events, costs })
    }

    /// Its logic. The components are the model's events, and then the shared failures.
    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// The events that it needs, and that have no probability.
    pub fn unknown_events(&self) -> Vec<&str> {
        let named = self.structure.components().iter().zip(&self.events);
        named.filter(|(_, event)| !event.is_known()).map(|(name, _)| name.as_str()).collect()
    }

    /// Whether the chance of any event depends on the time.
    pub fn has_time(&self) -> bool {
        self.events.iter().any(BasicEvent::has_time)
    }

    pub(super) fn timeline(&self, horizon: Option<f64>, stretch: f64) -> Result<Timeline<'_>> {
        Timeline::new(self.structure.components(), &self.events, horizon, stretch)
    }

    /// The chance of each component at a time. For one that is repaired, that is its availability.
    ///
    /// # Errors
    ///
    /// If an event has no probability, or needs a time that is not given.
    pub fn chances(&self, time: Option<f64>) -> Result<Vec<Chance>> {
        self.timeline(time, 1.0)?.chances(time.unwrap_or(0.0))
    }

    /// The same as a model of chances, lives and states, if every event is one of those.
    ///
    /// # Errors
    ///
    /// If a cost is not positive.
    pub fn system_model(&self) -> Result<Option<SystemModel>> {
        let models = self.events.iter().map(|event| match &event.kind {
            Kind::Known(model) => Some(model.clone()),
            _ => None,
        });
        models.collect::<Option<_>>().map(|models| self.model_of(models)).transpose()
    }

    /// That model, for work that cannot do without it.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn into_system_model(self) -> Result<SystemModel> {
        if let Some(name) = self.unknown_events().first() {
            return Err(Error::invalid(format_args!("{name:?} has no probability")));
        }
        self.system_model()?.ok_or_else(|| {
            Error::invalid(
                "some components are tested or repaired, or have a formula of the time, so they \
                 have no life",
            )
            .with_remedy("take the mean over a time, which follows their tests")
            .offer(Choice::run("system").and("average", 8760))
        })
    }

    /// The model whose chances are fixed at those of one time.
    ///
    /// # Errors
    ///
    /// As [`chances`](Self::chances).
    pub fn snapshot(&self, time: Option<f64>) -> Result<SystemModel> {
        let fixed = |(event, chance): (&BasicEvent, Chance)| match &event.kind {
            Kind::Known(states @ ComponentModel::States(_)) => states.clone(),
            _ => ComponentModel::Fixed(chance),
        };
        self.model_of(self.events.iter().zip(self.chances(time)?).map(fixed).collect())
    }

    fn model_of(&self, components: Vec<ComponentModel>) -> Result<SystemModel> {
        let model = SystemModel::new(self.structure.clone(), components)?;
        match &self.costs {
            Some(costs) => model.with_costs(costs.clone()),
            None => Ok(model),
        }
    }
}
