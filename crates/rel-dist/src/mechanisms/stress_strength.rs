use std::sync::Arc;

use rel_num::special::ln_1m_exp;
use rel_num::{Error, Result, check, format};
use serde::Serialize;

use crate::combine::require_proper;
use crate::life::numeric;
use crate::numerical::{Built, Measure, built_life, exactly, from_ln_tails};
use crate::{Atom, Life, Support};

/// The chance that a random strength exceeds an independent random stress.
///
/// ```
/// use rel_dist::{Interference, Normal};
///
/// let beam = Interference::new(Normal::new(100.0, 3.0)?, Normal::new(150.0, 4.0)?)?;
/// assert!((beam.unreliability / 7.619853024e-24 - 1.0).abs() < 1e-9);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interference {
    /// `P(strength > stress)`.
    pub reliability: f64,
    /// `P(strength <= stress)`, with its own relative precision.
    pub unreliability: f64,
}

impl Interference {
    /// For any two distributions. For parameters that drift in any way, call it at each time.
    pub fn new(stress: impl Life + 'static, strength: impl Life + 'static) -> Result<Self> {
        require_proper("the stress", &stress)?;
        let (stress, strength) = (Measure::new(Arc::new(stress)), Measure::new(Arc::new(strength)));
        let pair = Drifting {
            stress,
            strength,
            centre: 0.0,
            decay: 0.0,
            spreading: 0.0,
            support: Support::POSITIVE,
        };
        match pair.cumulative_hazard(0.0) {
            hazard if hazard.is_nan() => {
                Err(Error::not_converged("the interference was not found"))
            }
            hazard => Ok(Self { reliability: (-hazard).exp(), unreliability: -(-hazard).exp_m1() }),
        }
    }
}

built_life! {
    /// A strength whose mean falls and whose standard deviation grows, both linearly, against a
    /// stress that stays: `R(t) = P(strength at t > stress)`.
    ///
    /// The strength keeps its shape. A stress whose mean rises is the same as more `decay`. Some
    /// units may fail at once, and with `widening` some never do.
    ///
    /// ```
    /// use rel_dist::{DriftingStrength, Life, Normal};
    ///
    /// let (stress, strength) = (Normal::new(100.0, 2.0)?, Normal::new(102.5, 1.0)?);
    /// let life = DriftingStrength::new(stress, strength, 0.005, 0.002)?;
    /// assert!((life.reliability(500.0) - 0.5).abs() < 1e-10);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    DriftingStrength<L> of lives "stress-strength" {
        /// What the mean strength loses in a unit of time.
        decay,
        /// What its standard deviation gains in a unit of time.
        widening = 0.0,
    }
}

impl<L: Life + Clone + 'static> DriftingStrength<L> {
    /// From the stress and the strength when new, which must have a density.
    pub fn new(stress: L, strength: L, decay: f64, widening: f64) -> Result<Self> {
        Self::checked(vec![stress, strength], decay, widening)
    }

    fn build(lives: &[L], decay: f64, widening: f64) -> Result<Built> {
        let [stress, strength] = exactly(lives)?;
        check::positive(
            "decay plus widening",
            check::non_negative("decay", decay)? + check::non_negative("widening", widening)?,
        )?;
        require_proper("the stress", &stress)?;
        if !strength.atoms().is_empty() {
            return Err(Error::invalid(
                "the strength must have a density, and no value of its own",
            ));
        }
        let (mut centre, mut spreading) = (0.0, 0.0);
        if widening > 0.0 {
            centre = check::finite("the mean strength", strength.mean())?;
            spreading = widening
                / check::positive("the variance of the strength", strength.variance())?.sqrt();
        }
        let (stress, strength) = (Measure::new(stress), Measure::new(strength));
        let mut pair =
            Drifting { stress, strength, centre, decay, spreading, support: Support::POSITIVE };
        let corners = pair.breakpoints();
        let lower = corners
            .iter()
            .copied()
            .rfind(|&t| pair.ln_tail(t * (1.0 - 1e-12), true) == f64::NEG_INFINITY);
        let upper = corners
            .into_iter()
            .find(|&t| pair.ln_tail(t * (1.0 + 1e-12), false) == f64::NEG_INFINITY);
        pair.support = Support::new(lower.unwrap_or(0.0), upper.unwrap_or(f64::INFINITY));
        pair.require_falling()?;
        Ok(Built::tabulated(pair))
    }
}

