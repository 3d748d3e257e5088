//! Two components without simulation.
//!
//! After any stop one component is new, so the age of the other is the whole state. That age is a
//! Markov chain. Its transitions are projected on piecewise polynomials (Galerkin's method), and
//! its stationary law weighs the stops. Following only the nodes would not do: under steps much
//! shorter than a panel, no node ever leaves its own.
//!
//! The ages that age limits alone produce from a new system are exact states of their own, since
//! they can fall exactly on a threshold.

mod mesh;

use rel_num::quad::{self, GaussLegendre};
use rel_num::{Error, Result, sort, work};

use super::{Ages, Opportunistic, Prepared};
use crate::cycle::Cycle;
use crate::{Performance, lives};
use mesh::Mesh;

const MAX_EXACT_STATES: usize = 300;
const MAX_STATES: usize = 3000;
/// The greatest relative difference between two meshes at which the finer beats a simulation.
pub(super) const TRUSTED: f64 = 1e-3;

/// The nodes in a panel of the mesh, and the least cumulative hazard that the mesh resolves.
#[derive(Clone, Copy)]
pub(super) struct Resolution(usize, f64);

pub(super) const ROUGH: Resolution = Resolution(3, 1e-2);
pub(super) const COARSE: Resolution = Resolution(5, 1e-3);
const FINE: Resolution = Resolution(8, 1e-5);

/// A stop, by the component that causes it, whether it failed, and whether the other joins in.
fn kind(cause: usize, has_failed: bool, is_joint: bool) -> usize {
    4 * cause + 2 * usize::from(has_failed) + usize::from(is_joint)
}

pub(super) struct Pair<'a> {
    parts: &'a [Prepared<'a>],
    /// The cost and the mean duration of each kind of stop.
    stops: Vec<(f64, f64)>,
}

/// The states for one setting. State 0 has both components new.
struct Chain<'a> {
    parts: &'a [Prepared<'a>],
    ages: &'a [Ages],
    meshes: [Mesh; 2],
    ladders: [Vec<f64>; 2],
    rule: &'static GaussLegendre,
}

/// What follows one state.
#[derive(Clone)]
struct Row {
    next: Vec<f64>,
    stops: [f64; 8],
    uptime: f64,
}

impl Row {
    fn empty(states: usize) -> Self {
        Self { next: vec![0.0; states], stops: [0.0; 8], uptime: 0.0 }
    }

    fn add(&mut self, share: f64, other: &Self) {
        for (own, other) in self.next.iter_mut().zip(&other.next) {
            *own += share * other;
        }
        for (own, other) in self.stops.iter_mut().zip(&other.stops) {
            *own += share * other;
        }
        self.uptime += share * other.uptime;
    }
}

