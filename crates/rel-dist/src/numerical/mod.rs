//! The machinery behind lives that have no closed form.
//!
//! Each such life is a slow model that integrates or sums in logarithms, inside a [`Tabulated`].

mod built;
mod counted;
mod hazard_function;
mod measure;
mod stages;
mod tabulated;

use std::f64::consts::LN_2;

pub(crate) use built::{Built, built_life, exactly};
pub(crate) use counted::Counted;
pub use hazard_function::HazardFunction;
pub(crate) use measure::Measure;
use rel_num::special::{ln_1m_exp, ln_ratio};
pub(crate) use stages::Stages;
pub use tabulated::Tabulated;

use crate::Life;

/// Above this cumulative hazard, `ln f + H` has lost too many digits to give the hazard.
pub(crate) const DEEP: f64 = 1e4;

/// The cumulative hazard from whichever tail is the smaller.
pub(crate) fn from_tails(ln_cdf: f64, ln_reliability: impl FnOnce() -> f64) -> f64 {
    if ln_cdf < -LN_2 { 0.0 - ln_1m_exp(ln_cdf) } else { -ln_reliability() }
}

/// The hazard of a slow model that has its own `ln_pdf`.
pub(crate) fn hazard_from_density(life: &impl Life, t: f64) -> f64 {
    match life.cumulative_hazard(t) {
        f64::INFINITY => f64::INFINITY,
        cumulative if cumulative > DEEP => {
            let since = t - life.breakpoints().into_iter().filter(|&b| b < t).fold(0.0, f64::max);
            let earlier =
                |x: f64| ln_ratio(life.cumulative_hazard(t + since * x.exp_m1()), cumulative);
            let slope = slope_from_below(earlier, 2e-3);
            (cumulative / since * slope).max(0.0)
        }
        cumulative => (life.ln_pdf(t) + cumulative).exp(),
    }
}

/// The derivative at 0 from the left, to the fifth order in `step`.
pub(crate) fn slope_from_below(f: impl Fn(f64) -> f64, step: f64) -> f64 {
    let here = f(0.0);
    let weights = [5.0, -5.0, 10.0 / 3.0, -1.25, 0.2];
    weights.iter().zip(1..).map(|(w, k)| w * (here - f(-step * f64::from(k)))).sum::<f64>() / step
}

/// The logarithm of a sum of terms that are given as logarithms.
pub(crate) fn ln_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    terms.into_iter().fold(f64::NEG_INFINITY, rel_num::special::ln_add_exp)
}

/// `ln P(from < T <= to)`, from the tail that cancels least.
pub(crate) fn ln_between(life: &(impl Life + ?Sized), from: f64, to: f64) -> f64 {
    let (larger, smaller) = match life.ln_reliability(from) {
        _ if from >= to => return f64::NEG_INFINITY,
        outlasting if outlasting < -LN_2 => (outlasting, life.ln_reliability(to)),
        _ => (life.ln_cdf(to), life.ln_cdf(from)),
    };
    if smaller >= larger { f64::NEG_INFINITY } else { larger + ln_1m_exp(smaller - larger) }
}

/// Implements the methods of [`Life`] that follow from a slow model's `ln_tail` and `ln_pdf`.
///
/// `ln_tail(t, true)` is `ln F`, and `ln_tail(t, false)` is `ln R`.
macro_rules! from_ln_tails {
    () => {
        fn cumulative_hazard(&self, t: f64) -> f64 {
            $crate::numerical::from_tails(self.ln_tail(t, true), || self.ln_tail(t, false))
        }

        fn hazard(&self, t: f64) -> f64 {
            $crate::numerical::hazard_from_density(self, t)
        }

        fn ln_cdf(&self, t: f64) -> f64 {
            self.ln_tail(t, true)
        }
    };
}

pub(crate) use from_ln_tails;
