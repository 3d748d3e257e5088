//! Lives as policies need them.

use rel_dist::Life;
use rel_num::{Error, Result, sort};
pub(crate) use rel_renewal::internal::{Shared, duration, positive, warnings};
use rel_renewal::internal::{jumps, kinks};

/// Knots for an integral of the life's functions over `[0, end]`.
pub(crate) fn knots(life: &dyn Life, others: impl IntoIterator<Item = f64>, end: f64) -> Vec<f64> {
    let inside =
        life.landmarks().into_iter().chain(others).filter(|&time| time > 0.0 && time < end);
    let mut knots: Vec<f64> = inside.chain([0.0, end]).collect();
    sort::numbers(&mut knots);
    knots
}

/// A positive life under minimal repair, which needs a failure rate.
pub(crate) fn repairable(life: &dyn Life) -> Result<Shared<'_>> {
    match life.atoms().first() {
        Some(atom) => Err(Error::invalid(format_args!(
            "this policy needs a life with a failure rate, and this one fails at exactly {}",
            atom.time
        ))),
        None => positive(life),
    }
}

/// An age by which most of the units that ever fail have done so.
pub(crate) fn typical(life: &dyn Life) -> f64 {
    let ever = life.cumulative_hazard(f64::INFINITY);
    life.inverse_cumulative_hazard((0.9 * ever).min(1.0 + life.cumulative_hazard(0.0)))
}

/// The greatest age by which a unit fails with at most this probability.
pub(crate) fn greatest_age(life: &dyn Life, probability: f64) -> Result<f64> {
    let cap = rel_num::check::probability("the greatest failure probability", probability)?;
    let age = if cap < 1.0 { life.quantile(cap)? } else { f64::INFINITY };
    // At an atom the probability jumps past the cap.
    let age =
        if age.is_finite() && life.cdf(age) > cap * (1.0 + 1e-9) { age.next_down() } else { age };
    if age > 0.0 {
        return Ok(age);
    }
    Err(Error::no_answer(format_args!("at no age is the probability of failure as low as {cap}")))
}

/// The times at which a life's reliability jumps, and those at which it kinks.
pub(crate) fn breaks(life: &dyn Life) -> (Vec<f64>, Vec<f64>) {
    (jumps(life).collect(), kinks(life).filter(|time| time.is_finite()).collect())
}

/// The life's landmarks above zero.
pub(crate) fn rungs(life: &dyn Life) -> Vec<f64> {
    life.landmarks().into_iter().filter(|&time| time > 0.0).collect()
}
