//! An answer, with its warnings and the account of what was read.

use std::path::PathBuf;

use rel_io::Reading;
use serde::{Serialize, Serializer};

use crate::dialect::Speaker;
use crate::session::{Record, as_warning};
use crate::{
    Arguments, Choice, Command, Data, Destination, Document, Error, ErrorKind, Format, Result,
    Value, Warning, codes,
};

/// The version of the JSON.
const FORMAT: u32 = 1;

/// An answer that can be laid out for people.
pub trait Present: Serialize {
    /// Adds its words, tables and charts. [`Outcome::document`] calls this.
    fn present(&self, document: &mut Document);
}

/// All of an outcome but its answer.
#[derive(Debug, Clone)]
pub(crate) struct Account {
    pub command: &'static Command,
    pub arguments: Arguments,
    pub record: Record,
    pub speaker: Speaker,
    pub title: Option<String>,
}

/// What a study gives. Its serde form is the JSON of the `rel` command, in which a number that is
/// infinite or does not exist is `null`.
#[derive(Debug, Clone)]
pub struct Outcome<A> {
    pub(crate) answer: A,
    pub(crate) account: Account,
}

impl<A> Outcome<A> {
    /// The answer.
    pub fn answer(&self) -> &A {
        &self.answer
    }

    /// The answer, without the rest.
    pub fn into_answer(self) -> A {
        self.answer
    }

    /// What was read from the table, if the study has one.
    pub fn input(&self) -> Option<&Reading> {
        self.account.record.reading.as_ref()
    }

    /// The reasons to doubt the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.account.record.warnings
    }

    /// The words of each warning with its remedy, in the context's dialect.
    pub fn messages(&self) -> Vec<String> {
        self.account.messages()
    }

    /// Titles the report, the summary and the chart. By default the title comes from the name of
    /// the file that was read, or else from the kind of study.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.account.title = Some(title.into());
        self
    }
}

impl<A: Present> Outcome<A> {
    /// The answer laid out for people.
    pub fn document(&self) -> Document {
        let mut document = self.account.document();
        self.answer.present(&mut document);
        document
    }

    /// One object at full precision, with no code in it that a terminal would obey.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn to_json(&self) -> Result<String> {
        let json = serde_json::to_string_pretty(self).map_err(Error::io)?;
        Ok(without_control_codes(&json) + "\n")
    }

    /// Writes one file, in the format that its extension names, or else as JSON.
    ///
    /// # Errors
    ///
    /// As [`Destination::new`] and [`write`](Self::write), and if it is a chart that cannot be
    /// drawn.
    pub fn save(&self, path: impl Into<PathBuf>) -> Result<()> {
        let destination = Destination::new(path)?;
        let files = [(destination.path(), self.contents(destination.format())?)];

        rel_io::write_files(&files, &self.account.record.paths())
    }

    /// Writes several files, all of them or none, and gives those that it wrote. A chart that
    /// cannot be drawn is left out, and becomes a warning.
    ///
    /// # Errors
    ///
    /// If a file cannot be written, or would replace one that the study read.
    pub fn write<'d>(&mut self, destinations: &'d [Destination]) -> Result<Vec<&'d Destination>> {
        let mut written = Vec::new();
        let mut files = Vec::new();
        for destination in destinations {
            match self.contents(destination.format()) {
                Err(error)
                    if destination.format() == Format::Svg
                        && error.kind() != ErrorKind::Cancelled =>
                {
                    let opening = format!("{} was not drawn: ", destination.path().display());
                    self.account.record.warn(as_warning(codes::CHART_NOT_DRAWN, &opening, &error));
                }
                contents => {
                    files.push((destination.path(), contents?));
                    written.push(destination);
                }
            }
        }

        rel_io::write_files(&files, &self.account.record.paths())?;
        Ok(written)
    }

    fn contents(&self, format: Format) -> Result<Vec<u8>> {
        Ok(match format {
            Format::Json => self.to_json()?.into_bytes(),
            Format::Html => self.document().to_html().into_bytes(),
            Format::Svg => self.document().chart()?.to_svg().into_bytes(),
            Format::Csv => self.document().to_csv()?.into_bytes(),
            Format::Xlsx => self.document().to_xlsx()?,
        })
    }
}

