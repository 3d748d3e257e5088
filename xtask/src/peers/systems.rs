//! The rows on networks and fault trees.

use std::path::{Path, PathBuf};

use rel_benches::systems::{self, HARD_TREES};
use serde_json::Value;

use super::external::require;
use super::outcome::Outcome;
use super::outcome::Target::{Ratio, Seconds};
use super::row::{Peer, Row};
use crate::Result;
use crate::shell::{self, cargo, root};

pub(super) fn networks() -> Result<Vec<Outcome>> {
    let grid = |side| move || Ok(vec![systems::grid_reliability(side)?]);
    let rows = [
        Row::new("10 by 10 grid network", Ratio(8.0), grid(10))
            .against(Peer::Python("RePyability", "grid", "10"), 1e-12)
            .against(Peer::Python("Graphillion", "graphillion-grid", "10"), 1e-12),
        Row::new("12 by 12 grid network", Seconds(30.0), grid(12)),
    ];
    rows.into_iter().map(Row::measure).collect()
}

fn by_rel(tree: &Path) -> Result<f64> {
    let output = shell::read(systems::rel(&root().join("target/release/rel")).arg(tree))?;
    // A tree that is too large has bounds, and no one value.
    Ok(serde_json::from_str::<Value>(&output)?["unreliability"].as_f64().unwrap_or(f64::NAN))
}

fn by_scram(tree: &Path) -> Result<f64> {
    let report = shell::read(systems::scram().arg(tree))?;
    let after = report
        .split_once("<sum-of-products")
        .and_then(|parts| parts.1.split_once("probability=\""));
    Ok(after
        .and_then(|parts| parts.1.split('"').next())
        .ok_or("SCRAM gave no probability")?
        .parse()?)
}

pub(super) fn fault_trees(folder: &Path) -> Result<Vec<Outcome>> {
    require("scram", systems::scram().arg("--version"))?;
    shell::run(&mut cargo("build --quiet --release --package rel-cli"))?;
    let trees = systems::trees(folder)?;
    let all = |solve: fn(&Path) -> Result<f64>| trees.iter().map(|tree| solve(tree)).collect();
    // SCRAM prints six digits.
    let ordinary =
        Row::new(format!("{} fault trees, whole processes", trees.len()), Ratio(3.0), || {
            all(by_rel)
        })
        .against(Peer::Here("SCRAM", Box::new(|| all(by_scram))), 1e-5);
    let hard = HARD_TREES.into_iter().zip([10.0, 30.0]).filter_map(|(name, seconds)| {
        let tree: PathBuf = folder.join(name).with_extension("xml");
        tree.exists().then(|| {
            Row::new(format!("fault tree {name}"), Seconds(seconds), move || {
                Ok(vec![by_rel(&tree)?])
            })
        })
    });
    [ordinary].into_iter().chain(hard).map(Row::measure).collect()
}
