//! Estimates of wear by moments, and the reasons why data may allow none.

use rel_num::{Error, Result};

use super::WearModel;
use super::line::Line;
use super::population::Form;
use super::process::{Gamma, Wiener};
use super::state::Wear;
use super::summary::{Gains, Readings, Summaries};

/// Scatter below this share of the measurements is their rounding.
const NO_SCATTER: f64 = 1e-12;
/// The lines of two units always lie on one line of the plane, and so say nothing of a correlation.
const LEAST_LINES: usize = 3;

/// Each spread between units includes the noise of a unit's own estimate, and so is never 0.
/// Also the time at which a line's intercept is taken.
pub(super) fn typical(form: &Form, units: &Summaries, ln_paces: &[f64]) -> Result<(Wear, f64)> {
    match units {
        Summaries::Readings(units) => {
            let is_logarithmic = form.clock.is_logarithmic;
            let paced = |(unit, ln_pace): (&Readings, &f64)| match is_logarithmic {
                true => Readings { mean_time: unit.mean_time + ln_pace, ..*unit },
                false => Readings {
                    mean_time: unit.mean_time * ln_pace.exp(),
                    reach: unit.reach * ln_pace.exp(),
                    ..*unit
                },
            };
            let mut units: Vec<_> = units.iter().zip(ln_paces).map(paced).collect();
            units.retain(|unit| unit.count > 0.0);

            let is_centred = form.model == WearModel::LinearPath && !is_logarithmic;
            let origin = if is_centred { origin_of(&units) } else { 0.0 };
            units.iter_mut().for_each(|unit| unit.mean_time -= origin);

            let line = match form.model {
                WearModel::Destructive => of_single_readings(&units)?,
                _ => of_lines(&units)?,
            };
            Ok((Wear::Line { line, is_logarithmic }, origin))
        }
        Summaries::Gains(units) => Ok((of_gains(form, units, ln_paces)?, 0.0)),
    }
}

/// The mean time of readings that are all far from 0, and else 0. An intercept so far from the data
/// is tied to the slope, along a ridge that no search can follow.
fn origin_of(units: &[Readings]) -> f64 {
    /// In standard deviations of the times. Even steps from 0 have a mean of 1.7 of them.
    const FAR: f64 = 4.0;

    let count = sum(units, &|unit| unit.count);
    let mean = sum(units, &|unit| unit.count * unit.mean_time) / count;
    let squares =
        sum(units, &|unit| unit.reach.powi(2) + unit.count * (unit.mean_time - mean).powi(2));
    if mean > FAR * (squares / count).sqrt() { mean } else { 0.0 }
}

fn sum(units: &[Readings], term: &dyn Fn(&Readings) -> f64) -> f64 {
    units.iter().map(term).sum()
}

/// One least-squares line through all the readings, with their scatter about it for every spread.
fn pooled(units: &[Readings]) -> Line {
    let count = sum(units, &|unit| unit.count);
    let time = sum(units, &|unit| unit.count * unit.mean_time) / count;
    let value = sum(units, &|unit| unit.count * unit.mean) / count;
    let squares =
        sum(units, &|unit| unit.reach.powi(2) + unit.count * (unit.mean_time - time).powi(2));
    let products = sum(units, &|unit| {
        unit.reach * unit.rise + unit.count * (unit.mean_time - time) * (unit.mean - value)
    });

    let slope = products / squares;
    let intercept = value - slope * time;
    let variance = sum(units, &|unit| {
        unit.residual
            + (unit.rise - slope * unit.reach).powi(2)
            + unit.count * (unit.mean - intercept - slope * unit.mean_time).powi(2)
    }) / count;
    Line {
        intercept,
        slope,
        intercept_variance: variance,
        covariance: 0.0,
        slope_variance: variance * count / squares,
        noise_variance: variance,
    }
}

fn has_scatter(line: &Line) -> bool {
    line.noise_variance.sqrt() > NO_SCATTER * (line.intercept.abs() + line.slope.abs())
}

