//! Inspection of Wiener wear, which fails when it first touches the failure level.
//!
//! The wear can fall, so the visits to one level depend on those to all others. They solve an
//! equation of Fredholm's, here by Nyström's method on two meshes.

use rel_dist::{Life, WienerProcess};
use rel_num::quad::GaussLegendre;
use rel_num::special::normal;
use rel_num::{Error, Random, Result, vector, work};

use super::visits::{Found, Totals};
use super::{InspectionRule, Schedule};

/// The standard deviations beyond which a gain of wear is taken never to go.
const REACH: f64 = 8.5;
/// Wear ever falls `x` below its start with the chance `exp(-2 drift x / sigma²)`. This is the
/// exponent at the foot of the mesh.
const DEPTH: f64 = 25.0;
const POINTS: usize = 10;
/// The widths of a panel, in standard deviations of a wait's gain, on the two meshes.
const PANELS: [f64; 2] = [4.0, 2.8];
/// A search that asks for no more than this gets the coarse mesh alone.
const ROUGH: f64 = 1e-8;
/// The most entries of the matrix, and so some tenths of a second of work.
const MAX_ENTRIES: usize = 4_000_000;
const MAX_NODES: usize = 40_000;

/// The first passage of a level within one wait.
pub(super) struct Passage {
    wait: f64,
    mean_time: f64,
    /// The chances of ending the wait above the level, and of touching it and ending below.
    above: f64,
    returned: f64,
}

impl Passage {
    pub(super) fn new(wear: WienerProcess, wait: f64, room: f64) -> Self {
        let sd = wear.sigma() * wait.sqrt();
        let direct = (wear.drift() * wait - room) / sd;
        let reflected = (wear.drift() * wait + room) / sd;

        Self {
            wait,
            mean_time: room / wear.drift(),
            above: normal::cdf(direct),
            returned: normal::pdf(direct) * normal::mills_ratio(reflected),
        }
    }

    pub(super) fn chance(&self) -> f64 {
        (self.above + self.returned).min(1.0)
    }

    /// The mean part of the wait that comes after the passage.
    fn time_failed(&self) -> f64 {
        let before = self.mean_time * (self.above - self.returned);
        (self.wait * self.chance() - before).max(0.0)
    }
}

/// Draws the time of passage, and if that is late, an end of the wait that no passage came before.
pub(super) fn simulate(
    wear: WienerProcess,
    wait: f64,
    before: f64,
    level: f64,
    random: &mut Random,
) -> Result<Found> {
    let fails = wear.remaining_life(level, before)?.sample(random);
    if fails <= wait {
        return Ok(Found::Failed(wait - fails));
    }

    let sd = wear.sigma() * wait.sqrt();
    loop {
        let after = before + wear.drift() * wait + sd * random.normal();
        // A Brownian bridge touches the level with the chance exp(-clearance).
        let clearance = 2.0 * (level - before) / sd * (level - after) / sd;
        if random.exponential() < clearance {
            return Ok(Found::Wear(after));
        }
    }
}

/// A wear with which waits start, and the expected number that do.
#[derive(Debug, Clone, Copy)]
struct Node {
    wear: f64,
    visits: f64,
}

#[derive(Debug, Clone)]
pub(super) struct WienerVisits {
    mesh: Mesh,
    /// The new unit, and then the points of the mesh.
    nodes: Vec<Node>,
    pub totals: Totals,
    /// Relative, and 0 if only the coarse mesh was asked for.
    pub error: f64,
}

#[derive(Debug, Clone)]
struct Mesh {
    wear: WienerProcess,
    schedule: Schedule,
    failure_level: f64,
    /// The rising ends of the panels.
    edges: Vec<f64>,
}

impl WienerVisits {
    pub(super) fn new(
        wear: WienerProcess,
        rule: InspectionRule,
        failure_level: f64,
        tolerance: f64,
    ) -> Result<Self> {
        let on_mesh = |panel: f64| -> Result<Self> {
            let mesh = Mesh::new(wear, rule, failure_level, panel)?;
            let nodes = mesh.solve()?;
            Ok(Self { totals: mesh.totals(&nodes), mesh, nodes, error: 0.0 })
        };
        let coarse = on_mesh(PANELS[0])?;
        if tolerance > ROUGH {
            return Ok(coarse);
        }

        let fine = on_mesh(PANELS[1])?;
        let [old, new] = [coarse.totals, fine.totals];
        // What is too rare to count is judged against a floor.
        let change = |old: f64, new: f64, floor: f64| (new - old).abs() / new.max(1e-9 * floor);
        let error = change(old.inspections, new.inspections, 1.0)
            + change(old.length, new.length, 0.0)
            + change(old.failures, new.failures, 1.0)
            + change(old.downtime, new.downtime, new.length);
        Ok(Self { error, ..fine })
    }

    pub(super) fn density(&self, wear: f64) -> f64 {
        self.nodes.iter().map(|node| node.visits * self.mesh.transition(node.wear, wear)).sum()
    }

    pub(super) fn count(&self, wear: f64) -> f64 {
        let edges = &self.mesh.edges;
        let panels = edges.partition_point(|&edge| edge <= wear).saturating_sub(1);
        let whole: f64 = self.nodes[1..][..panels * POINTS].iter().map(|node| node.visits).sum();

        let end = wear.clamp(edges[panels], edges[edges.len() - 1]);
        let rule = GaussLegendre::of_points(POINTS);
        f64::from(wear >= 0.0) + whole + rule.integrate(|x| self.density(x), edges[panels], end)
    }
}

