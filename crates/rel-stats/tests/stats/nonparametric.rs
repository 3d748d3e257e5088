use rel_stats::prelude::*;
use rel_stats::*;

use crate::{assert_close, censored, life, mixed, small};

fn heat_exchanger() -> LifeData {
    let year = |year: f64, failed, removed| {
        [
            Observation::interval(year - 1.0, year).with_count(failed),
            Observation::suspension(year).with_count(removed),
        ]
    };
    LifeData::new([year(1.0, 4, 99), year(2.0, 5, 95), year(3.0, 2, 95)].concat()).unwrap()
}

#[test]
fn kaplan_meier_and_nelson_aalen_match_a_hand_calculation() {
    let at_44 = KaplanMeier::new(&small()).unwrap().reliability(44.0).unwrap();
    assert_close(at_44.value, 0.9 * 7.0 / 9.0 * 5.0 / 6.0, 1e-15);
    assert_close(
        at_44.se.unwrap(),
        at_44.value * (1.0 / 90.0 + 2.0 / 63.0 + 1.0 / 30.0_f64).sqrt(),
        1e-14,
    );
    let hazard = NelsonAalen::new(&small()).unwrap().cumulative_hazard(50.0).unwrap();
    assert_close(hazard.value, 0.1 + 2.0 / 9.0 + 1.0 / 6.0, 1e-15);
    assert_eq!(KaplanMeier::new(&small()).unwrap().quantile(0.5).unwrap().value, 58.0);
    assert_close(
        KaplanMeier::new(&small()).unwrap().reliability(5.0).unwrap().lower,
        0.025f64.powf(0.1),
        1e-14,
    );
}

#[test]
fn a_unit_is_not_at_risk_at_the_time_of_its_entry() {
    let rows = [
        Observation::failure(2.0),
        Observation::suspension(5.0),
        Observation::failure(4.0).with_entry(2.0),
    ];
    let steps: Vec<_> = KaplanMeier::new(&LifeData::new(rows).unwrap())
        .unwrap()
        .steps()
        .map(|step| step.at_risk)
        .collect();
    assert_eq!(steps, [2, 2]);
}

#[test]
fn turnbull_without_intervals_is_kaplan_meier() {
    let late = censored(&life("gamma(shape=2, rate=1)"), 3000, 1);
    let late = late
        .observations()
        .zip(0..)
        .map(|(row, i)| row.with_entry(f64::from(i % 3) * 0.3 * row.lower()));
    for data in [small(), LifeData::new(late).unwrap()] {
        let turnbull = Turnbull::new(&data).unwrap();
        for step in KaplanMeier::new(&data)
            .unwrap()
            .steps()
            .step_by(37)
            .filter(|step| step.reliability.value > 0.0)
        {
            assert_close(
                turnbull.reliability(step.time).unwrap().value,
                step.reliability.value,
                1e-9,
            );
            assert_close(
                turnbull.reliability(step.time).unwrap().lower,
                step.reliability.lower,
                1e-7,
            );
        }
    }
}

/// At the maximum, no time at all would raise the likelihood by taking some probability.
#[test]
fn turnbull_meets_the_condition_for_a_maximum_in_probabilities() {
    for seed in 0..40 {
        let rows =
            crate::mixed_rows(&life("weibull(shape=2, scale=9)"), 5 + 12 * seed as usize, seed);
        let rows: Vec<Observation> = rows
            .into_iter()
            .filter(|row| row.entry() == 0.0 && (seed % 2 == 0 || row.lower() < row.upper()))
            .collect();
        let data = LifeData::new(rows.clone()).unwrap();
        let holds =
            |row: &Observation, t: f64| t == row.upper() || (row.lower() < t && t < row.upper());
        let estimate = Turnbull::new(&data).unwrap();
        let chance = |row: &Observation| {
            estimate
                .intervals()
                .filter(|cell| holds(row, cell.upper))
                .map(|cell| cell.probability)
                .sum::<f64>()
        };
        let weights: Vec<f64> = rows.iter().map(|row| row.count() as f64 / chance(row)).collect();
        for time in rows.iter().map(Observation::upper) {
            let slope: f64 = rows
                .iter()
                .zip(&weights)
                .filter(|pair| holds(pair.0, time))
                .map(|pair| pair.1)
                .sum();
            assert!(slope <= data.units() as f64 * (1.0 + 1e-8), "seed {seed}");
        }
    }
}

