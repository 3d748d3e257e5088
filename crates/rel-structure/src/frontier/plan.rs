//! The order in which a network's links are decided, chosen to keep the frontier narrow.
//!
//! The frontier is the set of nodes with some links decided and some not. The number of states
//! grows about fourfold with each node on it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rel_num::sort;

use super::{Element, SOURCE, TARGET};

/// The decision on one link or node.
#[derive(Debug, Clone)]
pub(super) struct Step {
    /// With places for node numbers: the terminals keep theirs, and other nodes borrow one while
    /// they are on the frontier.
    pub(super) element: Element,
    /// Places by which no later link can be entered.
    pub(super) no_exit: Vec<usize>,
    /// Places to which no later link leads.
    pub(super) no_entry: Vec<usize>,
    /// Places that are given back.
    pub(super) freed: Vec<usize>,
    /// The places of the terminals that no earlier link has touched.
    pub(super) new_terminals: Vec<usize>,
    /// Whether all the terminals have now been touched.
    pub(super) has_met_all: bool,
}

/// A network whose terminals never fail, with its elements in the order of decision.
#[derive(Debug)]
pub(crate) struct Plan {
    nodes: usize,
    /// The source, the target and any others.
    pub(super) terminals: Vec<usize>,
    elements: Vec<Element>,
    pub(super) steps: Vec<Step>,
    pub(super) places: usize,
}

type Links = [(usize, usize)];

impl Plan {
    /// The plan, and the position in `elements` of each of its steps. Links that cannot be reached
    /// from the source are left out. A node may be listed once, and a terminal not at all.
    pub(crate) fn new(
        nodes: usize,
        terminals: &[usize],
        elements: &[Element],
    ) -> (Self, Vec<usize>) {
        let mut node_element = vec![None; nodes];
        let (mut links, mut link_element) = (Vec::new(), Vec::new());
        let reached = reachable(nodes, elements, &vec![true; elements.len()]);
        for (position, element) in elements.iter().enumerate() {
            match *element {
                Element::Node(node) => node_element[node] = Some(position),
                Element::Link { from, to, two_way } => {
                    if from != to && (reached[from] || two_way && reached[to]) {
                        links.push((from, to));
                        link_element.push(position);
                    }
                }
            }
        }
        let mut positions = Vec::new();
        for link in best_order(nodes, &links) {
            let (from, to) = links[link];
            positions.extend([from, to].into_iter().filter_map(|node| node_element[node].take()));
            positions.push(link_element[link]);
        }
        let elements: Vec<Element> = positions.iter().map(|&at| elements[at]).collect();
        let (steps, places) = schedule(nodes, terminals, &elements);
        (Self { nodes, terminals: terminals.to_vec(), elements, steps, places }, positions)
    }

    /// Whether every terminal can be reached, given which steps' elements work.
    pub(crate) fn connects(&self, working: &[bool]) -> bool {
        let reached = reachable(self.nodes, &self.elements, working);
        self.terminals.iter().all(|&terminal| reached[terminal])
    }
}

fn reachable(nodes: usize, elements: &[Element], working: &[bool]) -> Vec<bool> {
    let mut passable = vec![true; nodes];
    let mut exits = vec![Vec::new(); nodes];
    for (element, &works) in elements.iter().zip(working) {
        match *element {
            Element::Node(node) => passable[node] = works,
            Element::Link { .. } if !works => {}
            Element::Link { .. } => element.arcs().for_each(|(from, to)| exits[from].push(to)),
        }
    }
    let mut reached = vec![false; nodes];
    let mut pending = vec![SOURCE];
    while let Some(node) = pending.pop() {
        if passable[node] && !std::mem::replace(&mut reached[node], true) {
            pending.extend(&exits[node]);
        }
    }
    reached
}

fn schedule(nodes: usize, terminals: &[usize], elements: &[Element]) -> (Vec<Step>, usize) {
    let (mut last_exit, mut last_entry) = (vec![0; nodes], vec![0; nodes]);
    for (index, element) in elements.iter().enumerate() {
        element.arcs().for_each(|(from, to)| (last_exit[from], last_entry[to]) = (index, index));
    }
    let mut place = vec![None; nodes];
    (place[SOURCE], place[TARGET]) = (Some(SOURCE), Some(TARGET));
    let (mut free, mut places) = (Vec::new(), 2);
    let mut is_unmet = vec![false; nodes];
    terminals.iter().for_each(|&terminal| is_unmet[terminal] = true);
    let mut unmet = terminals.len();

    let mut steps = Vec::new();
    for (index, element) in elements.iter().enumerate() {
        let mut place_of = |node: usize| {
            *place[node].get_or_insert_with(|| {
                free.pop().unwrap_or_else(|| {
                    places += 1;
                    places - 1
                })
            })
        };
        let (element, ends) = match *element {
            Element::Node(node) => (Element::Node(place_of(node)), vec![]),
            Element::Link { from, to, two_way } => {
                (Element::Link { from: place_of(from), to: place_of(to), two_way }, vec![from, to])
            }
        };
        let places_where = |ended: &dyn Fn(usize) -> bool| -> Vec<usize> {
            ends.iter().filter(|&&node| ended(node)).filter_map(|&node| place[node]).collect()
        };
        let no_exit = places_where(&|node| last_exit[node] <= index);
        let no_entry = places_where(&|node| last_entry[node] <= index);
        let freed = places_where(&|node| last_exit[node].max(last_entry[node]) <= index);
        free.extend(freed.iter().filter(|&&place| place > TARGET));

        let new_terminals = places_where(&|node| is_unmet[node]);
        ends.iter().for_each(|&node| is_unmet[node] = false);
        unmet -= new_terminals.len();
        steps.push(Step {
            element,
            no_exit,
            no_entry,
            freed,
            new_terminals,
            has_met_all: unmet == 0,
        });
    }
    (steps, places)
}

