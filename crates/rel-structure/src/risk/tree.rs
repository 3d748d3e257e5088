//! Event trees.

use std::sync::Arc;

use rel_num::{Error, Result, check};

use super::circuit::{Case, Circuit};
use super::groups::Expanded;
use super::{BasicEvent, Changes, Expression, Outcome, RiskModel};
use crate::logic::Literal;
use crate::{Block, Fault, Structure};

/// Which of the events collected on a path a change applies to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Those after it.
    Forward,
    /// Those before it.
    Backward,
    /// All.
    Both,
}

/// One way through an event tree. A fork is made by cloning the path so far.
#[derive(Debug, Clone, Default)]
pub struct EventPath {
    collected: Vec<(Block, Arc<Changes>)>,
    changes: Arc<Changes>,
    weights: Vec<Expression>,
}

impl EventPath {
    /// The path that every course of events follows.
    pub fn new() -> Self {
        Self::default()
    }

    /// The path goes on only if this event occurs. A success branch collects a negation.
    #[must_use]
    pub fn collect(mut self, event: impl Into<Fault>) -> Self {
        self.collected.push((event.into().into(), self.changes.clone()));
        self
    }

    /// The path goes on with this probability, whatever else happens.
    #[must_use]
    pub fn weigh(mut self, probability: impl Into<Expression>) -> Self {
        self.weights.push(probability.into());
        self
    }

    /// Changes the model on this path. A basic event occurs or not once for the whole path, so it
    /// keeps the probability that it had where it was first collected.
    #[must_use]
    pub fn change(mut self, changes: &Changes, direction: Direction) -> Self {
        let apply = |own: &mut Arc<Changes>| *own = Arc::new(Changes::clone(own).then(changes));
        if direction != Direction::Forward {
            self.collected.iter_mut().for_each(|(_, own)| apply(own));
        }
        if direction != Direction::Backward {
            apply(&mut self.changes);
        }
        self
    }

    fn changes_events(&self) -> bool {
        self.collected.iter().any(|(_, changes)| !changes.events.is_empty())
    }

    fn weight(&self, time: Option<f64>) -> Result<f64> {
        let mut product = 1.0;
        for weight in &self.weights {
            let time =
                if weight.has_time() { time.ok_or_else(super::event::needs_time)? } else { 0.0 };
            product *= check::non_negative("a collected expression", weight.value(time))?;
        }
        Ok(product)
    }
}

/// What can follow one initiating event: paths, each of which ends in a sequence.
///
/// ```
/// use rel_structure::{Chance, DEFAULT_MAX_NODES, EventPath, EventTree, Fault, RiskModel};
///
/// let tripped = EventPath::new().collect(!Fault::named("relay"));
/// let no_flow = Fault::or(["pump", "relay"]);
/// let tree = EventTree::new("leak")
///     .with_path("safe", tripped.clone().collect(!no_flow.clone()))
///     .with_path("damage", tripped.collect(no_flow))
///     .with_path("damage", EventPath::new().collect("relay"));
/// let model = RiskModel::new()
///     .with_event("relay", Chance::failing(0.1)?)
///     .with_event("pump", Chance::failing(0.2)?);
/// let damage = model.sequences(&tree, None, DEFAULT_MAX_NODES)?[1].exact();
/// assert!(damage.is_some_and(|chance| (chance - 0.28).abs() < 1e-15));
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct EventTree {
    initiator: String,
    sequences: Vec<String>,
    paths: Vec<(usize, EventPath)>,
}

impl EventTree {
    /// A tree with no paths yet.
    pub fn new(initiator: impl Into<String>) -> Self {
        Self { initiator: initiator.into(), sequences: Vec::new(), paths: Vec::new() }
    }

    /// Lists a sequence, even if no path ends in it.
    #[must_use]
    pub fn with_sequence(mut self, name: &str) -> Self {
        self.number(name);
        self
    }

    /// Adds a path that ends in this sequence.
    #[must_use]
    pub fn with_path(mut self, sequence: &str, path: EventPath) -> Self {
        let number = self.number(sequence);
        self.paths.push((number, path));
        self
    }

    /// The name of the initiating event.
    pub fn initiator(&self) -> &str {
        &self.initiator
    }

    fn number(&mut self, sequence: &str) -> usize {
        self.sequences.iter().position(|name| name == sequence).unwrap_or_else(|| {
            self.sequences.push(sequence.to_owned());
            self.sequences.len() - 1
        })
    }
}

