//! The distributions of counts, of one failure and of a cycle, and the bivariate renewal density.

use rel_dist::{HunterExponential, Life};
use rel_renewal::FailureMeasure::{Gap, Time, VirtualAge};
use rel_renewal::{
    BivariateRenewal, ImperfectRepair, RepairProcess, ScheduledReplacement, Simulation, Timing,
};

use crate::{assert_agrees, assert_close, life};

const WEIBULL: &str = "weibull(shape=2.75, scale=1)";

fn process(text: &str, repair: &str) -> RepairProcess<'static> {
    RepairProcess::new(life(text), repair.parse().unwrap()).unwrap()
}

#[test]
fn a_count_has_the_moments_that_the_integral_equation_gives() {
    let unit = process(WEIBULL, "kijima1(q=0.5)");
    let counts = unit.count_distribution(0.0, 2.0).unwrap();
    let point = unit.at(&[2.0]).unwrap()[0];

    assert!(!counts.is_simulated());
    assert_close(counts.mean(), point.expected_failures, 1e-9);
    assert_close(counts.variance(), point.variance.unwrap(), 1e-7);
}

#[test]
fn shrinking_exponential_gaps_sum_to_a_maximum() {
    // The greater of two standard exponentials is one, plus a half of another.
    let unit = process("exponential(rate=1)", "quasi-renewal(alpha=0.5)");
    let second = unit.distribution(Time, 2, &[1.5]).unwrap().at_most[0];
    assert_close(second.value, (1.0 - (-1.5_f64).exp()).powi(2), 1e-10);

    assert!(unit.count_distribution(0.0, 1.5).is_err());
    let capped = unit.with_max_failures(2).unwrap().count_distribution(0.0, 1.5).unwrap();
    assert_close(capped.probability(2), second.value, 1e-10);
}

#[test]
fn the_laws_of_a_failure_agree_with_simulation() {
    let located = "weibull(shape=1.5, scale=1, location=0.3)";
    let units = [
        process(located, "kijima1(q=0.6)"),
        process(located, "kijima2(q=0.6)").with_first_q(&[0.9, 0.0, 1.0]).unwrap(),
        process(WEIBULL, "kijima1(q=0)").with_first_q(&[0.8, 0.3]).unwrap(),
        process(WEIBULL, "brown-proschan(p=0.3)"),
    ];

    let values = [0.4, 0.9, 1.6];
    for (unit, measure) in units.iter().flat_map(|unit| [(unit, Gap), (unit, VirtualAge)]) {
        let found = unit.distribution(measure, 4, &values).unwrap();
        let simulated = unit.simulate_distribution(measure, 4, &values, Simulation::new(50_000));
        assert!(!found.is_simulated, "{unit:?}");

        for (found, simulated) in found.at_most.iter().zip(simulated.unwrap().at_most) {
            let gap = (found.value - simulated.value).abs();
            assert!(gap < 1.4 * simulated.error && found.error < 1e-6, "{unit:?} {measure:?}");
        }
    }
}

#[test]
fn a_sequence_of_one_q_is_that_repair() {
    let plain = process(WEIBULL, "kijima2(q=0.7)");
    let listed = process(WEIBULL, "kijima2(q=0.1)").with_first_q(&[0.7; 3]).unwrap();

    for (listed, plain) in
        listed.expected_gaps(4).unwrap().iter().zip(plain.expected_gaps(4).unwrap())
    {
        assert_close(*listed, plain, 1e-7);
    }
}

#[test]
fn the_second_type_follows_a_singular_hazard_at_a_location() {
    let unit = process("weibull(shape=0.436, scale=1000, location=408)", "kijima2(q=0.7)");
    let found = unit.at(&[2000.0]).unwrap()[0];
    let simulated = unit.simulate(&[2000.0], Simulation::new(200_000)).unwrap()[0];

    assert!(!found.is_simulated && found.error < 1e-3);
    assert_agrees(found.expected_failures, simulated);
    assert_close(found.variance.unwrap(), simulated.variance, 0.02);
}

#[test]
fn no_schedule_changes_the_failures_of_an_exponential_life() {
    let poisson = process("exponential(rate=1)", "minimal").count_distribution(0.0, 3.3).unwrap();

    for timing in [Timing::Age, Timing::Block] {
        let plan = ScheduledReplacement::new(life("exponential(rate=1)"), timing, 0.7).unwrap();
        let failures = plan.failures(3.3).unwrap();
        assert!(failures.error() < 1e-6);
        for count in 0..9 {
            assert!(
                (failures.probability(count) - poisson.probability(count)).abs() < failures.error()
            );
        }
    }
}

#[test]
fn a_cycle_without_ageing_has_its_closed_form() {
    let repair = ImperfectRepair::new(life("exponential(rate=1)"), 0.25).unwrap();
    let [minimal, perfect] = ["exponential(rate=2)", "fixed(value=0)"].map(life);
    let found =
        repair.simulate_cycle(minimal, perfect, &[3.0], Simulation::new(50_000)).unwrap()[0];

    // A geometric sum of exponentials is 0, or exponential.
    let exact = 0.25 + 0.75 * life("exponential(rate=0.5)").cdf(3.0);
    assert!((found.in_minimal_repair.value - exact).abs() < 1.4 * found.in_minimal_repair.error);
    assert_eq!(found.until_perfect_repair, found.length);
}

#[test]
fn hunters_renewal_density_is_a_bessel_function() {
    let rest = 0.4_f64;
    let mut term = 1.0;
    let mut bessel = 1.0;
    for k in 1..60 {
        term *= 1.5 * 2.0 / (rest * f64::from(k)).powi(2);
        bessel += term;
    }
    let exact = bessel * (-3.5 / rest).exp() / rest;

    let life = HunterExponential::new(1.0, 1.0, 1.0 - rest).unwrap();
    let found = BivariateRenewal::new(&life).unwrap().density(1.5, 2.0).unwrap();
    assert!((found.value - exact).abs() <= found.error, "{found:?} against {exact}");
}
