//! The likelihood of wear in units that may differ, and may be under stress.
//!
//! | Model | Its coordinates, each from an estimate by moments |
//! |---|---|
//! | a line | intercept, slope, the `asinh` of the sd of each, correlation, log noise |
//! | Wiener | drift, the `asinh` of its variance, log sigma |
//! | gamma | log shape, log mean gain, the `asinh` of the units' variance |
//!
//! They hold at the centre of the stresses, and a slope for each stress follows them.

use std::sync::Arc;

use rel_num::{Error, Result, vector};

use super::line::Line;
use super::moments::typical;
use super::process::{Gamma, Wiener};
use super::state::Wear;
use super::summary::{Clock, Gains, Readings, Summaries};
use super::{PathShape, WearData, WearModel, WearPath, WearStress};
use crate::likelihood::{Likelihood, Maximum, NoMaximum, Verdict, maximize};

/// The coordinate of a line's correlation.
pub(super) const CORRELATION: usize = 4;
/// Estimates by moments take in the noise too, so the search starts a little below them.
const FIRST_SPREAD: f64 = 0.7;
/// The moments need the effects of the stresses, and the search for those needs the moments.
const PASSES_UNDER_STRESS: usize = 3;

/// What is fitted.
#[derive(Debug, Clone, Copy)]
pub(super) struct Form {
    pub model: WearModel,
    pub shape: PathShape,
    pub has_unit_effects: bool,
    pub start: Option<f64>,
    pub clock: Clock,
}

impl Form {
    pub(super) fn summaries(&self, data: &WearData) -> Result<Summaries> {
        if !self.model.is_path() {
            let gains = |path| Gains::new(path, self.start, self.clock);
            return Ok(Summaries::Gains(data.paths().iter().map(gains).collect()));
        }

        let readings = |path: &WearPath| {
            let found = Readings::new(path, self.shape, self.clock);
            found.map_err(|error| error.at(format_args!("unit {}", path.name())))
        };
        data.paths().iter().map(readings).collect::<Result<_>>().map(Summaries::Readings)
    }

    /// The coordinates before those of the stresses.
    pub(super) fn dimension(&self) -> usize {
        if self.model.is_path() { 6 } else { 3 }
    }

    /// The coordinate that says how much the units' rates differ.
    pub(super) fn rate_spread(&self) -> usize {
        match self.model {
            WearModel::Wiener => 1,
            WearModel::Gamma => 2,
            _ => 3,
        }
    }

    pub(super) fn fixed(&self) -> Vec<usize> {
        match self.model {
            WearModel::LinearPath => Vec::new(),
            WearModel::Destructive => vec![2, 3, CORRELATION],
            _ if self.has_unit_effects => Vec::new(),
            _ => vec![self.rate_spread()],
        }
    }
}

/// The logarithm of each unit's pace is minus its offset and its covariates times the slopes.
#[derive(Debug, Clone)]
pub(super) struct Paces {
    pub covariates: Vec<Vec<f64>>,
    /// Empty without stresses.
    pub offsets: Vec<f64>,
    /// The covariates in use, the offset there, and the unit of each covariate.
    pub in_use: Vec<f64>,
    offset_in_use: f64,
    pub units: Vec<f64>,
}

impl Paces {
    pub(super) fn new(stresses: &[WearStress], count: usize) -> Result<Self> {
        let mut paces = Self {
            covariates: Vec::new(),
            offsets: vec![0.0; if stresses.is_empty() { 0 } else { count }],
            in_use: Vec::new(),
            offset_in_use: 0.0,
            units: Vec::new(),
        };

        for stress in stresses {
            if stress.covariates.len() != count {
                let cause = format!("{} needs one level for each of {count} units", stress.name);
                return Err(Error::invalid(cause));
            }
            let (least, greatest) = vector::range(&stress.covariates);
            let centre = vector::sum(&stress.covariates) / count as f64;
            let unit = 0.5 * (greatest - least);
            paces.covariates.push(stress.covariates.iter().map(|x| (x - centre) / unit).collect());
            paces.in_use.push(-centre / unit);
            paces.units.push(unit);

            let offset = vector::sum(&stress.offsets) / count as f64;
            paces.offset_in_use -= offset;
            for (total, own) in paces.offsets.iter_mut().zip(&stress.offsets) {
                *total += own - offset;
            }
        }
        Ok(paces)
    }

    pub(super) fn of_unit(&self, slopes: &[f64], unit: usize) -> f64 {
        let terms = self.covariates.iter().zip(slopes).map(|(column, slope)| column[unit] * slope);
        -self.offsets.get(unit).unwrap_or(&0.0) - terms.sum::<f64>()
    }

