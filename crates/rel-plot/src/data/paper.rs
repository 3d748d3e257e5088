//! Probability plots.

use std::fmt::Display;

use rel_dist::{Life, Loglogistic, Normal, Result, SmallestExtremeValue};
use rel_stats::{Estimate, Family, Fit, LifeData, plotting_points};

use super::{BAND_POINTS, CURVE_POINTS, band, evenly, for_drawing, geometrically, with_unit};
use crate::{Axis, Chart, Colour, Series};

/// The axes on which a family is straight; Weibull paper for those that have none of their own.
pub(super) struct Paper {
    family: Family,
    pub times: (f64, f64),
    probabilities: (f64, f64),
}

pub(super) fn points(data: &LifeData) -> Result<Vec<(f64, f64)>> {
    Ok(plotting_points(data)?.iter().map(|point| (point.time, point.probability)).collect())
}

impl Paper {
    /// With room around `points`, and as far as the `last` time observed.
    pub(super) fn new(family: Option<Family>, points: &[(f64, f64)], last: f64) -> Self {
        let least =
            |f: fn(&(f64, f64)) -> f64, start: f64| points.iter().map(f).fold(start, f64::min);
        let (first, lowest, highest) =
            (least(|p| p.0, last), least(|p| p.1, 0.1), 1.0 - least(|p| 1.0 - p.1, 1.0));
        let mut paper = Self {
            family: family.unwrap_or(Family::Weibull),
            times: (first / 1.6, last * 1.6),
            probabilities: (
                lowest / 3.0,
                (4.0 * highest).clamp(3.0 * lowest, 1.0 - (1.0 - highest) / 4.0),
            ),
        };
        if paper.is_linear() {
            let margin = 0.15 * (last - first).max(0.01 * last);
            paper.times = ((first - margin).max(0.0), last + margin);
        }
        paper
    }

    fn is_linear(&self) -> bool {
        matches!(self.family, Family::Normal | Family::SmallestExtremeValue)
    }

    pub(super) fn grid(&self, points: usize) -> Vec<f64> {
        let (from, to) = self.times;
        if self.is_linear() {
            evenly(from, to, points).collect()
        } else {
            geometrically(from, to, points).collect()
        }
    }

    pub(super) fn line(&self, life: &dyn Life) -> Series {
        Series::line(self.grid(CURVE_POINTS).into_iter().map(|t| (t, life.cdf(t)))).with_clipping()
    }

    pub(super) fn chart(&self, unit: &str) -> Result<Chart> {
        let (name, standard, is_logarithmic): (_, Box<dyn Life>, _) = match self.family {
            Family::Normal => ("Normal", Box::new(Normal::new(0.0, 1.0)?), false),
            Family::Lognormal | Family::BirnbaumSaunders | Family::InverseGaussian => {
                ("Lognormal", Box::new(Normal::new(0.0, 1.0)?), false)
            }
            Family::Loglogistic => ("Loglogistic", Box::new(Loglogistic::new(1.0, 1.0)?), true),
            Family::SmallestExtremeValue => {
                ("Extreme value", Box::new(SmallestExtremeValue::new(0.0, 1.0)?), false)
            }
            _ => ("Weibull", Box::new(SmallestExtremeValue::new(0.0, 1.0)?), false),
        };
        let height = move |p| {
            standard.quantile(p).map_or(f64::NAN, |z| if is_logarithmic { z.ln() } else { z })
        };
        let label = with_unit("Age", unit);
        let x = if self.is_linear() { Axis::linear(label) } else { Axis::logarithmic(label) };
        Ok(Chart::new(format!("{name} probability plot"))
            .with_x_axis(x.with_min(self.times.0).with_max(self.times.1))
            .with_y_axis(
                Axis::probability("Fraction failed", height)
                    .with_min(self.probabilities.0)
                    .with_max(self.probabilities.1),
            ))
    }
}

fn plot<L: Life + Display>(
    data: &LifeData,
    family: Option<Family>,
    life: &L,
    unit: &str,
    bounds: impl Fn(&Paper) -> Option<Series>,
) -> Result<Chart> {
    let points = points(data)?;
    let paper = Paper::new(family, &points, data.last_time());
    let chart = bounds(&paper)
        .into_iter()
        .fold(paper.chart(unit)?.with_subtitle(format!("{life:.4}")), Chart::series);
    let label = if data.has_intervals() { "Inspections" } else { "Failures" };
    Ok(chart
        .series(paper.line(life).with_label("Fit"))
        .series(Series::points(points).with_label(label).with_colour(Colour::Ink)))
}

/// A fit and its bounds over its data, on the probability paper of its family.
///
/// `unit` names the unit of time here and in the other charts, and may be empty.
///
/// ```
/// use rel_stats::{Family, LifeData};
///
/// let fit = Family::Weibull.fit(&LifeData::complete(&[17.0, 29.0, 44.0, 58.0, 81.0])?)?;
/// assert!(rel_plot::probability_chart(&fit, "hours")?.to_svg().contains("Weibull probability plot"));
/// # Ok::<(), rel_plot::Error>(())
/// ```
pub fn probability_chart<L: Life + Display + Clone>(fit: &Fit<L>, unit: &str) -> Result<Chart> {
    let fit = &for_drawing(fit);
    let failed = |t| {
        fit.reliability(t)
            .map(|r| Estimate::new(1.0 - r.value, None, (1.0 - r.upper, 1.0 - r.lower)))
    };
    plot(fit.data(), fit.family(), fit.life(), unit, |paper| {
        Some(band(fit, paper.grid(BAND_POINTS).into_iter(), failed))
    })
}

/// Any life over the data, on the probability paper of a family, without bounds.
pub fn probability_chart_of(
    life: &(impl Life + Display),
    data: &LifeData,
    paper: Family,
    unit: &str,
) -> Result<Chart> {
    plot(data, Some(paper), life, unit, |_| None)
}
