//! `wear`: a model of wear from measurements.

mod answer;

pub use answer::{FittedWear, RemainingLife, UnitOutlook, WearAnswer, WearLife};
use rel_dist::{Life, TemperatureUnit};
use rel_io::DataTable;
use rel_num::sort;
use rel_plot::{wear_chart, wear_fit_chart};
use rel_stats::{
    BoundsMethod, Confidence, PathShape, PseudoFailures, WearData, WearFit, WearModel, WearStress,
};
use rel_study_derive::Options;

use crate::estimation::levels::{require_temperature, temperature_unit};
use crate::session::Session;
use crate::{AtAge, ByName, Drawing, Error, Named, Quantile, Result, StressModel, Table};

/// The quantiles that are given if none is asked for: the B10 life and the median.
const USUAL_QUANTILES: [f64; 2] = [0.1, 0.5];

/// Fits a model of wear to measurements.
#[derive(Debug, Clone, Options)]
pub struct WearRequest {
    /// The measurements.
    #[option(flatten)]
    table: Table,
    /// `gamma-process` for wear that only grows, `wiener` for wear that can fall too, `linear-path`
    /// for a line of each unit's own that is measured with noise, or `destructive` for one reading
    /// a unit.
    #[option(required_unless = "pseudo")]
    model: Option<WearModel>,
    /// Let each unit of a process have a rate of its own.
    #[option(requires = "model")]
    unit_effects: bool,
    /// For a linear path or a destructive test: linear, or exponential if the log of the wear is
    /// straight in time, or power if it is so in the log of time.
    #[option(value = "SHAPE", requires = "model", default = PathShape::Linear)]
    path: Option<PathShape>,
    /// A stress that speeds the wear, and its law: arrhenius, eyring, power or linear.
    #[option(value = "COLUMN=LAW", requires = "model use", conflicts = "pseudo")]
    stress: Vec<Named<StressModel>>,
    /// The level of each stress in use.
    #[option(name = "use", value = "COLUMN=LEVEL", requires = "stress")]
    in_use: Vec<Named<f64>>,
    /// The unit of temperatures, in the table and in `use`, where the header names none. By default
    /// Celsius.
    #[option(value = "C|K|F")]
    temperature_unit: Option<TemperatureUnit>,
    /// The measurement at which a unit has failed.
    #[option(value = "X")]
    failure_level: Option<f64>,
    /// Give the life that is left to a unit just measured at this value.
    #[option(value = "X", requires = "failure-level model")]
    measured: Option<f64>,
    /// Give bounds on the life that is left to these units, by their own measurements.
    #[option(value = "NAME,...", requires = "failure-level model")]
    unit: Vec<String>,
    /// Give pseudo failure times, from a linear, exponential or power curve through each unit.
    #[option(value = "SHAPE", requires = "failure-level")]
    pseudo: Option<PathShape>,
    /// The wear of a new unit, for units that were not measured at time 0.
    #[option(value = "X")]
    start: Option<f64>,
    /// The least change that can be measured, for a gamma process.
    #[option(value = "X", default = 0.0)]
    resolution: Option<f64>,
    /// How the bounds are found.
    #[option(default = BoundsMethod::Likelihood)]
    bounds: Option<BoundsMethod>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
    /// Ages at which to give the reliability.
    #[option(value = "T,...", requires = "failure-level model")]
    at: Vec<f64>,
    /// Fractions failed for which to give the age; by default 0.1 and 0.5.
    #[option(value = "P,...", requires = "failure-level model")]
    quantile: Vec<f64>,
}

impl WearRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<WearAnswer> {
        let table = session.open(&self.table)?;
        let columns: Vec<&str> = self.stress.iter().map(|stress| stress.name.as_str()).collect();
        let read = session.note(match self.model {
            Some(WearModel::Destructive) => table.destructive_data(&columns)?,
            _ => table.wear_data_with(&columns)?,
        });
        let stresses = self.stresses(&table, &read.levels, session)?;
        let data = read.data;

        let process = self.model.map(|model| self.fit(model, &data, &stresses)).transpose()?;
        let fit =
            process.as_ref().map(|process| self.describe(process, &data, session)).transpose()?;
        let pseudo_failures = match (self.pseudo, self.failure_level) {
            (Some(shape), Some(level)) => Some(PseudoFailures::new(&data, shape, level)?),
            _ => None,
        };

