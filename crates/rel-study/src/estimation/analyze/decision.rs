//! The decision of `analyze`, and its words.

use rel_maint::ReplacementDecision;
use rel_num::format::rounded;
use rel_stats::{Confidence, Estimate};
use rel_study_derive::answer;

use crate::words::{chance, percent, time};
use crate::{Bounds, ByName, Document, Drawing, Error};

/// A plan that is less likely to save is put as a bet.
const SURE: f64 = 0.9;
/// More data are worth having if knowing the life would be expected to cut the cost by this much.
const WORTH_LEARNING: f64 = 0.05;
/// A smaller saving is not worth a mention.
const NOTICEABLE: f64 = 0.01;

/// The plan of least expected regret, over all the lives that the data allow.
#[answer]
pub struct WeighedDecision {
    /// The age at which to replace, or none for running to failure.
    pub interval: Option<f64>,
    /// The fraction of the cost of running to failure that it is expected to save.
    pub saving: Estimate,
    /// The probability that it saves at all; 0 for running to failure.
    pub probability_of_saving: f64,
    /// The weight of each family.
    pub models: ByName<f64>,
    /// The ages that are expected to cost within 2% of it. The upper is infinite if running to
    /// failure is among them.
    pub near_best: Bounds,
    /// Its expected cost per unit of time.
    pub cost_rate: Estimate,
    /// By what fraction it is expected to cost more than the best plan for the true life: the most
    /// that more data could be worth.
    pub regret: f64,
    /// The labelled modes of failure that were weighed apart.
    pub modes: Vec<String>,
    /// The saving of the best plan, if the true life were known.
    best_saving: Estimate,
    confidence: Confidence,
    /// With all the lives that were weighed, for the chart.
    whole: Option<ReplacementDecision>,
}

impl From<ReplacementDecision> for WeighedDecision {
    fn from(whole: ReplacementDecision) -> Self {
        let figures = Self::without_lives(&whole);
        Self { whole: Some(whole), ..figures }
    }
}

impl WeighedDecision {
    /// It has no chart, and is small enough to keep by the thousand.
    pub(crate) fn without_lives(whole: &ReplacementDecision) -> Self {
        let weights = whole.posterior().weights().iter();
        Self {
            interval: whole.interval(),
            saving: whole.saving(),
            probability_of_saving: whole.probability_of_saving(),
            models: weights.map(|model| (model.family.name(), model.weight)).collect(),
            near_best: Estimate::new(f64::NAN, None, whole.near_best()).into(),
            cost_rate: whole.cost_rate(),
            regret: whole.regret(),
            modes: whole.posterior().modes().to_vec(),
            best_saving: whole.best_saving(),
            confidence: whole.posterior().confidence(),
            whole: None,
        }
    }

    /// The decision in one sentence.
    pub(crate) fn headline(&self, unit: &str) -> String {
        let Some(age) = self.interval else {
            return if self.is_worth_learning() {
                "Run to failure for now: on these data, replacing early is not worth the risk."
            } else {
                "Run to failure: at these costs, replacing early is not expected to pay."
            }
            .to_owned();
        };

        let age = time(age, unit);
        let saving = percent(self.saving.value);
        if self.probability_of_saving >= SURE {
            return format!("Replace at an age of {age}, to save about {saving}.");
        }
        format!(
            "Replace at an age of {age}: that is expected to save {saving}, with a chance of {} \
             that it saves at all.",
            chance(self.probability_of_saving)
        )
    }

    fn is_worth_learning(&self) -> bool {
        self.regret >= WORTH_LEARNING
    }

    /// The plan, what it saves, and what more data would be worth, in one paragraph.
    pub(crate) fn finding(&self, unit: &str) -> String {
        let plan = match self.interval {
            Some(age) => self.on_replacing(age, unit),
            None => self.on_running_to_failure(),
        };
        format!("{plan} {}", self.on_more_data())
    }

    fn on_replacing(&self, age: f64, unit: &str) -> String {
        let bounds = if self.saving.lower >= 0.0 {
            format!("between {} and {}", percent(self.saving.lower), percent(self.saving.upper))
        } else {
            let loss = percent(-self.saving.lower);
            format!("from a loss of {loss} to a saving of {}", percent(self.saving.upper.max(0.0)))
        };

        format!(
            "Replacing at {} is expected to save {} of the cost of running to failure ({bounds}), \
             and the chance that it saves is {}. Any age {} is expected to cost within 2% of it.",
            time(age, unit),
            percent(self.saving.value),
            chance(self.probability_of_saving),
            self.near_best_in_words(unit),
        )
    }

    fn near_best_in_words(&self, unit: &str) -> String {
        match (self.near_best.lower, self.near_best.upper) {
            (earliest, f64::INFINITY) => format!("from {} on", time(earliest, unit)),
            (earliest, latest) => {
                format!("from {} to {}", rounded(earliest, 3), time(latest, unit))
            }
        }
    }

    fn on_running_to_failure(&self) -> String {
        let verdict = "Over all the lives that the data allow, no age of replacement is expected \
                       to do noticeably better than running to failure.";
        match self.best_saving.upper {
            ..NOTICEABLE => verdict.to_owned(),
            hope => format!(
                "{verdict} At the upper credible bound, the best age would save {}.",
                percent(hope)
            ),
        }
    }

    fn on_more_data(&self) -> String {
        if !self.is_worth_learning() {
            let gain =
                if self.regret < NOTICEABLE { "under 1%".to_owned() } else { percent(self.regret) };
            return format!(
                "More data are not worth waiting for: this plan is expected to cost {gain} more \
                 than the best for the true life."
            );
        }

        format!(
            "More data would be worth having: this plan is expected to cost {} more than the best \
             for the true life. Follow it meanwhile, and decide again as failures come in.",
            percent(self.regret)
        )
    }

    pub(super) fn figures(&self, document: &mut Document) {
        let Some(age) = self.interval else { return };
        let unit = document.unit();
        let level = self.confidence;

        let nearly = format!("within 2% {}", self.near_best_in_words(""));
        document.figure("Age to replace", time(age, &unit), nearly);

        let bounds = [self.saving.lower, self.saving.upper].map(percent);
        let bounds = format!("{level} bounds: {} to {}", bounds[0], bounds[1]);
        document.figure("Expected saving", percent(self.saving.value), bounds);

        let against = "against running to failure".to_owned();
        document.figure("Chance of saving", chance(self.probability_of_saving), against);
    }

    pub(super) fn chart(&self, unit: String) -> Drawing {
        let decision = self.whole.clone();
        Drawing::new(move || match &decision {
            Some(decision) => rel_plot::decision_chart(decision, &unit),
            None => Err(Error::no_answer("the lives that were weighed were not kept")),
        })
    }
}
