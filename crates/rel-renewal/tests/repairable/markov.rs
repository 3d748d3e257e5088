//! Markov models.

use rel_dist::Life;
use rel_renewal::{MarkovModel, RedundantGroup, Simulation};

use crate::{assert_agrees, assert_close, life};

fn chain(transitions: &[(&str, &str, f64)], up: &[&str]) -> MarkovModel {
    let mut builder = MarkovModel::builder();
    for &(from, to, rate) in transitions {
        builder.transition(from, to, rate).unwrap();
    }
    builder.build(transitions[0].0, up).unwrap()
}

#[test]
fn a_warm_pair() {
    let pair = RedundantGroup::new(1, 2, 0.01, 0.1).with_spare_rate(0.002).model().unwrap();
    assert_close(pair.limiting().unwrap().unavailability, 0.01060070671378092, 1e-13);
    assert_close(pair.mean_time_to_failure().unwrap(), 1016.6666666666666, 1e-13);
    let state = &pair.at(&[40.0]).unwrap()[0];
    assert_close(state.unavailability, 0.009645692527476548, 1e-12);
    assert_agrees(state.availability, pair.simulate(&[40.0], Simulation::new(100_000)).unwrap()[0]);
}

#[test]
fn a_stiff_chain_keeps_its_digits() {
    let stiff = RedundantGroup::new(1, 3, 1e-6, 0.5).model().unwrap();
    assert_close(stiff.limiting().unwrap().unavailability, 4.7999712000576e-17, 1e-12);
    assert_close(stiff.mean_time_to_failure().unwrap(), 4.1667000001833336e16, 1e-12);
    let states = stiff.at(&[1e-9, 1e6, 1e30]).unwrap();
    assert_close(states[0].unavailability, 1e-45, 1e-8);
    assert_close(states[1].unavailability, 4.7999712000576e-17, 1e-12);
    assert_close(states[2].unavailability, 4.7999712000576e-17, 1e-12);
    let lasting = stiff.until_failure().at(&[4.1667000001833336e16]).unwrap();
    assert_close(lasting[0].availability, (-1f64).exp(), 1e-11);
}

#[test]
fn independent_units_are_binomial() {
    for (units, t) in [(12, 3e4), (1500, 2.0)] {
        let group = RedundantGroup::new(units - 8, units, 1e-4, 1.0)
            .with_crews(units)
            .with_failures_while_down(true)
            .model()
            .unwrap();
        let ninth = |down: f64| {
            (0..9).map(|k| (units - k) as f64 / (k + 1) as f64 * down).product::<f64>()
                * (1.0 - down).powi(units as i32 - 9)
        };
        let limit = 1e-4 / 1.0001;
        assert_close(group.limiting().unwrap().probabilities[9], ninth(limit), 1e-11);
        assert_close(
            group.at(&[t]).unwrap()[0].probabilities[9],
            ninth(-limit * (-1.0001 * t).exp_m1()),
            1e-11,
        );
    }
}

#[test]
fn a_reducible_chain_ends_in_one_of_its_classes() {
    let links = [
        ("a", "b", 1.0),
        ("b", "a", 5.0),
        ("b", "dead", 1.0),
        ("a", "c", 2.0),
        ("c", "d", 1.0),
        ("d", "c", 3.0),
    ];
    let model = chain(&links, &["a", "b", "c", "d"]);
    let (limit, late) = (model.limiting().unwrap(), &model.at(&[1e3]).unwrap()[0]);
    for (state, want) in [(2, 1.0 / 13.0), (3, 9.0 / 13.0), (4, 3.0 / 13.0)] {
        assert_close(limit.probabilities[state], want, 1e-14);
        assert_close(late.probabilities[state], want, 1e-13);
    }
    assert_eq!(limit.probabilities[..2], [0.0, 0.0]);
    assert_eq!(model.mean_time_to_failure(), Ok(f64::INFINITY));
    assert_close(
        chain(&links, &["a", "b", "c"]).mean_time_to_failure().unwrap(),
        19.0 / 13.0,
        1e-14,
    );
    assert_eq!(chain(&links, &["b"]).mean_time_to_failure(), Ok(0.0));
}

#[test]
fn varying_rates() {
    for text in ["weibull(shape=0.5, scale=10)", "weibull(shape=3, scale=10, location=1)"] {
        let mut builder = MarkovModel::builder();
        let mortal =
            builder.varying("up", "down", life(text)).unwrap().build("up", &["up"]).unwrap();
        for (state, t) in mortal.at(&[1.001, 25.0]).unwrap().iter().zip([1.001, 25.0]) {
            assert_close(state.unavailability, life(text).cdf(t), 1e-8);
            assert_close(state.availability, life(text).reliability(t), 1e-8);
        }
        let repaired = builder.transition("down", "up", 0.4).unwrap().build("up", &["up"]).unwrap();
        assert_close(repaired.mean_time_to_failure().unwrap(), life(text).mean(), 1e-8);
        assert_agrees(
            repaired.at(&[12.0]).unwrap()[0].availability,
            repaired.simulate(&[12.0], Simulation::new(40_000)).unwrap()[0],
        );
    }
    // A rate of 2e-18 t against a repair rate of 1 leaves 2e-18 (t - 1) down.
    let mut stiff = MarkovModel::builder();
    stiff
        .varying("up", "down", life("weibull(shape=2, scale=1e9)"))
        .unwrap()
        .transition("down", "up", 1.0)
        .unwrap();
    assert_close(
        stiff.build("up", &["up"]).unwrap().at(&[1e5]).unwrap()[0].unavailability,
        2e-18 * 99_999.0,
        1e-8,
    );
}

