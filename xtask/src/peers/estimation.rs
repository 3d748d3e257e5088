//! The rows on life data.

use rel_benches::estimation::{self, COVARIATES, COX_EFFECTS, REGRESSION_EFFECTS};
use rel_benches::rust_peers;
use rel_benches::samples::{Inspections, Sample};
use reliability::prelude::*;

use super::external::save;
use super::outcome::Outcome;
use super::outcome::Target::Ratio;
use super::row::{Peer, Row};
use crate::Result;

fn values(estimates: &[Estimate]) -> Vec<f64> {
    estimates.iter().map(|estimate| estimate.value).collect()
}

fn values_and_errors(estimates: &[Estimate]) -> Vec<f64> {
    values(estimates)
        .into_iter()
        .chain(estimates.iter().filter_map(|estimate| estimate.se))
        .collect()
}

fn events(sample: &Sample) -> Vec<f64> {
    sample.failed.iter().map(|&failed| f64::from(u8::from(failed))).collect()
}

fn saved(name: &str, sample: Sample) -> Result<Sample> {
    let events = events(&sample);
    let covariates = COVARIATES.into_iter().zip(sample.covariates.iter().map(Vec::as_slice));
    let columns: Vec<_> =
        [("time", &sample.times[..]), ("event", &events)].into_iter().chain(covariates).collect();
    save(name, &columns)?;
    Ok(sample)
}

fn saved_inspections(name: &str, rows: usize) -> Result<Inspections> {
    let sample = Inspections::new(rows);
    save(name, &[("lower", &sample.lower), ("upper", &sample.upper)])?;
    Ok(sample)
}

pub(super) fn weibull() -> Result<Vec<Outcome>> {
    let row = |(rows, name, table, target)| {
        let sample = saved(table, Sample::weibull(rows, &[])?)?;
        let peer =
            Peer::Here("u-analytics", Box::new(|| Ok(rust_peers::weibull(&sample)?.to_vec())));
        let ours = || Ok(values_and_errors(&estimation::fit(Family::Weibull, &sample)?));
        let row = Row::new(format!("Weibull fit, {name} units"), Ratio(target), ours)
            .against(peer, 1e-6)
            .against(Peer::Python("SurPyval", "weibull", table), 1e-3);
        match rows {
            ..=10_000 => row
                .against(Peer::R("weibull", table), 1e-5)
                .against(Peer::Python("reliability", "reliability-weibull", table), 1e-3),
            _ => row,
        }
        .measure()
    };
    [
        (30, "30", "few", 1.5),
        (10_000, "10,000", "many", 10.0),
        (1_000_000, "1,000,000", "million", 15.0),
    ]
    .into_iter()
    .map(row)
    .collect()
}

pub(super) fn other_fits() -> Result<Vec<Outcome>> {
    let lognormal = saved("lognormal", Sample::new(&Lognormal::new(6.5, 0.8)?, 100_000, &[]))?;
    let gamma = saved("gamma", Sample::new(&Gamma::new(2.5, 0.0025)?, 100_000, &[]))?;
    let intervals = saved_inspections("intervals", 10_000)?;
    let (small, resamples) =
        (saved("hundred", Sample::weibull(100, &[])?)?, rust_peers::resamples(100));
    let spread = || {
        let shapes = rust_peers::bootstrap(&small, &resamples)?;
        let mean = shapes.iter().sum::<f64>() / shapes.len() as f64;
        let squares: f64 = shapes.iter().map(|shape| (shape - mean).powi(2)).sum();
        Ok(vec![(squares / (shapes.len() - 1) as f64).sqrt()])
    };
    let rows = [
        Row::new("lognormal fit, 100,000 units", Ratio(30.0), || {
            Ok(values(&estimation::fit(Family::Lognormal, &lognormal)?))
        })
        .against(Peer::Python("SurPyval", "lognormal", "lognormal"), 1e-5)
        .against(Peer::R("lognormal", "lognormal"), 1e-5),
        Row::new("gamma fit, 100,000 units", Ratio(15.0), || {
            Ok(values(&estimation::fit(Family::Gamma, &gamma)?))
        })
        .against(Peer::Python("SurPyval", "gamma", "gamma"), 1e-4)
        .against(Peer::Python("SciPy", "scipy-gamma", "gamma"), 1e-4),
        Row::new("Weibull fit, 10,000 intervals", Ratio(15.0), || {
            Ok(values(&estimation::interval_fit(&intervals)?))
        })
        .against(Peer::R("intervals", "intervals"), 1e-6)
        .against(Peer::Python("SurPyval", "intervals", "intervals"), 1e-4),
        // The two sides draw their own resamples, so the spreads differ by about 3%.
        Row::new("1,000 bootstrap refits, 100 units", Ratio(5.0), || {
            Ok(Vec::from_iter(estimation::bootstrap(&small)?.se))
        })
        .against(Peer::Here("u-analytics", Box::new(spread)), 0.13)
        .against(Peer::R("bootstrap", "hundred"), 0.13),
    ];
    rows.into_iter().map(Row::measure).collect()
}

pub(super) fn nonparametric() -> Result<Vec<Outcome>> {
    let (sample, intervals) =
        (saved("million", Sample::weibull(1_000_000, &[])?)?, saved_inspections("turnbull", 2000)?);
    let events = events(&sample);
    let solow = Box::new(|| Ok(vec![rust_peers::kaplan_meier(&sample.times, &events)?]));
    let rows = [
        Row::new("Kaplan-Meier, 1,000,000 units", Ratio(4.0), || {
            Ok(vec![estimation::kaplan_meier(&sample)?.value])
        })
        .against(Peer::Here("solow-duration", solow), 1e-9)
        .against(Peer::Python("SciPy", "scipy-kaplan-meier", "million"), 1e-9),
        Row::new("Turnbull, 2,000 intervals", Ratio(3.0), || {
            Ok(vec![estimation::turnbull(&intervals)?.value])
        })
        .against(Peer::Python("SurPyval", "turnbull", "turnbull"), 1e-3)
        .against(Peer::Python("lifelines", "lifelines-turnbull", "turnbull"), 1e-2),
    ];
    rows.into_iter().map(Row::measure).collect()
}

pub(super) fn regression() -> Result<Vec<Outcome>> {
    let two = saved("regression", Sample::weibull(100_000, &REGRESSION_EFFECTS)?)?;
    let five = saved("cox", Sample::weibull(100_000, &COX_EFFECTS)?)?;
    let rows = [
        Row::new("Weibull regression, 2 covariates, 100,000 units", Ratio(25.0), || {
            Ok(values_and_errors(&estimation::regression(&two)?))
        })
        .against(Peer::R("regression", "regression"), 1e-6)
        .against(Peer::Python("SurPyval", "regression", "regression"), 1e-3),
        Row::new("Cox regression, 5 covariates, 100,000 units", Ratio(10.0), || {
            Ok(values_and_errors(&estimation::cox(&five)?))
        })
        .against(Peer::Python("SurPyval", "cox", "cox"), 1e-3)
        .against(Peer::R("cox", "cox"), 1e-3),
    ];
    rows.into_iter().map(Row::measure).collect()
}
