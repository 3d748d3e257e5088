//! Availability over a window, and warranties whose claims are discounted.

use rel_maint::structure::{Block, System};
use rel_maint::{MaintainedUnit, Market, SystemAvailability, Warranty};
use rel_renewal::{Availability, Simulation};

use crate::{assert_close, assert_within_error, life};

/// The mean of `exp(-rate t)` from 0.2 to 1.7.
fn mean_decay(rate: f64) -> f64 {
    ((-0.2 * rate).exp() - (-1.7 * rate).exp()) / (1.5 * rate)
}

#[test]
fn exponential_units_have_their_closed_forms() {
    let unit = || (life("exponential(rate=1)"), life("exponential(rate=4)"));
    let alone = Availability::new(unit().0, unit().1).unwrap().average(0.2, 1.7).unwrap();
    assert_close(alone.unavailability, 0.2 * (1.0 - mean_decay(5.0)), 1e-9);

    let pair = System::new("parallel(a, b)".parse::<Block>().unwrap()).unwrap();
    let pair = SystemAvailability::new(&pair, [unit(), unit()]).unwrap();
    let exact = 0.04 * (1.0 - 2.0 * mean_decay(5.0) + mean_decay(10.0));
    assert_close(pair.average(0.2, 1.7).unwrap().unavailability, exact, 1e-8);
    assert_close(pair.replacement_rates().unwrap()[0], 0.8, 1e-14);

    let down = 0.2 * (1.0 - (-5_f64).exp());
    let bounds = &pair.bounds_at(&[1.0]).unwrap()[0];
    assert_close(bounds.series.reliability(), (1.0 - down).powi(2), 1e-9);
}

#[test]
fn parts_that_stop_ageing_share_the_failures_of_the_system() {
    let series = System::new("series(a, b)".parse::<Block>().unwrap()).unwrap();
    let units = [1, 3]
        .map(|rate| (life(&format!("exponential(rate={rate})")), life("exponential(rate=4)")));
    let system = SystemAvailability::new(&series, units).unwrap().with_suspended_ageing().unwrap();
    assert_eq!(system.replacement_rates().unwrap(), [0.5, 1.5]);

    let found = system.simulate_average(0.2, 1.7, Simulation::new(20_000)).unwrap();
    assert_within_error(0.5 * (1.0 - mean_decay(8.0)), found.unavailability, found.error);
}

#[test]
fn a_window_may_cut_the_periods_of_a_block_anywhere() {
    let unit =
        MaintainedUnit::new(life("weibull(shape=2, scale=100)"), life("exponential(mean=15)"));
    let block = unit.with_planned_time(life("fixed(value=6)")).under_block(70.0).unwrap();
    assert_close(block.average(33.0, 173.0).unwrap().availability, block.limiting().unwrap(), 1e-9);

    for [from, to] in [[3.0, 50.0], [66.0, 74.0], [100.0, 290.0]] {
        let simulated = block.simulate_average(from, to, Simulation::new(60_000)).unwrap();
        let found = block.average(from, to).unwrap();
        assert_within_error(found.unavailability, simulated.unavailability, simulated.error);
    }
    assert!(block.average(5.0, 5.0).is_err());
}

#[test]
fn discounted_claims_have_their_closed_forms() {
    let constant = life("exponential(rate=0.5)");
    let value = |warranty: Warranty<_>| {
        warranty.with_discount_rate(0.1).unwrap().liability(2.0).unwrap().value
    };
    let first = 0.5 / 0.6 * (1.0 - (-1.2_f64).exp());

    assert_close(value(Warranty::fixed(&constant)), 5.0 * (1.0 - (-0.2_f64).exp()), 1e-8);
    assert_close(value(Warranty::renewing(&constant)), first / (1.0 - first), 1e-10);
    assert_close(value(Warranty::pro_rata(&constant)), 0.5 / 0.6 - first / 1.2, 1e-10);
}

#[test]
fn a_discount_lengthens_the_best_warranty() {
    let plain = Warranty::fixed(life("weibull(shape=2.75, scale=4)"));
    let discounted = plain.clone().with_discount_rate(0.2).unwrap();
    let market = Market::sales(0.25, 0.775, 0.0, 100.0, 0.1).unwrap();
    assert!(discounted.optimize(market).unwrap().period > plain.optimize(market).unwrap().period);

    let period = discounted.period_for(0.3).unwrap();
    let simulated = discounted.simulate(period, Simulation::new(50_000)).unwrap();
    assert_within_error(0.3, simulated.value, simulated.error);
}

#[test]
fn a_curve_with_too_much_detail_is_simulated() {
    let unit =
        MaintainedUnit::new(life("weibull(shape=0.473, scale=80)"), life("exponential(mean=3)"));
    let schedule = unit.with_planned_time(life("fixed(value=15)")).under_age(0.2).unwrap();
    let found = schedule.average(500.0, 1100.0).unwrap();

    assert!(found.is_simulated && schedule.at(&[1100.0]).unwrap()[0].is_simulated);
    assert_close(found.availability, schedule.limiting().unwrap(), 0.03);
}
