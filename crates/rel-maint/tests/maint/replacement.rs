use rel_dist::prelude::*;
use rel_maint::prelude::*;
use rel_maint::{Comparison, PolicyKind, optimize_fleet};
use rel_renewal::Repair;

use crate::{assert_close, assert_simulates, assert_unbeaten, costs, life};

const TWO_BATCHES: &str =
    "mixture(weibull(shape=6, scale=100), weibull(shape=8, scale=600), weights=[0.15, 0.85])";

#[test]
fn the_best_age_matches_high_precision_values_by_either_route() {
    for (text, failure, age, cost) in [
        ("weibull(shape=2, scale=2000)", 20.0, 460.853_596_543_618_6, 0.004_378_109_167_164_376),
        ("weibull(shape=2.5, scale=1)", 5.0, 0.493_046_957_596_634_1, 3.462_042_738_789_268_3),
        ("gamma(shape=3, rate=0.005)", 12.0, 178.592_618_424_284_5, 0.009_568_647_247_726_313),
    ] {
        let policy = AgeReplacement::new(life(text), costs(1.0, failure));
        for plan in [policy.optimize(), optimize_fleet(&vec![policy.clone(); 60]).remove(0)] {
            let plan = plan.unwrap();
            assert_close(plan.interval().unwrap(), age, 1e-10);
            assert_close(plan.cost_rate(), cost, 1e-11);
        }
    }
    let discounted = AgeReplacement::new(life("weibull(shape=3.5, scale=80)"), costs(1.0, 5.0))
        .with_discount_rate(0.04);
    assert_close(discounted.optimize().unwrap().interval().unwrap(), 50.290_626_275_824_53, 1e-10);
}

#[test]
fn the_best_age_is_the_global_one() {
    for failure in [2.0, 4.0, 12.0, 60.0] {
        for text in [
            TWO_BATCHES,
            "lognormal(mu=5, sigma=0.6)",
            "piecewise-constant(times=[200, 300], rates=[1e-4, 0.02, 1e-3])",
            "normal(mean=300, sd=200)",
        ] {
            assert_unbeaten(&AgeReplacement::new(life(text), costs(1.0, failure)), 700.0);
            assert_unbeaten(&BlockReplacement::new(life(text), costs(1.0, failure)), 700.0);
        }
    }
}

#[test]
fn a_jump_in_the_life_is_met_exactly() {
    let best = |text| {
        AgeReplacement::new(life(text), costs(1.0, 50.0)).optimize().unwrap().interval().unwrap()
    };
    assert_eq!(best("fixed(value=5)"), 5f64.next_down());
    assert_close(best("weibull(shape=0.8, scale=10, location=40)"), 40.0, 1e-12);
    assert_close(best("piecewise-constant(times=[30], rates=[1e-4, 0.5])"), 30.0, 1e-12);
    let block = BlockReplacement::new(life("fixed(value=5)"), costs(1.0, 50.0)).optimize().unwrap();
    assert_close(block.cost_rate(), 0.2, 1e-9);
}

#[test]
fn running_to_failure_is_an_answer() {
    for (text, planned) in [
        ("exponential(mean=9)", 1.0),
        ("lognormal(mu=0, sigma=1)", 1.0),
        ("weibull(shape=3, scale=9)", 10.0),
        ("loglogistic(shape=0.9, scale=9)", 1.0),
    ] {
        let (life, costs) = (life(text), costs(planned, 10.0));
        for plan in [
            AgeReplacement::new(&life, costs).optimize().unwrap(),
            BlockReplacement::new(&life, costs).optimize().unwrap(),
        ] {
            assert_eq!(plan.decision, Decision::RunToFailure, "{text}");
            assert_close(plan.cost_rate(), 10.0 / life.mean(), 1e-12);
        }
    }
    let free = costs(0.0, 1.0);
    assert!(AgeReplacement::new(life("weibull(shape=3, scale=9)"), free).optimize().is_err());
    assert!(BlockReplacement::new(life("weibull(shape=3, scale=9)"), free).optimize().is_err());
}

