//! What 0 and 1 mean in a status column, whose header or notes may explain them.

use super::column::Column;
use super::names::{self, Role};
use super::status::{Status, is_failure_word, is_suspension_word, truth};

const MAX_NOTE_LINES: usize = 200;

fn opposite(status: Status) -> Status {
    if status == Status::Failed { Status::Suspended } else { Status::Failed }
}

fn is_code(word: &str) -> bool {
    word == "0" || word == "1"
}

/// What each understood entry of a legend says that 1 means. Its codes stand all before their
/// words, as in `1 = censored, 0 = failed`, or all after. `yes` means what the column's name says.
fn entries(legend: &str, yes: Option<Status>) -> Vec<Status> {
    let words = names::words(&legend.replace(['(', '[', '{'], " "));
    let codes = words.iter().filter(|word| is_code(word));
    let skipped = usize::from(words.first().is_some_and(|word| is_code(word)));
    let entry = |(code, phrase): (&String, &[String])| {
        let said = match phrase.concat() {
            word if is_failure_word(&word) => Status::Failed,
            word if is_suspension_word(&word) => Status::Suspended,
            word if truth(&word)? => yes?,
            _ => opposite(yes?),
        };
        Some(if code == "1" { said } else { opposite(said) })
    };
    codes.zip(words.split(|word| is_code(word)).skip(skipped)).filter_map(entry).collect()
}

/// The same for the words on each side of every `=` in the lines above the data.
fn noted(column: &Column) -> Vec<Status> {
    let sides = column
        .table()
        .above_data()
        .lines()
        .take(MAX_NOTE_LINES)
        .flat_map(|line| line.split('=').zip(line.split('=').skip(1)));
    let entry = |(left, right): (&str, &str)| {
        let is_end = |c: char| ",;/()[]|\t\":.".contains(c);
        let (left, right) =
            (left.rsplit(is_end).next()?.trim(), right.split(is_end).next()?.trim());
        let code = left.rsplit(' ').next()?;
        let legend =
            if is_code(code) { format!("{code} {right}") } else { format!("{left} {right}") };
        entries(&legend, None).first().copied()
    };
    sides.filter_map(entry).collect()
}

/// Nothing if that is in doubt.
pub(super) fn meaning_of_true(role: Role, column: &Column) -> Option<Status> {
    let header = column.name();
    let by_name = match (role, Role::of(header)) {
        (Role::Censored, _) | (Role::Status, Some(Role::Censored)) => Some(Status::Suspended),
        (Role::Status, _) if names::key(header).starts_with("cens") => None,
        _ => Some(Status::Failed),
    };
    let remark = names::bracketed(header).unwrap_or_default();
    let is_explained = remark.contains(['0', '1']) && remark.contains(char::is_alphabetic);
    if is_explained {
        let said = entries(remark, by_name);
        return said.first().copied().filter(|first| said.iter().all(|other| other == first));
    }
    let hinted = is_suspension_word(remark).then_some(Status::Suspended);
    by_name.filter(|&usual| noted(column).into_iter().chain(hinted).all(|said| said == usual))
}
