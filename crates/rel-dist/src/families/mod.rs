//! Lives given by a formula and a few numbers.

mod birnbaum_saunders;
mod exponential;
mod extreme_value;
mod fixed;
mod gamma;
mod generalized_gamma;
mod gompertz;
mod hjorth;
mod inverse_gaussian;
mod loglogistic;
mod lognormal;
mod normal;
mod piecewise;
mod weibull;

pub use birnbaum_saunders::BirnbaumSaunders;
pub use exponential::Exponential;
pub use extreme_value::SmallestExtremeValue;
pub use fixed::Fixed;
pub use gamma::Gamma;
pub use generalized_gamma::GeneralizedGamma;
pub use gompertz::{Gompertz, Makeham};
pub use hjorth::Hjorth;
pub use inverse_gaussian::InverseGaussian;
pub use loglogistic::Loglogistic;
pub use lognormal::Lognormal;
pub use normal::Normal;
pub use piecewise::PiecewiseConstant;
pub use weibull::Weibull;

/// Declares a type of named numbers with its range checks, accessors, and serde and text forms.
///
/// Each field names its function in [`rel_num::check`], and may have a default, which the forms
/// leave out. `where method` adds a check on the whole. The type gets a private `checked`
/// constructor, and `read`, which takes its fields from a [`Call`](crate::text::Call).
macro_rules! parameters {
    (
        $(#[$doc:meta])*
        $type:ident $name:literal {
            $($(#[$field_doc:meta])* $field:ident: $check:ident $(= $default:literal)?,)+
        } $(where $whole:ident)?
    ) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
        pub struct $type {
            $($field: f64,)+
        }

        impl $type {
            #[inline]
            fn checked($($field: f64),+) -> $crate::Result<Self> {
                Ok(Self { $($field: rel_num::check::$check(stringify!($field), $field)?),+ })
                    $(.and_then(Self::$whole))?
            }

            pub(crate) fn read(call: &mut $crate::text::Call) -> $crate::Result<Self> {
                Self::checked($(
                    call.number_or(stringify!($field), None$(.or(Some($default)))?)?
                ),+)
            }

            $(
                $(#[$field_doc])*
                pub fn $field(&self) -> f64 {
                    self.$field
                }
            )+
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let mut call = $crate::text::CallWriter::new(f, $name);
                $(
                    if Some(self.$field) != None$(.or(Some($default)))? {
                        call.number(stringify!($field), self.$field);
                    }
                )+
                call.finish()
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                use serde::de::Error;

                #[derive(serde::Deserialize)]
                #[serde(deny_unknown_fields)]
                struct Fields {
                    $($field: Option<f64>,)+
                }
                let fields = Fields::deserialize(deserializer)?;
                Self::checked($(
                    fields.$field$(.or(Some($default)))?
                        .ok_or_else(|| D::Error::missing_field(stringify!($field)))?
                ),+)
                .map_err(D::Error::custom)
            }
        }
    };
}

pub(crate) use parameters;

/// `t`, or 0 if that is negative. Unlike `max`, it keeps NaN.
#[inline]
pub(crate) fn from_zero(t: f64) -> f64 {
    if t <= 0.0 { 0.0 } else { t }
}

/// `factor * x`, where a factor of 0 removes the term even if `x` is infinite.
#[inline]
pub(crate) fn term(factor: f64, x: f64) -> f64 {
    if factor == 0.0 && !x.is_nan() { 0.0 } else { factor * x }
}
