//! Wear that differs between units, against integrals over the units and simulated paths.

use std::f64::consts::TAU;

use rel_dist::{Gamma, Life, Normal, Random, StressLaw};
use rel_num::{SymmetricMatrix, quad, vector};
use rel_stats::{PathShape, WearData, WearFit, WearModel, WearStress, codes};

use crate::assert_close;

/// Units that are measured at uneven ages; `path` gives one's values.
fn sample(units: usize, path: &impl Fn(usize, &[f64], &mut Random) -> Vec<f64>) -> WearData {
    let mut random = Random::new(6);
    let mut rows = WearData::builder();
    for unit in 0..units {
        let ages: Vec<f64> = (0..4 + unit % 4).map(|k| (k * (10 + unit % 3)) as f64).collect();
        for (age, value) in ages.iter().zip(path(unit, &ages, &mut random)) {
            rows.push(&unit.to_string(), *age, value).unwrap();
        }
    }
    rows.build().unwrap()
}

fn summed(ages: &[f64], mut gain: impl FnMut(f64) -> f64) -> Vec<f64> {
    let mut values = vec![0.0];
    for pair in ages.windows(2) {
        values.push(values[values.len() - 1] + gain(pair[1] - pair[0]));
    }
    values
}

fn drifting(_: usize, ages: &[f64], random: &mut Random) -> Vec<f64> {
    let drift = 1.0 + 0.4 * random.normal();
    summed(ages, |step| drift * step + 0.8 * step.sqrt() * random.normal())
}

fn values<const N: usize>(fit: &WearFit) -> [f64; N] {
    let wald = fit.clone().with_bounds(rel_stats::BoundsMethod::Wald);
    std::array::from_fn(|i| wald.parameter(fit.parameter_names()[i]).unwrap().value)
}

fn has(fit: &WearFit, code: rel_stats::WarningCode) -> bool {
    fit.coded_warnings().iter().any(|warning| warning.code() == code)
}

fn integral(f: impl FnMut(f64) -> f64, centre: f64, reach: f64) -> f64 {
    let knots: Vec<f64> = (-20..=20).map(|i| centre + reach * f64::from(i) / 20.0).collect();
    quad::integrate(f, &knots, 1e-11).unwrap().value
}

/// The density of a unit's gains, with the life of each gain from its step.
fn density<L: Life>(data: &WearData, unit: usize, gain: impl Fn(f64) -> L) -> f64 {
    let path = &data.paths()[unit];
    let pairs = path.times().windows(2).zip(path.values().windows(2));
    pairs.map(|(ages, values)| gain(ages[1] - ages[0]).pdf(values[1] - values[0])).product()
}

#[test]
fn a_wiener_process_with_unit_effects_is_the_mixture_over_its_drift() {
    let data = sample(12, &drifting);
    assert!(has(&WearModel::Wiener.fit(&data).unwrap(), codes::UNITS_DIFFER));
    let fit = WearModel::Wiener.fitter().with_unit_effects().fit(&data).unwrap();
    assert!(fit.coded_warnings().is_empty());

    let [drift, sd, sigma] = values(&fit);
    let prior = Normal::new(drift, sd).unwrap();
    let joint = |unit, own: f64| {
        prior.pdf(own)
            * density(&data, unit, |step| Normal::new(own * step, sigma * step.sqrt()).unwrap())
    };
    let marginal = |unit| integral(|own| joint(unit, own), drift, 9.0 * sd);
    assert_close(fit.log_likelihood(), (0..12).map(|unit| marginal(unit).ln()).sum(), 1e-9);

    let reached = |own, margin, time| {
        // Far against the drift, the chance of a passage underflows and there is no life.
        let passage = rel_dist::WienerProcess::new(own, sigma).unwrap().first_passage(margin);
        passage.map_or(0.0, |life| life.cdf(time))
    };
    let failed = integral(|own| prior.pdf(own) * reached(own, 120.0, 70.0), drift, 9.0 * sd);
    assert_close(1.0 - fit.reliability(120.0, 70.0).unwrap().value, failed, 1e-7);

    let left = fit.unit_quantile(120.0, "5", 0.1).unwrap();
    let margin = 120.0 - data.paths()[5].values().last().unwrap();
    let failed = integral(|own| joint(5, own) * reached(own, margin, left.value), drift, 9.0 * sd);
    assert_close(failed / marginal(5), 0.1, 1e-7);
    assert!(left.lower < left.value && left.upper.is_finite());
}

