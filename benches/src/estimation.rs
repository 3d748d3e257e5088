//! Estimation, from plain slices to estimates with standard errors.

use reliability::Result;
use reliability::prelude::*;

use crate::samples::{Inspections, Sample};

/// The effects on the logarithm of life in the sample for Weibull regression.
pub const REGRESSION_EFFECTS: [f64; 2] = [0.5, -0.3];
/// The same for Cox regression.
pub const COX_EFFECTS: [f64; 5] = [0.25, -0.15, 0.1, 0.0, -0.3];
/// The names of the covariates.
pub const COVARIATES: [&str; 5] = ["z1", "z2", "z3", "z4", "z5"];
/// The time at which the nonparametric estimates are read.
pub const TIME: f64 = 800.0;
/// The number of bootstrap refits.
pub const REFITS: u32 = 1000;

fn parameters(fit: Fit) -> Result<[Estimate; 2]> {
    let names = fit.family().unwrap_or(Family::Weibull).parameter_names();
    let fit = fit.with_bounds(BoundsMethod::Wald);
    Ok([fit.parameter(names[0])?, fit.parameter(names[1])?])
}

/// The two parameters of a family.
pub fn fit(family: Family, sample: &Sample) -> Result<[Estimate; 2]> {
    parameters(family.fit(&LifeData::right_censored(&sample.times, &sample.failed)?)?)
}

/// A Weibull's shape and scale.
pub fn interval_fit(sample: &Inspections) -> Result<[Estimate; 2]> {
    parameters(Family::Weibull.fit(&LifeData::interval_censored(&sample.lower, &sample.upper)?)?)
}

/// A Weibull's shape, with its spread over [`REFITS`] resamples.
pub fn bootstrap(sample: &Sample) -> Result<Estimate> {
    let data = LifeData::right_censored(&sample.times, &sample.failed)?;
    let shape = |data: &LifeData| Ok(Weibull::fit(data)?.life().shape());
    Bootstrap::new(400)
        .with_replicates(REFITS)
        .nonparametric(&data, shape)?
        .estimate(|&shape| shape)
}

/// The reliability at [`TIME`].
pub fn kaplan_meier(sample: &Sample) -> Result<Estimate> {
    KaplanMeier::new(&LifeData::right_censored(&sample.times, &sample.failed)?)?.reliability(TIME)
}

/// The reliability at [`TIME`].
pub fn turnbull(sample: &Inspections) -> Result<Estimate> {
    Turnbull::new(&LifeData::interval_censored(&sample.lower, &sample.upper)?)?.reliability(TIME)
}

fn with_covariates(sample: &Sample) -> Result<(LifeData, &'static [&'static str])> {
    let columns: Vec<_> =
        COVARIATES.into_iter().zip(sample.covariates.iter().map(Vec::as_slice)).collect();
    Ok((
        LifeData::right_censored_with(&sample.times, &sample.failed, &columns)?,
        &COVARIATES[..columns.len()],
    ))
}

/// The effects on the logarithm of a Weibull life.
pub fn regression(sample: &Sample) -> Result<Vec<Estimate>> {
    let (data, names) = with_covariates(sample)?;
    let add = |test: AcceleratedTest, name: &&str| test.stress(name, StressLaw::Linear);
    let fit = names.iter().fold(AcceleratedTest::new(Family::Weibull), add).fit(&data)?;
    let fit = fit.with_bounds(BoundsMethod::Wald);
    names.iter().map(|name| fit.effect(name)).collect()
}

/// The effects on the logarithm of the hazard.
pub fn cox(sample: &Sample) -> Result<Vec<Estimate>> {
    let (data, names) = with_covariates(sample)?;
    let fit = Cox::fit(&data, names)?.with_bounds(BoundsMethod::Wald);
    names.iter().map(|name| fit.effect(name)).collect()
}
