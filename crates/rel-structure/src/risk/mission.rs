//! Phased missions.

use rel_dist::Life;
use rel_num::{Error, Result, check};

use super::circuit::Circuit;
use super::event::Kind;
use super::{BasicEvent, Outcome, RiskModel};
use crate::logic::Literal;
use crate::{Block, Chance, ComponentModel};

#[derive(Debug, Clone)]
pub(super) struct Phase {
    name: String,
    duration: f64,
    pub structure: Block,
}

/// The chances of a mission that must come through each of its phases.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Mission {
    /// That it comes through them all.
    pub success: Outcome,
    /// The phases in order.
    pub phases: Vec<MissionPhase>,
}

/// One phase of a [`Mission`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MissionPhase {
    /// The time at which it ends.
    pub end: f64,
    /// That the mission reaches it and fails in it, under the phase's name.
    pub failure: Outcome,
}

/// The chance that a component which came through the earlier phases comes through this one.
fn through(event: &BasicEvent, start: Option<f64>, duration: f64) -> Option<Chance> {
    let Kind::Known(model) = &event.kind else { return None };
    Some(match (model, start) {
        (ComponentModel::Life(life), None) => Chance::after(life.cumulative_hazard(duration)),
        (ComponentModel::Life(life), Some(start)) if life.cumulative_hazard(start).is_finite() => {
            Chance::after(life.hazard_increment(start, duration))
        }
        (ComponentModel::Fixed(chance), None) => *chance,
        (ComponentModel::States(states), None) => states.at_least(1),
        _ => Chance::WORKS,
    })
}

impl RiskModel {
    /// Adds a phase to the mission, throughout which this structure must work.
    #[must_use]
    pub fn with_phase(
        mut self,
        name: impl Into<String>,
        duration: f64,
        structure: impl Into<Block>,
    ) -> Self {
        self.phases.push(Phase { name: name.into(), duration, structure: structure.into() });
        self
    }

    /// Whether it has a mission.
    pub fn has_phases(&self) -> bool {
        !self.phases.is_empty()
    }

    /// Solves the mission. The components age in every phase, needed or not, and are not repaired.
    ///
    /// Each is replaced by independent parts in series, one for each phase so far. That makes the
    /// mission one structure, and the result exact.
    ///
    /// ```
    /// use rel_structure::{Block, ComponentModel, DEFAULT_MAX_NODES, RiskModel};
    ///
    /// let engine = ComponentModel::Life("exponential(rate=0.1)".parse()?);
    /// let mission = RiskModel::new()
    ///     .with_event("left", engine.clone())
    ///     .with_event("right", engine)
    ///     .with_phase("climb", 1.0, Block::series(["left", "right"]))
    ///     .with_phase("cruise", 5.0, Block::parallel(["left", "right"]))
    ///     .mission(DEFAULT_MAX_NODES)?;
    /// let exact = (-0.2f64).exp() * (1.0 - (-0.5f64).exp_m1().powi(2));
    /// assert!((mission.success.lower - exact).abs() < 1e-15);
    /// # Ok::<(), rel_structure::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a definition is faulty, a phase has negation, or a component is tested or has neither a
    /// life nor a fixed chance.
    pub fn mission(&self, max_nodes: usize) -> Result<Mission> {
        let expanded = self.expand(self.events.clone())?;
        let count = expanded.events.len();
        let builder = self.builder();
        let mut circuit = Circuit::new(count * self.phases.len());

        let mut working = vec![Literal::TRUE; count];
        let mut case = Vec::new();
        let mut so_far = Literal::TRUE;
        let mut roots = Vec::new();
        let mut ends: Vec<f64> = Vec::new();
        for Phase { name, duration, structure } in &self.phases {
            let in_phase = |error: Error| error.at(format_args!("phase {name:?}"));
            let duration = check::non_negative("duration", *duration).map_err(in_phase)?;
            for (index, event) in expanded.events.iter().enumerate() {
                let Some(chance) = through(event, ends.last().copied(), duration) else {
                    let name = &expanded.names[index];
                    return Err(Error::invalid(format_args!(
                        "in a mission, {name} needs a life or a fixed chance, and no tests"
                    )));
                };
                working[index] = circuit.graph.and([working[index], Literal::leaf(case.len())]);
                case.push(Some(chance));
            }

            let leaves = circuit.leaves(&expanded, Some(&working));
            let works = builder
                .lower_onto(&mut circuit.graph, &leaves, std::slice::from_ref(structure))
                .map_err(in_phase)?[0];
            circuit.graph.root = works;
            if !circuit.graph.is_plainly_monotone() {
                return Err(in_phase(Error::invalid(
                    "a phase cannot hold a negation, since its state at the end must tell all",
                )));
            }

            roots.push(circuit.graph.or([!so_far, works]));
            so_far = circuit.graph.and([so_far, works]);
            ends.push(ends.last().unwrap_or(&0.0) + duration);
        }

        roots.push(!so_far);
        let bounds = circuit.solve(&roots, &[case], &vec![0; roots.len()], max_nodes)?;
        let phases = self.phases.iter().zip(ends).zip(&bounds);
        Ok(Mission {
            success: Outcome::new("success", bounds[self.phases.len()]),
            phases: phases
                .map(|((phase, end), &bounds)| MissionPhase {
                    end,
                    failure: Outcome::new(&phase.name, bounds),
                })
                .collect(),
        })
    }
}
