//! Common-cause groups, and the events that they add.

use rel_dist::Defective;
use rel_num::{Error, Result, check};
use rustc_hash::{FxHashMap, FxHashSet};

use super::doubt::Doubt;
use super::event::Kind;
use super::tested::Shocks;
use super::{BasicEvent, Expression, Operation, ProofTested, RiskModel};
use crate::structure::unknown;
use crate::{Chance, CommonCause, ComponentModel, Structure};

/// Each set of the members is an event, so more would make over 65,000 of them.
const MAX_MEMBERS: usize = 16;

/// How the factors of a [`CauseGroup`] of n members share out a member's probability.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FactorModel {
    /// One factor: the share of failures that strike all the members.
    Beta,
    /// The multiple Greek letters, for the levels from 2: the chance that a failure which is shared
    /// by k - 1 members is shared by k.
    GreekLetters,
    /// For the levels from 1: the share of the group's failure events that strike k members.
    Alpha,
    /// For the levels from 1: the probability that a given set of k fails, over a member's.
    Phi,
}

/// Members that are alike, any set of which may fail by one cause.
///
/// A member's name then stands for its independent failure. The failure of a set is an event called
/// `GROUP[A B]`, and that of a whole beta-factor group has the group's name.
///
/// ```
/// use rel_structure::{CauseGroup, Chance, FactorModel, Fault, RiskModel};
///
/// let pumps = CauseGroup::new("pumps", ["a", "b", "c"], FactorModel::GreekLetters, [0.1, 0.3])?;
/// let mut model = RiskModel::new().with_top(Fault::and(["a", "b", "c"])).with_group(pumps);
/// for name in ["a", "b", "c"] {
///     model = model.with_event(name, Chance::failing(1e-3)?);
/// }
/// assert_eq!(model.top_event(None)?.structure().components()[6], "pumps[a b c]");
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct CauseGroup {
    name: String,
    members: Vec<String>,
    model: FactorModel,
    factors: Vec<Expression>,
}

#[derive(Debug, Clone)]
pub(super) enum Group {
    Beta(CommonCause),
    Factors(CauseGroup),
}

/// A failure of some members of a group, by their places in it.
type Shared = (String, Vec<usize>, BasicEvent);

fn choose(n: usize, k: usize) -> f64 {
    (1..=k).fold(1.0, |ways, i| ways * (n + 1 - i) as f64 / i as f64)
}

fn places(set: usize) -> Vec<usize> {
    (0..usize::BITS as usize).filter(|place| set >> place & 1 == 1).collect()
}

fn name_of_set(group: &str, members: &[String], places: &[usize]) -> String {
    let names: Vec<&str> = places.iter().map(|&place| members[place].as_str()).collect();
    format!("{group}[{}]", names.join(" "))
}

