//! Estimates and tests in the summary.

use reliability::num::format;
use reliability::stats::{Estimate, HypothesisTest};

use crate::output::Output;
use crate::text::{Table, number, probability};

/// The width to which sentences are wrapped.
const WIDTH: usize = 96;

/// Named estimates with their standard errors and bounds.
#[derive(Debug, Default)]
pub(crate) struct Estimates(Vec<(String, Estimate)>);

impl Estimates {
    /// Adds a row, and hands the estimate on.
    pub(crate) fn add(&mut self, name: impl ToString, estimate: Estimate) -> Estimate {
        self.0.push((name.to_string(), estimate));
        estimate
    }

    /// The table, without its last three columns if no row has anything for them.
    pub(crate) fn table(&self) -> Table {
        let has_bounds = self.0.iter().any(|(_, e)| e.lower.is_finite() || e.upper.is_finite());
        let columns = if has_bounds { 5 } else { 2 };
        let mut table = Table::new(&["", "estimate", "std. error", "lower", "upper"][..columns]);
        for (name, Estimate { value, se, lower, upper, .. }) in &self.0 {
            let se = se.map_or_else(|| "-".to_owned(), |se| format::rounded(se, 3));
            table.row(
                &[name.clone(), probability(*value), se, probability(*lower), probability(*upper)]
                    [..columns],
            );
        }
        table
    }
}

/// As `chi-square 4.2 on 2 degrees of freedom, p = 0.12`.
pub(crate) fn test_result(test: &HypothesisTest) -> String {
    let (statistic, p) = (format::rounded(test.statistic, 3), format::rounded(test.p_value, 2));
    match test.degrees_of_freedom {
        Some(1) => format!("chi-square {statistic} on 1 degree of freedom, p = {p}"),
        Some(degrees) => format!("chi-square {statistic} on {degrees} degrees of freedom, p = {p}"),
        None => format!("statistic {statistic}, p = {p}"),
    }
}

/// As `B10 life`.
pub(crate) fn b_life(fraction: f64) -> String {
    format!("B{} life", number(100.0 * fraction))
}

/// Adds a paragraph to the summary, after an empty line.
pub(crate) fn paragraph(out: &mut Output, text: &str) {
    let mut line = String::new();
    out.line("");
    for word in text.split_whitespace() {
        if !line.is_empty() && line.chars().count() + word.chars().count() >= WIDTH {
            out.line(std::mem::take(&mut line).trim_end());
        }
        line += &format!("{word} ");
    }
    out.line(line.trim_end());
}
