use rel_dist::prelude::*;
use rel_num::minimize;
use rel_stats::Scale;
use rel_stats::prelude::*;

use crate::likelihood::TRUTHS;
use crate::{assert_close, censored, life, mixed, small};

/// Half the 95% point of chi-square on one degree of freedom.
const FALL: f64 = 1.920_729_410_347_062;

#[test]
fn a_fit_held_at_a_bound_has_fallen_by_the_chi_square_point() {
    for (seed, (family, truth)) in (1..).zip(TRUTHS) {
        let data = mixed(&family.life(truth).unwrap(), 400, seed);
        let fit = family.fit(&data).unwrap();
        for name in family.parameter_names() {
            let estimate = fit.parameter(name).unwrap();
            for bound in [estimate.lower, estimate.upper]
                .into_iter()
                .filter(|bound| bound.is_normal() && *bound != 1.0)
            {
                let held = family
                    .fitter()
                    .fix(name, bound)
                    .fit(&data)
                    .unwrap_or_else(|e| panic!("{family} {name}: {e}"));
                let fall = fit.log_likelihood() - held.log_likelihood();
                assert!((fall - FALL).abs() < 1e-5, "{family} {name} {bound}: {fall}");
            }
        }
    }
}

#[test]
fn bounds_on_derived_quantities_match_a_brute_force_profile() {
    let (data, fit) = (small(), Weibull::fit(&small()).unwrap());
    let fall = |scale: &dyn Fn(f64) -> f64| {
        let depth = |shape: f64| -data.log_likelihood(&Weibull::new(shape, scale(shape)).unwrap());
        fit.log_likelihood() + minimize::bounded(depth, 0.2, 9.0, 1e-10).unwrap().value
    };
    let (b10, mean, late) =
        (fit.quantile(0.1).unwrap(), fit.mean().unwrap(), fit.reliability(400.0).unwrap());
    for side in [|e: Estimate| e.lower, |e: Estimate| e.upper] {
        assert_close(fall(&|shape| side(b10) / (-0.9f64.ln()).powf(1.0 / shape)), FALL, 1e-8);
        assert_close(
            fall(&|shape| Weibull::from_mean(shape, side(mean)).unwrap().scale()),
            FALL,
            1e-8,
        );
        assert_close(fall(&|shape| 400.0 / (-side(late).ln()).powf(1.0 / shape)), FALL, 1e-8);
    }
}

#[test]
fn the_profile_and_the_search_of_the_region_agree() {
    let of_three = [Family::GeneralizedGamma, Family::Weibull3];
    for (family, truth) in
        TRUTHS.into_iter().filter(|(family, truth)| truth.len() < 3 || of_three.contains(family))
    {
        let rows = if truth.len() == 3 { 150 } else { 25 };
        let fit = family.fit(&censored(&family.life(truth).unwrap(), rows, 9)).unwrap();
        let (profile, region) =
            (fit.quantile(0.3).unwrap(), fit.range(|life| life.quantile(0.3).unwrap()).unwrap());
        assert_close(region.0, profile.lower, 1e-4);
        assert_close(region.1, profile.upper, 1e-4);
    }
}

#[test]
fn wald_bounds_on_a_complete_normal_sample_have_their_closed_form() {
    let data = LifeData::complete(&[2.0, 8.0, 4.0, 16.0]).unwrap();
    let confidence = Confidence::one_sided(0.9).unwrap();
    let fit =
        Normal::fit(&data).unwrap().with_bounds(BoundsMethod::Wald).with_confidence(confidence);
    let (sd, z) = (28.75f64.sqrt(), 1.281_551_565_544_600_4);
    assert_close(fit.mean().unwrap().lower, 7.5 - z * sd / 2.0, 1e-9);
    assert_close(fit.parameter("sd").unwrap().upper, sd * (z / 8f64.sqrt()).exp(), 1e-9);
    assert_close(
        fit.estimate(Life::variance, Scale::Log).unwrap().se.unwrap(),
        28.75 / 2f64.sqrt(),
        1e-9,
    );
}

#[test]
fn a_mean_that_the_data_allow_to_be_infinite_has_no_upper_bound() {
    let data = censored(&life("exponential(mean=100)"), 30, 3);
    let gompertz = Gompertz::fit(&data).unwrap();
    assert!(gompertz.parameter("growth").unwrap().contains(0.0));
    let loglogistic = Loglogistic::fit(&data).unwrap();
    assert!(loglogistic.parameter("shape").unwrap().contains(1.0));
    for mean in
        [gompertz.mean(), loglogistic.mean(), Family::DefectiveWeibull.fit(&data).unwrap().mean()]
    {
        let mean = mean.unwrap();
        assert!(mean.upper == f64::INFINITY && mean.lower > 20.0 && mean.lower < 300.0, "{mean}");
    }
}

