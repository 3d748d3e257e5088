//! Special functions that keep their relative precision in both tails.

mod beta;
mod gamma;
mod incomplete_gamma;
mod logarithms;
pub mod normal;

pub use beta::{IncompleteBeta, beta_quantile, incomplete_beta};
pub use gamma::{digamma, gamma, ln_gamma, ln_gamma_1p, ln_poisson, trigamma};
pub use incomplete_gamma::{
    IncompleteGamma, chi_square_tail, gamma_inverse_cumulative_hazard, gamma_quantile,
    gamma_upper_quantile, incomplete_gamma,
};
pub use logarithms::{
    exp_m1_over_x, ln_1m_exp, ln_1p_exp, ln_1p_minus_x, ln_add_exp, ln_ratio, logistic,
};
