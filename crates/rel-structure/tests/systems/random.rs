//! Random small systems, with truth tables that are worked out from the definitions.

use rel_dist::Random;
use rel_structure::{Block, Chance, Fault, Network, Structure};

/// A state has a bit set for each working component.
pub(crate) struct Example {
    pub(crate) structure: Structure,
    pub(crate) works: Vec<bool>,
    pub(crate) chances: Vec<Chance>,
}

type Part = (String, Vec<bool>);

fn run_of(k: usize, values: &[bool], value: bool) -> bool {
    values.windows(k).any(|window| window.iter().all(|&v| v == value))
}

fn gate(random: &mut Random, parts: &[&Part], coherent: bool) -> (Block, Vec<bool>) {
    let (names, k) = (parts.iter().map(|part| part.0.as_str()), 1 + random.below(parts.len()));
    let count = |values: &[bool], value| values.iter().filter(|&&v| v == value).count();
    let kind = random.below(if coherent { 10 } else { 13 });
    let block = match kind {
        0..=2 => Block::series(names),
        3..=5 => Block::parallel(names),
        6 => Block::at_least(k, names),
        7 => Fault::at_least(k, names).into(),
        8 => Block::consecutive_working(k, names),
        9 => Block::consecutive_failures(k, names),
        10 => Fault::xor(names).into(),
        _ => (!Fault::and(names)).into(),
    };
    let works = |values: &[bool]| match kind {
        0..=2 => count(values, false) == 0,
        3..=5 => count(values, true) > 0,
        6 => count(values, true) >= k,
        7 => count(values, false) < k,
        8 => run_of(k, values, true),
        9 => !run_of(k, values, false),
        10 => count(values, false) % 2 == 0,
        _ => count(values, true) == 0,
    };
    let at = |state: usize| works(&parts.iter().map(|part| part.1[state]).collect::<Vec<_>>());
    (block, (0..parts[0].1.len()).map(at).collect())
}

fn network(random: &mut Random, parts: &[&Part]) -> (Block, Vec<bool>) {
    let nodes = 2 + random.below(parts.len().min(6));
    let (one_way, failing_nodes) = (random.below(3), random.below(2));
    let mut network = Network::new("0", &(nodes - 1).to_string());
    let (mut arcs, mut needs) = (Vec::new(), Vec::new());
    for (index, part) in parts.iter().enumerate() {
        let is_spine = index + 1 < nodes;
        let (a, b) =
            if is_spine { (index, index + 1) } else { (random.below(nodes), random.below(nodes)) };
        let (from, to, name) = (a.to_string(), b.to_string(), part.0.as_str());
        if !is_spine && random.below(4) < failing_nodes {
            network = network.node(&from, name);
            needs.push((a, part));
        } else if random.below(2) < one_way {
            network = network.one_way(&from, &to, name);
            arcs.push((a, b, part));
        } else {
            network = network.link(&from, &to, name);
            arcs.extend([(a, b, part), (b, a, part)]);
        }
    }
    let works = |state: usize| {
        let passable = |node| needs.iter().all(|(other, part)| *other != node || part.1[state]);
        let mut reached = vec![false; nodes];
        reached[0] = passable(0);
        for (from, to, part) in (0..nodes).flat_map(|_| &arcs) {
            reached[*to] |= reached[*from] && part.1[state] && passable(*to);
        }
        reached[nodes - 1]
    };
    (network.into(), (0..parts[0].1.len()).map(works).collect())
}

impl Example {
    pub(crate) fn new(seed: u64, most: usize, coherent: bool) -> Self {
        let mut random = Random::new(seed);
        let count = most - random.below(most / 2);
        let table = |bit: usize| (0..1 << count).map(|state| state >> bit & 1 == 1).collect();
        let mut parts: Vec<Part> = crate::names(count).into_iter().zip((0..).map(table)).collect();
        let mut builder = Structure::builder().with_components(crate::names(count));
        let mut unused: Vec<usize> = (0..count).collect();
        let sharing = [0.0, 0.2, 0.5][random.below(3)];
        while unused.len() > 1 {
            let is_network = random.below(5) == 0;
            let mut inputs = Vec::new();
            for _ in 0..2 + random.below(if is_network { 12 } else { 3 }) {
                if random.uniform() < sharing {
                    inputs.push(&parts[random.below(parts.len())]);
                } else if !unused.is_empty() {
                    inputs.push(&parts[unused.swap_remove(random.below(unused.len()))]);
                }
            }
            let (block, works) = if is_network {
                network(&mut random, &inputs)
            } else {
                gate(&mut random, &inputs, coherent)
            };
            let name = format!("g{}", parts.len());
            assert_eq!(block.to_string().parse::<Block>().unwrap(), block);
            builder = builder.define(&name, block);
            unused.push(parts.len());
            parts.push((name, works));
        }
        let spread = [1.0, 1.0, 30.0][random.below(3)];
        let mut chance = || match (random.uniform().powf(spread), random.below(4)) {
            (small, 0) => Chance::working(small).unwrap(),
            (small, _) => Chance::failing(small).unwrap(),
        };
        let chances = (0..count).map(|_| chance()).collect();
        let (top, works) = parts.swap_remove(unused[0]);
        Self { structure: builder.build(top).unwrap(), works, chances }
    }

    pub(crate) fn count(&self) -> usize {
        self.chances.len()
    }

    /// The probability of the states that pass a test.
    pub(crate) fn probability(&self, test: impl Fn(usize) -> bool) -> f64 {
        probability(&self.chances, test)
    }

    /// The minimal path sets, or cut sets, as masks.
    pub(crate) fn minimal(&self, cuts: bool) -> Vec<usize> {
        let all = self.works.len() - 1;
        let suffices = |set: usize| if cuts { !self.works[all ^ set] } else { self.works[set] };
        let is_minimal = |set| members(set).all(|member| !suffices(set ^ 1 << member));
        (0..=all).filter(|&set| suffices(set) && is_minimal(set)).collect()
    }
}

pub(crate) fn probability(chances: &[Chance], test: impl Fn(usize) -> bool) -> f64 {
    let of_state = |state: usize| -> f64 {
        let factor = |(bit, chance): (usize, &Chance)| {
            if state >> bit & 1 == 1 { chance.reliability() } else { chance.unreliability() }
        };
        chances.iter().enumerate().map(factor).product()
    };
    (0..1 << chances.len()).filter(|&state| test(state)).map(of_state).sum()
}

pub(crate) fn members(set: usize) -> impl Iterator<Item = usize> {
    (0..20).filter(move |bit| set >> bit & 1 == 1)
}
