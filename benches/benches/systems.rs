//! Networks, plants and Markov chains in process, and fault trees as whole processes beside SCRAM.
//!
//! The trees are timed if `REL_FAULT_TREES` names their folder. Build `rel` in release first.

#![allow(missing_docs)]

use std::path::{Path, PathBuf};

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use rel_benches::plants;
use rel_benches::systems::{self, HARD_TREES, TREES_VARIABLE};
use reliability::prelude::*;

fn networks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("grid");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for side in [10, 12] {
        let solve = || systems::grid_reliability(side).unwrap();
        group.bench_function(format!("{side} by {side}"), |bencher| bencher.iter(solve));
    }
    let system = System::new(systems::grid(10)).unwrap();
    let chances = vec![Chance::working(0.9).unwrap(); system.components().len()];
    group.bench_function("10 by 10, evaluated again", |b| b.iter(|| system.evaluate(&chances)));
}

fn fault_trees(criterion: &mut Criterion) {
    let Some(folder) = std::env::var_os(TREES_VARIABLE).map(PathBuf::from) else { return };
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/release/rel");
    let with_rel = |trees: &[PathBuf]| systems::run_on(trees, || systems::rel(&program)).unwrap();
    let trees = systems::trees(&folder).unwrap();
    let mut group = criterion.benchmark_group("fault trees");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.bench_function("rel", |bencher| bencher.iter(|| with_rel(&trees)));
    if systems::scram().arg("--version").output().is_ok() {
        group.bench_function("scram", |b| {
            b.iter(|| systems::run_on(&trees, systems::scram).unwrap())
        });
    }
    for name in HARD_TREES {
        let tree = [folder.join(name).with_extension("xml")];
        if tree[0].exists() {
            group
                .bench_function(format!("rel, {name}"), |bencher| bencher.iter(|| with_rel(&tree)));
        }
    }
}

/// Every size has about as many events, so the times are in proportion to that of one event.
fn plants(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("plant");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for parts in [20, 200, 2000] {
        let (plant, runs) = (plants::pairs(parts).unwrap(), 200_000 / parts as u64);
        group.bench_function(format!("{parts} parts"), |b| {
            b.iter(|| plants::ten_years(&plant, runs).unwrap())
        });
    }

    let chain = plants::crew_chain(16).unwrap();
    group.bench_function("chain of 65,536 states", |b| {
        b.iter(|| (chain.limiting(), chain.at(&[1000.0]), chain.mean_time_to_failure()))
    });
}

criterion_group!(benches, networks, plants, fault_trees);
criterion_main!(benches);
