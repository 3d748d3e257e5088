//! Commands on maintenance policies, warranties and spares.

use insta::assert_snapshot;

use crate::run::{check_known_answers, json, refuse, summary};

const LIFE: &str = "--life 'weibull(shape=2, scale=2000)'";
const COSTS: &str = "--planned-cost 1 --failure-cost 20";

#[test]
fn answers_match_independent_values() {
    check_known_answers(include_str!("known/policy.txt"));
}

#[test]
fn printed_summaries() {
    assert_snapshot!("age", summary(&format!("policy age {LIFE} {COSTS}")));
    assert_snapshot!("compare", summary(&format!("policy compare {LIFE} {COSTS} --repair-cost 8")));
    assert_snapshot!("fleet", summary("policy fleet docs/data/fleet.csv"));
    assert_snapshot!(
        "warranty",
        summary(&format!("warranty fixed {LIFE} --period 500 --claim-cost 80"))
    );
    assert_snapshot!("spares", summary(&format!("spares {LIFE} --units 40 --horizon 3000")));
}

#[test]
fn a_repair_history_gives_an_overhaul_interval() {
    let result = json("analyze docs/data/valve_seat.csv --planned-cost 1 --failure-cost 4");
    let [shape, scale] =
        ["shape", "scale"].map(|name| result["fit"]["parameters"][name]["value"].as_f64().unwrap());
    // The closed form of periodic replacement with minimal repair.
    let want = scale * (4.0 * (shape - 1.0)).powf(-1.0 / shape);
    assert!((result["replacement"]["interval"].as_f64().unwrap() / want - 1.0).abs() < 1e-8);
}

#[test]
fn bad_settings_are_named() {
    refuse(
        &format!("policy age {LIFE} --planned-cost=-1 --failure-cost 5"),
        2,
        "planned cost is -1",
    );
    refuse(
        &format!("policy block {LIFE} {COSTS} --repair 'quasi-renewal(alpha=0.9)'"),
        2,
        "--max-failures",
    );
}

#[test]
fn a_flag_that_would_do_nothing_is_refused() {
    let unit = format!("availability {LIFE} --repair-time 'fixed(value=5)' --at 10");
    refuse(&format!("{unit} --age 100 --tolerance 1e-6"), 2, "--tolerance");
    refuse(
        &format!("{unit} --repair perfect --minimal-repair-time 'fixed(value=1)'"),
        2,
        "minimal",
    );
    refuse(&format!("renewal {LIFE} --stationary --gaps 2"), 2, "--gaps");
    refuse("fit docs/data/genfan.csv --ranks median", 2, "--method rank-x");
    refuse("wear docs/data/pad_wear.csv --model wiener --resolution 0.5", 2, "resolution");
}

#[test]
fn a_remedy_names_only_flags_of_its_command() {
    let shrinking = format!("{LIFE} --repair 'quasi-renewal(alpha=0.9)'");
    refuse(&format!("warranty fixed {shrinking} --period 500"), 1, "is infinite\n");
}

#[test]
fn a_fleet_chart_puts_the_greatest_saving_first() {
    let folder = tempfile::tempdir().unwrap();
    let [table, chart] = ["fleet.csv", "fleet.svg"].map(|name| folder.path().join(name));
    let assets = "asset,shape,scale,planned_cost,failure_cost\nrelay,1,100,1,9\nbelt,3,100,1,9\n";
    std::fs::write(&table, assets).unwrap();
    summary(&format!("policy fleet '{}' --plot '{}'", table.display(), chart.display()));
    let svg = std::fs::read_to_string(chart).unwrap();
    assert!(svg.find("belt").unwrap() < svg.find("relay").unwrap());
}

#[test]
fn a_rough_life_still_has_claims_in_two_dimensions() {
    let life = "marshall-olkin(first=0.5, second=0.2, both=0.3)";
    let result = json(&format!("warranty fixed --life '{life}' --period 3 --usage 3"));
    // A simulation of the definition gives 1.278, with a standard error of 0.002.
    assert!((result["expected_claims"].as_f64().unwrap() / 1.278 - 1.0).abs() < 5e-3);
}

#[test]
fn settings_that_conflict_or_go_unused_are_named() {
    let test = "alt docs/data/motors.csv --stress temp_c=arrhenius";
    refuse(&format!("{test} --use temp_c=130 --use temp_c=100"), 2, "two levels");
    let dated = json("fit docs/data/genfan.csv --as-of 2025-06-30");
    assert!(dated["warnings"].to_string().contains("as-of"));
}
