//! No input gives a panic, a hang, or a NaN that was not put in.

use rel_dist::prelude::*;

use crate::{LIVES, life};

const INF: f64 = f64::INFINITY;
const TIMES: [f64; 13] =
    [-INF, -1e300, -1.0, -0.0, 0.0, 5e-324, 1e-300, 1e-30, 1.0, 1e30, 1e300, f64::MAX, INF];

pub(crate) fn faults(life: &AnyLife) -> Vec<String> {
    let mut faults = Vec::new();
    let mut require = |holds: bool, what: &str, t: f64| {
        if !holds {
            faults.push(format!("{life}: {what} at {t:e}"));
        }
    };
    for t in TIMES {
        require(life.cumulative_hazard(t) >= 0.0, "cumulative_hazard", t);
        require(life.hazard(t) >= 0.0, "hazard", t);
        require(life.pdf(t) >= 0.0, "pdf", t);
        require(!life.ln_pdf(t).is_nan(), "ln_pdf", t);
        require(life.ln_cdf(t) <= 0.0, "ln_cdf", t);
        require((life.cdf(t) + life.reliability(t) - 1.0).abs() < 1e-14, "cdf + reliability", t);
        require(!life.inverse_cumulative_hazard(t).is_nan(), "inverse_cumulative_hazard", t);
        require(life.restricted_mean(t) <= t.max(0.0) * (1.0 + 1e-12), "restricted_mean", t);
        require(life.mean_residual_life(t) >= 0.0, "mean_residual_life", t);
    }
    require(life.reliability(f64::NAN).is_nan(), "reliability", f64::NAN);
    require(life.quantile(f64::NAN).is_err(), "quantile", f64::NAN);
    faults
}

#[test]
fn any_time_has_an_answer() {
    let faults: Vec<String> = LIVES.iter().flat_map(|text| faults(&life(text))).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn any_parameters_are_refused_or_give_probabilities() {
    let values = [f64::NAN, -1.0, 0.0, 5e-324, 1e-300, 1e-8, 1.0, 1e8, 1e300, INF];
    let forms = [
        "weibull(shape=A, scale=B)",
        "normal(mean=A, sd=B)",
        "lognormal(mu=A, sigma=B)",
        "gamma(shape=A, rate=B)",
        "loglogistic(shape=A, scale=B)",
        "smallest-extreme-value(location=A, scale=B)",
        "gompertz(rate=A, growth=B)",
        "hjorth(delta=A, theta=1, beta=B)",
        "birnbaum-saunders(shape=A, scale=B)",
        "inverse-gaussian(mean=A, shape=B)",
        "generalized-gamma(mu=0, sigma=A, lambda=B)",
    ];
    let mut faults = Vec::new();
    for form in forms {
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let text = form.replace('B', &format!("{b:e}")).replace('A', &format!("{a:e}"));
            let Ok(life) = text.parse::<AnyLife>() else { continue };
            let reliabilities = TIMES.map(|t| life.reliability(t));
            let is_sound = reliabilities.is_sorted_by(|a, b| *a >= b * (1.0 - 1e-12))
                && reliabilities[0] == 1.0
                && !life.median().is_nan();
            if !is_sound {
                faults.push(format!("{text}: {reliabilities:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
