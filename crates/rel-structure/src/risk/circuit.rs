//! The probabilities of many events over the same components, from one diagram.

use std::sync::Arc;

use rel_num::{ErrorKind, Result, work};

use super::BasicEvent;
use super::event::Timeline;
use super::groups::Expanded;
use crate::logic::{Graph, Literal};
use crate::{Chance, Structure, System};

/// The share of the limit that is spent on a shared diagram before each event gets its own.
const SHARED_SHARE: usize = 4;

/// The probability of a gate or a sequence. The two bounds are equal, unless its diagram is too
/// large or one of its events has no probability.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Its name.
    pub name: String,
    /// The least that the probability can be.
    pub lower: f64,
    /// The most.
    pub upper: f64,
}

impl Outcome {
    pub(super) fn new(name: &str, [lower, upper]: [f64; 2]) -> Self {
        Self { name: name.to_owned(), lower, upper }
    }

    /// The probability, if it is known exactly.
    pub fn exact(&self) -> Option<f64> {
        (self.lower == self.upper).then_some(self.lower)
    }
}

/// The chance of each leaf, where it has one.
pub(super) type Case = Vec<Option<Chance>>;

/// Gates with many roots. The event of a root occurs when its literal is false.
pub(super) struct Circuit {
    pub graph: Graph,
}

impl Circuit {
    pub(super) fn new(leaves: usize) -> Self {
        Self { graph: Graph::new(leaves) }
    }

    /// What each of the model's own events stands for, given the literal of each expanded event. By
    /// default those are the leaves.
    pub(super) fn leaves(
        &mut self,
        expanded: &Expanded,
        events: Option<&[Literal]>,
    ) -> Vec<Literal> {
        let event = |index: usize| events.map_or(Literal::leaf(index), |events| events[index]);
        let own = expanded.names.len() - expanded.shared.len();

        let mut needs: Vec<Vec<Literal>> = (0..own).map(|index| vec![event(index)]).collect();
        for (index, members) in (own..).zip(&expanded.shared) {
            members.iter().for_each(|&member| needs[member].push(event(index)));
        }
        needs.into_iter().map(|needs| self.graph.and(needs)).collect()
    }

    /// Copies in a structure over the same leaves.
    pub(super) fn include(&mut self, structure: &Structure) -> Literal {
        let leaves = (0..self.graph.leaves).map(Literal::leaf);
        self.graph = structure.graph.substitute(self.graph.clone(), leaves);
        self.graph.root
    }

    /// Whether each leaf lies under one of these roots.
    pub(super) fn support(&self, roots: &[Literal]) -> Vec<bool> {
        let mut used = vec![false; self.graph.len()];
        roots.iter().for_each(|root| used[root.node()] = true);
        for (node, gate) in self.graph.numbered().rev() {
            if used[node] {
                gate.inputs.iter().for_each(|input| used[input.node()] = true);
            }
        }
        used[1..=self.graph.leaves].to_vec()
    }

    /// The chances of the events at a time. Those under no root need neither a time nor a chance.
    pub(super) fn case(
        &self,
        roots: &[Literal],
        names: &[String],
        mut events: Vec<BasicEvent>,
        time: Option<f64>,
    ) -> Result<Case> {
        let mut is_known = vec![true; events.len()];
        for (index, is_used) in self.support(roots).into_iter().enumerate() {
            is_known[index] = !is_used || events[index].is_known();
            if !is_used || !is_known[index] {
                events[index] = Chance::WORKS.into();
            }
        }

        let chances = Timeline::new(names, &events, time, 1.0)?.chances(time.unwrap_or(0.0))?;
        Ok(chances
            .into_iter()
            .zip(is_known)
            .map(|(chance, is_known)| is_known.then_some(chance))
            .collect())
    }

