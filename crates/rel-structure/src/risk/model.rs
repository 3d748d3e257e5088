//! All that a risk model defines.

use rel_num::{Error, Result, Warning};
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::Circuit;
use super::groups::Group;
use super::mission::Phase;
use super::{Alignment, BasicEvent, CauseGroup, EventTree, Outcome, Substitution, TopEvent};
use crate::{Block, CommonCause, Fault, FlowMeter, Structure, StructureBuilder};

/// Basic events, the gates or blocks over them, and the event trees or phases over those.
///
/// Definitions may come in any order. They are checked when a result is asked for.
///
/// ```
/// use rel_structure::{Chance, Fault, RiskModel};
///
/// let model = RiskModel::new()
///     .with_event("pump", Chance::failing(0.1)?)
///     .with_event("valve", Chance::failing(0.2)?)
///     .with_gate("no_flow", Fault::or(["pump", "valve"]));
/// let top = model.top_event(None)?;
/// let chance = top.structure().compile()?.evaluate(&top.chances(None)?)?;
/// assert!((chance.unreliability() - 0.28).abs() < 1e-15);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct RiskModel {
    pub(super) names: Vec<String>,
    pub(super) events: Vec<BasicEvent>,
    pub(super) gates: Vec<(String, Block)>,
    pub(super) houses: Vec<(String, Block)>,
    pub(super) groups: Vec<Group>,
    pub(super) substitutions: Vec<Substitution>,
    pub(super) trees: Vec<EventTree>,
    pub(super) phases: Vec<Phase>,
    alignments: Vec<Alignment>,
    top: Option<Block>,
    costs: Option<Vec<f64>>,
    labels: FxHashMap<String, String>,
    aliases: FxHashMap<String, String>,
    warnings: Vec<Warning>,
}

impl RiskModel {
    /// An empty model.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a basic event, which is the failure of a component.
    #[must_use]
    pub fn with_event(mut self, name: impl Into<String>, event: impl Into<BasicEvent>) -> Self {
        self.names.push(name.into());
        self.events.push(event.into());
        self
    }

    /// Adds a gate, given as a [`Fault`], or a named [`Block`].
    #[must_use]
    pub fn with_gate(mut self, name: impl Into<String>, gate: impl Into<Block>) -> Self {
        self.gates.push((name.into(), gate.into()));
        self
    }

    /// Adds a house event, which [`Changes`](crate::Changes) may switch.
    #[must_use]
    pub fn with_house(mut self, name: impl Into<String>, occurs: bool) -> Self {
        self.houses.push((name.into(), Fault::house(occurs).into()));
        self
    }

    /// Sets the whole system. By default it is the one gate that feeds no other.
    #[must_use]
    pub fn with_top(self, top: impl Into<Block>) -> Self {
        Self { top: Some(top.into()), ..self }
    }

    /// Adds a group whose shared failures take a share of its members' probability.
    #[must_use]
    pub fn with_group(mut self, group: CauseGroup) -> Self {
        self.groups.push(Group::Factors(group));
        self
    }

    /// Adds a beta-factor group. Its members may also be tested parts: a shared failure then fails
    /// them all, and each is restored at its own test.
    #[must_use]
    pub fn with_common_cause(mut self, group: CommonCause) -> Self {
        self.groups.push(Group::Beta(group));
        self
    }

    /// Adds a substitution, which applies to every top event.
    #[must_use]
    pub fn with_substitution(mut self, substitution: Substitution) -> Self {
        self.substitutions.push(substitution);
        self
    }

    /// Adds the event tree of one initiator.
    #[must_use]
    pub fn with_tree(mut self, tree: EventTree) -> Self {
        self.trees.push(tree);
        self
    }

    /// Adds a division of the time among configurations of the plant.
    #[must_use]
    pub fn with_alignment(mut self, alignment: Alignment) -> Self {
        self.alignments.push(alignment);
        self
    }

    /// Records what one unit of each event's component costs, in the order of the events.
    #[must_use]
    pub fn with_costs(self, costs: Vec<f64>) -> Self {
        Self { costs: Some(costs), ..self }
    }

    /// Describes an event, a gate, a parameter, an initiator or a sequence for people.
    #[must_use]
    pub fn with_label(mut self, name: impl Into<String>, label: impl Into<String>) -> Self {
        self.labels.insert(name.into(), label.into());
        self
    }

    /// Gives a gate or an event a second name, by which it can be taken as the top.
    #[must_use]
    pub fn with_alias(mut self, alias: impl Into<String>, name: impl Into<String>) -> Self {
        self.aliases.insert(alias.into(), name.into());
        self
    }

    /// Records something that the model's users should know, such as an assumption of its reader.
    #[must_use]
    pub fn with_warning(mut self, warning: Warning) -> Self {
        self.warnings.push(warning);
        self
    }

    /// What was so recorded.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    /// The description of what has this name.
    pub fn label(&self, name: &str) -> Option<&str> {
        self.labels.get(name).map(String::as_str)
    }

    /// The names of the basic events, without the shared failures of groups.
    pub fn event_names(&self) -> &[String] {
        &self.names
    }

