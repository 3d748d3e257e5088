//! The mean availability over a window of time.

use rel_renewal::{AverageAvailability, Simulation};
use rel_study_derive::answer;

use super::simulated::window;
use crate::document::row;
use crate::words::number;
use crate::{Cell, Document, Grid, Result, Sampling};

/// The mean availability over a window.
#[answer]
pub struct WindowAverage {
    /// The window and its availability.
    #[serde(flatten)]
    pub found: AverageAvailability,
    /// The same as simulated from its definition.
    #[optional]
    pub simulation: Option<AverageAvailability>,
}

impl WindowAverage {
    /// The average over the window that the option `average` gave, if any.
    pub(crate) fn over(
        times: &[f64],
        sampling: Sampling,
        solve: &dyn Fn(f64, f64) -> Result<AverageAvailability>,
        simulate: &dyn Fn(f64, f64, Simulation) -> Result<AverageAvailability>,
    ) -> Result<Option<Self>> {
        let Some([from, to]) = window("average", times)? else { return Ok(None) };

        let found = solve(from, to)?;
        let simulation = sampling.asked().map(|runs| simulate(from, to, runs)).transpose()?;
        Ok(Some(Self { found, simulation }))
    }

    pub(crate) fn present(&self, document: &mut Document) {
        let caption = format!("from {} to {}", number(self.found.from), number(self.found.to));
        let mut grid = Grid::new("average", &[&caption, "average availability", "error"]);

        for average in [self.found].into_iter().chain(self.simulation) {
            let method = if average.is_simulated { "simulated" } else { "computed" };
            let error = Cell::Number(average.error, 2);
            grid.push(row![method, Cell::Probability(average.availability), error]);
        }
        document.table(grid);
    }
}
