//! Tasks run by `cargo xtask`.

mod fuzz;

use std::error::Error;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Feed mutated inputs to the parsers
    Fuzz(fuzz::FuzzArgs),
}

fn main() -> Result<(), Box<dyn Error>> {
    match Task::parse() {
        Task::Fuzz(args) => args.run(),
    }
}
