//! The long run, estimated from simulated cycles.

use rel_dist::Life;
use rel_num::{Error, Random, Result};
use rel_renewal::Simulation;
use rel_renewal::internal::Budget;

use crate::Performance;
use crate::cycle::Cycle;

/// The ratios of totals over independent cycles, with their standard errors.
pub(crate) fn cycles(
    simulation: Simulation,
    cycle: impl Fn(&mut Random, &mut Budget) -> Result<Cycle> + Sync,
) -> Result<Performance> {
    let sums = simulation.sums(12, |random, budget, sums| {
        let one = cycle(random, budget)?;
        let (cost, down, length, span) =
            (one.cost, one.downtime, one.uptime + one.downtime, one.span());
        let terms = [1.0, cost, one.uptime, down, one.failures, span];
        let squares =
            [cost * cost, cost * span, span * span, down * down, down * length, length * length];
        sums.iter_mut().zip(terms.into_iter().chain(squares)).for_each(|(sum, term)| *sum += term);
        Ok(())
    })?;
    if !(sums.iter().all(|sum| sum.is_finite()) && sums[5] > 0.0) {
        return Err(Error::no_answer("a simulated cycle never ends, or none takes any time"));
    }
    let total = Cycle {
        cost: sums[1],
        uptime: sums[2],
        downtime: sums[3],
        failures: sums[4],
        discounted_length: Some(sums[5]),
    };
    let error = |top: f64, bottom: f64, squares: &[f64]| {
        let ratio = top / bottom;
        ((squares[0] - 2.0 * ratio * squares[1] + ratio * ratio * squares[2]).max(0.0) * sums[0]
            / (sums[0] - 1.0))
            .sqrt()
            / bottom
    };
    Ok(Performance {
        cost_rate_error: error(total.cost, sums[5], &sums[6..9]),
        availability_error: error(total.downtime, total.uptime + total.downtime, &sums[9..]),
        ..total.performance(0.0)
    })
}

/// The mean of what a run gives, and its standard error.
pub(crate) fn mean(
    simulation: Simulation,
    run: impl Fn(&mut Random, &mut Budget) -> Result<f64> + Sync,
) -> Result<(f64, f64)> {
    let once = cycles(simulation, |random, budget| {
        Ok(Cycle { cost: run(random, budget)?, uptime: 1.0, ..Cycle::default() })
    })?;
    Ok((once.cost_rate, once.cost_rate_error))
}

/// The present value of a unit of cost per unit of time, over a duration.
pub(crate) fn annuity(discount_rate: f64, duration: f64) -> f64 {
    if discount_rate > 0.0 {
        -(-discount_rate * duration).exp_m1() / discount_rate
    } else {
        duration
    }
}

/// The age at which a unit of this age next fails, if it is only minimally repaired.
pub(crate) fn next_failure(life: &dyn Life, age: f64, random: &mut Random) -> f64 {
    life.inverse_cumulative_hazard(life.cumulative_hazard(age) + random.exponential())
}

/// The number of failures up to `age` under minimal repair.
pub(crate) fn minimal_repairs(
    life: &dyn Life,
    age: f64,
    random: &mut Random,
    budget: &mut Budget,
) -> Result<f64> {
    let (mut failures, mut next) = (0.0, next_failure(life, 0.0, random));
    while next <= age {
        budget.spend()?;
        (failures, next) = (failures + 1.0, next_failure(life, next, random));
    }
    Ok(failures)
}

/// The number of planned actions up to the first that renews the unit.
pub(crate) fn actions_until_renewal(
    p: f64,
    random: &mut Random,
    budget: &mut Budget,
) -> Result<f64> {
    let mut actions = 1.0;
    while p < 1.0 && random.uniform() >= p {
        budget.spend()?;
        actions += 1.0;
    }
    Ok(actions)
}
