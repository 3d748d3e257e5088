//! Fitting to repair histories.

mod analysis;
mod counts;
mod effect;
mod expected;
mod forecast;
mod gaps;
mod mcf;
mod model;
mod trend;

use std::sync::Arc;

pub use analysis::RepairAnalysis;
use counts::Counted;
pub use counts::IntervalCounts;
use effect::Scan;
pub use forecast::RepairForecast;
use gaps::{Gaps, Profile};
pub use mcf::{FailureRateBin, MeanCumulativeFunction};
pub use model::{RepairModel, RepairRanking};
use rel_dist::{Life, Weibull};
use rel_num::{Error, Result, format};
use rel_stats::likelihood::{Bounder, Likelihood, Maximum, aic, maximize};
use rel_stats::{BoundsMethod, Confidence, Estimate, Scale};
pub use trend::Trend;

use crate::lives::Shared;
use crate::{Repair, RepairData, RepairProcess};

/// A [`RepairModel`] fitted by maximum likelihood. Bounds are by likelihood ratio, at 95%, unless
/// set otherwise.
#[derive(Debug, Clone)]
pub struct RepairFit {
    model: RepairModel,
    surface: Arc<Surface>,
    maximum: Maximum,
    life: Shared<'static>,
    failures: f64,
    warnings: Vec<String>,
    method: BoundsMethod,
    confidence: Confidence,
}

#[derive(Debug)]
enum Surface {
    Counted(Counted),
    Gaps(Gaps, Option<Scan>),
}

impl Surface {
    fn likelihood(&self) -> &dyn Likelihood {
        match self {
            Self::Counted(counted) => counted,
            Self::Gaps(gaps, _) => gaps,
        }
    }

    fn life(&self, at: &[f64]) -> Result<Shared<'static>> {
        match self {
            Self::Counted(counted) => counted.life(at),
            Self::Gaps(gaps, _) => Ok(Arc::new(gaps.life(at)?)),
        }
    }

    fn repair(&self, at: &[f64]) -> Repair {
        match self {
            Self::Counted(_) => Repair::Minimal,
            Self::Gaps(gaps, _) => gaps.repair(at),
        }
    }
}

/// The first unit and time at which two failures coincide, in words.
fn tie(data: &RepairData) -> Option<String> {
    data.units().iter().find_map(|unit| {
        let pair = unit.failures().windows(2).find(|pair| pair[0] == pair[1])?;
        Some(format!(
            "unit {} has two failures at the same time, {}",
            unit.name(),
            format::exact(pair[0])
        ))
    })
}

impl RepairFit {
    fn of_counts(model: RepairModel, counts: &IntervalCounts) -> Result<Self> {
        if !model.is_poisson() {
            return Err(Error::invalid(format_args!("{model} needs the time of each failure"))
                .with_remedy("fit a power law to counts")
                .with_setting("model power-law"));
        }
        let counted = Counted::of_counts(model, counts);
        let start = counted.start();
        Self::climb(model, Surface::Counted(counted), &start, counts.failures() as f64)
    }

    fn of_histories(model: RepairModel, data: &RepairData) -> Result<Self> {
        let failures = data.failures() as f64;
        if failures == 0.0 || matches!(model, RepairModel::Constant | RepairModel::LogLinear) {
            let counted = Counted::of_times(model, data);
            let start = counted.start();
            return Self::climb(model, Surface::Counted(counted), &start, failures);
        }
        let has_run_repaired = |unit: &crate::RepairHistory| {
            unit.failures().first().is_some_and(|&first| first < unit.end())
        };
        if model.parameter_count() == 3 && !data.units().iter().any(has_run_repaired) {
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
        if !model.is_poisson() && data.units().iter().any(|unit| unit.entry() > 0.0) {
            fit.warnings
                .push("units that entered late are taken to have had no repair before".into());
        }
        Ok(fit)
    }

    fn of_kijima(model: RepairModel, gaps: Gaps, tie: Option<String>) -> Result<Self> {
        let scan = Scan::new(&gaps, tie.is_some());
        if let (Some(tie), true) = (&tie, scan.is_all_slope()) {
            return Err(Error::no_answer(format_args!("{tie}, so the likelihood grows without bound as q goes to 0, and it has no other maximum"))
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
        fit.warnings.extend(tie.map(|tie| {
            format!("{tie}, so the likelihood grows without bound as q goes to 0; this is its best regular maximum")
        }));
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
        maximum: Result<Maximum, rel_stats::likelihood::NoMaximum>,
        failures: f64,
    ) -> Result<Self> {
        let names = if model == RepairModel::LogLinear {
            ["the rate", "beta1", ""]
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
            method,
            confidence,
        })
    }

    /// Sets the confidence of all bounds.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// Sets the method of all bounds.
    #[must_use]
    pub fn with_bounds(self, method: BoundsMethod) -> Self {
        Self { method, ..self }
    }

    /// The confidence of the bounds.
    pub fn confidence(&self) -> Confidence {
        self.confidence
    }

    /// The method of the bounds.
    pub fn bounds_method(&self) -> BoundsMethod {
        self.method
    }

    /// The model.
    pub fn model(&self) -> RepairModel {
        self.model
    }

    /// The fitted time to the first failure.
    pub fn life(&self) -> impl Life + Clone + use<> {
        self.life.clone()
    }

    /// The same as a Weibull, which it is in all but the log-linear model.
    pub fn weibull(&self) -> Option<Weibull> {
        let at = self.maximum.at();
        match (&*self.surface, self.model) {
            (Surface::Gaps(gaps, _), _) => gaps.life(at).ok(),
            (_, RepairModel::LogLinear) => None,
            _ => Weibull::new(
                at.get(1).map_or(1.0, |shape| shape.exp()),
                self.life.inverse_cumulative_hazard(1.0),
            )
            .ok(),
        }
    }

    /// The fitted repair.
    pub fn repair(&self) -> Repair {
        self.surface.repair(self.maximum.at())
    }

    /// The fitted process, for a unit that starts new.
    pub fn process(&self) -> Result<RepairProcess<'static>> {
        RepairProcess::new(self.life(), self.repair())
    }

    /// The log-likelihood, with densities on the scale of time and no factorials.
    pub fn log_likelihood(&self) -> f64 {
        self.maximum.value()
    }

    /// Akaike's criterion.
    pub fn aic(&self) -> f64 {
        aic(self.log_likelihood(), self.model.parameter_count())
    }

    /// Akaike's criterion corrected for the number of failures; infinite if they are too few.
    pub fn aicc(&self) -> f64 {
        let k = self.model.parameter_count() as f64;
        self.aic() + 2.0 * k * (k + 1.0) / (self.failures - k - 1.0).max(0.0)
    }

    /// What was assumed, or set aside, to reach this fit.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn bounder(&self) -> Bounder<'_> {
        self.maximum.bounds(self.surface.likelihood(), self.method, self.confidence)
    }

