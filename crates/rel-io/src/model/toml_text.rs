//! TOML into typed values, with the line of any fault.

use rel_num::{Error, Result};
use serde::de::DeserializeOwned;

use super::Document;

pub(super) fn parse<T: DeserializeOwned>(document: &Document) -> Result<T> {
    toml::from_str(&document.text).map_err(|error| match error.span() {
        Some(span) => document.place(span.start).invalid(error.message()),
        None => Error::invalid(error.message()).at(&document.name),
    })
}
