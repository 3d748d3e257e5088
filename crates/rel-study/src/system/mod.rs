//! `system`: block diagrams, networks, fault trees, event trees and missions.

mod bounds;
mod design;
mod enclosed;
mod events;
mod importance;
mod logic;
mod mission;
mod quality;
mod safety;
mod sets;
mod solved;
mod subject;
mod uncertainty;

use std::sync::Arc;

pub use bounds::{ClassicalBounds, SystemBounds};
pub use design::RedundantDesign;
pub use enclosed::{EnclosedAtTime, EnclosedSystem, Enclosure};
pub use events::{AlignedModel, AlignedPhase, EventProbabilities};
pub use importance::ComponentImportance;
pub use logic::SystemLogic;
pub use mission::{PhaseOfMission, PhasedMission};
pub use quality::{BoughtQuality, QualityBudgetAnswer, QualityBudgetRequest};
use rel_plot::Chart;
use rel_stats::Confidence;
use rel_structure::{DEFAULT_MAX_NODES, RiskModel};
use rel_study_derive::{Options, answer};
pub use safety::SafetyFunction;
use serde::Serialize;
pub use sets::{CutSets, Implicants, ListedImplicant, ListedSet, PathSets};
pub use solved::{SolvedSystem, SystemAtTime, SystemLifeFigures};
use subject::Subject;
pub use uncertainty::SystemUncertainty;

use crate::session::Session;
use crate::{ByName, Data, Document, Drawing, Error, ErrorKind, Present, Result};

const SAFETY: &str = "Safety functions";
const UNCERTAINTY: &str = "Uncertainty";
const DESIGN: &str = "Design";
const MAX_LISTED: u32 = 1_000_000;

/// Exact reliability of a block diagram, a network, a fault tree, an event tree or a mission.
#[derive(Debug, Clone, Options)]
pub struct SystemRequest {
    /// The model: TOML, or Open-PSA XML, in one file or several.
    #[option(positional, required, whole)]
    files: Vec<Data>,
    /// Times at which to evaluate components that have lives. Other results use the first, or else
    /// the system's median life.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// The gate or block to take as the whole system, or a sequence as INITIATOR.SEQUENCE.
    #[option(value = "NAME")]
    top: Option<String>,
    /// Give the probability of every gate that feeds no other.
    all_tops: bool,
    /// Count the minimal cut sets, and list the likeliest.
    cuts: bool,
    /// Count the minimal path sets, and list the likeliest.
    paths: bool,
    /// Count the prime implicants, which also say what must work, and list the likeliest.
    prime_implicants: bool,
    /// How many sets to list, up to a million.
    #[option(default = 10)]
    list: Option<u32>,
    /// Give the series-parallel, cut-path, minimax and modular bounds.
    bounds: bool,
    /// Give how much each component matters, and make that the main chart.
    importance: bool,
    /// Give the modular decomposition.
    modules: bool,
    /// Give the probability that each failure in turn fails the system, if all lives are alike.
    signature: bool,
    /// The most decision-diagram nodes to hold. A larger model gets bounds.
    #[option(default = DEFAULT_MAX_NODES)]
    max_nodes: Option<usize>,
    /// Give the mean unavailability (PFDavg), the failure frequency (PFH) and their SIL bands, from
    /// time 0 to this.
    #[option(value = "T", heading = SAFETY)]
    average: Option<f64>,
    /// Find the longest test interval at which the mean unavailability is at most this.
    #[option(value = "P", requires_any = "average", heading = SAFETY)]
    target_pfd: Option<f64>,
    /// Draw the uncertain parameters this many times, and give the spread of the unreliability.
    #[option(value = "DRAWS", heading = UNCERTAINTY)]
    uncertainty: Option<usize>,
    /// The seed of the draws.
    #[option(default = 0, requires_any = "uncertainty", heading = UNCERTAINTY)]
    seed: Option<u64>,
    /// The share of the draws between the bounds; by default 95%.
    #[option(flatten, optional)]
    confidence: Confidence,
    /// Find the cheapest numbers of parallel units that reach this reliability.
    #[option(value = "R", conflicts = "budget", heading = DESIGN)]
    target: Option<f64>,
    /// Find the most reliable numbers of parallel units within this cost.
    #[option(value = "COST", heading = DESIGN)]
    budget: Option<f64>,
    /// The most units at one place.
    #[option(requires_any = "target budget", heading = DESIGN)]
    max_units: Option<u32>,
    /// Share this reliability among components in series, by the ARINC method.
    #[option(value = "R", heading = DESIGN)]
    apportion: Option<f64>,
}

