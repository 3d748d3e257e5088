//! Model files: systems and networks in TOML, and fault trees in Open-PSA XML.

mod markov;
mod open_psa;
mod opportunistic;
mod system;
mod toml_text;

use std::path::Path;

pub use markov::{parse_markov, read_markov};
pub use opportunistic::{OpportunisticModel, parse_opportunistic, read_opportunistic};
use rel_num::{Error, Result};
use rel_structure::SystemModel;

use crate::source::{name_of, read_text};

/// The most bytes in all the files of one model.
const MAX_BYTES: u64 = 64 << 20;

/// The text of one file, and what messages call it.
#[derive(Debug, Clone)]
struct Document {
    name: String,
    text: String,
}

/// A position in a document. Its line is counted only if a message needs it.
#[derive(Debug, Clone, Copy)]
struct Place<'a> {
    document: &'a Document,
    offset: usize,
}

impl Document {
    fn place(&self, offset: usize) -> Place<'_> {
        Place { document: self, offset }
    }

    fn is_xml(&self) -> bool {
        self.text.trim_start().starts_with('<')
    }
}

impl Place<'_> {
    fn locate(self, error: Error) -> Error {
        let before = self.document.text.bytes().take(self.offset);
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        error.at(format_args!("line {line}")).at(&self.document.name)
    }

    fn invalid(self, cause: impl std::fmt::Display) -> Error {
        self.locate(Error::invalid(cause))
    }
}

/// Reads a system from one or more files, in TOML or Open-PSA XML as their contents show.
///
/// ```
/// let text = r#"
///     components = { pump = 0.9, valve = { unreliability = 1e-6 } }
///     system.structure = "series(pump, valve)"
/// "#;
/// let model = rel_io::ModelReader::new().text("plant", text)?.read()?;
/// assert_eq!(model.structure().components(), ["pump", "valve"]);
/// # Ok::<(), rel_io::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct ModelReader {
    documents: Vec<Document>,
    top: Option<String>,
}

impl ModelReader {
    /// A reader with no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or standard input for the path `-`. The files may hold 64 MiB in all.
    pub fn file(self, path: impl AsRef<Path>) -> Result<Self> {
        self.text(name_of(path.as_ref()), read_text(&path, MAX_BYTES)?)
    }

    /// Adds the text of a file, which messages call `name`.
    pub fn text(mut self, name: impl Into<String>, text: impl AsRef<str>) -> Result<Self> {
        let (name, text) = (name.into(), text.as_ref());
        let held: usize = self.documents.iter().map(|document| document.text.len()).sum();
        if (held + text.len()) as u64 > MAX_BYTES {
            let cause = format!("the model is larger than the limit of {} MiB", MAX_BYTES >> 20);
            return Err(Error::limit(cause).at(name));
        }
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        self.documents.push(Document { name, text });
        Ok(self)
    }

    /// Takes this gate or block as the whole system. A fault tree with several tops needs it.
    #[must_use]
    pub fn with_top(self, name: impl Into<String>) -> Self {
        Self { top: Some(name.into()), ..self }
    }

    /// Reads and checks the model. Whatever is not understood is refused by name.
    pub fn read(&self) -> Result<SystemModel> {
        let top = self.top.as_deref();
        match self.documents.iter().filter(|document| document.is_xml()).count() {
            0 => system::read(&self.documents, top),
            all if all == self.documents.len() => open_psa::read(&self.documents, top),
            _ => Err(Error::invalid("some of the files are XML and some are not")
                .with_remedy("give the files of one model, all in one format")),
        }
    }
}

/// A probability written in decimals and its complement, which is taken in decimals too:
/// in binary, 1 - 0.999999999999 is wrong from its fifth digit.
fn with_complement(probability: f64, name: &str) -> Result<[f64; 2]> {
    let written = rel_num::check::probability(name, probability)?.to_string();
    let complement = written.strip_prefix("0.").and_then(|digits| {
        let whole = 10_u64.checked_pow(digits.len() as u32)?;
        format!("{}e-{}", whole - digits.parse::<u64>().ok()?, digits.len()).parse().ok()
    });
    Ok([probability, complement.unwrap_or(1.0 - probability)])
}
