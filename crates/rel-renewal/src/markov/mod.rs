//! Markov models of availability.

mod builder;
mod elimination;
mod iteration;
mod transient;
mod varying;

pub use builder::{MarkovBuilder, RedundantGroup};
use elimination::Eliminated;
use rel_dist::{Life, Residual};
use rel_num::{Error, Random, Result, sort};
use serde::Serialize;
use varying::Evolution;

use crate::lives::Shared;
use crate::simulation::{Budget, SimulatedMean, Simulation, rising_order};

#[derive(Debug, Clone)]
enum Rate {
    Constant(f64),
    Hazard(Shared<'static>),
}

#[derive(Debug, Clone)]
struct Transition {
    from: usize,
    to: usize,
    rate: Rate,
}

/// A transition with its rate as a number.
#[derive(Debug, Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    rate: f64,
}

/// A finite Markov chain in continuous time, some of whose states are up.
///
/// Every probability keeps its relative accuracy however small it is: about 1e-12 with constant
/// rates, and 1e-8 down to 1e-25 with varying ones.
///
/// ```
/// let mut chain = rel_renewal::MarkovModel::builder();
/// chain.transition("running", "failed", 1e-17)?.transition("failed", "running", 1.0)?;
/// let model = chain.build("running", &["running"])?;
/// assert!((model.at(&[50.0])?[0].unavailability / 1e-17 - 1.0).abs() < 1e-12);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct MarkovModel {
    names: Vec<String>,
    transitions: Vec<Transition>,
    start: Vec<f64>,
    is_up: Vec<bool>,
}

/// The state of a [`MarkovModel`] at one time, or in the limit.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MarkovState {
    /// The chance of being up.
    pub availability: f64,
    /// The chance of being down, as a sum of its own.
    pub unavailability: f64,
    /// The rate of passing from up to down.
    pub failure_frequency: f64,
    /// The chance of each state, in the order of [`MarkovModel::states`].
    pub probabilities: Vec<f64>,
    /// A bound on their relative error, if they were found by iteration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iteration_error: Option<f64>,
}

impl MarkovModel {
    /// An empty chain to add to.
    pub fn builder() -> MarkovBuilder {
        MarkovBuilder::default()
    }

    /// The names of the states.
    pub fn states(&self) -> &[String] {
        &self.names
    }

    /// Whether any rate changes with time.
    pub fn is_varying(&self) -> bool {
        self.transitions.iter().any(|transition| matches!(transition.rate, Rate::Hazard(_)))
    }

    /// The same chain, stopped at its first failure. Its availability is this one's reliability.
    #[must_use]
    pub fn until_failure(&self) -> Self {
        let mut stopped = self.clone();
        stopped.transitions.retain(|transition| self.is_up[transition.from]);
        stopped
    }

    /// The mean rates over `duration` from `t`, or those at `t` for a duration of 0.
    fn edges(&self, t: f64, duration: f64) -> Vec<Edge> {
        let edge = |&Transition { from, to, ref rate }| {
            let rate = match rate {
                Rate::Constant(rate) => *rate,
                Rate::Hazard(life) if duration == 0.0 => life.hazard(t),
                Rate::Hazard(life) => life.hazard_increment(t, duration) / duration,
            };
            Edge { from, to, rate }
        };
        self.transitions.iter().map(edge).collect()
    }

    /// The times at which a varying rate is not smooth, or changes its scale.
    fn landmarks(&self) -> Vec<f64> {
        let of = |transition: &Transition| {
            if let Rate::Hazard(life) = &transition.rate { life.landmarks() } else { Vec::new() }
        };
        let mut times: Vec<_> = self.transitions.iter().flat_map(of).collect();
        sort::numbers(&mut times);
        times
    }

    fn state(&self, t: f64, probabilities: Vec<f64>) -> MarkovState {
        let total = |is_up: bool| {
            probabilities
                .iter()
                .zip(&self.is_up)
                .map(|(p, &state)| p * f64::from(state == is_up))
                .sum::<f64>()
                .min(1.0)
        };
        let fails = |edge: &Edge| {
            self.is_up[edge.from] && !self.is_up[edge.to] && probabilities[edge.from] > 0.0
        };
        let flows = self
            .edges(t, 0.0)
            .into_iter()
            .filter(fails)
            .map(|edge| probabilities[edge.from] * edge.rate);
        MarkovState {
            availability: total(true),
            unavailability: total(false),
            failure_frequency: 0.0 + flows.sum::<f64>(),
            probabilities,
            iteration_error: None,
        }
    }