#[test]
fn block_optima_match_the_recomputed_table() {
    let best = |ratio| {
        BlockReplacement::new(life("weibull(shape=2, scale=2000)"), costs(ratio, 1.0))
            .optimize()
            .unwrap()
            .interval()
    };
    assert_close(best(0.05).unwrap(), 459.117_693_417_649_43, 1e-7);
    assert_close(best(0.2).unwrap(), 1015.45, 5e-6);
    assert_eq!([0.4, 0.5, 0.75].map(best), [None; 3]);
    let repaired = |repair| {
        BlockReplacement::new(life("weibull(shape=2.25, scale=2000)"), costs(1.0, 2.0))
            .with_repair(repair)
            .optimize()
            .unwrap()
    };
    assert_close(
        repaired(Repair::Minimal).interval().unwrap(),
        2000.0 * 0.4f64.powf(1.0 / 2.25),
        1e-10,
    );
    assert_close(
        repaired(Repair::kijima1(0.5).unwrap()).cost_rate(),
        0.001_300_585_187_801_723_8,
        1e-8,
    );
}

#[test]
fn availability_and_a_cap_on_failures_change_the_setting() {
    let (life, downtimes) =
        (life("weibull(shape=2, scale=2000)"), Downtimes::new(3.0, 60.0).unwrap());
    let age = AgeReplacement::new(&life, costs(9.0, 1.0))
        .with_downtimes(downtimes)
        .with_objective(Objective::Availability);
    let block = BlockReplacement::new(&life, costs(9.0, 1.0))
        .with_downtimes(downtimes)
        .with_objective(Objective::Availability);
    assert_close(age.optimize().unwrap().interval().unwrap(), 460.853_596_543_618_6, 1e-10);
    assert_close(block.optimize().unwrap().interval().unwrap(), 459.117_693_417_649_43, 1e-7);
    for plan in [
        age.with_max_failure_probability(0.01).optimize(),
        block.with_max_failure_probability(0.01).optimize(),
    ] {
        assert_close(life.cdf(plan.unwrap().interval().unwrap()), 0.01, 1e-9);
    }
    assert_unbeaten(&AgeReplacement::new(&life, costs(1.0, 9.0)).with_downtimes(downtimes), 3000.0);
}

#[test]
fn every_variant_agrees_with_its_simulator() {
    let (life, costs, downtimes) =
        (life("weibull(shape=2.2, scale=10)"), costs(1.0, 6.0), Downtimes::new(0.2, 0.9).unwrap());
    let (age, block) = (AgeReplacement::new(&life, costs), BlockReplacement::new(&life, costs));
    assert_simulates(&age.clone().with_downtimes(downtimes), 6.0, 200_000);
    assert_simulates(&age.with_discount_rate(0.1), 6.0, 200_000);
    let shrinking = block.clone().with_repair(Repair::quasi_renewal(0.7).unwrap());
    assert!(
        shrinking
            .optimize()
            .unwrap_err()
            .setting()
            .is_some_and(|setting| setting.starts_with("max-failures"))
    );
    for policy in [
        block.clone().with_downtimes(downtimes),
        block.clone().with_discount_rate(0.1),
        block.clone().with_repair(Repair::Minimal).with_renewal_probability(0.6),
        block.clone().with_repair(Repair::brown_proschan(0.4).unwrap()),
        block.clone().with_repair(Repair::kijima1(0.5).unwrap()),
        block.clone().with_repair(Repair::kijima2(0.5).unwrap()),
        block.with_repair(Repair::quasi_renewal(1.2).unwrap()).with_renewal_probability(0.8),
        shrinking.clone().with_max_failures(3),
        shrinking.with_max_failures(2).with_renewal_probability(0.7).with_discount_rate(0.05),
    ] {
        assert_simulates(&policy, 14.0, 100_000);
        assert!(policy.optimize().unwrap().cost_rate() <= policy.evaluate(5.0).unwrap().cost_rate);
    }
}

#[test]
fn running_to_failure_is_the_limit_of_long_intervals() {
    let block = BlockReplacement::new(life("gamma(shape=3, rate=1)"), costs(1.0, 6.0));
    for (policy, tolerance) in [
        (block.clone().with_repair(Repair::brown_proschan(0.4).unwrap()), 2e-3),
        (block.clone().with_repair(Repair::kijima2(0.5).unwrap()), 3e-3),
        (block.clone().with_repair(Repair::Minimal), 1e-2),
        (block.clone().with_repair(Repair::quasi_renewal(0.8).unwrap()).with_max_failures(4), 1e-6),
        (block.with_discount_rate(0.05), 1e-8),
    ] {
        assert_close(
            policy.evaluate(2000.0).unwrap().cost_rate,
            policy.run_to_failure().unwrap().cost_rate,
            tolerance,
        );
    }
}