/// Tries sweeps from several nodes, and keeps the one with the fewest states by estimate.
fn best_order(nodes: usize, links: &Links) -> Vec<usize> {
    const WORK: usize = 20_000;
    let mut neighbours = vec![Vec::new(); nodes];
    for &(a, b) in links {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let farthest = |start| sweep(&neighbours, start, false).last().copied().unwrap_or(start);
    let mut starts = vec![SOURCE, TARGET, farthest(SOURCE), farthest(farthest(SOURCE))];
    let extra = (WORK / (links.len() + nodes)).clamp(1, 16);
    starts.extend((2..nodes).step_by(nodes.div_ceil(extra)));
    let mut best = (estimate(nodes, links, 0..links.len()), (0..links.len()).collect());
    for (start, greedy) in starts.into_iter().flat_map(|start| [(start, false), (start, true)]) {
        let mut rank = vec![usize::MAX; nodes];
        sweep(&neighbours, start, greedy).into_iter().zip(0..).for_each(|(n, at)| rank[n] = at);
        for by_later_end in [false, true] {
            let mut order: Vec<usize> = (0..links.len()).collect();
            sort::by_key(&mut order, |&link| {
                let (a, b) = (rank[links[link].0], rank[links[link].1]);
                if by_later_end { (a.max(b), a.min(b)) } else { (a.min(b), a.max(b)) }
            });
            let states = estimate(nodes, links, order.iter().copied());
            if states < best.0 {
                best = (states, order);
            }
        }
    }
    best.1
}

/// The nodes breadth first or, if `greedy`, taking next the one that widens the frontier least.
fn sweep(neighbours: &[Vec<usize>], start: usize, greedy: bool) -> Vec<usize> {
    let mut open: Vec<usize> = neighbours.iter().map(Vec::len).collect();
    let mut closes = vec![0_isize; neighbours.len()];
    let mut found = vec![usize::MAX; neighbours.len()];
    let mut taken = vec![false; neighbours.len()];
    let mut queue = BinaryHeap::from([Reverse((0, 0, start))]);
    let (mut order, mut clock) = (Vec::new(), 0);
    while let Some(Reverse((_, _, node))) = queue.pop() {
        if std::mem::replace(&mut taken[node], true) {
            continue;
        }
        order.push(node);
        let mut changed = Vec::new();
        for &next in &neighbours[node] {
            open[next] -= 1;
            clock += 1;
            found[next] = found[next].min(clock);
            changed.push(next);
        }
        let nearly_closed = neighbours[node].iter().chain([&node]);
        for &near in nearly_closed.filter(|&&near| greedy && taken[near] && open[near] == 1) {
            if let Some(&last) = neighbours[near].iter().find(|&&next| !taken[next]) {
                closes[last] += 1;
                changed.push(last);
            }
        }
        for next in changed.into_iter().filter(|&next| !taken[next]) {
            let growth = if greedy { isize::from(open[next] > 0) - closes[next] } else { 0 };
            queue.push(Reverse((growth, found[next], next)));
        }
    }
    order
}

fn estimate(nodes: usize, links: &Links, order: impl Iterator<Item = usize>) -> f64 {
    let mut degree = vec![0; nodes];
    links.iter().flat_map(|&(a, b)| [a, b]).for_each(|node| degree[node] += 1);
    let mut decided = vec![0; nodes];
    let (mut width, mut terminals, mut states) = (0, 0, 0.0);
    for link in order {
        for node in [links[link].0, links[link].1] {
            decided[node] += 1;
            if node > TARGET {
                width += i32::from(decided[node] == 1) - i32::from(decided[node] == degree[node]);
            } else {
                terminals += i32::from(decided[node] == 1);
            }
        }
        // Each terminal that has been met marks one of the groups on the frontier.
        states += 3.5_f64.powi(width) * (1.0 + f64::from(width) / 4.0).powi(terminals);
    }
    states
}
