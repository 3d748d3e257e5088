//! Estimators against closed forms, brute force, and equivalences that must hold.

mod averaging;
mod bounds;
mod classical;
mod cox;
mod existence;
mod extremes;
mod groups;
mod likelihood;
mod nonparametric;
mod planning;
mod regression;
mod resampling;
mod returns;
mod stress_models;
mod test_plans;
mod truncation;
mod unlike_wear;
mod warnings;
mod wear;

use rel_dist::{AnyLife, Life, Random};
use rel_stats::{LifeData, Observation};

#[track_caller]
fn assert_close(got: f64, want: f64, tolerance: f64) {
    let error = ((got - want) / want).abs();
    assert!(got == want || error <= tolerance, "{got:e} is not {want:e}: relative error {error:e}");
}

fn life(text: &str) -> AnyLife {
    text.parse().unwrap()
}

/// Unsorted and tied on purpose.
fn small() -> LifeData {
    let times = [58.0, 17.0, 100.0, 29.0, 44.0, 29.0, 81.0, 100.0, 35.0, 63.0];
    let failed = [true, true, false, true, true, true, true, false, false, true];
    LifeData::right_censored(&times, &failed).unwrap()
}

/// Rows of every kind of censoring, some with counts and some with late entry.
fn mixed_rows(life: &dyn Life, rows: usize, seed: u64) -> Vec<Observation> {
    let (mut random, typical) = (Random::new(seed), life.median());
    let mut row = |i: usize| {
        let entry = if i.is_multiple_of(5) { typical * random.uniform() } else { 0.0 };
        let time = entry + life.residual(entry).unwrap().sample(&mut random);
        let first = entry + 2.0 * typical * random.uniform();
        let second = first + typical * random.uniform();
        let seen = match i % 2 {
            _ if time > second => Observation::suspension(second),
            0 => Observation::failure(time),
            _ if time <= first => Observation::left_censored(first),
            _ => Observation::interval(first, second),
        };
        seen.with_entry(entry).with_count(1 + u64::from(i.is_multiple_of(7)))
    };
    (0..rows).map(&mut row).collect()
}

fn mixed(life: &dyn Life, rows: usize, seed: u64) -> LifeData {
    LifeData::new(mixed_rows(life, rows, seed)).unwrap()
}

/// Failures and suspensions, censored uniformly up to three medians.
fn censored(life: &dyn Life, rows: usize, seed: u64) -> LifeData {
    let (mut random, longest) = (Random::new(seed), 3.0 * life.median());
    let mut row = |_| match (life.sample(&mut random), longest * random.uniform()) {
        (time, end) if time <= end => Observation::failure(time),
        (_, end) => Observation::suspension(end),
    };
    LifeData::new((0..rows).map(&mut row)).unwrap()
}
