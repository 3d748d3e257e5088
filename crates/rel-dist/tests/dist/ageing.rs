//! Ageing classes: the theorems against the numerical check, and the closure theorems.

use rel_dist::AgeingClass::{self, *};
use rel_dist::{Ageing, AnyLife, HazardFunction, Life, Mixture, Random, Sum, Support, scaled_ttt};

use crate::{LIVES, assert_close, life};

/// Hides what is proven about a life.
#[derive(Debug, Clone)]
struct Unknown(AnyLife);

impl Life for Unknown {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.0.cumulative_hazard(t)
    }

    fn hazard(&self, t: f64) -> f64 {
        self.0.hazard(t)
    }

    fn support(&self) -> Support {
        self.0.support()
    }

    fn breakpoints(&self) -> Vec<f64> {
        self.0.breakpoints()
    }
}

fn classes(life: &dyn Life) -> Vec<AgeingClass> {
    let ageing = Ageing::new(life).unwrap();
    AgeingClass::ALL.iter().copied().filter(|&class| ageing.holds(class)).collect()
}

#[test]
fn the_check_finds_what_the_theorems_say() {
    for text in [
        "exponential(rate=3)",
        "weibull(shape=0.7, scale=1e9)",
        "weibull(shape=1.01, scale=1e-9)",
        "gamma(shape=4, rate=1)",
        "normal(mean=1, sd=2)",
        "lognormal(mu=0, sigma=1)",
        "loglogistic(shape=3, scale=1)",
        "inverse-gaussian(mean=1, shape=0.5)",
        "hjorth(delta=0.01, theta=0.5, beta=1)",
        "gompertz(rate=0.1, growth=1)",
        "makeham(constant=1, rate=0.1, growth=1)",
        "generalized-gamma(mu=0, sigma=1, lambda=2)",
        "generalized-gamma(mu=0, sigma=1, lambda=0.4)",
        "mixture(exponential(rate=1), exponential(rate=5), weights=[0.5, 0.5])",
    ] {
        let (known, checked) =
            (Ageing::new(&life(text)).unwrap(), Ageing::new(&Unknown(life(text))).unwrap());
        assert!(known.verdict(Ifr).analytic && !checked.verdict(Ifr).analytic);
        assert_eq!(classes(&life(text)), classes(&Unknown(life(text))), "{text}");
    }
}

#[test]
fn every_witness_shows_its_failure_and_the_classes_nest() {
    for text in LIVES.iter().filter(|text| **text != "fixed(value=0)") {
        let life = life(text);
        let ageing = Ageing::new(&life).unwrap_or_else(|error| panic!("{text}: {error}"));
        let chains = [
            [LogConcave, Ifr, Ifra, Nbu],
            [Constant, Dfr, Dfra, Nwu],
            [Ifr, Ifr, Dmrl, Nbue],
            [Nbu, Nbue, Nbue, Nbue],
        ];
        for pair in chains.iter().flat_map(|chain| chain.windows(2)) {
            assert!(ageing.holds(pair[0]) <= ageing.holds(pair[1]), "{text}: {pair:?}");
        }
        let life = life.residual(0.0).unwrap();
        for verdict in ageing.verdicts() {
            let (Some(t), Some(other)) = (verdict.witness, verdict.compared_with) else { continue };
            let shows = match verdict.class {
                Ifr => {
                    life.hazard(t) < life.hazard(other)
                        || life.atoms().iter().any(|atom| atom.time == other)
                }
                Ifra => life.cumulative_hazard(t) / t < life.cumulative_hazard(other) / other,
                Nbu => life.hazard_increment(t, other) < life.cumulative_hazard(other),
                Nbue | Dmrl => life.mean_residual_life(t) > life.mean_residual_life(other),
                Nwue | Imrl => life.mean_residual_life(t) < life.mean_residual_life(other),
                _ => true,
            };
            assert!(shows && !verdict.holds, "{text}: {verdict:?}");
        }
    }
}

/// Rises, dips and rises again, so it is NBU but not IFRA.
const ONLY_NBU: &str = "piecewise-constant(times=[1, 2, 3], rates=[0.1, 2, 0.1, 2])";

#[test]
fn lives_between_the_classes() {
    assert_eq!(classes(&life(ONLY_NBU)), [Nbu, Nbue]);
    assert_eq!(classes(&life("fixed(value=3)")), [Ifr, Ifra, Nbu, Nbue, Dmrl, LogConcave]);
    assert_eq!(classes(&life("geometric-shocks(probability=0.2)")), [Nbu, Nbue]);
    assert!(
        classes(&life("competing(weibull(shape=0.6, scale=4000), weibull(shape=4, scale=350))"))
            .contains(&Bathtub)
    );
    let wavy =
        HazardFunction::new(|t| 1.0 + t + 1.2 * (-(t - 2.0).powi(2) * 4.0).exp(), []).unwrap();
    assert!(classes(&wavy).starts_with(&[Ifra, Nbu, Nbue]));
    // Whatever the damage, Poisson shocks give a life that is IFRA.
    assert!(
        classes(&life("cumulative-damage(gamma(shape=0.1, rate=1), rate=1, threshold=1)"))
            .contains(&Ifra)
    );
}

fn weibull(random: &mut Random, shapes: (f64, f64)) -> String {
    let shape = shapes.0 + (shapes.1 - shapes.0) * random.uniform();
    format!("weibull(shape={shape}, scale={})", (2.0 * random.normal()).exp())
}

#[test]
fn sums_keep_ifr_and_nbu_and_mixing_keeps_dfr_and_dfra() {
    let mut random = Random::new(4);
    for round in 0..20 {
        if round < 2 {
            let wearing = [(); 2].map(|()| Unknown(life(&weibull(&mut random, (1.0, 4.0)))));
            assert!(classes(&Sum::new(wearing).unwrap()).contains(&Ifr));
            let parts = [life(ONLY_NBU), life(&weibull(&mut random, (1.0, 2.0)))];
            assert!(classes(&Sum::new(parts).unwrap()).contains(&Nbu));
        }
        let weight = random.uniform();
        let mixed = |parts: [String; 2]| {
            classes(
                &Mixture::new(parts.map(|text| Unknown(life(&text))), [weight, 1.0 - weight])
                    .unwrap(),
            )
        };
        assert!(mixed([(); 2].map(|()| weibull(&mut random, (0.3, 1.0)))).contains(&Dfr));
        let only_dfra = "piecewise-constant(times=[1, 2], rates=[3, 0.2, 0.5])".to_owned();
        assert!(mixed([only_dfra, weibull(&mut random, (0.3, 1.0))]).contains(&Dfra));
    }
}

#[test]
fn total_time_on_test() {
    // For a Weibull of shape 1/2 it is 1 - (1 + H) exp(-H).
    let hazard = -(0.7_f64).ln();
    assert_close(
        scaled_ttt(&life("weibull(shape=0.5, scale=9)"), 0.3).unwrap(),
        1.0 - 0.7 * (1.0 + hazard),
        1e-12,
    );
    assert_eq!(scaled_ttt(&life("fixed(value=2)"), 0.3), Ok(1.0));
    assert!(scaled_ttt(&life("loglogistic(shape=1, scale=1)"), 0.3).is_err());
}

#[test]
fn a_power_tail_with_a_finite_mean_is_judged() {
    let frechet = crate::life("generalized-gamma(mu=0, sigma=0.5, lambda=-1)");
    assert!(Ageing::new(&frechet).unwrap().holds(AgeingClass::UpsideDownBathtub));
}
