//! TOML into typed values, with the line of any fault.

use std::ops::Range;

use rel_num::{Error, Result};
use serde::de::DeserializeOwned;

use super::Document;

/// The parser holds every token, and a table or a list for many of them. This many marks between
/// them take up to about 1 GB.
const MAX_MARKS: usize = 2_500_000;
/// The items of a long list are parsed in pieces of about this many bytes.
const PIECE_BYTES: usize = 1 << 18;

pub(super) fn parse<T: DeserializeOwned>(document: &Document) -> Result<T> {
    parse_part(document, &document.text, |offset| offset)
}

/// Parses a text made from a part of the document. `place` takes its offsets to the document's.
pub(super) fn parse_part<T: DeserializeOwned>(
    document: &Document,
    text: &str,
    place: impl Fn(usize) -> usize,
) -> Result<T> {
    let is_mark =
        |&(_, byte): &(usize, u8)| matches!(byte, b',' | b'=' | b'[' | b'{' | b'.' | b'\n');
    if text.len() > MAX_MARKS && marks(text).filter(is_mark).count() > MAX_MARKS {
        let cause = "the file has more keys and values than the limit of about a million";
        return Err(Error::limit(cause).at(&document.name));
    }
    toml::from_str(text).map_err(|error| match error.span() {
        Some(span) => document.place(place(span.start)).invalid(error.message()),
        None => Error::invalid(error.message()).at(&document.name),
    })
}

/// The bytes but spaces that are outside strings and comments, with their offsets.
fn marks(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let bytes = text.as_bytes();
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = bytes.get(at..)?;
            let quote = *rest.first()?;
            match quote {
                b' ' => at += rest.iter().take_while(|&&byte| byte == b' ').count(),
                b'#' => at += memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
                b'"' | b'\'' => {
                    let close = &rest[..if rest.starts_with(&[quote; 3]) { 3 } else { 1 }];
                    at += close.len();
                    // A string of one line that is left open ends with the line, as in the parser.
                    let is_inside = |at: usize| {
                        let rest = bytes.get(at..).unwrap_or_default();
                        !(rest.is_empty()
                            || rest.starts_with(close)
                            || close.len() == 1 && rest[0] == b'\n')
                    };
                    let is_plain = |byte: &&u8| !matches!(byte, b'"' | b'\'' | b'\\' | b'\n');
                    at += rest[close.len()..].iter().take_while(is_plain).count();
                    while is_inside(at) {
                        at += if quote == b'"' && bytes[at] == b'\\' { 2 } else { 1 };
                    }
                    at += close.len();
                }
                _ => {
                    at += 1;
                    return Some((at - 1, quote));
                }
            }
        }
    })
}

/// The inside of the list under a key at the top of the file, cut between items into pieces that
/// can be parsed one at a time. Nothing if there is no such list.
pub(super) fn pieces_of_list(text: &str, key: &str) -> Option<Vec<Range<usize>>> {
    let mut marks = marks(text);
    let mut depth = 0usize;
    let mut line_start = 0;
    let mut start = loop {
        match marks.next()? {
            (at, b'\n') if depth == 0 => line_start = at,
            (at, b'[') if depth == 0 => match text[line_start..at].trim_end().strip_suffix('=') {
                Some(name) if name.trim() == key => break at + 1,
                Some(_) => depth = 1,
                // The header of a table ends the top of the file.
                None => return None,
            },
            (_, b'[' | b'{') => depth += 1,
            (_, b']' | b'}') => depth = depth.checked_sub(1)?,
            _ => {}
        }
    };

    let mut pieces = Vec::new();
    for (at, mark) in marks {
        match mark {
            b'[' | b'{' => depth += 1,
            b']' if depth == 0 => {
                pieces.push(start..at);
                return Some(pieces);
            }
            b']' | b'}' => depth = depth.checked_sub(1)?,
            b',' if depth == 0 && at - start > PIECE_BYTES => {
                pieces.push(start..at + 1);
                start = at + 1;
            }
            _ => {}
        }
    }
    None
}
