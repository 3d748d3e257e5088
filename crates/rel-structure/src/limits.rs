//! Limits on the size of a model. Past one, the answer is an error and not a crash.

use rel_num::{Error, work};

/// How deeply one expression may nest. A chain of named blocks or gates may be of any length.
pub const MAX_DEPTH: usize = 200;

/// How many names, gates and gate inputs a structure may hold.
pub const MAX_SIZE: usize = 5_000_000;

/// How many decision-diagram nodes may be held at once, unless another limit is given.
pub const DEFAULT_MAX_NODES: usize = 30_000_000;

/// The highest limit on nodes that is honoured, since nodes are numbered in 32 bits.
pub(crate) const MOST_NODES: usize = 1_000_000_000;

/// A lower limit saves no memory worth having, so no remedy names one.
const LEAST_USEFUL: usize = 1_000_000;

/// The work would pass the limit on nodes, or was cancelled.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Overflow;

impl Overflow {
    pub(crate) fn explain(self, subject: &str, max_nodes: usize) -> Error {
        if let Err(cancelled) = work::checkpoint() {
            return cancelled;
        }

        let error = Error::limit(format_args!("{subject} would take more than {max_nodes} nodes"));
        if max_nodes >= MOST_NODES {
            return error.with_remedy("no higher limit is possible, so solve its parts apart");
        }
        error
            .with_remedy("raise the limit, at about 40 bytes a node")
            .suggest("max-nodes", max_nodes.saturating_mul(4).clamp(LEAST_USEFUL, MOST_NODES))
    }
}

/// A place at which work can stop. It stops as at the limit on nodes, and
/// [`explain`](Overflow::explain) tells the two apart.
pub(crate) fn checkpoint() -> Result<(), Overflow> {
    work::checkpoint().map_err(|_| Overflow)
}

/// A [`checkpoint`] at every so many steps of a loop whose steps take nanoseconds.
#[inline]
pub(crate) fn checkpoint_at(step: u64) -> Result<(), Overflow> {
    const STEPS_BETWEEN: u64 = 1 << 16;
    if step.is_multiple_of(STEPS_BETWEEN) { checkpoint() } else { Ok(()) }
}
