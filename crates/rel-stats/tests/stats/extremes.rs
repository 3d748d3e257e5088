//! No data make an estimator panic, hang, or return NaN.

use rel_dist::prelude::*;
use rel_stats::prelude::*;
use rel_stats::*;

const VALUES: [f64; 12] =
    [f64::NAN, -1.0, 0.0, 5e-324, 1e-300, 1e-9, 1.0, 2.0, 3.0, 1e15, 1e300, f64::INFINITY];

fn hostile(random: &mut Random) -> Option<LifeData> {
    let mut rows = LifeData::builder().with_covariates(["x"]).with_labels(["mode"]);
    for _ in 0..random.below(14) {
        let mut value = || VALUES[random.below(VALUES.len())];
        let (a, b, entry, x) = (value(), value(), value(), value());
        let row = [
            Observation::failure(a),
            Observation::failure(a),
            Observation::suspension(a),
            Observation::interval(a, b),
        ][random.below(4)];
        let row = row
            .with_entry(if random.below(6) == 0 { entry } else { 0.0 })
            .with_count([1, 1, 2, 0, 1 << 50][random.below(5)]);
        let _refused = rows.push_with(row, &[x], &[["a", "b"][random.below(2)]]);
    }
    rows.build().ok()
}

#[track_caller]
fn assert_sound(estimate: Result<Estimate>, data: &LifeData) {
    if let Ok(estimate) = estimate {
        assert!(
            estimate.lower <= estimate.upper && !estimate.value.is_nan(),
            "{estimate:?} from {data:?}"
        );
    }
}

#[test]
fn fits_return_an_error_or_numbers() {
    let mut random = Random::new(1);
    for round in 0..250 {
        let Some(data) = hostile(&mut random) else { continue };
        let x = VALUES[round % VALUES.len()];
        let family = Family::ALL[round % Family::ALL.len()];
        for family in [Family::Weibull, family] {
            if let Ok(fit) = family.fit(&data) {
                assert!(fit.log_likelihood().is_finite());
                let fit = fit.with_bounds(if family.parameter_names().len() > 2 {
                    BoundsMethod::Wald
                } else {
                    BoundsMethod::Likelihood
                });
                assert_sound(fit.parameter(family.parameter_names()[0]), &data);
                assert_sound(fit.reliability(x), &data);
                assert_sound(fit.quantile(x), &data);
            }
        }
        let fixed = family.fitter().fix(family.parameter_names()[0], x).fit(&data);
        assert!(fixed.is_err() || fixed.is_ok_and(|fit| fit.log_likelihood().is_finite()));
        assert_sound(
            AcceleratedTest::new(Family::Weibull)
                .stress("x", StressLaw::Linear)
                .fit(&data)
                .and_then(|fit| fit.effect("x")),
            &data,
        );
    }
}

#[test]
fn other_estimators_return_an_error_or_numbers() {
    let mut random = Random::new(2);
    for round in 0..1500 {
        let Some(data) = hostile(&mut random) else { continue };
        let x = VALUES[round % VALUES.len()];
        assert_sound(KaplanMeier::new(&data).and_then(|estimate| estimate.reliability(x)), &data);
        assert_sound(NelsonAalen::new(&data).and_then(|estimate| estimate.reliability(x)), &data);
        assert_sound(Turnbull::new(&data).and_then(|estimate| estimate.reliability(x)), &data);
        assert_sound(
            CumulativeIncidence::new(&data, "a").and_then(|estimate| estimate.at(x)),
            &data,
        );
        assert_sound(Weibayes::new(&data, x).and_then(|fit| fit.reliability(2.0)), &data);
        assert_sound(
            Posterior::new(&data, x, Prior::JEFFREYS).map(|posterior| posterior.scale()),
            &data,
        );
        assert_sound(Cox::fit(&data, &["x"]).and_then(|cox| cox.effect("x")), &data);
        LifeTable::new(&data)
            .iter()
            .flat_map(LifeTable::rows)
            .for_each(|row| assert_sound(Ok(row.reliability), &data));
        let tests = [
            TttPlot::new(&data).map(|plot| plot.test()),
            LogRank::new(&data, "mode").map(|comparison| comparison.test),
        ];
        assert!(tests.iter().flatten().all(|test| (0.0..=1.0).contains(&test.p_value)), "{data:?}");
        let regression = RankRegression::on_x(Family::Weibull3).fit(&data).map(|fit| fit.life);
        let lives = [
            regression,
            fit_nachlas_kumar(Family::Gamma, &data),
            fit_moments(Family::Weibull, &data),
        ];
        assert!(lives.iter().flatten().all(|life| !life.median().is_nan()));
    }
}
