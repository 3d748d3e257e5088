//! Linear systems of a large Markov chain, by Gauss-Seidel sweeps whose error is bounded.
//!
//! The sweeps rise to the solution from 0, and each gain is a fixed matrix of no negative entries
//! times the one before. So if every state's gain shrinks by a ratio between two numbers, all later
//! gains do, and what is still to come lies between two geometric sums. Nothing is subtracted but 1
//! less those ratios. A stiff chain has ratios too near 1, and is left to elimination.

use rel_num::{Result, vector, work};

use super::Edge;

/// Elimination is quick on a chain with fewer states than this, or with fewer links for each.
const LEAST_STATES: usize = 1000;
const LEAST_LINKS: usize = 3;
/// Relative, in every state.
const TOLERANCE: f64 = 1e-11;
/// The gains of so many sweeps are taken together, since those of one may alternate between states.
const SWEEPS: usize = 4;
const MAX_SWEEPS: usize = 2000;
/// Of a ratio of gains, each a sum of many rounded terms.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// A gain below this has lost digits to underflow.
const NEGLIGIBLE: f64 = 1e-290;

/// The edges into each state, side by side in memory.
pub(super) struct Inflows {
    starts: Vec<usize>,
    sources: Vec<u32>,
    rates: Vec<f64>,
    /// The whole rate out of each state.
    pub exits: Vec<f64>,
}

impl Inflows {
    pub(super) fn new(edges: &[Edge], states: usize) -> Self {
        let mut starts = vec![0; states + 1];
        edges.iter().for_each(|edge| starts[edge.to + 1] += 1);
        (0..states).for_each(|state| starts[state + 1] += starts[state]);

        let mut next = starts.clone();
        let mut inflows = Self {
            starts,
            sources: vec![0; edges.len()],
            rates: vec![0.0; edges.len()],
            exits: vec![0.0; states],
        };
        for edge in edges {
            inflows.sources[next[edge.to]] = edge.from as u32;
            inflows.rates[next[edge.to]] = edge.rate;
            inflows.exits[edge.from] += edge.rate;
            next[edge.to] += 1;
        }
        inflows
    }

    #[inline]
    fn of(&self, state: usize) -> impl Iterator<Item = (usize, f64)> {
        let own = self.starts[state]..self.starts[state + 1];
        self.sources[own.clone()]
            .iter()
            .map(|&from| from as usize)
            .zip(self.rates[own].iter().copied())
    }

    /// The flow into a state, when the states have these weights.
    #[inline]
    pub(super) fn flow(&self, state: usize, weights: &[f64]) -> f64 {
        self.of(state).map(|(from, rate)| weights[from] * rate).sum()
    }

    /// A state that is often entered, by a few sweeps of the balance of flows. The sooner the chain
    /// comes back to it, the further the ratios of the gains are from 1.
    fn busiest(&self) -> usize {
        const ROUGH_SWEEPS: usize = 16;

        let states = 0..self.exits.len();
        let mut weights = vec![1.0; states.len()];
        for state in std::iter::repeat_n(states.clone(), ROUGH_SWEEPS).flatten() {
            if self.exits[state] > 0.0 {
                weights[state] = self.flow(state, &weights) / self.exits[state];
            }
        }
        let visits = |state: &usize| weights[*state] * self.exits[*state];
        states.max_by(|a, b| visits(a).total_cmp(&visits(b))).unwrap_or(0)
    }

    /// Whether every state leads to one that is not open.
    fn all_leave(&self, is_open: &[bool]) -> bool {
        let mut leaves: Vec<bool> = is_open.iter().map(|is_open| !is_open).collect();
        let mut pending: Vec<usize> = (0..leaves.len()).filter(|&state| leaves[state]).collect();
        while let Some(state) = pending.pop() {
            let sources = self
                .of(state)
                .filter(|&(from, rate)| rate > 0.0 && !std::mem::replace(&mut leaves[from], true));
            pending.extend(sources.map(|source| source.0));
        }
        !leaves.contains(&false)
    }

