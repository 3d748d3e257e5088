//! The wear processes that can be fitted.

use std::fmt::{self, Display};
use std::str::FromStr;

use rel_num::{Error, Result};

use super::{WearData, WearFit, WearFitter};

/// A process by which wear builds up.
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
}

impl WearModel {
    /// The maximum-likelihood fit of one process to all units.
    pub fn fit(self, data: &WearData) -> Result<WearFit> {
        self.fitter().fit(data)
    }

    /// A fit with options.
    pub fn fitter(self) -> WearFitter {
        WearFitter::new(self)
    }

    /// The name, and those of the parameters.
    pub(super) fn names(self) -> (&'static str, [&'static str; 2]) {
        match self {
            Self::Gamma => ("gamma-process", ["shape_rate", "rate"]),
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
        let mut models = [Self::Gamma, Self::Wiener].into_iter();
        models.find(|model| model.names().0.eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            Error::invalid(format_args!("there is no wear model called {text:?}"))
                .with_remedy("choose gamma-process or wiener")
        })
    }
}
