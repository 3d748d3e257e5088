use rel_num::{Error, Result, check};
use serde::{Deserialize, Serialize};

/// Boltzmann's constant, in electronvolts per kelvin.
pub const BOLTZMANN: f64 = 8.617_333_262e-5;

const ZERO_CELSIUS: f64 = 273.15;

/// An absolute temperature. It is a type so that degrees Celsius cannot pass for kelvin.
///
/// ```
/// use rel_dist::Temperature;
/// assert_eq!(Temperature::from_celsius(55.0)?.kelvin(), 328.15);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(try_from = "Fields")]
pub struct Temperature {
    kelvin: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    kelvin: f64,
}

impl TryFrom<Fields> for Temperature {
    type Error = Error;

    fn try_from(fields: Fields) -> Result<Self> {
        Self::from_kelvin(fields.kelvin)
    }
}

impl Temperature {
    /// From kelvin.
    pub fn from_kelvin(kelvin: f64) -> Result<Self> {
        Ok(Self { kelvin: check::positive("the temperature in kelvin", kelvin)? })
    }

    /// From degrees Celsius.
    pub fn from_celsius(celsius: f64) -> Result<Self> {
        Self::from_kelvin(celsius + ZERO_CELSIUS).map_err(|_| {
            Error::parameter("the temperature in Celsius", celsius, "finite and above -273.15")
        })
    }

    /// In kelvin.
    pub fn kelvin(self) -> f64 {
        self.kelvin
    }

    /// In degrees Celsius.
    pub fn celsius(self) -> f64 {
        self.kelvin - ZERO_CELSIUS
    }
}
