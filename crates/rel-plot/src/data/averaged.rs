//! The reliability and hazard of a posterior over models.

use rel_dist::{Life, Result};
use rel_stats::{Estimate, LifePosterior};

use super::{evenly, nonparametric, with_unit};
use crate::{Axis, Chart, Colour, Series};

/// Each point costs a pass over all the posterior's lives.
const POINTS: usize = 100;

/// Far enough to show most of the life, but not so far that the data vanish in a corner.
fn horizon(posterior: &LifePosterior) -> f64 {
    let last = posterior.data().last_time();
    posterior.inverse_cumulative_hazard(3.0).min(1.5 * last).max(1.05 * last)
}

fn over_age(
    title: &str,
    posterior: &LifePosterior,
    points: &[(f64, Estimate)],
    unit: &str,
) -> Chart {
    let end = points.last().map_or(1.0, |point| point.0);
    let band = points.iter().map(|(age, at)| (*age, at.lower, at.upper));
    let line = points.iter().map(|(age, at)| (*age, at.value));

    Chart::new(title)
        .with_x_axis(Axis::linear(with_unit("Age", unit)).with_min(0.0).with_max(end))
        .vertical(posterior.data().last_time(), "end of data")
        .series(Series::band(band).with_label(format!("{} credible band", posterior.confidence())))
        .series(Series::line(line).with_label("All lives weighed").with_clipping())
}

/// The averaged reliability with its credible band, over the nonparametric estimate if there is
/// one.
///
/// # Errors
///
/// If the data's ages are too great to draw.
pub fn posterior_reliability_chart(posterior: &LifePosterior, unit: &str) -> Result<Chart> {
    let at_age = |age| Ok((age, posterior.reliability_estimate(age)?));
    let points = evenly(0.0, horizon(posterior), POINTS).map(at_age).collect::<Result<Vec<_>>>()?;

    let y = Axis::linear("Fraction still working").with_percent().with_min(0.0).with_max(1.0);
    let chart = over_age("Reliability", posterior, &points, unit).with_y_axis(y);
    Ok(match nonparametric::observed(posterior.data()) {
        Ok(observed) => chart.series(observed.with_label("Observed").with_colour(Colour::Ink)),
        Err(_) => chart,
    })
}

/// The median hazard with its credible band.
///
/// # Errors
///
/// If the work is cancelled.
pub fn posterior_hazard_chart(posterior: &LifePosterior, unit: &str) -> Result<Chart> {
    let end = horizon(posterior);
    let mut points = Vec::new();
    for age in evenly(end / 200.0, end, POINTS) {
        rel_num::work::checkpoint()?;
        points.push((age, posterior.estimate(|life| life.hazard(age))));
    }

    // A hazard that is infinite at the start would flatten all the rest.
    let highest = points.iter().skip(2).map(|(_, hazard)| hazard.value).fold(0.0, f64::max);
    let per_unit = if unit.is_empty() { String::new() } else { format!("1/{unit}") };
    let y =
        Axis::linear(with_unit("Failure rate", &per_unit)).with_min(0.0).with_max(1.7 * highest);
    Ok(over_age("Hazard", posterior, &points, unit).with_y_axis(y))
}
