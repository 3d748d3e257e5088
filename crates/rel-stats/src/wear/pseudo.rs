//! Failure times read off a curve through each unit's measurements.

use std::fmt::{self, Display};
use std::str::FromStr;

use rel_num::{Error, Result};
use serde::Serialize;

use super::summary::straightened;
use super::{WearData, WearPath};
use crate::LifeData;

/// A curve that is fitted by least squares on the scales that make it straight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PathShape {
    /// `a + b t`.
    Linear,
    /// `a exp(b t)`.
    Exponential,
    /// `a t^b`. Measurements at time 0 are left out.
    Power,
}

impl Display for PathShape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for PathShape {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut shapes = [Self::Linear, Self::Exponential, Self::Power].into_iter();
        shapes.find(|shape| shape.to_string().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            Error::invalid(format_args!("there is no shape of path called {text:?}"))
                .with_remedy("choose from linear, exponential, power")
        })
    }
}

/// When one unit's curve reaches the level.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PseudoFailure {
    /// The name of the unit.
    pub unit: String,
    /// The time of the crossing or, if there is none, of the last measurement.
    pub time: f64,
    /// Whether the curve heads for the level.
    pub failed: bool,
}

/// Pseudo failure times, to be analysed as if they had been observed.
///
/// Bounds from them leave out the error of each curve, which grows with the extrapolation.
///
/// ```
/// use rel_stats::{PathShape, PseudoFailures, WearData};
///
/// let mut rows = WearData::builder();
/// rows.push("brake", 0.0, 10.0)?;
/// rows.push("brake", 100.0, 8.0)?;
/// let found = PseudoFailures::new(&rows.build()?, PathShape::Linear, 2.0)?;
/// assert_eq!(found.failures()[0].time, 400.0);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct PseudoFailures(Vec<PseudoFailure>);

impl PseudoFailures {
    /// The level may lie above or below the measurements.
    pub fn new(data: &WearData, shape: PathShape, level: f64) -> Result<Self> {
        let level = straightened(shape, "level", level)?;
        let of_unit = |path: &WearPath| {
            crossing(path, shape, level)
                .map_err(|error| error.at(format_args!("unit {}", path.name())))
        };
        data.paths().iter().map(of_unit).collect::<Result<_>>().map(Self)
    }

    /// One for each unit.
    pub fn failures(&self) -> &[PseudoFailure] {
        &self.0
    }

    /// As life data, in which a unit whose curve never gets there is a suspension.
    pub fn life_data(&self) -> Result<LifeData> {
        let (times, failed): (Vec<f64>, Vec<bool>) =
            self.0.iter().map(|unit| (unit.time, unit.failed)).unzip();
        LifeData::right_censored(&times, &failed)
    }
}

fn crossing(path: &WearPath, shape: PathShape, level: f64) -> Result<PseudoFailure> {
    let is_power = shape == PathShape::Power;
    let measured = path.times().iter().zip(path.values()).filter(|&(&t, _)| t > 0.0 || !is_power);
    let point = |(&t, &value): (&f64, &f64)| {
        Ok((if is_power { t.ln() } else { t }, straightened(shape, "a measurement", value)?))
    };
    let points: Vec<(f64, f64)> = measured.map(point).collect::<Result<_>>()?;
    if points.len() < 2 {
        return Err(Error::no_answer("a curve needs two measurements"));
    }
    let mean =
        |of: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let (x, y) = (mean(&|point| point.0), mean(&|point| point.1));
    let slope = mean(&|point| (point.0 - x) * (point.1 - y)) / mean(&|point| (point.0 - x).powi(2));
    let reached = x + (level - y) / slope;
    let time = if is_power { reached.exp() } else { reached };
    let failed = time > 0.0 && time.is_finite() && slope * (level - points[0].1) >= 0.0;
    let last = path.times()[path.times().len() - 1];
    Ok(PseudoFailure {
        unit: path.name().to_owned(),
        time: if failed { time } else { last },
        failed,
    })
}
