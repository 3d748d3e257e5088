//! Charts of wear.

use rel_dist::Result;
use rel_num::format::rounded;
use rel_stats::{BoundsMethod, WearData, WearFit};

use crate::data::{evenly, with_unit};
use crate::{Axis, Chart, Colour, Series};

const MAX_PATHS: usize = 200;
/// The share of all units that the band leaves out on each side.
const TAIL: f64 = 0.05;

/// The measured paths of up to 200 units, and the level at which they fail.
pub fn wear_chart(data: &WearData, level: Option<f64>) -> Chart {
    paths_chart(data, level, &vec![1.0; data.paths().len()])
}

/// With each unit's ages multiplied by its factor.
fn paths_chart(data: &WearData, level: Option<f64>, factors: &[f64]) -> Chart {
    let mut chart = Chart::new("Wear")
        .with_x_axis(Axis::linear("Age").with_min(0.0))
        .with_y_axis(Axis::linear("Measurement"));

    let points = |(path, &factor): (&rel_stats::WearPath, &f64)| -> Vec<(f64, f64)> {
        path.times().iter().zip(path.values()).map(|(age, &value)| (age * factor, value)).collect()
    };
    let (single, lines): (Vec<_>, Vec<_>) =
        data.paths().iter().zip(factors).map(points).partition(|points| points.len() == 1);
    if lines.len() > MAX_PATHS {
        chart = chart.with_subtitle(format!("The first {MAX_PATHS} of {} units", lines.len()));
    }

    for (index, points) in lines.into_iter().take(MAX_PATHS).enumerate() {
        let label = if index == 0 { "Units" } else { "" };
        chart = chart.series(Series::line(points).with_label(label).with_colour(Colour::Grey));
    }
    if !single.is_empty() {
        let readings = Series::points(single.concat()).with_label("Single readings");
        chart = chart.series(readings.with_colour(Colour::Grey));
    }

    match level {
        Some(level) => chart.horizontal(level, format!("Failure level: {}", rounded(level, 5))),
        None => chart,
    }
}

/// The measured paths with the fitted model: its median, and the band that holds nine units in ten.
/// With a failure level, it goes on to the median life and marks that. Under stress, each age is
/// drawn as the age in use that equals it.
///
/// # Errors
///
/// If the process does not reach that level.
pub fn wear_fit_chart(
    data: &WearData,
    fit: &WearFit,
    level: Option<f64>,
    unit: &str,
) -> Result<Chart> {
    let factors = fit.acceleration_factors();
    let mut chart = paths_chart(data, level, &factors);
    let last_ages = data
        .paths()
        .iter()
        .zip(&factors)
        .filter_map(|(path, factor)| Some(path.times().last()? * factor));
    let mut end = last_ages.fold(0.0, f64::max);
    if let Some(level) = level {
        let median = fit.clone().with_bounds(BoundsMethod::Wald).quantile(level, 0.5)?.value;
        if median.is_finite() {
            end = end.max(1.15 * median);
            chart = chart.marker(median, level, format!("Median life: {}", rounded(median, 4)));
        }
    }

    let mut middle = Vec::new();
    let mut band = Vec::new();
    for age in evenly(0.002 * end, end, 100) {
        middle.push((age, fit.wear_quantile(age, 0.5)?));
        band.push((age, fit.wear_quantile(age, TAIL)?, fit.wear_quantile(age, 1.0 - TAIL)?));
    }

    let is_stressed = factors.iter().any(|&factor| factor != 1.0);
    let axis = with_unit(if is_stressed { "Equal age in use" } else { "Age" }, unit);
    Ok(chart
        .with_x_axis(Axis::linear(axis).with_min(0.0))
        .series(Series::line(middle).with_label(format!("Median of the fitted {}", fit.model())))
        .series(Series::band(band).with_label("Nine units in ten")))
}
