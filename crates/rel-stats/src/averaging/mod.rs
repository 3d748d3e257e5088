//! The posterior over several models of a life: Bayesian model averaging.

mod curve;
mod draw;
mod models;
mod modes;
mod options;
mod sampler;

use std::fmt::{self, Debug};
use std::sync::Arc;

pub(crate) use curve::{Curve, Line};
pub use draw::PosteriorDraw;
pub use options::LifePosteriorBuilder;
use rel_dist::{Life, Mixture};
use rel_num::{Result, check, sort};
use serde::Serialize;

use crate::{Confidence, Estimate, Family, LifeData, Misfit};

/// Every life that the data allow, each with its posterior probability.
///
/// It weighs constant, falling and rising hazards, two competing modes, a weak subpopulation and a
/// limited failure population, under priors that the manual states. The result is the same on every
/// run and in any unit of time. As a [`Life`] it is their average: the life of the next unit.
///
/// ```
/// use rel_dist::Life;
/// use rel_stats::{Family, LifeData, LifePosterior};
///
/// let data = LifeData::complete(&[410.0, 530.0, 590.0, 640.0, 700.0, 760.0, 850.0, 990.0])?;
/// let posterior = LifePosterior::new(&data)?;
/// assert!(posterior.weight(Family::Exponential) < 0.01);
/// assert!(posterior.probability(|life| life.hazard(700.0) > life.hazard(400.0)) > 0.95);
/// assert!(posterior.quantile_estimate(0.5)?.contains(posterior.median()));
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Clone)]
pub struct LifePosterior {
    average: Arc<Mixture<PosteriorDraw>>,
    weights: Vec<ModelWeight>,
    modes: Vec<String>,
    data: LifeData,
    confidence: Confidence,
}

/// The posterior probability of one family.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ModelWeight {
    /// The family.
    pub family: Family,
    /// Its probability.
    pub weight: f64,
}

impl LifePosterior {
    /// With nothing known beforehand; the [`builder`](Self::builder) takes what is.
    ///
    /// # Errors
    ///
    /// As [`LifePosteriorBuilder::run`].
    pub fn new(data: &LifeData) -> Result<Self> {
        Self::builder().run(data)
    }

    /// The options, which [`LifePosteriorBuilder::run`] applies to data.
    pub fn builder() -> LifePosteriorBuilder {
        LifePosteriorBuilder::default()
    }

    fn assemble(
        data: &LifeData,
        mut weights: Vec<ModelWeight>,
        modes: Vec<String>,
        mut draws: Vec<PosteriorDraw>,
        confidence: Confidence,
    ) -> Result<Self> {
        sort::by(&mut weights, |a, b| b.weight.total_cmp(&a.weight));

        let total: f64 = draws.iter().map(PosteriorDraw::weight).sum();
        draws.iter_mut().for_each(|draw| draw.weight /= total);
        let shares: Vec<f64> = draws.iter().map(PosteriorDraw::weight).collect();
        let average = Arc::new(Mixture::new(draws, shares)?);
        Ok(Self { average, weights, modes, data: data.clone(), confidence })
    }

    /// The families with their weights, the most probable first. With labelled modes, a weight is
    /// the average over the modes by their shares of the failures.
    pub fn weights(&self) -> &[ModelWeight] {
        &self.weights
    }

    /// The weight of one family; 0 if it was not weighed.
    pub fn weight(&self, family: Family) -> f64 {
        self.weights.iter().find(|model| model.family == family).map_or(0.0, |model| model.weight)
    }

    /// The labelled modes of failure that were weighed apart, the commonest first. Rare ones are
    /// pooled as `all others`.
    pub fn modes(&self) -> &[String] {
        &self.modes
    }

    /// The data.
    pub fn data(&self) -> &LifeData {
        &self.data
    }

    /// The level of the credible bounds.
    pub fn confidence(&self) -> Confidence {
        self.confidence
    }

    /// The lives that stand for the posterior. Their weights sum to 1.
    pub fn draws(&self) -> &[PosteriorDraw] {
        self.average.lives()
    }

    /// The probability that a statement about the life is true, to about 0.01.
    pub fn probability(&self, statement: impl Fn(&PosteriorDraw) -> bool) -> f64 {
        let holding = self.draws().iter().filter(|draw| statement(draw));
        holding.fold(0.0, |sum, draw| sum + draw.weight).min(1.0)
    }

    /// The median of any function of the life, with its standard deviation and equal-tailed bounds.
    pub fn estimate(&self, quantity: impl Fn(&PosteriorDraw) -> f64) -> Estimate {
        self.summarize(&self.draws().iter().map(quantity).collect::<Vec<_>>())
    }

    /// As [`estimate`](Self::estimate), from a value for each of the [`draws`](Self::draws).
    pub fn summarize(&self, values: &[f64]) -> Estimate {
        let weights = self.draws().iter().map(PosteriorDraw::weight);
        let mut pairs: Vec<(f64, f64)> = values.iter().copied().zip(weights).collect();
        pairs.retain(|(value, _)| !value.is_nan());
        pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let total: f64 = pairs.iter().map(|(_, weight)| weight).sum();
        let average = |f: &dyn Fn(f64) -> f64| {
            pairs.iter().map(|&(value, weight)| weight * f(value)).sum::<f64>() / total
        };
        let mean = average(&|value| value);
        let sd = average(&|value| (value - mean).powi(2)).sqrt();

        let quantile = |share: f64| {
            let mut reached = 0.0;
            let passing = pairs.iter().find(|(_, weight)| {
                reached += weight;
                reached >= share * total
            });
            passing.or(pairs.last()).map_or(f64::NAN, |&(value, _)| value)
        };
        let tail = self.confidence.tail();
        Estimate::new(quantile(0.5), Some(sd), (quantile(tail), quantile(1.0 - tail)))
    }

    /// Where even the averaged life plainly leaves the data, by the test of
    /// [`Fit::misfit`](crate::Fit::misfit).
    pub fn misfit(&self) -> Option<Misfit> {
        crate::fit::misfit::find(self, &self.data)
    }

    /// The probability of surviving to `time`: its posterior mean, with bounds.
    ///
    /// # Errors
    ///
    /// If the time is not finite.
    pub fn reliability_estimate(&self, time: f64) -> Result<Estimate> {
        let time = check::finite("time", time)?;
        Ok(Estimate {
            value: self.reliability(time),
            ..self.estimate(|life| life.reliability(time))
        })
    }

    /// The time by which the fraction `probability` has failed: its posterior median, with bounds.
    ///
    /// # Errors
    ///
    /// Unless the probability is between 0 and 1.
    pub fn quantile_estimate(&self, probability: f64) -> Result<Estimate> {
        let h = -(-check::open_probability("probability", probability)?).ln_1p();
        // The tail of a time is so long that it has no standard deviation.
        Ok(Estimate { se: None, ..self.estimate(|life| life.inverse_cumulative_hazard(h)) })
    }
}

impl Debug for LifePosterior {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("LifePosterior");
        fields.field("weights", &self.weights).field("modes", &self.modes);
        fields.finish_non_exhaustive()
    }
}

impl Life for LifePosterior {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.average.cumulative_hazard(t)
    }

    fn hazard(&self, t: f64) -> f64 {
        self.average.hazard(t)
    }

    fn mean(&self) -> f64 {
        self.average.mean()
    }

    fn sample(&self, random: &mut rel_num::Random) -> f64 {
        self.average.sample(random)
    }
}
