//! Renewal processes.

use rel_dist::{Gamma, Life, Weibull};
use rel_num::special::{incomplete_gamma, ln_poisson, normal};
use rel_renewal::{ErrorKind, Lomnicki, RenewalBounds, RenewalProcess, RenewalReward, Simulation};

use crate::{assert_agrees, assert_close, life};

fn process(text: &str) -> RenewalProcess<'static> {
    RenewalProcess::new(life(text)).unwrap()
}

#[test]
fn weibull_values_from_high_precision_series() {
    for (shape, scale, t, count, density) in [
        (2.75, 4000.0, 1000.0, 0.021887730494748264, 5.961991385438692e-5),
        (2.75, 4000.0, 8000.0, 1.8212256258194042, 2.830789738105067e-4),
        (0.75, 4000.0, 8000.0, 2.0292122170290954, 2.1974396101375932e-4),
        (0.5, 1.0, 0.001, 0.03190892008064245, 16.097903964644928),
        (0.5, 1.0, 10.0, 6.652845822726582, 0.5332085377547853),
        (2.0, 1.0, 10.0, 10.920411443322882, 1.1283791670940961),
    ] {
        let curve = RenewalProcess::new(Weibull::new(shape, scale).unwrap())
            .unwrap()
            .solve(1.3 * t)
            .unwrap();
        assert_close(curve.expected_failures(t), count, 1e-10);
        assert_close(curve.intensity(t), density, 1e-8);
        assert!((curve.expected_failures(t) - count).abs() <= curve.error(t));
    }
}

#[test]
fn lomnicki_agrees_with_the_equation_and_knows_its_limit() {
    for (shape, times) in [(0.3, [1e-60, 1e-9, 0.1, 1.0]), (2.75, [1e-7, 0.01, 0.9, 1.7])] {
        let weibull = Weibull::new(shape, 1.0).unwrap();
        let (series, process) =
            (Lomnicki::new(weibull).unwrap(), RenewalProcess::new(weibull).unwrap());
        for point in process.at(&times).unwrap() {
            let count = series.expected_failures(point.time).unwrap();
            assert!(
                (point.expected_failures - count.value).abs() <= point.error + count.error,
                "{point:?} {count:?}"
            );
            assert!(
                point.error < 1e-9 * count.value && count.error < 1e-7 * count.value,
                "{point:?} {count:?}"
            );
            assert_close(point.intensity, series.intensity(point.time).unwrap().value, 1e-7);
        }
        assert_close(
            series.convolution(2, 1.0).unwrap().value,
            process.convolution(2, 1.0).unwrap().value,
            1e-9,
        );
        assert!(series.expected_failures(1e9).is_err());
    }
}

#[test]
fn sums_of_gammas_are_gammas() {
    for (shape, t) in [(0.4, 12.0), (2.0, 3.0), (400.0, 3000.0)] {
        let process = RenewalProcess::new(Gamma::new(shape, 1.0).unwrap()).unwrap();
        let reached = |n: u32| incomplete_gamma(f64::from(n) * shape, t).lower();
        let mean: f64 = (1..400).map(reached).sum();
        let variance =
            (1..400).map(|n| f64::from(2 * n - 1) * reached(n)).sum::<f64>() - mean * mean;
        let (point, counts) =
            (process.at(&[t]).unwrap()[0], process.count_distribution(t).unwrap());
        assert_close(point.expected_failures, mean, 1e-10);
        assert_close(point.variance.unwrap(), variance, 1e-8);
        assert_close(counts.variance(), variance, 1e-8);
        assert!((1..99).all(|n| (counts.at_least(n.into()) - reached(n)).abs() <= counts.error()));
        let seventh = process.convolution(7, t).unwrap();
        assert!((seventh.value - reached(7)).abs() <= seventh.error);
        assert_close(
            process.convolution_density(7, t).unwrap(),
            ln_poisson(7.0 * shape - 1.0, t).exp(),
            1e-6,
        );
    }
}

#[test]
fn a_guaranteed_life_and_a_fixed_one() {
    let shifted = process("weibull(shape=1, scale=2, location=1.5)").solve(20.0).unwrap();
    for t in [1.0, 1.6, 3.0, 4.6, 20.0] {
        let term = |n: f64| incomplete_gamma(n, (t - 1.5 * n).max(0.0) / 2.0).lower();
        assert_close(
            shifted.expected_failures(t),
            (1..20).map(|n| term(f64::from(n))).sum(),
            1e-10,
        );
    }
    let counts = process("fixed(value=0.1)").at(&[0.05, 0.3, 0.35, 1e6]).unwrap();
    assert_eq!(
        counts.iter().map(|point| point.expected_failures).collect::<Vec<_>>(),
        [0.0, 3.0, 3.0, 1e7]
    );
}

#[test]
fn a_million_lives_reach_the_limits() {
    for text in
        ["weibull(shape=0.3, scale=1)", "weibull(shape=2, scale=1)", "weibull(shape=20, scale=1)"]
    {
        let (process, t) = (process(text), 1e6 * life(text).mean());
        let (point, limits) = (process.at(&[t]).unwrap()[0], process.limits());
        assert_close(point.expected_failures, limits.rate * t + limits.offset, 1e-10);
        assert_close(point.intensity, limits.rate, 1e-8);
        assert_close(point.variance.unwrap(), limits.variance_rate * t, 1e-3);
    }
    // This one still ripples, and its sums are normal.
    let t = 1e6 + 0.1;
    let reached = |n: f64| normal::cdf((t - n) / (2e-4 * n.sqrt()));
    let want = 999_990.0 + (999_991..1_000_010).map(|n| reached(f64::from(n))).sum::<f64>();
    assert_close(
        process("normal(mean=1, sd=2e-4)").at(&[t]).unwrap()[0].expected_failures,
        want,
        1e-12,
    );
}

