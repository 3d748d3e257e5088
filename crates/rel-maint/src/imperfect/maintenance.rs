//! Imperfect preventive maintenance, with renewal at failure.

use rel_dist::Life;
use rel_num::volterra::Solver;
use rel_num::{Result, Warning, check};
use rel_renewal::Simulation;

use super::Renewals;
use crate::cycle::Cycle;
use crate::integral::RunningIntegral;
use crate::search::Horizons;
use crate::{AgeReplacement, Costs, Downtimes, Performance, Plan, Policy, lives, search, simulate};

const TOLERANCE: f64 = 1e-10;
/// A best interval has only half the digits of its cost.
const TABLE_TOLERANCE: f64 = 1e-13;

/// A unit is maintained at every multiple of an interval since it was new. That renews it with a
/// given probability, and otherwise changes nothing. A failure always renews it.
///
/// For minimal repair at failure, see
/// [`BlockReplacement::with_renewal_probability`](crate::BlockReplacement::with_renewal_probability).
///
/// ```
/// use rel_maint::{Costs, ImperfectMaintenance, Policy};
///
/// let life = rel_dist::Weibull::new(3.0, 1000.0)?;
/// let plan = |p| ImperfectMaintenance::new(life, Costs::new(1.0, 20.0)?, p)?.optimize();
/// assert!(plan(0.7)?.cost_rate() > plan(1.0)?.cost_rate());
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ImperfectMaintenance<L> {
    life: L,
    costs: Costs,
    renewal_probability: f64,
}

impl<L: Life> ImperfectMaintenance<L> {
    /// `renewal_probability` is from 0.001 to 1.
    pub fn new(life: L, costs: Costs, renewal_probability: f64) -> Result<Self> {
        Renewals::new(renewal_probability)?;
        Ok(Self { life, costs, renewal_probability })
    }

    fn cycle(&self, planned: f64, failures: f64, uptime: f64) -> Cycle {
        Cycle::of_stops(self.costs, Downtimes::default(), planned, failures, uptime)
    }

    fn expected_cycle(
        &self,
        life: &dyn Life,
        interval: f64,
        uptime: impl Fn(f64) -> f64,
    ) -> Result<Cycle> {
        let renewals = Renewals::new(self.renewal_probability)?;
        let failures = renewals.mean(|k| life.cdf(k * interval));
        // A complement saves a long series, wherever it loses few digits.
        let renewed = if failures < 0.999 {
            1.0 - failures
        } else {
            renewals.mean(|k| life.reliability(k * interval))
        };

        let planned = renewed / self.renewal_probability;
        Ok(self.cycle(planned, failures, renewals.mean(|k| uptime(k * interval))))
    }
}

impl<L: Life> Policy for ImperfectMaintenance<L> {
    type Setting = f64;

    fn evaluate(&self, interval: f64) -> Result<Performance> {
        if interval == f64::INFINITY {
            return AgeReplacement::new(&self.life, self.costs).evaluate(interval);
        }
        let life = lives::positive(&self.life)?;
        let uptime = RunningIntegral::new(|t| life.reliability(t), &lives::rungs(&life));
        self.expected_cycle(&life, check::positive("interval", interval)?, |t| uptime.to(t))?
            .performance(TOLERANCE)
            .checked()
    }

    fn run_to_failure(&self) -> Result<Performance> {
        self.evaluate(f64::INFINITY)
    }

    fn optimize(&self) -> Result<Plan> {
        let (life, never) = (lives::positive(&self.life)?, self.run_to_failure()?);
        let landmarks = Renewals::new(self.renewal_probability)?.landmarks(&life);
        let uptime = RunningIntegral::new(|t| life.reliability(t), &lives::rungs(&life));
        // Each interval asks for the integral at many multiples of itself.
        let end = life.landmarks().last().copied().unwrap_or(0.0);
        let floor = TOLERANCE * lives::typical(&life);
        let (jumps, kinks) = lives::breaks(&life);
        let solver = Solver::new(end).with_tolerance(TABLE_TOLERANCE).with_floor(floor);
        let table = solver.with_kinks(jumps).with_kinks(kinks).tabulate(|t| uptime.to(t));
        let uptime = |t: f64| match &table {
            Ok(table) if t > floor && t <= end => table.value(t),
            _ => uptime.to(t),
        };

        let loss = |interval| {
            self.expected_cycle(&life, interval, uptime)
                .map_or(f64::NAN, |cycle| cycle.cost / cycle.uptime)
        };
        let attempt = |horizon| search::lowest(&loss, &search::grid(horizon, &landmarks));
        let horizons = Horizons::new(lives::typical(&life), 4.0, 60.0).through(&life, 20.0);
        Plan::at(
            self,
            search::best_interval(&attempt, horizons, never.cost_rate, TOLERANCE)?,
            never,
        )
    }

    fn simulate(&self, interval: f64, simulation: Simulation) -> Result<Performance> {
        let (life, interval) =
            (lives::positive(&self.life)?, check::positive("interval", interval)?);
        simulate::cycles(simulation, |random, budget| {
            let (fails, actions) = (
                life.sample(random),
                simulate::actions_until_renewal(self.renewal_probability, random, budget)?,
            );
            Ok(if fails <= actions * interval {
                self.cycle(((fails / interval).ceil() - 1.0).max(0.0), 1.0, fails)
            } else {
                self.cycle(actions, 0.0, actions * interval)
            })
        })
    }

    fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    fn coded_warnings(&self) -> Vec<Warning> {
        lives::warnings(&[&self.life])
    }
}
