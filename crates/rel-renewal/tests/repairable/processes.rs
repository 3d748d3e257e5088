//! Minimal, imperfect, Kijima and quasi-renewal repair.

use rel_dist::Life;
use rel_num::special::normal;
use rel_renewal::{ErrorKind, ImperfectRepair, PoissonProcess, Repair, RepairProcess, Simulation};

use crate::{assert_agrees, assert_close, life};

const WEARING: &str = "weibull(shape=2.75, scale=4000)";

fn process(life_text: &str, repair: &str) -> RepairProcess<'static> {
    RepairProcess::new(life(life_text), repair.parse().unwrap()).unwrap()
}

fn count(life_text: &str, repair: &str, t: f64) -> f64 {
    process(life_text, repair).solve(t).unwrap().expected_failures(t)
}

#[test]
fn independently_computed_values() {
    let rayleigh = "weibull(shape=2, scale=1)";
    assert_close(count(WEARING, "kijima1(q=0.5)", 8000.0), 3.3551608480529374, 1e-9);
    assert_close(count(rayleigh, "kijima1(q=0.4)", 10.0), 43.16849240967398, 1e-9);
    assert_close(count(WEARING, "brown-proschan(p=0.5)", 8000.0), 2.6606164688619933, 1e-9);
    assert_close(count(rayleigh, "brown-proschan(p=0.4)", 10.0), 16.93279059898103, 1e-9);
    assert_close(count("gamma(shape=3, rate=0.05)", "minimal", 100.0), 2.0822292679157215, 1e-12);
    let shrinking = process("gamma(shape=2, rate=1)", "quasi-renewal(alpha=0.9)")
        .with_max_failures(30)
        .unwrap();
    let point = shrinking.at(&[15.0]).unwrap()[0];
    assert_close(point.expected_failures, 14.818566076916342, 1e-9);
    assert_close(point.explosion_probability.unwrap(), 0.04649637634826922, 1e-9);
}

#[test]
fn every_repair_agrees_with_its_simulation() {
    let repairs = [
        "perfect",
        "minimal",
        "brown-proschan(p=0.3)",
        "kijima1(q=0.3)",
        "kijima2(q=0.7)",
        "kijima1(q=0.5, sd=0.3)",
        "kijima2(q=0.5, sd=0.3)",
        "quasi-renewal(alpha=1.1)",
    ];
    let lives = ["weibull(shape=0.6, scale=1)", "weibull(shape=2, scale=1, location=0.3)"];
    for (seed, repair) in (0..).zip(repairs) {
        for (text, cap) in [(lives[0], None), (lives[1], None), (lives[1], Some(3))] {
            let free = process(text, repair);
            let process = cap.into_iter().try_fold(free, RepairProcess::with_max_failures).unwrap();
            let is_simulated = process.method() == rel_renewal::RepairMethod::Simulation;
            let process = if is_simulated { process.with_tolerance(5e-3) } else { process };
            let point = process.at(&[2.5]).unwrap()[0];
            let simulated =
                process.simulate(&[2.5], Simulation::new(20_000).with_seed(seed)).unwrap()[0];
            let miss = (point.expected_failures - simulated.mean).abs();
            assert!(
                miss <= 4.0 * simulated.se + point.error,
                "{text} {repair} {point:?} {simulated:?}"
            );
            assert_close(point.variance.unwrap(), simulated.variance, 0.08);
        }
    }
}

#[test]
fn the_ends_of_each_range_are_renewal_and_minimal_repair() {
    for text in [WEARING, "weibull(shape=0.5, scale=4000)"] {
        let (new, old) = (count(text, "perfect", 8000.0), life(text).cumulative_hazard(8000.0));
        for (repair, want) in [
            ("kijima1(q=1e-30)", new),
            ("kijima2(q=1e-30)", new),
            ("brown-proschan(p=0.9999999999999)", new),
            ("quasi-renewal(alpha=1.0000000000001)", new),
            ("kijima1(q=0.9999999999999)", old),
            ("kijima2(q=0.9999999999999)", old),
            ("brown-proschan(p=1e-13)", old),
        ] {
            let curve = process(text, repair).solve(8000.0).unwrap();
            let miss = (curve.expected_failures(8000.0) - want).abs();
            assert!(miss <= curve.error(8000.0) + 1e-11, "{text} {repair}: off by {miss}");
        }
    }
}

