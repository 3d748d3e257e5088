//! A fitted life, as every study of life data gives it.

use rel_dist::AnyLife;
use rel_stats::{BoundsMethod, Estimate, Family, Fit, Fitter};
use rel_study_derive::{Words, answer};

use crate::document::Estimates;
use crate::parts::as_optional_text;
use crate::words::number;
use crate::{AtAge, ByName, Document, Named, Quantile, Result};

/// How a life is estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Words)]
#[non_exhaustive]
pub enum FitMethod {
    /// Maximum likelihood.
    Mle,
    /// Regression of time on rank.
    RankX,
    /// Regression of rank on time.
    RankY,
    /// Moments, with censored units completed by their conditional moments.
    Moments,
    /// The biased censored moments of Nachlas and Kumar.
    NachlasKumar,
}

/// How the bounds of a fit are found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Words)]
#[non_exhaustive]
pub enum FitBounds {
    /// Likelihood ratio: the default for maximum likelihood.
    Likelihood,
    /// From the standard error.
    Wald,
    /// From resamples of the units, for any method.
    Bootstrap,
    /// From samples of the fitted life, for any method.
    ParametricBootstrap,
    /// Exact, for the exponential or a Weibull of fixed shape.
    ChiSquare,
}

/// A life that was estimated from data.
#[answer]
pub struct FittedLife {
    /// The life. With no failures there is none.
    #[serde(serialize_with = "as_optional_text")]
    pub distribution: Option<AnyLife>,
    /// Its family, unless it is piecewise.
    pub family: Option<Family>,
    /// How it was estimated.
    pub method: FitMethod,
    /// How its bounds were found, if it has any.
    pub bounds: Option<FitBounds>,
    /// The number of units, which totals of running time do not tell.
    pub units: Option<u64>,
    /// The number that failed.
    pub failures: u64,
    /// The log-likelihood of the life.
    pub log_likelihood: Option<f64>,
    /// Akaike's criterion.
    pub aic: Option<f64>,
    /// Akaike's criterion corrected for a small sample, with likelihood-ratio or Wald bounds.
    #[optional]
    pub aicc: Option<f64>,
    /// The parameters.
    pub parameters: ByName<Estimate>,
    /// The mean life.
    pub mean: Estimate,
    /// The quantiles that were asked for.
    pub quantiles: Vec<Quantile>,
    /// The reliability at the ages that were asked for.
    pub at: Vec<AtAge>,
    /// The covariance of the parameters, with likelihood-ratio or Wald bounds.
    #[optional]
    pub covariance: Option<Vec<Vec<f64>>>,
    /// The method and the bounds in a sentence.
    pub(super) account: String,
}

/// The ages and the fractions failed that a request asks about.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Query<'a> {
    pub at: &'a [f64],
    pub quantile: &'a [f64],
}

impl FittedLife {
    pub(super) fn of<L: Clone + Into<AnyLife>>(fit: &Fit<L>, query: Query) -> Result<Self> {
        let bounds = match fit.bounds_method() {
            BoundsMethod::Wald => FitBounds::Wald,
            _ => FitBounds::Likelihood,
        };

        Ok(Self {
            distribution: Some(fit.life().clone().into()),
            family: fit.family(),
            method: FitMethod::Mle,
            bounds: Some(bounds),
            units: Some(fit.data().units()),
            failures: fit.data().failures(),
            log_likelihood: Some(fit.log_likelihood()),
            aic: Some(fit.aic()),
            aicc: Some(fit.aicc()),
            parameters: fit.parameters()?.into_iter().collect(),
            mean: fit.mean()?,
            quantiles: Quantile::all(query.quantile, &|fraction| fit.quantile(fraction))?,
            at: AtAge::all(query.at, &|time| fit.reliability(time))?,
            covariance: Some(fit.covariance()),
            account: account_of(fit),
        })
    }

    /// Names the life and the method.
    pub(super) fn introduce(&self, document: &mut Document) {
        match &self.distribution {
            Some(life) => document.code(format!("{life:.5}")),
            None => document.say("With no failures there is no estimate, only a lower bound."),
        }
        document.say(&self.account);
    }

    pub(super) fn add_rows(&self, rows: &mut Estimates) {
        rows.add_named(&self.parameters);
        rows.add("mean life", self.mean);
        rows.add_quantiles(&self.quantiles, "");
        rows.add_ages(&self.at);
    }

    pub(super) fn present(&self, document: &mut Document) {
        let mut rows = Estimates::default();
        self.add_rows(&mut rows);

        self.introduce(document);
        document.table(rows);
    }
}

pub(super) fn account_of<L>(fit: &Fit<L>) -> String {
    format!(
        "Maximum likelihood (log-likelihood {}, AIC {}), with {} {} bounds.",
        number(fit.log_likelihood()),
        number(fit.aic()),
        fit.confidence(),
        fit.bounds_method()
    )
}

/// The fitter of a family, with some parameters held.
pub(crate) fn fitter(family: Family, fixed: &[Named<f64>]) -> Fitter {
    fixed
        .iter()
        .fold(family.fitter(), |fitter, held| fitter.fix(parameter(family, &held.name), held.value))
}

/// The parameter of a family for which `name` is the trade's word, or else `name` itself.
pub(crate) fn parameter(family: Family, name: &str) -> &str {
    let is_weibull =
        matches!(family, Family::Weibull | Family::Weibull3 | Family::DefectiveWeibull);
    match name.to_lowercase().as_str() {
        "beta" if is_weibull => "shape",
        "eta" if is_weibull => "scale",
        "gamma" if is_weibull => "location",
        "lambda" if family == Family::Exponential => "rate",
        _ => name,
    }
}
