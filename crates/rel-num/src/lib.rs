//! Special functions, vector kernels, quadrature, roots, minimisation and Volterra equations.

#![forbid(unsafe_code)]

pub mod check;
mod error;
pub mod format;

pub use error::{Error, ErrorKind, Result};
