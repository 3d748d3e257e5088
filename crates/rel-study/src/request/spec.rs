//! The description of an option, from which front ends make their flags, keywords and forms.

use super::{Arguments, Value};
use crate::{Choice, Error, Result};

/// One of the words that an option takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// As it is typed.
    pub name: &'static str,
    /// What it means; it may be empty.
    pub help: &'static str,
}

/// What an option's value is, or each of its values if it is a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueKind {
    /// On or off.
    Switch,
    /// Any number.
    Number,
    /// A whole number that is not negative.
    Count,
    /// One of these words.
    Word(&'static [Word]),
    /// A life as text.
    Life,
    /// A table or a model.
    Data,
    /// Other text, whose form the help gives.
    Text,
}

/// An option of a study.
#[derive(Debug, Clone, PartialEq)]
pub struct OptionSpec {
    name: &'static str,
    help: &'static str,
    kind: ValueKind,
    placeholder: Option<&'static str>,
    heading: Option<&'static str>,
    default: Option<Value>,
    is_list: bool,
    is_required: bool,
    is_positional: bool,
    conflicts: &'static [&'static str],
    requires: &'static [&'static str],
    requires_any: &'static [&'static str],
    required_unless: &'static [&'static str],
}

impl OptionSpec {
    /// The name, with hyphens between its words.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does. Other options and sample values stand between backticks.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// What its value is.
    pub fn kind(&self) -> ValueKind {
        self.kind
    }

    /// What stands for the value in a line of usage, such as `T,...`.
    pub fn placeholder(&self) -> String {
        let by_kind = match self.kind {
            ValueKind::Count => Some("N"),
            ValueKind::Life => Some("LIFE"),
            ValueKind::Data => Some("FILE"),
            _ => None,
        };

        match self.placeholder.or(by_kind) {
            Some(placeholder) => placeholder.to_owned(),
            None => self.name.to_uppercase().replace('-', "_"),
        }
    }

    /// The group in which to list it, if any.
    pub fn heading(&self) -> Option<&'static str> {
        self.heading
    }

    /// The value that holds if none is given, where that is the same for all input.
    pub fn default(&self) -> Option<&Value> {
        self.default.as_ref()
    }

    /// Whether it takes several values.
    pub fn is_list(&self) -> bool {
        self.is_list
    }

    /// Whether it must always be given.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    /// Whether it is the subject of the study, and is given by its place and not by its name.
    pub fn is_positional(&self) -> bool {
        self.is_positional
    }

    pub(crate) fn new(name: &'static str, help: &'static str, kind: ValueKind) -> Self {
        Self {
            name,
            help,
            kind,
            placeholder: None,
            heading: None,
            default: None,
            is_list: false,
            is_required: false,
            is_positional: false,
            conflicts: &[],
            requires: &[],
            requires_any: &[],
            required_unless: &[],
        }
    }

    pub(crate) fn with_help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(crate) fn shown_as(self, placeholder: &'static str) -> Self {
        Self { placeholder: Some(placeholder), ..self }
    }

    pub(crate) fn under(self, heading: &'static str) -> Self {
        Self { heading: Some(heading), ..self }
    }

    pub(crate) fn by_default(self, value: Value) -> Self {
        Self { default: Some(value), ..self }
    }

    pub(crate) fn list(self) -> Self {
        Self { is_list: true, ..self }
    }

    pub(crate) fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    pub(crate) fn positional(self) -> Self {
        Self { is_positional: true, ..self }
    }

    pub(crate) fn conflicts(self, conflicts: &'static [&'static str]) -> Self {
        Self { conflicts, ..self }
    }

    pub(crate) fn requires(self, requires: &'static [&'static str]) -> Self {
        Self { requires, ..self }
    }

    pub(crate) fn requires_any(self, requires_any: &'static [&'static str]) -> Self {
        Self { requires_any, ..self }
    }

    pub(crate) fn required_unless(self, required_unless: &'static [&'static str]) -> Self {
        Self { required_unless, ..self }
    }

    /// The other options that its rules name.
    #[cfg(test)]
    pub(crate) fn related(&self) -> Vec<&'static str> {
        [self.conflicts, self.requires, self.requires_any, self.required_unless].concat()
    }

    /// Giving this option, as a remedy.
    fn choice(&self) -> Choice {
        match self.kind {
            ValueKind::Switch => Choice::switch(self.name),
            _ => Choice::set(self.name, self.placeholder()),
        }
    }
}

/// Checks which options are given together, whatever their values.
pub(crate) fn check_rules(options: &[OptionSpec], arguments: &Arguments) -> Result<()> {
    let is_given = |name: &str| arguments.get(name).is_some();

    // An option is not needed where one that rules it out is given.
    let is_ruled_out = |name: &str| {
        options.iter().any(|option| {
            let excludes_it = is_given(option.name) && option.conflicts.contains(&name);
            let is_excluded = option.name == name && option.conflicts.iter().any(|n| is_given(n));
            excludes_it || is_excluded
        })
    };
    let offering = |error: Error, names: &[&str]| {
        let offered = options.iter().filter(|option| names.contains(&option.name));
        offered.fold(error, |error, option| error.offer(option.choice()))
    };

    for option in options {
        let name = option.name;
        if !is_given(name) {
            let substitutes = option.required_unless;
            let is_needed = !substitutes.is_empty() && !substitutes.iter().any(|n| is_given(n));
            if option.is_required || is_needed {
                let error = Error::invalid(format_args!("`{name}` is required"));
                return Err(offering(error, &[&[name], substitutes].concat()));
            }
            continue;
        }

        if let Some(other) = option.conflicts.iter().find(|other| is_given(other)) {
            let cause = format!("`{name}` cannot be used with `{other}`");
            return Err(Error::invalid(cause).with_remedy("leave one out"));
        }

        let is_missing = |other: &str| !is_given(other) && !is_ruled_out(other);
        let missing = match option.requires.iter().find(|other| is_missing(other)) {
            Some(other) => std::slice::from_ref(other),
            None if option.requires_any.iter().all(|n| is_missing(n)) => option.requires_any,
            None => &[],
        };
        if !missing.is_empty() {
            let error = Error::invalid(format_args!("`{name}` has no use alone"));
            return Err(offering(error.with_remedy("give also what it requires"), missing));
        }
    }
    Ok(())
}
