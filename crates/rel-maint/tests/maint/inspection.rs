use rel_dist::{GammaProcess, Life};
use rel_maint::*;

use crate::{assert_close, assert_simulates, costs};

fn first_example() -> Inspection {
    Inspection::new(GammaProcess::new(1.0, 1.0).unwrap(), 12.0, costs(50.0, 100.0), 25.0, 250.0)
        .unwrap()
}

fn rule(level: f64, schedule: &str) -> InspectionRule {
    InspectionRule::new(level, schedule.parse().unwrap())
}

#[test]
fn the_examples_match_their_recomputed_costs() {
    let form: ScheduleForm = "linear(min=1)".parse().unwrap();
    assert_close(
        first_example().evaluate(rule(6.0, "linear(min=1, extra=5.5, until=9)")).unwrap().cost_rate,
        12.252_299_035_946,
        1e-7,
    );
    assert_close(
        first_example().with_replace_level(6.0).with_schedule(form).optimize().unwrap().cost_rate(),
        12.23965,
        1e-6,
    );
    assert_close(first_example().optimize().unwrap().cost_rate(), 12.826_975_089, 1e-6);
    let second =
        Inspection::new(GammaProcess::new(1.0, 0.2).unwrap(), 60.0, costs(90.0, 100.0), 2.0, 100.0)
            .unwrap();
    assert_close(second.with_schedule(form).optimize().unwrap().cost_rate(), 9.6709, 1e-5);
}

#[test]
fn with_exponential_steps_the_cycle_has_a_closed_form() {
    // The steps are a Poisson process in wear, and the last overshoots by an exponential amount.
    let rule = rule(9.0, "periodic(interval=1)");
    let (rates, wear) =
        (first_example().cost_rates(rule).unwrap(), first_example().stationary_wear(rule).unwrap());
    assert_close(rates.failure, 100.0 * (-3f64).exp() / 10.0, 1e-9);
    assert_close(rates.inspection, 25.0, 1e-12);
    assert_close(wear.cdf(0.0), 0.1, 1e-9);
    assert_close(wear.pdf(4.0), 0.1, 1e-7);
    assert_close(
        first_example().approximate_cost_rate(9.0, 1.0).unwrap(),
        rates.inspection + rates.planned + rates.failure,
        1e-9,
    );
}

#[test]
fn rules_agree_with_the_simulator() {
    for rule in [
        rule(6.0, "linear(min=1, extra=5.5, until=4)"),
        rule(12.0, "periodic(interval=0.3)"),
        rule(0.0, "periodic(interval=9)"),
        rule(11.0, "periodic(interval=25)"),
    ] {
        assert_simulates(&first_example(), rule, 300_000);
    }
}

#[test]
fn the_optimum_is_unbeaten_for_steady_and_erratic_wear() {
    for (shape_rate, inspection_cost) in [(0.1, 1.0), (30.0, 1.0), (30.0, 15.0)] {
        let wear = GammaProcess::new(shape_rate, shape_rate).unwrap();
        let policy =
            Inspection::new(wear, 10.0, costs(20.0, 100.0), inspection_cost, 50.0).unwrap();
        let plan = policy.optimize().unwrap();
        for (level, interval) in [0.0, 3.0, 6.0, 8.0, 9.0]
            .into_iter()
            .flat_map(|level| [1.0, 2.0, 3.0, 4.3, 8.0, 8.7].map(|t| (level, t)))
        {
            let other = policy
                .evaluate(InspectionRule::new(level, Schedule::periodic(interval).unwrap()))
                .unwrap();
            assert!(
                plan.cost_rate() <= other.cost_rate * (1.0 + 1e-6),
                "{plan:?} against {level}, {interval}"
            );
        }
    }
    let idle =
        Inspection::new(GammaProcess::new(1.0, 1.0).unwrap(), 12.0, costs(50.0, 100.0), 25.0, 1.0)
            .unwrap();
    assert_eq!(idle.optimize().unwrap().decision, Decision::RunToFailure);
}

#[test]
fn a_measured_unit_is_replaced_or_given_its_next_inspection() {
    let next = |wear| {
        first_example().next_action(rule(6.0, "linear(min=1, extra=6, until=9)"), wear).unwrap()
    };
    assert_eq!((next(6.0), next(13.0)), (NextAction::ReplaceNow, NextAction::ReplaceFailed));
    let NextAction::Inspect { after, failure_probability, .. } = next(3.0) else { panic!() };
    assert_close(after, 5.0, 1e-15);
    assert_close(
        failure_probability,
        rel_dist::Gamma::new(5.0, 1.0).unwrap().reliability(9.0),
        1e-13,
    );
}

#[test]
fn wiener_wear_agrees_with_its_simulation() {
    for (sigma, level) in [(0.1, 9.5), (1.0, 8.0), (1.0, 12.0), (4.0, 3.0)] {
        let wear = rel_dist::WienerProcess::new(1.0, sigma).unwrap();
        let policy =
            Inspection::of_wear(wear.into(), 12.0, costs(50.0, 100.0), 25.0, 250.0).unwrap();
        let rule = InspectionRule::new(level, Schedule::linear(3.0, 2.0, 7.0).unwrap());
        assert_simulates(&policy, rule, 60_000);

        let found = policy.evaluate(rule).unwrap();
        assert!(found.cost_rate_error < 1e-6 * found.cost_rate, "{found:?}");
        assert_close(policy.stationary_wear(rule).unwrap().cdf(level - 1e-9), 1.0, 1e-7);
    }
}
