//! Each mechanism against a seeded simulation of its definition.

use rel_dist::{GammaProcess, Life, Random, WienerProcess};

use crate::life;

const DRAWS: usize = 20_000;

#[track_caller]
pub(crate) fn assert_share(hits: usize, draws: usize, probability: f64) {
    let (share, error) =
        (hits as f64 / draws as f64, (probability * (1.0 - probability) / draws as f64).sqrt());
    assert!((share - probability).abs() <= 4.0 * error + 1e-12, "{share} is not {probability}");
}

#[track_caller]
fn assert_follows(text: &str, mut draw: impl FnMut(&mut Random) -> f64) {
    let (life, mut random) = (life(text), Random::new(2));
    let times: Vec<f64> = (0..DRAWS).map(|_| draw(&mut random)).collect();
    for t in [0.03, 0.25, 0.5, 0.75, 0.97].map(|p| life.quantile(p).unwrap().min(1e300)) {
        assert_share(times.iter().filter(|&&time| time <= t).count(), DRAWS, life.cdf(t));
    }
}

#[test]
fn warm_standby_with_a_switch() {
    let parts =
        ["weibull(shape=2, scale=10)", "lognormal(mu=1.5, sigma=0.6)", "gamma(shape=3, rate=0.5)"];
    let lives = parts.map(life);
    assert_follows(&format!("standby({}, switch=0.85, warmth=0.4)", parts.join(", ")), |random| {
        let mut now = lives[0].sample(random);
        for spare in &lives[1..] {
            if random.uniform() > 0.85 {
                break;
            }
            now += (spare.sample(random) - 0.4 * now).max(0.0);
        }
        now
    });
}

#[test]
fn cold_standby_with_many_spares() {
    let unit = "exponential(rate=1)";
    assert_follows(&format!("standby({}, switch=0.9)", [unit; 6].join(", ")), |random| {
        let used = 1 + (0..5).take_while(|_| random.uniform() < 0.9).count();
        (0..used).map(|_| random.exponential()).sum()
    });
}

#[test]
fn drifting_strength() {
    let (stress, strength) =
        (life("lognormal(mu=3, sigma=0.2)"), life("weibull(shape=8, scale=40)"));
    let (mean, sd) = (strength.mean(), strength.variance().sqrt());
    assert_follows(
        &format!("stress-strength({stress}, {strength}, decay=0.1, widening=0.01)"),
        |random| {
            let (load, score) = (stress.sample(random), (strength.sample(random) - mean) / sd);
            ((mean + sd * score - load) / (0.1 - 0.01 * score)).max(0.0)
        },
    );
}

#[test]
fn geometric_shocks() {
    assert_follows("geometric-shocks(probability=0.01, interval=3)", |random| {
        3.0 * (1 + (0..).take_while(|_| random.uniform() > 0.01).count()) as f64
    });
}

#[test]
fn cumulative_damage() {
    for (damage, growth) in [
        ("weibull(shape=6, scale=2)", 1.0),
        ("weibull(shape=3, scale=2)", 3.0),
        ("inverse-gaussian(mean=1, shape=2)", 1.0),
    ] {
        let one = life(damage);
        assert_follows(
            &format!("cumulative-damage({damage}, rate=0.5, threshold=5, growth={growth})"),
            |random| {
                let (mut now, mut total, mut factor) = (0.0, 0.0, 1.0);
                while total <= 5.0 {
                    now += random.exponential() / 0.5;
                    total += factor * one.sample(random);
                    factor *= growth;
                }
                now
            },
        );
    }
}

#[test]
fn births() {
    assert_follows("birth(start=2, threshold=9, power=0.7, rate=0.01, shape=1.5)", |random| {
        let leave = |now: f64, state: i32| {
            (now.powf(1.5) + random.exponential() / (0.01 * f64::from(state).powf(0.7)))
                .powf(1.0 / 1.5)
        };
        (2..9).fold(0.0, leave)
    });
}

#[test]
fn defects() {
    let kinds =
        [(life("weibull(shape=0.7, scale=5)"), 0.2), (life("weibull(shape=3, scale=400)"), 20.0)];
    assert_follows(
        &format!("defects({}, {}, counts=[0.2, 20])", kinds[0].0, kinds[1].0),
        |random| {
            let first = |(flaw, count): &(rel_dist::AnyLife, f64)| {
                (0..random.poisson(*count))
                    .map(|_| flaw.sample(random))
                    .fold(f64::INFINITY, f64::min)
            };
            kinds.iter().map(first).fold(f64::INFINITY, f64::min)
        },
    );
}

