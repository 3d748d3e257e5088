//! Work orders into lives, by hand-sized cases and by simulated plants.

use rel_dist::{Life, Random, Weibull};
use rel_maint::OrderKind::{Corrective, Preventive};
use rel_maint::{
    AgeReplacement, ComponentRecord, Costs, MaintenanceHistory, OrderFate, OrderKind, Policy,
    ReplacementDecision, TrendClock, WorkOrder, WorkOrders,
};
use rel_stats::{Confidence, LifePosterior};

use crate::assert_close;

fn order(unit: &str, kind: OrderKind, date: f64) -> WorkOrder<'_> {
    WorkOrder::new(unit, Some("seal"), kind).with_date(date)
}

fn plant(orders: &[WorkOrder]) -> WorkOrders {
    let mut plant = WorkOrders::new();
    for (line, order) in (1..).zip(orders) {
        plant.push(order.with_place(0, line)).unwrap();
    }
    plant
}

/// `10<40 60+`: each life with its entry, and a sign for a suspension.
fn lives(history: &MaintenanceHistory) -> String {
    let lives = history.components()[0].lives().iter().map(|life| {
        let entry = if life.entry() > 0.0 { format!("{}<", life.entry()) } else { String::new() };
        format!("{entry}{}{}", life.age(), if life.failed() { "" } else { "+" })
    });
    lives.collect::<Vec<_>>().join(" ")
}

fn fates(history: &MaintenanceHistory) -> Vec<(u32, OrderFate)> {
    history.notes().iter().map(|note| (note.place.1, note.fate)).collect()
}

#[test]
fn orders_of_one_day_are_one_event_and_every_other_is_accounted_for() {
    let orders = plant(&[
        order("A", Corrective, 50.75).with_cost(300.0).with_downtime(4.0),
        order("A", Preventive, 50.25).with_cost(-20.0),
        order("A", Corrective, 10.25).with_cost(999.0),
        order("A", Preventive, 110.25).with_cost(40.0),
        order("A", Corrective, 150.5),
    ]);
    let history = orders.with_from(20.25).with_as_of(150.25).history().unwrap();

    assert_eq!(lives(&history), "10<40 60+ 40+");
    let want = [(1, OrderFate::Merged), (3, OrderFate::BeforeStart), (5, OrderFate::AfterEnd)];
    assert_eq!(fates(&history), want);
    let tally = history.components()[0].tally();
    assert_eq!((tally.failures(), tally.preventive(), tally.exposure()), (1, 1, 130.0));
    assert_eq!((tally.failure_cost(), tally.cost()), (Some(280.0), Some(320.0)));
}

#[test]
fn an_installation_starts_a_life_and_a_retirement_ends_one() {
    let mut orders = plant(&[
        order("A", Corrective, 30.0).with_installed(5.0),
        order("A", Corrective, 90.0).with_installed(5.0),
        order("B", Corrective, 40.0).with_installed(45.0),
        order("B", Preventive, 100.0),
    ]);
    orders.retire("A", 70.0).unwrap();
    assert!(orders.retire("C", 70.0).is_err());
    let history = orders.history().unwrap();

    assert_eq!(lives(&history), "25 40+ 60+");
    assert_eq!(fates(&history), [(2, OrderFate::AfterRetirement), (3, OrderFate::EndsNoLife)]);
    assert_eq!(history.components()[0].running().len(), 1);
    assert_eq!(history.units()[0].tally.exposure(), 65.0);
}

#[test]
fn a_meter_measures_the_lives_and_the_dates_give_its_pace() {
    let belt = WorkOrder::new("A", Some("belt"), Corrective);
    let orders = plant(&[
        order("A", Corrective, 0.0).with_meter(100.0),
        order("A", Corrective, 50.0).with_meter(500.0),
        belt.with_date(100.0).with_meter(1100.0),
    ]);
    let history = orders.with_from(25.0).history().unwrap();

    assert_eq!(lives(&history), "200<400 600+");
    assert_eq!(history.components()[0].running()[0].days_until(900.0), 30.0);
}

