//! The best whole number of periods or failures in a cycle, by branch and bound.
//!
//! One more of them adds to the cost of a cycle, and adds only so much to its length. The loss at
//! one number therefore puts a floor under the loss at every greater number, and a number is left
//! untried only where such a floor rules it out.

use std::ops::RangeInclusive;

use rel_num::{Error, Result, work};

use crate::policy::LEAST_GAIN;

const MAX_ATTEMPTS: usize = 20_000;

/// The best that can be done with one number.
pub(crate) struct Attempt {
    /// The best interval, with its loss; `None` if a longer one is always better.
    pub best: Option<(f64, f64)>,
    /// What no interval gets below, even one that a constraint forbids.
    pub floor: f64,
}

/// The numbers after `tried`, up to `last`, with the floor of the first and that of them all.
struct Untried {
    tried: usize,
    last: usize,
    floor: f64,
    bound: f64,
}

/// The number and the interval with the least loss, or `None` if none gets below `never`.
///
/// `worth` never falls with the number, and neither does its product with the loss.
pub(crate) fn best_count(
    attempt: &dyn Fn(usize) -> Result<Attempt>,
    worth: &dyn Fn(usize) -> f64,
    counts: RangeInclusive<usize>,
    never: f64,
) -> Result<Option<(usize, f64)>> {
    let untried = |tried: usize, last: usize, floor: f64| {
        let bound = (floor * worth(tried) / worth(last)).max(0.0);
        (last > tried).then_some(Untried { tried, last, floor, bound })
    };

    let mut best = None;
    let mut least = never;
    let mut ranges = Vec::new();
    let mut count = *counts.start();
    let mut last = *counts.end();
    for _ in 0..MAX_ATTEMPTS {
        work::checkpoint()?;
        let found = attempt(count)?;
        if let Some((interval, loss)) = found.best
            && loss < least * (1.0 - LEAST_GAIN)
        {
            best = Some((count, interval));
            least = loss;
        }

        ranges.extend(untried(count, last, found.floor));
        ranges.retain(|range| range.bound < least * (1.0 - LEAST_GAIN));
        let lowest = (0..ranges.len()).min_by(|&i, &j| ranges[i].bound.total_cmp(&ranges[j].bound));
        let Some(lowest) = lowest else { return Ok(best) };

        // The bounds are ratios, so a range is split in its geometric middle.
        let range = ranges.swap_remove(lowest);
        count =
            (((range.tried + 1) as f64 * range.last as f64).sqrt() as usize).max(range.tried + 1);
        last = range.last;
        ranges.extend(untried(range.tried, count - 1, range.floor));
    }
    Err(Error::limit(format_args!(
        "{MAX_ATTEMPTS} numbers were tried, and the cost is too flat to rule out the others"
    )))
}