#[derive(Debug)]
struct Drifting {
    stress: Measure,
    strength: Measure,
    /// The mean strength when new, about which the strength spreads.
    centre: f64,
    decay: f64,
    /// The widening, as a share of the first standard deviation.
    spreading: f64,
    support: Support,
}

impl Drifting {
    /// How fast a unit of this first strength loses it.
    fn loss(&self, strength: f64) -> f64 {
        self.decay - self.spreading * (strength - self.centre)
    }

    /// The first strength that is just enough at `t` for this stress.
    fn needed(&self, stress: f64, t: f64) -> f64 {
        let effective = if t == 0.0 { 0.0 } else { 1.0 / (t.recip() + self.spreading) };
        stress + self.loss(stress) * effective
    }

    fn ln_average(&self, range: (f64, f64), t: f64, ln_g: impl Fn(f64, f64) -> f64) -> f64 {
        let later = |strength: f64| strength - self.loss(strength) * t;
        let (cuts, hints) = (self.strength.cuts(), self.strength.landmarks().iter().copied());
        self.stress.ln_expectation(range, cuts.map(later), hints.map(later), |y| {
            ln_g(y, self.needed(y, t))
        })
    }

    fn ln_tail(&self, t: f64, failed: bool) -> f64 {
        let strength = &self.strength.life;
        self.ln_average(Measure::EVERYWHERE, t, |_, needed| {
            if failed { strength.ln_cdf(needed) } else { strength.ln_reliability(needed) }
        })
    }

    /// The logarithms of the rates at which units fall below the stress, and rise above it.
    fn flows(&self, t: f64) -> [f64; 2] {
        let turn = if self.spreading > 0.0 {
            self.centre + self.decay / self.spreading
        } else {
            f64::INFINITY
        };
        [(f64::NEG_INFINITY, turn), (turn, f64::INFINITY)].map(|range| {
            let flow = |stress: f64, needed| {
                self.loss(stress).abs().ln() + self.strength.life.ln_pdf(needed)
            };
            self.ln_average(range, t, flow) - 2.0 * (self.spreading * t).ln_1p()
        })
    }

    fn require_falling(&self) -> Result<()> {
        let times =
            (-20..=20).map(|power| 2_f64.powi(power) / self.spreading).filter(|t| t.is_finite());
        match times.into_iter().find(|&t| matches!(self.flows(t), [down, up] if up > down + 1e-9)) {
            None => Ok(()),
            Some(t) => Err(Error::invalid(format_args!(
                "widening makes reliability rise near time {}, so this is not a life",
                format::rounded(t, 3)
            ))),
        }
    }
}

impl Life for Drifting {
    from_ln_tails!();

    fn ln_pdf(&self, t: f64) -> f64 {
        let [down, up] = self.flows(t);
        if up >= down { f64::NEG_INFINITY } else { down + ln_1m_exp(up - down) }
    }

    fn support(&self) -> Support {
        self.support
    }

    fn atoms(&self) -> Vec<Atom> {
        let at_once = self.ln_tail(0.0, true).exp();
        Vec::from_iter((at_once > 0.0).then(|| Atom::new(0.0, at_once)))
    }

    fn breakpoints(&self) -> Vec<f64> {
        let meets = |&x: &f64| self.stress.irregular.iter().map(move |y| (x - y) / self.loss(x));
        let times = self.strength.irregular.iter().flat_map(meets);
        numeric::rising(times.filter(|&t| t > self.support.lower && t < self.support.upper))
    }

    fn landmarks(&self) -> Vec<f64> {
        Vec::new()
    }
}
