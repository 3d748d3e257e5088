//! Warranties: their claims, and the period to offer.

mod discounted;
mod profit;
mod two_dimensional;

use rel_dist::Life;
use rel_num::{Error, Result, Warning, check, quad, root};
use rel_renewal::{Computed, Repair, RepairProcess, Simulation};

pub use profit::{BestWarranty, Market};
pub use two_dimensional::TwoDimensionalWarranty;

use crate::{lives, simulate};

/// That of an integral of a life's own functions.
const TOLERANCE: f64 = 1e-11;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Terms {
    Renewing,
    Fixed(Repair),
    ProRata(f64),
}

/// A promise to make good the failures within a period.
///
/// ```
/// use rel_dist::Weibull;
/// use rel_maint::Warranty;
///
/// let warranty = Warranty::fixed(Weibull::new(2.75, 4.0)?);
/// assert!((warranty.liability(3.5)?.value - 0.527_257_777).abs() < 1e-8);
/// assert!((warranty.period_for(0.527_257_777)? - 3.5).abs() < 1e-7);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Warranty<L> {
    life: L,
    terms: Terms,
    discount_rate: f64,
}

impl<L: Life> Warranty<L> {
    /// A failed unit is replaced, and the period starts again: `1 / R(T) - 1` claims.
    pub fn renewing(life: L) -> Self {
        Self::new(life, Terms::Renewing)
    }

    /// A failed unit is replaced until the period from the sale ends: the renewal function.
    pub fn fixed(life: L) -> Self {
        Self::fixed_with_repair(life, Repair::Perfect)
    }

    /// The same, but a failed unit gets this repair, such as a minimal one.
    pub fn fixed_with_repair(life: L, repair: Repair) -> Self {
        Self::new(life, Terms::Fixed(repair))
    }

    /// A failure at the age `t` is refunded the share `1 - t / T` of the price.
    pub fn pro_rata(life: L) -> Self {
        Self::new(life, Terms::ProRata(1.0))
    }

    /// The same, but the share is `1 - (t / T)^exponent`.
    pub fn pro_rata_with_exponent(life: L, exponent: f64) -> Result<Self> {
        Ok(Self::new(
            life,
            Terms::ProRata(check::positive("the exponent of the refund", exponent)?),
        ))
    }

    fn new(life: L, terms: Terms) -> Self {
        Self { life, terms, discount_rate: 0.0 }
    }

    /// A claim or a second sale at the time `t` after the sale counts `exp(-discount_rate t)`
    /// times, so that liabilities, costs and profits are present values. It is 0 by default.
    ///
    /// # Errors
    ///
    /// If the rate is negative.
    pub fn with_discount_rate(self, discount_rate: f64) -> Result<Self> {
        Ok(Self { discount_rate: check::non_negative("discount rate", discount_rate)?, ..self })
    }

    /// The expected claims for each unit sold, or under a pro-rata warranty the expected refund as
    /// a share of the price.
    pub fn liability(&self, period: f64) -> Result<Computed> {
        self.curve(check::non_negative("period", period)?)?(period)
    }

    /// The expected cost for each unit sold, from that of a claim, or of a full refund.
    pub fn cost(&self, period: f64, claim_cost: f64) -> Result<f64> {
        let (claim_cost, liability) =
            (check::non_negative("claim cost", claim_cost)?, self.liability(period)?.value);
        Ok(if claim_cost == 0.0 { 0.0 } else { claim_cost * liability })
    }

    /// The longest period whose [`liability`](Self::liability) does not pass `target`.
    pub fn period_for(&self, target: f64) -> Result<f64> {
        let (target, life) = (check::positive("the target", target)?, lives::positive(&self.life)?);
        let out_of_reach =
            || Error::no_answer(format_args!("no period has a liability of {target}"));
        if self.terms == Terms::Renewing && self.discount_rate == 0.0 {
            return Some(life.inverse_cumulative_hazard(target.ln_1p()))
                .filter(|period| period.is_finite())
                .ok_or_else(out_of_reach);
        }
        // The first failure alone gives a liability of at most F(T).
        let mut longest = life.quantile(target.min(0.5))?;
        for _ in 0..40 {
            if !(longest > 0.0 && longest.is_finite()) {
                break;
            }
            let curve = self.curve(longest)?;
            if curve(longest)?.value >= target {
                return root::bracketed(
                    |period| curve(period).map_or(f64::NAN, |at| at.value - target),
                    0.0,
                    longest,
                    0.0,
                );
            }
            longest *= 2.0;
        }
        Err(out_of_reach())
    }

