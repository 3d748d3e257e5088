//! The upper levels of a structure as they were written, for drawing.

use rel_num::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use super::RiskModel;
use crate::Block;
use crate::block::Rule;

/// The parts of one block that are shown.
const MAX_PARTS: usize = 12;

/// How the parts of an [`Outline`] combine, as blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutlineKind {
    /// A component, with no parts.
    Component,
    /// It always works, or never does.
    Constant(bool),
    /// All must work: an "or" of faults.
    Series,
    /// One must work: an "and" of faults.
    Parallel,
    /// So many must work.
    AtLeast(usize),
    /// It works when its part does not.
    Not,
    /// Another rule, in a word or two.
    Other(&'static str),
}

/// A block or gate with the first of its parts.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// Its name, if it has one.
    pub name: Option<String>,
    /// Its label, if it has one.
    pub label: Option<String>,
    /// Its rule.
    pub kind: OutlineKind,
    /// The parts that are shown.
    pub parts: Vec<Outline>,
    /// The number of further parts, which are folded away.
    pub folded: usize,
}

impl Outline {
    /// The number of ends that a drawing of it has.
    pub fn ends(&self) -> usize {
        let shown: usize = self.parts.iter().map(Self::ends).sum();
        shown + usize::from(self.folded > 0 || shown == 0)
    }
}

struct Sketcher<'a> {
    model: &'a RiskModel,
    gates: FxHashMap<&'a str, &'a Block>,
    /// A gate is unfolded only where it first appears.
    unfolded: FxHashSet<&'a str>,
}

impl<'a> Sketcher<'a> {
    fn sketch(&mut self, mut block: &'a Block, mut depth: usize) -> Outline {
        let mut name = None;
        if let Rule::Name(own) = block.rule() {
            name = Some(own.as_str());
            block = self.gates.get(own.as_str()).unwrap_or(&block);
            if depth > 0 && !self.unfolded.insert(own) {
                depth = 0;
            }
        }

        let is_alias = matches!(block.rule(), Rule::Name(own) if Some(own.as_str()) != name);
        let parts = if is_alias { std::slice::from_ref(block) } else { block.parts() };
        let shown = if depth == 0 { 0 } else { parts.len().min(MAX_PARTS) };
        let kind = match *block.rule() {
            Rule::Name(_) if is_alias => OutlineKind::Series,
            Rule::Name(_) | Rule::Oversized => OutlineKind::Component,
            Rule::Constant(works) => OutlineKind::Constant(works),
            Rule::Series => OutlineKind::Series,
            Rule::Parallel => OutlineKind::Parallel,
            Rule::AtLeast(k) => OutlineKind::AtLeast(k),
            Rule::Not => OutlineKind::Not,
            Rule::OddFailures => OutlineKind::Other("xor"),
            Rule::Consecutive(_) | Rule::ConsecutiveFailures(_) => OutlineKind::Other("row"),
            Rule::Network(_) => OutlineKind::Other("network"),
        };

        Outline {
            name: name.map(str::to_owned),
            label: name.and_then(|name| self.model.label(name)).map(str::to_owned),
            kind,
            parts: parts[..shown].iter().map(|part| self.sketch(part, depth - 1)).collect(),
            folded: parts.len() - shown,
        }
    }
}

impl RiskModel {
    /// The [top event](Self::top_event) of this name down to `max_depth` levels, or as many as
    /// leave it with at most `max_ends` ends. A mission is its phases in series.
    ///
    /// # Errors
    ///
    /// If no name is given and the model has not exactly one top.
    pub fn outline(
        &self,
        name: Option<&str>,
        max_depth: usize,
        max_ends: usize,
    ) -> Result<Outline> {
        let top = match name.and_then(|name| self.sequence_named(name)) {
            Some((tree, sequence)) => Self::sequence_block(tree, sequence),
            None if name.is_none() && !self.has_top() && self.has_phases() => {
                Block::series(self.phases.iter().map(|phase| phase.structure.clone()))
            }
            None => self.top_block(name)?,
        };
        let gates: FxHashMap<&str, &Block> = self
            .gates
            .iter()
            .chain(&self.houses)
            .map(|(name, block)| (name.as_str(), block))
            .collect();
        let sketch = |depth: usize| {
            Sketcher { model: self, gates: gates.clone(), unfolded: FxHashSet::default() }
                .sketch(&top, depth)
        };

        let deeper = (2..=max_depth.min(crate::MAX_DEPTH)).map(sketch);
        Ok(deeper
            .take_while(|outline| outline.ends() <= max_ends)
            .last()
            .unwrap_or_else(|| sketch(1)))
    }
}
