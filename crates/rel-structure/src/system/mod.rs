//! A compiled structure, and everything that is read off it exactly.

mod enclose;
mod importance;
mod module;
mod signature;

use std::sync::Arc;

use rel_num::special::ln_add_exp;
use rel_num::{Error, Result, Warning};
use serde::Serialize;

pub use importance::Importance;
pub(crate) use module::Compiled;
pub use module::{Module, ModuleKind};

use crate::limits::{MOST_NODES, Overflow};
use crate::{Block, Chance, Structure, codes};

/// A structure compiled to decision diagrams, one for each module.
///
/// Compile once and evaluate many times: an evaluation is one pass over the nodes. Components are
/// taken to be independent. Cloning is cheap.
///
/// ```
/// use rel_structure::{Block, Chance, System};
///
/// let system = System::new(Block::at_least(2, ["a", "b", "c"]))?;
/// let chance = system.evaluate(&[Chance::failing(1e-12)?; 3])?;
/// assert!((chance.unreliability() / 3e-24 - 1.0).abs() < 1e-11);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct System {
    structure: Structure,
    /// Inner modules first, and the whole system last. The variables are the components and then
    /// these modules.
    pub(crate) modules: Arc<[Compiled]>,
    pub(crate) monotone: bool,
    pub(crate) max_nodes: usize,
}

/// Whether a system is coherent, and if not, why.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Coherence {
    /// Whether repairing a component never fails the system.
    pub monotone: bool,
    /// The components on which the system's state never depends.
    pub irrelevant: Vec<String>,
}

impl Coherence {
    /// Whether the system is monotone and every component is relevant.
    pub fn is_coherent(&self) -> bool {
        self.monotone && self.irrelevant.is_empty()
    }

    /// A warning for each way in which the system is not coherent.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        /// More names than this would bury the message.
        const MOST_NAMED: usize = 12;

        let mut warnings = Vec::new();
        if !self.monotone {
            warnings.push(Warning::new(
                codes::NON_COHERENT,
                "the system is non-coherent: a repair can fail it. Its probability is exact, but \
                 is that of being failed at a time, not of having failed by then",
            ));
        }

        if !self.irrelevant.is_empty() {
            let (named, others) = self.irrelevant.split_at(self.irrelevant.len().min(MOST_NAMED));
            let mut text = format!("these components never matter: {}", named.join(", "));
            if !others.is_empty() {
                text += &format!(" and {} more", others.len());
            }
            warnings.push(Warning::new(codes::IRRELEVANT_COMPONENTS, text));
        }
        warnings
    }
}

impl System {
    /// Checks and compiles one block, fault tree or network.
    pub fn new(top: impl Into<Block>) -> Result<Self> {
        Structure::new(top)?.compile()
    }

    pub(crate) fn compile(structure: &Structure, max_nodes: usize) -> Result<Self> {
        let mut system = Self::for_probability(structure, max_nodes, usize::MAX)?;
        let explain = |overflow: Overflow| overflow.explain("the system", system.max_nodes);

        let mut monotone = true;
        if !structure.graph.is_plainly_monotone() {
            for module in system.modules.iter().rev() {
                monotone =
                    monotone && module.diagram.is_monotone(system.max_nodes).map_err(explain)?;
            }
        }
        system.monotone = monotone;
        Ok(system)
    }

    /// Compiles with no test of monotony. The components from `first_selector` on are put at the
    /// top of their diagrams.
    pub(crate) fn for_probability(
        structure: &Structure,
        max_nodes: usize,
        first_selector: usize,
    ) -> Result<Self> {
        let max_nodes = max_nodes.min(MOST_NODES);
        let modules = module::compile_all(&structure.graph, max_nodes, first_selector)
            .map_err(|overflow| structure.refusal(overflow, "the system", max_nodes))?;
        Ok(Self {
            structure: structure.clone(),
            modules: modules.into(),
            monotone: false,
            max_nodes,
        })
    }

    /// The monotone system that fails whenever some of the failures would fail this one by
    /// themselves. It keeps this one's structure, so it serves only to find sets.
    pub(crate) fn monotone_hull(&self) -> Result<Self> {
        let modules = module::hulls(&self.modules, self.components().len(), self.max_nodes)
            .map_err(|overflow| overflow.explain("the minimal cut sets", self.max_nodes))?;
        Ok(Self { modules: modules.into(), monotone: true, ..self.clone() })
    }

    /// The structure that was compiled.
    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// The names of the components, in the order that every slice follows.
    pub fn components(&self) -> &[String] {
        self.structure.components()
    }

    /// The number of decision nodes, to which the time of an evaluation is proportional.
    pub fn node_count(&self) -> usize {
        self.modules.iter().map(|module| module.diagram.nodes.len() - 2).sum()
    }

    /// The exact chance that the system works, from that of each component.
    ///
    /// Given the components' availabilities, this is the system's availability.
    pub fn evaluate(&self, chances: &[Chance]) -> Result<Chance> {
        self.structure.check_count("chances", chances.len())?;
        Ok(self.chance(chances))
    }

