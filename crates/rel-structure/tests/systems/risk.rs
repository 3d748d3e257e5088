//! Event trees, groups, substitutions, missions and uncertainty, against enumeration.

use rel_dist::{Life, Random, Weibull};
use rel_structure::{
    BasicEvent, Block, CauseGroup, Chance, Changes, ComponentModel, DEFAULT_MAX_NODES, Direction,
    EventPath, EventTree, Expression, FactorModel, Fault, Network, Operation, RiskModel,
    Substitution, System, UncertainLife,
};

use crate::random::Example;
use crate::{close, names};

const EVENTS: usize = 7;

/// The probability of the states, with a bit set for each event that occurs, in which this holds.
fn probability(chances: &[f64], holds: impl Fn(usize) -> bool) -> f64 {
    let of = |state: usize| -> f64 {
        chances
            .iter()
            .enumerate()
            .map(|(bit, q)| if state >> bit & 1 == 1 { *q } else { 1.0 - q })
            .product()
    };
    (0..1 << chances.len()).filter(|&state| holds(state)).map(of).sum()
}

fn model_of(chances: &[f64]) -> RiskModel {
    let named = names(chances.len()).into_iter().zip(chances);
    named.fold(RiskModel::new(), |model, (name, &q)| {
        model.with_event(name, Chance::failing(q).unwrap())
    })
}

fn unreliability(model: &RiskModel, top: Option<&str>) -> f64 {
    let top = model.top_event(top).unwrap();
    let chance = top.structure().compile().unwrap().evaluate(&top.chances(None).unwrap());
    chance.unwrap().unreliability()
}

/// A formula over the events and, as the last bit, a house event; with its truth table.
fn formula(random: &mut Random, depth: usize, negation: bool) -> (Fault, Vec<bool>) {
    if depth == 0 {
        let bit = random.below(EVENTS + usize::from(negation));
        let name = if bit == EVENTS { "house".to_owned() } else { format!("c{bit}") };
        return (name.into(), (0..2 << EVENTS).map(|state| state >> bit & 1 == 1).collect());
    }

    let (inputs, tables): (Vec<Fault>, Vec<Vec<bool>>) =
        (0..3).map(|_| formula(random, depth - 1, negation)).unzip();
    let least = 1 + random.below(3);
    let is_negated = negation && random.below(4) == 0;
    let holds =
        |state: usize| (tables.iter().filter(|table| table[state]).count() >= least) != is_negated;
    let gate = Fault::at_least(least, inputs);
    (if is_negated { !gate } else { gate }, (0..2 << EVENTS).map(holds).collect())
}

fn chances(random: &mut Random) -> Vec<f64> {
    (0..EVENTS)
        .map(|_| [0.0, 1.0, random.uniform(), random.uniform().powi(9)][random.below(9).min(3)])
        .collect()
}

#[test]
fn sequences_sum_their_paths_under_the_house_events_of_each() {
    for seed in 0..150 {
        let mut random = Random::new(seed);
        let chances = chances(&mut random);
        let mut model = model_of(&chances).with_house("house", false);

        // Each path has its weight, its house event and the states in which it is followed.
        let mut paths = vec![(EventPath::new(), 1.0, 0, vec![true; 1 << EVENTS])];
        for level in 0..3 {
            let (gate, table) = formula(&mut random, 2, true);
            let name = format!("g{level}");
            model = model.with_gate(&name, gate);
            let mut forked = Vec::new();
            for (path, weight, house, states) in paths {
                let going_on = |occurs: bool| {
                    (0..1 << EVENTS)
                        .map(|state| states[state] && table[state | house << EVENTS] == occurs)
                        .collect()
                };
                let switch = Changes::new().with_house("house", house == 0);
                let failed =
                    path.clone().collect(name.as_str()).change(&switch, Direction::Forward);
                forked.push((failed.weigh(0.5), 0.5 * weight, 1 - house, going_on(true)));
                forked.push((path.collect(!Fault::named(&name)), weight, house, going_on(false)));
            }
            paths = forked;
        }

        let mut tree = EventTree::new("start");
        let mut wanted = [0.0; 3];
        for (index, (path, weight, _, states)) in paths.into_iter().enumerate() {
            tree = tree.with_path(&format!("s{}", index % 3), path);
            wanted[index % 3] += weight * probability(&chances, |state| states[state]);
        }

        for (found, want) in
            model.sequences(&tree, None, DEFAULT_MAX_NODES).unwrap().iter().zip(wanted)
        {
            close(found.exact().unwrap(), want, 1e-12);
        }
        for limit in [60, 300] {
            for (found, want) in model.sequences(&tree, None, limit).iter().flatten().zip(wanted) {
                assert!(found.lower <= want * (1.0 + 1e-12) && want <= found.upper * (1.0 + 1e-12));
            }
        }
    }
}

