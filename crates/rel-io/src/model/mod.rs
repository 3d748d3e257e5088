//! Model files: systems and networks in TOML, and risk models in Open-PSA XML.

mod component;
mod markov;
mod open_psa;
mod opportunistic;
mod plant;
mod system;
mod toml_text;

use std::path::Path;

pub use markov::{parse_markov, read_markov};
pub use opportunistic::{OpportunisticModel, parse_opportunistic, read_opportunistic};
use rel_maint::Plant;
use rel_num::{Error, Result};
use rel_structure::{RiskModel, SystemModel};

use crate::source::{name_of, read_text};

/// The most bytes in all the files of one model.
const MAX_BYTES: u64 = 64 << 20;

/// Gives the text of a file that a model names.
type Open<'a> = &'a mut dyn FnMut(&Path) -> Result<String>;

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
    fn new(name: String, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        Self { name, text }
    }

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
    /// How many of the documents were read from files.
    files: usize,
}

impl ModelReader {
    /// A reader with no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or standard input for the path `-`. The files may hold 64 MiB in all.
    pub fn file(self, path: impl AsRef<Path>) -> Result<Self> {
        Self { files: self.files + 1, ..self }
            .text(name_of(path.as_ref()), read_text(&path, MAX_BYTES)?)
    }

    /// Adds the text of a file, which messages call `name`.
    pub fn text(mut self, name: impl Into<String>, text: impl AsRef<str>) -> Result<Self> {
        let (name, text) = (name.into(), text.as_ref());
        let held: usize = self.documents.iter().map(|document| document.text.len()).sum();
        if (held + text.len()) as u64 > MAX_BYTES {
            let cause = format!("the model is larger than the limit of {} MiB", MAX_BYTES >> 20);
            return Err(Error::limit(cause).at(name));
        }
        self.documents.push(Document::new(name, text));
        Ok(self)
    }

    /// Takes this gate or block as the whole system. A fault tree with several tops needs it.
    #[must_use]
    pub fn with_top(self, name: impl Into<String>) -> Self {
        Self { top: Some(name.into()), ..self }
    }

    /// Whether the files are in Open-PSA XML, and so describe faults and not blocks.
    pub fn is_open_psa(&self) -> bool {
        self.documents.iter().any(Document::is_xml)
    }

    /// Reads and checks a model of chances, lives and states. Whatever is not understood is refused
    /// by name.
    ///
    /// # Errors
    ///
    /// If the model is faulty, or holds what needs [`read_risk`](Self::read_risk).
    pub fn read(&self) -> Result<SystemModel> {
        self.read_risk()?.top_event(self.top.as_deref())?.into_system_model()
    }

    /// Reads all that the files define. Their includes and saved fits are opened only if every file
    /// was added by its path.
    ///
    /// # Errors
    ///
    /// If the model is faulty, passes a limit, or calls an extern function.
    pub fn read_risk(&self) -> Result<RiskModel> {
        self.read_risk_with(&mut |path| self.open(path))
    }

    fn open(&self, path: &Path) -> Result<String> {
        if self.files < self.documents.len() {
            return Err(Error::invalid(format_args!(
                "a model that was given as text cannot open {}",
                path.display()
            )));
        }
        read_text(path, MAX_BYTES)
    }

    /// The same, where `open` gives the text of an include or a saved fit. Its path begins with the
    /// folder in the name of the file that wants it.
    ///
    /// # Errors
    ///
    /// As [`read_risk`](Self::read_risk), and if `open` fails.
    pub fn read_risk_with(
        &self,
        open: &mut dyn FnMut(&Path) -> Result<String>,
    ) -> Result<RiskModel> {
        match self.documents.iter().filter(|document| document.is_xml()).count() {
            0 => system::read(&self.documents, self.top.is_none(), open),
            all if all == self.documents.len() => open_psa::read(&self.documents, open),
            _ => Err(Error::invalid("some of the files are XML and some are not")
                .with_remedy("give the files of one model, all in one format")),
        }
    }

    /// Reads a plant: a system of lives, with what the files say of its repairs.
    ///
    /// # Errors
    ///
    /// As [`read_risk`](Self::read_risk), and if a component has no life or names an unknown crew
    /// or spare.
    pub fn read_plant(&self) -> Result<Plant> {
        self.read_plant_with(&mut |path| self.open(path))
    }

    /// The same, where `open` is as for [`read_risk_with`](Self::read_risk_with).
    ///
    /// # Errors
    ///
    /// As [`read_plant`](Self::read_plant), and if `open` fails.
    pub fn read_plant_with(&self, open: &mut dyn FnMut(&Path) -> Result<String>) -> Result<Plant> {
        match self.is_open_psa() {
            true => plant::PlantDraft::default()
                .finish(&self.read_risk_with(open)?, self.top.as_deref()),
            false => system::read_plant(&self.documents, self.top.as_deref(), open),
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