#[test]
fn diffusion_with_killing_that_grows() {
    const STEP: f64 = 0.04;
    assert_follows(
        "killed-diffusion(drift=1, sigma=0.8, threshold=6, killing=0.02, growth=0.4)",
        |random| {
            let (mut now, mut wear, mut luck) = (0.0, 0.0_f64, random.exponential());
            loop {
                let next = wear + STEP + 0.8 * STEP.sqrt() * random.normal();
                luck -= STEP * 0.02 * (0.4 * wear.midpoint(next)).exp();
                // The path may also have touched the threshold between its two ends.
                let touches = (-2.0 * (6.0 - wear) * (6.0 - next) / (0.64 * STEP)).exp();
                if luck < 0.0 || random.uniform() < touches {
                    return now + STEP * random.uniform();
                }
                (now, wear) = (now + STEP, next);
            }
        },
    );
}

#[test]
fn shared_loads() {
    assert_follows(
        "load-sharing(weibull(shape=2, scale=1), units=4, ratios=[1, 1.7, 3])",
        |random| {
            let mut luck: Vec<f64> = (0..4).map(|_| random.exponential()).collect();
            luck.sort_by(f64::total_cmp);
            (luck[0] + (luck[1] - luck[0]) / 1.7 + (luck[2] - luck[1]) / 3.0).sqrt()
        },
    );
    let parts = [
        "weibull(shape=2, scale=5)",
        "exponential(rate=0.1)",
        "weibull(shape=3, scale=1)",
        "gamma(shape=2, rate=0.5)",
    ];
    let lives = parts.map(life);
    assert_follows(&format!("load-sharing-pair({})", parts.join(", ")), |random| {
        let [first, second, first_alone, second_alone] =
            lives.each_ref().map(|life| life.sample(random));
        if first < second { first + second_alone } else { second + first_alone }
    });
}

#[test]
fn usage_that_adds_to_the_hazard() {
    // Each gain in usage adds a constant hazard from then on.
    let first_strike = |random: &mut Random, next: &dyn Fn(&mut Random, f64) -> (f64, f64)| {
        let (mut now, mut failure) = (0.0, f64::INFINITY);
        while now < failure {
            let (time, gain) = next(random, now);
            (now, failure) = (time, failure.min(time + random.exponential() / (0.1 * gain)));
        }
        failure
    };
    assert_follows("usage-shocks(gamma(shape=2, rate=1), rate=0.5, effect=0.1)", |random| {
        first_strike(random, &|random, now| (now + random.exponential() / 0.5, random.gamma(2.0)))
    });
    assert_follows("gamma-usage(shape_rate=2, rate=0.5, effect=0.1)", |random| {
        first_strike(random, &|random, now| {
            (if now == 0.0 { 0.025 } else { now + 0.05 }, random.gamma(0.1) / 0.5)
        })
    });
}

#[test]
fn frailty_and_equilibrium() {
    let (unit, factor) = (life("weibull(shape=2, scale=1)"), life("lognormal(mu=0, sigma=1)"));
    assert_follows(&format!("frailty({unit}, {factor})"), |random| {
        (random.exponential() / factor.sample(random)).sqrt()
    });
    assert_follows(&format!("equilibrium({unit})"), |random| {
        std::iter::successors(Some(-20.0), |now| Some(now + unit.sample(random)))
            .find(|&now| now > 0.0)
            .unwrap()
    });
}

#[test]
fn paths_of_wear() {
    let times = [0.5, 2.0, 2.0, 7.0];
    let (gamma, wiener) =
        (GammaProcess::new(1.5, 2.0).unwrap(), WienerProcess::new(0.7, 0.9).unwrap());
    let ends_below = |path: &dyn Fn(u64) -> Vec<f64>| {
        (0..DRAWS as u64).filter(|&seed| path(seed)[3] <= 5.0).count()
    };
    let surviving = gamma.first_passage(5.0).unwrap().reliability(7.0);
    assert_share(ends_below(&|seed| gamma.path(&times, seed).unwrap()), DRAWS, surviving);
    assert_share(
        ends_below(&|seed| wiener.path(&times, seed).unwrap()),
        DRAWS,
        wiener.increment(7.0).unwrap().cdf(5.0),
    );
    assert!(gamma.path(&[2.0, 1.0], 0).is_err() && wiener.path(&[f64::NAN], 0).is_err());
}
