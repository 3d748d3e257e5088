//! Commands on repairable units.

use insta::assert_snapshot;

use crate::run::{expect, json, refuse, summary};

const WEARING: &str = "--life 'weibull(shape=2.75, scale=4000)'";

#[test]
fn renewal() {
    let values =
        [("at.0.expected_failures", 1.2716267194159747), ("at.0.intensity", 0.0002702451016727847)];
    expect(&format!("renewal {WEARING} --at 6000"), 1e-9, &values);
    assert_snapshot!(summary(&format!(
        "renewal {WEARING} --at 2000,8000 --counts --recurrence 900 --failure-cost 10"
    )));
    assert_snapshot!(summary(&format!(
        "renewal {WEARING} --at 8000 --repair 'kijima2(q=0.5)' --gaps 3 --simulate 1000"
    )));
    let endless =
        json("renewal --life 'gamma(shape=2, rate=1)' --at 15 --repair 'quasi-renewal(alpha=0.9)'");
    assert!(endless["at"][0]["expected_failures"].is_null());
    assert!(endless["warnings"][0].as_str().unwrap().contains("--max-failures"));
    refuse(&format!("renewal {WEARING} --at 8000 --tolerance 1e-17"), 1, "was reached");
    refuse(&format!("renewal {WEARING} --at -1"), 2, "time is -1");
    refuse(&format!("renewal {WEARING} --at 1 --repair 'kijima1(q=2)'"), 2, "q is 2");
}

#[test]
fn repairs() {
    let valves = "repairs docs/data/valve_seat.csv";
    let values = [("parameters.shape.value", 1.399579266953), ("laplace_z", 2.378692775207)];
    expect(&format!("{valves} --model power-law"), 1e-9, &values);
    expect(
        &format!("{valves} --model mcf --at 348"),
        1e-9,
        &[("at.0.expected_failures.se", 0.1242496084764)],
    );
    assert!(
        json(&format!("{valves} --model kijima1"))["warnings"][0]
            .as_str()
            .unwrap()
            .contains("same time")
    );
    assert_snapshot!(summary(&format!("{valves} --at 365 --forecast 100 --bins 3")));
    refuse(&format!("{valves} --model mcf --at 9000"), 1, "--model power-law");
}

#[test]
fn analyze_recognises_a_repair_history() {
    let folder = tempfile::tempdir().unwrap();
    let report = folder.path().join("report.html");
    assert_snapshot!(summary("analyze docs/data/valve_seat.csv --time-unit days"));
    assert_eq!(
        json(&format!("analyze docs/data/valve_seat.csv --report '{}'", report.display()))["fit"]["model"],
        "power-law"
    );
    assert!(std::fs::read_to_string(report).unwrap().contains("Failures come faster"));
    assert!(json("analyze docs/data/forms/dates.csv")["fit"]["distribution"].is_string());
}

#[test]
fn availability() {
    let unit = "availability --life 'weibull(shape=2, scale=200)' --repair-time";
    let values = [("at.0.availability", 0.9453824055106012), ("limiting", 0.9465941443888509)];
    expect(&format!("{unit} 'exponential(rate=0.1)' --at 200"), 1e-9, &values);
    let imperfect =
        "--repair 'brown-proschan(p=0.25)' --minimal-repair-time 'exponential(rate=0.02)'";
    expect(&format!("{unit} 'exponential(rate=0.08)' {imperfect}"), 1e-5, &[("limiting", 0.68568)]);
    assert_snapshot!(summary(&format!("{unit} 'fixed(value=10)' --at 50,300")));
}

#[test]
fn markov() {
    let values = [
        ("at.0.unavailability", 4.7999712000576e-17),
        ("mean_time_to_failure", 4.1667000001833336e16),
    ];
    expect("markov docs/data/models/stiff.toml --at 1e6", 1e-12, &values);
    assert_snapshot!(summary("markov docs/data/models/pump_group.toml --at 40 --states"));
}

#[test]
fn growth() {
    assert_snapshot!(summary("growth docs/data/growth_test.csv --target 150 --project"));
    refuse("growth docs/data/growth_test.csv --end 10", 2, "end is 10");
}

#[test]
fn bounds_and_two_scales() {
    assert_snapshot!(summary(&format!("renewal {WEARING} --at 2000 --bounds")));
    let clutch = "bivariate-renewal --life 'hunter(age_rate=0.5, usage_rate=2.5e-5, rho=0.6)' --age 3 --usage 60000";
    assert_snapshot!(summary(&format!("{clutch} --counts")));
    assert_snapshot!(summary(&format!(
        "{clutch} --repair-time 'hunter(age_rate=5, usage_rate=1e-3, rho=0)'"
    )));
}
