//! The `rel` program: it parses arguments, calls the library and prints.

#![forbid(unsafe_code)]

mod arguments;
mod estimates;
mod estimation;
mod lives;
mod output;
mod policy;
mod repair;
mod system;
mod table;
mod text;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use reliability::Result;

use output::Output;

/// From failure records, test results or a system design to a maintenance decision.
#[derive(Debug, Parser)]
#[command(name = "rel", version, max_term_width = 100)]
#[command(after_help = "Example:\n  rel analyze failures.csv --planned-cost 1 --failure-cost 10 \
                        --report report.html")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object at full precision
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
    /// Draw the result
    #[arg(long, global = true, value_name = "FILE.svg", help_heading = "Output")]
    plot: Option<PathBuf>,
}

#[derive(Debug, Subcommand)]
enum Command {
    #[command(flatten)]
    Estimation(estimation::Command),
    #[command(flatten)]
    Lives(lives::Command),
    #[command(flatten)]
    System(system::Command),
    #[command(flatten)]
    Repair(repair::Command),
    #[command(flatten)]
    Policy(policy::Command),
}

impl Command {
    fn run(self, out: &mut Output) -> Result<()> {
        match self {
            Self::Estimation(command) => command.run(out),
            Self::Lives(command) => command.run(out),
            Self::System(command) => command.run(out),
            Self::Repair(command) => command.run(out),
            Self::Policy(command) => command.run(out),
        }
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let mut out = Output::new(cli.json, cli.plot);
    let outcome = cli.command.run(&mut out);
    out.finish(outcome)
}
