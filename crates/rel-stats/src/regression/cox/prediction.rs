//! The reliability that a Cox regression gives one unit.

use rel_num::{Result, Warning, check, format, vector};

use super::Cox;
use super::partial_likelihood::PartialLikelihood;
use crate::{Confidence, Estimate, codes};

/// The reliability of a unit with given covariates, from [`Cox::predict`].
///
/// Its errors allow for those of the baseline and of the effects. Its bounds are symmetric in the
/// logarithm of reliability, as those of R's `survfit` are.
#[derive(Debug, Clone, PartialEq)]
pub struct CoxPrediction {
    steps: Vec<Step>,
    last_time: f64,
    confidence: Confidence,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Step {
    time: f64,
    cumulative_hazard: f64,
    variance: f64,
}

impl CoxPrediction {
    /// `covariates` are in the units of the likelihood.
    pub(super) fn new(cox: &Cox, covariates: &[f64], stratum: &PartialLikelihood) -> Result<Self> {
        let at = cox.maximum.at();
        let state = stratum.state(at);
        let ln_ratio = check::finite("the log hazard ratio", vector::dot(covariates, at))?;
        let risk = (ln_ratio - state.greatest).exp();

        let mut variances: Vec<f64> = state.hazards.iter().map(|step| step * step).collect();
        for (tie, sums) in stratum.ties.iter().zip(&state.ties) {
            variances[tie.event] = sums.weight;
        }
        let columns = stratum.covariates.iter();
        let means: Vec<_> = columns.map(|column| stratum.event_means(&state, column)).collect();

        let mut cumulative_hazard = 0.0;
        let mut of_baseline = 0.0;
        let mut gradient = vec![0.0; at.len()];
        let mut steps = Vec::with_capacity(stratum.times.len());
        for (event, &time) in stratum.times.iter().enumerate().rev() {
            cumulative_hazard += risk * state.hazards[event];
            of_baseline += risk * risk * variances[event];
            for ((slope, own), means) in gradient.iter_mut().zip(covariates).zip(&means) {
                *slope += risk * (own * state.hazards[event] - means.per_risk[event]);
            }

            let variance = of_baseline + cox.covariance().form(&gradient, &gradient);
            steps.push(Step { time, cumulative_hazard, variance });
        }
        Ok(Self { steps, last_time: stratum.last_time, confidence: cox.confidence })
    }

    /// Each time of failure, with the cumulative hazard from then on.
    pub fn cumulative_hazards(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.steps.iter().map(|step| (step.time, step.cumulative_hazard))
    }

    /// Each time of failure, with the reliability from then on.
    pub fn steps(&self) -> impl Iterator<Item = (f64, Estimate)> + '_ {
        self.steps.iter().map(|step| (step.time, self.estimate(step)))
    }

    /// The probability of outliving `time`.
    ///
    /// # Errors
    ///
    /// If the time is negative or not finite.
    pub fn reliability(&self, time: f64) -> Result<Estimate> {
        let time = check::non_negative("time", time)?;
        let passed = &self.steps[..self.steps.partition_point(|step| step.time <= time)];
        Ok(passed.last().map_or(Estimate::exact(1.0), |step| self.estimate(step)))
    }

    /// What a user of the reliability at these times should know.
    pub fn coded_warnings_at(&self, times: &[f64]) -> Vec<Warning> {
        if times.iter().all(|&time| time <= self.last_time) {
            return Vec::new();
        }
        let last = format::rounded(self.last_time, 5);
        let text = format!(
            "no unit was seen beyond {last}, so a reliability after that is only an upper limit"
        );
        vec![Warning::new(codes::BEYOND_DATA, text)]
    }

    fn estimate(&self, step: &Step) -> Estimate {
        let reliability = (-step.cumulative_hazard).exp();
        let se = step.variance.sqrt();
        let end = |sign: f64| (sign * self.confidence.z() * se - step.cumulative_hazard).exp();
        Estimate::new(reliability, Some(reliability * se), (end(-1.0), end(1.0).min(1.0)))
    }
}
