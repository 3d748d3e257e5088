//! Public lives that are described by a few parts and numbers, and evaluated by another life.

use std::fmt::{self, Debug};
use std::sync::Arc;

use rel_num::{Error, Result};

use super::Tabulated;
use crate::Life;

/// The life that does the work. It follows from the other fields, so comparisons ignore it.
#[derive(Clone)]
pub(crate) struct Built(pub(crate) Arc<dyn Life>);

impl Built {
    pub(crate) fn new(life: impl Life + 'static) -> Self {
        Self(Arc::new(life))
    }

    pub(crate) fn tabulated(slow: impl Life + 'static) -> Self {
        Self::new(Tabulated::new(slow))
    }
}

impl Debug for Built {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl PartialEq for Built {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// The parts, shared, if there are `N` of them.
pub(crate) fn exactly<const N: usize>(
    lives: &[impl Life + Clone + 'static],
) -> Result<[Arc<dyn Life>; N]> {
    let lives: &[_; N] = lives
        .try_into()
        .map_err(|_| Error::parameter("the number of lives", lives.len() as f64, N))?;
    Ok(lives.clone().map(|life| Arc::new(life) as Arc<dyn Life>))
}

/// Declares such a life, with its accessors, its text and serde forms, and [`Life`].
///
/// The type supplies `build`, which checks the fields in order and returns a [`Built`]. It gets
/// `checked`, which takes the same fields, and `read`.
macro_rules! built_life {
    (
        $(#[$doc:meta])*
        $type:ident $(<$life:ident> of $lives:ident)? $name:literal {
            $($(#[$number_doc:meta])* $number:ident $(= $default:literal)?,)*
        } $([$(#[$list_doc:meta])* $list:ident])?
    ) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, serde::Serialize)]
        pub struct $type$(<$life>)? {
            $($lives: Vec<$life>,)?
            $($number: f64,)*
            $($list: Vec<f64>,)?
            #[serde(skip)]
            built: $crate::numerical::Built,
        }

        impl$(<$life: $crate::Life + Clone + 'static>)? $type$(<$life>)? {
            fn checked(
                $($lives: Vec<$life>,)? $($number: f64,)* $($list: Vec<f64>,)?
            ) -> $crate::Result<Self> {
                let built = Self::build($(&$lives,)? $($number,)* $(&$list,)?)?;
                Ok(Self { $($lives,)? $($number,)* $($list,)? built })
            }

            #[allow(unused_variables)]
            pub(crate) fn read(
                $($lives: Vec<$life>,)? call: &mut $crate::text::Call,
            ) -> $crate::Result<Self> {
                Self::checked(
                    $($lives,)?
                    $(call.number_or(stringify!($number), None$(.or(Some($default)))?)?,)*
                    $(call.numbers(stringify!($list))?,)?
                )
            }
        }

        impl$(<$life>)? $type$(<$life>)? {
            $(
                /// The lives from which it is made, in the order given.
                pub fn $lives(&self) -> &[$life] {
                    &self.$lives
                }
            )?
            $(
                $(#[$number_doc])*
                pub fn $number(&self) -> f64 {
                    self.$number
                }
            )*
            $(
                $(#[$list_doc])*
                pub fn $list(&self) -> &[f64] {
                    &self.$list
                }
            )?
        }

        $crate::numerical::built_life!(@into $type $(<$life> $lives)? [$($number)* $($list)?]);

        impl$(<$life: std::fmt::Display>)? std::fmt::Display for $type$(<$life>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let mut call = $crate::text::CallWriter::new(f, $name);
                $(call.parts(&self.$lives);)?
                $(
                    if Some(self.$number) != None$(.or(Some($default)))? {
                        call.number(stringify!($number), self.$number);
                    }
                )*
                $(call.numbers(stringify!($list), &self.$list);)?
                call.finish()
            }
        }

        impl<'de $(, $life: $crate::Life + Clone + serde::Deserialize<'de> + 'static)?>
            serde::Deserialize<'de> for $type$(<$life>)?
        {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                use serde::de::Error;

                #[derive(serde::Deserialize)]
                #[serde(deny_unknown_fields)]
                struct Fields$(<$life>)? {
                    $($lives: Vec<$life>,)?
                    $($number: Option<f64>,)*
                    $($list: Vec<f64>,)?
                }
                let fields = Fields$(::<$life>)?::deserialize(deserializer)?;
                Self::checked(
                    $(fields.$lives,)?
                    $(
                        fields.$number$(.or(Some($default)))?
                            .ok_or_else(|| D::Error::missing_field(stringify!($number)))?,
                    )*
                    $(fields.$list,)?
                )
                .map_err(D::Error::custom)
            }
        }

        impl$(<$life: $crate::Life>)? $crate::Life for $type$(<$life>)? {
            $crate::life::delegate_life!(life => life.built.0);
        }
    };
    (@into $type:ident <$life:ident> $lives:ident [$($field:ident)*]) => {
        impl<$life: Into<$crate::AnyLife>> From<$type<$life>> for $crate::AnyLife {
            fn from(life: $type<$life>) -> Self {
                let $lives = life.$lives.into_iter().map(Into::into).collect();
                Self::$type($type { $lives, $($field: life.$field,)* built: life.built })
            }
        }
    };
    (@into $type:ident [$($field:ident)*]) => {
        impl From<$type> for $crate::AnyLife {
            fn from(life: $type) -> Self {
                Self::$type(life)
            }
        }
    };
}

pub(crate) use built_life;
