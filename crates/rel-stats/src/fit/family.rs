//! The families that can be fitted.

use std::fmt::{self, Display};
use std::str::FromStr;

use rel_dist::{
    AnyLife, BirnbaumSaunders, Competing, Defective, Exponential, Gamma, GeneralizedGamma,
    Gompertz, Hjorth, InverseGaussian, Loglogistic, Lognormal, Makeham, Mixture, Normal,
    SmallestExtremeValue, Weibull,
};
use rel_num::{Error, Result};
use serde::{Serialize, Serializer};

use super::location_scale::Standard;
use super::{Fit, Fitter};
use crate::LifeData;

macro_rules! families {
    ($($(#[$doc:meta])* $variant:ident $name:literal [$($parameter:literal),+],)+) => {
        /// A family of lives that can be fitted, chosen at run time.
        ///
        /// ```
        /// use rel_stats::{Family, LifeData};
        ///
        /// let family: Family = "exponential".parse()?;
        /// let fit = family.fit(&LifeData::type_one(&[100.0, 300.0], 4, 800.0)?)?;
        /// assert!((fit.parameter("rate")?.value - 0.001).abs() < 1e-15);
        /// # Ok::<(), rel_stats::Error>(())
        /// ```
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Family {
            $($(#[$doc])* $variant,)+
        }

        impl Family {
            /// Every family.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name in text.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            /// The names of its parameters.
            pub fn parameter_names(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$($parameter),+],)+
                }
            }
        }
    };
}

families! {
    /// [`Exponential`].
    Exponential "exponential" ["rate"],
    /// [`Weibull`], starting at time 0.
    Weibull "weibull" ["shape", "scale"],
    /// [`Lognormal`].
    Lognormal "lognormal" ["mu", "sigma"],
    /// [`Gamma`].
    Gamma "gamma" ["shape", "rate"],
    /// [`Loglogistic`].
    Loglogistic "loglogistic" ["shape", "scale"],
    /// [`Normal`].
    Normal "normal" ["mean", "sd"],
    /// [`SmallestExtremeValue`].
    SmallestExtremeValue "smallest-extreme-value" ["location", "scale"],
    /// [`Gompertz`].
    Gompertz "gompertz" ["rate", "growth"],
    /// [`Makeham`].
    Makeham "makeham" ["constant", "rate", "growth"],
    /// [`Hjorth`].
    Hjorth "hjorth" ["delta", "theta", "beta"],
    /// [`BirnbaumSaunders`].
    BirnbaumSaunders "birnbaum-saunders" ["shape", "scale"],
    /// [`InverseGaussian`].
    InverseGaussian "inverse-gaussian" ["mean", "shape"],
    /// [`GeneralizedGamma`].
    GeneralizedGamma "generalized-gamma" ["mu", "sigma", "lambda"],
    /// [`Weibull`] with a location. Its likelihood may rise without bound as the location nears
    /// the first failure; the fit is the highest maximum short of that.
    Weibull3 "weibull3" ["shape", "scale", "location"],
    /// A [`Defective`] Weibull: only `fraction` of the units can ever fail.
    DefectiveWeibull "defective-weibull" ["shape", "scale", "fraction"],
    /// A [`Mixture`] of two Weibulls; `weight` is the share of the first, which has the smaller
    /// scale. A part that has collapsed onto one or two failure times is never the answer.
    WeibullMixture "weibull-mixture" ["shape1", "scale1", "shape2", "scale2", "weight"],
    /// The least of two [`Competing`] Weibulls, as when two modes of failure are not told apart.
    /// The first has the smaller shape. A mode that has collapsed onto one or two failure times is
    /// never the answer.
    CompetingWeibull "competing-weibull" ["shape1", "scale1", "shape2", "scale2"],
}

impl Family {
    /// The families that [`Ranking::new`](crate::Ranking::new) compares.
    pub const USUAL: &[Self] = Self::ALL.split_at(7).0;

    /// The maximum-likelihood fit.
    pub fn fit(self, data: &LifeData) -> Result<Fit> {
        self.fitter().fit(data)
    }

    /// A fit with options.
    pub fn fitter(self) -> Fitter {
        Fitter::new(self, Some)
    }

    /// The member with these parameters, in the order of their [names](Self::parameter_names).
    pub fn life(self, parameters: &[f64]) -> Result<AnyLife> {
        Ok(match (self, parameters) {
            (Self::Exponential, &[rate]) => Exponential::new(rate)?.into(),
            (Self::Weibull, &[shape, scale]) => Weibull::new(shape, scale)?.into(),
            (Self::Lognormal, &[mu, sigma]) => Lognormal::new(mu, sigma)?.into(),
            (Self::Gamma, &[shape, rate]) => Gamma::new(shape, rate)?.into(),
            (Self::Loglogistic, &[shape, scale]) => Loglogistic::new(shape, scale)?.into(),
            (Self::Normal, &[mean, sd]) => Normal::new(mean, sd)?.into(),
            (Self::SmallestExtremeValue, &[location, scale]) => {
                SmallestExtremeValue::new(location, scale)?.into()
            }
            (Self::Gompertz, &[rate, growth]) => Gompertz::new(rate, growth)?.into(),
            (Self::Makeham, &[constant, rate, growth]) => {
                Makeham::new(constant, rate, growth)?.into()
            }
            (Self::Hjorth, &[delta, theta, beta]) => Hjorth::new(delta, theta, beta)?.into(),
            (Self::BirnbaumSaunders, &[shape, scale]) => {
                BirnbaumSaunders::new(shape, scale)?.into()
            }
            (Self::InverseGaussian, &[mean, shape]) => InverseGaussian::new(mean, shape)?.into(),
            (Self::GeneralizedGamma, &[mu, sigma, lambda]) => {
                GeneralizedGamma::new(mu, sigma, lambda)?.into()
            }
            (Self::Weibull3, &[shape, scale, location]) => {
                Weibull::new(shape, scale)?.with_location(location)?.into()
            }
            (Self::DefectiveWeibull, &[shape, scale, fraction]) => {
                Defective::new(Weibull::new(shape, scale)?, fraction)?.into()
            }
            (Self::WeibullMixture, &[shape1, scale1, shape2, scale2, weight]) => {
                let parts = [Weibull::new(shape1, scale1)?, Weibull::new(shape2, scale2)?];
                Mixture::new(parts, [weight, 1.0 - weight])?.into()
            }
            (Self::CompetingWeibull, &[shape1, scale1, shape2, scale2]) => {
                Competing::new([Weibull::new(shape1, scale1)?, Weibull::new(shape2, scale2)?])?
                    .into()
            }
            _ => {
                let allowed = format!("{} for the {self}", self.parameter_names().len());
                return Err(Error::parameter(
                    "the number of parameters",
                    parameters.len() as f64,
                    allowed,
                ));
            }
        })
    }

    /// The parameters of a member, in the order of their names; `None` for any other life.
    pub fn parameters_of(self, life: &AnyLife) -> Option<Vec<f64>> {
        let weibull = |life: &AnyLife| Self::Weibull.parameters_of(life);
        Some(match (self, life) {
            (Self::Exponential, AnyLife::Exponential(l)) => vec![l.rate()],
            (Self::Weibull, AnyLife::Weibull(l)) if l.location() == 0.0 => {
                vec![l.shape(), l.scale()]
            }
            (Self::Lognormal, AnyLife::Lognormal(l)) => vec![l.mu(), l.sigma()],
            (Self::Gamma, AnyLife::Gamma(l)) => vec![l.shape(), l.rate()],
            (Self::Loglogistic, AnyLife::Loglogistic(l)) => vec![l.shape(), l.scale()],
            (Self::Normal, AnyLife::Normal(l)) => vec![l.mean(), l.sd()],
            (Self::SmallestExtremeValue, AnyLife::SmallestExtremeValue(l)) => {
                vec![l.location(), l.scale()]
            }
            (Self::Gompertz, AnyLife::Gompertz(l)) => vec![l.rate(), l.growth()],
            (Self::Makeham, AnyLife::Makeham(l)) => vec![l.constant(), l.rate(), l.growth()],
            (Self::Hjorth, AnyLife::Hjorth(l)) => vec![l.delta(), l.theta(), l.beta()],
            (Self::BirnbaumSaunders, AnyLife::BirnbaumSaunders(l)) => vec![l.shape(), l.scale()],
            (Self::InverseGaussian, AnyLife::InverseGaussian(l)) => vec![l.mean(), l.shape()],
            (Self::GeneralizedGamma, AnyLife::GeneralizedGamma(l)) => {
                vec![l.mu(), l.sigma(), l.lambda()]
            }
            (Self::Weibull3, AnyLife::Weibull(l)) => vec![l.shape(), l.scale(), l.location()],
            (Self::DefectiveWeibull, AnyLife::Defective(l)) => {
                [weibull(l.life())?, vec![l.fraction()]].concat()
            }
            (Self::WeibullMixture, AnyLife::Mixture(l)) => {
                let [first, second] = l.lives() else { return None };
                [weibull(first)?, weibull(second)?, vec![l.weights()[0]]].concat()
            }
            (Self::CompetingWeibull, AnyLife::Competing(l)) => {
                let [first, second] = l.lives() else { return None };
                [weibull(first)?, weibull(second)?].concat()
            }
            _ => return None,
        })
    }

    /// The standard distribution of which the family, or its logarithm, is a shift and a stretch.
    pub(crate) fn standard(self) -> Option<Standard> {
        match self {
            Self::Exponential | Self::Weibull | Self::SmallestExtremeValue => {
                Some(Standard::ExtremeValue)
            }
            Self::Normal | Self::Lognormal => Some(Standard::Normal),
            Self::Loglogistic => Some(Standard::Logistic),
            _ => None,
        }
    }

    /// Whether its lives range over all numbers, so that time is not taken in logarithms.
    pub(crate) fn is_real(self) -> bool {
        matches!(self, Self::Normal | Self::SmallestExtremeValue)
    }

    /// The parameter that sets the spread of lives, which scant data cannot determine.
    pub(crate) fn spread_name(self) -> &'static str {
        match self {
            Self::Lognormal | Self::GeneralizedGamma => "sigma",
            Self::Normal => "sd",
            Self::SmallestExtremeValue => "scale",
            Self::Gompertz | Self::Makeham => "growth",
            Self::Hjorth => "beta",
            Self::WeibullMixture | Self::CompetingWeibull => "shape1",
            _ => "shape",
        }
    }
}

