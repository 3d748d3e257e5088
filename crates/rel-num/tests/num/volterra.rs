//! Volterra equations and tabulated curves.

use rel_num::ErrorKind;
use rel_num::special::incomplete_gamma;
use rel_num::volterra::{Kernel, Solver};

use crate::assert_close;

#[test]
fn a_singular_equation_is_solved_at_any_scale_and_within_its_error() {
    for (shape, scale) in [(0.1, 1.0), (0.5, 1e-100), (3.7, 1e100)] {
        let tails = move |n: f64, t: f64| incomplete_gamma(n * shape, t / scale);
        let kernel = Kernel::new(|_, lag| tails(1.0, lag).upper()).with_fading();
        for tolerance in [1e-5, 1e-11] {
            let curve = Solver::new(20.0 * scale)
                .with_tolerance(tolerance)
                .solve(&kernel, |t| tails(1.0, t).lower())
                .unwrap();
            for t in [0.2, 0.77, 3.0, 20.0].map(|t| t * scale) {
                let want: f64 = (1..1500).map(|n| tails(f64::from(n), t).lower()).sum();
                assert!((curve.value(t) - want).abs() <= curve.error(t), "{shape} {tolerance} {t}");
                assert!(curve.error(t) <= 30.0 * tolerance * want.max(1.0));
            }
        }
    }
}

#[test]
fn a_kernel_may_depend_on_its_source() {
    // With the kernel exp(s^2 - t^2) and the right side 1 - exp(-t^2), the solution is t^2.
    let kernel = Kernel::new(|s, lag| (-lag * (2.0 * s + lag)).exp()).with_fading();
    let curve = Solver::new(1e3).solve(&kernel, |t| -(-t * t).exp_m1()).unwrap();
    for t in [0.01, 1.0, 1e3] {
        assert_close(curve.value(t), t * t, 1e-11);
        assert_close(curve.slope(t), 2.0 * t, 1e-9);
    }
}

#[test]
fn jumps_are_found_whether_declared_or_not() {
    let step = || Kernel::new(|_, lag| f64::from(lag < 0.1)).with_fading();
    let first = |t| f64::from(t >= 0.1);
    let declared =
        Solver::new(0.7).with_jumps([0.1]).solve(&step().with_jumps([0.1]), first).unwrap();
    assert_eq!([0.0999, 0.1, 0.3, 0.7].map(|t| declared.value(t)), [0.0, 1.0, 3.0, 7.0]);
    assert_eq!(declared.jumps().count(), 7);
    let found = Solver::new(0.35).solve(&step(), first).unwrap();
    assert_close(found.value(0.35), 3.0, 1e-9);
}

#[test]
fn tables_and_their_convolutions() {
    let root = Solver::new(4.0).tabulate(f64::sqrt).unwrap();
    assert_close(root.value(0.3), 0.3f64.sqrt(), 1e-11);
    assert_close(root.convolve(&root.to_kernel(1.0), 4.0), std::f64::consts::PI, 1e-11);
    assert!(root.value(4.1).is_nan() && root.value(-1.0) == 0.0);
    let decay = Solver::new(60.0).with_floor(1e-30).tabulate(|t| (-t).exp()).unwrap();
    assert_close(decay.value(55.0), (-55f64).exp(), 1e-10);
}

#[test]
fn what_cannot_be_done_is_an_error() {
    let kind = |horizon, f: fn(f64) -> f64| Solver::new(horizon).tabulate(f).unwrap_err().kind();
    assert_eq!(kind(f64::NAN, f64::sqrt), ErrorKind::InvalidInput);
    assert_eq!(kind(1.0, |t| (0.5 - t).ln()), ErrorKind::NotConverged);
    assert_eq!(kind(1e9, f64::sin), ErrorKind::LimitExceeded);
    assert!(Solver::new(1.0).solve(&Kernel::new(|_, _| 0.0), |t| t).is_err());
}
