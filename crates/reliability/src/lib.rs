//! Reliability engineering and maintenance planning.

#![forbid(unsafe_code)]

pub use rel_dist as dist;
#[cfg(feature = "io")]
pub use rel_io as io;
pub use rel_maint as maint;
pub use rel_num as num;
pub use rel_num::{Error, ErrorKind, Result};
#[cfg(feature = "plot")]
pub use rel_plot as plot;
pub use rel_renewal as renewal;
pub use rel_stats as stats;
pub use rel_structure as structure;

/// The items that most programs need, from every crate.
#[allow(unused_imports)]
pub mod prelude {
    pub use rel_dist::prelude::*;
    #[cfg(feature = "io")]
    pub use rel_io::prelude::*;
    pub use rel_maint::prelude::*;
    #[cfg(feature = "plot")]
    pub use rel_plot::prelude::*;
    pub use rel_renewal::prelude::*;
    pub use rel_stats::prelude::*;
    pub use rel_structure::prelude::*;
}
