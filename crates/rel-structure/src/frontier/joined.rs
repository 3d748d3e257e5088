//! The state of a two-way network with more than two terminals.

use super::plan::{Plan, Step};
use super::{Element, Outcome, State};

const PLACES: usize = 24;
/// Set in the label of a group that holds a terminal.
const MARKED: u8 = 0x80;
/// The label of a node that has failed.
const FAILED: u8 = 0x7f;

/// Each place is labelled by the lowest place of its group, so each state has one form.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Joined([u8; PLACES]);

impl Joined {
    pub(super) fn suits(plan: &Plan) -> bool {
        let one_way = |step: &Step| matches!(step.element, Element::Link { two_way: false, .. });
        plan.places <= PLACES && !plan.steps.iter().any(one_way)
    }

    fn relabel(&mut self, old: [u8; 2], new: u8) {
        self.0.iter_mut().filter(|label| old.contains(label)).for_each(|label| *label = new);
    }

    fn marked_groups(&self) -> usize {
        (0..).zip(self.0).filter(|&(place, label)| label == place | MARKED).count()
    }
}

impl State for Joined {
    fn start(_: &Plan) -> Self {
        Self(std::array::from_fn(|place| place as u8))
    }

    fn words(_: &Plan) -> usize {
        PLACES / 8
    }

    fn after(&self, step: &Step, works: bool) -> Outcome<Self> {
        let mut next = *self;
        step.new_terminals.iter().for_each(|&place| next.0[place] |= MARKED);
        match step.element {
            Element::Node(place) if !works => next.0[place] = FAILED,
            Element::Link { from, to, .. }
                if works && next.0[from] != FAILED && next.0[to] != FAILED =>
            {
                let [a, b] = [next.0[from], next.0[to]];
                next.relabel([a, b], (a & !MARKED).min(b & !MARKED) | (a | b) & MARKED);
            }
            _ => {}
        }
        if step.has_met_all && next.marked_groups() == 1 {
            return Outcome::Connected;
        }

        for &place in &step.freed {
            let label = std::mem::replace(&mut next.0[place], FAILED);
            match next.0.iter().position(|&other| other == label) {
                _ if label == FAILED => {}
                Some(heir) => next.relabel([label; 2], heir as u8 | label & MARKED),
                None if label & MARKED != 0 => return Outcome::Severed,
                None => {}
            }
            next.0[place] = place as u8;
        }
        Outcome::Open(next)
    }
}
