use std::fmt::{self, Display};
use std::str::FromStr;

use rel_num::{Error, Result, check};
use serde::{Deserialize, Serialize};

use super::{BOLTZMANN, Temperature};

/// The form in which life depends on one column of stresses, with an effect that a test estimates:
/// `ln life = constant + effect * covariate(level) + offset(level)`.
///
/// Levels are numbers as they stand in a table, where temperatures are in degrees Celsius.
///
/// ```
/// use rel_dist::StressLaw;
/// assert!((StressLaw::InversePower.factor(2.0, 5.0, 8.0)? - 2.56).abs() < 1e-14);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StressLaw {
    /// Life goes as `exp(E / kT)`; the effect is the activation energy `E` in electronvolts.
    Arrhenius,
    /// Life goes as `exp(E / kT) / T`; the effect is `E` in electronvolts.
    Eyring,
    /// Life goes as `V^-p`; the effect is the exponent `p`. Its text is `power`.
    #[serde(rename = "power")]
    InversePower,
    /// The logarithm of life is linear in the level; the effect is its slope.
    Linear,
}

impl StressLaw {
    /// What the effect multiplies.
    pub fn covariate(self, level: f64) -> Result<f64> {
        match self {
            Self::Arrhenius | Self::Eyring => {
                Ok(1.0 / (BOLTZMANN * Temperature::from_celsius(level)?.kelvin()))
            }
            Self::InversePower => Ok(-check::positive("a level under the power law", level)?.ln()),
            Self::Linear => check::finite("the level", level),
        }
    }

    /// The part of the logarithm of life that has no effect to estimate.
    pub fn offset(self, level: f64) -> Result<f64> {
        match self {
            Self::Eyring => Ok(-Temperature::from_celsius(level)?.kelvin().ln()),
            _ => Ok(0.0),
        }
    }

    /// How many times faster a unit ages at `level` than at `use_level`.
    pub fn factor(self, effect: f64, use_level: f64, level: f64) -> Result<f64> {
        let span = self.covariate(use_level)? - self.covariate(level)?;
        let ln_factor =
            check::finite("effect", effect)? * check::finite("the span of levels", span)?;
        Ok((ln_factor + self.offset(use_level)? - self.offset(level)?).exp())
    }

    fn name(self) -> &'static str {
        match self {
            Self::Arrhenius => "arrhenius",
            Self::Eyring => "eyring",
            Self::InversePower => "power",
            Self::Linear => "linear",
        }
    }
}

impl Display for StressLaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for StressLaw {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut laws =
            [Self::Arrhenius, Self::Eyring, Self::InversePower, Self::Linear].into_iter();
        laws.find(|law| law.name().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            Error::invalid(format_args!("there is no stress law called {text:?}"))
                .with_remedy("choose from arrhenius, eyring, power, linear")
        })
    }
}
