use std::fmt::{self, Display};
use std::str::FromStr;

use rel_num::{Error, Random, Result};

use crate::text::Call;
use crate::{AnyLife, GammaProcess, WienerProcess};

/// Any built-in wear process, chosen at run time.
///
/// ```
/// use rel_dist::{AnyWear, Life};
///
/// let wear: AnyWear = "wiener(drift=0.5, sigma=0.3)".parse()?;
/// assert_eq!(wear.first_passage(10.0)?.mean(), 20.0);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum AnyWear {
    /// `gamma-process(...)`
    Gamma(GammaProcess),
    /// `wiener(...)`
    Wiener(WienerProcess),
}

impl AnyWear {
    /// The mean wear in a unit of time.
    pub fn mean_rate(&self) -> f64 {
        match self {
            Self::Gamma(wear) => wear.shape_rate() / wear.rate(),
            Self::Wiener(wear) => wear.drift(),
        }
    }

    /// The distribution of the wear gained in a duration.
    ///
    /// # Errors
    ///
    /// Unless the duration is positive.
    pub fn increment(&self, duration: f64) -> Result<AnyLife> {
        match self {
            Self::Gamma(wear) => wear.increment(duration).map(Into::into),
            Self::Wiener(wear) => wear.increment(duration).map(Into::into),
        }
    }

    /// So many independent paths: the wear at each of the `times`, from none at time 0.
    ///
    /// # Errors
    ///
    /// Unless the times rise from 0 or more.
    pub fn paths(&self, times: &[f64], count: usize, seed: u64) -> Result<Vec<Vec<f64>>> {
        let mut random = Random::new(seed);
        let mut path = || {
            // As many seeds as every platform can count.
            let seed = random.below(u32::MAX as usize) as u64;
            match self {
                Self::Gamma(wear) => wear.path(times, seed),
                Self::Wiener(wear) => wear.path(times, seed),
            }
        };
        (0..count).map(|_| path()).collect()
    }

    /// The time until a new unit's wear first reaches `level`.
    ///
    /// # Errors
    ///
    /// Unless the level is positive, and can be reached.
    pub fn first_passage(&self, level: f64) -> Result<AnyLife> {
        match self {
            Self::Gamma(wear) => wear.first_passage(level).map(AnyLife::GammaPassage),
            Self::Wiener(wear) => wear.first_passage(level),
        }
    }
}

impl From<GammaProcess> for AnyWear {
    fn from(wear: GammaProcess) -> Self {
        Self::Gamma(wear)
    }
}

impl From<WienerProcess> for AnyWear {
    fn from(wear: WienerProcess) -> Self {
        Self::Wiener(wear)
    }
}

impl Display for AnyWear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gamma(wear) => wear.fmt(f),
            Self::Wiener(wear) => wear.fmt(f),
        }
    }
}

impl FromStr for AnyWear {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse::<Call>()?.name() {
            "gamma-process" => text.parse().map(Self::Gamma),
            "wiener" => text.parse().map(Self::Wiener),
            other => Err(Error::invalid(format_args!("there is no wear process called {other}"))
                .with_remedy("choose from gamma-process, wiener")),
        }
    }
}
