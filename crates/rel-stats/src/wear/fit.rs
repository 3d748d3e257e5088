//! Gamma and Wiener processes by maximum likelihood.

use std::fmt::{self, Display};
use std::str::FromStr;

use rel_dist::{AnyLife, GammaProcess, Life, WienerProcess};
use rel_num::{Error, Result, check, format};

use super::WearData;
use super::increments::Increments;
use crate::likelihood::{Bounder, Maximum, maximize};
use crate::{BoundsMethod, Confidence, Estimate, Scale};

/// A process by which wear builds up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WearModel {
    /// A [`GammaProcess`]: wear that only grows.
    GammaProcess,
    /// A [`WienerProcess`]: wear that can also fall.
    Wiener,
}

impl WearModel {
    /// The name, and those of the parameters.
    fn names(self) -> (&'static str, [&'static str; 2]) {
        match self {
            Self::GammaProcess => ("gamma-process", ["shape_rate", "rate"]),
            Self::Wiener => ("wiener", ["drift", "sigma"]),
        }
    }
}

impl Display for WearModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.names().0)
    }
}

impl FromStr for WearModel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut models = [Self::GammaProcess, Self::Wiener].into_iter();
        models.find(|model| model.names().0.eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            Error::invalid(format_args!("there is no wear model called {text:?}"))
                .with_remedy("choose gamma-process or wiener")
        })
    }
}

/// Fits one wear process to all units, from the gains between their measurements.
///
/// ```
/// use rel_dist::GammaProcess;
/// use rel_stats::{WearData, WearFitter, WearModel};
///
/// let times: Vec<f64> = (0..200).map(f64::from).collect();
/// let mut rows = WearData::builder();
/// for (&time, wear) in times.iter().zip(GammaProcess::new(2.0, 4.0)?.path(&times, 1)?) {
///     rows.push("pump", time, wear)?;
/// }
/// let fit = WearFitter::new(WearModel::GammaProcess).fit(&rows.build()?)?;
/// assert!(fit.quantile(50.0, 0.5)?.contains(100.0));
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct WearFitter {
    model: WearModel,
    start: Option<f64>,
    resolution: f64,
    bounds: BoundsMethod,
    confidence: Confidence,
}

impl WearFitter {
    /// With 95% likelihood-ratio bounds.
    pub fn new(model: WearModel) -> Self {
        Self {
            model,
            start: None,
            resolution: 0.0,
            bounds: BoundsMethod::default(),
            confidence: Confidence::default(),
        }
    }

    /// The wear of a new unit, which stands in for a missing measurement at time 0.
    ///
    /// Without it, a unit's wear before its first measurement is not used, and lives begin at the
    /// mean of the measurements at time 0, or at 0 if there are none.
    #[must_use]
    pub fn with_start(self, start: f64) -> Self {
        Self { start: Some(start), ..self }
    }

    /// For a gamma process, a change smaller than this says only that the gain was below it.
    #[must_use]
    pub fn with_resolution(self, resolution: f64) -> Self {
        Self { resolution, ..self }
    }

    /// How the bounds are found.
    #[must_use]
    pub fn with_bounds(self, bounds: BoundsMethod) -> Self {
        Self { bounds, ..self }
    }

    /// How sure they are.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// Maximises the likelihood.
    pub fn fit(self, data: &WearData) -> Result<WearFit> {
        let resolution = check::non_negative("resolution", self.resolution)?;
        let given = self.start.map(|start| check::finite("start", start)).transpose()?;
        let increments = Increments::new(data, self.model, given, resolution)?;
        let maximum = maximize(&increments, &[0.0; 2], &[]).map_err(|stop| {
            stop.to_error(
                if stop.coordinate == 0 { "the rate of wear" } else { "its steadiness" },
                true,
            )
        })?;
        let new = || {
            data.paths().iter().filter(|path| path.times()[0] == 0.0).map(|path| path.values()[0])
        };
        let start = given
            .unwrap_or(new().fold(0.0, |sum, value| sum + value) / new().count().max(1) as f64);
        Ok(WearFit { increments, maximum, start, settings: self })
    }
}

/// A fitted wear process, with bounds on it and on the life that it gives.
///
/// A `level` is the measurement at which a unit has failed. For a Wiener process it may lie below
/// the [`start`](Self::start), as it does for a strength that falls.
#[derive(Debug, Clone)]
pub struct WearFit {
    increments: Increments,
    maximum: Maximum,
    start: f64,
    settings: WearFitter,
}

