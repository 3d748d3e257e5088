//! `rel system`.

use insta::assert_snapshot;

use crate::run::{expect, json, refuse, summary};

const SYSTEM: &str = "system docs/data/models";

#[test]
fn the_bridge() {
    let line = format!("{SYSTEM}/bridge.toml --cuts --bounds --importance --signature");
    assert_snapshot!(summary(&line));
    let values = [
        ("reliability", 0.97848),
        ("cut_set_count", 4.0),
        ("bounds.cut_lower", 0.9781407801),
        ("bounds.path_upper", 0.9973487799),
        ("bounds.minimax_lower", 0.81),
        ("bounds.minimax_upper", 0.99),
        ("importance.c1.birnbaum", 0.1062),
        ("importance.c3.birnbaum", 0.0162),
        ("importance.c3.structural", 0.125),
    ];
    expect(&line, 1e-12, &values);
}

#[test]
fn voting_systems_and_grids() {
    let values = [("cut_set_count", 341376.0), ("unreliability", 3.109065506768697e-4)];
    expect(&format!("{SYSTEM}/126_of_128.toml --cuts"), 1e-10, &values);
    expect(&format!("{SYSTEM}/1_of_12.toml"), 1e-14, &[("unreliability", 1e-24)]);
    expect(&format!("{SYSTEM}/grid_10.toml"), 1e-12, &[("reliability", 0.9756616231415576)]);
}

#[test]
fn a_system_of_lives() {
    let line = format!("{SYSTEM}/pump_and_pair.toml --at 5,10 --importance");
    assert_snapshot!(summary(&line));
    let values = [
        ("at.0.reliability", 0.6002087333600132),
        ("at.0.hazard", 0.1760247123636044),
        ("mean_life", 6.060673036047515),
        ("importance.pump.cause", 0.5613759850439889),
    ];
    expect(&line, 1e-10, &values);
}

#[test]
fn a_fault_tree() {
    let line = format!("{SYSTEM}/cooling.xml --cuts --paths --modules");
    assert_snapshot!(summary(&line));
    expect(&line, 1e-10, &[("unreliability", 1.0 - (1.0 - 1e-5) * (1.0 - 1.5e-5) * (1.0 - 2e-5))]);
}

#[test]
fn a_design() {
    assert_snapshot!(summary(&format!("{SYSTEM}/costed.toml --target 0.99 --apportion 0.99")));
    let values = [("allocation.reliability", 0.96 * 0.99 * 0.9975), ("allocation.cost", 12.0)];
    expect(&format!("{SYSTEM}/costed.toml --budget 12"), 1e-14, &values);
    refuse(&format!("{SYSTEM}/costed.toml --budget 2"), 1, "over the budget");
    refuse(&format!("{SYSTEM}/bridge.toml --budget 20"), 2, "cost");
}

#[test]
fn a_model_past_the_limit_gets_bounds() {
    let result = json(&format!("{SYSTEM}/grid_10.toml --max-nodes 100000"));
    let [lower, upper] =
        ["lower", "upper"].map(|end| result["reliability_bounds"][end].as_f64().unwrap());
    assert!(result["reliability"].is_null() && (lower..upper).contains(&0.9756616231415576));
    assert!(result["warnings"][0].as_str().unwrap().contains("--max-nodes"));
}

#[test]
fn charts() {
    let folder = tempfile::tempdir().unwrap();
    let chart = folder.path().join("chart.svg");
    for (flag, phrase) in [("", "Mean life"), ("--importance", "Birnbaum importance at time")] {
        summary(&format!("{SYSTEM}/pump_and_pair.toml {flag} --plot '{}'", chart.display()));
        assert!(std::fs::read_to_string(&chart).unwrap().contains(phrase));
    }
}

#[test]
fn an_unknown_name() {
    refuse(&format!("{SYSTEM}/unknown_name.toml"), 2, "line 5: \"vavle\" is not defined");
}

#[test]
fn a_common_cause_rules_out_a_signature_and_redundancy() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pair.toml");
    let model = r#"
        components = { a = { reliability = 0.9, cost = 1 }, b = { reliability = 0.9, cost = 1 } }
        system.structure = "parallel(a, b)"
        common_causes.flood = { members = ["a", "b"], beta = 0.1 }
    "#;
    std::fs::write(&path, model).unwrap();
    let line = format!("system '{}'", path.display());
    let result = json(&format!("{line} --signature"));
    assert!(
        result["signature"].is_null() && result["warnings"].to_string().contains("common cause")
    );
    refuse(&format!("{line} --target 0.999"), 2, "common cause");
}

#[test]
fn an_event_tree_with_its_labels() {
    let line = format!("{SYSTEM}/blackout.xml");
    let [battery, turbine] = [2e-5, 0.03];
    let diesels = 0.001 + 0.999 * 0.019 * 0.019;
    let damage = battery + (1.0 - battery) * diesels * turbine;
    let values = [
        ("sequences.grid_lost.on_diesel", (1.0 - battery) * (1.0 - diesels)),
        ("sequences.grid_lost.damage", damage),
        ("tops.no_steam", battery + (1.0 - battery) * turbine),
    ];
    expect(&format!("{line} --all-tops"), 1e-12, &values);
    expect(&format!("{line} --top grid_lost.damage"), 1e-12, &[("unreliability", damage)]);
    assert_eq!(json(&line)["labels"]["damage"], "No cooling");
    refuse(&format!("{line} --cuts"), 2, "INITIATOR.SEQUENCE");
}

#[test]
fn a_mission() {
    let engines = (-5e-5f64).exp() * (1.0 - (-9.5e-4f64).exp_m1().powi(2));
    let gear = (-(9.75f64 / 20_000.0).powf(1.5)).exp();
    expect(&format!("{SYSTEM}/flight.toml"), 1e-13, &[("reliability", engines * gear)]);
}

#[test]
fn the_worked_plant_prints_what_the_manual_shows() {
    let page = std::fs::read_to_string(crate::run::root().join("docs/plants.md")).unwrap();
    let printed = summary(page.lines().find_map(|line| line.strip_prefix("rel ")).unwrap());
    let shown = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(shown.lines().all(|line| printed.contains(line)), "{printed}");
}
