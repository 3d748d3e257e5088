//! Maximum-likelihood fits of a life to censored data.

mod analytic;
pub(crate) mod anchor;
mod condensed;
mod contour;
pub(crate) mod existence;
mod family;
mod fitter;
pub(crate) mod form;
mod gamma;
pub(crate) mod general;
pub(crate) mod location_scale;
pub(crate) mod misfit;
mod modes;
mod piecewise;
mod quantities;
mod ranking;
mod search;
mod secondary;
mod starts;
pub(crate) mod threshold;
mod two_parts;
mod warnings;
mod weibull;

use std::fmt::{self, Debug};
use std::sync::Arc;

use rel_dist::AnyLife;
use rel_num::{Error, Result};

pub use family::{Family, Fittable};
pub use fitter::Fitter;
use form::Form;
pub use misfit::Misfit;
pub use modes::ModeFits;
pub use piecewise::fit_piecewise;
pub use ranking::Ranking;

use crate::likelihood::{Bounder, Likelihood, Maximum};
use crate::{BoundsMethod, Confidence, LifeData};

/// The standard deviation of a prior that leaves a coordinate to the data: a factor of 20.
const BROAD_PRIOR: f64 = 3.0;

pub(crate) type Model = Arc<dyn Likelihood + Send + Sync>;

/// A life fitted by maximum likelihood, with bounds on anything that follows from it.
///
/// Bounds are 95% likelihood-ratio bounds unless [`with_confidence`](Self::with_confidence) or
/// [`with_bounds`](Self::with_bounds) say otherwise, and are computed when they are asked for.
///
/// ```
/// use rel_dist::Weibull;
/// use rel_stats::{BoundsMethod, Confidence, Fittable, LifeData};
///
/// let data = LifeData::type_one(&[17.0, 29.0, 44.0, 58.0, 81.0], 8, 100.0)?;
/// let fit = Weibull::fit(&data)?.with_confidence(Confidence::one_sided(0.9)?);
/// println!("90% sure that B10 exceeds {:.1}", fit.quantile(0.10)?.lower);
/// println!("shape {}", fit.with_bounds(BoundsMethod::Wald).parameter("shape")?);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Clone)]
pub struct Fit<L = AnyLife> {
    life: L,
    form: Form,
    model: Model,
    maximum: Maximum,
    /// In a regression, the location is coordinate 0 plus `offset` plus these times the slopes.
    covariates: Vec<f64>,
    offset: f64,
    /// The logarithm of its spread is coordinate 1 plus these times the last coordinates.
    spread_covariates: Vec<f64>,
    data: LifeData,
    method: BoundsMethod,
    confidence: Confidence,
}

impl<L: Debug> Debug for Fit<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Fit");
        fields.field("life", &self.life).field("log_likelihood", &self.log_likelihood());
        fields.finish_non_exhaustive()
    }
}

fn life_of<L>(form: &Form, at: &[f64], narrow: fn(AnyLife) -> Option<L>) -> Result<L> {
    let life = form.life(at).map_err(|error| {
        Error::no_answer(format_args!(
            "the estimate is out of the range of numbers: {}",
            error.cause()
        ))
    })?;
    narrow(life).ok_or_else(|| Error::invalid("the fit is of another family"))
}

impl Fit {
    /// A regression's fit at given covariates.
    pub(crate) fn conditional(
        &self,
        covariates: Vec<f64>,
        offset: f64,
        spread_covariates: Vec<f64>,
    ) -> Result<Self> {
        let fit = Self { covariates, offset, spread_covariates, ..self.clone() };
        Ok(Self { life: life_of(&fit.form, &fit.project(fit.maximum.at()), Some)?, ..fit })
    }
}

impl<L> Fit<L> {
    pub(crate) fn new(
        form: Form,
        model: Model,
        maximum: Maximum,
        data: &LifeData,
        narrow: fn(AnyLife) -> Option<L>,
    ) -> Result<Self> {
        // Cancelled work may have skipped the start that leads to the highest maximum.
        rel_num::work::checkpoint()?;
        Ok(Self {
            life: life_of(&form, maximum.at(), narrow)?,
            form,
            model,
            maximum,
            covariates: Vec::new(),
            offset: 0.0,
            spread_covariates: Vec::new(),
            data: data.clone(),
            method: BoundsMethod::default(),
            confidence: Confidence::default(),
        })
    }

    /// The same fit, giving bounds at this confidence.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// The same fit, giving bounds by this method.
    #[must_use]
    pub fn with_bounds(self, method: BoundsMethod) -> Self {
        Self { method, ..self }
    }

