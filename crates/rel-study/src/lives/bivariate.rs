//! `bivariate`: a life in both age and usage.

use rel_dist::{AnyBivariate, BivariateLife};
use rel_num::check;
use rel_plot::{Axis, Chart, Colour, Series};
use rel_study_derive::{Options, answer};

use crate::document::row;
use crate::parts::{as_text, evenly};
use crate::session::Session;
use crate::words::number;
use crate::{Cell, Document, Drawing, Grid, Present, Result};

/// The shares of failures below the limits on usage for which a chart has a curve.
const QUARTILES: [f64; 3] = [0.25, 0.5, 0.75];

/// Evaluates a life in both age and usage.
#[derive(Debug, Clone, Options)]
pub struct BivariateRequest {
    /// The age and usage at failure: `fgm`, `hunter`, `bivariate-normal`, `marshall-olkin` or
    /// `stochastic-usage`.
    life: AnyBivariate,
    /// Ages at which to evaluate it, each with every usage.
    #[option(value = "T,...", requires = "usage")]
    age: Vec<f64>,
    /// Usages at which to evaluate it.
    #[option(value = "U,...", requires = "age")]
    usage: Vec<f64>,
}

/// The moments and the functions of a bivariate life.
#[answer]
pub struct BivariateAnswer {
    /// The life.
    #[serde(serialize_with = "as_text")]
    pub life: AnyBivariate,
    /// The mean age at failure.
    pub age_mean: f64,
    /// Its standard deviation.
    pub age_sd: f64,
    /// The mean usage at failure.
    pub usage_mean: f64,
    /// Its standard deviation.
    pub usage_sd: f64,
    /// The correlation of the two.
    pub correlation: f64,
    /// The functions at each age and usage that was asked for.
    pub at: Vec<BivariatePoint>,
}

/// A bivariate life at one age and usage.
#[answer]
pub struct BivariatePoint {
    /// The age.
    pub age: f64,
    /// The usage.
    pub usage: f64,
    /// The chance of failing within both.
    pub cdf: f64,
    /// The chance of outlasting both.
    pub reliability: f64,
    /// The density, without any probability that lies on a line.
    pub pdf: f64,
    /// The density over the reliability.
    pub hazard: f64,
}

impl BivariateRequest {
    pub(crate) fn solve(&self, _: &mut Session) -> Result<BivariateAnswer> {
        let life = &self.life;
        let mut at = Vec::new();
        for &age in &self.age {
            for &usage in &self.usage {
                at.push(BivariatePoint {
                    age: check::non_negative("age", age)?,
                    usage: check::non_negative("usage", usage)?,
                    cdf: life.cdf(age, usage),
                    reliability: life.reliability(age, usage),
                    pdf: life.pdf(age, usage),
                    hazard: life.hazard(age, usage),
                });
            }
        }

        Ok(BivariateAnswer {
            life: life.clone(),
            age_mean: life.age().mean(),
            age_sd: life.age().variance().sqrt(),
            usage_mean: life.usage().mean(),
            usage_sd: life.usage().variance().sqrt(),
            correlation: life.correlation(),
            at,
        })
    }
}

fn chart(life: &AnyBivariate) -> Result<Chart> {
    let by_age = life.age();
    let ages = evenly(0.0, by_age.quantile(0.99)?, 60);
    let unlimited = Series::line(ages.clone().map(|age| (age, by_age.cdf(age))));

    let mut chart = Chart::new("Failures within an age and a usage")
        .with_x_axis(Axis::linear("Age").with_min(0.0))
        .with_y_axis(Axis::linear("Failed within both").with_percent().with_min(0.0))
        .series(unlimited.with_label("Any usage"));
    for (index, share) in (1..).zip(QUARTILES.into_iter().rev()) {
        let usage = life.usage().quantile(share)?;
        let line = Series::line(ages.clone().map(|age| (age, life.cdf(age, usage))));
        let line = line.with_colour(Colour::nth(index));
        chart = chart.series(line.with_label(format!("Usage up to {}", number(usage))));
    }
    Ok(chart)
}

impl Present for BivariateAnswer {
    fn present(&self, document: &mut Document) {
        let correlation = number(self.correlation);
        document.say(format!("{}, with a correlation of {correlation}.", self.life));

        let mut moments = Grid::new("moments", &["at failure", "mean", "std. deviation"]);
        moments.push(row!["age", self.age_mean, self.age_sd]);
        moments.push(row!["usage", self.usage_mean, self.usage_sd]);
        document.table(moments);

        let header = ["age", "usage", "fails within both", "outlasts both", "density", "hazard"];
        let mut grid = Grid::new("at", &header);
        for at in &self.at {
            let [fails, lasts] = [at.cdf, at.reliability].map(Cell::Probability);
            grid.push(row![at.age, at.usage, fails, lasts, at.pdf, at.hazard]);
        }
        document.table(grid);

        let life = self.life.clone();
        document.draw(&Drawing::new(move || chart(&life)));
    }
}
