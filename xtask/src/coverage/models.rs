//! The checks that models make of themselves, and their bounds, in samples from known models.

use rayon::prelude::*;
use reliability::Result;
use reliability::dist::StressLaw;
use reliability::num::special::normal;
use reliability::prelude::*;
use reliability::renewal::FleetComparison;
use reliability::stats::{HypothesisTest, PathShape, WearFit, WearStress};

use crate::table;

/// Small samples and large: of units for wear and repairs, and a fifth of the units for life tests.
const SIZES: [usize; 2] = [10, 40];
/// That at which a check warns.
const LEVEL: f64 = 0.01;

/// For each row of the table, whether the check gave an alarm or the bounds held the truth.
type Outcomes = Vec<(&'static str, Result<bool>)>;
type Subject = fn(usize, &mut Random) -> Result<Outcomes>;

const SUBJECTS: [Subject; 10] = [
    linear_path,
    wiener,
    gamma,
    like_units,
    destructive,
    accelerated,
    cox,
    unlike_fleet,
    like_fleets,
    varying_shape,
];

fn alarm(test: Result<HypothesisTest>) -> Result<bool> {
    test.map(|test| test.p_value < LEVEL)
}

fn alarm_of(test: Option<HypothesisTest>) -> Result<bool> {
    alarm(test.ok_or_else(|| reliability::Error::no_answer("there is no test")))
}

fn holds(estimate: Result<Estimate>, truth: f64) -> Result<bool> {
    estimate.map(|estimate| estimate.contains(truth))
}

/// Each unit is measured at the ages 0 to 8; `path` gives a unit's next value from its last.
fn paths(units: usize, path: &mut dyn FnMut(usize, f64, f64) -> f64) -> Result<WearData> {
    let mut rows = WearData::builder();
    for unit in 0..units {
        let mut value = 0.0;
        for age in (0..=8).map(f64::from) {
            value = path(unit, age, value);
            rows.push(&unit.to_string(), age, value)?;
        }
    }
    rows.build()
}

fn linear_path(units: usize, random: &mut Random) -> Result<Outcomes> {
    let lines: Vec<_> =
        (0..units).map(|_| [0.5 * random.normal(), 1.0 + 0.2 * random.normal()]).collect();
    let data = paths(units, &mut |unit, age, _| {
        lines[unit][0] + lines[unit][1] * age + 0.3 * random.normal()
    })?;
    let fit = WearModel::LinearPath.fit(&data)?;
    let reliability = normal::cdf(3.0 / f64::hypot(0.5, 0.2 * 12.0));

    Ok(vec![
        ("alarm: wear bends, linear path", alarm_of(fit.checks().straightness)),
        ("linear path: slope_sd", holds(fit.parameter("slope_sd"), 0.2)),
        ("linear path: reliability", holds(fit.reliability(15.0, 12.0), reliability)),
    ])
}

/// A process in which each unit gains by `gain` of its own draw.
fn process(
    units: usize,
    random: &mut Random,
    own: fn(&mut Random) -> f64,
    gain: fn(f64, &mut Random) -> f64,
) -> Result<WearData> {
    let draws: Vec<f64> = (0..units).map(|_| own(random)).collect();
    paths(units, &mut |unit, age, last| {
        if age == 0.0 { 0.0 } else { last + gain(draws[unit], random) }
    })
}

fn with_effects(model: WearModel, data: &WearData) -> Result<WearFit> {
    model.fitter().with_unit_effects().fit(data)
}

fn wiener(units: usize, random: &mut Random) -> Result<Outcomes> {
    let data = process(
        units,
        random,
        |random| 1.0 + 0.3 * random.normal(),
        |drift, random| drift + 0.4 * random.normal(),
    )?;
    let fit = with_effects(WearModel::Wiener, &data)?;
    Ok(vec![
        ("Wiener with unit effects: drift", holds(fit.parameter("drift"), 1.0)),
        ("Wiener with unit effects: drift_sd", holds(fit.parameter("drift_sd"), 0.3)),
    ])
}

fn gamma(units: usize, random: &mut Random) -> Result<Outcomes> {
    let data = process(
        units,
        random,
        |random| 0.1 * random.gamma(10.0),
        |rate, random| random.gamma(4.0) / rate,
    )?;
    let fit = with_effects(WearModel::Gamma, &data)?;

    // The wear by the age 10 is 10 times a gamma of shape 40 over one of shape 10.
    let reliability = reliability::num::special::incomplete_beta(40.0, 10.0, 6.0 / 7.0).lower();
    Ok(vec![
        ("gamma with unit effects: unit_variance", holds(fit.parameter("unit_variance"), 0.1)),
        ("gamma with unit effects: reliability", holds(fit.reliability(60.0, 10.0), reliability)),
    ])
}

fn like_units(units: usize, random: &mut Random) -> Result<Outcomes> {
    let wiener = WearModel::Wiener.fit(&process(
        units,
        random,
        |_| 1.0,
        |drift, random| drift + 0.4 * random.normal(),
    )?)?;
    let gamma =
        WearModel::Gamma.fit(&process(units, random, |_| 1.0, |_, random| random.gamma(4.0))?)?;
    Ok(vec![
        ("alarm: units differ, Wiener", alarm_of(wiener.checks().equal_rates)),
        ("alarm: units differ, gamma process", alarm_of(gamma.checks().equal_rates)),
        ("alarm: wear bends, gamma process", alarm_of(gamma.checks().straightness)),
    ])
}

fn destructive(size: usize, random: &mut Random) -> Result<Outcomes> {
    let mut rows = WearData::builder();
    let mut levels = Vec::new();
    for unit in 0..5 * size {
        let level = [2.0f64, 3.0, 4.0][unit % 3];
        let age = (1 + unit % 4) as f64;
        rows.push(
            &unit.to_string(),
            age,
            (4.0 - 0.02 * age * level * level + 0.08 * random.normal()).exp(),
        )?;
        levels.push(level);
    }
    let stress = WearStress::new("load", StressLaw::InversePower, &levels, 1.0)?;
    let fitter = WearModel::Destructive.fitter().with_path(PathShape::Exponential);
    let fit = fitter.fit_under(&rows.build()?, &[stress])?;
    let b10 = (1.0 + 0.08 * normal::quantile(0.1)) / 0.02;

    Ok(vec![
        ("alarm: law of wear", alarm_of(fit.checks().lack_of_fit)),
        ("alarm: units differ, destructive", alarm_of(fit.checks().equal_rates)),
        ("destructive under stress: B10 in use", holds(fit.quantile(3f64.exp(), 0.1), b10)),
    ])
}

/// Weibull lives at four levels and of two resins, a sixth of them suspended.
fn life_test(size: usize, shape: fn(f64) -> f64, random: &mut Random) -> Result<LifeData> {
    let mut rows = LifeData::builder().with_covariates(["volts"]).with_labels(["resin"]);
    for unit in 0..5 * size {
        let volts = (2 + unit % 4) as f64;
        let (resin, factor) = [("a", 1.0), ("b", 1.5)][unit / 4 % 2];
        let life = 100.0 * factor / (volts * volts) * random.exponential().powf(1.0 / shape(volts));
        let seen =
            if life < 22.0 { Observation::failure(life) } else { Observation::suspension(22.0) };
        rows.push_with(seen, &[volts], &[resin])?;
    }
    rows.build()
}

fn law() -> AcceleratedTest {
    AcceleratedTest::new(Family::Weibull).stress("volts", StressLaw::InversePower).factor("resin")
}

fn accelerated(size: usize, random: &mut Random) -> Result<Outcomes> {
    let fit = law().fit(&life_test(size, |_| 2.0, random)?)?;
    Ok(vec![
        ("alarm: law of life", alarm(fit.lack_of_fit_test())),
        ("accelerated test: a factor's effect", holds(fit.effect("resin=b"), 1.5f64.ln())),
    ])
}

fn varying_shape(size: usize, random: &mut Random) -> Result<Outcomes> {
    let fit =
        law().shape_stress("volts").fit(&life_test(size, |volts| 1.5 * volts.sqrt(), random)?)?;
    let b10 = fit.at(&[("volts", 1.0), ("resin", 0.0)])?.quantile(0.1);
    Ok(vec![(
        "shape that depends on stress: B10 in use",
        holds(b10, Weibull::new(1.5, 100.0)?.quantile(0.1)?),
    )])
}

fn cox(size: usize, random: &mut Random) -> Result<Outcomes> {
    let mut rows = LifeData::builder().with_covariates(["x"]).with_labels(["machine"]);
    for machine in 0..size {
        // The lives of one machine share a normal score, and yet each is exponential.
        let [x, shared] = [random.normal(), random.normal()];
        for _ in 0..5 {
            let life = -normal::ln_cdf(0.6 * shared + 0.8 * random.normal()) * (-0.5 * x).exp();
            rows.push_with(Observation::failure(life), &[x], &[&machine.to_string()])?;
        }
    }
    let robust = Cox::fitter(&["x"]).with_cluster("machine").fit(&rows.build()?)?;

    let mut rows = LifeData::builder().with_covariates(["x"]);
    for _ in 0..5 * size {
        let x = random.normal();
        let [life, end] = [random.exponential() * (-0.5 * x).exp(), 4.0 * random.uniform()];
        let seen =
            if life < end { Observation::failure(life) } else { Observation::suspension(end) };
        rows.push_with(seen, &[x], &[])?;
    }
    let fit = Cox::fit(&rows.build()?, &["x"])?;
    let predicted = fit.predict(&[("x", 1.0)], None)?.reliability(0.4);

    Ok(vec![
        (
            "alarm: hazards not proportional",
            alarm(fit.proportional_hazards().map(|tests| tests.global)),
        ),
        ("Cox: predicted reliability", holds(predicted, (-0.4 * 0.5f64.exp()).exp())),
        ("Cox: an effect, with clusters of 5", holds(robust.effect("x"), 0.5)),
    ])
}

/// Units that expect `t^1.5` failures by the age `t`, and are watched until an age from 2 to 4.
fn fleet(units: usize, variance: f64, random: &mut Random) -> Result<RepairData> {
    let mut events = RepairData::builder();
    for unit in (0..units).map(|unit| unit.to_string()) {
        let factor = if variance > 0.0 { variance * random.gamma(1.0 / variance) } else { 1.0 };
        let end = 2.0 + 2.0 * random.uniform();
        for _ in 0..random.poisson(factor * end.powf(1.5)) {
            events.failures(&unit, end * random.uniform().powf(1.0 / 1.5), 1)?;
        }
        events.end(&unit, end)?;
    }
    events.build()
}

fn unlike_fleet(units: usize, random: &mut Random) -> Result<Outcomes> {
    let data = fleet(units, 0.5, random)?;
    let fit = RepairModel::PowerLaw.fit_with_unit_effects(&data)?;

    let mut costs = Vec::new();
    for unit in data.histories() {
        costs.extend(unit.failures().iter().map(|&age| (unit.name(), age, random.gamma(2.0))));
    }
    let cost = MeanCumulativeFunction::of_costs(&data, &costs)?.at(2.0);
    let comparison = FleetComparison::new(&data, &fleet(units, 0.5, random)?)?;

    Ok(vec![
        ("alarm: two fleets differ", alarm(Ok(comparison.test()))),
        ("repairs with unit effects: unit_variance", holds(fit.parameter("unit_variance"), 0.5)),
        ("repairs with unit effects: scale", holds(fit.parameter("scale"), 1.0)),
        ("mean cumulative cost", holds(cost, 2.0 * 2f64.powf(1.5))),
        ("difference of two fleets", holds(comparison.difference(2.0), 0.0)),
    ])
}

fn like_fleets(units: usize, random: &mut Random) -> Result<Outcomes> {
    let data = fleet(units, 0.0, random)?;
    Ok(vec![
        (
            "alarm: units differ, power law",
            alarm(RepairModel::PowerLaw.fit(&data)?.equal_rates_test()),
        ),
        (
            "alarm: units differ, Kijima I",
            alarm(RepairModel::Kijima1.fit(&data)?.equal_rates_test()),
        ),
    ])
}

/// Prints the false alarms and then the coverage, in per cent. A refusal counts as neither an alarm
/// nor a hit.
pub(super) fn run(samples: u64) {
    let mut rows: Vec<Vec<String>> = Vec::new();
    let mut refusals = 0;
    for (index, subject) in SUBJECTS.into_iter().enumerate() {
        let first = rows.len();
        for size in SIZES {
            let of_sample =
                |sample| subject(size, &mut Random::stream((100 * index + size) as u64, sample));
            let all: Vec<Outcomes> =
                (0..samples).into_par_iter().filter_map(|sample| of_sample(sample).ok()).collect();
            refusals += samples as usize - all.len();

            for (row, (name, _)) in all.first().into_iter().flatten().enumerate() {
                if rows.len() == first + row {
                    rows.push(vec![(*name).to_owned()]);
                }
                let hits = all.iter().filter(|outcomes| outcomes[row].1 == Ok(true)).count();
                refusals += all.iter().filter(|outcomes| outcomes[row].1.is_err()).count();
                rows[first + row].push(format!("{:.1}", 100.0 * hits as f64 / samples as f64));
            }
        }
    }

    let (mut alarms, bounds): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|row| row[0].starts_with("alarm: "));
    alarms.iter_mut().for_each(|row| row[0] = row[0].replacen("alarm: ", "", 1));
    table::print(&["False alarms", "Small", "Large"], alarms);
    table::print(&["Bounds", "Small", "Large"], bounds);
    println!("Per cent of {samples} samples, with {refusals} refusals in all.");
}
