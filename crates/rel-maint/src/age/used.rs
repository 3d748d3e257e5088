//! A unit that already has an age, and the counts over a finite horizon.

use rel_dist::Life;
use rel_num::volterra::Kernel;
use rel_num::{Result, check};
use serde::Serialize;

use super::table::Node;
use super::{AgeReplacement, node_at};
use crate::availability::stops::Stops;
use crate::{Plan, Removals, lives, policy, search};

/// What to do with a unit that is in service now.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outlook {
    /// Its age.
    pub age: f64,
    /// How much longer to run it: 0 to replace it now, and infinite to run it to failure.
    pub remaining: f64,
    /// The probability that it fails first.
    pub failure_probability: f64,
    /// The present value of all future replacements, if costs are discounted.
    pub present_value: Option<f64>,
}

impl<L: Life> AgeReplacement<L> {
    /// The best course for a unit of this age, whose successors will follow `plan`.
    ///
    /// Under a rising hazard it is replaced at the plan's age. Under one that falls again, a unit
    /// that is past the worst may be better left to run.
    pub fn outlook(&self, plan: &Plan, age: f64) -> Result<Outlook> {
        let (life, ratio) = (lives::positive(&self.life)?, self.ratio()?);
        let planned = plan.interval().unwrap_or(f64::INFINITY);
        let rate = ratio.value(&node_at(&life, ratio.discount, planned)?);
        let used = (&life).residual(age)?;
        let node = |remaining: f64| match remaining {
            0.0 => Ok(Node::new(&used, ratio.discount, 0.0, 0.0)),
            _ => node_at(&used, ratio.discount, remaining),
        };
        // What the rest of this unit's life costs beyond the usual rate.
        let excess =
            |remaining: f64| node(remaining).map_or(f64::NAN, |node| ratio.excess(&node, rate));
        let allowed = (lives::greatest_age(&life, self.max_failure_probability)? - age).max(0.0);
        let mut remaining = (planned - age).max(0.0);
        if !super::has_monotone_hazard(&life) {
            let grid: Vec<f64> =
                used.landmarks().into_iter().filter(|&time| time > 0.0 && time < allowed).collect();
            for other in search::lowest(&excess, &grid)
                .map(|lowest| lowest.0)
                .into_iter()
                .chain([0.0, allowed])
            {
                if excess(other) < excess(remaining) - 1e-9 * ratio.costs.failure() {
                    remaining = other;
                }
            }
        }
        let present_value =
            (ratio.discount > 0.0).then(|| excess(remaining) + rate / ratio.discount);
        Ok(Outlook { age, remaining, failure_probability: used.cdf(remaining), present_value })
    }

    /// The expected replacements in `horizon` of running time, starting from a unit of this `age`.
    /// One that is past the `interval` is replaced at once.
    pub fn removals(&self, interval: f64, horizon: f64, age: f64) -> Result<Removals> {
        let (life, interval) = (lives::positive(&self.life)?, policy::interval(interval)?);
        let stops = Stops::instant(&*life, interval, check::non_negative("horizon", horizon)?)?;
        let (error, curves) = (stops.error(horizon), [&stops.failures, &stops.planned]);
        let [failures, planned] = if check::non_negative("age", age)? == 0.0 || age >= interval {
            let [failures, planned] = curves.map(|curve| curve.value(horizon));
            [failures, planned + f64::from(age >= interval)]
        } else {
            let (used, left) = ((&life).residual(age)?, interval - age);
            let (jumps, kinks) = lives::breaks(&used);
            let ended = Kernel::new(|_, lag| if lag < left { used.cdf(lag) } else { 1.0 });
            let ended = ended
                .with_jumps(jumps.into_iter().chain([left]).filter(|time| time.is_finite()))
                .with_kinks(kinks);
            let own = [
                used.cdf(horizon.min(left)),
                if horizon >= left { used.reliability(left) } else { 0.0 },
            ];
            [0, 1].map(|kind| own[kind] + curves[kind].convolve(&ended, horizon))
        };
        Removals::new(failures, planned, error, self.costs)
    }
}
