//! A compiled system, with the model that it came from.

use std::sync::Arc;

use rel_structure::{Chance, ComponentModel, RiskModel, System, SystemModel, TopEvent};

use crate::Result;
use crate::words::number;

/// What every part of an exact answer works from.
#[derive(Debug, Clone)]
pub(super) struct Subject {
    pub risk: Arc<RiskModel>,
    pub top: TopEvent,
    /// The components' own chances and lives if they all have such, and else their chances at
    /// `time`.
    pub model: SystemModel,
    pub system: System,
    /// The time for the results that need only one.
    pub time: Option<f64>,
}

impl Subject {
    /// `model` is the top's, if it has one.
    pub(super) fn new(
        risk: Arc<RiskModel>,
        top: TopEvent,
        model: Option<SystemModel>,
        system: System,
        time: Option<f64>,
    ) -> Result<Self> {
        /// With one small chance for all, the likeliest sets are the shortest.
        const ALIKE: f64 = 0.01;

        let model = match model {
            Some(model) => model,
            None if top.unknown_events().is_empty() => top.snapshot(time)?,
            None => {
                let alike = ComponentModel::Fixed(Chance::failing(ALIKE)?);
                SystemModel::new(top.structure().clone(), vec![alike; system.components().len()])?
            }
        };
        Ok(Self { risk, top, model, system, time })
    }

    pub(super) fn has_probabilities(&self) -> bool {
        self.top.unknown_events().is_empty()
    }

    pub(super) fn chances(&self) -> Result<Vec<Chance>> {
        self.model.chances(self.time)
    }

    /// The words that follow a heading whose figures depend on time.
    pub(super) fn when(&self) -> String {
        let time = self.time.filter(|_| self.top.has_time());
        time.map(|time| format!(" at time {}", number(time))).unwrap_or_default()
    }

    /// A name with its label, for a reader.
    pub(super) fn labelled(&self, name: &str) -> String {
        self.risk.label(name).map_or(name.to_owned(), |label| format!("{name} ({label})"))
    }
}
