//! Unit effects, costs and two fleets, against integrals and direct sums.

use rel_dist::{Gamma, Life, Random};
use rel_num::quad;
use rel_renewal::{
    FleetComparison, MeanCumulativeFunction, RepairData, RepairModel, RepairRanking,
};
use rel_stats::codes;

use crate::assert_close;

/// Power-law histories whose rates have this variance, some of which enter late.
fn fleet(units: usize, shape: f64, variance: f64, seed: u64) -> RepairData {
    let mut random = Random::new(seed);
    let mut events = RepairData::builder();
    for unit in 0..units {
        let name = unit.to_string();
        let factor = if variance > 0.0 { variance * random.gamma(1.0 / variance) } else { 1.0 };
        let [entry, end] =
            [if unit % 4 == 0 { 100.0 } else { 0.0 }, 400.0 + 20.0 * (unit % 5) as f64];
        let mut expected = (entry / 100.0f64).powf(shape);
        loop {
            expected += random.exponential() / factor;
            let age = 100.0 * expected.powf(1.0 / shape);
            if age > end {
                break;
            }
            events.failures(&name, age, 1).unwrap();
        }
        events.entry(&name, entry).unwrap();
        events.end(&name, end).unwrap();
    }
    events.build().unwrap()
}

#[test]
fn unit_effects_are_the_mixture_over_each_units_factor() {
    let data = fleet(20, 1.5, 0.6, 1);
    let fit = RepairModel::PowerLaw.fit_with_unit_effects(&data).unwrap();
    let life = fit.weibull().unwrap();
    let variance = fit.parameter("unit_variance").unwrap().value;
    let prior = Gamma::new(1.0 / variance, 1.0 / variance).unwrap();

    let mut total = 0.0;
    let mut to_come = 0.0;
    for unit in data.histories() {
        let expected = life.hazard_increment(unit.entry(), unit.end() - unit.entry());
        let moment = |power: i32| {
            let order = unit.failures().len() as i32 + power;
            let integrand =
                |factor: f64| prior.pdf(factor) * factor.powi(order) * (-factor * expected).exp();
            quad::integrate(integrand, &[0.0, 0.1, 0.5, 1.0, 2.0, 5.0, 40.0], 1e-12).unwrap().value
        };
        total +=
            moment(0).ln() + unit.failures().iter().map(|&age| life.hazard(age).ln()).sum::<f64>();
        to_come += moment(1) / moment(0) * life.hazard_increment(unit.end(), 50.0);
    }
    assert_close(fit.log_likelihood(), total, 1e-10);
    assert_close(fit.forecast(50.0, 0).unwrap().expected_failures, to_come, 1e-9);

    let plain = RepairModel::PowerLaw.fit(&data).unwrap();
    assert_close(
        plain.equal_rates_test().unwrap().statistic,
        2.0 * (total - plain.log_likelihood()),
        1e-8,
    );
}

#[test]
fn steady_rates_that_differ_are_not_taken_for_deterioration() {
    let data = fleet(40, 1.0, 1.0, 2);
    let ranking = RepairRanking::new(&data).unwrap();
    assert!(ranking.best().has_unit_effects());
    assert!(ranking.best().forecast(100.0, 0).unwrap().upper.is_finite());

    for model in [RepairModel::Constant, RepairModel::LogLinear, RepairModel::Kijima1] {
        let differs = |data: &RepairData| {
            let warnings = model.fit(data).unwrap().coded_warnings();
            warnings.iter().any(|warning| warning.code() == codes::UNITS_DIFFER)
        };
        assert!(differs(&data) && !differs(&fleet(40, 1.0, 0.0, 2)), "{model}");
    }
}

#[test]
fn a_variance_of_zero_is_an_answer() {
    let mut events = RepairData::builder();
    for name in ["a", "b", "c"] {
        events.failures(name, 40.0, 2).unwrap();
        events.end(name, 100.0).unwrap();
    }
    let fit = RepairModel::Constant.fit_with_unit_effects(&events.build().unwrap()).unwrap();
    let variance = fit.parameter("unit_variance").unwrap();
    assert!(variance.value == 0.0 && variance.upper > 0.0);
    assert_close(fit.parameter("rate").unwrap().value, 0.02, 1e-9);
}

#[test]
fn with_one_window_costs_and_fleets_reduce_to_the_means_of_the_units_totals() {
    let of_totals = |totals: &[u64]| {
        let mut events = RepairData::builder();
        let mut costs = Vec::new();
        for (unit, &total) in totals.iter().enumerate() {
            for age in 1..=total {
                events.failures(&unit.to_string(), age as f64, 1).unwrap();
                costs.push((unit.to_string(), age as f64, 10.0 * age as f64));
            }
            events.end(&unit.to_string(), 9.0).unwrap();
        }
        (events.build().unwrap(), costs)
    };
    let (first, costs) = of_totals(&[1, 2, 3, 6]);
    let (second, _) = of_totals(&[0, 1, 2]);

    // The units cost 10, 30, 60 and 210.
    let cost = MeanCumulativeFunction::of_costs(&first, &costs).unwrap().at(9.0).unwrap();
    assert_close(cost.value, 77.5, 1e-14);
    assert_close(cost.se.unwrap(), (48_700.0f64 - 4.0 * 77.5 * 77.5).sqrt() / 4.0, 1e-12);

    // Welch's statistic, squared.
    let comparison = FleetComparison::new(&first, &second).unwrap();
    assert_close(comparison.test().statistic, 4.0 / (14.0 / 12.0 + 1.0 / 3.0), 1e-12);
    assert_close(comparison.difference(9.0).unwrap().value, 2.0, 1e-14);
}
