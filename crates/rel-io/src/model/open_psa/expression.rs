//! The probability of a basic event.

use std::collections::HashMap;

use rel_dist::{AnyLife, Exponential, Life, Weibull};
use rel_num::{Error, Result, check};
use rel_structure::{Chance, ComponentModel, MAX_DEPTH};

use super::xml::Element;
use crate::model::with_complement;

const SUPPORTED: &str = "float, int, parameter, add, sub, mul, div and neg, and for a whole event \
                         exponential and Weibull, whose time may be system-mission-time";

/// Evaluates expressions, each parameter once.
#[derive(Default)]
pub(super) struct Expressions<'a> {
    parameters: HashMap<&'a str, &'a Element<'a>>,
    known: HashMap<&'a str, f64>,
    /// The unit of time that the parameters state, if any does.
    time_unit: Option<&'a str>,
}

impl<'a> Expressions<'a> {
    pub(super) fn define(&mut self, parameter: &'a Element<'a>) -> Result<()> {
        let unit = parameter.optional("unit").map(|unit| unit.trim_end_matches("-1"));
        if let Some(unit @ ("hours" | "years" | "fit")) = unit {
            let other = *self.time_unit.get_or_insert(if unit == "fit" { "hours" } else { unit });
            if other != unit {
                let error = parameter.invalid(format_args!("is in {unit}, but time is in {other}"));
                return Err(error.with_remedy("units are not converted, so use one unit of time"));
            }
        }
        match self.parameters.insert(parameter.attribute("name")?, parameter) {
            Some(_) => Err(parameter.invalid("is defined twice")),
            None => Ok(()),
        }
    }

    /// A law at the mission time is a life. Anything else is a fixed probability.
    pub(super) fn event(&mut self, expression: &'a Element<'a>) -> Result<ComponentModel> {
        let expression = self.followed(expression)?;
        let locate = |error: Error| expression.place.locate(error);
        let (life, time): (Result<AnyLife>, _) = match expression.tag.as_str() {
            "exponential" => {
                let [rate, time] = expression.exactly()?;
                match self.number(rate, 0)? {
                    0.0 => return Ok(ComponentModel::Fixed(Chance::WORKS)),
                    rate => (Exponential::new(rate).map(Into::into), time),
                }
            }
            "Weibull" => {
                let [scale, shape, location, time] = expression.exactly()?;
                let (scale, shape) = (self.number(scale, 0)?, self.number(shape, 0)?);
                let location = self.number(location, 0)?;
                (
                    Weibull::new(shape, scale)
                        .and_then(|w| w.with_location(location))
                        .map(Into::into),
                    time,
                )
            }
            _ => {
                let [down, up] = with_complement(self.number(expression, 0)?, "the probability")
                    .map_err(locate)?;
                return Chance::new(up, down).map(ComponentModel::Fixed);
            }
        };
        let life = life.map_err(locate)?;
        if self.followed(time)?.tag == "system-mission-time" {
            return Ok(ComponentModel::Life(life));
        }
        let time = check::non_negative("the time", self.number(time, 0)?).map_err(locate)?;
        Chance::from_cumulative_hazard(life.cumulative_hazard(time)).map(ComponentModel::Fixed)
    }

    /// What a reference to a parameter finally stands for.
    fn followed(&self, mut expression: &'a Element<'a>) -> Result<&'a Element<'a>> {
        for _ in 0..MAX_DEPTH {
            if expression.tag != "parameter" {
                return Ok(expression);
            }
            expression = self.body(expression)?;
        }
        Err(too_deep(expression))
    }

    fn body(&self, reference: &Element) -> Result<&'a Element<'a>> {
        let parameter = self.parameters.get(reference.attribute("name")?);
        parameter.ok_or_else(|| reference.invalid("is not defined"))?.exactly().map(|[body]| body)
    }

    pub(super) fn number(&mut self, expression: &'a Element<'a>, depth: usize) -> Result<f64> {
        if depth > MAX_DEPTH {
            return Err(too_deep(expression));
        }
        let operation: fn(f64, f64) -> f64 = match expression.tag.as_str() {
            "float" | "int" => {
                return expression.exactly::<0>().and(expression.parsed("value", "a number"));
            }
            "neg" => return Ok(-self.number(&expression.exactly::<1>()?[0], depth + 1)?),
            "parameter" => {
                let name = expression.attribute("name")?;
                if !self.known.contains_key(name) {
                    let value = self.number(self.body(expression)?, depth + 1)?;
                    self.known.insert(name, value);
                }
                return Ok(self.known[name]);
            }
            "add" => |a, b| a + b,
            "sub" => |a, b| a - b,
            "mul" => |a, b| a * b,
            "div" => |a, b| a / b,
            _ => return Err(expression.unsupported(SUPPORTED)),
        };
        let operands = expression.children.iter().map(|child| self.number(child, depth + 1));
        let operands: Vec<f64> = operands.collect::<Result<_>>()?;
        operands.into_iter().reduce(operation).ok_or_else(|| expression.invalid("is empty"))
    }
}

fn too_deep(expression: &Element) -> Error {
    expression.invalid(format_args!("is part of a cycle, or lies over {MAX_DEPTH} deep"))
}
