use std::fmt::{self, Debug};
use std::str::FromStr;
use std::sync::Arc;

use rel_num::{Error, Result, check};

use super::conditions::key;
use super::{BOLTZMANN, Conditions, StressLaw, Temperature};
use crate::text::Call;

const VOLTAGE: &str = "voltage";

/// How fast a unit ages under given conditions: one law, or a product of several.
///
/// Energies are in electronvolts. As text it is `arrhenius(energy=0.8)`, `eyring(energy=0.8)`,
/// `eyring-voltage(energy=0.8, direct=0.2, joint=0.008)`, `power(exponent=2, stress=voltage)`,
/// `linear(slope=-0.05, stress=humidity)` or `product(A, B, ...)`. In `arrhenius`, `fade=b` makes
/// the energy `energy exp(-b T)`, with `T` in kelvin.
///
/// ```
/// use rel_dist::{Conditions, RateLaw, Temperature};
///
/// let law = RateLaw::arrhenius(0.8)?.times(RateLaw::inverse_power("voltage", 2.0)?);
/// let at = |kelvin, volts| Conditions::at(Temperature::from_kelvin(kelvin)?).with_stress("voltage", volts);
/// assert!((law.factor(&at(328.0, 5.0)?, &at(368.0, 8.0)?)? / 2.56 - 21.682).abs() < 1e-3);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RateLaw(Vec<Term>);

#[derive(Clone)]
enum Term {
    /// `exp(-E(T) / kT)`.
    Thermal(Arc<dyn Fn(Temperature) -> f64 + Send + Sync>),
    /// `T`.
    Frequency,
    /// `exp(joint V / kT)`.
    Joint(f64),
    Stress(String, StressLaw, f64),
}

impl Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Term{:?}", self.stresses())
    }
}

impl Term {
    fn stresses(&self) -> Vec<&str> {
        match self {
            Self::Thermal(_) | Self::Frequency => vec!["temperature"],
            Self::Joint(_) => vec!["temperature", VOLTAGE],
            Self::Stress(stress, ..) => vec![stress],
        }
    }

    fn ln_rate(&self, conditions: &Conditions) -> Result<f64> {
        let kelvin = || conditions.temperature().map(Temperature::kelvin);
        Ok(match self {
            Self::Thermal(energy) => {
                -check::finite("energy", energy(conditions.temperature()?))?
                    / (BOLTZMANN * kelvin()?)
            }
            Self::Frequency => kelvin()?.ln(),
            Self::Joint(joint) => joint * conditions.level(VOLTAGE)? / (BOLTZMANN * kelvin()?),
            Self::Stress(stress, law, effect) => {
                -effect * law.covariate(conditions.level(stress)?)?
            }
        })
    }
}

impl RateLaw {
    /// The rate goes as `exp(-energy / kT)`.
    pub fn arrhenius(energy: f64) -> Result<Self> {
        check::finite("energy", energy).map(|_| Self::varying_energy(move |_| energy))
    }

    /// As Arrhenius, with an activation energy that depends on the temperature.
    pub fn varying_energy(energy: impl Fn(Temperature) -> f64 + Send + Sync + 'static) -> Self {
        Self(vec![Term::Thermal(Arc::new(energy))])
    }

    /// The rate goes as `T exp(-energy / kT)`.
    pub fn eyring(energy: f64) -> Result<Self> {
        Ok(Self::arrhenius(energy)?.times(Self(vec![Term::Frequency])))
    }

    /// The rate goes as `exp(-energy / kT + direct V + joint V / kT)`, with `V` the stress
    /// called `voltage`.
    pub fn eyring_with_voltage(energy: f64, direct: f64, joint: f64) -> Result<Self> {
        let direct = Self::log_linear(VOLTAGE, -check::finite("direct", direct)?)?;
        Ok(Self::arrhenius(energy)?
            .times(direct)
            .times(Self(vec![Term::Joint(check::finite("joint", joint)?)])))
    }

    /// Life goes as `level^-exponent`.
    pub fn inverse_power(stress: &str, exponent: f64) -> Result<Self> {
        Ok(Self(vec![Term::Stress(
            key(stress),
            StressLaw::InversePower,
            check::finite("exponent", exponent)?,
        )]))
    }

    /// The logarithm of life has this slope in the level, so a harmful stress has a negative one.
    /// The level of `temperature` is in degrees Celsius.
    pub fn log_linear(stress: &str, slope: f64) -> Result<Self> {
        Ok(Self(vec![Term::Stress(key(stress), StressLaw::Linear, check::finite("slope", slope)?)]))
    }

    /// The law whose rate is the product of the two.
    #[must_use]
    pub fn times(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// How many times faster a unit ages under `conditions` than in use.
    ///
    /// A stress that differs between the two, and that the law does not know, is an error.
    pub fn factor(&self, in_use: &Conditions, conditions: &Conditions) -> Result<f64> {
        let is_known = |name: &str| self.0.iter().any(|term| term.stresses().contains(&name));
        let differs = |name: &str| match name {
            "temperature" => in_use.temperature().ok() != conditions.temperature().ok(),
            _ => in_use.level(name).ok() != conditions.level(name).ok(),
        };
        if let Some(name) = conditions.names().find(|name| !is_known(name) && differs(name)) {
            return Err(Error::invalid(format_args!(
                "the law says nothing of {name}, which changes"
            )));
        }
        let rises = self.0.iter().map(|term| Ok(term.ln_rate(conditions)? - term.ln_rate(in_use)?));
        check::finite("the logarithm of the factor", rises.sum::<Result<f64>>()?).map(f64::exp)
    }
}

impl TryFrom<Call> for RateLaw {
    type Error = Error;

    fn try_from(mut call: Call) -> Result<Self> {
        let stress = |call: &mut Call| -> Result<String> {
            Ok(call
                .optional_call("stress")?
                .map_or(VOLTAGE.to_owned(), |name| name.name().to_owned()))
        };
        let law = match call.name() {
            "arrhenius" => {
                let (energy, fade) = (call.number("energy")?, call.number_or("fade", Some(0.0))?);
                Self::varying_energy(move |temperature| {
                    energy * (-fade * temperature.kelvin()).exp()
                })
            }
            "eyring" => Self::eyring(call.number("energy")?)?,
            "eyring-voltage" => Self::eyring_with_voltage(
                call.number("energy")?,
                call.number("direct")?,
                call.number_or("joint", Some(0.0))?,
            )?,
            "power" => Self::inverse_power(&stress(&mut call)?, call.number("exponent")?)?,
            "linear" => Self::log_linear(&stress(&mut call)?, call.number("slope")?)?,
            "product" => call.parts().into_iter().try_fold(Self(Vec::new()), |all, part| {
                Self::try_from(part).map(|law| all.times(law))
            })?,
            other => {
                return Err(Error::invalid(format_args!("there is no law called {other}"))
                    .with_remedy(
                        "choose from arrhenius, eyring, eyring-voltage, power, linear, product",
                    ));
            }
        };
        call.finish().map(|()| law).map_err(|error| error.at(call.name()))
    }
}

impl FromStr for RateLaw {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<Call>()?.try_into()
    }
}
