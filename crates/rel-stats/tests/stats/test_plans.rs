//! Each plan's promise, against simulations of its test.

use rel_dist::{Random, StressLaw};
use rel_stats::{
    AcceleratedPlanner, Demonstration, DemonstrationGoal, LifeTestPlan, SequentialTest,
    SequentialVerdict, codes,
};

use crate::{assert_close, life};

const RUNS: u32 = 40_000;

/// Whether a simulated share is within four standard errors of a probability.
#[track_caller]
fn assert_share(probability: f64, mut is_hit: impl FnMut(&mut Random) -> bool) {
    let mut random = Random::new(3);
    let share = (0..RUNS).filter(|_| is_hit(&mut random)).count() as f64 / f64::from(RUNS);
    let se = (probability * (1.0 - probability) / f64::from(RUNS)).sqrt();
    assert!((share - probability).abs() < 4.0 * se, "{share} is not {probability}");
}

#[test]
fn a_demonstration_holds_both_risks_and_no_smaller_one_does() {
    // Each unit runs for 1.5 missions, on a Weibull of shape 2.
    let plan = Demonstration::new(0.9).unwrap().with_extension(1.5, 2.0).unwrap();
    let goal = DemonstrationGoal::Reliability { goal: 0.9, design: 0.97 };
    let size = plan.size_for_risk(goal, 0.15).unwrap();
    assert!(size.consumer_risk <= 0.1 && size.pass_probability >= 0.85);
    assert!(
        plan.with_allowed_failures(size.allowed_failures - 1).size(goal).unwrap().pass_probability
            < 0.85
    );

    for (reliability, chance) in [(0.9f64, size.consumer_risk), (0.97, size.pass_probability)] {
        assert_share(chance, |random| {
            let lives =
                (0..size.units.unwrap()).map(|_| (random.exponential() / -reliability.ln()).sqrt());
            lives.filter(|&life| life < 1.5).count() as u64 <= size.allowed_failures
        });
    }

    let goal = DemonstrationGoal::MeanLife { goal: 100.0, design: 250.0 };
    let size = Demonstration::new(0.8).unwrap().size_for_risk(goal, 0.1).unwrap();
    for (mean, chance) in [(100.0, 0.2), (250.0, size.pass_probability)] {
        assert_share(chance, |random| {
            let gaps = (0..=size.allowed_failures).map(|_| mean * random.exponential());
            gaps.sum::<f64>() > size.total_time.unwrap()
        });
    }
}

#[test]
fn a_sequential_test_has_the_risks_and_the_length_that_it_states() {
    let test = SequentialTest::new(100.0, 200.0, 0.1, 0.05).unwrap();
    for mean in [100.0, 140.0, 200.0] {
        let outlook = test.outlook(mean).unwrap();
        let mut total = 0.0;
        assert_share(outlook.pass_probability, |random| {
            let mut now = 0.0;
            for failures in 0.. {
                now += mean * random.exponential();
                if now >= test.accept_time(failures) {
                    total += test.accept_time(failures);
                    return true;
                }
                if test.verdict(failures + 1, now).unwrap() == SequentialVerdict::Reject {
                    break;
                }
            }
            total += now;
            false
        });
        assert_close(outlook.expected_time, total / f64::from(RUNS), 0.015);
    }

    // The line of acceptance is met exactly, so Wald's relation between the risks is an identity.
    let [poor, good] = [100.0, 200.0].map(|mean| test.outlook(mean).unwrap().pass_probability);
    assert_close(poor / good, 0.1 / 0.95, 1e-10);
}

#[test]
fn a_sample_size_gives_the_precision_that_it_promises() {
    // With no censoring a lognormal's log quantile has the variance sigma^2 (1 + z^2 / 2) / n.
    let plan = LifeTestPlan::new(&life("lognormal(mu=3, sigma=0.7)"), 0.1).unwrap();
    let se = 0.7 * ((1.0 + 1.281_551_565_544_6_f64.powi(2) / 2.0) / 50.0).sqrt();
    assert_close(plan.precision(50).unwrap().ln(), 1.959_963_984_540_054 * se, 1e-8);

    for text in ["weibull(shape=1.5, scale=100)", "loglogistic(shape=2, scale=90)"] {
        let plan = LifeTestPlan::new(&life(text), 0.1).unwrap().with_duration(60.0).unwrap();
        let units = plan.units(1.3).unwrap();
        assert!(plan.precision(units - 1).unwrap() > 1.3);
        assert_close(plan.simulate(units, 1).unwrap().share_within, 0.95, 0.02);
    }

    let scant = LifeTestPlan::new(&life("weibull(shape=2, scale=100)"), 0.5).unwrap();
    let simulated = scant.with_duration(25.0).unwrap().simulate(20, 1).unwrap();
    assert_eq!(simulated.coded_warnings()[0].code(), codes::PLAN_FALLS_SHORT);
}

#[test]
fn an_accelerated_plan_keeps_its_promise() {
    let in_use = life("weibull(shape=2, scale=40000)");
    let planner = AcceleratedPlanner::new(&in_use, StressLaw::Arrhenius, 0.7, 40.0).unwrap();
    let plan = planner.plan(120.0, 1500.0).unwrap();
    assert_eq!(plan.allocation(150).unwrap().iter().sum::<u64>(), 150);
    assert_close(plan.simulate(150, 2).unwrap().share_within, 0.95, 0.025);
}

#[test]
fn the_best_two_levels_for_an_exponential_are_those_of_a_dense_scan() {
    // A unit's information is its chance of failing, so each pair of levels has a closed variance.
    let failing = |place: f64| -(-0.01 * (5.0 * place).exp()).exp_m1();
    let least_sd = |low: f64| (1.0 / failing(low).sqrt() + low / failing(1.0).sqrt()) / (1.0 - low);
    let places = (0..10_000).map(|step| f64::from(step) / 1e4);
    let low = places.min_by(|&a, &b| least_sd(a).total_cmp(&least_sd(b))).unwrap();

    let planner =
        AcceleratedPlanner::new(&life("exponential(mean=100)"), StressLaw::Linear, -5.0, 0.0);
    let plan = planner.unwrap().with_middle_share(0.0).plan(1.0, 1.0).unwrap();
    assert_close(plan.levels()[0].level, low, 1e-3);
    assert_close(plan.precision(1_000_000).unwrap().ln(), 1.959_964e-3 * least_sd(low), 1e-5);
}
