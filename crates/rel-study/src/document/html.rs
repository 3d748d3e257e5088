//! A document as a page.

use rel_plot::Report;

use super::{Block, Document};
use crate::words::capitalized;

impl Document {
    /// One self-contained page, which loads nothing and runs no script. Where a chart cannot be
    /// drawn, it says why.
    pub fn to_html(&self) -> String {
        let mut report = Report::new(&self.title).with_subtitle(&self.subtitle);
        if let Some(headline) = &self.headline {
            report = report.with_verdict(headline, "");
        }
        for figure in &self.figures {
            report = report.figure(&figure.name, &figure.value, &figure.note);
        }
        for warning in &self.warnings {
            report = report.caution(capitalized(warning) + ".");
        }

        let mut appendix = Self::default();
        self.appendix.iter().for_each(|write| write.0(&mut appendix));
        for block in self.blocks.iter().chain(&appendix.blocks) {
            report = add(report, block);
        }

        let rows = self.provenance.iter().map(|(name, value)| [*name, value]);
        report.section("About this report").table([""; 0], rows).to_html()
    }
}

/// A narrow column then breaks an estimate before its bounds, and not within them.
fn with_whole_bounds(cell: &str) -> String {
    let is_estimate = cell.starts_with(|c: char| c.is_ascii_digit()) && cell.ends_with(')');
    match cell.split_once('(').filter(|_| is_estimate) {
        Some((value, bounds)) => format!("{value}({}", bounds.replace(' ', "\u{a0}")),
        None => cell.to_owned(),
    }
}

fn add(report: Report, block: &Block) -> Report {
    match block {
        Block::Heading(text) => report.section(text),
        Block::Paragraph(text) | Block::Explanation(text) => report.paragraph(text),
        Block::Code(text) => report.code(text),
        Block::Grid(grid) if grid.is_shown() => {
            let (rows, note) = grid.excerpt();
            let header = if grid.has_header() { grid.header() } else { &[] };
            report
                .table(
                    header,
                    rows.iter().map(|row| row.iter().map(|cell| with_whole_bounds(cell))),
                )
                .paragraph(note.unwrap_or_default())
        }
        Block::Grid(_) => report,
        Block::Chart(drawing) => match drawing.draw() {
            Ok(chart) => report.chart(&chart),
            Err(error) => report.paragraph(format!("No chart can be drawn: {}.", error.cause())),
        },
    }
}
