//! Fitting to repair histories.

use rel_dist::{Life, Weibull};
use rel_num::Random;
use rel_renewal::{
    ErrorKind, IntervalCounts, MeanCumulativeFunction, Repair, RepairData, RepairModel,
    RepairProcess, RepairRanking, Trend,
};
use rel_stats::Confidence;

use crate::{assert_close, life};

fn histories(file: &str) -> RepairData {
    let mut events = RepairData::builder();
    for row in file.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
        let time = row[1].parse().unwrap();
        if row[2] == "F" { events.failures(row[0], time, 1) } else { events.end(row[0], time) }
            .unwrap();
    }
    events.build().unwrap()
}

fn valve_seats() -> RepairData {
    histories(include_str!("../../../../docs/data/valve_seat.csv"))
}

/// Units of a Weibull of scale 1, the k-th of which is watched from `k * stagger` to `end`.
fn simulated(
    shape: f64,
    repair: &str,
    units: u32,
    (stagger, end): (f64, f64),
    seed: u64,
) -> RepairData {
    let process =
        RepairProcess::new(Weibull::new(shape, 1.0).unwrap(), repair.parse().unwrap()).unwrap();
    let (mut events, mut random) = (RepairData::builder(), Random::new(seed));
    for unit in 0..units {
        let (name, entry, end) =
            (unit.to_string(), stagger * f64::from(unit), end * (1.0 - 0.3 * random.uniform()));
        for time in
            process.sample(end, &mut random).unwrap().into_iter().filter(|&time| time > entry)
        {
            events.failures(&name, time, 1).unwrap();
        }
        events.entry(&name, entry).and_then(|()| events.end(&name, end)).unwrap();
    }
    events.build().unwrap()
}

#[test]
fn the_valve_seats() {
    let data = valve_seats();
    let fit = RepairModel::PowerLaw.fit(&data).unwrap();
    assert_close(fit.parameter("shape").unwrap().value, 1.399579266953, 1e-9);
    assert_close(fit.parameter("scale").unwrap().value, 553.6430212095, 1e-9);
    assert_close(fit.log_likelihood(), -346.4902988772, 1e-11);
    assert_close(Trend::new(&data).unwrap().laplace_z, 2.378692775207, 1e-11);
    let mcf = MeanCumulativeFunction::new(&data);
    for (t, mean, se) in
        [(206.0, 0.3170731707317, 0.08752682525996), (653.0, 1.542687513557, 0.3116560747506)]
    {
        assert_close(mcf.at(t).unwrap().value, mean, 1e-11);
        assert_close(mcf.at(t).unwrap().se.unwrap(), se, 1e-11);
    }
    let bins = data.binned_rate(7, Confidence::default()).unwrap();
    assert_eq!(bins.iter().map(|bin| bin.failures).sum::<u64>(), 48);
    assert_close(bins.iter().map(|bin| bin.exposure).sum(), data.exposure(), 1e-13);
}

#[test]
fn robust_errors_with_late_entry_follow_their_definition() {
    let data = simulated(2.0, "minimal", 9, (0.15, 2.5), 4);
    let is_at_risk =
        |unit: &rel_renewal::RepairHistory, t: f64| unit.entry() < t && t <= unit.end();
    let residual = |unit: &rel_renewal::RepairHistory| {
        let times = data
            .histories()
            .iter()
            .flat_map(|other| other.failures())
            .filter(|&&t| t <= 2.2 && is_at_risk(unit, t));
        let term = |t: &f64| {
            let at_risk =
                data.histories().iter().filter(|other| is_at_risk(other, *t)).count() as f64;
            (f64::from(unit.failures().contains(t)) - 1.0 / at_risk) / at_risk
        };
        times.map(term).sum::<f64>()
    };
    let variance: f64 = data.histories().iter().map(|unit| residual(unit).powi(2)).sum();
    assert_close(
        MeanCumulativeFunction::new(&data).at(2.2).unwrap().se.unwrap(),
        variance.sqrt(),
        1e-12,
    );
}

#[test]
fn one_unit_has_closed_forms() {
    let times = [3.0, 9.0, 14.0, 16.0, 19.0];
    for (end, free) in [(Some(20.0), 5), (None, 4)] {
        let (data, last) = (RepairData::one_unit(&times, end).unwrap(), end.unwrap_or(19.0));
        let logs: f64 = times.iter().map(|time| (last / time).ln()).sum();
        let fit = RepairModel::PowerLaw.fit(&data).unwrap();
        assert_close(fit.parameter("shape").unwrap().value, 5.0 / logs, 1e-9);
        assert_close(fit.parameter("shape").unwrap().se.unwrap(), 5.0f64.sqrt() / logs, 1e-6);
        assert_close(fit.expected_failures(&[last]).unwrap()[0].value, 5.0, 1e-9);
        let trend = Trend::new(&data).unwrap();
        assert_close(trend.mil_hdbk_chi_square, 2.0 * logs, 1e-13);
        assert_eq!(trend.degrees_of_freedom, 2 * free);
        let slope = RepairModel::LogLinear.fit(&data).unwrap().parameter("beta1").unwrap().value;
        assert_close(last / -(-slope * last).exp_m1() - 1.0 / slope, 61.0 / 5.0, 1e-9);
        assert_close(
            RepairModel::Constant.fit(&data).unwrap().parameter("rate").unwrap().value,
            5.0 / last,
            1e-9,
        );
    }
}

