//! The optima of the policies.

#![allow(missing_docs)]

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use rel_benches::policies;
use reliability::maint::ScheduleForm;
use reliability::prelude::*;

fn optima(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("optimum");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let costs = policies::fleet_costs(10_000);
    group.bench_function("fleet of 10,000", |b| b.iter(|| policies::fleet(&costs).unwrap()));
    let repairs = [
        ("block", Repair::Perfect),
        ("block, Kijima I", Repair::kijima1(0.4).unwrap()),
        ("block, Kijima II", Repair::kijima2(0.4).unwrap()),
    ];
    for (name, repair) in repairs {
        group.bench_function(name, |b| b.iter(|| policies::block(repair).unwrap()));
    }
    let linear = ScheduleForm::linear(None, None, None).unwrap();
    for (name, form) in
        [("periodic inspection", ScheduleForm::PERIODIC), ("inspection by wear", linear)]
    {
        group.bench_function(name, |b| b.iter(|| policies::inspection(form).unwrap()));
    }
    group.bench_function("opportunistic pair", |b| b.iter(|| policies::opportunistic().unwrap()));
}

criterion_group!(benches, optima);
criterion_main!(benches);