/// The reliability of a system.
#[answer]
pub struct SystemAnswer {
    /// The number of independent components.
    pub components: usize,
    /// Whether it was solved exactly.
    pub exact: bool,
    /// The results for its top event, unless only sequences or all the tops were wanted.
    #[serde(flatten)]
    pub solution: Option<SystemSolution>,
    /// Those sequences and tops.
    #[serde(flatten)]
    pub events: EventProbabilities,
    /// The results under each of its alignments.
    #[optional]
    pub alignments: Option<ByName<AlignedModel>>,
    /// The model's descriptions of the things that these results name.
    #[optional]
    pub labels: Option<ByName<String>>,
    model: Arc<RiskModel>,
    time: Option<f64>,
    diagram: Option<Drawing>,
}

/// A system's exact results, or bounds if it is too large for those.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum SystemSolution {
    /// Exact.
    Solved(Box<SolvedSystem>),
    /// Guaranteed bounds.
    Enclosed(Box<EnclosedSystem>),
    /// Its logic alone, since some events have no probability.
    Logic(Box<SystemLogic>),
    /// A phased mission.
    Mission(Box<PhasedMission>),
}

impl SystemRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<SystemAnswer> {
        if self.list() > MAX_LISTED {
            return Err(Error::parameter("`list`", self.list().into(), "at most a million"));
        }
        let mut reader = session.model_reader(&self.files)?;
        if let Some(top) = &self.top {
            reader = reader.with_top(top);
        }
        let model = Arc::new(session.risk_model(&reader)?);
        let is_about_doubt =
            |warning: &crate::Warning| warning.code() == rel_io::codes::DOUBT_NOT_CARRIED;
        session.warn(
            model
                .coded_warnings()
                .into_iter()
                .filter(|warning| self.uncertainty.is_some() || !is_about_doubt(warning)),
        );

        let max_nodes = self.max_nodes().min(session.context.max_nodes);
        let events = EventProbabilities::from(self.events(&model, self.all_tops, max_nodes)?);
        events.warn(&model, session);
        let mut alignments = None;
        for alignment in model.alignments() {
            alignments
                .get_or_insert_with(ByName::default)
                .push(alignment.name(), self.aligned(&model, alignment, max_nodes)?);
        }

        let mut components = model.event_names().to_vec();
        let solution = if model.has_phases() && !model.has_top() && self.top.is_none() {
            if self.needs_top() || !self.at.is_empty() {
                return Err(Error::invalid(
                    "a mission has its own times, and a structure for each phase",
                )
                .with_remedy(
                    "for other results, name one structure under [blocks] and take it as the top",
                )
                .suggest("top", "NAME"));
            }
            Some(SystemSolution::Mission(Box::new(PhasedMission::of(&model, max_nodes, session)?)))
        } else if self.needs_top()
            || self.top.is_some()
            || (!self.all_tops && model.trees().is_empty())
        {
            let top = model.top_event(self.top.as_deref())?;
            components = top.structure().components().to_vec();
            Some(self.of_top(&model, top, max_nodes, session)?)
        } else {
            None
        };

