//! `cargo xtask peers`: other programs and this one, timed on the same data in one run.

mod estimation;
mod external;
mod maintenance;
mod outcome;
mod row;
mod systems;
mod timing;
mod variants;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use outcome::Outcome;
use variants::Variants;

use crate::{Result, table};

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Group {
    Weibull,
    Fits,
    Nonparametric,
    Regression,
    Repair,
    Policies,
    Networks,
    FaultTrees,
    /// The Weibull fit on one thread, and without AVX-512
    Variants,
}

#[derive(Debug, Args)]
pub(crate) struct PeersArgs {
    /// A folder of Open-PSA fault trees, such as the Aralia set; without it their rows are left out
    trees: Option<PathBuf>,
    /// Run only these groups
    #[arg(long, value_delimiter = ',')]
    only: Vec<Group>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl PeersArgs {
    pub(crate) fn run(self) -> Result {
        let trees = self.trees.map(std::fs::canonicalize).transpose()?;
        let groups = if self.only.is_empty() { Group::value_variants() } else { &self.only };
        let (mut rows, mut variants) = (Vec::new(), None);
        for group in groups {
            rows.extend(match group {
                Group::Weibull => estimation::weibull()?,
                Group::Fits => estimation::other_fits()?,
                Group::Nonparametric => estimation::nonparametric()?,
                Group::Regression => estimation::regression()?,
                Group::Repair => maintenance::repair()?,
                Group::Policies => maintenance::policies()?,
                Group::Networks => systems::networks()?,
                Group::FaultTrees => {
                    trees.as_deref().map(systems::fault_trees).transpose()?.unwrap_or_default()
                }
                Group::Variants => {
                    variants = Some(Variants::measure()?);
                    continue;
                }
            });
        }
        if self.json {
            println!("{:#}", serde_json::json!({ "rows": rows, "weibull_variants": variants }));
        } else {
            table::print(&Outcome::HEADER, rows.iter().map(Outcome::cells));
            variants.iter().for_each(Variants::print);
        }
        match rows.iter().find(|row| !row.agrees) {
            Some(row) => Err(format!("the answers disagree on {}", row.workload).into()),
            None => Ok(()),
        }
    }
}
