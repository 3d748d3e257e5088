//! SVG charts and HTML reports of reliability analyses.

#![forbid(unsafe_code)]

mod chart;
mod escape;
mod report;

pub use chart::{Axis, Chart, Colour, Series};
pub use rel_dist::{Error, ErrorKind, Result};
pub use report::Report;

/// The items that most programs need.
pub mod prelude {
    pub use crate::{Chart, Report};
}
