//! Systems of lives.

use rel_dist::{Ageing, AgeingClass, AnyLife, Exponential, Life, Random, conformance};
use rel_structure::{Chance, ComponentModel, SystemLife, SystemModel};

use crate::random::{Example, members};
use crate::{bridge, close, system};

fn life_of(structure: &str, lives: &[&str]) -> SystemLife {
    system(structure).life(lives.iter().map(|text| text.parse::<AnyLife>().unwrap())).unwrap()
}

#[test]
fn a_pump_and_a_pair() {
    let motor = "weibull(shape=2.25, scale=8)";
    let life =
        life_of("series(pump, parallel(a, b))", &["weibull(shape=1.25, scale=10)", motor, motor]);
    close(life.reliability(5.0), 0.600_208_733_360_013_2, 1e-14);
    close(life.hazard(5.0), 0.176_024_712_363_604_4, 1e-13);
    close(life.mean(), 6.060_673_036_047_515, 1e-11);
    close(life.causes().unwrap()[0], 0.561_375_985_043_988_9, 1e-10);
    conformance::check(&life, 1e-9).unwrap();
}

#[test]
fn three_exponentials_in_parallel_in_both_tails() {
    let life = system("parallel(a, b, c)")
        .life([0.6, 0.3, 0.1].map(|rate| Exponential::new(rate).unwrap()))
        .unwrap();
    close(life.cdf(1e-30), 0.018e-90, 1e-13);
    close(life.hazard(1e-30), 3.0 * 0.018e-60, 1e-13);
    close(life.cumulative_hazard(1e6), 1e5, 1e-14);
    close(life.hazard(1e6), 0.1, 1e-13);
    close(life.mean_residual_life(1e4), 10.0, 1e-9);
    // The hazard overshoots its limit, so the system is not IFR.
    assert!(life.hazard(15.0) > 0.105);
    close(life.system().hazard_transform(&[2e3, 1e3, 1e3]).unwrap(), 1e3 - 2_f64.ln(), 1e-15);
}

#[test]
fn an_infinite_density_at_zero_has_a_limit() {
    let early = "weibull(shape=0.5, scale=1)";
    let pair = life_of("parallel(a, b)", &[early, early]);
    close(pair.hazard(0.0), 1.0, 1e-12);
    assert_eq!(life_of("series(a, b)", &[early, early]).hazard(0.0), f64::INFINITY);
    pair.causes().unwrap().into_iter().for_each(|cause| close(cause, 0.5, 1e-10));
}

#[test]
fn random_systems_agree_with_simulation() {
    let texts = [
        "weibull(shape=0.5, scale=3)",
        "lognormal(mu=1, sigma=0.5)",
        "normal(mean=4, sd=0.001)",
        "gamma(shape=3, rate=1)",
        "weibull(shape=2, scale=2, location=1)",
        "exponential(rate=0.3)",
        "fixed(value=2.5)",
    ];
    const DRAWS: usize = 20_000;
    for seed in 0..12 {
        let example = Example::new(seed, 7, true);
        let lives: Vec<AnyLife> =
            texts[..example.count()].iter().map(|text| text.parse().unwrap()).collect();
        let life = example.structure.compile().unwrap().life(lives.clone()).unwrap();
        conformance::check(&life, 1e-7).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let (paths, mut random) = (example.minimal(false), Random::new(seed));
        let mut blamed = vec![0.0; lives.len()];
        for _ in 0..DRAWS {
            let times: Vec<f64> = lives.iter().map(|life| life.sample(&mut random)).collect();
            let by_time = |a: &usize, b: &usize| times[*a].total_cmp(&times[*b]);
            let weakest = paths.iter().filter_map(|&path| members(path).min_by(by_time));
            blamed[weakest.max_by(by_time).unwrap()] += 1.0 / DRAWS as f64;
        }
        for (exact, simulated) in life.causes().unwrap().into_iter().zip(blamed) {
            assert!((exact - simulated).abs() < 4.5 * (exact / DRAWS as f64).sqrt() + 1e-4);
        }
    }
}

