//! Nakagawa's sequence of worsening periods.

use std::sync::Arc;

use rel_dist::{Life, ProportionalHazards};
use rel_num::special::exp_m1_over_x;
use rel_num::{Error, ErrorKind, Result, Warning, check};
use rel_renewal::Simulation;
use serde::Serialize;

use crate::cycle::Cycle;
use crate::search::Attempt;
use crate::{
    Costs, Downtimes, Objective, Performance, Plan, Policy, limit, lives, policy, search, simulate,
};

/// The most periods that have a life of their own.
const MAX_PERIODS: usize = 200;
/// The most periods under geometric worsening, and the most that their hazard may be multiplied.
const MAX_GEOMETRIC_PERIODS: f64 = 1e9;
const MAX_FACTOR: f64 = 1e100;
/// The longest interval that is sought, in lives.
const LAST_LIVES: f64 = 1e9;
const TOLERANCE: f64 = 1e-11;

/// The setting of [`WorseningPeriods`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Periods {
    /// The length of each.
    pub interval: f64,
    /// How many there are between replacements, or [`ENDLESS`](Self::ENDLESS).
    pub count: usize,
}

impl Periods {
    /// The count for never replacing. Under geometric worsening that is best if each period ends
    /// before any unit can fail.
    pub const ENDLESS: usize = usize::MAX;

    /// `count` periods of this length.
    pub fn new(interval: f64, count: usize) -> Self {
        Self { interval, count }
    }
}

/// Nakagawa's policy: maintenance every interval starts the hazard afresh, though worse each time,
/// and after some periods the unit is replaced instead. Failures get minimal repair.
///
/// The cost rate is `(failure Σ H_k(T) + (N - 1) planned + replacement) / (N T)`.
///
/// ```
/// use rel_maint::{Costs, Policy, WorseningPeriods};
///
/// let life = rel_dist::Weibull::new(2.0, 1000.0)?;
/// let plan = WorseningPeriods::geometric(life, 1.3, Costs::new(1.0, 3.0)?, 10.0)?.optimize()?;
/// assert_eq!(plan.setting().map(|periods| periods.count), Some(4));
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct WorseningPeriods<'a> {
    /// That of each period, or only that of the first if there is a `worsening`.
    lives: Vec<Arc<dyn Life + 'a>>,
    worsening: Option<f64>,
    costs: Costs,
    replacement_cost: f64,
}

impl<'a> WorseningPeriods<'a> {
    /// From the life in each period, for as many periods as may be used: at most 200.
    pub fn new(
        lives: impl IntoIterator<Item = impl Life + 'a>,
        costs: Costs,
        replacement_cost: f64,
    ) -> Result<Self> {
        let lives: Vec<Arc<dyn Life + 'a>> =
            lives.into_iter().take(MAX_PERIODS + 1).map(|life| Arc::new(life) as _).collect();
        if !(1..=MAX_PERIODS).contains(&lives.len()) {
            return Err(Error::parameter(
                "the number of periods",
                lives.len() as f64,
                format_args!("from 1 to {MAX_PERIODS}"),
            ));
        }
        Ok(Self {
            lives,
            worsening: None,
            costs,
            replacement_cost: check::non_negative("replacement cost", replacement_cost)?,
        })
    }

    /// Each period has the hazard of the last times `worsening`, which is above 1.
    pub fn geometric(
        life: impl Life + 'a,
        worsening: f64,
        costs: Costs,
        replacement_cost: f64,
    ) -> Result<Self> {
        if !(worsening > 1.0 && worsening.is_finite()) {
            return Err(Error::parameter("worsening", worsening, "above 1, and finite"));
        }
        Ok(Self { worsening: Some(worsening), ..Self::new([life], costs, replacement_cost)? })
    }

    fn most_periods(&self) -> usize {
        match self.worsening {
            Some(worsening) => MAX_FACTOR.log(worsening).ceil().min(MAX_GEOMETRIC_PERIODS) as usize,
            None => self.lives.len(),
        }
    }