    /// The mean time in each open state before the first that is not, from these masses, with a
    /// bound on its relative error.
    fn occupancy(&self, is_open: &[bool], mut masses: Vec<f64>) -> Result<Option<(Vec<f64>, f64)>> {
        if !self.all_leave(is_open) {
            return Ok(None);
        }

        let open: Vec<usize> = (0..is_open.len()).filter(|&state| is_open[state]).collect();
        let [mut times, mut step, mut gain, mut last_gain] =
            [(); 4].map(|()| vec![0.0; is_open.len()]);
        for _ in 0..MAX_SWEEPS / SWEEPS {
            work::checkpoint()?;
            std::mem::swap(&mut gain, &mut last_gain);
            gain.fill(0.0);
            for &state in std::iter::repeat_n(&open, SWEEPS).flatten() {
                step[state] = (std::mem::take(&mut masses[state]) + self.flow(state, &step))
                    / self.exits[state];
                gain[state] += step[state];
            }

            let [mut least, mut most] = [1.0, 0.0];
            for &state in &open {
                times[state] += gain[state];
                if gain[state].max(last_gain[state]) > NEGLIGIBLE {
                    let ratio = gain[state] / last_gain[state];
                    [least, most] = [ratio.min(least), ratio.max(most)];
                }
            }
            if most + ROUNDING >= 1.0 {
                continue;
            }

            let [least, most] = [(least.min(most) - ROUNDING).max(0.0), most + ROUNDING]
                .map(|ratio: f64| ratio / (1.0 - ratio));
            let rest = |state: usize| gain[state] * least.midpoint(most);
            let error = |&state: &usize| {
                0.5 * gain[state] * (most - least) / (times[state] + rest(state)).max(NEGLIGIBLE)
            };
            let error = open.iter().map(error).fold(ROUNDING, f64::max);
            if error <= TOLERANCE {
                open.iter().for_each(|&state| times[state] += rest(state));
                return Ok(times.iter().all(|time| time.is_finite()).then_some((times, error)));
            }
        }
        Ok(None)
    }
}

fn suits(edges: &[Edge], states: usize) -> bool {
    states >= LEAST_STATES && edges.len() >= LEAST_LINKS * states
}

/// The limiting probabilities and a bound on their relative error, if the sweeps find them. They
/// are in proportion to the times between two visits to one state, to which all must lead.
pub(super) fn limit(edges: &[Edge], start: &[f64]) -> Result<Option<(Vec<f64>, f64)>> {
    if !suits(edges, start.len()) {
        return Ok(None);
    }
    let inflows = Inflows::new(edges, start.len());
    let home = inflows.busiest();

    let masses = leaving(home, edges, start.len());
    let is_away: Vec<bool> = (0..start.len()).map(|state| state != home).collect();

    Ok(inflows.occupancy(&is_away, masses)?.map(|(mut times, error)| {
        times[home] = 1.0;
        let total = vector::sum(&times);
        (times.into_iter().map(|time| time / total).collect(), 2.0 * error)
    }))
}

/// The mean time until the first state that is not open, if the sweeps find it. That may be so rare
/// that the ratios of the gains would round to 1, so the way there is cut at each visit to one state:
/// from it, the time is that of a cycle over the chance that a cycle ends it all.
pub(super) fn time_within(edges: &[Edge], start: &[f64], is_open: &[bool]) -> Result<Option<f64>> {
    if !suits(edges, is_open.iter().filter(|&&is_open| is_open).count()) {
        return Ok(None);
    }
    let inflows = Inflows::new(edges, start.len());
    let home = inflows.busiest();
    let is_away: Vec<bool> =
        (0..start.len()).map(|state| is_open[state] && state != home).collect();

    let Some((before, _)) = inflows.occupancy(&is_away, start.to_vec())? else { return Ok(None) };
    let Some((mut cycle, _)) = inflows.occupancy(&is_away, leaving(home, edges, start.len()))?
    else {
        return Ok(None);
    };
    cycle[home] = 1.0;

    let arrives = start[home] + inflows.flow(home, &before);
    let ends: f64 = (0..start.len())
        .filter(|&state| !is_open[state])
        .map(|state| inflows.flow(state, &cycle))
        .sum();
    let time = vector::sum(&before) + arrives * vector::sum(&cycle) / ends;
    Ok(Some(time).filter(|time| is_open[home] && time.is_finite()))
}

/// The rate from one state into each.
fn leaving(home: usize, edges: &[Edge], states: usize) -> Vec<f64> {
    let mut rates = vec![0.0; states];
    edges.iter().filter(|edge| edge.from == home).for_each(|edge| rates[edge.to] += edge.rate);
    rates
}
