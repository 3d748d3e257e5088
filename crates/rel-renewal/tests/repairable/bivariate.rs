//! Renewals on two scales.

use rel_dist::{AnyBivariate, BivariateLife, HunterExponential};
use rel_num::Random;
use rel_num::special::incomplete_gamma;
use rel_renewal::{BivariateRenewal, Simulation};

use crate::{assert_agrees, assert_close};

fn life(text: &str) -> AnyBivariate {
    text.parse().unwrap()
}

#[test]
fn hunters_renewal_function_is_a_series_of_gamma_tails() {
    // Its renewal density is a Bessel function, which integrates term by term.
    for (rho, t, u) in [(0.0, 2.0, 3.0), (0.6, 0.1, 5.0), (0.6, 6.0, 5.0)] {
        let both = |n: u32| {
            incomplete_gamma(n.into(), t / (1.0 - rho)).lower()
                * incomplete_gamma(n.into(), u / (1.0 - rho)).lower()
        };
        let want = (1.0 - rho) * (1..99).map(both).sum::<f64>();
        let hunter = HunterExponential::new(1.0, 1e-4, rho).unwrap();
        let process = BivariateRenewal::new(&hunter).unwrap();
        let (count, counts) = (
            process.expected_failures(t, 1e4 * u).unwrap(),
            process.count_distribution(t, 1e4 * u).unwrap(),
        );
        assert!(
            (count.value - want).abs() <= count.error && count.error <= 1e-5 * want,
            "{count:?} {want}"
        );
        assert_close(counts.mean(), want, 1e-5);
        assert!(
            rho > 0.0
                || (1..9).all(|n| (counts.at_least(n.into()) - both(n)).abs() <= counts.error())
        );
    }
}

#[test]
fn other_lives_agree_with_simulation() {
    for text in [
        "fgm(age_rate=1, usage_rate=2, dependence=-1)",
        "marshall-olkin(first=0.5, second=1, both=1)",
        "bivariate-normal(age_mean=1, age_sd=0.5, usage_mean=0.6, usage_sd=0.2, rho=0.7)",
    ] {
        let life = life(text);
        let process = BivariateRenewal::new(&life).unwrap();
        assert_agrees(
            process.expected_failures(3.0, 1.7).unwrap().value,
            process.simulate(3.0, 1.7, Simulation::new(50_000)).unwrap(),
        );
    }
}

#[test]
fn availability_follows_its_definition() {
    const RUNS: u32 = 100_000;
    let (running, repair) = (
        life("fgm(age_rate=1, usage_rate=1, dependence=1)"),
        life("hunter(age_rate=4, usage_rate=6, rho=0.5)"),
    );
    let (limits, mut random) = ((2.0, 1.5), Random::new(1));
    let (mut spanned, mut up) = (0.0, 0.0);
    for _ in 0..RUNS {
        let mut now = (0.0, 0.0);
        for (period, is_up) in [(&running, true), (&repair, false)].into_iter().cycle() {
            let (age, usage) = period.sample(&mut random);
            now = (now.0 + age, now.1 + usage);
            if now.0 > limits.0 || now.1 > limits.1 {
                up += f64::from(is_up) / f64::from(RUNS);
                spanned +=
                    f64::from(is_up && now.0 > limits.0 && now.1 > limits.1) / f64::from(RUNS);
                break;
            }
        }
    }
    let state =
        BivariateRenewal::new(&running).unwrap().availability(&repair, limits.0, limits.1).unwrap();
    let four_errors = 2.0 / f64::from(RUNS).sqrt();
    assert!(
        (state.availability - spanned).abs() < four_errors
            && (state.at_first_limit - up).abs() < four_errors,
        "{state:?} {spanned} {up}"
    );
}
