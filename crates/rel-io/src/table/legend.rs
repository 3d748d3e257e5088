//! What 0 and 1 mean in a status column, whose header or notes may explain them.

use super::column::Column;
use super::names::{self, Role, is_among};
use super::status::{Status, is_failure_word, is_suspension_word, truth};

const MAX_NOTE_LINES: usize = 200;

fn opposite(status: Status) -> Status {
    if status == Status::Failed { Status::Suspended } else { Status::Failed }
}

/// In lower case, with `=` for anything that links a code to its meaning.
fn linked(text: &str) -> String {
    let mut text =
        text.to_lowercase().replace(" - ", "=").replace("->", "=").replace([':', '–', '→'], "=");
    for code in ["0", "1"] {
        text = text.replace(&format!("({code})"), &format!("={code}"));
        for verb in ["means", "for", "denotes", "indicates", "marks", "is"] {
            text = text.replace(&format!("{code} {verb} "), &format!("{code}="));
        }
    }
    text
}

fn tokens(text: &str) -> Vec<String> {
    let spaced = text.replace('=', " = ");
    let words = spaced.split(|c: char| !(c.is_alphanumeric() || "=.".contains(c)));
    words.map(|word| word.trim_matches('.').to_owned()).filter(|word| !word.is_empty()).collect()
}

/// The words of each clause. `1/0 = failed/censored` is two clauses, one for each code.
fn clauses(text: &str) -> Vec<Vec<String>> {
    let paired = |part: &str| {
        let (left, right) = part.rsplit_once('=')?;
        let left = left.rsplit('=').next()?;
        let ((a, b), (c, d)) = (left.split_once('/')?, right.split_once('/')?);
        Some(format!("{a}={c}/{b}={d}"))
    };
    let parts = linked(text);
    let parts = parts.split([',', ';', '|', '\t', '(', ')', '[', ']']);
    let parts = parts.map(|part| paired(part).unwrap_or_else(|| part.to_owned()));
    parts.flat_map(|part| part.split('/').map(tokens).collect::<Vec<_>>()).collect()
}

/// What the words about one code say, if they all say the same. A bare yes is `yes`.
fn meaning(phrase: &[String], yes: Option<Status>) -> Option<Status> {
    let words: Vec<&str> = phrase.iter().map(String::as_str).filter(|&word| word != "=").collect();
    if let [word] = words[..]
        && let Some(is_yes) = truth(word)
    {
        return yes.map(|yes| if is_yes { yes } else { opposite(yes) });
    }
    let of_word = |word: &&str| match word {
        // These stand in legends as names and counts, as in "event: 1 = censored".
        &"event" | &"failures" | &"suspensions" if words.len() > 1 => None,
        // A lone letter may be a unit, as in "1 s".
        _ if word.len() == 1 && (words.len() > 1 || phrase.len() == 1) => None,
        _ if is_failure_word(word) => Some(Status::Failed),
        _ => is_suspension_word(word).then_some(Status::Suspended),
    };
    let said = unanimous(words.iter().filter_map(of_word))?;
    let is_negated = words.iter().any(|word| is_among(word, "no not non never without free"));
    Some(if is_negated { opposite(said) } else { said })
}

fn unanimous(mut all: impl Iterator<Item = Status>) -> Option<Status> {
    all.next().filter(|&first| all.all(|other| other == first))
}

/// One code with words about it.
struct Entry {
    /// What it says that 1 means, if that is understood.
    says: Option<Status>,
    /// Whether `=` or the like stands next to the code.
    is_linked: bool,
    /// Whether the code opens its clause, as in `1 removed`.
    leads: bool,
}

/// In a clause the codes stand all before their words, or all after, as in `failed = 1`.
fn entries(words: &[String], yes: Option<Status>) -> Vec<Entry> {
    let is_digit = |word: &String| word == "0" || word == "1";
    let is_link = |index: usize| words.get(index).is_some_and(|word| word == "=");
    let is_linked = |index: usize| is_link(index + 1) || is_link(index.wrapping_sub(1));
    let has_digits = words.iter().any(is_digit);
    let is_code = |&index: &usize| {
        if has_digits {
            is_digit(&words[index])
        } else {
            truth(&words[index]).is_some() && is_linked(index)
        }
    };
    let codes: Vec<usize> = (0..words.len()).filter(is_code).collect();
    let come_last = codes.last().is_some_and(|&last| last + 1 == words.len());
    let entry = |(number, &code): (usize, &usize)| {
        let phrase = if come_last {
            &words[number.checked_sub(1).map_or(0, |before| codes[before] + 1)..code]
        } else {
            &words[code + 1..codes.get(number + 1).copied().unwrap_or(words.len())]
        };
        let is_one = truth(&words[code]) == Some(true);
        let says = meaning(phrase, yes).map(|said| if is_one { said } else { opposite(said) });
        Entry { says, is_linked: is_linked(code), leads: code == 0 && !come_last }
    };
    codes.iter().enumerate().map(entry).collect()
}

/// What the lines around the data say that 1 means. A line that counts things is no legend.
fn noted(column: &Column) -> impl Iterator<Item = Status> {
    let counts = |line: &&str| {
        let words = tokens(&linked(line));
        let is_count = |word: &str| {
            word.parse::<u64>().is_ok_and(|count| count > 2)
                || is_among(word, "failures suspensions")
        };
        words.windows(2).any(|pair| {
            pair[1] == "=" && is_count(&pair[0])
                || pair[0] == "=" && is_count(&pair[1]) && pair[1].len() < 4
        })
    };
    let around =
        column.table().around_data().into_iter().flat_map(|text| text.lines().take(MAX_NOTE_LINES));
    // A line of two words may be a row of a table of codes.
    let as_legend = |line: &str| match &tokens(line)[..] {
        [first, second] => format!("{first}={second}"),
        _ => line.to_owned(),
    };
    let lines = around.filter(move |line| !counts(line)).map(as_legend);
    let all = lines.flat_map(|line| clauses(&line)).flat_map(|words| entries(&words, None));
    all.filter(|entry| entry.is_linked).filter_map(|entry| entry.says)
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
    let legend: Vec<Entry> =
        clauses(remark).iter().flat_map(|words| entries(words, by_name)).collect();
    if legend.iter().any(|entry| entry.says.is_some() || entry.is_linked || entry.leads) {
        return unanimous(legend.iter().filter_map(|entry| entry.says));
    }
    let hinted = meaning(&tokens(&linked(remark)), None).filter(|_| remark.len() > 3);
    by_name.filter(|&usual| noted(column).chain(hinted).all(|said| said == usual))
}
