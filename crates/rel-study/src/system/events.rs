//! The probabilities of sequences and of all top gates, and their means over an alignment.

use rel_num::sort;
use rel_plot::{Axis, Chart};
use rel_stats::Estimate;
use rel_structure::{Alignment, Outcome, RiskModel};
use rel_study_derive::answer;

use super::SystemRequest;
use crate::document::row;
use crate::session::Session;
use crate::words::{number, probability};
use crate::{Bounds, ByName, Cell, Document, Drawing, Grid, Result, Warning, codes};

/// The probability of a sequence, or of a gate if it has no initiator.
#[derive(Debug, Clone)]
pub(super) struct Event {
    initiator: Option<String>,
    name: String,
    lower: f64,
    upper: f64,
}

impl Event {
    fn of(initiator: Option<&str>, outcome: Outcome) -> Self {
        Self {
            initiator: initiator.map(str::to_owned),
            name: outcome.name,
            lower: outcome.lower,
            upper: outcome.upper,
        }
    }

    fn exact(&self) -> Option<f64> {
        (self.lower == self.upper).then_some(self.lower)
    }

    fn whole_name(&self) -> String {
        self.initiator
            .as_ref()
            .map_or(self.name.clone(), |initiator| format!("{initiator}.{}", self.name))
    }

    fn cell(&self) -> Cell {
        let range = || format!("{} to {}", probability(self.lower), probability(self.upper)).into();
        self.exact().map_or_else(range, Cell::Probability)
    }
}

/// The probabilities of many events. One that is not known exactly is `None`, and has bounds.
#[answer]
pub struct EventProbabilities {
    /// For each initiator, that of each sequence given the initiator.
    #[optional]
    pub sequences: Option<ByName<ByName<Option<f64>>>>,
    /// That of each gate that feeds no other.
    #[optional]
    pub tops: Option<ByName<Option<f64>>>,
    /// Guaranteed bounds on the others. A sequence is named `INITIATOR.SEQUENCE`.
    #[optional]
    pub event_bounds: Option<ByName<Bounds>>,
    pub(super) events: Vec<Event>,
}

/// A model whose configuration changes with the phases of an alignment.
#[answer]
pub struct AlignedModel {
    /// The means over the phases, by their shares of the time.
    #[serde(flatten)]
    pub mean: EventProbabilities,
    /// Each phase.
    pub phases: ByName<AlignedPhase>,
}

/// One phase of an alignment.
#[answer]
pub struct AlignedPhase {
    /// Its share of the time.
    pub time_fraction: f64,
    /// The probabilities in it.
    #[serde(flatten)]
    pub probabilities: EventProbabilities,
}

impl From<Vec<Event>> for EventProbabilities {
    fn from(events: Vec<Event>) -> Self {
        let mut sequences = ByName::default();
        let mut tops = None;
        for group in events.chunk_by(|a, b| a.initiator == b.initiator) {
            let values: ByName<Option<f64>> =
                group.iter().map(|event| (&event.name, event.exact())).collect();
            match &group[0].initiator {
                Some(initiator) => sequences.push(initiator, values),
                None => tops = Some(values),
            }
        }

        let inexact = events.iter().filter(|event| event.exact().is_none());
        let bounds: ByName<Bounds> = inexact
            .map(|event| (event.whole_name(), Bounds { lower: event.lower, upper: event.upper }))
            .collect();
        let has_sequences = sequences.iter().next().is_some();
        let has_bounds = bounds.iter().next().is_some();
        Self {
            sequences: has_sequences.then_some(sequences),
            tops,
            event_bounds: has_bounds.then_some(bounds),
            events,
        }
    }
}

impl SystemRequest {
    /// The sequences unless one top is chosen, and with `all_tops` that one or else all the tops.
    pub(super) fn events(
        &self,
        model: &RiskModel,
        all_tops: bool,
        max_nodes: usize,
    ) -> Result<Vec<Event>> {
        let time = self.at.first().copied();
        let mut events = Vec::new();
        for tree in model.trees().iter().filter(|_| self.top.is_none()) {
            let outcomes = model
                .sequences(tree, time, max_nodes)
                .map_err(|error| error.at(tree.initiator()))?;
            events.extend(
                outcomes.into_iter().map(|outcome| Event::of(Some(tree.initiator()), outcome)),
            );
        }

        if let Some(name) = self.top.as_ref().filter(|_| all_tops && !self.all_tops) {
            let top = model.top_event(Some(name))?;
            let chance = top
                .structure()
                .compile_within(max_nodes)?
                .evaluate(&top.chances(time)?)?
                .unreliability();
            events.push(Event {
                initiator: None,
                name: name.clone(),
                lower: chance,
                upper: chance,
            });
        } else if all_tops {
            events.extend(
                model
                    .top_probabilities(time, max_nodes)?
                    .into_iter()
                    .map(|outcome| Event::of(None, outcome)),
            );
        }
        Ok(events)
    }

