use rel_dist::prelude::*;
use rel_num::difference;
use rel_stats::prelude::*;
use rel_stats::{ModeFits, fit_piecewise};

use crate::{assert_close, censored, life, mixed, mixed_rows, small};

pub(crate) const TRUTHS: [(Family, &[f64]); 16] = [
    (Family::Exponential, &[0.01]),
    (Family::Weibull, &[1.8, 90.0]),
    (Family::Lognormal, &[4.0, 0.7]),
    (Family::Gamma, &[2.5, 0.02]),
    (Family::Loglogistic, &[3.0, 70.0]),
    (Family::Normal, &[100.0, 20.0]),
    (Family::SmallestExtremeValue, &[100.0, 11.0]),
    (Family::Gompertz, &[0.002, 0.03]),
    (Family::Makeham, &[0.005, 0.0001, 0.06]),
    (Family::Hjorth, &[0.0002, 0.03, 0.2]),
    (Family::BirnbaumSaunders, &[0.6, 80.0]),
    (Family::InverseGaussian, &[90.0, 200.0]),
    (Family::GeneralizedGamma, &[4.0, 0.5, 0.4]),
    (Family::Weibull3, &[2.5, 60.0, 40.0]),
    (Family::DefectiveWeibull, &[3.0, 50.0, 0.75]),
    (Family::WeibullMixture, &[3.0, 25.0, 6.0, 100.0, 0.35]),
];

/// The plain likelihood, in multiples of the standard errors, must be flat at the estimate, and its
/// curvature must be the inverse of the covariance.
#[track_caller]
fn assert_is_maximum(family: Family, data: &LifeData) -> Fit {
    let fit = family.fit(data).unwrap_or_else(|error| panic!("{family}: {error}"));
    let (values, covariance) = (family.parameters_of(fit.life()).unwrap(), fit.covariance());
    let height = |values: &[f64]| data.log_likelihood(&family.life(values).unwrap());
    let errors: Vec<f64> = (0..values.len()).map(|i| covariance[i][i].sqrt()).collect();
    let found = difference::central(
        height,
        &values,
        &errors.iter().map(|se| 4e-3 * se).collect::<Vec<_>>(),
    );
    assert_close(fit.log_likelihood(), found.value, 1e-11);
    for (i, se) in errors.iter().enumerate() {
        assert!(
            (found.gradient[i] * se).abs() < 1e-5,
            "{family}: slope {i} is {}",
            found.gradient[i] * se
        );
        let identity: f64 =
            (0..values.len()).map(|j| -found.hessian.get(i, j) * covariance[j][i]).sum();
        assert!((identity - 1.0).abs() < 1e-3, "{family}: covariance {i} is off by {identity}");
    }
    fit
}

#[test]
fn every_family_finds_its_maximum_on_any_mix_of_censoring() {
    for (seed, (family, truth)) in (1..).zip(TRUTHS) {
        let fit = assert_is_maximum(family, &mixed(&family.life(truth).unwrap(), 700, seed));
        let (values, covariance) = (family.parameters_of(fit.life()).unwrap(), fit.covariance());
        for i in 0..truth.len() {
            assert!((values[i] - truth[i]).abs() < 5.0 * covariance[i][i].sqrt(), "{}", fit.life());
        }
    }
}

#[test]
fn the_usual_families_fit_each_others_data() {
    for (seed, text) in (1..).zip([
        "weibull(shape=0.4, scale=3)",
        "lognormal(mu=9, sigma=0.02)",
        "gamma(shape=2, rate=1e-9)",
    ]) {
        for &family in Family::USUAL {
            assert_is_maximum(family, &censored(&life(text), 60, seed));
        }
    }
}

#[test]
fn large_data_take_the_parallel_path_to_the_same_answer() {
    let data = censored(&life("weibull(shape=2, scale=1000)"), 150_000, 1);
    for family in [Family::Weibull, Family::Lognormal, Family::Gamma] {
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| family.fit(&data))
        };
        assert_eq!(on(1).unwrap().life(), on(3).unwrap().life());
        assert_is_maximum(family, &data);
    }
    let (times, failed): (Vec<f64>, Vec<bool>) =
        data.observations().map(|row| (row.lower(), row.failed())).unzip();
    assert_eq!(LifeData::right_censored(&times, &failed).unwrap(), data);
}

#[test]
fn complete_samples_have_their_closed_forms() {
    let data = LifeData::complete(&[2.0, 8.0, 4.0, 16.0]).unwrap();
    let lognormal = Lognormal::fit(&data).unwrap().into_life();
    assert_close(lognormal.mu(), 2.5 * 2f64.ln(), 1e-12);
    assert_close(lognormal.sigma(), 1.25f64.sqrt() * 2f64.ln(), 1e-12);
    assert_close(Normal::fit(&data).unwrap().life().variance(), 28.75, 1e-12);
    let inverse = InverseGaussian::fit(&data).unwrap().into_life();
    assert_close(1.0 / inverse.shape(), 0.9375 / 4.0 - 1.0 / 7.5, 1e-9);
    let fixed = Weibull::fitter().fix("shape", 2.0).fit(&data).unwrap();
    assert_close(fixed.life().scale(), 85f64.sqrt(), 1e-12);
    assert_eq!(fixed.parameter("shape").unwrap(), Estimate::exact(2.0));
}