impl CauseGroup {
    /// The factors come by rising level. Those of any further levels are 0.
    ///
    /// # Errors
    ///
    /// If there are under 2 members, or over 16 outside the beta model; if there are more factors
    /// than levels, or one is no probability; or if alpha or phi factors do not add up to 1.
    pub fn new(
        name: impl Into<String>,
        members: impl IntoIterator<Item = impl Into<String>>,
        model: FactorModel,
        factors: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<Self> {
        let members = members.into_iter().map(Into::into).collect();
        let factors = factors.into_iter().map(Into::into).collect();
        Self { name: name.into(), members, model, factors }.checked()
    }

    fn checked(self) -> Result<Self> {
        /// Published factors are rounded to a few places.
        const ROUNDING: f64 = 0.02;

        let count = self.members.len();
        if count < 2 || (count > MAX_MEMBERS && self.model != FactorModel::Beta) {
            let allowed = format!("2 or more, and at most {MAX_MEMBERS} without a beta factor");
            return Err(Error::parameter("the number of members", count as f64, allowed));
        }

        let levels = match self.model {
            FactorModel::Beta => 1,
            FactorModel::GreekLetters => count - 1,
            _ => count,
        };
        if !(1..=levels).contains(&self.factors.len()) {
            let allowed = format!("from 1 to {levels}");
            return Err(Error::parameter(
                "the number of factors",
                self.factors.len() as f64,
                allowed,
            ));
        }

        let mut total = 0.0;
        for factor in &self.factors {
            total += check::probability("a factor", factor.value(0.0))?;
        }
        // Alpha factors are divided by a sum of their own, so only their ratios count.
        if (self.model == FactorModel::Phi && (total - 1.0).abs() > ROUNDING)
            || (self.model == FactorModel::Alpha && total == 0.0)
        {
            return Err(Error::parameter("the sum of the factors", total, "1"));
        }
        Ok(self)
    }

    /// The probability that a given set of this size fails, over that of a member; none if it is 0
    /// by the model.
    fn share(&self, size: usize) -> Result<Option<Expression>> {
        let count = self.members.len();
        let rest =
            |factor: &Expression| Expression::new(Operation::Sub, [1.0.into(), factor.clone()]);
        let sets_with_a_member = choose(count - 1, size - 1);

        Ok(Some(match (self.model, self.factors.get(size - 1)) {
            (FactorModel::Beta, _) if size == 1 => rest(&self.factors[0])?,
            (FactorModel::Beta, _) => self.factors[0].clone(),
            (FactorModel::GreekLetters, next) if size <= self.factors.len() + 1 => {
                let mut terms = self.factors[..size - 1].to_vec();
                terms.extend(next.map(rest).transpose()?);
                terms.push(sets_with_a_member.recip().into());
                Expression::new(Operation::Mul, terms)?
            }
            (FactorModel::Alpha, Some(_)) => {
                let share = move |alphas: &[f64]| {
                    let mean_size: f64 =
                        (1..).zip(alphas).map(|(k, alpha)| f64::from(k) * alpha).sum();
                    size as f64 * alphas[size - 1] / (sets_with_a_member * mean_size)
                };
                Expression::function(self.factors.clone(), share)?
            }
            (FactorModel::Phi, Some(factor)) => factor.clone(),
            _ => return Ok(None),
        }))
    }

    fn split(&self, members: &mut [BasicEvent]) -> Result<Vec<Shared>> {
        let whole = members[0].clone();
        let is_alike = |member: &BasicEvent| match (&member.kind, &whole.kind) {
            (Kind::Known(own), Kind::Known(first)) => own == first,
            (own, first) => std::mem::discriminant(own) == std::mem::discriminant(first),
        };
        if !members.iter().all(is_alike) {
            return Err(Error::invalid("the members must all have the same probability"));
        }

        let count = members.len();
        let event_of = |size: usize| self.share(size)?.map(|share| whole.share(share)).transpose();
        members.fill(event_of(1)?.unwrap_or(Chance::WORKS.into()));
        if self.model == FactorModel::Beta {
            return Ok(Vec::from_iter(
                event_of(count)?.map(|event| (self.name.clone(), (0..count).collect(), event)),
            ));
        }

        let mut shared = Vec::new();
        for size in 2..=count {
            let Some(event) = event_of(size)? else { continue };
            for set in
                (0..1_usize << count).filter(|set| set.count_ones() as usize == size).map(places)
            {
                shared.push((name_of_set(&self.name, &self.members, &set), set, event.clone()));
            }
        }
        Ok(shared)
    }
}

impl BasicEvent {
    /// The event with this share of its probability at each time.
    fn share(&self, share: Expression) -> Result<Self> {
        let whole = match (&self.doubt, &self.kind) {
            (_, Kind::Unknown) => return Ok(Self::unknown()),
            (Some(Doubt::Probability(probability)), _) | (None, Kind::Formula(probability)) => {
                probability.clone()
            }
            (None, Kind::Known(ComponentModel::Fixed(chance))) => chance.down.into(),
            (None, Kind::Known(ComponentModel::Life(life))) => {
                let life = life.clone();
                Expression::function(vec![Expression::time()], move |time| {
                    rel_dist::Life::cdf(&life, time[0])
                })?
            }
            _ => {
                return Err(Error::invalid(
                    "members that are tested, fitted or have states take only a beta factor of \
                     their hazard",
                ));
            }
        };

        let product = Expression::new(Operation::Mul, [share.clone(), whole])?;
        let Kind::Known(ComponentModel::Life(life)) = &self.kind else { return Self::new(product) };
        let kind = match share.value(0.0) {
            _ if share.has_time() => return Self::new(product),
            0.0 => ComponentModel::Fixed(Chance::WORKS),
            share => ComponentModel::Life(Defective::new(life.clone(), share)?.into()),
        };
        Ok(Self {
            kind: Kind::Known(kind),
            doubt: product.has_deviates().then_some(Doubt::Probability(product)),
        })
    }

