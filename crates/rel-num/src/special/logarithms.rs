//! Combinations of `exp` and `ln` that lose their digits when written out.

use std::f64::consts::LN_2;

/// `ln(1 - e^x)` for `x <= 0`: the logarithm of one tail from that of the other.
#[inline]
pub fn ln_1m_exp(x: f64) -> f64 {
    if x > -LN_2 { (-x.exp_m1()).ln() } else { (-x.exp()).ln_1p() }
}

/// `ln(1 + e^x)`.
#[inline]
pub fn ln_1p_exp(x: f64) -> f64 {
    if x > 0.0 { x + (-x).exp().ln_1p() } else { x.exp().ln_1p() }
}

/// `ln(e^a + e^b)`.
#[inline]
pub fn ln_add_exp(a: f64, b: f64) -> f64 {
    let (larger, smaller) = if a > b { (a, b) } else { (b, a) };
    if larger.is_infinite() { larger } else { larger + (smaller - larger).exp().ln_1p() }
}

/// `1 / (1 + e^-x)`.
#[inline]
pub fn logistic(x: f64) -> f64 {
    let small = (-x.abs()).exp();
    if x > 0.0 { 1.0 / (1.0 + small) } else { small / (1.0 + small) }
}

/// `(e^x - 1) / x`, which is 1 at 0.
#[inline]
pub fn exp_m1_over_x(x: f64) -> f64 {
    match x {
        0.0 => 1.0,
        f64::INFINITY => x,
        _ => x.exp_m1() / x,
    }
}

/// `ln(a / b)` for positive numbers, also where they are close or their ratio overflows.
#[inline]
pub fn ln_ratio(a: f64, b: f64) -> f64 {
    let ratio = a / b;
    if (0.5..2.0).contains(&ratio) {
        ((a - b) / b).ln_1p()
    } else if ratio.is_normal() {
        ratio.ln()
    } else {
        a.ln() - b.ln()
    }
}

/// `ln(1 + x) - x`.
pub fn ln_1p_minus_x(x: f64) -> f64 {
    if !(x.abs() < 0.25) {
        return if x == f64::INFINITY { -x } else { x.ln_1p() - x };
    }
    // ln(1 + x) = 2 atanh(s), and 2 s - x = -s x.
    let s = x / (2.0 + x);
    let series = (1..=10).rev().fold(0.0, |sum, k| (sum + 1.0 / f64::from(2 * k + 1)) * s * s);
    s * (2.0 * series - x)
}
