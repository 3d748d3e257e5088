//! Prime implicants: the least combinations of failed and working components that fail a system.

use rel_num::Result;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::minimal::Families;
use super::{Count, Family, count, listing};
use crate::diagram::{Bdd, Diagram, FALSE, Recursion, TRUE};
use crate::limits::Overflow;
use crate::logic::Literal;
use crate::{Chance, System};

/// All the prime implicants of a system's failure. Without negation they are its minimal cut sets.
///
/// ```
/// use rel_structure::{Fault, System};
///
/// let change_over = Fault::or([Fault::and(["a", "b"]), Fault::and([!Fault::named("a"), "c".into()])]);
/// // The third is the consensus of those two: b and c.
/// assert_eq!(System::new(change_over)?.prime_implicants()?.count().to_u128(), Some(3));
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PrimeImplicants {
    system: System,
    /// For each module, the implicants of its working and then of its failure. Variable `2v` is
    /// that variable `v` of the system works, and `2v + 1` that it has failed.
    parts: Vec<(Vec<usize>, Diagram)>,
}

/// One prime implicant, by rising positions among the system's components.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Implicant {
    /// The components that have failed.
    pub failed: Vec<usize>,
    /// Those that work.
    pub working: Vec<usize>,
    /// The probability of that.
    pub probability: f64,
}

impl System {
    /// The prime implicants of failure.
    ///
    /// # Errors
    ///
    /// If they would pass the limit on nodes.
    pub fn prime_implicants(&self) -> Result<PrimeImplicants> {
        let first_part = 2 * self.components().len();
        let mut is_needed = vec![false; first_part + 2 * self.modules.len()];
        is_needed[first_part + 2 * self.modules.len() - 1] = true;

        let mut parts = Vec::new();
        for (index, module) in self.modules.iter().enumerate().rev() {
            let inputs: Vec<usize> =
                module.inputs.iter().flat_map(|&input| [2 * input, 2 * input + 1]).collect();
            for failed in [true, false] {
                let diagram = match is_needed[first_part + 2 * index + usize::from(failed)] {
                    true => {
                        primes(&module.diagram, failed, self.max_nodes).map_err(|overflow| {
                            overflow.explain("the prime implicants", self.max_nodes)
                        })?
                    }
                    false => Diagram::constant(false),
                };
                diagram
                    .decisions()
                    .for_each(|(_, node)| is_needed[inputs[node.level as usize]] = true);
                parts.push((inputs.clone(), diagram));
            }
        }

        parts.reverse();
        Ok(PrimeImplicants { system: self.clone(), parts })
    }
}

impl PrimeImplicants {
    fn family(&self) -> Family<'_> {
        let parts = self.parts.iter().map(|(inputs, diagram)| (&inputs[..], diagram));
        Family::new(2 * self.system.components().len(), parts.collect())
    }

    /// How many there are, exactly and without listing them.
    pub fn count(&self) -> Count {
        count::count(&self.family())
    }

    /// Each in turn, the likeliest first.
    ///
    /// # Errors
    ///
    /// Unless there is one chance for each component.
    pub fn likeliest<'a>(
        &'a self,
        chances: &[Chance],
    ) -> Result<impl Iterator<Item = Implicant> + use<'a>> {
        self.system.structure().check_count("chances", chances.len())?;
        let events: Vec<Chance> =
            chances.iter().flat_map(|&chance| [chance, chance.swapped()]).collect();

        Ok(listing::Likeliest::new(self.family(), &events, f64::NEG_INFINITY).map(
            move |(members, _)| {
                let of_state = |state: usize| {
                    members
                        .iter()
                        .filter(|&member| member % 2 == state)
                        .map(|member| member / 2)
                        .collect()
                };
                let probability = members.iter().map(|&member| events[member].up).product();
                Implicant { failed: of_state(1), working: of_state(0), probability }
            },
        ))
    }
}

/// The implicants that leave out the first variable are those of the conjunction of its two
/// branches. The others are those of one branch that are not among them.
fn primes(diagram: &Diagram, negated: bool, max_nodes: usize) -> Result<Diagram, Overflow> {
    let mut bdd = Bdd::new(max_nodes, 8 * max_nodes as u64);
    let mut families = Families::new(max_nodes);
    let mut known = FxHashMap::from_iter([(Literal::TRUE, TRUE), (Literal::FALSE, FALSE)]);

    let root = bdd.load(diagram).negated_if(negated);
    let mut pending = vec![root];
    while let Some(&function) = pending.last() {
        if known.contains_key(&function) {
            pending.pop();
            continue;
        }

        let (level, low, high) = bdd.branches(function);
        let inner = [bdd.and(low, high)?, low, high];
        let [Some(&both), Some(&failed), Some(&working)] = inner.map(|inner| known.get(&inner))
        else {
            pending.extend(inner);
            continue;
        };

        let with_failed = families.solve((failed, both))?;
        let with_working = families.solve((working, both))?;
        let rest = families.node(2 * level + 1, both, with_failed);
        known.insert(function, families.node(2 * level, rest, with_working));
    }
    Ok(families.finish(known[&root]))
}