#[test]
fn scant_data_give_ordered_bounds_that_are_on_the_profile_or_unbounded() {
    for seed in 0..60 {
        let data = mixed(&life("weibull(shape=1.3, scale=50)"), 3 + seed as usize % 6, seed);
        for &family in Family::USUAL {
            let Ok(fit) = family.fit(&data) else { continue };
            for estimate in [fit.quantile(0.1), fit.reliability(30.0), fit.mean()] {
                let estimate = estimate.unwrap();
                assert!(estimate.contains(estimate.value), "{family}, seed {seed}: {estimate}");
            }
            let name = family.parameter_names()[0];
            let estimate = fit.parameter(name).unwrap();
            for bound in
                [estimate.lower, estimate.upper].into_iter().filter(|bound| bound.is_normal())
            {
                let Ok(held) = family.fitter().fix(name, bound).fit(&data) else { continue };
                let fall = fit.log_likelihood() - held.log_likelihood();
                assert!(
                    (fall - FALL).abs() < 1e-4,
                    "{family}, seed {seed}: {name} {bound} falls {fall}"
                );
            }
        }
    }
}

/// A value whose own fit is within the cut-off must be within the bounds.
#[track_caller]
fn assert_holds_far_value(family: Family, data: &LifeData, name: &str, far: f64) {
    let (fit, held) =
        (family.fit(data).unwrap(), family.fitter().fix(name, far).fit(data).unwrap());
    assert!(held.log_likelihood() > fit.log_likelihood() - 1.92);
    assert_eq!(fit.parameter(name).unwrap().upper, f64::INFINITY);
    let median = held.life().median();
    assert!(fit.reliability(median).unwrap().contains(0.5));
    assert!(fit.warnings().iter().any(|warning| warning.contains("far from this estimate")));
}

#[test]
fn bounds_hold_a_plateau_beyond_a_valley() {
    let failures =
        [834.0, 986.0, 1397.0, 855.0, 1597.0, 940.0, 745.0, 354.0, 1585.0, 635.0, 1053.0];
    let suspensions = [958.0, 79.0, 500.0, 298.0].map(Observation::suspension);
    let data =
        LifeData::new(failures.map(Observation::failure).into_iter().chain(suspensions)).unwrap();
    assert_holds_far_value(Family::GeneralizedGamma, &data, "lambda", 8.0);

    let rows = [
        (0.73, 0.184, 4),
        (0.846, 0.366, 2),
        (0.14, 0.0236, 1),
        (0.438, 0.147, 5),
        (2.324, 0.17, 2),
        (0.81, 0.478, 1),
        (0.334, 0.053, 5),
        (0.952, 0.762, 1),
    ];
    let row = |(index, (time, entry, count))| {
        let seen =
            if index < 3 { Observation::failure(time) } else { Observation::suspension(time) };
        seen.with_entry(entry).with_count(count)
    };
    let data = LifeData::new(rows.into_iter().enumerate().map(row)).unwrap();
    assert_holds_far_value(Family::BirnbaumSaunders, &data, "shape", 30.0);
}

#[test]
fn a_parameter_cannot_be_fixed_twice() {
    assert!(Weibull::fitter().fix("shape", 2.0).fix("shape", 3.0).fit(&small()).is_err());
}

/// As `lambda` grows the generalised gamma becomes the power law `(t / e^mu)^k`, whose likelihood
/// has a closed form. Where the data allow that limit, it gives the upper bound on `mu`.
#[test]
fn a_generalized_gamma_on_a_level_ridge_is_bounded_by_its_limit() {
    const UNITS: u32 = 2000;
    const END: f64 = 0.8;
    let ages = (0..UNITS).map(|i| ((f64::from(i) + 0.5) / f64::from(UNITS)).powf(1.0 / 1.4));
    // A slight bend gives the likelihood a maximum short of the limit.
    let ages = ages.map(|age| age * (1.0 + 0.01 * age.powi(4)));
    let failures: Vec<f64> = ages.filter(|&age| age < END).collect();
    let data = rel_stats::LifeData::type_one(&failures, UNITS.into(), END).unwrap();
    let fit = Family::GeneralizedGamma.fit(&data).unwrap();

    assert_eq!(fit.parameter("lambda").unwrap().upper, f64::INFINITY);
    assert_eq!(fit.parameter("sigma").unwrap().lower, 0.0);
    let mu = fit.parameter("mu").unwrap().upper;
    let of_power_law = |k: f64| {
        let survivors = f64::from(UNITS) - failures.len() as f64;
        let ln_density = |age: &f64| k.ln() + (k - 1.0) * age.ln() - k * mu;
        let ln_reliability = (-(k * (END.ln() - mu)).exp()).ln_1p();
        failures.iter().map(ln_density).sum::<f64>() + survivors * ln_reliability
    };
    let highest =
        (2400..3200).map(|i| of_power_law(f64::from(i) / 2000.0)).fold(f64::MIN, f64::max);
    let half_chi_square = 1.920_729;
    crate::assert_close(fit.log_likelihood() - highest, half_chi_square, 1e-2);
}
