//! Charts that assume no family.

use rel_dist::Result;
use rel_stats::{
    Confidence, CumulativeIncidence, Estimate, KaplanMeier, LifeData, TttPlot, Turnbull,
};

use super::{CURVE_POINTS, with_unit};
use crate::{Axis, Chart, Colour, Series};

/// The Kaplan-Meier steps, or Turnbull's estimate at the ends of its intervals.
pub(super) fn observed(data: &LifeData) -> Result<Series> {
    if data.has_intervals() {
        let estimate = Turnbull::new(data)?;
        return Ok(Series::points(
            estimate
                .intervals()
                .filter(|cell| cell.upper.is_finite())
                .map(|cell| (cell.upper, cell.reliability)),
        ));
    }
    Ok(Series::steps(curve(data, Confidence::default())?.iter().map(|(t, r)| (*t, r.value))))
}

/// The corners of the estimate, from time 0 to the end of the data.
fn curve(data: &LifeData, confidence: Confidence) -> Result<Vec<(f64, Estimate)>> {
    let mut corners = vec![(0.0, Estimate::exact(1.0))];
    if data.has_intervals() {
        let estimate = Turnbull::new(data)?.with_confidence(confidence);
        let stride = estimate.intervals().count().div_ceil(CURVE_POINTS).max(1);
        let ends = estimate
            .intervals()
            .step_by(stride)
            .flat_map(|cell| [cell.lower.next_down().max(0.0), cell.lower, cell.upper]);
        for time in ends.filter(|time| time.is_finite()) {
            corners.push((time, estimate.reliability(time)?));
        }
    } else {
        let estimate = KaplanMeier::new(data)?.with_confidence(confidence);
        corners.extend(estimate.steps().map(|step| (step.time, step.reliability)));
        corners.push((data.last_time(), estimate.reliability(data.last_time())?));
    }
    Ok(corners)
}

/// The Kaplan-Meier or Turnbull estimate of each named set of data, with its bounds.
pub fn survival_chart(
    groups: &[(&str, &LifeData)],
    confidence: Confidence,
    unit: &str,
) -> Result<Chart> {
    let mut chart = Chart::new("Reliability")
        .with_subtitle(format!("Nonparametric estimate with {confidence} bounds"))
        .with_x_axis(Axis::linear(with_unit("Age", unit)).with_min(0.0))
        .with_y_axis(Axis::linear("Fraction still working").with_percent().with_max(1.0));
    for (index, (name, data)) in groups.iter().enumerate() {
        let corners = curve(data, confidence)?;
        let (values, bounds) = (
            corners.iter().map(|(t, r)| (*t, r.value)),
            corners.iter().map(|(t, r)| (*t, r.lower, r.upper)),
        );
        // Within an inspection interval the fall could come at any time, so it is drawn as a slope.
        let (band, line) = if data.has_intervals() {
            (Series::band(bounds), Series::line(values))
        } else {
            (Series::step_band(bounds), Series::steps(values))
        };
        let line = if groups.len() > 1 { line.with_label(*name) } else { line };
        chart = chart
            .series(band.with_colour(Colour::nth(index)))
            .series(line.with_colour(Colour::nth(index)));
    }
    Ok(chart)
}

/// The fraction failed by each mode.
pub fn incidence_chart(data: &LifeData, unit: &str) -> Result<Chart> {
    let mut chart = Chart::new("Cumulative incidence")
        .with_x_axis(Axis::linear(with_unit("Age", unit)).with_min(0.0))
        .with_y_axis(Axis::linear("Fraction failed by the mode").with_percent().with_min(0.0));
    for (index, mode) in data.modes()?.into_iter().enumerate() {
        let incidence = CumulativeIncidence::new(data, mode)?;
        let times = [0.0].into_iter().chain(incidence.times()).chain([data.last_time()]);
        let steps = times.map(|t| Ok((t, incidence.at(t)?.value))).collect::<Result<Vec<_>>>()?;
        chart = chart.series(Series::steps(steps).with_label(mode).with_colour(Colour::nth(index)));
    }
    Ok(chart)
}

/// The scaled total time on test, beside the diagonal of a constant hazard.
pub fn ttt_chart(plot: &TttPlot) -> Chart {
    let points = || plot.distinct_points().map(|point| (point.fraction, point.scaled_ttt));
    Chart::new("Scaled total time on test")
        .with_subtitle(format!("The hazard {}", plot.trend()))
        .with_x_axis(Axis::linear("Fraction of the failures").with_min(0.0).with_max(1.0))
        .with_y_axis(Axis::linear("Scaled total time on test").with_min(0.0).with_max(1.0))
        .series(
            Series::line([(0.0, 0.0), (1.0, 1.0)])
                .with_label("Constant hazard")
                .with_colour(Colour::Grey)
                .with_dashes(),
        )
        .series(Series::line([(0.0, 0.0)].into_iter().chain(points())))
        .series(Series::points(points()).with_label("Failures"))
}
