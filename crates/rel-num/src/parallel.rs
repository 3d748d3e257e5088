//! Parallel work whose result is the same on any number of threads.

use std::ops::Range;

use rayon::prelude::*;

/// Folds `0..len` in pieces of `piece` items, on all threads if there is more than one piece.
///
/// The pieces, and the tree in which their results are merged, depend on `len` and `piece` alone.
/// A piece should hold enough work to repay waking a thread: some tens of microseconds.
///
/// ```
/// let sum = rel_num::parallel::fold(10_000, 1024, &|rows| rows.sum::<usize>(), &|a, b| a + b);
/// assert_eq!(sum, 49_995_000);
/// ```
pub fn fold<T: Send>(
    len: usize,
    piece: usize,
    work: &(impl Fn(Range<usize>) -> T + Sync),
    merge: &(impl Fn(T, T) -> T + Sync),
) -> T {
    fold_range(0..len, piece.max(1), work, merge)
}

fn fold_range<T: Send>(
    range: Range<usize>,
    piece: usize,
    work: &(impl Fn(Range<usize>) -> T + Sync),
    merge: &(impl Fn(T, T) -> T + Sync),
) -> T {
    if range.len() <= piece {
        return work(range);
    }
    let middle = range.start + range.len() / 2;
    let (first, second) = rayon::join(
        || fold_range(range.start..middle, piece, work, merge),
        || fold_range(middle..range.end, piece, work, merge),
    );
    merge(first, second)
}

/// Runs `trial` on `count` independent streams of one seed, and gives the results in order.
pub fn replicate<T: Send>(
    seed: u64,
    count: u32,
    trial: impl Fn(&mut crate::Random) -> T + Sync,
) -> Vec<T> {
    (0..count).into_par_iter().map(|i| trial(&mut crate::Random::stream(seed, i.into()))).collect()
}
