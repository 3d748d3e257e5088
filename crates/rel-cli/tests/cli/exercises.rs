//! Exercises of Nachlas, *Reliability Engineering*, each done with `rel` and held to a simulation
//! of its definition that shares no code with the library's.

use rel_study::num::Random;
use serde_json::Value;

use crate::run::json;

const RUNS: u32 = 100_000;

#[track_caller]
fn number(answer: &Value, path: &str) -> f64 {
    let found = answer.pointer(&format!("/{}", path.replace('.', "/")));
    found.and_then(Value::as_f64).unwrap_or_else(|| panic!("no {path} in {answer}"))
}

/// The mean of what a run gives must be within four standard errors of `computed`.
#[track_caller]
fn assert_simulates(computed: f64, mut run: impl FnMut(&mut Random) -> f64) {
    let mut random = Random::new(1);
    let values: Vec<f64> = (0..RUNS).map(|_| run(&mut random)).collect();
    let runs = f64::from(RUNS);
    let mean = values.iter().sum::<f64>() / runs;
    let se = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt() / runs;

    assert!((computed - mean).abs() <= 4.0 * se, "{computed} against {mean} +/- {se}");
    assert!(se < 0.05 * mean, "{se} is too large beside {mean}");
}

fn weibull(shape: f64, scale: f64, random: &mut Random) -> f64 {
    scale * random.exponential().powf(1.0 / shape)
}

#[test]
fn exercise_10_1_minimal_repair() {
    let unit = "renewal --life 'weibull(shape=1.5, scale=5000)' --repair minimal";
    let failures = |random: &mut Random| {
        let mut hazard = 0.0;
        [(); 12].map(|()| {
            hazard += random.exponential();
            5000.0 * f64::powf(hazard, 1.0 / 1.5)
        })
    };
    let count = |from: f64, to: f64, random: &mut Random| {
        failures(random).iter().filter(|&&time| time > from && time <= to).count()
    };

    let fourth = json(&format!("{unit} --at 1200 --failure 4"));
    assert_simulates(1.0 - number(&fourth, "failure.gap.at_most.0.value"), |random| {
        let times = failures(random);
        f64::from(times[3] - times[2] > 1200.0)
    });

    let by_8000 = json(&format!("{unit} --window 8000"));
    let exactly_four = number(&by_8000, "window.counts.4.probability");
    assert_simulates(exactly_four, |random| f64::from(count(0.0, 8000.0, random) == 4));

    for [from, to] in [[1000.0, 4000.0], [3000.0, 6000.0], [5000.0, 8000.0]] {
        let window = json(&format!("{unit} --window {from},{to}"));
        let over_two = number(&window, "window.counts.3.at_least");
        assert_simulates(over_two, |random| f64::from(count(from, to, random) > 2));
    }
}

#[test]
fn exercise_12_1_counts_under_replacement() {
    let answer =
        json("policy counts --life 'gamma(shape=3, rate=0.005)' --interval 120 --horizon 400");
    // The failures and the removals of one position.
    let history = |by_age: bool, random: &mut Random| {
        let mut now = 0.0;
        let mut counts = [0.0; 2];
        loop {
            let fails = now + 200.0 * random.gamma(3.0);
            let due = if by_age { now + 120.0 } else { 120.0 * (f64::floor(now / 120.0) + 1.0) };
            now = fails.min(due);
            if now > 400.0 {
                return counts;
            }
            counts = [counts[0] + f64::from(fails < due), counts[1] + 1.0];
        }
    };

    for (policy, by_age) in [("age", true), ("block", false)] {
        for (kind, index) in [("failures", 0), ("removals", 1)] {
            let mean = number(&answer, &format!("counts.{policy}_{kind}.mean"));
            assert_simulates(mean, |random| history(by_age, random)[index]);
        }
    }
    let orders: Vec<_> = (0..4).map(|pair| &answer["orders"][pair]["order"]).collect();
    assert_eq!(orders, ["smaller", "smaller", "smaller", "larger"]);
}

#[test]
fn exercise_12_2_a_weibull_against_the_exponential_of_its_mean() {
    // The means are Γ(3/2) and Γ(3).
    for (shape, mean, order) in [(2.0, 0.886_226_925_452_758, "smaller"), (0.5, 2.0, "larger")] {
        let answer = json(&format!("stochastic-order --life 'weibull(shape={shape}, scale=1)'"));
        assert_eq!([&answer["usual"], &answer["increasing_convex"]], ["unordered", order]);
        assert_eq!(answer["crossings"].as_array().unwrap().len(), 1);

        let crossing = number(&answer, "crossings.0");
        assert!((crossing.powf(shape - 1.0) * mean - 1.0).abs() < 1e-12);
        let outlasts = |random: &mut Random| f64::from(weibull(shape, 1.0, random) > crossing);
        assert_simulates((-crossing / mean).exp(), outlasts);

        let mut random = Random::new(2);
        let rests = (0..RUNS).map(|_| (weibull(shape, 1.0, &mut random) - crossing).max(0.0));
        let ratio = rests.sum::<f64>() / f64::from(RUNS) / (mean * (-crossing / mean).exp());
        assert!(if order == "smaller" { ratio < 0.8 } else { ratio > 1.2 }, "{ratio}");
    }
}

