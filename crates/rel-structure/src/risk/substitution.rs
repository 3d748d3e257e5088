//! Delete terms, recovery rules and exchange events.

use rel_num::{Error, Result};

use super::RiskModel;
use crate::{Block, Fault, Structure};

/// A substitution with a source rewrites a list of the cut sets, which may be this long.
const MAX_REWRITTEN: u128 = 100_000;

/// A rule of the form "where the hypothesis holds, so does the target".
///
/// Without a source it is exact logic: the top event occurs only if the hypothesis implies the
/// target. A target that never occurs thus deletes the terms that hold the hypothesis.
#[derive(Debug, Clone)]
pub struct Substitution {
    hypothesis: Fault,
    source: Vec<String>,
    target: Fault,
}

impl Substitution {
    /// The target is a basic event or a [constant](Fault::house).
    pub fn new(hypothesis: impl Into<Fault>, target: impl Into<Fault>) -> Self {
        Self { hypothesis: hypothesis.into(), source: Vec::new(), target: target.into() }
    }

    /// In each minimal cut set that satisfies the hypothesis, the target takes the place of these
    /// events. This applies to top gates, and not to sequences, which are more than their cut sets.
    #[must_use]
    pub fn with_source(self, events: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { source: events.into_iter().map(Into::into).collect(), ..self }
    }
}

impl RiskModel {
    /// Whether a substitution has a source, and so does not apply to sequences.
    pub fn has_rewriting_substitutions(&self) -> bool {
        self.substitutions.iter().any(|substitution| !substitution.source.is_empty())
    }

    /// The event under the substitutions that have no source.
    pub(super) fn constrained(&self, event: Block) -> Block {
        let exact = self.substitutions.iter().filter(|substitution| substitution.source.is_empty());
        let implications =
            exact.map(|rule| Fault::or([!rule.hypothesis.clone(), rule.target.clone()]).into());
        let all: Vec<Block> = std::iter::once(event.clone()).chain(implications).collect();
        if all.len() == 1 { event } else { Block::parallel(all) }
    }

    /// The structure under those that have one.
    pub(super) fn substituted(&self, structure: Structure) -> Result<Structure> {
        if !self.has_rewriting_substitutions() {
            return Ok(structure);
        }

        let cuts = structure.compile()?.minimal_failures()?;
        if cuts.count().to_u128().is_none_or(|count| count > MAX_REWRITTEN) {
            return Err(Error::limit(format_args!(
                "a substitution with a source rewrites at most {MAX_REWRITTEN} cut sets"
            ))
            .with_remedy("write the exchange into the gates"));
        }

        let builder = self.builder();
        let mut rules = Vec::new();
        for rule in self.substitutions.iter().filter(|rule| !rule.source.is_empty()) {
            let source = rule.source.iter().map(|name| self.position(name));
            rules.push((
                builder.build(rule.hypothesis.clone())?,
                source.collect::<Result<Vec<_>>>()?,
                &rule.target,
            ));
        }

        let mut terms = vec![Fault::house(false)];
        for cut in cuts.iter() {
            let mut working = vec![true; self.names.len()];
            cut.iter().for_each(|&member| working[member] = false);

            // Each hypothesis is tried on the set as it was found, so the rules' order does not
            // count.
            let mut kept = cut;
            let mut term = vec![Fault::house(true)];
            for (hypothesis, source, target) in &rules {
                if !hypothesis.works(&working)? {
                    kept.retain(|member| !source.contains(member));
                    term.push((*target).clone());
                }
            }
            term.extend(kept.into_iter().map(|member| Fault::named(&self.names[member])));
            terms.push(Fault::and(term));
        }
        builder.build(Fault::or(terms))
    }
}
