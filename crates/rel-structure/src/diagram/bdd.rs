//! Binary decision diagrams under construction, with negation marked on edges.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::table::{Recent, Unique};
use super::{Diagram, Entry, FALSE, Node, Pair, Recursion, TRUE};
use crate::limits::{Overflow, checkpoint, checkpoint_at};
use crate::logic::Literal;

#[derive(Debug)]
pub(crate) struct Bdd {
    /// Children are literals, and the high one is never negated.
    unique: Unique,
    recent: Recent,
    /// Steps of recursion so far: a measure of time that is the same on every machine.
    pub(crate) steps: u64,
    /// Another thread may lower it.
    pub(crate) max_steps: Arc<AtomicU64>,
    /// A further limit on steps, which is this diagram's alone.
    pub(crate) own_max_steps: u64,
    pub(crate) max_nodes: usize,
}

impl Bdd {
    pub(crate) fn new(max_nodes: usize, max_steps: u64) -> Self {
        let max_steps = Arc::new(max_steps.into());
        Self {
            unique: Unique::new(1),
            recent: Recent::new(),
            steps: 0,
            max_steps,
            own_max_steps: u64::MAX,
            max_nodes,
        }
    }

    pub(crate) fn allow(&self, max_steps: u64) {
        self.max_steps.store(max_steps, Ordering::Relaxed);
    }

    /// Counts other work against the allowance.
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Overflow> {
        checkpoint()?;
        self.steps += steps as u64;
        if self.steps <= self.max_steps.load(Ordering::Relaxed) { Ok(()) } else { Err(Overflow) }
    }

    pub(crate) fn len(&self) -> usize {
        self.unique.nodes.len()
    }

    #[inline]
    fn node(&mut self, level: u32, low: u32, high: u32) -> u32 {
        if low == high {
            return low;
        }
        let negated = high & 1;
        self.unique.number(Node { level, low: low ^ negated, high: high ^ negated }) << 1 | negated
    }

    pub(crate) fn decision(&mut self, level: u32, low: Literal, high: Literal) -> Literal {
        Literal(self.node(level, low.0, high.0))
    }

    /// The first level that a function tests, with its low and its high branch.
    pub(crate) fn branches(&self, f: Literal) -> (u32, Literal, Literal) {
        let node = self.unique.nodes[f.node()];
        let [low, high] =
            [node.low, node.high].map(|child| Literal(child).negated_if(f.is_negated()));
        (node.level, low, high)
    }

    pub(crate) fn and(&mut self, f: Literal, g: Literal) -> Result<Literal, Overflow> {
        self.solve(ordered(f.0, g.0)).map(Literal)
    }

    pub(crate) fn or(&mut self, f: Literal, g: Literal) -> Result<Literal, Overflow> {
        Ok(!self.and(!f, !g)?)
    }

    /// Drops the nodes that no root needs, and renumbers the roots.
    pub(crate) fn collect(&mut self, roots: &mut [Literal]) {
        const UNUSED: Literal = Literal::TRUE;
        let nodes = &mut self.unique.nodes;
        let mut images = vec![UNUSED; nodes.len()];
        roots.iter().for_each(|root| images[root.node()] = !UNUSED);
        for (number, node) in nodes.iter().enumerate().skip(1).rev() {
            if images[number] != UNUSED {
                images[node.low as usize >> 1] = !UNUSED;
                images[node.high as usize >> 1] = !UNUSED;
            }
        }
        images[0] = Literal::TRUE;
        let mut kept = 1;
        for number in 1..nodes.len() {
            if images[number] != UNUSED {
                let Node { level, low, high } = nodes[number];
                let [low, high] = [low, high].map(|child| Literal(child).through(&images).0);
                nodes[kept] = Node { level, low, high };
                images[number] = Literal::of(kept);
                kept += 1;
            }
        }
        nodes.truncate(kept);
        roots.iter_mut().for_each(|root| *root = root.through(&images));
        self.unique.reindex();
        self.recent.clear();
    }

