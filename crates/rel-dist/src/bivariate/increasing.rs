//! The multivariate form of an increasing failure rate.

use rel_num::{Result, check};
use serde::Serialize;

use super::BivariateLife;
use crate::{Ageing, AgeingClass, AgeingVerdict};

/// The cumulative hazards of each margin at which the check is made.
const LADDER: [f64; 10] = [1e-4, 0.01, 0.05, 0.15, 0.4, 0.8, 1.5, 2.5, 4.0, 7.0];

/// A numerical check that `R(t + s, u + v) / R(t, u)` never rises with `t` or `u`, and that both
/// margins are IFR.
///
/// ```
/// use rel_dist::{MarshallOlkin, MultivariateIfr};
///
/// let pair = MarshallOlkin::new(1.0, 2.0, 0.5)?;
/// assert!(!MultivariateIfr::new(&pair)?.holds);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MultivariateIfr {
    /// Whether no failure was found.
    pub holds: bool,
    /// The IFR verdicts on the age and on the usage.
    pub margins: [AgeingVerdict; 2],
    /// Two points `(t, u)` of which the later is the more likely to survive a mission `(s, v)`, and
    /// that mission.
    pub witness: Option<[(f64, f64); 3]>,
}

impl MultivariateIfr {
    /// For every mission `(s, v)`. Any positive dependence breaks this.
    pub fn new(life: &dyn BivariateLife) -> Result<Self> {
        let [s, v] = [life.age(), life.usage()]
            .map(|m| 0.3 * (m.inverse_cumulative_hazard(1.5) - m.inverse_cumulative_hazard(0.3)));
        Self::check(life, &[(s, 0.0), (0.0, v), (s, v)])
    }

    /// For the missions that add `usage_per_age` for each unit of age. At 1 this is the definition
    /// of Barlow and Proschan, for two units on one clock.
    pub fn along(life: &dyn BivariateLife, usage_per_age: f64) -> Result<Self> {
        check::non_negative("usage per age", usage_per_age)?;
        let ages = [0.1, 1.0].map(|h| {
            life.age().inverse_cumulative_hazard(0.3 + h)
                - life.age().inverse_cumulative_hazard(0.3)
        });
        Self::check(life, &ages.map(|s| (s, s * usage_per_age)))
    }

    fn check(life: &dyn BivariateLife, missions: &[(f64, f64)]) -> Result<Self> {
        let margins = [life.age(), life.usage()];
        let [ages, usages] =
            margins.each_ref().map(|m| LADDER.map(|h| m.inverse_cumulative_hazard(h)));
        let [age, usage] =
            margins.map(|margin| Ageing::new(&margin).map(|a| a.verdict(AgeingClass::Ifr)));
        let margins = [age?, usage?];
        let witness = missions.iter().find_map(|&(s, v)| {
            let surviving = ages
                .map(|t| usages.map(|u| life.reliability(t + s, u + v) / life.reliability(t, u)));
            let steps = (0..LADDER.len()).flat_map(|a| {
                (1..LADDER.len()).flat_map(move |b| [[(a, b - 1), (a, b)], [(b - 1, a), (b, a)]])
            });
            let rises = |[a, b]: &[(usize, usize); 2]| {
                surviving[b.0][b.1] > surviving[a.0][a.1] * (1.0 + 1e-8)
            };
            let [earlier, later] =
                steps.into_iter().find(rises)?.map(|(i, j)| (ages[i], usages[j]));
            Some([earlier, later, (s, v)])
        });
        Ok(Self {
            holds: witness.is_none() && margins.iter().all(|margin| margin.holds),
            margins,
            witness,
        })
    }
}
