//! The expected course of a unit between renewals, wherever that is cut off.

use rel_dist::Life;
use rel_num::{ErrorKind, Result};
use rel_renewal::{FailureCurve, RepairMethod, RepairProcess};

use crate::integral::RunningIntegral;
use crate::search;
use crate::simulate::annuity;

/// Under discounting, `failures` and `length` are present values.
pub(super) struct Course<'a> {
    failures: FailureCurve<'a>,
    /// The same with a cap of one less; `None` inside if that cap is 0.
    below_cap: Option<Option<FailureCurve<'a>>>,
    discount: f64,
    discounted_failures: Option<RunningIntegral<'a>>,
    length: Option<RunningIntegral<'a>>,
}

fn still_running(
    failures: &FailureCurve<'_>,
    below_cap: &Option<Option<FailureCurve<'_>>>,
    time: f64,
) -> f64 {
    let Some(below) = below_cap else { return 1.0 };
    let reached = failures.expected_failures(time)
        - below.as_ref().map_or(0.0, |curve| curve.expected_failures(time));
    (1.0 - reached).clamp(0.0, 1.0)
}

/// A cost carries the error of its count, and so can do with fewer digits than a process promises.
fn solve(process: RepairProcess<'_>, horizon: f64) -> Result<FailureCurve<'_>> {
    const LOOSE: f64 = 1e-5;

    match process.solve(horizon) {
        Err(error) if error.kind() == ErrorKind::NotConverged && is_exact(process.method()) => {
            process.with_tolerance(LOOSE).solve(horizon)
        }
        solved => solved,
    }
}

fn is_exact(method: RepairMethod) -> bool {
    matches!(method, RepairMethod::IntegralEquation | RepairMethod::Convolution)
}

impl<'a> Course<'a> {
    /// `process` gives the failures under a cap, or none.
    pub(super) fn new(
        process: impl Fn(Option<u64>) -> Result<RepairProcess<'a>>,
        life: &dyn Life,
        cap: Option<u64>,
        discount: f64,
        horizon: f64,
    ) -> Result<Self> {
        let failures = solve(process(cap)?, horizon)?;
        let below =
            |cap: u64| (cap > 1).then(|| solve(process(Some(cap - 1))?, horizon)).transpose();
        let below_cap = cap.map(below).transpose()?;
        let grid = || search::grid(horizon, &life.landmarks());
        let (curve, below) = (failures.clone(), below_cap.clone());
        let length = cap.map(|_| {
            RunningIntegral::new(
                move |t| (-discount * t).exp() * still_running(&curve, &below, t),
                &grid(),
            )
        });
        let curve = failures.clone();
        let weighted = move |t: f64| discount * (-discount * t).exp() * curve.expected_failures(t);
        let discounted_failures = (discount > 0.0).then(|| RunningIntegral::new(weighted, &grid()));
        Ok(Self { failures, below_cap, discount, discounted_failures, length })
    }

    /// The chance that the cap has not been reached, times the discount.
    pub(super) fn running(&self, time: f64) -> f64 {
        (-self.discount * time).exp() * still_running(&self.failures, &self.below_cap, time)
    }

    pub(super) fn failures(&self, end: f64) -> f64 {
        let by_parts = self.discounted_failures.as_ref().map_or(0.0, |integral| integral.to(end));
        (-self.discount * end).exp() * self.failures.expected_failures(end) + by_parts
    }

    pub(super) fn length(&self, end: f64) -> f64 {
        self.length
            .as_ref()
            .map_or_else(|| annuity(self.discount, end), |integral| integral.to(end))
    }

    /// The relative error of the totals up to a time.
    pub(super) fn error(&self, end: f64) -> f64 {
        let (count, error) = (self.failures.expected_failures(end), self.failures.error(end));
        let of_length =
            if self.length.is_some() { 2.0 * error * end / self.length(end) } else { 0.0 };
        (error / count).max(1e-10) + of_length
    }
}
