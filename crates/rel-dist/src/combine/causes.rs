//! Which of several competing causes strikes first, and when.

use std::fmt::{self, Debug};
use std::sync::Arc;

use rel_num::{Error, Result};

use crate::life::{delegate_life, numeric};
use crate::numerical::{Built, Measure, from_ln_tails, slope_from_below};
use crate::{Atom, Competing, Life, Support};

/// The time to failure of the units that fail from one cause, while all causes act.
///
/// ```
/// use rel_dist::{Competing, Exponential, Life};
///
/// let wear = Competing::new([Exponential::new(1.0)?, Exponential::new(3.0)?])?.crude_life(0)?;
/// assert!((wear.probability() - 0.25).abs() < 1e-12 && (wear.mean() - 0.25).abs() < 1e-10);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct CrudeLife {
    life: Built,
    probability: f64,
}

impl CrudeLife {
    /// The probability that this cause strikes strictly before every other.
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// The probability of failing from this cause by `t`.
    pub fn cumulative_incidence(&self, t: f64) -> f64 {
        self.probability * self.cdf(t)
    }
}

impl Life for CrudeLife {
    delegate_life!(crude => crude.life.0);
}

/// The part of a life's distribution in which one cause is to blame.
struct Blamed {
    base: Measure,
    ln_share: Box<dyn Fn(f64) -> f64 + Send + Sync>,
    /// The life of whatever else can strike, for its support and landmarks.
    rivals: Measure,
    ln_total: f64,
}

impl Debug for Blamed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Blamed").field(&self.base.life).finish()
    }
}

impl Blamed {
    fn new(
        base: Arc<dyn Life>,
        rivals: Arc<dyn Life>,
        ln_share: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        let (base, rivals) = (Measure::new(base), Measure::new(rivals));
        let whole = Self { base, ln_share: Box::new(ln_share), rivals, ln_total: 0.0 };
        match whole.ln_tail(f64::INFINITY, true) {
            ln_total if ln_total.is_nan() => {
                Err(Error::not_converged("a cause's probability was not found"))
            }
            ln_total => Ok(Self { ln_total, ..whole }),
        }
    }

    fn into_life(self) -> Result<CrudeLife> {
        match self.ln_total.exp() {
            0.0 => Err(Error::no_answer("this cause never strikes first")),
            probability => Ok(CrudeLife { life: Built::tabulated(self), probability }),
        }
    }

    fn ln_tail(&self, t: f64, failed: bool) -> f64 {
        let range = if failed { (f64::NEG_INFINITY, t) } else { (t, f64::INFINITY) };
        let hints = self.rivals.landmarks().iter().copied();
        self.base.ln_expectation(range, self.rivals.cuts(), hints, &self.ln_share) - self.ln_total
    }
}

impl Life for Blamed {
    from_ln_tails!();

    fn ln_pdf(&self, t: f64) -> f64 {
        self.base.life.ln_pdf(t) + (self.ln_share)(t) - self.ln_total
    }

    fn support(&self) -> Support {
        Support::new(
            self.base.support.lower,
            self.base.support.upper.min(self.rivals.support.upper),
        )
    }

    fn atoms(&self) -> Vec<Atom> {
        let share = |t: f64| ((self.ln_share)(t) - self.ln_total).exp();
        let atoms = self.base.life.atoms().into_iter();
        let atoms = atoms.map(|atom| Atom::new(atom.time, atom.probability * share(atom.time)));
        atoms.filter(|atom| atom.probability > 0.0).collect()
    }

    fn breakpoints(&self) -> Vec<f64> {
        super::breakpoints_of(&[&self.base.life, &self.rivals.life], self.support())
    }

    fn landmarks(&self) -> Vec<f64> {
        self.base.landmarks().to_vec()
    }
}

fn check_cause(cause: usize, causes: usize) -> Result<()> {
    if cause < causes {
        Ok(())
    } else {
        Err(Error::parameter("cause", cause as f64, format!("below {causes}")))
    }
}

impl<L: Life + Clone + 'static> Competing<L> {
    /// The probability that each cause strikes strictly first. What they leave of 1 is the
    /// probability of a tie, or of no failure at all.
    pub fn cause_probabilities(&self) -> Result<Vec<f64>> {
        (0..self.lives().len()).map(|cause| Ok(self.blamed(cause)?.ln_total.exp())).collect()
    }

    /// The life of the units that fail from the cause at this position.
    pub fn crude_life(&self, cause: usize) -> Result<CrudeLife> {
        self.blamed(cause)?.into_life()
    }

    fn blamed(&self, cause: usize) -> Result<Blamed> {
        check_cause(cause, self.lives().len())?;
        let mut others = self.lives().to_vec();
        let own: Arc<dyn Life> = Arc::new(others.remove(cause));
        let Ok(others) = Competing::new(others).map(Arc::new) else {
            return Blamed::new(Arc::clone(&own), own, |_| 0.0);
        };
        Blamed::new(own, others.clone(), move |t| others.ln_reliability(t))
    }
}