impl Mesh {
    fn new(
        wear: WienerProcess,
        rule: InspectionRule,
        failure_level: f64,
        panel: f64,
    ) -> Result<Self> {
        let InspectionRule { schedule, replace_level } = rule;
        let length = wear.sigma() / wear.drift() * wear.sigma();
        let foot = -0.5 * DEPTH * length;
        let bends = [0.0, if schedule.extra() > 0.0 { schedule.until() } else { 0.0 }];

        // Where the wait shortens with the wear, the end of a wait moves faster or slower than its
        // start.
        let pace = (1.0 - wear.drift() * schedule.extra() / schedule.until()).abs().max(1.0);
        let mut edges = vec![replace_level];
        let mut top = replace_level;
        while top > foot {
            let usual = |at: f64| panel * wear.sigma() * schedule.wait(at).sqrt() / pace;
            // Paths that touch the failure level are lost, which leaves a thin layer under it.
            let in_layer = panel * length + (failure_level - top);
            let below = top - usual(top).min(in_layer);
            top = bends.into_iter().filter(|&bend| bend < top).fold(below, f64::max);

            edges.push(top);
            if edges.len() * POINTS > MAX_NODES {
                return Err(too_fine());
            }
        }
        edges.reverse();
        Ok(Self { wear, schedule, failure_level, edges })
    }

    /// The mean and the standard deviation of the wear at the end of a wait.
    fn end_of_wait(&self, from: f64) -> (f64, f64) {
        let wait = self.schedule.wait(from);
        (from + self.wear.drift() * wait, self.wear.sigma() * wait.sqrt())
    }

    /// The density of ending a wait at `to` without a failure on the way.
    fn transition(&self, from: f64, to: f64) -> f64 {
        let (mean, sd) = self.end_of_wait(from);
        let clearance = 2.0 * (self.failure_level - from) / sd * (self.failure_level - to) / sd;
        normal::pdf((to - mean) / sd) / sd * -(-clearance).exp_m1()
    }

    fn solve(&self) -> Result<Vec<Node>> {
        let rule = GaussLegendre::of_points(POINTS);
        let mut points = Vec::new();
        let mut weights = Vec::new();
        for panel in self.edges.windows(2) {
            let width = panel[1] - panel[0];
            points.extend(rule.nodes().iter().map(|node| panel[0] + width * node));
            weights.extend(rule.weights().iter().map(|weight| width * weight));
        }

        // Each row lists the points from which a wait can end at its own.
        let mut rows = vec![Vec::new(); points.len()];
        let mut entries = 0;
        for (source, &from) in points.iter().enumerate() {
            let (mean, sd) = self.end_of_wait(from);
            let [first, end] =
                [-REACH, REACH].map(|z| points.partition_point(|&to| to < mean + z * sd));
            entries += end - first;
            if entries > MAX_ENTRIES {
                return Err(too_fine());
            }
            for target in first..end {
                rows[target]
                    .push((source, weights[target] * self.transition(from, points[target])));
            }
        }

        let of_new =
            points.iter().zip(&weights).map(|(&to, weight)| weight * self.transition(0.0, to));
        let visits = eliminate(&rows, of_new.collect())?;
        let nodes = points.iter().zip(visits).map(|(&wear, visits)| Node { wear, visits });
        Ok([Node { wear: 0.0, visits: 1.0 }].into_iter().chain(nodes).collect())
    }

    fn totals(&self, nodes: &[Node]) -> Totals {
        let mut totals = Totals::default();
        for &Node { wear, visits } in nodes {
            let wait = self.schedule.wait(wear);
            let passage = Passage::new(self.wear, wait, self.failure_level - wear);
            totals.inspections += visits;
            totals.length += visits * wait;
            totals.failures += visits * passage.chance();
            totals.downtime += visits * passage.time_failed();
        }
        Totals { failures: totals.failures.min(1.0), ..totals }
    }
}

/// Solves `x = rows x + side` by Gauss's elimination. No column sums to more than 1, so it needs
/// no pivoting, and wear seldom falls far, so the upper factor has few diagonals.
fn eliminate(rows: &[Vec<(usize, f64)>], mut side: Vec<f64>) -> Result<Vec<f64>> {
    let mut upper: Vec<Vec<f64>> = Vec::new();
    let mut row = vec![0.0; rows.len()];
    let mut end = 0;
    for (own, entries) in rows.iter().enumerate() {
        work::checkpoint()?;
        for &(column, entry) in entries {
            row[column] = entry;
            end = end.max(column + 1);
        }
        end = end.max(own + 1);

        for column in entries.first().map_or(own, |entry| entry.0)..own {
            let entry = std::mem::take(&mut row[column]);
            vector::add_scaled(&upper[column], entry, &mut row[column + 1..]);
            side[own] += entry * side[column];
        }

        let pivot = 1.0 - std::mem::take(&mut row[own]);
        side[own] /= pivot;
        upper.push(
            row[own + 1..end].iter_mut().map(|entry| std::mem::take(entry) / pivot).collect(),
        );
    }

    for own in (0..rows.len()).rev() {
        side[own] += vector::dot(&upper[own], &side[own + 1..]);
    }
    Ok(side)
}

fn too_fine() -> Error {
    Error::limit("a wait adds too little spread to the wear for the mesh of its levels")
        .with_remedy("inspect less often")
}
