//! What is known before the data, and the weighing of the models.

use rel_num::special::ln_add_exp;
use rel_num::{Error, ErrorKind, Result, check, parallel};

use super::draw::PosteriorDraw;
use super::models::{self, Between, Candidate, Model};
use super::sampler::{Effort, Sampler};
use super::{LifePosterior, ModelWeight, modes};
use crate::fit::existence::require_both_outcomes;
use crate::terms::{Care, Terms, late_failure_age};
use crate::{Confidence, Family, LifeData, ShapePrior};

/// A model of less weight moves no result in its third digit, and gets none.
const NEGLIGIBLE_WEIGHT: f64 = 1e-6;
/// All the draws of less weight together count for less than one such model.
const NEGLIGIBLE_DRAW: f64 = 1e-10;

/// The options of a [`LifePosterior`]. By default nothing is known, and every model is weighed.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct LifePosteriorBuilder {
    family: Option<Family>,
    fixed: Vec<(String, f64)>,
    shape_prior: Option<ShapePrior>,
    confidence: Confidence,
    is_quick: bool,
}

/// The posterior of one mode of failure.
struct Weighed {
    weights: Vec<ModelWeight>,
    draws: Vec<PosteriorDraw>,
}

impl LifePosteriorBuilder {
    /// Weighs only the lives of this family.
    #[must_use]
    pub fn with_family(self, family: Family) -> Self {
        Self { family: Some(family), ..self }
    }

    /// Holds a parameter of the family, by default the Weibull, at a value.
    #[must_use]
    pub fn fix(mut self, parameter: &str, value: f64) -> Self {
        self.fixed.push((parameter.to_owned(), value));
        self
    }

    /// Weighs only Weibull lives, with this prior on their shape.
    #[must_use]
    pub fn with_shape_prior(self, prior: ShapePrior) -> Self {
        Self { shape_prior: Some(prior), ..self }
    }

    /// Gives credible bounds at this level; by default 95%, two-sided.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// Whether to weigh the same models with about a tenth of the points, as suits a study of many
    /// parts. Weights and bounds are then rough, and a decision nearly as good. The default is no.
    #[must_use]
    pub fn with_quick(self, is_quick: bool) -> Self {
        Self { is_quick, ..self }
    }

    /// Weighs the models. Labelled modes of failure are used unless a family is given or implied,
    /// a failure has no label, or the data are right-truncated.
    ///
    /// # Errors
    ///
    /// If the data hold no failure or nothing but failures before a first inspection, the options
    /// contradict each other, or the work is cancelled. A family without priors of its own, or with
    /// anything fixed but a Weibull's shape, also needs its maximum-likelihood fit.
    pub fn run(&self, data: &LifeData) -> Result<LifePosterior> {
        data.require_positive_times()?;
        require_both_outcomes(data)?;
        let models = self.models(data)?;
        let effort = if self.is_quick { Effort::QUICK } else { Effort::FULL };

        let is_open = self.family.is_none() && self.fixed.is_empty() && self.shape_prior.is_none();
        let Some(modes) = is_open.then(|| modes::split(data)).flatten() else {
            let Weighed { weights, draws } = weigh(&models, data, effort)?;
            return LifePosterior::assemble(data, weights, Vec::new(), draws, self.confidence);
        };

        let mut weights = Vec::new();
        let mut draws = Vec::new();
        for (_, of_mode) in &modes {
            let weighed = weigh(&models, of_mode, effort)?;
            let share = of_mode.failures() as f64 / data.failures() as f64;
            for model in weighed.weights {
                add_weight(&mut weights, model.family, share * model.weight);
            }
            draws.push(weighed.draws);
        }
        let names = modes.into_iter().map(|(name, _)| name).collect();
        let draws = modes::combine(&draws, effort.draws);
        LifePosterior::assemble(data, weights, names, draws, self.confidence)
    }

