//! Inputs that lie beyond any fixed size of mesh, search or horizon.

use rel_dist::{BivariateNormal, Life, Normal};
use rel_maint::*;
use rel_num::Random;
use rel_renewal::{ImperfectRepair, Repair};

use crate::{assert_close, assert_simulates, assert_within_error, costs, life};

const NEVER: f64 = f64::INFINITY;

fn part(text: &str, failure_cost: f64) -> Component<'static> {
    Component::new(life(text), life("fixed(value=0)")).with_costs(costs(1.0, failure_cost))
}

#[test]
fn a_part_may_outlive_many_cycles_of_the_other() {
    let lives = ["weibull(shape=0.5, scale=1000)", "weibull(shape=2.5, scale=1000)"];
    let policy = Opportunistic::new(lives.map(|life| part(life, 20.0))).unwrap();

    // Without opportunities or a set-up, each part has the cost that it would have alone.
    for limit in [10.0, 100.0, 400.0] {
        let alone = |i: usize, age| {
            AgeReplacement::new(life(lives[i]), costs(1.0, 20.0)).evaluate(age).unwrap().cost_rate
        };
        let ages = vec![Ages::NEVER, Ages::new(limit, limit).unwrap()];
        let found = policy.evaluate(ages).unwrap();
        assert_close(found.cost_rate, alone(0, NEVER) + alone(1, limit), 1e-3);
    }
}

#[test]
fn a_dear_failure_gets_an_early_limit() {
    let text = "weibull(shape=2.5, scale=1000)";
    let policy = Opportunistic::new([part(text, 1e7), part(text, 1e7)]).unwrap();
    let plan = policy.with_setup_cost(2.0).optimize().unwrap();

    // Replaced together every T, they cost (4 + 2e7 (T / 1000)^2.5) / T, to first order.
    let interval = 1000.0 * (4.0 / 3e7_f64).powf(0.4);
    assert_close(plan.cost_rate(), (4.0 + 4.0 / 1.5) / interval, 1e-3);
}

#[test]
fn a_part_that_may_never_fail_is_simulated() {
    let defective = "defective(weibull(shape=2, scale=1), fraction=0.4)";
    let policy = Opportunistic::new([part(defective, 5.0), part(defective, 5.0)]).unwrap();
    let policy = policy.with_simulation(rel_renewal::Simulation::new(2000));

    let found = policy.evaluate(vec![Ages::new(1.5, 1.5).unwrap(); 2]).unwrap();
    let alone = AgeReplacement::new(life(defective), costs(1.0, 5.0)).evaluate(1.5).unwrap();
    assert_within_error(2.0 * alone.cost_rate, found.cost_rate, found.cost_rate_error);
}

#[test]
fn the_cost_of_repairs_for_ever_is_a_limit() {
    let never = |text, cost: fn(f64) -> f64| {
        let policy = MakisJardine::new(life(text), costs(6.0, 1.0), 1.0).unwrap();
        policy.with_repair_cost(cost).run_to_failure().unwrap().cost_rate
    };
    assert_eq!(never("exponential(mean=1000)", |age| 1.0 + 1e-3 * age), NEVER);
    assert_eq!(never("exponential(mean=1000)", |age| (1.0 + age).ln()), NEVER);
    assert_eq!(never("weibull(shape=0.9, scale=1000)", |age| 1.0 + 1e-3 * age), NEVER);
    assert_eq!(never("weibull(shape=0.4, scale=1000)", f64::sqrt), 0.0);
    assert_close(never("weibull(shape=0.5, scale=100)", f64::sqrt), 0.05, 1e-9);
    assert_close(never("exponential(mean=10)", |age| 3.0 - 1.0 / (1.0 + age)), 0.3, 1e-9);

    let minimal = ImperfectRepair::new(life("exponential(mean=1000)"), 0.0).unwrap();
    let policy = BlockBorgesSavits::new(minimal, costs(5.0, 12.0), 1.0).unwrap();
    let dearer = policy.with_repair_cost(|number, _| number as f64);
    assert_eq!(dearer.run_to_failure().unwrap().cost_rate, NEVER);
}