impl RiskModel {
    /// The probability of each sequence of a tree, given its initiator: the sum over its paths.
    ///
    /// All the paths share one diagram. If that passes the limit each gets its own, or else bounds.
    ///
    /// # Errors
    ///
    /// If a definition is faulty, a time is needed and not given, or even bounds pass the limit.
    pub fn sequences(
        &self,
        tree: &EventTree,
        time: Option<f64>,
        max_nodes: usize,
    ) -> Result<Vec<Outcome>> {
        let expanded = self.expand(self.events.clone())?;
        let mut circuit = Circuit::new(expanded.names.len());
        let collected = self.lower_paths(tree, &expanded, &mut circuit)?;
        let roots: Vec<Literal> =
            collected.iter().map(|events| circuit.graph.or(events.iter().copied())).collect();

        let mut cases: Vec<Case> =
            vec![circuit.case(&roots, &expanded.names, expanded.events, time)?];
        let mut case_of = vec![0; roots.len()];
        for (at, (_, path)) in
            tree.paths.iter().enumerate().filter(|(_, path)| path.1.changes_events())
        {
            let changed = self.expand(self.events_on(path, &collected[at], &circuit)?)?;
            let case = circuit.case(&roots, &changed.names, changed.events, time)?;
            case_of[at] = cases.iter().position(|known| *known == case).unwrap_or_else(|| {
                cases.push(case);
                cases.len() - 1
            });
        }

        let mut outcomes: Vec<Outcome> =
            tree.sequences.iter().map(|name| Outcome::new(name, [0.0; 2])).collect();
        for ((sequence, path), [lower, upper]) in
            tree.paths.iter().zip(circuit.solve(&roots, &cases, &case_of, max_nodes)?)
        {
            let weight = path.weight(time)?;
            outcomes[*sequence].lower += weight * lower;
            outcomes[*sequence].upper += weight * upper;
        }
        Ok(outcomes)
    }

    /// The literal of each event that each path collects. The gates are lowered once for each
    /// distinct set of changes to them.
    fn lower_paths(
        &self,
        tree: &EventTree,
        expanded: &Expanded,
        circuit: &mut Circuit,
    ) -> Result<Vec<Vec<Literal>>> {
        let mut batches: Vec<(&Changes, Vec<Block>)> = Vec::new();
        let mut places = Vec::new();
        for (_, path) in &tree.paths {
            let mut own = Vec::new();
            for (event, changes) in &path.collected {
                let batch = batches
                    .iter()
                    .position(|batch| batch.0.gates == changes.gates)
                    .unwrap_or_else(|| {
                        batches.push((changes, Vec::new()));
                        batches.len() - 1
                    });
                own.push((batch, batches[batch].1.len()));
                batches[batch].1.push(self.constrained(event.clone()));
            }
            places.push(own);
        }

        let leaves = circuit.leaves(expanded, None);
        let mut literals = Vec::new();
        for (changes, events) in batches {
            rel_num::work::checkpoint()?;
            literals.push(self.changed(changes)?.builder().lower_onto(
                &mut circuit.graph,
                &leaves,
                &events,
            )?);
        }
        Ok(places
            .into_iter()
            .map(|own| own.into_iter().map(|(batch, at)| literals[batch][at]).collect())
            .collect())
    }

    /// The model's events, each as it was where the path first collected it.
    fn events_on(
        &self,
        path: &EventPath,
        collected: &[Literal],
        circuit: &Circuit,
    ) -> Result<Vec<BasicEvent>> {
        let mut events = self.events.clone();
        let mut is_settled = vec![false; events.len()];
        for ((_, changes), &literal) in path.collected.iter().zip(collected) {
            let support = circuit.support(&[literal]);
            for (name, event) in &changes.events {
                let position = self.position(name)?;
                if support[position] && !is_settled[position] {
                    events[position] = event.clone();
                }
            }
            is_settled
                .iter_mut()
                .zip(support)
                .for_each(|(is_settled, is_used)| *is_settled |= is_used);
        }
        Ok(events)
    }

    pub(super) fn sequence_named(&self, name: &str) -> Option<(&EventTree, usize)> {
        let found = self.trees.iter().find_map(|tree| {
            let own = name.strip_prefix(tree.initiator.as_str())?.strip_prefix('.')?;
            Some((tree, tree.sequences.iter().position(|sequence| sequence == own)?))
        });
        found.filter(|_| !self.is_defined(name))
    }

    /// What each path to a sequence collects.
    pub(super) fn sequence_block(tree: &EventTree, sequence: usize) -> Block {
        let all =
            |path: &EventPath| Block::parallel(path.collected.iter().map(|event| event.0.clone()));
        let own = tree.paths.iter().filter(|path| path.0 == sequence);
        match &own.map(|(_, path)| all(path)).collect::<Vec<_>>()[..] {
            [only] => only.clone(),
            paths => Block::series(paths.iter().cloned()),
        }
    }

    /// The structure that fails when one of a sequence's paths is followed.
    pub(super) fn sequence_structure(
        &self,
        tree: &EventTree,
        sequence: usize,
        expanded: &Expanded,
    ) -> Result<Structure> {
        let mut own = tree.clone();
        own.paths.retain(|path| path.0 == sequence);
        if own.paths.iter().any(|(_, path)| !path.weights.is_empty() || path.changes_events()) {
            return Err(Error::no_answer(
                "a sequence whose paths collect numbers or change probabilities is no fault tree",
            )
            .with_remedy("give each such number a basic event, and collect that or its negation"));
        }

        let mut circuit = Circuit::new(expanded.names.len());
        let collected = self.lower_paths(&own, expanded, &mut circuit)?;
        let paths: Vec<Literal> =
            collected.into_iter().map(|events| circuit.graph.or(events)).collect();
        circuit.graph.root = circuit.graph.and(paths);
        Ok(Structure::of(
            expanded.names.clone().into(),
            Arc::new(circuit.graph),
            !expanded.shared.is_empty(),
        ))
    }
}
