//! Replacement at an age or a usage, whichever comes first.

use rel_dist::{BivariateLife, Life};
use rel_num::{Error, Result, Warning, quad};
use rel_renewal::Simulation;
use serde::Serialize;

use crate::cycle::Cycle;
use crate::{
    Costs, Downtimes, Objective, Performance, Plan, Policy, lives, policy, search, simulate,
};

/// Cells along each side of the finer grid.
const CELLS: usize = 128;
/// The least probability that may lie at a positive age and usage.
const LEAST_POSITIVE: f64 = 1e-3;
/// The probability below zero that is left as it is, and counted in the error instead.
const NEGLIGIBLE: f64 = 1e-6;
/// The relative error of an integral.
const TOLERANCE: f64 = 1e-8;
/// The least share of a side that the first search tries, and that below which it is not trusted.
const LEAST_SHARE: f64 = 2e-3;
const WELL_RESOLVED: f64 = 4e-3;

/// The setting of a [`BivariateAgeReplacement`]. Either limit may be infinite.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct UsageLimits {
    /// The greatest age.
    pub age: f64,
    /// The greatest usage.
    pub usage: f64,
}

impl UsageLimits {
    /// Replace at this age or this usage.
    pub fn new(age: f64, usage: f64) -> Self {
        Self { age, usage }
    }

    fn checked(self) -> Result<Self> {
        Ok(Self::new(
            policy::interval(self.age)?,
            policy::interval(self.usage).map_err(|error| error.at("usage"))?,
        ))
    }

    /// The time in service of a unit that would fail at this age and usage.
    fn service(self, (age, usage): (f64, f64)) -> f64 {
        age.min(self.age).min(age * (self.usage / usage))
    }
}

/// A unit is replaced at failure, or when it reaches an age or a usage. Each unit gathers usage at
/// a steady rate of its own, which is its usage at failure over its age then.
///
/// ```
/// use rel_maint::{BivariateAgeReplacement, Costs, Policy, UsageLimits};
///
/// use rel_dist::{BivariateNormal, Normal};
///
/// let life = BivariateNormal::new(Normal::new(10.0, 2.0)?, Normal::new(100.0, 12.0)?, 0.3)?;
/// let policy = BivariateAgeReplacement::new(life, Costs::new(1.0, 10.0)?)?;
/// let by_age = policy.evaluate(UsageLimits::new(6.0, f64::INFINITY))?;
/// assert!(policy.optimize()?.cost_rate() < by_age.cost_rate);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct BivariateAgeReplacement<B> {
    life: B,
    costs: Costs,
    /// The probability of a positive age and usage, if the life is conditioned on that.
    positive: Option<f64>,
    /// The middle and the probability of each cell, of a coarse and a fine grid.
    grids: [Vec<((f64, f64), f64)>; 2],
}

/// The quantile at a share of the positive part of a side, with cells that shrink towards its ends.
fn place(life: &dyn Life, share: f64) -> f64 {
    let graded = share * share * (3.0 - 2.0 * share);
    life.quantile(graded + (1.0 - graded) * life.cdf(0.0)).unwrap_or(f64::NAN)
}

/// The probability of a failure at a positive age and usage within these limits.
fn within(life: &impl BivariateLife, UsageLimits { age, usage }: UsageLimits) -> f64 {
    (life.cdf(age, usage) - life.cdf(0.0, usage) - life.cdf(age, 0.0) + life.cdf(0.0, 0.0)).max(0.0)
}

impl<B: BivariateLife> BivariateAgeReplacement<B> {
    /// A life that reaches below zero is conditioned on being positive on both scales.
    pub fn new(life: B, costs: Costs) -> Result<Self> {
        if !life.has_steady_usage() {
            return Err(Error::invalid("this policy needs usage that grows in proportion to age"));
        }
        let positive = within(&life, UsageLimits::new(f64::INFINITY, f64::INFINITY));
        if !(positive >= LEAST_POSITIVE) {
            return Err(Error::invalid(
                "nearly all of this life lies at an age or usage below zero",
            ));
        }

        let places = |life: &dyn Life| {
            (0..=2 * CELLS)
                .map(|i| place(life, i as f64 / (2 * CELLS) as f64).max(1e-300))
                .collect::<Vec<_>>()
        };
        let ages = places(&life.age());
        let usages = places(&life.usage());
        let corners: Vec<Vec<f64>> = ages
            .iter()
            .step_by(2)
            .map(|&t| usages.iter().step_by(2).map(|&u| life.cdf(t, u)).collect())
            .collect();
        let grids = [2, 1].map(|size| {
            let cell = |i: usize, j: usize| {
                let mass =
                    corners[i + size][j + size] - corners[i][j + size] - corners[i + size][j]
                        + corners[i][j];
                ((ages[2 * i + size], usages[2 * j + size]), mass / positive)
            };
            (0..CELLS)
                .step_by(size)
                .flat_map(|i| (0..CELLS).step_by(size).map(move |j| (i, j)))
                .map(|(i, j)| cell(i, j))
                .collect()
        });
        let positive = (positive < 1.0 - NEGLIGIBLE).then_some(positive);
        Ok(Self { life, costs, positive, grids })
    }

