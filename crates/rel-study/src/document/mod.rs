//! An answer laid out for people, apart from the format in which it is written.

mod csv;
mod drawing;
mod grid;
mod html;
mod overview;
mod text;
mod xlsx;

pub use drawing::Drawing;
pub use grid::{Cell, Grid};
pub(crate) use grid::{Estimates, row};
pub(crate) use overview::{Entries, bounded};
use rel_plot::Chart;

use crate::Result;

/// One part of a [`Document`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Block {
    /// The start of a section. A terminal does without it.
    Heading(String),
    /// A paragraph.
    Paragraph(String),
    /// A paragraph on how to read a chart, which is shown only where the charts are.
    Explanation(String),
    /// Text that must not be broken, such as a life that can be pasted.
    Code(String),
    /// A table.
    Grid(Grid),
    /// A chart.
    Chart(Drawing),
}

/// A number that a report sets out at its top.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figure {
    /// What it is.
    pub name: String,
    /// The number, with its unit.
    pub value: String,
    /// Small print, such as its bounds.
    pub note: String,
}

/// An answer as a headline, paragraphs, tables of typed cells and charts, with an account of where
/// it came from. It can be written as text, HTML, CSV or a workbook, and in each a user's own text
/// stays text.
#[derive(Debug, Clone, Default)]
pub struct Document {
    pub(crate) title: String,
    /// Whether the user chose the title, and so expects it in a terminal too.
    pub(crate) is_titled: bool,
    pub(crate) subtitle: String,
    /// The table that was read, in one sentence.
    pub(crate) reading: Option<String>,
    pub(crate) headline: Option<String>,
    pub(crate) figures: Vec<Figure>,
    pub(crate) warnings: Vec<String>,
    pub(crate) blocks: Vec<Block>,
    /// The sources, columns, settings and version, each with its name.
    pub(crate) provenance: Vec<(&'static str, String)>,
    pub(crate) time_unit: String,
    /// The chart that stands for the whole, if it is not the first.
    main_chart: Option<Drawing>,
    appendix: Option<drawing::Appendix>,
}

impl Document {
    /// The title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The conclusion in one sentence, for studies that have one.
    pub fn headline(&self) -> Option<&str> {
        self.headline.as_deref()
    }

    /// The numbers that matter most.
    pub fn figures(&self) -> &[Figure] {
        &self.figures
    }

    /// The body, in order.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The tables that hold the results, as a workbook has them.
    pub fn grids(&self) -> impl Iterator<Item = &Grid> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Grid(grid) if grid.is_exported() => Some(grid),
            _ => None,
        })
    }

    /// All the charts, in order.
    pub fn charts(&self) -> impl Iterator<Item = &Drawing> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Chart(drawing) => Some(drawing),
            _ => None,
        })
    }

    /// The one chart that best shows the answer.
    ///
    /// # Errors
    ///
    /// If its curve cannot be computed.
    pub fn chart(&self) -> Result<Chart> {
        let drawing = self.main_chart.as_ref().or(self.charts().next());
        let drawing = drawing.ok_or_else(|| crate::Error::no_answer("there is nothing to draw"))?;
        let chart = drawing.draw()?;

        Ok(if self.is_titled { chart.with_title(&self.title) } else { chart })
    }

    pub(crate) fn unit(&self) -> String {
        self.time_unit.clone()
    }

    pub(crate) fn lead(&mut self, headline: impl Into<String>) {
        self.headline = Some(headline.into());
    }

    pub(crate) fn figure(&mut self, name: &str, value: String, note: String) {
        self.figures.push(Figure { name: name.to_owned(), value, note });
    }

    pub(crate) fn heading(&mut self, heading: impl Into<String>) {
        self.blocks.push(Block::Heading(heading.into()));
    }

    pub(crate) fn say(&mut self, paragraph: impl Into<String>) {
        self.blocks.push(Block::Paragraph(paragraph.into()));
    }

    pub(crate) fn explain(&mut self, paragraph: &str) {
        self.blocks.push(Block::Explanation(paragraph.to_owned()));
    }

    pub(crate) fn code(&mut self, text: String) {
        self.blocks.push(Block::Code(text));
    }

    /// Adds a table, unless it has no rows.
    pub(crate) fn table(&mut self, grid: impl Into<Grid>) {
        let grid = grid.into();
        if !grid.rows().is_empty() {
            self.blocks.push(Block::Grid(grid));
        }
    }

    /// Keeps the tables so far out of files of tables.
    pub(crate) fn export_none_so_far(&mut self) {
        for block in std::mem::take(&mut self.blocks) {
            match block {
                Block::Grid(grid) if grid.is_shown() => self.table(grid.for_readers()),
                Block::Grid(_) => {}
                other => self.blocks.push(other),
            }
        }
    }

    /// Ends the report, but no other form, with what `write` adds. It runs only if a report is
    /// made.
    pub(crate) fn append(&mut self, write: impl Fn(&mut Self) + Send + Sync + 'static) {
        self.appendix = Some(drawing::Appendix(std::sync::Arc::new(write)));
    }

    pub(crate) fn draw(&mut self, drawing: &Drawing) {
        self.blocks.push(Block::Chart(drawing.clone()));
    }

    /// Adds a chart that stands for the whole answer.
    pub(crate) fn draw_main(&mut self, drawing: &Drawing) {
        self.main_chart = Some(drawing.clone());
        self.draw(drawing);
    }
}
