use rel_maint::*;
use rel_renewal::{ImperfectRepair, Repair};

use crate::{assert_close, assert_simulates, assert_unbeaten, costs, life};

const WEAR: &str = "weibull(shape=2.5, scale=10)";

#[test]
fn imperfect_maintenance_holds_age_replacement_and_its_simulator() {
    let policy = |p| ImperfectMaintenance::new(life(WEAR), costs(1.0, 12.0), p).unwrap();
    let age = AgeReplacement::new(life(WEAR), costs(1.0, 12.0)).optimize().unwrap();
    assert_close(
        policy(1.0).optimize().unwrap().interval().unwrap(),
        age.interval().unwrap(),
        1e-8,
    );
    assert_simulates(&policy(0.4), 3.0, 200_000);
    assert_unbeaten(&policy(0.6), 10.0);
}

#[test]
fn nakagawas_optimum_matches_its_closed_form() {
    let policy =
        WorseningPeriods::geometric(life("weibull(shape=2, scale=10)"), 1.2, costs(1.0, 3.0), 15.0)
            .unwrap();
    // For shape 2 the least cost of N periods is 2 sqrt(fixed * wear) / N.
    let least = |n: i32| {
        2.0 * ((f64::from(n) + 14.0) * 0.03 * (1.2f64.powi(n) - 1.0) / 0.2).sqrt() / f64::from(n)
    };
    let best = (1..40).min_by(|&a, &b| least(a).total_cmp(&least(b))).unwrap();
    let plan = policy.optimize().unwrap();
    assert_eq!(plan.setting().unwrap().count, best as usize);
    assert_close(plan.cost_rate(), least(best), 1e-12);
    assert_simulates(&policy, Periods::new(6.0, 4), 50_000);
}

#[test]
fn block_borges_savits_holds_both_extremes_and_its_simulator() {
    let constant = |p| {
        BlockBorgesSavits::new(ImperfectRepair::new(life(WEAR), p).unwrap(), costs(2.0, 12.0), 1.5)
            .unwrap()
    };
    let age = AgeReplacement::new(life(WEAR), costs(2.0, 12.0)).optimize().unwrap();
    let minimal = BlockReplacement::new(life(WEAR), costs(2.0, 1.5))
        .with_repair(Repair::Minimal)
        .optimize()
        .unwrap();
    assert_close(constant(1.0).optimize().unwrap().cost_rate(), age.cost_rate(), 1e-9);
    assert_close(constant(0.0).optimize().unwrap().cost_rate(), minimal.cost_rate(), 1e-9);
    let repair = ImperfectRepair::age_dependent(life(WEAR), |age| age / 40.0).unwrap();
    let policy = BlockBorgesSavits::new(repair, costs(5.0, 12.0), 0.0)
        .unwrap()
        .with_repair_cost(|k, age| (k * k) as f64 + 0.1 * age);
    assert_simulates(&policy, 16.0, 200_000);
    assert_simulates(&policy, f64::INFINITY, 200_000);
    assert_unbeaten(&policy, 25.0);
}

#[test]
fn wang_pham_holds_imperfect_block_replacement_and_its_simulator() {
    let policy =
        WangPham::new(life(WEAR), costs(8.0, 1.0), 0.85, 0.7).unwrap().with_cost_increment(0.6);
    let block = BlockReplacement::new(life(WEAR), costs(8.0, 1.0))
        .with_repair(Repair::Minimal)
        .with_renewal_probability(0.7);
    assert_close(
        policy.evaluate(WangPhamSetting::new(9.0, 0)).unwrap().cost_rate,
        block.evaluate(9.0).unwrap().cost_rate,
        1e-12,
    );
    let policy = policy.with_downtimes(Downtimes::new(0.5, 0.2).unwrap(), 1.3);
    assert_simulates(&policy, WangPhamSetting::new(5.0, 3), 200_000);
    assert!(policy.optimize().is_err());
    for floor in [0.5, 0.97] {
        let plan = policy.clone().with_min_availability(floor).optimize().unwrap();
        assert!(plan.performance.availability >= floor * (1.0 - 1e-12));
        for (failures, step) in
            (0..30).flat_map(|failures| (1..40).map(move |step| (failures, step)))
        {
            let other =
                policy.evaluate(WangPhamSetting::new(0.25 * f64::from(step), failures)).unwrap();
            assert!(other.availability < floor || plan.cost_rate() <= other.cost_rate);
        }
    }
}

#[test]
fn makis_jardine_holds_its_closed_form_and_its_simulator() {
    // Without memory the next failure is always one mean life away.
    let ageless = MakisJardine::new(life("exponential(mean=4)"), costs(6.0, 1.0), 0.5).unwrap();
    assert_close(ageless.evaluate(10.0).unwrap().cost_rate, 8.5 / 14.0, 1e-8);
    assert_eq!(ageless.optimize().unwrap().decision, Decision::RunToFailure);
    let policy = MakisJardine::new(life(WEAR), costs(6.0, 1.0), 0.5)
        .unwrap()
        .with_repair_cost(|age| 1.0 + 0.05 * age);
    assert_simulates(&policy, 18.0, 100_000);
    assert_unbeaten(&policy, 40.0);
    assert_eq!(
        MakisJardine::new(life(WEAR), costs(1.0, 2.0), 0.5).unwrap().optimize().unwrap().interval(),
        Some(0.0)
    );
}