        let level = self.failure_level;
        let unit = session.time_unit();
        let chart = Drawing::new(move || match &process {
            Some(process) => wear_fit_chart(&data, process, level, &unit),
            None => Ok(wear_chart(&data, level)),
        });
        Ok(WearAnswer { fit, pseudo_failures, shape: self.pseudo, chart })
    }

    fn stresses(
        &self,
        table: &DataTable,
        levels: &[Vec<f64>],
        session: &mut Session,
    ) -> Result<Vec<WearStress>> {
        require_temperature(
            self.temperature_unit,
            self.stress.iter().any(|stress| stress.value.is_thermal()),
        )?;
        if self.in_use.len() > self.stress.len() {
            return Err(Error::invalid("`use` gives more levels than there are stresses"));
        }

        let mut stresses = Vec::new();
        for (Named { name, value: model }, levels) in self.stress.iter().zip(levels) {
            let law = model.law().ok_or_else(|| {
                Error::invalid(format_args!("wear takes no factor, and so {name} needs a law"))
                    .suggest("where", format_args!("{name}=LEVEL"))
            })?;
            let in_use = self.in_use.iter().find(|level| level.name == *name).ok_or_else(|| {
                Error::invalid(format_args!("no level is given for {name}"))
                    .suggest("use", format_args!("{name}=LEVEL"))
            })?;

            let mut levels = [&[in_use.value], &levels[..]].concat();
            if model.is_thermal() {
                let (unit, doubt) =
                    temperature_unit(table, name, &levels[1..], self.temperature_unit)?;
                levels = levels
                    .into_iter()
                    .map(|level| unit.to_celsius(level))
                    .collect::<Result<_>>()?;
                session.warn(doubt);
            }
            stresses.push(WearStress::new(name, law, &levels[1..], levels[0])?);
        }
        Ok(stresses)
    }

    fn fit(&self, model: WearModel, data: &WearData, stresses: &[WearStress]) -> Result<WearFit> {
        let mut fitter = model.fitter().with_resolution(self.resolution()).with_path(self.path());
        if self.unit_effects {
            fitter = fitter.with_unit_effects();
        }
        if let Some(start) = self.start {
            fitter = fitter.with_start(start);
        }
        Ok(fitter
            .fit_under(data, stresses)?
            .with_bounds(self.bounds())
            .with_confidence(self.confidence))
    }

    fn describe(
        &self,
        fit: &WearFit,
        data: &WearData,
        session: &mut Session,
    ) -> Result<FittedWear> {
        let gamma = fit.gamma_process().map(|process| process.to_string());
        let wiener = fit.wiener_process().map(|process| process.to_string());

        // Only a life needs the start.
        let mut warnings = fit.coded_warnings();
        warnings.retain(|it| {
            self.failure_level.is_some() || it.code() != rel_stats::codes::START_TRACED_BACK
        });
        session.warn(warnings);

        Ok(FittedWear {
            level: self.confidence.into(),
            process: gamma.or(wiener),
            increments: fit.increments(),
            log_likelihood: fit.log_likelihood(),
            aic: fit.aic(),
            parameters: fit.parameters()?.into_iter().collect(),
            effects: fit.effects()?.into_iter().collect(),
            checks: fit.checks(),
            life: self.failure_level.map(|level| self.life(fit, data, level)).transpose()?,
            unit_effects: fit.has_unit_effects(),
            account: self.account(fit, data),
            meanings: self.stress.iter().map(|stress| stress.value.meaning()).collect(),
            model: fit.model(),
            bounds: self.bounds(),
        })
    }

    fn account(&self, fit: &WearFit, data: &WearData) -> String {
        let is_process = matches!(fit.model(), WearModel::Gamma | WearModel::Wiener);
        let form = match self.path() {
            _ if is_process && fit.has_unit_effects() => " with unit effects",
            PathShape::Exponential => " of log wear",
            PathShape::Power => " of log wear against log age",
            _ => "",
        };
        let source = match is_process {
            true => format!("{} gains", fit.increments()),
            false => format!("{} readings of {} units", data.measurements(), data.paths().len()),
        };

        let levels = self.in_use.iter().map(|level| format!(", at {}={}", level.name, level.value));
        format!(
            "{}{form} by maximum likelihood from {source}{}",
            fit.model(),
            levels.collect::<String>()
        )
    }

    fn fractions(&self) -> &[f64] {
        if self.quantile.is_empty() { &USUAL_QUANTILES } else { &self.quantile }
    }

    fn life(&self, fit: &WearFit, data: &WearData, level: f64) -> Result<WearLife> {
        let quantiles = Quantile::all(self.fractions(), &|p| fit.quantile(level, p));
        let is_named = fit.gamma_process().is_some() || fit.wiener_process().is_some();
        let life = is_named.then(|| fit.life(level)).transpose()?;

        let mut remaining = None;
        if let Some(measured) = self.measured {
            let left = fit.remaining_life(level, measured)?;
            remaining = Some(RemainingLife {
                mean_life: left.mean(),
                distribution: left,
                quantiles: Quantile::all(self.fractions(), &|p| {
                    fit.remaining_quantile(level, measured, p)
                })?,
                measured,
            });
        }

        Ok(WearLife {
            start: fit.start(),
            mean_life: life.as_ref().map(Life::mean),
            distribution: life,
            at: AtAge::all(&self.at, &|time| fit.reliability(level, time))?,
            quantiles: quantiles?,
            remaining,
            units: self.outlooks(fit, data, level)?,
        })
    }

    fn outlooks(&self, fit: &WearFit, data: &WearData, level: f64) -> Result<ByName<UnitOutlook>> {
        let mut asked = ByName::default();
        for name in &self.unit {
            let quantile = |&probability: &f64| {
                Ok(Quantile { probability, time: fit.unit_quantile(level, name, probability)? })
            };
            asked.push(name, self.fractions().iter().map(quantile).collect::<Result<Vec<_>>>()?);
        }
        if fit.model() == WearModel::Destructive {
            return Ok(ByName::default());
        }

        let early = fit.unit_quantiles(level, USUAL_QUANTILES[0])?;
        let median = fit.unit_quantiles(level, USUAL_QUANTILES[1])?;
        let mut units = Vec::new();
        for (index, path) in data.paths().iter().enumerate() {
            let last = path.times().len() - 1;
            let outlook = UnitOutlook {
                age: path.times()[last],
                measured: path.values()[last],
                remaining_b10: early[index],
                remaining_median: median[index],
                quantiles: asked.get(path.name()).cloned(),
            };
            units.push((path.name(), outlook));
        }
        sort::by_number(&mut units, |(_, unit)| unit.remaining_b10);
        Ok(units.into_iter().collect())
    }
}
