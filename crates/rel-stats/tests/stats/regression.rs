use rel_dist::prelude::*;
use rel_num::difference;
use rel_stats::LogRank;
use rel_stats::prelude::*;

use crate::{assert_close, life, mixed_rows};

/// Rows of each kind of censoring at each pair of levels, with the scale that `scale` gives.
fn cells(levels: &[[f64; 2]], shapes: &[f64], scale: impl Fn([f64; 2]) -> f64) -> LifeData {
    let mut rows = LifeData::builder().with_covariates(["temp", "volts"]);
    for (seed, &level) in levels.iter().enumerate() {
        let truth = Weibull::new(shapes[seed % shapes.len()], scale(level)).unwrap();
        mixed_rows(&truth, 80, seed as u64)
            .into_iter()
            .for_each(|row| rows.push_with(row, &level, &[]).unwrap());
    }
    rows.build().unwrap()
}

#[test]
fn every_law_maximises_the_plain_likelihood() {
    let per_kt = |celsius: f64| 1.0 / (8.617_333_262e-5 * (celsius + 273.15));
    let ln_scale = |p: &[f64], [temp, volts]: [f64; 2]| {
        p[0] + p[1] * (per_kt(temp) - 30.0)
            - (temp + 273.15).ln()
            - p[2] * volts.ln()
            - p[3] * volts * per_kt(temp)
    };
    let levels = [[80.0, 5.0], [80.0, 9.0], [120.0, 5.0], [120.0, 7.0], [150.0, 9.0]];
    let data = cells(&levels, &[2.0], |level| ln_scale(&[16.0, 0.6, 1.5, 0.01], level).exp());
    let test = AcceleratedTest::new(Family::Weibull)
        .stress("temp", StressLaw::Eyring)
        .stress("volts", StressLaw::InversePower);
    let fit = test.interaction("temp", "volts").fit(&data).unwrap().with_bounds(BoundsMethod::Wald);
    let in_use = fit.at(&[("temp", 40.0), ("volts", 3.0)]).unwrap();
    let effects = ["temp", "volts", "temp:volts"].map(|name| fit.effect(name).unwrap());
    let [shape, scale] = ["shape", "scale"].map(|name| in_use.parameter(name).unwrap().value);
    let mut point = [0.0, effects[0].value, effects[1].value, effects[2].value, shape];
    point[0] = scale.ln() - ln_scale(&point, [40.0, 3.0]);
    let parts = fit.cells().unwrap();
    let height = |p: &[f64]| {
        let of_cell = |(level, data): &(Vec<f64>, LifeData)| {
            data.log_likelihood(
                &Weibull::new(p[4], ln_scale(p, [level[0], level[1]]).exp()).unwrap(),
            )
        };
        -parts.iter().map(of_cell).sum::<f64>()
    };
    let found = difference::central(height, &point, &[3e-3, 1e-3, 2e-3, 2e-5, 3e-3]);
    assert_close(-found.value, fit.log_likelihood(), 1e-12);
    let covariance = found.hessian.inverse().unwrap();
    let errors_away = covariance.form(&found.gradient, &found.gradient).sqrt();
    assert!(errors_away < 1e-6, "{errors_away}");
    (0..3).for_each(|i| {
        assert_close(effects[i].se.unwrap(), covariance.get(i + 1, i + 1).sqrt(), 1e-3)
    });
    let factor =
        fit.factor(&[("temp", 40.0), ("volts", 3.0)], &[("temp", 80.0), ("volts", 5.0)]).unwrap();
    assert_close(
        factor.value,
        (ln_scale(&point, [40.0, 3.0]) - ln_scale(&point, [80.0, 5.0])).exp(),
        1e-10,
    );
}

#[test]
fn a_covariate_far_from_zero_gives_the_same_effect() {
    let effect = |origin: f64| {
        let data =
            cells(&[[origin, 0.0], [origin + 1.0, 0.0], [origin + 3.0, 0.0]], &[1.5], |level| {
                (origin - level[0]).exp()
            });
        AcceleratedTest::new(Family::Lognormal)
            .stress("temp", StressLaw::Linear)
            .fit(&data)
            .unwrap()
            .effect("temp")
            .unwrap()
    };
    assert_close(effect(2e9).value, effect(0.0).value, 1e-6);
    assert_close(effect(2e9).lower, effect(0.0).lower, 1e-6);
}

#[test]
fn the_common_shape_test_is_the_ratio_against_separate_fits() {
    let test = AcceleratedTest::new(Family::Weibull).stress("temp", StressLaw::Linear);
    // With two cells the law has a scale for each, so it is itself the common-shape model.
    let fit = test.fit(&cells(&[[1.0, 0.0], [2.0, 0.0]], &[1.0, 3.0], |level| level[0])).unwrap();
    let apart: f64 = fit
        .cells()
        .unwrap()
        .iter()
        .map(|cell| Weibull::fit(&cell.1).unwrap().log_likelihood())
        .sum();
    let found = fit.common_shape_test().unwrap();
    assert_close(found.statistic, 2.0 * (apart - fit.log_likelihood()), 1e-9);
    assert!(found.p_value < 1e-4);
}

