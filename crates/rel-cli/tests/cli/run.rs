//! Runs `rel` from the workspace root and reads what it says.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rel"));
    command.current_dir(root());
    command
}

/// Splits at spaces, except between single quotes.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('\'').enumerate();
    parts
        .flat_map(
            |(i, part)| if i % 2 == 1 { vec![part] } else { part.split_whitespace().collect() },
        )
        .collect()
}

fn run(line: &str) -> Output {
    command().args(words(line)).output().expect("rel starts")
}

/// The standard output of a command that must succeed.
#[track_caller]
pub(crate) fn summary(line: &str) -> String {
    let output = run(line);
    assert!(output.status.success(), "rel {line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).expect("the output is UTF-8")
}

#[track_caller]
pub(crate) fn json(line: &str) -> Value {
    serde_json::from_str(&summary(&format!("{line} --json"))).expect("the output is JSON")
}

/// Compares the numbers at dotted paths, by relative error.
#[track_caller]
pub(crate) fn expect(line: &str, tolerance: f64, values: &[(&str, f64)]) {
    let document = json(line);
    for &(path, want) in values {
        let got = document.pointer(&format!("/{}", path.replace('.', "/"))).and_then(Value::as_f64);
        let agrees = got.is_some_and(|got| (got - want).abs() <= tolerance * want.abs());
        assert!(agrees, "rel {line}: {path} is {got:?}, not {want:e} within {tolerance:e}");
    }
}

/// Wants an exit status, and a message that holds `phrase`.
#[track_caller]
pub(crate) fn refuse(line: &str, status: i32, phrase: &str) {
    let output = run(line);
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "rel {line}: {message}");
    assert!(message.contains(phrase), "rel {line}: no {phrase:?} in {message:?}");
}
