//! Bounds from counts of failures alone: proportions and distribution-free tolerance bounds.

use rel_num::special::{beta_quantile, incomplete_beta};
use rel_num::{Error, Result, check};
use serde::Serialize;

use crate::{Confidence, Estimate};

const MAX_UNITS: u64 = 1 << 53;

fn counts(name: &str, part: u64, units: u64) -> Result<(f64, f64)> {
    if units == 0 || units > MAX_UNITS {
        return Err(Error::parameter("units", units as f64, "from 1 to 9e15"));
    }
    if part > units {
        return Err(Error::parameter(
            name,
            part as f64,
            format_args!("at most the number of units, {units}"),
        ));
    }
    Ok((part as f64, units as f64))
}

/// The fraction failed, with the normal approximation to its bounds.
pub fn normal_proportion(failures: u64, units: u64, confidence: Confidence) -> Result<Estimate> {
    let (k, n) = counts("failures", failures, units)?;
    let (p, se) = (k / n, (k * (n - k) / n).sqrt() / n);
    let reach = confidence.z() * se;
    Ok(Estimate::new(p, Some(se), ((p - reach).max(0.0), (p + reach).min(1.0))))
}

/// The fraction failed, with the exact (Clopper-Pearson) bounds from the beta distribution.
///
/// ```
/// let failed = rel_stats::exact_proportion(15, 50, Default::default())?;
/// assert_eq!(format!("{failed:.5}"), "0.3 (0.17862 to 0.44608)");
/// # Ok::<(), rel_stats::Error>(())
/// ```
pub fn exact_proportion(failures: u64, units: u64, confidence: Confidence) -> Result<Estimate> {
    let ((k, n), tail) = (counts("failures", failures, units)?, confidence.tail());
    let lower = if failures == 0 { 0.0 } else { beta_quantile(k, n - k + 1.0, tail) };
    let upper = if failures == units { 1.0 } else { beta_quantile(k + 1.0, n - k, 1.0 - tail) };
    Ok(Estimate { lower, upper, ..normal_proportion(failures, units, confidence)? })
}

/// The statement: with `confidence`, at least the fraction `reliability` of all units outlive the
/// failure of this `rank` in a sample of `units`. Give any three and solve for the fourth.
///
/// ```
/// use rel_stats::ToleranceBound;
/// // The A-basis: 99% survival at the first failure, with 95% confidence.
/// assert_eq!(ToleranceBound::solve_units(1, 0.99, 0.95)?.units, 299);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ToleranceBound {
    /// The size of the sample.
    pub units: u64,
    /// Which failure, counting from 1.
    pub rank: u64,
    /// The fraction that survives.
    pub reliability: f64,
    /// The confidence achieved, which for a whole number solved for is at least that asked.
    pub confidence: f64,
}

/// The least whole number in `low..=high` at which a condition that stays true begins to hold.
pub(crate) fn first_where(mut low: u64, mut high: u64, holds: impl Fn(u64) -> bool) -> Option<u64> {
    if low > high || !holds(high) {
        return None;
    }
    while low < high {
        let middle = low + (high - low) / 2;
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    Some(low)
}

impl ToleranceBound {
    fn checked_rank(rank: u64, units: u64) -> Result<(f64, f64)> {
        if rank == 0 {
            Err(Error::parameter("rank", 0.0, "at least 1"))
        } else {
            counts("rank", rank, units)
        }
    }

    /// The confidence of the statement.
    pub fn solve_confidence(units: u64, rank: u64, reliability: f64) -> Result<Self> {
        let (j, n) = Self::checked_rank(rank, units)?;
        let reliability = check::open_probability("reliability", reliability)?;
        Ok(Self {
            units,
            rank,
            reliability,
            confidence: incomplete_beta(n - j + 1.0, j, reliability).upper(),
        })
    }

    /// The greatest reliability that can be claimed.
    pub fn solve_reliability(units: u64, rank: u64, confidence: f64) -> Result<Self> {
        let (j, n) = Self::checked_rank(rank, units)?;
        let confidence = check::open_probability("confidence", confidence)?;
        Ok(Self {
            units,
            rank,
            reliability: beta_quantile(n - j + 1.0, j, 1.0 - confidence),
            confidence,
        })
    }

    /// The latest failure of which the claim holds.
    pub fn solve_rank(units: u64, reliability: f64, confidence: f64) -> Result<Self> {
        let needed = Self::solve_units(1, reliability, confidence)?.units;
        Self::checked_rank(1, units)?;
        let falls_short = |rank| !Self::holds(units, rank, reliability, confidence);
        match first_where(1, units, falls_short).map_or(units, |rank| rank - 1) {
            0 => Err(Error::no_answer(format_args!(
                "not even the first failure of {units} units supports the claim"
            ))
            .with_remedy(format_args!("test at least {needed} units"))),
            rank => Self::solve_confidence(units, rank, reliability),
        }
    }

    /// The least sample that supports the claim.
    pub fn solve_units(rank: u64, reliability: f64, confidence: f64) -> Result<Self> {
        Self::solve_confidence(rank.max(1), rank, reliability)?;
        check::open_probability("confidence", confidence)?;
        let units =
            first_where(rank, MAX_UNITS, |units| Self::holds(units, rank, reliability, confidence))
                .ok_or_else(|| Error::limit("the claim needs more than 9e15 units"))?;
        Self::solve_confidence(units, rank, reliability)
    }

    fn holds(units: u64, rank: u64, reliability: f64, confidence: f64) -> bool {
        // Rounding must not cost a unit where the confidence is met exactly.
        Self::solve_confidence(units, rank, reliability)
            .is_ok_and(|bound| bound.confidence >= confidence * (1.0 - 4.0 * f64::EPSILON))
    }
}