impl<A: Serialize> Serialize for Outcome<A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json<'a, A> {
            format: u32,
            #[serde(skip_serializing_if = "Option::is_none")]
            title: Option<&'a str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            input: Option<&'a Reading>,
            #[serde(flatten)]
            answer: &'a A,
            warnings: Vec<String>,
            warning_codes: Vec<&'static str>,
        }

        let json = Json {
            format: FORMAT,
            title: self.account.title.as_deref(),
            input: self.input(),
            answer: &self.answer,
            warnings: self.messages(),
            warning_codes: self.warnings().iter().map(|warning| warning.code().name()).collect(),
        };
        json.serialize(serializer)
    }
}

impl Account {
    fn messages(&self) -> Vec<String> {
        self.record.warnings.iter().map(|warning| self.speaker.warning(warning)).collect()
    }

    /// A document with all but its body.
    fn document(&self) -> Document {
        let kind = self.command.title();
        let from_file = self.record.sources.first().and_then(Data::title);
        let title = self.title.clone().or(from_file);

        let mut document = Document::default();
        document.subtitle = if title.is_some() { kind.to_owned() } else { String::new() };
        document.title = title.unwrap_or_else(|| kind.to_owned());
        document.is_titled = self.title.is_some();
        document.reading = self.record.reading.as_ref().map(|reading| format!("{reading}."));
        document.warnings = self.messages();
        document.provenance = self.provenance();
        document.time_unit = self.record.time_unit.clone();
        document
    }

    fn provenance(&self) -> Vec<(&'static str, String)> {
        let mut sources: Vec<String> = self.record.sources.iter().map(Data::name).collect();
        let mut columns = Vec::new();
        if let Some(reading) = &self.record.reading {
            // It names the sheet too.
            if let Some(first) = sources.first_mut().filter(|_| !reading.source.is_empty()) {
                first.clone_from(&reading.source);
            }

            let describe = |(role, name): &(String, String)| {
                if name == role { name.clone() } else { format!("{name} as {role}") }
            };
            let read: Vec<String> = reading.columns.iter().map(describe).collect();
            let unused = reading.ignored.join(", ");
            columns.push(("Rows read", reading.rows.to_string()));
            columns.push(("Columns read", read.join(", ")));
            columns
                .push(("Columns unused", if unused.is_empty() { "none".into() } else { unused }));
        }
        if sources.is_empty() {
            sources.push("the settings below".to_owned());
        }

        let mut rows = vec![("Source", sources.join(", "))];
        rows.extend(columns);
        rows.push(("Study", self.speaker.choice(&self.settings())));
        rows.push(("Made with", format!("reliability {}", env!("CARGO_PKG_VERSION"))));
        rows
    }

    /// The study with all that it was given, but for its files.
    fn settings(&self) -> Choice {
        let mut choice = Choice::run(self.command.name());
        for (name, value) in self.arguments.iter() {
            let values = match value {
                Value::List(values) => values.as_slice(),
                value => std::slice::from_ref(value),
            };
            for value in values {
                choice = match value {
                    Value::Data(_) => choice,
                    Value::Switch(_) => choice.and_switch(name),
                    value => choice.and(name, value),
                };
            }
        }
        choice
    }
}

/// JSON escapes only the ASCII control codes, and a terminal obeys others too.
fn without_control_codes(json: &str) -> String {
    let mut text = String::with_capacity(json.len());
    for character in json.chars() {
        let is_safe = character < '\u{7f}'
            || rel_io::printable(character.encode_utf8(&mut [0; 4])).starts_with(character);
        if is_safe {
            text.push(character);
        } else {
            text += &format!("\\u{:04x}", u32::from(character));
        }
    }
    text
}
