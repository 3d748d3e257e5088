//! The table is written by `xtask/scripts/reference_values.py`.

use rel_dist::prelude::*;

use crate::{assert_close, life};

#[test]
fn every_function_holds_eleven_digits_in_both_tails() {
    let mut faults = Vec::new();
    let rows: Vec<&str> = include_str!("reference.tsv").lines().skip(1).collect();
    assert!(rows.len() > 2000);
    for row in rows {
        let [text, _, function, argument, want] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let (life, x, want): (_, f64, f64) =
            (life(text), argument.parse().unwrap(), want.parse().unwrap());
        let got = match function {
            "inverse_cumulative_hazard" => life.inverse_cumulative_hazard(x),
            "cdf" => life.cdf(x),
            "reliability" => life.reliability(x),
            "pdf" => life.pdf(x),
            "hazard" => life.hazard(x),
            "cumulative_hazard" => life.cumulative_hazard(x),
            "ln_cdf" => life.ln_cdf(x),
            "mean_residual_life" => life.mean_residual_life(x),
            other => panic!("{other}"),
        };
        let error = (got / want - 1.0).abs();
        if !(error < 1e-11) {
            faults.push(format!("{row}: {error:e}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_weibull_parameterisations_agree() {
    let lives = [
        Weibull::from_rate(2.0, 0.1),
        Weibull::from_coefficient(2.0, 0.01),
        Weibull::from_divisor(2.0, 100.0),
        Weibull::from_mean(2.0, 5.0 * std::f64::consts::PI.sqrt()),
    ];
    for life in lives {
        assert_close(life.unwrap().cumulative_hazard(30.0), 9.0, 1e-14);
    }
}

#[test]
fn stacys_form_holds_the_gamma() {
    let stacy = GeneralizedGamma::from_stacy(2.5, 1.0, 400.0).unwrap();
    assert_close(stacy.cdf(700.0), Gamma::from_scale(2.5, 400.0).unwrap().cdf(700.0), 1e-13);
}

#[test]
fn a_short_step_at_a_great_age_keeps_its_digits() {
    // For the gamma of shape 2, H(t) = t - ln(1 + t).
    let want = 1e-9 - (1e-9 / 501.0_f64).ln_1p();
    assert_close(life("gamma(shape=2, rate=1)").hazard_increment(500.0, 1e-9), want, 1e-13);
}
