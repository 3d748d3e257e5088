//! A family of sets in which a member may stand for any one set of an inner family.

use super::listing::Likeliest;
use crate::Chance;
use crate::diagram::Diagram;

#[derive(Debug)]
pub(crate) struct Family<'a> {
    /// Variables below this are real members. Each of the others is the family of a part.
    pub(super) members: usize,
    /// The variable at each level, and the diagram. The last part is the whole family.
    pub(super) parts: Vec<(&'a [usize], &'a Diagram)>,
}

/// The logarithm of the probability that an event occurs.
pub(super) fn ln_probability(event: Chance) -> f64 {
    -event.cumulative_hazard()
}

impl<'a> Family<'a> {
    pub(crate) fn new(members: usize, parts: Vec<(&'a [usize], &'a Diagram)>) -> Self {
        Self { members, parts }
    }

    /// The value at every node of every part, where `rule(variable, without, with)` gives a node's.
    pub(super) fn fold(
        &self,
        members: impl Iterator<Item = f64>,
        terminals: [f64; 2],
        rule: impl Fn(f64, f64, f64) -> f64,
    ) -> (Vec<f64>, Vec<Vec<f64>>) {
        let mut variables: Vec<f64> = members.collect();
        let mut nodes = vec![Vec::new(); self.parts.len()];
        for ((inputs, diagram), nodes) in self.parts.iter().zip(&mut nodes) {
            let rule = |level: usize, low, high| rule(variables[inputs[level]], low, high);
            variables.push(diagram.fold(terminals, nodes, rule));
        }
        (variables, nodes)
    }

    /// The logarithms of the probability of the likeliest set, at every variable and node.
    pub(super) fn best(&self, events: &[Chance]) -> (Vec<f64>, Vec<Vec<f64>>) {
        let members = events.iter().copied().map(ln_probability);
        self.fold(members, [f64::NEG_INFINITY, 0.0], |own, without, with| without.max(own + with))
    }

    /// The chance that all members of the likeliest set occur.
    pub(crate) fn likeliest_occurs(&self, events: &[Chance]) -> Chance {
        let (variables, _) = self.best(events);
        Chance::after(-variables[variables.len() - 1])
    }

    /// The sum over the sets of their probabilities to a power.
    fn power_sum(&self, events: &[Chance], power: i32) -> f64 {
        let members = events.iter().map(|event| event.up.powi(power));
        let (variables, _) = self
            .fold(members, [0.0, 1.0], |own, without, with| (without + own * with).min(f64::MAX));
        variables[variables.len() - 1]
    }

    /// The chance that no set would occur if the sets were independent: the product of 1 - P.
    ///
    /// Its logarithm is minus the sum over k of `power_sum(k) / k`, so the sets need not be listed.
    /// The few with P above a half, for which that series is slow, are taken one by one.
    pub(crate) fn none_occurs(self, events: &[Chance]) -> Chance {
        const UNDERFLOW: f64 = 746.0;
        let first = self.power_sum(events, 1);
        if first > UNDERFLOW {
            return Chance::FAILS;
        }
        let listed = Self::new(self.members, self.parts.clone());
        let likely = Likeliest::new(listed, events, -std::f64::consts::LN_2);
        let likely: Vec<Chance> = likely.map(|(_, ln)| Chance::after(-ln)).collect();
        let mut hazard: f64 = likely.iter().map(|set| set.swapped().cumulative_hazard()).sum();
        for power in 1..=60 {
            let taken: f64 = likely.iter().map(|set| set.up.powi(power)).sum();
            let all = if power == 1 { first } else { self.power_sum(events, power) };
            let term = (all - taken).max(0.0) / f64::from(power);
            hazard += term;
            if term <= 1e-16 * hazard {
                break;
            }
        }
        Chance::after(hazard)
    }
}
