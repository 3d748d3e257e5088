use rel_num::{difference, minimize, root};

use crate::assert_close;

#[test]
fn roots_are_found_at_any_scale() {
    for scale in [1e-200, 1.0, 1e200] {
        let f = |x: f64| ((x / scale).powi(3) - 2.0) * scale;
        assert_close(
            root::bracketed(f, 0.0, 5.0 * scale, 0.0).unwrap(),
            2f64.cbrt() * scale,
            1e-14,
        );
    }
    assert_close(root::bracketed(|x| x.ln() + 3.0, 0.0, 9.0, 0.0).unwrap(), (-3f64).exp(), 1e-14);
    assert_close(root::increasing(|x| x - 1e9, 0.0, 1.0, 0.0).unwrap(), 1e9, 1e-14);
    assert!(root::bracketed(|x| x * x + 1.0, -1.0, 1.0, 0.0).is_err());
    assert!(root::increasing(|_| -1.0, 0.0, 1.0, 0.0).is_err());
}

#[test]
fn inversion_finds_a_jump() {
    let stairs = |x: f64| (x.floor(), 0.0);
    assert_eq!(root::invert_increasing(stairs, 2.5, (0.0, f64::INFINITY), 1.0), 3.0);
    assert_eq!(root::invert_increasing(stairs, 3.0, (0.0, f64::INFINITY), 3.5), 3.0);
}

#[test]
fn the_simplex_follows_a_curved_valley() {
    let valley = |x: &[f64]| (1.0 - x[0]).powi(2) + 100.0 * (x[1] - x[0] * x[0]).powi(2);
    let lowest = minimize::simplex(valley, &[-1.2, 1.0], &[0.5, 0.5], 1e-16).unwrap();
    assert_close(lowest.at[1], 1.0, 1e-6);
}

#[test]
fn differences_match_derivatives() {
    let found = difference::central(|x| (x[0] * x[1]).exp(), &[0.5, 2.0], &[1e-3, 1e-3]);
    let e = 1f64.exp();
    assert_close(found.gradient[0], 2.0 * e, 1e-11);
    assert_close(found.hessian.get(0, 1), 2.0 * e, 1e-8);
}