#[test]
fn an_event_keeps_the_probability_that_it_had_when_first_collected() {
    let model = model_of(&[0.1, 0.2]);
    let worse = Changes::new()
        .with_event("c0", Chance::failing(0.5).unwrap())
        .with_event("c1", Chance::failing(0.7).unwrap());
    let mut tree = EventTree::new("start");
    for (name, direction) in [
        ("forward", Direction::Forward),
        ("backward", Direction::Backward),
        ("both", Direction::Both),
    ] {
        tree = tree.with_path(
            name,
            EventPath::new()
                .collect("c0")
                .change(&worse, direction)
                .collect(Fault::and(["c0", "c1"])),
        );
    }

    for (found, want) in
        model.sequences(&tree, None, DEFAULT_MAX_NODES).unwrap().iter().zip([0.07, 0.1, 0.35])
    {
        close(found.exact().unwrap(), want, 1e-14);
    }
}

#[test]
fn all_tops_and_a_sequence_as_the_top() {
    for seed in 0..50 {
        let mut random = Random::new(seed);
        let chances = chances(&mut random);
        let (first, second) = (formula(&mut random, 3, true), formula(&mut random, 2, true));
        let tree = EventTree::new("start")
            .with_path("end", EventPath::new().collect("first").collect(!Fault::named("second")));
        let model = model_of(&chances)
            .with_house("house", false)
            .with_gate("first", first.0)
            .with_gate("second", second.0)
            .with_tree(tree);

        for (found, table) in model
            .top_probabilities(None, DEFAULT_MAX_NODES)
            .unwrap()
            .iter()
            .zip([&first.1, &second.1])
        {
            close(found.exact().unwrap(), probability(&chances, |state| table[state]), 1e-12);
        }
        close(
            unreliability(&model, Some("start.end")),
            probability(&chances, |state| first.1[state] && !second.1[state]),
            1e-12,
        );
    }
}

#[test]
fn an_event_without_a_probability_leaves_open_only_what_needs_it() {
    let model = model_of(&[0.1])
        .with_event("x", BasicEvent::unknown())
        .with_gate("known", "c0")
        .with_gate("open", Fault::and(["c0", "x"]));
    let tops = model.top_probabilities(None, DEFAULT_MAX_NODES).unwrap();
    assert_eq!((tops[0].exact(), tops[1].exact()), (Some(0.1), None));
    assert_eq!(model.top_event(Some("open")).unwrap().unknown_events(), ["x"]);
    assert_eq!(unreliability(&model, Some("known")), 0.1);
}

#[test]
fn sets_under_negation_are_those_of_the_truth_table() {
    for seed in 0..200 {
        let example = Example::new(seed, 7, false);
        let count = example.count();
        let system = example.structure.compile().unwrap();
        let all = (1 << count) - 1;
        let bits = |members: &[usize]| members.iter().map(|member| 1 << member).sum::<usize>();

        let fails = |failed: usize| !example.works[all ^ failed];
        let is_least = |set: usize| (0..set).all(|part| part & set != part || !fails(part));
        let mut cuts: Vec<usize> =
            system.minimal_failures().unwrap().iter().map(|set| bits(&set)).collect();
        cuts.sort_unstable();
        assert_eq!(
            cuts,
            (0..=all).filter(|&set| fails(set) && is_least(set)).collect::<Vec<_>>(),
            "{seed}"
        );

        let implies = |failed: usize, working: usize| {
            (0..=all).all(|state| state & failed != failed || state & working != 0 || fails(state))
        };
        let is_prime = |&(failed, working): &(usize, usize)| {
            let mut members =
                (0..count).map(|bit| 1 << bit).filter(|bit| (failed | working) & bit != 0);
            failed & working == 0
                && implies(failed, working)
                && members.all(|bit| !implies(failed & !bit, working & !bit))
        };
        let wanted: Vec<(usize, usize)> = (0..=all)
            .flat_map(|failed| (0..=all).map(move |working| (failed, working)))
            .filter(is_prime)
            .collect();

        let primes = system.prime_implicants().unwrap();
        let listed: Vec<_> = primes.likeliest(&example.chances).unwrap().collect();
        assert!(listed.is_sorted_by(|a, b| a.probability >= b.probability * (1.0 - 1e-9)));
        let mut found: Vec<(usize, usize)> =
            listed.iter().map(|prime| (bits(&prime.failed), bits(&prime.working))).collect();
        found.sort_unstable();
        assert_eq!(
            (primes.count().to_u128(), found),
            (Some(wanted.len() as u128), wanted),
            "{seed}"
        );
    }
}

