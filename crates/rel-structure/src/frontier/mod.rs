//! The decision diagram of a network, built from the top one link at a time.
//!
//! All that the decided links mean for the rest is how they connect the frontier, so histories
//! that connect it alike share a node.

mod groups;
mod joined;
mod plan;
mod reach;

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use groups::Groups;
use joined::Joined;
pub(crate) use plan::Plan;
use plan::Step;
use reach::Reach;

use crate::diagram::{Diagram, FALSE, Node, TRUE};
use crate::limits::{Overflow, checkpoint};
use crate::{Bracket, Chance};

pub(crate) const SOURCE: usize = 0;
pub(crate) const TARGET: usize = 1;

/// Whether no state can hold its frontier. More than two terminals also need two-way links.
pub(crate) fn is_too_wide(plan: &Plan) -> bool {
    if plan.terminals.len() > 2 {
        !Joined::suits(plan)
    } else {
        !Groups::suits(plan) && !Reach::suits(plan)
    }
}

/// Something in a network that can fail.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Element {
    Link { from: usize, to: usize, two_way: bool },
    Node(usize),
}

impl Element {
    /// The ways in which it can be crossed.
    pub(crate) fn arcs(self) -> impl Iterator<Item = (usize, usize)> {
        let (arcs, count) = match self {
            Self::Link { from, to, two_way } => {
                ([(from, to), (to, from)], 1 + usize::from(two_way))
            }
            Self::Node(_) => ([(0, 0); 2], 0),
        };
        arcs.into_iter().take(count)
    }
}

enum Outcome<S> {
    Connected,
    Severed,
    Open(S),
}

trait State: Hash + Eq + Sized {
    fn start(plan: &Plan) -> Self;
    /// The memory that one state takes.
    fn words(plan: &Plan) -> usize;
    fn after(&self, step: &Step, works: bool) -> Outcome<Self>;
}

/// Numbers the distinct items of one level.
struct Level<T> {
    items: Vec<T>,
    slots: Vec<u32>,
}

impl<T: Hash + Eq> Level<T> {
    fn new() -> Self {
        Self { items: Vec::new(), slots: Vec::new() }
    }

    /// Starts afresh, with room for `most` items.
    fn reset(&mut self, most: usize) {
        self.items.clear();
        self.slots.clear();
        self.slots.resize(2 * most + 1, u32::MAX);
    }

    #[inline]
    fn number(&mut self, item: T) -> u32 {
        let hash = FxBuildHasher.hash_one(&item).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut at = ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize;
        while let Some(held) = self.items.get(self.slots[at] as usize) {
            if *held == item {
                return self.slots[at];
            }
            at = if at == 0 { self.slots.len() } else { at } - 1;
        }
        self.slots[at] = self.items.len() as u32;
        self.items.push(item);
        self.slots[at]
    }
}

/// Where each state leads if the step's element fails and if it works: a terminal, or 2 plus the
/// number of a state in `next`.
fn expand<S: State>(states: &[S], step: &Step, next: &mut Level<S>) -> Vec<[u32; 2]> {
    next.reset(2 * states.len());
    let mut follow = |state: &S, works| match state.after(step, works) {
        Outcome::Severed => FALSE,
        Outcome::Connected => TRUE,
        Outcome::Open(state) => 2 + next.number(state),
    };
    states.iter().map(|state| [follow(state, false), follow(state, true)]).collect()
}

fn build<S: State>(plan: &Plan, max_nodes: usize) -> Result<Diagram, Overflow> {
    let (mut states, mut next) = (vec![S::start(plan)], Level::new());
    let (mut levels, mut size) = (Vec::new(), 0);
    for step in &plan.steps {
        checkpoint()?;
        size += states.len();
        if size + states.len() * S::words(plan) > max_nodes {
            return Err(Overflow);
        }
        levels.push(expand(&states, step, &mut next));
        std::mem::swap(&mut states, &mut next.items);
    }
    // From the bottom up, merge the states that turned out to behave alike.
    let mut nodes = Vec::with_capacity(size + 2);
    nodes.extend([Node::TERMINAL; 2]);
    let mut below = vec![FALSE; 2 + states.len()];
    below[TRUE as usize] = TRUE;
    let mut distinct = Level::new();
    while let Some(branches) = levels.pop() {
        distinct.reset(branches.len());
        let (first, level) = (nodes.len() as u32, levels.len() as u32);
        let images = branches.iter().map(|branch| match branch.map(|to| below[to as usize]) {
            [low, high] if low == high => low,
            [low, high] => first + distinct.number((low, high)),
        });
        below = [FALSE, TRUE].into_iter().chain(images).collect();
        nodes.extend(distinct.items.iter().map(|&(low, high)| Node { level, low, high }));
    }
    Ok(Diagram { nodes, root: below[2] })
}

/// The diagram whose levels are the steps of the plan.
pub(crate) fn compile(plan: &Plan, max_nodes: usize) -> Result<Diagram, Overflow> {
    match plan.terminals.len() {
        _ if is_too_wide(plan) => Err(Overflow),
        2 if Groups::suits(plan) => build::<Groups>(plan, max_nodes),
        2 => build::<Reach>(plan, max_nodes),
        _ => build::<Joined>(plan, max_nodes),
    }
}

/// Follows only the likeliest states. The probability of the others is the width of the bracket.
fn follow_likeliest<S: State>(
    plan: &Plan,
    chances: &[Chance],
    max_nodes: usize,
) -> Result<Bracket, Overflow> {
    let width = (max_nodes / (plan.steps.len() + 1) / S::words(plan).isqrt()).max(1);
    let (mut states, mut masses, mut next) = (vec![S::start(plan)], vec![1.0], Level::new());
    let (mut severed, mut connected, mut dropped) = (0.0, 0.0, 0.0);
    for (step, chance) in plan.steps.iter().zip(chances) {
        checkpoint()?;
        let branches = expand(&states, step, &mut next);
        let mut arriving = vec![0.0; 2 + next.items.len()];
        for ([low, high], mass) in branches.into_iter().zip(&masses) {
            arriving[low as usize] += mass * chance.down;
            arriving[high as usize] += mass * chance.up;
        }
        severed += arriving[FALSE as usize];
        connected += arriving[TRUE as usize];
        let mut open: Vec<(S, f64)> = next.items.drain(..).zip(arriving.drain(2..)).collect();
        if open.len() > width {
            open.select_nth_unstable_by(width, |a, b| b.1.total_cmp(&a.1));
            dropped += open.drain(width..).map(|(_, mass)| mass).sum::<f64>();
        }
        (states, masses) = open.into_iter().unzip();
    }
    severed += masses.iter().sum::<f64>();
    Ok(Bracket {
        lower: Chance { up: connected, down: severed + dropped }.balanced(),
        upper: Chance { up: connected + dropped, down: severed }.balanced(),
    })
}

/// Bounds on the chance of a connection, given that of each step.
pub(crate) fn enclose(
    plan: &Plan,
    chances: &[Chance],
    max_nodes: usize,
) -> Result<Bracket, Overflow> {
    match plan.terminals.len() {
        _ if is_too_wide(plan) => Err(Overflow),
        2 if Groups::suits(plan) => follow_likeliest::<Groups>(plan, chances, max_nodes),
        2 => follow_likeliest::<Reach>(plan, chances, max_nodes),
        _ => follow_likeliest::<Joined>(plan, chances, max_nodes),
    }
}
