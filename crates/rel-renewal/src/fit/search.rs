//! The search for the maximum of each model's likelihood.

use std::sync::{Arc, OnceLock};

use rel_num::{Error, Result, Warning, format};
use rel_stats::likelihood::{Maximum, NoMaximum, maximize};

use super::counts::Counted;
use super::effect::Scan;
use super::gaps::Gaps;
use super::unit_effects::UnitEffects;
use super::{IntervalCounts, RepairFit, RepairModel, Surface};
use crate::{RepairData, codes};

/// The first unit and time at which two failures coincide, in words.
fn tie(data: &RepairData) -> Option<String> {
    data.histories().iter().find_map(|unit| {
        let (time, _) = unit.events().find(|event| event.1 > 1)?;
        Some(format!(
            "unit {} has two failures at the same time, {}",
            unit.name(),
            format::exact(time)
        ))
    })
}

impl RepairFit {
    pub(super) fn of_counts(model: RepairModel, counts: &IntervalCounts) -> Result<Self> {
        if !model.is_poisson() {
            return Err(Error::invalid(format_args!("{model} needs the time of each failure"))
                .with_remedy("fit a power law to counts")
                .suggest("model", "power-law"));
        }
        let counted = Counted::of_counts(model, counts);
        let start = counted.start();
        Self::climb(model, Surface::Counted(counted), &start, counts.failures() as f64)
    }

    pub(super) fn of_histories(model: RepairModel, data: &RepairData) -> Result<Self> {
        let failures = data.failures() as f64;
        if failures == 0.0 || matches!(model, RepairModel::Constant | RepairModel::LogLinear) {
            let counted = Counted::of_times(model, data);
            let start = counted.start();
            return Self::climb(model, Surface::Counted(counted), &start, failures);
        }
        let has_gaps = |unit: &&crate::RepairHistory| !unit.unwatched().is_empty();
        if let Some(unit) = data.histories().iter().find(has_gaps).filter(|_| !model.is_poisson()) {
            return Err(Error::no_answer(format_args!(
                "{model} needs every repair, but unit {} was not watched all the time",
                unit.name()
            ))
            .with_remedy("fit a model whose rate does not depend on earlier repairs")
            .suggest("model", "power-law"));
        }
        let has_run_repaired = |unit: &crate::RepairHistory| {
            unit.events().next().is_some_and(|(first, _)| first < unit.end())
        };
        if model.parameter_count() == 3 && !data.histories().iter().any(has_run_repaired) {
            return Err(Error::no_answer(
                "no unit was seen running after a repair, so the data say nothing of its effect",
            ));
        }
        let (gaps, tie) = (Gaps::new(model, data), tie(data).filter(|_| !model.is_poisson()));
        let mut fit = if model.is_kijima() {
            Self::of_kijima(model, gaps, tie)?
        } else if let Some(tie) = tie {
            return Err(Error::no_answer(format_args!(
                "{tie}, and a new unit cannot fail at once"
            ))
            .with_remedy("count them as one failure, or fit another model"));
        } else {
            let start = gaps.profile(0.0, 1.0).regular()?.at;
            Self::climb(
                model,
                Surface::Gaps(gaps, None),
                &start[..model.parameter_count()],
                failures,
            )?
        };
        if !model.is_poisson() && data.histories().iter().any(|unit| unit.entry() > 0.0) {
            fit.warnings.push(Warning::new(
                codes::EARLIER_REPAIRS_UNKNOWN,
                "units that entered late are taken to have had no repair before",
            ));
        }
        Ok(fit)
    }

    pub(super) fn with_unit_effects(model: RepairModel, data: &RepairData) -> Result<Self> {
        if !matches!(model, RepairModel::Constant | RepairModel::PowerLaw) {
            return Err(Error::invalid(format_args!("{model} takes no unit effects"))
                .with_remedy("choose constant or power-law")
                .suggest("model", RepairModel::PowerLaw));
        }
        if data.histories().len() < 2 {
            return Err(Error::no_answer("one unit cannot show how units differ")
                .with_remedy("fit the model without unit effects"));
        }

        let plain = Self::of_histories(model, data)?;
        let shape =
            plain.weibull().filter(|_| model == RepairModel::PowerLaw).map(|life| life.shape());
        let effects = UnitEffects::new(data);
        let maximum = effects.maximum(shape, true);
        Self::new(model, Arc::new(Surface::UnitEffects(effects)), maximum, plain.failures)
    }

    fn of_kijima(model: RepairModel, gaps: Gaps, tie: Option<String>) -> Result<Self> {
        let scan = Scan::new(&gaps, tie.is_some());
        if let (Some(tie), true) = (&tie, scan.is_all_slope()) {
            return Err(Error::no_answer(format_args!(
                "{tie}, so the likelihood grows without bound as q goes to 0, and it has no other \
                 maximum"
            ))
            .with_remedy("count them as one failure, or fit a power law"));
        }
        let (best, failures) = (scan.best(&gaps)?.regular()?, gaps.data.failures() as f64);
        let surface = Arc::new(Surface::Gaps(gaps, Some(scan)));
        let climbed = |fixed: &[usize]| maximize(surface.likelihood(), &best.at, fixed);
        // Very near 0 the likelihood can be too sharp for differences, and q stays as it was found.
        let stays = |found: &Maximum| {
            found.value() >= best.value - 1e-7
                && (found.at()[2] - best.at[2]).abs() <= 0.05 * best.at[2] + 1e-7
        };
        let maximum = climbed(&[]).ok().filter(stays).map_or_else(|| climbed(&[2]), Ok);
        let mut fit = Self::new(model, surface, maximum, failures)?;
        if let Some(tie) = tie {
            let text = format!(
                "{tie}, so the likelihood grows without bound as q goes to 0; this is its best \
                 regular maximum"
            );
            fit.warnings.push(Warning::new(rel_stats::codes::IRREGULAR_LIKELIHOOD, text));
        }
        Ok(fit)
    }

    fn climb(model: RepairModel, surface: Surface, start: &[f64], failures: f64) -> Result<Self> {
        if failures == 0.0 {
            return Err(Error::no_answer("there are no failures to fit"));
        }
        let maximum = maximize(surface.likelihood(), start, &[]);
        Self::new(model, Arc::new(surface), maximum, failures)
    }

    fn new(
        model: RepairModel,
        surface: Arc<Surface>,
        maximum: Result<Maximum, NoMaximum>,
        failures: f64,
    ) -> Result<Self> {
        let names = if model == RepairModel::LogLinear {
            ["the rate", "beta1", ""]
        } else if let Surface::UnitEffects(_) = *surface {
            ["the rate", "the shape", "the variance between units"]
        } else {
            ["the scale", "the shape", "the effect of repair"]
        };
        let maximum = maximum.map_err(|stop| {
            stop.to_error(names[stop.coordinate], true)
                .with_remedy("fit a model with fewer parameters")
        })?;
        let life = surface
            .life(maximum.at())
            .map_err(|_| Error::no_answer("the fitted scale is out of range"))?;
        let (method, confidence) = Default::default();
        Ok(Self {
            model,
            surface,
            maximum,
            life,
            failures,
            warnings: Vec::new(),
            equal_rates: OnceLock::new(),
            method,
            confidence,
        })
    }
}
