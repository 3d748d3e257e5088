//! The simulation that checks a result at some times.

use rel_num::check;
use rel_renewal::{SimulatedMean, Simulation};
use rel_study_derive::answer;

use crate::document::row;
use crate::parts::latest;
use crate::{Document, Error, Grid, Result, Sampling};

/// A result as simulated from its definition.
#[answer]
pub struct SimulatedTimes {
    /// The number of runs.
    pub runs: u64,
    /// Their seed.
    pub seed: u64,
    /// The mean at each of the times that were asked for.
    pub at: Vec<SimulatedMean>,
}

impl SimulatedTimes {
    /// Runs the simulation, if it was asked for.
    pub(super) fn run(
        sampling: Sampling,
        simulate: impl FnOnce(Simulation) -> Result<Vec<SimulatedMean>>,
    ) -> Result<Option<Self>> {
        let Some(simulation) = sampling.asked() else { return Ok(None) };
        Ok(Some(Self {
            runs: simulation.runs(),
            seed: simulation.seed(),
            at: simulate(simulation)?,
        }))
    }

    pub(super) fn present(simulated: Option<&Self>, document: &mut Document) {
        let mut grid = Grid::new("simulation", &["time", "simulated", "std. error"]);
        for point in simulated.iter().flat_map(|simulated| &simulated.at) {
            grid.push(row![point.time, point.mean, point.se]);
        }
        document.table(grid);
    }
}

/// The window that the option of this name gave, if any. One time alone is its end.
pub(super) fn window(option: &str, times: &[f64]) -> Result<Option<[f64; 2]>> {
    match *times {
        [] => Ok(None),
        [to] => Ok(Some([0.0, to])),
        [from, to] => Ok(Some([from, to])),
        _ => Err(Error::invalid(format_args!("`{option}` takes one time or two"))),
    }
}

/// Checks the times that were asked for, and gives the last.
pub(super) fn horizon(times: &[f64], sampling: Sampling) -> Result<Option<f64>> {
    if times.is_empty() && sampling.asked().is_some() {
        let error = Error::invalid("a simulation needs times at which to answer");
        return Err(error.suggest("at", "T,..."));
    }

    for &time in times {
        check::non_negative("time", time)?;
    }
    Ok(latest(times))
}

/// The span of a chart where no time was asked for: some typical cycles, if those are finite.
pub(super) fn some_cycles(cycle: f64) -> f64 {
    4.0 * cycle.clamp(0.0, 1e300)
}
