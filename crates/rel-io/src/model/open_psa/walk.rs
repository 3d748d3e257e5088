//! Follows the forks, branches, rules and links of event trees, and the instructions of phases.

use rel_num::{Error, Result};
use rel_structure::{Alignment, Changes, Direction, EventPath, EventTree, MAX_SIZE};
use rustc_hash::FxHashMap;

use super::Definitions;
use super::expression::{Expressions, Situation};
use super::formula::truth;
use super::names::Scope;
use super::xml::Element;

const MAX_PATHS: usize = 100_000;
/// Of forks, branches, rules and links within one another. It keeps the stack small.
const MAX_NESTING: usize = 300;
const INSTRUCTIONS: &str = "set-gate, set-house-event, set-basic-event, set-parameter, collect-formula, \
                            collect-expression, if, block, rule and event-tree";

/// All that has happened on a path so far.
#[derive(Clone, Default)]
struct Course<'a> {
    path: EventPath,
    changes: Changes,
    situation: Situation<'a>,
    /// The basic events that were set, by number, with their new expressions.
    events: FxHashMap<usize, &'a Element<'a>>,
    link: Option<&'a Element<'a>>,
}

pub(super) struct Walker<'a, 'b> {
    definitions: &'b Definitions<'a>,
    /// Whether a basic event tests the initiator or a functional event.
    has_situated_events: bool,
    /// The definitions and forks that are being followed.
    open: Vec<&'a Element<'a>>,
    steps: usize,
    sequences: Vec<&'a str>,
    paths: Vec<(&'a str, EventPath)>,
}

fn defined<'a>(among: &'a [Element<'a>], tag: &str, name: &str) -> Option<&'a Element<'a>> {
    among.iter().find(|element| element.tag == tag && element.optional("name") == Some(name))
}

impl<'a, 'b> Walker<'a, 'b> {
    pub(super) fn new(definitions: &'b Definitions<'a>, has_situated_events: bool) -> Self {
        Self {
            definitions,
            has_situated_events,
            open: Vec::new(),
            steps: 0,
            sequences: Vec::new(),
            paths: Vec::new(),
        }
    }

    pub(super) fn tree(&mut self, initiator: &'a str, tree: &'a Element<'a>) -> Result<EventTree> {
        let mut course = Course::default();
        course.situation.initiator = initiator;
        self.situate(&mut course)?;
        self.enter(tree, course)?;

        let listed =
            self.sequences.drain(..).fold(EventTree::new(initiator), EventTree::with_sequence);
        Ok(self
            .paths
            .drain(..)
            .fold(listed, |tree, (sequence, path)| tree.with_path(sequence, path)))
    }

    pub(super) fn alignment(&mut self, alignment: &'a Element<'a>) -> Result<Alignment> {
        let mut phases = Vec::new();
        for phase in &alignment.children {
            if phase.tag != "define-phase" {
                return Err(phase.unsupported("define-phase"));
            }
            if let Some(other) = ["collect-formula", "collect-expression", "event-tree"]
                .iter()
                .find_map(|tag| phase.descendant(tag))
            {
                return Err(other.unsupported("an instruction that sets something"));
            }

            let mut course = Course::default();
            self.run(&phase.children, &mut course)?;
            phases.push((
                phase.attribute("name")?.to_owned(),
                phase.parsed("time-fraction", "a number")?,
                course.changes,
            ));
        }
        Alignment::new(alignment.attribute("name")?, phases)
            .map_err(|error| alignment.place.locate(error))
    }

    /// Does some work inside an element, unless that is already being followed.
    fn inside(
        &mut self,
        element: &'a Element<'a>,
        work: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.open.iter().any(|&open| std::ptr::eq(open, element)) {
            return Err(element.invalid("leads back to itself, in a cycle"));
        }
        if self.open.len() == MAX_NESTING {
            return Err(element.place.locate(Error::limit(format_args!(
                "a path passes over {MAX_NESTING} forks, branches and rules"
            ))));
        }

        self.open.push(element);
        work(self)?;
        self.open.pop();
        Ok(())
    }

