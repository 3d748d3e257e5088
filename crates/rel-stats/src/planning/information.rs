//! What one unit of a planned test is expected to tell.

use rel_dist::{AnyLife, Life};
use rel_num::{Error, Result, check, quad};

use crate::Family;
use crate::fit::location_scale::Standard;

/// Beyond this cumulative hazard, censoring takes nothing from the information.
const ALL_FAILED: f64 = 50.0;
/// So far below its end, in the logarithm of the cumulative hazard, an integral has nothing left.
const DEPTH: f64 = 45.0;
const TOLERANCE: f64 = 1e-9;

/// The life that a plan assumes, as a location and a spread of the logarithm of age.
#[derive(Debug, Clone)]
pub(super) struct PlanningLife {
    pub family: Family,
    standard: Standard,
    pub life: AnyLife,
    pub spread: f64,
}

impl PlanningLife {
    pub(super) fn new(life: &AnyLife) -> Result<Self> {
        let families =
            [Family::Exponential, Family::Weibull, Family::Lognormal, Family::Loglogistic];
        for family in families {
            if let (Some(values), Some(standard)) = (family.parameters_of(life), family.standard())
            {
                let spread = match family {
                    Family::Exponential => 1.0,
                    Family::Lognormal => values[1],
                    _ => 1.0 / values[0],
                };
                return Ok(Self { family, standard, life: life.clone(), spread });
            }
        }
        Err(Error::invalid(
            "a test is planned for a Weibull, lognormal, exponential or loglogistic life",
        ))
    }

    pub(super) fn has_known_spread(&self) -> bool {
        self.family == Family::Exponential
    }

    /// The slope of the logarithm of a quantile in the logarithm of the spread, over the spread.
    pub(super) fn score(&self, probability: f64) -> Result<f64> {
        let probability = check::open_probability("the fraction failed", probability)?;
        Ok(self.standard.inverse_cumulative_hazard(-(-probability).ln_1p()))
    }

    /// Fisher's information of a unit that runs to the age `end`, in the location over the spread
    /// and the logarithm of the spread: for the first, for both, and for the second.
    ///
    /// It is the mean, over the failures that are seen, of the square of the log hazard's gradient.
    pub(super) fn information(&self, end: f64) -> Result<[f64; 3]> {
        let last = self.life.cumulative_hazard(end).min(ALL_FAILED).ln();
        if !(last > -600.0) {
            return Ok([0.0; 3]);
        }

        let gradient = |cumulative: f64| {
            let z = self.standard.inverse_cumulative_hazard(cumulative);
            let slope = match self.standard {
                Standard::ExtremeValue => 1.0,
                Standard::Normal => self.standard.hazard(z) - z,
                Standard::Logistic => 1.0 - self.standard.hazard(z),
            };
            [slope, 1.0 + z * slope]
        };
        let knots = [DEPTH, 12.0, 4.0, 0.0].map(|depth| last - depth);

        let mut entries = [0.0; 3];
        for (entry, (i, j)) in entries.iter_mut().zip([(0, 0), (0, 1), (1, 1)]) {
            let integrand = |x: f64| {
                let gradient = gradient(x.exp());
                gradient[i] * gradient[j] * (x - x.exp()).exp()
            };
            *entry = quad::integrate(integrand, &knots, TOLERANCE)?.value;
        }
        Ok(entries)
    }
}
