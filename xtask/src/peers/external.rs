//! The peers that run in another process: their installation, their data and their scripts.

use std::fmt::Write;
use std::path::PathBuf;

use super::timing::Timed;
use crate::Result;
use crate::shell::{self, command, root};

const PYTHON_PACKAGES: &str = "surpyval==0.30.* repyability==0.15.* relife==3.0.* reliability==0.9.* \
    lifelines==0.30.* scipy==1.17.* graphillion==2.1.* mpmath pandas";

fn folder() -> PathBuf {
    root().join("target/peers")
}

/// Writes the columns where the scripts will look for them.
pub(super) fn save(name: &str, columns: &[(&str, &[f64])]) -> Result {
    let mut text = columns.iter().map(|column| column.0).collect::<Vec<_>>().join(",");
    for row in 0..columns[0].1.len() {
        for (index, (_, values)) in columns.iter().enumerate() {
            write!(text, "{}{}", if index == 0 { '\n' } else { ',' }, values[row])?;
        }
    }
    std::fs::create_dir_all(folder())?;
    Ok(std::fs::write(folder().join(format!("{name}.csv")), text + "\n")?)
}

/// Installs a Debian package, unless `probe` shows that it is there.
pub(super) fn require(package: &str, probe: &mut std::process::Command) -> Result {
    if shell::succeeds(probe) {
        return Ok(());
    }
    let install = format!("install --yes {package}");
    let outcome = shell::run(&mut command("apt-get", "update"))
        .and_then(|()| shell::run(&mut command("apt-get", &install)));
    outcome
        .map_err(|_| format!("could not install {package}: install it, and run this again").into())
}

fn script(mut interpreter: std::process::Command, workload: &str, input: &str) -> Result<Timed> {
    Ok(serde_json::from_str(&shell::read(
        interpreter.args([workload, input]).current_dir(folder()),
    )?)?)
}

pub(super) fn python(workload: &str, input: &str) -> Result<Timed> {
    let environment = folder().join("venv");
    let (python, installed) = (environment.join("bin/python"), environment.join("installed"));
    if !std::fs::read_to_string(&installed).is_ok_and(|packages| packages == PYTHON_PACKAGES) {
        shell::run(command("python3", "-m venv").arg(&environment))?;
        shell::run(&mut command(&python, &format!("-m pip install --quiet {PYTHON_PACKAGES}")))?;
        std::fs::write(installed, PYTHON_PACKAGES)?;
    }
    let mut python = command(python, "-W ignore");
    python.arg(root().join("xtask/scripts/peers.py"));
    script(python, workload, input)
}

pub(super) fn r(workload: &str, input: &str) -> Result<Timed> {
    require("r-cran-survival", &mut command("Rscript", "-e library(survival)"))?;
    let mut r = command("Rscript", "");
    r.arg(root().join("xtask/scripts/peers.R"));
    script(r, workload, input)
}
