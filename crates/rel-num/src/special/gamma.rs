//! The gamma function and its relatives.

use std::f64::consts::TAU;

use super::{ln_1p_minus_x, ln_ratio};

/// From here on the asymptotic series are exact to rounding.
const ASYMPTOTIC: f64 = 15.0;

/// `Γ(x)`.
pub fn gamma(x: f64) -> f64 {
    libm::tgamma(x)
}

/// `ln |Γ(x)|`.
pub fn ln_gamma(x: f64) -> f64 {
    libm::lgamma(x)
}

/// `ln Γ(1 + x)`, without the rounding of `1 + x`.
pub fn ln_gamma_1p(x: f64) -> f64 {
    // Euler's constant, then the zeta function at 2, 3, ...
    const ZETA: [f64; 9] = [
        0.577_215_664_901_532_9,
        1.644_934_066_848_226_4,
        1.202_056_903_159_594_3,
        1.082_323_233_711_138_2,
        1.036_927_755_143_37,
        1.017_343_061_984_449,
        1.008_349_277_381_922_8,
        1.004_077_356_197_944_3,
        1.002_008_392_826_082_2,
    ];
    if x.abs() < 0.02 {
        ZETA.iter().enumerate().rev().fold(0.0, |sum, (k, zeta)| (sum + zeta / (k + 1) as f64) * -x)
    } else {
        ln_gamma(1.0 + x)
    }
}

/// The derivative of `ln Γ`, for `x > 0`.
pub fn digamma(x: f64) -> f64 {
    match x {
        f64::INFINITY => x,
        // The library cuts its series short near zero.
        _ if x > 0.0 => statrs::function::gamma::digamma(x + 1.0) - 1.0 / x,
        _ => f64::NAN,
    }
}

/// The second derivative of `ln Γ`, for `x > 0`.
pub fn trigamma(mut x: f64) -> f64 {
    const BERNOULLI: [f64; 6] =
        [1.0 / 6.0, -1.0 / 30.0, 1.0 / 42.0, -1.0 / 30.0, 5.0 / 66.0, -691.0 / 2730.0];
    if !(x > 0.0) {
        return f64::NAN;
    }
    let mut shifted = 0.0;
    while x < ASYMPTOTIC {
        shifted += 1.0 / (x * x);
        x += 1.0;
    }
    let series = BERNOULLI.iter().rev().fold(0.0, |sum, b| (sum + b) / (x * x));
    shifted + (1.0 + 0.5 / x + series) / x
}

/// `ln(mean^count e^-mean / Γ(count + 1))` for any real `count >= 0`. It keeps its digits where
/// both are large and the three terms nearly cancel.
pub fn ln_poisson(count: f64, mean: f64) -> f64 {
    if count == 0.0 || mean == f64::INFINITY {
        -mean
    } else if count < ASYMPTOTIC {
        count * mean.ln() - mean - ln_gamma_1p(count)
    } else {
        -deviance(count, mean) - 0.5 * (TAU.ln() + count.ln()) - stirling_remainder(count)
    }
}

/// `count ln(count / mean) + mean - count`.
pub(super) fn deviance(count: f64, mean: f64) -> f64 {
    let excess = (mean - count) / count;
    if excess.abs() < 0.5 {
        -count * ln_1p_minus_x(excess)
    } else {
        count * ln_ratio(count, mean) + (mean - count)
    }
}

/// What Stirling's formula leaves of `ln Γ(x + 1)`.
pub(super) fn stirling_remainder(x: f64) -> f64 {
    const SERIES: [f64; 6] =
        [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0, -691.0 / 360_360.0];
    if x < ASYMPTOTIC {
        ln_gamma_1p(x) - (x + 0.5) * x.ln() + x - 0.5 * TAU.ln()
    } else {
        SERIES.iter().rev().fold(0.0, |sum, c| sum / (x * x) + c) / x
    }
}
