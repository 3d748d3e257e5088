//! SVG charts and HTML reports of reliability analyses.

#![forbid(unsafe_code)]

mod chart;
mod escape;
mod report;
mod system;

pub use chart::{Axis, Chart, Colour, Series};
pub use rel_dist::{Error, ErrorKind, Result};
pub use report::Report;
pub use system::{importance_chart, system_chart};

/// The items that most programs need.
pub mod prelude {
    pub use crate::{Chart, Report};
}
