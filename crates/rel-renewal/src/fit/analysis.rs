//! All that repair histories have to say, in numbers and in words.

use rel_num::format::rounded;
use rel_num::{Result, Warning};
use rel_stats::{BoundsMethod, Confidence};

use super::{MeanCumulativeFunction, RepairFit, RepairForecast, RepairModel, RepairRanking, Trend};
use crate::{Repair, RepairData, codes};

/// Models within this much AICc of the best fit about as well.
const NEAR: f64 = 2.0;

/// The trend, the best model and a forecast.
///
/// ```
/// use rel_renewal::{RepairAnalysis, RepairData};
///
/// let data = RepairData::one_unit(&[510.0, 640.0, 760.0, 820.0, 905.0, 930.0, 990.0], Some(1000.0))?;
/// assert_eq!(RepairAnalysis::new(&data)?.headline(), "Failures come faster as the units age.");
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RepairAnalysis {
    data: RepairData,
    confidence: Confidence,
    trend: Option<Trend>,
    ranking: RepairRanking,
    fit: RepairFit,
}

fn with_unit(time: f64, unit: &str) -> String {
    format!("{} {unit}", rounded(time, 3)).trim_end().to_owned()
}

impl RepairAnalysis {
    /// Tests for a trend, and ranks every model.
    pub fn new(data: &RepairData) -> Result<Self> {
        let ranking = RepairRanking::new(data)?;
        let (fit, trend) = (ranking.best().clone(), Trend::new(data).ok());
        Ok(Self { data: data.clone(), confidence: Confidence::default(), trend, ranking, fit })
    }

    /// Sets the confidence of all bounds, and of the verdict on the trend.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, fit: self.fit.with_confidence(confidence), ..self }
    }

    /// Sets the method of the bounds.
    #[must_use]
    pub fn with_bounds(self, method: BoundsMethod) -> Self {
        Self { fit: self.fit.with_bounds(method), ..self }
    }

    /// The histories.
    pub fn data(&self) -> &RepairData {
        &self.data
    }

    /// The tests of trend, if any failure came before the end of its unit's observation.
    pub fn trend(&self) -> Option<&Trend> {
        self.trend.as_ref()
    }

    /// All the models.
    pub fn ranking(&self) -> &RepairRanking {
        &self.ranking
    }

    /// The best of them.
    pub fn fit(&self) -> &RepairFit {
        &self.fit
    }

    /// The mean cumulative function.
    pub fn mcf(&self) -> MeanCumulativeFunction {
        MeanCumulativeFunction::new(&self.data).with_confidence(self.confidence)
    }

    /// The best model's forecast, from a fixed seed. By default it is for about a fifth of the mean
    /// time for which a unit was watched.
    pub fn forecast(&self, duration: Option<f64>) -> Result<RepairForecast> {
        let fifth = 0.2 * self.data.exposure() / self.data.histories().len() as f64;
        let round = format!("{fifth:.0e}").parse().unwrap_or(fifth);
        self.fit.forecast(duration.unwrap_or(round), 0)
    }

    /// The verdict of Laplace's test, in one sentence.
    pub fn headline(&self) -> &'static str {
        match self.trend.map(|trend| trend.laplace_z) {
            Some(z) if z > self.confidence.z() => "Failures come faster as the units age.",
            Some(z) if z < -self.confidence.z() => "Failures come more slowly as the units age.",
            _ => "No trend in the rate of failures is established.",
        }
    }

    /// The evidence, the model and the forecast, a paragraph each. `unit` names the unit of time,
    /// and may be empty.
    pub fn findings(&self, forecast: &RepairForecast, unit: &str) -> Vec<String> {
        let evidence = self.trend.map(|trend| {
            let [z, p, other] =
                [(trend.laplace_z, 3), (trend.laplace_p_value, 2), (trend.mil_hdbk_p_value, 2)]
                    .map(|(x, digits)| rounded(x, digits));
            format!(
                "Against a constant rate, Laplace's test gives z = {z} (p = {p}), and that of \
                 MIL-HDBK-189 gives p = {other}."
            )
        });
        let model = format!("The best model is {}: {}.", self.fit.description(), self.meaning());
        let (span, confidence) = (with_unit(forecast.duration, unit), self.confidence);
        let each =
            if self.data.histories().len() == 1 { "the unit runs" } else { "every unit runs" };
        let [lower, upper] = [forecast.lower, forecast.upper].map(|count| rounded(count, 6));
        let centre = match forecast.explosion_probability {
            None => format!("expect {} more failures", rounded(forecast.expected_failures, 3)),
            Some(_) => {
                format!("the median number of further failures is {}", rounded(forecast.median, 6))
            }
        };
        let outlook = format!(
            "If {each} for another {span}, {centre} ({confidence} prediction bounds {lower} to \
             {upper})."
        );
        evidence.into_iter().chain([model, outlook]).collect()
    }

    fn meaning(&self) -> String {
        let percent = |share: f64| rounded(100.0 * share, 3);
        match (self.fit.model(), self.fit.repair()) {
            (RepairModel::Constant, _) if self.fit.has_unit_effects() => {
                "each unit fails at a steady rate of its own, whatever its age".into()
            }
            _ if self.fit.has_unit_effects() => {
                "a repair leaves a unit as old as it was, and some units fail more than others"
                    .into()
            }
            (RepairModel::Constant, _) => "failures come at a steady rate, whatever the age".into(),
            (_, Repair::Kijima1 { q, .. }) => {
                format!("a repair undoes {}% of the ageing since the one before", percent(1.0 - q))
            }
            (_, Repair::Kijima2 { q, .. }) => {
                format!("a repair undoes {}% of all the ageing so far", percent(1.0 - q))
            }
            (_, Repair::QuasiRenewal { alpha }) => {
                format!("each run lasts {}% as long as the one before", percent(alpha))
            }
            (_, Repair::Perfect) => "a repair makes a unit as good as new".into(),
            _ => "a repair leaves a unit as old as it was".into(),
        }
    }

    /// What weakens the conclusions.
    pub fn coded_warnings(&self, forecast: &RepairForecast) -> Vec<Warning> {
        let mut warnings = self.fit.coded_warnings();

        let is_near =
            |fit: &&RepairFit| fit.aicc() <= self.fit.aicc() + NEAR && fit.aicc().is_finite();
        let rivals: Vec<_> =
            self.ranking.fits()[1..].iter().filter(is_near).map(RepairFit::description).collect();
        if !rivals.is_empty() {
            let text = format!(
                "other models fit about as well, and would forecast differently: {}",
                rivals.join(", ")
            );
            warnings.push(Warning::new(codes::MODELS_DISAGREE, text));
        }

        if self.data.failures() < 10 {
            warnings.push(Warning::new(
                rel_stats::codes::FEW_FAILURES,
                "with fewer than 10 failures, the tests and the choice of model are weak",
            ));
        }
        warnings.extend(forecast.coded_warnings());
        warnings
    }

    /// The words alone of [`coded_warnings`](Self::coded_warnings).
    pub fn cautions(&self, forecast: &RepairForecast) -> Vec<String> {
        Warning::texts(self.coded_warnings(forecast))
    }
}
