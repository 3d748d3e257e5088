//! The regularised incomplete beta function and its inverse.

use std::f64::consts::TAU;

use super::gamma::{deviance, stirling_remainder};
use super::{ln_1m_exp, ln_ratio};
use crate::root;

/// The continued fraction needs about the cube root of `a + b` terms near the mean.
const MAX_TERMS: u32 = 2_000_000;

/// The beta distribution at one point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct IncompleteBeta {
    /// `ln I_x(a, b)`.
    pub ln_lower: f64,
    /// `ln(1 - I_x(a, b))`.
    pub ln_upper: f64,
    /// The logarithm of the density, for `0 < x < 1`.
    pub ln_density: f64,
}

impl IncompleteBeta {
    /// `I_x(a, b)`.
    pub fn lower(&self) -> f64 {
        self.ln_lower.exp()
    }

    /// `1 - I_x(a, b)`.
    pub fn upper(&self) -> f64 {
        self.ln_upper.exp()
    }
}

/// Both tails of the beta distribution, for positive `a` and `b` whose sum is at most 1e17.
///
/// `incomplete_beta(k, n - k + 1, p).lower()` is the probability of `k` or more successes in `n`.
pub fn incomplete_beta(a: f64, b: f64, x: f64) -> IncompleteBeta {
    let new = |ln_lower, ln_upper, ln_density| IncompleteBeta { ln_lower, ln_upper, ln_density };
    let (n, y) = (a + b, 1.0 - x);
    if !(a > 0.0 && b > 0.0 && n <= 1e17) || x.is_nan() {
        return new(f64::NAN, f64::NAN, f64::NAN);
    }
    if x <= 0.0 {
        return new(f64::NEG_INFINITY, 0.0, f64::NEG_INFINITY);
    }
    if x >= 1.0 {
        return new(0.0, f64::NEG_INFINITY, f64::NEG_INFINITY);
    }
    // ln(x^a y^b / B(a, b)), in terms that stay small where a and b are large.
    let ln_front = 0.5 * (ln_ratio(a, n) + b.ln() - TAU.ln()) + stirling_remainder(n)
        - (stirling_remainder(a) + deviance(a, n * x))
        - (stirling_remainder(b) + deviance(b, n * y));
    let ln_density = ln_front - x.ln() - y.ln();
    let shortfall = if a > b { n * y - b } else { a - n * x };
    if shortfall + y - x > 0.0 {
        let ln_lower = (ln_front - continued_fraction(a, b, x, y, shortfall).ln()).min(0.0);
        new(ln_lower, ln_1m_exp(ln_lower), ln_density)
    } else {
        let ln_upper = (ln_front - continued_fraction(b, a, y, x, -shortfall).ln()).min(0.0);
        new(ln_1m_exp(ln_upper), ln_upper, ln_density)
    }
}

/// `x^a y^b / (B(a, b) I_x(a, b))` by the even part of the usual continued fraction. Written with
/// `shortfall = a - (a + b) x`, it does not cancel where `x` is within 1e-9 of 1.
fn continued_fraction(a: f64, b: f64, x: f64, y: f64, shortfall: f64) -> f64 {
    let mut value = a * (shortfall + 1.0) / (a + 1.0);
    let (mut c, mut d) = (value, 0.0);
    for m in (1..MAX_TERMS).map(f64::from) {
        let odd = a + (2.0 * m - 1.0);
        let shared = m * (b - m) * x / odd;
        let numerator = shared * (a + (m - 1.0)) * (a + b + (m - 1.0)) * x / odd;
        let denominator = m + shared + (a + m) * (shortfall + 1.0 + m * (1.0 + y)) / (odd + 2.0);
        d = 1.0 / (denominator + numerator * d);
        c = denominator + numerator / c;
        value *= c * d;
        if !((c * d - 1.0).abs() > f64::EPSILON) {
            break;
        }
    }
    value
}

/// The `x` with `I_x(a, b) = p`. For `1 - x` at full precision, swap `a` and `b` and the tails.
pub fn beta_quantile(a: f64, b: f64, p: f64) -> f64 {
    if !(a > 0.0 && b > 0.0 && a + b <= 1e17 && (0.0..=1.0).contains(&p)) {
        return f64::NAN;
    }
    if p == 0.0 || p == 1.0 {
        return p;
    }
    let cumulative_hazard = |x| {
        let tails = incomplete_beta(a, b, x);
        (-tails.ln_upper, (tails.ln_density - tails.ln_upper).exp())
    };
    root::invert_increasing(cumulative_hazard, -(-p).ln_1p(), (0.0, 1.0), a / (a + b))
}
