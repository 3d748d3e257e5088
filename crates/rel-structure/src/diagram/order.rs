//! Orders of the variables. The size of a diagram depends on little else, and no rule always wins.

use rel_num::sort;

use crate::logic::{Graph, Operator};

/// The leaves in the order of a depth-first walk that takes inputs by rising `rank`.
fn depth_first(graph: &Graph, rank: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut seen = vec![false; graph.len()];
    let mut order = Vec::new();
    let mut pending = vec![graph.root.node()];
    while let Some(node) = pending.pop() {
        if node == 0 || std::mem::replace(&mut seen[node], true) {
            continue;
        }
        let Some(gate) = graph.gate(node) else {
            order.push(node - 1);
            continue;
        };
        let start = pending.len();
        pending.extend(gate.inputs.iter().rev().map(|input| input.node()));
        // The inputs of a network are already in the order that suits it.
        if !matches!(gate.operator, Operator::Connected(_)) {
            sort::by(&mut pending[start..], |&a, &b| rank(b).total_cmp(&rank(a)));
        }
    }
    order
}

/// The number of leaves that each node would have if nothing were shared.
fn weights(graph: &Graph) -> Vec<f64> {
    let mut weights = vec![1.0; graph.len()];
    for (node, gate) in graph.numbered() {
        weights[node] = gate.inputs.iter().map(|input| weights[input.node()]).sum();
    }
    weights
}

/// Sends a unit of weight down from the root, split evenly at each gate, and takes the leaf that
/// gets most. Then does the same without that leaf. Large modules take several leaves at a time.
fn most_influential_first(graph: &Graph) -> Vec<usize> {
    let batch = (graph.leaves * graph.len()).div_ceil(1 << 20);
    let mut left: Vec<usize> = depth_first(graph, |_| 0.0);
    let mut order = Vec::new();
    while !left.is_empty() {
        let mut ways = vec![0; graph.len()];
        left.iter().for_each(|leaf| ways[leaf + 1] = 1);
        for (node, gate) in graph.numbered() {
            ways[node] = gate.inputs.iter().filter(|input| ways[input.node()] > 0).count();
        }
        let mut shares = vec![0.0_f64; graph.len()];
        shares[graph.root.node()] = 1.0;
        for (node, gate) in graph.numbered().rev().filter(|&(node, _)| ways[node] > 0) {
            let each = shares[node] / ways[node] as f64;
            gate.inputs.iter().for_each(|input| shares[input.node()] += each);
        }
        sort::by(&mut left, |a, b| shares[b + 1].total_cmp(&shares[a + 1]));
        order.extend(left.drain(..batch.min(left.len())));
    }
    order
}

/// Pulls each gate and its inputs towards their common centre, again and again.
fn drawn_together(graph: &Graph, mut order: Vec<usize>) -> Vec<usize> {
    const ROUNDS: usize = 30;
    let mut position = vec![0.0; graph.len()];
    order.iter().zip(0..).for_each(|(leaf, at)| position[leaf + 1] = f64::from(at));
    for (node, gate) in graph.numbered() {
        let sum: f64 = gate.inputs.iter().map(|input| position[input.node()]).sum();
        position[node] = sum / gate.inputs.len() as f64;
    }
    let mut nodes: Vec<usize> = (1..graph.len()).collect();
    for _ in 0..ROUNDS {
        let mut pulls = vec![(0.0, 0.0); graph.len()];
        for (node, gate) in graph.numbered() {
            let members = || gate.inputs.iter().map(|input| input.node()).chain([node]);
            let centre = members().map(|m| position[m]).sum::<f64>() / members().count() as f64;
            members().for_each(|m| pulls[m] = (pulls[m].0 + centre, pulls[m].1 + 1.0));
        }
        let target = |node: usize| -> f64 { pulls[node].0 / pulls[node].1 };
        sort::by_number(&mut nodes, |&index| target(index));
        nodes.iter().zip(0..).for_each(|(&node, at)| position[node] = f64::from(at));
    }
    sort::by_number(&mut order, |item| position[item + 1]);
    order
}

/// The orders to try, each worked out only when it is asked for. The first, which takes the
/// largest inputs first, is the one least often bad.
pub(super) fn candidates(graph: &Graph) -> impl Iterator<Item = Vec<usize>> {
    let (weights, uses) = (weights(graph), graph.uses());
    (0..6).map(move |rule| match rule {
        0 => depth_first(graph, |node| -weights[node]),
        1 => depth_first(graph, |node| 0.5 / weights[node] - f64::from(uses[node])),
        2 => most_influential_first(graph),
        3 => drawn_together(graph, depth_first(graph, |node| -weights[node])),
        4 => depth_first(graph, |node| weights[node]),
        _ => depth_first(graph, |_| 0.0),
    })
}