#[test]
fn turnbull_converges_with_late_entry_and_many_rows() {
    let truth = life("weibull(shape=2, scale=9)");
    for seed in 0..30 {
        assert!(
            Turnbull::new(&mixed(&truth, 10 + 20 * seed as usize, seed)).unwrap().optimality_gap()
                < 1e-7
        );
    }
    let estimate = Turnbull::new(&mixed(&truth, 40_000, 1)).unwrap();
    assert_close(estimate.reliability(9.0).unwrap().value, (-1f64).exp(), 0.03);
}

#[test]
fn the_life_table_matches_the_heat_exchanger_example() {
    let rows = LifeTable::new(&heat_exchanger()).unwrap().rows();
    let turnbull = Turnbull::new(&heat_exchanger()).unwrap();
    assert_close(rows[2].reliability.value, 296.0 / 300.0 * 192.0 / 197.0 * 95.0 / 97.0, 1e-14);
    let greenwood: f64 = 4.0 / (300.0 * 296.0) + 5.0 / (197.0 * 192.0) + 2.0 / (97.0 * 95.0);
    assert_close(
        rows[2].reliability.se.unwrap(),
        rows[2].reliability.value * greenwood.sqrt(),
        1e-13,
    );
    assert_close(turnbull.reliability(3.0).unwrap().upper, rows[2].reliability.upper, 1e-9);
    let grouped = LifeTable::from_periods(&small(), &[50.0, 100.0]).unwrap().rows();
    assert_eq!((grouped[0].at_risk, grouped[0].failures, grouped[1].at_risk), (9.5, 4, 5.0));
}

#[test]
fn ranks_are_adjusted_for_suspensions() {
    let ranks = Ranks::new(&small()).unwrap();
    let adjusted: Vec<f64> = ranks.iter().map(|pair| pair.1).collect();
    assert_eq!(adjusted[..4], [1.0, 2.0, 3.0, 3.0 + 8.0 / 7.0]);
    assert_close(
        ranks.points(RankMethod::Median).next().unwrap().probability,
        1.0 - 0.5f64.powf(0.1),
        1e-13,
    );
    let first = ranks.estimate(1.0, RankMethod::Empirical, Confidence::default()).unwrap();
    assert_close(first.upper, 1.0 - 0.025f64.powf(0.1), 1e-13);
}

#[test]
fn binomial_bounds_match_their_published_values() {
    let exact = exact_proportion(15, 50, Confidence::default()).unwrap();
    assert_close(exact.lower, 0.17862, 3e-5);
    assert_close(exact.upper, 0.44608, 2e-5);
    assert_close(
        1.0 - normal_proportion(15, 50, Confidence::default()).unwrap().upper,
        0.573,
        1e-3,
    );
    assert_close(
        1.0 - ToleranceBound::solve_reliability(50, 1, 0.95).unwrap().reliability,
        0.058155,
        1e-5,
    );
    assert_close(
        1.0 - ToleranceBound::solve_reliability(50, 15, 0.95).unwrap().reliability,
        0.40262,
        2e-5,
    );
    assert_close(ToleranceBound::solve_confidence(50, 10, 0.75).unwrap().confidence, 0.83632, 1e-5);
    assert_eq!(
        [0.9, 0.99].map(|r| ToleranceBound::solve_units(1, r, 0.95).unwrap().units),
        [29, 299]
    );
    assert_eq!(ToleranceBound::solve_rank(50, 0.597, 0.95).unwrap().rank, 15);
    assert!(ToleranceBound::solve_rank(28, 0.9, 0.95).unwrap_err().to_string().contains("29"));
}

