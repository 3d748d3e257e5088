//! Volterra equations of the renewal kind, and the curves that solve them.
//!
//! The equation is `∫ K(s, t - s) dY(s) = g(t)`, over `s` from 0 to `t`. With `K` a survival
//! function this is `Y = g + Y * F` integrated by parts, and it is the better form to solve: every
//! term is bounded even where the density is not, an atom is only a step of the kernel, and
//! nothing cancels however large `Y` grows.
//!
//! `Y` is found piece by piece, as a polynomial in the logarithm of the time since the last
//! singular point. A power law is smooth in that variable, so a few pieces cover many decades at
//! either end, and the cost of a far horizon grows only as its logarithm.
//!
//! ```
//! use rel_num::volterra::{Kernel, Solver};
//!
//! // Gaps with a mean of 2 and no memory: the renewal function is t / 2.
//! let survival = Kernel::new(|_, lag| (-lag / 2.0).exp()).with_fading();
//! let renewals = Solver::new(1e6).solve(&survival, |t| -(-t / 2.0).exp_m1())?;
//! assert!((renewals.value(7.0) - 3.5).abs() < 1e-10);
//! assert!((renewals.slope(9e5) - 0.5).abs() < 1e-9);
//! # Ok::<(), rel_num::Error>(())
//! ```

mod breaks;
mod curve;
mod kernel;
mod march;
mod panel;
mod quadrature;
mod solver;

pub use curve::Curve;
pub use kernel::Kernel;
pub use solver::Solver;