#[test]
fn type_two_is_within_its_error_at_every_time() {
    // A q of 0 or 1, by chance, is Brown and Proschan's repair, which is solved another way.
    for text in
        ["weibull(shape=3, scale=1)", "weibull(shape=0.4, scale=1)", "lognormal(mu=0, sigma=0.6)"]
    {
        let exact = process(text, "brown-proschan(p=0.5)").solve(8.0).unwrap();
        for point in process(text, "kijima2(q=0.5, sd=0.5)").at(&[0.01, 0.5, 2.0, 8.0]).unwrap() {
            let want = exact.expected_failures(point.time);
            assert!(
                (point.expected_failures - want).abs() <= point.error,
                "{text} {point:?} {want}"
            );
            assert!(point.error <= 1e-4 * want);
            assert_close(point.intensity, exact.intensity(point.time), 2e-3);
        }
    }
}

#[test]
fn gaps_and_their_bounds_match_the_tables_of_nachlas() {
    let minimal = process(WEARING, "minimal").expected_gaps(10).unwrap();
    for (index, want) in [(0, 3559.43), (1, 1294.34), (4, 584.69), (9, 354.71)] {
        assert_close(minimal[index], want, 2e-5);
    }
    for (q, second, first_type, second_type) in [
        (0.5, 2090.46, 13817.18, 24356.13),
        (0.75, 1627.79, 10876.37, 17536.78),
        (0.9, 1415.04, 9740.17, 12754.52),
    ] {
        for (kind, bound) in [(1, first_type), (2, second_type)] {
            let fixed = process(WEARING, &format!("kijima{kind}(q={q})"));
            let (gaps, bounds) =
                (fixed.expected_gaps(4).unwrap(), fixed.extreme_failure_times(10).unwrap());
            assert_close(gaps[1], second, 4e-6);
            assert_close(bounds[9], bound, 2e-6);
            assert!(gaps.iter().sum::<f64>() < bounds[3]);
        }
    }
    let extreme = process(WEARING, "kijima1(q=0.5, sd=0.5)");
    let bounds = extreme.extreme_failure_times(5).unwrap();
    assert_close(bounds[1], 5986.31, 1e-6);
    assert_close(extreme.expected_gaps(5).unwrap().iter().sum(), bounds[4], 1e-8);
}

#[test]
fn shrinking_gaps_explode() {
    // Sums of normal lives are normal, and hardly any of this one lies below zero.
    let shrinking = process("normal(mean=4000, sd=500)", "quasi-renewal(alpha=0.75)");
    let point = shrinking.at(&[13_000.0]).unwrap()[0];
    assert_eq!(point.expected_failures, f64::INFINITY);
    let want = normal::cdf((13_000.0 - 16_000.0) / (500.0 / (1.0 - 0.5625f64).sqrt()));
    assert_close(point.explosion_probability.unwrap(), want, 1e-8);
    let error = shrinking.solve(13_000.0).unwrap_err();
    assert_eq!((error.kind(), error.setting()), (ErrorKind::NoAnswer, Some("max-failures 30")));
    assert!(shrinking.simulate(&[13_000.0], Simulation::new(10)).is_err());

    let late = process("fixed(value=1)", "quasi-renewal(alpha=0.5)").at(&[1.9, 2.1]).unwrap();
    assert_eq!([late[0].expected_failures, late[1].expected_failures], [4.0, f64::INFINITY]);
    assert_eq!(
        [late[0].explosion_probability, late[1].explosion_probability],
        [Some(0.0), Some(1.0)]
    );
}

#[test]
fn poisson_processes() {
    let power = PoissonProcess::power_law(2.75, 4000.0).unwrap();
    assert_close(power.count_probability(2, 2000.0, 4000.0).unwrap(), 0.1547, 1e-3);
    assert_close(1.0 - power.at_least(3, 6000.0, 8000.0).unwrap(), 0.2892, 1e-3);
    assert_close(power.gap(1500.0).unwrap().reliability(2000.0), 0.5351, 1e-3);
    assert_close(power.time_to_expect(power.expected_failures(777.0)), 777.0, 1e-14);
    for beta1 in [0.8, 0.0, -0.8] {
        let process = PoissonProcess::log_linear(0.5, beta1).unwrap();
        let want = 0.5f64.exp() * if beta1 == 0.0 { 3.0 } else { (3.0 * beta1).exp_m1() / beta1 };
        assert_close(process.expected_failures(3.0), want, 1e-14);
        assert_agrees(want, process.simulate(&[3.0], Simulation::new(20_000)).unwrap()[0]);
    }
    assert!(PoissonProcess::new(life("fixed(value=1)")).is_err());
}

