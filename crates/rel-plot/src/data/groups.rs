//! Charts that compare the fits of several groups.

use rel_dist::Result;
use rel_num::Error;
use rel_stats::GroupFits;

use super::paper::{Paper, points};
use super::with_unit;
use crate::{Axis, Chart, Series};

/// Each group's failures and its line, on the probability paper of their family. Groups differ in
/// colour, marker and dashes; more than six are hard to tell apart.
///
/// # Errors
///
/// If no group was fitted, or the failures of one have no plotting positions.
pub fn groups_chart(groups: &GroupFits, unit: &str) -> Result<Chart> {
    let (_, first) = groups.fits().next().ok_or_else(|| Error::no_answer("no group has a fit"))?;
    let plotted = groups.fits().map(|(_, fit)| points(fit.data())).collect::<Result<Vec<_>>>()?;
    let last = groups.fits().map(|(_, fit)| fit.data().last_time()).fold(0.0, f64::max);
    let paper = Paper::new(first.family(), &plotted.concat(), last);

    let mut chart = paper.chart(unit)?.with_subtitle("Parallel lines have one shape");
    for (index, ((name, fit), points)) in groups.fits().zip(plotted).enumerate() {
        chart = chart
            .series(paper.line(fit.life()).with_label(name).in_group(index))
            .series(Series::points(points).in_group(index));
    }
    Ok(chart)
}

/// The joint confidence region of the two parameters of each group, with its estimate.
///
/// # Errors
///
/// If no group was fitted, or the family has other than two free parameters.
pub fn contours_chart(groups: &GroupFits, unit: &str) -> Result<Chart> {
    let (_, first) = groups.fits().next().ok_or_else(|| Error::no_answer("no group has a fit"))?;
    let names: Vec<&str> = first.parameter_names().collect();
    // The shape goes up the page, whichever way the family orders its parameters.
    let [across, up] = if names.first() == Some(&"shape") { [1, 0] } else { [0, 1] };

    let mut chart = Chart::new("Likelihood contours").with_subtitle(format!(
        "Each encloses the parameters that its group allows, at {}% confidence",
        rel_num::format::rounded(100.0 * first.confidence().level(), 4)
    ));
    for (index, (name, fit)) in groups.fits().enumerate() {
        let contour = fit.contour()?;
        let estimate = [fit.parameter(names[across])?.value, fit.parameter(names[up])?.value];
        let edge = contour.iter().map(|point| (point[across], point[up]));
        chart = chart
            .series(Series::line(edge).with_label(name).in_group(index))
            .series(Series::points([estimate.into()]).in_group(index));
    }

    let axis = |name: &str| match name {
        "scale" => Axis::logarithmic(with_unit("Scale", unit)),
        "shape" => Axis::logarithmic("Shape"),
        other => Axis::linear(other),
    };
    Ok(chart.with_x_axis(axis(names[across])).with_y_axis(axis(names[up])))
}
