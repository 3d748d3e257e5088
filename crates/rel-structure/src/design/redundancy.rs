//! Exact redundancy allocation.
//!
//! Each module gets its front: the designs that no other beats on both cost and reliability. A
//! monotone system's best design uses only those.

use rel_num::{Error, Result, check, sort};
use serde::Serialize;

use super::search::{Goal, Search};
use super::{SLACK, in_parallel, reaches};
use crate::limits::{Overflow, checkpoint};
use crate::{Chance, ModuleKind, System};

/// How many like units to put in parallel at each component's place.
///
/// ```
/// use rel_structure::{Block, Chance, Redundancy, System};
///
/// let system = System::new(Block::series(["pump", "valve"]))?;
/// let chances = [Chance::working(0.8)?, Chance::working(0.9)?];
/// let design = Redundancy::new(&system, &chances, &[3.0, 1.0])?.least_cost(Chance::working(0.99)?)?;
/// assert_eq!((design.units, design.cost), (vec![3, 3], 12.0));
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Redundancy {
    system: System,
    chances: Vec<Chance>,
    costs: Vec<f64>,
    max_units: u32,
}

/// A design that is proven best.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Allocation {
    /// The number of units at each component's place: at least one.
    pub units: Vec<u32>,
    /// The cost of all the units.
    pub cost: f64,
    /// The system's chance of working.
    pub chance: Chance,
}

/// One design of a component or module.
#[derive(Debug, Clone)]
pub(super) struct Design {
    /// Beyond one unit at each place.
    pub(super) cost: f64,
    pub(super) chance: Chance,
    /// The design taken from each of its front's sources.
    pub(super) picks: Vec<usize>,
}

/// Designs by rising cost and reliability. A component's front has no sources.
struct Front {
    sources: Vec<usize>,
    designs: Vec<Design>,
}

impl Redundancy {
    /// From the chance and the cost of one unit at each place.
    ///
    /// # Errors
    ///
    /// If the system has a common cause or is not monotone, or a cost is not positive.
    pub fn new(system: &System, chances: &[Chance], costs: &[f64]) -> Result<Self> {
        super::require_no_common_cause(system.structure())?;
        system.structure().check_count("chances", chances.len())?;
        system.structure().check_count("costs", costs.len())?;
        system.require_varying("best redundancy")?;
        for (name, &cost) in system.components().iter().zip(costs) {
            check::positive("cost", cost).map_err(|error| error.at(name))?;
        }
        check::finite("the sum of the costs", costs.iter().sum())?;
        let (chances, costs) = (chances.to_vec(), costs.to_vec());
        Ok(Self { system: system.clone(), chances, costs, max_units: u32::MAX })
    }

    /// The most units at any one place; by default there is no limit.
    pub fn with_max_units(self, max_units: u32) -> Result<Self> {
        check::positive("max-units", f64::from(max_units))?;
        Ok(Self { max_units, ..self })
    }

    /// The most reliable design that costs at most `budget`.
    pub fn best_within(&self, budget: f64) -> Result<Allocation> {
        let base: f64 = self.costs.iter().sum();
        let spare = check::finite("budget", budget)? * (1.0 + SLACK) - base;
        let found = self.solve(Goal::MostReliable, spare, &mut self.allowance())?;
        found.ok_or_else(|| {
            let [base, budget] = [base, budget].map(rel_num::format::exact);
            Error::no_answer(format_args!(
                "one unit at each place costs {base}, over the budget of {budget}"
            ))
        })
    }

    /// The cheapest design that reaches `target`.
    pub fn least_cost(&self, target: Chance) -> Result<Allocation> {
        let most = |&unit: &Chance| in_parallel(unit, f64::from(self.max_units));
        let best = self.system.chance(&self.chances.iter().map(most).collect::<Vec<_>>());
        let is_perfect = self.system.chance(&self.chances).down == 0.0;
        if !reaches(best, target) || (target.down == 0.0 && !is_perfect) {
            return Err(Error::no_answer("no allowed number of units reaches the target"));
        }
        let mut allowance = self.allowance();
        let mut spare = self.costs.iter().copied().fold(f64::INFINITY, f64::min);
        while spare.is_finite() {
            if let Some(found) = self.solve(Goal::Cheapest(target), spare, &mut allowance)? {
                return Ok(found);
            }
            spare *= 1.5;
        }
        Err(Error::no_answer("no design of finite cost reaches the target"))
    }

    /// The work allowed, in visits to a node.
    fn allowance(&self) -> usize {
        self.system.max_nodes.saturating_mul(100)
    }

