//! The modules of a system, and their compilation.

use std::ops::Range;

use serde::Serialize;

use rel_num::sort;

use crate::diagram::{Bdd, Diagram, FALSE, Node, TRUE, race};
use crate::frontier::{self, Plan};
use crate::limits::Overflow;
use crate::logic::{Decomposition, Graph, Literal, Operator};

/// A group of components that affects the rest of the system only through its own state.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Module {
    /// How its parts combine.
    pub kind: ModuleKind,
    /// The components that are directly in it.
    pub components: Vec<String>,
    /// The modules that are directly in it, by their position in the decomposition.
    pub modules: Vec<usize>,
}

/// How the parts of a module combine.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ModuleKind {
    /// All must work.
    Series,
    /// One must work.
    Parallel,
    /// In any other way.
    General,
}

#[derive(Debug)]
pub(crate) struct Compiled {
    pub(crate) diagram: Diagram,
    /// The variable that each level tests.
    pub(crate) inputs: Vec<usize>,
    pub(crate) kind: ModuleKind,
}

impl Compiled {
    fn new(mut diagram: Diagram, variables: &[usize]) -> Self {
        let kept = diagram.close_gaps(variables.len());
        let inputs: Vec<usize> = kept.into_iter().map(|level| variables[level]).collect();
        let all = |test: fn(Node) -> bool| {
            !inputs.is_empty() && diagram.decisions().all(|(_, node)| test(node))
        };
        let kind = if all(|node| node.low == FALSE) {
            ModuleKind::Series
        } else if all(|node| node.high == TRUE) {
            ModuleKind::Parallel
        } else {
            ModuleKind::General
        };
        Self { diagram, inputs, kind }
    }

    fn of(
        graph: &Graph,
        variables: &[usize],
        max_nodes: usize,
        selectors: &Range<usize>,
    ) -> Result<Self, Overflow> {
        let (diagram, leaves) = match plain_network(graph) {
            Some((plan, inputs)) => {
                let mut diagram = frontier::compile(plan, max_nodes)?;
                diagram.negate(|level| inputs[level].is_negated(), graph.root.is_negated());
                (diagram, inputs.iter().map(|input| input.node() - 1).collect())
            }
            None => race(graph, max_nodes, &|leaf| selectors.contains(&variables[leaf]))?,
        };
        Ok(Self::new(diagram, &leaves.into_iter().map(|leaf| variables[leaf]).collect::<Vec<_>>()))
    }

    /// A constant, or one variable or its negation.
    fn of_literal(literal: Literal) -> Self {
        let variable = literal.node().checked_sub(1);
        let mut diagram = variable.map_or(Diagram::constant(true), |_| Diagram::variable(0));
        diagram.negate(|_| false, literal.is_negated());
        Self::new(diagram, variable.as_slice())
    }

    pub(super) fn describe(&self, names: &[String]) -> Module {
        let mut inputs = self.inputs.clone();
        sort::indices(&mut inputs);
        Module {
            kind: self.kind,
            components: inputs.iter().filter_map(|&input| names.get(input).cloned()).collect(),
            modules: inputs.iter().filter_map(|input| input.checked_sub(names.len())).collect(),
        }
    }
}

/// The plan and the inputs of a module that is one network with a variable to each element.
pub(super) fn plain_network(graph: &Graph) -> Option<(&Plan, &[Literal])> {
    let gate = graph.gate(graph.root.node())?;
    let Operator::Connected(plan) = &gate.operator else { return None };
    let uses = graph.uses();
    let is_own_leaf = |node: usize| (1..=graph.leaves).contains(&node) && uses[node] == 1;
    gate.inputs.iter().all(|input| is_own_leaf(input.node())).then_some((plan, &gate.inputs))
}

/// The modules on which the root depends, ending with one for the root itself.
pub(super) fn compile_all(
    graph: &Graph,
    max_nodes: usize,
    first_selector: usize,
) -> Result<Vec<Compiled>, Overflow> {
    let mut decomposition = Decomposition::new(graph);
    let (mut modules, mut room) = (Vec::new(), max_nodes);
    while let Some((module, variables)) = decomposition.next_module() {
        let compiled = Compiled::of(&module, &variables, room, &(first_selector..graph.leaves))?;
        if !compiled.inputs.is_empty() {
            room = room.saturating_sub(compiled.diagram.nodes.len() - 2);
            decomposition.name_module(graph.leaves + modules.len());
            modules.push(compiled);
        }
    }
    let root = decomposition.root();
    if modules.is_empty() || root != Literal::leaf(graph.leaves + modules.len() - 1) {
        modules.push(Compiled::of_literal(root));
    }
    Ok(without_irrelevant(graph.leaves, modules))
}

/// Each module made monotone: a failure is then never better than working. A module works when all
/// its inputs do, so the hulls of the parts make the hull of the whole.
pub(super) fn hulls(
    modules: &[Compiled],
    components: usize,
    max_nodes: usize,
) -> Result<Vec<Compiled>, Overflow> {
    let mut hulls = Vec::new();
    for module in modules {
        let mut bdd = Bdd::new(max_nodes, 8 * max_nodes as u64);
        let mut images = vec![Literal::FALSE, Literal::TRUE];
        for (_, node) in module.diagram.decisions() {
            let working = images[node.high as usize];
            let failed = bdd.and(images[node.low as usize], working)?;
            images.push(bdd.decision(node.level, failed, working));
        }
        hulls
            .push(Compiled::new(bdd.extract(images[module.diagram.root as usize]), &module.inputs));
    }
    Ok(without_irrelevant(components, hulls))
}

fn without_irrelevant(components: usize, modules: Vec<Compiled>) -> Vec<Compiled> {
    let mut relevant = vec![false; components + modules.len()];
    relevant[components + modules.len() - 1] = true;
    for (index, module) in modules.iter().enumerate().rev() {
        if relevant[components + index] {
            module.inputs.iter().for_each(|&input| relevant[input] = true);
        }
    }
    let mut renumbered: Vec<usize> = (0..components).collect();
    let mut kept = Vec::new();
    for (mut module, &relevant) in modules.into_iter().zip(&relevant[components..]) {
        module.inputs.iter_mut().for_each(|input| *input = renumbered[*input]);
        renumbered.push(components + kept.len());
        if relevant {
            kept.push(module);
        }
    }
    kept
}
