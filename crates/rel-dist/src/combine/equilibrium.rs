use std::sync::Arc;

use rel_num::{Error, Result, check};

use crate::numerical::{Built, Tabulated, built_life, exactly, from_tails};
use crate::{Life, Support};

built_life! {
    /// The life left to the unit in service at a random moment, long after renewals began:
    /// `f(t) = R_life(t) / mean`.
    ///
    /// ```
    /// use rel_dist::{Equilibrium, Fixed, Life};
    /// assert!((Equilibrium::new(Fixed::new(8.0)?)?.cdf(2.0) - 0.25).abs() < 1e-11);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Equilibrium<L> of lives "equilibrium" {}
}

impl<L: Life + Clone + 'static> Equilibrium<L> {
    /// The life must not reach below zero, and must have a finite mean.
    pub fn new(life: L) -> Result<Self> {
        Self::checked(vec![life])
    }

    fn build(lives: &[L]) -> Result<Built> {
        let [life] = exactly(lives)?;
        super::require_non_negative("the life", &life)?;
        let mean = check::positive("the mean life", life.mean())?;
        if life.atoms().len() > 10_000 {
            return Err(Error::limit("the life has more than 10,000 atoms"));
        }
        Ok(Built::new(Tabulated::new(Remaining { life, mean }).with_exact_moments(true)))
    }
}

#[derive(Debug)]
struct Remaining {
    life: Arc<dyn Life>,
    mean: f64,
}

impl Life for Remaining {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        let ln_left =
            || self.life.ln_reliability(t) + (self.life.mean_residual_life(t) / self.mean).ln();
        if t == f64::INFINITY { t } else { from_tails(self.ln_cdf(t), ln_left) }
    }

    fn hazard(&self, t: f64) -> f64 {
        self.life.mean_residual_life(t).recip()
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        rel_num::special::ln_ratio(self.life.restricted_mean(t), self.mean)
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        self.life.ln_reliability(t) - self.mean.ln()
    }

    fn support(&self) -> Support {
        Support::new(0.0, self.life.support().upper)
    }

    fn breakpoints(&self) -> Vec<f64> {
        super::breakpoints_of(std::slice::from_ref(&self.life), self.support())
    }

    fn landmarks(&self) -> Vec<f64> {
        self.life.landmarks()
    }

    fn mean(&self) -> f64 {
        0.5 * self.life.moment(2) / self.mean
    }

    fn variance(&self) -> f64 {
        match self.life.moment(3) / (3.0 * self.mean) {
            f64::INFINITY => f64::INFINITY,
            square => square - self.mean().powi(2),
        }
    }
}