#[test]
fn each_model_recovers_its_parameters_and_wins_the_ranking() {
    for (model, repair, name, truth, stagger) in [
        (RepairModel::Kijima1, "kijima1(q=0.2)", "q", 0.2, 0.0),
        (RepairModel::Kijima2, "kijima2(q=0.6)", "q", 0.6, 0.0),
        (RepairModel::QuasiRenewal, "quasi-renewal(alpha=0.93)", "alpha", 0.93, 0.0),
        (RepairModel::PowerLaw, "minimal", "scale", 1.0, 0.05),
    ] {
        let ranking = RepairRanking::new(&simulated(2.5, repair, 50, (stagger, 6.0), 1)).unwrap();
        let fit = ranking.best().clone().with_confidence(Confidence::two_sided(0.999).unwrap());
        assert_eq!(fit.model(), model);
        assert!(
            fit.parameter(name).unwrap().contains(truth)
                && fit.parameter("shape").unwrap().contains(2.5),
            "{:?}",
            fit.parameters()
        );
    }
}

/// The likelihood of type I from its definition, at the best scale.
fn plain_likelihood(data: &RepairData, shape: f64, q: f64) -> f64 {
    let (n, mut hazards, mut logs) = (data.failures() as f64, 0.0, 0.0);
    for unit in data.histories() {
        let mut last = 0.0;
        for &time in unit.failures() {
            hazards += (q * last + time - last).powf(shape) - (q * last).powf(shape);
            logs += (q * last + time - last).ln();
            last = time;
        }
        hazards += (q * last + unit.end() - last).powf(shape) - (q * last).powf(shape);
    }
    n * (shape * n / hazards).ln() + (shape - 1.0) * logs - n
}

#[test]
fn no_point_of_a_fine_grid_beats_the_fit() {
    for seed in 0..25 {
        let data =
            simulated([0.7, 1.1, 1.8][seed as usize % 3], "kijima1(q=0.05)", 3, (0.0, 9.0), seed);
        let fit = RepairModel::Kijima1.fit(&data).unwrap();
        let [shape, q] = ["shape", "q"].map(|name| fit.parameter(name).unwrap());
        assert_close(fit.log_likelihood(), plain_likelihood(&data, shape.value, q.value), 1e-8);
        for trial in (0..=60).map(|k| (f64::from(k) / 60.0).powi(4)) {
            let best = (-40..40)
                .map(|k| plain_likelihood(&data, 1.04f64.powi(k), trial))
                .fold(f64::MIN, f64::max);
            assert!(best <= fit.log_likelihood() + 1e-9, "seed {seed}, q {trial}");
            assert!(
                best < fit.log_likelihood() - 1.921 || q.contains(trial),
                "seed {seed}, q {trial}, {q}"
            );
        }
    }
}

#[test]
fn tied_failures_get_a_regular_maximum_and_a_warning() {
    for data in [
        valve_seats(),
        histories(include_str!("../../../../docs/data/hard/kijima_tied_failures.csv")),
    ] {
        for model in [RepairModel::Kijima1, RepairModel::Kijima2] {
            let fit = model.fit(&data).unwrap();
            assert!(fit.warnings()[0].contains("same time"));
            assert!(fit.parameter("q").unwrap().value > 1e-3, "{:?}", fit.parameters());
        }
        assert_eq!(RepairModel::QuasiRenewal.fit(&data).unwrap_err().kind(), ErrorKind::NoAnswer);
    }
}

#[test]
fn data_without_a_maximum() {
    for (times, end, model) in [
        (&[][..], Some(5.0), RepairModel::Constant),
        (&[5.0], None, RepairModel::PowerLaw),
        (&[5.0], None, RepairModel::LogLinear),
        (&[5.0], None, RepairModel::Kijima1),
        (&[1.0, 2.0, 3.0], None, RepairModel::Renewal),
    ] {
        let error = model.fit(&RepairData::one_unit(times, end).unwrap()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoAnswer, "{model}: {error}");
    }
}

