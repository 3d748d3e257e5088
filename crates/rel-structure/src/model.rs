//! A structure together with what is known of its components.

use std::sync::Arc;

use rel_dist::{AnyLife, Atom, Defective, Life, ProportionalHazards, Support};
use rel_num::{Error, Result, check};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Chance, Redundancy, StateDistribution, Structure, System};

/// What is known of one component.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ComponentModel {
    /// A chance that does not change with time, as of failing on demand.
    Fixed(Chance),
    /// A time to failure.
    Life(AnyLife),
    /// More than two states. Any above 0 counts as working.
    States(StateDistribution),
}

/// A beta-factor group: a fraction of its members' failures strike all of them at once.
/// [`SystemModel`] has an example.
#[derive(Debug, Clone, PartialEq)]
pub struct CommonCause {
    pub(crate) name: String,
    pub(crate) members: Vec<String>,
    pub(crate) beta: f64,
    splits_probability: bool,
}

impl CommonCause {
    /// The shared failure becomes a component called `name`.
    ///
    /// With fixed chances it has `beta` times the least of the members' unreliabilities, and each
    /// member keeps the rest of its own. With lives, which must be alike, it has `beta` times the
    /// hazard, so that each member's life is as before.
    pub fn beta_factor(
        name: impl Into<String>,
        members: impl IntoIterator<Item = impl Into<String>>,
        beta: f64,
    ) -> Result<Self> {
        let members: Vec<String> = members.into_iter().map(Into::into).collect();
        if members.len() < 2 {
            return Err(Error::parameter(
                "the number of members",
                members.len() as f64,
                "2 or more",
            ));
        }
        let beta = check::probability("beta", beta)?;
        Ok(Self { name: name.into(), members, beta, splits_probability: false })
    }

    /// Splits a life's probability of failure at each time, and not its hazard, as Open-PSA does.
    /// The two agree while that probability is small.
    #[must_use]
    pub fn with_probability_split(self) -> Self {
        Self { splits_probability: true, ..self }
    }

    /// Takes the shared failure out of the members, and returns it.
    pub(crate) fn split(
        &self,
        members: &[usize],
        all: &mut [ComponentModel],
    ) -> Result<ComponentModel> {
        let first = all[members[0]].clone();
        if let ComponentModel::Life(life) = &first
            && members.iter().all(|&member| all[member] == first)
        {
            let own = self.part_of(life, 1.0 - self.beta)?;
            members.iter().for_each(|&member| all[member] = own.clone());
            return self.part_of(life, self.beta);
        }
        let fixed = |&member: &usize| match all[member] {
            ComponentModel::Fixed(chance) => Ok(chance),
            _ => {
                Err(Error::invalid("the members must all have fixed chances, or all the same life"))
            }
        };
        let chances = members.iter().map(fixed).collect::<Result<Vec<Chance>>>()?;
        let shared = self.beta * chances.iter().map(|chance| chance.down).fold(1.0, f64::min);
        for (&member, chance) in members.iter().zip(chances) {
            all[member] = ComponentModel::Fixed(Chance {
                up: chance.up + shared,
                down: chance.down - shared,
            });
        }
        Chance::failing(shared).map(ComponentModel::Fixed)
    }

    fn part_of(&self, life: &AnyLife, fraction: f64) -> Result<ComponentModel> {
        Ok(match fraction {
            0.0 => ComponentModel::Fixed(Chance::WORKS),
            _ if self.splits_probability => {
                ComponentModel::Life(Defective::new(life.clone(), fraction)?.into())
            }
            _ => ComponentModel::Life(ProportionalHazards::new(life.clone(), fraction)?.into()),
        })
    }
}

/// A structure with a model of each component: what a model file holds.
///
/// ```
/// use rel_structure::{Block, Chance, CommonCause, ComponentModel, Structure, SystemModel};
///
/// let pump = ComponentModel::Fixed(Chance::failing(1e-3)?);
/// let model = SystemModel::new(Structure::new(Block::parallel(["a", "b"]))?, vec![pump; 2])?
///     .with_common_causes([CommonCause::beta_factor("both", ["a", "b"], 0.1)?])?;
/// let pair = model.structure().compile()?.evaluate(&model.chances(None)?)?;
/// assert!((pair.unreliability() - 1.008e-4).abs() < 1e-8);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SystemModel {
    structure: Structure,
    components: Vec<ComponentModel>,
    costs: Option<Vec<f64>>,
}

impl SystemModel {
    /// With one model for each of the structure's components, in its order.
    pub fn new(structure: Structure, components: Vec<ComponentModel>) -> Result<Self> {
        structure.check_count("component models", components.len())?;
        Ok(Self { structure, components, costs: None })
    }

    /// Records what one unit of each component costs, for [`Redundancy`](crate::Redundancy).
    pub fn with_costs(self, costs: Vec<f64>) -> Result<Self> {
        self.structure.check_count("costs", costs.len())?;
        costs.iter().try_for_each(|&cost| check::positive("cost", cost).map(drop))?;
        Ok(Self { costs: Some(costs), ..self })
    }

