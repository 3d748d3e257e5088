//! Comparisons of groups, against closed forms and brute force.

use rel_dist::Weibull;
use rel_stats::{Confidence, Family, GroupFits, LifeData, UnfailedBound};

use crate::{assert_close, censored, life};

fn fitted(family: Family, groups: &[LifeData]) -> GroupFits {
    let named = groups.iter().enumerate().map(|(index, data)| (index.to_string(), data.clone()));
    GroupFits::new(&family.fitter(), named).unwrap()
}

/// The Weibull log-likelihood at a shape, with the scale at its best, which has a closed form.
fn profile(data: &LifeData, shape: f64) -> f64 {
    let total: f64 = data.observations().map(|row| row.lower().powf(shape)).sum();
    let scale = (total / data.failures() as f64).powf(1.0 / shape);
    data.log_likelihood(&Weibull::new(shape, scale).unwrap())
}

#[test]
fn exponential_groups_have_the_closed_form_and_holms_allowance() {
    let groups = [[1.0, 2.0, 3.0], [2.0, 2.0, 5.0], [90.0, 100.0, 110.0]];
    let fits =
        fitted(Family::Exponential, &groups.map(|times| LifeData::complete(&times).unwrap()));
    let statistic = |means: &[f64]| {
        let pooled = means.iter().sum::<f64>() / means.len() as f64;
        means.iter().map(|mean| 6.0 * (pooled / mean).ln()).sum::<f64>()
    };

    let test = fits.common_life().unwrap();
    assert_close(test.statistic, statistic(&[2.0, 3.0, 100.0]), 1e-9);
    assert_eq!(test.degrees_of_freedom, Some(2));
    assert!(fits.common_shape().is_err());

    let pairs = fits.differences().unwrap();
    assert_close(pairs[0].test.statistic, statistic(&[2.0, 100.0]), 1e-9);
    for (pair, tests) in pairs.iter().zip([3.0, 2.0, 1.0]) {
        assert_close(pair.adjusted_p_value, tests * pair.test.p_value, 1e-12);
    }
    assert_eq!(pairs.iter().map(|pair| pair.differs).collect::<Vec<_>>(), [true, true, false]);
}

#[test]
fn the_common_shape_is_the_top_of_the_summed_profiles() {
    let lives = ["weibull(shape=1.2, scale=50)", "weibull(shape=3, scale=9000)"];
    let groups = lives.map(|text| censored(&life(text), 30, 4));
    let fits = fitted(Family::Weibull, &groups);
    let summed = |shape: f64| groups.iter().map(|data| profile(data, shape)).sum::<f64>();
    let top = (0..20_000).map(|i| summed(1.0 + 1e-4 * f64::from(i))).fold(f64::MIN, f64::max);
    let apart: f64 = fits.fits().map(|(_, fit)| fit.log_likelihood()).sum();

    let common = fits.common_shape().unwrap();
    assert_close(common.test.statistic, 2.0 * (apart - top), 1e-7);
    for bound in [common.shape.lower, common.shape.upper] {
        assert_close(2.0 * (top - summed(bound)), 3.841_458_820_694, 1e-4);
    }
}

#[test]
fn among_many_groups_only_the_odd_one_is_named() {
    let mut groups: Vec<_> =
        (0..20).map(|seed| censored(&life("weibull(shape=2, scale=100)"), 40, seed)).collect();
    groups.push(censored(&life("weibull(shape=2, scale=45)"), 40, 99));
    groups.push(LifeData::right_censored(&[50.0], &[false]).unwrap());

    let differences = fitted(Family::Weibull, &groups).differences().unwrap();
    let odd: Vec<_> = differences.iter().filter(|it| it.differs).map(|it| &*it.group).collect();
    assert_eq!((differences.len(), odd), (21, vec!["20"]));
}

#[test]
fn a_contour_lies_at_its_level_of_likelihood() {
    let data = censored(&life("weibull(shape=2, scale=100)"), 12, 1);
    for family in [Family::Weibull, Family::Lognormal, Family::Gamma] {
        let fit = family.fit(&data).unwrap();
        for point in fit.contour().unwrap() {
            let deficit = fit.log_likelihood() - data.log_likelihood(&family.life(&point).unwrap());
            assert_close(deficit, 20f64.ln(), 1e-5);
        }
    }
    assert!(Family::Exponential.fit(&data).unwrap().contour().is_err());
}

#[test]
fn units_without_a_failure_are_bounded_at_their_worst_shape() {
    let data = LifeData::right_censored(&[100.0; 8], &[false; 8]).unwrap();
    let bound = UnfailedBound::new(&data, (1.0, 3.0), Confidence::default()).unwrap();
    let hazard = 40f64.ln() / 8.0;

    // The scale lies beyond the data and the B10 life within them, so each has its own worst shape.
    assert_close(bound.scale, 100.0 * hazard.powf(-1.0 / 3.0), 1e-10);
    assert_close(bound.b10, 100.0 * -(0.9f64.ln()) / hazard, 1e-10);
}
