//! The regularised incomplete gamma function and its inverse.

use std::f64::consts::LN_2;

use super::gamma::deviance;
use super::{ln_1m_exp, ln_gamma_1p, ln_poisson, normal};
use crate::root;

/// Above this shape, two terms of the uniform expansion replace thousands of the series.
const LARGE_SHAPE: f64 = 1e5;
const MAX_TERMS: u32 = 100_000;

/// The gamma distribution of unit rate at one point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct IncompleteGamma {
    /// `ln P(shape, x)`.
    pub ln_lower: f64,
    /// `ln Q(shape, x)`.
    pub ln_upper: f64,
    /// The density over `Q`.
    pub hazard: f64,
    /// `E[X - x | X > x]`.
    pub mean_excess: f64,
}

impl IncompleteGamma {
    /// `P(shape, x)`.
    pub fn lower(&self) -> f64 {
        self.ln_lower.exp()
    }

    /// `Q(shape, x)`.
    pub fn upper(&self) -> f64 {
        self.ln_upper.exp()
    }
}

/// Both tails of the gamma distribution, for `shape > 0`.
///
/// ```
/// let tails = rel_num::special::incomplete_gamma(1.0, 800.0);
/// assert!((tails.ln_upper + 800.0).abs() < 1e-12);
/// ```
pub fn incomplete_gamma(shape: f64, x: f64) -> IncompleteGamma {
    let new = |ln_lower, ln_upper, hazard, mean_excess| IncompleteGamma {
        ln_lower,
        ln_upper,
        hazard,
        mean_excess,
    };
    if !(shape > 0.0 && shape.is_finite()) || x.is_nan() {
        return new(f64::NAN, f64::NAN, f64::NAN, f64::NAN);
    }
    if x <= 0.0 {
        let hazard = if x < 0.0 { 0.0 } else { 0f64.powf(shape - 1.0) };
        return new(f64::NEG_INFINITY, 0.0, hazard, shape - x);
    }
    if x == f64::INFINITY {
        return new(0.0, f64::NEG_INFINITY, 1.0, 1.0);
    }
    let ln_term = ln_poisson(shape, x);
    let is_central = shape > LARGE_SHAPE && x > 0.7 * shape && x <= shape + 8.0 * shape.sqrt();
    if !is_central && x >= shape + 1.0 {
        let tail = continued_fraction(shape, x);
        let x_hazard = (x - shape) + 1.0 + tail;
        let ln_upper = ln_term + super::ln_ratio(shape, x_hazard);
        return new(ln_1m_exp(ln_upper), ln_upper, x_hazard / x, 1.0 + tail);
    }
    let (ln_lower, ln_upper) = if is_central {
        uniform_expansion(shape, x)
    } else {
        let ln_lower =
            if shape < 1.0 { small_shape(shape, x) } else { ln_term + series(shape, x).ln() };
        (ln_lower, ln_1m_exp(ln_lower))
    };
    let hazard = (ln_term - ln_upper + super::ln_ratio(shape, x)).exp();
    new(ln_lower, ln_upper, hazard, shape - x + x * hazard)
}

/// `P` over the Poisson term.
fn series(shape: f64, x: f64) -> f64 {
    let (mut term, mut sum) = (1.0, 1.0);
    for n in 1..MAX_TERMS {
        term *= x / (shape + f64::from(n));
        sum += term;
        if term < 1e-18 * sum {
            break;
        }
    }
    sum
}

/// `ln P` with every term proportional to the shape, so that `Q` survives where `P` is near 1.
fn small_shape(shape: f64, x: f64) -> f64 {
    let (mut power, mut sum) = (1.0, 0.0);
    for n in (1..40).map(f64::from) {
        power *= -x / n;
        sum += power / (shape + n);
        if power.abs() < 1e-18 {
            break;
        }
    }
    shape * x.ln() - ln_gamma_1p(shape) + (shape * sum).ln_1p()
}

/// Legendre's continued fraction for `x` times the hazard, less its first term `x + 1 - shape`.
fn continued_fraction(shape: f64, x: f64) -> f64 {
    let mut b = (x - shape) + 3.0;
    let (mut value, mut c, mut d) = (b, b, 0.0);
    for n in (2..MAX_TERMS).map(f64::from) {
        b += 2.0;
        d = 1.0 / (b + (shape - n) * d * n);
        c = b + (shape - n) / c * n;
        value *= c * d;
        if (c * d - 1.0).abs() <= f64::EPSILON {
            break;
        }
    }
    (shape - 1.0) / value
}

/// Temme's expansion of `(ln P, ln Q)` about the normal distribution.
fn uniform_expansion(shape: f64, x: f64) -> (f64, f64) {
    let mu = (x - shape) / shape;
    let z = (2.0 * deviance(shape, x)).sqrt().copysign(mu);
    let eta = z / shape.sqrt();
    let (first, second) = if eta.abs() < 0.01 {
        let first = [-1.0 / 3.0, 1.0 / 12.0, -2.0 / 135.0, 1.0 / 864.0, 1.0 / 2835.0];
        (first.iter().rev().fold(0.0, |sum, c| sum * eta + c), -1.0 / 540.0 - eta / 288.0)
    } else {
        (1.0 / mu - 1.0 / eta, eta.powi(-3) - mu.powi(-3) - mu.powi(-2) - 1.0 / (12.0 * mu))
    };
    let correction = (first + second / shape) / shape.sqrt();
    let ln_smaller =
        normal::ln_pdf(z) + (normal::mills_ratio(z.abs()) + correction * z.signum()).ln();
    let ln_larger = ln_1m_exp(ln_smaller);
    if z.is_sign_negative() { (ln_smaller, ln_larger) } else { (ln_larger, ln_smaller) }
}

/// The `x` with `-ln Q(shape, x) = h`.
pub fn gamma_inverse_cumulative_hazard(shape: f64, h: f64) -> f64 {
    if !(shape > 0.0 && shape.is_finite() && h >= 0.0) {
        return f64::NAN;
    }
    if h == 0.0 || h == f64::INFINITY {
        return h;
    }
    // The first term of the series bounds the answer from below.
    let power_law = ((ln_1m_exp(-h) + ln_gamma_1p(shape)) / shape).exp();
    if power_law < 1e-17 {
        return power_law;
    }
    let spread = 1.0 / (9.0 * shape);
    let cube_root = 1.0 - spread + normal::inverse_cumulative_hazard(h) * spread.sqrt();
    let start = if h > 20.0 * shape.max(LN_2) { h } else { shape * cube_root.powi(3) };
    let cumulative_hazard = |x| {
        let tails = incomplete_gamma(shape, x);
        (-tails.ln_upper, tails.hazard)
    };
    let start = if power_law.is_finite() { start.max(power_law) } else { start };
    root::invert_increasing(cumulative_hazard, h, (0.0, f64::INFINITY), start)
}

/// The `x` with `P(shape, x) = p`.
pub fn gamma_quantile(shape: f64, p: f64) -> f64 {
    gamma_inverse_cumulative_hazard(shape, -(-p).ln_1p())
}

/// The `x` with `Q(shape, x) = q`.
pub fn gamma_upper_quantile(shape: f64, q: f64) -> f64 {
    gamma_inverse_cumulative_hazard(shape, -q.ln())
}

/// The probability that a chi-square variable exceeds `statistic`.
pub fn chi_square_tail(degrees_of_freedom: f64, statistic: f64) -> f64 {
    incomplete_gamma(0.5 * degrees_of_freedom, 0.5 * statistic).upper()
}