    pub(super) fn aligned(
        &self,
        model: &RiskModel,
        alignment: &Alignment,
        max_nodes: usize,
    ) -> Result<AlignedModel> {
        let all_tops = self.all_tops || self.top.is_some() || model.trees().is_empty();
        let mut phases = ByName::default();
        let mut mean: Vec<Event> = Vec::new();
        for (name, fraction, changes) in alignment.phases() {
            let events = self.events(&model.changed(changes)?, all_tops, max_nodes)?;
            for event in &events {
                let position = mean
                    .iter()
                    .position(|sum| sum.name == event.name && sum.initiator == event.initiator);
                let position = position.unwrap_or_else(|| {
                    mean.push(Event { lower: 0.0, upper: 0.0, ..event.clone() });
                    mean.len() - 1
                });
                mean[position].lower += fraction * event.lower;
                mean[position].upper += fraction * event.upper;
            }
            phases.push(
                name,
                AlignedPhase { time_fraction: *fraction, probabilities: events.into() },
            );
        }
        Ok(AlignedModel { mean: mean.into(), phases })
    }
}

impl EventProbabilities {
    pub(super) fn warn(&self, model: &RiskModel, session: &mut Session) {
        if self.sequences.is_some() && model.has_rewriting_substitutions() {
            let text = "a substitution with a source rewrites cut sets, so it is not applied to \
                        the sequences";
            session.warn([Warning::new(codes::SUBSTITUTION_NOT_APPLIED, text)]);
        }
        if self.event_bounds.is_none() {
            return;
        }

        session.warn([match &model.unknown_events()[..] {
            [] => Warning::new(
                codes::ONLY_BOUNDS,
                "some events are too large to solve within the limit on nodes, and have \
                 guaranteed bounds",
            ),
            unknown => super::logic::no_probability(unknown),
        }]);
    }

    /// The names that have labels to show.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.events
            .iter()
            .flat_map(|event| event.initiator.iter().chain([&event.name]))
            .map(String::as_str)
    }

    pub(super) fn present(&self, model: &RiskModel, time: Option<f64>, document: &mut Document) {
        let when = time.map(|time| format!(" at time {}", number(time))).unwrap_or_default();
        let has_labels = self.events.iter().any(|event| model.label(&event.name).is_some());
        let caption = format!("probability{when}");
        let mut sequences = Grid::new("sequences", &["initiator", "sequence", &caption]);
        let mut tops = Grid::new("tops", &["top gate", &caption]);
        if has_labels {
            sequences.column("label".to_owned());
            tops.column("label".to_owned());
        }

        for event in &self.events {
            let mut cells: Vec<Cell> =
                event.initiator.iter().map(|name| name.as_str().into()).collect();
            cells.extend(row![event.name.as_str(), event.cell()]);
            cells.extend(has_labels.then(|| model.label(&event.name).unwrap_or_default().into()));
            if event.initiator.is_some() { sequences.push(cells) } else { tops.push(cells) }
        }
        if self.sequences.is_some() {
            document.say(
                "The probability of each sequence, with its success branches, given its initiator.",
            );
        }
        document.table(sequences);
        document.table(tops);

        let mut possible: Vec<&Event> =
            self.events.iter().filter(|event| event.lower > 0.0).collect();
        sort::by_number(&mut possible, |event| -event.upper);
        if !possible.is_empty() {
            let rows = possible.into_iter().map(|event| {
                (
                    event.whole_name(),
                    Estimate::new(
                        event.exact().unwrap_or(f64::NAN),
                        None,
                        (event.lower, event.upper),
                    ),
                )
            });
            let chart = Chart::intervals("The events that can occur", rows)
                .with_x_axis(Axis::logarithmic(format!("Probability{when}")));
            document.draw(&Drawing::ready(chart));
        }
    }
}

impl AlignedModel {
    pub(super) fn present(&self, name: &str, document: &mut Document) {
        let mut grid = Grid::new("alignments", &[&format!("alignment {name}"), "mean"]);
        for (phase, AlignedPhase { time_fraction, .. }) in self.phases.iter() {
            grid.column(format!("{phase} ({})", crate::words::percent(*time_fraction)));
        }

        for mean in &self.mean.events {
            let name = mean.whole_name();
            let in_phase = |phase: &AlignedPhase| {
                let event =
                    phase.probabilities.events.iter().find(|event| event.whole_name() == name);
                event.map_or("".into(), Event::cell)
            };
            let phases = self.phases.iter().map(|(_, phase)| in_phase(phase));
            grid.push(row![name.as_str(), mean.cell()].into_iter().chain(phases).collect());
        }
        document.table(grid);
    }
}
