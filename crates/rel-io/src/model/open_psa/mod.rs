//! Risk models in the Open-PSA Model Exchange Format.

mod dependence;
mod expression;
mod formula;
mod include;
mod names;
mod units;
mod walk;
mod xml;

use rel_num::{Result, Warning};
use rel_structure::{BasicEvent, RiskModel};

use super::{Document, Open};
use crate::codes;
use expression::{Expressions, Situation};
use include::{Loaded, Loader};
use names::{Names, Scope};
use units::Units;
use walk::Walker;
use xml::Element;

const DEFINITIONS: &str = "the definitions of Open-PSA 2.0";

/// The definitions of all the files, in the order read.
#[derive(Default)]
struct Definitions<'a> {
    /// Gates, basic events and house events.
    events: Names<'a>,
    /// The expression of each basic event that has one, by its number among the events.
    probabilities: Vec<(usize, &'a Element<'a>)>,
    parameters: Names<'a>,
    groups: Names<'a>,
    trees: Names<'a>,
    rules: Names<'a>,
    initiators: Names<'a>,
    alignments: Names<'a>,
    substitutions: Vec<(&'a Element<'a>, Scope)>,
    units: Units,
}

pub(super) fn read(documents: &[Document], open: Open) -> Result<RiskModel> {
    let mut loader = Loader::new(documents, open);
    let loaded: Vec<Loaded> =
        documents.iter().map(|document| loader.load(document)).collect::<Result<_>>()?;
    let roots: Vec<Element> = loaded.iter().map(|loaded| loaded.root(0)).collect::<Result<_>>()?;

    let mut definitions = Definitions { units: Units::of(&roots)?, ..Definitions::default() };
    for root in &roots {
        if root.tag != "opsa-mef" {
            return Err(root.invalid("is not the root of an Open-PSA model, which is <opsa-mef>"));
        }
        definitions.gather(root, &Scope::default())?;
    }
    definitions.model()
}

fn labelled(model: RiskModel, name: &str, element: &Element) -> RiskModel {
    match &element.label {
        Some(label) => model.with_label(name, &**label),
        None => model,
    }
}

