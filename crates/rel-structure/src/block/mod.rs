//! Descriptions of how parts combine.

mod fault;
mod network;
mod text;

use std::sync::Arc;

pub use fault::Fault;
pub use network::Network;
pub(crate) use network::Wiring;

use crate::limits::{MAX_DEPTH, MAX_SIZE};

/// A block of a reliability block diagram: a rule for when a group of parts works.
///
/// A name stands for a component, or for a block defined in a
/// [`StructureBuilder`](crate::StructureBuilder). A name used twice is one thing, shared.
/// A block is checked when a [`Structure`](crate::Structure) is made from it.
///
/// ```
/// use rel_structure::Block;
///
/// let plant = Block::series(["pump".into(), Block::at_least(2, ["a", "b", "c"])]);
/// assert_eq!(plant, "series(pump, at_least(2, a, b, c))".parse()?);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Block(Arc<Node>);

#[derive(Debug, PartialEq)]
struct Node {
    rule: Rule,
    parts: Vec<Block>,
    depth: usize,
    size: usize,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Rule {
    Name(String),
    Constant(bool),
    Series,
    Parallel,
    AtLeast(usize),
    /// Works if this many neighbours all work.
    Consecutive(usize),
    /// Fails if this many neighbours all fail.
    ConsecutiveFailures(usize),
    Not,
    /// Fails if an odd number of parts fail.
    OddFailures,
    Network(Wiring),
    /// Stands in for a block past the limits, so that no walk over a block can overflow the stack.
    Oversized,
}

impl Block {
    fn new(rule: Rule, parts: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let parts: Vec<Self> = parts.into_iter().take(MAX_SIZE).map(Into::into).collect();
        let depth = 1 + parts.iter().map(|part| part.0.depth).max().unwrap_or(0);
        let size = parts.iter().fold(1, |size: usize, part| size.saturating_add(part.0.size));
        if depth > MAX_DEPTH || size > MAX_SIZE {
            return Self::leaf(Rule::Oversized);
        }
        Self(Arc::new(Node { rule, parts, depth, size }))
    }

    fn leaf(rule: Rule) -> Self {
        Self(Arc::new(Node { rule, parts: Vec::new(), depth: 0, size: 1 }))
    }

    /// The component or defined block of this name.
    pub fn named(name: impl Into<String>) -> Self {
        Self::leaf(Rule::Name(name.into()))
    }

    /// A block that always works, or never does.
    pub fn constant(works: bool) -> Self {
        Self::leaf(Rule::Constant(works))
    }

    /// Works if every part works.
    pub fn series(parts: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::new(Rule::Series, parts)
    }

    /// Works if any part works.
    pub fn parallel(parts: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::new(Rule::Parallel, parts)
    }

    /// Works if at least `k` parts work: k-out-of-n:G.
    pub fn at_least(k: usize, parts: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::new(Rule::AtLeast(k), parts)
    }

    /// Works if some `k` neighbours in the row all work: consecutive-k-out-of-n:G.
    pub fn consecutive_working(k: usize, parts: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::new(Rule::Consecutive(k), parts)
    }

    /// Fails if some `k` neighbours in the row all fail: consecutive-k-out-of-n:F.
    ///
    /// For a ring, repeat the first `k - 1` parts at the end.
    pub fn consecutive_failures(
        k: usize,
        parts: impl IntoIterator<Item = impl Into<Self>>,
    ) -> Self {
        Self::new(Rule::ConsecutiveFailures(k), parts)
    }

    /// Works if all the parts of some set work. The sets need not be minimal.
    pub fn path_sets(
        sets: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Self>>>,
    ) -> Self {
        Self::parallel(sets.into_iter().map(Self::series))
    }

    /// Fails if all the parts of some set fail. The sets need not be minimal.
    pub fn cut_sets(
        sets: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Self>>>,
    ) -> Self {
        Self::series(sets.into_iter().map(Self::parallel))
    }

    pub(crate) fn rule(&self) -> &Rule {
        &self.0.rule
    }

    pub(crate) fn parts(&self) -> &[Self] {
        &self.0.parts
    }

    pub(crate) fn size(&self) -> usize {
        self.0.size
    }

    /// Every name, in reading order and with repeats.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                let block = pending.pop()?;
                pending.extend(block.parts().iter().rev());
                if let Rule::Name(name) = block.rule() {
                    return Some(name.as_str());
                }
            }
        })
    }
}

impl From<&str> for Block {
    fn from(name: &str) -> Self {
        Self::named(name)
    }
}

impl From<String> for Block {
    fn from(name: String) -> Self {
        Self::named(name)
    }
}

impl From<&String> for Block {
    fn from(name: &String) -> Self {
        Self::named(name)
    }
}
