//! Strata, clusters, prediction and the test of proportional hazards, against their definitions.

use rel_dist::Random;
use rel_stats::{BoundsMethod, Cox, LifeData, Observation, codes};

use crate::assert_close;

#[derive(Clone, Copy)]
struct Row {
    entry: f64,
    time: f64,
    failed: bool,
    x: f64,
    site: usize,
    machine: usize,
}

/// With ties, late entry and failures at time 0.
fn rows(count: usize, shapes: [f64; 2]) -> Vec<Row> {
    let mut random = Random::new(4);
    let mut row = |index: usize| {
        let x = random.normal();
        let site = index % 2;
        let life = 8.0 * (random.exponential() * (-0.5 * x).exp()).powf(1.0 / shapes[site]);
        let time = life.min(20.0 * random.uniform()).floor();
        let entry = if index.is_multiple_of(7) { (0.5 * time).floor() } else { 0.0 };
        Row { entry, time, failed: life.floor() == time, x, site, machine: index / 3 }
    };
    (0..count).map(&mut row).collect()
}

fn data(rows: &[Row]) -> LifeData {
    let builder = LifeData::builder().with_covariates(["x"]).with_labels(["site", "machine"]);
    let mut builder = builder.with_failures_at_zero();
    for row in rows {
        let seen =
            if row.failed { Observation::failure } else { Observation::suspension }(row.time);
        let labels = [["west", "East"][row.site], &row.machine.to_string()];
        builder.push_with(seen.with_entry(row.entry), &[row.x], &labels).unwrap();
    }
    builder.build().unwrap()
}

fn is_at_risk(row: &Row, time: f64) -> bool {
    row.time >= time && (row.entry == 0.0 || row.entry < time)
}

/// Efron's partial likelihood within each site, with a weight for each row and an effect for each
/// age.
fn partial(rows: &[Row], weight: &dyn Fn(&Row) -> f64, effect: &dyn Fn(f64) -> f64) -> f64 {
    let mut total = 0.0;
    for (site, time) in (0..2).flat_map(|site| (0..20).map(move |time| (site, f64::from(time)))) {
        let risk = |row: &Row| weight(row) * (effect(time) * row.x).exp();
        let present = || rows.iter().filter(|row| row.site == site && is_at_risk(row, time));
        let failed: Vec<&Row> = present().filter(|row| row.failed && row.time == time).collect();
        let count = failed.len() as f64;
        let mean_weight = failed.iter().map(|row| weight(row)).sum::<f64>() / count;
        for (k, row) in failed.iter().enumerate() {
            let gone = k as f64 / count * failed.iter().map(|row| risk(row)).sum::<f64>();
            total += weight(row) * effect(time) * row.x;
            total -= mean_weight * (present().map(risk).sum::<f64>() - gone).ln();
        }
    }
    total
}

const STEP: f64 = 1e-4;

fn mixed_derivative(f: &dyn Fn(f64, f64) -> f64) -> f64 {
    (f(STEP, STEP) - f(STEP, -STEP) - f(-STEP, STEP) + f(-STEP, -STEP)) / (4.0 * STEP * STEP)
}

#[test]
fn strata_and_robust_errors_follow_from_the_weighted_likelihood() {
    let rows = rows(90, [1.0, 2.0]);
    let fitter = Cox::fitter(&["x"]).with_strata("site").with_cluster("machine");
    let cox = fitter.fit(&data(&rows)).unwrap();
    let effect = cox.effect("x").unwrap();
    assert_close(cox.log_likelihood(), partial(&rows, &|_| 1.0, &|_| effect.value), 1e-12);
    assert_eq!(cox.bounds_method(), BoundsMethod::Wald);

    // The infinitesimal jackknife: how the estimate moves with the weight of each machine.
    let information =
        -mixed_derivative(&|a, b| partial(&rows, &|_| 1.0, &|_| effect.value + a + b));
    let score = |machine: usize| {
        mixed_derivative(&|more, change| {
            let weight = |row: &Row| 1.0 + if row.machine == machine { more } else { 0.0 };
            partial(&rows, &weight, &|_| effect.value + change)
        })
    };
    let scatter: f64 = (0..30).map(|machine| score(machine).powi(2)).sum();
    assert_close(effect.se.unwrap(), scatter.sqrt() / information, 1e-5);
}

