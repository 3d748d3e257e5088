//! The standard normal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, SQRT_2};

use crate::vector::elementary;

const LN_SQRT_TAU: f64 = 0.918_938_533_204_672_7;
const SQRT_2_OVER_PI: f64 = 0.797_884_560_802_865_4;

/// The density `φ(z)`.
#[inline]
pub fn pdf(z: f64) -> f64 {
    0.5 * SQRT_2_OVER_PI * (-0.5 * z * z).exp()
}

/// `ln φ(z)`.
#[inline]
pub fn ln_pdf(z: f64) -> f64 {
    -0.5 * z * z - LN_SQRT_TAU
}

/// The lower tail `Φ(z)`. The upper tail is `cdf(-z)`.
#[inline]
pub fn cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

/// `ln Φ(z)`, also where `Φ(z)` underflows.
#[inline]
pub fn ln_cdf(z: f64) -> f64 {
    if z > 0.0 {
        (-cdf(-z)).ln_1p()
    } else if z > -30.0 {
        cdf(z).ln()
    } else {
        ln_pdf(z) + mills_ratio(-z).ln()
    }
}

/// `Φ(-z) / φ(z)`.
#[inline]
pub fn mills_ratio(z: f64) -> f64 {
    if z < 0.0 { cdf(-z) / pdf(z) } else { elementary::mills_ratio::<false>(z) }
}

/// `φ(z) / Φ(-z)`.
#[inline]
pub fn hazard(z: f64) -> f64 {
    if z < 0.0 { pdf(z) / cdf(-z) } else { 1.0 / mills_ratio(z) }
}

/// `E[Z - z | Z > z]`, which is `hazard(z) - z`.
pub fn mean_excess(z: f64) -> f64 {
    if z < 6.0 {
        return hazard(z) - z;
    }
    (1..=30).rev().fold(0.0, |tail, k| f64::from(k) / (z + tail))
}

/// The `z` with `Φ(z) = p`.
pub fn quantile(p: f64) -> f64 {
    if !(0.0..=1.0).contains(&p) {
        return f64::NAN;
    }
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p) + 0.0
}

/// The `z` with `-ln Φ(-z) = h`.
pub fn inverse_cumulative_hazard(h: f64) -> f64 {
    if !(h >= LN_2) {
        return quantile(-(-h).exp_m1());
    }
    if h < 600.0 {
        return -quantile((-h).exp());
    }
    let mut z = SQRT_2 * h.sqrt();
    if h < 1e20 {
        for _ in 0..4 {
            z += (ln_cdf(-z) + h) * mills_ratio(z);
        }
    }
    z
}