    fn with_kind(&self, kind: Kind, share_of_hazard: f64) -> Self {
        Self { kind, doubt: self.doubt.as_ref().map(|doubt| doubt.part(share_of_hazard)) }
    }
}

fn split_by_beta(group: &CommonCause, members: &mut [BasicEvent]) -> Result<Vec<Shared>> {
    let all: Vec<usize> = (0..members.len()).collect();
    let first = members[0].clone();
    let (mut models, mut parts) = (Vec::new(), Vec::new());
    for member in members.iter() {
        match &member.kind {
            Kind::Known(model) => models.push(model.clone()),
            Kind::Tested(part) => parts.push(part.clone()),
            _ => {}
        }
    }

    if models.len() == members.len() {
        let shared = group.split(&all, &mut models)?;
        for (member, model) in members.iter_mut().zip(models) {
            *member = member.with_kind(Kind::Known(model), 1.0 - group.beta);
        }
        return Ok(vec![(
            group.name.clone(),
            all,
            first.with_kind(Kind::Known(shared), group.beta),
        )]);
    }
    if parts.len() < members.len() {
        return Err(Error::invalid(
            "the members must all be tested, or all have plain chances or lives",
        ));
    }

    // A tested part holds its own share of the hazard.
    for (member, part) in members.iter_mut().zip(&parts) {
        *member = member.with_kind(Kind::Tested(part.part(1.0 - group.beta)), 1.0);
    }
    if parts.iter().all(|part| *part == parts[0]) {
        return Ok(vec![(
            group.name.clone(),
            all,
            first.with_kind(Kind::Tested(parts[0].part(group.beta)), 1.0),
        )]);
    }

    let parts: Vec<&ProofTested> = parts.iter().collect();
    let shared = |shocks: Shocks| {
        let set = places(shocks.members);
        let name = if set == all {
            group.name.clone()
        } else {
            name_of_set(&group.name, &group.members, &set)
        };
        (name, set, first.with_kind(Kind::Shocks(shocks), 1.0))
    };
    Ok(Shocks::all(&parts, group.beta)?.into_iter().map(shared).collect())
}

/// The model's own events, and after them the shared failures.
pub(super) struct Expanded {
    pub names: Vec<String>,
    pub events: Vec<BasicEvent>,
    /// The members that each shared failure strikes.
    pub shared: Vec<Vec<usize>>,
}

impl Expanded {
    pub(super) fn applied_to(&self, structure: Structure) -> Result<Structure> {
        if self.shared.is_empty() {
            return Ok(structure);
        }
        let names = self.names[self.names.len() - self.shared.len()..].iter().map(String::as_str);
        structure.with_shared_failures(&names.zip(self.shared.iter().cloned()).collect::<Vec<_>>())
    }
}

impl RiskModel {
    /// Takes the shared failures out of these events, one for each of the model's.
    pub(super) fn expand(&self, events: Vec<BasicEvent>) -> Result<Expanded> {
        let positions: FxHashMap<&String, usize> = self.names.iter().zip(0..).collect();
        let mut expanded = Expanded { names: self.names.clone(), events, shared: Vec::new() };
        let mut grouped = FxHashSet::default();

        for group in &self.groups {
            let (name, members) = match group {
                Group::Beta(group) => (&group.name, &group.members),
                Group::Factors(group) => (&group.name, &group.members),
            };
            let in_group = |error: Error| error.at(format_args!("common cause {name:?}"));
            let position = |member: &String| match positions.get(member) {
                Some(&position) if grouped.insert(position) => Ok(position),
                Some(_) => Err(Error::invalid(format_args!("{member:?} is a member twice"))),
                None => Err(unknown(member, self.names.iter().map(String::as_str))),
            };
            let members: Vec<usize> =
                members.iter().map(position).collect::<Result<_>>().map_err(in_group)?;

            let mut events: Vec<BasicEvent> =
                members.iter().map(|&member| expanded.events[member].clone()).collect();
            let shared = match group {
                Group::Beta(group) => split_by_beta(group, &mut events),
                Group::Factors(group) => group.split(&mut events),
            };
            for (name, places, event) in shared.map_err(in_group)? {
                expanded.names.push(name);
                expanded.events.push(event);
                expanded.shared.push(places.into_iter().map(|place| members[place]).collect());
            }
            for (member, event) in members.into_iter().zip(events) {
                expanded.events[member] = event;
            }
        }
        Ok(expanded)
    }
}