#[test]
fn counts_in_intervals_that_fit_exactly() {
    let (mut squares, mut doubling) = (IntervalCounts::new(), IntervalCounts::new());
    for k in 0..5u32 {
        let (from, to) = (10.0 * f64::from(k), 10.0 * f64::from(k + 1));
        squares.push(from, to, u64::from((2 * k + 1) * (k + 1)), f64::from(k + 1)).unwrap();
        doubling.push(from, to, 1 << k, 1.0).unwrap();
    }
    let power = RepairModel::PowerLaw.fit_counts(&squares).unwrap();
    assert_close(power.parameter("shape").unwrap().value, 2.0, 1e-9);
    assert_close(power.parameter("scale").unwrap().value, 10.0, 1e-9);
    assert_close(power.forecast(10.0, 0).unwrap().expected_failures, 55.0, 1e-8);
    let rising = RepairModel::LogLinear.fit_counts(&doubling).unwrap();
    assert_close(rising.parameter("beta1").unwrap().value, 2f64.ln() / 10.0, 1e-9);
}

#[test]
fn forecasts_start_from_the_state_of_each_unit() {
    let data = simulated(2.5, "kijima1(q=0.2)", 30, (0.0, 5.0), 2);
    let fit = RepairModel::Kijima1.fit(&data).unwrap();
    let Repair::Kijima1 { q, .. } = fit.repair() else { panic!("not type I") };
    let rate = |unit: &rel_renewal::RepairHistory| {
        fit.life().hazard(unit.end() - (1.0 - q) * unit.failures().last().unwrap())
    };
    let soon = fit.forecast(0.01, 1).unwrap();
    let want = 0.01 * data.histories().iter().map(rate).sum::<f64>();
    assert!(
        (soon.expected_failures - want).abs() < 4.0 * soon.simulation_error + 0.01 * want,
        "{soon:?} {want}"
    );
    let later = fit.forecast(2.0, 1).unwrap();
    assert!(later.lower < later.expected_failures && later.expected_failures < later.upper);
    let truth =
        RepairProcess::new(life("weibull(shape=2.5, scale=1)"), Repair::kijima1(0.2).unwrap())
            .unwrap();
    assert!(
        fit.expected_failures(&[4.0]).unwrap()[0]
            .contains(truth.solve(4.0).unwrap().expected_failures(4.0))
    );

    let shrinking = RepairModel::QuasiRenewal
        .fit(&simulated(3.0, "quasi-renewal(alpha=0.85)", 5, (0.0, 4.0), 3))
        .unwrap();
    let (near, far) = (shrinking.forecast(0.2, 0).unwrap(), shrinking.forecast(20.0, 0).unwrap());
    assert_eq!(
        (near.expected_failures, near.explosion_probability, far.explosion_probability),
        (f64::INFINITY, Some(0.0), Some(1.0))
    );
    assert!(near.upper < 20.0 && far.median == f64::INFINITY);
    assert_eq!(shrinking.expected_failures(&[1.0]).unwrap()[0].value, f64::INFINITY);
    assert!(shrinking.capped_failures(&[1.0], 10).unwrap()[0].upper < 2.0);
}

#[test]
fn every_counted_unit_runs_on_once() {
    let staggered =
        [(0.0, 500.0, 1.0), (500.0, 1000.0, 1.0), (0.0, 400.0, 1.0), (400.0, 900.0, 1.0)];
    let with_gaps = [(0.0, 100.0, 10.0), (101.0, 200.0, 5.0), (201.0, 300.0, 10.0)];
    for (intervals, units) in [(&staggered[..], 2.0), (&with_gaps, 10.0)] {
        let mut counts = IntervalCounts::new();
        intervals.iter().for_each(|&(from, to, units)| counts.push(from, to, 1, units).unwrap());
        let exposure: f64 = intervals.iter().map(|(from, to, units)| (to - from) * units).sum();
        let forecast =
            RepairModel::Constant.fit_counts(&counts).unwrap().forecast(100.0, 0).unwrap();
        assert_close(
            forecast.expected_failures,
            units * 100.0 * intervals.len() as f64 / exposure,
            1e-8,
        );
    }
}

#[test]
fn a_unit_watched_alone_has_poisson_errors_and_gaps_are_named() {
    let mut events = RepairData::builder();
    [10.0, 20.0, 30.0].iter().for_each(|&time| events.failures("a", time, 1).unwrap());
    events.end("a", 45.0).unwrap();
    events.entry("b", 50.0).unwrap();
    events.failures("b", 70.0, 1).unwrap();
    let mcf = MeanCumulativeFunction::new(&events.build().unwrap());
    assert_close(mcf.at(40.0).unwrap().se.unwrap(), 3f64.sqrt(), 1e-14);
    assert!(mcf.warnings()[0].contains("45 and 50"));
}