#[test]
fn a_fixed_value_far_from_the_data_is_still_fitted() {
    for shape in [0.01, 300.0] {
        let total: f64 = small().observations().map(|row| (row.lower() / 100.0).powf(shape)).sum();
        let fit = Weibull::fitter().fix("shape", shape).fit(&small()).unwrap();
        assert_close(fit.life().scale(), 100.0 * (total / 7.0).powf(1.0 / shape), 1e-9);
    }
}

#[test]
fn results_do_not_depend_on_the_unit_of_time() {
    for (family, truth) in TRUTHS {
        let rows = mixed_rows(&family.life(truth).unwrap(), 300, 4);
        let b10 = |unit: f64| {
            let scaled = |row: &Observation| {
                Observation::interval(unit * row.lower(), unit * row.upper())
                    .with_entry(unit * row.entry())
                    .with_count(row.count())
            };
            let fit = family.fit(&LifeData::new(rows.iter().map(scaled)).unwrap()).unwrap();
            let b10 = fit.with_bounds(BoundsMethod::Wald).quantile(0.1).unwrap();
            [b10.value / unit, b10.upper / unit]
        };
        for (usual, other) in
            b10(1.0).into_iter().zip(b10(1e-30)).chain(b10(1.0).into_iter().zip(b10(3.6e40)))
        {
            assert_close(other, usual, 1e-6);
        }
    }
}

#[test]
fn a_count_is_that_many_rows() {
    let rows = mixed_rows(&life("weibull(shape=2, scale=9)"), 80, 2);
    let repeated = rows.iter().flat_map(|row| vec![row.with_count(1); row.count() as usize]);
    let (counted, repeated) =
        (LifeData::new(rows.clone()).unwrap(), LifeData::new(repeated).unwrap());
    let billions =
        LifeData::new(rows.iter().map(|row| row.with_count(row.count() * 5_000_000_000))).unwrap();
    for &family in Family::USUAL {
        let median = |data| family.fit(data).unwrap().life().median();
        assert_close(median(&counted), median(&repeated), 1e-10);
        assert_close(median(&counted), median(&billions), 1e-10);
    }
}

#[test]
fn a_piecewise_hazard_is_failures_over_exposure() {
    let fit = fit_piecewise(&small(), &[10.0, 50.0]).unwrap();
    assert_eq!(fit.life().rates()[0], 0.0);
    assert_close(fit.life().rates()[1], 4.0 / 304.0, 1e-9);
    assert_close(fit.life().rates()[2], 3.0 / 152.0, 1e-9);
    // With no failures in 100 hours the profile is -100 rate.
    assert_close(fit.parameter("rate1").unwrap().upper, 1.920_729_410_347_062 / 100.0, 1e-6);
}

#[test]
fn ranking_reports_a_family_that_cannot_be_fitted_and_goes_on() {
    let data = LifeData::complete(&[310.0, 325.0, 370.0, 480.0, 900.0, 2400.0]).unwrap();
    let ranking = Ranking::among(&data, &[Family::Weibull3, Family::Normal, Family::Lognormal]);
    assert_eq!(ranking.refusals()[0].0, Family::Weibull3);
    assert_eq!(ranking.best().unwrap().family(), Some(Family::Lognormal));
    assert_close(ranking.fits()[0].aicc(), ranking.fits()[0].aic() + 4.0, 1e-14);
}

#[test]
fn exponential_modes_recombine_to_the_pooled_fit() {
    let mut rows = LifeData::builder().with_labels(["mode"]);
    for (i, row) in small().observations().enumerate() {
        rows.push_with(row, &[], &[if row.failed() { ["a", "b"][i % 2] } else { "" }]).unwrap();
    }
    let modes = ModeFits::new(&rows.build().unwrap(), &Family::Exponential.fitter()).unwrap();
    let pooled = Exponential::fit(&small()).unwrap().with_bounds(BoundsMethod::Wald);
    assert_close(
        modes.reliability(40.0).unwrap().lower,
        pooled.reliability(40.0).unwrap().lower,
        1e-9,
    );
}

#[test]
fn a_failure_at_a_breakpoint_counts_in_the_piece_that_ends_there() {
    let failures = [100.0, 200.0, 300.0].map(|time| Observation::failure(time).with_count(10));
    let data =
        LifeData::new(failures.into_iter().chain([Observation::suspension(300.0).with_count(70)]))
            .unwrap();
    let fit = rel_stats::fit_piecewise(&data, &[100.0, 200.0]).unwrap();
    for (&rate, exposure) in fit.life().rates().iter().zip([10_000.0, 9000.0, 8000.0]) {
        assert_close(rate, 10.0 / exposure, 1e-8);
    }
}
