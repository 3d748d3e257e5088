use std::any::Any;
use std::sync::Arc;

use rel_num::special::ln_1m_exp;
use rel_num::{Error, Result, check};

use crate::combine::{Succession, require_non_negative, require_proper};
use crate::numerical::{Built, Counted, built_life, exactly};
use crate::{AnyLife, Exponential, Fixed, Gamma, InverseGaussian, Life, Normal, Scaled};

built_life! {
    /// Poisson shocks whose damage adds up, until it passes a threshold:
    /// `R(t) = Σ P(k shocks by t) P(damage of k shocks <= threshold)`.
    ///
    /// Shock number `i` does `growth^(i - 1)` times a damage drawn from the given distribution.
    /// Negative damage counts as healing, even of a unit that had passed the threshold.
    ///
    /// ```
    /// use rel_dist::{CumulativeDamage, Exponential, Life};
    ///
    /// let life = CumulativeDamage::new(Exponential::from_mean(2.0)?, 0.5, 20.0)?;
    /// assert!((life.mean() - 22.0).abs() < 1e-8);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    CumulativeDamage<L> of lives "cumulative-damage" {
        /// The rate of shocks.
        rate,
        /// The most damage that a unit survives.
        threshold,
        /// The factor by which each shock is more harmful than the last.
        growth = 1.0,
    }
}

/// The logarithms of the probabilities that the total damage is over the threshold, and is not.
type Tails = [f64; 2];

fn tails(total: &dyn Life, threshold: f64) -> Tails {
    [total.ln_reliability(threshold), total.ln_cdf(threshold)]
}

impl<L: Life + Clone + 'static> CumulativeDamage<L> {
    /// With the same distribution of damage for every shock.
    pub fn new(damage: L, rate: f64, threshold: f64) -> Result<Self> {
        Self::checked(vec![damage], rate, threshold, 1.0)
    }

    /// With damage that grows by this factor, of at least 1, from shock to shock.
    pub fn with_growth(self, growth: f64) -> Result<Self> {
        Self::checked(self.lives, self.rate, self.threshold, growth)
    }

    fn build(lives: &[L], rate: f64, threshold: f64, growth: f64) -> Result<Built> {
        let [damage] = exactly(lives)?;
        let counted = Counted::new(check::positive("rate", rate)?);
        check::positive("threshold", threshold)?;
        require_proper("the damage", &damage)?;
        let mean = check::positive("the mean damage", damage.mean().min(f64::MAX))?;
        if !(growth >= 1.0 && growth.is_finite()) {
            return Err(Error::parameter("growth", growth, "at least 1, and finite"));
        }
        // A negative damage that grew would bring failed units back for good.
        if growth > 1.0 && damage.cdf(-f64::MIN_POSITIVE) > 1e-9 {
            require_non_negative("a damage that grows", &damage)?;
        }
        let known = built_in(&lives[0]).filter(|known| closed_total(known, growth, 2).is_some());
        let counted = if let Some(known) = known {
            count_shocks(counted, CLOSED, |shocks| {
                let total = closed_total(&known, growth, shocks);
                Ok(total.map_or([0.0, f64::NEG_INFINITY], |total| tails(&total, threshold)))
            })
        } else if growth == 1.0 {
            count_shocks(
                counted,
                CONVOLVED.unless_hopeless(threshold / mean)?,
                alike(damage, threshold),
            )
        } else {
            let shocks = (threshold / mean * (growth - 1.0)).ln_1p() / growth.ln();
            count_shocks(
                counted,
                GROWING.unless_hopeless(shocks)?,
                growing(damage, growth, threshold),
            )
        };
        counted.map(Built::tabulated)
    }
}

/// How far the number of shocks is followed.
#[derive(Clone, Copy)]
struct Reach {
    most_shocks: usize,
    /// The logarithm of the probability of survival at which to stop.
    ln_enough: f64,
}

const CLOSED: Reach = Reach { most_shocks: 1_000_000, ln_enough: -750.0 };
const CONVOLVED: Reach = Reach { most_shocks: 2000, ln_enough: -115.0 };
const GROWING: Reach = Reach { most_shocks: 100, ln_enough: -115.0 };

impl Reach {
    fn error(self) -> Error {
        Error::limit(format_args!("a unit can survive more than {} shocks", self.most_shocks))
            .with_remedy("with so many, model the damage as a gamma or Wiener process")
    }

    fn unless_hopeless(self, typical_shocks: f64) -> Result<Self> {
        if typical_shocks < self.most_shocks as f64 { Ok(self) } else { Err(self.error()) }
    }
}

