//! Lives that follow from how a part fails.

mod birth;
mod collapsible;
mod damage;
mod defects;
mod diffusion;
mod geometric;
mod load_sharing;
mod stress_strength;
mod usage;
mod varying;

pub use birth::BirthModel;
pub use collapsible::{Collapsible, CollapsiblePoint};
pub use damage::CumulativeDamage;
pub use defects::DefectPopulations;
pub use diffusion::KilledDiffusion;
pub use geometric::GeometricShocks;
pub use load_sharing::{LoadSharing, LoadSharingPair};
pub use stress_strength::{DriftingStrength, Interference};
pub use usage::{GammaUsage, UsageShocks};
pub use varying::{DiffusionPoint, VaryingDiffusion};

use rel_num::{Error, Result};

/// A number that counts something.
fn whole(name: &str, value: f64, least: f64, most: f64) -> Result<usize> {
    if (least..=most).contains(&value) && value.fract() == 0.0 {
        return Ok(value as usize);
    }
    Err(Error::parameter(name, value, format_args!("a whole number from {least} to {most}")))
}