    /// Bounds on the probability of each root's event, in the case that `case_of` gives for it.
    pub(super) fn solve(
        &self,
        roots: &[Literal],
        cases: &[Case],
        case_of: &[usize],
        max_nodes: usize,
    ) -> Result<Vec<[f64; 2]>> {
        let (mut graph, images) = self.without_certainties(cases, roots.len());
        let roots: Vec<Literal> = roots.iter().map(|root| root.through(&images)).collect();
        let is_open: Vec<Vec<bool>> = cases.iter().map(|case| over_unknown(&graph, case)).collect();
        let solvable: Vec<usize> =
            (0..roots.len()).filter(|&at| !is_open[case_of[at]][roots[at].node()]).collect();

        // The last leaves choose one root, the first of them that has failed.
        let first_selector = self.graph.leaves;
        let mut chosen = Literal::TRUE;
        for &at in solvable.iter().rev() {
            let selector = Literal::leaf(first_selector + at);
            let sides = [graph.or([selector, roots[at]]), graph.or([!selector, chosen])];
            chosen = graph.and(sides);
        }

        let structure = |root: Literal| {
            let mut graph = graph.clone();
            graph.root = root;
            Structure::of(vec![String::new(); graph.leaves].into(), Arc::new(graph), false)
        };
        let chances = |case: usize| -> Vec<Chance> {
            let own = cases[case].iter().map(|chance| chance.unwrap_or(Chance::WORKS));
            own.chain(std::iter::repeat_n(Chance::WORKS, roots.len())).collect()
        };

        let mut bounds = vec![[0.0, 1.0]; roots.len()];
        let shared =
            System::for_probability(&structure(chosen), max_nodes / SHARED_SHARE, first_selector);
        if let Some(system) = within_limit(shared)? {
            for case in 0..cases.len() {
                // With no root chosen, the slope by a selector is the probability of its root.
                let (_, slopes) = system.gradient(chances(case));
                for &at in solvable.iter().filter(|&&at| case_of[at] == case) {
                    bounds[at] = [slopes[first_selector + at].abs().min(1.0); 2];
                }
            }
            return Ok(bounds);
        }

        let stage = work::Stage::new("solving events", solvable.len() as u64);
        for at in solvable {
            let (structure, chances) = (structure(roots[at]), chances(case_of[at]));
            bounds[at] =
                match within_limit(System::for_probability(&structure, max_nodes, usize::MAX))? {
                    Some(system) => [system.chance(&chances).down; 2],
                    None => {
                        let bracket = structure.enclose(&chances, max_nodes)?;
                        [bracket.upper.down, bracket.lower.down]
                    }
                };
            stage.advance(1)?;
        }
        Ok(bounds)
    }

    /// The gates with constants for the events that are sure or impossible in every case, and with
    /// more leaves. Real models hold many such events, as switches. Also the image of each node.
    fn without_certainties(&self, cases: &[Case], more_leaves: usize) -> (Graph, Vec<Literal>) {
        let mut images = vec![Literal::TRUE];
        for leaf in 0..self.graph.leaves {
            let always = |chance: Chance| cases.iter().all(|case| case[leaf] == Some(chance));
            images.push(match (always(Chance::WORKS), always(Chance::FAILS)) {
                (true, _) => Literal::TRUE,
                (_, true) => Literal::FALSE,
                _ => Literal::leaf(leaf),
            });
        }

        let mut graph = Graph::new(self.graph.leaves + more_leaves);
        for gate in &self.graph.gates {
            images.push(graph.copy(gate, &images));
        }
        (graph, images)
    }
}

/// Whether each node depends on an event with no probability.
fn over_unknown(graph: &Graph, case: &Case) -> Vec<bool> {
    let mut is_open = vec![false; graph.len()];
    for (leaf, chance) in case.iter().enumerate() {
        is_open[1 + leaf] = chance.is_none();
    }
    for (node, gate) in graph.numbered() {
        is_open[node] = gate.inputs.iter().any(|input| is_open[input.node()]);
    }
    is_open
}

fn within_limit(compiled: Result<System>) -> Result<Option<System>> {
    match compiled {
        Err(error) if error.kind() == ErrorKind::LimitExceeded => Ok(None),
        other => other.map(Some),
    }
}
