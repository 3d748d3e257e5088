//! A model of wear, fitted by maximum likelihood.

use std::sync::{Arc, OnceLock};

use rel_dist::{GammaProcess, WienerProcess};
use rel_num::{Warning, format};

use super::increments::Increments;
use super::population::{CORRELATION, Form, Paces, Population};
use super::process::{Gamma, Wiener};
use super::state::Wear;
use super::{PathShape, WearChecks, WearData, WearModel};
use crate::likelihood::{Bounder, Likelihood, Maximum};
use crate::{BoundsMethod, Confidence, codes};

/// With fewer units, bounds on a spread between them cover it in under nine samples of ten.
const FEW_UNITS: usize = 8;

/// A fitted model of wear, with bounds on it and on the life that it gives.
///
/// A `level` is the measurement at which a unit has failed. Except for a gamma process it may lie
/// below the [`start`](Self::start), as it does for a strength that falls.
#[derive(Debug, Clone)]
pub struct WearFit {
    pub(super) form: Form,
    pub(super) surface: Surface,
    pub(super) maximum: Maximum,
    pub(super) data: Arc<WearData>,
    pub(super) stresses: Vec<String>,
    /// Of a process.
    pub(super) start: f64,
    pub(super) is_start_traced: bool,
    pub(super) checks: OnceLock<WearChecks>,
    pub(super) method: BoundsMethod,
    pub(super) confidence: Confidence,
}

#[derive(Debug, Clone)]
pub(super) enum Surface {
    /// One process for all units, whose gains can be pooled.
    Increments(Increments),
    Population(Population),
}

impl WearFit {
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

    /// The model that was fitted.
    pub fn model(&self) -> WearModel {
        self.form.model
    }

    /// Whether each unit has a rate of its own.
    pub fn has_unit_effects(&self) -> bool {
        self.form.has_unit_effects
    }

    /// The process in use, if it is one gamma process for all units.
    pub fn gamma_process(&self) -> Option<GammaProcess> {
        let Wear::Gamma(process) = self.wear_in_use(self.maximum.at()) else { return None };
        GammaProcess::new(process.shape_rate, process.rate)
            .ok()
            .filter(|_| !self.has_unit_effects())
    }

    /// The process in use, if it is one Wiener process for all units.
    pub fn wiener_process(&self) -> Option<WienerProcess> {
        let Wear::Wiener(process) = self.wear_in_use(self.maximum.at()) else { return None };
        let process = WienerProcess::new(process.drift, process.diffusion.sqrt());
        process.ok().filter(|_| !self.has_unit_effects())
    }

    /// The wear of a new unit; for a path, its median.
    pub fn start(&self) -> f64 {
        let Wear::Line { line, .. } = self.wear_in_use(self.maximum.at()) else {
            return self.start;
        };
        match self.form.shape {
            PathShape::Linear => line.intercept,
            PathShape::Exponential => line.intercept.exp(),
            PathShape::Power => 0.0f64.powf(line.slope),
        }
    }

    /// For each unit of the data, how many times faster its stresses made it wear than in use.
    pub fn acceleration_factors(&self) -> Vec<f64> {
        let of_unit = |unit: usize| match &self.surface {
            Surface::Increments(_) => 1.0,
            Surface::Population(population) => {
                let slopes = population.slopes(self.maximum.at());
                (population.paces.of_unit(slopes, unit) - population.paces.in_use(slopes)).exp()
            }
        };
        (0..self.data.paths().len()).map(of_unit).collect()
    }

    /// The tests of what the model assumes.
    pub fn checks(&self) -> WearChecks {
        *self.checks.get_or_init(|| match &self.surface {
            Surface::Population(population) => {
                WearChecks::new(population, &self.maximum, &self.data)
            }
            Surface::Increments(increments) => {
                // Gains too small to measure have no density in a gamma process.
                let model =
                    if increments.has_resolution() { WearModel::Wiener } else { self.model() };
                let found = Paces::new(&[], 0).and_then(|paces| {
                    Population::fit(Form { model, ..self.form }, &self.data, paces)
                });
                match found {
                    Ok((population, Ok(maximum))) => {
                        WearChecks::new(&population, &maximum, &self.data)
                    }
                    _ => WearChecks::default(),
                }
            }
        })
    }

    /// What a user of this fit should know, such as that it fails one of its
    /// [`checks`](Self::checks) at 1%.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings = self.checks().warnings(self.model(), self.form.shape);
        warnings.extend(self.spread_warnings());

        if self.is_start_traced {
            let text = format!(
                "no unit was measured when new, and the first measurements rule out a start at 0; \
                 lives begin at {}, traced back from them and taken as exact, unless the start is \
                 given",
                format::rounded(self.start, 4)
            );
            warnings.push(Warning::new(codes::START_TRACED_BACK, text));
        }
        warnings
    }

    fn spread_warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if !self.has_unit_effects() {
            return warnings;
        }

        let at_limit = if !self.model().is_path() {
            self.maximum.is_at_limit(self.form.rate_spread()).then_some(
                "the units' rates differ no more than chance explains, so the process without unit \
                 effects fits as well",
            )
        } else if !self.maximum.free().contains(&CORRELATION) {
            Some(
                "the units' lines differ no more than noise explains, so their correlation has no \
                 estimate, and the other bounds take it to be 0",
            )
        } else {
            self.maximum.is_at_limit(CORRELATION).then_some(
                "the units' lines differ in one way only, as far as these data show, so their \
                 correlation is at its limit; bounds are by likelihood ratio",
            )
        };
        warnings.extend(at_limit.map(|text| Warning::new(codes::PARAMETER_AT_LIMIT, text)));

        let units = self.data.paths().len();
        if units < FEW_UNITS {
            let text = format!(
                "with only {units} units their spread is likely understated, and the bounds may \
                 hold less often than they state"
            );
            warnings.push(Warning::new(codes::NARROW_BOUNDS, text));
        }
        warnings
    }

    /// The words alone of [`coded_warnings`](Self::coded_warnings).
    pub fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    /// The number of gains between measurements.
    pub fn increments(&self) -> usize {
        let is_started =
            |path: &&super::WearPath| self.form.start.is_some() && path.times()[0] > 0.0;
        let paths = self.data.paths();
        self.data.measurements() - paths.len() + paths.iter().filter(is_started).count()
    }

    /// The greatest log-likelihood.
    pub fn log_likelihood(&self) -> f64 {
        self.maximum.value()
    }

    /// Akaike's criterion.
    pub fn aic(&self) -> f64 {
        self.maximum.aic()
    }

    /// Of a new unit in use, in the unit of the ages.
    pub(super) fn wear_in_use(&self, at: &[f64]) -> Wear {
        match &self.surface {
            Surface::Population(population) => population.wear_in_use(at),
            Surface::Increments(increments) => match (self.model(), increments.parameters(at)) {
                (WearModel::Gamma, [shape_rate, rate]) => {
                    Wear::Gamma(Gamma { shape_rate, rate, unit_variance: 0.0 })
                }
                (_, [drift, sigma]) => {
                    Wear::Wiener(Wiener { drift, drift_variance: 0.0, diffusion: sigma * sigma })
                }
            },
        }
    }

    pub(super) fn bounder(&self) -> Bounder<'_> {
        let model: &dyn Likelihood = match &self.surface {
            Surface::Increments(increments) => increments,
            Surface::Population(population) => population,
        };
        self.maximum.bounds(model, self.method, self.confidence)
    }
}
