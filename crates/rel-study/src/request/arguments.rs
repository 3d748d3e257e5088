//! Options by name, for front ends that learn the study only at run time.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use rel_num::format;
use serde::{Deserialize, Serialize};

use super::Argument;
use crate::{Data, Error, Result};

/// The value of an option. Text can stand for any of the others.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A switch.
    Switch(bool),
    /// A number.
    Number(f64),
    /// As a person would type it. The entries of a list may stand in one text, between commas.
    Text(String),
    /// Several values.
    List(Vec<Value>),
    /// A table or a model.
    Data(Data),
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(is_on) => is_on.fmt(f),
            Self::Number(number) => f.write_str(&format::exact(*number)),
            Self::Text(text) => f.write_str(text),
            Self::List(values) => {
                f.write_str(&values.iter().map(Self::to_string).collect::<Vec<_>>().join(","))
            }
            Self::Data(data) => f.write_str(&data.name()),
        }
    }
}

impl From<bool> for Value {
    fn from(is_on: bool) -> Self {
        Self::Switch(is_on)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        // JSON has no infinity.
        if number.is_finite() { Self::Number(number) } else { Self::Text(number.to_string()) }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<Data> for Value {
    fn from(data: Data) -> Self {
        Self::Data(data)
    }
}

/// The options that are given to a study, by name. In serde they are one object.
///
/// ```
/// use rel_study::{Arguments, Command, Context};
///
/// let arguments = Arguments::new().with("failures", 15.0).with("units", "50");
/// let outcome = Command::named("proportion")?.run(&arguments, &Context::new())?;
/// assert!(outcome.to_json()?.contains(r#""value": 0.3"#));
/// # Ok::<(), rel_study::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Arguments(BTreeMap<String, Value>);

impl Arguments {
    /// None at all.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives an option a value.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.0.insert(name.into(), value.into());
        self
    }

    /// The value of an option. A switch that is off and an empty list count as not given.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.get(name).filter(|value| match value {
            Value::Switch(is_on) => *is_on,
            Value::List(values) => !values.is_empty(),
            _ => true,
        })
    }

    /// The options that are given, in the order of their names.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.keys().filter_map(|name| Some((name.as_str(), self.get(name)?)))
    }

    pub(crate) fn without(&self, name: &str) -> Self {
        let mut others = self.clone();
        others.0.remove(name);
        others
    }

    pub(crate) fn optional<T: Argument>(&self, name: &str) -> Result<Option<T>> {
        self.get(name).map(T::read).transpose().map_err(|error| at_option(error, name))
    }

    pub(crate) fn one<T: Argument>(&self, name: &str) -> Result<T> {
        self.optional(name)?.ok_or_else(|| Error::invalid(format_args!("`{name}` is required")))
    }

    pub(crate) fn list<T: Argument>(&self, name: &str, is_whole: bool) -> Result<Vec<T>> {
        let entries = self.entries(name, is_whole);
        entries.iter().map(T::read).collect::<Result<_>>().map_err(|error| at_option(error, name))
    }

    fn entries(&self, name: &str, is_whole: bool) -> Vec<Value> {
        let given = match self.get(name) {
            Some(Value::List(values)) => values.as_slice(),
            Some(value) => std::slice::from_ref(value),
            None => &[],
        };

        let mut entries = Vec::new();
        for value in given {
            match value {
                Value::Text(text) if !is_whole => entries.extend(text.split(',').map(Value::from)),
                _ => entries.push(value.clone()),
            }
        }
        entries
    }

    pub(crate) fn put<T: Argument>(&mut self, name: &str, value: Option<&T>) {
        if let Some(value) = value {
            self.insert(name, value.write());
        }
    }

    pub(crate) fn put_list<T: Argument>(&mut self, name: &str, values: &[T]) {
        self.insert(name, Value::List(values.iter().map(T::write).collect()));
    }

    fn insert(&mut self, name: &str, value: Value) {
        self.0.insert(name.to_owned(), value);
        if self.get(name).is_none() {
            self.0.remove(name);
        }
    }
}

fn at_option(error: Error, name: &str) -> Error {
    error.at(format_args!("`{name}`"))
}
