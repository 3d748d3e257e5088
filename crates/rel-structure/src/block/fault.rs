//! Fault trees: blocks described by how they fail.

use super::{Block, Rule};

/// An event of a fault tree. It converts to the [`Block`] that works unless the event occurs.
///
/// A basic event is a component, and occurs when that component has failed.
///
/// ```
/// use rel_structure::{Chance, Fault, System};
///
/// let no_flow = Fault::or(["valve".into(), Fault::and(["pump_a", "pump_b"])]);
/// let top = System::new(no_flow)?.evaluate(&[Chance::failing(0.1)?; 3])?;
/// assert!((top.unreliability() - 0.109).abs() < 1e-15);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Fault(Block);

fn blocks(events: impl IntoIterator<Item = impl Into<Fault>>) -> impl Iterator<Item = Block> {
    events.into_iter().map(|event| event.into().0)
}

impl Fault {
    /// The basic event or defined gate of this name.
    pub fn named(name: impl Into<String>) -> Self {
        Self(Block::named(name))
    }

    /// A house event, which is known to occur or known not to.
    pub fn house(occurs: bool) -> Self {
        Self(Block::constant(!occurs))
    }

    /// Occurs if every event occurs.
    pub fn and(events: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self(Block::parallel(blocks(events)))
    }

    /// Occurs if any event occurs.
    pub fn or(events: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self(Block::series(blocks(events)))
    }

    /// Occurs if at least `k` events occur.
    pub fn at_least(k: usize, events: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let parts: Vec<Block> = blocks(events).take(crate::limits::MAX_SIZE).collect();
        // A `k` out of range is passed on unchanged, to be refused under its own value.
        let working = if (1..=parts.len()).contains(&k) { parts.len() - k + 1 } else { k };
        Self(Block::at_least(working, parts))
    }

    /// Occurs if an odd number of the events occur: of two, exactly one.
    pub fn xor(events: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self(Block::new(Rule::OddFailures, blocks(events)))
    }
}

impl std::ops::Not for Fault {
    type Output = Self;

    fn not(self) -> Self {
        Self(Block::new(Rule::Not, [self.0]))
    }
}

impl From<Fault> for Block {
    fn from(fault: Fault) -> Self {
        fault.0
    }
}

impl From<&str> for Fault {
    fn from(name: &str) -> Self {
        Self::named(name)
    }
}

impl From<String> for Fault {
    fn from(name: String) -> Self {
        Self::named(name)
    }
}