    fn step(&mut self, element: &Element) -> Result<()> {
        self.steps += 1;
        if self.steps > MAX_SIZE || self.paths.len() > MAX_PATHS {
            let cause =
                format!("the event trees have over {MAX_PATHS} paths, or over {MAX_SIZE} steps");
            return Err(element.place.locate(Error::limit(cause)));
        }
        rel_num::work::checkpoint()
    }

    fn enter(&mut self, tree: &'a Element<'a>, course: Course<'a>) -> Result<()> {
        for sequence in tree.children.iter().filter(|child| child.tag == "define-sequence") {
            let name = sequence.attribute("name")?;
            if sequence.descendant("event-tree").is_none() && !self.sequences.contains(&name) {
                self.sequences.push(name);
            }
        }

        let start = tree.children.iter().find(|child| child.tag == "initial-state");
        let start = start.ok_or_else(|| tree.invalid("has no initial-state"))?;
        self.inside(tree, &mut |walker| walker.branch(start, tree, course.clone()))
    }

    /// Follows some instructions, and then the fork, sequence or named branch that ends them.
    fn branch(
        &mut self,
        branch: &'a Element<'a>,
        tree: &'a Element<'a>,
        mut course: Course<'a>,
    ) -> Result<()> {
        let (end, instructions) =
            branch.children.split_last().ok_or_else(|| branch.invalid("is empty"))?;
        self.step(end)?;
        self.run(instructions, &mut course)?;

        let undefined = || end.invalid("is not defined in its event tree");
        match end.tag.as_str() {
            "fork" => {
                let event = end.attribute("functional-event")?;
                if defined(&tree.children, "define-functional-event", event).is_none() {
                    return Err(end.invalid(format_args!(
                        "is on {event:?}, which its event tree does not define"
                    )));
                }
                self.inside(end, &mut |walker| {
                    end.children
                        .iter()
                        .try_for_each(|path| walker.fork(event, path, tree, course.clone()))
                })
            }
            "branch" => {
                let named = defined(&tree.children, "define-branch", end.attribute("name")?)
                    .ok_or_else(undefined)?;
                self.inside(named, &mut |walker| walker.branch(named, tree, course.clone()))
            }
            "sequence" | "end-state" => {
                let name = end.attribute("name")?;
                let mut trees = std::iter::once(tree)
                    .chain(self.definitions.trees.all.iter().map(|tree| tree.element));
                let sequence = trees
                    .find_map(|tree| defined(&tree.children, "define-sequence", name))
                    .ok_or_else(undefined)?;
                self.run(&sequence.children, &mut course)?;
                self.finish(name, course)
            }
            _ => {
                Err(end
                    .unsupported("a fork, a sequence or a branch, at the end of the instructions"))
            }
        }
    }

    fn fork(
        &mut self,
        event: &'a str,
        path: &'a Element<'a>,
        tree: &'a Element<'a>,
        mut course: Course<'a>,
    ) -> Result<()> {
        if path.tag != "path" {
            return Err(path.unsupported("path"));
        }
        course.situation.states.retain(|state| state.0 != event);
        course.situation.states.push((event, path.attribute("state")?));
        self.situate(&mut course)?;
        self.branch(path, tree, course)
    }

    fn finish(&mut self, sequence: &'a str, mut course: Course<'a>) -> Result<()> {
        match course.link.take() {
            Some(tree) => self.enter(tree, course),
            None => {
                self.paths.push((sequence, course.path));
                Ok(())
            }
        }
    }

