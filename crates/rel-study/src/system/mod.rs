//! `system`: block diagrams, networks and fault trees.

mod bounds;
mod design;
mod enclosed;
mod importance;
mod quality;
mod sets;
mod solved;

pub use bounds::{ClassicalBounds, SystemBounds};
pub use design::RedundantDesign;
pub use enclosed::{EnclosedAtTime, EnclosedSystem, Enclosure};
pub use importance::ComponentImportance;
pub use quality::{BoughtQuality, QualityBudgetAnswer, QualityBudgetRequest};
use rel_structure::{Chance, DEFAULT_MAX_NODES, System, SystemModel};
use rel_study_derive::{Options, answer};
use serde::Serialize;
pub use sets::{CutSets, ListedSet, PathSets};
pub use solved::{SolvedSystem, SystemAtTime, SystemLifeFigures};

use crate::session::Session;
use crate::words::number;
use crate::{Data, Document, Error, ErrorKind, Present, Result};

const DESIGN: &str = "Design";
const MAX_LISTED: u32 = 1_000_000;

/// Exact reliability of a block diagram, a network or a fault tree.
#[derive(Debug, Clone, Options)]
pub struct SystemRequest {
    /// The model: TOML, or Open-PSA XML, in one file or several.
    #[option(positional, required, whole)]
    files: Vec<Data>,
    /// Times at which to evaluate components that have lives. Other results use the first, or else
    /// the system's median life.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// The gate or block to take as the whole system.
    #[option(value = "NAME")]
    top: Option<String>,
    /// Count the minimal cut sets, and list the likeliest.
    cuts: bool,
    /// Count the minimal path sets, and list the likeliest.
    paths: bool,
    /// How many sets to list, up to a million.
    #[option(default = 10)]
    list: Option<u32>,
    /// Give the series-parallel, cut-path, minimax and modular bounds.
    bounds: bool,
    /// Give how much each component matters, and make that the main chart.
    importance: bool,
    /// Give the modular decomposition.
    modules: bool,
    /// Give the probability that each failure in turn fails the system, if all lives are alike.
    signature: bool,
    /// The most decision-diagram nodes to hold. A larger model gets bounds.
    #[option(default = DEFAULT_MAX_NODES)]
    max_nodes: Option<usize>,
    /// Find the cheapest numbers of parallel units that reach this reliability.
    #[option(value = "R", conflicts = "budget", heading = DESIGN)]
    target: Option<f64>,
    /// Find the most reliable numbers of parallel units within this cost.
    #[option(value = "COST", heading = DESIGN)]
    budget: Option<f64>,
    /// The most units at one place.
    #[option(requires_any = "target budget", heading = DESIGN)]
    max_units: Option<u32>,
    /// Share this reliability among components in series, by the ARINC method.
    #[option(value = "R", heading = DESIGN)]
    apportion: Option<f64>,
}

/// The reliability of a system.
#[answer]
pub struct SystemAnswer {
    /// The number of independent components.
    pub components: usize,
    /// Whether it was solved exactly.
    pub exact: bool,
    /// The results.
    #[serde(flatten)]
    pub solution: SystemSolution,
}

/// A system's exact results, or bounds if it is too large for those.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum SystemSolution {
    /// Exact.
    Solved(Box<SolvedSystem>),
    /// Guaranteed bounds.
    Enclosed(Box<EnclosedSystem>),
}

/// What every part of an exact answer works from.
#[derive(Debug, Clone)]
struct Subject {
    model: SystemModel,
    system: System,
    /// The time for the results that need only one.
    time: Option<f64>,
}

impl Subject {
    fn chances(&self) -> Result<Vec<Chance>> {
        self.model.chances(self.time)
    }

    /// The words that follow a heading whose figures depend on time.
    fn when(&self) -> String {
        let time = self.time.filter(|_| self.model.has_lives());
        time.map(|time| format!(" at time {}", number(time))).unwrap_or_default()
    }
}

impl SystemRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<SystemAnswer> {
        if self.list() > MAX_LISTED {
            return Err(Error::parameter("`list`", self.list().into(), "at most a million"));
        }
        let mut reader = session.model_reader(&self.files)?;
        if let Some(top) = &self.top {
            reader = reader.with_top(top);
        }
        let model = reader.read()?;

        let max_nodes = self.max_nodes().min(session.context.max_nodes);
        let components = model.components().len();
        let solution = match model.structure().compile_within(max_nodes) {
            Ok(system) => SystemSolution::Solved(Box::new(self.solved(model, system, session)?)),
            // A design needs the exact diagram.
            Err(error) if error.kind() == ErrorKind::LimitExceeded && !self.is_design() => {
                let enclosed = self.enclosed(&model, max_nodes, &error, session)?;
                SystemSolution::Enclosed(Box::new(enclosed))
            }
            Err(error) => return Err(error),
        };

        let exact = matches!(solution, SystemSolution::Solved(_));
        Ok(SystemAnswer { components, exact, solution })
    }

    fn is_design(&self) -> bool {
        self.target.or(self.budget).or(self.apportion).is_some()
    }
}

impl Present for SystemAnswer {
    fn present(&self, document: &mut Document) {
        match &self.solution {
            SystemSolution::Solved(solved) => solved.present(self.components, document),
            SystemSolution::Enclosed(enclosed) => enclosed.present(self.components, document),
        }
    }
}
