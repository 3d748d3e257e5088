//! Minimal cut sets and path sets, held as zero-suppressed diagrams and never as a list.

mod count;
mod family;
mod fussell_vesely;
mod implicants;
mod listing;
mod minimal;

use rel_num::Result;
use serde::Serialize;

pub use count::Count;
pub(crate) use family::Family;
pub use implicants::{Implicant, PrimeImplicants};

use crate::diagram::Diagram;
use crate::{Chance, System};

/// All the minimal cut sets of a system, or all its minimal path sets.
///
/// A set is a rising list of positions among the system's components.
///
/// ```
/// use rel_structure::{Block, Chance, System};
///
/// let system = System::new(Block::series(["pump".into(), Block::parallel(["a", "b"])]))?;
/// let cuts = system.cut_sets()?;
/// assert_eq!(cuts.count().to_string(), "2");
/// let likeliest = cuts.likeliest(&[Chance::failing(0.1)?; 3])?.next();
/// assert_eq!(likeliest.map(|set| set.members), Some(vec![0]));
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct MinimalSets {
    system: System,
    /// One for each module, over the same levels as its decision diagram.
    pub(crate) diagrams: Vec<Diagram>,
    are_cuts: bool,
}

/// A minimal set with its probability.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RankedSet {
    /// Positions among the system's components, rising.
    pub members: Vec<usize>,
    /// That all members of a cut set have failed, or that all members of a path set work.
    pub probability: f64,
}

impl System {
    /// The smallest sets of components whose failure fails the system.
    pub fn cut_sets(&self) -> Result<MinimalSets> {
        MinimalSets::new(self, true)
    }

    /// The smallest sets of components whose failure fails the system while all the others work.
    ///
    /// These are the [`cut_sets`](Self::cut_sets), but a system with negation has them too. Their
    /// union then overstates its failure, as it leaves out what must work.
    pub fn minimal_failures(&self) -> Result<MinimalSets> {
        if self.monotone { self.cut_sets() } else { self.monotone_hull()?.cut_sets() }
    }

    /// The smallest sets of components whose working keeps the system working.
    pub fn path_sets(&self) -> Result<MinimalSets> {
        MinimalSets::new(self, false)
    }
}

impl MinimalSets {
    fn new(system: &System, are_cuts: bool) -> Result<Self> {
        let name = if are_cuts { "minimal cut sets" } else { "minimal path sets" };
        system.require_monotone(name)?;
        let diagrams = system.modules.iter().map(|module| {
            minimal::solutions(module, are_cuts, system.max_nodes)
                .map_err(|overflow| overflow.explain(&format!("the {name}"), system.max_nodes))
        });
        Ok(Self { system: system.clone(), diagrams: diagrams.collect::<Result<_>>()?, are_cuts })
    }

    /// How many sets there are, exactly and without listing them.
    pub fn count(&self) -> Count {
        count::count(&self.family())
    }

    /// Every set in turn, in little memory however many there are.
    pub fn iter(&self) -> impl Iterator<Item = Vec<usize>> + '_ {
        listing::all(self.family())
    }

    /// Every set in turn, the likeliest first. Memory grows with the number that are taken.
    pub fn likeliest<'a>(
        &'a self,
        chances: &[Chance],
    ) -> Result<impl Iterator<Item = RankedSet> + use<'a>> {
        let events = self.events(chances)?;
        let sets = listing::Likeliest::new(self.family(), &events, f64::NEG_INFINITY);
        Ok(sets.map(move |(members, _)| {
            let probability = members.iter().map(|&member| events[member].up).product();
            RankedSet { members, probability }
        }))
    }

    /// The chances that each component is in the state that its sets need.
    pub(crate) fn events(&self, chances: &[Chance]) -> Result<Vec<Chance>> {
        self.system.structure().check_count("chances", chances.len())?;
        Ok(chances.iter().map(|&c| if self.are_cuts { c.swapped() } else { c }).collect())
    }

    pub(crate) fn family(&self) -> Family<'_> {
        let inputs = self.system.modules.iter().map(|module| &module.inputs[..]);
        Family::new(self.system.components().len(), inputs.zip(&self.diagrams).collect())
    }
}
