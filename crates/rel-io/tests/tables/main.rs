//! Tables in every form that people save, and what must be refused.

mod columns;
#[cfg(feature = "spreadsheets")]
mod drawn;
mod kinds;
mod layout;
mod markov;
mod meaning;
mod output;
mod properties;
mod records;
mod support;
mod values;
#[cfg(feature = "spreadsheets")]
mod workbooks;
