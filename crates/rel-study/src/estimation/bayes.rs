//! `bayes`: the posterior of a life.

use rel_plot::{Axis, Chart, Series};
use rel_stats::{Confidence, Estimate, LifeData, Posterior, Prior, ShapePrior, WeibullPosterior};
use rel_study_derive::{Options, answer};

use crate::document::Estimates;
use crate::parts::evenly;
use crate::session::Session;
use crate::words::{number, with_unit};
use crate::{
    AtAge, ByName, Cell, Document, Drawing, Grid, Level, Present, Quantile, Result, Table,
};

/// The posterior for an exponential life, or a Weibull whose shape is known or has a prior.
#[derive(Debug, Clone, Options)]
pub struct BayesRequest {
    /// The life data.
    #[option(flatten)]
    table: Table,
    /// The known Weibull shape, in H(t) = t^shape / theta; 1 is the exponential.
    #[option(default = 1.0)]
    shape: Option<f64>,
    /// Leave the Weibull shape unknown, but 95% sure to lie in this range. The prior on ln(scale)
    /// is then flat.
    #[option(value = "shape=LOW..HIGH")]
    prior: Option<ShapePrior>,
    /// The prior is exp(-exposure / theta) / theta^exponent. More values give a table of
    /// sensitivity.
    #[option(value = "A,...", default = 0.0)]
    prior_exposure: Vec<f64>,
    /// One more than the failures for which the prior stands; with exposure 0, 1 is Jeffreys'
    /// prior.
    #[option(value = "C,...", default = 1.0)]
    prior_exponent: Vec<f64>,
    /// Ages at which to give the reliability.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// Fractions failed for which to give the age: 0.1 is the B10 life.
    #[option(value = "P,...")]
    quantile: Vec<f64>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
}

/// Posterior means and standard deviations, with credible intervals.
#[answer]
pub struct BayesAnswer {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The number of units.
    pub units: u64,
    /// The number that failed.
    pub failures: u64,
    /// The shape, if it is known.
    #[optional]
    pub shape: Option<f64>,
    /// The prior on theta, if the shape is known.
    #[optional]
    pub prior: Option<Prior>,
    /// The prior on the shape, if it is not.
    #[optional]
    pub shape_prior: Option<ShapePrior>,
    /// The parameters.
    pub parameters: ByName<Estimate>,
    /// The mean life.
    pub mean: Estimate,
    /// The quantiles that were asked for.
    pub quantiles: Vec<Quantile>,
    /// The reliability at the ages that were asked for.
    pub at: Vec<AtAge>,
    /// The effect of the prior, if several were given.
    #[optional]
    pub sensitivity: Option<PriorSensitivity>,
    chart: Drawing,
}

/// The posterior mean of theta under each of several priors.
#[answer]
pub struct PriorSensitivity {
    /// The exposures, one for each column.
    pub exposures: Vec<f64>,
    /// The exponents, one for each row.
    pub exponents: Vec<f64>,
    /// The means.
    pub theta: Vec<Vec<f64>>,
}

impl BayesRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<BayesAnswer> {
        let data = session.life_data(&self.table)?;
        if let Some(prior) = self.prior {
            return self.with_unknown_shape(&data, prior, session);
        }

        let prior = Prior::new(self.prior_exposure()[0], self.prior_exponent()[0])?;
        let posterior =
            Posterior::new(&data, self.shape(), prior)?.with_confidence(self.confidence);
        let parameters = [
            ("theta", posterior.theta()),
            ("rate", posterior.rate()),
            ("scale", posterior.scale()),
        ];

