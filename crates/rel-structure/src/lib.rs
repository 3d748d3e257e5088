//! Exact reliability of block diagrams, networks and fault trees.
//!
//! Describe a system with a [`Block`], a [`Network`] or a [`Fault`], and compile it once to a
//! [`System`]. That gives its probability, importance, cut sets and bounds for any component
//! [`Chance`]s, and with component lives it is a [`SystemLife`]. A [`RiskModel`] adds event trees,
//! proof tests, uncertain parameters and phased missions.
//!
//! ```
//! use rel_dist::{Life, Weibull};
//! use rel_structure::prelude::*;
//!
//! let system = System::new("series(pump, parallel(left, right))".parse::<Block>()?)?;
//! let chance = system.evaluate(&[Chance::working(0.9)?; 3])?;
//! assert!((chance.reliability() - 0.891).abs() < 1e-15);
//!
//! let (pump, motor) = (Weibull::new(1.25, 10.0)?, Weibull::new(2.25, 8.0)?);
//! let life = system.life([pump, motor, motor])?;
//! assert!((life.mean() - 6.060673).abs() < 1e-6);
//! # Ok::<(), rel_structure::Error>(())
//! ```

#![forbid(unsafe_code)]

mod block;
mod bounds;
mod chance;
pub mod codes;
mod design;
mod diagram;
mod frontier;
mod life;
mod limits;
mod logic;
mod model;
mod multistate;
mod risk;
mod sets;
mod structure;
mod system;

pub use block::{Block, Fault, Network};
pub use bounds::ReliabilityBounds;
pub use chance::{Bracket, Chance};
pub use design::{
    Allocation, Apportionment, QualityBudget, QualityDesign, Redundancy, Upgrade, apportion_arinc,
    parallel_units_needed,
};
pub use life::SystemLife;
pub use limits::{DEFAULT_MAX_NODES, MAX_DEPTH, MAX_SIZE};
pub use model::{CommonCause, ComponentModel, SystemModel};
pub use multistate::StateDistribution;
pub use rel_dist as dist;
pub use rel_num as num;
pub use rel_num::{Choice, Error, ErrorKind, Result, Setting, Warning, WarningCode};
pub use risk::{
    Alignment, Average, BasicEvent, CauseGroup, Changes, Direction, Driver, EventPath, EventTree,
    Expression, FactorModel, Mission, MissionPhase, Operation, Outcome, Outline, OutlineKind,
    ProofTested, RiskModel, SafetyIntegrity, Substitution, TopEvent, UncertainLife, Uncertainty,
};
pub use sets::{Count, Implicant, MinimalSets, PrimeImplicants, RankedSet};
pub use structure::{FlowMeter, Monitor, Structure, StructureBuilder};
pub use system::{Coherence, Importance, Module, ModuleKind, System};

/// The items that most programs need, from this crate and those under it.
pub mod prelude {
    pub use rel_dist::prelude::*;

    pub use crate::{
        Block, Chance, CommonCause, ComponentModel, Fault, Network, QualityBudget, Redundancy,
        StateDistribution, Structure, System, SystemLife, SystemModel, Upgrade,
    };
}
