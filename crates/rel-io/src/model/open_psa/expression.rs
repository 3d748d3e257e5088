//! Expressions, and the probability of a basic event.

use rel_num::{Error, Result};
use rel_structure::{BasicEvent, Chance, Expression, MAX_DEPTH, Operation};
use rustc_hash::FxHashMap;

use super::Definitions;
use super::formula::truth;
use super::names::Scope;
use super::xml::Element;
use crate::model::with_complement;

const SUPPORTED: &str = "the constants, parameters, operations, laws and deviates of Open-PSA 2.0";

/// What an expression may ask about the path through an event tree.
#[derive(Clone, Default)]
pub(super) struct Situation<'a> {
    pub initiator: &'a str,
    /// Each functional event so far, with its state.
    pub states: Vec<(&'a str, &'a str)>,
    /// The parameters that were set, by number, with their new expressions.
    pub parameters: FxHashMap<usize, &'a Element<'a>>,
}

#[derive(Clone)]
pub(super) struct Value {
    pub expression: Expression,
    /// Whether it comes from something whose unit of time was stated.
    has_unit: bool,
    /// Whether it depends on the situation.
    pub is_situated: bool,
}

impl Value {
    fn of(expression: impl Into<Expression>) -> Self {
        Self { expression: expression.into(), has_unit: false, is_situated: false }
    }
}

/// Reads expressions in one situation. Each parameter is read once, so its users share its deviates.
pub(super) struct Expressions<'a, 'b> {
    definitions: &'b Definitions<'a>,
    situation: &'b Situation<'a>,
    known: FxHashMap<usize, Value>,
}

impl<'a, 'b> Expressions<'a, 'b> {
    pub(super) fn new(definitions: &'b Definitions<'a>, situation: &'b Situation<'a>) -> Self {
        Self { definitions, situation, known: FxHashMap::default() }
    }

    /// The event of this probability, and whether it depends on the situation.
    pub(super) fn event(&mut self, element: &Element, scope: &Scope) -> Result<(BasicEvent, bool)> {
        let Value { expression, is_situated, .. } = self.value(element, scope)?;
        let locate = |error: Error| element.place.locate(error);
        if expression.has_time() || expression.has_deviates() || expression.is_law() {
            return Ok((BasicEvent::new(expression).map_err(locate)?, is_situated));
        }

        let [down, up] =
            with_complement(expression.value(0.0), "the probability").map_err(locate)?;
        Ok((Chance::new(up, down)?.into(), is_situated))
    }

    pub(super) fn value(&mut self, element: &Element, scope: &Scope) -> Result<Value> {
        self.nested(element, scope, 0)
    }

    fn nested(&mut self, element: &Element, scope: &Scope, depth: usize) -> Result<Value> {
        if depth > MAX_DEPTH {
            return Err(
                element.invalid(format_args!("is part of a cycle, or lies over {MAX_DEPTH} deep"))
            );
        }

        let test = |holds: bool| Value { is_situated: true, ..Value::of(f64::from(holds)) };
        Ok(match element.tag.as_str() {
            "float" | "int" => {
                Value::of(element.exactly::<0>().and(element.parsed::<f64>("value", "a number"))?)
            }
            "bool" | "constant" => Value::of(f64::from(truth(element)?)),
            "system-mission-time" => Value { has_unit: true, ..Value::of(Expression::time()) },
            "parameter" => self.parameter(element, scope, depth)?,
            "test-initiating-event" => test(element.attribute("name")? == self.situation.initiator),
            "test-functional-event" => test(
                self.situation
                    .states
                    .contains(&(element.attribute("name")?, element.attribute("state")?)),
            ),
            tag => {
                let operation: Operation =
                    tag.parse().map_err(|_| element.unsupported(SUPPORTED))?;
                let mut arguments = Vec::new();
                for child in &element.children {
                    let is_pair = matches!(
                        (operation, child.tag.as_str()),
                        (Operation::Switch, "case") | (Operation::Histogram, "bin")
                    );
                    let operands = if is_pair {
                        &child.exactly::<2>()?[..]
                    } else {
                        std::slice::from_ref(child)
                    };
                    for operand in operands {
                        arguments.push(self.nested(operand, scope, depth + 1)?);
                    }
                }

                Value {
                    has_unit: arguments.iter().any(|argument| argument.has_unit),
                    is_situated: arguments.iter().any(|argument| argument.is_situated),
                    expression: Expression::new(
                        operation,
                        arguments.into_iter().map(|argument| argument.expression),
                    )
                    .map_err(|error| element.place.locate(error))?,
                }
            }
        })
    }

    fn parameter(&mut self, reference: &Element, scope: &Scope, depth: usize) -> Result<Value> {
        let Definitions { parameters, units, .. } = self.definitions;
        let number = parameters.find(reference, scope)?;
        let definition = &parameters.all[number];
        if let (Some(asked), Some(stated)) =
            (reference.optional("unit"), definition.element.optional("unit"))
            && asked != stated
        {
            return Err(reference
                .invalid(format_args!("asks for the unit {asked}, but is defined in {stated}")));
        }
        if let Some(known) = self.known.get(&number) {
            return Ok(known.clone());
        }

        let mut value = match self.situation.parameters.get(&number) {
            Some(body) => {
                Value { is_situated: true, ..self.nested(body, &Scope::default(), depth + 1)? }
            }
            None => {
                self.nested(&definition.element.exactly::<1>()?[0], &definition.scope, depth + 1)?
            }
        };

        // What is computed from stated units is already in the model's.
        if let Some(factor) = units.factor(definition.element) {
            if !value.has_unit && factor != 1.0 {
                value.expression =
                    Expression::new(Operation::Mul, [value.expression, factor.into()])?;
            }
            value.has_unit = true;
        }
        value.expression = value.expression.named(parameters.name(number));
        self.known.insert(number, value.clone());
        Ok(value)
    }
}
