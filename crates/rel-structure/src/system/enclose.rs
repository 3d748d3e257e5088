//! Guaranteed bounds for a structure that is too large to compile.

use rel_num::{Error, Result, work};

use super::module::plain_network;
use crate::diagram::{enclose, race};
use crate::limits::{DEFAULT_MAX_NODES, MOST_NODES, Overflow};
use crate::logic::{Decomposition, Gate, Graph, Literal, Operator};
use crate::{Bracket, Chance, Structure, frontier};

/// The share of the limit that a module may spend on an exact diagram before bounds are sought.
const EXACT_SHARE: usize = 32;

impl Structure {
    /// Bounds on the system's chance that hold up to rounding, within a limit on nodes.
    ///
    /// Small modules are solved exactly. In a large one the least likely parts of the diagram are
    /// given up, and counted once as failure and once as success. More nodes give closer bounds.
    pub fn enclose(&self, chances: &[Chance], max_nodes: usize) -> Result<Bracket> {
        self.check_count("chances", chances.len())?;
        let mut values: Vec<Bracket> = chances.iter().copied().map(Bracket::exactly).collect();
        let mut decomposition = Decomposition::new(&self.graph);
        while let Some((module, variables)) = decomposition.next_module() {
            let leaves: Vec<Bracket> = variables.iter().map(|&variable| values[variable]).collect();
            let bracket = enclose_module(&module, &leaves, max_nodes.min(MOST_NODES));
            decomposition.name_module(values.len());
            values.push(bracket.map_err(|overflow| self.refusal_of_bounds(overflow, max_nodes))?);
        }
        // Cancelled work leaves bounds that are true, but wider than the limit allows.
        work::checkpoint()?;
        Ok(value_of(decomposition.root(), &values))
    }

    /// A network that shares its links is built whole before anything is pruned, and grows so fast
    /// with its width that more nodes than usual seldom help.
    fn refusal_of_bounds(&self, overflow: Overflow, max_nodes: usize) -> Error {
        let is_network = |gate: &&Gate| matches!(gate.operator, Operator::Connected(_));
        let networks = self.graph.gates.iter().filter(is_network).count();
        if networks < 2 || max_nodes < DEFAULT_MAX_NODES || work::checkpoint().is_err() {
            return self.refusal(overflow, "even bounds", max_nodes);
        }

        Error::limit("the networks are too large to bound together")
            .with_remedy("solve each network, or the way to each terminal, alone")
    }
}

fn value_of(literal: Literal, leaves: &[Bracket]) -> Bracket {
    let leaf = literal.node().checked_sub(1);
    let value = leaf.map_or(Bracket::exactly(Chance::WORKS), |leaf| leaves[leaf]);
    if literal.is_negated() { value.swapped() } else { value }
}

fn enclose_module(
    graph: &Graph,
    leaves: &[Bracket],
    max_nodes: usize,
) -> Result<Bracket, Overflow> {
    if let Some((plan, inputs)) = plain_network(graph) {
        let (lower, upper): (Vec<Chance>, Vec<Chance>) =
            inputs.iter().map(|&i| value_of(i, leaves)).map(|b| (b.lower, b.upper)).unzip();
        let mut bracket = frontier::enclose(plan, &lower, max_nodes)?;
        if upper != lower {
            bracket.upper = frontier::enclose(plan, &upper, max_nodes)?.upper;
        }
        return Ok(if graph.root.is_negated() { bracket.swapped() } else { bracket });
    }
    match race(graph, max_nodes / EXACT_SHARE, &|_| false) {
        Ok((diagram, order)) => {
            Ok(diagram.bracket(&order.into_iter().map(|leaf| leaves[leaf]).collect::<Vec<_>>()))
        }
        Err(Overflow) => enclose(graph, leaves, max_nodes),
    }
}
