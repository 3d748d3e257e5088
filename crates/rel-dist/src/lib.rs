//! Life distributions, ageing classes, failure mechanisms, wear processes and acceleration laws.
//!
//! Everything that describes the time to a failure is a [`Life`], and goes wherever a life is
//! accepted. [`AnyLife`] names the built-in ones in text and in serde.
//!
//! ```
//! use rel_dist::prelude::*;
//!
//! let bearing = Weibull::new(1.5, 20_000.0)?;
//! assert!((bearing.quantile(0.10)? - 4461.51).abs() < 0.01);
//!
//! let pump: AnyLife = "competing(weibull(shape=1.5, scale=20000), exponential(mean=9e4))".parse()?;
//! assert!(pump.reliability(5000.0) < bearing.reliability(5000.0));
//! # Ok::<(), rel_dist::Error>(())
//! ```

#![forbid(unsafe_code)]

mod acceleration;
mod ageing;
mod any;
mod bivariate;
pub mod codes;
mod combine;
pub mod conformance;
mod families;
mod life;
mod mechanisms;
mod numerical;
pub mod text;
mod wear;

pub use acceleration::TemperatureUnit;
pub use acceleration::{BOLTZMANN, Conditions, RateLaw, StressLaw, StressProfile, Temperature};
pub use ageing::{
    Ageing, AgeingClass, AgeingVerdict, HazardShape, LifeComparison, StochasticOrder, scaled_ttt,
};
pub use any::AnyLife;
pub use bivariate::{
    AnyBivariate, BivariateLife, BivariateNormal, FarlieGumbelMorgenstern, HunterExponential,
    MarshallOlkin, MultivariateIfr, StochasticUsage, UsageFunction,
};
pub use combine::{
    Competing, ContinuousMixture, CrudeLife, Defective, DependentRisks, Equilibrium, Frailty,
    Mixture, ProportionalHazards, Residual, Scaled, Standby, Sum,
};
pub use families::{
    BirnbaumSaunders, Exponential, Fixed, Gamma, GeneralizedGamma, Gompertz, Hjorth,
    InverseGaussian, Loglogistic, Lognormal, Makeham, Normal, PiecewiseConstant,
    SmallestExtremeValue, Weibull,
};
pub use life::{Atom, Life, Moments, Support};
pub use mechanisms::{
    BirthModel, Collapsible, CollapsiblePoint, CumulativeDamage, DefectPopulations, DiffusionPoint,
    DriftingStrength, GammaUsage, GeometricShocks, Interference, KilledDiffusion, LoadSharing,
    LoadSharingPair, UsageShocks, VaryingDiffusion,
};
pub use numerical::{HazardFunction, Tabulated};
pub use rel_num as num;
pub use rel_num::{Choice, Error, ErrorKind, Random, Result, Setting, Warning, WarningCode};
pub use wear::{AnyWear, GammaPassage, GammaProcess, WienerProcess};

/// The items that most programs need.
pub mod prelude {
    pub use crate::{
        Ageing, AgeingClass, AnyBivariate, AnyLife, BirnbaumSaunders, BivariateLife, Competing,
        Conditions, Defective, Exponential, Fixed, Gamma, GammaProcess, GeneralizedGamma, Gompertz,
        Hjorth, InverseGaussian, Life, Loglogistic, Lognormal, Makeham, Mixture, Normal,
        PiecewiseConstant, Random, RateLaw, SmallestExtremeValue, Standby, StressLaw,
        StressProfile, Temperature, Weibull, WienerProcess,
    };
}
