//! Markov models, from their transitions or from a group of like units.

use std::collections::HashMap;
use std::sync::Arc;

use rel_dist::Life;
use rel_num::{Error, Result, check};

use super::{MarkovModel, Rate, Transition};
use crate::lives;

const MAX_STATES: usize = 100_000;

/// Collects the states and transitions of a [`MarkovModel`]. A state exists once it is named.
#[derive(Debug, Clone, Default)]
pub struct MarkovBuilder {
    names: Vec<String>,
    indices: HashMap<String, usize>,
    transitions: Vec<Transition>,
}

impl MarkovBuilder {
    fn state(&mut self, name: &str) -> Result<usize> {
        if let Some(&index) = self.indices.get(name) {
            return Ok(index);
        }
        if self.names.len() == MAX_STATES {
            return Err(too_many_states());
        }
        self.indices.insert(name.to_owned(), self.names.len());
        self.names.push(name.to_owned());
        Ok(self.names.len() - 1)
    }

    fn add(&mut self, from: &str, to: &str, rate: Rate) -> Result<&mut Self> {
        if from == to {
            return Err(Error::invalid(format_args!("a transition leads from {from} to itself")));
        }
        let transition = Transition { from: self.state(from)?, to: self.state(to)?, rate };
        self.transitions.push(transition);
        Ok(self)
    }

    /// Adds a transition at a constant rate. Two between the same states add up.
    pub fn transition(&mut self, from: &str, to: &str, rate: f64) -> Result<&mut Self> {
        if check::non_negative("rate", rate)? > 1e300 {
            return Err(Error::parameter("rate", rate, "at most 1e300"));
        }
        self.add(from, to, Rate::Constant(rate))
    }

    /// Adds a transition whose rate is the hazard of `life`, at the time since the model started.
    pub fn varying(
        &mut self,
        from: &str,
        to: &str,
        life: impl Life + 'static,
    ) -> Result<&mut Self> {
        if lives::jumps(&life).next().is_some() || life.support().upper < f64::INFINITY {
            return Err(Error::invalid(
                "a rate must be the hazard of a life with no exact times and no end",
            ));
        }
        self.add(from, to, Rate::Hazard(Arc::new(life)))
    }

    /// The model that starts in `start`, and works while it is in one of the states `up`.
    pub fn build(&self, start: &str, up: &[impl AsRef<str>]) -> Result<MarkovModel> {
        self.build_mixed(&[(start, 1.0)], up)
    }

    /// The same, starting in each of some states with a probability. These must sum to 1.
    pub fn build_mixed(
        &self,
        start: &[(&str, f64)],
        up: &[impl AsRef<str>],
    ) -> Result<MarkovModel> {
        let index = |name: &str| {
            let unknown = || {
                Error::invalid(format_args!("the state {name} is in no transition"))
                    .with_remedy("check its spelling")
            };
            self.indices.get(name).copied().ok_or_else(unknown)
        };
        let (mut initial, mut is_up) = (vec![0.0; self.names.len()], vec![false; self.names.len()]);
        for &(name, probability) in start {
            initial[index(name)?] += check::probability("a starting probability", probability)?;
        }
        for name in up {
            is_up[index(name.as_ref())?] = true;
        }
        let total: f64 = initial.iter().sum();
        if (total - 1.0).abs() > 1e-9 {
            return Err(Error::parameter("the sum of the starting probabilities", total, "1"));
        }
        initial.iter_mut().for_each(|probability| *probability /= total);
        Ok(MarkovModel {
            names: self.names.clone(),
            transitions: self.transitions.clone(),
            start: initial,
            is_up,
        })
    }
}

fn too_many_states() -> Error {
    Error::limit("the chain passes the limit of 100000 states")
}

/// Like units of which some must work, with spares and repair crews. State `i` has `i` units down.
///
/// By default spares are hot, there is one crew, and nothing fails while the group is down.
///
/// ```
/// use rel_renewal::RedundantGroup;
///
/// let pumps = RedundantGroup::new(1, 2, 0.01, 0.1).with_spare_rate(0.002).model()?;
/// assert!((pumps.mean_time_to_failure()? - 1016.666_667).abs() < 1e-6);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RedundantGroup {
    needed: usize,
    units: usize,
    failure_rate: f64,
    spare_rate: f64,
    repair_rate: f64,
    crews: usize,
    fails_while_down: bool,
}

impl RedundantGroup {
    /// `needed` of `units` must work. The rates are those of one running unit and of one crew.
    pub fn new(needed: usize, units: usize, failure_rate: f64, repair_rate: f64) -> Self {
        Self {
            needed,
            units,
            failure_rate,
            spare_rate: failure_rate,
            repair_rate,
            crews: 1,
            fails_while_down: false,
        }
    }

    /// The failure rate of a waiting spare: 0 if cold, and less than a running unit's if warm.
    #[must_use]
    pub fn with_spare_rate(self, spare_rate: f64) -> Self {
        Self { spare_rate, ..self }
    }

    /// The number of repairs that can go on at once.
    #[must_use]
    pub fn with_crews(self, crews: usize) -> Self {
        Self { crews, ..self }
    }

    /// Whether the units that are left keep running, and failing, while the group is down.
    #[must_use]
    pub fn with_failures_while_down(self, fails_while_down: bool) -> Self {
        Self { fails_while_down, ..self }
    }

    /// The chain, which starts with every unit working.
    pub fn model(&self) -> Result<MarkovModel> {
        let Self { needed, units, .. } = *self;
        if needed == 0 || needed > units {
            return Err(Error::parameter(
                "needed",
                needed as f64,
                format_args!("from 1 to the {units} units"),
            ));
        }
        if units >= MAX_STATES {
            return Err(too_many_states());
        }
        let (failure, spare) = (
            check::non_negative("the failure rate", self.failure_rate)?,
            check::non_negative("the spare rate", self.spare_rate)?,
        );
        let repair = check::non_negative("the repair rate", self.repair_rate)?;
        let (mut builder, name) = (MarkovBuilder::default(), |down: usize| format!("{down} down"));
        for down in 0..if self.fails_while_down { units } else { units - needed + 1 } {
            let running = needed.min(units - down);
            builder.transition(
                &name(down),
                &name(down + 1),
                running as f64 * failure + (units - down - running) as f64 * spare,
            )?;
            builder.transition(
                &name(down + 1),
                &name(down),
                self.crews.min(down + 1) as f64 * repair,
            )?;
        }
        builder.build(&name(0), &(0..=units - needed).map(name).collect::<Vec<_>>())
    }
}
