//! Finds modules: gates whose descendants nothing else uses.
//!
//! One depth-first walk dates every visit. A gate is a module if all visits to its descendants
//! fall between entering and leaving it.

use rustc_hash::FxHashMap;

use rel_num::sort;

use super::{Graph, Literal};

/// The first and last of some dates.
type Span = (u32, u32);

fn cover(a: Span, b: Span) -> Span {
    (a.0.min(b.0), a.1.max(b.1))
}

struct Dates {
    /// From entering a node to leaving it.
    stay: Vec<Span>,
    /// Of all visits to a node and its descendants.
    visits: Vec<Span>,
}

impl Dates {
    fn of(graph: &Graph) -> Self {
        let mut stay = vec![(0, 0); graph.len()];
        let mut visits = stay.clone();
        let mut pending = vec![(graph.root.node(), false)];
        let mut date = 0;
        while let Some((node, leaving)) = pending.pop() {
            date += 1;
            if leaving {
                stay[node].1 = date;
            } else if stay[node].0 == 0 {
                stay[node].0 = date;
                pending.push((node, true));
                pending.extend(graph.inputs(node).iter().rev().map(|input| (input.node(), false)));
            }
            visits[node] = (stay[node].0, date);
        }
        for (node, gate) in graph.numbered() {
            let below = gate.inputs.iter().filter(|i| i.node() != 0).map(|i| visits[i.node()]);
            visits[node] = below.fold(visits[node], cover);
        }
        Self { stay, visits }
    }

    fn encloses(&self, node: usize, span: Span) -> bool {
        self.stay[node].0 < span.0 && span.1 < self.stay[node].1
    }

    fn is_module(&self, graph: &Graph, node: usize) -> bool {
        let mut inputs = graph.inputs(node).iter().map(|input| input.node());
        inputs.all(|input| input == 0 || self.encloses(node, self.visits[input]))
    }
}

/// Gives each independent group among the inputs of an "and" a gate of its own.
fn separate(graph: &Graph) -> Graph {
    let (dates, uses) = (Dates::of(graph), graph.uses());
    let alone: Vec<bool> =
        (0..graph.len()).map(|node| uses[node] == 1 && dates.is_module(graph, node)).collect();
    graph.rewrite(|new, node, gate, images| {
        if !graph.is_and(node) {
            return new.copy(gate, images);
        }
        let image = |position: &usize| gate.inputs[*position].through(images);
        let span = |position: &usize| dates.visits[gate.inputs[*position].node()];
        let (single, mut tangled): (Vec<usize>, Vec<usize>) =
            (0..gate.inputs.len()).partition(|&position| alone[gate.inputs[position].node()]);
        sort::by_key(&mut tangled, span);
        let mut groups: Vec<(Span, Vec<usize>)> = Vec::new();
        for position in tangled {
            match groups.last_mut() {
                Some((all, members)) if span(&position).0 <= all.1 => {
                    *all = cover(*all, span(&position));
                    members.push(position);
                }
                _ => groups.push((span(&position), vec![position])),
            }
        }
        let mut independent: Vec<Literal> = single.iter().map(image).collect();
        let mut open = Vec::new();
        for (all, mut members) in groups {
            sort::indices(&mut members);
            if dates.encloses(node, all) {
                independent.push(new.and(members.iter().map(image)));
            } else {
                open.append(&mut members);
            }
        }
        sort::indices(&mut open);
        let independent = new.and(independent);
        new.and(open.iter().map(image).chain([independent]))
    })
}

/// Hands out the modules of a graph, each after those inside it, as graphs of their own.
pub(crate) struct Decomposition {
    graph: Graph,
    is_module: Vec<bool>,
    /// What each leaf and finished module stands for: a variable of the caller's, or a constant.
    images: Vec<Literal>,
    current: usize,
}

impl Decomposition {
    pub(crate) fn new(graph: &Graph) -> Self {
        let graph = separate(&super::simplify(graph));
        let (dates, uses) = (Dates::of(&graph), graph.uses());
        let is_module =
            (0..graph.len()).map(|node| uses[node] > 0 && dates.is_module(&graph, node)).collect();
        let images = (0..graph.len()).map(Literal::of).collect();
        Self { current: graph.leaves, graph, is_module, images }
    }

    /// The next module, and the caller's variable behind each of its leaves.
    ///
    /// Its root is true when all its leaves are, unless it is constant.
    pub(crate) fn next_module(&mut self) -> Option<(Graph, Vec<usize>)> {
        self.current = (self.current + 1..self.graph.len()).find(|&node| self.is_module[node])?;
        let (gates, boundary) = self.members();
        let mut variables = Vec::new();
        let mut local = FxHashMap::default();
        for node in boundary {
            let mut image = self.images[node];
            if image.node() != 0 {
                variables.push(image.node() - 1);
                image = Literal::leaf(variables.len() - 1).negated_if(image.is_negated());
            }
            local.insert(node, image);
        }
        let mut module = Graph::new(variables.len());
        for (node, gate) in gates.into_iter().filter_map(|n| Some((n, self.graph.gate(n)?))) {
            let inputs = gate.inputs.iter().map(|i| local[&i.node()].negated_if(i.is_negated()));
            module.root = module.add(&gate.operator, inputs.collect());
            local.insert(node, module.root);
        }
        let negate = !module.evaluate(&vec![true; variables.len()]);
        module.root = module.root.negated_if(negate);
        self.images[self.current] = Literal::TRUE.negated_if(negate);
        Some((module, variables))
    }

    /// Says which variable stands for the last module. Without this call it counts as always true.
    pub(crate) fn name_module(&mut self, variable: usize) {
        let negate = self.images[self.current].is_negated();
        self.images[self.current] = Literal::leaf(variable).negated_if(negate);
    }

    /// What the whole graph stands for, once every module has been handed out.
    pub(crate) fn root(&self) -> Literal {
        self.graph.root.through(&self.images)
    }

    /// The gates of the current module, and the leaves and modules that feed them.
    fn members(&self) -> (Vec<usize>, Vec<usize>) {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut gates, mut boundary) = (Vec::new(), Vec::new());
        let mut pending = vec![self.current];
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            if self.is_module[node] && node != self.current {
                boundary.push(node);
            } else {
                gates.push(node);
                pending.extend(self.graph.inputs(node).iter().rev().map(|input| input.node()));
            }
        }
        sort::indices(&mut gates);
        (gates, boundary)
    }
}
