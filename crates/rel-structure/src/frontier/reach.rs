//! The state of any network: which frontier nodes can reach which.

use super::plan::{Plan, Step};
use super::{Element, Outcome, SOURCE, State, TARGET};

/// Row `i` has a bit for each place that `i` reaches, and the last row one for each failed node.
///
/// Whatever no later link could use is cleared, so that states which behave alike are equal.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Reach(Box<[u64]>);

impl Reach {
    pub(super) fn suits(plan: &Plan) -> bool {
        plan.places <= 64
    }
}

/// Adds an arc. A row holds its own place until no later link can leave from there.
fn join(rows: &mut [u64], from: usize, to: usize) {
    let gained = rows[to];
    rows.iter_mut().filter(|row| **row >> from & 1 == 1).for_each(|row| *row |= gained);
}

impl State for Reach {
    fn start(plan: &Plan) -> Self {
        Self((0..plan.places).map(|place| 1 << place).chain([0]).collect())
    }

    fn words(plan: &Plan) -> usize {
        plan.places + 5
    }

    fn after(&self, step: &Step, works: bool) -> Outcome<Self> {
        let mut next = self.clone();
        let Some((failed, rows)) = next.0.split_last_mut() else { return Outcome::Severed };
        match step.element {
            Element::Node(place) => *failed |= u64::from(!works) << place,
            Element::Link { from, to, .. } if works && *failed & (1 << from | 1 << to) == 0 => {
                step.element.arcs().for_each(|(from, to)| join(rows, from, to));
            }
            Element::Link { .. } => {}
        }
        let reached = rows[SOURCE];
        if reached >> TARGET & 1 == 1 {
            return Outcome::Connected;
        }
        let spent = step.no_exit.iter().filter(|&&place| place != TARGET);
        let spent = spent.fold(0, |mask, place| mask | 1 << place);
        rows[SOURCE] &= !spent;
        for row in &mut rows[1..] {
            *row = if *row >> TARGET & 1 == 1 { 1 << TARGET } else { *row & !(reached | spent) };
        }
        for &place in step.no_entry.iter().filter(|&&place| place != SOURCE) {
            rows[place] = 0;
        }
        for &place in step.freed.iter().filter(|&&place| place > TARGET) {
            rows[place] = 1 << place;
            *failed &= !(1 << place);
        }
        if rows[SOURCE] == 0 || rows.iter().all(|row| row >> TARGET & 1 == 0) {
            return Outcome::Severed;
        }
        Outcome::Open(next)
    }
}