        let unit = session.time_unit();
        let confidence = self.confidence;
        Ok(BayesAnswer {
            level: confidence.into(),
            units: data.units(),
            failures: data.failures(),
            shape: Some(self.shape()),
            prior: Some(prior),
            shape_prior: None,
            parameters: parameters.into_iter().collect(),
            mean: posterior.mean(),
            quantiles: Quantile::all(&self.quantile, &|fraction| posterior.quantile(fraction))?,
            at: AtAge::all(&self.at, &|time| posterior.reliability(time))?,
            sensitivity: self.sensitivity(&data)?,
            chart: Drawing::new(move || {
                let end = posterior.quantile(0.95)?.lower;
                chart(&|time| posterior.reliability(time), 1.5 * end, confidence, &unit)
            }),
        })
    }

    fn with_unknown_shape(
        &self,
        data: &LifeData,
        prior: ShapePrior,
        session: &mut Session,
    ) -> Result<BayesAnswer> {
        if self.shape.is_some()
            || !self.prior_exposure.is_empty()
            || !self.prior_exponent.is_empty()
        {
            let cause = "a prior on the shape cannot go with a known shape or a prior on theta";
            return Err(crate::Error::invalid(cause).with_remedy("give only one of them"));
        }

        let confidence = self.confidence;
        let posterior = WeibullPosterior::new(data, prior)?.with_confidence(confidence);
        session.warn(prior.conflict(data));

        let unit = session.time_unit();
        Ok(BayesAnswer {
            level: confidence.into(),
            units: data.units(),
            failures: data.failures(),
            shape: None,
            prior: None,
            shape_prior: Some(prior),
            parameters: [("shape", posterior.shape()), ("scale", posterior.scale())]
                .into_iter()
                .collect(),
            mean: posterior.mean(),
            quantiles: Quantile::all(&self.quantile, &|fraction| posterior.quantile(fraction))?,
            at: AtAge::all(&self.at, &|time| posterior.reliability(time))?,
            sensitivity: None,
            chart: Drawing::new(move || {
                let end = posterior.quantile(0.95)?.lower;
                chart(&|time| posterior.reliability(time), 1.5 * end, confidence, &unit)
            }),
        })
    }

    fn sensitivity(&self, data: &LifeData) -> Result<Option<PriorSensitivity>> {
        let exposures = self.prior_exposure().to_vec();
        let exponents = self.prior_exponent().to_vec();
        if exposures.len() * exponents.len() == 1 {
            return Ok(None);
        }

        let theta = Posterior::sensitivity(data, self.shape(), &exposures, &exponents)?;
        Ok(Some(PriorSensitivity { exposures, exponents, theta }))
    }
}

fn chart(
    reliability: &dyn Fn(f64) -> Result<Estimate>,
    end: f64,
    confidence: Confidence,
    unit: &str,
) -> Result<Chart> {
    let points = AtAge::all(&evenly(0.0, end, 100).collect::<Vec<_>>(), reliability)?;
    let band = points.iter().map(|at| (at.time, at.reliability.lower, at.reliability.upper));
    let line = points.iter().map(|at| (at.time, at.reliability.value));
    let y = Axis::linear("Fraction still working").with_percent().with_min(0.0).with_max(1.0);

    Ok(Chart::new("Posterior reliability")
        .with_x_axis(Axis::linear(with_unit("Age", unit)).with_min(0.0).with_max(end))
        .with_y_axis(y)
        .series(Series::line(line).with_label("Posterior mean"))
        .series(Series::band(band).with_label(format!("{confidence} credible interval"))))
}

impl Present for BayesAnswer {
    fn present(&self, document: &mut Document) {
        if let (Some(shape), Some(prior)) = (self.shape, self.prior) {
            let [shape, exposure, exponent] =
                [shape, prior.exposure(), prior.exponent()].map(number);
            document.code(format!(
                "H(t) = t^{shape} / theta, with the prior \
                 exp(-{exposure} / theta) / theta^{exponent}."
            ));
            document.say(format!(
                "Posterior means and standard deviations, with {} credible intervals.",
                self.level
            ));
        }
        if let Some(prior) = self.shape_prior {
            document.say(format!(
                "A Weibull whose shape was 95% sure to lie between {} and {}. Posterior means, or \
                 medians for times, with {} credible intervals.",
                number(prior.low()),
                number(prior.high()),
                self.level
            ));
        }

        let mut rows = Estimates::default();
        rows.add_named(&self.parameters);
        rows.add("mean life", self.mean);
        rows.add_quantiles(&self.quantiles, "");
        rows.add_ages(&self.at);
        document.table(rows);

        if let Some(sensitivity) = &self.sensitivity {
            let mut grid = Grid::new("sensitivity", &["exponent \\ exposure"]);
            sensitivity.exposures.iter().for_each(|&exposure| grid.column(number(exposure)));
            for (exponent, means) in sensitivity.exponents.iter().zip(&sensitivity.theta) {
                grid.push([exponent].into_iter().chain(means).copied().map(Cell::from).collect());
            }
            document.say("The posterior mean of theta under each prior:");
            document.table(grid);
        }
        document.draw(&self.chart);
    }
}