    /// Copies a finished diagram in.
    pub(crate) fn load(&mut self, diagram: &Diagram) -> Literal {
        let mut images = vec![Literal::FALSE, Literal::TRUE];
        for (_, node) in diagram.decisions() {
            let (low, high) = (images[node.low as usize], images[node.high as usize]);
            images.push(self.decision(node.level, low, high));
        }
        images[diagram.root as usize]
    }

    /// Copies one function out, without marks on its edges.
    pub(crate) fn extract(&self, root: Literal) -> Diagram {
        let edges = 2..2 * (root.node() as u32 + 1);
        let children = |edge: u32| {
            let node = self.unique.nodes[edge as usize >> 1];
            (node.level, [node.low, node.high].map(|child| (child ^ (edge & 1)) as usize))
        };
        let mut images = vec![0; edges.end as usize];
        images[root.0 as usize] = 1;
        for edge in edges.clone().rev() {
            if images[edge as usize] != 0 {
                children(edge).1.into_iter().for_each(|child| images[child] = 1);
            }
        }
        images[..2].copy_from_slice(&[TRUE, FALSE]);
        let mut nodes = vec![Node::TERMINAL; 2];
        for edge in edges {
            if images[edge as usize] != 0 {
                let (level, [low, high]) = children(edge);
                images[edge as usize] = nodes.len() as u32;
                nodes.push(Node { level, low: images[low], high: images[high] });
            }
        }
        Diagram { nodes, root: images[root.0 as usize] }
    }
}

/// "And" is symmetric, so each pair is kept with its lesser edge first.
#[inline]
fn ordered(f: u32, g: u32) -> Pair {
    (f.min(g), f.max(g))
}

/// A conjunction that waits for those of its branches.
pub(crate) struct Conjunction {
    edges: Pair,
    level: u32,
    /// The low and high branches of each edge at that level.
    branches: [Pair; 2],
}

/// The conjunction of two edges, by Shannon's expansion at the first level that either tests.
impl Recursion for Bdd {
    type Value = u32;
    type Frame = Conjunction;

    #[inline(always)]
    fn trivial(&self, (f, g): Pair) -> Option<u32> {
        if f == Literal::TRUE.0 || f == g {
            Some(g)
        } else if f == Literal::FALSE.0 || f ^ 1 == g {
            Some(Literal::FALSE.0)
        } else {
            None
        }
    }

    #[inline(always)]
    fn enter(&mut self, (f, g): Pair) -> Result<Entry<u32, Conjunction>, Overflow> {
        // Fetched before the look-up, so that the three cache misses overlap.
        let a = self.unique.nodes[f as usize >> 1];
        let b = self.unique.nodes[g as usize >> 1];
        let level = a.level.min(b.level);
        let branches = |edge: u32, node: Node| {
            let negated = edge & 1;
            if node.level == level {
                (node.low ^ negated, node.high ^ negated)
            } else {
                (edge, edge)
            }
        };
        let (f0, f1) = branches(f, a);
        let (g0, g1) = branches(g, b);
        if let Some(known) = self.recent.get(f, g) {
            return Ok(Entry::Solved(known));
        }

        let max_steps = self.max_steps.load(Ordering::Relaxed).min(self.own_max_steps);
        if self.steps >= max_steps || self.len() >= self.max_nodes {
            return Err(Overflow);
        }
        checkpoint_at(self.steps)?;
        self.steps += 1;

        let frame = Conjunction { edges: (f, g), level, branches: [(f0, f1), (g0, g1)] };
        Ok(Entry::Split(frame, ordered(f0, g0), ordered(f1, g1)))
    }

    #[inline(always)]
    fn leave(&mut self, frame: Conjunction, low: u32, high: u32) -> u32 {
        let Conjunction { edges: (f, g), level, branches: [of_f, of_g] } = frame;
        // A result that is one of the two needs no search of the table.
        let result = if (low, high) == of_f {
            f
        } else if (low, high) == of_g {
            g
        } else {
            self.node(level, low, high)
        };

        // Forgotten results make the work grow explosively, so the cache keeps up with it.
        self.recent.reserve((self.steps as usize).min(self.max_nodes) / 3);
        self.recent.put(f, g, result);
        result
    }
}
