//! `markov`: a Markov model of a repairable system.

use rel_io::parse_markov;
use rel_plot::markov_chart;
use rel_renewal::{MarkovModel, MarkovState};
use rel_study_derive::{Options, answer};

use super::simulated::horizon;
use crate::document::row;
use crate::session::Session;
use crate::words::number;
use crate::{
    ByName, Cell, Data, Document, Drawing, Error, Grid, Present, Result, Sampling, SimulatedTimes,
    Warning,
};

/// Availability and mean time to failure of a Markov model.
#[derive(Debug, Clone, Options)]
pub struct MarkovRequest {
    /// The model in TOML: its transitions, or a group of like units with spares and crews.
    #[option(positional)]
    file: Data,
    /// List the probability of each state.
    states: bool,
    /// The times at which to answer.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// A simulation, as a check.
    #[option(flatten, optional)]
    sampling: Sampling,
}

/// A Markov model in the long run and over time. One whose rates vary with time has no long run.
#[answer]
pub struct MarkovAnswer {
    /// The share of time up in the long run.
    pub limiting_availability: Option<f64>,
    /// The share of time down.
    pub limiting_unavailability: Option<f64>,
    /// The failures per unit of time in the long run.
    pub failure_frequency: Option<f64>,
    /// A bound on the relative error of those, if they were found by iteration.
    #[optional]
    pub iteration_error: Option<f64>,
    /// The mean time until it is first down.
    pub mean_time_to_failure: Option<f64>,
    /// The share of time in each state.
    pub limiting_probabilities: Option<ByName<f64>>,
    /// The state at the times that were asked for.
    pub at: Vec<MarkovAtTime>,
    /// The availability as simulated.
    #[optional]
    pub simulation: Option<SimulatedTimes>,
    names: Vec<String>,
    lists_states: bool,
    chart: Drawing,
}

/// The state of a Markov model at one time.
#[answer]
pub struct MarkovAtTime {
    /// The time.
    pub time: f64,
    /// The chance of being up then.
    pub availability: f64,
    /// The chance of being down.
    pub unavailability: f64,
    /// The chance of never having been down.
    pub reliability: f64,
    /// The chance of having been down.
    pub unreliability: f64,
    /// The rate of going down.
    pub failure_frequency: f64,
    /// The chance of each state.
    pub probabilities: ByName<f64>,
}

fn by_name(model: &MarkovModel, state: &MarkovState) -> ByName<f64> {
    model.states().iter().zip(state.probabilities.iter().copied()).collect()
}

impl MarkovRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<MarkovAnswer> {
        let end = horizon(&self.at, self.sampling)?;
        let model = parse_markov(&self.file.name(), &session.model_text(&self.file)?)?;
        let limit = (!model.is_varying()).then(|| model.limiting()).transpose()?;

        let mean = model.mean_time_to_failure();
        let refusal = mean.as_ref().err();
        session.warn(refusal.map(|error| Warning::from(error).at("no mean time to failure")));
        let mean = mean.ok();

        let end = end.or(mean.filter(|mean| mean.is_normal()));
        Ok(MarkovAnswer {
            limiting_availability: limit.as_ref().map(|limit| limit.availability),
            limiting_unavailability: limit.as_ref().map(|limit| limit.unavailability),
            failure_frequency: limit.as_ref().map(|limit| limit.failure_frequency),
            iteration_error: limit.as_ref().and_then(|limit| limit.iteration_error),
            mean_time_to_failure: mean,
            limiting_probabilities: limit.as_ref().map(|limit| by_name(&model, limit)),
            at: self.over_time(&model)?,
            simulation: SimulatedTimes::run(self.sampling, |runs| model.simulate(&self.at, runs))?,
            names: model.states().to_vec(),
            lists_states: self.states,
            chart: Drawing::new(move || match end {
                Some(end) => markov_chart(&model, end),
                None => Err(Error::invalid("it needs a time to end at").suggest("at", 1000)),
            }),
        })
    }

    fn over_time(&self, model: &MarkovModel) -> Result<Vec<MarkovAtTime>> {
        let states = model.at(&self.at)?;
        let unrepaired = model.until_failure().at(&self.at)?;

        let at = |((&time, state), first): ((&f64, MarkovState), MarkovState)| MarkovAtTime {
            time,
            availability: state.availability,
            unavailability: state.unavailability,
            reliability: first.availability,
            unreliability: first.unavailability,
            failure_frequency: state.failure_frequency,
            probabilities: by_name(model, &state),
        };
        Ok(self.at.iter().zip(states).zip(unrepaired).map(at).collect())
    }
}

impl Present for MarkovAnswer {
    fn present(&self, document: &mut Document) {
        let mut limits = Grid::values("limits", "");
        let mut rates = "rates that vary with time";
        if let (Some(up), Some(down)) = (self.limiting_availability, self.limiting_unavailability) {
            rates = "constant rates";
            limits.probability("limiting availability", up);
            limits.probability("limiting unavailability", down);
            limits.value("failures per unit of time", self.failure_frequency);
        }
        limits.value("mean time to failure", self.mean_time_to_failure.unwrap_or(f64::NAN));
        document.say(format!("A Markov chain of {} states, with {rates}.", self.names.len()));
        document.table(limits);

        let mut times = Grid::new("at", &["time", "availability", "unavailability", "reliability"]);
        for at in &self.at {
            let [up, down, unfailed] =
                [at.availability, at.unavailability, at.reliability].map(Cell::Probability);
            times.push(row![at.time, up, down, unfailed]);
        }
        document.table(times);

        if self.lists_states {
            document.table(self.state_grid());
        }
        SimulatedTimes::present(self.simulation.as_ref(), document);
        document.draw(&self.chart);
    }
}

impl MarkovAnswer {
    fn state_grid(&self) -> Grid {
        let mut grid = Grid::new("states", &["state"]);
        let mut rows: Vec<Vec<Cell>> = self.names.iter().map(|name| row![name.as_str()]).collect();

        let timed = self.at.iter().map(|at| (number(at.time), &at.probabilities));
        let limit = self.limiting_probabilities.iter().map(|limit| ("limit".to_owned(), limit));
        for (heading, chances) in timed.chain(limit) {
            grid.column(heading);
            for (row, (_, chance)) in rows.iter_mut().zip(chances.iter()) {
                row.push(Cell::Probability(*chance));
            }
        }

        rows.into_iter().for_each(|row| grid.push(row));
        grid
    }
}