fn count_shocks(
    mut counted: Counted,
    reach: Reach,
    mut after: impl FnMut(usize) -> Result<Tails>,
) -> Result<Counted> {
    let [mut was_over, mut was_within] = [f64::NEG_INFINITY, 0.0];
    for shocks in 1..=reach.most_shocks {
        let [over, within] = after(shocks)?;
        if over.is_nan() || within.is_nan() {
            return Err(Error::not_converged("the distribution of the total damage was not found"));
        }
        let (over, within) = (over.max(was_over), within.min(was_within));
        let (larger, smaller) = if over < within { (over, was_over) } else { (was_within, within) };
        let fatal =
            if larger > smaller { larger + ln_1m_exp(smaller - larger) } else { f64::NEG_INFINITY };
        counted.push(fatal, over, within);
        if counted.ln_left() < reach.ln_enough {
            return Ok(counted);
        }
        [was_over, was_within] = [over, within];
    }
    Err(reach.error())
}

fn built_in(life: &dyn Any) -> Option<AnyLife> {
    fn of<T: Clone + Into<AnyLife> + 'static>(life: &dyn Any) -> Option<AnyLife> {
        life.downcast_ref::<T>().cloned().map(Into::into)
    }
    let readers = [
        of::<AnyLife>,
        of::<Exponential>,
        of::<Gamma>,
        of::<InverseGaussian>,
        of::<Normal>,
        of::<Fixed>,
    ];
    readers.into_iter().find_map(|read| read(life))
}

/// The total damage of some shocks, for the families that sums do not leave.
fn closed_total(damage: &AnyLife, growth: f64, shocks: usize) -> Option<AnyLife> {
    let count = shocks as f64;
    let series = |ln: f64| if ln == 0.0 { count } else { (count * ln).exp_m1() / ln.exp_m1() };
    let (sum, squares) = (series(growth.ln()), series(2.0 * growth.ln()));
    let total = match damage {
        // So that three shocks of 0.1 do not pass a threshold of 0.3 by rounding.
        AnyLife::Fixed(one) => Fixed::new(sum * one.value() * (1.0 - 1e-14)).map(Into::into),
        AnyLife::Normal(one) => {
            Normal::new(sum * one.mean(), squares.sqrt() * one.sd()).map(Into::into)
        }
        _ if growth != 1.0 => return None,
        AnyLife::Exponential(one) => Gamma::new(count, one.rate()).map(Into::into),
        AnyLife::Gamma(one) => Gamma::new(count * one.shape(), one.rate()).map(Into::into),
        AnyLife::InverseGaussian(one) => {
            InverseGaussian::new(count * one.mean(), count * count * one.shape()).map(Into::into)
        }
        _ => return None,
    };
    total.ok()
}

fn tails_of_sum(a: &Arc<dyn Life>, b: &Arc<dyn Life>, threshold: f64) -> Result<Tails> {
    let sum = Succession::new(Arc::clone(a), Arc::clone(b), None)?;
    Ok([false, true].map(|within| sum.ln_tail(threshold, within)))
}

/// A total is one integral over two tabulated totals: of a multiple of a stride, and of the rest.
fn alike(damage: Arc<dyn Life>, threshold: f64) -> impl FnMut(usize) -> Result<Tails> {
    fn total(count: usize, known: &mut Vec<Option<Arc<dyn Life>>>) -> Result<Arc<dyn Life>> {
        if let Some(total) = &known[count] {
            return Ok(Arc::clone(total));
        }
        let part = if count.is_power_of_two() { count / 2 } else { count & (count - 1) };
        let sum = Succession::new(total(part, known)?, total(count - part, known)?, None)?;
        Ok(Arc::clone(known[count].insert(sum.tabulated())))
    }
    let mut known = vec![None; CONVOLVED.most_shocks + 1];
    known[1] = Some(Arc::clone(&damage));
    move |shocks| {
        if shocks == 1 {
            return Ok(tails(&damage, threshold));
        }
        let rest = (shocks - 1) % shocks.isqrt().next_power_of_two() + 1;
        tails_of_sum(&total(shocks - rest, &mut known)?, &total(rest, &mut known)?, threshold)
    }
}

fn growing(
    damage: Arc<dyn Life>,
    growth: f64,
    threshold: f64,
) -> impl FnMut(usize) -> Result<Tails> {
    let mut total = Arc::clone(&damage);
    move |shocks| {
        if shocks == 1 {
            return Ok(tails(&damage, threshold));
        }
        let next: Arc<dyn Life> =
            Arc::new(Scaled::new(Arc::clone(&damage), growth.powi(shocks as i32 - 1))?);
        let found = tails_of_sum(&total, &next, threshold)?;
        total = Succession::new(Arc::clone(&total), next, None)?.tabulated();
        Ok(found)
    }
}
