//! Charts of life data and of what is fitted to them.

mod averaged;
mod curves;
mod groups;
mod nonparametric;
mod paper;
mod stress;

pub use averaged::{posterior_hazard_chart, posterior_reliability_chart};
pub use curves::{fit_hazard_chart, fit_reliability_chart};
pub use groups::{contours_chart, groups_chart};
pub use nonparametric::{
    SurvivalCurve, incidence_chart, survival_chart, survival_curves_chart, ttt_chart,
};
pub use paper::{modes_chart, probability_chart, probability_chart_of, ranks_chart};
use rel_dist::Result;
use rel_stats::{BoundsMethod, Estimate, Fit};
pub use stress::{life_stress_chart, residuals_chart, stress_probability_chart};

use crate::{Colour, Series};

/// Points along a curve, and along a band, where each costs two profile searches.
pub(crate) const CURVE_POINTS: usize = 200;
const BAND_POINTS: usize = 40;
/// With more failures than this the two kinds of bounds look alike, and Wald's cost nothing.
const MANY_FAILURES: u64 = 5000;

/// An axis label, with its unit if that is known.
pub(crate) fn with_unit(label: &str, unit: &str) -> String {
    if unit.is_empty() { label.to_owned() } else { format!("{label} ({unit})") }
}

pub(crate) fn evenly(from: f64, to: f64, points: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=points).map(move |i| from + (to - from) * (i as f64 / points as f64))
}

pub(crate) fn geometrically(
    from: f64,
    to: f64,
    points: usize,
) -> impl Iterator<Item = f64> + Clone {
    evenly(from.ln(), to.ln(), points).map(f64::exp)
}

fn for_drawing<L: Clone>(fit: &Fit<L>) -> Fit<L> {
    if fit.data().failures() > MANY_FAILURES {
        fit.clone().with_bounds(BoundsMethod::Wald)
    } else {
        fit.clone()
    }
}

/// The band between the bounds of `estimate`, labelled with the fit's confidence.
fn band<L>(
    fit: &Fit<L>,
    at: impl Iterator<Item = f64>,
    estimate: impl Fn(f64) -> Result<Estimate>,
) -> Series {
    let points = at.filter_map(|x| estimate(x).ok().map(|bounds| (x, bounds.lower, bounds.upper)));
    Series::band(points)
        .with_label(format!("{} bounds", fit.confidence()))
        .with_colour(Colour::Blue)
        .with_clipping()
}
