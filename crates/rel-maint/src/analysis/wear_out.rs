//! The verdict on whether a part wears out.

use rel_stats::Estimate;
use serde::Serialize;

/// Whether the hazard rises with age. The bounds on the Weibull shape tell, unless another family
/// fits far better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WearOut {
    /// Even the lower bound is above 1, and any far better fit agrees.
    Established,
    /// The data do not tell.
    NotEstablished,
    /// Even the upper bound is below 1: the hazard falls with age.
    EarlyFailures,
    /// The shape does not show it, but under a far better fit the hazard rises late in life.
    Late,
}

impl WearOut {
    /// `rises_late` is the word of a far better fit, if there is one. A falling hazard is not
    /// claimed of data that the fit may not follow to their end.
    pub(super) fn judge(
        shape: Option<Estimate>,
        rises_late: Option<bool>,
        is_doubted: bool,
    ) -> Self {
        match (shape, rises_late) {
            (Some(shape), None | Some(true)) if shape.lower > 1.0 => Self::Established,
            (_, Some(true)) => Self::Late,
            (Some(shape), _) if shape.upper < 1.0 && !is_doubted => Self::EarlyFailures,
            _ => Self::NotEstablished,
        }
    }
}
