//! Risk models: events that are tested or uncertain, event trees, safety functions and missions.

mod average;
mod changes;
mod circuit;
mod doubt;
mod event;
mod expression;
mod groups;
mod mission;
mod model;
mod outline;
mod periodic;
mod substitution;
mod tested;
mod top;
mod tree;
mod uncertainty;

pub use average::{Average, SafetyIntegrity};
pub use changes::{Alignment, Changes};
pub use circuit::Outcome;
pub use doubt::UncertainLife;
pub use event::BasicEvent;
pub use expression::{Expression, Operation};
pub use groups::{CauseGroup, FactorModel};
pub use mission::{Mission, MissionPhase};
pub use model::RiskModel;
pub use outline::{Outline, OutlineKind};
pub use substitution::Substitution;
pub use tested::ProofTested;
pub use top::TopEvent;
pub use tree::{Direction, EventPath, EventTree};
pub use uncertainty::{Driver, Uncertainty};
