//! Reading in process, and reading and fitting as whole processes beside R. Build `rel` in release
//! first.

#![allow(missing_docs)]

use std::path::Path;
use std::process::Command;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use rel_benches::{orders, tables};
use reliability::io::Column;
use reliability::prelude::*;

fn succeeds(mut command: Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}

fn reading(criterion: &mut Criterion) {
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/release/rel");
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("lives.csv");
    let mut group = criterion.benchmark_group("tables");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for millions in [1, 10] {
        std::fs::write(&file, tables::csv(millions * 1_000_000)).unwrap();
        let read = || DataTable::open(&file).and_then(|table| table.life_data()).unwrap();
        group.bench_function(format!("read {millions} million"), |b| b.iter(read));
        let fit = || assert!(succeeds(tables::rel(&program, &file)), "build rel in release first");
        group.bench_function(format!("rel fit, {millions} million"), |b| b.iter(fit));
        if let Some(megabytes) = tables::peak_megabytes(&tables::rel(&program, &file)) {
            println!("rel fit, {millions} million: peak memory {megabytes:.0} MB");
        }
        if millions == 1 && succeeds(tables::r(&file)) {
            group.bench_function("R, 1 million", |b| b.iter(|| succeeds(tables::r(&file))));
        }
    }
    std::fs::remove_file(file).unwrap();
}

fn work_orders(criterion: &mut Criterion) {
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/release/rel");
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("orders.csv");
    let command = || {
        let mut command = Command::new(&program);
        command.arg("work-orders").arg(&file);
        command
    };

    let mut group = criterion.benchmark_group("work orders");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for components in [100, 1000] {
        std::fs::write(&file, orders::csv(components)).unwrap();
        let run = || assert!(succeeds(command()), "build rel in release first");
        group.bench_function(format!("{components} components"), |b| b.iter(run));
        if let Some(megabytes) = tables::peak_megabytes(&command()) {
            println!("rel work-orders, {components} components: peak memory {megabytes:.0} MB");
        }
    }
    std::fs::remove_file(file).unwrap();
}

fn frames(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("frames");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for rows in [30, 10_000_000] {
        let hours =
            Column::numbers("hours", (0..rows).map(|row| f64::from(1 + row % 997 * 7 % 1000)));
        let columns = [hours, Column::flags("failed", (0..rows).map(|row| row % 3 > 0))];
        let read =
            || TableOptions::new().from_columns(&columns).and_then(|table| table.life_data());
        group.bench_function(format!("read {rows} rows"), |b| b.iter(|| read().unwrap()));
    }
}

criterion_group!(benches, reading, work_orders, frames);
criterion_main!(benches);
