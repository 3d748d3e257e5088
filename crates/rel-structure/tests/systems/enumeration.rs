//! Every result on random small systems, against a walk through all their states.

use rel_structure::{Chance, ErrorKind, StateDistribution, System};

use crate::close;
use crate::random::{Example, members, probability};

fn examples(count: u64, coherent: bool) -> impl Iterator<Item = (Example, System)> {
    (0..count).map(move |seed| Example::new(seed, 10, coherent)).map(|example| {
        let system = example.structure.compile().unwrap();
        (example, system)
    })
}

#[test]
fn probability_structure_function_dual_and_coherence() {
    for (example, system) in examples(1000, true).chain(examples(1000, false)) {
        let (works, count) = (&example.works, example.count());
        let chance = system.evaluate(&example.chances).unwrap();
        close(chance.reliability(), example.probability(|state| works[state]), 1e-13);
        close(chance.unreliability(), example.probability(|state| !works[state]), 1e-13);

        let (dual, all) = (example.structure.dual(), works.len() - 1);
        let of_dual = dual.compile().unwrap().evaluate(&example.chances).unwrap();
        close(of_dual.reliability(), example.probability(|state| !works[all ^ state]), 1e-13);
        for state in (0..=all).step_by(37) {
            let states: Vec<bool> = (0..count).map(|bit| state >> bit & 1 == 1).collect();
            assert_eq!(example.structure.works(&states).unwrap(), works[state]);
            assert_eq!(dual.works(&states).unwrap(), !works[all ^ state]);
        }

        let coherence = system.coherence();
        let rises = |bit: usize| (0..=all).all(|state| works[state] <= works[state | 1 << bit]);
        let is_idle = |bit: &usize| (0..=all).all(|state| works[state] == works[state ^ 1 << bit]);
        let idle: Vec<String> = (0..count).filter(is_idle).map(|bit| format!("c{bit}")).collect();
        assert_eq!((coherence.monotone, coherence.irrelevant), ((0..count).all(rises), idle));
    }
}

#[test]
fn importance() {
    for (example, system) in examples(300, true).chain(examples(150, false)) {
        let works = &example.works;
        let failed = example.probability(|state| !works[state]);
        let even = vec![Chance::working(0.5).unwrap(); example.count()];
        for (index, got) in system.importance(&example.chances).unwrap().into_iter().enumerate() {
            let with = |state: usize| works[state | 1 << index];
            let without = |state: usize| works[state & !(1 << index)];
            let helps = example.probability(|state| with(state) && !without(state));
            let harms = example.probability(|state| !with(state) && without(state));
            if system.coherence().monotone {
                close(got.birnbaum, helps, 1e-9);
                close(
                    got.structural,
                    probability(&even, |state| with(state) && !without(state)),
                    1e-14,
                );
                close(
                    got.criticality,
                    helps * example.chances[index].unreliability() / failed,
                    1e-9,
                );
            } else {
                assert!((got.birnbaum - (helps - harms)).abs() < 1e-14);
            }
            if failed > 0.0 {
                close(got.risk_achievement, example.probability(|s| !without(s)) / failed, 1e-12);
                close(1.0 / got.risk_reduction, example.probability(|s| !with(s)) / failed, 1e-12);
            }
        }
    }
}

#[test]
fn minimal_sets_and_fussell_vesely() {
    let mask = |set: &[usize]| set.iter().map(|member| 1 << member).sum::<usize>();
    for (example, system) in examples(300, true) {
        for (cuts, sets) in
            [(true, system.cut_sets().unwrap()), (false, system.path_sets().unwrap())]
        {
            let want = example.minimal(cuts);
            assert_eq!(sets.count().to_u128(), Some(want.len() as u128));
            let ranked: Vec<_> = sets.likeliest(&example.chances).unwrap().collect();
            assert!(ranked.is_sorted_by(|a, b| a.probability >= b.probability * (1.0 - 1e-12)));
            for listed in
                [sets.iter().collect(), Vec::from_iter(ranked.into_iter().map(|set| set.members))]
            {
                let mut masks: Vec<usize> = listed.iter().map(|set| mask(set)).collect();
                masks.sort_unstable();
                assert_eq!(masks, want);
            }
            let occurs = |set: usize, state: usize| set & if cuts { state } else { !state } == 0;
            let whole = example.probability(|state| example.works[state] != cuts);
            for (index, got) in
                sets.fussell_vesely(&example.chances).unwrap().into_iter().enumerate()
            {
                let holding =
                    |state| want.iter().any(|&set| set >> index & 1 == 1 && occurs(set, state));
                close(got, example.probability(holding) / whole, 1e-12);
            }
        }
    }
}

#[test]
fn non_coherent_systems_have_no_cut_sets() {
    let error = crate::system("xor(a, b)").cut_sets().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoAnswer);
}

