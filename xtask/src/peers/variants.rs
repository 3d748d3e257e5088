//! The Weibull fit with less of the machine, and beside the least that any fit could do.

use rel_benches::samples::Sample;
use reliability::num::vector;
use serde::Serialize;
use serde_json::Value;

use super::outcome::times;
use super::timing::time;
use crate::shell::{self, cargo, command};
use crate::{Result, table};

const WEIBULL_ALONE: &str = "peers --only weibull --json";

#[derive(Debug, Serialize)]
pub(super) struct Variants {
    /// The ratios of the three Weibull rows.
    one_thread: Vec<f64>,
    avx2_only: Vec<f64>,
    /// The time of the largest fit on one thread, in bare passes over its data.
    passes: f64,
}

fn column(report: &str, pointer: &str) -> Result<Vec<f64>> {
    let report: Value = serde_json::from_str(report)?;
    Ok(report["rows"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|row| row.pointer(pointer)?.as_f64())
        .collect())
}

/// One logarithm and one exponential of each time, and their sum.
fn bare_pass(times: &[f64]) -> f64 {
    let (mut logs, mut powers) = ([0.0; 512], [0.0; 512]);
    let block = |times: &[f64]| {
        let (logs, powers) = (&mut logs[..times.len()], &mut powers[..times.len()]);
        vector::ln_scaled(times, 1e-3, logs);
        vector::exp_affine(logs, 2.0, 0.0, powers);
        vector::sum(powers)
    };
    times.chunks(512).map(block).sum()
}

impl Variants {
    pub(super) fn measure() -> Result<Self> {
        let one_thread = shell::read(
            command(std::env::current_exe()?, WEIBULL_ALONE).env("RAYON_NUM_THREADS", "1"),
        )?;
        let sample = Sample::weibull(1_000_000, &[])?;
        let pass = time(&|| Ok(vec![bare_pass(&sample.times)]))?.seconds;
        let narrower = format!(
            "run --quiet --release --package xtask --features no-avx512 -- {WEIBULL_ALONE}"
        );
        Ok(Self {
            passes: column(&one_thread, "/seconds")?.last().ok_or("no Weibull rows")? / pass,
            one_thread: column(&one_thread, "/peers/0/ratio")?,
            avx2_only: column(&shell::read(&mut cargo(&narrower))?, "/peers/0/ratio")?,
        })
    }

    pub(super) fn print(&self) {
        let row = |name: &str, ratios: &[f64]| {
            [name.to_owned()].into_iter().chain(ratios.iter().copied().map(times)).collect()
        };
        let header = ["Weibull fit, against u-analytics", "30 units", "10,000", "1,000,000"];
        table::print(
            &header,
            [row("one thread", &self.one_thread), row("AVX2 only", &self.avx2_only)],
        );
        println!(
            "On one thread the largest fit takes as long as {:.1} bare vector passes.",
            self.passes
        );
    }
}
