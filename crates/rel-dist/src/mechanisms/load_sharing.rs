use std::sync::Arc;

use rel_num::{Error, Result, check};

use super::whole;
use crate::combine::{Succession, require_non_negative};
use crate::numerical::{Built, Stages, built_life, exactly};
use crate::{Competing, Life, Mixture};

built_life! {
    /// Like units that share a load, so that each failure raises the hazard of the survivors.
    ///
    /// After `i` failures each survivor's hazard is `ratios[i]` times that of the given life. The
    /// group fails with failure number `ratios.len()`, so it can be k-out-of-n.
    ///
    /// ```
    /// use rel_dist::{Exponential, Life, LoadSharing};
    ///
    /// let two_engines = LoadSharing::new(Exponential::new(1.0)?, 2, [1.0, 4.0])?;
    /// assert!((two_engines.mean() - 0.75).abs() < 1e-10);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    LoadSharing<L> of lives "load-sharing" {
        /// The number of units at the start.
        units,
    } [
        /// The factor on each survivor's hazard, after no failure, one failure, and so on.
        ratios
    ]
}

impl<L: Life + Clone + 'static> LoadSharing<L> {
    /// From the life of one unit, with one ratio for each failure up to the one that is fatal.
    pub fn new(life: L, units: u32, ratios: impl Into<Vec<f64>>) -> Result<Self> {
        Self::checked(vec![life], units.into(), ratios.into())
    }

    fn build(lives: &[L], units: f64, ratios: &[f64]) -> Result<Built> {
        let [life] = exactly(lives)?;
        whole("units", units, 1.0, u32::MAX.into())?;
        whole("the number of ratios", ratios.len() as f64, 1.0, units.min(Stages::MAX as f64))?;
        let rate =
            |(&ratio, failed)| Ok(check::positive("a ratio", ratio)? * (units - f64::from(failed)));
        let rates = ratios.iter().zip(0_u32..).map(rate).collect::<Result<_>>()?;
        Stages::new(rates, life).map(Built::tabulated)
    }
}

built_life! {
    /// Two unlike units that share a load. When one fails, the other begins a new life alone.
    ///
    /// ```
    /// use rel_dist::{Exponential, Life, LoadSharingPair};
    ///
    /// let [a, b, alone] = [1.0, 3.0, 8.0].map(|rate| Exponential::new(rate).unwrap());
    /// assert!((LoadSharingPair::new([a, b], [alone, alone])?.mean() - 0.375).abs() < 1e-10);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    LoadSharingPair<L> of lives "load-sharing-pair" {}
}

impl<L: Life + Clone + 'static> LoadSharingPair<L> {
    /// From the life of each unit while both work, and what is left to each once it is alone.
    pub fn new(together: [L; 2], alone: [L; 2]) -> Result<Self> {
        Self::checked(together.into_iter().chain(alone).collect())
    }

    fn build(lives: &[L]) -> Result<Built> {
        let [first, second, first_alone, second_alone] = exactly(lives)?;
        lives.iter().try_for_each(|life| require_non_negative("each life", life))?;
        let together = Competing::new([first, second])?;
        let weights = together.cause_probabilities()?;
        if !((weights.iter().sum::<f64>() - 1.0).abs() < 1e-9) {
            return Err(Error::invalid("the two units can fail at the same instant, or never"));
        }
        let mut cases: (Vec<Arc<dyn Life>>, Vec<f64>) = Default::default();
        for (cause, survivor) in [second_alone, first_alone].into_iter().enumerate() {
            if weights[cause].is_normal() {
                let until_first = Arc::new(together.crude_life(cause)?);
                cases.extend([(
                    Succession::new(until_first, survivor, None)?.tabulated(),
                    weights[cause],
                )]);
            }
        }
        Mixture::new(cases.0, cases.1).map(Built::new)
    }
}