/// Competing risks that depend on one another. As a life, it is the time of the first to strike.
///
/// ```
/// use rel_dist::{DependentRisks, Life};
///
/// // Gumbel's model, in which both net lives are exponential.
/// let risks = DependentRisks::new(2, |t| -t[0].hypot(2.0 * t[1]))?;
/// assert!((risks.cause_probabilities()?[0] - 0.2).abs() < 1e-9);
/// assert!((risks.net_life(1)?.mean() - 0.5).abs() < 1e-9);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Clone)]
pub struct DependentRisks {
    ln_survival: Arc<JointFunction>,
    /// Which of the causes act.
    acting: Vec<bool>,
}

type JointFunction = dyn Fn(&[f64]) -> f64 + Send + Sync;

impl Debug for DependentRisks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DependentRisks").field("acting", &self.acting).finish_non_exhaustive()
    }
}

impl DependentRisks {
    /// From the logarithm of `P(T_1 > t_1, ..., T_k > t_k)`, for up to 1,000 causes.
    ///
    /// It must be smooth for positive times, except where two are equal, and is differentiated
    /// numerically. Work out the logarithm itself where you can: that of a probability close to 1
    /// has lost its digits.
    pub fn new(
        causes: usize,
        ln_survival: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        if !(1..=1000).contains(&causes) {
            return Err(Error::parameter("the number of causes", causes as f64, "from 1 to 1000"));
        }
        let risks = Self { ln_survival: Arc::new(ln_survival), acting: vec![true; causes] };
        let at_start = (risks.ln_survival)(&vec![0.0; causes]);
        if !(at_start.abs() < 1e-14) {
            return Err(Error::parameter("the logarithm of survival at time 0", at_start, "0"));
        }
        let probes = (-40..=40).map(|power| risks.cumulative_hazard(2_f64.powi(power)));
        if !probes.is_sorted_by(|a, b| *a <= b + 1e-14) {
            return Err(Error::invalid(
                "the joint survival function rises with time, or is not a number",
            ));
        }
        Ok(risks)
    }

    /// The life that one cause would give if it acted alone.
    pub fn net_life(&self, cause: usize) -> Result<Self> {
        check_cause(cause, self.acting.len())?;
        Ok(Self {
            acting: (0..self.acting.len()).map(|other| other == cause).collect(),
            ..self.clone()
        })
    }

    /// As [`Competing::cause_probabilities`].
    pub fn cause_probabilities(&self) -> Result<Vec<f64>> {
        (0..self.acting.len()).map(|cause| Ok(self.blamed(cause)?.ln_total.exp())).collect()
    }

    /// The life of the units that fail from the cause at this position.
    pub fn crude_life(&self, cause: usize) -> Result<CrudeLife> {
        check_cause(cause, self.acting.len())?;
        self.blamed(cause)?.into_life()
    }

    /// The cumulative hazard at `t`, with the times of the causes that `moves` picks stretched.
    fn stretched(&self, t: f64, factor: f64, moves: impl Fn(usize) -> bool) -> f64 {
        let time = |cause: usize| if moves(cause) { t * factor } else { t };
        let times = self
            .acting
            .iter()
            .enumerate()
            .map(|(cause, &acts)| if acts { time(cause) } else { 0.0 });
        0.0 - (self.ln_survival)(&times.collect::<Vec<f64>>())
    }

    /// From the left, so that a tie is no cause's own.
    fn hazard_of(&self, t: f64, moves: impl Fn(usize) -> bool) -> f64 {
        let t = t.clamp(1e-300, 1e300);
        (slope_from_below(|x| self.stretched(t, x.exp(), &moves), 5e-4) / t).max(0.0)
    }

    fn blamed(&self, cause: usize) -> Result<Blamed> {
        let (risks, whole) = (self.clone(), Arc::new(self.clone()));
        Blamed::new(whole.clone(), whole, move |t| {
            let share = risks.hazard_of(t, |other| other == cause) / risks.hazard(t);
            if share > 0.0 { share.min(1.0).ln() } else { f64::NEG_INFINITY }
        })
    }
}

impl Life for DependentRisks {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        match self.stretched(t.clamp(0.0, f64::MAX), 1.0, |_| false) {
            _ if t.is_nan() => t,
            cumulative if cumulative.is_nan() || (t == f64::INFINITY && cumulative > 700.0) => {
                f64::INFINITY
            }
            cumulative => cumulative.max(0.0),
        }
    }

    fn hazard(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { self.hazard_of(t, |_| true) }
    }

    fn hazard_increment(&self, age: f64, duration: f64) -> f64 {
        numeric::hazard_increment_within(self, age, duration, 1e-12)
    }
}