#[test]
fn the_best_number_of_periods_may_be_any() {
    // With H = (T / 1000)^2, the least cost of N periods is 2 sqrt(a b) / N for a T^2 + b.
    for (worsening, replacement) in [(1.01, 200.0), (1.0002, 300.0), (1.5, 3.0)] {
        let least = |count: i32| {
            let hazards = (f64::powi(worsening, count) - 1.0) / (worsening - 1.0);
            2e-3 * (3.0 * hazards * (f64::from(count - 1) + replacement)).sqrt() / f64::from(count)
        };
        let best = (1..9000).min_by(|&a, &b| least(a).total_cmp(&least(b)));

        let weibull = life("weibull(shape=2, scale=1000)");
        let policy = WorseningPeriods::geometric(weibull, worsening, costs(1.0, 3.0), replacement);
        let plan = policy.unwrap().optimize().unwrap();
        assert_eq!(plan.setting().map(|periods| periods.count as i32), best);
        assert_close(plan.cost_rate(), least(best.unwrap()), 1e-10);
    }
}

#[test]
fn maintenance_may_pay_only_after_many_failures() {
    let gamma = life("gamma(shape=3, rate=0.005)");
    let policy = WangPham::new(gamma, costs(100.0, 1.0), 0.995, 1.0).unwrap();
    let plan = policy.optimize().unwrap();
    assert!(plan.setting().is_some_and(|setting| setting.failures > 20), "{plan:?}");

    for failures in (0..600).step_by(5) {
        for interval in [1e-3, 1.0, 30.0, 300.0, 3000.0, 3e4] {
            let other = policy.evaluate(WangPhamSetting::new(interval, failures)).unwrap();
            assert!(plan.cost_rate() <= other.cost_rate * (1.0 + 1e-9));
        }
    }
}

#[test]
fn a_block_may_pay_only_after_a_hundred_lives() {
    let policy = BlockReplacement::new(life("gamma(shape=3, rate=0.005)"), costs(60.0, 1.0));
    let policy = policy.with_repair(Repair::kijima1(0.02).unwrap());
    let plan = policy.optimize().unwrap();

    assert!(plan.saving() > 0.2, "{plan:?}");
    assert_simulates(&policy, plan.interval().unwrap(), 500);
}

#[test]
fn a_kijima_rate_that_settles_slowly_is_still_found() {
    // Under a Weibull of shape 2, V^2 after a repair is q^2 (V^2 + E), so that its mean is known,
    // and the mean gap is (1 - q) / q times that of V. The variance of V^2 gives the correction.
    let q = 0.99_f64;
    let mean_square = q * q / (1.0 - q * q);
    let variance = q.powi(4) / (1.0 - q.powi(4));
    let mean_age = mean_square.sqrt() * (1.0 - variance / (8.0 * mean_square * mean_square));

    let policy = BlockReplacement::new(life("weibull(shape=2, scale=1)"), costs(1.0, 1.0));
    let never = policy.with_repair(Repair::kijima2(q).unwrap()).run_to_failure().unwrap();
    assert_close(never.cost_rate, q / (1.0 - q) / mean_age, 2e-5);

    // Repair does nothing to an exponential life, whether its effect is fixed or random.
    let never = |sd| {
        let repair = Repair::kijima2(0.7).unwrap().with_sd(sd).unwrap();
        let policy = BlockReplacement::new(life("exponential(mean=5)"), costs(1.0, 1.0));
        policy.with_repair(repair).run_to_failure().unwrap()
    };
    assert_close(never(0.0).cost_rate, 0.2, 1e-8);
    assert_within_error(0.2, never(0.2).cost_rate, never(0.2).cost_rate_error / 3.0);
}

