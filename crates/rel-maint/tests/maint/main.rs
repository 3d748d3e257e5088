//! Policies against closed forms, independent values, and their own simulators.

mod analysis;
mod availability;
mod decision;
mod evidence;
mod extremes;
mod imperfect;
mod inspection;
mod opportunistic;
mod optima;
mod orders;
mod own_policy;
mod plants;
mod replacement;
mod warnings;
mod warranty;
mod windows;
mod work;

use std::fmt::Debug;

use rel_dist::AnyLife;
use rel_maint::{Costs, Policy};
use rel_renewal::Simulation;

#[track_caller]
fn assert_close(got: f64, want: f64, tolerance: f64) {
    let error = ((got - want) / want).abs();
    assert!(got == want || error <= tolerance, "{got:e} is not {want:e}: relative error {error:e}");
}

/// Within four standard errors, which must themselves be small enough to mean something.
#[track_caller]
fn assert_within_error(exact: f64, simulated: f64, se: f64) {
    assert!(
        (exact - simulated).abs() <= 4.0 * se + 1e-9 * exact.abs(),
        "{exact:e} against {simulated:e} +/- {se:e}"
    );
    assert!(se <= 0.01 * exact.abs(), "{se:e} is too large beside {exact:e}");
}

#[track_caller]
fn assert_simulates<P: Policy<Setting: Clone + Debug>>(policy: &P, setting: P::Setting, runs: u64) {
    let exact = policy.evaluate(setting.clone()).unwrap();
    let simulated = policy.simulate(setting, Simulation::new(runs).with_seed(1)).unwrap();
    assert_within_error(exact.cost_rate, simulated.cost_rate, simulated.cost_rate_error);
    assert_within_error(exact.availability, simulated.availability, simulated.availability_error);
    assert_close(simulated.failure_frequency, exact.failure_frequency, 0.04);
}

/// No interval on a fine grid may beat the plan.
#[track_caller]
fn assert_unbeaten(policy: &impl Policy<Setting = f64>, longest: f64) {
    let plan = policy.optimize().unwrap();
    for step in 1..=30 {
        let other = policy.evaluate(longest * f64::from(step) / 30.0).unwrap();
        assert!(
            plan.cost_rate() <= other.cost_rate * (1.0 + 1e-9) + other.cost_rate_error,
            "{plan:?} at step {step}"
        );
    }
}

fn life(text: &str) -> AnyLife {
    text.parse().unwrap()
}

fn costs(planned: f64, failure: f64) -> Costs {
    Costs::new(planned, failure).unwrap()
}
