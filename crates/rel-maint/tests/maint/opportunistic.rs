use rel_dist::Life;
use rel_maint::*;
use rel_renewal::Simulation;

use crate::{assert_close, assert_simulates, assert_within_error, costs, life};

const NEVER: f64 = f64::INFINITY;

fn policy(lives: &[&str]) -> Opportunistic<'static> {
    let component = |(i, text): (usize, &&str)| {
        let repair = life(["exponential(mean=0.15)", "gamma(shape=2, rate=8)"][i % 2]);
        Component::new(life(text), repair)
            .with_planned_time(life("lognormal(mu=-3, sigma=0.5)"))
            .with_costs(costs(1.0 + i as f64, 9.0))
    };
    Opportunistic::new(lives.iter().enumerate().map(component))
        .unwrap()
        .with_setup_cost(3.0)
        .with_setup_time(0.04)
}

fn ages(pairs: &[(f64, f64)]) -> Vec<Ages> {
    pairs.iter().map(|&(limit, opportunity)| Ages::new(limit, opportunity).unwrap()).collect()
}

const PAIR: [&str; 2] = ["weibull(shape=2, scale=1.5)", "weibull(shape=3.3, scale=1)"];

#[test]
fn without_opportunities_the_components_are_independent() {
    for lives in [PAIR, ["weibull(shape=0.6, scale=1)", "lognormal(mu=2, sigma=0.3)"]] {
        for limits in [[NEVER; 2], [1.3, 0.5 + 1e-3 * std::f64::consts::PI]] {
            let alone = |i: usize| {
                AgeReplacement::new(life(lives[i]), costs(4.0 + i as f64, 12.0))
                    .evaluate(limits[i])
                    .unwrap()
            };
            let found = policy(&lives).evaluate(ages(&limits.map(|limit| (limit, limit)))).unwrap();
            let (got, want) =
                (found.cost_rate / found.availability, alone(0).cost_rate + alone(1).cost_rate);
            assert_close(got, want, 1e-6);
            assert!(
                (got / want - 1.0).abs() <= found.cost_rate_error / found.cost_rate,
                "{found:?}"
            );
        }
    }
    let slow = |scale, mean: f64| {
        Component::new(
            life(&format!("weibull(shape=2, scale={scale})")),
            life(&format!("exponential(mean={mean})")),
        )
    };
    assert_close(
        Opportunistic::new([slow(1.5, 1.5), slow(1.0, 2.5)])
            .unwrap()
            .run_to_failure()
            .unwrap()
            .availability,
        1.0 / (1.0 + 7.0 / std::f64::consts::PI.sqrt()),
        1e-7,
    );
}

#[test]
fn always_replacing_both_is_age_replacement_of_the_pair() {
    let both = life(&format!("competing({}, {})", PAIR[0], PAIR[1]));
    let found = policy(&PAIR).evaluate(ages(&[(0.8, 0.0), (NEVER, 0.0)])).unwrap();
    assert_close(
        found.failure_frequency / found.availability,
        both.cdf(0.8) / both.restricted_mean(0.8),
        1e-8,
    );
}

#[test]
fn every_variant_agrees_with_the_simulator() {
    for setting in [
        [(NEVER, 0.7), (NEVER, 0.5)],
        [(NEVER, 1.0), (0.6, 0.4)],
        [(1.3, 0.5), (0.9, 0.35)],
        // Exact ties between a limit and a sum of the other's.
        [(1.2, 1.2), (0.4, 0.4)],
        [(1.0, 0.6), (0.3, 0.3)],
    ] {
        assert_simulates(&policy(&PAIR), ages(&setting), 8000);
        assert_simulates(&policy(&PAIR).with_overlap(true), ages(&setting), 8000);
    }
}

#[test]
fn wider_freedom_does_no_worse() {
    let best = |opportunism| policy(&PAIR).with_opportunism(opportunism).optimize().unwrap();
    let plans =
        [Opportunism::FailureOnly, Opportunism::AtFailure, Opportunism::Partial, Opportunism::Full]
            .map(best);
    assert!(
        plans.is_sorted_by(|a, b| b.cost_rate() <= a.cost_rate() * (1.0 + 1e-5))
            && plans[3].saving() > 0.1,
        "{plans:?}"
    );
    for (limit, share) in
        [0.5, 0.7, 0.9].into_iter().flat_map(|limit| [0.0, 0.5, 0.9].map(|share| (limit, share)))
    {
        let other = policy(&PAIR)
            .evaluate(ages(&[(2.0 * limit, 2.0 * share * limit), (limit, share * limit)]))
            .unwrap();
        assert!(plans[3].cost_rate() <= other.cost_rate);
    }
}

#[test]
fn opportunism_does_not_pay_unless_something_is_shared_or_cheaper() {
    let plain = |text| Component::new(life(text), life("exponential(mean=0.2)"));
    let policy =
        Opportunistic::new(PAIR.map(plain)).unwrap().with_objective(Objective::Availability);
    assert_eq!(policy.optimize().unwrap().decision, Decision::RunToFailure);
}

#[test]
fn more_components_are_simulated_and_optimised() {
    let lives = [PAIR[0], PAIR[1], "gamma(shape=4, rate=3)"];
    let policy = policy(&lives).with_simulation(Simulation::new(3000));
    let plan = policy.optimize().unwrap();
    let down: f64 =
        lives.iter().zip([0.19, 0.29, 0.19]).map(|(text, time)| time / life(text).mean()).sum();
    assert_within_error(
        1.0 / (1.0 + down),
        plan.run_to_failure.availability,
        plan.run_to_failure.availability_error,
    );
    assert!(plan.saving() > 0.1);
    let late =
        policy.availability_at(&[Ages::NEVER; 3], &[15.0], Simulation::new(50_000)).unwrap()[0];
    assert_within_error(1.0 / (1.0 + down), late.availability, late.error);
    assert!(Ages::new(1.0, 1.5).unwrap_err().to_string().contains("opportunity_age is 1.5"));
}

#[test]
fn ages_that_start_level_have_time_to_drift_apart() {
    let pair = policy(&["weibull(shape=8, scale=1, location=0.5)", "weibull(shape=2, scale=10)"]);
    let setting = ages(&[(1.0, 0.2), (1.0, 1.0)]);
    let simulated = pair.simulate(setting.clone(), Simulation::new(20_000)).unwrap();
    assert_within_error(
        pair.evaluate(setting).unwrap().cost_rate,
        simulated.cost_rate,
        simulated.cost_rate_error,
    );
}

#[test]
fn failures_alone_need_no_simulation_and_allow_any_density() {
    let lives = ["weibull(shape=0.7, scale=1, location=1)", PAIR[0], PAIR[1]];
    assert!(!policy(&lives).is_simulated(&[Ages::NEVER; 3]));
    assert_simulates(&policy(&lives), vec![Ages::NEVER; 3], 4000);
    assert_simulates(&policy(&lives[..2]), ages(&[(3.0, 1.5), (NEVER, 1.0)]), 4000);
}
