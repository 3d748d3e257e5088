//! Resolves the names in a set of blocks.

use std::sync::Arc;

use rel_num::{Error, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Structure;
use super::lower::{Lowering, too_large};
use crate::Block;
use crate::limits::MAX_SIZE;
use crate::logic::{Graph, Literal};

/// Collects named blocks, or the gates of a fault tree, in any order.
///
/// ```
/// use rel_structure::{Block, Structure};
///
/// let structure = Structure::builder()
///     .define("plant", Block::parallel(["line_a", "line_b"]))
///     .define("line_a", Block::series(["power", "pump_a"]))
///     .define("line_b", Block::series(["power", "pump_b"]))
///     .build("plant")?;
/// assert_eq!(structure.components(), ["power", "pump_a", "pump_b"]);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct StructureBuilder {
    components: Option<Vec<String>>,
    definitions: Vec<(String, Block)>,
}

impl StructureBuilder {
    /// Lists the components and fixes their order. Any other undefined name is then an error.
    #[must_use]
    pub fn with_components(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.components = Some(names.into_iter().take(MAX_SIZE + 1).map(Into::into).collect());
        self
    }

    /// Gives a block or a gate a name by which others can use it.
    #[must_use]
    pub fn define(mut self, name: impl Into<String>, block: impl Into<Block>) -> Self {
        self.definitions.push((name.into(), block.into()));
        self
    }

    /// The defined names that no definition uses: the candidates for the top of the structure.
    pub fn tops(&self) -> Vec<&str> {
        let used: FxHashSet<&str> =
            self.definitions.iter().flat_map(|(_, block)| block.names()).collect();
        self.defined().filter(|name| !used.contains(name)).collect()
    }

    /// Checks every definition, and makes the structure that works when `top` does.
    pub fn build(&self, top: impl Into<Block>) -> Result<Structure> {
        let tops = [top.into()];
        let components = self.components(&tops)?;
        let leaves: Vec<Literal> = (0..components.len()).map(Literal::leaf).collect();

        let mut graph = Graph::new(leaves.len());
        graph.root = self.lower_onto(&mut graph, &leaves, &tops)?[0];
        Ok(Structure::of(
            components.into_iter().map(str::to_owned).collect(),
            Arc::new(graph),
            false,
        ))
    }

    fn components<'a>(&'a self, tops: &'a [Block]) -> Result<Vec<&'a str>> {
        let blocks = || self.definitions.iter().map(|(_, block)| block).chain(tops);
        let listed = self.components.as_ref().map_or(0, Vec::len);
        if blocks().map(Block::size).fold(listed, usize::saturating_add) > MAX_SIZE {
            return Err(too_large());
        }

        Ok(match &self.components {
            Some(listed) => listed.iter().map(String::as_str).collect(),
            None => {
                let mut seen: FxHashSet<&str> = self.defined().collect();
                blocks().flat_map(Block::names).filter(|name| seen.insert(name)).collect()
            }
        })
    }

    /// Adds the definitions to a graph, with these literals for the components, and gives the
    /// literal of each top.
    pub(crate) fn lower_onto(
        &self,
        graph: &mut Graph,
        leaves: &[Literal],
        tops: &[Block],
    ) -> Result<Vec<Literal>> {
        let components = self.components(tops)?;
        let numbers = number(components.iter().copied().chain(self.defined()))?;
        let mut literals = leaves.to_vec();
        literals.resize(numbers.len(), Literal::TRUE);

        let mut lowering = Lowering { graph };
        let mut lower = |block: &Block, literals: &[Literal]| {
            lowering.lower(block, &|name| match numbers.get(name) {
                Some(&number) => Ok(literals[number]),
                None => Err(unknown(name, components.iter().copied().chain(self.defined()))),
            })
        };

        let definition = |name: &str| numbers.get(name)?.checked_sub(components.len());
        for index in self.inner_first(definition)? {
            let (name, block) = &self.definitions[index];
            literals[components.len() + index] =
                lower(block, &literals).map_err(|error| error.at(format_args!("in {name}")))?;
        }
        tops.iter().map(|top| lower(top, &literals)).collect()
    }

    /// The definitions by name, each after those that it uses.
    pub(super) fn in_order(&self) -> Result<impl Iterator<Item = (&str, &Block)>> {
        let numbers = number(self.defined())?;
        let order = self.inner_first(|name| numbers.get(name).copied())?;
        Ok(order
            .into_iter()
            .map(|index| &self.definitions[index])
            .map(|(name, block)| (name.as_str(), block)))
    }

    fn defined(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|(name, _)| name.as_str())
    }

    /// The definitions, each after those that it uses.
    fn inner_first(&self, definition: impl Fn(&str) -> Option<usize>) -> Result<Vec<usize>> {
        let count = self.definitions.len();
        let (mut entered, mut finished) = (vec![false; count], vec![false; count]);
        let mut pending: Vec<(usize, bool)> = (0..count).rev().map(|at| (at, false)).collect();
        let mut order = Vec::with_capacity(count);
        while let Some((index, leaving)) = pending.pop() {
            if leaving {
                finished[index] = true;
                order.push(index);
            } else if !std::mem::replace(&mut entered[index], true) {
                pending.push((index, true));
                let inner = self.definitions[index].1.names().filter_map(&definition);
                pending.extend(inner.map(|inner| (inner, false)));
            } else if !finished[index] {
                let open = pending.iter().filter(|(_, leaving)| *leaving).map(|&(at, _)| at);
                let cycle = open.skip_while(|&at| at != index).chain([index]);
                let names: Vec<&str> = cycle.map(|at| self.definitions[at].0.as_str()).collect();
                let more = if names.len() > 10 { " -> ..." } else { "" };
                let shown = names[..names.len().min(10)].join(" -> ");
                return Err(Error::invalid(format_args!(
                    "the definitions form a cycle: {shown}{more}"
                )));
            }
        }
        Ok(order)
    }
}

/// Numbers the names, which must be distinct and safe to print.
pub(super) fn number<'a>(
    names: impl Iterator<Item = &'a str>,
) -> Result<FxHashMap<&'a str, usize>> {
    let is_hidden =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut numbers = FxHashMap::default();
    for (number, name) in names.enumerate() {
        if name.trim().is_empty() || name.contains(is_hidden) {
            let cause = format!("the name {name:?} is empty or holds a control code");
            return Err(Error::invalid(cause).with_remedy("rename it"));
        }
        if numbers.insert(name, number).is_some() {
            return Err(Error::invalid(format_args!("{name:?} is defined twice")));
        }
    }
    Ok(numbers)
}

pub(crate) fn unknown<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let error = Error::invalid(format_args!("{name:?} is not defined"));
    let scored = known.take(100_000).map(|known| (differences(name, known), known));
    match scored.min_by_key(|&(differences, _)| differences) {
        Some((differences, nearest)) if differences <= 2 && differences < name.len() => {
            error.with_remedy(format_args!("did you mean {nearest:?}?"))
        }
        _ => error.with_remedy("define it, or correct the name"),
    }
}

/// The length of the stretch in which two names differ, whatever their case.
fn differences(a: &str, b: &str) -> usize {
    let same = |(x, y): &(u8, u8)| x.eq_ignore_ascii_case(y);
    let head = a.bytes().zip(b.bytes()).take_while(same).count();
    let tail = a.bytes().rev().zip(b.bytes().rev()).take_while(same).count();
    a.len().max(b.len()) - (head + tail).min(a.len().min(b.len()))
}
