//! Runs the built `rel` as a user would.

mod estimation;
mod files;
mod forms;
mod frozen;
mod help;
mod lives;
mod policy;
mod records;
mod repair;
mod run;
mod stored;
mod system;
