//! The exact results for a system.

use std::sync::Arc;

use rel_dist::Life;
use rel_plot::{importance_chart, system_chart};
use rel_structure::{Chance, Module, ModuleKind, RiskModel, StateDistribution, System, TopEvent};
use rel_study_derive::answer;

use super::{Subject, SystemRequest, design, importance};
use crate::document::row;
use crate::session::Session;
use crate::words::some_of;
use crate::{
    ByName, Cell, ComponentImportance, CutSets, Document, Drawing, Error, Grid, Implicants,
    PathSets, RedundantDesign, Result, SafetyFunction, SystemBounds, SystemUncertainty,
};

/// A system that was solved exactly. A result that was asked for but does not exist is
/// `Some(None)`, and a warning says why.
#[answer]
pub struct SolvedSystem {
    /// The size of its decision diagram.
    pub nodes: usize,
    /// Whether it is monotone, and every component matters.
    pub coherent: bool,
    /// Whether no repair can fail it.
    pub monotone: bool,
    /// The components that never matter.
    pub irrelevant: Vec<String>,
    /// Its chance of working, if its components have no lives or one time was asked for.
    #[serde(flatten)]
    pub chance: Option<Chance>,
    /// Its life, if its components have lives.
    #[serde(flatten)]
    pub life: Option<SystemLifeFigures>,
    /// Its state at the times that were asked for.
    pub at: Vec<SystemAtTime>,
    /// The chance of each state, if its components have several.
    #[optional]
    pub states: Option<StateDistribution>,
    /// The mean of those states.
    #[optional]
    pub mean_state: Option<f64>,
    /// The minimal cut sets.
    #[serde(flatten)]
    pub cuts: Option<CutSets>,
    /// The minimal path sets.
    #[serde(flatten)]
    pub paths: Option<PathSets>,
    /// The prime implicants.
    #[serde(flatten)]
    pub implicants: Option<Implicants>,
    /// Its means over a time.
    #[optional]
    pub average: Option<SafetyFunction>,
    /// The spread of its unreliability.
    #[optional]
    pub uncertainty: Option<SystemUncertainty>,
    /// The classical bounds.
    #[optional]
    pub bounds: Option<Option<SystemBounds>>,
    /// How much each component matters.
    #[optional]
    pub importance: Option<ByName<ComponentImportance>>,
    /// The modules, with the whole system last.
    #[optional]
    pub modules: Option<Vec<Module>>,
    /// The probability that each failure in turn fails the system.
    #[optional]
    pub signature: Option<Option<Vec<f64>>>,
    /// The best numbers of parallel units.
    #[optional]
    pub allocation: Option<RedundantDesign>,
    /// The target of each component.
    #[optional]
    pub apportionment: Option<ByName<Chance>>,
    subject: Arc<Subject>,
}

/// The life of a system.
#[answer]
pub struct SystemLifeFigures {
    /// Its mean.
    pub mean_life: f64,
    /// Its median.
    pub median_life: f64,
    /// The time at which the results that need one time were found.
    pub time: Option<f64>,
}

/// A system at one time.
#[answer]
pub struct SystemAtTime {
    /// The time.
    pub time: f64,
    /// The chance that it works.
    pub reliability: f64,
    /// The chance that it has failed, or is down if its parts are restored.
    pub unreliability: f64,
    /// Its failure rate, if it has a life.
    pub hazard: f64,
}

