//! The models of wear that can be fitted.

use std::fmt::{self, Display};
use std::str::FromStr;

use rel_num::{Error, Result};

use super::{WearData, WearFit, WearFitter};

/// A way in which wear builds up.
///
/// ```
/// use rel_dist::GammaProcess;
/// use rel_stats::{WearData, WearModel};
///
/// let times: Vec<f64> = (0..200).map(f64::from).collect();
/// let mut rows = WearData::builder();
/// for (&time, wear) in times.iter().zip(GammaProcess::new(2.0, 4.0)?.path(&times, 1)?) {
///     rows.push("pump", time, wear)?;
/// }
/// let fit = WearModel::Gamma.fit(&rows.build()?)?;
/// assert!(fit.quantile(50.0, 0.5)?.contains(100.0));
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WearModel {
    /// A [`GammaProcess`](rel_dist::GammaProcess): wear that only grows.
    Gamma,
    /// A [`WienerProcess`](rel_dist::WienerProcess): wear that can also fall.
    Wiener,
    /// Each unit follows a line whose intercept and slope are jointly normal, and is measured with
    /// normal noise.
    LinearPath,
    /// Each unit is measured once, and the readings are normal about one line.
    Destructive,
}

impl WearModel {
    /// The maximum-likelihood fit of one model to all units.
    ///
    /// # Errors
    ///
    /// As [`WearFitter::fit`].
    pub fn fit(self, data: &WearData) -> Result<WearFit> {
        self.fitter().fit(data)
    }

    /// A fit with options.
    pub fn fitter(self) -> WearFitter {
        WearFitter::new(self)
    }

    /// Whether it is a line in time, and not a process.
    pub(super) fn is_path(self) -> bool {
        matches!(self, Self::LinearPath | Self::Destructive)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gamma => "gamma-process",
            Self::Wiener => "wiener",
            Self::LinearPath => "linear-path",
            Self::Destructive => "destructive",
        }
    }
}

impl Display for WearModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for WearModel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut models =
            [Self::Gamma, Self::Wiener, Self::LinearPath, Self::Destructive].into_iter();
        models.find(|model| model.name().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            Error::invalid(format_args!("there is no wear model called {text:?}"))
                .with_remedy("choose from gamma-process, wiener, linear-path, destructive")
        })
    }
}
