//! What every command does with its input and its output.

use std::io::Write;
use std::process::{Output, Stdio};

use crate::run::{command, expect, json, refuse, root};

fn piped(arguments: &[&str], input: &str, reads_output: bool) -> Output {
    let mut child = command()
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    if !reads_output {
        drop(child.stdout.take());
    }
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn flags_settle_what_is_refused() {
    let fit = |file: &str| format!("fit docs/data/forms/{file}.csv --dist exponential");
    refuse(&fit("own_names"), 2, "--columns");
    expect(
        &format!("{} --columns time=Laufzeit,status=Ausfall", fit("own_names")),
        0.0,
        &[("input.failures", 12.0), ("input.suspensions", 58.0)],
    );
    refuse(&fit("day_or_month"), 2, "--date-format");
    expect(&format!("{} --date-format dmy", fit("day_or_month")), 0.0, &[("failures", 2.0)]);
    refuse(&fit("unknown_status"), 2, "line 3");
    expect(
        &format!("{} --suspension-codes maybe", fit("unknown_status")),
        0.0,
        &[("failures", 2.0)],
    );
    assert_eq!(json(&fit("title_and_units"))["input"]["columns"]["status"], "State");
}

#[test]
fn control_codes_never_reach_the_terminal() {
    let table = "time,status,\u{1b}[2J\u{9b}x\n10,F,a\n20,F,b\n";
    for (arguments, input) in [
        (&["survival", "-"][..], table),
        (&["survival", "-", "--json"], table),
        (&["survival", "-"], "time\n1\n\u{1b}[2J\n"),
    ] {
        let output = piped(arguments, input, true);
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.contains("[2J") && !text.contains(['\u{1b}', '\u{9b}']), "{text}");
    }
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let output = piped(&["survival", "-"], "10\n20+\n", false);
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn output_never_replaces_the_input_or_outlives_a_failure() {
    let folder = tempfile::tempdir().unwrap();
    let [data, report] = ["fans.csv", "report.html"].map(|name| folder.path().join(name));
    let size = std::fs::copy(root().join("docs/data/genfan.csv"), &data).unwrap();
    refuse(
        &format!("analyze '{0}' --plot '{0}' --report '{1}'", data.display(), report.display()),
        2,
        "would replace an input",
    );
    assert_eq!(std::fs::metadata(data).unwrap().len(), size);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
