//! A module as a list of two-input "and" steps, for one order of its variables.

use std::cmp::Reverse;

use rel_num::sort;

use super::Diagram;
use crate::frontier;
use crate::limits::Overflow;
use crate::logic::{Graph, Literal, Operator};

/// Registers are numbered like the nodes of a graph: true, each level's variable, then the steps.
#[derive(Debug)]
pub(crate) struct Program {
    /// The leaf of the graph at each level.
    pub(crate) order: Vec<usize>,
    pub(crate) steps: Vec<[Literal; 2]>,
    pub(crate) result: Literal,
    /// The first level on which each register may depend.
    top: Vec<u32>,
    max_steps: usize,
}

impl Program {
    pub(crate) fn new(
        graph: &Graph,
        order: Vec<usize>,
        max_nodes: usize,
    ) -> Result<Self, Overflow> {
        let mut images = vec![Literal::TRUE; 1 + graph.leaves];
        for (level, &leaf) in order.iter().enumerate() {
            images[1 + leaf] = Literal::leaf(level);
        }
        let top = std::iter::once(u32::MAX).chain(0..order.len() as u32).collect();
        let mut program =
            Self { order, steps: Vec::new(), result: Literal::TRUE, top, max_steps: max_nodes };
        for gate in &graph.gates {
            let mut inputs: Vec<Literal> = gate.inputs.iter().map(|i| i.through(&images)).collect();
            if !matches!(gate.operator, Operator::Connected(_)) {
                // From the bottom up, each step adds nodes above the last result and copies none.
                sort::by_key(&mut inputs, |input| Reverse(program.top[input.node()]));
            }
            images.push(match &gate.operator {
                Operator::And => inputs
                    .into_iter()
                    .try_fold(Literal::TRUE, |all, next| program.and(all, next))?,
                Operator::AtLeast(k) => program.at_least(*k, &inputs)?,
                Operator::Connected(plan) => {
                    program.compose(&frontier::compile(plan, max_nodes / 2)?, &inputs)?
                }
            });
        }
        program.result = graph.root.through(&images);
        Ok(program)
    }

    /// For each register, how many steps must have run before it can be dropped.
    pub(crate) fn last_uses(&self) -> Vec<usize> {
        let mut last = vec![0; self.top.len()];
        for (index, step) in self.steps.iter().enumerate() {
            step.iter().for_each(|input| last[input.node()] = index + 1);
        }
        last[self.result.node()] = usize::MAX;
        last
    }

    fn and(&mut self, a: Literal, b: Literal) -> Result<Literal, Overflow> {
        match (a.min(b), a.max(b)) {
            (Literal::TRUE, other) => Ok(other),
            (Literal::FALSE, _) => Ok(Literal::FALSE),
            _ if self.steps.len() >= self.max_steps => Err(Overflow),
            _ => {
                self.steps.push([a, b]);
                self.top.push(self.top[a.node()].min(self.top[b.node()]));
                Ok(Literal::of(self.top.len() - 1))
            }
        }
    }

    /// `high` if `test` holds and otherwise `low`, given that `low` implies `high`.
    fn choose(&mut self, test: Literal, high: Literal, low: Literal) -> Result<Literal, Overflow> {
        let gained = self.and(test, high)?;
        Ok(!self.and(!gained, !low)?)
    }

    fn at_least(&mut self, k: usize, inputs: &[Literal]) -> Result<Literal, Overflow> {
        let mut reached = vec![Literal::FALSE; k + 1];
        reached[0] = Literal::TRUE;
        for (seen, &input) in (1..).zip(inputs) {
            let fewest = k.saturating_sub(inputs.len() - seen).max(1);
            for count in (fewest..=k.min(seen)).rev() {
                reached[count] = self.choose(input, reached[count - 1], reached[count])?;
            }
        }
        Ok(reached[k])
    }

    fn compose(&mut self, monotone: &Diagram, inputs: &[Literal]) -> Result<Literal, Overflow> {
        let mut images = vec![Literal::FALSE, Literal::TRUE];
        for (_, node) in monotone.decisions() {
            let (high, low) = (images[node.high as usize], images[node.low as usize]);
            images.push(self.choose(inputs[node.level as usize], high, low)?);
        }
        Ok(images[monotone.root as usize])
    }
}