    /// The lives that this many periods need.
    fn used(&self, count: usize) -> Result<Vec<lives::Shared<'_>>> {
        if !(1..=self.most_periods()).contains(&count) {
            return Err(Error::parameter(
                "the number of periods",
                count as f64,
                format_args!("from 1 to {}", self.most_periods()),
            ));
        }
        self.lives.iter().take(count).map(|life| lives::repairable(life)).collect()
    }

    /// The sum over the first periods of something in proportion to the hazard.
    fn total(
        &self,
        lives: &[lives::Shared<'_>],
        count: usize,
        of: impl Fn(&dyn Life) -> f64,
    ) -> f64 {
        let Some(growth) = self.worsening.map(f64::ln) else {
            return lives[..count].iter().map(|life| of(&**life)).sum();
        };
        let count = count as f64;
        of(&*lives[0]) * count * exp_m1_over_x(count * growth) / exp_m1_over_x(growth)
    }

    fn cycle(&self, periods: Periods, failures: f64) -> Cycle {
        let count = periods.count as f64;
        let cycle = Cycle::of_stops(
            self.costs,
            Downtimes::default(),
            count - 1.0,
            failures,
            count * periods.interval,
        );
        Cycle { cost: cycle.cost + self.replacement_cost, ..cycle }
    }

    fn expected_cycle(&self, lives: &[lives::Shared<'_>], periods: Periods) -> Cycle {
        let hazard = |life: &dyn Life| life.cumulative_hazard(periods.interval);
        self.cycle(periods, self.total(lives, periods.count, hazard))
    }

    /// Without replacement the hazard grows without bound, so any failure at all costs too much.
    fn endless(&self, interval: f64) -> Result<Cycle> {
        let can_fail =
            self.used(1)?[0].cumulative_hazard(check::positive("interval", interval)?) > 0.0;
        let failures = if can_fail { f64::INFINITY } else { 0.0 };
        Ok(Cycle::of_stops(self.costs, Downtimes::default(), 1.0, failures, interval))
    }

    fn is_endless(&self, periods: Periods) -> bool {
        periods.count == Periods::ENDLESS && self.worsening.is_some()
    }

    /// What [`search::best_count`] needs. Where each period is worse than the last, more of them
    /// can only spread the cost of replacement more thinly.
    fn worth(&self, count: usize) -> f64 {
        let planned = self.costs.planned();
        let count = count as f64;
        if self.worsening.is_none() || planned == 0.0 {
            return count;
        }
        count / (self.replacement_cost.max(planned) + (count - 1.0) * planned)
    }

    /// The best interval for this many periods.
    fn attempt(&self, lives: &[lives::Shared<'_>], count: usize) -> Result<Attempt> {
        let loss = |interval| {
            self.expected_cycle(lives, Periods::new(interval, count)).loss(Objective::Cost)
        };
        let rate = self.total(lives, count, limit::final_hazard) / count as f64;
        let endless = Cycle::of_failures(self.costs, Downtimes::default(), rate).cost;

        let shortest_life = match self.worsening {
            Some(worsening) => {
                let factor = worsening.powf((count - 1) as f64);
                lives::typical(&ProportionalHazards::new(&*lives[0], factor)?)
            }
            None => lives::typical(&lives[count - 1]),
        };
        let landmarks = lives[0].landmarks();
        let attempt = |horizon| search::lowest(&loss, &search::grid(horizon, &landmarks));
        let horizons =
            search::Horizons::new(shortest_life, 4.0, LAST_LIVES).through(&lives[0], 40.0);

        let interval = match search::best_interval(&attempt, horizons, endless, TOLERANCE) {
            // So far out, the cost has all but reached that of repairs alone.
            Err(error) if error.kind() == ErrorKind::NotConverged && endless.is_finite() => {
                return Ok(Attempt {
                    best: None,
                    floor: loss(LAST_LIVES * shortest_life).min(endless),
                });
            }
            found => found?,
        };
        let best = interval.map(|interval| (interval, loss(interval)));
        Ok(Attempt { best, floor: best.map_or(endless, |(_, cost)| cost) })
    }
}

impl Policy for WorseningPeriods<'_> {
    type Setting = Periods;

    fn evaluate(&self, periods: Periods) -> Result<Performance> {
        if self.is_endless(periods) {
            return self.endless(periods.interval)?.performance(TOLERANCE).checked();
        }
        let lives = self.used(periods.count)?;
        check::positive("interval", periods.interval)?;
        self.expected_cycle(&lives, periods).performance(TOLERANCE).checked()
    }

    fn run_to_failure(&self) -> Result<Performance> {
        let rate = limit::final_hazard(&self.used(1)?[0]);
        Cycle::of_failures(self.costs, Downtimes::default(), rate).performance(TOLERANCE).checked()
    }

    fn optimize(&self) -> Result<Plan<Periods>> {
        let most = self.most_periods();
        let lives = self.used(most)?;
        let never = self.run_to_failure()?;

        let start = lives[0].support().lower;
        let endless = Periods::new(start, Periods::ENDLESS);
        let mut to_beat = never.cost_rate;
        if start > 0.0 && self.is_endless(endless) {
            to_beat = to_beat.min(self.evaluate(endless)?.cost_rate);
        }

        let attempt = |count| self.attempt(&lives, count);
        let best = search::best_count(&attempt, &|count| self.worth(count), 1..=most, to_beat)?;
        if best.is_some_and(|(count, _)| count == most && most >= MAX_PERIODS) {
            return Err(Error::limit(format_args!("the cost is still falling at {most} periods")));
        }
        let best = best.map(|(count, interval)| Periods::new(interval, count));
        Plan::at(self, best.or((to_beat < never.cost_rate).then_some(endless)), never)
    }

    fn simulate(&self, periods: Periods, simulation: Simulation) -> Result<Performance> {
        if self.is_endless(periods) {
            // Nothing in such a cycle is random.
            let cycle = self.endless(periods.interval)?;
            return simulate::cycles(simulation, |_, _| Ok(cycle));
        }
        let lives = self.used(periods.count)?;
        let interval = check::positive("interval", periods.interval)?;
        simulate::cycles(simulation, |random, budget| {
            let mut failures = 0.0;
            let mut factor = 1.0;
            for life in lives.iter().cycle().take(periods.count) {
                budget.spend()?;
                let worsened = ProportionalHazards::new(&**life, factor)?;
                failures += simulate::minimal_repairs(&worsened, interval, random, budget)?;
                factor *= self.worsening.unwrap_or(1.0);
            }
            Ok(self.cycle(periods, failures))
        })
    }

    fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    fn coded_warnings(&self) -> Vec<Warning> {
        lives::warnings(&[&self.lives[0]])
            .into_iter()
            .chain(policy::warning_if_free(self))
            .collect()
    }
}
