//! The help, its examples and the completions.

use crate::run::{copy_of_data, summary, summary_in};

/// The examples in the help of a command, and of all the commands below it.
fn examples(command: &str) -> Vec<String> {
    let help = summary(&format!("{command} --help")).replace("\\\n", "");
    let section = |title: &str| {
        let lines = help.lines().skip_while(|line| !line.starts_with(title)).skip(1);
        lines
            .take_while(|line| !line.is_empty())
            .filter(|line| !line.starts_with("   "))
            .map(str::trim)
            .collect::<Vec<_>>()
    };
    let own: Vec<_> = section("Example")
        .iter()
        .filter_map(|line| line.strip_prefix("rel "))
        .map(str::to_owned)
        .collect();
    let below = section("Commands:");
    assert!(!(own.is_empty() && below.is_empty()), "rel {command} has no example");
    let below =
        below.iter().filter_map(|line| line.split(' ').next()).filter(|&name| name != "help");
    own.into_iter().chain(below.flat_map(|name| examples(&format!("{command} {name}")))).collect()
}

#[test]
fn every_command_has_an_example_that_works() {
    let folder = copy_of_data();
    for example in examples("") {
        assert!(!summary_in(folder.path(), &example).contains("NaN"), "rel {example}");
    }
}

#[test]
fn every_command_in_the_manual_works() {
    let folder = copy_of_data();
    let pages = std::fs::read_dir(crate::run::root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for page in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let text = std::fs::read_to_string(page).unwrap().replace("\\\n", "");
        let lines = text.lines().filter_map(|line| line.strip_prefix("rel "));
        // Commands on the reader's own files cannot be tried.
        for line in lines.filter(|line| line.contains("docs/data/") || line.contains("--life '")) {
            let line = line.split(['#', '>']).next().unwrap();
            assert!(!summary_in(folder.path(), line).is_empty(), "rel {line}");
        }
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = summary(&format!("completions {shell}"));
        assert!(script.contains("opportunistic") && script.contains("planned-cost"), "{shell}");
    }
}
