//! The options of a fit of wear, and its search.

use std::sync::{Arc, OnceLock};

use rel_num::{Error, Result, check};

use super::fit::Surface;
use super::increments::Increments;
use super::population::{Form, Paces, Population};
use super::summary::Clock;
use super::{PathShape, WearData, WearFit, WearModel, WearStress};
use crate::likelihood::{Maximum, NoMaximum, maximize};
use crate::{BoundsMethod, Confidence};

/// Fits one model of wear to all units. It comes from [`WearModel::fitter`].
#[derive(Debug, Clone, Copy)]
pub struct WearFitter {
    model: WearModel,
    start: Option<f64>,
    resolution: f64,
    has_unit_effects: bool,
    shape: PathShape,
}

impl WearFitter {
    pub(super) fn new(model: WearModel) -> Self {
        Self {
            model,
            start: None,
            resolution: 0.0,
            has_unit_effects: false,
            shape: PathShape::Linear,
        }
    }

    /// For a process, the wear of a new unit, which stands in for a missing measurement at time 0.
    ///
    /// Without it, a unit's wear before its first measurement is not used, and lives begin at the
    /// mean of the measurements at time 0, or else at 0. If the first measurements rule 0 out, the
    /// start is traced back from them, with a warning.
    #[must_use]
    pub fn with_start(self, start: f64) -> Self {
        Self { start: Some(start), ..self }
    }

    /// For a gamma process, a change smaller than this says only that the gain was below it.
    #[must_use]
    pub fn with_resolution(self, resolution: f64) -> Self {
        Self { resolution, ..self }
    }

    /// Each unit has a rate of its own: a normal drift in a Wiener process, and in a gamma process
    /// a `rate` that is multiplied by a gamma variable of mean 1. A linear path always has.
    #[must_use]
    pub fn with_unit_effects(self) -> Self {
        Self { has_unit_effects: true, ..self }
    }

    /// For a linear path or a destructive test, the scales on which wear is straight; by default
    /// those of the measurements. The parameters are on those scales.
    #[must_use]
    pub fn with_path(self, shape: PathShape) -> Self {
        Self { shape, ..self }
    }

    /// Maximises the likelihood.
    ///
    /// # Errors
    ///
    /// If an option does not suit the model, or the data cannot determine a parameter.
    pub fn fit(&self, data: &WearData) -> Result<WearFit> {
        self.fit_under(data, &[])
    }

    /// The same for units that wore under different stresses.
    ///
    /// # Errors
    ///
    /// As [`fit`](Self::fit), or if a stress has not one level for each unit.
    pub fn fit_under(&self, data: &WearData, stresses: &[WearStress]) -> Result<WearFit> {
        let is_plain = !self.model.is_path() && !self.has_unit_effects && stresses.is_empty();
        self.check(is_plain)?;
        let ages = data.paths().iter().flat_map(|path| path.times().last());
        let form = Form {
            model: self.model,
            shape: self.shape,
            has_unit_effects: self.has_unit_effects || self.model == WearModel::LinearPath,
            start: self.start,
            clock: Clock {
                span: ages.fold(f64::MIN_POSITIVE, |span, &age| span.max(age)),
                is_logarithmic: self.shape == PathShape::Power,
                bend: 0.0,
            },
        };

        let increments = (!self.model.is_path())
            .then(|| Increments::new(data, self.model, self.start, self.resolution))
            .transpose()?;
        let seen = self.start.or_else(|| mean_when_new(data));
        let traced =
            increments.as_ref().filter(|_| seen.is_none()).and_then(|all| all.traced_start(data));

        let (surface, maximum) = match increments.filter(|_| is_plain) {
            Some(increments) => of_plain_process(increments)?,
            None => {
                let paces = Paces::new(stresses, data.paths().len())?;
                let (population, outcome) = Population::fit(form, data, paces)?;
                let maximum = outcome.map_err(|stop| explain(&stop, &population, stresses))?;
                (Surface::Population(population), maximum)
            }
        };

        Ok(WearFit {
            form,
            surface,
            maximum,
            data: Arc::new(data.clone()),
            stresses: stresses.iter().map(|stress| stress.name.clone()).collect(),
            start: seen.or(traced).unwrap_or(0.0),
            is_start_traced: traced.is_some(),
            checks: OnceLock::new(),
            method: BoundsMethod::default(),
            confidence: Confidence::default(),
        })
    }

    fn check(&self, is_plain: bool) -> Result<()> {
        self.start.map(|start| check::finite("start", start)).transpose()?;
        let has_resolution = check::non_negative("resolution", self.resolution)? > 0.0;

        let cause = if has_resolution && self.model != WearModel::Gamma {
            "only a gamma process takes a resolution"
        } else if has_resolution && !is_plain {
            "a resolution cannot be combined with unit effects or stresses; a linear path allows \
             for noise"
        } else if self.model.is_path() && self.start.is_some() {
            "a path's start is its intercept, which is estimated"
        } else if !self.model.is_path() && self.shape != PathShape::Linear {
            "only a linear path or a destructive test takes a shape of path"
        } else if self.model == WearModel::Destructive && self.has_unit_effects {
            "with one reading a unit, a unit's rate cannot be told from its noise"
        } else {
            return Ok(());
        };
        Err(Error::invalid(cause))
    }
}

fn mean_when_new(data: &WearData) -> Option<f64> {
    let new = data.paths().iter().filter(|path| path.times()[0] == 0.0);
    let values: Vec<f64> = new.map(|path| path.values()[0]).collect();
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

fn of_plain_process(increments: Increments) -> Result<(Surface, Maximum)> {
    let maximum = maximize(&increments, &[0.0; 2], &[]).map_err(|stop| {
        stop.to_error(
            if stop.coordinate == 0 { "the rate of wear" } else { "its steadiness" },
            true,
        )
    })?;
    Ok((Surface::Increments(increments), maximum))
}

fn explain(stop: &NoMaximum, population: &Population, stresses: &[WearStress]) -> Error {
    if let Some(index) = stop.coordinate.checked_sub(population.form.dimension()) {
        let effect = format!("the effect of {}", stresses[index].name);
        return stop
            .to_error(&effect, true)
            .with_remedy("test until units wear at two or more levels");
    }

    let error = stop.to_error(population.typical.values()[stop.coordinate].0, true);
    match population.form.model {
        WearModel::LinearPath => error
            .with_remedy("fit a process, which has fewer parameters")
            .suggest("model", WearModel::Wiener),
        _ if population.form.has_unit_effects => error.with_remedy("fit it without unit effects"),
        _ => error,
    }
}