#[test]
fn bounds() {
    for (example, system) in examples(400, true) {
        let bounds = system.bounds(&example.chances).unwrap();
        // The logarithms of the probabilities of the sets.
        let logarithms = |cuts: bool| -> Vec<f64> {
            let of = |c: Chance| {
                let (p, q) = (c.reliability(), c.unreliability());
                let (event, other) = if cuts { (q, p) } else { (p, q) };
                if other < 0.5 { (-other).ln_1p() } else { event.ln() }
            };
            let sets = example.minimal(cuts).into_iter();
            sets.map(|set| members(set).map(|member| of(example.chances[member])).sum()).collect()
        };
        let none = |all: &[f64]| all.iter().map(|&ln| rel_num::special::ln_1m_exp(ln)).sum::<f64>();
        let best = |all: &[f64]| all.iter().copied().fold(f64::NEG_INFINITY, f64::max).exp();
        let (cuts, paths) = (logarithms(true), logarithms(false));
        close(bounds.cut_lower.unreliability(), -none(&cuts).exp_m1(), 1e-11);
        close(bounds.cut_lower.reliability(), none(&cuts).exp(), 1e-10);
        close(bounds.path_upper.reliability(), -none(&paths).exp_m1(), 1e-11);
        close(bounds.minimax_lower.reliability(), best(&paths), 1e-12);
        close(bounds.minimax_upper.unreliability(), best(&cuts), 1e-12);

        let exact = system.evaluate(&example.chances).unwrap();
        let (tightest, modular) = (bounds.tightest, bounds.modular);
        assert_rising(&[bounds.series, tightest.lower, modular.lower, exact]);
        assert_rising(&[exact, modular.upper, tightest.upper, bounds.parallel]);
    }
}

#[track_caller]
fn assert_rising(chances: &[Chance]) {
    let rises = |a: &Chance, b: &Chance| {
        a.reliability() <= b.reliability() * (1.0 + 1e-10)
            && b.unreliability() <= a.unreliability() * (1.0 + 1e-10)
    };
    assert!(chances.is_sorted_by(rises), "{chances:?}");
}

#[test]
fn bounds_under_a_node_limit_hold() {
    let (mut loose, mut tight) = (0, 0);
    for (example, system) in examples(300, true).chain(examples(300, false)) {
        let exact = system.evaluate(&example.chances).unwrap();
        for max_nodes in [30, 100, 300, 1000] {
            let Ok(bracket) = example.structure.enclose(&example.chances, max_nodes) else {
                continue;
            };
            assert_rising(&[bracket.lower, exact, bracket.upper]);
            *if bracket.width() > 1e-9 { &mut loose } else { &mut tight } += 1;
        }
        let bracket = example.structure.enclose(&example.chances, 1_000_000).unwrap();
        assert!(bracket.width() < 1e-14);
    }
    assert!(loose > 100 && tight > 100, "{loose} loose and {tight} tight");
}

#[test]
fn signature() {
    for (example, system) in examples(300, true) {
        let working_after = |failures: usize| {
            let states = (0..example.works.len())
                .filter(|s| example.count() - s.count_ones() as usize == failures);
            states.clone().filter(|&state| example.works[state]).count() as f64
                / states.count() as f64
        };
        let signature = system.signature().unwrap();
        assert_eq!(signature.len(), example.count());
        for (index, got) in signature.into_iter().enumerate() {
            close(got, working_after(index) - working_after(index + 1), 1e-12);
        }
    }
}

#[test]
fn modules_act_only_through_their_state() {
    for (example, system) in examples(200, true) {
        let mut masks: Vec<usize> = Vec::new();
        for module in system.modules() {
            let own =
                module.components.iter().map(|name| 1 << example.structure.position(name).unwrap());
            let mask: usize = own.chain(module.modules.iter().map(|&inner| masks[inner])).sum();
            masks.push(mask);
            // Each state of the module leaves one of only two functions of the other components.
            let states = 0..example.works.len();
            let rest = |inside: usize| -> Vec<bool> {
                states
                    .clone()
                    .filter(|s| s & mask == 0)
                    .map(|s| example.works[s | inside])
                    .collect()
            };
            let functions: std::collections::HashSet<_> =
                states.clone().filter(|s| s & !mask == 0).map(rest).collect();
            assert_eq!(functions.len(), 2);
        }
    }
}

#[test]
fn multistate() {
    for seed in 0..50 {
        let example = Example::new(seed, 6, true);
        let (system, paths) = (example.structure.compile().unwrap(), example.minimal(false));
        let three = |c: &Chance| [c.unreliability(), 0.3 * c.reliability(), 0.7 * c.reliability()];
        let components: Vec<[f64; 3]> = example.chances.iter().map(three).collect();
        let mut want = [0.0; 3];
        for code in 0..3_usize.pow(example.count() as u32) {
            let states: Vec<usize> =
                (0..example.count() as u32).map(|at| code / 3_usize.pow(at) % 3).collect();
            let state = paths
                .iter()
                .filter_map(|&path| members(path).map(|m| states[m]).min())
                .max()
                .unwrap();
            assert_eq!(system.state(&states).unwrap(), state);
            want[state] += states.iter().zip(&components).map(|(&s, p)| p[s]).product::<f64>();
        }
        let components: Vec<_> =
            components.into_iter().map(|p| StateDistribution::new(p).unwrap()).collect();
        let got = system.multistate(&components).unwrap();
        got.probabilities().iter().zip(want).for_each(|(&got, want)| close(got, want, 1e-12));
    }
}