impl<'a> Pair<'a> {
    pub(super) fn new(policy: &Opportunistic<'_>, parts: &'a [Prepared<'a>]) -> Result<Self> {
        let stop = |index: usize| {
            let (own, other, has_failed) =
                (&parts[index / 4], &parts[1 - index / 4], index / 2 % 2);
            let (first, second) = (&own.times[has_failed], &other.times[0]);
            let (cost, time) =
                (policy.setup_cost + own.costs[has_failed], policy.setup_time + first.mean());
            if index.is_multiple_of(2) {
                return Ok((cost, time));
            }
            let both_busy = |t| first.reliability(t) * second.reliability(t);
            let shared = if policy.times_overlap {
                quad::integrate(
                    both_busy,
                    &lives::knots(first, second.landmarks(), f64::INFINITY),
                    1e-10,
                )?
                .value
            } else {
                0.0
            };
            Ok((cost + other.costs[0], time + second.mean() - shared))
        };
        Ok(Self { parts, stops: (0..8).map(stop).collect::<Result<_>>()? })
    }

    /// `None` unless two meshes agree.
    pub(super) fn performance(&self, ages: &[Ages]) -> Result<Option<Performance>> {
        let meshes = [COARSE, FINE].map(|resolution| self.cycle(ages, resolution));
        work::checkpoint()?;
        let [Ok(coarse), Ok(fine)] = meshes else { return Ok(None) };

        let coarse = coarse.performance(0.0);
        let mut fine = fine.performance(1e-7);
        fine.cost_rate_error += (fine.cost_rate - coarse.cost_rate).abs();
        fine.availability_error += (fine.availability - coarse.availability).abs();

        let failure_error = (fine.failure_frequency - coarse.failure_frequency).abs();
        let is_trusted = fine.cost_rate_error <= TRUSTED * fine.cost_rate
            && fine.availability_error <= TRUSTED * (1.0 - fine.availability) + f64::EPSILON
            && failure_error <= TRUSTED * fine.failure_frequency;
        Ok(is_trusted.then_some(fine))
    }

    /// The mean of a stop and the run before it.
    pub(super) fn cycle(&self, ages: &[Ages], resolution: Resolution) -> Result<Cycle> {
        let exact = exact_states(self.parts, ages);
        let chain = Chain::new(self.parts, ages, resolution, exact.len());
        let count = chain.meshes[1].first + chain.meshes[1].len();
        if count > MAX_STATES {
            return Err(Error::limit(format_args!(
                "these lives need more than {MAX_STATES} states"
            ))
            .with_remedy("simulate the policy"));
        }

        let mut rows = vec![Row::empty(count); count];
        for (i, &state) in exact.iter().enumerate() {
            rows[i] = chain.row(state, count, (i + 1 < exact.len()).then_some(i + 1));
        }
        for old in 0..2 {
            for sample in chain.meshes[old].samples(|from, to| chain.cuts(old, from, to)) {
                let row = chain.row((old, sample.age), count, None);
                for (own, share) in rows[sample.first..].iter_mut().zip(sample.shares) {
                    own.add(share, &row);
                }
            }
        }

        // The balance of state 0 follows from the others, and makes way for the total of 1.
        let balance = |to: usize, from: usize| {
            if to == 0 { 1.0 } else { rows[from].next[to] - f64::from(to == from) }
        };
        let total: Vec<f64> = (0..count).map(|to| f64::from(to == 0)).collect();
        let weights = rel_num::solve_linear(balance, &total)
            .ok_or_else(|| Error::not_converged("the ages have no single long-run distribution"))?;
        let mut cycle = Cycle::default();
        for (row, weight) in rows.iter().zip(weights) {
            cycle.uptime += weight * row.uptime;
            for (index, (chance, (cost, time))) in row.stops.iter().zip(&self.stops).enumerate() {
                cycle.cost += weight * chance * cost;
                cycle.downtime += weight * chance * time;
                cycle.failures += weight * chance * (index / 2 % 2) as f64;
            }
        }
        Ok(cycle)
    }
}

/// The run from a state to the first age limit: its length, whose limit it is, and the other's age.
fn planned_stop(ages: &[Ages], (old, age): (usize, f64)) -> (f64, usize, f64) {
    let (own, other) = (ages[old].age_limit() - age, ages[1 - old].age_limit());
    if own <= other { (own, old, own) } else { (other, 1 - old, age + other) }
}

/// The states that follow one another from a new system while nothing fails.
fn exact_states(parts: &[Prepared<'_>], ages: &[Ages]) -> Vec<(usize, f64)> {
    let (mut states, mut hazard) = (vec![(0, 0.0)], 0.0);
    while states.len() < MAX_EXACT_STATES {
        let (old, age) = states[states.len() - 1];
        let (run, cause, left) = planned_stop(ages, (old, age));
        hazard +=
            parts[old].life.hazard_increment(age, run) + parts[1 - old].life.cumulative_hazard(run);
        if !(hazard < 20.0) || ages[1 - cause].is_due(left) {
            break;
        }
        states.push((1 - cause, left));
    }
    states
}

impl<'a> Chain<'a> {
    fn new(
        parts: &'a [Prepared<'a>],
        ages: &'a [Ages],
        Resolution(order, share): Resolution,
        exact: usize,
    ) -> Self {
        // An age limit may come long before failures do, and the few before it are what counts.
        let least = [0, 1].map(|i| {
            let reached = parts[i].life.cumulative_hazard(ages[i].age_limit());
            share * reached.clamp(1e-100, 1.0)
        });

        let jumps = mesh::jumps(ages);
        let mut first = exact;
        let meshes = [0, 1].map(|old| {
            let [own, other] = [old, 1 - old].map(|i| mesh::ladder(&*parts[i].life, least[i], 4.0));
            let end =
                ages[old].opportunity_age().min(parts[old].life.inverse_cumulative_hazard(25.0));
            // Near its end, the future of the older component changes on the scale of the newer.
            let near_end =
                other.into_iter().step_by(2).map(|lag| ages[old].opportunity_age() - lag);
            let mesh = Mesh::new(
                own.into_iter().chain(near_end).chain(jumps[old].iter().copied()),
                end,
                order,
                first,
            );
            first += mesh.len();
            mesh
        });
        let ladders = [0, 1].map(|i| mesh::ladder(&*parts[i].life, least[i] * share, 4.0));
        Self { parts, ages, meshes, ladders, rule: GaussLegendre::of_points(order + 1) }
    }

    /// The ages in a panel from which a run of the newer component just reaches another panel.
    fn cuts(&self, old: usize, from: f64, to: f64) -> Vec<f64> {
        /// The cumulative hazards that mark the span of the newer component's life.
        const LEVELS: [f64; 3] = [0.3, 2.0, 10.0];

        let newer = &self.parts[1 - old].life;
        let limit = self.ages[1 - old].age_limit();
        let runs = LEVELS.map(|level| newer.inverse_cumulative_hazard(level));
        let is_short = |run: &f64| *run < limit.min(0.25 * (to - from));

        let mut cuts: Vec<f64> = runs.into_iter().filter(is_short).map(|run| to - run).collect();
        if newer.cumulative_hazard(limit) < 20.0 {
            cuts.extend(self.meshes[old].edges.iter().map(|edge| edge - limit));
        }
        cuts
    }

    /// Records a stop that leaves the other component at the age `left`.
    fn stop(
        &self,
        row: &mut Row,
        cause: usize,
        has_failed: bool,
        left: f64,
        chance: f64,
        exact: Option<usize>,
    ) {
        let is_joint = self.ages[1 - cause].is_due(left);
        row.stops[kind(cause, has_failed, is_joint)] += chance;
        match exact {
            _ if is_joint => row.next[0] += chance,
            Some(state) => row.next[state] += chance,
            None => self.meshes[1 - cause].spread(left, chance, &mut row.next),
        }
    }

    fn row(&self, (old, age): (usize, f64), states: usize, exact_next: Option<usize>) -> Row {
        let (new, (run, cause, left)) = (1 - old, planned_stop(self.ages, (old, age)));
        let (older, newer) = (&self.parts[old].life, &self.parts[new].life);
        let reached = older.cumulative_hazard(age);
        let running = |s: f64| {
            (reached - older.cumulative_hazard(age + s) - newer.cumulative_hazard(s)).exp()
        };
        let end = run
            .min(newer.inverse_cumulative_hazard(30.0))
            .min(older.inverse_cumulative_hazard(reached + 30.0) - age);
        let of_older = self.meshes[old]
            .edges
            .iter()
            .chain(&self.ladders[old])
            .copied()
            .chain([self.ages[old].opportunity_age()]);
        let of_newer = self.meshes[new]
            .edges
            .iter()
            .chain(&self.ladders[new])
            .copied()
            .chain([self.ages[new].opportunity_age()]);
        let mut edges: Vec<f64> = of_older
            .map(|edge| edge - age)
            .chain(of_newer)
            .filter(|&s| s > 0.0 && s < end)
            .chain([end])
            .collect();
        sort::numbers(&mut edges);
        edges.dedup();

        let mut row = Row::empty(states);
        let (mut from, mut before, mut points) = (0.0, 1.0, Vec::new());
        for to in edges {
            points.clear();
            for (x, weight) in self.rule.nodes().iter().zip(self.rule.weights()) {
                let s = from + x * (to - from);
                let mass = weight * (to - from) * running(s);
                row.uptime += mass;
                // A node can round onto an age at which the hazard is infinite.
                let [of_older, of_newer] =
                    [older.hazard(age + s), newer.hazard(s)].map(|hazard| mass * hazard.min(1e200));
                points.push((s, of_older, of_newer));
            }
            // Scaled to the exact probability of a failure in the panel, so that none is lost.
            let after = if to < end || end == run { running(to) } else { 0.0 };
            let scale =
                (before - after) / points.iter().map(|point| point.1 + point.2).sum::<f64>();
            for &(s, of_older, of_newer) in points.iter().filter(|_| scale.is_finite()) {
                self.stop(&mut row, old, true, s, scale * of_older, None);
                self.stop(&mut row, new, true, age + s, scale * of_newer, None);
            }
            (from, before) = (to, after);
        }
        if before > 0.0 {
            self.stop(&mut row, cause, false, left, before, exact_next);
        }
        row
    }
}
