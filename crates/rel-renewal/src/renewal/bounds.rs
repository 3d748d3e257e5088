//! Bounds on renewals that follow from how a life ages.

use rel_dist::{Ageing, AgeingClass, Life};
use rel_num::special::incomplete_gamma;
use rel_num::{Result, check};
use serde::Serialize;

use crate::lives::{self, Shared};

/// A bound, and the class of lives for which it holds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClassBound {
    /// The bound.
    pub value: f64,
    /// Whether the quantity is at most this, rather than at least.
    pub is_upper: bool,
    /// The class that it needs; nothing if it holds for every life.
    pub class: Option<AgeingClass>,
}

/// The bounds on an ordinary renewal process that a life's ageing classes permit, and no others.
///
/// ```
/// let bounds = rel_renewal::RenewalBounds::new(rel_dist::Weibull::new(2.75, 4000.0)?)?;
/// let [lower, upper] = bounds.expected_failures(6000.0)?[..] else { unreachable!() };
/// assert!((lower.value - 0.686).abs() < 1e-3 && (upper.value - 1.686).abs() < 1e-3);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RenewalBounds<'a> {
    life: Shared<'a>,
    ageing: Ageing,
}

const UPPER: bool = true;
const LOWER: bool = false;

impl<'a> RenewalBounds<'a> {
    /// Judges the classes of this life.
    pub fn new(life: impl Life + 'a) -> Result<Self> {
        Ok(Self { ageing: Ageing::new(&life)?, life: lives::positive(life)? })
    }

    fn permitted(
        &self,
        bounds: impl IntoIterator<Item = (AgeingClass, bool, f64)>,
    ) -> Vec<ClassBound> {
        let held = bounds.into_iter().filter(|bound| self.ageing.holds(bound.0));
        held.map(|(class, is_upper, value)| ClassBound { value, is_upper, class: Some(class) })
            .collect()
    }

    /// The time in mean lives.
    fn lives(&self, t: f64) -> Result<f64> {
        Ok(check::non_negative("time", t)? / self.life.mean())
    }

    /// On the renewal function: always at least `t / mean - 1`, and under or over `t / mean` for an
    /// NBUE or an NWUE life.
    pub fn expected_failures(&self, t: f64) -> Result<Vec<ClassBound>> {
        let lives = self.lives(t)?;
        let always = ClassBound { value: (lives - 1.0).max(0.0), is_upper: LOWER, class: None };
        Ok([
            vec![always],
            self.permitted([(AgeingClass::Nbue, UPPER, lives), (AgeingClass::Nwue, LOWER, lives)]),
        ]
        .concat())
    }

    /// On the chance of fewer than `count` renewals by `t`, which is 1 less the convolution of that
    /// order. For a count of 1 it is the reliability.
    ///
    /// Each is a Poisson tail: of mean `H(t)` for an NBU or NWU life, `count H(t / count)` for an
    /// IFR or DFR one, and `t / mean` for an IFR one before its mean.
    pub fn fewer_than(&self, count: u64, t: f64) -> Result<Vec<ClassBound>> {
        use AgeingClass::{Dfr, Ifr, Nbu, Nwu};
        let (n, lives) = (check::positive("count", count as f64)?, self.lives(t)?);
        let tail = |mean| incomplete_gamma(n, mean).upper();
        let (whole, shared) =
            (tail(self.life.cumulative_hazard(t)), tail(n * self.life.cumulative_hazard(t / n)));
        let early = (lives < 1.0).then(|| (Ifr, LOWER, tail(lives)));
        Ok(self.permitted(
            [(Nbu, LOWER, whole), (Nwu, UPPER, whole), (Ifr, UPPER, shared), (Dfr, LOWER, shared)]
                .into_iter()
                .chain(early),
        ))
    }

    /// On the chance, at any time, that the unit in service lasts a further `duration`: it is under
    /// or over a new unit's for an NBU or an NWU life.
    pub fn forward_recurrence(&self, duration: f64) -> Result<Vec<ClassBound>> {
        let new = self.life.reliability(check::non_negative("duration", duration)?);
        Ok(self.permitted([(AgeingClass::Nbu, UPPER, new), (AgeingClass::Nwu, LOWER, new)]))
    }
}
