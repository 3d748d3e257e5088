//! Tables, as people save them, into typed values.
//!
//! The groups of modules are listed from the bottom up, and none uses a later one.

// What a text says.
mod date;
mod legend;
mod message;
mod names;
mod number;
mod options;
mod periods;
mod wear;
mod words;

// Cells and rows.
mod cell;
mod frame;
mod records;
mod sheet;
mod store;

// Which rows are data.
mod data_table;
mod furniture;
mod layout;

// What each column is.
mod calendar;
mod faults;
mod field;
mod lookup;
mod reading;
mod selection;
mod status;
mod units;

// What the columns say together.
mod sequence;
mod unread;

// Opening and reading.
mod filter;
mod fleet;
mod general;
mod kind;
mod life;
mod open;
mod orders;
mod repairs;
mod returns;
#[cfg(feature = "spreadsheets")]
mod sheet_choice;
mod split;

pub use data_table::DataTable;
pub use date::text as date_text;
pub use fleet::Asset;
pub use frame::Column;
pub use kind::TableKind;
pub use options::{DateFormat, Decimal, TableOptions};
pub use orders::OrderReading;
pub use reading::Reading;
pub use repairs::RepairTable;
pub use returns::{PeriodLength, Returns};
pub use wear::WearTable;
