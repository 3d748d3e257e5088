//! Rewriting that keeps the function, and makes it cheaper to compile or shows more modules.

use rustc_hash::FxHashMap;

use rel_num::sort;

use super::{Graph, Literal};

const MAX_ROUNDS: usize = 8;

pub(crate) fn simplify(graph: &Graph) -> Graph {
    let size = |graph: &Graph| graph.uses().iter().map(|&uses| uses as usize).sum::<usize>();
    let mut graph = flatten(graph);
    for _ in 0..MAX_ROUNDS {
        let before = size(&graph);
        graph = flatten(&absorb(&graph));
        graph = flatten(&factor(&graph));
        graph = flatten(&join_twins(&graph));
        if size(&graph) >= before {
            break;
        }
    }
    graph
}

/// a(bc) becomes abc, where nothing else uses bc.
fn flatten(graph: &Graph) -> Graph {
    let uses = graph.uses();
    let mut merged = vec![false; graph.len()];
    for (_, gate) in graph.numbered().filter(|&(node, _)| uses[node] > 0 && graph.is_and(node)) {
        for input in gate.inputs.iter().filter(|input| !input.is_negated()) {
            merged[input.node()] = uses[input.node()] == 1 && graph.is_and(input.node());
        }
    }
    graph.rewrite(|new, node, gate, images| {
        if merged[node] {
            return Literal::TRUE;
        }
        let mut pending: Vec<Literal> = gate.inputs.iter().rev().copied().collect();
        let mut inputs = Vec::new();
        while let Some(input) = pending.pop() {
            if merged[input.node()] {
                pending.extend(graph.inputs(input.node()).iter().rev());
            } else {
                inputs.push(input.through(images));
            }
        }
        new.add(&gate.operator, inputs)
    })
}

/// In a·f(a), f matters only when a is true, so f(true) will do if nothing else uses f.
fn absorb(graph: &Graph) -> Graph {
    let uses = graph.uses();
    let mut given: Vec<Option<bool>> = vec![None; graph.len()];
    let mut rewritten = graph.clone();
    let tops = graph.numbered().filter(|&(node, _)| uses[node] > 1 || node == graph.root.node());
    let mut tasks: Vec<Task> = tops.map(|(node, _)| Task::Enter(node)).collect();
    enum Task {
        Enter(usize),
        Forget(usize),
    }
    while let Some(task) = tasks.pop() {
        let node = match task {
            Task::Enter(node) => node,
            Task::Forget(node) => {
                given[node] = None;
                continue;
            }
        };
        let inputs = &mut rewritten.gates[node - graph.leaves - 1].inputs;
        for input in inputs.iter_mut() {
            if let Some(value) = given[input.node()] {
                *input = Literal::TRUE.negated_if(value == input.is_negated());
            }
        }
        for input in inputs.iter().filter(|i| graph.is_and(node) && i.node() != 0) {
            given[input.node()] = Some(!input.is_negated());
            tasks.push(Task::Forget(input.node()));
        }
        let private = |&input: &usize| uses[input] == 1 && graph.gate(input).is_some();
        tasks.extend(inputs.iter().map(|input| input.node()).filter(private).map(Task::Enter));
    }
    rewritten.rewrite(|new, _, gate, images| new.copy(gate, images))
}

/// (a + b)(a + c) becomes a + bc.
fn factor(graph: &Graph) -> Graph {
    let uses = graph.uses();
    graph.rewrite(|new, node, gate, images| {
        if !graph.is_and(node) {
            return new.copy(gate, images);
        }
        let mut inputs: Vec<Literal> = gate.inputs.iter().map(|i| i.through(images)).collect();
        let mut holders: FxHashMap<Literal, Vec<usize>> = FxHashMap::default();
        for (position, input) in inputs.iter().enumerate() {
            let private = uses[gate.inputs[position].node()] == 1;
            if private && input.is_negated() && new.is_and(input.node()) {
                for &term in new.inputs(input.node()) {
                    holders.entry(term).or_default().push(position);
                }
            }
        }
        let mut common: Vec<_> = holders.into_iter().filter(|(_, held)| held.len() > 1).collect();
        sort::by_key(&mut common, |(term, held)| (std::cmp::Reverse(held.len()), *term));
        let mut taken = vec![false; inputs.len()];
        for (_, mut held) in common {
            held.retain(|&position| !taken[position]);
            if held.len() > 1 {
                let clauses: Vec<Literal> = held.iter().map(|&position| inputs[position]).collect();
                held.iter().for_each(|&at| (taken[at], inputs[at]) = (true, Literal::TRUE));
                inputs[held[0]] = factored(new, &clauses);
            }
        }
        new.and(inputs)
    })
}

/// The "and" of negated "and" gates, with the inputs that they all have taken outside.
fn factored(graph: &mut Graph, clauses: &[Literal]) -> Literal {
    let terms: Vec<Vec<Literal>> =
        clauses.iter().map(|c| graph.inputs(c.node()).to_vec()).collect();
    let mut counts: FxHashMap<Literal, usize> = FxHashMap::default();
    terms.iter().flatten().for_each(|&term| *counts.entry(term).or_default() += 1);
    let is_common = |term: &Literal| counts[term] == clauses.len();
    let rests: Vec<Literal> =
        terms.iter().map(|own| graph.and(own.iter().copied().filter(|t| !is_common(t)))).collect();
    let any_rest = graph.or(rests);
    !graph.and(terms[0].iter().copied().filter(is_common).chain([any_rest]))
}

/// Inputs that only ever appear together become one input.
fn join_twins(graph: &Graph) -> Graph {
    let uses = graph.uses();
    let mut parents: Vec<Vec<usize>> = vec![Vec::new(); 2 * graph.len()];
    for (node, gate) in graph.numbered().filter(|&(node, _)| uses[node] > 0 && graph.is_and(node)) {
        gate.inputs.iter().for_each(|input| parents[input.0 as usize].push(node));
    }
    let mut families: FxHashMap<&[usize], Vec<Literal>> = FxHashMap::default();
    for (literal, parents) in (0..).map(Literal).zip(&parents) {
        if parents.len() > 1 && parents.len() == uses[literal.node()] as usize {
            families.entry(parents).or_default().push(literal);
        }
    }
    let mut twins: Vec<&[Literal]> = vec![&[]; parents.len()];
    for family in families.values() {
        family.iter().for_each(|member| twins[member.0 as usize] = family);
    }
    graph.rewrite(|new, _, gate, images| {
        let inputs = gate.inputs.iter().map(|&input| match twins[input.0 as usize] {
            [] => input.through(images),
            family if family[0] == input => new.and(family.iter().map(|m| m.through(images))),
            _ => Literal::TRUE,
        });
        let inputs = inputs.collect();
        new.add(&gate.operator, inputs)
    })
}
