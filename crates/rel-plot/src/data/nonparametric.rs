//! Charts that assume no family.

use rel_dist::Result;
use rel_stats::{
    Confidence, CumulativeIncidence, Estimate, KaplanMeier, LifeData, LifeTableRow, SurvivalStep,
    TttPlot, Turnbull,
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
    Ok(SurvivalCurve::of(data, Confidence::default())?.line())
}

/// An estimate of reliability that assumes no family, as the corners of its curve.
#[derive(Debug, Clone)]
pub struct SurvivalCurve {
    corners: Vec<(f64, Estimate)>,
    /// Within an interval the fall could come at any time, so it is drawn as a slope.
    is_sloped: bool,
}

impl SurvivalCurve {
    /// From the steps of the Kaplan-Meier or the Nelson-Aalen estimate, on to the `end` of the
    /// data.
    pub fn from_steps(steps: impl IntoIterator<Item = SurvivalStep>, end: f64) -> Self {
        let mut corners = vec![(0.0, Estimate::exact(1.0))];
        corners.extend(steps.into_iter().map(|step| (step.time, step.reliability)));
        corners.push((end, corners[corners.len() - 1].1));

        Self { corners, is_sloped: false }
    }

    /// From the periods of a life table.
    pub fn from_periods(periods: &[LifeTableRow]) -> Self {
        let start = periods.first().map_or(0.0, |period| period.lower);
        let mut corners = vec![(start, Estimate::exact(1.0))];
        corners.extend(periods.iter().map(|period| (period.upper, period.reliability)));

        Self { corners, is_sloped: true }
    }

    /// From Turnbull's estimate, at the ends of its intervals.
    ///
    /// # Errors
    ///
    /// If its bounds cannot be found.
    pub fn from_turnbull(estimate: &Turnbull) -> Result<Self> {
        let stride = estimate.intervals().count().div_ceil(CURVE_POINTS).max(1);
        let ends = estimate
            .intervals()
            .step_by(stride)
            .flat_map(|cell| [cell.lower.next_down().max(0.0), cell.lower, cell.upper]);

        let mut corners = vec![(0.0, Estimate::exact(1.0))];
        for time in ends.filter(|time| time.is_finite()) {
            corners.push((time, estimate.reliability(time)?));
        }
        Ok(Self { corners, is_sloped: true })
    }

    fn of(data: &LifeData, confidence: Confidence) -> Result<Self> {
        if data.has_intervals() {
            return Self::from_turnbull(&Turnbull::new(data)?.with_confidence(confidence));
        }
        let estimate = KaplanMeier::new(data)?.with_confidence(confidence);
        Ok(Self::from_steps(estimate.steps(), data.last_time()))
    }

    fn line(&self) -> Series {
        let values = self.corners.iter().map(|(time, it)| (*time, it.value));
        if self.is_sloped { Series::line(values) } else { Series::steps(values) }
    }

    fn band(&self) -> Series {
        let bounds = self.corners.iter().map(|(time, it)| (*time, it.lower, it.upper));
        if self.is_sloped { Series::band(bounds) } else { Series::step_band(bounds) }
    }
}

/// Named estimates of reliability, each with its bounds.
pub fn survival_curves_chart(curves: &[(&str, SurvivalCurve)], unit: &str) -> Chart {
    let mut chart = Chart::new("Reliability")
        .with_x_axis(Axis::linear(with_unit("Age", unit)).with_min(0.0))
        .with_y_axis(Axis::linear("Fraction still working").with_percent().with_max(1.0));

    for (index, (name, curve)) in curves.iter().enumerate() {
        let label = if curves.len() > 1 { *name } else { "" };
        chart = chart
            .series(curve.band().with_colour(Colour::nth(index)))
            .series(curve.line().with_label(label).with_colour(Colour::nth(index)));
    }
    chart
}

/// The Kaplan-Meier or Turnbull estimate of each named set of data, with its bounds.
pub fn survival_chart(
    groups: &[(&str, &LifeData)],
    confidence: Confidence,
    unit: &str,
) -> Result<Chart> {
    let mut curves = Vec::new();
    for (name, data) in groups {
        curves.push((*name, SurvivalCurve::of(data, confidence)?));
    }

    let subtitle = format!("Nonparametric estimate with {confidence} bounds");
    Ok(survival_curves_chart(&curves, unit).with_subtitle(subtitle))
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
