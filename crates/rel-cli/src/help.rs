//! What `rel` says about itself.

use clap::Command;
use clap_complete::Shell;

use crate::output::Output;

const WIDTH: usize = 96;

/// Breaks long examples before a flag and with a backslash, so that they can be pasted.
pub(crate) fn with_folded_examples(command: Command) -> Command {
    let folded = command
        .get_after_help()
        .map(|text| text.to_string().lines().map(fold).collect::<Vec<_>>().join("\n"));
    let command = command.mut_subcommands(with_folded_examples);
    match folded {
        Some(text) => command.after_help(text),
        None => command,
    }
}

fn fold(line: &str) -> String {
    let last_flag =
        line.match_indices(" --").map(|(at, _)| at).filter(|at| (4..WIDTH).contains(at)).last();
    match last_flag.filter(|_| line.len() > WIDTH && !line.ends_with('\\')) {
        Some(at) => format!("{} \\\n{}", &line[..at], fold(&format!("   {}", &line[at..]))),
        None => line.to_owned(),
    }
}

pub(crate) fn completions(shell: Shell, mut command: Command, out: &mut Output) {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "rel", &mut script);
    let script = String::from_utf8_lossy(&script).replace('\t', "    ");
    script.lines().for_each(|line| out.line(line));
    out.set("script", script);
}
