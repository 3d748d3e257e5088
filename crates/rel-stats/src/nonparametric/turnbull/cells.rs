//! The innermost intervals, outside which the estimate has no probability.
//!
//! Node `k` stands for the cumulative hazard after `k` cells, so node 0 is always 0.

use crate::LifeData;

/// The order, at one time, of the marks that rows make.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    /// An exact failure's interval opens just before its time.
    OpensBefore,
    Closes,
    Enters,
    Opens,
}

/// Units that failed between two nodes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub from: u32,
    pub to: u32,
    pub units: f64,
}

pub(super) struct Cells {
    /// The cells up to the first that no unit is known to survive, which takes all that is left.
    pub ends: Vec<(f64, f64)>,
    /// For each cell but that last, the units known to have survived it.
    pub survivors: Vec<f64>,
    /// The failures that ended before the last cell.
    pub spans: Vec<Span>,
    /// Whether cells were cut off, which late entry can cause.
    pub has_collapsed: bool,
}

impl Cells {
    pub(super) fn new(data: &LifeData) -> Self {
        let mut marks: Vec<(u64, Mark, u32)> = Vec::with_capacity(2 * data.rows());
        let mut units = Vec::with_capacity(data.rows());
        for (row, seen) in (0..).zip(data.observations()) {
            let opening =
                if seen.lower() == seen.upper() { Mark::OpensBefore } else { Mark::Opens };
            marks.extend([
                (seen.lower().to_bits(), opening, row),
                (seen.upper().to_bits(), Mark::Closes, row),
            ]);
            marks.extend((seen.entry() > 0.0).then_some((
                seen.entry().to_bits(),
                Mark::Enters,
                row,
            )));
            units.push(seen.count() as f64);
        }
        // Bits order times that are not negative, and leave the top bit free.
        marks.sort_unstable_by_key(|&(time, mark, _)| u128::from(time) << 2 | mark as u128);
        // For each row, the nodes of its entry, its opening and its closing.
        let (mut nodes, mut ends, mut open) = (vec![[0u32; 3]; units.len()], Vec::new(), None);
        for (time, mark, row) in marks {
            let (time, opens) =
                (f64::from_bits(time), matches!(mark, Mark::Opens | Mark::OpensBefore));
            let before = std::mem::replace(&mut open, opens.then_some(time));
            ends.extend(before.filter(|_| !opens).map(|lower| (lower, time)));
            let slot = if opens { 1 } else { 2 * usize::from(mark == Mark::Closes) };
            nodes[row as usize][slot] = ends.len() as u32;
        }
        let mut changes = vec![0.0; ends.len() + 1];
        for (&[entry, opening, _], units) in nodes.iter().zip(&units) {
            changes[entry as usize] += units;
            changes[opening as usize] -= units;
        }
        let present = changes.iter().scan(0.0, |present, change| {
            *present += change;
            Some(*present)
        });
        let survivors: Vec<f64> = present.take_while(|&present| present > 0.0).collect();
        let has_collapsed = survivors.len() + 1 < ends.len();
        ends.truncate(survivors.len() + 1);
        let spans = nodes.iter().zip(units).map(|(&[_, from, to], units)| Span { from, to, units });
        let spans = merged(spans.filter(|span| span.to as usize <= survivors.len()).collect());
        Self { ends, survivors, spans, has_collapsed }
    }
}

/// Joins spans between the same nodes.
pub(super) fn merged(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_unstable_by_key(|span| u64::from(span.from) << 32 | u64::from(span.to));
    spans.dedup_by(|next, kept| {
        let is_same = (next.from, next.to) == (kept.from, kept.to);
        kept.units += if is_same { next.units } else { 0.0 };
        is_same
    });
    spans
}