    fn solve(&self, goal: Goal, spare: f64, allowance: &mut usize) -> Result<Option<Allocation>> {
        if spare < 0.0 {
            return Ok(None);
        }
        let fronts = self.fronts(goal, spare, allowance).map_err(|overflow| {
            overflow.explain("proving the best design", self.system.max_nodes)
        })?;
        let designs = &fronts[fronts.len() - 1].designs;
        let pick = match goal {
            Goal::MostReliable => designs.len().checked_sub(1),
            Goal::Cheapest(target) => designs.iter().position(|d| reaches(d.chance, target)),
        };
        Ok(pick.map(|pick| {
            let mut units = vec![1; self.costs.len()];
            let mut pending = vec![(fronts.len() - 1, pick)];
            while let Some((front, pick)) = pending.pop() {
                if let Some(units) = units.get_mut(front) {
                    *units += pick as u32;
                }
                let Front { sources, designs } = &fronts[front];
                pending.extend(sources.iter().copied().zip(designs[pick].picks.iter().copied()));
            }
            let cost = units.iter().zip(&self.costs).map(|(&n, cost)| f64::from(n) * cost).sum();
            Allocation { units, cost, chance: designs[pick].chance.balanced() }
        }))
    }

    /// The fronts of the components, and then others up to that of the system.
    fn fronts(
        &self,
        goal: Goal,
        spare: f64,
        allowance: &mut usize,
    ) -> Result<Vec<Front>, Overflow> {
        let mut fronts = Vec::new();
        for (&unit, &cost) in self.chances.iter().zip(&self.costs) {
            let most = (1.0 + spare / cost).min(f64::from(self.max_units)) as u32;
            fronts
                .push(Front { sources: Vec::new(), designs: copies(unit, cost, most, allowance)? });
        }
        let mut front_of: Vec<usize> = (0..fronts.len()).collect();
        for (index, module) in self.system.modules.iter().enumerate() {
            let sources: Vec<usize> = module.inputs.iter().map(|&input| front_of[input]).collect();
            if module.kind == ModuleKind::General || sources.len() == 1 {
                let options = sources.iter().map(|&source| &fronts[source].designs[..]).collect();
                let mut search = Search { diagram: &module.diagram, options, allowance };
                let designs = if index + 1 == self.system.modules.len() {
                    Vec::from_iter(search.best(goal, spare)?)
                } else {
                    search.front(spare)?
                };
                fronts.push(Front { sources, designs });
            } else {
                let is_series = module.kind == ModuleKind::Series;
                let join = if is_series { Chance::in_series } else { Chance::in_parallel };
                sources[1..].iter().try_fold(sources[0], |a, &b| {
                    let designs =
                        merge(&fronts[a].designs, &fronts[b].designs, join, spare, allowance)?;
                    fronts.push(Front { sources: vec![a, b], designs });
                    Ok(fronts.len() - 1)
                })?;
            }
            front_of.push(fronts.len() - 1);
        }
        Ok(fronts)
    }
}

/// What keeping a design in memory counts for, in visits to a node.
const KEPT: usize = 300;

pub(super) fn spend(allowance: &mut usize, work: usize) -> Result<(), Overflow> {
    checkpoint()?;
    allowance.checked_sub(work).map(|left| *allowance = left).ok_or(Overflow)
}

fn copies(
    unit: Chance,
    cost: f64,
    most: u32,
    allowance: &mut usize,
) -> Result<Vec<Design>, Overflow> {
    let mut designs = vec![Design { cost: 0.0, chance: unit, picks: Vec::new() }];
    for extra in (1..most).map(f64::from) {
        let chance = in_parallel(unit, 1.0 + extra);
        if chance.gain_over(designs[designs.len() - 1].chance) <= 0.0 {
            break;
        }
        spend(allowance, KEPT)?;
        designs.push(Design { cost: extra * cost, chance, picks: Vec::new() });
    }
    Ok(designs)
}

fn merge(
    first: &[Design],
    second: &[Design],
    join: fn(Chance, Chance) -> Chance,
    spare: f64,
    allowance: &mut usize,
) -> Result<Vec<Design>, Overflow> {
    let mut front: Vec<(f64, Chance, [usize; 2])> = Vec::new();
    for (j, b) in second.iter().enumerate() {
        spend(allowance, 5 * (front.len() + first.len()))?;
        let pairs =
            (0..).zip(first).map(|(i, a)| (a.cost + b.cost, join(a.chance, b.chance), [i, j]));
        front.extend(pairs.take_while(|pair| pair.0 <= spare));
        sort::by_number(&mut front, |item| item.0);
        front.dedup_by(|later, kept| {
            let is_better = later.1.gain_over(kept.1) > 0.0;
            let costs_the_same = later.0 <= kept.0 * (1.0 + SLACK);
            if is_better && costs_the_same {
                *kept = *later;
            }
            costs_the_same || !is_better
        });
    }
    spend(allowance, KEPT * front.len())?;
    Ok(front
        .into_iter()
        .map(|(cost, chance, picks)| Design { cost, chance, picks: picks.into() })
        .collect())
}