    /// The state at each time.
    pub fn at(&self, times: &[f64]) -> Result<Vec<MarkovState>> {
        let (edges, landmarks) = (|t, duration| self.edges(t, duration), self.landmarks());
        let mut evolution = Evolution::new(&edges, &self.start, &self.is_up);
        let mut states = vec![None; times.len()];
        let (mut now, mut probabilities) = (0.0, self.start.clone());
        for index in rising_order(times)? {
            let t = times[index];
            probabilities = if self.is_varying() {
                evolution.advance(t, &landmarks)?;
                evolution.values[..self.names.len()].to_vec()
            } else {
                transient::probabilities(&edges(0.0, 0.0), &probabilities, t - now)?
            };
            (now, states[index]) = (t, Some(self.state(t, probabilities.clone())));
        }
        Ok(states.into_iter().flatten().collect())
    }

    /// The state in the long run, from this start. Rates must be constant.
    pub fn limiting(&self) -> Result<MarkovState> {
        if self.is_varying() {
            return Err(Error::no_answer(
                "a chain whose rates vary has no limit that can be computed",
            )
            .with_remedy("ask for a late time"));
        }
        let edges = self.edges(0.0, 0.0);
        if let Some((limit, error)) = iteration::limit(&edges, &self.start)? {
            return Ok(MarkovState { iteration_error: Some(error), ..self.state(0.0, limit) });
        }

        let limit =
            Eliminated::new(&edges, vec![0.0; self.names.len()], self.start.clone())?.limit();
        if !limit.iter().sum::<f64>().is_finite() {
            return Err(Error::not_converged(
                "the rates differ by more than floating point can hold",
            ));
        }
        Ok(self.state(0.0, limit))
    }

    /// The mean time to first reach a state that is down; infinite if that may never happen.
    pub fn mean_time_to_failure(&self) -> Result<f64> {
        let stopped = self.until_failure();
        if self.is_varying() {
            return stopped.time_up();
        }
        if let Some(time) =
            iteration::time_within(&stopped.edges(0.0, 0.0), &self.start, &self.is_up)?
        {
            return Ok(time);
        }

        let leaks = self.is_up.iter().map(|&is_up| f64::from(!is_up)).collect();
        let times =
            Eliminated::new(&stopped.edges(0.0, 0.0), leaks, self.start.clone())?.occupancy();
        Ok(times
            .iter()
            .zip(&self.is_up)
            .filter(|(_, is_up)| **is_up)
            .fold(0.0, |total, (time, _)| total + time))
    }

    /// Follows varying rates until the chance of still being up adds nothing to the time up.
    fn time_up(&self) -> Result<f64> {
        let (edges, landmarks) = (|t, duration| self.edges(t, duration), self.landmarks());
        let mut evolution = Evolution::new(&edges, &self.start, &self.is_up);
        let mut horizon = landmarks.iter().copied().find(|&time| time > 0.0).unwrap_or(1.0);
        let far = (1e40 * landmarks.last().map_or(1.0, |last| last.max(horizon))).min(1e300);
        while horizon < far {
            evolution.advance(horizon, &landmarks)?;
            let (probabilities, spent) = evolution.values.split_at(self.names.len());
            if self.state(horizon, probabilities.to_vec()).availability * horizon
                <= 1e-11 * spent[0]
            {
                return Ok(spent[0]);
            }
            horizon *= 1.5;
        }
        Ok(f64::INFINITY)
    }

    /// Simulates the availability at each time.
    pub fn simulate(&self, times: &[f64], simulation: Simulation) -> Result<Vec<SimulatedMean>> {
        let mut leaving = vec![Vec::new(); self.names.len()];
        self.transitions.iter().for_each(|transition| leaving[transition.from].push(transition));
        // The transitions race, and the first to come is taken.
        let next = |state: usize, now: f64, random: &mut Random| {
            let arrival = |transition: &&Transition| match &transition.rate {
                Rate::Constant(rate) => (now + random.exponential() / rate, transition.to),
                Rate::Hazard(life) => (
                    now + Residual::new(&**life, now).map_or(0.0, |left| left.sample(random)),
                    transition.to,
                ),
            };
            leaving[state]
                .iter()
                .map(arrival)
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or((f64::INFINITY, state))
        };
        simulation.observe(times, |random| {
            let mut left = random.uniform();
            let spends = |chance: &f64| {
                left -= chance;
                left <= 0.0
            };
            let mut state = self.start.iter().position(spends).unwrap_or(0);
            let mut coming = next(state, 0.0, random);
            let next = &next;
            move |t, random: &mut Random, budget: &mut Budget| {
                while coming.0 <= t {
                    budget.spend()?;
                    (state, coming) = (coming.1, next(coming.1, coming.0, random));
                }
                Ok(f64::from(self.is_up[state]))
            }
        })
    }
}
