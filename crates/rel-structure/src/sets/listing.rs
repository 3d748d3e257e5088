//! Lists the sets of a family, one at a time.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rel_num::sort;

use super::Family;
use crate::Chance;
use crate::diagram::{FALSE, TRUE};

/// A node of one part's diagram.
#[derive(Debug, Clone, Copy)]
struct Place {
    part: usize,
    node: u32,
}

/// The end of a list.
const END: usize = usize::MAX;

/// A set under construction. Its two lists share their tails with those of other drafts.
#[derive(Debug, Clone, Copy)]
struct Draft {
    /// The members chosen so far.
    chosen: usize,
    /// The places from which a set is still to be picked.
    open: usize,
}

/// What is done with the first open place of a draft.
enum Choice {
    /// The set is complete.
    None,
    /// Drafts without and with the variable that the place tests.
    Between(Option<Draft>, Draft),
}

struct Drafts<'a> {
    family: Family<'a>,
    chosen: Vec<(usize, usize)>,
    open: Vec<(Place, usize)>,
}

impl<'a> Drafts<'a> {
    fn start(family: Family<'a>) -> (Self, Option<Draft>) {
        let mut drafts = Self { family, chosen: Vec::new(), open: Vec::new() };
        let whole = drafts.root(drafts.family.parts.len() - 1);
        let first = Draft { chosen: END, open: END };
        let first = (whole.node != FALSE).then(|| drafts.opening(first, whole));
        (drafts, first)
    }

    fn root(&self, part: usize) -> Place {
        Place { part, node: self.family.parts[part].1.root }
    }

    fn opening(&mut self, draft: Draft, place: Place) -> Draft {
        if place.node == TRUE {
            return draft;
        }
        self.open.push((place, draft.open));
        Draft { open: self.open.len() - 1, ..draft }
    }

    fn choice(&mut self, draft: Draft) -> Choice {
        let Some(&(Place { part, node }, open)) = self.open.get(draft.open) else {
            return Choice::None;
        };
        let (inputs, diagram) = self.family.parts[part];
        let (node, rest) = (diagram.nodes[node as usize], Draft { open, ..draft });
        let without =
            (node.low != FALSE).then(|| self.opening(rest, Place { part, node: node.low }));
        let with = self.opening(rest, Place { part, node: node.high });
        let variable = inputs[node.level as usize];
        let with = match variable.checked_sub(self.family.members) {
            Some(inner) => self.opening(with, self.root(inner)),
            None => {
                self.chosen.push((variable, with.chosen));
                Draft { chosen: self.chosen.len() - 1, ..with }
            }
        };
        Choice::Between(without, with)
    }

    fn members(&self, draft: Draft) -> Vec<usize> {
        let cells = std::iter::successors(self.chosen.get(draft.chosen), |c| self.chosen.get(c.1));
        let mut members: Vec<usize> = cells.map(|cell| cell.0).collect();
        sort::indices(&mut members);
        members
    }
}

/// Depth first, so the cells made since a draft was put aside can be dropped when it is taken up.
pub(super) fn all(family: Family) -> impl Iterator<Item = Vec<usize>> {
    let (mut drafts, first) = Drafts::start(family);
    let mut aside = Vec::from_iter(first.map(|first| (first, 0, drafts.open.len())));
    std::iter::from_fn(move || {
        let (mut draft, chosen, open) = aside.pop()?;
        drafts.chosen.truncate(chosen);
        drafts.open.truncate(open);
        while let Choice::Between(without, with) = drafts.choice(draft) {
            aside.extend(without.map(|other| (other, drafts.chosen.len(), drafts.open.len())));
            draft = with;
        }
        Some(drafts.members(draft))
    })
}

/// A draft with the logarithm of the probability of its likeliest completion.
struct Candidate(f64, Draft);

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0).then(other.1.open.cmp(&self.1.open))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

/// Best first. The best completion of every place is known, so no search goes astray.
pub(super) struct Likeliest<'a> {
    drafts: Drafts<'a>,
    /// The logarithm of the best probability at each variable, and at each node of each part.
    variables: Vec<f64>,
    nodes: Vec<Vec<f64>>,
    aside: BinaryHeap<Candidate>,
    floor: f64,
}

impl<'a> Likeliest<'a> {
    /// Leaves out the sets whose probabilities have logarithms below `floor`.
    pub(super) fn new(family: Family<'a>, events: &[Chance], floor: f64) -> Self {
        let (variables, nodes) = family.best(events);
        let (drafts, first) = Drafts::start(family);
        let first = first.map(|first| Candidate(variables[variables.len() - 1], first));
        let aside = first.into_iter().filter(|first| first.0 >= floor).collect();
        Self { drafts, variables, nodes, aside, floor }
    }

    /// How much better the first open place does with its variable than without.
    fn advantage(&self, draft: Draft) -> f64 {
        let (Place { part, node }, _) = self.drafts.open[draft.open];
        let (inputs, diagram) = self.drafts.family.parts[part];
        let (node, best) = (diagram.nodes[node as usize], &self.nodes[part]);
        let with = self.variables[inputs[node.level as usize]] + best[node.high as usize];
        let without = best[node.low as usize];
        if with == without { 0.0 } else { with - without }
    }
}

impl Iterator for Likeliest<'_> {
    /// The members, and the logarithm of the probability.
    type Item = (Vec<usize>, f64);

    fn next(&mut self) -> Option<Self::Item> {
        let Candidate(score, mut draft) = self.aside.pop()?;
        while let Choice::Between(without, with) = self.drafts.choice(draft) {
            let advantage = self.advantage(draft);
            let (better, worse) = match without {
                Some(without) if advantage < 0.0 => (without, Some(with)),
                _ => (with, without),
            };
            let second = score - advantage.abs();
            self.aside.extend(worse.filter(|_| second >= self.floor).map(|d| Candidate(second, d)));
            draft = better;
        }
        let members = self.drafts.members(draft);
        let exact = members.iter().map(|&member| self.variables[member]).sum();
        Some((members, exact))
    }
}