impl WearFit {
    /// The model that was fitted.
    pub fn model(&self) -> WearModel {
        self.increments.model
    }

    /// The process, if it is a gamma process.
    pub fn gamma_process(&self) -> Option<GammaProcess> {
        let [shape_rate, rate] = self.increments.parameters(self.maximum.at());
        GammaProcess::new(shape_rate, rate).ok().filter(|_| self.model() == WearModel::GammaProcess)
    }

    /// The process, if it is a Wiener process.
    pub fn wiener_process(&self) -> Option<WienerProcess> {
        let [drift, sigma] = self.increments.parameters(self.maximum.at());
        WienerProcess::new(drift, sigma).ok().filter(|_| self.model() == WearModel::Wiener)
    }

    /// The wear of a new unit.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The number of gains between measurements.
    pub fn increments(&self) -> usize {
        self.increments.count()
    }

    /// The maximum of the likelihood, with its value and Akaike's criterion.
    pub fn maximum(&self) -> &Maximum {
        &self.maximum
    }

    /// `shape_rate` and `rate`, or `drift` and `sigma`.
    pub fn parameters(&self) -> Result<Vec<(&'static str, Estimate)>> {
        let estimate = |(index, name): (usize, &'static str)| {
            let scale = if name == "drift" { Scale::Linear } else { Scale::Log };
            let score = |at: &[f64]| scale.score(self.increments.parameters(at)[index]);
            Ok((name, self.bounder().quantity(score, scale)?))
        };
        self.model().names().1.into_iter().enumerate().map(estimate).collect()
    }

    /// The time until a new unit reaches `level`.
    pub fn life(&self, level: f64) -> Result<AnyLife> {
        self.remaining_life(level, self.start)
    }

    /// The time until a unit reaches `level`, from a measurement just made.
    pub fn remaining_life(&self, level: f64, measured: f64) -> Result<AnyLife> {
        self.increments.passage(self.maximum.at(), self.margin(level, measured)?)
    }

    /// The probability that a new unit has not reached `level` by `time`.
    pub fn reliability(&self, level: f64, time: f64) -> Result<Estimate> {
        if check::finite("time", time)? <= 0.0 {
            return Ok(Estimate::exact(1.0));
        }
        let score = |life: &AnyLife| match life.cumulative_hazard(time) {
            tiny if tiny < 1e-200 => life.ln_cdf(time),
            cumulative => cumulative.ln(),
        };
        self.estimate(level, self.start, score, Scale::LogLog)
    }

    /// The time by which this fraction of new units has reached `level`.
    pub fn quantile(&self, level: f64, fraction: f64) -> Result<Estimate> {
        self.remaining_quantile(level, self.start, fraction)
    }

    /// The same for the units that have just been measured at one value.
    pub fn remaining_quantile(&self, level: f64, measured: f64, fraction: f64) -> Result<Estimate> {
        let cumulative = -(-check::open_probability("the fraction", fraction)?).ln_1p();
        self.estimate(
            level,
            measured,
            |life| life.inverse_cumulative_hazard(cumulative).ln(),
            Scale::Log,
        )
    }

    fn margin(&self, level: f64, measured: f64) -> Result<f64> {
        let falls =
            self.model() == WearModel::Wiener && check::finite("level", level)? < self.start;
        let margin = check::finite("level", level)? - check::finite("the measured wear", measured)?;
        if margin != 0.0 && (margin < 0.0) == falls {
            return Ok(margin);
        }
        let [level, measured] = [level, measured].map(format::exact);
        Err(Error::no_answer(format_args!(
            "a wear of {measured} has already reached the level of {level}"
        )))
    }

    fn estimate(
        &self,
        level: f64,
        measured: f64,
        score: impl Fn(&AnyLife) -> f64,
        scale: Scale,
    ) -> Result<Estimate> {
        let margin = self.margin(level, measured)?;
        let at_point =
            |at: &[f64]| self.increments.passage(at, margin).map_or(f64::NAN, |life| score(&life));
        self.bounder().quantity(at_point, scale)
    }

    fn bounder(&self) -> Bounder<'_> {
        self.maximum.bounds(&self.increments, self.settings.bounds, self.settings.confidence)
    }
}
