//! Allocation against exhaustive search, and quality against a grid.

use rel_dist::{Life, Random, Weibull};
use rel_structure::{
    Block, Chance, ErrorKind, QualityBudget, Redundancy, System, Upgrade, apportion_arinc,
    parallel_units_needed,
};

use crate::random::Example;
use crate::{alike, close, names, system};

#[test]
fn redundancy_matches_exhaustive_search() {
    const MOST: u32 = 3;
    for seed in 0..300 {
        let (system, mut random) =
            (Example::new(seed, 7, true).structure.compile().unwrap(), Random::new(seed));
        let count = system.components().len();
        let failing: Vec<f64> = (0..count).map(|_| 0.02 + 0.6 * random.uniform()).collect();
        let costs: Vec<f64> = (0..count).map(|_| (1 + random.below(30)) as f64 / 10.0).collect();
        let design = |units: &[u32]| {
            let chances =
                failing.iter().zip(units).map(|(q, &n)| Chance::failing(q.powi(n as i32)).unwrap());
            let cost: f64 = costs.iter().zip(units).map(|(cost, &n)| cost * f64::from(n)).sum();
            (cost, system.evaluate(&chances.collect::<Vec<_>>()).unwrap().unreliability())
        };
        let units =
            |code: u32| Vec::from_iter((0..count as u32).map(|at| 1 + code / MOST.pow(at) % MOST));
        let all: Vec<(f64, f64)> =
            (0..MOST.pow(count as u32)).map(|code| design(&units(code))).collect();
        let (budget, allowed) = all[random.below(all.len())];

        let chances: Vec<Chance> = failing.iter().map(|&q| Chance::failing(q).unwrap()).collect();
        let problem =
            Redundancy::new(&system, &chances, &costs).unwrap().with_max_units(MOST).unwrap();
        let best = problem.best_within(budget).unwrap();
        let affordable = all.iter().filter(|design| design.0 <= budget + 1e-9);
        close(design(&best.units).1, affordable.map(|design| design.1).fold(1.0, f64::min), 1e-11);
        close(best.chance.unreliability(), design(&best.units).1, 1e-12);
        assert!(best.cost <= budget + 1e-9);

        let cheapest = problem.least_cost(Chance::failing(allowed).unwrap()).unwrap();
        let enough = all.iter().filter(|design| design.1 <= allowed * (1.0 + 1e-12));
        close(cheapest.cost, enough.map(|design| design.0).fold(f64::MAX, f64::min), 1e-12);
        assert!(design(&cheapest.units).1 <= allowed * (1.0 + 1e-11));
    }
}

#[test]
fn a_long_series_is_shared_evenly() {
    let series = System::new(Block::series(names(40))).unwrap();
    let problem = Redundancy::new(&series, &alike(0.8, 40), &[1.5; 40]).unwrap();
    assert_eq!(problem.best_within(240.0).unwrap().units, [4; 40]);
    assert_eq!(problem.best_within(59.0).unwrap_err().kind(), ErrorKind::NoAnswer);
    assert_eq!(problem.least_cost(Chance::WORKS).unwrap_err().kind(), ErrorKind::NoAnswer);
}

#[test]
fn units_in_parallel() {
    let needed =
        |unit, target| parallel_units_needed(Chance::working(unit)?, Chance::failing(target)?);
    assert_eq!(
        [needed(0.9, 0.01), needed(0.9, 0.0099), needed(0.5, 1e-30), needed(0.9, 0.5)],
        [2, 3, 100, 1].map(Ok)
    );
    assert_eq!(needed(1e-9, 0.5), Ok(693_147_181));
    assert!(needed(0.0, 0.5).is_err() && needed(0.9, 0.0).is_err());
}

#[test]
fn apportioned_targets_multiply_to_the_whole() {
    let targets = apportion_arinc(&[0.005, 0.003, 0.001], Chance::working(0.95).unwrap()).unwrap();
    close(targets.iter().map(|target| target.reliability()).product(), 0.95, 1e-15);
    close(targets[0].cumulative_hazard(), 5.0 * targets[2].cumulative_hazard(), 1e-14);
}

#[test]
fn a_budget_for_quality_beats_a_fine_grid() {
    for structure in ["series(a, parallel(b, c))", "parallel(a, series(b, c))"] {
        let (system, weibull) =
            (system(structure), |scale| Weibull::new(1.0 / 3.0, scale).unwrap());
        let life = system.life([weibull(1.0); 3]).unwrap();
        let upgrades =
            [Upgrade::new(["a"], 0.2, 1.0).unwrap(), Upgrade::new(["b", "c"], 0.2, 1.0).unwrap()];
        let design = QualityBudget::new(&life, upgrades).unwrap().optimize(5.0).unwrap();
        let mean = |a: f64, b: f64| system.life([a, b, b].map(weibull)).unwrap().mean();
        let on_grid =
            (1..200).map(|step| 4.4 * f64::from(step) / 200.0).map(|a| mean(a, (4.4 - a) / 2.0));
        assert!(
            design.mean_life >= on_grid.fold(0.0, f64::max) && design.error < 1e-5,
            "{design:?}"
        );
        close(design.mean_life, mean(design.factors[0], design.factors[1]), 1e-10);
        close(design.costs.iter().sum(), 5.0, 1e-12);
    }
}
