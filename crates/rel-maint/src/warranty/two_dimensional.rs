//! Warranties that end at an age or a usage, whichever comes first.

use rel_dist::BivariateLife;
use rel_num::{Result, check};
use rel_renewal::{BivariateRenewal, Computed, Simulation};

use crate::simulate;

/// Failed units are replaced while both the age and the usage are within their limits.
///
/// ```
/// use rel_maint::TwoDimensionalWarranty;
///
/// let life = rel_dist::FarlieGumbelMorgenstern::new(0.2, 0.1, 0.5)?;
/// let (fixed, renewing) = (TwoDimensionalWarranty::fixed(life), TwoDimensionalWarranty::renewing(life));
/// assert!(fixed.claims(3.0, 6.0)?.value < renewing.claims(3.0, 6.0)?.value);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct TwoDimensionalWarranty<B> {
    life: B,
    renews: bool,
}

impl<B: BivariateLife> TwoDimensionalWarranty<B> {
    /// The limits count from the sale.
    pub fn fixed(life: B) -> Self {
        Self { life, renews: false }
    }

    /// The limits start again with each replacement.
    pub fn renewing(life: B) -> Self {
        Self { life, renews: true }
    }

    /// The expected claims for each unit sold.
    pub fn claims(&self, period: f64, usage: f64) -> Result<Computed> {
        let (period, usage) =
            (check::non_negative("period", period)?, check::non_negative("usage", usage)?);
        if !self.renews {
            // A rough life may allow fewer digits, and the result carries its error.
            let process = BivariateRenewal::new(&self.life)?;
            let rough = || process.with_tolerance(1e-3).expected_failures(period, usage);
            return process.expected_failures(period, usage).or_else(|_| rough());
        }
        let all = f64::INFINITY;
        let outlasts = self.life.rectangle((period, all), (0.0, all))
            + self.life.rectangle((0.0, period), (usage, all));
        let claims = self.life.rectangle((0.0, period), (0.0, usage)) / outlasts;
        Ok(Computed::new(claims, 1e-9 * claims))
    }

    /// The same by simulation, with its standard error.
    pub fn simulate(&self, period: f64, usage: f64, simulation: Simulation) -> Result<Computed> {
        let limits = (check::non_negative("period", period)?, check::non_negative("usage", usage)?);
        let (mean, se) = simulate::mean(simulation, |random, budget| {
            let (mut claims, mut left) = (0.0, limits);
            loop {
                budget.spend()?;
                match self.life.sample(random) {
                    (age, usage) if age <= 0.0 || usage <= 0.0 => {}
                    (age, usage) if age > left.0 || usage > left.1 => return Ok(claims),
                    _ if self.renews => claims += 1.0,
                    (age, usage) => (claims, left) = (claims + 1.0, (left.0 - age, left.1 - usage)),
                }
            }
        })?;
        Ok(Computed::new(mean, se))
    }
}
