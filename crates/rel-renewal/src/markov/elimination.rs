//! Linear systems of a Markov chain, solved without subtraction, so that every probability keeps
//! its relative accuracy (the method of Grassmann, Taksar and Heyman).

use std::collections::{BTreeMap, BTreeSet};

use rel_num::special::ln_add_exp;
use rel_num::{Error, Result, vector};

use super::Edge;

/// The most links that removing states may create or change.
const MAX_WORK: usize = 100_000_000;
/// The most states that are removed in a full matrix, which with its record takes 12 bytes for each
/// pair of them.
const MAX_DENSE: usize = 6000;
/// A link in a tree of links costs about as much as so many entries of a matrix.
const LINK_COST: usize = 2000;
/// So few links are quicker than setting up any matrix.
const FEW_LINKS: usize = 100;

/// A chain whose states have been removed one by one, the least connected first.
pub(super) struct Eliminated {
    /// In the order of removal.
    states: Vec<Removed>,
}

struct Removed {
    state: usize,
    /// The rate of leaving for a state that was still there, or for good. It is 0 for the last
    /// state of a closed class.
    exit: f64,
    /// The chance of starting here, or of arriving through states removed before.
    mass: f64,
    /// The rates from the states that were still there.
    inflows: Vec<(usize, f64)>,
}

/// Removes these states from the last to the first, once they have become closely linked.
fn remove_densely(
    rest: Vec<usize>,
    outflows: Vec<BTreeMap<usize, f64>>,
    mut leaks: Vec<f64>,
    mut masses: Vec<f64>,
    removed: &mut Vec<Removed>,
) -> Result<()> {
    let row = |state: &usize| {
        rest.iter().map(|to| outflows[*state].get(to).copied().unwrap_or(0.0)).collect()
    };
    let mut rows: Vec<Vec<f64>> = rest.iter().map(row).collect();

    while let Some(mut onward) = rows.pop() {
        rel_num::work::checkpoint()?;
        let (last, state) = (rows.len(), rest[rows.len()]);
        onward.truncate(last);
        let exit = leaks[state] + vector::sum(&onward);
        let lost = if exit > 0.0 { leaks[state] / exit } else { 1.0 };

        let mut least = 1.0;
        for (rate, &to) in onward.iter_mut().zip(&rest).filter(|(rate, _)| **rate > 0.0) {
            *rate = (*rate / exit).max(f64::MIN_POSITIVE);
            least = rate.min(least);
            masses[to] += masses[state] * *rate;
        }

        let mut inflows = Vec::new();
        for (row, &from) in rows.iter_mut().zip(&rest).filter(|(row, _)| row[last] > 0.0) {
            let inflow = row[last];
            inflows.push((from, inflow));
            leaks[from] += inflow * lost;
            if inflow * least >= f64::MIN_POSITIVE {
                vector::add_scaled(&onward, inflow, row);
            } else {
                let links = row.iter_mut().zip(&onward).filter(|(_, share)| **share > 0.0);
                links.for_each(|(rate, share)| *rate += (inflow * share).max(f64::MIN_POSITIVE));
            }
        }
        removed.push(Removed { state, exit, mass: masses[state], inflows });
    }
    Ok(())
}

