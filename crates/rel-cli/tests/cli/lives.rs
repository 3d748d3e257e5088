//! `rel dist`, `rel wear`, `rel acceleration` and `rel interference`.

use insta::assert_snapshot;

use crate::run::{expect, json, refuse, summary};

#[test]
fn a_family() {
    let line = "dist 'hjorth(delta=0.01, theta=0.5, beta=1)' --at 1,30 --quantile 0.5";
    assert_snapshot!(summary(line));
    let values = [
        ("at.0.cdf", 0.2964199285976158),
        ("at.1.hazard", 0.3161290322580645),
        ("at.1.mean_residual_life", 2.9218409103243506),
        ("quantiles.0.time", 2.715628922806739),
        ("mean", 5.13059867357136),
    ];
    expect(line, 1e-11, &values);
    assert_eq!(json(line)["ageing"]["bathtub"]["holds"], true);
    refuse("dist 'weibull(shape=-1, scale=5)'", 2, "shape is -1");
}

#[test]
fn a_standby_pair_and_competing_causes() {
    let line =
        "dist 'standby(exponential(rate=0.001), exponential(rate=0.001), switch=0.8)' --at 500";
    expect(line, 1e-10, &[("at.0.cdf", 0.15085707640231322), ("mean", 1800.0)]);
    let line = "dist 'competing(exponential(rate=1), exponential(rate=3))'";
    expect(line, 1e-11, &[("cause_probabilities.1", 0.75)]);
}

#[test]
fn wear() {
    let line = "wear docs/data/pad_wear.csv --model gamma-process --failure-level 6 --measured 4 \
                --at 4000 --pseudo linear";
    assert_snapshot!(summary(line));
    // From SciPy's gamma fit of the gains, and the root of its profile likelihood.
    let values = [
        ("parameters.shape_rate.value", 0.014524390061190688),
        ("parameters.rate.value", 12.40811680595313),
        ("log_likelihood", 5.60077020382301),
        ("parameters.shape_rate.lower", 0.00893089472494571),
    ];
    expect(line, 1e-6, &values);
    let values = [
        ("parameters.drift.value", 0.0011705555555555553),
        ("parameters.sigma.value", 0.009830500219617577),
    ];
    expect("wear docs/data/pad_wear.csv --model wiener", 1e-9, &values);
    refuse("wear docs/data/pad_wear.csv --model wiener --at 5", 2, "--failure-level");
}

#[test]
fn acceleration() {
    let laws = "acceleration 'arrhenius(energy=0.8)' 'power(exponent=2)'";
    let line =
        format!("{laws} --use temperature=54.85,voltage=5 --test temperature=94.85,voltage=8");
    expect(&line, 3e-5, &[("factor", 21.682 * 2.56)]);
    let line = "acceleration 'arrhenius(energy=0.7)' --use temperature=54.85 \
                --step temperature=94.85:80 --step temperature=109.85:40";
    assert_snapshot!(summary(line));
    expect(line, 3e-5, &[("factor", 21.519)]);
    let ramp = "acceleration 'power(exponent=2, stress=load)' --use load=5 --step load=0..10:6";
    expect(ramp, 1e-12, &[("at.0.equivalent_age", 8.0)]);
    refuse(&format!("{laws} --use temperature=55 --test temperature=95"), 2, "no voltage");
}

#[test]
fn interference() {
    let line = "interference --stress 'exponential(rate=9)' --strength 'exponential(rate=1)'";
    expect(line, 1e-12, &[("unreliability", 0.1)]);
}

#[test]
fn charts() {
    let folder = tempfile::tempdir().unwrap();
    let chart = folder.path().join("chart.svg");
    for (line, phrase) in [
        ("dist 'weibull(shape=0.5, scale=1)'", "Hazard"),
        ("dist 'normal(mean=1, sd=1)' --curve ttt", "time on test"),
        ("wear docs/data/pad_wear.csv --pseudo power --failure-level 6", "Failure level"),
        (
            "acceleration 'eyring(energy=1)' --use temperature=20 --step temperature=20..80:5",
            "Mean",
        ),
    ] {
        summary(&format!("{line} --plot '{}'", chart.display()));
        assert!(std::fs::read_to_string(&chart).unwrap().contains(phrase));
    }
}
