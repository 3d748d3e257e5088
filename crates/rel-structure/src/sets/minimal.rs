//! From a monotone decision diagram to the zero-suppressed diagram of its minimal solutions.
//!
//! In the latter a node's high branch holds the sets with its variable, and its low branch those
//! without. `TRUE` is the family of the empty set, and `FALSE` the empty family.

use crate::diagram::{Diagram, Entry, FALSE, Node, Pair, Recent, Recursion, TRUE, Unique};
use crate::limits::{Overflow, checkpoint_at};
use crate::system::Compiled;

pub(super) struct Families {
    unique: Unique,
    recent: Recent,
    steps: usize,
    max_nodes: usize,
}

impl Families {
    const STEPS_PER_NODE: usize = 8;

    pub(super) fn new(max_nodes: usize) -> Self {
        Self { unique: Unique::new(2), recent: Recent::new(), steps: 0, max_nodes }
    }

    pub(super) fn finish(self, root: u32) -> Diagram {
        Diagram { nodes: self.unique.nodes, root }.trimmed()
    }

    pub(super) fn node(&mut self, level: u32, low: u32, high: u32) -> u32 {
        if high == FALSE { low } else { self.unique.number(Node { level, low, high }) }
    }
}

/// The sets of the first family that are not sets of the second.
impl Recursion for Families {
    type Value = u32;
    /// The two families, and the first one's node.
    type Frame = (Pair, Node);

    #[inline(always)]
    fn trivial(&self, (f, g): Pair) -> Option<u32> {
        (f == FALSE || g == FALSE).then_some(f)
    }

    #[inline(always)]
    fn enter(&mut self, (f, mut g): Pair) -> Result<Entry<u32, Self::Frame>, Overflow> {
        let a = self.unique.nodes[f as usize];
        while self.unique.nodes[g as usize].level < a.level {
            g = self.unique.nodes[g as usize].low;
        }
        if f == g || g == FALSE {
            return Ok(Entry::Solved(if f == g { FALSE } else { f }));
        }
        if let Some(known) = self.recent.get(f, g) {
            return Ok(Entry::Solved(known));
        }

        checkpoint_at(self.steps as u64)?;
        self.steps += 1;
        if self.unique.nodes.len().max(self.steps / Self::STEPS_PER_NODE) > self.max_nodes {
            return Err(Overflow);
        }

        let b = self.unique.nodes[g as usize];
        let (without, with) = if a.level == b.level { (b.low, b.high) } else { (g, FALSE) };
        Ok(Entry::Split(((f, g), a), (a.low, without), (a.high, with)))
    }

    #[inline(always)]
    fn leave(&mut self, ((f, g), a): Self::Frame, low: u32, high: u32) -> u32 {
        let result = if (low, high) == (a.low, a.high) { f } else { self.node(a.level, low, high) };
        self.recent.reserve(self.steps.min(self.max_nodes) / 3);
        self.recent.put(f, g, result);
        result
    }
}

/// A minimal solution with a variable is one for that variable true that is none for it false.
pub(super) fn solutions(
    module: &Compiled,
    cuts: bool,
    max_nodes: usize,
) -> Result<Diagram, Overflow> {
    let mut families = Families::new(max_nodes);
    let mut images = if cuts { vec![TRUE, FALSE] } else { vec![FALSE, TRUE] };
    for (_, node) in module.diagram.decisions() {
        let (failed, working) = (images[node.low as usize], images[node.high as usize]);
        let (without, with) = if cuts { (working, failed) } else { (failed, working) };
        let needing = families.solve((with, without))?;
        images.push(families.node(node.level, without, needing));
    }
    Ok(families.finish(images[module.diagram.root as usize]))
}