impl Eliminated {
    /// `leaks` are the rates at which each state is left for good.
    pub(super) fn new(edges: &[Edge], mut leaks: Vec<f64>, mut masses: Vec<f64>) -> Result<Self> {
        let mut outflows = vec![BTreeMap::<usize, f64>::new(); masses.len()];
        let mut sources = vec![BTreeSet::new(); masses.len()];
        for edge in edges.iter().filter(|edge| edge.rate > 0.0) {
            *outflows[edge.from].entry(edge.to).or_default() += edge.rate;
            sources[edge.to].insert(edge.from);
        }
        // Among equals the later state goes first: models name the likely states early.
        let rank = |links: usize, state: usize| (links, std::cmp::Reverse(state));
        let mut costs: Vec<_> =
            (0..masses.len()).map(|state| outflows[state].len() * sources[state].len()).collect();
        let mut queue: BTreeSet<_> =
            costs.iter().enumerate().map(|(state, &cost)| rank(cost, state)).collect();
        let (mut states, mut work) = (Vec::new(), 0);
        while let Some((cost, std::cmp::Reverse(state))) = queue.pop_first() {
            rel_num::work::checkpoint()?;
            let left = queue.len() + 1;
            if left <= MAX_DENSE && cost > FEW_LINKS && LINK_COST * cost > left * left {
                let rest = queue.iter().rev().map(|entry| entry.1.0).chain([state]).collect();
                remove_densely(rest, outflows, leaks, masses, &mut states)?;
                break;
            }

            work += cost;
            if work > MAX_WORK {
                return Err(Error::limit("the chain is too large and too closely linked to solve")
                    .with_remedy(
                        "merge the states that differ only in which of some like parts have failed",
                    ));
            }
            let onward = std::mem::take(&mut outflows[state]);
            let exit = leaks[state] + onward.values().sum::<f64>();
            let inflows: Vec<_> = std::mem::take(&mut sources[state])
                .into_iter()
                .filter_map(|from| Some((from, outflows[from].remove(&state)?)))
                .collect();
            for (&to, &rate) in &onward {
                sources[to].remove(&state);
                masses[to] += masses[state] * (rate / exit);
                for &(from, inflow) in inflows.iter().filter(|inflow| inflow.0 != to) {
                    // A rate that underflowed would make a closed class of what is not one.
                    *outflows[from].entry(to).or_default() +=
                        (inflow * (rate / exit)).max(f64::MIN_POSITIVE);
                    sources[to].insert(from);
                }
            }
            // What flows into a closed class never comes back.
            let lost = if exit > 0.0 { leaks[state] / exit } else { 1.0 };
            inflows.iter().for_each(|&(from, inflow)| leaks[from] += inflow * lost);
            for neighbour in onward.keys().copied().chain(inflows.iter().map(|inflow| inflow.0)) {
                queue.remove(&rank(costs[neighbour], neighbour));
                costs[neighbour] = outflows[neighbour].len() * sources[neighbour].len();
                queue.insert(rank(costs[neighbour], neighbour));
            }
            states.push(Removed { state, exit, mass: masses[state], inflows });
        }
        Ok(Self { states })
    }

    /// The mean time spent in each state before leaving for good.
    pub(super) fn occupancy(&self) -> Vec<f64> {
        self.times(true)
    }

    /// Without `stays`, time stops at the last state of a closed class.
    fn times(&self, stays: bool) -> Vec<f64> {
        let mut times = vec![0.0; self.states.len()];
        for removed in self.states.iter().rev().filter(|removed| stays || removed.exit > 0.0) {
            let arrivals = removed.mass
                + removed.inflows.iter().map(|&(from, rate)| times[from] * rate).sum::<f64>();
            times[removed.state] = if arrivals > 0.0 { arrivals / removed.exit } else { 0.0 };
        }
        times
    }

    /// The limiting probabilities of a chain without leaks.
    pub(super) fn limit(&self) -> Vec<f64> {
        let occupancy = self.times(false);
        // Within a closed class, the logarithm of each state's weight against the last one's.
        let mut weights = vec![(f64::NEG_INFINITY, 0); self.states.len()];
        let mut classes: Vec<(f64, f64)> = Vec::new();
        for removed in self.states.iter().rev() {
            if removed.exit == 0.0 {
                let arrivals =
                    removed.inflows.iter().map(|&(from, rate)| occupancy[from] * rate).sum::<f64>();
                weights[removed.state] = (0.0, classes.len());
                classes.push((removed.mass + arrivals, 0.0));
                continue;
            }
            for &(from, rate) in &removed.inflows {
                let (weight, class) = weights[from];
                if weight > f64::NEG_INFINITY {
                    let share = weight + rel_num::special::ln_ratio(rate, removed.exit);
                    weights[removed.state] = (ln_add_exp(weights[removed.state].0, share), class);
                    classes[class].1 = ln_add_exp(classes[class].1, share);
                }
            }
        }
        let probability =
            |&(weight, class): &(f64, usize)| classes[class].0 * (weight - classes[class].1).exp();
        weights.iter().map(probability).collect()
    }
}
