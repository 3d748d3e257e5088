//! No setting makes a policy panic, hang, or answer with NaN.

use rel_dist::prelude::*;
use rel_maint::*;
use rel_renewal::{ImperfectRepair, RenewalProcess, Repair};

use crate::life;

const VALUES: [f64; 12] =
    [f64::NAN, -1.0, 0.0, 5e-324, 1e-300, 0.3, 0.9, 1.0, 2.0, 7.0, 1e300, f64::INFINITY];
const LIVES: [&str; 8] = [
    "weibull(shape=2.5, scale=1)",
    "weibull(shape=0.4, scale=1e-200)",
    "gamma(shape=3, rate=1e-200)",
    "fixed(value=1)",
    "fixed(value=0)",
    "normal(mean=-1, sd=1)",
    "loglogistic(shape=0.5, scale=1)",
    "defective(weibull(shape=2, scale=1), fraction=0.5)",
];

#[track_caller]
fn exercise<P: Policy>(policy: &P, setting: P::Setting, case: &str) {
    for performance in [policy.evaluate(setting), policy.optimize().map(|plan| plan.performance)]
        .into_iter()
        .flatten()
    {
        assert!(
            performance.cost_rate >= 0.0 && (0.0..=1.0).contains(&performance.availability),
            "{case}: {performance:?}"
        );
    }
}

fn try_all(life: &AnyLife, [a, b, c, d]: [f64; 4], which: usize) -> Result<()> {
    let (case, costs) = (format!("policy {which}, {life}, {a} {b} {c} {d}"), Costs::new(a, b)?);
    match which {
        0 => exercise(&AgeReplacement::new(life, costs).with_discount_rate(d), c, &case),
        1 => exercise(&AgeReplacement::new(life, costs).with_max_failure_probability(d), c, &case),
        2 => exercise(
            &BlockReplacement::new(life, costs).with_downtimes(Downtimes::new(d, 1.0)?),
            c,
            &case,
        ),
        3 => exercise(
            &BlockReplacement::new(life, costs)
                .with_repair(Repair::Minimal)
                .with_renewal_probability(d),
            c,
            &case,
        ),
        4 => exercise(&ImperfectMaintenance::new(life, costs, d)?, c, &case),
        5 => {
            exercise(&WorseningPeriods::geometric(life, d, costs, 3.0)?, Periods::new(c, 2), &case)
        }
        6 => {
            exercise(&BlockBorgesSavits::new(ImperfectRepair::new(life, d)?, costs, 1.0)?, c, &case)
        }
        7 => exercise(&WangPham::new(life, costs, d, 0.8)?, WangPhamSetting::new(c, 2), &case),
        8 => assert!(
            Warranty::pro_rata_with_exponent(life, d)?.liability(c)?.value <= 1.0 + 1e-9,
            "{case}"
        ),
        9 => assert!(
            BurnIn::new(life, c)?.with_costs(a, b, d)?.optimize(BurnInGoal::Cost)?.cost >= 0.0,
            "{case}"
        ),
        10 => {
            assert!(SparesDemand::new(&RenewalProcess::new(life)?, 3, c)?.mean() >= 0.0, "{case}")
        }
        _ => {
            let policy = Inspection::new(GammaProcess::new(d, 1.0)?, 3.0, costs, 1.0, 9.0)?;
            assert!(
                policy.evaluate(InspectionRule::new(2.0, Schedule::periodic(c)?))?.cost_rate >= 0.0,
                "{case}"
            );
        }
    }
    Ok(())
}

#[test]
fn policies_return_an_error_or_numbers() {
    let (mut random, mut answered) = (Random::new(1), 0);
    for round in 0..900 {
        let values = [(); 4].map(|()| VALUES[random.below(VALUES.len())]);
        let life = life(LIVES[random.below(LIVES.len())]);
        answered += u32::from(try_all(&life, values, round % 12).is_ok());
    }
    assert!(answered > 100);
}
