//! One unit's availability.

use rel_renewal::{Availability, ImperfectRepair, Simulation};

use crate::{assert_agrees, assert_close, life};

fn unit(life_text: &str, repair_time: &str) -> Availability<'static> {
    Availability::new(life(life_text), life(repair_time)).unwrap()
}

#[test]
fn exponential_times_have_a_closed_form_however_quick_the_repair() {
    for repair in [0.5, 1e4, 1e7] {
        let curve = unit("exponential(rate=1)", &format!("exponential(rate={repair})"))
            .solve(50.0)
            .unwrap();
        let total: f64 = 1.0 + repair;
        for t in [1e-4, 0.3, 50.0] {
            let down = -(-total * t).exp_m1() / total;
            let downtime = (t - down) / total;
            assert_close(curve.unavailability(t), down, 1e-8);
            assert_close(curve.expected_downtime(t), downtime, 1e-8);
            assert_close(curve.expected_failures(t), t - downtime, 1e-9);
            assert_close(curve.expected_repairs(t), repair * downtime, 1e-8);
            assert_close(curve.average(0.0, t), 1.0 - downtime / t, 1e-9);
        }
    }
}

#[test]
fn the_weibull_example_of_nachlas() {
    let unit = unit("weibull(shape=2, scale=200)", "exponential(rate=0.1)");
    let curve = unit.solve(400.0).unwrap();
    assert_close(curve.availability(50.0), 0.9807005311001399, 1e-9);
    assert_close(curve.availability(300.0), 0.9459732231672348, 1e-9);
    assert_close(curve.availability(400.0), 0.94679, 1e-5);
    assert_close(unit.limiting().unwrap(), 0.9465941443888509, 1e-13);
}

#[test]
fn any_times_agree_with_simulation_and_reach_their_limit() {
    for (life_text, repair_time) in [
        ("weibull(shape=3, scale=2)", "fixed(value=0.7)"),
        ("weibull(shape=0.5, scale=1)", "lognormal(mu=-1, sigma=1)"),
        ("fixed(value=1)", "gamma(shape=0.5, rate=1)"),
    ] {
        let unit = unit(life_text, repair_time);
        let curve = unit.solve(1e4).unwrap();
        for simulated in unit.simulate(&[1.2, 2.5, 6.1], Simulation::new(40_000)).unwrap() {
            assert_agrees(curve.availability(simulated.time), simulated);
        }
        assert_close(curve.unavailability(1e4), unit.limiting_unavailability().unwrap(), 1e-7);
    }
    let clockwork = unit("fixed(value=5)", "fixed(value=1)").solve(70.0).unwrap();
    assert_eq!([64.9, 65.0, 65.9, 66.0].map(|t| clockwork.availability(t)), [1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn the_imperfect_cycle() {
    let (weibull, minimal, perfect) = (
        life("weibull(shape=2, scale=200)"),
        life("exponential(rate=0.02)"),
        life("exponential(rate=0.08)"),
    );
    let cycle = ImperfectRepair::new(&weibull, 0.25).unwrap().cycle(&minimal, &perfect).unwrap();
    assert_close(cycle.limiting, 0.68568, 1e-5);
    let varying = ImperfectRepair::age_dependent(&weibull, |age| age / (age + 300.0)).unwrap();
    let simulated = varying
        .simulate_availability(&minimal, &perfect, &[4000.0], Simulation::new(20_000))
        .unwrap();
    assert_agrees(varying.cycle(&minimal, &perfect).unwrap().limiting, simulated[0]);
}
