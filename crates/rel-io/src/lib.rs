//! Readers for tables of failure records, system models and fault trees.

#![forbid(unsafe_code)]

pub mod codes;
mod model;
mod saved;
mod saved_doubt;
mod source;
mod table;
mod write;

pub use model::{ModelReader, parse_markov, read_markov};
pub use model::{OpportunisticModel, parse_opportunistic, read_opportunistic};
pub use rel_dist as dist;
pub use rel_maint as maint;
pub use rel_num as num;
pub use rel_num::{Error, ErrorKind, Result};
pub use rel_renewal as renewal;
pub use rel_stats as stats;
pub use rel_structure as structure;
pub use saved::{parse_life, parse_life_with, parse_saved_life, read_saved_life};
pub use source::{decode_text, read_text};
pub use table::{
    Asset, Column, DataTable, DateFormat, Decimal, OrderReading, PeriodLength, Reading,
    RepairTable, Returns, TableKind, TableOptions, WearTable, date_text,
};
pub use write::{printable, to_csv, write_files};

/// The items that most programs need, from this crate and those under it.
pub mod prelude {
    pub use rel_maint::prelude::*;

    pub use crate::{DataTable, ModelReader, TableOptions};
}