    /// The basic events that have no probability.
    pub fn unknown_events(&self) -> Vec<&str> {
        let unknown = self.names.iter().zip(&self.events).filter(|(_, event)| !event.is_known());
        unknown.map(|(name, _)| name.as_str()).collect()
    }

    /// The event trees.
    pub fn trees(&self) -> &[EventTree] {
        &self.trees
    }

    /// The alignments.
    pub fn alignments(&self) -> &[Alignment] {
        &self.alignments
    }

    /// Whether the whole system was [set](Self::with_top).
    pub fn has_top(&self) -> bool {
        self.top.is_some()
    }

    /// The gates that feed no other.
    pub fn tops(&self) -> Vec<&str> {
        let used: FxHashSet<&str> = self.gates.iter().flat_map(|(_, gate)| gate.names()).collect();
        self.gates
            .iter()
            .map(|(name, _)| name.as_str())
            .filter(|name| !used.contains(name))
            .collect()
    }

    /// The gate, block or event of this name as the whole system, or else the model's own top. A
    /// sequence is named `INITIATOR.SEQUENCE`.
    ///
    /// # Errors
    ///
    /// If a definition is faulty, or no name is given and the model has not exactly one top.
    pub fn top_event(&self, name: Option<&str>) -> Result<TopEvent> {
        let expanded = self.expand(self.events.clone())?;
        let structure = match name.and_then(|name| self.sequence_named(name)) {
            Some((tree, sequence)) => self.sequence_structure(tree, sequence, &expanded)?,
            None => {
                let structure = self.builder().build(self.constrained(self.top_block(name)?))?;
                expanded.applied_to(self.substituted(structure)?)?
            }
        };

        // More units are no defence against a shared failure.
        let costs = self.costs.clone().filter(|_| self.groups.is_empty());
        TopEvent::new(structure, expanded.events, costs)
    }

    /// The probability of each gate that feeds no other, from one diagram if that fits in
    /// `max_nodes`. The time is needed only if an event in them depends on it.
    ///
    /// # Errors
    ///
    /// If a definition is faulty, or even bounds would pass the limit.
    pub fn top_probabilities(&self, time: Option<f64>, max_nodes: usize) -> Result<Vec<Outcome>> {
        let names = self.tops();
        let expanded = self.expand(self.events.clone())?;
        let mut circuit = Circuit::new(expanded.names.len());
        let leaves = circuit.leaves(&expanded, None);

        let tops: Vec<Block> = names.iter().map(|&name| self.constrained(name.into())).collect();
        let mut roots = self.builder().lower_onto(&mut circuit.graph, &leaves, &tops)?;
        if self.has_rewriting_substitutions() {
            for (root, name) in roots.iter_mut().zip(&names) {
                *root = circuit.include(self.top_event(Some(name))?.structure());
            }
        }

        let case = circuit.case(&roots, &expanded.names, expanded.events, time)?;
        let bounds = circuit.solve(&roots, &[case], &vec![0; roots.len()], max_nodes)?;
        Ok(names.into_iter().zip(bounds).map(|(name, bounds)| Outcome::new(name, bounds)).collect())
    }

    /// A meter of the flow through the gate or block of this name, or else the model's own top.
    ///
    /// # Errors
    ///
    /// As [`top_event`](Self::top_event) and [`StructureBuilder::flow_meter`].
    pub fn flow_meter(&self, name: Option<&str>) -> Result<FlowMeter> {
        self.builder().flow_meter(self.top_block(name)?)
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        let gates = self.gates.iter().chain(&self.houses).map(|(name, _)| name);
        gates.chain(&self.names).any(|defined| defined == name)
    }

    pub(super) fn top_block(&self, name: Option<&str>) -> Result<Block> {
        if let Some(name) = name {
            let alias = self.aliases.get(name).filter(|_| !self.is_defined(name));
            return Ok(Block::named(alias.map_or(name, String::as_str)));
        }

        match (&self.top, &self.tops()[..], self.gates.first()) {
            (Some(top), ..) => Ok(top.clone()),
            (None, [top], _) => Ok(Block::named(*top)),
            (None, [], None) => Err(Error::invalid("the files define no gate")),
            // Every gate feeds another, and building names the cycle.
            (None, [], Some((first, _))) => Ok(first.into()),
            (None, tops @ [first, ..], _) => {
                let (count, shown) = (tops.len(), &tops[..tops.len().min(10)]);
                Err(Error::invalid(format_args!("there are {count} top gates, such as {shown:?}"))
                    .with_remedy(if self.trees.is_empty() {
                        "choose one, or take them all"
                    } else {
                        "choose one, or a sequence as INITIATOR.SEQUENCE"
                    })
                    .suggest("top", first.escape_debug())
                    .offer(rel_num::Choice::switch("all-tops")))
            }
        }
    }

    pub(super) fn builder(&self) -> StructureBuilder {
        let definitions = self.gates.iter().chain(&self.houses);
        let builder = Structure::builder().with_components(&self.names);
        definitions.fold(builder, |builder, (name, block)| builder.define(name, block.clone()))
    }
}
