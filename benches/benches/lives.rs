//! What a numerical life costs to set up, and then for each evaluation.

#![allow(missing_docs)]

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use rel_benches::lives::{LIVES, set_up};
use reliability::prelude::*;

fn lives(criterion: &mut Criterion) {
    for (name, text) in LIVES {
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10).warm_up_time(Duration::from_millis(100));
        group.measurement_time(Duration::from_millis(400));
        group.bench_function("set-up", |bencher| bencher.iter(|| set_up(text)));
        let (life, times) = set_up(text).unwrap();
        let mut times = times.into_iter().cycle();
        group.bench_function("reliability", |b| {
            b.iter(|| times.next().map(|t| life.reliability(t)))
        });
        group.bench_function("hazard", |b| b.iter(|| times.next().map(|t| life.hazard(t))));
    }
}

criterion_group!(benches, lives);
criterion_main!(benches);
