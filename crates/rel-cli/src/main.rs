//! The `rel` program: it parses arguments, calls the library and prints.

#![forbid(unsafe_code)]

mod arguments;
mod estimates;
mod estimation;
mod help;
mod lives;
mod output;
mod policy;
mod repair;
mod system;
mod table;
mod text;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use reliability::Result;

use output::Output;

/// From failure records, test results or a system design to a maintenance decision.
#[derive(Debug, Parser)]
#[command(name = "rel", version, max_term_width = 100)]
#[command(
    after_help = "Example:\n  rel analyze docs/data/turbine_cracks.csv --planned-cost 1 --failure-cost 10"
)]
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
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  rel completions bash")]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self, out: &mut Output) -> Result<()> {
        match self {
            Self::Estimation(command) => command.run(out),
            Self::Lives(command) => command.run(out),
            Self::System(command) => command.run(out),
            Self::Repair(command) => command.run(out),
            Self::Policy(command) => command.run(out),
            Self::Completions { shell } => {
                help::completions(shell, Cli::command(), out);
                Ok(())
            }
        }
    }
}

fn main() -> ExitCode {
    let matches = help::with_folded_examples(Cli::command()).get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let mut out = Output::new(cli.json, cli.plot);
    let outcome = cli.command.run(&mut out);
    out.finish(outcome, &flags_of(&Cli::command(), &matches))
}

/// The long flags of the subcommand that was run.
fn flags_of(command: &clap::Command, matches: &clap::ArgMatches) -> Vec<String> {
    let inner = matches
        .subcommand()
        .and_then(|(name, matches)| Some(flags_of(command.find_subcommand(name)?, matches)));
    command
        .get_arguments()
        .filter_map(|flag| flag.get_long().map(str::to_owned))
        .chain(inner.into_iter().flatten())
        .collect()
}
