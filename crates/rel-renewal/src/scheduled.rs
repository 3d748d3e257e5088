//! The numbers of failures and of removals under age and block replacement.

use rel_dist::{Atom, Life};
use rel_num::volterra::Solver;
use rel_num::{Error, Random, Result, Warning, check};

use crate::lives::{self, Shared};
use crate::simulation::{Budget, Simulation};
use crate::{CountDistribution, RenewalProcess, sums};

/// The most intervals for convolution, which must follow the break that each one leaves.
const SOLVED_INTERVALS: f64 = 12.0;
/// The most failures to expect for which convolution is quicker than a simulation.
const SOLVED_FAILURES: f64 = 10.0;
/// The absolute error allowed to each convolution. Every break costs more for each further digit.
const TOLERANCE: f64 = 1e-8;
const MAX_INTERVALS: f64 = 1e5;

/// How planned replacements are timed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Timing {
    /// Whenever a unit reaches the age of one interval.
    Age,
    /// At every multiple of the interval.
    Block,
}

/// A position whose unit starts new, and is replaced at once when it fails and when a plan says so.
///
/// ```
/// use rel_dist::{Gamma, StochasticOrder};
/// use rel_renewal::{ScheduledReplacement, Timing};
///
/// let life = Gamma::new(3.0, 0.005)?;
/// let failures = |timing| ScheduledReplacement::new(life, timing, 120.0)?.failures(400.0);
/// let order = failures(Timing::Age)?.stochastic_order(&failures(Timing::Block)?);
/// assert_eq!(order, StochasticOrder::Larger);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ScheduledReplacement<'a> {
    life: Shared<'a>,
    timing: Timing,
    interval: f64,
    warnings: Vec<Warning>,
}

impl<'a> ScheduledReplacement<'a> {
    /// A life that reaches below zero is conditioned on being positive.
    ///
    /// # Errors
    ///
    /// Unless the interval is positive.
    pub fn new(life: impl Life + 'a, timing: Timing, interval: f64) -> Result<Self> {
        let warnings = lives::warnings(&[&life]);
        let interval = check::positive("interval", interval)?;
        Ok(Self { life: lives::positive(life)?, timing, interval, warnings })
    }

    /// What a user of these counts should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    /// The distribution of the number of failures by `horizon`. Under age replacement it is
    /// simulated beyond 12 intervals or about 10 failures.
    ///
    /// # Errors
    ///
    /// If the horizon is negative or over 100,000 intervals, or the count is too large to follow.
    pub fn failures(&self, horizon: f64) -> Result<CountDistribution> {
        let periods = self.periods(horizon)?;
        if self.timing == Timing::Age {
            let life = self.life.clone();
            let between = BetweenFailures { life, interval: self.interval, periods };
            return self.renewals(&between, horizon, false);
        }

        let process = RenewalProcess::of(self.life.clone());
        let rest = (horizon - periods as f64 * self.interval).max(0.0);
        let in_rest = process.count_distribution(rest)?;
        if periods == 0 {
            return Ok(in_rest);
        }
        Ok(process.count_distribution(self.interval)?.repeated(periods)?.plus(&in_rest))
    }

    /// The same for failures and planned replacements together. One that is due at the horizon
    /// counts.
    ///
    /// # Errors
    ///
    /// As for [`failures`](Self::failures).
    pub fn removals(&self, horizon: f64) -> Result<CountDistribution> {
        let periods = self.periods(horizon)?;
        if self.timing == Timing::Age {
            let in_service = InService { life: self.life.clone(), limit: self.interval };
            return self.renewals(&in_service, horizon, true);
        }
        Ok(self.failures(horizon)?.plus(&CountDistribution::new(periods, Vec::new(), 0.0)))
    }

    /// The distribution of the failures by simulation.
    ///
    /// # Errors
    ///
    /// As for [`failures`](Self::failures), and past a simulation's limits.
    pub fn simulate_failures(&self, horizon: f64, runs: Simulation) -> Result<CountDistribution> {
        self.simulate(horizon, false, runs)
    }

    /// The distribution of the removals by simulation.
    ///
    /// # Errors
    ///
    /// As for [`failures`](Self::failures), and past a simulation's limits.
    pub fn simulate_removals(&self, horizon: f64, runs: Simulation) -> Result<CountDistribution> {
        self.simulate(horizon, true, runs)
    }

    /// The whole intervals within the horizon, whatever rounding does to the ratio.
    fn periods(&self, horizon: f64) -> Result<u64> {
        let periods = check::non_negative("horizon", horizon)? / self.interval * (1.0 + 1e-14);
        if periods > MAX_INTERVALS {
            return Err(Error::limit("the horizon is over 100,000 intervals"));
        }
        Ok(periods as u64)
    }

