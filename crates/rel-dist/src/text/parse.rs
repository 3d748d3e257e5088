//! Text into a [`Call`].

use rel_num::{Error, Result};

use super::{Call, Value};

const MAX_DEPTH: usize = 32;
const MAX_NAMED: usize = 64;
const MAX_LENGTH: usize = 1 << 20;

pub(super) fn call(text: &str) -> Result<Call> {
    if text.len() > MAX_LENGTH {
        return Err(Error::limit("a model's text is longer than the limit of 1 MiB"));
    }
    let mut parser = Parser { text, rest: text };
    let name = parser.word();
    let call = parser.call(name, 0)?;
    if parser.rest.trim().is_empty() { Ok(call) } else { Err(parser.expected("the end")) }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> Error {
        let rest = self.rest.trim_start();
        let column = self.text[..self.text.len() - rest.len()].chars().count() + 1;
        let found = match rest.chars().take(16).collect::<String>() {
            found if found.is_empty() => "the end".to_owned(),
            found => format!("{found:?}"),
        };
        Error::invalid(format_args!("expected {what} at character {column}, but found {found}"))
            .with_remedy("write a model as in weibull(shape=2, scale=1000)")
    }

    fn eat(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).inspect(|rest| self.rest = rest).is_some()
    }

    /// A name or a number; empty if neither comes next.
    fn word(&mut self) -> &'a str {
        let is_part = |c: char| c.is_ascii_alphanumeric() || "_-+.".contains(c);
        let rest = self.rest.trim_start();
        let (word, rest) = rest.split_at(rest.find(|c| !is_part(c)).unwrap_or(rest.len()));
        self.rest = rest;
        word
    }

    /// Goes back to before `word`, which has just been read, to complain of it.
    fn expected_instead_of(&mut self, word: &str, what: &str) -> Error {
        self.rest = &self.text[self.text.len() - self.rest.len() - word.len()..];
        self.expected(what)
    }

    /// Reads items between commas, up to `close`.
    fn list(&mut self, close: char, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while !self.eat(close) {
            item(self)?;
            if !self.eat(',') && !self.rest.trim_start().starts_with(close) {
                return Err(self.expected(&format!("',' or '{close}'")));
            }
        }
        Ok(())
    }

    fn call(&mut self, name: &str, depth: usize) -> Result<Call> {
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err(
                self.expected_instead_of(name, if depth == 0 { "a name" } else { "a value" })
            );
        }
        if depth >= MAX_DEPTH {
            return Err(Error::limit(format_args!(
                "a model nests deeper than the limit of {MAX_DEPTH}"
            )));
        }
        let name = name.to_ascii_lowercase().replace('_', "-");
        let mut call = Call { name, unnamed: Vec::new(), named: Vec::new(), known: Vec::new() };
        if self.eat('(') {
            self.list(')', |parser| parser.argument(&mut call, depth))?;
        }
        Ok(call)
    }

    fn argument(&mut self, call: &mut Call, depth: usize) -> Result<()> {
        let word = self.word();
        if word.is_empty() || !self.eat('=') {
            call.unnamed.push(self.value(word, depth)?);
            return Ok(());
        }
        let key = word.to_ascii_lowercase().replace('-', "_");
        if call.named.iter().any(|(other, _)| *other == key) {
            return Err(Error::invalid(format_args!("{key} is given twice")).at(&call.name));
        }
        if call.named.len() == MAX_NAMED {
            return Err(
                Error::limit(format_args!("more than {MAX_NAMED} parameters")).at(&call.name)
            );
        }
        let word = self.word();
        call.named.push((key, self.value(word, depth)?));
        Ok(())
    }

    fn value(&mut self, word: &str, depth: usize) -> Result<Value> {
        if word.is_empty() && self.eat('[') {
            let mut numbers = Vec::new();
            self.list(']', |parser| {
                let word = parser.word();
                numbers
                    .push(word.parse().map_err(|_| parser.expected_instead_of(word, "a number"))?);
                Ok(())
            })?;
            return Ok(Value::List(numbers));
        }
        word.parse().map(Value::Number).or_else(|_| self.call(word, depth + 1).map(Value::Call))
    }
}
