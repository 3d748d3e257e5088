//! Commands that evaluate a model with no data.

use crate::run::{copy_of_data, expect, json, refuse, summary_in};

const MODEL: &str = "docs/data/models/pump_and_pair.toml";

#[test]
fn a_planned_curve_follows_duanes_law() {
    let line =
        "growth-plan --initial-mtbf 50 --initial-time 100 --growth-rate 0.5 --at 400 --target 300";
    let values = [("at.0.mtbf", 200.0), ("at.0.expected_failures", 4.0), ("target.time", 900.0)];
    expect(line, 1e-12, &values);
    refuse(&line.replace("0.5", "1"), 2, "below 1");
}

#[test]
fn a_bivariate_life_has_its_closed_forms() {
    let line = "bivariate --life 'fgm(age_rate=1, usage_rate=2, dependence=1)' --age 1 --usage 0.5";
    let lasts = (-1_f64).exp();
    let cdf = (1.0 - lasts).powi(2) * (1.0 + lasts * lasts);
    expect(line, 1e-12, &[("at.0.cdf", cdf), ("correlation", 0.25), ("usage_sd", 0.5)]);
}

#[test]
fn a_budget_is_spent_in_full() {
    let line = format!(
        "quality-budget {MODEL} --budget 12 --upgrade 'pump,left,right=cost(price=1, fixed=2)'"
    );
    let given = json(&line)["mean_life_as_given"].as_f64().unwrap();
    expect(&line, 1e-9, &[("upgrades.pump,left,right.factor", 2.0), ("mean_life", 2.0 * given)]);
    refuse(&line.replace("cost(", "("), 2, "is not an upgrade");
}

#[test]
fn each_has_a_chart_with_data() {
    let folder = copy_of_data();
    let life = "--life 'weibull(shape=2, scale=10)'";
    let lines = [
        format!("stochastic-order {life}"),
        "bivariate --life 'hunter(age_rate=0.5, usage_rate=2.5e-5, rho=0.6)'".to_owned(),
        format!(
            "collapsible {life} --by-usage 'gamma-usage(shape_rate=2, rate=1, effect=0.01)' \
             --age 4 --usage 8"
        ),
        "wear-paths --wear 'wiener(drift=1, sigma=2)' --interval 1 --horizon 9 --paths 12"
            .to_owned(),
        "diffusion --drift 1 --drift-power 2 --sigma 1 --threshold 8 --at 4".to_owned(),
        format!("quality-budget {MODEL} --budget 12 --upgrade 'pump=cost(price=1)'"),
        "growth-plan --initial-mtbf 50 --initial-time 100 --growth-rate 0.5 --target 300"
            .to_owned(),
        format!("policy counts {life} --interval 5 --horizon 12"),
        format!("warranty renewing {life} --period 5 --discount-rate 0.1"),
    ];

    for line in lines {
        summary_in(folder.path(), &format!("{line} --plot p.svg --output t.csv"));
        let chart = std::fs::read_to_string(folder.path().join("p.svg")).expect(&line);
        let has_data = [r#"stroke-width="2""#, "v16H"].iter().any(|mark| chart.contains(mark));
        assert!(has_data && !chart.contains("NaN"), "{line}");
        std::fs::remove_file(folder.path().join("p.svg")).unwrap();
    }
}