#[test]
fn each_model_of_a_group_gives_its_sets_their_shares() {
    let total = 0.2;
    for (kind, factors, shares) in [
        (FactorModel::Beta, vec![0.1], [0.9, 0.0, 0.1]),
        (FactorModel::GreekLetters, vec![0.1, 0.3], [0.9, 0.035, 0.03]),
        (FactorModel::Alpha, vec![0.8, 0.15, 0.05], [0.8 / 1.25, 0.15 / 1.25, 0.15 / 1.25]),
        (FactorModel::Phi, vec![0.7, 0.2, 0.1], [0.7, 0.2, 0.1]),
    ] {
        // Event k - 1 is the failure of the members whose bits are set in k.
        let chances: Vec<f64> =
            (1..8_u32).map(|set| total * shares[set.count_ones() as usize - 1]).collect();
        let failed = |state: usize| {
            (1..8).filter(|set| state >> (set - 1) & 1 == 1).fold(0_u32, |all, set| all | set)
        };

        let group = CauseGroup::new("group", names(3), kind, factors).unwrap();
        let model = model_of(&[total; 3]).with_group(group).with_top(Fault::at_least(2, names(3)));
        close(
            unreliability(&model, None),
            probability(&chances, |state| failed(state).count_ones() >= 2),
            1e-13,
        );
    }
}

#[test]
fn substitutions_delete_recover_and_exchange() {
    let chances = [0.1, 0.2, 0.3, 0.4];
    let model = model_of(&chances).with_top(Fault::at_least(2, names(3)));
    let both = || Fault::and(["c0", "c1"]);
    let under = |rule: Substitution| unreliability(&model.clone().with_substitution(rule), None);
    let top = |state: usize| (state & 7).count_ones() >= 2;

    close(
        under(Substitution::new(both(), Fault::house(false))),
        probability(&chances, |state| top(state) && state & 3 != 3),
        1e-14,
    );
    close(
        under(Substitution::new(both(), "c3")),
        probability(&chances, |state| top(state) && state & 11 != 3),
        1e-14,
    );
    let exchanged = |state: usize| [0b1010, 0b0101, 0b0110].iter().any(|set| state & set == *set);
    close(
        under(Substitution::new(both(), "c3").with_source(["c0"])),
        probability(&chances, exchanged),
        1e-14,
    );
}

#[test]
fn a_mission_is_the_sum_over_the_phases_in_which_its_parts_fail() {
    const PHASES: usize = 3;
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let lives: Vec<Weibull> =
            (0..EVENTS).map(|_| Weibull::new(0.5 + 2.0 * random.uniform(), 9.0).unwrap()).collect();
        let mut model = RiskModel::new();
        for (name, life) in names(EVENTS).into_iter().zip(&lives) {
            model = model.with_event(name, ComponentModel::Life((*life).into()));
        }
        let mut tables = Vec::new();
        for phase in 0..PHASES {
            let (fault, table) = formula(&mut random, 2, false);
            model = model.with_phase(format!("p{phase}"), 2.0, fault);
            tables.push(table);
        }

        let mut wanted = [0.0; PHASES + 1];
        for course in 0..(PHASES + 1).pow(EVENTS as u32) {
            let fails_in = |part: usize| course / (PHASES + 1).pow(part as u32) % (PHASES + 1);
            let alive = |part: usize, phase: usize| {
                if phase > PHASES { 0.0 } else { lives[part].reliability(2.0 * phase as f64) }
            };
            let state = |phase: usize| {
                (0..EVENTS)
                    .filter(|&part| fails_in(part) <= phase)
                    .map(|part| 1 << part)
                    .sum::<usize>()
            };
            let end = (0..PHASES).find(|&phase| tables[phase][state(phase)]).unwrap_or(PHASES);
            wanted[end] += (0..EVENTS)
                .map(|part| alive(part, fails_in(part)) - alive(part, fails_in(part) + 1))
                .product::<f64>();
        }

        let mission = model.mission(DEFAULT_MAX_NODES).unwrap();
        for (found, want) in
            mission.phases.iter().map(|phase| &phase.failure).chain([&mission.success]).zip(wanted)
        {
            close(found.exact().unwrap(), want, 1e-10);
        }
    }
}

