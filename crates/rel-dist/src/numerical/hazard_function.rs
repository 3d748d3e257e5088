use std::fmt::{self, Debug};

use rel_num::special::ln_1m_exp;
use rel_num::{Error, Result, Stretch, check, format};

use super::{Built, ln_sum};
use crate::Life;
use crate::life::{delegate_life, numeric};

/// The life that has a hazard function of your own, from time 0.
///
/// ```
/// use rel_dist::{HazardFunction, Life};
///
/// let life = HazardFunction::new(|t| if t < 10.0 { 0.01 } else { 0.001 * t }, [10.0])?;
/// assert!((life.cumulative_hazard(20.0) - 0.25).abs() < 1e-11);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct HazardFunction(Built);

impl HazardFunction {
    /// `hazard` must be smooth between the `breakpoints`. Put a breakpoint at every jump and kink,
    /// and at any peak that is narrower than a twentieth of its time.
    pub fn new(
        hazard: impl Fn(f64) -> f64 + Send + Sync + 'static,
        breakpoints: impl Into<Vec<f64>>,
    ) -> Result<Self> {
        let breakpoints = breakpoints.into();
        breakpoints.iter().try_for_each(|&t| check::positive("a breakpoint", t).map(drop))?;
        let probes = (-40..=40).map(|power| 2_f64.powi(power)).chain(breakpoints.iter().copied());
        if let Some(t) = probes.into_iter().find(|&t| !(hazard(t) >= 0.0)) {
            let name = format!("the hazard at {}", format::exact(t));
            return Err(Error::parameter(&name, hazard(t), "zero or more"));
        }
        Ok(Self::unchecked(hazard, numeric::rising(breakpoints)))
    }

    pub(crate) fn unchecked(
        hazard: impl Fn(f64) -> f64 + Send + Sync + 'static,
        breakpoints: Vec<f64>,
    ) -> Self {
        Self(Built::tabulated(Integrated { hazard, breakpoints }))
    }
}

impl Life for HazardFunction {
    delegate_life!(life => life.0.0);
}

struct Integrated<F> {
    hazard: F,
    breakpoints: Vec<f64>,
}

impl<F> Debug for Integrated<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Integrated")
    }
}

impl<F: Fn(f64) -> f64> Integrated<F> {
    fn ln_cumulative(&self, t: f64) -> f64 {
        let before = self.breakpoints.iter().copied().filter(|&breakpoint| breakpoint < t);
        let edges: Vec<f64> = [0.0].into_iter().chain(before).chain([t]).collect();
        // Nothing is known of the function's scale, so every recent octave is looked at.
        let recent = (1..12).map(|power| t * 0.25_f64.powi(power));
        let hints: Vec<f64> = recent.chain((-8..=8).map(|power| 100_f64.powi(power))).collect();
        // A subnormal number is too coarse to integrate.
        let ln_hazard = |t: f64| match (self.hazard)(t) {
            hazard if hazard.is_subnormal() => f64::NEG_INFINITY,
            hazard => hazard.ln(),
        };
        ln_sum(edges.windows(2).map(|ends| {
            Stretch::new(ends[0], ends[1]).ln_integral(|point| ln_hazard(point.at), &hints)
        }))
    }
}

impl<F: Fn(f64) -> f64 + Send + Sync> Life for Integrated<F> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        if t < f64::INFINITY {
            return self.ln_cumulative(t).exp();
        }
        let (far, farther) = (self.ln_cumulative(1e75), self.ln_cumulative(1e150));
        if farther - far < 1e-10 { farther.exp() } else { t }
    }

    fn hazard(&self, t: f64) -> f64 {
        (self.hazard)(t)
    }

    fn breakpoints(&self) -> Vec<f64> {
        self.breakpoints.clone()
    }

    fn landmarks(&self) -> Vec<f64> {
        Vec::new()
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        let ln_cumulative = self.ln_cumulative(t);
        if ln_cumulative < -40.0 { ln_cumulative } else { ln_1m_exp(-ln_cumulative.exp()) }
    }
}
