//! Forecasts of warranty returns, against closed forms and simulated records.

use rel_dist::{Life, Random};
use rel_stats::{Family, Fleet, LifeData, Observation, Shipment, Shipments, codes};

use crate::{assert_close, life, small};

/// Twelve shipments of 2,000, of which the one at `odd` has three times the hazard. Returns past
/// the age `last` are not recorded.
fn record(seed: u64, odd: Option<u32>, last: u32) -> Shipments {
    let usual = life("weibull(shape=1.5, scale=120)");
    let mut random = Random::new(seed);
    let shipment = |index: u32| {
        let mut shipment = Shipment::new(index.to_string(), 2000, f64::from(12 - index));
        let mut working = 2000;
        for age in (1..=last.min(12 - index)).map(f64::from) {
            let factor = if odd == Some(index) { 3.0 } else { 1.0 };
            let hazard = factor * usual.hazard_increment(age - 1.0, 1.0);
            let returns = random.binomial(working, -(-hazard).exp_m1());
            working -= returns;
            shipment.add_returns(age - 1.0, age, returns).unwrap();
        }
        shipment
    };
    Shipments::new((0..12).map(shipment)).unwrap()
}

#[test]
fn claims_stop_at_the_warranty_and_sales_start_at_age_zero() {
    let fit = Family::Weibull.fit(&small()).unwrap();
    let fleet = Fleet::new(&[(10.0, 50), (40.0, 7)]).unwrap().with_warranty(12.5).unwrap();
    let fleet = fleet.with_sales(&[100, 0, 30], 4.0).unwrap();
    let failing = |from: f64, to: f64| fit.life().cdf(to) - fit.life().cdf(from);

    let periods = fit.forecast_periods(&fleet, 4.0).unwrap();
    let in_service = 50.0 * failing(12.0, 12.5) / fit.life().reliability(10.0);
    let third = in_service + 100.0 * failing(2.0, 3.0) + 30.0 * failing(0.0, 1.0);
    let fourth = 100.0 * failing(3.0, 4.0) + 30.0 * failing(0.0, 2.0);
    assert_close(periods[2].expected_failures.value, third, 1e-10);
    assert_close(periods[3].expected_failures.value, fourth, 1e-10);

    let total = fit.forecast_between(&fleet, 0.0, 4.0).unwrap();
    let sum: f64 = periods.iter().map(|period| period.expected_failures.value).sum();
    assert_close(total.expected_failures.value, sum, 1e-10);
    assert_eq!(total.units, 210);
}

#[test]
fn data_are_cut_at_an_age() {
    let rows = |rows: &[Observation]| LifeData::new(rows.iter().copied()).unwrap();
    let whole = rows(&[
        Observation::failure(5.0),
        Observation::failure(9.0),
        Observation::interval(4.0, 8.0),
        Observation::suspension(20.0).with_entry(7.0),
    ]);
    let cut =
        [Observation::failure(5.0), Observation::suspension(6.0), Observation::interval(4.0, 6.0)];
    assert_eq!(whole.censored_at(6.0).unwrap(), rows(&cut));
}

#[test]
fn a_bad_shipment_is_pointed_out_and_like_ones_seldom_are() {
    let odd = record(1, Some(3), 12).odd_shipments();
    assert_eq!(odd.iter().map(|odd| &*odd.name).collect::<Vec<_>>(), ["3"]);
    assert!((2.4..3.6).contains(&(odd[0].returns as f64 / odd[0].expected)));

    let alarms = (0..300).filter(|&seed| !record(seed, None, 12).coded_warnings().is_empty());
    assert!(alarms.count() <= 6);
}

#[test]
fn returns_that_stop_at_an_age_ask_for_the_warranty() {
    let stopped = record(2, None, 6);
    assert_eq!(stopped.coded_warnings()[0].code(), codes::RECORD_STOPS);
    assert_eq!(stopped.with_warranty(6.0).unwrap().coded_warnings(), []);
}

#[test]
fn a_back_test_sees_nothing_of_the_periods_that_it_holds_out() {
    let shipment = |age: f64, returns: &[u64]| {
        let mut shipment = Shipment::new("", 100, age);
        for (before, &count) in returns.iter().enumerate() {
            shipment.add_returns(before as f64, before as f64 + 1.0, count).unwrap();
        }
        shipment
    };
    let shipments = Shipments::new([shipment(2.0, &[10, 40]), shipment(1.0, &[3])]).unwrap();
    let test = shipments.back_test(1, &|data| Family::Exponential.fit(data)).unwrap();

    // A tenth failed in the one period that is left, and 190 units ran in the next.
    assert_close(test.total.forecast.expected_failures.value, 19.0, 1e-8);
    assert_eq!((test.total.actual, test.total.is_within), (43, false));
    assert!(shipments.back_test(2, &|data| Family::Exponential.fit(data)).is_err());
}
