//! Lives as policies need them.

use rel_dist::Life;
use rel_num::{Error, Result, format};

/// A life that reaches below zero is conditioned on being positive.
pub(crate) fn positive<'a>(life: &'a dyn Life) -> Result<Box<dyn Life + 'a>> {
    if !(life.reliability(0.0) > 0.0) {
        return Err(Error::invalid("the life never lasts beyond time 0"));
    }
    Ok(if life.support().lower < 0.0 { Box::new(life.residual(0.0)?) } else { Box::new(life) })
}

/// Says so where that conditioning matters.
pub(crate) fn warnings(life: &dyn Life) -> Vec<String> {
    let negative = if life.support().lower < 0.0 { life.cdf(0.0) } else { 0.0 };
    let percent = format::rounded(100.0 * negative, 2);
    Vec::from_iter((negative > 1e-6).then(|| {
        format!("{percent}% of this life lies below zero; it is conditioned on being positive")
    }))
}

/// Knots for an integral of the life's functions over `[0, end]`.
pub(crate) fn knots(life: &dyn Life, others: impl IntoIterator<Item = f64>, end: f64) -> Vec<f64> {
    let inside =
        life.landmarks().into_iter().chain(others).filter(|&time| time > 0.0 && time < end);
    let mut knots: Vec<f64> = inside.chain([0.0, end]).collect();
    knots.sort_by(f64::total_cmp);
    knots
}
