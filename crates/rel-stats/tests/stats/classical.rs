use rel_dist::prelude::*;
use rel_stats::prelude::*;
use rel_stats::{Posterior, Prior, RankRegression, fit_moments, fit_nachlas_kumar};

use crate::likelihood::TRUTHS;
use crate::{assert_close, censored, life, small};

#[test]
fn rank_regression_recovers_points_that_lie_on_a_line() {
    for (family, truth) in TRUTHS.into_iter().filter(|(family, _)| *family != Family::Gamma) {
        if !(Family::USUAL.contains(&family) || family == Family::Weibull3) {
            continue;
        }
        let truth = family.life(truth).unwrap();
        let times: Vec<f64> =
            (1..=12).map(|j| truth.quantile((f64::from(j) - 0.3) / 12.4).unwrap()).collect();
        for regression in [RankRegression::on_x(family), RankRegression::on_y(family)] {
            let fit = regression.fit(&LifeData::complete(&times).unwrap()).unwrap();
            assert_close(fit.life.quantile(0.01).unwrap(), truth.quantile(0.01).unwrap(), 1e-6);
            assert_close(fit.r_squared, 1.0, 1e-12);
        }
    }
}

#[test]
fn moments_of_a_complete_sample_are_matched() {
    let data = LifeData::complete(&[1.0, 2.0, 6.0]).unwrap();
    for &family in
        Family::USUAL[1..].iter().chain(&[Family::BirnbaumSaunders, Family::InverseGaussian])
    {
        let life = fit_moments(family, &data).unwrap();
        assert_close(life.mean(), 3.0, 1e-12);
        assert_close(life.variance(), 7.0, 1e-11);
    }
}

#[test]
fn conditional_moments_are_consistent_where_the_books_are_not() {
    let units = 2000;
    let times: Vec<f64> =
        (1..=1200).map(|j| -(1.0 - (f64::from(j) - 0.5) / f64::from(units)).ln()).collect();
    let data = LifeData::type_two(&times, 2000).unwrap();
    let shape = |life: AnyLife| Family::Weibull.parameters_of(&life).unwrap()[0];
    assert_close(shape(fit_moments(Family::Weibull, &data).unwrap()), 1.0, 0.01);
    assert_close(shape(fit_nachlas_kumar(Family::Weibull, &data).unwrap()), 1.43, 0.01);
    assert_close(fit_moments(Family::Exponential, &small()).unwrap().mean(), 556.0 / 7.0, 1e-9);
}

#[test]
fn conditional_moments_take_intervals() {
    let truth = life("gamma(shape=3, rate=1)");
    let count = |lower, upper| {
        Observation::interval(lower, upper)
            .with_count((1e9 * (truth.cdf(upper) - truth.cdf(lower))) as u64)
    };
    let data = LifeData::new([
        count(0.0, 1.0),
        count(1.0, 2.5),
        count(2.5, 4.0),
        count(4.0, f64::INFINITY),
    ])
    .unwrap();
    assert_close(fit_moments(Family::Gamma, &data).unwrap().variance(), 3.0, 1e-6);
}

#[test]
fn chi_square_bounds_match_the_tables() {
    // Half of the 2.5% and 97.5% points on 4 degrees of freedom, and of the 97.5% point on 6.
    let stopped = Weibayes::new(&LifeData::type_two(&[100.0, 300.0], 4).unwrap(), 1.0).unwrap();
    assert_close(stopped.rate().lower, 0.242_209_278_5 / 1000.0, 1e-9);
    assert_close(stopped.rate().upper, 5.571_643_391 / 1000.0, 1e-9);
    assert_close(stopped.unbiased_rate().unwrap(), 0.001, 1e-14);
    let timed =
        Weibayes::new(&LifeData::type_one(&[100.0, 300.0], 4, 800.0).unwrap(), 1.0).unwrap();
    assert_close(timed.mean().lower, 2000.0 / 7.224_687_668, 1e-9);
    let data = censored(&life("weibull(shape=3, scale=9)"), 20, 1);
    let fixed = Weibull::fitter().fix("shape", 3.0).fit(&data).unwrap();
    assert_close(Weibayes::new(&data, 3.0).unwrap().scale().value, fixed.life().scale(), 1e-12);
}

