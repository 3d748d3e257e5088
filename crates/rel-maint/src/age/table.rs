//! A life on a grid of ages fine enough to show every turn of the cost rate.

use rel_dist::Life;
use rel_num::quad::GaussLegendre;
use rel_num::{Error, Result, root, sort};

use crate::policy::LEAST_GAIN;
use crate::{Costs, Downtimes};

const MAX_NODES: usize = 20_000;
/// Beyond this cumulative hazard no age can save as much as rounding loses.
pub(super) const LAST_HAZARD: f64 = 40.0;

/// A unit replaced at one age. Under discounting, each quantity is a present value.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub age: f64,
    pub uptime: f64,
    pub surviving: f64,
    pub failing: f64,
    hazard: f64,
}

impl Node {
    pub(super) fn new(life: &dyn Life, discount: f64, age: f64, uptime: f64) -> Self {
        let exponent = if age == f64::INFINITY && discount == 0.0 {
            life.cumulative_hazard(age)
        } else {
            life.cumulative_hazard(age) + discount * age
        };
        let ended = -(-exponent).exp_m1();
        let surviving = if age == f64::INFINITY {
            0.0
        } else if ended < 0.9 {
            1.0 - ended
        } else {
            (-exponent).exp()
        };
        let failing = if discount > 0.0 { (ended - discount * uptime).max(0.0) } else { ended };
        Self { age, uptime, surviving, failing, hazard: life.hazard(age) }
    }
}

/// A ratio to be made least: what a cycle costs over how long it takes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ratio {
    pub costs: Costs,
    pub downtimes: Downtimes,
    pub discount: f64,
}

impl Ratio {
    fn parts(&self, node: &Node) -> (f64, f64) {
        let cost = self.costs.planned() * node.surviving + self.costs.failure() * node.failing;
        (
            cost,
            node.uptime
                + self.downtimes.planned() * node.surviving
                + self.downtimes.failure() * node.failing,
        )
    }

    pub(super) fn value(&self, node: &Node) -> f64 {
        let (cost, length) = self.parts(node);
        cost / length
    }

    /// What a cycle costs beyond `rate` for its length.
    pub(super) fn excess(&self, node: &Node, rate: f64) -> f64 {
        let (cost, length) = self.parts(node);
        if rate == 0.0 { cost } else { cost - rate * length }
    }

    /// It has the sign of the ratio's slope in the age.
    pub(super) fn slope(&self, node: &Node) -> f64 {
        let (cost, length) = self.parts(node);
        let extra_cost = self.costs.failure() - self.costs.planned();
        let extra_time = self.downtimes.failure() - self.downtimes.planned();
        node.hazard * (extra_cost * length - extra_time * cost)
            - self.costs.planned() * self.discount * length
            - cost
    }
}

pub(super) struct Table<'a> {
    life: &'a dyn Life,
    discount: f64,
    nodes: Vec<Node>,
    /// The last ages before an atom, where the cost jumps.
    edges: Vec<f64>,
    rule: &'static GaussLegendre,
}

impl<'a> Table<'a> {
    /// `least_hazard` is a cumulative hazard below which no best age can lie.
    pub(super) fn new(life: &'a dyn Life, discount: f64, least_hazard: f64) -> Result<Self> {
        let next = |&h: &f64| {
            Some(
                h * if h < 1e-20 {
                    1e4
                } else if h < 1e-3 {
                    2.0
                } else {
                    1.2
                },
            )
        };
        let ladder = std::iter::successors(Some(least_hazard.clamp(1e-300, 1e-4)), next)
            .take_while(|&h| h < LAST_HAZARD);
        let mut ages: Vec<f64> =
            ladder.flat_map(|h| [life.inverse_cumulative_hazard(h), h / discount]).collect();
        let support = life.support();
        let edges: Vec<f64> = life
            .atoms()
            .iter()
            .map(|atom| atom.time.next_down())
            .filter(|&age| age > 0.0)
            .collect();
        let kinks = life.breakpoints().into_iter().chain([support.lower]);
        ages.extend(
            kinks
                .flat_map(|age| [age.next_down(), age])
                .chain(edges.iter().copied())
                .chain(life.landmarks()),
        );
        ages.retain(|&age| age > 0.0 && age <= support.upper && age.is_finite());
        sort::numbers(&mut ages);
        ages.dedup();
        let nodes = vec![Node::new(life, discount, 0.0, 0.0)];
        let mut table = Self { life, discount, nodes, edges, rule: GaussLegendre::of_points(4) };
        ages.into_iter().try_for_each(|age| table.extend(age))?;
        Ok(table)
    }

    fn uptime_between(&self, from: f64, to: f64) -> f64 {
        self.rule.integrate(
            |t| (-self.life.cumulative_hazard(t) - self.discount * t).exp(),
            from,
            to,
        )
    }

    /// Adds nodes up to `age`, so close that the short rule is exact between any two.
    fn extend(&mut self, age: f64) -> Result<()> {
        let mut pending = vec![age];
        while let (Some(&to), Some(&last)) = (pending.last(), self.nodes.last()) {
            let middle = 0.5 * last.age + 0.5 * to;
            let fine = self.uptime_between(last.age, middle) + self.uptime_between(middle, to);
            let error = (self.uptime_between(last.age, to) - fine).abs();
            if self.nodes.len() > MAX_NODES || error.is_nan() {
                return Err(Error::not_converged(
                    "the life is too rough to integrate to twelve digits",
                ));
            }
            if error > 1e-12 * (last.uptime + fine) && middle > last.age && middle < to {
                pending.push(middle);
            } else {
                self.nodes.push(Node::new(self.life, self.discount, to, last.uptime + fine));
                pending.pop();
            }
        }
        Ok(())
    }

    fn after(&self, before: &Node, age: f64) -> Node {
        Node::new(
            self.life,
            self.discount,
            age,
            before.uptime + self.uptime_between(before.age, age),
        )
    }

    fn at(&self, age: f64) -> Node {
        self.after(&self.nodes[self.nodes.partition_point(|node| node.age <= age).max(1) - 1], age)
    }

    /// The lowest local minimum up to `cap`, if it beats the node at the cap itself.
    pub(super) fn best(&self, ratio: &Ratio, cap: &Node) -> Option<Node> {
        let mut candidates: Vec<Node> = self.edges.iter().map(|&age| self.at(age)).collect();
        let mut before = (&self.nodes[0], -f64::MIN_POSITIVE);
        for node in &self.nodes[1..] {
            let slope = ratio.slope(node);
            if before.1 <= 0.0 && slope > 0.0 && (before.0.age > 0.0 || ratio.slope(before.0) < 0.0)
            {
                let slope_at = |age| ratio.slope(&self.after(before.0, age));
                let from = (
                    before.0.age,
                    if before.0.age > 0.0 { before.1 } else { ratio.slope(before.0) },
                );
                let age = if from.1 == 0.0 {
                    from.0
                } else {
                    root::secant(slope_at, from, (node.age, slope), 1e-8)
                };
                candidates.push(self.after(before.0, age));
            }
            before = (node, slope);
        }
        let beats_cap = |node: &Node| {
            node.age < cap.age && ratio.value(node) < ratio.value(cap) * (1.0 - LEAST_GAIN)
        };
        candidates
            .into_iter()
            .filter(beats_cap)
            .min_by(|a, b| ratio.value(a).total_cmp(&ratio.value(b)))
    }

    /// The earliest age on the grid.
    pub(super) fn first(&self) -> Option<&Node> {
        self.nodes.get(1)
    }
}
