//! Designing a system to a target or a budget.

mod quality;
mod redundancy;
mod search;

use rel_num::{Error, Result, check};

pub use quality::{QualityBudget, QualityDesign, Upgrade};
pub use redundancy::{Allocation, Redundancy};

use crate::Chance;

/// Allows for rounding, so that two units of 0.9 reach 0.99.
const SLACK: f64 = 1e-12;

fn reaches(chance: Chance, target: Chance) -> bool {
    chance.gain_over(target) >= -SLACK * target.up.min(target.down)
}

fn in_parallel(unit: Chance, units: f64) -> Chance {
    Chance::after(units * unit.swapped().cumulative_hazard()).swapped()
}

/// The fewest like units in parallel that together reach `target`.
///
/// ```
/// use rel_structure::{Chance, parallel_units_needed};
///
/// assert_eq!(parallel_units_needed(Chance::working(0.9)?, Chance::working(0.999)?)?, 3);
/// # Ok::<(), rel_structure::Error>(())
/// ```
pub fn parallel_units_needed(unit: Chance, target: Chance) -> Result<u64> {
    if reaches(unit, target) {
        return Ok(1);
    }
    let units = (target.swapped().cumulative_hazard() / unit.swapped().cumulative_hazard()).ceil();
    if !(units < 1e15) {
        return Err(Error::no_answer("no number of these units below 1e15 reaches the target"));
    }
    Ok(units as u64 - u64::from(reaches(in_parallel(unit, units - 1.0), target)))
}

/// ARINC apportionment: targets for subsystems in series that together meet `target`.
///
/// Each is allowed the share of the system's cumulative hazard that it has of the present
/// `failure_rates`, so all must improve by one factor.
///
/// ```
/// use rel_structure::{Chance, apportion_arinc};
///
/// let targets = apportion_arinc(&[0.005, 0.003, 0.001], Chance::working(0.95)?)?;
/// assert!((targets[1].reliability() - 0.95_f64.cbrt()).abs() < 1e-15);
/// # Ok::<(), rel_structure::Error>(())
/// ```
pub fn apportion_arinc(failure_rates: &[f64], target: Chance) -> Result<Vec<Chance>> {
    for &rate in failure_rates {
        check::non_negative("a failure rate", rate)?;
    }
    let total = check::positive("the sum of the failure rates", failure_rates.iter().sum())?;
    check::positive("the target reliability", target.up)?;
    let allowed = target.cumulative_hazard();
    Ok(failure_rates.iter().map(|rate| Chance::after(allowed * (rate / total))).collect())
}