impl<'a> Definitions<'a> {
    fn gather(&mut self, container: &'a Element<'a>, scope: &Scope) -> Result<()> {
        for element in &container.children {
            let names = match element.tag.as_str() {
                "define-gate" | "define-house-event" | "define-basic-event" => &mut self.events,
                "define-parameter" => &mut self.parameters,
                "define-CCF-group" => &mut self.groups,
                "define-event-tree" => &mut self.trees,
                "define-rule" => &mut self.rules,
                "define-initiating-event" | "define-initiating-event-group" => &mut self.initiators,
                "define-alignment" => &mut self.alignments,
                _ => {
                    self.gather_unnamed(element, scope)?;
                    continue;
                }
            };

            let number = names.define(element, scope)?;
            match element.tag.as_str() {
                "define-basic-event" if !element.children.is_empty() => {
                    self.probabilities.push((number, &element.exactly::<1>()?[0]))
                }
                "define-CCF-group" => {
                    let (members, probability, _) = dependence::parts_of_group(element)?;
                    for member in members {
                        let number = self.events.define(member, &scope.with_role_of(element)?)?;
                        self.probabilities.push((number, probability));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn gather_unnamed(&mut self, element: &'a Element<'a>, scope: &Scope) -> Result<()> {
        match element.tag.as_str() {
            "model-data" => self.gather(element, scope)?,
            "define-fault-tree" | "define-component" => {
                self.gather(element, &scope.inside(element)?)?
            }
            "define-substitution" => self.substitutions.push((element, scope.clone())),
            // These only give further names to sequences.
            "define-consequence" | "define-consequence-group" => {}
            "define-extern-library" | "define-extern-function" => {
                return Err(element
                    .invalid("would run extern code, which a model may not do")
                    .with_remedy("write the function as an expression"));
            }
            _ => return Err(element.unsupported(DEFINITIONS)),
        }
        Ok(())
    }

    fn model(&self) -> Result<RiskModel> {
        let situation = Situation::default();
        let mut expressions = Expressions::new(self, &situation);
        let (mut model, has_situated_events) = self.events(&mut expressions)?;

        for number in 0..self.groups.all.len() {
            model = model.with_group(self.group(number, &mut expressions)?.0);
        }
        for (element, scope) in &self.substitutions {
            model = model.with_substitution(self.substitution(element, scope)?);
        }

        let mut walker = Walker::new(self, has_situated_events);
        for (initiator, tree) in self.starts()? {
            model = model.with_tree(walker.tree(initiator, tree)?);
        }
        for alignment in &self.alignments.all {
            model = model.with_alignment(walker.alignment(alignment.element)?);
        }

        // Where two kinds of thing have one name, the label of the later kind stands.
        let sequences = self.trees.all.iter().flat_map(|tree| &tree.element.children);
        for sequence in sequences.filter(|child| child.tag == "define-sequence") {
            model = labelled(model, sequence.attribute("name")?, sequence);
        }
        for names in [&self.initiators, &self.parameters, &self.groups, &self.events] {
            for (number, definition) in names.all.iter().enumerate() {
                model = labelled(model, &names.name(number), definition.element);
            }
        }
        if expressions.assumed_years {
            let text = "a time with no unit stands beside a parameter in years, and is taken in years. \
                 For hours, make it a parameter with the unit \"hours\"";
            model = model.with_warning(Warning::new(codes::TIME_UNIT_ASSUMED, text));
        }
        Ok(self.units.warning.iter().cloned().fold(model, RiskModel::with_warning))
    }

    /// A model of the events alone, and whether any depends on the path through an event tree.
    fn events(&self, expressions: &mut Expressions) -> Result<(RiskModel, bool)> {
        let mut model = RiskModel::new();
        let mut has_situated_events = false;
        let mut probabilities = self.probabilities.iter().peekable();

        for (number, definition) in self.events.all.iter().enumerate() {
            let (element, name) = (definition.element, self.events.name(number));
            model = model.with_alias(definition.path(), &name);
            model = match (element.tag.as_str(), probabilities.next_if(|own| own.0 == number)) {
                ("define-gate", _) => model
                    .with_gate(name, self.formula(&element.exactly::<1>()?[0], &definition.scope)?),
                ("define-house-event", _) => model.with_house(
                    name,
                    !element.children.is_empty() && formula::truth(&element.exactly::<1>()?[0])?,
                ),
                (_, None) => model.with_event(name, BasicEvent::unknown()),
                (_, Some((_, probability))) => {
                    let (event, is_situated) = expressions.event(probability, &definition.scope)?;
                    has_situated_events |= is_situated;
                    model.with_event(name, event)
                }
            };
        }
        Ok((model, has_situated_events))
    }

    /// Each initiator with its tree. If the model has none, each tree stands for its own.
    fn starts(&self) -> Result<Vec<(&'a str, &'a Element<'a>)>> {
        let trees = || self.trees.all.iter().map(|tree| tree.element);
        let mut starts = Vec::new();
        for initiator in self.initiators.all.iter().map(|initiator| initiator.element) {
            let members =
                initiator.children.iter().filter(|child| child.tag == "define-initiating-event");
            for member in std::iter::once(initiator).chain(members) {
                let Some(name) = member.optional("event-tree").or(initiator.optional("event-tree"))
                else {
                    continue;
                };
                let tree = trees().find(|tree| tree.optional("name") == Some(name));
                let undefined = || {
                    member
                        .invalid(format_args!("has the event tree {name:?}, which is not defined"))
                };
                starts.push((member.attribute("name")?, tree.ok_or_else(undefined)?));
            }
        }

        if starts.is_empty() {
            return trees().map(|tree| Ok((tree.attribute("name")?, tree))).collect();
        }
        Ok(starts)
    }
}