    fn run(&mut self, instructions: &'a [Element<'a>], course: &mut Course<'a>) -> Result<()> {
        let definitions = self.definitions;
        let scope = &Scope::default();
        for instruction in instructions {
            self.step(instruction)?;
            let only = || instruction.exactly::<1>().map(|[only]| only);
            let value = |element: &Element| {
                Expressions::new(definitions, &course.situation)
                    .value(element, scope)
                    .map(|value| value.expression)
            };

            match instruction.tag.as_str() {
                "collect-formula" => {
                    course.path = std::mem::take(&mut course.path)
                        .collect(definitions.formula(only()?, scope)?)
                }
                "collect-expression" => {
                    let weight = value(only()?)?;
                    course.path = std::mem::take(&mut course.path).weigh(weight);
                }
                "block" => self.run(&instruction.children, course)?,
                "if" => {
                    let ([condition, _] | [condition, _, _]) = &instruction.children[..] else {
                        return Err(instruction
                            .invalid("must hold a condition and one or two instructions"));
                    };
                    let condition = value(condition)?;
                    if condition.has_time() || condition.value(0.0).is_nan() {
                        return Err(instruction.invalid(
                            "has a condition with no value, or one that depends on the mission \
                             time",
                        ));
                    }
                    let chosen = if condition.value(0.0) != 0.0 { 1 } else { 2 };
                    self.run(
                        instruction.children.get(chosen..=chosen).unwrap_or_default(),
                        course,
                    )?;
                }
                "rule" => {
                    let rule =
                        definitions.rules.all[definitions.rules.find(instruction, scope)?].element;
                    self.inside(rule, &mut |walker| walker.run(&rule.children, course))?;
                }
                "event-tree" => {
                    let tree =
                        definitions.trees.all[definitions.trees.find(instruction, scope)?].element;
                    if course.link.replace(tree).is_some() {
                        return Err(instruction.invalid("is the second link on one path"));
                    }
                }
                _ => self.set(instruction, course)?,
            }
        }
        Ok(())
    }

    fn set(&mut self, instruction: &'a Element<'a>, course: &mut Course<'a>) -> Result<()> {
        let definitions = self.definitions;
        let scope = &Scope::default();
        let only = || instruction.exactly::<1>().map(|[only]| only);
        let name = |kind: &str| definitions.event_name(instruction, kind, scope);

        let mut after = course.clone();
        let changes = match instruction.tag.as_str() {
            "set-gate" => {
                Changes::new().with_gate(name("gate")?, definitions.formula(only()?, scope)?)
            }
            "set-house-event" => Changes::new().with_house(name("house-event")?, truth(only()?)?),
            "set-basic-event" => {
                after
                    .events
                    .insert(definitions.event_number(instruction, "basic-event", scope)?, only()?);
                let (event, _) =
                    Expressions::new(definitions, &course.situation).event(only()?, scope)?;
                Changes::new().with_event(name("basic-event")?, event)
            }
            "set-parameter" => {
                after
                    .situation
                    .parameters
                    .push((definitions.parameters.find(instruction, scope)?, only()?));
                self.situated_events(&after)?
            }
            _ => return Err(instruction.unsupported(INSTRUCTIONS)),
        };

        let direction = match instruction.optional("direction") {
            None | Some("forward") => Direction::Forward,
            Some("backward") => Direction::Backward,
            Some("both") => Direction::Both,
            Some(other) => {
                return Err(instruction.invalid(format_args!(
                    "has the direction {other:?}, which is not forward, backward or both"
                )));
            }
        };
        if direction != Direction::Backward {
            *course = Course { changes: after.changes.then(&changes), ..after };
        }
        course.path = std::mem::take(&mut course.path).change(&changes, direction);
        Ok(())
    }

    fn situate(&mut self, course: &mut Course<'a>) -> Result<()> {
        if self.has_situated_events {
            let changes = self.situated_events(course)?;
            course.path = std::mem::take(&mut course.path).change(&changes, Direction::Forward);
        }
        Ok(())
    }

    /// The basic events that depend on the situation, as they are in that of a course.
    fn situated_events(&mut self, course: &Course<'a>) -> Result<Changes> {
        let definitions = self.definitions;
        let mut expressions = Expressions::new(definitions, &course.situation);
        let mut changes = Changes::new();
        for &(number, probability) in &definitions.probabilities {
            self.step(probability)?;
            let (event, is_situated) = match course.events.get(&number) {
                Some(set) => expressions.event(set, &Scope::default())?,
                None => expressions.event(probability, &definitions.events.all[number].scope)?,
            };
            if is_situated {
                changes = changes.with_event(definitions.events.name(number), event);
            }
        }

        for (number, group) in definitions.groups.all.iter().enumerate() {
            if definitions.group(number, &mut expressions)?.1 {
                return Err(group
                    .element
                    .invalid("has a factor that changes along an event tree")
                    .with_remedy("keep the factors the same on all paths"));
            }
        }
        Ok(changes)
    }
}
