//! Collapsible models of age and usage: the hazard is that of age, plus an effect times the usage.
//!
//! Each type here is the life that usage alone would give. It competes with the life by age.

use std::sync::Arc;

use rel_num::special::ln_1p_minus_x;
use rel_num::{Result, check};

use crate::combine::{require_non_negative, require_proper};
use crate::families::{from_zero, parameters};
use crate::numerical::{Built, built_life, exactly};
use crate::{Exponential, Frailty, HazardFunction, Life};

built_life! {
    /// A hazard of `effect` times the usage, which grows in random jumps at Poisson times:
    /// `h(t) = rate (1 - E[exp(-effect jump t)])`.
    ///
    /// For the collapsible model of age and usage, let it compete with the life by age.
    ///
    /// ```
    /// use rel_dist::{AnyLife, Life};
    ///
    /// let text = "usage-shocks(exponential(mean=2), rate=3, effect=0.5)";
    /// assert!((text.parse::<AnyLife>()?.hazard(1.0) - 1.5).abs() < 1e-10);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    UsageShocks<L> of lives "usage-shocks" {
        /// The rate of jumps.
        rate,
        /// The hazard that each unit of usage adds.
        effect,
    }
}

impl<L: Life + Clone + 'static> UsageShocks<L> {
    /// From the distribution of one jump in usage.
    pub fn new(jump: L, rate: f64, effect: f64) -> Result<Self> {
        Self::checked(vec![jump], rate, effect)
    }

    fn build(lives: &[L], rate: f64, effect: f64) -> Result<Built> {
        let [jump] = exactly(lives)?;
        check::positive("rate", rate)?;
        require_non_negative("the jump", &jump)?;
        require_proper("the jump", &jump)?;
        let after_one_jump = Frailty::new(
            Arc::new(Exponential::new(check::positive("effect", effect)?)?) as _,
            jump,
        )?;
        Ok(Built::new(HazardFunction::unchecked(move |t| rate * after_one_jump.cdf(t), Vec::new())))
    }
}

parameters! {
    /// A hazard of `effect` times the usage, which is a gamma process:
    /// `h(t) = shape_rate ln(1 + effect t / rate)`.
    ///
    /// For the collapsible model of age and usage, let it compete with the life by age.
    ///
    /// ```
    /// use rel_dist::{GammaUsage, Life};
    /// assert_eq!(GammaUsage::new(1.0, 2.0, 0.5)?.hazard(4.0), 2_f64.ln());
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    GammaUsage "gamma-usage" {
        /// The shape that the usage gains in a unit of time.
        shape_rate: positive,
        /// The rate parameter of the usage.
        rate: positive,
        /// The hazard that each unit of usage adds.
        effect: positive,
    } where has_a_scale
}

impl GammaUsage {
    /// From the parameters of the [`GammaProcess`](crate::GammaProcess), and the effect.
    pub fn new(shape_rate: f64, rate: f64, effect: f64) -> Result<Self> {
        Self::checked(shape_rate, rate, effect)
    }

    fn has_a_scale(self) -> Result<Self> {
        check::positive("effect over rate", self.effect / self.rate).map(|_| self)
    }
}

impl Life for GammaUsage {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        let t = from_zero(t);
        let mean_logarithm = match t * (self.effect / self.rate) {
            x if x < 1e-17 => 0.5 * x,
            f64::INFINITY => t.ln() + (self.effect / self.rate).ln() - 1.0,
            x => x.ln_1p() + ln_1p_minus_x(x) / x,
        };
        self.shape_rate * (t * mean_logarithm)
    }

    fn hazard(&self, t: f64) -> f64 {
        self.shape_rate * (from_zero(t) * (self.effect / self.rate)).ln_1p()
    }

    fn hazard_shape(&self) -> Option<crate::HazardShape> {
        Some(crate::HazardShape::LogConcave)
    }
}
