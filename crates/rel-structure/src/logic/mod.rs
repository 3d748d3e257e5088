//! A structure function as a graph of gates, in which true means working.

mod modules;
mod simplify;

use std::ops::Not;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use modules::Decomposition;
pub(crate) use simplify::simplify;

use crate::frontier::Plan;

/// A node, or its negation. Node 0 is the constant true.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal(pub(crate) u32);

impl Literal {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    #[inline]
    pub(crate) fn of(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    pub(crate) fn leaf(index: usize) -> Self {
        Self::of(index + 1)
    }

    #[inline]
    pub(crate) fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// What this becomes when each node is replaced by its image.
    #[inline]
    pub(crate) fn through(self, images: &[Self]) -> Self {
        images[self.node()].negated_if(self.is_negated())
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// There is no "or": it is a negated "and" of negations, so each rewriting rule is written once.
#[derive(Debug, Clone)]
pub(crate) enum Operator {
    And,
    AtLeast(usize),
    /// Has one input for each step of the plan.
    Connected(Arc<Plan>),
}

#[derive(Debug, Clone)]
pub(crate) struct Gate {
    pub(crate) operator: Operator,
    pub(crate) inputs: Vec<Literal>,
}

/// Nodes are numbered: the constant, the leaves, then the gates, each after its inputs.
#[derive(Debug, Clone)]
pub(crate) struct Graph {
    pub(crate) leaves: usize,
    pub(crate) gates: Vec<Gate>,
    pub(crate) root: Literal,
    /// Gates by threshold and sorted inputs, so that equal gates are one gate.
    known: FxHashMap<(usize, Vec<Literal>), Literal>,
}

impl Graph {
    pub(crate) fn new(leaves: usize) -> Self {
        Self { leaves, gates: Vec::new(), root: Literal::TRUE, known: FxHashMap::default() }
    }

    pub(crate) fn len(&self) -> usize {
        1 + self.leaves + self.gates.len()
    }

    pub(crate) fn gate(&self, node: usize) -> Option<&Gate> {
        self.gates.get(node.checked_sub(self.leaves + 1)?)
    }

    pub(crate) fn inputs(&self, node: usize) -> &[Literal] {
        self.gate(node).map_or(&[], |gate| &gate.inputs)
    }

    pub(crate) fn is_and(&self, node: usize) -> bool {
        self.gate(node).is_some_and(|gate| matches!(gate.operator, Operator::And))
    }

    /// The gates with their node numbers, inputs first.
    pub(crate) fn numbered(&self) -> impl DoubleEndedIterator<Item = (usize, &Gate)> {
        (self.leaves + 1..self.len()).zip(&self.gates)
    }

    fn push(&mut self, operator: Operator, inputs: Vec<Literal>) -> Literal {
        self.gates.push(Gate { operator, inputs });
        Literal::of(self.len() - 1)
    }

    fn shared(&mut self, threshold: usize, operator: Operator, inputs: Vec<Literal>) -> Literal {
        let mut key = (threshold, inputs.clone());
        key.1.sort_unstable();
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let gate = self.push(operator, inputs);
        self.known.insert(key, gate);
        gate
    }

    pub(crate) fn and(&mut self, inputs: impl IntoIterator<Item = Literal>) -> Literal {
        let mut seen = FxHashSet::from_iter([Literal::TRUE]);
        let inputs: Vec<Literal> = inputs.into_iter().filter(|&input| seen.insert(input)).collect();
        match inputs[..] {
            _ if inputs.iter().any(|&input| seen.contains(&!input)) => Literal::FALSE,
            [] => Literal::TRUE,
            [only] => only,
            _ => self.shared(inputs.len(), Operator::And, inputs),
        }
    }

    pub(crate) fn or(&mut self, inputs: impl IntoIterator<Item = Literal>) -> Literal {
        !self.and(inputs.into_iter().map(Not::not))
    }

    pub(crate) fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        let cases = [self.and([a, !b]), self.and([!a, b])];
        self.or(cases)
    }

    pub(crate) fn at_least(&mut self, k: usize, mut inputs: Vec<Literal>) -> Literal {
        let k = k.saturating_sub(inputs.iter().filter(|&&input| input == Literal::TRUE).count());
        inputs.retain(|input| input.node() != 0);
        match k {
            0 => Literal::TRUE,
            1 => self.or(inputs),
            _ if k > inputs.len() => Literal::FALSE,
            _ if k == inputs.len() => self.and(inputs),
            _ => self.shared(k, Operator::AtLeast(k), inputs),
        }
    }

    pub(crate) fn add(&mut self, operator: &Operator, inputs: Vec<Literal>) -> Literal {
        match operator {
            Operator::And => self.and(inputs),
            Operator::AtLeast(k) => self.at_least(*k, inputs),
            Operator::Connected(_) => self.push(operator.clone(), inputs),
        }
    }

    /// Adds a copy of a gate of another graph, whose nodes have these images here.
    pub(crate) fn copy(&mut self, gate: &Gate, images: &[Literal]) -> Literal {
        self.add(&gate.operator, gate.inputs.iter().map(|input| input.through(images)).collect())
    }

    /// How often each node is an input on the way to the root, which counts as one use.
    pub(crate) fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.len()];
        uses[self.root.node()] = 1;
        for (node, gate) in self.numbered().rev() {
            if uses[node] > 0 {
                gate.inputs.iter().for_each(|input| uses[input.node()] += 1);
            }
        }
        uses
    }

