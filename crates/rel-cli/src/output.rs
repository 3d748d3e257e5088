//! What a command has to say, and its way to the terminal and to files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use reliability::io::{printable, write_files};
use reliability::{Error, ErrorKind, Result};
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::text::Table;

const FORMAT_VERSION: u32 = 1;

/// A command fills in both the summary and the JSON; nothing is written until it has succeeded.
#[derive(Debug, Default)]
pub(crate) struct Output {
    as_json: bool,
    fields: Map<String, Value>,
    integers: Vec<(String, String)>,
    summary: String,
    warnings: Vec<String>,
    /// Where `--plot` asked for a drawing that has not been made yet.
    plot_path: Option<PathBuf>,
    files: Vec<(PathBuf, String)>,
    inputs: Vec<PathBuf>,
    time_unit: Option<String>,
}

impl Output {
    pub(crate) fn new(as_json: bool, plot_path: Option<PathBuf>) -> Self {
        Self { as_json, plot_path, ..Self::default() }
    }

    /// Sets a JSON key. Numbers that are not finite become `null`.
    pub(crate) fn set(&mut self, key: &str, value: impl Serialize) {
        self.fields.insert(key.to_owned(), serde_json::to_value(value).unwrap_or(Value::Null));
    }

    /// Sets a JSON key to a bare integer of any length.
    pub(crate) fn set_integer(&mut self, key: &str, digits: impl ToString) {
        self.integers.push((key.to_owned(), digits.to_string()));
    }

    /// Puts the JSON keys that `fill` sets into an object under `key`.
    pub(crate) fn nest<T>(&mut self, key: &str, fill: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.fields);
        let result = fill(self);
        let inner = std::mem::replace(&mut self.fields, outer);
        self.fields.insert(key.to_owned(), Value::Object(inner));
        result
    }

    /// Adds one line to the summary. Control codes in it, line breaks too, are shown as escapes.
    pub(crate) fn line(&mut self, line: impl AsRef<str>) {
        self.summary.push_str(&printable(line.as_ref()));
        self.summary.push('\n');
    }

    /// Adds a table to the summary, after an empty line. A table without rows adds nothing.
    pub(crate) fn table(&mut self, table: &Table) {
        if !table.is_empty() {
            self.summary.push('\n');
            self.summary.push_str(&table.to_string());
        }
    }

    pub(crate) fn warn(&mut self, warning: impl ToString) {
        let warning = warning.to_string();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(crate) fn set_time_unit(&mut self, unit: Option<String>) {
        self.time_unit = unit;
    }

    /// The unit of time, if the table that was read tells it.
    pub(crate) fn time_unit(&self) -> Option<&str> {
        self.time_unit.as_deref()
    }

    /// Draws the SVG only if `--plot` asked for it.
    pub(crate) fn plot(&mut self, draw: impl FnOnce() -> Result<String>) -> Result<()> {
        if let Some(path) = self.plot_path.take() {
            self.files.push((path, draw()?));
        }
        Ok(())
    }

    /// Writes a file once the command has succeeded.
    pub(crate) fn file(&mut self, path: &Path, contents: String) {
        self.files.push((path.to_owned(), contents));
    }

    /// Notes a file that was read, so that no output replaces it.
    pub(crate) fn input(&mut self, path: &Path) {
        self.inputs.push(path.to_owned());
    }

    /// Writes everything, or the error, and gives the exit status.
    pub(crate) fn finish(self, outcome: Result<()>, flags: &[String]) -> ExitCode {
        let outcome = outcome.and_then(|()| self.write_files());
        for warning in &self.warnings {
            tell("warning", warning);
        }
        match outcome.and_then(|()| self.print()) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => {
                tell("error", &with_usable_remedy(&error, flags));
                let has_no_answer =
                    matches!(error.kind(), ErrorKind::NoAnswer | ErrorKind::NotConverged);
                ExitCode::from(if has_no_answer { 1 } else { 2 })
            }
        }
    }

    fn write_files(&self) -> Result<()> {
        if self.plot_path.is_some() {
            return Err(
                Error::invalid("this result has nothing to draw").with_remedy("leave out --plot")
            );
        }
        write_files(&self.files, &self.inputs)
    }

    fn print(&self) -> Result<()> {
        let text =
            if self.as_json { self.json().map_err(Error::io)? } else { self.summary.clone() };
        let mut stdout = io::stdout().lock();
        match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::io(error).at("standard output"))
            }
            _ => Ok(()),
        }
    }

    fn json(&self) -> serde_json::Result<String> {
        use serde::ser::{SerializeMap, Serializer};

        let mut serializer = serde_json::Serializer::pretty(Vec::new());
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("format", &FORMAT_VERSION)?;
        for (key, value) in &self.fields {
            object.serialize_entry(key, value)?;
        }
        for (key, digits) in &self.integers {
            object.serialize_entry(key, &RawValue::from_string(digits.clone())?)?;
        }
        object.serialize_entry("warnings", &self.warnings)?;
        object.end()?;
        Ok(without_control_codes(&String::from_utf8_lossy(&serializer.into_inner())) + "\n")
    }
}

/// JSON escapes only the ASCII control codes, and a terminal obeys others too.
fn without_control_codes(json: &str) -> String {
    let mut text = String::with_capacity(json.len());
    for character in json.chars() {
        if character < '\u{7f}'
            || printable(character.encode_utf8(&mut [0; 4])).starts_with(character)
        {
            text.push(character);
        } else {
            text += &format!("\\u{:04x}", u32::from(character));
        }
    }
    text
}

fn tell(label: &str, message: &str) {
    // With standard error closed there is no one left to tell.
    let _ = writeln!(io::stderr(), "{label}: {}", printable(message));
}

/// The library may advise a setting that this command does not have.
fn with_usable_remedy(error: &Error, flags: &[String]) -> String {
    let (text, Some(setting)) = (error.to_string(), error.setting()) else {
        return error.to_string();
    };
    if flags.iter().any(|flag| setting.split(' ').next() == Some(flag)) {
        return format!("{text} (--{setting})");
    }
    let remedy = error.remedy().map(|remedy| format!("; {remedy}")).unwrap_or_default();
    text.strip_suffix(&remedy).unwrap_or(&text).to_owned()
}
