//! The two hash tables behind every decision-diagram operation.

use super::Node;

#[inline]
fn hash(a: u32, b: u32, c: u32) -> u64 {
    let packed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (packed ^ (packed >> 32) ^ u64::from(c)).wrapping_mul(0xD6E8_FEB8_6659_FD93)
}

/// Numbers distinct nodes in the order in which they first appear.
#[derive(Debug)]
pub(crate) struct Unique {
    pub(crate) nodes: Vec<Node>,
    /// Open addressing. The low bits of a slot hold a node's number, and the rest hold more of its
    /// hash, so that a probe seldom has to fetch a node only to find that it differs.
    slots: Vec<u32>,
    terminals: usize,
}

impl Unique {
    /// The first `terminals` numbers, of which there must be at least one, are set aside.
    pub(crate) fn new(terminals: usize) -> Self {
        Self { nodes: vec![Node::TERMINAL; terminals], slots: vec![0; 32], terminals }
    }

    /// To be called after the nodes have been changed.
    pub(crate) fn reindex(&mut self) {
        self.index(self.slots.len());
    }

    #[inline]
    fn home_and_tag(&self, node: Node) -> (usize, u32) {
        let hash = hash(node.low, node.high, node.level);
        let mask = self.slots.len() - 1;
        ((hash >> 32) as usize & mask, (hash >> 32) as u32 & !(mask as u32))
    }

    #[inline]
    pub(crate) fn number(&mut self, node: Node) -> u32 {
        let mask = self.slots.len() - 1;
        let (mut at, tag) = self.home_and_tag(node);
        while self.slots[at] != 0 {
            let number = self.slots[at] ^ tag;
            if number as usize <= mask && self.nodes[number as usize] == node {
                return number;
            }
            at = (at + 1) & mask;
        }
        let number = self.nodes.len() as u32;
        self.slots[at] = tag | number;
        self.nodes.push(node);
        if self.nodes.len() * 8 > mask * 5 {
            self.index((mask + 1) * 2);
        }
        number
    }

    /// Builds the table afresh from the nodes.
    #[cold]
    fn index(&mut self, capacity: usize) {
        self.slots.clear();
        self.slots.resize(capacity, 0);
        for number in self.terminals..self.nodes.len() {
            let (mut at, tag) = self.home_and_tag(self.nodes[number]);
            while self.slots[at] != 0 {
                at = (at + 1) & (capacity - 1);
            }
            self.slots[at] = tag | number as u32;
        }
    }
}

/// Recent results of an operation on two nodes, not both numbered 0. A collision forgets one.
#[derive(Debug)]
pub(crate) struct Recent(Vec<[u32; 3]>);

impl Recent {
    pub(crate) fn new() -> Self {
        Self(vec![[0; 3]; 16])
    }

    #[inline]
    fn slot(&self, a: u32, b: u32) -> usize {
        (hash(a, b, 0) >> 32) as usize & (self.0.len() - 1)
    }

    #[inline]
    pub(crate) fn get(&self, a: u32, b: u32) -> Option<u32> {
        let [first, second, result] = self.0[self.slot(a, b)];
        (first == a && second == b).then_some(result)
    }

    #[inline]
    pub(crate) fn put(&mut self, a: u32, b: u32, result: u32) {
        let slot = self.slot(a, b);
        self.0[slot] = [a, b, result];
    }

    /// Grows to at least `size` entries.
    #[inline]
    pub(crate) fn reserve(&mut self, size: usize) {
        while self.0.len() < size {
            // An entry belongs in one of its two copies, and is harmless in the other.
            self.0.extend_from_within(..);
        }
    }

    pub(crate) fn clear(&mut self) {
        self.0.fill([0; 3]);
    }
}