#[test]
fn mean_times_have_the_bounds_of_the_tables() {
    let repairs = [(0.0, 2.0), (100.0, 4.0), (300.0, 6.0)];
    let orders = repairs.map(|(date, hours)| order("A", Corrective, date).with_downtime(hours));
    let history = plant(&orders).with_as_of(400.0).history().unwrap();
    let tally = history.components()[0].tally();

    // Chi-square on 6 and 4 degrees of freedom, and Student's t on 2.
    let mtbf = tally.mtbf(Confidence::default()).unwrap();
    assert_close(mtbf.lower, 800.0 / 14.449_375_335, 1e-9);
    assert_close(mtbf.upper, 800.0 / 0.484_418_557_09, 1e-9);
    let mttr = tally.mttr(Confidence::default()).unwrap();
    assert_close(mttr.upper, 4.0 * (4.302_652_729_75 * 0.5 / 3f64.sqrt()).exp(), 1e-9);
}

/// Fifteen positions over 3,000 days, with preventive work every 150 to 450 days of a life. `scale`
/// gives a life's scale from its start and the last preventive event.
fn simulated(seed: u64, scale: &dyn Fn(f64, f64) -> f64) -> ComponentRecord {
    simulated_apart(seed, &|_, start, overhauled| scale(start, overhauled))
}

/// The same, where the scale may depend on the unit too.
fn simulated_apart(seed: u64, scale: &dyn Fn(u32, f64, f64) -> f64) -> ComponentRecord {
    let mut random = Random::new(seed);
    let mut orders = WorkOrders::new();
    for unit in 0..15 {
        let mut date = 0.0;
        let mut overhauled = 0.0;
        while date < 3000.0 {
            let life = scale(unit, date, overhauled) * random.exponential().powf(0.4);
            let planned = 150.0 + 300.0 * random.uniform();
            date += life.min(planned).max(1.0);
            let kind = if life < planned { Corrective } else { Preventive };
            overhauled = if kind == Preventive { date } else { overhauled };
            orders.push(order(&unit.to_string(), kind, date)).unwrap();
        }
    }
    orders.with_as_of(3000.0).history().unwrap().components()[0].clone()
}

#[test]
fn wear_out_is_no_trend_but_shrinking_lives_are() {
    let test = |record: ComponentRecord| record.renewal_test(Confidence::default()).unwrap();
    let alarms = (0..200).filter(|&seed| test(simulated(seed, &|_, _| 300.0)).has_trend);
    assert!(alarms.count() <= 6);

    let ageing = test(simulated(1, &|start, _| 400.0 - 0.08 * start));
    assert!(ageing.has_trend && ageing.hazard_ratio.lower > 1.0);
    assert_eq!(ageing.clock, TrendClock::Service);

    let repaired =
        simulated(1, &|start, overhauled| if start > overhauled { 190.0 } else { 420.0 });
    let failures = repaired.lives().iter().filter(|life| life.failed()).count();
    assert_eq!(repaired.repair_data(TrendClock::Service).unwrap().failures(), failures);
    assert_eq!(test(repaired).clock, TrendClock::SincePreventive);
}

#[test]
fn positions_that_fail_more_than_others_are_no_trend() {
    let mut alarms = 0;
    for seed in 0..10 {
        let record = simulated_apart(seed, &|unit, _, _| if unit % 3 == 0 { 150.0 } else { 600.0 });
        let test = record.renewal_test(Confidence::default()).unwrap();
        assert!(test.positions_differ, "{seed}");
        alarms += u32::from(test.has_trend);
    }
    assert!(alarms <= 1);
}

#[test]
fn a_quick_decision_is_nearly_the_best_and_its_year_is_priced() {
    let costs = Costs::new(1.0, 8.0).unwrap();
    let truth = Weibull::new(2.5, 300.0).unwrap();
    let policy = AgeReplacement::new(&truth, costs);
    let least = policy.optimize().unwrap().cost_rate();

    for seed in 0..5 {
        let record = simulated(seed, &|_, _| 300.0);
        let posterior = LifePosterior::builder().with_quick(true).run(&record.life_data().unwrap());
        let decision = ReplacementDecision::new(&posterior.unwrap(), costs).unwrap();
        let rate = policy.evaluate(decision.interval().unwrap()).unwrap().cost_rate;
        assert!(rate < 1.06 * least, "{seed}: {rate} against {least}");

        let yearly = record.yearly_costs(&decision).unwrap();
        assert_close(yearly.run_to_failure, 15.0 * 365.25 * 8.0 / truth.mean(), 0.15);
    }
}
