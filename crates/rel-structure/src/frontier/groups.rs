//! The state of a two-way network in one word: which frontier nodes are connected.

use super::plan::{Plan, Step};
use super::{Element, Outcome, SOURCE, State, TARGET};

/// Four bits for each place hold the lowest place of its group, so each state has one form.
///
/// A terminal that has left the frontier holds `CUT_OFF`, but its group keeps its number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Groups(u64);

const ONES: u64 = 0x1111_1111_1111_1111;
const CUT_OFF: u64 = 15;

impl Groups {
    pub(super) fn suits(plan: &Plan) -> bool {
        let one_way = |step: &Step| matches!(step.element, Element::Link { two_way: false, .. });
        plan.places <= CUT_OFF as usize && !plan.steps.iter().any(one_way)
    }

    #[inline]
    fn group(self, place: usize) -> u64 {
        self.0 >> (4 * place) & 15
    }

    #[inline]
    fn with(self, place: usize, group: u64) -> Self {
        Self(self.0 & !(15 << (4 * place)) | group << (4 * place))
    }

    /// The lowest bit of each place that is in `group`.
    #[inline]
    fn members(self, group: u64) -> u64 {
        let differences = self.0 ^ (group * ONES);
        let folded = differences | differences >> 2;
        !(folded | folded >> 1) & ONES
    }

    #[inline]
    fn renamed(self, members: u64, old: u64, new: u64) -> Self {
        Self(self.0 ^ (members * (old ^ new)))
    }
}

impl State for Groups {
    fn start(_: &Plan) -> Self {
        Self(0xFEDC_BA98_7654_3210)
    }

    fn words(_: &Plan) -> usize {
        1
    }

    #[inline]
    fn after(&self, step: &Step, works: bool) -> Outcome<Self> {
        let mut next = *self;
        match step.element {
            Element::Node(place) if !works => next = next.with(place, CUT_OFF),
            Element::Link { from, to, .. } if works => {
                let (a, b) = (next.group(from), next.group(to));
                let (kept, lost) = (a.min(b), a.max(b));
                if (kept, lost) == (SOURCE as u64, TARGET as u64) {
                    return Outcome::Connected;
                }
                if lost != CUT_OFF {
                    next = next.renamed(next.members(lost), lost, kept);
                }
            }
            _ => {}
        }
        for &place in &step.freed {
            let group = next.group(place);
            next = next.with(place, CUT_OFF);
            let others = next.members(group);
            if group <= TARGET as u64 && others == 0 {
                return Outcome::Severed;
            }
            if place > TARGET {
                let heir = u64::from(others.trailing_zeros() / 4);
                let heir = if group == place as u64 { heir } else { group };
                next = next.renamed(others, group, heir).with(place, place as u64);
            }
        }
        Outcome::Open(next)
    }
}
