//! The reliability and hazard of a fit.

use rel_dist::{Life, Result};
use rel_stats::{Fit, Scale};

use super::{BAND_POINTS, CURVE_POINTS, band, evenly, for_drawing, nonparametric, with_unit};
use crate::{Axis, Chart, Colour, Series};

/// Far enough to show most of the life, but not so far that the data vanish in a corner.
fn horizon<L: Life>(fit: &Fit<L>) -> f64 {
    let last = fit.data().last_time();
    fit.life().inverse_cumulative_hazard(3.0).min(3.0 * last).max(1.05 * last)
}

fn over_age<L: Life>(title: &str, fit: &Fit<L>, unit: &str) -> Chart {
    let x = Axis::linear(with_unit("Age", unit)).with_min(0.0).with_max(horizon(fit));
    Chart::new(title).with_x_axis(x).vertical(fit.data().last_time(), "end of data")
}

/// The fitted reliability with its bounds, over the nonparametric estimate.
pub fn fit_reliability_chart<L: Life + Clone>(fit: &Fit<L>, unit: &str) -> Result<Chart> {
    let (fit, end) = (&for_drawing(fit), horizon(fit));
    Ok(over_age("Reliability", fit, unit)
        .with_y_axis(
            Axis::linear("Fraction still working").with_percent().with_min(0.0).with_max(1.0),
        )
        .series(band(fit, evenly(0.0, end, BAND_POINTS), |t| fit.reliability(t)))
        .series(
            Series::line(evenly(0.0, end, CURVE_POINTS).map(|t| (t, fit.life().reliability(t))))
                .with_label("Fit"),
        )
        .series(
            nonparametric::observed(fit.data())?.with_label("Observed").with_colour(Colour::Ink),
        ))
}

/// The fitted hazard with its bounds.
pub fn fit_hazard_chart<L: Life + Clone>(fit: &Fit<L>, unit: &str) -> Result<Chart> {
    let (fit, end) = (&for_drawing(fit), horizon(fit));
    let hazards: Vec<(f64, f64)> =
        evenly(end / 200.0, end, CURVE_POINTS).map(|t| (t, fit.life().hazard(t))).collect();
    // A hazard that is infinite at the start would flatten all the rest.
    let top = 1.7 * hazards.iter().skip(CURVE_POINTS / 40).map(|point| point.1).fold(0.0, f64::max);
    let label = if unit.is_empty() {
        "Failure rate".to_owned()
    } else {
        format!("Failure rate (1/{unit})")
    };
    Ok(over_age("Hazard", fit, unit)
        .with_y_axis(Axis::linear(label).with_min(0.0).with_max(top))
        .series(band(fit, evenly(end / 200.0, end, BAND_POINTS), |t| {
            fit.estimate(|life| life.hazard(t), Scale::Log)
        }))
        .series(Series::line(hazards).with_label("Fit").with_clipping()))
}
