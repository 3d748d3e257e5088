//! The period that makes the most profit, after Nachlas, *Reliability Engineering*, section 14.1.

use rel_dist::Life;
use rel_num::{Error, Result, check, format};
use rel_renewal::Repair;
use serde::Serialize;

use super::{Terms, Warranty, discounted, shortfall};
use crate::{lives, search};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Demand {
    /// Sales of `base + gain T^exponent`.
    Sales { base: f64, gain: f64, exponent: f64 },
    /// After a failure at `t`, a second sale with the probability `chance (t / T)^exponent`.
    Repurchase { chance: f64, exponent: f64 },
}

/// What a warranty earns and costs, as shares of the price.
///
/// ```
/// use rel_maint::{Market, prelude::*};
///
/// // Sales of `sqrt(T)` each earn 0.3 and bear `0.1 T` claims, so the best `T` is 1.
/// let market = Market::sales(0.3, 1.0, 0.0, 1.0, 0.5)?;
/// let best = Warranty::fixed(Exponential::new(0.1)?).optimize(market)?;
/// assert!((best.period - 1.0).abs() < 1e-5 && (best.profit - 0.2).abs() < 1e-9);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Market {
    margin: f64,
    claim_cost: f64,
    demand: Demand,
    charges_each_sale: bool,
}

/// The most profitable warranty.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BestWarranty {
    /// Its period; 0 if none pays.
    pub period: f64,
    /// The expected profit, in multiples of the price.
    pub profit: f64,
}

impl Market {
    /// A period `T` brings `base + gain T^exponent` sales. Each earns `margin`, and bears the
    /// liability times `claim_cost`. The exponent is from 0 to 1.
    pub fn sales(
        margin: f64,
        claim_cost: f64,
        base: f64,
        gain: f64,
        exponent: f64,
    ) -> Result<Self> {
        let (base, gain) =
            (check::non_negative("base demand", base)?, check::non_negative("demand gain", gain)?);
        Self::new(
            margin,
            claim_cost,
            Demand::Sales {
                base,
                gain,
                exponent: check::open_probability("demand exponent", exponent)?,
            },
        )
    }

    /// One sale is made already. A failure at `t` within the period `T` brings another, which earns
    /// `margin`, with the probability `chance (t / T)^exponent`.
    pub fn repurchase(margin: f64, claim_cost: f64, chance: f64, exponent: f64) -> Result<Self> {
        let (chance, exponent) = (
            check::probability("repurchase chance", chance)?,
            check::positive("repurchase exponent", exponent)?,
        );
        Self::new(margin, claim_cost, Demand::Repurchase { chance, exponent })
    }

    fn new(margin: f64, claim_cost: f64, demand: Demand) -> Result<Self> {
        Ok(Self {
            margin: check::positive("margin", margin)?,
            claim_cost: check::positive("claim cost", claim_cost)?,
            demand,
            charges_each_sale: true,
        })
    }

    /// Charges the liability once, however many units are sold, as equation 14.1 of Nachlas,
    /// *Reliability Engineering*, does.
    #[must_use]
    pub fn with_claims_charged_once(self) -> Self {
        Self { charges_each_sale: false, ..self }
    }

    fn profit(&self, life: &dyn Life, period: f64, liability: f64, rate: f64) -> Result<f64> {
        let (sales, liable) = match self.demand {
            Demand::Sales { base, gain, exponent } => {
                let sales = base + gain * period.powf(exponent);
                (sales, if self.charges_each_sale { sales } else { 1.0 })
            }
            Demand::Repurchase { chance, exponent } => {
                let failed = discounted::first_failure(life, period, rate)?.value;
                (chance * (failed - shortfall(life, period, exponent, rate)?.value), 1.0)
            }
        };
        Ok(self.margin * sales - self.claim_cost * liable * liability)
    }
}

impl<L: Life> Warranty<L> {
    /// The expected profit at a period, in multiples of the price.
    pub fn profit(&self, period: f64, market: Market) -> Result<f64> {
        let liability = self.liability(period)?.value;
        market.profit(&lives::positive(&self.life)?, period, liability, self.discount_rate)
    }

    /// The period of greatest profit.
    ///
    /// ```
    /// use rel_maint::{Market, Warranty};
    ///
    /// let market = Market::sales(0.25, 0.775, 0.0, 100.0, 0.1)?.with_claims_charged_once();
    /// let best = Warranty::renewing(rel_dist::Weibull::new(2.75, 4.0)?).optimize(market)?;
    /// assert!((best.period - 3.4688).abs() < 1e-4);
    /// # Ok::<(), rel_maint::Error>(())
    /// ```
    pub fn optimize(&self, market: Market) -> Result<BestWarranty> {
        let life = lives::positive(&self.life)?;
        let attempt = |longest: f64| {
            let liability = self.curve(longest)?;
            let loss = |period| {
                liability(period)
                    .and_then(|at| market.profit(&life, period, at.value, self.discount_rate))
                    .map_or(f64::NAN, |profit| -profit)
            };
            let (period, least) = search::lowest(&loss, &search::grid(longest, &life.landmarks()))?;
            let period = if loss(0.0) <= least { 0.0 } else { period };
            Ok::<_, Error>(BestWarranty { period, profit: -loss(period) })
        };
        // The profit can peak before each likely failure, and recover long after, so all is
        // searched.
        let mut longest = 2.0 * check::positive("the typical life", lives::typical(&life))?;
        let (mut best, mut peak) = (attempt(longest)?, None);
        let is_peak = |best: &BestWarranty, longest: f64| best.period < longest * (1.0 - 1e-6);
        let is_costly = matches!(self.terms, Terms::Fixed(repair) if repair != Repair::Minimal);
        let is_rough = is_costly && !matches!(self.terms, Terms::Fixed(Repair::Perfect));
        for _ in 0..if is_rough { 5 } else { 11 } {
            peak = Some(best).filter(|best| is_peak(best, longest)).or(peak);
            let is_hopeless = || {
                self.profit(longest, market).is_ok_and(|profit| profit < -10.0 * best.profit.abs())
            };
            if is_costly && best.profit > 0.0 && is_hopeless() {
                break;
            }
            match attempt(4.0 * longest) {
                Ok(found) if found.profit > best.profit + 1e-9 * best.profit.abs() => best = found,
                Err(error) if !is_peak(&best, longest) => return Err(error),
                Err(_) => break,
                Ok(_) => {}
            }
            longest *= 4.0;
        }
        if is_peak(&best, longest) {
            return Ok(best);
        }
        let after = peak
            .filter(|peak| peak.period > 0.0)
            .map(|peak| format!(", after a lesser peak at {}", format::rounded(peak.period, 5)));
        Err(Error::no_answer(format_args!(
            "the profit keeps growing with the period, as far as {}{}",
            format::rounded(longest, 3),
            after.unwrap_or_default()
        ))
        .with_remedy("check the cost of a claim against the margin"))
    }
}
