//! The same work done by the fastest Rust crates.

use reliability::prelude::Random;
use reliability::{Error, Result};

use crate::estimation::{REFITS, TIME};
use crate::samples::Sample;

fn weibull_of(sample: &Sample, rows: impl Iterator<Item = usize>) -> Result<[f64; 4]> {
    let (mut failures, mut suspensions) = (Vec::new(), Vec::new());
    for row in rows {
        if sample.failed[row] { &mut failures } else { &mut suspensions }.push(sample.times[row]);
    }
    let fit = u_analytics::weibull::weibull_mle_censored(&failures, &suspensions);
    let fit = fit.ok_or_else(|| Error::no_answer("u-analytics gave no fit"))?;
    Ok([fit.shape, fit.scale, fit.covariance[0][0].sqrt(), fit.covariance[1][1].sqrt()])
}

/// A Weibull's shape, scale and their standard errors, by u-analytics.
pub fn weibull(sample: &Sample) -> Result<[f64; 4]> {
    weibull_of(sample, 0..sample.times.len())
}

/// The rows of each resample, drawn beforehand so that the peer is timed on its fits alone.
pub fn resamples(rows: usize) -> Vec<Vec<usize>> {
    let mut random = Random::new(400);
    (0..REFITS).map(|_| (0..rows).map(|_| random.below(rows)).collect()).collect()
}

/// A Weibull's shape in each resample, by u-analytics.
pub fn bootstrap(sample: &Sample, resamples: &[Vec<usize>]) -> Result<Vec<f64>> {
    resamples.iter().map(|rows| Ok(weibull_of(sample, rows.iter().copied())?[0])).collect()
}

/// The reliability at [`TIME`], by solow-duration, which takes a failure as 1 and a suspension as 0.
pub fn kaplan_meier(times: &[f64], events: &[f64]) -> Result<f64> {
    let curve = solow_duration::SurvfuncRight::new(times, events).map_err(Error::no_answer)?;
    let steps = curve.surv_times.iter().filter(|&&time| time <= TIME).count();
    Ok(steps.checked_sub(1).map_or(1.0, |last| curve.surv_prob[last]))
}
