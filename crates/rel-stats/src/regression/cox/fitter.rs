//! From the columns of the data to the maximum of the partial likelihood.

use std::sync::{Arc, OnceLock};

use rel_num::{Error, Result, SymmetricMatrix};

use super::partial_likelihood::{KINDS, PartialLikelihood};
use super::{Cox, Effect};
use crate::likelihood::{Derivatives, Likelihood, Maximum, maximize};
use crate::regression::{Units, undetermined_effect};
use crate::{BoundsMethod, Confidence, Factor, LifeData};

const MAX_COVARIATES: usize = 100;
/// Efron's sums have a term for each failure, counts included.
const MAX_FAILURES: u64 = 20_000_000;

/// The options of a Cox regression. It comes from [`Cox::fitter`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CoxFitter {
    covariates: Vec<String>,
    strata: Option<String>,
    cluster: Option<String>,
}

impl CoxFitter {
    pub(super) fn new(covariates: &[&str]) -> Self {
        let covariates = covariates.iter().map(|&name| name.to_owned()).collect();
        Self { covariates, strata: None, cluster: None }
    }

    /// Each level of this label has a baseline of its own. By default all units share one.
    #[must_use]
    pub fn with_strata(self, label: &str) -> Self {
        Self { strata: Some(label.to_owned()), ..self }
    }

    /// Rows with the same text in this label may depend on each other, as the lives of one machine
    /// do. Standard errors are then the robust ones, by the sandwich formula.
    #[must_use]
    pub fn with_cluster(self, label: &str) -> Self {
        Self { cluster: Some(label.to_owned()), ..self }
    }

    /// Maximises the partial likelihood.
    ///
    /// # Errors
    ///
    /// If some failure has no exact time, or the data cannot determine an effect, which is named.
    pub fn fit(&self, data: &LifeData) -> Result<Cox> {
        data.require_exact_times_from_zero("Cox regression")?;
        if data.failures() == 0 {
            return Err(Error::no_answer("there are no failures, so no effect can be estimated"));
        }
        if data.failures() > MAX_FAILURES {
            return Err(Error::limit(format_args!(
                "Cox regression takes at most {MAX_FAILURES} failures"
            )));
        }
        if let Some(strata) = self.strata.as_ref().filter(|name| self.covariates.contains(name)) {
            return Err(Error::invalid(format_args!(
                "{strata} is both a covariate and the strata"
            ))
            .with_remedy("leave it out of the covariates"));
        }

        let (data, effects, factors) = self.design(data)?;
        let column = |effect: &Effect| Ok((data.covariate_index(&effect.name)?, effect.units));
        let columns = effects.iter().map(column).collect::<Result<Vec<_>>>()?;
        let model = Stratified::new(&data, &columns, self.strata.as_deref())?;

        let maximum = maximize(&model, &vec![0.0; columns.len()], &[]).map_err(|stop| {
            let slopes: Vec<_> = effects.iter().map(|effect| &*effect.name).enumerate().collect();
            undetermined_effect(&model, &stop, &Vec::from_iter(0..slopes.len()), &slopes)
        })?;
        let robust = self.cluster.as_ref().map(|label| model.sandwich(&maximum, &data, label));

        Ok(Cox {
            effects,
            factors,
            robust: robust.transpose()?,
            model: Arc::new(model),
            maximum,
            proportionality: OnceLock::new(),
            method: BoundsMethod::default(),
            confidence: Confidence::default(),
        })
    }

    /// The data with a covariate for each effect.
    fn design(&self, data: &LifeData) -> Result<(LifeData, Vec<Effect>, Vec<Factor>)> {
        let mut full = data.clone();
        let mut effects = Vec::new();
        let mut factors = Vec::new();

        for column in &self.covariates {
            let effect = |name: String, code, values: &[f64]| -> Result<Effect> {
                Ok(Effect { units: Units::of(&name, values)?, name, column: column.clone(), code })
            };
            if data.covariate_index(column).is_ok() || data.label_index(column).is_err() {
                effects.push(effect(column.clone(), None, &data.covariate(column)?)?);
                continue;
            }

            let (factor, coded) = data.with_factor(column)?;
            let codes = coded.covariate(column)?;
            for (code, name) in factor.contrasts() {
                let indicator: Vec<f64> = codes.iter().map(|&own| f64::from(own == code)).collect();
                full = full.with_covariate(&name, &indicator);
                effects.push(effect(name, Some(code), &indicator)?);
            }
            factors.push(factor);
        }

        if !(1..=MAX_COVARIATES).contains(&effects.len()) {
            return Err(Error::parameter(
                "the number of covariates",
                effects.len() as f64,
                format_args!("from 1 to {MAX_COVARIATES}"),
            ));
        }
        Ok((full, effects, factors))
    }
}

