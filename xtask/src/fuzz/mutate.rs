//! Random edits of the kinds that break parsers.

use reliability::num::Random;

const NUMBERS: &str =
    "0 1 -1 0.5 2 1e308 1e-308 5e-324 1e999 nan inf 4294967296 18446744073709551616";
const MARKS: &[&str] =
    &["\n", "\r", "\t", " ", "\"", ",", "(", ")", "[", "]", "=", "\0", "é", "\u{feff}", "\u{1b}"];

fn choose<'a, T>(items: &'a [T], random: &mut Random) -> &'a T {
    &items[random.below(items.len())]
}

fn word(words: &'static str, random: &mut Random) -> Vec<u8> {
    choose(&words.split(' ').collect::<Vec<_>>(), random).as_bytes().to_vec()
}

/// A member of the corpus after a few edits. `words` are the grammar's own, between spaces.
pub(super) fn mutated(corpus: &[Vec<u8>], words: &'static str, random: &mut Random) -> Vec<u8> {
    let mut input = choose(corpus, random).clone();
    for _ in 0..1 + random.below(3) {
        let start = random.below(input.len() + 1);
        let span = start..(start + random.below(12)).min(input.len());
        let in_token = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'.';
        let token = start - input[..start].iter().rev().take_while(in_token).count()
            ..start + input[start..].iter().take_while(in_token).count();
        let (place, text) = match random.below(16) {
            0..=1 => (span, Vec::new()),
            2 => (span, vec![random.below(256) as u8]),
            3..=4 => (start..start, choose(MARKS, random).as_bytes().to_vec()),
            5..=8 => (token, word(NUMBERS, random)),
            9..=10 => (token, word(words, random)),
            11 => (start..start, word(words, random)),
            12 => (start..input.len(), Vec::new()),
            // Repetition makes deep nesting and long rows.
            13 => (start..start, input[span].repeat(*choose(&[2, 2, 2, 40, 3000], random))),
            _ => {
                let other = choose(corpus, random);
                let from = random.below(other.len() + 1);
                (span, other[from..(from + random.below(80)).min(other.len())].to_vec())
            }
        };
        input.splice(place, text);
    }
    input
}