    /// Adds a component for each group's shared failure. No component may be in two groups.
    ///
    /// Costs are dropped, since more units are no defence against a shared failure.
    pub fn with_common_causes(
        mut self,
        groups: impl IntoIterator<Item = CommonCause>,
    ) -> Result<Self> {
        let groups = Vec::from_iter(groups);
        if groups.is_empty() {
            return Ok(self);
        }
        let positions: FxHashMap<&String, usize> =
            self.structure.components().iter().zip(0..).collect();
        let (mut shared, mut grouped) = (Vec::new(), FxHashSet::default());
        for group in &groups {
            let mut position = |name: &String| match positions.get(name) {
                Some(&position) if grouped.insert(position) => Ok(position),
                Some(_) => Err(Error::invalid(format_args!("{name:?} is a member twice"))),
                None => self.structure.position(name),
            };
            let in_group = |error: Error| error.at(format_args!("common cause {:?}", group.name));
            let members: Vec<usize> =
                group.members.iter().map(&mut position).collect::<Result<_>>().map_err(in_group)?;
            let failure = group.split(&members, &mut self.components).map_err(in_group)?;
            self.components.push(failure);
            shared.push((group.name.as_str(), members));
        }
        Self::new(self.structure.with_shared_failures(&shared)?, self.components)
    }

    /// The structure.
    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// The model of each component.
    pub fn components(&self) -> &[ComponentModel] {
        &self.components
    }

    /// The cost of one unit of each component, if recorded.
    pub fn costs(&self) -> Option<&[f64]> {
        self.costs.as_deref()
    }

    /// Whether some components are the shared failures of [`CommonCause`] groups.
    pub fn has_common_causes(&self) -> bool {
        self.structure.has_common_causes
    }

    /// Whether any component's chance changes with time.
    pub fn has_lives(&self) -> bool {
        self.components.iter().any(|component| matches!(component, ComponentModel::Life(_)))
    }

    /// The chance of each component at a time, which is needed only if some have lives.
    pub fn chances(&self, time: Option<f64>) -> Result<Vec<Chance>> {
        let chance = |component: &ComponentModel| match (component, time) {
            (ComponentModel::Fixed(chance), _) => Ok(*chance),
            (ComponentModel::States(states), _) => Ok(states.at_least(1)),
            (ComponentModel::Life(life), Some(t)) => {
                Chance::from_cumulative_hazard(life.cumulative_hazard(check::finite("time", t)?))
            }
            (ComponentModel::Life(_), None) => Err(Error::invalid("the components have lives")
                .with_remedy("give the time at which to evaluate them")
                .suggest("at", "1000")),
        };
        self.components.iter().map(chance).collect()
    }

    /// The problem of redundancy for `system`, which is this model's structure compiled, with the
    /// model's costs and its chances at `time`.
    ///
    /// # Errors
    ///
    /// If the model has a common cause or no costs, and as [`Redundancy::new`].
    pub fn redundancy(&self, system: &System, time: Option<f64>) -> Result<Redundancy> {
        crate::design::require_no_common_cause(&self.structure)?;
        let Some(costs) = self.costs() else {
            return Err(Error::invalid("the model has no costs").with_remedy(
                "give each component a cost, as in pump = { reliability = 0.9, cost = 3 }",
            ));
        };

        Redundancy::new(system, &self.chances(time)?, costs)
    }

    /// Each component as a life. One with a fixed chance fails at time 0 or never.
    pub fn lives(&self) -> Vec<Arc<dyn Life>> {
        let life = |component: &ComponentModel| -> Arc<dyn Life> {
            match component {
                ComponentModel::Fixed(chance) => Arc::new(AtOnceOrNever(*chance)),
                ComponentModel::States(states) => Arc::new(AtOnceOrNever(states.at_least(1))),
                ComponentModel::Life(life) => Arc::new(life.clone()),
            }
        };
        self.components.iter().map(life).collect()
    }

    /// Each component's states at a time, if any has more than two. The others are then either
    /// failed or in the best state of all.
    pub fn states(&self, time: Option<f64>) -> Result<Option<Vec<StateDistribution>>> {
        let own = self.components.iter().map(|component| match component {
            ComponentModel::States(states) => Some(states),
            _ => None,
        });
        let Some(count) = own.clone().flatten().map(|s| s.probabilities().len()).max() else {
            return Ok(None);
        };
        let binary = |chance: Chance| {
            let between = std::iter::repeat_n(0.0, count.saturating_sub(2));
            StateDistribution::new([chance.down].into_iter().chain(between).chain([chance.up]))
        };
        let all = own.zip(self.chances(time)?);
        all.map(|(own, chance)| own.cloned().map_or_else(|| binary(chance), Ok).map(Some)).collect()
    }
}

#[derive(Debug)]
struct AtOnceOrNever(Chance);

impl Life for AtOnceOrNever {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { self.0.cumulative_hazard() }
    }

    fn hazard(&self, _: f64) -> f64 {
        0.0
    }

    fn support(&self) -> Support {
        Support::new(0.0, if self.0.up > 0.0 { f64::INFINITY } else { 0.0 })
    }

    fn atoms(&self) -> Vec<Atom> {
        Vec::from_iter((self.0.down > 0.0).then(|| Atom::new(0.0, self.0.down)))
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        if h <= self.0.cumulative_hazard() { 0.0 } else { f64::INFINITY }
    }
}
