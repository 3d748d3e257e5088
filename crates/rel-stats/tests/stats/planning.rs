use rel_dist::prelude::*;
use rel_stats::Demonstration;
use rel_stats::prelude::*;

use crate::assert_close;

#[test]
fn demonstration_tests_match_binomial_and_poisson_sums() {
    let test = Demonstration::new(0.9).unwrap().with_allowed_failures(1);
    let passes = |n: i32| 0.95f64.powi(n) + f64::from(n) * 0.05 * 0.95f64.powi(n - 1);
    assert_eq!(test.units(0.95).unwrap(), 77);
    assert!(passes(77) <= 0.1 && passes(76) > 0.1);
    assert_close(test.pass_probability(0.95, 77).unwrap(), passes(77), 1e-13);
    let expected = test.total_time(500.0).unwrap() / 500.0;
    assert_close((1.0 + expected) * (-expected).exp(), 0.1, 1e-13);
    let longer = test.with_extension(test.missions(0.95, 20, 2.5).unwrap(), 2.5).unwrap();
    assert_close(longer.reliability(20).unwrap(), 0.95, 1e-13);
    assert_close(longer.pass_probability(0.95, 20).unwrap(), 0.1, 1e-12);
}

#[test]
fn the_prediction_interval_holds_the_failures_that_come() {
    let (truth, mut random, mut held) = (Weibull::new(2.0, 100.0).unwrap(), Random::new(1), 0);
    for _ in 0..200 {
        let lives: Vec<f64> = (0..300).map(|_| truth.sample(&mut random)).collect();
        let early: Vec<f64> = lives.iter().copied().filter(|&t| t <= 30.0).collect();
        let fit = Weibull::fit(&LifeData::type_one(&early, 300, 30.0).unwrap()).unwrap();
        let forecast =
            fit.with_confidence(Confidence::two_sided(0.8).unwrap()).forecast(15.0).unwrap();
        let came = lives.iter().filter(|&&t| t > 30.0 && t <= 45.0).count() as u64;
        held += u32::from((forecast.fewest..=forecast.most).contains(&came));
    }
    assert!((148..=180).contains(&held), "{held} of 200");
}

#[test]
fn with_a_known_life_the_interval_is_binomial() {
    let fit = Exponential::fitter().fix("rate", 2f64.ln()).fit(&crate::small()).unwrap();
    let forecast = fit.forecast_for(&[(3.0, 100)], 1.0).unwrap();
    assert_close(forecast.expected_failures.value, 50.0, 1e-12);
    assert_eq!((forecast.fewest, forecast.most), (40, 60));
}
