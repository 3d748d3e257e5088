//! Posteriors against closed forms and brute force, and the equivalences that must hold.

use rel_dist::{Gamma, Life, Random, Weibull};
use rel_stats::{Family, LifeData, LifePosterior, Observation, ShapePrior, WeibullPosterior};

use crate::{assert_close, censored, life, mixed, small};

/// Failures that are listed only because they came by the age 600.
fn returns() -> LifeData {
    let truth = life("weibull(shape=3, scale=500)");
    let mut random = Random::new(4);
    let ages = (0..150).map(|_| truth.sample(&mut random)).filter(|&age| age < 600.0);
    LifeData::new(ages.map(|age| Observation::failure(age).with_right_truncation(600.0))).unwrap()
}

/// The posterior means of the shape and of the reliability at 400, on a plain grid.
fn by_brute_force(data: &LifeData, low: f64, high: f64) -> [f64; 2] {
    let fit = Family::Weibull.fit(data).unwrap();
    let centre = fit.parameter("scale").unwrap().value;
    let sd = (high / low).ln() / (2.0 * 1.959_963_985);

    let mut sums = [0.0; 3];
    for i in -40..=40 {
        for j in -50..=50 {
            let ln_ratio = 0.02 * f64::from(i);
            let shape = (low * high).sqrt() * ln_ratio.exp();
            let life = Weibull::new(shape, centre * (0.012 * f64::from(j)).exp()).unwrap();
            let ln_prior = -0.5 * (ln_ratio / sd).powi(2);
            let weight = (ln_prior + data.log_likelihood(&life) - fit.log_likelihood()).exp();
            for (sum, value) in sums.iter_mut().zip([1.0, shape, life.reliability(400.0)]) {
                *sum += weight * value;
            }
        }
    }
    [sums[1] / sums[0], sums[2] / sums[0]]
}

#[test]
fn both_posteriors_agree_with_brute_force_on_every_kind_of_row() {
    let prior = ShapePrior::new(2.0, 4.0).unwrap();
    let truth = life("weibull(shape=3, scale=500)");
    // Alone, these allow any great scale, which a flat prior cannot weigh.
    assert!(WeibullPosterior::new(&returns(), prior).is_err());
    let beside_a_test =
        LifeData::new(returns().observations().chain(censored(&truth, 40, 2).observations()));

    for data in [mixed(&truth, 200, 1), beside_a_test.unwrap()] {
        let [shape, reliability] = by_brute_force(&data, 2.0, 4.0);

        let exact = WeibullPosterior::new(&data, prior).unwrap();
        assert_close(exact.shape().value, shape, 1e-4);
        assert_close(exact.reliability(400.0).unwrap().value, reliability, 1e-4);

        let drawn = LifePosterior::builder().with_shape_prior(prior).run(&data).unwrap();
        assert_close(drawn.reliability(400.0), reliability, 2e-3);
        assert_close(
            drawn.quantile_estimate(0.1).unwrap().lower,
            exact.quantile(0.1).unwrap().lower,
            0.01,
        );
    }
}

#[test]
fn a_known_shape_gives_the_gamma_posterior() {
    let data = small();
    let exposure: f64 = data.observations().map(|row| row.lower().powi(2)).sum();
    let rate = Gamma::new(data.failures() as f64, exposure).unwrap();

    let posterior = LifePosterior::builder().fix("shape", 2.0).run(&data).unwrap();
    let estimate = posterior.estimate(|life| life.cumulative_hazard(1.0));
    assert_close(estimate.lower, rate.quantile(0.025).unwrap(), 0.02);
    assert_close(estimate.upper, rate.quantile(0.975).unwrap(), 0.02);
}

#[test]
fn the_unit_of_time_changes_nothing() {
    let data = censored(
        &life("competing(weibull(shape=0.7, scale=4000), weibull(shape=5, scale=900))"),
        150,
        2,
    );
    let stretched =
        |row: Observation| Observation::interval(3.6e9 * row.lower(), 3.6e9 * row.upper());
    let [plain, scaled] =
        [data.clone(), LifeData::new(data.observations().map(stretched)).unwrap()]
            .map(|data| LifePosterior::new(&data).unwrap());

    for model in plain.weights().iter().filter(|model| model.weight > 1e-6) {
        assert_close(scaled.weight(model.family), model.weight, 1e-6);
    }
    assert_close(scaled.reliability(3.6e9 * 700.0), plain.reliability(700.0), 1e-8);
    assert_eq!(LifePosterior::new(&data).unwrap().draws(), plain.draws());
}