#[test]
fn removals_over_many_intervals_match_their_definition() {
    // An exponential life fails at its own rate under any plan.
    let policy = AgeReplacement::new(life("exponential(mean=100)"), costs(0.0, 1.0));
    for horizon in [55.0, 10_005.0] {
        let found = policy.clone().with_discount_rate(1e-3).removals(10.0, horizon, 4.0).unwrap();
        assert_close(found.failures, horizon / 100.0, 1e-6);
        assert_close(found.present_value.unwrap(), -10.0 * (-1e-3 * horizon).exp_m1(), 1e-6);
    }

    let weibull = life("weibull(shape=2.5, scale=1000)");
    let policy = AgeReplacement::new(&weibull, costs(1.0, 0.0)).with_discount_rate(1e-4);
    let found = policy.removals(400.0, 20_100.0, 0.0).unwrap();

    let mut random = Random::new(3);
    let mut planned = [0.0; 2];
    for _ in 0..20_000 {
        let mut clock = 0.0;
        while clock <= 20_100.0 {
            let service = weibull.sample(&mut random).min(400.0);
            clock += service;
            if service == 400.0 && clock <= 20_100.0 {
                planned[0] += 1.0 / 20_000.0;
                planned[1] += (-1e-4 * clock).exp() / 20_000.0;
            }
        }
    }
    assert_close(found.planned, planned[0], 1e-3);
    assert_close(found.present_value.unwrap(), planned[1], 1e-3);
}

#[test]
fn a_block_horizon_is_discounted() {
    let policy = BlockReplacement::new(life("exponential(mean=100)"), costs(2.0, 7.0));
    let found = policy.with_discount_rate(0.01).removals(30.0, 100.0, 0.0).unwrap();

    let planned: f64 = [30.0, 60.0, 90.0].map(|time: f64| (-0.01 * time).exp()).iter().sum();
    assert_close(found.present_value.unwrap(), 2.0 * planned - 7.0 * (-1.0_f64).exp_m1(), 1e-7);
    assert_close(found.cost, 13.0, 1e-7);
}

#[test]
fn a_comparison_ranks_by_the_first_minimum() {
    let lognormal = life("lognormal(mu=7, sigma=0.4)");
    let comparison =
        Comparison::including_repair(&lognormal, costs(1.0, 10.0), Repair::Minimal, 8.0).unwrap();
    let (_, plan) =
        comparison.plans().iter().find(|(kind, _)| *kind == PolicyKind::BlockWithRepair).unwrap();

    let cost = |interval: f64| (1.0 + 8.0 * lognormal.cumulative_hazard(interval)) / interval;
    let least = (1..20_000).map(|step| cost(0.1 * f64::from(step))).fold(NEVER, f64::min);
    assert_close(plan.cost_rate(), least, 1e-7);
    assert_eq!(plan.run_to_failure.cost_rate, 0.0);
    assert!(comparison.coded_warnings().iter().any(|found| found.code() == codes::FIRST_MINIMUM));
}

#[test]
fn a_chance_that_depends_on_age_is_exact_for_a_lognormal() {
    for text in ["lognormal(mu=7, sigma=0.4)", "lognormal(mu=7, sigma=0.1)"] {
        let lognormal = life(text);
        let chance = |age: f64| -(-age / 2000.0).exp_m1();
        let repair = ImperfectRepair::age_dependent(&lognormal, chance).unwrap();

        for age in [600.0, 1100.0, 2000.0] {
            let rate = |t: f64| chance(t) * lognormal.hazard(t);
            let direct = rel_num::quad::integrate(rate, &[0.0, 0.5 * age, age], 1e-12).unwrap();
            assert_close(repair.cumulative_hazard(age), direct.value, 1e-9);
        }
    }
}