#[test]
fn all_the_terminals_of_a_network_must_be_connected() {
    const NODES: usize = 6;
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let links: Vec<[usize; 2]> = (0..10)
            .map(|at| {
                if at + 1 < NODES {
                    [at, at + 1]
                } else {
                    [random.below(NODES), random.below(NODES)]
                }
            })
            .collect();
        let terminals = [0, 5, 1 + random.below(4), 1 + random.below(4)];
        let mut network = Network::new("0", "5");
        for terminal in &terminals[2..] {
            network = network.with_terminal(&terminal.to_string());
        }
        for ([a, b], name) in links.iter().zip(names(10)) {
            network = network.link(&a.to_string(), &b.to_string(), name);
        }

        let hub = random.below(NODES);
        network = network.node(&hub.to_string(), "c10");

        let is_split = |failed: usize| {
            let passable = !((failed >> 10 & 1) << hub);
            let mut reached = 1 & passable;
            for (bit, [a, b]) in (0..NODES).flat_map(|_| links.iter().enumerate()) {
                let ends = 1 << a | 1 << b;
                reached |=
                    if failed >> bit & 1 == 0 && reached & ends != 0 { ends & passable } else { 0 };
            }
            terminals.iter().any(|terminal| reached >> terminal & 1 == 0)
        };
        let found = System::new(Block::from(network))
            .unwrap()
            .evaluate(&[Chance::failing(0.2).unwrap(); 11]);
        close(found.unwrap().unreliability(), probability(&[0.2; 11], is_split), 1e-13);
    }
}

#[test]
fn independent_doubts_leave_the_mean_of_any_tree_as_it_is() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let means: Vec<f64> = (0..EVENTS).map(|_| 0.1 + 0.3 * random.uniform()).collect();
        let (fault, table) = formula(&mut random, 3, true);
        let mut model = RiskModel::new().with_house("house", false).with_top(fault);
        for (index, (name, &mean)) in names(EVENTS).into_iter().zip(&means).enumerate() {
            let deviate = match index % 3 {
                0 => Expression::new(Operation::Uniform, [0.0, 2.0 * mean]),
                1 => Expression::new(Operation::Beta, [5.0 * mean, 5.0 - 5.0 * mean]),
                _ => Expression::new(Operation::Gamma, [200.0, mean / 200.0]),
            };
            model = model.with_event(name, BasicEvent::new(deviate.unwrap()).unwrap());
        }

        let top = model.top_event(None).unwrap();
        let doubt = top.uncertainty(&top.structure().compile().unwrap(), None, 5001, seed).unwrap();
        assert_eq!(doubt.draws().len(), 5001);
        assert!(
            (doubt.mean() - probability(&means, |state| table[state])).abs()
                <= 4.0 * doubt.se() + 1e-12,
            "{seed}"
        );
    }
}

#[test]
fn parts_that_share_an_uncertain_life_share_its_error() {
    let life = |normal: f64| Weibull::new(2.0, 100.0 * (0.3 * normal).exp()).unwrap();
    let uncertain = UncertainLife::new("fit", 1, move |normals| Some(life(normals[0]).into()));
    let pump =
        BasicEvent::from(ComponentModel::Life(life(0.0).into())).with_uncertain_life(uncertain);
    let valve = BasicEvent::new(Expression::new(Operation::Uniform, [0.0, 1e-9]).unwrap()).unwrap();
    let model = RiskModel::new()
        .with_event("valve", valve)
        .with_event("a", pump.clone())
        .with_event("b", pump);
    let top = model
        .with_top(Fault::or(["valve".into(), Fault::and(["a", "b"])]))
        .top_event(None)
        .unwrap();

    let doubt =
        top.uncertainty(&top.structure().compile().unwrap(), Some(50.0), 100_000, 1).unwrap();
    // The top falls as the normal rises, so its quantiles are those of the normal, reversed.
    close(doubt.quantile(0.841_344_746), life(-1.0).cdf(50.0).powi(2), 0.02);
    assert_eq!(doubt.drivers()[0].name, "fit");
    assert!(
        doubt.drivers()[0].rank_correlation > 0.999
            && doubt.drivers()[1].rank_correlation.abs() < 0.04
    );
}
