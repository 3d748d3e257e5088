//! Closed forms and published values.

use rel_dist::{Exponential, Life};
use rel_structure::{
    Block, Chance, CommonCause, ComponentModel, ModuleKind, Structure, System, SystemModel,
};

use crate::{alike, bridge, close, names, system};

#[test]
fn the_bridge() {
    let bridge = bridge();
    for r in [0.1_f64, 0.5, 0.75, 0.99] {
        let want = 2.0 * r.powi(2) + 2.0 * r.powi(3) - 5.0 * r.powi(4) + 2.0 * r.powi(5);
        close(bridge.evaluate(&alike(r, 5)).unwrap().reliability(), want, 1e-14);
    }
    let bounds = bridge.bounds(&alike(0.9, 5)).unwrap();
    close(bounds.cut_lower.reliability(), 0.978_140_780_1, 1e-13);
    close(bounds.path_upper.reliability(), 0.997_348_779_9, 1e-13);
    close(bridge.bounds(&alike(0.75, 5)).unwrap().series.reliability(), 0.237_304_687_5, 1e-15);
    for (got, want) in bridge.signature().unwrap().into_iter().zip([0.0, 0.2, 0.6, 0.2, 0.0]) {
        close(got, want, 1e-14);
    }
}

#[test]
fn path_sets_and_cut_sets_give_the_same_bridge() {
    let paths =
        [vec!["c1", "c4"], vec!["c2", "c5"], vec!["c1", "c3", "c5"], vec!["c2", "c3", "c4"]];
    let cuts = [vec!["c1", "c2"], vec!["c4", "c5"], vec!["c1", "c3", "c5"], vec!["c2", "c3", "c4"]];
    let chances = [0.9, 0.8, 0.7, 0.6, 0.5].map(|r| Chance::working(r).unwrap());
    for block in [Block::path_sets(paths), Block::cut_sets(cuts)] {
        let structure =
            Structure::builder().with_components(bridge().components()).build(block).unwrap();
        close(structure.compile().unwrap().evaluate(&chances).unwrap().reliability(), 0.766, 1e-14);
    }
}

#[test]
fn counts_pass_any_machine_integer() {
    let half = System::new(Block::at_least(101, names(200))).unwrap();
    let count = half.cut_sets().unwrap().count();
    assert_eq!(count.to_string(), "90548514656103281165404177077484163874504589675413336841320");
    assert_eq!(count.to_u128(), None);
    close(count.to_f64(), 9.054_851_465_610_328e58, 1e-15);
    assert_eq!(half.cut_sets().unwrap().iter().nth(1000).unwrap().len(), 100);
    // Each of those cut sets has the probability 1e-100.
    let bounds = half.bounds(&alike(0.9, 200)).unwrap();
    close(bounds.cut_lower.unreliability(), 9.054_851_465_610_328e-42, 1e-12);
}

#[test]
fn the_modules_of_a_series_of_pairs() {
    let modules = system("series(a, parallel(b, c), parallel(d, e))").modules();
    let kinds: Vec<ModuleKind> = modules.iter().map(|module| module.kind).collect();
    assert_eq!(kinds, [ModuleKind::Parallel, ModuleKind::Parallel, ModuleKind::Series]);
    assert_eq!(
        (&modules[0].components[..], &modules[2].modules[..]),
        (&["b", "c"].map(String::from)[..], &[0, 1][..])
    );
}

#[test]
fn common_causes() {
    let pair = |component: ComponentModel| {
        SystemModel::new(Structure::new(Block::parallel(["a", "b"])).unwrap(), vec![component; 2])
            .and_then(|model| {
                model.with_common_causes([CommonCause::beta_factor("ab", ["a", "b"], 0.1)?])
            })
            .unwrap()
    };
    let fixed = pair(ComponentModel::Fixed(Chance::failing(0.01).unwrap()));
    let chance = fixed.structure().compile().unwrap().evaluate(&fixed.chances(None).unwrap());
    close(chance.unwrap().unreliability(), 0.001 + 0.999 * 0.009 * 0.009, 1e-14);

    let lives = pair(ComponentModel::Life(Exponential::new(2.0).unwrap().into()));
    let life = lives.structure().compile().unwrap().life(lives.lives()).unwrap();
    close(life.mean(), 2.0 / 2.0 - 1.0 / (1.9 * 2.0), 1e-11);
    close(life.causes().unwrap()[2], 0.2 * life.mean(), 1e-10);
}