#[test]
fn the_ttt_plot_tells_the_course_of_the_hazard() {
    for (text, trend) in [
        ("exponential(mean=3)", HazardTrend::Constant),
        ("weibull(shape=2.5, scale=3)", HazardTrend::Increasing),
        ("weibull(shape=0.6, scale=3)", HazardTrend::Decreasing),
        (
            "competing(weibull(shape=0.5, scale=20), weibull(shape=6, scale=5))",
            HazardTrend::Bathtub,
        ),
        (
            "piecewise-constant(times=[1, 1.4], rates=[0.2, 2.5, 0.3])",
            HazardTrend::UpsideDownBathtub,
        ),
    ] {
        assert_eq!(TttPlot::new(&censored(&life(text), 600, 2)).unwrap().trend(), trend, "{text}");
    }
    // The scaled values 0.3 and 0.5 sum to 0.8, and two uniforms do so or less with chance 0.32.
    assert_close(
        TttPlot::new(&LifeData::complete(&[1.0, 2.0, 7.0]).unwrap()).unwrap().test().p_value,
        0.64,
        1e-14,
    );
    assert_close(
        TttPlot::new(&small()).unwrap().points().nth(3).unwrap().scaled_ttt,
        374.0 / 518.0,
        1e-14,
    );
}

#[test]
fn without_censoring_incidence_is_a_binomial_proportion() {
    let mut rows = LifeData::builder().with_labels(["mode"]);
    for i in 0..30 {
        rows.push_with(
            Observation::failure(f64::from(1 + i / 2)),
            &[],
            &[if i % 3 == 0 { "a" } else { "b" }],
        )
        .unwrap();
    }
    let incidence =
        CumulativeIncidence::new(&rows.build().unwrap(), "a").unwrap().at(11.0).unwrap();
    assert_close(incidence.value, 8.0 / 30.0, 1e-14);
    assert_close(incidence.se.unwrap(), (8.0 * 22.0 / 27_000.0_f64).sqrt(), 1e-13);
}

#[test]
fn a_method_refuses_censoring_that_it_cannot_use() {
    let (inspected, late) =
        (heat_exchanger(), LifeData::new([Observation::failure(3.0).with_entry(1.0)]).unwrap());
    assert!(
        KaplanMeier::new(&inspected).is_err()
            && TttPlot::new(&inspected).is_err()
            && Weibayes::new(&inspected, 1.0).is_err()
    );
    assert!(
        Ranks::new(&late).is_err()
            && LifeTable::new(&late).is_err()
            && fit_moments(Family::Exponential, &late).is_err()
    );
}

#[test]
fn ages_that_nobody_watched_are_named() {
    let rows = [
        Observation::failure(20.0).with_entry(15.0),
        Observation::suspension(30.0).with_entry(15.0),
        Observation::suspension(90.0).with_entry(50.0),
    ];
    let data = LifeData::new(rows).unwrap();
    for warnings in [
        KaplanMeier::new(&data).unwrap().warnings(),
        NelsonAalen::new(&data).unwrap().warnings(),
        Turnbull::new(&data).unwrap().warnings(),
    ] {
        assert!(
            warnings[0].contains("before the age 15") && warnings[1].contains("30 and 50"),
            "{warnings:?}"
        );
    }
    assert!(KaplanMeier::new(&small()).unwrap().warnings().is_empty());
}

#[test]
fn late_entrants_do_not_vouch_for_the_ages_before_them() {
    let rows = [
        Observation::suspension(200.0),
        Observation::suspension(200.0).with_entry(99.0).with_count(1000),
        Observation::failure(150.0).with_entry(99.0),
    ];
    let data = LifeData::new(rows).unwrap();
    // One unit that survives gives the binomial bound of one trial.
    assert_close(KaplanMeier::new(&data).unwrap().reliability(100.0).unwrap().lower, 0.025, 1e-12);
    assert_close(Turnbull::new(&data).unwrap().reliability(100.0).unwrap().lower, 0.025, 1e-12);
}
