//! `stochastic-order`: which of two lives is the longer.

use rel_dist::{AnyLife, Life, LifeComparison};
use rel_plot::{Axis, Chart, Colour, Series};
use rel_study_derive::{Options, answer};

use crate::document::row;
use crate::parts::{as_text, evenly};
use crate::session::Session;
use crate::words::{number, order};
use crate::{Cell, Document, Drawing, Grid, LifeSource, Present, Result};

/// The share of the failures of each life that the chart reaches.
const SHOWN: f64 = 0.99;

/// Whether one life is longer than another, at every age.
#[derive(Debug, Clone, Options)]
pub struct StochasticOrderRequest {
    /// A life, such as `weibull(shape=2, scale=1000)` or `@fit.json`.
    life: LifeSource,
    /// The life to compare it with; by default, the exponential of the same mean.
    other: Option<LifeSource>,
}

/// How one life stands to another.
#[answer]
pub struct StochasticOrderAnswer {
    /// The life.
    #[serde(serialize_with = "as_text")]
    pub life: AnyLife,
    /// The other.
    #[serde(serialize_with = "as_text")]
    pub other: AnyLife,
    /// The orders, and the ages at which the reliabilities cross.
    #[serde(flatten)]
    pub comparison: LifeComparison,
}

impl StochasticOrderRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<StochasticOrderAnswer> {
        let life = session.life(&self.life)?;
        let other = match &self.other {
            Some(other) => session.life(other)?,
            None => rel_dist::Exponential::from_mean(life.mean())?.into(),
        };
        Ok(StochasticOrderAnswer { comparison: LifeComparison::new(&life, &other)?, life, other })
    }
}

impl StochasticOrderAnswer {
    fn chart(&self) -> Result<Chart> {
        let mut end = 0.0_f64;
        for life in [&self.life, &self.other] {
            end = end.max(1.05 * life.quantile(SHOWN * life.cdf(f64::INFINITY))?);
        }

        let mut chart = Chart::new("Two lives")
            .with_x_axis(Axis::linear("Age").with_min(0.0))
            .with_y_axis(Axis::linear("Reliability").with_percent().with_min(0.0));
        for (life, colour) in [(&self.life, Colour::Blue), (&self.other, Colour::Orange)] {
            let line = Series::line(evenly(0.0, end, 300).map(|age| (age, life.reliability(age))));
            chart = chart.series(line.with_label(format!("{life:.4}")).with_colour(colour));
        }
        for &age in self.comparison.crossings.iter().filter(|age| (0.0..end).contains(age)) {
            chart = chart.marker(age, self.life.reliability(age), number(age));
        }
        Ok(chart)
    }
}

impl Present for StochasticOrderAnswer {
    fn present(&self, document: &mut Document) {
        let found = &self.comparison;
        document.say(format!("{:.5} against {:.5}.", self.life, self.other));

        let mut orders = Grid::new("orders", &["order", "the first is", "the larger life has"]);
        if let Some(by_hazard) = found.hazard_rate {
            orders.push(row!["hazard rate", order(by_hazard), "the lower hazard at every age"]);
        }
        orders.push(row!["usual", order(found.usual), "the higher reliability at every age"]);
        let meaning = "more expected life beyond every age";
        orders.push(row!["increasing convex", order(found.increasing_convex), meaning]);
        document.table(orders);

        let mut crossings = Grid::new("crossings", &["reliabilities cross at", "reliability"]);
        for &age in &found.crossings {
            crossings.push(row![age, Cell::Probability(self.life.reliability(age))]);
        }
        document.table(crossings);

        let answer = self.clone();
        document.draw(&Drawing::new(move || answer.chart()));
    }
}