#[test]
fn the_posterior_matches_integration_of_prior_times_likelihood() {
    let (data, prior) = (small(), Prior::new(4000.0, 3.0).unwrap());
    let density = |theta: f64| {
        (data.log_likelihood(&Weibull::from_divisor(2.0, theta).unwrap()) - 4000.0 / theta).exp()
            / theta.powi(3)
    };
    let integral = |f: &dyn Fn(f64) -> f64, to| {
        rel_num::quad::integrate(|x| f(x) * density(x), &[1.0, 1e3, to], 1e-12).unwrap().value
    };
    let mean = |f: &dyn Fn(f64) -> f64| integral(f, 1e9) / integral(&|_| 1.0, 1e9);
    let posterior = Posterior::new(&data, 2.0, prior).unwrap();
    assert_close(posterior.theta().value, mean(&|theta| theta), 1e-10);
    assert_close(
        posterior.scale().se.unwrap().powi(2),
        mean(&|theta| theta) - mean(&f64::sqrt).powi(2),
        1e-9,
    );
    let reliability = posterior.reliability(50.0).unwrap();
    assert_close(reliability.value, mean(&|theta| (-2500.0 / theta).exp()), 1e-10);
    assert_close(
        reliability.se.unwrap().powi(2),
        mean(&|theta| (-5000.0 / theta).exp()) - reliability.value.powi(2),
        1e-9,
    );
    assert_close(
        integral(&|_| 1.0, posterior.theta().lower) / integral(&|_| 1.0, 1e9),
        0.025,
        1e-9,
    );
}

#[test]
fn the_table_of_sensitivity_matches_the_weibull_example() {
    // Twenty-five failures whose squares sum to 182.85.
    let data =
        LifeData::new([Observation::failure((182.85f64 / 25.0).sqrt()).with_count(25)]).unwrap();
    let table = Posterior::sensitivity(&data, 2.0, &[0.0, 4.0], &[0.0, 2.0]).unwrap();
    assert_close(table[0][0], 7.95, 1e-12);
    assert_close(table[1][1], 7.474, 1e-12);
}

/// Tables 8.1 and 8.3 of Nachlas, recomputed.
#[test]
fn the_textbook_samples_give_their_recomputed_estimates() {
    let exponential = [
        4.740, 12.636, 17.358, 22.099, 29.085, 32.732, 41.725, 57.518, 62.864, 65.288, 128.756,
        150.393, 168.101, 194.277, 238.897, 303.383, 340.621, 382.142, 492.023, 544.017,
    ];
    let life =
        fit_moments(Family::Exponential, &LifeData::complete(&exponential).unwrap()).unwrap();
    assert_close(life.mean(), 164.43, 3e-5);

    let late = [
        589.614, 640.936, 670.372, 731.327, 828.633, 859.266, 870.480, 881.452, 894.234, 934.200,
        1003.984, 1008.317, 1030.989, 1040.955, 1052.332, 1062.327, 1103.345, 1103.629, 1192.351,
        1230.343,
    ];
    let regress = |family, times: [f64; 20]| {
        RankRegression::on_y(family).fit(&LifeData::complete(&times).unwrap()).unwrap()
    };
    let from_400 = regress(Family::Weibull, late.map(|time| time - 400.0));
    let parameters = Family::Weibull.parameters_of(&from_400.life).unwrap();
    assert_close(parameters[0], 2.8537, 2e-5);
    assert_close(parameters[1], 606.76, 1e-5);
    assert!(regress(Family::Weibull3, late).r_squared > from_400.r_squared);
}
