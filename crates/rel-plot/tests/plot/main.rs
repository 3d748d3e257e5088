//! Reads back what is drawn.

mod chart;
mod markup;
mod report;
