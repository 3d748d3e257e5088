//! From a monotone decision diagram to the zero-suppressed diagram of its minimal solutions.
//!
//! In the latter a node's high branch holds the sets with its variable, and its low branch those
//! without. `TRUE` is the family of the empty set, and `FALSE` the empty family.

use crate::diagram::{Diagram, FALSE, Node, Recent, TRUE, Unique};
use crate::limits::{Overflow, with_stack};
use crate::system::Compiled;

struct Families {
    unique: Unique,
    recent: Recent,
    steps: usize,
    max_nodes: usize,
}

impl Families {
    const STEPS_PER_NODE: usize = 8;

    fn node(&mut self, level: u32, low: u32, high: u32) -> u32 {
        if high == FALSE { low } else { self.unique.number(Node { level, low, high }) }
    }

    /// The sets of `f` that are not sets of `g`.
    fn difference(&mut self, f: u32, mut g: u32) -> Result<u32, Overflow> {
        if f == FALSE {
            return Ok(FALSE);
        }
        let a = self.unique.nodes[f as usize];
        while self.unique.nodes[g as usize].level < a.level {
            g = self.unique.nodes[g as usize].low;
        }
        if f == g || g == FALSE {
            return Ok(if f == g { FALSE } else { f });
        }
        if let Some(known) = self.recent.get(f, g) {
            return Ok(known);
        }
        self.steps += 1;
        if self.unique.nodes.len().max(self.steps / Self::STEPS_PER_NODE) > self.max_nodes {
            return Err(Overflow);
        }
        let b = self.unique.nodes[g as usize];
        let (low, high) = if a.level == b.level {
            (self.difference(a.low, b.low)?, self.difference(a.high, b.high)?)
        } else {
            (self.difference(a.low, g)?, a.high)
        };
        let result = if (low, high) == (a.low, a.high) { f } else { self.node(a.level, low, high) };
        self.recent.reserve(self.steps.min(self.max_nodes) / 3);
        self.recent.put(f, g, result);
        Ok(result)
    }
}

/// A minimal solution with a variable is one for that variable true that is none for it false.
pub(super) fn solutions(
    module: &Compiled,
    cuts: bool,
    max_nodes: usize,
) -> Result<Diagram, Overflow> {
    with_stack(module.inputs.len(), || {
        let mut families =
            Families { unique: Unique::new(2), recent: Recent::new(), steps: 0, max_nodes };
        let mut images = if cuts { vec![TRUE, FALSE] } else { vec![FALSE, TRUE] };
        for (_, node) in module.diagram.decisions() {
            let (failed, working) = (images[node.low as usize], images[node.high as usize]);
            let (without, with) = if cuts { (working, failed) } else { (failed, working) };
            let needing = families.difference(with, without)?;
            images.push(families.node(node.level, without, needing));
        }
        let root = images[module.diagram.root as usize];
        Ok(Diagram { nodes: families.unique.nodes, root }.trimmed())
    })
}
