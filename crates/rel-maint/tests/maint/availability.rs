use rel_dist::Exponential;
use rel_maint::*;
use rel_renewal::Simulation;
use rel_structure::{Block, System};

use crate::{assert_close, assert_simulates, assert_unbeaten, assert_within_error, costs, life};

fn unit(parts: [&str; 3]) -> MaintainedUnit<'static> {
    MaintainedUnit::new(life(parts[0]), life(parts[1])).with_planned_time(life(parts[2]))
}

#[test]
fn point_availability_matches_independent_values() {
    let unit = unit([
        "weibull(shape=2.25, scale=2000)",
        "exponential(rate=0.008)",
        "exponential(rate=0.02)",
    ]);
    let (age, block) = (unit.under_age(1250.0).unwrap(), unit.under_block(1250.0).unwrap());
    assert_close(age.at(&[2400.0]).unwrap()[0].availability, 0.942_804_611_831_723_8, 1e-7);
    assert_close(age.limiting().unwrap(), 0.940_048_250_428_916_9, 1e-11);
    assert_close(age.at(&[2e5]).unwrap()[0].availability, 0.940_048_250_428_916_9, 1e-7);
    assert_close(block.at(&[2250.0]).unwrap()[0].availability, 0.958_709_529_621_199, 1e-7);
}

#[test]
fn schedules_agree_with_their_simulators_for_any_durations() {
    for parts in [
        ["weibull(shape=2, scale=10)", "fixed(value=2)", "fixed(value=0.7)"],
        [
            "weibull(shape=0.6, scale=10)",
            "lognormal(mu=0.5, sigma=0.7)",
            "gamma(shape=0.5, rate=1)",
        ],
        ["normal(mean=7, sd=3)", "exponential(mean=1)", "fixed(value=0)"],
    ] {
        let (unit, times) = (unit(parts), [3.1, 8.3, 17.9, 40.4]);
        for schedule in [unit.under_age(8.0).unwrap(), unit.under_block(11.0).unwrap()] {
            let simulated =
                schedule.simulate(&times, Simulation::new(200_000).with_seed(2)).unwrap();
            for (exact, simulated) in schedule.at(&times).unwrap().iter().zip(simulated) {
                assert_within_error(exact.availability, simulated.availability, simulated.error);
            }
        }
        assert_simulates(&unit.calendar_block(costs(1.0, 8.0)), 11.0, 100_000);
    }
    assert_unbeaten(
        &unit(["weibull(shape=3, scale=10)", "exponential(mean=1)", "fixed(value=0.2)"])
            .calendar_block(costs(1.0, 8.0)),
        12.0,
    );
}

fn system(text: &str) -> System {
    System::new(text.parse::<Block>().unwrap()).unwrap()
}

#[test]
fn a_series_system_matches_the_recomputed_example() {
    let rates = [(1.2, 16.0), (0.8, 25.0), (0.4, 10.0), (0.9, 40.0), (5.0, 20.0)];
    let units = rates
        .map(|(fails, mends)| (Exponential::new(fails).unwrap(), Exponential::new(mends).unwrap()));
    let independent = SystemAvailability::new(&system("series(a, b, c, d, e)"), units).unwrap();
    assert_close(independent.limiting().unwrap().availability, 0.67812, 1e-5);
    let at = |t: f64| rates.iter().map(|(f, m)| (m + f * (-(f + m) * t).exp()) / (f + m)).product();
    assert_close(independent.at(&[0.05]).unwrap()[0].availability, at(0.05), 1e-9);
    let suspended = independent.with_suspended_ageing().unwrap().limiting().unwrap();
    assert_close(suspended.availability, 0.70447, 1e-5);
    assert_close(suspended.mean_uptime, 0.12048, 2e-5);
    assert_close(suspended.mean_downtime, 0.050542, 1e-5);
}

#[test]
fn systems_agree_with_their_simulator() {
    let units = || {
        ["weibull(shape=2, scale=9)", "gamma(shape=3, rate=0.5)", "lognormal(mu=2, sigma=0.5)"]
            .map(|text| (life(text), life("fixed(value=2)")))
    };
    let voting = SystemAvailability::new(&system("at_least(2, a, b, c)"), units()).unwrap();
    assert!(voting.clone().with_suspended_ageing().is_err());
    let (bounds, exact) = (voting.bounds().unwrap(), voting.limiting().unwrap().availability);
    assert!(bounds.cut_lower.reliability() < exact && exact < bounds.path_upper.reliability());
    let series = SystemAvailability::new(&system("series(a, b, c)"), units())
        .unwrap()
        .with_suspended_ageing()
        .unwrap();
    for model in [voting, series] {
        let (exact, simulated) =
            (model.limiting().unwrap(), model.simulate(2e4, Simulation::new(40)).unwrap());
        assert_within_error(
            exact.availability,
            simulated.availability,
            simulated.availability_error,
        );
        assert_close(simulated.failure_frequency, exact.failure_frequency, 0.015);
    }
}