#[test]
fn a_gamma_process_with_unit_effects_is_the_mixture_over_its_rate() {
    let data = sample(12, &|_, ages, random| {
        let rate = random.gamma(5.0) / 5.0;
        summed(ages, |step| random.gamma(0.9 * step) / rate)
    });
    assert!(has(&WearModel::Gamma.fit(&data).unwrap(), codes::UNITS_DIFFER));
    let fit = WearModel::Gamma.fitter().with_unit_effects().fit(&data).unwrap();

    let [shape_rate, rate, variance] = values(&fit);
    let prior = Gamma::new(1.0 / variance, 1.0 / (variance * rate)).unwrap();
    let over_rates = |f: &dyn Fn(f64) -> f64| {
        integral(|x| x.exp() * prior.pdf(x.exp()) * f(x.exp()), rate.ln(), 8.0)
    };
    let of_unit =
        |unit, own| density(&data, unit, |step| Gamma::new(shape_rate * step, own).unwrap());
    let marginal = |unit| over_rates(&|own| of_unit(unit, own));
    assert_close(fit.log_likelihood(), (0..12).map(|unit| marginal(unit).ln()).sum(), 1e-9);

    let short = |own, margin, time: f64| Gamma::new(shape_rate * time, own).unwrap().cdf(margin);
    assert_close(
        fit.reliability(150.0, 100.0).unwrap().value,
        over_rates(&|own| short(own, 150.0, 100.0)),
        1e-7,
    );
    assert_close(
        over_rates(&|own| short(own, fit.wear_quantile(40.0, 0.95).unwrap(), 40.0)),
        0.95,
        1e-7,
    );

    let left = fit.unit_quantiles(150.0, 0.1).unwrap()[2];
    let margin = 150.0 - data.paths()[2].values().last().unwrap();
    assert_close(
        over_rates(&|own| of_unit(2, own) * short(own, margin, left)) / marginal(2),
        0.9,
        1e-7,
    );
}

#[test]
fn a_linear_path_has_the_likelihood_and_the_forecast_of_a_multivariate_normal() {
    let data = sample(14, &|_, ages, random| {
        let [intercept, slope] = [9.0 + 0.3 * random.normal(), -0.03 + 0.008 * random.normal()];
        ages.iter().map(|age| (intercept + slope * age + 0.05 * random.normal()).exp()).collect()
    });
    assert!(has(&WearModel::LinearPath.fit(&data).unwrap(), codes::WEAR_BENDS));
    let fit = WearModel::LinearPath.fitter().with_path(PathShape::Exponential).fit(&data).unwrap();
    assert!(fit.coded_warnings().is_empty());

    let [intercept, slope, of_intercept, of_slope, correlation, noise] = values(&fit);
    let covariance = |s: f64, t: f64| {
        of_intercept.powi(2)
            + correlation * of_intercept * of_slope * (s + t)
            + of_slope.powi(2) * s * t
    };
    let level = 500f64;
    let left = fit.unit_quantiles(level, 0.1).unwrap();

    let mut total = 0.0;
    for (path, left) in data.paths().iter().zip(left) {
        let ages = path.times();
        let entry =
            |i: usize, j: usize| covariance(ages[i], ages[j]) + noise * noise * f64::from(i == j);
        let matrix = SymmetricMatrix::from_fn(ages.len(), entry);
        let residual = |(age, value): (&f64, &f64)| value.ln() - intercept - slope * age;
        let residuals: Vec<f64> = ages.iter().zip(path.values()).map(residual).collect();
        let weights = matrix.solve(&residuals).unwrap();
        let ln_determinant: f64 =
            matrix.eigen().unwrap().iter().map(|pair| (TAU * pair.0).ln()).sum();
        total -= 0.5 * (ln_determinant + vector::dot(&weights, &residuals));
        total -= path.values().iter().map(|value| value.ln()).sum::<f64>();

        let then = ages[ages.len() - 1] + left;
        let shared: Vec<f64> = ages.iter().map(|&age| covariance(age, then)).collect();
        let mean = intercept + slope * then + vector::dot(&shared, &weights);
        let variance =
            covariance(then, then) - vector::dot(&shared, &matrix.solve(&shared).unwrap());
        if left > 0.0 && left.is_finite() {
            assert_close(Normal::new(mean, variance.sqrt()).unwrap().cdf(level.ln()), 0.1, 1e-6);
        }
    }
    assert_close(fit.log_likelihood(), total, 1e-10);

    let at_70 = Normal::new(intercept + slope * 70.0, covariance(70.0, 70.0).sqrt()).unwrap();
    assert_close(fit.reliability(level, 70.0).unwrap().value, at_70.reliability(level.ln()), 1e-9);
}

