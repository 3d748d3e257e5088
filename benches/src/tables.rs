//! Large tables, and the programs that read and fit them.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use reliability::prelude::*;

/// Weibull lives of shape 1.5 as CSV, about 30% of them suspended, at full precision.
pub fn csv(rows: usize) -> String {
    let (mut text, mut random) = ("time,status\n".to_owned(), Random::new(8));
    for _ in 0..rows {
        let [life, end] =
            [1000.0, 1760.0].map(|scale| scale * random.exponential().powf(1.0 / 1.5));
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{},{}", life.min(end), if life <= end { 'F' } else { 'S' });
    }
    text
}

/// `rel`, at this path, fitting a Weibull to the file.
pub fn rel(program: &Path, file: &Path) -> Command {
    let mut command = Command::new(program);
    command.arg("fit").arg(file).args(["--dist", "weibull", "--bounds", "wald"]);
    command
}

/// R doing the same with its survival package, and told the types so as to read at its fastest.
pub fn r(file: &Path) -> Command {
    const SCRIPT: &str = "d <- read.csv(commandArgs(TRUE)[1], colClasses = c('numeric', 'character')); \
        print(vcov(survival::survreg(survival::Surv(time, status == 'F') ~ 1, d)))";
    let mut command = Command::new("Rscript");
    command.args(["-e", SCRIPT]).arg(file);
    command
}

/// The peak memory of a command in megabytes, if GNU time is there to tell it.
pub fn peak_megabytes(command: &Command) -> Option<f64> {
    let output = Command::new("time")
        .args(["-f", "%M"])
        .arg(command.get_program())
        .args(command.get_args())
        .output()
        .ok()?;
    let kibibytes: f64 = String::from_utf8(output.stderr).ok()?.lines().last()?.parse().ok()?;
    output.status.success().then_some(kibibytes * 1024e-6)
}
