//! Stresses that speed the clock of wear.

use rel_dist::StressLaw;
use rel_num::{Error, Result};

/// A stress under which each unit wore at one level. It speeds a unit's clock by the law's
/// acceleration factor, so its effect means what it does in an accelerated life test.
#[derive(Debug, Clone, PartialEq)]
pub struct WearStress {
    pub(super) name: String,
    /// For each unit, the law's covariate less that in use, and likewise its offset.
    pub(super) covariates: Vec<f64>,
    pub(super) offsets: Vec<f64>,
}

impl WearStress {
    /// `levels` has one for each of the data's [paths](super::WearData::paths). The fit's
    /// parameters and lives are those at `use_level`. Temperatures are in Celsius.
    ///
    /// # Errors
    ///
    /// If the law cannot take a level, or all the levels are the same.
    pub fn new(name: &str, law: StressLaw, levels: &[f64], use_level: f64) -> Result<Self> {
        let from_use = |part: fn(StressLaw, f64) -> Result<f64>| -> Result<Vec<f64>> {
            let in_use = part(law, use_level)?;
            levels.iter().map(|&level| Ok(part(law, level)? - in_use)).collect()
        };
        let covariates = from_use(StressLaw::covariate).map_err(|error| error.at(name))?;

        if covariates.iter().all(|&covariate| covariate == covariates[0]) {
            return Err(Error::no_answer(format_args!(
                "{name} has only one level, so its effect cannot be estimated"
            ))
            .with_remedy("test at two or more levels"));
        }
        Ok(Self { name: name.to_owned(), covariates, offsets: from_use(StressLaw::offset)? })
    }
}