        let inexact = match &solution {
            None | Some(SystemSolution::Solved(_)) => false,
            Some(SystemSolution::Mission(mission)) => mission.unreliability.is_none(),
            Some(SystemSolution::Enclosed(_) | SystemSolution::Logic(_)) => true,
        };
        let named = components.iter().map(String::as_str).filter(|_| solution.is_some());
        Ok(SystemAnswer {
            components: components.len(),
            exact: !inexact && events.event_bounds.is_none(),
            labels: labels(
                &model,
                self.top.as_deref().into_iter().chain(events.names()).chain(named),
            ),
            diagram: solution.as_ref().map(|_| self.diagram(&model, reader.is_open_psa())),
            time: self.at.first().copied(),
            solution,
            events,
            alignments,
            model,
        })
    }

    fn of_top(
        &self,
        model: &Arc<RiskModel>,
        top: rel_structure::TopEvent,
        max_nodes: usize,
        session: &mut Session,
    ) -> Result<SystemSolution> {
        let is_known = top.unknown_events().is_empty();
        Ok(match top.structure().compile_within(max_nodes) {
            Ok(system) if is_known => {
                SystemSolution::Solved(Box::new(self.solved(model, top, system, session)?))
            }
            Ok(system) => {
                let subject = Subject::new(model.clone(), top, None, system, None)?;
                SystemSolution::Logic(Box::new(self.logic(subject, session)?))
            }
            // A design needs the exact diagram.
            Err(error)
                if error.kind() == ErrorKind::LimitExceeded && is_known && !self.is_design() =>
            {
                SystemSolution::Enclosed(Box::new(self.enclosed(&top, max_nodes, &error, session)?))
            }
            Err(error) => return Err(error),
        })
    }

    fn diagram(&self, model: &Arc<RiskModel>, is_fault_tree: bool) -> Drawing {
        /// The levels and the ends that a page shows well.
        const TREE: (usize, usize) = (3, 30);
        const BLOCKS: (usize, usize) = (6, 40);

        let (model, top) = (model.clone(), self.top.clone());
        Drawing::new(move || {
            let (levels, ends) = if is_fault_tree { TREE } else { BLOCKS };
            let outline = model.outline(top.as_deref(), levels, ends)?;
            Ok(if is_fault_tree {
                Chart::fault_tree(&outline)
            } else {
                Chart::block_diagram(&outline)
            })
        })
    }

    fn is_design(&self) -> bool {
        self.target.or(self.budget).or(self.apportion).is_some()
    }

    /// Whether something is asked for that only one top event has.
    fn needs_top(&self) -> bool {
        let sets = self.cuts || self.paths || self.prime_implicants;
        let measures = self.bounds || self.importance || self.modules || self.signature;
        sets || measures || self.is_design() || self.average.is_some() || self.uncertainty.is_some()
    }
}

fn labels<'a>(model: &RiskModel, names: impl Iterator<Item = &'a str>) -> Option<ByName<String>> {
    let mut seen = std::collections::HashSet::new();
    let labelled = names.filter_map(|name| Some((name, model.label(name)?.to_owned())));
    let labels: ByName<String> = labelled.filter(|(name, _)| seen.insert(*name)).collect();
    (!seen.is_empty()).then_some(labels)
}

impl Present for SystemAnswer {
    fn present(&self, document: &mut Document) {
        match &self.solution {
            Some(SystemSolution::Solved(solved)) => solved.present(self.components, document),
            Some(SystemSolution::Enclosed(enclosed)) => enclosed.present(self.components, document),
            Some(SystemSolution::Logic(logic)) => logic.present(self.components, document),
            Some(SystemSolution::Mission(mission)) => mission.present(self.components, document),
            None => {}
        }

        self.events.present(&self.model, self.time, document);
        for (name, aligned) in self.alignments.iter().flat_map(ByName::iter) {
            aligned.present(name, document);
        }
        self.diagram.iter().for_each(|diagram| document.draw(diagram));
    }
}
