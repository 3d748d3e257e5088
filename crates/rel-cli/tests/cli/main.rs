//! Runs the built `rel` as a user would.

mod estimation;
mod exercises;
mod files;
mod forms;
mod frozen;
mod help;
mod lives;
mod models;
mod policy;
mod records;
mod repair;
mod run;
mod stored;
mod system;
