use std::collections::BTreeMap;

use rel_num::{Error, Result, check};

use super::Temperature;

/// The stresses on a unit: a temperature, and any others by name.
///
/// ```
/// use rel_dist::{Conditions, Temperature};
/// let test = Conditions::at(Temperature::from_celsius(95.0)?).with_stress("voltage", 8.0)?;
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Conditions {
    temperature: Option<Temperature>,
    levels: BTreeMap<String, f64>,
}

impl Conditions {
    /// At a temperature. The default has none.
    pub fn at(temperature: Temperature) -> Self {
        Self { temperature: Some(temperature), levels: BTreeMap::new() }
    }

    /// With the level of another stress. Names are read in any case, and `_` means `-`.
    pub fn with_stress(mut self, stress: &str, level: f64) -> Result<Self> {
        self.levels.insert(key(stress), check::finite(stress, level)?);
        Ok(self)
    }

    pub(super) fn temperature(&self) -> Result<Temperature> {
        self.temperature.ok_or_else(|| missing("temperature"))
    }

    pub(super) fn level(&self, stress: &str) -> Result<f64> {
        let celsius =
            || self.temperature.filter(|_| stress == "temperature").map(Temperature::celsius);
        self.levels.get(stress).copied().or_else(celsius).ok_or_else(|| missing(stress))
    }

    /// The name of every stress that is given.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.temperature
            .map(|_| "temperature")
            .into_iter()
            .chain(self.levels.keys().map(String::as_str))
    }

    /// These conditions, moved by a share of the way to `other`.
    pub(super) fn towards(&self, other: &Self, share: f64) -> Result<Self> {
        let between = |from: f64, to: f64| from + share * (to - from);
        let mut moved = self.clone();
        if let Some(from) = self.temperature {
            let kelvin = between(from.kelvin(), other.temperature()?.kelvin());
            moved.temperature = Some(Temperature::from_kelvin(kelvin)?);
        }
        for (stress, level) in &mut moved.levels {
            *level = between(*level, other.level(stress)?);
        }
        Ok(moved)
    }
}

pub(super) fn key(stress: &str) -> String {
    stress.trim().to_lowercase().replace('_', "-")
}

fn missing(stress: &str) -> Error {
    Error::invalid(format_args!("the conditions give no {stress}"))
}
