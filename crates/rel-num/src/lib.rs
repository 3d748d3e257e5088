//! Special functions, vector kernels, quadrature, roots, minimisation and Volterra equations: the
//! numerical ground of the `reliability` workspace, with its one [`Error`] type.
//!
//! Special functions follow the floating-point convention: outside their domain they give NaN.
//! Searches and integrals return a [`Result`].

#![forbid(unsafe_code)]

pub mod check;
pub mod codes;
pub mod difference;
mod error;
pub mod format;
mod lazy_table;
mod matrix;
pub mod minimize;
pub mod quad;
mod random;
mod remedy;
pub mod root;
pub mod special;
mod stretch;
pub mod vector;
pub mod volterra;
mod warning;
pub mod work;

pub use error::{Error, ErrorKind, Result};
pub use matrix::{SymmetricMatrix, solve_linear};
pub use random::Random;
pub use remedy::{Choice, Setting};
pub use warning::{Warning, WarningCode};

// For the other crates of the workspace, and free to change.
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod sort;
#[doc(hidden)]
pub use {
    lazy_table::{LazyTable, Sample},
    stretch::{Stretch, StretchPoint},
};
