//! Values of options that the library has no type for.

use rel_dist::AnyLife;
use rel_stats::Confidence;

use super::argument::unfit;
use super::{Argument, Value, ValueKind};
use crate::{Data, Result};

/// A name with a value, as in `shape=2`. It converts from a pair.
#[derive(Debug, Clone, PartialEq)]
pub struct Named<T> {
    pub(crate) name: String,
    pub(crate) value: T,
}

impl<N: Into<String>, V: Into<T>, T> From<(N, V)> for Named<T> {
    fn from((name, value): (N, V)) -> Self {
        Self { name: name.into(), value: value.into() }
    }
}

impl<T: Argument> Argument for Named<T> {
    fn read(value: &Value) -> Result<Self> {
        let text = value.to_string();
        let (name, rest) = text.rsplit_once('=').ok_or_else(|| unfit(value, "NAME=VALUE"))?;

        Ok(Self { name: name.trim().to_owned(), value: T::read(&rest.trim().into())? })
    }

    fn write(&self) -> Value {
        Value::Text(format!("{}={}", self.name, self.value.write()))
    }
}

/// A level of confidence or of reliability, which people write as `0.9`, `90` or `90%`. It converts
/// from a number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Percentage(pub(crate) f64);

impl From<f64> for Percentage {
    fn from(number: f64) -> Self {
        Self(Confidence::level_of(number))
    }
}

impl Argument for Percentage {
    const KIND: ValueKind = ValueKind::Number;

    fn read(value: &Value) -> Result<Self> {
        match value.to_string().trim().strip_suffix('%') {
            Some(percent) => {
                let share = format!("{}e-2", percent.trim()).parse();
                share.map(Self).map_err(|_| unfit(value, "a percentage"))
            }
            None => f64::read(value).map(Self::from),
        }
    }

    fn write(&self) -> Value {
        self.0.write()
    }
}

/// A life that a study is given. It converts from an [`AnyLife`], or from text in which `@FILE`
/// stands for the life of a saved result.
#[derive(Debug, Clone, PartialEq)]
pub struct LifeSource(String);

impl LifeSource {
    pub(crate) fn text(&self) -> &str {
        &self.0
    }
}

impl From<&str> for LifeSource {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl From<String> for LifeSource {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl From<&AnyLife> for LifeSource {
    fn from(life: &AnyLife) -> Self {
        // The text of a life reads back exactly.
        Self(life.to_string())
    }
}

impl From<AnyLife> for LifeSource {
    fn from(life: AnyLife) -> Self {
        Self::from(&life)
    }
}

impl Argument for LifeSource {
    const KIND: ValueKind = ValueKind::Life;

    fn read(value: &Value) -> Result<Self> {
        Ok(Self(value.to_string()))
    }

    fn write(&self) -> Value {
        Value::Text(self.0.clone())
    }
}

impl Argument for Data {
    const KIND: ValueKind = ValueKind::Data;

    fn read(value: &Value) -> Result<Self> {
        match value {
            Value::Data(data) => Ok(data.clone()),
            Value::Text(path) => Ok(Self::path(path)),
            _ => Err(unfit(value, "a file")),
        }
    }

    fn write(&self) -> Value {
        Value::Data(self.clone())
    }
}
