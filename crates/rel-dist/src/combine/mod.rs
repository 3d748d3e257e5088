//! Lives made of other lives.
//!
//! Each is generic in its parts: use one family, [`AnyLife`](crate::AnyLife) to keep the text and
//! serde forms, or `Box<dyn Life>` for anything at all.

mod competing;
mod defective;
mod mixture;
mod proportional;
mod residual;
mod scaled;

pub use competing::Competing;
pub use defective::Defective;
pub use mixture::Mixture;
pub use proportional::ProportionalHazards;
pub use residual::Residual;
pub use scaled::Scaled;

use crate::life::numeric;
use crate::{Life, Support};

/// Implements `Deserialize` through a constructor that takes the fields in order.
macro_rules! deserialize_through_new {
    ($type:ident { $($field:ident: $field_type:ty),+ }) => {
        impl<'de, L: $crate::Life + serde::Deserialize<'de>> serde::Deserialize<'de> for $type<L> {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                #[derive(serde::Deserialize)]
                #[serde(deny_unknown_fields)]
                struct Fields<L> {
                    $($field: $field_type),+
                }
                let fields = Fields::<L>::deserialize(deserializer)?;
                Self::new($(fields.$field),+).map_err(serde::de::Error::custom)
            }
        }
    };
}

pub(crate) use deserialize_through_new;

/// Every time inside `support` at which one of the parts is not smooth.
fn breakpoints_of(parts: &[impl Life], support: Support) -> Vec<f64> {
    let times = parts.iter().flat_map(numeric::irregular_times);
    numeric::rising(times.filter(|&t| t > support.lower && t < support.upper))
}

/// The times of the parts' atoms.
fn atom_times(parts: &[impl Life]) -> Vec<f64> {
    numeric::rising(parts.iter().flat_map(Life::atoms).map(|atom| atom.time))
}
