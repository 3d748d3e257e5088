//! The models of a repair history, and their ranking.

use std::fmt::{self, Display};
use std::str::FromStr;

use rel_num::{Error, Result, parallel, sort};
use serde::Serialize;

use super::{IntervalCounts, RepairFit};
use crate::RepairData;

/// A model that can be fitted to repair histories. The life in each is a Weibull.
///
/// ```
/// use rel_renewal::{RepairData, RepairModel};
///
/// let data = RepairData::one_unit(&[310.0, 540.0, 700.0, 820.0, 905.0, 970.0], Some(1000.0))?;
/// let fit = RepairModel::PowerLaw.fit(&data)?;
/// assert!(fit.parameter("shape")?.value > 2.0);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RepairModel {
    /// Failures at a constant `rate`.
    Constant,
    /// Minimal repair, with `(t / scale)^shape` failures expected by `t`.
    PowerLaw,
    /// Minimal repair, at the rate `exp(beta0 + beta1 t)`.
    LogLinear,
    /// Perfect repair, with `shape` and `scale`.
    Renewal,
    /// Kijima's type I, with `shape`, `scale` and `q`.
    Kijima1,
    /// Kijima's type II, with `shape`, `scale` and `q`.
    Kijima2,
    /// Each life is `alpha` times the one before, and the first has `shape` and `scale`.
    QuasiRenewal,
}

impl RepairModel {
    /// Every model, from the plainest.
    pub const ALL: &[Self] = &[
        Self::Constant,
        Self::PowerLaw,
        Self::LogLinear,
        Self::Renewal,
        Self::Kijima1,
        Self::Kijima2,
        Self::QuasiRenewal,
    ];

    /// The name in text: `power-law`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Constant => "constant",
            Self::PowerLaw => "power-law",
            Self::LogLinear => "log-linear",
            Self::Renewal => "renewal",
            Self::Kijima1 => "kijima1",
            Self::Kijima2 => "kijima2",
            Self::QuasiRenewal => "quasi-renewal",
        }
    }

    /// The names of the parameters.
    pub fn parameter_names(self) -> &'static [&'static str] {
        match self {
            Self::Constant => &["rate"],
            Self::LogLinear => &["beta0", "beta1"],
            Self::PowerLaw | Self::Renewal => &["shape", "scale"],
            Self::Kijima1 | Self::Kijima2 => &["shape", "scale", "q"],
            Self::QuasiRenewal => &["shape", "scale", "alpha"],
        }
    }

    pub(super) fn parameter_count(self) -> usize {
        self.parameter_names().len()
    }

    pub(super) fn is_kijima(self) -> bool {
        matches!(self, Self::Kijima1 | Self::Kijima2)
    }

    /// Whether repair leaves the rate of failures as it was.
    pub fn is_poisson(self) -> bool {
        matches!(self, Self::Constant | Self::PowerLaw | Self::LogLinear)
    }

    /// Fits by maximum likelihood. Kijima's `q` is searched over all of `[0, 1]`.
    pub fn fit(self, data: &RepairData) -> Result<RepairFit> {
        RepairFit::of_histories(self, data)
    }

    /// Fits a constant or a power-law rate that is multiplied, for each unit, by a gamma variable
    /// of mean 1 and variance `unit_variance`.
    ///
    /// # Errors
    ///
    /// For any other model, for one unit, or as [`fit`](Self::fit).
    pub fn fit_with_unit_effects(self, data: &RepairData) -> Result<RepairFit> {
        RepairFit::with_unit_effects(self, data)
    }

    /// Fits a constant, power-law or log-linear rate to counts in intervals.
    pub fn fit_counts(self, counts: &IntervalCounts) -> Result<RepairFit> {
        RepairFit::of_counts(self, counts)
    }
}

impl Display for RepairModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for RepairModel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|model| model.name().eq_ignore_ascii_case(text)).ok_or_else(
            || {
                let names: Vec<_> = Self::ALL.iter().map(|model| model.name()).collect();
                Error::invalid(format_args!("there is no repair model called {text}"))
                    .with_remedy(format_args!("choose from {}", names.join(", ")))
            },
        )
    }
}

/// All the models that can be fitted, from the least AICc to the greatest.
///
/// ```
/// use rel_renewal::prelude::*;
///
/// let data = RepairData::one_unit(&[40.0, 55.0, 170.0, 210.0, 340.0, 365.0, 480.0], Some(520.0))?;
/// assert_eq!(RepairRanking::new(&data)?.best().model(), RepairModel::Constant);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RepairRanking {
    fits: Vec<RepairFit>,
    refusals: Vec<(RepairModel, Error)>,
}

impl RepairRanking {
    /// Fits every model to repair histories. A constant and a power-law rate are also fitted with
    /// unit effects, and ranked if the test of equal rates fails at 5%.
    ///
    /// # Errors
    ///
    /// Only if none can be fitted.
    pub fn new(data: &RepairData) -> Result<Self> {
        /// A variance cannot fall below 0, where the penalty of AICc does not hold. A test does.
        const DIFFER: f64 = 0.05;

        let differ =
            |fit: &RepairFit| fit.equal_rates_test().is_ok_and(|test| test.p_value < DIFFER);
        let mut ranking = Self::of(RepairModel::ALL, |model| model.fit(data))?;
        for model in [RepairModel::Constant, RepairModel::PowerLaw] {
            let fit = model.fit_with_unit_effects(data).ok();
            ranking.fits.extend(fit.filter(differ));
        }

        rel_num::work::checkpoint()?;
        sort::by_number(&mut ranking.fits, RepairFit::aicc);
        Ok(ranking)
    }

    /// Fits the three Poisson models to counts in intervals.
    pub fn from_counts(counts: &IntervalCounts) -> Result<Self> {
        Self::of(&RepairModel::ALL[..3], |model| model.fit_counts(counts))
    }

    fn of(
        models: &[RepairModel],
        fit: impl Fn(RepairModel) -> Result<RepairFit> + Sync,
    ) -> Result<Self> {
        let (mut fits, mut refusals) = (Vec::new(), Vec::new());
        let outcomes = parallel::map_stage("fitting models", models.len(), |i| fit(models[i]))?;
        for (&model, outcome) in models.iter().zip(outcomes) {
            match outcome {
                Ok(fit) => fits.push(fit),
                Err(error) => refusals.push((model, error)),
            }
        }
        sort::by_number(&mut fits, RepairFit::aicc);
        if fits.is_empty() { Err(refusals.swap_remove(0).1) } else { Ok(Self { fits, refusals }) }
    }

    /// The fit of the least AICc.
    pub fn best(&self) -> &RepairFit {
        &self.fits[0]
    }

    /// How far a fit's AICc lies above the best; infinite if there are too few failures for it.
    pub fn excess(&self, fit: &RepairFit) -> f64 {
        if fit.description() == self.best().description() {
            0.0
        } else {
            (fit.aicc() - self.best().aicc()).min(f64::INFINITY)
        }
    }

    /// The fits, the best first.
    pub fn fits(&self) -> &[RepairFit] {
        &self.fits
    }

    /// The models that could not be fitted, and why.
    pub fn refusals(&self) -> &[(RepairModel, Error)] {
        &self.refusals
    }
}
