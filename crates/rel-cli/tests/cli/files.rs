//! The report, the chart and the tables that every command writes.

use std::fs;

use serde_json::Value;

use crate::frozen::{answered_lines, folder_of_inputs};
use crate::run::{refuse, run};

/// The line without the files that it asks for.
fn without_files(line: &str) -> String {
    let mut kept = Vec::new();
    let mut words = line.split(' ');
    while let Some(word) = words.next() {
        if ["--plot", "--report", "--output", "--title"].contains(&word) {
            words.next();
        } else {
            kept.push(word);
        }
    }
    kept.join(" ")
}

/// The recorded lines take every branch of every command, and so reach every chart.
#[test]
fn every_answer_has_a_report_a_chart_and_tables() {
    let folder = folder_of_inputs();
    let read = |name: &str| {
        let text = fs::read_to_string(folder.path().join(name)).unwrap();
        fs::remove_file(folder.path().join(name)).unwrap();
        text
    };

    for line in answered_lines().filter(|line| !line.starts_with("completions")) {
        let files = "--report r.html --plot p.svg --output t.csv --title Pumps --json";
        let output = run(folder.path(), &format!("{} {files}", without_files(&line)));
        let answer: Value = serde_json::from_slice(&output.stdout).expect(&line);
        let codes = answer["warning_codes"].as_array().unwrap();
        assert_eq!(codes.len(), answer["warnings"].as_array().unwrap().len(), "{line}");
        assert!(!codes.contains(&"chart-not-drawn".into()), "{line}: {}", answer["warnings"]);

        let page = read("r.html");
        assert!(page.contains("<h1>Pumps</h1>") && !page.contains("No chart can"), "{line}");
        for chart in page.split("<figure>").skip(1).chain([read("p.svg").as_str()]) {
            let has_data = [r#"stroke-width="2""#, "<circle", "v16H", " rx="]
                .iter()
                .any(|it| chart.contains(it));
            assert!(has_data && !chart.contains(r#"round" d="""#), "{line}: a chart is empty");
            assert!(!chart.contains("NaN") && !chart.contains('…'), "{line}: a label is unsound");
        }
        assert!(read("t.csv").lines().count() > 1, "{line}");
    }
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    for flag in ["--plot x.png", "--plot x.PDF", "--report x.svg", "--output x.ods"] {
        refuse(&format!("fit docs/data/genfan.csv {flag}"), 2, "end the name in");
    }
}