#[test]
fn separation_names_the_covariate() {
    let mut rows = LifeData::builder().with_covariates(["load", "temp"]);
    for i in 1..=12 {
        let (load, is_hot) = (f64::from(i % 3), i % 2 == 0);
        let row = if is_hot {
            Observation::failure(f64::from(i * 7 % 11 + 1))
        } else {
            Observation::suspension(20.0)
        };
        rows.push_with(row, &[load, if is_hot { 150.0 } else { 85.0 }], &[]).unwrap();
    }
    let data = rows.build().unwrap();
    let test = |family| {
        AcceleratedTest::new(family)
            .stress("load", StressLaw::Linear)
            .stress("temp", StressLaw::Arrhenius)
    };
    let errors = [Family::Weibull, Family::Lognormal, Family::Exponential]
        .map(|family| test(family).fit(&data).unwrap_err());
    for error in errors.iter().chain([&Cox::fit(&data, &["load", "temp"]).unwrap_err()]) {
        assert!(error.cause().contains("temp separates"), "{error}");
    }
}

#[test]
fn a_known_effect_makes_a_step_stress_test_a_fit_of_equivalent_ages() {
    let data =
        LifeData::type_one(&[9.0, 31.0, 40.0, 52.0, 77.0, 101.0, 143.0, 160.0], 10, 200.0).unwrap();
    let test = StepStressTest::new(
        Family::Weibull,
        "temp",
        StressLaw::Arrhenius,
        &[(85.0, 40.0), (95.0, 100.0), (105.0, 60.0)],
    )
    .unwrap();
    let ages = test.equivalent_ages(&data, 0.8, 55.0).unwrap();
    let factor = |level| StressLaw::Arrhenius.factor(0.8, 55.0, level).unwrap();
    assert_close(
        ages.last_time(),
        40.0 * factor(85.0) + 100.0 * factor(95.0) + 60.0 * factor(105.0),
        1e-14,
    );
    let stepped = test
        .fix("temp", 0.8)
        .fit(&data)
        .unwrap()
        .at(&[("temp", 55.0)])
        .unwrap()
        .quantile(0.1)
        .unwrap();
    assert_close(stepped.lower, Weibull::fit(&ages).unwrap().quantile(0.1).unwrap().lower, 1e-6);
}

/// Efron's partial likelihood straight from its definition, on rows of one unit each.
fn efron(rows: &[(Observation, [f64; 2])], effects: &[f64]) -> f64 {
    let risk = |x: &[f64; 2]| (effects[0] * x[0] + effects[1] * x[1]).exp();
    let term = |(i, (row, x)): (usize, &(Observation, [f64; 2]))| {
        let time = row.lower();
        let is_tied = |other: &Observation| other.failed() && other.lower() == time;
        let sum = |keep: &dyn Fn(&Observation) -> bool| {
            rows.iter().filter(|r| keep(&r.0)).map(|r| risk(&r.1)).sum::<f64>()
        };
        let count =
            |rows: &[(Observation, [f64; 2])]| rows.iter().filter(|r| is_tied(&r.0)).count() as f64;
        (risk(x)
            / (sum(&|r| r.entry() < time && time <= r.lower())
                - count(&rows[..i]) / count(rows) * sum(&is_tied)))
        .ln()
    };
    rows.iter().enumerate().filter(|pair| pair.1.0.failed()).map(term).sum()
}

#[test]
fn cox_maximises_efrons_likelihood_with_ties_counts_and_late_entry() {
    let (mut random, mut builder, mut rows) =
        (Random::new(1), LifeData::builder().with_covariates(["a", "b"]), Vec::new());
    for i in 0..70_u32 {
        let (x, entry) =
            ([random.normal(), 5.0 + f64::from(i % 2)], f64::from(i % 4 / 2 * (i % 5)));
        let time = entry + (6.0 * random.exponential() * (-0.5 * x[0]).exp()).ceil();
        let row =
            if i % 3 == 0 { Observation::suspension(time) } else { Observation::failure(time) }
                .with_entry(entry);
        builder.push_with(row.with_count(1 + u64::from(i % 6 == 1)), &x, &[]).unwrap();
        rows.extend(vec![(row, x); 1 + usize::from(i % 6 == 1)]);
    }
    let cox = Cox::fit(&builder.build().unwrap(), &["a", "b"]).unwrap();
    let effects = ["a", "b"].map(|name| cox.effect(name).unwrap());
    let found = difference::central(
        |at| -efron(&rows, at),
        &effects.map(|effect| effect.value),
        &[1e-2; 2],
    );
    assert_close(cox.log_likelihood(), -found.value, 1e-12);
    assert!(found.gradient.iter().all(|slope| slope.abs() < 1e-6));
    assert_close(effects[1].se.unwrap(), found.hessian.inverse().unwrap().get(1, 1).sqrt(), 1e-7);
}

#[test]
fn without_ties_the_log_rank_test_is_coxs_score_test_and_the_baseline_breslows() {
    let (mut builder, mut rows) =
        (LifeData::builder().with_covariates(["group"]).with_labels(["group"]), Vec::new());
    for (i, row) in crate::censored(&life("exponential(mean=4)"), 40, 3).observations().enumerate()
    {
        builder.push_with(row, &[(i % 2) as f64], &[["a", "b"][i % 2]]).unwrap();
        rows.push((row, [(i % 2) as f64, 0.0]));
    }
    let (data, at_zero) =
        (builder.build().unwrap(), difference::central(|at| efron(&rows, at), &[0.0; 2], &[1e-2]));
    let score = -at_zero.gradient[0].powi(2) / at_zero.hessian.get(0, 0);
    assert_close(LogRank::new(&data, "group").unwrap().test.statistic, score, 1e-7);
    let cox = Cox::fit(&data, &["group"]).unwrap();
    let ((time, step), ratio) =
        (cox.baseline(&[("group", 0.0)]).unwrap()[0], cox.hazard_ratio("group").unwrap().value);
    assert_close(
        1.0 / step,
        rows.iter().filter(|r| r.0.lower() >= time).map(|r| ratio.powf(r.1[0])).sum(),
        1e-12,
    );
}
