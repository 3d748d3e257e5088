//! Commands on block diagrams, networks and fault trees.

use clap::Subcommand;
use reliability::Result;

use crate::output::Output;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self, _out: &mut Output) -> Result<()> {
        match self {}
    }
}
