use std::fmt::{self, Debug};
use std::sync::Arc;

use rel_num::{Error, Result, format};

use crate::life::{delegate_life, numeric};
use crate::numerical::{Built, Measure, built_life, exactly, from_ln_tails};
use crate::{Life, ProportionalHazards, Support};

/// A population whose units differ in a parameter that has a distribution: `R(t) = E[R(t | θ)]`.
///
/// ```
/// use rel_dist::{ContinuousMixture, Exponential, Gamma, Life};
///
/// let lot = ContinuousMixture::new(Gamma::new(3.0, 1.0)?, Exponential::new)?;
/// assert!((lot.reliability(1.0) - 0.125).abs() < 1e-11);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ContinuousMixture(Built);

impl ContinuousMixture {
    /// `life_at` gives the life of the units with one value of the parameter.
    ///
    /// Those lives must have no atoms, and the same support and breakpoints.
    pub fn new<L: Life + 'static>(
        parameter: impl Life + 'static,
        life_at: impl Fn(f64) -> Result<L> + Send + Sync + 'static,
    ) -> Result<Self> {
        super::require_proper("the mixing distribution", &parameter)?;
        let typical = life_at(parameter.median())?;
        for cumulative in [1e-12, 1e-3, 5.0, 28.0] {
            // A quantile that underflows to an end of the range holds no real units.
            let value = parameter.inverse_cumulative_hazard(cumulative);
            let value =
                if value.abs() < 1e-300 && parameter.atoms().is_empty() { 1e-300 } else { value };
            let place =
                |error: Error| error.at(format_args!("at the parameter {}", format::exact(value)));
            let life = life_at(value).map_err(place)?;
            if !life.atoms().is_empty()
                || numeric::irregular_times(&life) != numeric::irregular_times(&typical)
            {
                return Err(place(Error::invalid(
                    "the life has an atom, or a support or breakpoint that moves",
                )));
            }
        }
        let parameter = Measure::new(Arc::new(parameter));
        Ok(Self(Built::tabulated(Averaged { parameter, life_at, typical })))
    }
}

impl Life for ContinuousMixture {
    delegate_life!(life => life.0.0);
}

struct Averaged<F, L> {
    parameter: Measure,
    life_at: F,
    typical: L,
}

impl<F, L> Debug for Averaged<F, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Averaged").field(&self.parameter.life).finish()
    }
}

impl<L: Life, F: Fn(f64) -> Result<L>> Averaged<F, L> {
    fn ln_average(&self, ln_of: impl Fn(&L) -> f64) -> f64 {
        // The constructor found that values without a life are too rare to matter.
        let ln_g = |value| (self.life_at)(value).map_or(f64::NEG_INFINITY, |life| ln_of(&life));
        self.parameter.ln_expectation(Measure::EVERYWHERE, [], [], ln_g)
    }

    fn ln_tail(&self, t: f64, failed: bool) -> f64 {
        self.ln_average(|life| if failed { life.ln_cdf(t) } else { life.ln_reliability(t) })
    }
}

impl<L: Life, F: Fn(f64) -> Result<L> + Send + Sync> Life for Averaged<F, L> {
    from_ln_tails!();

    fn ln_pdf(&self, t: f64) -> f64 {
        self.ln_average(|life| life.ln_pdf(t))
    }

    fn support(&self) -> Support {
        self.typical.support()
    }

    fn breakpoints(&self) -> Vec<f64> {
        self.typical.breakpoints()
    }

    fn landmarks(&self) -> Vec<f64> {
        let lives = self.parameter.atoms().iter().filter_map(|atom| (self.life_at)(atom.0).ok());
        numeric::rising(lives.take(16).flat_map(|life| life.landmarks()))
    }
}

built_life! {
    /// Each unit's hazard is that of a baseline life times a random factor of its own:
    /// `R(t) = E[exp(-Z H(t))]`.
    ///
    /// ```
    /// use rel_dist::{AnyLife, Life};
    ///
    /// let lot: AnyLife = "frailty(weibull(shape=2, scale=1), gamma(shape=3, rate=3))".parse()?;
    /// assert!((lot.reliability(3.0) * 64.0 - 1.0).abs() < 1e-10);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Frailty<L> of lives "frailty" {}
}

impl<L: Life + Clone + 'static> Frailty<L> {
    /// From the baseline life and the distribution of the positive factor.
    pub fn new(life: L, factor: L) -> Result<Self> {
        Self::checked(vec![life, factor])
    }

    fn build(lives: &[L]) -> Result<Built> {
        let [life, factor] = exactly(lives)?;
        super::require_non_negative("the factor", &factor)?;
        Ok(ContinuousMixture::new(factor, move |z| ProportionalHazards::new(Arc::clone(&life), z))?
            .0)
    }
}
