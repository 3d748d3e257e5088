use rel_dist::prelude::*;
use rel_maint::*;
use rel_stats::prelude::*;

use crate::{assert_close, costs};

fn sample(shape: f64, units: usize, end: f64) -> LifeData {
    let mut times = vec![0.0; units];
    Weibull::new(shape, 100.0).unwrap().sample_into(3, &mut times);
    times.retain(|&time| time <= end);
    LifeData::type_one(&times, units as u64, end).unwrap()
}

#[test]
fn bounds_on_the_decision_are_the_extremes_over_the_allowed_lives() {
    let data = sample(3.0, 30, 120.0);
    let fit = Weibull::fit(&data).unwrap();
    let advice = ReplacementAdvice::new(&fit, costs(1.0, 8.0)).unwrap();
    let (shape, scale) = (fit.parameter("shape").unwrap(), fit.parameter("scale").unwrap());
    // The boundary of the confidence region, by bisection along rays from the estimate.
    let allowed = (0..2000).map(|ray| {
        let (up, right) = (std::f64::consts::TAU * f64::from(ray) / 2000.0).sin_cos();
        let at = |r: f64| {
            Weibull::new(
                shape.value + r * up * shape.se.unwrap(),
                scale.value + r * right * scale.se.unwrap(),
            )
            .unwrap()
        };
        let is_inside = |r| data.log_likelihood(&at(r)) >= fit.log_likelihood() - 1.920_729_410_347;
        at((0..40).fold(0.0, |r, i| {
            if is_inside(r + 2.0 * 0.5f64.powi(i)) { r + 2.0 * 0.5f64.powi(i) } else { r }
        }))
    });
    let outcome = |life| {
        let policy = AgeReplacement::new(life, costs(1.0, 8.0));
        (
            policy.optimize().unwrap().interval().unwrap(),
            policy.plan(advice.interval.value).unwrap().saving(),
        )
    };
    let (ages, savings): (Vec<f64>, Vec<f64>) = allowed.map(outcome).unzip();
    for (bounds, values) in [(advice.interval, ages), (advice.saving, savings)] {
        let (least, greatest) = rel_num::vector::range(&values);
        assert_close(bounds.lower, least, 1e-5);
        assert_close(bounds.upper, greatest, 1e-5);
    }
}

#[test]
fn the_advice_follows_the_evidence_for_wear_out() {
    let options = Analysis::builder().with_family(Family::Weibull).with_costs(costs(1.0, 30.0));
    for (data, wear_out, advice) in [
        (sample(3.0, 30, 120.0), WearOut::Established, Advice::Replace),
        (sample(1.5, 8, 90.0), WearOut::NotEstablished, Advice::Unproven),
        (sample(0.5, 60, 300.0), WearOut::EarlyFailures, Advice::RunToFailure),
    ] {
        let analysis = options.run(&data).unwrap();
        assert_eq!(
            (analysis.wear_out(), analysis.replacement().unwrap().advice),
            (wear_out, advice)
        );
    }
}

#[test]
fn extrapolation_and_disagreement_are_said() {
    let cautions = |data| {
        Analysis::builder().with_costs(costs(1.0, 4.0)).run(&data).unwrap().cautions("h").join("\n")
    };
    let early = cautions(sample(2.0, 3000, 8.0));
    assert!(
        early.contains("extrapolation far beyond the data, which end at 8 h")
            && early.contains("disagree"),
        "{early}"
    );
    assert_eq!(cautions(sample(4.0, 500, 200.0)), "");
}

fn drawn(life: &dyn Life, units: usize, seed: u64) -> Vec<f64> {
    let mut times = vec![0.0; units];
    life.sample_into(seed, &mut times);
    times
}

fn inspected(times: &[f64]) -> LifeData {
    let row = |time: &f64| {
        Observation::interval((time / 50.0).floor() * 50.0, (time / 50.0).ceil() * 50.0)
    };
    LifeData::new(times.iter().map(row)).unwrap()
}

