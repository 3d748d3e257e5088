//! How the probability of a diagram depends on each of its variables.

use rustc_hash::FxHashMap;

use super::Diagram;
use crate::Chance;
use crate::limits::with_stack;

impl Diagram {
    /// The probability that the way down from the root passes each node.
    fn reach(&self, levels: &[Chance]) -> Vec<f64> {
        let mut reach = vec![0.0; self.nodes.len()];
        reach[self.root as usize] = 1.0;
        for (number, node) in self.decisions().rev() {
            let (here, chance) = (reach[number], levels[node.level as usize]);
            reach[node.low as usize] += here * chance.down;
            reach[node.high as usize] += here * chance.up;
        }
        reach
    }

    /// The derivative of the reliability by that of each level. `values` are those of `chance`.
    pub(crate) fn gradient(
        &self,
        levels: &[Chance],
        values: &[Chance],
        monotone: bool,
    ) -> Vec<f64> {
        let reach = self.reach(levels);
        let mut gradient = vec![0.0; levels.len()];
        let mut magnitude = vec![0.0; levels.len()];
        for (number, node) in self.decisions() {
            let (high, low) = (values[node.high as usize], values[node.low as usize]);
            gradient[node.level as usize] += reach[number] * high.gain_over(low);
            magnitude[node.level as usize] += reach[number] * high.up.min(low.down);
        }
        let cancelled: Vec<bool> =
            gradient.iter().zip(&magnitude).map(|(sum, size)| *sum < CANCELLED * size).collect();
        if monotone && cancelled.contains(&true) {
            let mut gaps = Gaps { diagram: self, levels, values, known: FxHashMap::default() };
            let careful = with_stack(levels.len(), || {
                let mut sums = vec![0.0; levels.len()];
                for (number, node) in self.decisions().filter(|(_, n)| cancelled[n.level as usize])
                {
                    sums[node.level as usize] += reach[number] * gaps.between(node.low, node.high);
                }
                Ok(sums)
            });
            for (level, sum) in careful.into_iter().flatten().enumerate() {
                gradient[level] = if cancelled[level] { sum } else { gradient[level] };
            }
        }
        gradient
    }

    /// For each level, the chance given that its variable is false and given that it is true.
    pub(crate) fn conditionals(&self, levels: &[Chance]) -> Vec<[Chance; 2]> {
        const NOTHING: Chance = Chance { up: 0.0, down: 0.0 };
        let add = |sum: &mut Chance, weight: f64, term: Chance| {
            sum.up += weight * term.up;
            sum.down += weight * term.down;
        };
        let (mut values, reach, count) = (Vec::new(), self.reach(levels), levels.len());
        self.chance(levels, &mut values);
        let mut given = vec![[NOTHING; 2]; count];
        // An edge counts for each level that it skips. A tree of ranges sums those without the
        // subtraction of a running total, which would lose a small tail.
        let mut ranges = vec![NOTHING; 2 * count];
        for (number, node) in self.decisions() {
            let (level, chance) = (node.level as usize, levels[node.level as usize]);
            for (side, child, share) in [(0, node.low, chance.down), (1, node.high, chance.up)] {
                let value = values[child as usize];
                add(&mut given[level][side], reach[number], value);
                let lands = count.min(self.nodes[child as usize].level as usize);
                let (mut start, mut end) = (count + level + 1, count + lands);
                while start < end {
                    for range in [(start, start), (end, end - 1)].iter().filter(|r| r.0 % 2 == 1) {
                        add(&mut ranges[range.1], reach[number] * share, value);
                    }
                    (start, end) = (start.div_ceil(2), end / 2);
                }
            }
        }
        for range in 2..2 * count {
            let enclosing = ranges[range / 2];
            add(&mut ranges[range], 1.0, enclosing);
        }
        for (sides, &skipped) in given.iter_mut().zip(&ranges[count..]) {
            sides.iter_mut().for_each(|side| add(side, 1.0, skipped));
        }
        given
    }
}

/// A difference this much smaller than its terms has lost too many digits.
const CANCELLED: f64 = 1e-5;

/// The probability that one function holds and a weaker one does not, without cancellation.
struct Gaps<'a> {
    diagram: &'a Diagram,
    levels: &'a [Chance],
    values: &'a [Chance],
    known: FxHashMap<(u32, u32), f64>,
}

impl Gaps<'_> {
    const MAX_PAIRS: usize = 10_000_000;

    fn between(&mut self, low: u32, high: u32) -> f64 {
        let (worse, better) = (self.values[low as usize], self.values[high as usize]);
        let gap = better.gain_over(worse).max(0.0);
        if low == high || gap >= CANCELLED * better.up.min(worse.down) {
            return gap;
        }
        if let Some(&known) = self.known.get(&(low, high)) {
            return known;
        }
        if self.known.len() >= Self::MAX_PAIRS {
            return gap;
        }
        let (level, [failed, working]) = self.diagram.split(low, high);
        let gap = self.levels[level].down * self.between(failed.0, failed.1)
            + self.levels[level].up * self.between(working.0, working.1);
        self.known.insert((low, high), gap);
        gap
    }
}
