//! Wall time, taken in the same way on both sides.

use std::hint::black_box;
use std::time::Instant;

use serde::Deserialize;

use crate::Result;

/// Short work is repeated until a batch lasts this many seconds.
const BATCH: f64 = 0.05;
const MAX_BATCHES: usize = 9;
/// No batch begins after this many seconds.
const PATIENCE: f64 = 2.0;

pub(super) type Work<'a> = Box<dyn Fn() -> Result<Vec<f64>> + 'a>;

#[derive(Debug, Deserialize)]
pub(super) struct Timed {
    pub seconds: f64,
    pub answer: Vec<f64>,
}

/// The median of several batches. The first call is a warm-up, unless it alone outlasts [`PATIENCE`].
pub(super) fn time(work: &dyn Fn() -> Result<Vec<f64>>) -> Result<Timed> {
    let start = Instant::now();
    let answer = work()?;
    let first = start.elapsed().as_secs_f64();
    let mut batches = Vec::new();
    while batches.len() < MAX_BATCHES && start.elapsed().as_secs_f64() < PATIENCE {
        let (batch, mut calls, mut round) = (Instant::now(), 0, 1);
        while batch.elapsed().as_secs_f64() < BATCH {
            (0..round).try_for_each(|_| black_box(work()).map(drop))?;
            (calls, round) = (calls + round, calls + round);
        }
        batches.push(batch.elapsed().as_secs_f64() / f64::from(calls));
    }
    batches.sort_by(f64::total_cmp);
    Ok(Timed { seconds: batches.get(batches.len() / 2).copied().unwrap_or(first), answer })
}
