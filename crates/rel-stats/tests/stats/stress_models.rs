//! Factors, products, a shape that depends on stress, and the test of the law, in closed form.

use rel_dist::{Random, StressLaw};
use rel_stats::{AcceleratedTest, Family, LifeData, Observation, codes};

use crate::assert_close;

const VOLTS: [f64; 3] = [10.0, 20.0, 40.0];
const RESINS: [&str; 2] = ["silicone", "epoxy"];
const PER_CELL: usize = 12;

/// The logarithms of lognormal lives in each cell, and the data.
fn sample(mean: fn(f64, usize) -> f64, sigma: fn(f64) -> f64) -> (Vec<Vec<f64>>, LifeData) {
    let mut random = Random::new(8);
    let mut rows = LifeData::builder().with_covariates(["volts"]).with_labels(["resin"]);
    let mut cells = Vec::new();
    for (resin, volts) in (0..2).flat_map(|resin| VOLTS.map(|volts| (resin, volts))) {
        let logs: Vec<f64> = (0..PER_CELL)
            .map(|_| mean(volts.ln(), resin) + sigma(volts) * random.normal())
            .collect();
        for log in &logs {
            rows.push_with(Observation::failure(log.exp()), &[volts], &[RESINS[resin]]).unwrap();
        }
        cells.push(logs);
    }
    (cells, rows.build().unwrap())
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn squares(values: &[f64]) -> f64 {
    values.iter().map(|value| (value - mean(values)).powi(2)).sum()
}

fn test() -> AcceleratedTest {
    AcceleratedTest::new(Family::Lognormal).stress("volts", StressLaw::InversePower).factor("resin")
}

#[test]
fn a_balanced_lognormal_test_is_an_analysis_of_variance() {
    let (cells, data) =
        sample(|x, resin| 12.0 - 2.0 * x + 0.9 * (x - 3.0).powi(2) - resin as f64, |_| 0.3);
    let means: Vec<f64> = cells.iter().map(|logs| mean(logs)).collect();
    let fit = test().fit(&data).unwrap();
    let contrast = mean(&means[..3]) - mean(&means[3..]);
    assert_close(fit.effect("resin=silicone").unwrap().value, contrast, 1e-9);

    let sigma =
        fit.at(&[("volts", 5.0), ("resin", 0.0)]).unwrap().parameter("sigma").unwrap().value;
    let units = data.units() as f64;
    let within: f64 = cells.iter().map(|logs| squares(logs)).sum();
    let lack = fit.lack_of_fit_test().unwrap();
    assert_close(lack.statistic, units * (units * sigma * sigma / within).ln(), 1e-8);
    assert_eq!(lack.degrees_of_freedom, Some(3));
    assert!(fit.coded_warnings().iter().any(|warning| warning.code() == codes::LAW_DOES_NOT_FIT));

    // The levels are a factor of 2 apart, and the covariate is minus their logarithm.
    let full = test().square("volts").cross("volts", "resin").fit(&data).unwrap();
    let bend =
        (0..2).map(|resin| means[3 * resin] - 2.0 * means[3 * resin + 1] + means[3 * resin + 2]);
    let step = 2f64.ln();
    assert_close(
        full.effect("volts^2").unwrap().value,
        bend.sum::<f64>() / (4.0 * step * step),
        1e-7,
    );
    let slopes = (means[0] - means[2] - means[3] + means[5]) / (2.0 * step);
    assert_close(full.effect("volts*resin=silicone").unwrap().value, slopes, 1e-6);
    assert!(full.coded_warnings().iter().all(|warning| warning.code() != codes::LAW_DOES_NOT_FIT));

    let residuals: Vec<f64> =
        fit.residuals().unwrap().observations().map(|row| row.lower().ln()).collect();
    assert_close(squares(&residuals), units, 1e-8);
}

#[test]
fn with_a_scale_and_a_shape_for_each_level_the_levels_are_fitted_apart() {
    let (_, data) = sample(|x, resin| 9.0 - x - resin as f64, |volts| volts / 30.0);
    let fit = AcceleratedTest::new(Family::Weibull)
        .factor("resin")
        .shape_stress("resin")
        .fit(&data)
        .unwrap();
    let apart =
        RESINS.map(|resin| Family::Weibull.fit(&data.group("resin", resin).unwrap()).unwrap());
    assert_close(
        fit.log_likelihood(),
        apart[0].log_likelihood() + apart[1].log_likelihood(),
        1e-11,
    );

    let shapes = apart.each_ref().map(|fit| fit.parameter("shape").unwrap());
    assert_close(
        fit.shape_effects().unwrap()[0].1.value,
        (shapes[0].value / shapes[1].value).ln(),
        1e-6,
    );

    let code = fit.factor_of("resin").unwrap().code("Silicone").unwrap();
    let life = fit.at(&[("resin", code)]).unwrap();
    assert_close(life.parameter("shape").unwrap().lower, shapes[0].lower, 1e-5);
    assert_close(life.quantile(0.1).unwrap().lower, apart[0].quantile(0.1).unwrap().lower, 1e-5);
    assert_close(
        life.reliability(90.0).unwrap().upper,
        apart[0].reliability(90.0).unwrap().upper,
        1e-5,
    );
    assert_close(life.covariance()[0][1], apart[0].covariance()[0][1], 1e-5);
    assert!(fit.at(&[("resin", 2.0)]).is_err());
}