/// Checks the availability at two times and over a window, under age replacement.
fn age_replacement(
    life: &str,
    draw: fn(&mut Random) -> f64,
    [age, repair_rate, planned_rate]: [f64; 3],
    times: [f64; 2],
    [from, to]: [f64; 2],
) {
    let answer = json(&format!(
        "availability --life '{life}' --age {age} --repair-time 'exponential(rate={repair_rate})' \
         --planned-time 'exponential(rate={planned_rate})' --at {},{} --average {from},{to}",
        times[0], times[1]
    ));
    let is_down = |time: f64, random: &mut Random| {
        let mut now = 0.0;
        loop {
            let life = draw(random);
            now += life.min(age);
            if now > time {
                return 0.0;
            }
            now += random.exponential() / if life < age { repair_rate } else { planned_rate };
            if now > time {
                return 1.0;
            }
        }
    };

    for (index, time) in times.into_iter().enumerate() {
        let down = 1.0 - number(&answer, &format!("at.{index}.availability"));
        assert_simulates(down, |random| is_down(time, random));
    }
    let down = 1.0 - number(&answer, "average.availability");
    assert_simulates(down, |random| is_down(from + (to - from) * random.uniform(), random));
    assert!(number(&answer, "average.error") < 1e-8);
}

#[test]
fn exercise_12_5_availability_of_a_gamma_life() {
    let draw = |random: &mut Random| 500.0 * random.gamma(2.0);
    let life = "gamma(shape=2, rate=0.002)";
    age_replacement(life, draw, [750.0, 0.02, 0.05], [100.0, 400.0], [400.0, 800.0]);
}

#[test]
fn exercise_12_6_availability_of_a_weibull_life() {
    let draw = |random: &mut Random| weibull(2.25, 2000.0, random);
    let life = "weibull(shape=2.25, scale=2000)";
    age_replacement(life, draw, [1250.0, 0.008, 0.02], [1000.0, 2400.0], [2000.0, 6000.0]);
}

#[test]
fn exercise_13_1_paths_of_gamma_wear() {
    let answer = json(
        "wear-paths --wear 'gamma-process(shape_rate=3, rate=0.5)' --interval 4 --horizon 20 \
         --level 100 --paths 4000 --seed 3",
    );
    let reached = number(&answer, "at.4.reached");
    assert_simulates(reached, |random| {
        f64::from((0..5).map(|_| 2.0 * random.gamma(12.0)).sum::<f64>() >= 100.0)
    });

    let paths = answer["paths"].as_array().unwrap();
    let share = paths.iter().filter(|path| number(path, "4") >= 100.0).count() as f64 / 4000.0;
    assert!((share - reached).abs() < 4.0 * (reached * (1.0 - reached) / 4000.0).sqrt());
    let gain = paths.iter().map(|path| number(path, "2") - number(path, "1")).sum::<f64>() / 4000.0;
    assert!((gain - 24.0).abs() < 4.0 * (48.0_f64 / 4000.0).sqrt());
}

/// The exercise gives no levels, so these take 100 from the one before it and fail at 200.
#[test]
fn exercise_13_2_the_best_interval_by_the_mean_path() {
    let policy = "policy inspect --wear 'gamma-process(shape_rate=2, rate=0.4)' --failure-level 200 \
                  --replace-level 100 --inspection-cost 2 --planned-cost 10 --failure-cost 20 \
                  --downtime-cost 0";
    let best = json(&format!("{policy} --approximate"));
    let interval = number(&best, "interval");
    let least = number(&best, "approximate_cost_rate");

    let inspections = 100.0 / (5.0 * interval) + 1.0;
    assert_simulates(least, |random| {
        let replacement = if random.gamma(2.0 * interval) / 0.4 > 100.0 { 20.0 } else { 10.0 };
        (2.0 * inspections + replacement) / (inspections * interval)
    });
    for other in [2.0, 10.0, 0.99 * interval, 1.01 * interval, 20.0] {
        let answer = json(&format!("{policy} --interval {other}"));
        assert!(number(&answer, "approximate_cost_rate") > least, "{other}");
    }

    // The exact cost of that rule, as a ratio of the totals of a cycle.
    let exact = number(&best, "cost_rate");
    assert_simulates(20.0, |random| {
        let mut wear = 0.0;
        let mut inspections = 0.0;
        while wear < 100.0 {
            wear += random.gamma(2.0 * interval) / 0.4;
            inspections += 1.0;
        }
        let cost = 2.0 * inspections + if wear >= 200.0 { 20.0 } else { 10.0 };
        20.0 + cost - exact * inspections * interval
    });
}