#[test]
fn many_units_single_out_the_true_model() {
    let cases = [
        (Family::Lognormal, "lognormal(mu=6, sigma=0.7)"),
        (
            Family::CompetingWeibull,
            "competing(weibull(shape=0.6, scale=6000), weibull(shape=5, scale=900))",
        ),
        (
            Family::WeibullMixture,
            "mixture(weibull(shape=2, scale=90), weibull(shape=4, scale=900), weights=[0.2, 0.8])",
        ),
    ];
    for (family, text) in cases {
        let truth = life(text);
        let posterior = LifePosterior::new(&censored(&truth, 20_000, 3)).unwrap();
        assert!(posterior.weight(family) > 0.9, "{posterior:?}");
        assert_close(posterior.reliability(600.0), truth.reliability(600.0), 0.03);
        assert_close(posterior.hazard(600.0), truth.hazard(600.0), 0.08);
    }
}

#[test]
fn a_draw_is_a_consistent_life() {
    let posterior = LifePosterior::new(&small()).unwrap();
    for draw in posterior.draws().iter().step_by(7) {
        let slope = (draw.cumulative_hazard(50.0001) - draw.cumulative_hazard(49.9999)) / 2e-4;
        assert!((draw.hazard(50.0) - slope).abs() <= 1e-6 * slope + 1e-11, "{draw:?}");
        assert_close(draw.inverse_cumulative_hazard(draw.cumulative_hazard(15.0)), 15.0, 1e-6);
    }
}

#[test]
fn two_weibulls_reach_at_least_the_likelihood_of_the_truth() {
    let cases = [
        (
            Family::WeibullMixture,
            "mixture(weibull(shape=1.2, scale=80), weibull(shape=9, scale=1000), weights=[0.2, \
             0.8])",
        ),
        (
            Family::CompetingWeibull,
            "competing(weibull(shape=0.6, scale=5000), weibull(shape=6, scale=900))",
        ),
    ];
    for (family, text) in cases {
        let truth = life(text);
        for seed in 0..20 {
            let data =
                if seed % 2 == 0 { censored(&truth, 80, seed) } else { mixed(&truth, 120, seed) };
            let fit = family.fit(&data).unwrap_or_else(|error| panic!("{family} {seed}: {error}"));
            assert!(fit.log_likelihood() >= data.log_likelihood(&truth), "{family} {seed}");
            assert_close(fit.log_likelihood(), data.log_likelihood(fit.life()), 1e-10);
        }
    }
}

#[test]
fn condensing_many_rows_leaves_the_fit_as_it_is() {
    let few = censored(&life("makeham(constant=4e-4, rate=3e-5, growth=0.005)"), 2500, 5);
    let counted = LifeData::new(few.observations().map(|row| row.with_count(40))).unwrap();
    let repeated = LifeData::new((0..40).flat_map(|_| few.observations())).unwrap();

    let [exact, condensed] = [counted, repeated].map(|data| Family::Makeham.fit(&data).unwrap());
    assert_close(condensed.log_likelihood(), exact.log_likelihood(), 1e-12);
    for name in ["constant", "rate", "growth"] {
        let [exact, condensed] = [&exact, &condensed].map(|fit| fit.parameter(name).unwrap());
        assert_close(condensed.value, exact.value, 1e-6);
        assert_close(condensed.upper, exact.upper, 1e-6);
    }
}

#[test]
fn a_location_that_may_fall_for_ever_has_no_bound() {
    let data =
        LifeData::complete(&[410.0, 530.0, 590.0, 640.0, 700.0, 760.0, 850.0, 990.0]).unwrap();
    let fit = Family::Weibull3.fit(&data).unwrap();
    let limit = Family::SmallestExtremeValue.fit(&data).unwrap();

    assert!(fit.log_likelihood() - limit.log_likelihood() < 1.92);
    assert_eq!(fit.parameter("location").unwrap().lower, f64::NEG_INFINITY);
    assert_eq!(fit.parameter("scale").unwrap().upper, f64::INFINITY);
}