    /// The count of a renewal process with these gaps.
    fn renewals(&self, gap: &dyn Life, horizon: f64, planned: bool) -> Result<CountDistribution> {
        let cycles = horizon / self.life.restricted_mean(self.interval);
        if horizon <= SOLVED_INTERVALS * self.interval
            && cycles * self.life.cdf(self.interval) <= SOLVED_FAILURES
            && let Ok(counts) = convolved(gap, horizon)
        {
            return Ok(counts);
        }
        self.simulate(horizon, planned, Simulation::affordable(cycles))
    }

    fn simulate(&self, horizon: f64, planned: bool, runs: Simulation) -> Result<CountDistribution> {
        self.periods(horizon)?;
        let run = |random: &mut Random, budget: &mut Budget| {
            let mut count = 0;
            let mut now = 0.0;
            // The next replacement is due so many intervals after the origin.
            let mut origin = 0.0;
            let mut intervals = 1.0;
            loop {
                budget.spend()?;
                let fails = now + self.life.sample(random);
                let due = origin + intervals * self.interval;
                now = fails.min(due);
                if now > horizon * (1.0 + 1e-14) {
                    return Ok(count);
                }

                count += usize::from(planned || fails <= due);
                if fails > due {
                    intervals += 1.0;
                } else if self.timing == Timing::Age {
                    origin = now;
                    intervals = 1.0;
                }
            }
        };
        CountDistribution::simulated(runs, &run)
    }
}

fn convolved(gap: &dyn Life, horizon: f64) -> Result<CountDistribution> {
    let kernel = lives::distribution(gap, 1.0);
    let solver = || Solver::new(horizon).with_tolerance(TOLERANCE).with_floor(1.0);
    let mut term =
        lives::solver(gap, horizon, TOLERANCE).with_floor(1.0).tabulate(|t| gap.cdf(t))?;

    let mut tails = vec![sums::last_value(&term)];
    while sums::last_value(&term) > TOLERANCE {
        if tails.len() == sums::MAX_TERMS {
            return Err(sums::too_many());
        }
        term = solver().with_breaks_of(&term, &kernel).tabulate(|t| term.convolve(&kernel, t))?;
        tails.push(sums::last_value(&term));
    }
    let error = 2.0 * TOLERANCE * tails.len() as f64;
    Ok(CountDistribution::new(0, tails, error))
}

/// The time for which one unit serves under age replacement.
#[derive(Debug)]
struct InService<'a> {
    life: Shared<'a>,
    limit: f64,
}

impl Life for InService<'_> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        if t < self.limit { self.life.cumulative_hazard(t) } else { f64::INFINITY }
    }

    fn hazard(&self, t: f64) -> f64 {
        self.life.hazard(t)
    }

    fn atoms(&self) -> Vec<Atom> {
        let mut atoms = self.life.atoms();
        atoms.retain(|atom| atom.time < self.limit);
        atoms.push(Atom::new(self.limit, self.life.reliability(self.limit.next_down())));
        atoms
    }

    fn breakpoints(&self) -> Vec<f64> {
        lives::kinks(&*self.life).filter(|&kink| kink < self.limit).collect()
    }
}

/// The time from one failure to the next under age replacement, up to so many intervals.
#[derive(Debug)]
struct BetweenFailures<'a> {
    life: Shared<'a>,
    interval: f64,
    periods: u64,
}

impl BetweenFailures<'_> {
    fn starts(&self) -> impl Iterator<Item = f64> {
        (0..=self.periods).map(|period| period as f64 * self.interval)
    }
}

impl Life for BetweenFailures<'_> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        let own = self.life.cumulative_hazard(t % self.interval);
        if t < self.interval {
            return own;
        }
        let periods = ((t - t % self.interval) / self.interval).round();
        own + periods * self.life.cumulative_hazard(self.interval)
    }

    fn hazard(&self, t: f64) -> f64 {
        self.life.hazard(t % self.interval)
    }

    fn atoms(&self) -> Vec<Atom> {
        let mut atoms = Vec::new();
        for start in self.starts() {
            let reached = if start > 0.0 { self.reliability(start) } else { 1.0 };
            let own = self.life.atoms().into_iter().filter(|atom| atom.time <= self.interval);
            atoms.extend(own.map(|atom| Atom::new(start + atom.time, reached * atom.probability)));
        }
        atoms
    }

    fn breakpoints(&self) -> Vec<f64> {
        let mut breakpoints = Vec::new();
        for start in self.starts() {
            let own = lives::kinks(&*self.life).filter(|&kink| kink < self.interval);
            breakpoints.extend(own.chain([self.interval]).map(|kink| start + kink));
        }
        breakpoints
    }
}