fn is_doubted(analysis: &Analysis) -> bool {
    analysis.cautions("").iter().any(|caution| caution.contains("does not follow the data"))
}

#[test]
fn early_or_chance_failures_do_not_hide_wear_out() {
    for first in ["weibull(shape=0.35, scale=4000)", "exponential(mean=1000)"] {
        let life = crate::life(&format!("competing({first}, weibull(shape=8, scale=1000))"));
        let truth = AgeReplacement::new(&life, costs(1.0, 10.0));
        for data in
            [LifeData::complete(&drawn(&life, 600, 1)).unwrap(), inspected(&drawn(&life, 3000, 1))]
        {
            let analysis = Analysis::builder().with_costs(costs(1.0, 10.0)).run(&data).unwrap();
            let replacement = analysis.replacement().unwrap();
            assert_eq!(replacement.advice, Advice::Replace, "{:#?}", analysis.findings(""));
            assert!(matches!(analysis.wear_out(), WearOut::Late | WearOut::Established));
            let followed = truth.plan(replacement.interval.value).unwrap();
            assert!(followed.saving() > 0.85 * truth.optimize().unwrap().saving(), "{followed:?}");
        }
    }
}

#[test]
fn a_family_that_does_not_follow_the_data_is_doubted() {
    let life = crate::life(
        "mixture(weibull(shape=3, scale=10), weibull(shape=6, scale=1000), weights=[0.4, 0.6])",
    );
    let analysis = Analysis::new(&LifeData::complete(&drawn(&life, 300, 2)).unwrap()).unwrap();
    assert!(is_doubted(&analysis));
    assert_ne!(analysis.wear_out(), WearOut::EarlyFailures);
}

#[test]
fn a_right_family_is_not_doubted() {
    for text in [
        "weibull(shape=0.7, scale=500)",
        "weibull(shape=3, scale=500)",
        "lognormal(mu=6, sigma=0.8)",
    ] {
        for (seed, units) in (0..).zip([10, 30, 100, 1000].repeat(5)) {
            let times = drawn(&crate::life(text), units, seed);
            for data in [LifeData::complete(&times).unwrap(), inspected(&times)] {
                let analysis = Analysis::new(&data).unwrap();
                assert!(!is_doubted(&analysis), "{text}, seed {seed}: {:?}", analysis.cautions(""));
            }
        }
    }
}

#[test]
fn the_shape_of_a_rejected_weibull_decides_nothing() {
    for (sigma, seems_to_rise) in [(0.8, true), (1.4, false)] {
        let times = drawn(&Lognormal::new(6.0, sigma).unwrap(), 1000, 3);
        let analysis = Analysis::new(&LifeData::complete(&times).unwrap()).unwrap();
        assert!(!analysis.weibull_shape().unwrap().contains(1.0));
        assert_eq!(analysis.weibull_shape().unwrap().value > 1.0, seems_to_rise);
        assert_eq!(analysis.wear_out(), WearOut::Peaked);
    }
}

#[test]
fn three_close_failures_are_not_exponential() {
    let analysis = Analysis::new(&LifeData::complete(&[990.0, 1000.0, 1010.0]).unwrap()).unwrap();
    assert_eq!(analysis.wear_out(), WearOut::Established);
    assert!(analysis.b10().value > 950.0 && !analysis.cautions("").is_empty());
}

#[test]
fn ages_that_nobody_watched_are_no_misfit() {
    let life = Weibull::new(2.0, 1000.0).unwrap();
    let watched = |(from, to): (f64, f64)| {
        drawn(&life.residual(from).unwrap(), 300, from as u64).into_iter().map(move |left| {
            if from + left < to {
                Observation::failure(from + left)
            } else {
                Observation::suspension(to)
            }
            .with_entry(from)
        })
    };
    let data =
        LifeData::new([(0.0, 400.0), (900.0, 1500.0)].into_iter().flat_map(watched)).unwrap();
    assert!(!is_doubted(&Analysis::new(&data).unwrap()));
}
