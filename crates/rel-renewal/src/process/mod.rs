//! A unit with any life, under any kind of repair.

mod capped;
mod counts;
mod nth;
mod sampled;
pub(crate) mod settled;
mod solution;
mod stationary;
pub(crate) mod unit;

pub use nth::{Chances, FailureMeasure};
use rel_dist::Life;
use rel_num::{Error, Random, Result, Warning, check, sort};
use unit::Unit;

use crate::curve::{FailureCurve, FailurePoint};
use crate::kijima::{self};
use crate::lives::{self, DEFAULT_TOLERANCE, Shared};
use crate::simulation::{Budget, SimulatedMean, Simulation};
use crate::{RenewalProcess, Repair, codes, sums};

/// The default relative error of a simulated count, at three standard errors.
const SIMULATED_TOLERANCE: f64 = 1e-3;

/// The failures of a unit that starts new and is repaired at once after each. A life that reaches
/// below zero is conditioned on being positive.
///
/// ```
/// use rel_dist::Weibull;
/// use rel_renewal::{Repair, RepairProcess};
///
/// let gearbox = RepairProcess::new(Weibull::new(2.0, 1.0)?, Repair::kijima1(0.4)?)?;
/// let failures = gearbox.solve(10.0)?;
/// assert!((failures.expected_failures(10.0) - 43.168_492).abs() < 1e-6);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RepairProcess<'a> {
    life: Shared<'a>,
    /// The repair under its plainest name, unless there are `first_repairs`.
    repair: Repair,
    given_repair: Repair,
    /// Those that come before `repair` takes over.
    first_repairs: Vec<Repair>,
    max_failures: Option<u64>,
    tolerance: Option<f64>,
    warnings: Vec<Warning>,
}

/// How the expected failures of a [`RepairProcess`] are found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RepairMethod {
    /// The cumulative hazard, for minimal repair.
    ClosedForm,
    /// A Volterra equation, to 1e-9 by default.
    IntegralEquation,
    /// The sum of the distributions of the times to each failure, to 1e-9 by default.
    Convolution,
    /// The backward equation in virtual age, to 1e-4 by default. Where it does not settle,
    /// the default is 1e-3, and simulation takes over if it must.
    BackwardEquation,
    /// Simulation from a fixed seed, to 1e-3 at three standard errors by default.
    Simulation,
}

/// A curve, and the variance of the count at any time on it.
type Solution<'a> = (FailureCurve<'a>, Box<dyn Fn(f64) -> Option<f64> + 'a>);

impl<'a> RepairProcess<'a> {
    /// A new unit with this life and this repair.
    pub fn new(life: impl Life + 'a, repair: Repair) -> Result<Self> {
        let warnings = lives::warnings(&[&life]);
        let life = lives::positive(life)?;
        let given_repair = repair;
        let repair = repair.simplified();

        let is_ever_minimal = matches!(repair, Repair::Minimal | Repair::BrownProschan { .. });
        let life = if is_ever_minimal { lives::without_atoms(life)? } else { life };
        Ok(Self {
            life,
            repair,
            given_repair,
            first_repairs: Vec::new(),
            max_failures: None,
            tolerance: None,
            warnings,
        })
    }

    /// Gives each of the first repairs a fixed `q` of its own. The later ones keep the repair's.
    /// Expected counts are then simulated.
    ///
    /// # Errors
    ///
    /// Unless the repair is Kijima's, and each `q` is from 0 to 1.
    pub fn with_first_q(self, first_q: &[f64]) -> Result<Self> {
        let of_kind = match self.given_repair {
            _ if first_q.is_empty() => return Ok(self),
            Repair::Kijima1 { .. } => Repair::kijima1,
            Repair::Kijima2 { .. } => Repair::kijima2,
            _ => {
                let error = Error::invalid("only a Kijima repair has a sequence of q");
                return Err(error.suggest("repair", "kijima1(q=0.5)"));
            }
        };
        let first_repairs = first_q.iter().map(|&q| of_kind(q)).collect::<Result<_>>()?;
        Ok(Self { first_repairs, repair: self.given_repair, ..self })
    }