fn of_single_readings(units: &[Readings]) -> Result<Line> {
    if units.iter().any(|unit| unit.count > 1.0) {
        return Err(Error::no_answer(
            "a destructive test measures each unit once, and these have more",
        )
        .suggest("model", WearModel::LinearPath));
    }

    let line = pooled(units);
    if units.len() < 3 || !has_scatter(&line) {
        return Err(Error::no_answer("the readings show no scatter about a line in time")
            .with_remedy("measure more units, at two or more ages"));
    }
    Ok(line)
}

fn of_lines(units: &[Readings]) -> Result<Line> {
    let lines: Vec<Readings> = units.iter().filter(|unit| unit.count > 1.0).cloned().collect();
    let freedom = sum(&lines, &|unit| unit.count - 2.0);
    if lines.is_empty() {
        return Err(Error::no_answer(
            "with one reading a unit, noise cannot be told from the unit",
        )
        .suggest("model", WearModel::Destructive));
    }
    if lines.len() < LEAST_LINES {
        return Err(Error::no_answer(format_args!(
            "the spread of the lines needs {LEAST_LINES} units that were measured more than once"
        ))
        .with_remedy("fit a process, which takes the units to be alike")
        .suggest("model", WearModel::Wiener));
    }

    let noise_variance = sum(&lines, &|unit| unit.residual) / freedom;
    let all = Line { noise_variance, ..pooled(units) };
    if freedom == 0.0 || !has_scatter(&all) {
        return Err(Error::no_answer(
            "each unit lies exactly on a line, so the noise has no estimate",
        )
        .with_remedy("take the time at which each line reaches the level")
        .suggest("pseudo", "linear"));
    }

    // A unit counts by the precision of its slope.
    let weight = sum(&lines, &|unit| unit.reach.powi(2));
    let intercept = |unit: &Readings| unit.mean * unit.reach - unit.rise * unit.mean_time;
    let of_intercepts = sum(&lines, &|unit| (intercept(unit) - all.intercept * unit.reach).powi(2));
    let of_slopes = sum(&lines, &|unit| (unit.rise - all.slope * unit.reach).powi(2));
    let count = lines.len() as f64;
    Ok(Line {
        intercept_variance: of_intercepts / weight + noise_variance / (2.0 + freedom / count),
        slope_variance: (of_slopes + count * noise_variance) / weight,
        ..all
    })
}

fn of_gains(form: &Form, units: &[Gains], ln_paces: &[f64]) -> Result<Wear> {
    let paced = units.iter().zip(ln_paces).filter(|(unit, _)| unit.count > 0.0);
    let units: Vec<(&Gains, f64)> = paced.map(|(unit, ln_pace)| (unit, ln_pace.exp())).collect();
    let sum = |term: &dyn Fn(&Gains, f64) -> f64| -> f64 {
        units.iter().map(|&(unit, pace)| term(unit, pace)).sum()
    };

    let span = sum(&|unit, pace| unit.span * pace);
    let drift = sum(&|unit, _| unit.total) / span;
    let between =
        sum(&|unit, pace| (unit.total - drift * unit.span * pace).powi(2) / (unit.span * pace));
    let within = sum(&|unit, pace| unit.residual / pace);
    let gains = sum(&|unit, _| unit.count);
    let count = units.len() as f64;

    if form.has_unit_effects && (count < 2.0 || !(within > NO_SCATTER * between)) {
        return Err(Error::no_answer(
            "differences between units need two units, and scatter among the gains of each",
        )
        .with_remedy("fit the process without unit effects"));
    }
    let diffusion = match form.has_unit_effects {
        true => within / (gains - count),
        false => (within + between) / gains,
    };
    let drift_variance = (between + count * diffusion) / span;

    Ok(match form.model {
        WearModel::Gamma => Wear::Gamma(Gamma {
            shape_rate: drift * drift / diffusion,
            rate: drift / diffusion,
            unit_variance: drift_variance / (drift * drift),
        }),
        _ => Wear::Wiener(Wiener { drift, drift_variance, diffusion }),
    })
}