    /// The fitted life.
    pub fn life(&self) -> &L {
        &self.life
    }

    /// The fitted life, by value.
    pub fn into_life(self) -> L {
        self.life
    }

    /// The family; `None` for a [piecewise](fit_piecewise) fit.
    pub fn family(&self) -> Option<Family> {
        self.form.family()
    }

    /// The data that were fitted.
    pub fn data(&self) -> &LifeData {
        &self.data
    }

    /// The confidence of the bounds.
    pub fn confidence(&self) -> Confidence {
        self.confidence
    }

    /// The method of the bounds.
    pub fn bounds_method(&self) -> BoundsMethod {
        self.method
    }

    /// The greatest log-likelihood, as [`LifeData::log_likelihood`] defines it.
    pub fn log_likelihood(&self) -> f64 {
        self.maximum.value()
    }

    /// Akaike's criterion: twice the number of free parameters, less twice the log-likelihood.
    pub fn aic(&self) -> f64 {
        self.maximum.aic()
    }

    /// Akaike's criterion corrected for the number of units; infinite if they are too few.
    pub fn aicc(&self) -> f64 {
        self.maximum.aicc(self.data.units() as f64)
    }

    /// The names of the parameters, fixed ones included.
    pub fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.form.parameters.iter().map(|parameter| parameter.name.as_ref())
    }

    /// The covariance of the parameters from the observed information, in the order of their names.
    pub fn covariance(&self) -> Vec<Vec<f64>> {
        let at = self.project(self.maximum.at());
        let gradient = |parameter: &form::Parameter| {
            let (slope, mut gradient) =
                (parameter.slope(at[parameter.coordinate]), vec![0.0; at.len()]);
            gradient[parameter.coordinate] = slope;
            if parameter.coordinate == 0 && !self.covariates.is_empty() {
                rel_num::vector::add_scaled(&self.covariates, slope, &mut gradient[2..]);
            }
            if parameter.coordinate == 1 {
                let slopes = &mut gradient[at.len() - self.spread_covariates.len()..];
                rel_num::vector::add_scaled(&self.spread_covariates, slope, slopes);
            }
            gradient
        };
        let gradients: Vec<Vec<f64>> = self.form.parameters.iter().map(gradient).collect();
        let covariance = self.maximum.covariance();
        gradients
            .iter()
            .map(|a| gradients.iter().map(|b| covariance.form(a, b)).collect())
            .collect()
    }

    /// The parameters, in the order of their names.
    pub(crate) fn values(&self) -> Vec<f64> {
        let at = self.project(self.maximum.at());
        self.form
            .parameters
            .iter()
            .map(|parameter| parameter.value(at[parameter.coordinate]))
            .collect()
    }

    pub(crate) fn frame(&self) -> form::Frame {
        self.form.frame
    }

    pub(crate) fn maximum(&self) -> &Maximum {
        &self.maximum
    }

    pub(crate) fn bounder(&self) -> Bounder<'_> {
        self.maximum.bounds(&*self.model, self.method, self.confidence)
    }

    fn location(&self, at: &[f64]) -> f64 {
        at[0]
            + self.offset
            + self.covariates.iter().zip(at.iter().skip(2)).map(|(x, slope)| x * slope).sum::<f64>()
    }

    fn ln_spread(&self, at: &[f64]) -> f64 {
        let slopes = at.iter().rev().zip(self.spread_covariates.iter().rev());
        at[1] + slopes.map(|(slope, x)| slope * x).sum::<f64>()
    }

    /// The family's own coordinates at a point of the model.
    fn project(&self, at: &[f64]) -> Vec<f64> {
        let mut own = at.to_vec();
        own[0] = self.location(at);
        if !self.spread_covariates.is_empty() {
            own[1] = self.ln_spread(at);
        }
        own
    }

    /// The life at normal scores about the estimate, one for each free coordinate. A score of 1 is
    /// several standard errors, and a limit reflects it.
    pub(crate) fn life_near(&self, scores: &[f64]) -> Option<AnyLife> {
        let mut at = self.maximum.at().to_vec();
        for (&i, score) in self.maximum.free().iter().zip(scores) {
            let se = self.maximum.covariance().get(i, i).sqrt();
            let (least, greatest) = self.form.limits(i);
            let x = at[i] + score * BROAD_PRIOR * se.clamp(1.0, BROAD_PRIOR);
            at[i] = x.max(2.0 * least - x).min(2.0 * greatest - x);
        }
        self.life_at(&at)
    }

    fn life_at(&self, at: &[f64]) -> Option<AnyLife> {
        self.form.life(&self.project(at)).ok()
    }
}
