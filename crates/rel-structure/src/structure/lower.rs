//! Turns blocks into gates.

use std::sync::Arc;

use rel_num::{Error, Result};

use crate::Block;
use crate::block::{Rule, Wiring};
use crate::frontier::{self, Element, Plan, SOURCE, TARGET};
use crate::limits::{MAX_DEPTH, MAX_SIZE};
use crate::logic::{Graph, Literal, Operator};

pub(super) fn too_large() -> Error {
    Error::limit(format_args!(
        "the structure has more than {MAX_SIZE} parts, or nests more than {MAX_DEPTH} deep"
    ))
    .with_remedy("give names to the blocks that are nested or repeated")
}

pub(super) struct Lowering<'a> {
    pub(super) graph: &'a mut Graph,
}

impl Lowering<'_> {
    pub(super) fn lower(
        &mut self,
        block: &Block,
        resolve: &dyn Fn(&str) -> Result<Literal>,
    ) -> Result<Literal> {
        let mut parts = Vec::with_capacity(block.parts().len());
        for part in block.parts() {
            parts.push(self.lower(part, resolve)?);
        }
        match *block.rule() {
            Rule::Name(ref name) => resolve(name),
            Rule::Constant(works) => Ok(Literal::FALSE.negated_if(works)),
            Rule::Oversized => Err(too_large()),
            Rule::Network(ref wiring) => self.network(wiring, &parts),
            _ if parts.is_empty() => Err(Error::invalid("a block or gate has no parts")),
            Rule::AtLeast(k) | Rule::Consecutive(k) | Rule::ConsecutiveFailures(k)
                if !(1..=parts.len()).contains(&k) =>
            {
                let allowed = format!("from 1 to the number of parts, {}", parts.len());
                Err(Error::parameter("k", k as f64, allowed))
            }
            Rule::Series => Ok(self.graph.and(parts)),
            Rule::Parallel => Ok(self.graph.or(parts)),
            Rule::AtLeast(k) => Ok(self.graph.at_least(k, parts)),
            Rule::Consecutive(k) => Ok(self.run_of(k, &parts)),
            Rule::ConsecutiveFailures(k) => {
                Ok(!self.run_of(k, &parts.into_iter().map(|part| !part).collect::<Vec<_>>()))
            }
            Rule::Not if parts.len() == 1 => Ok(!parts[0]),
            Rule::Not => Err(Error::invalid("\"not\" takes exactly one part")),
            Rule::OddFailures => {
                Ok(parts.into_iter().fold(Literal::TRUE, |even, part| self.graph.xor(even, !part)))
            }
        }
    }

    /// Whether some `k` neighbours are all true.
    ///
    /// The row is cut into stretches of `k`. Each window is the tail of one stretch and the head of
    /// the next, so the number of gates does not grow with `k`.
    fn run_of(&mut self, k: usize, parts: &[Literal]) -> Literal {
        let (mut heads, mut tails) = (parts.to_vec(), parts.to_vec());
        for at in (1..parts.len()).filter(|at| at % k != 0) {
            heads[at] = self.graph.and([heads[at - 1], parts[at]]);
        }
        for at in (1..parts.len()).rev().filter(|at| at % k != 0) {
            tails[at - 1] = self.graph.and([parts[at - 1], tails[at]]);
        }
        let ends = tails.iter().zip(&heads[k - 1..]);
        let windows: Vec<Literal> =
            ends.map(|(&tail, &head)| self.graph.and([tail, head])).collect();
        self.graph.or(windows)
    }

    fn network(&mut self, wiring: &Wiring, parts: &[Literal]) -> Result<Literal> {
        let (source, target) = (&wiring.nodes[SOURCE], &wiring.nodes[TARGET]);
        if source == target {
            return Err(Error::invalid(format_args!("both terminals are {source:?}")));
        }
        let (mut elements, mut inputs) = (Vec::new(), Vec::new());
        let mut needs = vec![Vec::new(); wiring.nodes.len()];
        let mut linked = vec![false; wiring.nodes.len()];
        for (&element, &part) in wiring.elements.iter().zip(parts) {
            match element {
                Element::Node(node) => needs[node].push(part),
                Element::Link { from, to, .. } => {
                    (linked[from], linked[to]) = (true, true);
                    elements.push(element);
                    inputs.push(part);
                }
            }
        }
        if let Some(node) = linked.iter().position(|&linked| !linked) {
            let cause = format!("no link touches the node {:?}", wiring.nodes[node]);
            return Err(Error::invalid(cause).with_remedy("check its spelling"));
        }
        let of_terminals: Vec<Literal> =
            wiring.terminals.iter().flat_map(|&node| std::mem::take(&mut needs[node])).collect();
        for (node, needs) in needs.iter().enumerate().filter(|(_, needs)| !needs.is_empty()) {
            elements.push(Element::Node(node));
            inputs.push(self.graph.and(needs.iter().copied()));
        }
        let (plan, positions) = Plan::new(wiring.nodes.len(), &wiring.terminals, &elements);
        let is_connected = plan.connects(&vec![true; positions.len()]);
        // Each leg is then solved alone, or names the terminal that is cut off.
        if wiring.terminals.len() > 2 && (!is_connected || frontier::is_too_wide(&plan)) {
            let legs = wiring.terminals[1..]
                .iter()
                .map(|&node| self.network(&wiring.towards(node), parts));
            let legs: Vec<Literal> = legs.collect::<Result<_>>()?;
            return Ok(self.graph.and(legs));
        }
        if !is_connected {
            let cause = format!("no links lead from {source:?} to {target:?}");
            return Err(Error::invalid(cause).with_remedy("check the names and the directions"));
        }
        let inputs = positions.into_iter().map(|position| inputs[position]).collect();
        let connected = self.graph.add(&Operator::Connected(Arc::new(plan)), inputs);
        Ok(self.graph.and(of_terminals.into_iter().chain([connected])))
    }
}
