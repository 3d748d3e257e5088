//! The levels of stresses and covariates, and the laws by which they act.

use std::fmt::{self, Display};

use rel_dist::{StressLaw, TemperatureUnit};
use rel_io::DataTable;
use rel_stats::Factor;
use serde::Serialize;

use crate::request::Argument;
use crate::words::number;
use crate::{Error, Result, Value, Warning, codes};

/// The level in a column: a number, or a word of a factor. It converts from either.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum LevelOfColumn {
    /// A number.
    Number(f64),
    /// A word.
    Word(String),
}

impl From<f64> for LevelOfColumn {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for LevelOfColumn {
    fn from(word: &str) -> Self {
        Self::Word(word.to_owned())
    }
}

impl Display for LevelOfColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(level) => f.pad(&number(*level)),
            Self::Word(word) => f.pad(word),
        }
    }
}

impl Argument for LevelOfColumn {
    fn read(value: &Value) -> Result<Self> {
        Ok(f64::read(value).map_or_else(|_| Self::Word(value.to_string()), Self::Number))
    }

    fn write(&self) -> Value {
        match self {
            Self::Number(level) => level.write(),
            Self::Word(word) => word.write(),
        }
    }
}

impl LevelOfColumn {
    /// From the number that a fit gives for a column.
    pub(crate) fn of(code: f64, factor: Option<&Factor>) -> Self {
        factor.and_then(|factor| factor.level(code)).map_or(Self::Number(code), Self::from)
    }

    /// The number that a fit takes for a column.
    pub(crate) fn number(&self, column: &str, factor: Option<&Factor>) -> Result<f64> {
        match (self, factor) {
            (_, Some(factor)) => factor.code(&self.write().to_string()),
            (Self::Number(level), None) => Ok(*level),
            (Self::Word(word), None) => Err(Error::invalid(format_args!(
                "the level of {column} is {word:?}, and no number"
            ))),
        }
    }

    /// The one of these texts that it stands for, as 1 does for `01`; or else its own.
    pub(crate) fn among(&self, texts: &[String]) -> String {
        let is_same =
            |text: &&String| matches!(self, Self::Number(level) if text.parse() == Ok(*level));
        texts.iter().find(is_same).cloned().unwrap_or_else(|| self.write().to_string())
    }
}

/// How a column acts on life. It converts from a [`StressLaw`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StressModel {
    /// By a law of its level.
    Law(StressLaw),
    /// As words, each with an effect of its own.
    Factor,
    /// As the humidity in Peck's law: by an inverse power, beside a temperature.
    Peck,
    /// As the range of a cycle in the law of Coffin and Manson: by an inverse power.
    CoffinManson,
}

impl From<StressLaw> for StressModel {
    fn from(law: StressLaw) -> Self {
        Self::Law(law)
    }
}

impl StressModel {
    const NAMED: [(&str, Self); 3] =
        [("factor", Self::Factor), ("peck", Self::Peck), ("coffin-manson", Self::CoffinManson)];

    pub(crate) fn law(self) -> Option<StressLaw> {
        match self {
            Self::Law(law) => Some(law),
            Self::Factor => None,
            Self::Peck | Self::CoffinManson => Some(StressLaw::InversePower),
        }
    }

    pub(crate) fn is_thermal(self) -> bool {
        matches!(self, Self::Law(StressLaw::Arrhenius | StressLaw::Eyring))
    }

    /// What its effect is called.
    pub(crate) fn meaning(self) -> &'static str {
        match self {
            _ if self.is_thermal() => "activation energy in eV",
            Self::Law(StressLaw::InversePower) => "exponent",
            Self::Law(_) => "slope of log life",
            Self::Factor => "change in log life",
            Self::Peck => "Peck's exponent",
            Self::CoffinManson => "Coffin-Manson exponent",
        }
    }
}

impl Argument for StressModel {
    fn read(value: &Value) -> Result<Self> {
        let text = value.to_string();
        if let Some(&(_, model)) =
            Self::NAMED.iter().find(|named| text.eq_ignore_ascii_case(named.0))
        {
            return Ok(model);
        }
        text.parse().map(Self::Law).map_err(|error: Error| {
            error.with_remedy(
                "choose from arrhenius, eyring, power, linear, peck, coffin-manson, factor",
            )
        })
    }

    fn write(&self) -> Value {
        match Self::NAMED.iter().find(|named| named.1 == *self) {
            Some(named) => named.0.into(),
            None => self.law().map_or("".into(), |law| law.write()),
        }
    }
}

/// The unit of a column of temperatures, from its header or from the option, with a warning where
/// Celsius is assumed and looks wrong.
pub(crate) fn temperature_unit(
    table: &DataTable,
    column: &str,
    levels: &[f64],
    given: Option<TemperatureUnit>,
) -> Result<(TemperatureUnit, Option<Warning>)> {
    let stated = table.temperature_unit(column)?;
    if let (Some(stated), Some(given)) = (stated, given)
        && stated != given
    {
        return Err(Error::invalid(format_args!(
            "the header of {column} says {stated}, but `temperature-unit` says {given}"
        ))
        .with_remedy("give the levels of use in the unit of the header"));
    }
    if let Some(unit) = stated.or(given) {
        return Ok((unit, None));
    }

    // Round numbers of Celsius end in .15 once they are turned into kelvin.
    let is_converted = |&level: &f64| level > 200.0 && (level.fract() - 0.15).abs() < 0.02;
    let text = format!("{column} was read in Celsius, but its levels look like kelvin");
    let warning = Warning::new(codes::CELSIUS_ASSUMED, text).suggest("temperature-unit", "K");
    Ok((TemperatureUnit::default(), levels.iter().all(is_converted).then_some(warning)))
}

/// Refuses a unit of temperature that no stress would use.
pub(crate) fn require_temperature(
    unit: Option<TemperatureUnit>,
    has_temperature: bool,
) -> Result<()> {
    if unit.is_some() && !has_temperature {
        return Err(Error::invalid("`temperature-unit` is given, but no stress is a temperature")
            .with_remedy("leave it out, or use the law arrhenius or eyring"));
    }
    Ok(())
}
