//! Components and systems with more states than working and failed.

use rel_num::{Error, Result, check};
use serde::{Deserialize, Serialize};

use crate::{Chance, System};

/// The probabilities of the states 0 (failed), 1, ..., m (perfect).
///
/// ```
/// use rel_structure::{Block, StateDistribution, System};
///
/// let pump = StateDistribution::new([0.25, 0.25, 0.5])?;
/// let pair = System::new(Block::parallel(["a", "b"]))?.multistate(&[pump.clone(), pump])?;
/// assert_eq!(pair.probabilities(), [0.0625, 0.1875, 0.75]);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "Vec<f64>")]
pub struct StateDistribution(Vec<f64>);

impl StateDistribution {
    /// The most states that a component may have.
    pub const MAX_STATES: usize = 1000;

    /// From the probability of each state, the worst first. They must sum to 1 within 1e-9.
    pub fn new(probabilities: impl IntoIterator<Item = f64>) -> Result<Self> {
        let checked =
            probabilities.into_iter().map(|p| check::probability("a state's probability", p));
        let probabilities = checked.take(Self::MAX_STATES + 1).collect::<Result<Vec<f64>>>()?;
        if probabilities.len() > Self::MAX_STATES {
            return Err(Error::limit(format_args!("there are over {} states", Self::MAX_STATES)));
        }
        let total: f64 = probabilities.iter().sum();
        if (total - 1.0).abs() > 1e-9 {
            return Err(Error::parameter("the sum of the states' probabilities", total, "1"));
        }
        Ok(Self(probabilities))
    }

    /// The probability of each state, the worst first.
    pub fn probabilities(&self) -> &[f64] {
        &self.0
    }

    /// The chance of being in `state` or a better one: the reliability, if that is what is needed.
    pub fn at_least(&self, state: usize) -> Chance {
        let (below, from) = self.0.split_at(state.min(self.0.len()));
        let sum = |part: &[f64]| part.iter().fold(0.0, |sum, probability| sum + probability);
        Chance { up: sum(from), down: sum(below) }.balanced()
    }

    /// The expected state.
    pub fn mean(&self) -> f64 {
        self.0.iter().zip(0..).map(|(probability, state)| probability * f64::from(state)).sum()
    }
}

impl TryFrom<Vec<f64>> for StateDistribution {
    type Error = Error;

    fn try_from(probabilities: Vec<f64>) -> Result<Self> {
        Self::new(probabilities)
    }
}

impl From<StateDistribution> for Vec<f64> {
    fn from(distribution: StateDistribution) -> Self {
        distribution.0
    }
}

impl System {
    /// The system's state: the greatest, over its path sets, of the least state in the set.
    pub fn state(&self, states: &[usize]) -> Result<usize> {
        self.structure().check_count("states", states.len())?;
        self.require_varying("multistate form")?;
        Ok(self.best_of_worst(states.iter().copied(), [0, usize::MAX]))
    }

    /// The distribution of the system's [`state`](Self::state).
    ///
    /// The system is at or above a level exactly when the binary system works, with the components
    /// at or above that level counted as working.
    pub fn multistate(&self, components: &[StateDistribution]) -> Result<StateDistribution> {
        self.structure().check_count("distributions of states", components.len())?;
        self.require_varying("multistate form")?;
        let states = components.iter().map(|component| component.0.len()).max().unwrap_or(1);
        let at_least =
            |state| self.chance(&components.iter().map(|c| c.at_least(state)).collect::<Vec<_>>());
        let levels: Vec<Chance> = (0..=states).map(at_least).collect();
        Ok(StateDistribution(levels.windows(2).map(|l| l[0].gain_over(l[1]).max(0.0)).collect()))
    }

    /// The structure function of a monotone system on any ordered values, such as times.
    pub(crate) fn best_of_worst<T: Copy + PartialOrd>(
        &self,
        components: impl IntoIterator<Item = T>,
        extremes: [T; 2],
    ) -> T {
        self.fold(components, extremes, |own, without, with| {
            let with = if own < with { own } else { with };
            if with > without { with } else { without }
        })
    }
}
