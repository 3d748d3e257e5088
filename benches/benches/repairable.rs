//! Renewal and Kijima processes, their fit, and availability.

#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use rel_benches::repairable::{expected_failures, kijima_fit, kijima_histories};
use reliability::prelude::*;

fn processes(criterion: &mut Criterion) {
    for (name, shape, repair) in [
        ("renewal, shape 2", 2.0, "perfect"),
        ("renewal, shape 0.5", 0.5, "perfect"),
        ("Kijima I", 2.0, "kijima1(q=0.4)"),
        ("Kijima II", 2.0, "kijima2(q=0.4)"),
    ] {
        let repair: Repair = repair.parse().unwrap();
        criterion.bench_function(name, |b| b.iter(|| expected_failures(shape, repair).unwrap()));
    }
    let histories = kijima_histories().unwrap();
    criterion.bench_function("Kijima I fit", |b| b.iter(|| kijima_fit(&histories).unwrap()));
    let unit =
        Availability::new(Weibull::new(2.0, 200.0).unwrap(), Exponential::new(50.0).unwrap())
            .unwrap();
    criterion.bench_function("availability, quick repair", |b| {
        b.iter(|| unit.solve(2000.0).unwrap().availability(300.0))
    });
}

criterion_group!(benches, processes);
criterion_main!(benches);
