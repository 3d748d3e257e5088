//! Bad structures and awkward numbers get errors, and never a panic or a hang.

use rel_dist::{Exponential, Life, Random};
use rel_structure::{
    Block, Chance, CommonCause, ErrorKind, Network, QualityBudget, Redundancy, StateDistribution,
    Structure, System, Upgrade, apportion_arinc, parallel_units_needed,
};

use crate::{bridge, system};

const AWKWARD: [f64; 11] =
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -1.0, 5e-324, 1e-300, 0.3, 1.0, 7.0, 1e308];

#[track_caller]
fn refused<T: std::fmt::Debug>(result: rel_structure::Result<T>, phrase: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(phrase), "no {phrase:?} in {message:?}");
}

#[test]
fn faults_in_a_structure_are_named() {
    let cyclic = Structure::builder().define("a", Block::series(["x", "b"])).define("b", "a");
    refused(cyclic.build("a"), "cycle: a -> b -> a");
    refused(
        Structure::builder().with_components(["valve"]).build("vavle"),
        "did you mean \"valve\"",
    );
    refused(
        Structure::builder().with_components(["a"]).define("a", "a").build("a"),
        "defined twice",
    );
    refused(Structure::new("\u{1b}[2J"), "\\u{1b}[2J");
    refused(Structure::new(Block::at_least(3, ["a", "b"])), "k is 3");
    refused(Structure::new(Block::series([""; 0])), "no parts");
    refused(Structure::new(Network::new("s", "t").link("s", "T", "a")), "node \"t\"");
    refused(Structure::new(Network::new("s", "t").one_way("t", "s", "a")), "no links lead");
    refused("series(a b)".parse::<Block>(), "character 10");
    refused(bridge().evaluate(&[]), "0 chances for 5 components");
}

#[test]
fn depth_and_size_are_limited() {
    let deep = (0..100_000).fold(Block::named("a"), |inner, _| Block::series([inner]));
    let doubled =
        (0..100).fold(Block::named("a"), |inner, _| Block::series([inner.clone(), inner]));
    for block in [deep, doubled] {
        assert_eq!(Structure::new(block).unwrap_err().kind(), ErrorKind::LimitExceeded);
    }
    refused("series(".repeat(100_000).parse::<Block>(), "200 deep");
}

#[test]
fn mangled_text_is_read_or_refused() {
    let text =
        "series('a''s', at_least(2, b, not(c), network(s, t, link(s, t, é), node(s, works()))))";
    let (mut random, mut read) = (Random::new(1), 0);
    for _ in 0..20_000 {
        let mut letters: Vec<char> = text.chars().collect();
        for _ in 0..1 + random.below(3) {
            let (from, to) = (random.below(letters.len()), random.below(letters.len()));
            letters[to] = letters[from];
        }
        if let Ok(block) = String::from_iter(letters).parse::<Block>() {
            let json = serde_json::to_string(&block).unwrap();
            assert_eq!(serde_json::from_str::<Block>(&json).unwrap(), block);
            read += usize::from(System::new(block).is_ok());
        }
    }
    assert!(read > 100);
}

#[test]
fn serde_forms_are_checked() {
    assert!(serde_json::from_str::<Chance>(r#"{"reliability":0.9,"unreliability":0.9}"#).is_err());
    assert!(serde_json::from_str::<StateDistribution>("[0.5, 0.6]").is_err());
    let tiny = Chance::failing(1e-24).unwrap();
    assert_eq!(
        serde_json::from_str::<Chance>(&serde_json::to_string(&tiny).unwrap()).unwrap(),
        tiny
    );
}

#[test]
fn awkward_numbers() {
    let is_probability = |value: f64| (0.0..=1.0).contains(&value);
    let mut random = Random::new(3);
    let structures = [bridge(), system("series(a, parallel(b, c), parallel(d, e))")];
    for round in 0..600 {
        let system = structures[round % 2].structure().compile_within(3000).unwrap();
        let mut any = || AWKWARD[random.below(AWKWARD.len())];
        let mut chance = || loop {
            if let Ok(chance) = Chance::working(any())
                .or(Chance::failing(any()))
                .or(Chance::from_cumulative_hazard(any()))
            {
                return chance;
            }
        };
        let (chances, target) = ([(); 5].map(|()| chance()), chance());
        assert!(is_probability(system.evaluate(&chances).unwrap().reliability()));
        assert!(system.importance(&chances).unwrap().iter().all(|i| is_probability(i.birnbaum)));
        let bounds = system.bounds(&chances).unwrap();
        assert!(
            [bounds.cut_lower, bounds.path_upper, bounds.modular.lower]
                .iter()
                .all(|b| is_probability(b.reliability()))
        );
        let cuts = system.cut_sets().unwrap();
        assert_eq!(cuts.likeliest(&chances).unwrap().count(), cuts.iter().count());
        assert!(system.hazard_transform(&[any(); 5]).unwrap_or(0.0) >= 0.0);
        assert!(parallel_units_needed(chances[0], target).unwrap_or(1) >= 1);
        assert!(
            apportion_arinc(&[any(), any()], target)
                .iter()
                .flatten()
                .all(|c| is_probability(c.reliability()))
        );
        assert!(CommonCause::beta_factor("ab", ["a", "b"], f64::NAN).is_err());
        if let Ok(problem) = Redundancy::new(&system, &chances, &[1.0, any(), 1.0, 2.0, 3.0]) {
            let designs = [problem.best_within(any()), problem.least_cost(target)];
            assert!(
                designs
                    .into_iter()
                    .flatten()
                    .all(|design| is_probability(design.chance.reliability()))
            );
        }
        if let (Ok(odd), Ok(plain)) = (Exponential::new(any()), Exponential::new(1.0)) {
            let (life, t) = (system.life([odd, plain, odd, plain, plain]).unwrap(), any());
            assert!(
                t.is_nan() || (life.hazard(t) >= 0.0 && is_probability(life.cdf(t))),
                "{odd} at {t}"
            );
            if let Ok(upgrade) = Upgrade::new([&system.components()[0]], any(), any()) {
                let design = QualityBudget::new(&life, [upgrade]).unwrap().optimize(any());
                assert!(design.iter().all(|design| design.mean_life >= 0.0));
            }
        }
    }
}
