//! Lives made of other lives.
//!
//! Each is generic in its parts: use one family, [`AnyLife`](crate::AnyLife) to keep the text and
//! serde forms, or `Arc<dyn Life>` for anything at all.

mod causes;
mod competing;
mod continuous;
mod defective;
mod equilibrium;
mod mixture;
mod proportional;
mod residual;
mod scaled;
mod standby;
mod succession;

pub use causes::{CrudeLife, DependentRisks};
pub use competing::Competing;
pub use continuous::{ContinuousMixture, Frailty};
pub use defective::Defective;
pub use equilibrium::Equilibrium;
pub use mixture::Mixture;
pub use proportional::ProportionalHazards;
pub use residual::Residual;
pub use scaled::Scaled;
pub use standby::{Standby, Sum};
pub(crate) use succession::Succession;

use rel_num::{Error, Result};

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
pub(crate) fn breakpoints_of(parts: &[impl Life], support: Support) -> Vec<f64> {
    let times = parts.iter().flat_map(numeric::irregular_times);
    numeric::rising(times.filter(|&t| t > support.lower && t < support.upper))
}

pub(crate) fn require_non_negative(what: &str, life: &impl Life) -> Result<()> {
    if life.support().lower >= 0.0 {
        return Ok(());
    }
    Err(Error::invalid(format_args!("{what} can be negative"))
        .with_remedy("take its positive part, with residual(..., age=0)"))
}

pub(crate) fn require_proper(what: &str, life: &impl Life) -> Result<()> {
    if life.reliability(f64::INFINITY) == 0.0 {
        return Ok(());
    }
    Err(Error::invalid(format_args!("{what} can be infinite")))
}

/// The times of the parts' atoms.
pub(crate) fn atom_times(parts: &[impl Life]) -> Vec<f64> {
    numeric::rising(parts.iter().flat_map(Life::atoms).map(|atom| atom.time))
}