#[test]
fn proportional_hazards_is_the_score_test_of_an_effect_that_moves_with_the_fraction_failed() {
    let rows = rows(90, [1.0, 2.0]);
    let cox = Cox::fitter(&["x"]).with_strata("site").fit(&data(&rows)).unwrap();
    let effect = cox.effect("x").unwrap().value;

    let surviving = |time: f64| {
        let failed = rows.iter().filter(|row| row.failed && row.time == time).count();
        1.0 - failed as f64 / rows.iter().filter(|row| is_at_risk(row, time)).count().max(1) as f64
    };
    let before = |time: f64| 1.0 - (0..time as u32).map(|t| surviving(t.into())).product::<f64>();
    let fractions: Vec<f64> = (0..20).map(|time| before(time.into())).collect();
    let at = |level: f64, slope: f64| {
        partial(&rows, &|_| 1.0, &|time| effect + level + slope * fractions[time as usize])
    };

    let score = (at(0.0, STEP) - at(0.0, -STEP)) / (2.0 * STEP);
    let of_level = mixed_derivative(&|a, b| at(a + b, 0.0));
    let of_slope = mixed_derivative(&|a, b| at(0.0, a + b));
    let information = mixed_derivative(&at).powi(2) / of_level - of_slope;
    let test = cox.proportional_hazards().unwrap().global;
    assert_close(test.statistic, score * score / information, 1e-4);
}

#[test]
fn hazards_that_cross_are_warned_of_until_they_are_strata() {
    let data = data(&rows(400, [0.7, 4.0]));
    let cox = Cox::fit(&data, &["x", "site"]).unwrap();
    assert_eq!(cox.effect_names(), ["x", "site=west"]);

    let warnings = cox.coded_warnings();
    assert_eq!(warnings[0].code(), codes::HAZARDS_NOT_PROPORTIONAL);
    assert_eq!(warnings[0].choices()[0].settings()[0].value(), Some("site"));
    assert!(
        Cox::fitter(&["x"]).with_strata("site").fit(&data).unwrap().coded_warnings().is_empty()
    );
}

#[test]
fn a_prediction_has_the_variance_of_its_baseline_and_of_its_effect() {
    let mut rows = rows(60, [1.0, 1.0]);
    for (index, row) in rows.iter_mut().enumerate() {
        row.time += 1e-3 * (index + 1) as f64;
    }
    let cox = Cox::fit(&data(&rows), &["x"]).unwrap();
    let effect = cox.effect("x").unwrap();

    let steps = |effect: f64| -> Vec<f64> {
        let step = |failure: &Row| {
            let present = rows.iter().filter(|row| is_at_risk(row, failure.time));
            1.0 / present.map(|row| (effect * (row.x - 0.8)).exp()).sum::<f64>()
        };
        rows.iter().filter(|row| row.failed && row.time <= 6.0).map(step).collect()
    };
    let hazard = |effect: f64| steps(effect).iter().sum::<f64>();
    let slope = (hazard(effect.value + STEP) - hazard(effect.value - STEP)) / (2.0 * STEP);
    let of_baseline: f64 = steps(effect.value).iter().map(|step| step * step).sum();
    let se = (of_baseline + (slope * effect.se.unwrap()).powi(2)).sqrt();

    let found = cox.predict(&[("x", 0.8)], None).unwrap().reliability(6.0).unwrap();
    assert_close(found.value, (-hazard(effect.value)).exp(), 1e-10);
    assert_close(found.se.unwrap(), found.value * se, 1e-7);
}
