//! Cox's proportional hazards regression.

mod fitter;
mod partial_likelihood;
mod prediction;
mod proportionality;
mod residuals;

use std::sync::{Arc, OnceLock};

pub use fitter::CoxFitter;
use fitter::Stratified;
pub use prediction::CoxPrediction;
pub use proportionality::ProportionalHazards;
use rel_num::{Error, Result, SymmetricMatrix, Warning, check, format, vector};

use super::Units;
use crate::estimate::DOUBTED;
use crate::likelihood::{Likelihood, Maximum};
use crate::{BoundsMethod, Confidence, Estimate, Factor, HypothesisTest, LifeData, Scale, codes};

/// With fewer clusters, robust errors are too small on average by over a tenth.
const FEW_CLUSTERS: usize = 20;

/// A hazard `h0(t) exp(Σ effect x)` with `h0` left free, and Efron's treatment of ties.
///
/// It allows for suspensions, late entry and failures at time 0, and a count means that many tied
/// units. A covariate that is a label of the data is a [`Factor`], whose effects are named
/// `column=level`.
///
/// ```
/// use rel_stats::{Cox, LifeData, Observation};
///
/// let mut rows = LifeData::builder().with_covariates(["hot"]);
/// for (time, hot) in [(1.0, 1.0), (2.0, 0.0), (3.0, 1.0)] {
///     rows.push_with(Observation::failure(time), &[hot], &[])?;
/// }
/// let cox = Cox::fit(&rows.build()?, &["hot"])?;
/// assert!((cox.hazard_ratio("hot")?.value - 0.5f64.sqrt()).abs() < 1e-9);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Cox {
    effects: Vec<Effect>,
    factors: Vec<Factor>,
    model: Arc<Stratified>,
    maximum: Maximum,
    /// The sandwich covariance of the coordinates, and the number of clusters that it rests on.
    robust: Option<(SymmetricMatrix, usize)>,
    proportionality: OnceLock<Result<ProportionalHazards>>,
    method: BoundsMethod,
    confidence: Confidence,
}

/// One coordinate of the likelihood.
#[derive(Debug, Clone)]
struct Effect {
    name: String,
    column: String,
    /// The level of a factor whose indicator it multiplies.
    code: Option<f64>,
    units: Units,
}

impl Cox {
    /// Fits the effects of these covariates.
    ///
    /// # Errors
    ///
    /// As [`CoxFitter::fit`].
    pub fn fit(data: &LifeData, covariates: &[&str]) -> Result<Self> {
        Self::fitter(covariates).fit(data)
    }

    /// A fit with strata or clusters.
    pub fn fitter(covariates: &[&str]) -> CoxFitter {
        CoxFitter::new(covariates)
    }

    /// The same fit, giving bounds at this confidence.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// The same fit, giving bounds by this method. With clusters they are always Wald's.
    #[must_use]
    pub fn with_bounds(self, method: BoundsMethod) -> Self {
        Self { method, ..self }
    }

    /// The method of the bounds on the effects.
    pub fn bounds_method(&self) -> BoundsMethod {
        if self.robust.is_some() { BoundsMethod::Wald } else { self.method }
    }

    /// The names of the effects.
    pub fn effect_names(&self) -> Vec<String> {
        self.effects.iter().map(|effect| effect.name.clone()).collect()
    }

    /// The factor in a column, if that holds words.
    pub fn factor_of(&self, column: &str) -> Option<&Factor> {
        self.factors.iter().find(|factor| factor.column() == column)
    }

    /// The logarithm of the ratio of hazards for a unit more of a covariate, or for a level of a
    /// factor against its first.
    ///
    /// # Errors
    ///
    /// If there is no such effect.
    pub fn effect(&self, name: &str) -> Result<Estimate> {
        let index = self.index(name)?;
        let slope = match &self.robust {
            Some((covariance, _)) => {
                let se = covariance.get(index, index).sqrt();
                Estimate::wald(self.maximum.at()[index], se, Scale::Linear, self.confidence)
            }
            None => {
                let bounder = self.maximum.bounds(&*self.model, self.method, self.confidence);
                bounder.coordinate(index, Scale::Linear)?
            }
        };
        Ok(slope.affine(0.0, 1.0 / self.effects[index].units.spread))
    }

    /// That ratio itself.
    ///
    /// # Errors
    ///
    /// If there is no such effect.
    pub fn hazard_ratio(&self, name: &str) -> Result<Estimate> {
        self.effect(name).map(|effect| effect.map(f64::exp, effect.value.exp()))
    }

    /// The ratio of hazards on a scale on which effects can be compared: for a standard deviation
    /// of a number, and for a level of a factor against its first.
    ///
    /// # Errors
    ///
    /// If there is no such effect.
    pub fn standardized_hazard_ratio(&self, name: &str) -> Result<Estimate> {
        let Effect { code, units, .. } = &self.effects[self.index(name)?];
        let step = if code.is_some() { 1.0 } else { units.spread };
        let effect = self.effect(name)?.affine(0.0, step);
        Ok(effect.map(f64::exp, effect.value.exp()))
    }