impl SystemRequest {
    pub(super) fn solved(
        &self,
        risk: &Arc<RiskModel>,
        top: TopEvent,
        system: System,
        session: &mut Session,
    ) -> Result<SolvedSystem> {
        session.warn(system.coded_warnings());
        let model = top.system_model()?;
        let mut time = self.at.first().copied().or(self.average);
        // A design for a time that nobody chose would mislead.
        if let Some(model) =
            model.as_ref().filter(|model| time.is_none() && model.has_lives() && !self.is_design())
        {
            let median = system.life(model.lives()).map(|life| life.median());
            time = median.ok().filter(|median| median.is_finite());
        }
        if model.is_none() && time.is_none() {
            return Err(Error::invalid("the probabilities depend on the time")
                .with_remedy("give a time, or one over which to take the mean")
                .suggest("at", "1000")
                .suggest("average", "8760"));
        }

        let subject = Arc::new(Subject::new(risk.clone(), top, model, system, time)?);
        let mut solved = self.probabilities(&subject)?;
        let list = self.list() as usize;
        if self.cuts {
            solved.cuts = Some(CutSets::of(&subject, list, session)?);
        }
        if self.paths {
            solved.paths = Some(PathSets::of(&subject, list, session)?);
        }
        if self.prime_implicants {
            solved.implicants = Some(Implicants::of(&subject, list, session)?);
        }
        if let Some(horizon) = self.average {
            solved.average = Some(SafetyFunction::of(&subject, horizon, self.target_pfd, session)?);
        }
        if let Some(draws) = self.uncertainty {
            solved.uncertainty = Some(SystemUncertainty::of(
                &subject,
                draws,
                self.seed(),
                self.confidence,
                session,
            )?);
        }
        if self.bounds {
            solved.bounds = Some(session.or_warn(SystemBounds::of(&subject))?);
        }
        if self.importance {
            let found = importance::measure(&subject, session);
            solved.importance = session.or_warn(found)?;
        }
        if self.signature {
            solved.signature = Some(session.or_warn(subject.system.signature())?);
        }

        solved.modules = self.modules.then(|| subject.system.modules());
        solved.allocation = self.allocate(&subject)?;
        if let Some(target) = self.apportion {
            solved.apportionment = Some(design::apportion(&subject, target, session)?);
        }
        Ok(solved)
    }

    /// An answer with only what is always given.
    fn probabilities(&self, subject: &Arc<Subject>) -> Result<SolvedSystem> {
        let Subject { top, model, system, time, .. } = &**subject;
        let is_snapshot = top.has_time() && !model.has_lives();
        let life = system.life(model.lives()).ok().filter(|_| !is_snapshot);

        let mut chance = None;
        let mut figures = None;
        if !top.has_time() {
            chance = Some(system.evaluate(&subject.chances()?)?);
        } else if let Some(life) = &life {
            figures = Some(SystemLifeFigures {
                mean_life: life.mean(),
                median_life: life.median(),
                time: *time,
            });
        } else {
            // A system with no life of its own has an answer only at a time.
            subject.chances()?;
        }

        let mut at = Vec::new();
        for &time in &self.at {
            let then = system.evaluate(&top.chances(Some(time))?)?;
            at.push(SystemAtTime {
                time,
                reliability: then.reliability(),
                unreliability: then.unreliability(),
                hazard: life.as_ref().map_or(f64::NAN, |life| life.hazard(time)),
            });
            if self.at.len() == 1 {
                chance = Some(then);
            }
        }

        let states = model.states(*time)?.map(|parts| system.multistate(&parts)).transpose()?;
        let coherence = system.coherence();
        Ok(SolvedSystem {
            nodes: system.node_count(),
            coherent: coherence.is_coherent(),
            monotone: coherence.monotone,
            irrelevant: coherence.irrelevant,
            chance,
            life: figures,
            at,
            mean_state: states.as_ref().map(StateDistribution::mean),
            states,
            cuts: None,
            paths: None,
            implicants: None,
            average: None,
            uncertainty: None,
            bounds: None,
            importance: None,
            modules: None,
            signature: None,
            allocation: None,
            apportionment: None,
            subject: subject.clone(),
        })
    }
}

impl SolvedSystem {
    pub(super) fn present(&self, components: usize, document: &mut Document) {
        let kind = match (self.coherent, self.monotone) {
            (true, _) => "Coherent",
            (_, true) => "Monotone",
            _ => "Non-coherent",
        };
        let when = self.subject.when();
        document
            .say(format!("{kind} system of {components} independent components, solved exactly."));
        self.present_probabilities(&when, document);
        self.present_charts(document);

        self.average.iter().for_each(|average| average.present(&self.subject, document));
        self.uncertainty.iter().for_each(|doubt| doubt.present(&self.subject, document));
        self.cuts.iter().for_each(|cuts| cuts.present(&self.subject, document));
        self.paths.iter().for_each(|paths| paths.present(&self.subject, document));
        self.implicants.iter().for_each(|all| all.present(&self.subject, document));
        if let Some(Some(bounds)) = &self.bounds {
            document.table(bounds.grid(&when));
        }
        if let Some(measures) = &self.importance {
            document.table(importance::grid(measures, &self.subject));
        }
        self.present_structure(document);

        if let Some(allocation) = &self.allocation {
            allocation.present(&when, document);
        }
        if let Some(targets) = &self.apportionment {
            document.table(design::apportionment_grid(targets, &self.subject));
        }
        self.present_appendix(document);
    }

