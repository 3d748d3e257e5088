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
mod any;
mod combine;
pub mod conformance;
mod families;
mod life;
pub mod text;

pub use acceleration::{BOLTZMANN, StressLaw, Temperature};
pub use any::AnyLife;
pub use combine::{Competing, Defective, Mixture, ProportionalHazards, Residual, Scaled};
pub use families::{
    BirnbaumSaunders, Exponential, Fixed, Gamma, GeneralizedGamma, Gompertz, Hjorth,
    InverseGaussian, Loglogistic, Lognormal, Makeham, Normal, PiecewiseConstant,
    SmallestExtremeValue, Weibull,
};
pub use life::{Atom, Life, Support};
pub use rel_num::{Error, ErrorKind, Random, Result};

/// The items that most programs need.
pub mod prelude {
    pub use crate::{
        AnyLife, BirnbaumSaunders, Competing, Defective, Exponential, Fixed, Gamma,
        GeneralizedGamma, Gompertz, Hjorth, InverseGaussian, Life, Loglogistic, Lognormal, Makeham,
        Mixture, Normal, PiecewiseConstant, Random, SmallestExtremeValue, StressLaw, Temperature,
        Weibull,
    };
}
