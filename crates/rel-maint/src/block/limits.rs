//! A block policy without end, and over a finite horizon.

use rel_dist::Life;
use rel_num::{Error, Result, check};
use rel_renewal::internal::settled_rate;
use rel_renewal::{ImperfectRepair, RenewalProcess, Repair};

use super::BlockReplacement;
use crate::cycle::Cycle;
use crate::integral::discounted_count;
use crate::{AgeReplacement, Performance, Policy, Removals, limit, lives, policy};

/// After this many time constants of the discount, what is left has no value.
const FORGOTTEN: f64 = 50.0;

impl<L: Life> BlockReplacement<L> {
    /// With no planned replacement, other than at the cap on failures.
    pub(super) fn never(&self, discount: f64) -> Result<Performance> {
        self.checked()?;
        let life = lives::positive(&self.life)?;
        if discount > 0.0 && self.repair == Repair::Perfect && self.max_failures.is_none() {
            // One life is then a whole cycle, so no renewal function is needed.
            let by_age = AgeReplacement::new(&life, self.costs).with_discount_rate(discount);
            return by_age.run_to_failure();
        }
        if discount > 0.0 {
            return self.always_renewing().performance(discount, FORGOTTEN / discount);
        }
        if let Some(cap) = self.max_failures {
            let gaps =
                self.process(None)?.expected_gaps(usize::try_from(cap).unwrap_or(usize::MAX))?;
            return self.cycle(1.0, cap as f64, gaps.iter().sum()).performance(1e-6).checked();
        }
        let (rate, error) = match self.repair {
            Repair::Perfect => (1.0 / life.mean(), 1e-11),
            Repair::BrownProschan { p, .. } => {
                (1.0 / (p * ImperfectRepair::new(&life, p)?.mean()), 1e-9)
            }
            Repair::QuasiRenewal { .. } => (0.0, 0.0),
            Repair::Kijima2 { q, .. } => settled_rate(&life, self.repair, q)?,
            // Under minimal repair and Kijima's first type, the virtual age grows without bound.
            _ => (limit::final_hazard(&life), 1e-11),
        };
        Cycle::of_failures(self.costs, self.downtimes, rate).performance(error).checked()
    }

    /// The same policy with a planned action that always renews.
    fn always_renewing(&self) -> BlockReplacement<&L> {
        let Self { costs, repair, max_failures, downtimes, discount_rate, .. } = *self;
        let plain = BlockReplacement::new(&self.life, costs);
        BlockReplacement { repair, max_failures, downtimes, discount_rate, ..plain }
    }

    /// The expected failures and planned replacements in `horizon` of running time, starting just
    /// after a planned replacement that kept a unit of this `age`.
    ///
    /// The planned action must be perfect and the failures uncapped. An age above 0 needs perfect
    /// or minimal repair.
    pub fn removals(&self, interval: f64, horizon: f64, age: f64) -> Result<Removals> {
        let (interval, horizon) =
            (policy::interval(interval)?, check::non_negative("horizon", horizon)?);
        if self.checked()?.usual_actions() > 1.0 || self.max_failures.is_some() {
            return Err(Error::invalid(
                "counts over a horizon need a perfect planned action, and no cap on failures",
            ));
        }
        // A replacement that falls on the horizon counts, whatever rounding does to the ratio.
        let periods = (horizon / interval * (1.0 + 1e-14)).floor();
        let (first, rest) = if periods > 0.0 {
            (interval, (horizon - periods * interval).max(0.0))
        } else {
            (horizon, 0.0)
        };
        let curve = self.process(None)?.solve(first)?;
        let life = lives::positive(&self.life)?;
        let of_new = |t: f64| curve.expected_failures(t);
        let of_first: Box<dyn Fn(f64) -> f64> =
            match (check::non_negative("age", age)?, self.repair) {
                (0.0, _) => Box::new(of_new),
                (_, Repair::Minimal) => Box::new(|t| life.hazard_increment(age, t)),
                (_, Repair::Perfect) => {
                    let process =
                        RenewalProcess::new(&life)?.with_first_life((&life).residual(age)?)?;
                    let curve = process.solve(first)?;
                    Box::new(move |t| curve.expected_failures(t))
                }
                _ => {
                    return Err(Error::parameter(
                        "age",
                        age,
                        "0 under a repair that is neither perfect nor minimal",
                    ));
                }
            };

        let whole_periods = (periods - 1.0).max(0.0);
        let failures = of_first(first) + whole_periods * of_new(first) + of_new(rest);
        let error = (periods + 1.0) * curve.error(first);
        let removals = Removals::new(failures, periods, error, self.costs)?;

        let discount = self.discount_rate;
        if discount == 0.0 {
            return Ok(removals);
        }
        let within = |count: &dyn Fn(f64) -> f64, end: f64| {
            discounted_count(count, discount, &lives::knots(&life, [], end))
        };
        // The sum of the discounts at the ends of so many periods.
        let worth = |count: f64| match count {
            0.0 => 0.0,
            _ => -(-discount * first * count).exp_m1() / (discount * first).exp_m1(),
        };
        let failures = within(&of_first, first)?
            + worth(whole_periods) * within(&of_new, first)?
            + (-discount * first * periods).exp() * within(&of_new, rest)?;
        Ok(removals.with_discounted(failures, worth(periods), self.costs))
    }
}
