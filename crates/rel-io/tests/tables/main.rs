//! Tables in every form that people save, and what must be refused.

mod columns;
mod kinds;
mod layout;
mod markov;
mod output;
mod properties;
mod support;
mod values;
#[cfg(feature = "spreadsheets")]
mod workbooks;
