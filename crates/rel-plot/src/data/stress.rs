//! Charts of accelerated tests.

use rel_dist::{Error, Life, Result};
use rel_stats::{AcceleratedFit, Estimate, Family};

use super::paper::{Paper, points, suspensions};
use super::{BAND_POINTS, band, evenly, for_drawing, with_unit};
use crate::{Axis, Chart, Colour, Series};

/// Cells beyond the colours are told apart by dashes.
const COLOURS: usize = 6;

fn level_name(fit: &AcceleratedFit, column: &str, level: f64) -> String {
    let word = fit.factor_of(column).and_then(|factor| factor.level(level));
    word.map_or_else(|| level.to_string(), str::to_owned)
}

fn label(fit: &AcceleratedFit, levels: &[(&str, f64)]) -> String {
    let each =
        levels.iter().map(|&(name, level)| format!("{name} {}", level_name(fit, name, level)));
    each.collect::<Vec<_>>().join(", ")
}

/// Each cell of a constant-stress test on one probability paper, with its fitted line, and the
/// line at the use levels with its bounds.
pub fn stress_probability_chart(
    fit: &AcceleratedFit,
    use_levels: &[(&str, f64)],
    unit: &str,
) -> Result<Chart> {
    let (in_use, cells) = (fit.at(use_levels)?, fit.cells()?);
    let plotted = cells.iter().map(|(_, data)| points(data)).collect::<Result<Vec<_>>>()?;
    let paper = Paper::new(
        in_use.family(),
        &plotted.concat(),
        in_use.data().last_time().max(in_use.life().median()),
    );
    let mut chart = paper.chart(unit)?.with_subtitle("The marks along the bottom are suspensions");
    let drawn = for_drawing(&in_use);
    let failed = |age: f64| {
        let surviving = drawn.reliability(age)?;
        Ok(Estimate::new(
            1.0 - surviving.value,
            None,
            (1.0 - surviving.upper, 1.0 - surviving.lower),
        ))
    };
    chart = chart.series(
        band(&in_use, paper.grid(BAND_POINTS).into_iter(), failed).with_colour(Colour::Grey),
    );

    for (index, ((levels, data), points)) in cells.iter().zip(plotted).enumerate() {
        let levels: Vec<(&str, f64)> =
            fit.columns().into_iter().zip(levels.iter().copied()).collect();
        let (line, colour) = (paper.line(fit.at(&levels)?.life()), Colour::nth(index));
        let line = if index / COLOURS % 2 == 1 { line.with_dashes() } else { line };
        chart = chart
            .series(line.with_label(label(fit, &levels)).with_colour(colour))
            .series(Series::points(points).with_colour(colour))
            .series(suspensions(data).with_colour(colour));
    }
    Ok(chart.series(
        paper
            .line(in_use.life())
            .with_label(format!("In use: {}", label(fit, use_levels)))
            .with_colour(Colour::Ink)
            .with_dashes(),
    ))
}

/// The B10 and median life against one stress, from its use level across `tested`, with the other
/// stresses at their use levels. The failures show if it is the only stress and was held constant.
/// A factor gets the B10 life at each of its levels.
pub fn life_stress_chart(
    fit: &AcceleratedFit,
    stress: &str,
    tested: &[f64],
    use_levels: &[(&str, f64)],
    unit: &str,
) -> Result<Chart> {
    let in_use = fit.at(use_levels)?;
    let use_level = use_levels.iter().find(|pair| pair.0 == stress).map(|pair| pair.1);
    let use_level =
        use_level.ok_or_else(|| Error::invalid(format_args!("no level is given for {stress}")))?;
    let (from, to) = tested
        .iter()
        .fold((use_level, use_level), |(from, to), &level| (from.min(level), to.max(level)));
    let at = |level| {
        let moved = |&(name, own)| (name, if name == stress { level } else { own });
        fit.at(&use_levels.iter().map(moved).collect::<Vec<_>>())
    };
    if let Some(factor) = fit.factor_of(stress) {
        let mut rows = Vec::new();
        for (code, level) in factor.levels().iter().enumerate() {
            rows.push((level, for_drawing(&at(code as f64)?).quantile(0.1)?));
        }
        let axis = Axis::logarithmic(with_unit("B10 life", unit));
        return Ok(Chart::intervals(format!("Life by {stress}"), rows).with_x_axis(axis));
    }

    let levels = evenly(from, to, BAND_POINTS);
    let quantiles = |p| {
        levels
            .clone()
            .map(|level| Ok((level, at(level)?.life().quantile(p)?)))
            .collect::<Result<Vec<_>>>()
    };
    let mut chart = Chart::new("Life against stress")
        .with_x_axis(Axis::linear(stress))
        .with_y_axis(Axis::logarithmic(with_unit("Life", unit)))
        .series(band(&in_use, levels.clone(), |level| for_drawing(&at(level)?).quantile(0.1)))
        .series(Series::line(quantiles(0.1)?).with_label("B10"))
        .series(Series::line(quantiles(0.5)?).with_label("Median").with_colour(Colour::Orange))
        .vertical(use_level, format!("in use: {use_level}"));
    if let (Ok(levels), 1) = (in_use.data().covariate(stress), fit.columns().len()) {
        let failures =
            levels.into_iter().zip(in_use.data().observations()).filter(|pair| pair.1.failed());
        chart = chart.series(
            Series::points(failures.map(|(level, row)| (level, row.upper())))
                .with_label("Failures")
                .with_colour(Colour::Ink),
        );
    }
    Ok(chart)
}

/// The [residuals](AcceleratedFit::residuals) of all units on the paper of the fit's `family`, on
/// which they follow the line if the model is right.
///
/// # Errors
///
/// If the test was stepped.
pub fn residuals_chart(fit: &AcceleratedFit, family: Family) -> Result<Chart> {
    let standard = match family {
        Family::Exponential => family.life(&[1.0])?,
        Family::Lognormal => family.life(&[0.0, 1.0])?,
        _ => family.life(&[1.0, 1.0])?,
    };
    let residuals = fit.residuals()?;
    let plotted = points(&residuals)?;
    let paper = Paper::new(Some(family), &plotted, residuals.last_time());
    let axis = Axis::logarithmic("Age over the fitted scale, to the power of the fitted shape");

    Ok(paper
        .chart("")?
        .with_title("Residuals")
        .with_subtitle("All levels together. If the model is right, they follow the line")
        .with_x_axis(axis.with_min(paper.times.0).with_max(paper.times.1))
        .series(paper.line(&standard))
        .series(Series::points(plotted).with_colour(Colour::Ink))
        .series(suspensions(&residuals).with_colour(Colour::Grey)))
}