#[test]
fn a_wide_bivariate_normal_is_conditioned_on_being_positive() {
    let age = Normal::new(10.0, 4.0).unwrap();
    let usage = Normal::new(100.0, 50.0).unwrap();
    let life = BivariateNormal::new(age, usage, 0.5).unwrap();
    let policy = BivariateAgeReplacement::new(life, costs(1.0, 10.0)).unwrap();

    assert_simulates(&policy, UsageLimits::new(8.0, 90.0), 400_000);
    assert_simulates(&policy, UsageLimits::new(NEVER, NEVER), 400_000);
    assert!(!policy.coded_warnings().is_empty());
}

#[test]
fn a_free_replacement_has_no_best_age_above_zero() {
    let policy = |text| AgeReplacement::new(life(text), costs(0.0, 1.0));
    assert!(policy("normal(mean=936.5, sd=335.7)").optimize().is_err());

    let plan = policy("weibull(shape=2, scale=100, location=50)").optimize().unwrap();
    assert_eq!(plan.cost_rate(), 0.0);
}

#[test]
fn cheap_repairs_under_a_level_hazard_need_no_periods() {
    let gamma = life("gamma(shape=1.8, rate=0.0507)");
    let policy = WorseningPeriods::geometric(gamma, 1.00483, costs(1.0, 0.051), 3.3).unwrap();
    assert_close(policy.optimize().unwrap().cost_rate(), 0.051 * 0.0507, 1e-8);
}

#[test]
fn maintenance_before_a_location_needs_no_replacement() {
    let located = life("weibull(shape=14.7, scale=459, location=57.8)");
    let policy = WorseningPeriods::geometric(located, 1.662, costs(1.0, 1.16), 389.0).unwrap();
    let plan = policy.optimize().unwrap();

    assert_eq!(plan.setting(), Some(&rel_maint::Periods::new(57.8, rel_maint::Periods::ENDLESS)));
    assert_close(plan.cost_rate(), 1.0 / 57.8, 1e-14);
}

#[test]
fn a_singular_density_is_followed_over_many_intervals() {
    let policy = AgeReplacement::new(life("gamma(shape=0.46, rate=0.00664)"), costs(1.0, 3.0));
    let found = policy.removals(0.2, 2.16, 0.0).unwrap();

    let plan = rel_renewal::ScheduledReplacement::new(
        life("gamma(shape=0.46, rate=0.00664)"),
        rel_renewal::Timing::Age,
        0.2,
    );
    let counts =
        plan.unwrap().simulate_failures(2.16, rel_renewal::Simulation::new(40_000)).unwrap();
    crate::assert_within_error(
        found.failures,
        counts.mean(),
        (counts.variance() / 40_000.0).sqrt(),
    );
}

#[test]
fn a_dear_failure_is_headed_off_at_a_location() {
    let located = life("weibull(shape=1.69, scale=3770, location=2410)");
    let policy = BlockReplacement::new(located, costs(1.0, 761_000.0));
    let plan = policy.with_repair(Repair::kijima1(0.321).unwrap()).optimize().unwrap();
    assert_close(plan.cost_rate(), 1.0 / 2410.0, 1e-6);
}

#[test]
fn limits_on_age_and_usage_have_no_floor() {
    let text = "bivariate-normal(age_mean=10, age_sd=1, usage_mean=100, usage_sd=10, rho=0.95)";
    let life: rel_dist::AnyBivariate = text.parse().unwrap();
    let policy = rel_maint::BivariateAgeReplacement::new(life, costs(1.0, 1e6)).unwrap();
    let by_age = AgeReplacement::new(rel_dist::Normal::new(10.0, 1.0).unwrap(), costs(1.0, 1e6));

    assert!(policy.optimize().unwrap().cost_rate() <= by_age.optimize().unwrap().cost_rate());
}

#[test]
fn imperfect_maintenance_tries_each_fraction_of_a_location() {
    let located = life("weibull(shape=0.543, scale=739, location=513)");
    let policy = rel_maint::ImperfectMaintenance::new(located, costs(1.0, 246.0), 0.518).unwrap();
    assert_close(policy.optimize().unwrap().interval().unwrap(), 513.0 / 7.0, 1e-6);
}