    /// A new graph in which `rule` makes the image of each gate in use, from the earlier images.
    pub(crate) fn rewrite(
        &self,
        mut rule: impl FnMut(&mut Self, usize, &Gate, &[Literal]) -> Literal,
    ) -> Self {
        self.rewrite_onto(Self::new(self.leaves), (0..self.leaves).map(Literal::leaf), &mut rule)
    }

    /// The same gates on top of `base`, with these literals of it in place of the leaves.
    pub(crate) fn substitute(&self, base: Self, leaves: impl Iterator<Item = Literal>) -> Self {
        self.rewrite_onto(base, leaves, &mut |new, _, gate, images| new.copy(gate, images))
    }

    fn rewrite_onto(
        &self,
        mut new: Self,
        leaves: impl Iterator<Item = Literal>,
        rule: &mut impl FnMut(&mut Self, usize, &Gate, &[Literal]) -> Literal,
    ) -> Self {
        let uses = self.uses();
        let mut images: Vec<Literal> = std::iter::once(Literal::TRUE).chain(leaves).collect();
        for (node, gate) in self.numbered() {
            let used = uses[node] > 0;
            images.push(if used { rule(&mut new, node, gate, &images) } else { Literal::TRUE });
        }
        new.root = self.root.through(&images);
        new
    }

    pub(crate) fn evaluate(&self, leaves: &[bool]) -> bool {
        let mut values: Vec<bool> = std::iter::once(true).chain(leaves.iter().copied()).collect();
        for gate in &self.gates {
            let mut inputs = gate.inputs.iter().map(|i| values[i.node()] != i.is_negated());
            values.push(match &gate.operator {
                Operator::And => inputs.all(|input| input),
                Operator::AtLeast(k) => inputs.filter(|&input| input).count() >= *k,
                Operator::Connected(plan) => plan.connects(&inputs.collect::<Vec<_>>()),
            });
        }
        values[self.root.node()] != self.root.is_negated()
    }

    /// Whether every way from a leaf to the root passes an even number of negations.
    pub(crate) fn is_plainly_monotone(&self) -> bool {
        let mut reached = vec![false; 2 * self.len()];
        reached[self.root.0 as usize] = true;
        for (node, gate) in self.numbered().rev() {
            for negated in [false, true] {
                if reached[Literal::of(node).negated_if(negated).0 as usize] {
                    gate.inputs
                        .iter()
                        .for_each(|i| reached[i.negated_if(negated).0 as usize] = true);
                }
            }
        }
        (0..self.leaves).all(|leaf| !reached[(!Literal::leaf(leaf)).0 as usize])
    }
}
