//! Seeded, parallel simulation.

use std::collections::BTreeMap;
use std::ops::Range;

use rel_num::work::{self, Stage};
use rel_num::{Error, Random, Result, parallel, sort};
use serde::Serialize;

use crate::{Computed, lives};

/// The most events in one simulation, and in one of its runs.
const MAX_EVENTS: u64 = 2_000_000_000;
const MAX_EVENTS_IN_RUN: u64 = 10_000_000;
const RUNS_IN_PIECE: usize = 512;
/// So many of the slowest events take a fraction of a second.
const EVENTS_BETWEEN_CHECKPOINTS: u64 = 4096;
/// The events of a simulation that stands in for a formula, and the range of its runs.
const AFFORDABLE_EVENTS: f64 = 6e5;
const AFFORDABLE_RUNS: (f64, f64) = (1e3, 4e5);

/// One run, which adds what it finds to a total.
type Run<'a, T> = dyn Fn(&mut Random, &mut Budget, &mut T) -> Result<()> + Sync + 'a;

/// How many runs to simulate, and from what seed. The result is the same on any number of threads.
///
/// A simulation is limited to two thousand million events, and a run to ten million.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Simulation {
    runs: u64,
    seed: u64,
}

/// A count or a state at one time, over the runs of a simulation.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedMean {
    /// The time.
    pub time: f64,
    /// The mean over the runs. For a state, such as being up, it is the share of runs in it.
    pub mean: f64,
    /// The standard error of that mean.
    pub se: f64,
    /// The variance over the runs.
    pub variance: f64,
}

/// The events that a run of a [`Simulation`] may still use.
#[derive(Debug)]
pub struct Budget {
    in_run: u64,
    in_piece: u64,
}

impl Budget {
    pub(crate) fn for_one_run() -> Self {
        Self { in_run: MAX_EVENTS_IN_RUN, in_piece: MAX_EVENTS_IN_RUN }
    }

    /// Counts one event, and is an error once the limit is passed or the work is cancelled.
    #[inline]
    pub fn spend(&mut self) -> Result<()> {
        if self.in_run == 0 || self.in_piece.is_multiple_of(EVENTS_BETWEEN_CHECKPOINTS) {
            self.check()?;
        }
        self.in_run -= 1;
        self.in_piece -= 1;
        Ok(())
    }

    #[cold]
    fn check(&self) -> Result<()> {
        if self.in_run == 0 || self.in_piece == 0 {
            return Err(too_long());
        }
        work::checkpoint()
    }
}

fn too_long() -> Error {
    Error::limit("the simulation passes the limit of 2e9 events, or 1e7 in one run")
        .with_remedy("ask for fewer runs or a shorter time")
}

impl Simulation {
    /// This many runs, at least 2, from the seed 0.
    pub fn new(runs: u64) -> Self {
        Self { runs, seed: 0 }
    }