#[test]
fn simultaneous_failures_share_the_blame() {
    let life = life_of("at_least(2, a, b, c)", &["fixed(value=3)"; 3]);
    assert_eq!((life.atoms()[0].probability, life.mean()), (1.0, 3.0));
    life.causes().unwrap().into_iter().for_each(|cause| close(cause, 1.0 / 3.0, 1e-14));
}

#[test]
fn a_system_can_be_a_component() {
    let inner = bridge().life([Exponential::new(1.0).unwrap(); 5]).unwrap();
    close(inner.mean(), 49.0 / 60.0, 1e-11);
    let outer = system("series(a, b)").life([&inner, &inner]).unwrap();
    close(outer.hazard(0.7), 2.0 * inner.hazard(0.7), 1e-14);
}

#[test]
fn a_fixed_chance_among_lives() {
    let pair = system("series(switch, motor)");
    let motor = ComponentModel::Life(Exponential::new(0.5).unwrap().into());
    let switch = ComponentModel::Fixed(Chance::working(0.9).unwrap());
    let model = SystemModel::new(pair.structure().clone(), vec![switch, motor]).unwrap();
    let life = pair.life(model.lives()).unwrap();
    close(life.mean(), 1.8, 1e-11);
    close(life.causes().unwrap()[0], 0.1, 1e-14);
    conformance::check(&life, 1e-9).unwrap();
}

#[test]
fn a_standby_block_as_a_component() {
    let unit = "exponential(rate=0.5)";
    let mean_with =
        |block: &str| life_of("series(block, other)", &[block, "exponential(rate=1)"]).mean();
    // The block outlasts the other with 1 - E[exp(-T)], and each stage of rate r gives r / (r + 1).
    close(mean_with(&format!("standby({unit}, {unit})")), 1.0 - 1.0 / 9.0, 1e-10);
    close(mean_with(&format!("standby({unit}, {unit}, warmth=1)")), 1.0 - 1.0 / 6.0, 1e-10);
    let life = life_of(
        "series(block, other)",
        &[&format!("standby({unit}, {unit}, switch=0.8)"), "exponential(rate=1)"],
    );
    close(life.causes().unwrap()[0], 0.2 / 3.0 + 0.8 / 9.0, 1e-9);
    conformance::check(&life, 1e-9).unwrap();
}

#[test]
fn coherent_systems_keep_ifra_and_nbu() {
    let mut not_ifr = 0;
    for seed in 0..12 {
        let (system, mut random) =
            (Example::new(seed, 6, true).structure.compile().unwrap(), Random::new(seed));
        let mut ageing = |text: &dyn Fn(f64, f64) -> String| {
            let mut life = || {
                text(1.0 + random.uniform().powi(3), (2.0 * random.normal()).exp())
                    .parse::<AnyLife>()
                    .unwrap()
            };
            Ageing::new(&system.life(system.components().iter().map(|_| life())).unwrap()).unwrap()
        };
        let wearing = ageing(&|shape, scale| format!("weibull(shape={shape}, scale={scale})"));
        assert!(wearing.holds(AgeingClass::Ifra));
        not_ifr += usize::from(!wearing.holds(AgeingClass::Ifr));
        let only_nbu = "piecewise-constant(times=[1, 2, 3], rates=[0.1, 2, 0.1, 2])";
        assert!(
            ageing(&|_, scale| format!("scaled({only_nbu}, factor={scale})"))
                .holds(AgeingClass::Nbu)
        );
    }
    assert!(not_ifr > 0);
}

#[test]
fn causes_allow_an_infinite_density_at_a_location() {
    let lives = ["weibull(shape=0.5, scale=1000, location=100)", "exponential(mean=1000)"];
    let life =
        system("series(a, b)").life(lives.map(|text| text.parse::<AnyLife>().unwrap())).unwrap();
    // The Laplace transform of this Weibull is sqrt(pi) / 2 e^(1/4) erfc(1/2) at 1 / scale.
    let want = (-0.1f64).exp() * 0.545_641_360_765_047;
    close(life.causes().unwrap()[0], want, 1e-8);
}