    /// The repair of the failure that follows so many others.
    fn repair_after(&self, failures: u64) -> Repair {
        let first = usize::try_from(failures).ok().and_then(|index| self.first_repairs.get(index));
        first.copied().unwrap_or(self.repair)
    }

    /// Counts no more than this many failures, so that means are of `min(N, max_failures)`.
    pub fn with_max_failures(self, max_failures: u64) -> Result<Self> {
        check::positive("max-failures", max_failures as f64)?;
        Ok(Self { max_failures: Some(max_failures), ..self })
    }

    /// The relative error allowed in expected counts. Each [`RepairMethod`] has its default.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The method that this life and repair call for.
    pub fn method(&self) -> RepairMethod {
        match (self.repair, self.max_failures) {
            _ if !self.first_repairs.is_empty() => RepairMethod::Simulation,
            (Repair::Minimal, _) => RepairMethod::ClosedForm,
            (
                Repair::Perfect | Repair::BrownProschan { .. } | Repair::Kijima1 { sd: 0.0, .. },
                None,
            ) => RepairMethod::IntegralEquation,
            (
                Repair::Perfect | Repair::QuasiRenewal { .. } | Repair::Kijima1 { sd: 0.0, .. },
                _,
            ) => RepairMethod::Convolution,
            (Repair::Kijima2 { .. }, None) if self.life.atoms().is_empty() => {
                RepairMethod::BackwardEquation
            }
            _ => RepairMethod::Simulation,
        }
    }

    /// What a user of this process should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    /// The [`coded_warnings`](Self::coded_warnings), and those of the counts at these times.
    pub fn coded_warnings_at(&self, times: &[f64]) -> Vec<Warning> {
        let mut warnings = self.coded_warnings();
        if times.iter().any(|&time| self.is_infinite_at(time)) {
            let text = "gaps that shrink can all end in a finite time, so the expected count is \
                        infinite; count up to a cap";
            warnings.push(Warning::new(codes::ENDLESS_FAILURES, text).suggest("max-failures", 30));
        }
        warnings
    }

    fn allowed_error(&self) -> Result<f64> {
        let default = match self.method() {
            RepairMethod::BackwardEquation => 1e-4,
            RepairMethod::Simulation => SIMULATED_TOLERANCE,
            _ => DEFAULT_TOLERANCE,
        };
        check::open_probability("tolerance", self.tolerance.unwrap_or(default))
    }

    /// The factor by which gaps shrink, if infinitely many can end by `t`.
    fn shrinkage(&self, t: f64) -> Option<f64> {
        let Repair::QuasiRenewal { alpha } = self.repair else { return None };
        let always_fails = self.life.cumulative_hazard(f64::INFINITY) == f64::INFINITY;
        (alpha < 1.0 && always_fails && self.life.cdf(t * (1.0 - alpha)) > 0.0).then_some(alpha)
    }

    fn is_infinite_at(&self, t: f64) -> bool {
        // The chance may be too small to hold, but it is not zero.
        let starts_at_once =
            t > 0.0 && self.life.support().lower == 0.0 && self.shrinkage(f64::INFINITY).is_some();
        self.max_failures.is_none() && (starts_at_once || self.shrinkage(t).is_some())
    }