    /// The system's cumulative hazard as a function of those of its components.
    pub fn hazard_transform(&self, cumulative_hazards: &[f64]) -> Result<f64> {
        self.structure.check_count("cumulative hazards", cumulative_hazards.len())?;
        for &hazard in cumulative_hazards {
            Chance::from_cumulative_hazard(hazard)?;
        }
        Ok(self.cumulative_hazard(cumulative_hazards))
    }

    /// Checks that the system is monotone, and names its irrelevant components.
    pub fn coherence(&self) -> Coherence {
        let relevant = self.relevant();
        let named = self.components().iter().zip(relevant);
        let irrelevant = named.filter(|(_, relevant)| !relevant).map(|(name, _)| name.clone());
        Coherence { monotone: self.monotone, irrelevant: irrelevant.collect() }
    }

    /// What a user of this system's probabilities should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        self.coherence().coded_warnings()
    }

    /// The modular decomposition: inner modules first, and the whole system last.
    ///
    /// It holds the modules that show in the simplified gates. A module that is hidden in a list
    /// of path sets or inside a network may be missed.
    pub fn modules(&self) -> Vec<Module> {
        self.modules.iter().map(|module| module.describe(self.components())).collect()
    }

    pub(crate) fn relevant(&self) -> Vec<bool> {
        let mut relevant = vec![false; self.components().len() + self.modules.len()];
        self.modules.iter().flat_map(|m| &m.inputs).for_each(|&input| relevant[input] = true);
        relevant.truncate(self.components().len());
        relevant
    }

    pub(crate) fn require_monotone(&self, wanted: &str) -> Result<()> {
        if self.monotone {
            return Ok(());
        }
        Err(Error::no_answer(format_args!(
            "the system is not coherent, since a repair can fail it, so it has no {wanted}"
        )))
    }

    /// As `require_monotone`, and refuses a system whose state is fixed.
    pub(crate) fn require_varying(&self, wanted: &str) -> Result<()> {
        self.require_monotone(wanted)?;
        if self.node_count() > 0 {
            return Ok(());
        }
        Err(Error::no_answer(format_args!(
            "no component affects the system, so it has no {wanted}"
        )))
    }

    /// A value for every variable, from those of the components and a rule for a module.
    pub(crate) fn upward<T: Copy>(
        &self,
        components: impl IntoIterator<Item = T>,
        mut rule: impl FnMut(usize, &Compiled, &[T]) -> T,
    ) -> Vec<T> {
        let mut values = Vec::with_capacity(self.components().len() + self.modules.len());
        values.extend(components);
        let mut levels = Vec::new();
        for (index, module) in self.modules.iter().enumerate() {
            levels.clear();
            levels.extend(module.inputs.iter().map(|&input| values[input]));
            values.push(rule(index, module, &levels));
        }
        values
    }

    /// The system's value, where `rule(variable, if_failed, if_working)` gives that of a node.
    pub(crate) fn fold<T: Copy>(
        &self,
        components: impl IntoIterator<Item = T>,
        terminals: [T; 2],
        rule: impl Fn(T, T, T) -> T,
    ) -> T {
        let mut scratch = Vec::new();
        let values = self.upward(components, |_, module, levels| {
            module
                .diagram
                .fold(terminals, &mut scratch, |at, low, high| rule(levels[at], low, high))
        });
        values[values.len() - 1]
    }

    /// The chance of every variable. The system's is the last.
    pub(crate) fn all_chances(&self, chances: impl IntoIterator<Item = Chance>) -> Vec<Chance> {
        let mut scratch = Vec::new();
        self.upward(chances, |_, module, levels| module.diagram.chance(levels, &mut scratch))
    }

    pub(crate) fn chance(&self, chances: &[Chance]) -> Chance {
        let all = self.all_chances(chances.iter().copied());
        all[all.len() - 1]
    }

    pub(crate) fn cumulative_hazard(&self, hazards: &[f64]) -> f64 {
        let all = self.all_chances(hazards.iter().map(|&hazard| Chance::after(hazard)));
        let system = all[all.len() - 1];
        if system.up > UNDERFLOW {
            return system.cumulative_hazard();
        }
        let logarithms = hazards.iter().map(|&hazard| LogChance::after(hazard));
        -self.fold(logarithms, [LogChance::FAILS, LogChance::WORKS], LogChance::select).up
    }
}

/// Below this a reliability may have lost terms, and the work is redone in logarithms.
pub(crate) const UNDERFLOW: f64 = 1e-280;

/// The logarithms of a chance.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LogChance {
    pub(crate) up: f64,
    pub(crate) down: f64,
}

impl LogChance {
    pub(crate) const WORKS: Self = Self { up: 0.0, down: f64::NEG_INFINITY };
    pub(crate) const FAILS: Self = Self { up: f64::NEG_INFINITY, down: 0.0 };

    pub(crate) fn after(cumulative_hazard: f64) -> Self {
        Self { up: -cumulative_hazard, down: Chance::after(cumulative_hazard).down.ln() }
    }

    pub(crate) fn select(self, low: Self, high: Self) -> Self {
        Self {
            up: ln_add_exp(self.up + high.up, self.down + low.up),
            down: ln_add_exp(self.up + high.down, self.down + low.down),
        }
    }
}
