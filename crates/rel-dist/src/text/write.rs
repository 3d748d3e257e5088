//! Models into text.

use std::fmt::{self, Debug, Display, Formatter};

use rel_num::format;

/// Writes the text that [`Call`](super::Call) reads, for use in `Display`.
///
/// Numbers read back exactly, unless the format asks for fewer significant digits, as `{:.4}` does.
pub struct CallWriter<'a, 'f> {
    formatter: &'a mut Formatter<'f>,
    result: fmt::Result,
    has_arguments: bool,
}

impl Debug for CallWriter<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("CallWriter").finish_non_exhaustive()
    }
}

impl<'a, 'f> CallWriter<'a, 'f> {
    /// Starts with the name.
    pub fn new(formatter: &'a mut Formatter<'f>, name: &str) -> Self {
        Self { result: formatter.write_str(name), formatter, has_arguments: false }
    }

    fn argument(&mut self, write: impl FnOnce(&mut Formatter<'f>) -> fmt::Result) -> &mut Self {
        let separator = if self.has_arguments { ", " } else { "(" };
        self.has_arguments = true;
        self.result = self
            .result
            .and_then(|()| self.formatter.write_str(separator))
            .and_then(|()| write(self.formatter));
        self
    }

    fn text(&self, value: f64) -> String {
        let digits = self.formatter.precision();
        digits.map_or_else(|| format::exact(value), |digits| format::rounded(value, digits))
    }

    /// Adds `key=value`.
    pub fn number(&mut self, key: &str, value: f64) -> &mut Self {
        let value = self.text(value);
        self.argument(|f| write!(f, "{key}={value}"))
    }

    /// Adds `key=[values]`.
    pub fn numbers(&mut self, key: &str, values: &[f64]) -> &mut Self {
        let values: Vec<String> = values.iter().map(|&value| self.text(value)).collect();
        self.argument(|f| write!(f, "{key}=[{}]", values.join(", ")))
    }

    /// Adds `key=model`.
    pub fn call(&mut self, key: &str, model: &impl Display) -> &mut Self {
        self.argument(|f| write!(f, "{key}=").and_then(|()| model.fmt(f)))
    }

    /// Adds a model without a key.
    pub fn part(&mut self, model: &impl Display) -> &mut Self {
        self.argument(|f| model.fmt(f))
    }

    /// Adds several.
    pub fn parts(&mut self, models: &[impl Display]) -> &mut Self {
        models.iter().fold(self, Self::part)
    }

    /// Closes the brackets, if there were arguments.
    pub fn finish(&mut self) -> fmt::Result {
        self.result?;
        self.formatter.write_str(if self.has_arguments { ")" } else { "" })
    }
}