#[test]
fn a_chance_that_depends_on_age() {
    let constant = ImperfectRepair::age_dependent(life(WEARING), |_| 0.5).unwrap();
    assert_close(
        constant.solve(8000.0).unwrap().expected_failures(8000.0),
        2.6606164688619933,
        1e-9,
    );
    assert_close(constant.minimal_repairs(f64::INFINITY), 1.0, 1e-10);
    for chance in [|age: f64| 1.0 - (-1e-4 * age).exp(), |age| f64::from(age > 3000.0)] {
        let repair = ImperfectRepair::age_dependent(life(WEARING), chance).unwrap();
        let simulated = repair.simulate(&[15_000.0], Simulation::new(40_000)).unwrap()[0];
        assert_agrees(repair.solve(15_000.0).unwrap().expected_failures(15_000.0), simulated);
    }
}

#[test]
fn simulation_is_the_same_on_any_number_of_threads() {
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            process(WEARING, "kijima2(q=0.5, sd=0.2)")
                .simulate(&[9e3, 1e3], Simulation::new(5000).with_seed(3))
        })
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn repairs_round_trip_and_are_checked() {
    for text in [
        "perfect",
        "minimal",
        "brown-proschan(p=0.1)",
        "kijima1(q=0.3, sd=0.2)",
        "kijima2(q=1)",
        "quasi-renewal(alpha=2)",
    ] {
        let repair: Repair = text.parse().unwrap();
        assert_eq!(repair.to_string(), text);
        assert_eq!(
            serde_json::from_value::<Repair>(serde_json::to_value(repair).unwrap()).unwrap(),
            repair
        );
    }
    for text in
        ["kijima1(q=2)", "kijima2(q=0.5, sd=0.6)", "minimal(q=1)", "quasi-renewal(alpha=0)", "good"]
    {
        assert!(serde_json::from_value::<Repair>(text.into()).is_err(), "{text}");
    }
}

#[test]
fn a_vast_count_later_does_not_spoil_an_early_variance() {
    let points = process("weibull(shape=30, scale=1)", "kijima1(q=0.3)").at(&[0.5, 20.0]).unwrap();
    assert_close(points[0].variance.unwrap(), 0.5f64.powi(30), 1e-6);
}

#[test]
fn singular_lives_that_start_late_can_be_convolved() {
    let capped = process("weibull(shape=0.4, scale=1, location=1)", "quasi-renewal(alpha=0.95)")
        .with_max_failures(4)
        .unwrap();
    let simulated = capped.simulate(&[5.0], Simulation::new(40_000)).unwrap()[0];
    assert_agrees(capped.solve(5.0).unwrap().expected_failures(5.0), simulated);
}

#[test]
fn gaps_of_a_heavy_tail_reach_far() {
    let extreme = process("loglogistic(shape=1.5, scale=1)", "kijima1(q=0.5, sd=0.5)");
    let total: f64 = extreme.expected_gaps(20).unwrap().iter().sum();
    assert_close(total, extreme.extreme_failure_times(20).unwrap()[19], 1e-7);
}

#[test]
fn too_many_failures_are_refused() {
    let process = process(WEARING, "quasi-renewal(alpha=1.000001)");
    assert_eq!(process.solve(1e12).unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert_eq!(
        process.simulate(&[1e12], Simulation::new(1_000_000)).unwrap_err().kind(),
        ErrorKind::LimitExceeded
    );
}

#[test]
fn the_second_type_owns_up_to_its_error_over_a_short_horizon() {
    // The sums of the chances of each further failure, by nested quadrature.
    for (shape, q, time, want) in [(2.5, 0.4, 0.1, 0.0031594797637), (4.0, 0.2, 0.8, 0.3412672552)]
    {
        let life = format!("weibull(shape={shape}, scale=1)");
        let curve = process(&life, &format!("kijima2(q={q})")).solve(time).unwrap();
        assert!((curve.expected_failures(time) - want).abs() <= curve.error(time));
    }
}
