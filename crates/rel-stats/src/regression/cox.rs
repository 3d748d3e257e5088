//! Cox's proportional hazards regression.

use std::sync::Arc;

use rel_num::{Error, Result, check};

use super::partial_likelihood::PartialLikelihood;
use super::{Units, undetermined_effect};
use crate::likelihood::{Likelihood, Maximum, maximize};
use crate::{BoundsMethod, Confidence, Estimate, HypothesisTest, LifeData, Scale};

const MAX_COVARIATES: usize = 100;
/// Efron's sums have a term for each failure, counts included.
const MAX_FAILURES: u64 = 20_000_000;

/// A hazard `h0(t) exp(Σ effect x)` with `h0` left free, and Efron's treatment of ties.
///
/// It allows for suspensions and late entry, and a count means that many tied units.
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
    covariates: Vec<(String, Units)>,
    model: Arc<PartialLikelihood>,
    maximum: Maximum,
    method: BoundsMethod,
    confidence: Confidence,
}

impl Cox {
    /// Fits the effects of these covariates, or names the one that the data cannot determine.
    pub fn fit(data: &LifeData, covariates: &[&str]) -> Result<Self> {
        data.require_exact_times("Cox regression")?;
        if !(1..=MAX_COVARIATES).contains(&covariates.len()) {
            return Err(Error::parameter(
                "the number of covariates",
                covariates.len() as f64,
                format_args!("from 1 to {MAX_COVARIATES}"),
            ));
        }
        if data.failures() == 0 {
            return Err(Error::no_answer("there are no failures, so no effect can be estimated"));
        }
        if data.failures() > MAX_FAILURES {
            return Err(Error::limit(format_args!(
                "Cox regression takes at most {MAX_FAILURES} failures"
            )));
        }
        let column = |name: &&str| {
            Ok((data.covariate_index(name)?, Units::of(name, &data.covariate(name)?)?))
        };
        let columns = covariates.iter().map(column).collect::<Result<Vec<_>>>()?;
        let model = PartialLikelihood::new(data, &columns);
        let maximum = maximize(&model, &vec![0.0; columns.len()], &[]).map_err(|stop| {
            let slopes: Vec<(usize, &str)> = covariates.iter().copied().enumerate().collect();
            undetermined_effect(&model, &stop, &Vec::from_iter(0..slopes.len()), &slopes)
        })?;
        Ok(Self {
            covariates: covariates
                .iter()
                .zip(columns)
                .map(|(&name, (_, units))| (name.to_owned(), units))
                .collect(),
            model: Arc::new(model),
            maximum,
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

    /// The logarithm of the ratio of hazards for a unit more of a covariate.
    pub fn effect(&self, name: &str) -> Result<Estimate> {
        let index = self.covariates.iter().position(|(other, _)| other == name);
        let index = index
            .ok_or_else(|| Error::invalid(format_args!("there is no covariate called {name:?}")))?;
        let slope = self
            .maximum
            .bounds(&*self.model, self.method, self.confidence)
            .coordinate(index, Scale::Linear)?;
        Ok(slope.affine(0.0, 1.0 / self.covariates[index].1.spread))
    }

    /// That ratio itself.
    pub fn hazard_ratio(&self, name: &str) -> Result<Estimate> {
        self.effect(name).map(|effect| effect.map(f64::exp, effect.value.exp()))
    }

    /// The greatest partial log-likelihood.
    pub fn log_likelihood(&self) -> f64 {
        self.maximum.value()
    }

    /// The likelihood-ratio test that no covariate has any effect.
    pub fn test(&self) -> HypothesisTest {
        let without = self.model.value(&vec![0.0; self.covariates.len()]);
        HypothesisTest::chi_square(2.0 * (self.maximum.value() - without), self.covariates.len())
    }

    /// The name of each covariate, and its mean over the rows.
    pub fn centres(&self) -> impl Iterator<Item = (&str, f64)> {
        self.covariates.iter().map(|(name, units)| (name.as_str(), units.centre))
    }

    /// Each failure time with the cumulative hazard from then on, for a unit with these values of
    /// the covariates. Those left out are at their [`centres`](Self::centres).
    pub fn baseline(&self, levels: &[(&str, f64)]) -> Result<Vec<(f64, f64)>> {
        let wald = self.clone().with_bounds(BoundsMethod::Wald);
        let mut ln_ratio = 0.0;
        for &(name, level) in levels {
            let centre = self.centres().find(|pair| pair.0 == name).map_or(0.0, |pair| pair.1);
            ln_ratio += wald.effect(name)?.value * (check::finite(name, level)? - centre);
        }
        let (ratio, mut steps) = (
            check::finite("the log hazard ratio", ln_ratio)?.exp(),
            self.model.baseline(self.maximum.at()),
        );
        steps.iter_mut().for_each(|step| step.1 *= ratio);
        Ok(steps)
    }
}
