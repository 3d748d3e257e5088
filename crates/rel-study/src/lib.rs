//! Whole studies: what lies between a user's options and the result that they read.
//!
//! A request is a [`Study`], with a builder method for each flag of the `rel` command of the same
//! name. It chooses the method, holds the defaults, and checks its options. Its [`Outcome`] has a
//! typed answer and coded warnings, and can be written as JSON or, through a [`Document`], as text,
//! a report, a chart or tables.
//!
//! ```
//! use rel_study::{Context, Data, FitRequest, Study};
//!
//! let table = Data::bytes("pumps.csv", "hours,status\n1210,F\n1890,F\n2340,F\n2710,F\n3400,S\n");
//! let outcome = FitRequest::new(table).with_quantile([0.1]).run(&Context::new())?;
//!
//! assert!(outcome.answer().fit.parameters["shape"].value > 1.0);
//! assert!(outcome.document().to_html().contains("Weibull probability plot"));
//! # Ok::<(), rel_study::Error>(())
//! ```
//!
//! A front end that learns the study at run time uses [`Command`] and [`Arguments`].

#![forbid(unsafe_code)]

mod catalogue;
pub mod codes;
mod context;
mod data;
mod destination;
mod dialect;
mod document;
mod estimation;
mod grouped;
mod lives;
mod orders;
mod outcome;
mod parts;
mod planning;
mod policy;
mod repair;
mod request;
mod session;
mod study;
mod system;
mod table;
mod words;

pub use catalogue::AnyAnswer;
pub use context::Context;
pub use data::Data;
pub use destination::{Destination, Format};
pub use dialect::Dialect;
pub use document::{Block, Cell, Document, Drawing, Figure, Grid};
pub use estimation::*;
pub use grouped::{
    AnsweredGroup, Group, GroupComparison, GroupedRequest, GroupsAnswer, UnansweredGroup,
};
pub use lives::*;
pub use orders::{
    ComponentAdvice, ComponentAnswer, ComponentRepairs, DerivedLife, OrderAccount, OrderEntry,
    OrderTables, OrderTotals, PositionOutlook, WeibullParameters, WorkOrdersAnswer,
    WorkOrdersRequest,
};
pub use outcome::{Outcome, Present};
pub use parts::{AtAge, Bounds, ByName, Level, Quantile};
pub use planning::*;
pub use policy::*;
pub use rel_dist as dist;
pub use rel_io as io;
pub use rel_io::{Column, printable};
pub use rel_maint as maint;
pub use rel_num as num;
pub use rel_num::work::{Observer, Progress};
pub use rel_num::{Choice, Error, ErrorKind, Result, Setting, Warning, WarningCode};
pub use rel_plot as plot;
pub use rel_renewal as renewal;
pub use rel_stats as stats;
pub use rel_structure as structure;
pub use repair::*;
pub use request::{
    Arguments, LifeSource, Named, OptionSpec, Percentage, Sampling, Value, ValueKind, Word,
};
pub use study::{Command, Study};
pub use system::*;
pub use table::Table;