    /// The greatest partial log-likelihood.
    pub fn log_likelihood(&self) -> f64 {
        self.maximum.value()
    }

    /// The test that no covariate has any effect: by likelihood ratio, or with clusters by Wald's
    /// robust statistic.
    pub fn test(&self) -> HypothesisTest {
        let at = self.maximum.at();
        let statistic = match &self.robust {
            Some((covariance, _)) => covariance.solve(at).map_or(0.0, |x| vector::dot(&x, at)),
            None => 2.0 * (self.maximum.value() - self.model.value(&vec![0.0; at.len()])),
        };
        HypothesisTest::chi_square(statistic, at.len())
    }

    /// The tests that each ratio of hazards stays the same at all ages.
    ///
    /// # Errors
    ///
    /// If the failures are too few to show a change.
    pub fn proportional_hazards(&self) -> Result<ProportionalHazards> {
        self.proportionality.get_or_init(|| ProportionalHazards::new(self)).clone()
    }

    /// What a user of this fit should know, such as that a covariate, or all together, fail the
    /// test of [proportional hazards](Self::proportional_hazards) at 1%.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Ok(tests) = self.proportional_hazards()
            && let Some((column, worst)) =
                tests.covariates.iter().min_by(|a, b| a.1.p_value.total_cmp(&b.1.p_value))
            && worst.p_value.min(tests.global.p_value) < DOUBTED
        {
            let p = format::rounded(worst.p_value.min(tests.global.p_value), 2);
            let is_factor = self.factor_of(column).is_some();
            let remedy =
                if is_factor { "make it the strata" } else { "make bands of it the strata" };
            let text = format!(
                "the hazards are not proportional (p = {p}), least so in {column}, whose ratio is \
                 only an average over the ages; {remedy}, or fit an accelerated life"
            );
            let warning = Warning::new(codes::HAZARDS_NOT_PROPORTIONAL, text);
            warnings.push(if is_factor { warning.suggest("strata", column) } else { warning });
        }

        if let Some((_, clusters)) = self.robust.as_ref().filter(|robust| robust.1 < FEW_CLUSTERS) {
            let text = format!("with only {clusters} clusters, robust bounds are often too narrow");
            warnings.push(Warning::new(codes::NARROW_BOUNDS, text));
        }
        warnings
    }

    /// The name of each effect, and the mean of its covariate over the rows.
    pub fn centres(&self) -> impl Iterator<Item = (&str, f64)> {
        self.effects.iter().map(|effect| (effect.name.as_str(), effect.units.centre))
    }

    /// The names of the strata; none if the fit has none.
    pub fn strata(&self) -> &[String] {
        &self.model.names
    }

    /// Each failure time with the cumulative hazard from then on, for a unit with these values of
    /// the covariates. Those left out are at their [`centres`](Self::centres).
    ///
    /// # Errors
    ///
    /// As [`predict`](Self::predict) without a stratum.
    pub fn baseline(&self, levels: &[(&str, f64)]) -> Result<Vec<(f64, f64)>> {
        Ok(self.predict(levels, None)?.cumulative_hazards().collect())
    }

    /// The same at the centres for each of the [`strata`](Self::strata), or for the one baseline.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn baselines(&self) -> Result<Vec<Vec<(f64, f64)>>> {
        let of_part = |part: &partial_likelihood::PartialLikelihood| {
            let state = part.state(self.maximum.at());
            let mut total = 0.0;
            let steps = part.times.iter().zip(&state.hazards).rev().map(|(&time, hazard)| {
                total += hazard * (-state.greatest).exp();
                (time, total)
            });
            rel_num::work::checkpoint().map(|()| steps.collect())
        };
        self.model.parts.iter().map(of_part).collect()
    }

    /// The life of a unit with these values of the covariates, in this stratum. Those left out are
    /// at their [`centres`](Self::centres).
    ///
    /// # Errors
    ///
    /// If a covariate or the stratum is unknown, or the fit has strata and none is named.
    pub fn predict(&self, levels: &[(&str, f64)], stratum: Option<&str>) -> Result<CoxPrediction> {
        let mut covariates = vec![0.0; self.effects.len()];
        for &(column, level) in levels {
            if self.effects.iter().all(|effect| effect.column != column) {
                return Err(unknown(column));
            }
            match self.factor_of(column) {
                Some(factor) => factor.require_code(level)?,
                None => check::finite(column, level)?,
            };

            for (covariate, effect) in covariates.iter_mut().zip(&self.effects) {
                if effect.column == column {
                    let value = effect.code.map_or(level, |code| f64::from(code == level));
                    *covariate = effect.units.standardize(value);
                }
            }
        }
        CoxPrediction::new(self, &covariates, self.model.stratum(stratum)?)
    }

    fn index(&self, name: &str) -> Result<usize> {
        self.effects.iter().position(|effect| effect.name == name).ok_or_else(|| unknown(name))
    }

    fn covariance(&self) -> &SymmetricMatrix {
        self.robust.as_ref().map_or(self.maximum.covariance(), |robust| &robust.0)
    }
}

fn unknown(name: &str) -> Error {
    Error::invalid(format_args!("there is no covariate called {name:?}"))
}
