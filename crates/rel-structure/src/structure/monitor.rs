//! A structure's state and flow, kept up to date as its components change one at a time.

use std::sync::Arc;

use rel_num::{Error, Result};

use crate::Structure;
use crate::logic::{Graph, Literal, Operator};

/// Whether a system works, for a simulation. A change costs work only along the gates whose state
/// it changes, and allocates nothing unless it reaches a network.
///
/// ```
/// use rel_structure::{Block, Structure};
///
/// let mut pair = Structure::new(Block::parallel(["a", "b"]))?.monitor()?;
/// pair.set(0, false);
/// assert!(pair.works());
/// pair.set(1, false);
/// assert!(!pair.works());
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Monitor {
    graph: Arc<Graph>,
    /// For each node, the gates that it feeds; negated if it does so through a negation.
    feeds: Arc<[Vec<Literal>]>,
    /// For each node, its true inputs less those that it needs, so that it is true from 0 on.
    margins: Vec<i32>,
    /// The nodes whose new states have not yet reached the gates that they feed.
    changed: Vec<(usize, bool)>,
    has_networks: bool,
}

impl Structure {
    /// A monitor in which every component works.
    ///
    /// # Errors
    ///
    /// If the structure holds a negation.
    pub fn monitor(&self) -> Result<Monitor> {
        if !self.graph.is_plainly_monotone() {
            return Err(Error::invalid(
                "availability needs a system that no repair can fail, written without negation",
            ));
        }

        let graph = self.graph.clone();
        let uses = graph.uses();
        let mut feeds = vec![Vec::new(); graph.len()];
        let mut margins = vec![0; graph.len()];
        for (node, gate) in graph.numbered().filter(|&(node, _)| uses[node] > 0) {
            gate.inputs.iter().for_each(|input| {
                feeds[input.node()].push(Literal::of(node).negated_if(input.is_negated()))
            });
            let true_inputs =
                gate.inputs.iter().filter(|&&input| is_true(&margins, input)).count() as i32;
            margins[node] = match &gate.operator {
                Operator::And => true_inputs - gate.inputs.len() as i32,
                Operator::AtLeast(needed) => true_inputs - *needed as i32,
                Operator::Connected(_) => margin_of_network(&graph, node, &margins).unwrap_or(0),
            };
        }

        let has_networks =
            graph.gates.iter().any(|gate| matches!(gate.operator, Operator::Connected(_)));
        Ok(Monitor {
            changed: Vec::with_capacity(graph.len()),
            graph,
            feeds: feeds.into(),
            margins,
            has_networks,
        })
    }
}

fn is_true(margins: &[i32], literal: Literal) -> bool {
    (margins[literal.node()] >= 0) != literal.is_negated()
}

fn margin_of_network(graph: &Graph, node: usize, margins: &[i32]) -> Option<i32> {
    let gate = graph.gate(node)?;
    let Operator::Connected(plan) = &gate.operator else { return None };
    let inputs: Vec<bool> = gate.inputs.iter().map(|&input| is_true(margins, input)).collect();
    Some(i32::from(plan.connects(&inputs)) - 1)
}

impl Monitor {
    /// Whether the system works.
    #[inline]
    pub fn works(&self) -> bool {
        is_true(&self.margins, self.graph.root)
    }

    /// Sets the state of the component at this position.
    ///
    /// # Panics
    ///
    /// If there is no such component.
    pub fn set(&mut self, component: usize, works: bool) {
        let leaf = &mut self.margins[1..=self.graph.leaves][component];
        if (*leaf >= 0) == works {
            return;
        }
        *leaf = i32::from(works) - 1;

        self.changed.push((component + 1, works));
        while let Some((node, is_true)) = self.changed.pop() {
            for fed in &self.feeds[node] {
                let before = self.margins[fed.node()];
                let network = if self.has_networks {
                    margin_of_network(&self.graph, fed.node(), &self.margins)
                } else {
                    None
                };
                let after =
                    network.unwrap_or(before + if is_true != fed.is_negated() { 1 } else { -1 });

                self.margins[fed.node()] = after;
                if (after >= 0) != (before >= 0) {
                    self.changed.push((fed.node(), after >= 0));
                }
            }
        }
    }
}