    /// As many runs as take a fraction of a second, if each has so many events.
    #[doc(hidden)]
    pub fn affordable(events: f64) -> Self {
        let runs = AFFORDABLE_EVENTS / (1.0 + events);
        Self::new(runs.max(AFFORDABLE_RUNS.0).min(AFFORDABLE_RUNS.1) as u64)
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The number of runs.
    pub fn runs(self) -> u64 {
        self.runs
    }

    /// The seed.
    pub fn seed(self) -> u64 {
        self.seed
    }

    /// Sums over all runs what each adds to a slice of this length.
    #[doc(hidden)]
    pub fn sums(
        self,
        len: usize,
        run: impl Fn(&mut Random, &mut Budget, &mut [f64]) -> Result<()> + Sync,
    ) -> Result<Vec<f64>> {
        let add = |a: Vec<f64>, b: Vec<f64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
        let run = |random: &mut Random, budget: &mut Budget, sums: &mut Vec<f64>| {
            run(random, budget, sums)
        };
        self.fold(vec![0.0; len], 1 + len as u64 / 16, &run, &add)
    }

    /// The number of runs that give each count.
    pub(crate) fn tally(
        self,
        count: &(dyn Fn(&mut Random, &mut Budget) -> Result<usize> + Sync),
    ) -> Result<BTreeMap<usize, u64>> {
        type Tally = BTreeMap<usize, u64>;

        let run = |random: &mut Random, budget: &mut Budget, tally: &mut Tally| {
            *tally.entry(count(random, budget)?).or_default() += 1;
            Ok(())
        };
        let add = |mut tally: Tally, other: Tally| {
            for (count, runs) in other {
                *tally.entry(count).or_default() += runs;
            }
            tally
        };
        self.fold(Tally::new(), 1, &run, &add)
    }

    /// Lets each piece of the runs fill a copy of `empty`, and adds those up in a fixed order. A
    /// run costs at least `least_events`.
    fn fold<T: Clone + Send + Sync>(
        self,
        empty: T,
        least_events: u64,
        run: &Run<T>,
        add: &(dyn Fn(T, T) -> T + Sync),
    ) -> Result<T> {
        if self.runs < 2 {
            return Err(Error::parameter("runs", self.runs as f64, "at least 2"));
        }
        if self.runs.saturating_mul(least_events) > MAX_EVENTS {
            return Err(too_long());
        }
        let piece = |runs: Range<usize>| -> Result<T> {
            work::checkpoint()?;
            let mut random = Random::stream(self.seed, runs.start as u64);
            let mut total = empty.clone();
            let mut budget =
                Budget { in_run: 0, in_piece: MAX_EVENTS / self.runs * runs.len() as u64 };
            for _ in runs {
                budget.in_run = MAX_EVENTS_IN_RUN;
                run(&mut random, &mut budget, &mut total)?;
            }
            Ok(total)
        };
        // A few runs first, so that work beyond the limit is refused at once.
        let runs = self.runs as usize;
        piece(0..(runs / 64).clamp(1, 16))?;

        let stage = Stage::new("simulating", self.runs);
        let counted = |runs: Range<usize>| -> Result<T> {
            let total = piece(runs.clone())?;
            stage.advance(runs.len() as u64)?;
            Ok(total)
        };
        parallel::fold(runs, (runs / 8).clamp(1, RUNS_IN_PIECE), &counted, &|a, b| Ok(add(a?, b?)))
    }

    /// The mean and spread of what a run shows at each time. `start` makes a run, which is asked
    /// about the times in rising order.
    pub(crate) fn observe<R>(
        self,
        times: &[f64],
        start: impl Fn(&mut Random) -> R + Sync,
    ) -> Result<Vec<SimulatedMean>>
    where
        R: FnMut(f64, &mut Random, &mut Budget) -> Result<f64>,
    {
        let order = rising_order(times)?;
        let sums = self.sums(2 * times.len(), |random, budget, sums| {
            let mut run = start(random);
            for &index in &order {
                let value = run(times[index], random, budget)?;
                sums[2 * index] += value;
                sums[2 * index + 1] += value * value;
            }
            Ok(())
        })?;
        let runs = self.runs as f64;
        let summary = |(&time, sums): (&f64, &[f64])| {
            let variance = ((sums[1] - sums[0] * sums[0] / runs) / (runs - 1.0)).max(0.0);
            SimulatedMean { time, mean: sums[0] / runs, se: (variance / runs).sqrt(), variance }
        };
        Ok(times.iter().zip(sums.chunks_exact(2)).map(summary).collect())
    }

    /// The counts of a process. `start` makes a run, which gives its gaps one by one.
    pub(crate) fn counts<G>(
        self,
        times: &[f64],
        start: impl Fn() -> G + Sync,
    ) -> Result<Vec<SimulatedMean>>
    where
        G: FnMut(&mut Random) -> f64,
    {
        self.observe(times, |random| {
            let mut gap = start();
            let (mut next, mut count) = (gap(random), 0.0);
            move |t, random: &mut Random, budget: &mut Budget| {
                while next <= t {
                    budget.spend()?;
                    (next, count) = (next + gap(random), count + 1.0);
                }
                Ok(count)
            }
        })
    }
}

/// The share of the runs that are hits, with three standard errors and the doubt of a few hits.
pub(crate) fn share_with_error(hits: f64, simulation: Simulation) -> Computed {
    let runs = simulation.runs as f64;
    let share = hits / runs;
    Computed::new(share, 3.0 * (share * (1.0 - share) / runs).sqrt() + 5.0 / runs)
}

/// The indices of valid times, from the earliest to the latest.
pub(crate) fn rising_order(times: &[f64]) -> Result<Vec<usize>> {
    lives::latest(times)?;
    let mut order: Vec<_> = (0..times.len()).collect();
    sort::by_number(&mut order, |&index| times[index]);
    Ok(order)
}
