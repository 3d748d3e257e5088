use std::f64::consts::PI;

use rel_num::special::*;

use crate::assert_close;

#[test]
fn the_incomplete_beta_gives_binomial_tails() {
    // k, n, p, P(X >= k) and P(X < k), summed term by term at 50 digits.
    let cases = [
        (15.0, 50.0, 0.17862, 0.025002499171591832, 0.9749975008284082),
        (2.0, 1000000.0, 1e-06, 0.2642411176570847, 0.7357588823429153),
        (500300.0, 1000000.0, 0.5, 0.27458645295655937, 0.7254135470434406),
        (499000.0, 1000000.0, 0.5, 0.9773038320453279, 0.02269616795467213),
        (3.0, 4000000000.0, 2.5e-09, 0.9972306043071884, 0.0027693956928116106),
        (40.0, 50.0, 0.01, 9.313001448867202e-71, 1.0),
        (7.0, 1000000000000.0, 1e-12, 8.324114928674574e-05, 0.9999167588507133),
    ];
    for (k, n, p, at_least, fewer) in cases {
        let tails = incomplete_beta(k, n - k + 1.0, p);
        assert_close(tails.lower(), at_least, 1e-12);
        assert_close(tails.upper(), fewer, 1e-12);
        if at_least < 0.99 {
            assert_close(beta_quantile(k, n - k + 1.0, at_least), p, 1e-12);
        }
    }
    assert_close(incomplete_beta(0.5, 0.5, 0.2).lower(), 0.2f64.sqrt().asin() * 2.0 / PI, 1e-14);
}

#[test]
fn the_polygamma_functions_match_closed_forms() {
    assert_close(digamma(0.5), -1.963_510_026_021_423_5, 1e-14);
    assert_close(trigamma(0.5), PI * PI / 2.0, 1e-14);
    assert_close(trigamma(1.0), PI * PI / 6.0, 1e-14);
    assert_close(ln_gamma_1p(1e-18), -0.577_215_664_901_532_9e-18, 1e-15);
    assert_close(ln_gamma_1p(0.015_625), ln_gamma(1.015_625), 1e-14);
}

#[test]
fn any_argument_returns() {
    let values = [f64::NAN, -1.0, 0.0, 5e-324, 1e-300, 0.5, 1.0, 1e16, 1e300, f64::INFINITY];
    let is_probability_or_nan = |p: f64| p.is_nan() || (0.0..=1.0).contains(&p);
    for a in values {
        for b in values {
            assert!(is_probability_or_nan(incomplete_gamma(a, b).lower()), "{a} {b}");
            assert!(!(gamma_quantile(a, b) < 0.0), "{a} {b}");
            assert!(is_probability_or_nan(incomplete_beta(a, b, 0.3).lower()), "{a} {b}");
            assert!(is_probability_or_nan(beta_quantile(a, 2.0, b)), "{a} {b}");
        }
    }
}
