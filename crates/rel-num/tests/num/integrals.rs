use std::f64::consts::PI;

use rel_num::quad::{GaussLegendre, integrate};

use crate::assert_close;

const INF: f64 = f64::INFINITY;

fn value(f: impl Fn(f64) -> f64, knots: &[f64]) -> f64 {
    integrate(f, knots, 1e-12).unwrap().value
}

#[test]
fn rules_are_exact_for_polynomials() {
    assert_close(integrate(|x| x.powi(30), &[-1.0, 1.0], 1.0).unwrap().value, 2.0 / 31.0, 1e-15);
    for points in [1, 2, 7, 32, 128] {
        let rule = GaussLegendre::of_points(points);
        let degree = 2 * points as i32 - 1;
        assert_close(rule.integrate(|x| x.powi(degree), 0.0, 1.0), 0.5 / points as f64, 1e-13);
    }
}

#[test]
fn singularities_and_tails_are_resolved() {
    assert_close(value(|x| x.powf(-0.9), &[0.0, 1.0]), 10.0, 1e-11);
    assert_close(value(|x| (-x * x).exp(), &[-INF, INF]), PI.sqrt(), 1e-12);
    assert_close(value(|x| x.powf(-1.01), &[1.0, INF]), 100.0, 1e-11);
    assert_close(value(|x| 1.0 / x, &[1e-200, 1e200]), 400.0 * 10f64.ln(), 1e-13);
    assert_close(value(|x| (x - 0.3).abs(), &[0.0, 1.0]), 0.29, 1e-11);
    assert_eq!(value(|x| 1.0 / x, &[1.0, INF]), INF);
}

#[test]
fn what_cannot_be_integrated_is_an_error() {
    assert!(integrate(|x| 1.0 / x, &[0.0, 1.0], 1e-9).is_err());
    assert!(integrate(|_| f64::NAN, &[0.0, 1.0], 1e-9).is_err());
    assert!(integrate(|x| x, &[1.0, 0.0], 1e-9).is_err());
    assert!(integrate(|x| x, &[0.0, f64::NAN], 1e-9).is_err());
}
