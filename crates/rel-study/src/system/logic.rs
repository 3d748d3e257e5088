//! What can be said of a system some of whose events have no probability.

use std::sync::Arc;

use rel_study_derive::answer;

use super::{Subject, SystemRequest};
use crate::session::Session;
use crate::words::some_of;
use crate::{CutSets, Document, Implicants, PathSets, Result, Warning, codes};

/// The logic of a system, without its probability.
#[answer]
pub struct SystemLogic {
    /// Not known.
    pub reliability: Option<f64>,
    /// Not known.
    pub unreliability: Option<f64>,
    /// The events that have no probability.
    pub without_probability: Vec<String>,
    /// Whether no repair can fail it.
    pub monotone: bool,
    /// The minimal cut sets, the shortest first.
    #[serde(flatten)]
    pub cuts: Option<CutSets>,
    /// The minimal path sets, likewise.
    #[serde(flatten)]
    pub paths: Option<PathSets>,
    /// The prime implicants, likewise.
    #[serde(flatten)]
    pub implicants: Option<Implicants>,
    subject: Arc<Subject>,
}

pub(super) fn no_probability(events: &[&str]) -> Warning {
    let names: Vec<String> = events.iter().map(|&name| name.to_owned()).collect();
    let text = format!(
        "these events have no probability, so neither has what depends on them: {}",
        some_of(&names)
    );
    Warning::new(codes::NO_PROBABILITY, text)
}

impl SystemRequest {
    pub(super) fn logic(&self, subject: Subject, session: &mut Session) -> Result<SystemLogic> {
        let unknown = subject.top.unknown_events();
        session.warn([no_probability(&unknown)]);

        let list = self.list() as usize;
        Ok(SystemLogic {
            reliability: None,
            unreliability: None,
            without_probability: unknown.into_iter().map(str::to_owned).collect(),
            monotone: subject.system.coherence().monotone,
            cuts: Some(CutSets::of(&subject, list, session)?),
            paths: self.paths.then(|| PathSets::of(&subject, list, session)).transpose()?,
            implicants: self
                .prime_implicants
                .then(|| Implicants::of(&subject, list, session))
                .transpose()?,
            subject: Arc::new(subject),
        })
    }
}

impl SystemLogic {
    pub(super) fn present(&self, components: usize, document: &mut Document) {
        document.say(format!("System of {components} components, solved for its logic alone."));
        self.cuts.iter().for_each(|cuts| cuts.present(&self.subject, document));
        self.paths.iter().for_each(|paths| paths.present(&self.subject, document));
        self.implicants.iter().for_each(|implicants| implicants.present(&self.subject, document));
    }
}
