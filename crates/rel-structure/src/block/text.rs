//! Blocks as text: `series(pump, parallel(left, right))`.

use std::fmt::{self, Display};
use std::str::FromStr;

use rel_num::{Error, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Block, Network, Rule};
use crate::frontier::Element;
use crate::limits::MAX_DEPTH;

const RULES: &str = "series, parallel, at_least, consecutive_working, consecutive_failures, \
                     network, not, xor, works or fails";

fn is_plain(character: char) -> bool {
    !(character.is_whitespace() || "(),'\"".contains(character))
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl Parser<'_> {
    fn place(&self) -> String {
        let read = &self.text[..self.text.len() - self.rest.len()];
        format!("character {}", read.chars().count() + 1)
    }

    fn expected(&self, what: &str) -> Error {
        let found = self.rest.chars().next().map_or("the end".to_owned(), |c| format!("{c:?}"));
        Error::invalid(format_args!("expected {what}, but found {found}")).at(self.place())
    }

    fn take(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn require(&mut self, mark: char) -> Result<()> {
        if self.take(mark) { Ok(()) } else { Err(self.expected(&format!("{mark:?}"))) }
    }

    /// A bare word, or any text in quotes, where a doubled quote stands for itself.
    fn word(&mut self) -> Result<String> {
        if let Some(quote) = ['\'', '"'].into_iter().find(|&quote| self.take(quote)) {
            let mut word = String::new();
            loop {
                let unclosed = || Error::invalid("a quote is not closed").at(self.place());
                let (inside, after) = self.rest.split_once(quote).ok_or_else(unclosed)?;
                word.push_str(inside);
                self.rest = after.strip_prefix(quote).unwrap_or(after);
                if self.rest.len() == after.len() {
                    return Ok(word);
                }
                word.push(quote);
            }
        }
        let (word, rest) =
            self.rest.split_at(self.rest.find(|c| !is_plain(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        if word.is_empty() { Err(self.expected("a name")) } else { Ok(word.to_owned()) }
    }

    fn word_and_comma(&mut self) -> Result<String> {
        let word = self.word()?;
        self.require(',').map(|()| word)
    }

    fn count(&mut self) -> Result<usize> {
        let word = self.word_and_comma()?;
        let message = format!("the first argument is {word:?}, but must be a whole number");
        word.parse().map_err(|_| Error::invalid(message).at(self.place()))
    }

    /// Whether another item follows in a list, which may end in a comma.
    fn continues(&mut self) -> Result<bool> {
        let separated = self.take(',');
        match (self.take(')'), separated) {
            (false, false) => Err(self.expected("',' or ')'")),
            (closed, _) => Ok(!closed),
        }
    }

    fn block(&mut self, depth: usize) -> Result<Block> {
        let word = self.word()?;
        if !self.take('(') {
            return Ok(Block::named(word));
        }
        if depth == MAX_DEPTH {
            return Err(Error::limit(format_args!("blocks nest more than {MAX_DEPTH} deep"))
                .with_remedy("give the inner blocks names"));
        }
        let rule = match word.to_lowercase().replace('-', "_").as_str() {
            "series" => Rule::Series,
            "parallel" => Rule::Parallel,
            "at_least" => Rule::AtLeast(self.count()?),
            "consecutive_working" => Rule::Consecutive(self.count()?),
            "consecutive_failures" => Rule::ConsecutiveFailures(self.count()?),
            "not" => Rule::Not,
            "xor" => Rule::OddFailures,
            "network" => return self.network(depth),
            state @ ("works" | "fails") => {
                return self.require(')').map(|()| Block::constant(state == "works"));
            }
            _ => {
                return Err(Error::invalid(format_args!("{word:?} is not a kind of block"))
                    .at(self.place())
                    .with_remedy(format_args!("use {RULES}")));
            }
        };
        let mut parts = vec![self.block(depth + 1)?];
        while self.continues()? {
            parts.push(self.block(depth + 1)?);
        }
        Ok(Block::new(rule, parts))
    }

    fn network(&mut self, depth: usize) -> Result<Block> {
        let mut network = Network::new(&self.word_and_comma()?, &self.word()?);
        while self.continues()? {
            let kind = self.word()?;
            self.require('(')?;
            if kind == "terminal" {
                network = network.with_terminal(&self.word()?);
                self.require(')')?;
                continue;
            }

            let node = self.word_and_comma()?;
            network = match kind.as_str() {
                "link" => network.link(&node, &self.word_and_comma()?, self.block(depth + 1)?),
                "one_way" => {
                    network.one_way(&node, &self.word_and_comma()?, self.block(depth + 1)?)
                }
                "node" => network.node(&node, self.block(depth + 1)?),
                _ => {
                    let cause = format!("{kind:?} is not link, one_way, node or terminal");
                    return Err(Error::invalid(cause).at(self.place()));
                }
            };
            self.require(')')?;
        }
        Ok(network.into())
    }
}

impl FromStr for Block {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parser = Parser { text, rest: text };
        let block = parser.block(0)?;
        parser.rest = parser.rest.trim_start();
        if parser.rest.is_empty() { Ok(block) } else { Err(parser.expected("the end")) }
    }
}

struct Word<'a>(&'a str);

impl Display for Word<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.0.is_empty() && self.0.chars().all(is_plain) {
            f.write_str(self.0)
        } else {
            write!(f, "'{}'", self.0.replace('\'', "''"))
        }
    }
}

impl Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.rule() {
            Rule::Name(name) => return Word(name).fmt(f),
            Rule::Constant(works) => f.write_str(if *works { "works(" } else { "fails(" }),
            Rule::Series => f.write_str("series("),
            Rule::Parallel => f.write_str("parallel("),
            Rule::AtLeast(k) => write!(f, "at_least({k}, "),
            Rule::Consecutive(k) => write!(f, "consecutive_working({k}, "),
            Rule::ConsecutiveFailures(k) => write!(f, "consecutive_failures({k}, "),
            Rule::Not => f.write_str("not("),
            Rule::OddFailures => f.write_str("xor("),
            Rule::Oversized => f.write_str("oversized("),
            Rule::Network(wiring) => {
                let name = |node: usize| Word(&wiring.nodes[node]);
                write!(f, "network({}, {}", name(0), name(1))?;
                wiring.terminals[2..]
                    .iter()
                    .try_for_each(|&node| write!(f, ", terminal({})", name(node)))?;
                for (element, part) in wiring.elements.iter().zip(self.parts()) {
                    match *element {
                        Element::Node(node) => write!(f, ", node({}, {part})", name(node))?,
                        Element::Link { from, to, two_way } => {
                            let kind = if two_way { "link" } else { "one_way" };
                            write!(f, ", {kind}({}, {}, {part})", name(from), name(to))?;
                        }
                    }
                }
                return f.write_str(")");
            }
        }?;
        for (position, part) in self.parts().iter().enumerate() {
            write!(f, "{}{part}", if position == 0 { "" } else { ", " })?;
        }
        f.write_str(")")
    }
}

impl Serialize for Block {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Block {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
