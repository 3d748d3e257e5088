use rel_dist::prelude::*;
use rel_stats::prelude::*;

use crate::{assert_close, censored, life, small};

fn failed_share(data: &LifeData) -> rel_stats::Result<f64> {
    Ok(data.failures() as f64 / data.units() as f64)
}

#[test]
fn the_bootstrap_of_a_proportion_has_the_binomial_error_on_any_threads() {
    let billions = LifeData::new([
        Observation::failure(1.0).with_count(3_000_000_000),
        Observation::suspension(1.0).with_count(7_000_000_000),
    ]);
    for data in [small(), billions.unwrap()] {
        let run =
            || Bootstrap::new(5).with_replicates(8000).nonparametric(&data, failed_share).unwrap();
        let on_one = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(run);
        assert_eq!(on_one.values(), run().values());
        assert_close(
            on_one.estimate(|&p| p).unwrap().se.unwrap(),
            (0.21 / data.units() as f64).sqrt(),
            0.03,
        );
    }
}

#[test]
fn the_parametric_bootstrap_keeps_the_way_of_observing() {
    let truth = life("exponential(mean=10)");
    let mean_share = |data: &LifeData| {
        let shares = Bootstrap::new(1).parametric(data, &truth, failed_share).unwrap();
        shares.values().iter().sum::<f64>() / 2000.0
    };
    assert_close(mean_share(&LifeData::type_two(&[1.0, 2.0, 3.0], 20).unwrap()), 0.15, 1e-12);
    assert_close(
        mean_share(&LifeData::type_one(&[1.0, 2.0, 3.0], 200, 5.0).unwrap()),
        truth.cdf(5.0),
        0.01,
    );
    let inspected = [
        Observation::interval(0.0, 2.0),
        Observation::interval(2.0, 7.0),
        Observation::suspension(7.0).with_count(98),
    ];
    assert_close(mean_share(&LifeData::new(inspected).unwrap()), truth.cdf(7.0), 0.01);
    let random = censored(&truth, 1000, 1);
    assert_close(mean_share(&random), failed_share(&random).unwrap(), 0.04);
}

#[test]
fn the_corrected_shape_is_unbiased() {
    let truth = Weibull::new(3.0, 7.0).unwrap();
    let sample = |seed| {
        let mut times = [0.0; 6];
        truth.sample_into(seed, &mut times);
        LifeData::complete(&times).unwrap()
    };
    let factor =
        Bootstrap::new(1).with_replicates(20_000).correct_shape(&sample(0)).unwrap().factor;
    let mean =
        (1..=20_000).map(|seed| Weibull::fit(&sample(seed)).unwrap().life().shape()).sum::<f64>()
            / 20_000.0;
    assert_close(factor * mean, 3.0, 0.02);
    assert!(mean > 3.8);
}

#[test]
fn the_statistics_of_fit_are_the_classical_ones_on_complete_data() {
    let times = [17.0, 29.0, 44.0, 58.0, 81.0];
    let data = LifeData::complete(&times).unwrap();
    let u = times.map(|t| Weibull::fit(&data).unwrap().life().cdf(t));
    let sum: f64 = (0..5).map(|i| (2 * i + 1) as f64 * (u[i].ln() + (1.0 - u[4 - i]).ln())).sum();
    let greatest = (0..5)
        .map(|i| (u[i] - i as f64 / 5.0).max((i + 1) as f64 / 5.0 - u[i]))
        .fold(0.0, f64::max);
    let tests =
        Bootstrap::new(1).with_replicates(20).goodness_of_fit(&data, &Weibull::fitter()).unwrap();
    assert_close(tests.anderson_darling.statistic, -5.0 - sum / 5.0, 1e-12);
    assert_close(tests.kolmogorov_smirnov.statistic, greatest, 1e-12);
}

#[test]
fn p_values_are_uniform_under_the_true_family_and_small_under_a_wrong_one() {
    let p_value = |text, seed| {
        let tests = Bootstrap::new(seed)
            .with_replicates(99)
            .goodness_of_fit(&censored(&life(text), 60, seed), &Weibull::fitter());
        tests.unwrap().anderson_darling.p_value
    };
    let low = (0..300).filter(|&seed| p_value("weibull(shape=2, scale=1)", seed) <= 0.2).count();
    assert!((40..=80).contains(&low), "{low} of 300");
    assert!(
        p_value(
            "mixture(lognormal(mu=0, sigma=0.1), lognormal(mu=1, sigma=0.1), weights=[0.4, 0.6])",
            1
        ) <= 0.01
    );
}