    /// Expected failures and their rate up to `horizon`, at which the tolerance is met.
    pub fn solve(&self, horizon: f64) -> Result<FailureCurve<'a>> {
        Ok(self.solution(horizon, false)?.0)
    }

    /// The mean and variance of the count and the rate of failures at each time, each within the
    /// tolerance.
    pub fn at(&self, times: &[f64]) -> Result<Vec<FailurePoint>> {
        let tolerance = self.allowed_error()?;
        if (self.repair, self.max_failures) == (Repair::Perfect, None) {
            return RenewalProcess::of(self.life.clone()).with_tolerance(tolerance).at(times);
        }
        let explosion = self.explosion_probabilities(times)?;
        let mut solution: Option<Solution> = None;
        let mut points = Vec::new();
        for index in crate::simulation::rising_order(times)?.into_iter().rev() {
            let time = times[index];
            let is_close = |(curve, _): &Solution| {
                !curve.is_simulated
                    && curve.error(time) <= tolerance * curve.expected_failures(time)
            };
            if !self.is_infinite_at(time) && !solution.as_ref().is_some_and(is_close) {
                solution = Some(self.solution(time, true)?);
            }
            let infinite = FailurePoint {
                time,
                expected_failures: f64::INFINITY,
                error: 0.0,
                intensity: f64::INFINITY,
                variance: None,
                explosion_probability: None,
                is_simulated: false,
            };
            let point = solution
                .as_ref()
                .map_or(infinite, |(curve, variance)| curve.point(time, variance(time)));
            points.push((
                index,
                FailurePoint {
                    explosion_probability: explosion.as_ref().map(|chances| chances[index]),
                    ..point
                },
            ));
        }
        sort::by_key(&mut points, |point| point.0);
        Ok(points.into_iter().map(|point| point.1).collect())
    }

    fn explosion_probabilities(&self, times: &[f64]) -> Result<Option<Vec<f64>>> {
        let Some(alpha) = self.shrinkage(f64::INFINITY) else { return Ok(None) };
        let sum = sums::endless_sum(&*self.life, alpha, lives::latest(times)?)?;
        Ok(Some(times.iter().map(|&t| sum.value(t.min(sum.horizon())).clamp(0.0, 1.0)).collect()))
    }

    /// The mean lengths of the first `count` gaps, at most 200. The cap on failures plays no part.
    pub fn expected_gaps(&self, count: usize) -> Result<Vec<f64>> {
        if !self.first_repairs.is_empty() {
            return kijima::gaps_of_sequence(&*self.life, &|n| self.repair_after(n), count);
        }
        kijima::expected_gaps(&self.life, self.repair, count)
    }

    /// Kijima's bounds on the mean times to the first `count` failures, for any random
    /// effectiveness with this mean: its extreme, always 0 or 1, is found by recursion.
    ///
    /// They are upper bounds for a life whose mean residual life falls and is convex, as a
    /// Weibull's is when it wears out.
    pub fn extreme_failure_times(&self, count: usize) -> Result<Vec<f64>> {
        if !self.first_repairs.is_empty() {
            return Err(Error::no_answer("Kijima's bounds need the same mean q at every repair"));
        }
        kijima::extreme_failure_times(&self.life, self.repair, count)
    }

    /// The gaps of one run, which become infinite after the cap.
    fn gaps(&self) -> impl FnMut(&mut Random) -> f64 + use<'_, 'a> {
        let mut unit = Unit::NEW;
        let mut failures = 0;
        move |random| {
            if Some(failures) == self.max_failures {
                return f64::INFINITY;
            }
            let gap = unit.gap(&*self.life, random);
            unit.fail(gap, self.repair_after(failures), random);
            failures += 1;
            gap
        }
    }

    /// Simulates the count at each time.
    pub fn simulate(&self, times: &[f64], simulation: Simulation) -> Result<Vec<SimulatedMean>> {
        let horizon = lives::latest(times)?;
        if self.is_infinite_at(horizon) {
            self.solve(horizon)?;
        }
        simulation.counts(times, || self.gaps())
    }

    /// The failure times of one simulated unit, up to `horizon`.
    pub fn sample(&self, horizon: f64, random: &mut Random) -> Result<Vec<f64>> {
        let horizon = check::non_negative("time", horizon)?;
        let (mut gap, mut budget, mut times) = (self.gaps(), Budget::for_one_run(), Vec::new());
        let mut next = gap(random);
        while next <= horizon {
            budget.spend()?;
            times.push(next);
            next += gap(random);
        }
        Ok(times)
    }
}