    fn cycle(&self, failures: f64, uptime: f64) -> Cycle {
        Cycle::of_stops(self.costs, Downtimes::default(), 1.0 - failures, failures, uptime)
    }

    /// The mean time in service under an age limit alone.
    fn restricted_mean(&self, limit: f64) -> f64 {
        let age = self.life.age();
        let Some(positive) = self.positive else { return age.restricted_mean(limit) };

        let unused = self.life.usage().cdf(0.0);
        let running = |t: f64| (age.reliability(t) - unused + self.life.cdf(t, 0.0)).max(0.0);
        let end = limit.min(age.inverse_cumulative_hazard(40.0));
        let integral = quad::integrate(running, &lives::knots(&age, [], end), TOLERANCE);
        integral.map_or(f64::NAN, |integral| integral.value / positive)
    }

    /// Moves the limits by factors, so that there is no least limit.
    fn polished(&self, mut limits: UsageLimits) -> UsageLimits {
        /// The logarithm of the range of limits in one round.
        const SPAN: f64 = 6.0;
        /// Enough to cross the range of numbers.
        const ROUNDS: usize = 240;

        let moved = |limits: UsageLimits, point: &[f64]| {
            let [age, usage] = [0, 1].map(|axis| (SPAN * (point[axis] - 0.5)).exp());
            UsageLimits::new(limits.age * age, limits.usage * usage)
        };
        for _ in 0..ROUNDS {
            let loss = |point: &[f64]| {
                self.expected_cycle(moved(limits, point)).0.loss(Objective::Cost).min(f64::INFINITY)
            };
            let (point, _) = search::compass(&loss, vec![0.5; 2], (0.02, 1e-4));
            limits = moved(limits, &point);
            if point.iter().all(|&place| place > 0.0 && place < 1.0) {
                break;
            }
        }
        limits
    }

    /// The expected cycle, and the relative error of its length.
    fn expected_cycle(&self, limits: UsageLimits) -> (Cycle, f64) {
        // Only the time that the usage limit takes away needs the grid.
        let lost = |&(point, mass): &((f64, f64), f64)| {
            mass * (point.0.min(limits.age) - limits.service(point))
        };
        let [coarse, fine] = [0, 1].map(|grid| self.grids[grid].iter().map(lost).sum::<f64>());
        let uptime = self.restricted_mean(limits.age) - (fine + (fine - coarse) / 3.0);
        let failures = match self.positive {
            Some(positive) => within(&self.life, limits) / positive,
            None => self.life.cdf(limits.age, limits.usage),
        };
        (self.cycle(failures, uptime), (fine - coarse).abs() / uptime + NEGLIGIBLE)
    }
}

impl<B: BivariateLife> Policy for BivariateAgeReplacement<B> {
    type Setting = UsageLimits;

    fn evaluate(&self, limits: UsageLimits) -> Result<Performance> {
        let (cycle, error) = self.expected_cycle(limits.checked()?);
        cycle.performance(error).checked()
    }

    fn run_to_failure(&self) -> Result<Performance> {
        self.evaluate(UsageLimits::new(f64::INFINITY, f64::INFINITY))
    }

    fn optimize(&self) -> Result<Plan<UsageLimits>> {
        let (age, usage) = (self.life.age(), self.life.usage());
        let limits = |point: &[f64]| {
            UsageLimits::new(
                place(&age, point[0].max(LEAST_SHARE)),
                place(&usage, point[1].max(LEAST_SHARE)),
            )
        };
        let loss = |point: &[f64]| {
            self.expected_cycle(limits(point)).0.loss(Objective::Cost).min(f64::INFINITY)
        };
        let shares = [0.02, 0.06, 0.15, 0.3, 0.5, 0.75, 1.0];
        let starts = shares.into_iter().flat_map(|a| shares.map(|b| ([a, b], loss(&[a, b]))));
        let start = starts.min_by(|a, b| a.1.total_cmp(&b.1)).map_or([1.0; 2], |start| start.0);
        let (point, _) = search::compass(&loss, start.into(), (0.1, 1e-5));
        let mut best = limits(&point);
        if point.iter().any(|&share| share < WELL_RESOLVED) {
            best = self.polished(best);
        }

        let never = self.run_to_failure()?;
        let plan = Plan::at(self, Some(best), never)?;
        Ok(if plan.cost_rate() + plan.performance.cost_rate_error < never.cost_rate {
            plan
        } else {
            Plan::new(None, never)
        })
    }

    fn simulate(&self, limits: UsageLimits, simulation: Simulation) -> Result<Performance> {
        let limits = limits.checked()?;
        simulate::cycles(simulation, |random, budget| {
            let (age, usage) = loop {
                budget.spend()?;
                let point = self.life.sample(random);
                if point.0 >= 0.0 && point.1 >= 0.0 {
                    break point;
                }
            };
            Ok(self.cycle(
                f64::from(age <= limits.age && usage <= limits.usage),
                limits.service((age, usage)).max(0.0),
            ))
        })
    }

    fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    fn coded_warnings(&self) -> Vec<Warning> {
        lives::warnings(&[&self.life.age(), &self.life.usage()])
    }
}