#[test]
fn a_rate_may_begin_at_a_location() {
    for shape in [0.5, 1.0, 1.5, 4.0] {
        let text = format!("weibull(shape={shape}, scale=1000, location=500)");
        let life: rel_dist::AnyLife = text.parse().unwrap();
        let mut builder = MarkovModel::builder();
        let model = builder.varying("up", "down", life).unwrap().build("up", &["up"]).unwrap();

        let down = model.at(&[700.0]).unwrap()[0].unavailability;
        assert_close(down, -(-f64::powf(0.2, shape)).exp_m1(), 1e-7);
    }
}

#[test]
fn a_rate_may_be_infinite_for_an_instant() {
    let mixture = life(
        "mixture(weibull(shape=1.32, scale=189), weibull(shape=0.946, scale=904, location=443), \
         weights=[0.2, 0.8])",
    );
    let mut builder = MarkovModel::builder();
    let model = builder.varying("up", "down", mixture.clone()).unwrap();

    let down = model.build("up", &["up"]).unwrap().at(&[3000.0]).unwrap()[0].unavailability;
    assert_close(down, mixture.cdf(3000.0), 1e-7);
}

/// Eleven parts that are repaired independently, of which at most `tolerated` may be down.
fn independent_parts(pace: f64, tolerated: u32) -> (MarkovModel, Vec<[f64; 2]>) {
    let rates: Vec<[f64; 2]> = (0..11).map(|part| [pace * f64::from(1 + part), 1.0]).collect();
    let mut builder = MarkovModel::builder();
    for state in 0..1_usize << rates.len() {
        for (part, rates) in rates.iter().enumerate() {
            builder
                .transition(
                    &state.to_string(),
                    &(state ^ 1 << part).to_string(),
                    rates[state >> part & 1],
                )
                .unwrap();
        }
    }
    let up = (0..1_u32 << rates.len()).filter(|state| state.count_ones() <= tolerated);
    (builder.build("0", &up.map(|state| state.to_string()).collect::<Vec<_>>()).unwrap(), rates)
}

#[test]
fn a_large_chain_is_iterated_to_within_its_stated_error() {
    for pace in [1e-5, 0.02, 0.5] {
        let (model, rates) = independent_parts(pace, 5);
        let (limit, later) = (model.limiting().unwrap(), model.at(&[0.7]).unwrap());
        let error = limit.iteration_error.unwrap();
        assert!(error < 1e-10);

        for (index, name) in model.states().iter().enumerate() {
            let state: usize = name.parse().unwrap();
            let chance = |time: f64| -> f64 {
                let down = rates.iter().map(|[fails, mends]| {
                    -fails / (fails + mends) * (-(fails + mends) * time).exp_m1()
                });
                down.enumerate()
                    .map(|(part, down)| if state >> part & 1 == 1 { down } else { 1.0 - down })
                    .product()
            };
            assert_close(limit.probabilities[index], chance(f64::INFINITY), error + 1e-13);
            assert_close(later[0].probabilities[index], chance(0.7), 1e-11);
        }
    }
}

#[test]
fn the_iterated_mean_time_is_that_of_the_lumped_chain() {
    let builder = like_parts(12, [0.3, 1.0]);
    let up: Vec<String> = (0..1_u32 << 12)
        .filter(|state| state.count_ones() <= 6)
        .map(|state| state.to_string())
        .collect();
    let lumped = RedundantGroup::new(6, 12, 0.3, 1.0).with_crews(12).model().unwrap();
    assert_close(
        builder.build("0", &up).unwrap().mean_time_to_failure().unwrap(),
        lumped.mean_time_to_failure().unwrap(),
        1e-10,
    );
}

/// Like parts that are repaired independently, whose states are numbered by their bits.
fn like_parts(parts: usize, rates: [f64; 2]) -> rel_renewal::MarkovBuilder {
    let mut builder = MarkovModel::builder();
    for (state, part) in
        (0..1_usize << parts).flat_map(|state| (0..parts).map(move |part| (state, part)))
    {
        builder
            .transition(
                &state.to_string(),
                &(state ^ 1 << part).to_string(),
                rates[state >> part & 1],
            )
            .unwrap();
    }
    builder
}

#[test]
fn a_rare_failure_of_a_large_chain_keeps_its_digits() {
    let up: Vec<String> = (0..4095).map(|state| state.to_string()).collect();
    let lumped = RedundantGroup::new(1, 12, 0.1, 1.0).with_crews(12).model().unwrap();
    let time = like_parts(12, [0.1, 1.0]).build("5", &up).unwrap().mean_time_to_failure();
    assert_close(time.unwrap(), lumped.mean_time_to_failure().unwrap(), 1e-9);
}

#[test]
fn a_closely_linked_chain_that_leaks_slowly_is_eliminated() {
    let mut builder = like_parts(10, [0.2, 1.0]);
    let mut up: Vec<String> = (0..1024).map(|state| state.to_string()).collect();
    for state in &up {
        builder
            .transition(state, "retired", 1e-9)
            .unwrap()
            .transition(state, "lost", 3e-9)
            .unwrap();
    }
    assert_close(builder.build("0", &up).unwrap().mean_time_to_failure().unwrap(), 2.5e8, 1e-10);

    up.push("retired".to_owned());
    assert_close(builder.build("0", &up).unwrap().limiting().unwrap().availability, 0.25, 1e-11);
}