    /// The [`liability`](Self::liability) by simulation, with its standard error.
    pub fn simulate(&self, period: f64, simulation: Simulation) -> Result<Computed> {
        let (life, period) = (lives::positive(&self.life)?, check::non_negative("period", period)?);
        let worth = |time: f64| (-self.discount_rate * time).exp();
        let (mean, se) = match self.terms {
            Terms::Fixed(repair) if self.discount_rate == 0.0 => RepairProcess::new(&life, repair)?
                .simulate(&[period], simulation)
                .map(|counts| (counts[0].mean, counts[0].se)),
            Terms::Fixed(repair) => {
                let process = RepairProcess::new(&life, repair)?;
                simulate::mean(simulation, |random, budget| {
                    let claims = process.sample(period, random)?;
                    claims.into_iter().map(|time| budget.spend().map(|()| worth(time))).sum()
                })
            }
            Terms::ProRata(exponent) => simulate::mean(simulation, |random, _| {
                let fails = life.sample(random).min(f64::MAX);
                Ok(worth(fails) * (1.0 - (fails / period).powf(exponent)).max(0.0))
            }),
            Terms::Renewing => simulate::mean(simulation, |random, budget| {
                let mut claims = 0.0;
                let mut now = 0.0;
                loop {
                    budget.spend()?;
                    let lasts = life.sample(random);
                    if lasts > period {
                        return Ok(claims);
                    }
                    now += lasts;
                    claims += worth(now);
                }
            }),
        }?;
        Ok(Computed::new(mean, se))
    }

    /// What a user of this warranty should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        lives::warnings(&[&self.life])
    }

    /// The words alone of [`coded_warnings`](Self::coded_warnings).
    pub fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    /// The liability for any period up to `longest`.
    fn curve(&self, longest: f64) -> Result<impl Fn(f64) -> Result<Computed>> {
        let life = lives::positive(&self.life)?;
        let failures = match self.terms {
            Terms::Fixed(repair) => Some(RepairProcess::new(&self.life, repair)?.solve(longest)?),
            _ => None,
        };
        let rate = self.discount_rate;
        let discounted = failures.clone().filter(|_| rate > 0.0);
        let discounted = discounted.map(|failures| discounted::count(&life, failures, rate));

        Ok(move |period: f64| {
            if let Some(discounted) = &discounted {
                return discounted(period);
            }
            match (&failures, self.terms) {
                (Some(failures), _) => {
                    Ok(Computed::new(failures.expected_failures(period), failures.error(period)))
                }
                (_, Terms::ProRata(exponent)) => shortfall(&life, period, exponent, rate),
                _ if rate > 0.0 => discounted::renewing(&life, period, rate),
                _ => {
                    let claims = life.cumulative_hazard(period).exp_m1();
                    Ok(Computed::new(claims, 1e-13 * claims))
                }
            }
        })
    }
}

/// `E[exp(-rate T) max(0, 1 - (T / period)^exponent)]`, by parts.
fn shortfall(life: &dyn Life, period: f64, exponent: f64, rate: f64) -> Result<Computed> {
    if period == 0.0 {
        return Ok(Computed::new(life.cdf(0.0), 0.0));
    }
    let times = discounted::knots(life, period, rate);
    let shares: Vec<f64> = times.iter().map(|time| (time / period).powf(exponent)).collect();
    let failed = |time: f64| (-rate * time).exp() * life.cdf(time);

    let at_share = |share: f64| failed(period * share.powf(1.0 / exponent));
    let by_refund = quad::integrate(at_share, &shares, TOLERANCE)?;
    if rate == 0.0 {
        return Ok(Computed::new(by_refund.value, by_refund.error));
    }
    let refunded = |time: f64| rate * failed(time) * (1.0 - (time / period).powf(exponent));
    let by_discount = quad::integrate(refunded, &times, TOLERANCE)?;
    Ok(Computed::new(by_refund.value + by_discount.value, by_refund.error + by_discount.error))
}