    /// The models that the options leave, with their prior weights.
    fn models(&self, data: &LifeData) -> Result<Vec<(f64, Model)>> {
        let family = self.family.unwrap_or(Family::Weibull);
        let only = |model| Ok(vec![(1.0, model)]);

        if let Some(prior) = self.shape_prior {
            if family != Family::Weibull || !self.fixed.is_empty() {
                return Err(Error::invalid(
                    "a prior on the shape is for a Weibull with no parameter fixed",
                )
                .with_remedy("leave out either the prior, or the family and what is fixed"));
            }
            return only(Model::Weibull { shape: Between(prior.low(), prior.high()) });
        }
        if let [(name, shape)] = &self.fixed[..]
            && (family, name.as_str()) == (Family::Weibull, "shape")
        {
            let shape = check::positive("shape", *shape)?;
            return only(Model::Weibull { shape: Between(shape, shape) });
        }

        let mut usual = models::usual();
        usual.retain(|(_, model)| self.family.is_none_or(|family| model.family() == family));
        if self.fixed.is_empty() && !usual.is_empty() {
            return Ok(usual);
        }

        let mut fitter = family.fitter();
        for (name, value) in &self.fixed {
            fitter = fitter.fix(name, *value);
        }
        only(Model::Around(Box::new(fitter.fit(data)?)))
    }
}

fn weigh(models: &[(f64, Model)], data: &LifeData, effort: Effort) -> Result<Weighed> {
    let reference = late_failure_age(data);
    let terms = Terms::new(data, reference).condensed(cells_for(data.failures()), Care::Bulk);
    let failed_share = failed_share(data, reference);
    let candidates: Vec<Candidate> =
        models.iter().map(|(_, model)| Candidate { model, terms: &terms, failed_share }).collect();

    // A model that cannot give the data has no weight, and leaves the others standing.
    let mut samplers = Vec::new();
    let mut refusal = None;
    let runs = parallel::map(candidates.len(), |i| Sampler::run(&candidates[i], i as u64, effort));
    for ((run, candidate), (prior, _)) in runs.into_iter().zip(&candidates).zip(models) {
        match run {
            Ok(sampler) => samplers.push((prior.ln() + sampler.ln_evidence, sampler, candidate)),
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            Err(error) => refusal = Some(error),
        }
    }
    if let (Some(refusal), []) = (refusal, &samplers[..]) {
        return Err(refusal);
    }

    let ln_total = samplers.iter().map(|run| run.0).fold(f64::NEG_INFINITY, ln_add_exp);
    let mut weighed = Weighed { weights: Vec::new(), draws: Vec::new() };
    for (ln_weight, sampler, candidate) in samplers {
        let weight = (ln_weight - ln_total).exp();
        add_weight(&mut weighed.weights, candidate.model.family(), weight);
        if weight < NEGLIGIBLE_WEIGHT {
            continue;
        }

        let count = ((weight * effort.draws as f64).round() as usize).max(effort.least_draws);
        for (at, share) in sampler.draws(count) {
            if let Some(curve) = candidate.curve(&at).filter(|_| weight * share > NEGLIGIBLE_DRAW) {
                let curves = vec![curve];
                weighed.draws.push(PosteriorDraw { weight: weight * share, reference, curves });
            }
        }
    }
    Ok(weighed)
}

fn add_weight(weights: &mut Vec<ModelWeight>, family: Family, weight: f64) {
    match weights.iter_mut().find(|model| model.family == family) {
        Some(model) => model.weight += weight,
        None => weights.push(ModelWeight { family, weight }),
    }
}

/// Condensing errs by the failures over the fourth power of the cells. This keeps that error near
/// 0.01 of log-likelihood, until the posterior is too narrow for it to matter.
fn cells_for(failures: u64) -> usize {
    (6.0 * (failures as f64).powf(0.25)).clamp(16.0, 128.0) as usize
}

/// Roughly the share failed by the `reference` age, as if the hazard were constant up to there.
fn failed_share(data: &LifeData, reference: f64) -> f64 {
    /// About this share of the failures come before the reference age.
    const EARLIER: f64 = 0.6;

    let mut exposure = 0.0;
    for row in data.observations() {
        let age = if row.failed() { 0.5 * row.lower() + 0.5 * row.upper() } else { row.lower() };
        exposure += row.count() as f64 * (age / reference).min(1.0);
    }
    (-(-EARLIER * data.failures() as f64 / exposure).exp_m1()).min(0.9)
}
