//! Commands on block diagrams, networks and fault trees.

mod design;
mod importance;
mod probability;
mod sets;

use std::path::PathBuf;

use clap::{Args, Subcommand};
use reliability::dist::Life;
use reliability::io::ModelReader;
use reliability::structure::{Chance, DEFAULT_MAX_NODES, System, SystemModel};
use reliability::{Error, ErrorKind, Result};

use crate::output::Output;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Exact reliability of a block diagram, a network or a fault tree
    #[command(
        after_help = "Example:\n  rel system docs/data/models/bridge.toml --cuts --importance"
    )]
    System(SystemArgs),
}

#[derive(Debug, Args)]
pub(crate) struct SystemArgs {
    /// The model: TOML, or Open-PSA XML, in one file or several
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Times at which to evaluate components that have lives. Other results use the first, or
    /// else the system's median life
    #[arg(long, value_delimiter = ',', value_name = "T,...", allow_negative_numbers = true)]
    at: Vec<f64>,
    /// The gate or block to take as the whole system
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// Count the minimal cut sets, and list the likeliest
    #[arg(long)]
    cuts: bool,
    /// Count the minimal path sets, and list the likeliest
    #[arg(long)]
    paths: bool,
    /// How many sets to list
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    list: u32,
    /// The series-parallel, cut-path, minimax and modular bounds
    #[arg(long)]
    bounds: bool,
    /// How much each component matters. With --plot, draw this and not the reliability curve
    #[arg(long)]
    importance: bool,
    /// The modular decomposition
    #[arg(long)]
    modules: bool,
    /// The probability that each failure in turn fails the system, if all lives are alike
    #[arg(long)]
    signature: bool,
    /// The most decision-diagram nodes to hold. A larger model gets bounds
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_NODES)]
    max_nodes: usize,
    #[command(flatten)]
    design: design::DesignArgs,
}

/// One optional part of the report.
type Report<'a> = &'a dyn Fn(&mut Output) -> Result<()>;

/// What every part of the report works from.
struct Study<'a> {
    model: &'a SystemModel,
    system: System,
    /// The time for the results that need only one.
    time: Option<f64>,
}

impl Study<'_> {
    fn chances(&self) -> Result<Vec<Chance>> {
        self.model.chances(self.time)
    }

    /// The words that follow a heading whose figures depend on time.
    fn when(&self) -> String {
        let time = self.time.filter(|_| self.model.has_lives());
        time.map(|t| format!(" at time {}", crate::text::number(t))).unwrap_or_default()
    }
}

impl Command {
    pub(crate) fn run(self, out: &mut Output) -> Result<()> {
        let Self::System(args) = self;
        args.run(out)
    }
}

impl SystemArgs {
    fn run(&self, out: &mut Output) -> Result<()> {
        let model = self.read(out)?;
        let system = match model.structure().compile_within(self.max_nodes) {
            Err(error) if error.kind() == ErrorKind::LimitExceeded => {
                return self.enclose(&model, error, out);
            }
            compiled => compiled?,
        };
        let study = self.study(&model, system, out)?;
        probability::report(&study, &self.at, out)?;
        let list = self.list as usize;
        let parts: [(bool, Report); 6] = [
            (self.cuts, &|out| sets::cuts(&study, list, out)),
            (self.paths, &|out| sets::paths(&study, list, out)),
            (self.bounds, &|out| sets::bounds(&study, out)),
            (self.importance, &|out| importance::report(&study, out)),
            (self.modules, &|out| sets::modules(&study, out)),
            (self.signature, &|out| sets::signature(&study, out)),
        ];
        for (_, report) in parts.into_iter().filter(|(wanted, _)| *wanted) {
            or_warn(report(out), out)?;
        }
        self.design.report(&study, out)?;
        out.plot(|| importance::chart(&study, self.importance))
    }

    fn read(&self, out: &mut Output) -> Result<SystemModel> {
        let mut reader = ModelReader::new();
        for file in &self.files {
            out.input(file);
            reader = reader.file(file)?;
        }
        self.top.iter().fold(reader, ModelReader::with_top).read()
    }

    /// Settles the time, and says what kind of system this is.
    fn study<'a>(
        &self,
        model: &'a SystemModel,
        system: System,
        out: &mut Output,
    ) -> Result<Study<'a>> {
        let coherence = system.coherence();
        let kind = if coherence.is_coherent() { "Coherent" } else { "Non-coherent" };
        let count = system.components().len();
        out.line(format!("{kind} system of {count} independent components, solved exactly"));
        out.set("components", count);
        out.set("exact", true);
        out.set("nodes", system.node_count());
        out.set("coherent", coherence.is_coherent());
        out.set("monotone", coherence.monotone);
        out.set("irrelevant", &coherence.irrelevant);
        if !coherence.monotone {
            out.warn(
                "the system is non-coherent: a repair can fail it. Its probability is exact, \
                      but is that of being failed at a time, not of having failed by then",
            );
        }
        if !coherence.irrelevant.is_empty() {
            out.warn(format!("these components never matter: {}", some_of(&coherence.irrelevant)));
        }
        let mut time = self.at.first().copied();
        // A design for a time that nobody chose would mislead.
        if time.is_none() && model.has_lives() && !self.design.is_wanted() {
            let median = system.life(model.lives()).map(|life| life.median());
            time = median.ok().filter(|median| median.is_finite());
        }
        Ok(Study { model, system, time })
    }

    /// What can still be said of a model that is too large to compile.
    fn enclose(&self, model: &SystemModel, refusal: Error, out: &mut Output) -> Result<()> {
        if self.design.is_wanted() {
            return Err(refusal);
        }
        probability::enclose(model, &self.at, self.max_nodes, out)?;
        out.warn(format!(
            "only bounds are given, and nothing else that was asked for: {}",
            told(&refusal)
        ));
        Ok(())
    }
}

/// A result that this system does not have, or that is too costly, does not spoil the others.
fn or_warn<T>(result: Result<T>, out: &mut Output) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() != ErrorKind::InvalidInput => {
            out.warn(told(&error));
            Ok(None)
        }
        other => other.map(Some),
    }
}

fn told(error: &Error) -> String {
    error.setting().map_or_else(|| error.to_string(), |setting| format!("{error} (--{setting})"))
}

/// A list that is cut short for the terminal.
fn some_of(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<&str> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
