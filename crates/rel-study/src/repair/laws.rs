//! The distributions of the count and of one failure, under any repair.

use rel_renewal::{Chances, Computed, CountDistribution, FailureMeasure, RepairProcess};
use rel_study_derive::answer;

use super::RenewalRequest;
use super::simulated::window;
use crate::document::row;
use crate::words::number;
use crate::{Cell, CountChance, Document, Grid, Result};

/// The distribution of the number of failures in a window.
#[answer]
pub struct WindowCounts {
    /// The start of the window.
    pub from: f64,
    /// Its end.
    pub to: f64,
    /// The distribution.
    #[serde(flatten)]
    pub found: CountLaw,
    /// The same as simulated from its definition.
    #[optional]
    pub simulation: Option<CountLaw>,
}

/// The distribution of a count.
#[answer]
pub struct CountLaw {
    /// Its mean.
    pub mean: f64,
    /// Its variance.
    pub variance: f64,
    /// The chance of each number.
    pub counts: Vec<CountChance>,
    /// The absolute error of each chance.
    pub error: f64,
    /// Whether it was simulated. The error is then three standard errors.
    pub is_simulated: bool,
}

/// The distributions that belong to the failure of one number, at the values of `at`.
#[answer]
pub struct NthFailure {
    /// That number.
    pub number: u64,
    /// The distributions.
    #[serde(flatten)]
    pub found: FailureLaws,
    /// The same as simulated from their definitions.
    #[optional]
    pub simulation: Option<FailureLaws>,
    values: Vec<f64>,
}

/// The distribution functions of one failure.
#[answer]
pub struct FailureLaws {
    /// Of its time.
    pub time: Chances,
    /// Of the time since the failure before it.
    pub gap: Chances,
    /// Of the virtual age just after its repair.
    pub virtual_age: Chances,
}

impl CountLaw {
    pub(crate) fn of(counts: &CountDistribution) -> Result<Self> {
        Ok(Self {
            mean: counts.mean(),
            variance: counts.variance(),
            counts: CountChance::all(counts)?,
            error: counts.error(),
            is_simulated: counts.is_simulated(),
        })
    }
}

impl FailureLaws {
    fn of(law: &dyn Fn(FailureMeasure) -> Result<Chances>) -> Result<Self> {
        Ok(Self {
            time: law(FailureMeasure::Time)?,
            gap: law(FailureMeasure::Gap)?,
            virtual_age: law(FailureMeasure::VirtualAge)?,
        })
    }
}

impl RenewalRequest {
    pub(super) fn window_counts(&self, process: &RepairProcess) -> Result<Option<WindowCounts>> {
        let Some([from, to]) = window("window", &self.window)? else { return Ok(None) };
        let simulate = |runs| CountLaw::of(&process.simulate_counts(from, to, runs)?);

        Ok(Some(WindowCounts {
            from,
            to,
            found: CountLaw::of(&process.count_distribution(from, to)?)?,
            simulation: self.sampling.asked().map(simulate).transpose()?,
        }))
    }

    pub(super) fn nth_failure(&self, process: &RepairProcess, number: u64) -> Result<NthFailure> {
        let simulate = |runs| {
            FailureLaws::of(&|measure| {
                process.simulate_distribution(measure, number, &self.at, runs)
            })
        };

        Ok(NthFailure {
            number,
            found: FailureLaws::of(&|measure| process.distribution(measure, number, &self.at))?,
            simulation: self.sampling.asked().map(simulate).transpose()?,
            values: self.at.clone(),
        })
    }
}

impl WindowCounts {
    pub(super) fn present(&self, document: &mut Document) {
        let window = format!("failures from {} to {}", number(self.from), number(self.to));

        for law in [&self.found].into_iter().chain(&self.simulation) {
            let how = if law.is_simulated { "simulated" } else { "computed" };
            document.say(format!(
                "The {window} have a mean of {}. Each chance is {how} to within {}.",
                number(law.mean),
                Cell::Number(law.error, 1)
            ));
            document.table(CountChance::grid(&law.counts, &window));
        }
    }
}

impl NthFailure {
    pub(super) fn present(&self, document: &mut Document) {
        let caption = format!("failure {}", self.number);
        let header = [&caption, "x", "at most x", "more than x", "error", "method"];
        let mut grid = Grid::new("failure", &header);

        for laws in [&self.found].into_iter().chain(&self.simulation) {
            let measures = [
                ("its time", &laws.time),
                ("the gap before it", &laws.gap),
                ("virtual age after it", &laws.virtual_age),
            ];
            for (name, law) in measures {
                let method = if law.is_simulated { "simulated" } else { "computed" };
                for (&x, &Computed { value, error, .. }) in self.values.iter().zip(&law.at_most) {
                    let [within, beyond] = [value, 1.0 - value].map(Cell::Probability);
                    grid.push(row![name, x, within, beyond, Cell::Number(error, 1), method]);
                }
            }
        }
        document.table(grid);
    }
}
