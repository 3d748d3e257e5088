//! The global search for Kijima's `q`, whose likelihood often has several maxima.

use rel_num::special::logistic;
use rel_num::{Error, Result, minimize, root, sort, work};

use super::gaps::{Gaps, Profile};

/// The profile likelihood of `q` on a grid that is fine near both ends.
#[derive(Debug)]
pub(super) struct Scan {
    grid: Vec<Profile>,
}

impl Scan {
    /// With ties the likelihood is unbounded towards 0, and that slope is left off the grid.
    pub(super) fn new(gaps: &Gaps, has_ties: bool) -> Self {
        let outer = |k: i32| 3.0 + 0.5 * f64::from(k) + 0.04 * f64::from(k * k);
        let high = (0..12).rev().map(|k| logistic(outer(k)));
        let middle = (3..38).rev().map(|k| f64::from(k) / 40.0);
        let low = (0..16).map(|k| logistic(-outer(k)));
        let zero = (!has_ties).then_some(0.0);
        let mut shape = 1.0;
        let profile = |q| {
            let profile = gaps.profile(q, shape);
            shape = profile.at[1].exp();
            shape = if shape.is_nan() { 1.0 } else { shape.clamp(0.05, 20.0) };
            profile
        };
        let mut grid: Vec<_> = [1.0]
            .into_iter()
            .chain(high)
            .chain(middle)
            .chain(low)
            .chain(zero)
            .take_while(|_| work::checkpoint().is_ok())
            .map(profile)
            .collect();
        grid.retain(|profile| profile.value.is_finite());
        while has_ties && matches!(grid[..], [.., before, last] if last.value >= before.value) {
            grid.pop();
        }
        grid.reverse();
        Self { grid }
    }

    /// The highest of the local maxima.
    pub(super) fn best(&self, gaps: &Gaps) -> Result<Profile> {
        // Cancelled work leaves the grid short.
        work::checkpoint()?;
        let grid = &self.grid;
        let neighbours = |i: usize| [grid[i.saturating_sub(1)], grid[(i + 1).min(grid.len() - 1)]];
        let mut peaks: Vec<_> = (0..grid.len())
            .filter(|&i| neighbours(i).iter().all(|n| n.value <= grid[i].value))
            .collect();
        sort::by(&mut peaks, |&a, &b| grid[b].value.total_cmp(&grid[a].value));
        let refined = |i: usize| {
            let ([low, high], shape) = (neighbours(i), grid[i].at[1].exp());
            let lowest =
                minimize::bounded(|q| -gaps.profile(q, shape).value, low.at[2], high.at[2], 1e-5);
            let inner = lowest.map(|lowest| gaps.profile(lowest.at, shape));
            inner.ok().filter(|inner| inner.value > grid[i].value + 1e-11).unwrap_or(grid[i])
        };
        let best =
            peaks.into_iter().take(5).map(refined).max_by(|a, b| a.value.total_cmp(&b.value));
        best.ok_or_else(|| Error::no_answer("the likelihood has no maximum in q"))
    }

    /// Whether only `q = 1` is left of the grid: the likelihood rises all the way towards 0.
    pub(super) fn is_all_slope(&self) -> bool {
        self.grid.len() < 2
    }

    /// The profiles at the least and greatest `q` whose likelihood reaches `level`. An end of the
    /// grid stands for the end of the range.
    pub(super) fn hull(&self, gaps: &Gaps, best: Profile, level: f64) -> [Profile; 2] {
        let mut grid = self.grid.clone();
        grid.insert(grid.partition_point(|profile| profile.at[2] < best.at[2]), best);
        let crossing = |inside: Profile, outside: Option<&Profile>| {
            let at = |q| gaps.profile(q, inside.at[1].exp());
            let q = outside.and_then(|outside| {
                root::bracketed(|q| at(q).value - level, inside.at[2], outside.at[2], 0.0).ok()
            });
            q.map_or(inside, at)
        };
        let first = grid.iter().position(|profile| profile.value >= level);
        let last = grid.iter().rposition(|profile| profile.value >= level);
        let Some((first, last)) = first.zip(last) else { return [best; 2] };
        [crossing(grid[first], grid[..first].last()), crossing(grid[last], grid.get(last + 1))]
    }

    pub(super) fn least(&self) -> f64 {
        self.grid.first().map_or(0.0, |profile| profile.at[2])
    }
}
