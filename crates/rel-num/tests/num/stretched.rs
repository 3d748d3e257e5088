//! Integration in logarithms, and the lazy table.

use rel_num::special::ln_gamma;
use rel_num::{LazyTable, Sample, Stretch};

#[test]
fn integrals_far_past_underflow_and_with_singular_ends() {
    for (a, b) in [(0.1, 0.3), (2.0, 1e5), (4e4, 9e4)] {
        let ln_beta = ln_gamma(a) + ln_gamma(b) - ln_gamma(a + b);
        let got = Stretch::new(0.0, 1.0)
            .ln_integral(|p| (a - 1.0) * p.above.ln() + (b - 1.0) * p.below.ln(), &[]);
        assert!(
            (got - ln_beta).abs() < 1e-11 + 1e-15 * ln_gamma(a + b).abs(),
            "{got} is not {ln_beta}"
        );
    }
    let line = Stretch::new(f64::NEG_INFINITY, f64::INFINITY);
    let far_peak = line.ln_integral(|p| -1e4 - (p.at - 500.0).powi(2), &[]);
    assert!((far_peak + 1e4 - 0.5 * std::f64::consts::PI.ln()).abs() < 1e-10);
    assert_eq!(line.ln_integral(|_| f64::NEG_INFINITY, &[]), f64::NEG_INFINITY);
    assert!(line.ln_integral(|_| f64::NAN, &[f64::NAN]).is_nan());
    assert!(Stretch::new(f64::NAN, 1.0).ln_integral(|_| 0.0, &[]).is_nan());
}

#[test]
fn a_table_resolves_a_narrow_step_and_settles_for_noise() {
    let step = |x: f64| ((x - 3.3) * 1e4).tanh() + x;
    let table = LazyTable::default();
    for x in [-900.0, 0.0, 3.2999, 3.3, 3.30002, 40.0] {
        assert!((table.value(0, x, &|x| Sample::new([step(x)])) - step(x)).abs() < 1e-10);
    }
    let (table, calls) = (LazyTable::default(), std::cell::Cell::new(0));
    let noisy = |x: f64| {
        calls.set(calls.get() + 1);
        Sample::new([x + 1e-6 * rel_num::Random::new(x.to_bits()).uniform()])
    };
    assert!(
        (0..1000).map(|i| f64::from(i) / 1e3).all(|x| (table.value(0, x, &noisy) - x).abs() < 1e-5)
    );
    assert!(
        calls.get() < 2000
            && table.value(1, 0.0, &noisy).is_nan()
            && table.value(0, 1e9, &noisy).is_nan()
    );
}
