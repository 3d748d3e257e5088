//! Other configurations of a model.

use rel_num::{Error, Result, check};

use super::{BasicEvent, RiskModel};
use crate::structure::unknown;
use crate::{Block, Fault};

/// New definitions for some gates, house events and basic events.
#[derive(Debug, Clone, Default)]
pub struct Changes {
    pub(super) gates: Vec<(String, Block)>,
    pub(super) events: Vec<(String, BasicEvent)>,
}

fn put<T>(entries: &mut Vec<(String, T)>, name: String, value: T) {
    entries.retain(|(known, _)| *known != name);
    entries.push((name, value));
}

impl Changes {
    /// No change.
    pub fn new() -> Self {
        Self::default()
    }

    /// Redefines a gate.
    #[must_use]
    pub fn with_gate(mut self, name: impl Into<String>, gate: impl Into<Block>) -> Self {
        put(&mut self.gates, name.into(), gate.into());
        self
    }

    /// Switches a house event.
    #[must_use]
    pub fn with_house(self, name: impl Into<String>, occurs: bool) -> Self {
        self.with_gate(name, Fault::house(occurs))
    }

    /// Gives a basic event another probability.
    #[must_use]
    pub fn with_event(mut self, name: impl Into<String>, event: impl Into<BasicEvent>) -> Self {
        put(&mut self.events, name.into(), event.into());
        self
    }

    /// These changes and then the later ones.
    #[must_use]
    pub fn then(mut self, later: &Self) -> Self {
        for (name, gate) in &later.gates {
            put(&mut self.gates, name.clone(), gate.clone());
        }
        for (name, event) in &later.events {
            put(&mut self.events, name.clone(), event.clone());
        }
        self
    }
}

/// The configurations among which a plant divides its time, such as running and under maintenance.
#[derive(Debug, Clone)]
pub struct Alignment {
    name: String,
    phases: Vec<(String, f64, Changes)>,
}

impl Alignment {
    /// Each phase has a name, a share of the time and the changes that hold in it.
    ///
    /// # Errors
    ///
    /// Unless the shares add up to 1.
    pub fn new(name: impl Into<String>, phases: Vec<(String, f64, Changes)>) -> Result<Self> {
        /// Shares such as thirds are written to a few places.
        const ROUNDING: f64 = 1e-4;

        let mut total = 0.0;
        for (_, share, _) in &phases {
            total += check::probability("the time fraction", *share)?;
        }
        if (total - 1.0).abs() > ROUNDING {
            return Err(Error::parameter("the sum of the time fractions", total, "1"));
        }
        Ok(Self { name: name.into(), phases })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name, share and changes of each phase.
    pub fn phases(&self) -> &[(String, f64, Changes)] {
        &self.phases
    }
}

impl RiskModel {
    /// The model under these changes.
    ///
    /// # Errors
    ///
    /// If one names no gate or event of it.
    pub fn changed(&self, changes: &Changes) -> Result<Self> {
        let mut model = self.clone();
        for (name, block) in &changes.gates {
            let mut gates = model.gates.iter_mut().chain(&mut model.houses);
            match gates.find(|gate| gate.0 == *name) {
                Some(gate) => gate.1 = block.clone(),
                None => return Err(unknown(name, self.gates.iter().map(|gate| gate.0.as_str()))),
            }
        }

        for (name, event) in &changes.events {
            model.events[self.position(name)?] = event.clone();
        }
        Ok(model)
    }

    pub(super) fn position(&self, event: &str) -> Result<usize> {
        let position = self.names.iter().position(|name| name == event);
        position.ok_or_else(|| unknown(event, self.names.iter().map(String::as_str)))
    }
}