#[test]
fn counts_over_a_horizon_match_a_simulation_from_a_used_unit() {
    let (life, mut random, runs) = (life("weibull(shape=2.2, scale=10)"), Random::new(1), 200_000);
    let (mut by_age, mut by_block) = ([0.0; 2], 0.0);
    for _ in 0..runs {
        let (mut clock, mut age) = (0.0, 4.0);
        loop {
            let left = (&life).residual(age).unwrap().sample(&mut random);
            clock += left.min(7.0 - age);
            if clock > 25.0 {
                break;
            }
            by_age[usize::from(left > 7.0 - age)] += 1.0 / f64::from(runs);
            age = 0.0;
        }
        for (period, age) in [(9.0, 4.0), (9.0, 0.0), (7.0, 0.0)] {
            let mut clock = (&life).residual(age).unwrap().sample(&mut random);
            while clock <= period {
                (by_block, clock) =
                    (by_block + 1.0 / f64::from(runs), clock + life.sample(&mut random));
            }
        }
    }
    let age = AgeReplacement::new(&life, costs(1.0, 6.0)).removals(7.0, 25.0, 4.0).unwrap();
    assert_close(age.failures, by_age[0], 0.008);
    assert_close(age.planned, by_age[1], 0.005);
    let block = BlockReplacement::new(&life, costs(1.0, 6.0)).removals(9.0, 25.0, 4.0).unwrap();
    assert_close(block.failures, by_block, 0.006);
    assert_eq!(block.planned, 2.0);
    let ageless = AgeReplacement::new(Exponential::new(0.3).unwrap(), costs(1.0, 6.0));
    assert_close(ageless.removals(2.0, 101.0, 0.5).unwrap().failures, 30.3, 1e-8);
}

#[test]
fn a_used_unit_is_replaced_on_time_unless_it_is_past_the_worst() {
    let policy = AgeReplacement::new(life("weibull(shape=3.5, scale=80)"), costs(1.0, 5.0))
        .with_discount_rate(0.04);
    let plan = policy.optimize().unwrap();
    let outlook = |age| policy.outlook(&plan, age).unwrap();
    assert_close(outlook(20.0).remaining, plan.interval().unwrap() - 20.0, 1e-14);
    assert_close(outlook(0.0).present_value.unwrap(), plan.cost_rate() / 0.04, 1e-10);
    assert_close(outlook(70.0).present_value.unwrap(), 1.0 + plan.cost_rate() / 0.04, 1e-10);
    let policy = AgeReplacement::new(life(TWO_BATCHES), costs(1.0, 100.0));
    let plan = policy.optimize().unwrap();
    assert!(
        plan.interval().unwrap() < 100.0 && policy.outlook(&plan, 200.0).unwrap().remaining > 100.0
    );
}

#[test]
fn a_cheap_repair_wins_the_comparison() {
    let comparison = Comparison::including_repair(
        &life("weibull(shape=2, scale=2000)"),
        costs(1.0, 20.0),
        Repair::Minimal,
        4.0,
    )
    .unwrap();
    let (kind, plan) = comparison.plans()[0];
    assert_eq!((kind, comparison.plans().len()), (PolicyKind::BlockWithRepair, 5));
    assert_close(plan.cost_rate(), 0.002, 1e-12);
}

#[test]
fn a_hazard_that_fades_is_warned_of_and_discounting_restores_the_interval() {
    let policy = BlockReplacement::new(life("lognormal(mu=0, sigma=0.5)"), costs(1.0, 10.0))
        .with_repair(Repair::Minimal);
    assert!(
        policy.optimize().unwrap().interval().is_none()
            && policy.warnings()[0].contains("discount")
    );
    let discounted = policy.with_discount_rate(0.05);
    assert!(
        discounted.optimize().unwrap().interval().is_some() && discounted.warnings().is_empty()
    );
}
