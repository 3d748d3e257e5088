//! A rate that differs between units by a gamma factor of mean 1.

use std::f64::consts::TAU;

use rel_num::special::{ln_1p_minus_x, ln_gamma};

/// From here on, four terms of Stirling's series are right to 1e-14.
const STIRLING_FROM: f64 = 16.0;

/// `ln E[u^count e^(-u exposure)]` for a gamma `u` of mean 1 and this variance, which may be 0.
pub fn ln_gamma_mixture(count: f64, exposure: f64, variance: f64) -> f64 {
    if variance == 0.0 {
        return -exposure;
    }

    // Stirling's form of ln Γ(shape + count) - ln Γ(shape) - count ln(shape), which cannot cancel.
    let shape = 1.0 / variance;
    let ratio = count * variance;
    let ln_moment = shape * ln_1p_minus_x(ratio)
        + (count - 0.5) * ratio.ln_1p()
        + stirling_error(shape + count)
        - stirling_error(shape);
    ln_moment - (count + shape) * (variance * exposure).ln_1p()
}

fn stirling_error(x: f64) -> f64 {
    if x < STIRLING_FROM {
        return ln_gamma(x) - (x - 0.5) * x.ln() + x - 0.5 * TAU.ln();
    }
    let r = 1.0 / (x * x);
    (1.0 / 12.0 - r * (1.0 / 360.0 - r * (1.0 / 1260.0 - r / 1680.0))) / x
}
