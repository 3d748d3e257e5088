//! Workloads for systems: grid networks, and folders of fault trees.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use reliability::prelude::*;
use reliability::{Error, Result};

/// The variable that names a folder of Open-PSA fault trees, such as the Aralia set.
pub const TREES_VARIABLE: &str = "REL_FAULT_TREES";

/// The Aralia trees that SCRAM does not finish in 30 s, and that are therefore timed alone.
pub const HARD_TREES: [&str; 2] = ["das9701", "nus9601"];

/// A square grid of two-way links, with its terminals at opposite corners.
pub fn grid(side: usize) -> Network {
    let node = |row: usize, column: usize| format!("{row}_{column}");
    let last = side.saturating_sub(1);
    let steps = (0..side).flat_map(|i| (1..side).map(move |j| (i, j)));
    let links =
        steps.flat_map(|(i, j)| [(node(i, j - 1), node(i, j)), (node(j - 1, i), node(j, i))]);
    let network = Network::new(&node(0, 0), &node(last, last));
    links.fold(network, |network, (a, b)| network.link(&a, &b, format!("{a}-{b}")))
}

/// Builds, compiles and evaluates a grid whose links each work with probability 0.9.
pub fn grid_reliability(side: usize) -> Result<f64> {
    let system = System::new(grid(side))?;
    Ok(system.evaluate(&vec![Chance::working(0.9)?; system.components().len()])?.reliability())
}

/// The XML files of a folder in order of name, without the [`HARD_TREES`].
pub fn trees(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_hard =
        |path: &Path| HARD_TREES.iter().any(|name| path.file_stem() == Some(name.as_ref()));
    let entries =
        std::fs::read_dir(folder).map_err(|error| Error::io(error).at(folder.display()))?;
    let paths = entries.flatten().map(|entry| entry.path());
    let mut trees: Vec<PathBuf> =
        paths.filter(|path| path.extension() == Some("xml".as_ref()) && !is_hard(path)).collect();
    trees.sort();
    Ok(trees)
}

/// `rel` at this path, asked for a top event's probability.
pub fn rel(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(["system", "--json"]);
    command
}

/// SCRAM asked for the same, with its listing of cut sets kept to the least that it allows.
pub fn scram() -> Command {
    let mut command = Command::new("scram");
    command.args(["--bdd", "--probability", "true", "--limit-order", "1"]);
    command
}

/// Runs one process for each tree, one after another.
pub fn run_on(trees: &[PathBuf], command: impl Fn() -> Command) -> Result<()> {
    trees.iter().try_for_each(|tree| {
        let status = command().arg(tree).stdout(Stdio::null()).stderr(Stdio::null()).status();
        match status.map_err(Error::io)? {
            status if status.success() => Ok(()),
            status => Err(Error::io(status).at(tree.display())),
        }
    })
}
