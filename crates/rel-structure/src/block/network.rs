//! Networks between terminals.

use rustc_hash::FxHashMap;

use super::{Block, Rule};
use crate::frontier::{Element, SOURCE, TARGET};

/// A network that works while working links and nodes lead from its source to its target.
///
/// It converts to a [`Block`], so it can be part of a larger system, and its links can be blocks.
///
/// ```
/// use rel_structure::{Chance, Network, System};
///
/// let bridge = Network::new("in", "out")
///     .link("in", "a", "c1")
///     .link("in", "b", "c2")
///     .link("a", "b", "c3")
///     .link("a", "out", "c4")
///     .link("b", "out", "c5");
/// let chance = System::new(bridge)?.evaluate(&[Chance::working(0.9)?; 5])?;
/// assert!((chance.reliability() - 0.97848).abs() < 1e-15);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Network {
    wiring: Wiring,
    parts: Vec<Block>,
    numbers: FxHashMap<String, usize>,
}

/// The shape of a network, with one element for each part of its block.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Wiring {
    /// The source and the target come first.
    pub(crate) nodes: Vec<String>,
    pub(crate) elements: Vec<Element>,
    /// Those two, and then any others.
    pub(crate) terminals: Vec<usize>,
}

impl Network {
    /// A network with its two terminals and no links yet.
    pub fn new(source: &str, target: &str) -> Self {
        let nodes = vec![source.to_owned(), target.to_owned()];
        let numbers = nodes.iter().cloned().zip(0..).collect();
        let wiring = Wiring { nodes, elements: Vec::new(), terminals: vec![SOURCE, TARGET] };
        Self { wiring, parts: Vec::new(), numbers }
    }

    /// Adds a terminal, to which links must also lead from the source. Where all links are two-way,
    /// the network then works while all its terminals are connected.
    #[must_use]
    pub fn with_terminal(mut self, node: &str) -> Self {
        let node = self.number(node);
        if !self.wiring.terminals.contains(&node) {
            self.wiring.terminals.push(node);
        }
        self
    }

    /// Adds a link that can be crossed both ways while `part` works.
    #[must_use]
    pub fn link(mut self, from: &str, to: &str, part: impl Into<Block>) -> Self {
        let link = Element::Link { from: self.number(from), to: self.number(to), two_way: true };
        self.with(link, part.into())
    }

    /// Adds a link that can be crossed only from `from` to `to`.
    #[must_use]
    pub fn one_way(mut self, from: &str, to: &str, part: impl Into<Block>) -> Self {
        let link = Element::Link { from: self.number(from), to: self.number(to), two_way: false };
        self.with(link, part.into())
    }

    /// Makes a node, which may be a terminal, passable only while `part` works.
    #[must_use]
    pub fn node(mut self, node: &str, part: impl Into<Block>) -> Self {
        let node = Element::Node(self.number(node));
        self.with(node, part.into())
    }

    fn with(mut self, element: Element, part: Block) -> Self {
        self.wiring.elements.push(element);
        self.parts.push(part);
        self
    }

    fn number(&mut self, node: &str) -> usize {
        *self.numbers.entry(node.to_owned()).or_insert_with(|| {
            self.wiring.nodes.push(node.to_owned());
            self.wiring.nodes.len() - 1
        })
    }
}

impl Wiring {
    /// The same links from the source to this node alone.
    pub(crate) fn towards(&self, target: usize) -> Self {
        let image = |node: usize| match node {
            TARGET => target,
            _ if node == target => TARGET,
            _ => node,
        };
        let element = |element: &Element| match *element {
            Element::Node(node) => Element::Node(image(node)),
            Element::Link { from, to, two_way } => {
                Element::Link { from: image(from), to: image(to), two_way }
            }
        };

        let nodes = (0..self.nodes.len()).map(|node| self.nodes[image(node)].clone()).collect();
        Self {
            nodes,
            elements: self.elements.iter().map(element).collect(),
            terminals: vec![SOURCE, TARGET],
        }
    }
}

impl From<Network> for Block {
    fn from(network: Network) -> Self {
        Self::new(Rule::Network(network.wiring), network.parts)
    }
}