#[test]
fn delayed_and_stationary_processes_agree_with_simulation() {
    let ordinary = process("weibull(shape=2.5, scale=1)");
    let used = life("residual(weibull(shape=2.5, scale=1), age=0.8)");
    let stationary = ordinary.clone().with_stationary_start().unwrap();
    assert_close(
        stationary.count_distribution(2.0).unwrap().mean(),
        2.0 * stationary.limits().rate,
        1e-9,
    );
    let lumpy = process("mixture(fixed(value=0.7), exponential(rate=1), weights=[0.5, 0.5])");
    for process in [ordinary.with_first_life(used).unwrap(), stationary, lumpy] {
        let simulated =
            process.simulate(&[0.4, 3.0], Simulation::new(20_000).with_seed(1)).unwrap();
        for (point, simulated) in process.at(&[0.4, 3.0]).unwrap().into_iter().zip(simulated) {
            assert_agrees(point.expected_failures, simulated);
            assert_close(point.variance.unwrap(), simulated.variance, 0.05);
        }
    }
}

#[test]
fn recurrence_times() {
    let poisson = process("exponential(rate=2)");
    assert_close(poisson.forward_recurrence(3.0, 1.0).unwrap(), (-2f64).exp(), 1e-10);
    assert_close(poisson.backward_recurrence(3.0, 1.0).unwrap(), (-2f64).exp(), 1e-10);
    assert_eq!(poisson.backward_recurrence(0.5, 1.0), Ok(0.0));
    assert_close(
        poisson.mean_backward_recurrence(0.5).unwrap(),
        0.5 * (1.0 - (-1f64).exp()),
        1e-10,
    );

    let text = "weibull(shape=2.75, scale=4000)";
    let (wearing, mean) = (process(text), life(text).mean());
    let wald = mean * (1.0 + 1.2716267194159747) - 6000.0;
    assert_close(wearing.mean_forward_recurrence(6000.0).unwrap(), wald, 1e-9);
    assert_close(
        wearing.forward_recurrence(1e5, 900.0).unwrap(),
        wearing.forward_recurrence(f64::INFINITY, 900.0).unwrap(),
        1e-9,
    );
    assert_close(
        wearing.mean_backward_recurrence(1e5).unwrap(),
        wearing.limits().mean_recurrence,
        1e-9,
    );
    let used = life(text).residual(500.0).unwrap();
    assert_close(used.cdf(1000.0), 0.06209, 1e-4);
    assert_close(used.cdf(2500.0), 0.36240, 1e-4);
}

#[test]
fn rewards() {
    let steady = RenewalReward::new(life("exponential(rate=2)"))
        .unwrap()
        .with_renewal_reward(|_| 5.0)
        .with_running_reward(|_| 1.0);
    assert_close(steady.expected(3.0).unwrap().value, 33.0, 1e-10);
    assert_close(
        steady.with_discount_rate(0.1).unwrap().expected(3.0).unwrap().value,
        110.0 * (1.0 - (-0.3f64).exp()),
        1e-10,
    );

    let by_age = || {
        RenewalReward::new(life("gamma(shape=2, rate=1)"))
            .unwrap()
            .with_renewal_reward(|age| age * age)
    };
    assert_close(by_age().rate().unwrap(), 3.0, 1e-11);
    let discounted = by_age().with_discount_rate(1.0).unwrap();
    assert_close(discounted.expected(f64::INFINITY).unwrap().value, 0.5, 1e-11);
    assert_close(discounted.expected(40.0).unwrap().value, 0.5, 1e-9);

    let yearly = RenewalReward::new(life("fixed(value=1)"))
        .unwrap()
        .with_renewal_reward(|_| 1.0)
        .with_discount_rate(0.5)
        .unwrap();
    assert_close(yearly.expected(2.5).unwrap().value, (-0.5f64).exp() + (-1f64).exp(), 1e-10);
}

#[test]
fn a_tolerance_out_of_reach_says_what_was_reached() {
    let error = process("weibull(shape=2, scale=1)").with_tolerance(1e-17).solve(5.0).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotConverged);
    assert!(error.cause().contains("was reached, not 1e-17"), "{error}");
}

#[test]
fn class_bounds_hold_and_are_offered_only_where_they_do() {
    for (text, offered) in [
        ("weibull(shape=2.75, scale=4000)", 3),
        ("weibull(shape=0.75, scale=4000)", 2),
        ("lognormal(mu=8, sigma=0.8)", 0),
    ] {
        let (process, bounds) = (process(text), RenewalBounds::new(life(text)).unwrap());
        assert_eq!(bounds.fewer_than(3, 2000.0).unwrap().len(), offered, "{text}");
        for t in [500.0, 2000.0, 9000.0] {
            let counts = process.count_distribution(t).unwrap();
            for (truth, bounds) in [
                (counts.mean(), bounds.expected_failures(t)),
                (1.0 - counts.at_least(3), bounds.fewer_than(3, t)),
                (process.forward_recurrence(t, 900.0).unwrap(), bounds.forward_recurrence(900.0)),
            ] {
                assert!(
                    bounds.unwrap().iter().all(|bound| (truth < bound.value) == bound.is_upper),
                    "{text} {t}"
                );
            }
        }
    }
    let bounds = RenewalBounds::new(life("weibull(shape=2.75, scale=4000)"))
        .unwrap()
        .fewer_than(3, 2000.0)
        .unwrap();
    assert_close(bounds[0].value, 0.99951, 1e-5);
    assert_close(bounds[2].value, 0.9805, 1e-4);
}
