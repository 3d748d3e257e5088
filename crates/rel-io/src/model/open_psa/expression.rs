//! Expressions, and the probability of a basic event.

use rel_num::{Error, Result};
use rel_structure::{BasicEvent, Chance, Expression, MAX_DEPTH, Operation};
use rustc_hash::FxHashMap;

use super::Definitions;
use super::formula::truth;
use super::names::Scope;
use super::units::{Unit, is_law};
use super::xml::Element;
use crate::model::with_complement;

const SUPPORTED: &str = "the constants, parameters, operations, laws and deviates of Open-PSA 2.0";

/// What an expression may ask about the path through an event tree.
#[derive(Clone, Default)]
pub(super) struct Situation<'a> {
    pub initiator: &'a str,
    /// Each functional event so far, with its state.
    pub states: Vec<(&'a str, &'a str)>,
    /// The parameters that were set, in order and by number, with their new expressions.
    pub parameters: Vec<(usize, &'a Element<'a>)>,
}

#[derive(Clone)]
pub(super) struct Value {
    pub expression: Expression,
    /// Its unit of time as written, if it comes from something that states one. Its number is in
    /// the model's unit.
    unit: Option<Unit>,
    /// Whether it depends on the situation.
    pub is_situated: bool,
}

impl Value {
    fn of(expression: impl Into<Expression>) -> Self {
        Self { expression: expression.into(), unit: None, is_situated: false }
    }
}

fn times(expression: Expression, factor: f64) -> Result<Expression> {
    if factor == 1.0 {
        Ok(expression)
    } else {
        Expression::new(Operation::Mul, [expression, factor.into()])
    }
}

/// Reads expressions in one situation. Each parameter is read once, so its users share its
/// deviates.
pub(super) struct Expressions<'a, 'b> {
    definitions: &'b Definitions<'a>,
    situation: &'b Situation<'a>,
    known: FxHashMap<usize, Value>,
    /// Whether a bare time was taken in years.
    pub assumed_years: bool,
}

impl<'a, 'b> Expressions<'a, 'b> {
    pub(super) fn new(definitions: &'b Definitions<'a>, situation: &'b Situation<'a>) -> Self {
        Self { definitions, situation, known: FxHashMap::default(), assumed_years: false }
    }

    /// The event of this probability, and whether it depends on the situation.
    pub(super) fn event(&mut self, element: &Element, scope: &Scope) -> Result<(BasicEvent, bool)> {
        let Value { expression, is_situated, unit } = self.value(element, scope)?;
        self.assumed_years |= element.tag == "mul" && unit.is_some_and(Unit::is_yearly);
        let locate = |error: Error| element.place.locate(error);
        if expression.has_time() || expression.has_deviates() || expression.is_law() {
            return Ok((BasicEvent::new(expression).map_err(locate)?, is_situated));
        }

        let [down, up] =
            with_complement(expression.value(0.0), "the probability").map_err(locate)?;
        Ok((Chance::new(up, down)?.into(), is_situated))
    }

    /// A frequency stays in the unit in which it was written.
    pub(super) fn value(&mut self, element: &Element, scope: &Scope) -> Result<Value> {
        let mut value = self.nested(element, scope, 0)?;
        let factor = value.unit.map_or(1.0, |unit| self.definitions.units.factor(unit));
        value.expression = times(value.expression, factor.recip())?;
        Ok(value)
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
            "system-mission-time" => Value {
                unit: Some(self.definitions.units.of_time()),
                ..Value::of(Expression::time())
            },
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

                // A bare time is in the unit of the law's own parameters.
                let units: Vec<Option<Unit>> =
                    arguments.iter().map(|argument| argument.unit).collect();
                if let (true, Some(unit), [.., None]) =
                    (is_law(operation), units.iter().flatten().next(), &units[..])
                {
                    self.assumed_years |= unit.is_yearly();
                    let factor = self.definitions.units.factor(unit.of_time());
                    if let Some(bare) = arguments.last_mut() {
                        bare.expression = times(bare.expression.clone(), factor)?;
                    }
                }

                Value {
                    unit: Unit::after(operation, &units),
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

        let mut value = match self.situation.parameters.iter().rposition(|set| set.0 == number) {
            Some(latest) => {
                // The new value may be worked out from the old.
                let mut before = self.situation.clone();
                let body = before.parameters.split_off(latest)[0].1;
                let value = Expressions::new(self.definitions, &before).nested(
                    body,
                    &Scope::default(),
                    depth + 1,
                )?;
                Value { is_situated: true, ..value }
            }
            None => {
                self.nested(&definition.element.exactly::<1>()?[0], &definition.scope, depth + 1)?
            }
        };

        if let Some((stated, scale)) = Unit::stated(definition.element) {
            match value.unit.filter(|unit| unit.has_time()) {
                None if !units.converts() => {}
                None => value.expression = times(value.expression, scale * units.factor(stated))?,
                // What is computed from that same unit is already in the model's.
                Some(unit) if unit.hours == stated.hours && scale == 1.0 => {}
                Some(_) => {
                    let error = definition.element.invalid(
                        "is computed from another unit of time than its own, perhaps converted \
                         by hand",
                    );
                    return Err(error.with_remedy(
                        "use the other parameter in its place, since stated units are converted",
                    ));
                }
            }
            value.unit = Some(stated);
        }
        value.expression = value.expression.named(parameters.name(number));
        self.known.insert(number, value.clone());
        Ok(value)
    }
}