    /// The profiles at the ends of the likelihood-ratio interval of `q`, over all its maxima.
    fn ends_of_q(&self) -> Option<[Profile; 2]> {
        let (Surface::Gaps(gaps, Some(scan)), &[scale, shape, q]) =
            (&*self.surface, self.maximum.at())
        else {
            return None;
        };
        let best = Profile { at: [scale, shape, q], value: self.log_likelihood() };
        Some(scan.hull(gaps, best, best.value - 0.5 * self.confidence.z().powi(2)))
    }

    fn q(&self, scan: &Scan) -> Result<Estimate> {
        let (q, variance) = (self.maximum.at()[2], self.maximum.covariance().get(2, 2));
        match self.ends_of_q().filter(|_| self.method != BoundsMethod::Wald || variance == 0.0) {
            None => self.bounder().coordinate(2, Scale::Linear),
            Some([low, high]) => {
                let lower = if low.at[2] <= scan.least() { 0.0 } else { low.at[2] };
                Ok(Estimate::new(q, (variance > 0.0).then(|| variance.sqrt()), (lower, high.at[2])))
            }
        }
    }

    /// The parameter of this name, from [`RepairModel::parameter_names`].
    pub fn parameter(&self, name: &str) -> Result<Estimate> {
        let bounder = self.bounder();
        let known = self.model.parameter_names().iter().copied().find(|&known| known == name);
        let estimate = match (&*self.surface, known) {
            (_, Some("shape")) => bounder.coordinate(1, Scale::Log),
            (Surface::Gaps(gaps, _), Some("scale")) => {
                bounder.quantity(|at| gaps.ln_scale(at), Scale::Log)
            }
            (Surface::Gaps(gaps, _), Some("alpha")) => {
                bounder.quantity(|at| gaps.ln_alpha(at[2]), Scale::Log)
            }
            (Surface::Gaps(_, Some(scan)), Some("q")) => return self.q(scan),
            (Surface::Counted(counted), Some("scale")) => {
                bounder.quantity(|at| at[0] + counted.end.ln(), Scale::Log)
            }
            (Surface::Counted(counted), Some("rate")) => {
                bounder.quantity(|at| counted.log_linear(at).beta0, Scale::Log)
            }
            (Surface::Counted(counted), Some("beta0")) => {
                bounder.quantity(|at| counted.log_linear(at).beta0, Scale::Linear)
            }
            (Surface::Counted(counted), Some("beta1")) => {
                bounder.coordinate(1, Scale::Linear).map(|growth| {
                    let per_time = |growth: f64| growth / counted.span;
                    Estimate::new(
                        per_time(growth.value),
                        growth.se.map(per_time),
                        (per_time(growth.lower), per_time(growth.upper)),
                    )
                })
            }
            _ => Err(Error::invalid(format_args!("{} has no parameter called {name}", self.model))),
        }?;
        // The bounds follow one maximum, and the region may hold another.
        let others =
            self.ends_of_q().filter(|_| self.method != BoundsMethod::Wald).into_iter().flatten();
        let lives = others.filter_map(|other| {
            if let Surface::Gaps(gaps, _) = &*self.surface {
                gaps.life(&other.at).ok()
            } else {
                None
            }
        });
        Ok(widened(
            estimate,
            lives.map(|life| if name == "shape" { life.shape() } else { life.scale() }),
        ))
    }

    /// All the parameters, with their names.
    pub fn parameters(&self) -> Result<Vec<(&'static str, Estimate)>> {
        self.model.parameter_names().iter().map(|&name| Ok((name, self.parameter(name)?))).collect()
    }
}

/// The estimate, with bounds that also hold these values.
fn widened(estimate: Estimate, values: impl Iterator<Item = f64>) -> Estimate {
    let bounds = values.fold((estimate.lower, estimate.upper), |(lower, upper), value| {
        (lower.min(value), upper.max(value))
    });
    Estimate::new(estimate.value, estimate.se, bounds)
}
