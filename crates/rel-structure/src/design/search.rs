//! Branch and bound over the designs of a module that is neither series nor parallel.

use super::redundancy::{Design, spend};
use super::{SLACK, reaches};
use crate::Chance;
use crate::diagram::Diagram;
use crate::limits::Overflow;

#[derive(Debug, Clone, Copy)]
pub(super) enum Goal {
    MostReliable,
    Cheapest(Chance),
}

pub(super) struct Search<'a> {
    pub(super) diagram: &'a Diagram,
    /// The front of each level.
    pub(super) options: Vec<&'a [Design]>,
    pub(super) allowance: &'a mut usize,
}

/// The best design so far, and what another must do to beat it.
struct Incumbent {
    goal: Goal,
    design: Option<Design>,
    max_cost: f64,
}

impl Incumbent {
    fn is_reliable_enough(&self, chance: Chance) -> bool {
        match (self.goal, &self.design) {
            (Goal::Cheapest(target), _) => reaches(chance, target),
            (Goal::MostReliable, Some(best)) => !reaches(best.chance, chance),
            (Goal::MostReliable, None) => true,
        }
    }

    fn offer(&mut self, design: Design) {
        if design.cost <= self.max_cost && self.is_reliable_enough(design.chance) {
            if matches!(self.goal, Goal::Cheapest(_)) {
                self.max_cost = just_under(design.cost);
            }
            self.design = Some(design);
        }
    }
}

fn just_under(cost: f64) -> f64 {
    (cost * (1.0 - SLACK)).next_down()
}

/// The first and the last option that each level may still take.
#[derive(Clone)]
struct Ranges {
    low: Vec<usize>,
    high: Vec<usize>,
}

impl Search<'_> {
    /// The module's whole front, from its dear end down.
    pub(super) fn front(&mut self, mut max_cost: f64) -> Result<Vec<Design>, Overflow> {
        let mut front = Vec::new();
        while let Some(design) = self.best(Goal::MostReliable, max_cost)? {
            max_cost = just_under(design.cost);
            front.pop_if(|dearer: &mut Design| design.chance.gain_over(dearer.chance) >= 0.0);
            front.push(design);
        }
        front.reverse();
        Ok(front)
    }

    pub(super) fn best(&mut self, goal: Goal, max_cost: f64) -> Result<Option<Design>, Overflow> {
        let mut incumbent = Incumbent { goal, design: None, max_cost };
        self.climb(&mut incumbent)?;
        let high = self.options.iter().map(|options| options.len() - 1).collect();
        let mut pending = vec![Ranges { low: vec![0; self.options.len()], high }];
        while let Some(mut ranges) = pending.pop() {
            if let Some(level) = self.narrow(&mut ranges, &mut incumbent)? {
                let mut dearer = ranges.clone();
                ranges.high[level] = ranges.low[level].midpoint(ranges.high[level]);
                dearer.low[level] = ranges.high[level] + 1;
                pending.extend([dearer, ranges]);
            }
        }
        Ok(incumbent.design)
    }

    fn cost(&self, picks: &[usize]) -> f64 {
        picks.iter().zip(&self.options).map(|(&pick, options)| options[pick].cost).sum()
    }

    /// The design, and the Birnbaum importance of each level in it.
    fn evaluate(&mut self, picks: &[usize]) -> Result<(Design, Vec<f64>), Overflow> {
        spend(self.allowance, 3 * self.diagram.nodes.len() + 100)?;
        let levels: Vec<Chance> =
            picks.iter().zip(&self.options).map(|(&p, o)| o[p].chance).collect();
        let mut values = Vec::new();
        let chance = self.diagram.chance(&levels, &mut values);
        let design = Design { cost: self.cost(picks), chance, picks: picks.to_vec() };
        Ok((design, self.diagram.gradient(&levels, &values, false)))
    }

    /// A good first incumbent: keeps buying whatever gains most for its cost.
    fn climb(&mut self, incumbent: &mut Incumbent) -> Result<(), Overflow> {
        let mut picks = vec![0; self.options.len()];
        loop {
            let (design, importance) = self.evaluate(&picks)?;
            let spent = design.cost;
            incumbent.offer(design);
            let worth = |level: usize| {
                let [now, next] = self.options[level][picks[level]..].first_chunk()?;
                let (gain, price) = (next.chance.gain_over(now.chance), next.cost - now.cost);
                (spent + price <= incumbent.max_cost)
                    .then(|| (importance[level] * gain / price, level))
            };
            match (0..picks.len()).filter_map(worth).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, level)) => picks[level] += 1,
                None => return Ok(()),
            }
        }
    }

    /// Drops the options that are too dear even with all else at its cheapest, and those that are
    /// too poor even with all else at its best. Gives the level to split, unless nothing is left.
    fn narrow(
        &mut self,
        ranges: &mut Ranges,
        incumbent: &mut Incumbent,
    ) -> Result<Option<usize>, Overflow> {
        let Ranges { low, high } = ranges;
        loop {
            let spare = incumbent.max_cost - self.cost(low);
            if spare < 0.0 {
                return Ok(None);
            }
            for (level, options) in self.options.iter().enumerate() {
                let most = options[low[level]].cost + spare;
                high[level] = high[level].min(options.partition_point(|o| o.cost <= most) - 1);
            }
            let (top, importance) = self.evaluate(high)?;
            let best = top.chance;
            incumbent.offer(top);
            if low == high || !incumbent.is_reliable_enough(best) {
                return Ok(None);
            }
            let loss = |level: usize, pick: usize| {
                let options = self.options[level];
                importance[level] * options[high[level]].chance.gain_over(options[pick].chance)
            };
            let mut has_narrowed = false;
            for (level, low) in low.iter_mut().enumerate() {
                // A little less than the loss, so that its rounding never drops a good option.
                let with = |loss: f64| Chance {
                    up: best.up - 0.999_999 * loss,
                    down: best.down + 0.999_999 * loss,
                };
                while *low < high[level] && !incumbent.is_reliable_enough(with(loss(level, *low))) {
                    (*low, has_narrowed) = (*low + 1, true);
                }
            }
            if !has_narrowed {
                let open = (0..low.len()).filter(|&level| low[level] < high[level]);
                return Ok(open.max_by(|&a, &b| loss(a, low[a]).total_cmp(&loss(b, low[b]))));
            }
        }
    }
}
