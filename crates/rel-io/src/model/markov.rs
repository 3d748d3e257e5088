//! Markov models in TOML.

use std::collections::BTreeMap;
use std::path::Path;

use rel_dist::AnyLife;
use rel_num::{Error, Result};
use rel_renewal::{MarkovBuilder, MarkovModel, RedundantGroup};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Document, MAX_BYTES, toml_text};
use crate::source::{name_of, read_text};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    start: Option<Spanned<Value>>,
    up: Option<Spanned<Vec<String>>>,
    #[serde(default)]
    transitions: Vec<Spanned<Vec<Value>>>,
    #[serde(default)]
    rates: BTreeMap<String, Value>,
    group: Option<Spanned<Group>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Group {
    needed: usize,
    units: usize,
    failure_rate: f64,
    repair_rate: f64,
    spare_rate: Option<f64>,
    crews: Option<usize>,
    #[serde(default)]
    fails_while_down: bool,
}

/// Reads a Markov model from a file of at most 64 MiB, or from standard input for `-`.
pub fn read_markov(path: impl AsRef<Path>) -> Result<MarkovModel> {
    parse_markov(&name_of(path.as_ref()), &read_text(&path, MAX_BYTES)?)
}

/// Reads a Markov model from text, which messages call `name`.
///
/// ```
/// let text = r#"
///     start = "up"
///     up = ["up"]
///     transitions = [["up", "down", 0.01], ["down", "up", 0.99]]
/// "#;
/// assert_eq!(rel_io::parse_markov("pump", text)?.mean_time_to_failure()?, 100.0);
/// # Ok::<(), rel_io::Error>(())
/// ```
pub fn parse_markov(name: &str, text: &str) -> Result<MarkovModel> {
    let document =
        Document { name: name.to_owned(), text: text.replace("\r\n", "\n").replace('\r', "\n") };

    // A parsed transition takes 30 times the memory of its text, so few are parsed at a time.
    let pieces = toml_text::pieces_of_list(&document.text, "transitions").unwrap_or_default();
    let mut outline = document.text.clone();
    if let (Some(first), Some(last)) = (pieces.first(), pieces.last()) {
        outline.replace_range(first.start..last.end, &" ".repeat(last.end - first.start));
    }
    let file: File = toml_text::parse_part(&document, &outline, |offset| offset)?;
    drop(outline);
    let has_transitions = !file.transitions.is_empty()
        || pieces.iter().any(|piece| document.text[piece.clone()].contains('['));

    let at = |span: std::ops::Range<usize>| {
        let place = document.place(span.start);
        move |error| place.locate(error)
    };
    match (&file.group, &file.start, &file.up) {
        (Some(group), None, None) if !has_transitions => {
            group.get_ref().model().map_err(at(group.span()))
        }
        (None, Some(start), Some(up)) => {
            let mut builder = MarkovModel::builder();
            for transition in &file.transitions {
                add(&mut builder, transition.get_ref(), &file.rates)
                    .map_err(at(transition.span()))?;
            }
            for piece in pieces {
                if let Some(transitions) = plain_transitions(&document.text[piece.clone()]) {
                    for (offset, [from, to], rate) in transitions {
                        builder
                            .transition(from, to, rate)
                            .map_err(|error| document.place(piece.start + offset).locate(error))?;
                    }
                    rel_num::work::checkpoint()?;
                    continue;
                }

                const OPENING: &str = "transitions = [";
                let text = format!("{OPENING}{}]", &document.text[piece.clone()]);
                let place = |offset: usize| piece.start + offset.saturating_sub(OPENING.len());
                let part: File = toml_text::parse_part(&document, &text, place)?;
                for transition in &part.transitions {
                    let place = document.place(place(transition.span().start));
                    add(&mut builder, transition.get_ref(), &file.rates)
                        .map_err(|error| place.locate(error))?;
                }
                rel_num::work::checkpoint()?;
            }
            let chances = starting(start.get_ref()).map_err(at(start.span()))?;
            builder.build_mixed(&chances, &[""; 0]).map_err(at(start.span()))?;
            builder.build_mixed(&chances, up.get_ref()).map_err(at(up.span()))
        }
        _ => Err(Error::invalid(
            "a Markov model needs start, up and transitions, or else only a [group]",
        )
        .at(name)),
    }
}

/// The offset, states and rate of each item of a list, if all are written as programs write them:
/// two simple names and a decimal. That is some ten times quicker than the whole of TOML.
fn plain_transitions(list: &str) -> Option<Vec<(usize, [&str; 2], f64)>> {
    fn name(text: &str) -> Option<(&str, &str)> {
        let text = text.trim_ascii_start().strip_prefix('"')?;
        let end = text
            .bytes()
            .position(|byte| matches!(byte, b'"' | b'\\') || byte.is_ascii_control())?;
        Some((&text[..end], text[end..].strip_prefix('"')?.trim_ascii_start().strip_prefix(',')?))
    }

    let mut transitions = Vec::new();
    let mut rest = list.trim_ascii_start();
    while !rest.is_empty() {
        let (from, after) = name(rest.strip_prefix('[')?)?;
        let (to, after) = name(after)?;
        let end = memchr::memchr(b']', after.as_bytes())?;
        let rate = Some(after[..end].trim_ascii()).filter(|rate| {
            rate.starts_with(|c: char| c.is_ascii_digit()) && !rate.ends_with('.')
        })?;
        transitions.push((list.len() - rest.len(), [from, to], rate.parse().ok()?));

        rest = after[end + 1..].trim_ascii_start();
        rest = rest.strip_prefix(',').or(rest.is_empty().then_some(rest))?.trim_ascii_start();
    }
    Some(transitions)
}

impl Group {
    fn model(&self) -> Result<MarkovModel> {
        RedundantGroup::new(self.needed, self.units, self.failure_rate, self.repair_rate)
            .with_spare_rate(self.spare_rate.unwrap_or(self.failure_rate))
            .with_crews(self.crews.unwrap_or(1))
            .with_failures_while_down(self.fails_while_down)
            .model()
    }
}

fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

fn starting(start: &Value) -> Result<Vec<(&str, f64)>> {
    let chances = match start {
        Value::String(state) => Some(vec![(state.as_str(), 1.0)]),
        Value::Table(chances) => {
            chances.iter().map(|(state, chance)| Some((state.as_str(), number(chance)?))).collect()
        }
        _ => None,
    };
    chances.ok_or_else(|| {
        Error::invalid(
            "start must be a state in quotes, or a table of states and their probabilities",
        )
    })
}

fn add(
    builder: &mut MarkovBuilder,
    transition: &[Value],
    rates: &BTreeMap<String, Value>,
) -> Result<()> {
    let [Value::String(from), Value::String(to), rate] = transition else {
        return Err(Error::invalid(r#"a transition must be ["from", "to", rate]"#));
    };
    let rate = rate.as_str().and_then(|name| rates.get(name)).unwrap_or(rate);
    match (number(rate), rate.as_str()) {
        (Some(rate), _) => builder.transition(from, to, rate),
        (_, Some(life)) if life.contains('(') => {
            builder.varying(from, to, life.parse::<AnyLife>()?)
        }
        _ => Err(Error::invalid(format_args!(
            "the rate {rate} is not a number, a name from [rates] or a life"
        ))),
    }
    .map(drop)
}
