//! `collapsible`: survival jointly with a usage that grows at random.

use rel_dist::{AnyLife, Collapsible, CollapsiblePoint};
use rel_plot::{Axis, Chart, Colour, Series};
use rel_study_derive::{Options, answer};

use crate::document::row;
use crate::parts::{as_text, evenly, latest};
use crate::session::Session;
use crate::words::number;
use crate::{Cell, Document, Drawing, Grid, LifeSource, Present, Result};

/// A picture resolves no more than this, and each of its points is a whole solution.
const TOLERANCE_OF_CHART: f64 = 1e-3;
const POINTS_OF_CHART: u32 = 30;

/// Survival jointly with a usage that grows at random and adds to the hazard.
#[derive(Debug, Clone, Options)]
pub struct CollapsibleRequest {
    /// The life by age alone, such as `weibull(shape=2, scale=1000)` or `@fit.json`.
    life: LifeSource,
    /// How usage grows and what it does: `gamma-usage(shape_rate=, rate=, effect=)` or
    /// `usage-shocks(JUMP, rate=, effect=)`.
    by_usage: LifeSource,
    /// Ages at which to answer, each with every usage.
    #[option(value = "T,...", required)]
    age: Vec<f64>,
    /// Levels of usage at which to answer.
    #[option(value = "U,...", required)]
    usage: Vec<f64>,
}

/// The joint function of survival and usage.
#[answer]
pub struct CollapsibleAnswer {
    /// The life by age alone.
    #[serde(serialize_with = "as_text")]
    pub life: AnyLife,
    /// The life by usage alone.
    #[serde(serialize_with = "as_text")]
    pub by_usage: AnyLife,
    /// The chances at each age and usage that was asked for.
    pub at: Vec<CollapsiblePoint>,
    chart: Drawing,
}

impl CollapsibleRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<CollapsibleAnswer> {
        let life = session.life(&self.life)?;
        let by_usage = session.life(&self.by_usage)?;
        let unit = Collapsible::new(life.clone(), by_usage.clone())?;

        let mut at = Vec::new();
        for &age in &self.age {
            for &usage in &self.usage {
                at.push(unit.at(age, usage)?);
            }
        }

        let [end, usage] = [&self.age, &self.usage].map(|values| latest(values).unwrap_or(0.0));
        let rough = unit.with_tolerance(TOLERANCE_OF_CHART);
        let chart = Drawing::new(move || chart(&rough, end, usage));
        Ok(CollapsibleAnswer { life, by_usage, at, chart })
    }
}

fn chart(unit: &Collapsible<AnyLife>, end: f64, usage: f64) -> Result<Chart> {
    let ages = evenly(0.0, end, POINTS_OF_CHART).skip(1);
    let points = ages.map(|age| unit.at(age, usage)).collect::<Result<Vec<_>>>()?;
    let any = Series::line(points.iter().map(|point| (point.time, point.reliability)));
    let within = Series::line(points.iter().map(|point| (point.time, point.within)));

    Ok(Chart::new("Survival and usage")
        .with_x_axis(Axis::linear("Age").with_min(0.0))
        .with_y_axis(Axis::linear("Chance of lasting").with_percent().with_min(0.0))
        .series(any.with_label("With any usage"))
        .series(
            within
                .with_colour(Colour::Orange)
                .with_label(format!("With usage up to {}", number(usage))),
        ))
}

impl Present for CollapsibleAnswer {
    fn present(&self, document: &mut Document) {
        let header = ["age", "usage", "lasts", "with no more usage", "with more", "error"];
        let mut grid = Grid::new("at", &header);
        for at in &self.at {
            let [lasts, within, beyond] =
                [at.reliability, at.within, at.beyond].map(Cell::Probability);
            grid.push(row![at.time, at.usage, lasts, within, beyond, Cell::Number(at.error, 1)]);
        }

        document.say(format!("{:.5} by age, and {:.5}.", self.life, self.by_usage));
        document.table(grid);
        document.draw(&self.chart);
    }
}
