use std::fmt::{self, Display};

use serde::Serialize;

/// A way of ageing. "Increasing" and "decreasing" allow level stretches, so the exponential is in
/// every class but the two bathtubs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AgeingClass {
    /// Increasing failure rate.
    Ifr,
    /// Decreasing failure rate.
    Dfr,
    /// Constant failure rate.
    Constant,
    /// The hazard falls and then rises.
    Bathtub,
    /// The hazard rises and then falls.
    UpsideDownBathtub,
    /// Increasing failure rate on average: `H(t) / t` increases.
    Ifra,
    /// `H(t) / t` decreases.
    Dfra,
    /// New better than used: `R(age + t) <= R(age) R(t)`.
    Nbu,
    /// New worse than used.
    Nwu,
    /// New better than used in expectation: no mean residual life is above the mean.
    Nbue,
    /// New worse than used in expectation.
    Nwue,
    /// Decreasing mean residual life.
    Dmrl,
    /// Increasing mean residual life.
    Imrl,
    /// The logarithm of the density is concave.
    LogConcave,
}

use AgeingClass::{
    Bathtub, Constant, Dfr, Dfra, Dmrl, Ifr, Ifra, Imrl, LogConcave, Nbu, Nbue, Nwu, Nwue,
    UpsideDownBathtub,
};

impl AgeingClass {
    /// Every class.
    pub const ALL: &[Self] = &[
        Ifr,
        Dfr,
        Constant,
        Bathtub,
        UpsideDownBathtub,
        Ifra,
        Dfra,
        Nbu,
        Nwu,
        Nbue,
        Nwue,
        Dmrl,
        Imrl,
        LogConcave,
    ];

    pub(super) fn needs_a_mean(self) -> bool {
        matches!(self, Nbue | Nwue | Dmrl | Imrl)
    }
}

impl Display for AgeingClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constant => f.pad("constant"),
            Bathtub => f.pad("bathtub"),
            UpsideDownBathtub => f.pad("upside-down bathtub"),
            LogConcave => f.pad("log-concave"),
            initials => f.pad(&format!("{initials:?}").to_uppercase()),
        }
    }
}

/// What is proven about a hazard, from time 0 on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum HazardShape {
    /// It never changes.
    Constant,
    /// It never falls, and is not constant.
    Increasing,
    /// It is increasing, and the density is log-concave as well.
    LogConcave,
    /// It never rises, and is not constant.
    Decreasing,
    /// It falls and then rises.
    Bathtub,
    /// It rises and then falls.
    UpsideDownBathtub,
}

impl HazardShape {
    /// That of a family with a shape parameter which makes it exponential at 1.
    pub(crate) fn by_shape(shape: f64) -> Self {
        Self::by_trend(shape - 1.0)
    }

    /// That of a family which is log-concave if its hazard rises, by the sign of that rise.
    pub(crate) fn by_trend(trend: f64) -> Self {
        match trend {
            0.0 => Self::Constant,
            _ if trend > 0.0 => Self::LogConcave,
            _ => Self::Decreasing,
        }
    }

    pub(crate) fn never_falls(self) -> bool {
        matches!(self, Self::Constant | Self::Increasing | Self::LogConcave)
    }

    /// That of a sum of positive multiples of hazards.
    pub(crate) fn of_sum(shapes: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        shapes.into_iter().try_fold(Self::Constant, |sum, shape| match (sum, shape?) {
            (sum, Self::Constant) => Some(sum),
            (Self::Constant | Self::Increasing, Self::Increasing | Self::LogConcave) => {
                Some(Self::Increasing)
            }
            (Self::Constant | Self::Decreasing, Self::Decreasing) => Some(Self::Decreasing),
            (Self::Constant, turning) => Some(turning),
            _ => None,
        })
    }

    /// What follows for a class. A hazard that `fades` tends to zero.
    pub(super) fn decides(self, class: AgeingClass, fades: bool) -> Option<bool> {
        let wears = matches!(class, Ifr | Ifra | Nbu | Nbue | Dmrl | LogConcave);
        match (self, class) {
            (Self::Constant, _) => Some(!matches!(class, Bathtub | UpsideDownBathtub)),
            (Self::Increasing, LogConcave) => None,
            (Self::Increasing | Self::LogConcave, _) => Some(wears),
            (Self::Decreasing, _) => Some(matches!(class, Dfr | Dfra | Nwu | Nwue | Imrl)),
            (Self::Bathtub, Dfra | Nwu | Nbue | Nwue | Dmrl) => None,
            (Self::Bathtub, _) => Some(class == Bathtub),
            (Self::UpsideDownBathtub, Ifra | Nbu | Nbue) if !fades => None,
            (Self::UpsideDownBathtub, Nwue | Imrl) => None,
            (Self::UpsideDownBathtub, _) => Some(class == UpsideDownBathtub),
        }
    }
}
