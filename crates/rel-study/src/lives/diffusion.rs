//! `diffusion`: wear whose drift and spread vary with time.

use rel_dist::{DiffusionPoint, VaryingDiffusion};
use rel_num::check;
use rel_plot::{Axis, Chart, Series};
use rel_study_derive::{Options, answer};

use crate::document::row;
use crate::parts::{evenly, latest};
use crate::session::Session;
use crate::words::number;
use crate::{Cell, Document, Drawing, Grid, Present, Result};

/// A picture resolves no more than this, and each of its points is a whole solution.
const TOLERANCE_OF_CHART: f64 = 1e-3;
const POINTS_OF_CHART: u32 = 30;

/// Reliability under normal wear whose drift and spread vary with time.
#[derive(Debug, Clone, Options)]
pub struct DiffusionRequest {
    /// The mean wear at time t is drift t^drift-power.
    drift: f64,
    /// That power.
    #[option(value = "POWER", default = 1.0)]
    drift_power: Option<f64>,
    /// The variance of the wear at time t is sigma^2 t^variance-power.
    sigma: f64,
    /// That power.
    #[option(value = "POWER", default = 1.0)]
    variance_power: Option<f64>,
    /// The wear at which a unit fails.
    #[option(value = "X", required_unless = "killing")]
    threshold: Option<f64>,
    /// At the wear x, sudden failures come at the rate killing exp(growth x).
    #[option(value = "RATE")]
    killing: Option<f64>,
    /// That growth.
    #[option(default = 0.0, requires = "killing")]
    growth: Option<f64>,
    /// The times at which to answer.
    #[option(value = "T,...", required)]
    at: Vec<f64>,
}

/// The fate of a unit under varying wear.
#[answer]
pub struct DiffusionAnswer {
    /// The chances at the times that were asked for.
    pub at: Vec<DiffusionPoint>,
    wear: String,
    chart: Drawing,
}

impl DiffusionRequest {
    pub(crate) fn solve(&self, _: &mut Session) -> Result<DiffusionAnswer> {
        let drift = check::finite("drift", self.drift)?;
        let variance = check::positive("sigma", self.sigma)?.powi(2);
        let drift_power = check::positive("drift-power", self.drift_power())?;
        let variance_power = check::positive("variance-power", self.variance_power())?;
        let killing = check::non_negative("killing", self.killing.unwrap_or(0.0))?;
        let growth = check::finite("growth", self.growth())?;

        let diffusion = VaryingDiffusion::new(
            move |time| drift * time.powf(drift_power),
            move |time| variance * time.powf(variance_power),
            self.threshold.unwrap_or(f64::INFINITY),
        )?
        .with_killing(move |wear| (killing.ln() + growth * wear).exp());

        let [drift, drift_power, variance, variance_power] =
            [drift, drift_power, variance, variance_power].map(number);
        let end = latest(&self.at).unwrap_or(0.0);
        Ok(DiffusionAnswer {
            at: self.at.iter().map(|&time| diffusion.at(time)).collect::<Result<_>>()?,
            wear: format!(
                "Wear of mean {drift} t^{drift_power} and variance {variance} t^{variance_power}"
            ),
            chart: Drawing::new(move || chart(diffusion.clone(), end)),
        })
    }
}

fn chart(diffusion: VaryingDiffusion, end: f64) -> Result<Chart> {
    let rough = diffusion.with_tolerance(TOLERANCE_OF_CHART);
    let points =
        evenly(0.0, end, POINTS_OF_CHART).map(|time| Ok((time, rough.at(time)?.reliability)));

    Ok(Chart::new("Reliability under varying wear")
        .with_x_axis(Axis::linear("Time").with_min(0.0))
        .with_y_axis(Axis::linear("Reliability").with_percent().with_min(0.0))
        .series(Series::line(points.collect::<Result<Vec<_>>>()?)))
}

impl Present for DiffusionAnswer {
    fn present(&self, document: &mut Document) {
        let header = ["time", "reliability", "worn out", "failed suddenly", "error"];
        let mut grid = Grid::new("at", &header);
        for at in &self.at {
            let [lasts, worn, killed] =
                [at.reliability, at.worn_out, at.killed].map(Cell::Probability);
            grid.push(row![at.time, lasts, worn, killed, Cell::Number(at.error, 1)]);
        }

        document.say(format!("{}.", self.wear));
        document.table(grid);
        document.draw(&self.chart);
    }
}
