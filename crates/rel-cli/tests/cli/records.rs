//! Groups, work orders and warranty returns, from the command line.

use serde_json::Value;

use crate::run::{copy_of_data, json, refuse, summary_in};

const SEALS: &str = "docs/data/records/seals.csv";
const ORDERS: &str = "docs/data/records/pump_orders.csv";
const RETURNS: &str = "docs/data/records/returns.csv";

#[test]
fn a_group_is_what_its_rows_give_alone() {
    for command in ["fit", "survival", "forecast --horizon 500", "analyze"] {
        let mut group = json(&format!("{command} {SEALS} --by Part"))["groups"]["PTFE"].clone();
        let alone = json(&format!("{command} {SEALS} --where Part=PTFE"));
        group["b10"] = alone["b10"].clone();
        for (key, value) in alone.as_object().unwrap() {
            assert_eq!(&group[key], value, "{command}: {key}");
        }
    }
}

#[test]
fn a_group_without_failures_has_a_bound_and_spoils_no_other() {
    let answer = json(&format!("fit {SEALS} --by Part"));
    let ceramic = &answer["groups"]["Ceramic"];
    assert!(ceramic["error"].is_string() && ceramic["bound"]["b10"].as_f64() > Some(0.0));
    assert_eq!(answer["comparison"]["groups"].as_array().unwrap().len(), 3);

    refuse(&format!("fit {SEALS} --by Site --where Part=Ceramic"), 1, "no failures");
    refuse(&format!("fit {SEALS} --by Maker"), 2, "Maker");
}

#[test]
fn the_derived_lives_give_the_same_fits_and_decisions() {
    let folder = copy_of_data();
    let costs = "--planned-cost 700 --failure-cost 4800 --json";
    let run = |line: String| -> Value {
        serde_json::from_str(&summary_in(folder.path(), &line)).unwrap()
    };
    let orders =
        run(format!("work-orders {ORDERS} --from 2022-01-01 --lives --output l.csv {costs}"));
    let lives = run(format!("analyze l.csv --where component=Seal {costs}"));

    let seal = &orders["components"]["Seal"];
    for (derived, read) in [
        (&seal["weibull"]["shape"]["value"], &lives["weibull_shape"]["value"]),
        (&seal["decision"]["interval"], &lives["decision"]["interval"]),
    ] {
        assert!((derived.as_f64().unwrap() / read.as_f64().unwrap() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn orders_are_all_accounted_for_and_a_trend_withholds_the_plan() {
    let answer =
        json(&format!("work-orders {ORDERS} --from 2021-06-01 --retired P-101=2023-01-01"));
    let count = |key: &str| answer["orders"][key].as_u64().unwrap();
    let others = count("merged") + count("before_start") + count("left_out");
    assert_eq!(count("events") + others, count("read"));
    assert_eq!(answer["orders"]["entries"].as_array().unwrap().len() as u64, others);

    assert_eq!(answer["components"]["Coupling"]["advice"], "not-renewed");
    for due in answer["due"].as_array().unwrap() {
        assert!(due["age"].as_f64() >= due["interval"].as_f64());
        assert!(due["unit"] != "P-101" && due["component"] != "Coupling");
    }
    refuse(&format!("analyze {ORDERS}"), 2, "rel work-orders");
}

#[test]
fn each_report_has_its_charts() {
    let folder = copy_of_data();
    let reports = [
        (
            format!("fit {SEALS} --by Part"),
            "Weibull probability plot|Likelihood contours|B10 life of",
        ),
        (format!("work-orders {ORDERS}"), "Cost by component|Cost by unit|How often, and for how"),
        (format!("forecast {RETURNS} --horizon 6 --warranty 12 --back-test 2"), "Returns in each"),
    ];
    for (line, titles) in reports {
        summary_in(folder.path(), &format!("{line} --report r.html"));
        let page = std::fs::read_to_string(folder.path().join("r.html")).unwrap();
        assert!(!page.contains("No chart can be drawn") && !page.contains("NaN"), "{line}");
        for title in titles.split('|') {
            assert!(page.contains(&format!("<title>{title}")), "{line}: {title}");
        }
    }
}