/// The product of the partial likelihoods of the strata.
#[derive(Debug)]
pub(super) struct Stratified {
    pub parts: Vec<PartialLikelihood>,
    /// Empty if there are no strata, and so one part.
    pub names: Vec<String>,
    pub data: LifeData,
}

impl Stratified {
    fn new(data: &LifeData, columns: &[(usize, Units)], strata: Option<&str>) -> Result<Self> {
        let Some(strata) = strata else {
            let all = KINDS.map(|kind| (0..data.columns(kind).len() as u32).collect());
            let parts = vec![PartialLikelihood::new(data, columns, &all)];
            return Ok(Self { parts, names: Vec::new(), data: data.clone() });
        };

        let label = data.label_index(strata)?;
        let levels = data.levels(strata)?;
        let mut members = vec![[Vec::new(), Vec::new()]; levels.len()];
        for (slot, kind) in KINDS.into_iter().enumerate() {
            for (row, &level) in data.columns(kind).labels[label].iter().enumerate() {
                members[level as usize][slot].push(row as u32);
            }
        }

        let mut model = Self { parts: Vec::new(), names: Vec::new(), data: data.clone() };
        for (name, rows) in levels.iter().zip(&members) {
            if rows.iter().any(|rows| !rows.is_empty()) {
                model.parts.push(PartialLikelihood::new(data, columns, rows));
                model.names.push(name.clone());
            }
        }
        Ok(model)
    }

    pub(super) fn stratum(&self, name: Option<&str>) -> Result<&PartialLikelihood> {
        let index = match name {
            None if self.names.is_empty() => Some(0),
            None => None,
            Some(name) => self.names.iter().position(|known| known == name),
        };

        index.map(|index| &self.parts[index]).ok_or_else(|| match name {
            Some(name) => Error::invalid(format_args!("there is no stratum called {name:?}")),
            None => Error::invalid("each stratum has a baseline of its own")
                .with_remedy("name the stratum"),
        })
    }

    /// The covariance between two slices of the usual one, with the scatter of the clusters' scores
    /// as its filling; and the number of clusters.
    fn sandwich(
        &self,
        maximum: &Maximum,
        data: &LifeData,
        cluster: &str,
    ) -> Result<(SymmetricMatrix, usize)> {
        let label = data.label_index(cluster)?;
        let order = maximum.at().len();
        let mut scores = vec![Vec::new(); data.levels(cluster)?.len()];
        for part in &self.parts {
            let residuals = part.score_residuals(maximum.at());
            for (row, (kind, index)) in part.sources().enumerate() {
                let score = &mut scores[data.columns(kind).labels[label][index] as usize];
                score.resize(order, 0.0);
                score.iter_mut().zip(&residuals).for_each(|(sum, column)| *sum += column[row]);
            }
        }

        scores.retain(|score| !score.is_empty());
        if scores.len() <= order {
            return Err(Error::no_answer(format_args!(
                "robust errors need more clusters than effects, and {cluster} has {}",
                scores.len()
            ))
            .with_remedy("make it a covariate or the strata instead"));
        }

        let shifts: Vec<_> = scores.iter().map(|score| maximum.covariance().times(score)).collect();
        let entry = |i: usize, j: usize| shifts.iter().map(|shift| shift[i] * shift[j]).sum();
        Ok((SymmetricMatrix::from_fn(order, entry), shifts.len()))
    }
}

impl Likelihood for Stratified {
    fn value(&self, at: &[f64]) -> f64 {
        self.parts.iter().map(|part| part.value(at)).sum()
    }

    fn derivatives(&self, at: &[f64]) -> Derivatives {
        let zeros = Derivatives::zeros(at.len());
        self.parts.iter().fold(zeros, |total, part| total.plus(&part.derivatives(at)))
    }
}