impl Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Family {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_ascii_lowercase().replace('_', "-");
        Self::ALL.iter().copied().find(|family| family.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|family| family.name()).collect();
            Error::invalid(format_args!("there is no family called {text:?}"))
                .with_remedy(format_args!("choose from {}", names.join(", ")))
        })
    }
}

/// A life that can be fitted to [`LifeData`] under its own type.
///
/// ```
/// use rel_dist::Weibull;
/// use rel_stats::{Fittable, LifeData};
///
/// let data = LifeData::type_one(&[17.0, 29.0, 44.0, 58.0, 81.0], 8, 100.0)?;
/// let fit = Weibull::fit(&data)?;
/// assert!(fit.quantile(0.10)?.lower < 17.0);
/// assert_eq!(Weibull::fitter().fix("shape", 2.0).fit(&data)?.life().shape(), 2.0);
/// # Ok::<(), rel_stats::Error>(())
/// ```
pub trait Fittable: Sized {
    /// A fit with options.
    fn fitter() -> Fitter<Self>;

    /// The maximum-likelihood fit.
    fn fit(data: &LifeData) -> Result<Fit<Self>> {
        Self::fitter().fit(data)
    }
}

macro_rules! fittable {
    ($($type:ident),+) => {
        $(
            impl Fittable for $type {
                fn fitter() -> Fitter<Self> {
                    Fitter::new(Family::$type, |life| match life {
                        AnyLife::$type(life) => Some(life),
                        _ => None,
                    })
                }
            }
        )+
    };
}

fittable!(Exponential, Weibull, Lognormal, Gamma, Loglogistic, Normal, SmallestExtremeValue);
fittable!(Gompertz, Makeham, Hjorth, BirnbaumSaunders, InverseGaussian, GeneralizedGamma);