#[test]
fn a_destructive_power_law_under_stress_is_a_linear_regression() {
    // A balanced design: the slopes in log age and in the stress are those of the margins.
    let mut random = Random::new(2);
    let mut rows = WearData::builder();
    let mut levels = Vec::new();
    let mut logs = Vec::new();
    for unit in 0..40 {
        let [age, level] = [[10f64, 100.0][unit % 2], [2.0, 4.0][unit / 2 % 2]];
        logs.push(0.5 * (age.ln() + 0.8 * level) + 0.1 * random.normal());
        levels.push(level);
        rows.push(&unit.to_string(), age, logs[unit].exp()).unwrap();
    }
    let stress = WearStress::new("load", StressLaw::Linear, &levels, 1.0).unwrap();
    let fitter = WearModel::Destructive.fitter().with_path(PathShape::Power);
    let fit = fitter.fit_under(&rows.build().unwrap(), &[stress]).unwrap();

    let contrast = |period: usize| {
        (0..40)
            .map(|unit| if unit / period % 2 == 1 { logs[unit] } else { -logs[unit] })
            .sum::<f64>()
            / 20.0
    };
    let [in_age, in_level] = [contrast(1) / 10f64.ln(), contrast(2) / 2.0];
    let [intercept, slope, noise] = values(&fit);
    assert_close(slope, in_age, 1e-7);
    assert_close(fit.effects().unwrap()[0].1.value, -in_level / in_age, 1e-7);
    let mean = logs.iter().sum::<f64>() / 40.0;
    assert_close(intercept, mean - in_age * 1000f64.sqrt().ln() - 2.0 * in_level, 1e-6);

    let b10 = fit.quantile(30.0, 0.1).unwrap().value;
    assert_close(
        Normal::new(intercept + slope * b10.ln(), noise).unwrap().cdf(30f64.ln()),
        0.9,
        1e-9,
    );
}

#[test]
fn a_stress_is_a_change_of_each_units_clock() {
    let level = |unit: usize| [1.0f64, 2.0, 4.0][unit % 3];
    let under = |pace: fn(f64) -> f64| {
        sample(18, &|unit, ages, random| {
            drifting(unit, &Vec::from_iter(ages.iter().map(|age| age * pace(level(unit)))), random)
        })
    };
    let levels: Vec<f64> = (0..18).map(level).collect();
    let stress = [WearStress::new("volts", StressLaw::InversePower, &levels, 0.5).unwrap()];
    let fitter = WearModel::Wiener.fitter().with_unit_effects();

    let data = under(|level| level.powi(3));
    let fit = fitter.fit_under(&data, &stress).unwrap();
    let exponent = fit.effects().unwrap()[0].1;
    assert!(exponent.contains(3.0) && !has(&fit, codes::LAW_DOES_NOT_FIT));

    let mut in_use = WearData::builder();
    for (unit, path) in data.paths().iter().enumerate() {
        for (age, &value) in path.times().iter().zip(path.values()) {
            in_use
                .push(path.name(), age * (level(unit) / 0.5).powf(exponent.value), value)
                .unwrap();
        }
    }
    let same = fitter.fit(&in_use.build().unwrap()).unwrap();
    assert_close(fit.log_likelihood(), same.log_likelihood(), 1e-10);
    assert_close(values::<3>(&fit)[1], values::<3>(&same)[1], 1e-5);

    let kinked = under(|level| if level > 3.0 { 60.0 } else { 1.0 });
    assert!(has(&fitter.fit_under(&kinked, &stress).unwrap(), codes::LAW_DOES_NOT_FIT));
}

#[test]
fn data_that_cannot_identify_a_model_get_the_simpler_one() {
    let suggested = |model: WearModel, data: &WearData| {
        model.fit(data).unwrap_err().choices()[0].settings()[0].value().unwrap().to_owned()
    };
    assert_eq!(suggested(WearModel::LinearPath, &sample(2, &drifting)), "wiener");
    assert_eq!(suggested(WearModel::Destructive, &sample(5, &drifting)), "linear-path");
    assert_eq!(
        suggested(WearModel::LinearPath, &sample(5, &|unit, _, _| vec![unit as f64])),
        "destructive"
    );

    // Every unit gains the same in all, so none differs.
    let alike = sample(9, &|_, ages, _| {
        let last = ages.len() - 1;
        (0..=last).map(|k| ages[k] + if k % last == 0 { 0.0 } else { (k % 2) as f64 }).collect()
    });
    let fit = WearModel::Wiener.fitter().with_unit_effects().fit(&alike).unwrap();
    let sd = fit.parameter("drift_sd").unwrap();
    assert!(sd.value == 0.0 && sd.upper > 0.0 && has(&fit, codes::PARAMETER_AT_LIMIT));
}

#[test]
fn lines_that_are_read_long_after_time_zero_fit_as_they_would_near_it() {
    let fit = |start: f64| {
        let mut random = Random::new(2);
        let mut rows = WearData::builder();
        for unit in 0..12 {
            let [level, slope] = [random.normal(), 1.0 + 0.2 * random.normal()];
            for step in (0..20).map(f64::from) {
                rows.push(
                    &unit.to_string(),
                    start + step,
                    level + slope * step + 0.3 * random.normal(),
                )
                .unwrap();
            }
        }
        WearModel::LinearPath.fit(&rows.build().unwrap()).unwrap()
    };

    let (near, far) = (fit(0.0), fit(2000.0));
    assert_close(far.log_likelihood(), near.log_likelihood(), 1e-7);
    assert_close(
        far.quantile(30.0, 0.1).unwrap().value - 2000.0,
        near.quantile(30.0, 0.1).unwrap().value,
        1e-4,
    );
    assert_eq!(far.parameters().unwrap().len(), 6);
}
