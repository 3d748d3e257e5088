//! `wear-paths`: simulated readings of a wear process.

use rel_dist::{AnyWear, Life};
use rel_num::check;
use rel_plot::{Axis, Chart, Colour, Series};
use rel_study_derive::{Options, answer};

use crate::document::row;
use crate::parts::as_text;
use crate::session::Session;
use crate::words::number;
use crate::{Cell, Document, Drawing, Error, Grid, Present, Result};

const MAX_READINGS: f64 = 1e6;
const PATHS_DRAWN: usize = 5;

/// Simulated readings of a wear process.
#[derive(Debug, Clone, Options)]
pub struct WearPathsRequest {
    /// The wear, such as `gamma-process(shape_rate=1, rate=0.2)` or `wiener(drift=5, sigma=2)`.
    #[option(value = "PROCESS")]
    wear: AnyWear,
    /// The time between readings.
    #[option(value = "T")]
    interval: f64,
    /// The time up to which they are taken.
    #[option(value = "T")]
    horizon: f64,
    /// The number of units.
    #[option(default = 1)]
    paths: Option<u32>,
    /// A level of wear to mark, and for which to give the chance of having reached it.
    #[option(value = "X")]
    level: Option<f64>,
    /// The seed of the simulation.
    #[option(default = 0)]
    seed: Option<u64>,
}

/// Random paths of wear, beside their law.
#[answer]
pub struct WearPathsAnswer {
    /// The wear.
    #[serde(serialize_with = "as_text")]
    pub wear: AnyWear,
    /// The law of the wear at the time of each reading.
    pub at: Vec<WearAtTime>,
    /// The readings of each unit.
    pub paths: Vec<Vec<f64>>,
    level: Option<f64>,
}

/// The law of the wear at one time.
#[answer]
pub struct WearAtTime {
    /// The time.
    pub time: f64,
    /// The mean wear.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
    /// The chance that it has reached the level by then.
    #[optional]
    pub reached: Option<f64>,
}

impl WearPathsRequest {
    pub(crate) fn solve(&self, _: &mut Session) -> Result<WearPathsAnswer> {
        let times = self.times()?;
        let passage = self.level.map(|level| self.wear.first_passage(level)).transpose()?;

        let mut at = Vec::new();
        for &time in &times {
            let wear = self.wear.increment(time)?;
            let reached = passage.as_ref().map(|passage| passage.cdf(time));
            at.push(WearAtTime { time, mean: wear.mean(), sd: wear.variance().sqrt(), reached });
        }

        let paths = self.wear.paths(&times, self.paths() as usize, self.seed())?;
        Ok(WearPathsAnswer { wear: self.wear, at, paths, level: self.level })
    }

    fn times(&self) -> Result<Vec<f64>> {
        let interval = check::positive("interval", self.interval)?;
        // A reading that falls on the horizon counts, whatever rounding does to the ratio.
        let readings = check::positive("horizon", self.horizon)? / interval * (1.0 + 1e-14);
        if readings < 1.0 {
            return Err(Error::parameter("horizon", self.horizon, "at least one interval"));
        }
        if readings.floor() * check::positive("paths", self.paths().into())? > MAX_READINGS {
            return Err(Error::limit("the paths have over a million readings in all"));
        }
        Ok((1..=readings as u32).map(|reading| f64::from(reading) * interval).collect())
    }
}

impl WearPathsAnswer {
    fn chart(&self) -> Chart {
        let from_new = |wear: &[f64]| {
            let readings = self.at.iter().map(|at| at.time).zip(wear.iter().copied());
            Series::line([(0.0, 0.0)].into_iter().chain(readings))
        };
        let means: Vec<f64> = self.at.iter().map(|at| at.mean).collect();

        let mut chart = Chart::new("Simulated wear")
            .with_subtitle(format!("{:.5}", self.wear))
            .with_x_axis(Axis::linear("Time").with_min(0.0))
            .with_y_axis(Axis::linear("Wear"))
            .series(from_new(&means).with_label("Mean").with_dashes());
        for (unit, path) in self.paths.iter().take(PATHS_DRAWN).enumerate() {
            let line = from_new(path).with_colour(Colour::nth(unit));
            chart = chart.series(line.with_label(format!("Unit {}", unit + 1)));
        }
        match self.level {
            Some(level) => chart.horizontal(level, format!("level {}", number(level))),
            None => chart,
        }
    }
}

impl Present for WearPathsAnswer {
    fn present(&self, document: &mut Document) {
        document.say(format!("Simulated readings of {:.5}.", self.wear));

        let mut readings = Grid::new("paths", &["unit", "time", "wear"]);
        for (unit, path) in (1_u64..).zip(&self.paths) {
            for (at, &wear) in self.at.iter().zip(path) {
                readings.push(row![unit, at.time, wear]);
            }
        }
        document.table(readings.first(Grid::LISTED));

        let mut law = Grid::new("at", &["time", "mean wear", "std. deviation"]);
        if let Some(level) = self.level {
            law.column(format!("has reached {}", number(level)));
        }
        for at in &self.at {
            law.push(row![at.time, at.mean, at.sd, at.reached.map(Cell::Probability)]);
        }
        document.table(law.spread());
        document.draw(&Drawing::ready(self.chart()));
    }
}
