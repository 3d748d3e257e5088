//! How a life ages: the classes to which it belongs, and its total time on test.

mod class;
mod order;
mod survey;

use rel_num::{Error, Result};
use serde::Serialize;

pub use class::{AgeingClass, HazardShape};
pub use order::{LifeComparison, StochasticOrder};
use survey::Survey;

use crate::{Life, Residual};

/// The verdict on every [`AgeingClass`] for one life.
///
/// A life that reaches below zero is judged given that it is positive. The four classes that
/// compare mean lives need a finite mean.
///
/// ```
/// use rel_dist::{Ageing, AgeingClass, Lognormal};
///
/// let ageing = Ageing::new(&Lognormal::new(0.0, 1.0)?)?;
/// assert!(ageing.holds(AgeingClass::UpsideDownBathtub));
/// assert!(ageing.verdict(AgeingClass::Ifr).witness.is_some());
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Ageing {
    verdicts: Vec<AgeingVerdict>,
    checked: (f64, f64),
}

/// Whether a life is in a class, and how that is known.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AgeingVerdict {
    /// The class.
    pub class: AgeingClass,
    /// Whether the life is in it.
    pub holds: bool,
    /// True if that is a theorem, and false if it was checked at a few hundred times.
    pub analytic: bool,
    /// A time at which the class's condition fails, if one was found.
    pub witness: Option<f64>,
    /// The other time in that failure: the earlier one that it is compared with or, for NBU and
    /// NWU, the length of the mission from the age `witness`.
    pub compared_with: Option<f64>,
}

impl Ageing {
    /// Judges a life, to a relative tolerance of 1e-7 where it has to be checked.
    pub fn new(life: &dyn Life) -> Result<Self> {
        let mut shape = life.hazard_shape();
        let survey = if life.support().lower < 0.0 {
            shape = shape.filter(|shape| shape.never_falls());
            Survey::of(&Residual::new(life, 0.0)?, shape.is_some())
        } else {
            Survey::of(life, shape.is_some())
        }?;
        let fades =
            shape == Some(HazardShape::UpsideDownBathtub) && life.hazard(f64::INFINITY) == 0.0;
        let verdict = |class: AgeingClass| {
            let known = match shape {
                _ if class.needs_a_mean() && survey.mean == f64::INFINITY => Some(false),
                Some(shape) => shape.decides(class, fades),
                None => None,
            };
            let failure = if known == Some(true) { None } else { survey.failure(class) };
            AgeingVerdict {
                class,
                holds: known.unwrap_or(failure.is_none()),
                analytic: known.is_some(),
                witness: failure.and_then(|failure| failure.at),
                compared_with: failure.and_then(|failure| failure.other),
            }
        };
        Ok(Self {
            verdicts: AgeingClass::ALL.iter().copied().map(verdict).collect(),
            checked: survey.range(),
        })
    }

    /// Every verdict, in the order of [`AgeingClass::ALL`].
    pub fn verdicts(&self) -> &[AgeingVerdict] {
        &self.verdicts
    }

    /// The verdict on one class.
    pub fn verdict(&self, class: AgeingClass) -> AgeingVerdict {
        self.verdicts[class as usize]
    }

    /// Whether the life is in a class.
    pub fn holds(&self, class: AgeingClass) -> bool {
        self.verdict(class).holds
    }

    /// The first and last time of the numerical check. They reach at least from a cumulative
    /// hazard of 1e-10 to one of 50.
    pub fn checked(&self) -> (f64, f64) {
        self.checked
    }
}

/// The scaled total-time-on-test transform: the share of all service that has been given by the
/// time that the fraction `probability` has failed.
///
/// It is concave for an increasing hazard, and the diagonal for a constant one.
///
/// ```
/// let share = rel_dist::scaled_ttt(&rel_dist::Exponential::new(2.0)?, 0.3)?;
/// assert!((share - 0.3).abs() < 1e-14);
/// # Ok::<(), rel_dist::Error>(())
/// ```
pub fn scaled_ttt(life: &dyn Life, probability: f64) -> Result<f64> {
    let time = life.quantile(probability)?;
    let total =
        if life.support().lower < 0.0 { life.restricted_mean(f64::INFINITY) } else { life.mean() };
    if !(total > 0.0 && total.is_finite()) {
        return Err(Error::no_answer("the total time on test needs a positive, finite mean life"));
    }
    Ok(if probability == 1.0 { 1.0 } else { (life.restricted_mean(time) / total).min(1.0) })
}
