//! A checked structure function, before anything has been compiled.

mod builder;
mod flow;
mod lower;
mod monitor;

use std::sync::Arc;

use rel_num::{Error, Result};

pub use builder::StructureBuilder;
pub(crate) use builder::unknown;
pub use flow::FlowMeter;
pub use monitor::Monitor;

use crate::limits::Overflow;
use crate::logic::{Gate, Graph, Literal, Operator};
use crate::{Block, System, frontier};

/// Which combinations of working components make a system work.
///
/// Every slice of states, chances or lives in this crate follows the order of
/// [`components`](Self::components).
///
/// ```
/// use rel_structure::{Block, Structure};
///
/// let structure = Structure::new(Block::series(["pump".into(), Block::parallel(["a", "b"])]))?;
/// assert!(structure.works(&[true, false, true])?);
/// assert!(structure.dual().works(&[true, false, false])?);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Structure {
    components: Arc<[String]>,
    pub(crate) graph: Arc<Graph>,
    /// Whether some components are the shared failures of common-cause groups.
    pub(crate) has_common_causes: bool,
}

impl Structure {
    /// The structure of one block. Its names are the components, in order of first appearance.
    pub fn new(top: impl Into<Block>) -> Result<Self> {
        Self::builder().build(top)
    }

    pub(crate) fn of(
        components: Arc<[String]>,
        graph: Arc<Graph>,
        has_common_causes: bool,
    ) -> Self {
        Self { components, graph, has_common_causes }
    }

    /// For a structure with named blocks, or with its components listed.
    pub fn builder() -> StructureBuilder {
        StructureBuilder::default()
    }

    /// The names of the components.
    pub fn components(&self) -> &[String] {
        &self.components
    }

    /// The position of a component among [`components`](Self::components).
    pub fn position(&self, name: &str) -> Result<usize> {
        let position = self.components.iter().position(|component| component == name);
        position.ok_or_else(|| builder::unknown(name, self.components.iter().map(String::as_str)))
    }

    /// The structure function: whether the system works, given which components do.
    pub fn works(&self, working: &[bool]) -> Result<bool> {
        self.check_count("states", working.len())?;
        Ok(self.graph.evaluate(working))
    }

    /// The dual, whose path sets are this structure's cut sets, and the reverse.
    #[must_use]
    pub fn dual(&self) -> Self {
        let leaves = self.graph.leaves;
        let negated = (0..leaves).map(|leaf| !Literal::leaf(leaf));
        let mut graph = self.graph.substitute(Graph::new(leaves), negated);
        graph.root = !graph.root;
        Self { graph: Arc::new(graph), ..self.clone() }
    }

    /// Compiles the structure within [`DEFAULT_MAX_NODES`](crate::DEFAULT_MAX_NODES).
    pub fn compile(&self) -> Result<System> {
        self.compile_within(crate::DEFAULT_MAX_NODES)
    }

    /// Compiles the structure, or refuses it if that would hold more than `max_nodes` nodes at
    /// once. [`enclose`](Self::enclose) then still gives bounds.
    pub fn compile_within(&self, max_nodes: usize) -> Result<System> {
        System::compile(self, max_nodes)
    }

    /// The refusal of work that overflowed. No limit is high enough for some networks.
    pub(crate) fn refusal(&self, overflow: Overflow, subject: &str, max_nodes: usize) -> Error {
        let is_too_wide = |gate: &Gate| match &gate.operator {
            Operator::Connected(plan) => frontier::is_too_wide(plan),
            _ => false,
        };
        if !self.graph.gates.iter().any(is_too_wide) {
            return overflow.explain(subject, max_nodes);
        }

        Error::limit("a network is too wide: every sweep across it cuts too many nodes at once")
            .with_remedy(
                "merge the nodes that are joined by links which hardly fail, or solve its \
                 regions apart",
            )
    }

    pub(crate) fn check_count(&self, what: &str, given: usize) -> Result<()> {
        let wanted = self.components.len();
        if given == wanted {
            return Ok(());
        }
        Err(Error::invalid(format_args!("there are {given} {what} for {wanted} components"))
            .with_remedy("give one for each component, in the structure's order"))
    }

    /// Adds a component for each group, whose failure fails every member of that group.
    pub(crate) fn with_shared_failures(&self, groups: &[(&str, Vec<usize>)]) -> Result<Self> {
        let own = self.components.len();
        let names = self.components.iter().map(String::as_str);
        let components: Arc<[String]> =
            names.chain(groups.iter().map(|group| group.0)).map(str::to_owned).collect();
        builder::number(components.iter().map(String::as_str))?;
        let mut base = Graph::new(components.len());
        let mut leaves: Vec<Literal> = (0..own).map(Literal::leaf).collect();
        for (shared, (_, members)) in (own..).zip(groups) {
            for &member in members {
                leaves[member] = base.and([leaves[member], Literal::leaf(shared)]);
            }
        }
        let graph = Arc::new(self.graph.substitute(base, leaves.into_iter()));
        Ok(Self { components, graph, has_common_causes: true })
    }
}