    /// A report lists the cut sets and the importance, whether or not they were asked for.
    fn present_appendix(&self, document: &mut Document) {
        const LISTED: usize = 10;

        let subject = self.subject.clone();
        let [lacks_cuts, lacks_importance] = [self.cuts.is_none(), self.importance.is_none()];
        document.append(move |document| {
            if lacks_cuts && let Ok(cuts) = CutSets::find(&subject, LISTED) {
                cuts.present(&subject, document);
            }
            if lacks_importance && let Ok(measures) = importance::quick(&subject, None, None) {
                document.table(importance::grid(&measures, &subject));
            }
        });
    }

    fn present_probabilities(&self, when: &str, document: &mut Document) {
        let mut whole = Grid::values("system", "");
        if let Some(life) = &self.life {
            whole.value("mean life", life.mean_life);
            whole.value("median life", life.median_life);
        } else if let Some(chance) = self.chance.filter(|_| !self.subject.top.has_time()) {
            whole.probability("reliability", chance.reliability());
            whole.probability("unreliability", chance.unreliability());
        }
        document.table(whole);

        let header = ["time", "reliability", "unreliability", "hazard"];
        let is_restored = self.subject.top.has_time() && !self.subject.model.has_lives();
        let mut times =
            Grid::new("at", if is_restored { &["time", "up", "down"] } else { &header });
        for at in &self.at {
            let [working, failed] = [at.reliability, at.unreliability].map(Cell::Probability);
            let mut cells = row![at.time, working, failed];
            cells.extend((!is_restored).then_some(at.hazard.into()));
            times.push(cells);
        }
        document.table(times);

        if let Some(states) = &self.states {
            let mut grid =
                Grid::new("states", &[&format!("state{when}"), "probability", "or better"]);
            for (state, &chance) in states.probabilities().iter().enumerate() {
                let or_better = states.at_least(state).reliability();
                grid.push(row![
                    state as u64,
                    Cell::Probability(chance),
                    Cell::Probability(or_better)
                ]);
            }
            document.table(grid);
        }
    }

    fn present_charts(&self, document: &mut Document) {
        let has_life = self.life.is_some();
        if has_life {
            let subject = self.subject.clone();
            let draw = move || Ok(system_chart(&subject.system.life(subject.model.lives())?));
            document.draw(&Drawing::new(draw));
        }

        if self.importance.is_some() || (!has_life && self.average.is_none()) {
            let subject = self.subject.clone();
            document.draw_main(&Drawing::new(move || {
                let names = subject.system.components().iter().map(String::as_str);
                let values = subject.system.birnbaum(&subject.chances()?)?;
                let measure = format!("Birnbaum importance{}", subject.when());
                Ok(importance_chart(&measure, names.zip(values)))
            }));
        }
    }

    fn present_structure(&self, document: &mut Document) {
        if let Some(modules) = &self.modules {
            document.say("Modules, with the whole system last:");
            for (index, module) in modules.iter().enumerate() {
                let kind = match module.kind {
                    ModuleKind::Series => "series",
                    ModuleKind::Parallel => "parallel",
                    _ => "general",
                };
                let inner = module.modules.iter().map(|inner| format!("#{inner}"));
                let parts: Vec<String> = inner.chain(module.components.iter().cloned()).collect();
                document.code(format!("  #{index} = {kind}({})", some_of(&parts)));
            }
        }

        let mut signature = Grid::new("signature", &["the system fails at failure", "probability"]);
        let chances = self.signature.iter().flatten().flatten();
        for (failure, &chance) in (1_u64..).zip(chances).filter(|(_, chance)| **chance > 0.0) {
            signature.push(row![failure, Cell::Probability(chance)]);
        }
        document.table(signature);
    }
}