    pub(super) fn in_use(&self, slopes: &[f64]) -> f64 {
        -self.offset_in_use - vector::dot(&self.in_use, slopes)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Population {
    pub form: Form,
    pub units: Arc<Summaries>,
    pub count: usize,
    pub paces: Paces,
    /// The estimates by moments, whose spreads are the units of the coordinates.
    pub typical: Wear,
    /// The time at which the coordinates take a line's intercept.
    pub origin: f64,
}

impl Population {
    /// The population, with its maximum or the reason for none.
    pub(super) fn fit(
        form: Form,
        data: &WearData,
        paces: Paces,
    ) -> Result<(Self, Result<Maximum, NoMaximum>)> {
        let units = Arc::new(form.summaries(data)?);
        let count = data.paths().len();
        let mut slopes = vec![0.0; paces.covariates.len()];
        let mut passes = if slopes.is_empty() { 1 } else { PASSES_UNDER_STRESS };

        loop {
            let ln_paces: Vec<f64> = (0..count).map(|unit| paces.of_unit(&slopes, unit)).collect();
            let (typical, origin) = typical(&form, &units, &ln_paces)?;
            let population =
                Self { form, units: units.clone(), count, paces: paces.clone(), typical, origin };
            let outcome = population.search(&slopes);

            passes -= 1;
            if passes == 0 {
                return Ok((population, outcome));
            }
            let reached = outcome.as_ref().map_or_else(|stop| &stop.at[..], Maximum::at);
            slopes = reached[form.dimension()..].to_vec();
        }
    }

    fn search(&self, slopes: &[f64]) -> Result<Maximum, NoMaximum> {
        let fixed = self.form.fixed();
        let mut start = [&vec![0.0; self.form.dimension()], slopes].concat();
        for (coordinate, x) in start.iter_mut().enumerate() {
            if self.limits(coordinate).0 == 0.0 && !fixed.contains(&coordinate) {
                *x = FIRST_SPREAD;
            }
        }

        let outcome = maximize(self, &start, &fixed);
        let Err(stop) = &outcome else { return outcome };
        if self.form.model != WearModel::LinearPath || stop.verdict == Verdict::Cancelled {
            return outcome;
        }

        // A spread that meets 0 leaves the correlation adrift, though either sign may lead higher.
        let is_higher = |found: &Maximum| found.value() >= stop.value - 1e-6;
        for (correlation, fixed) in [(1.0, &[][..]), (-1.0, &[]), (0.0, &[CORRELATION])] {
            start[CORRELATION] = correlation;
            if let Some(found) = maximize(self, &start, fixed).ok().filter(is_higher) {
                return Ok(found);
            }
        }
        outcome
    }

    /// At the centre of the stresses, on the clock of the summaries.
    pub(super) fn wear(&self, at: &[f64]) -> Wear {
        match self.typical {
            Wear::Line { line, is_logarithmic } => {
                let units = [line.intercept_variance, line.slope_variance].map(f64::sqrt);
                let sds = [units[0] * at[2].sinh(), units[1] * at[3].sinh()];
                let line = Line {
                    intercept: line.intercept + units[0] * at[0],
                    slope: line.slope + units[1] * at[1],
                    intercept_variance: sds[0] * sds[0],
                    covariance: at[CORRELATION] * sds[0] * sds[1],
                    slope_variance: sds[1] * sds[1],
                    noise_variance: line.noise_variance * (2.0 * at[5]).exp(),
                };
                Wear::Line { line: line.retimed(-self.origin, 1.0), is_logarithmic }
            }
            Wear::Wiener(process) => Wear::Wiener(Wiener {
                drift: process.drift + process.drift_variance.sqrt() * at[0],
                drift_variance: process.drift_variance * at[1].sinh(),
                diffusion: process.diffusion * (2.0 * at[2]).exp(),
            }),
            Wear::Gamma(process) => Wear::Gamma(Gamma {
                shape_rate: process.shape_rate * at[0].exp(),
                rate: process.rate * (at[0] - at[1]).exp(),
                unit_variance: process.unit_variance * at[2].sinh(),
            }),
        }
    }

    pub(super) fn slopes<'a>(&self, at: &'a [f64]) -> &'a [f64] {
        &at[self.form.dimension()..]
    }

    /// Of a new unit in use, in the unit of the ages.
    pub(super) fn wear_in_use(&self, at: &[f64]) -> Wear {
        self.wear(at).paced(self.paces.in_use(self.slopes(at)) - self.form.clock.span.ln())
    }

    /// Of one unit at its own stresses and given its measurements, in the unit of the ages.
    pub(super) fn wear_of_unit(&self, at: &[f64], unit: usize) -> Wear {
        let own = self.wear(at).paced(self.paces.of_unit(self.slopes(at), unit));
        own.given(&self.units, unit).paced(-self.form.clock.span.ln())
    }
}

impl Likelihood for Population {
    fn value(&self, at: &[f64]) -> f64 {
        let wear = self.wear(at);
        let slopes = self.slopes(at);
        let of_unit =
            |unit| wear.paced(self.paces.of_unit(slopes, unit)).log_likelihood(&self.units, unit);
        let total: f64 = (0..self.count).map(of_unit).sum();
        if total.is_finite() { total } else { f64::NEG_INFINITY }
    }

    fn limits(&self, coordinate: usize) -> (f64, f64) {
        let is_path = self.form.model.is_path();
        if coordinate == self.form.rate_spread() || is_path && coordinate == 2 {
            (0.0, f64::INFINITY)
        } else if is_path && coordinate == CORRELATION {
            (-1.0, 1.0)
        } else {
            (f64::NEG_INFINITY, f64::INFINITY)
        }
    }
}
