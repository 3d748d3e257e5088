//! Estimation, beside the Rust peers where there are any.

#![allow(missing_docs)]

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use rel_benches::estimation::{self, COX_EFFECTS, REGRESSION_EFFECTS};
use rel_benches::rust_peers;
use rel_benches::samples::{Inspections, Sample};
use reliability::prelude::*;

fn time<T>(criterion: &mut Criterion, name: &str, work: impl Fn() -> reliability::Result<T>) {
    criterion.bench_function(name, |bencher| bencher.iter(|| work().unwrap()));
}

fn weibull(criterion: &mut Criterion) {
    for rows in [30, 10_000, 1_000_000] {
        let sample = Sample::weibull(rows, &[]).unwrap();
        time(criterion, &format!("weibull/{rows}/rel"), || {
            estimation::fit(Family::Weibull, black_box(&sample))
        });
        time(criterion, &format!("weibull/{rows}/u-analytics"), || {
            rust_peers::weibull(black_box(&sample))
        });
    }
    let (sample, resamples) = (Sample::weibull(100, &[]).unwrap(), rust_peers::resamples(100));
    time(criterion, "bootstrap/rel", || estimation::bootstrap(&sample));
    time(criterion, "bootstrap/u-analytics", || rust_peers::bootstrap(&sample, &resamples));
}

fn other_likelihoods(criterion: &mut Criterion) {
    let sample = Sample::new(&Lognormal::new(6.5, 0.8).unwrap(), 100_000, &[]);
    time(criterion, "lognormal", || estimation::fit(Family::Lognormal, &sample));
    let sample = Sample::new(&Gamma::new(2.5, 400.0).unwrap(), 100_000, &[]);
    time(criterion, "gamma", || estimation::fit(Family::Gamma, &sample));
    let sample = Inspections::new(10_000);
    time(criterion, "intervals", || estimation::interval_fit(&sample));
    let sample = Sample::weibull(100_000, &REGRESSION_EFFECTS).unwrap();
    time(criterion, "regression", || estimation::regression(&sample));
    let sample = Sample::weibull(100_000, &COX_EFFECTS).unwrap();
    time(criterion, "cox", || estimation::cox(&sample));
}

fn nonparametric(criterion: &mut Criterion) {
    let sample = Sample::weibull(1_000_000, &[]).unwrap();
    let events: Vec<f64> =
        sample.failed.iter().map(|&failed| f64::from(u8::from(failed))).collect();
    time(criterion, "kaplan-meier/rel", || estimation::kaplan_meier(&sample));
    time(criterion, "kaplan-meier/solow-duration", || {
        rust_peers::kaplan_meier(&sample.times, &events)
    });
    let sample = Inspections::new(2000);
    time(criterion, "turnbull", || estimation::turnbull(&sample));
}

/// Fifty units with twenty readings each, whose lines differ.
fn wear(criterion: &mut Criterion) {
    let mut random = Random::new(1);
    let mut rows = WearData::builder();
    for unit in 0..50 {
        let [level, slope] = [0.5 * random.normal(), 1.0 + 0.2 * random.normal()];
        for age in (1..=20).map(f64::from) {
            rows.push(&unit.to_string(), age, level + slope * age + 0.3 * random.normal()).unwrap();
        }
    }

    let data = rows.build().unwrap();
    let fit = || {
        WearModel::LinearPath.fit(black_box(&data))?.with_bounds(BoundsMethod::Wald).parameters()
    };
    time(criterion, "wear/linear paths", fit);
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20);
    targets = weibull, other_likelihoods, nonparametric, wear
}
criterion_main!(benches);
