use std::fmt::{self, Display};

use rel_num::{Error, Result, check};
use serde::Serialize;

use super::deserialize_through_new;
use crate::life::numeric;
use crate::text::CallWriter;
use crate::{Atom, HazardShape, Life, Support};

/// A life whose hazard is `ratio` times that of another at every age: `R(t) = R_life(t)^ratio`.
///
/// ```
/// use rel_dist::{Life, ProportionalHazards, Weibull};
///
/// let harsh = ProportionalHazards::new(Weibull::new(2.0, 100.0)?, 3.0)?;
/// assert_eq!(harsh.cumulative_hazard(100.0), 3.0);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct ProportionalHazards<L> {
    life: L,
    ratio: f64,
}

deserialize_through_new!(ProportionalHazards { life: L, ratio: f64 });

impl<L: Life> ProportionalHazards<L> {
    /// Multiplies the hazard of `life` by `ratio`.
    pub fn new(life: L, ratio: f64) -> Result<Self> {
        Ok(Self { life, ratio: check::positive("ratio", ratio)? })
    }

    /// With the ratio `exp(sum of effect * covariate)` of a regression.
    pub fn from_covariates(life: L, effects: &[f64], covariates: &[f64]) -> Result<Self> {
        if effects.len() != covariates.len() {
            let allowed = format!("{}, one for each effect", effects.len());
            return Err(Error::parameter(
                "the number of covariates",
                covariates.len() as f64,
                allowed,
            ));
        }
        Self::new(life, effects.iter().zip(covariates).map(|(b, x)| b * x).sum::<f64>().exp())
    }

    /// The baseline life.
    pub fn life(&self) -> &L {
        &self.life
    }

    /// The factor on the hazard.
    pub fn ratio(&self) -> f64 {
        self.ratio
    }
}

impl<L> ProportionalHazards<L> {
    pub(crate) fn map<M>(self, convert: impl Fn(L) -> M) -> ProportionalHazards<M> {
        ProportionalHazards { life: convert(self.life), ratio: self.ratio }
    }
}

impl<L: Display> Display for ProportionalHazards<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut call = CallWriter::new(f, "proportional-hazards");
        call.part(&self.life).number("ratio", self.ratio).finish()
    }
}

impl<L: Life> Life for ProportionalHazards<L> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.ratio * self.life.cumulative_hazard(t)
    }

    fn hazard(&self, t: f64) -> f64 {
        self.ratio * self.life.hazard(t)
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        HazardShape::of_sum([self.life.hazard_shape()])
    }

    fn support(&self) -> Support {
        self.life.support()
    }

    fn atoms(&self) -> Vec<Atom> {
        numeric::jumps(self, self.life.atoms().into_iter().map(|atom| atom.time))
    }

    fn breakpoints(&self) -> Vec<f64> {
        self.life.breakpoints()
    }

    fn landmarks(&self) -> Vec<f64> {
        let matters = |&t: &f64| self.cumulative_hazard(t) < 50.0;
        let of_baseline = self.life.landmarks().into_iter().filter(matters);
        numeric::rising(of_baseline.chain(numeric::landmarks(self)))
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        let baseline = self.life.cumulative_hazard(t);
        let ln_baseline = if baseline < 1e-200 { self.life.ln_cdf(t) } else { baseline.ln() };
        match ln_baseline + self.ratio.ln() {
            tiny if tiny < -40.0 => tiny,
            _ => rel_num::special::ln_1m_exp(-self.ratio * baseline),
        }
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        match self.life.cumulative_hazard(t) {
            f64::INFINITY => f64::NEG_INFINITY,
            early if early < 1.0 => {
                self.ratio.ln() + self.life.ln_pdf(t) + (1.0 - self.ratio) * early
            }
            late => self.ratio.ln() + self.life.hazard(t).ln() - self.ratio * late,
        }
    }

    fn hazard_increment(&self, age: f64, duration: f64) -> f64 {
        self.ratio * self.life.hazard_increment(age, duration)
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        self.life.inverse_cumulative_hazard(h / self.ratio)
    }
}
