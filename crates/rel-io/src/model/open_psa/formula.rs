//! Boolean formulas.

use rel_num::Result;
use rel_structure::Fault;

use super::Definitions;
use super::names::Scope;
use super::xml::Element;

const FORMULAS: &str = "and, or, atleast, cardinality, not, xor, nand, nor, iff, imply, constant \
                        and references to events";

pub(super) fn truth(constant: &Element) -> Result<bool> {
    match constant.attribute("value")? {
        _ if !matches!(constant.tag.as_str(), "constant" | "bool") => {
            Err(constant.unsupported("constant"))
        }
        "1" => Ok(true),
        "0" => Ok(false),
        _ => constant.parsed("value", "true or false"),
    }
}

impl Definitions<'_> {
    pub(super) fn formula(&self, formula: &Element, scope: &Scope) -> Result<Fault> {
        let inner = |child: &Element| self.formula(child, scope);
        let inputs = || match &formula.children[..] {
            [] => Err(formula.invalid("has no inputs")),
            children => children.iter().map(inner).collect::<Result<Vec<_>>>(),
        };
        let pair = || formula.exactly::<2>().and_then(|[a, b]| Ok([inner(a)?, inner(b)?]));

        Ok(match formula.tag.as_str() {
            "event" | "gate" | "basic-event" | "house-event" => {
                formula.exactly::<0>()?;
                Fault::named(self.event_name(
                    formula,
                    formula.optional("type").unwrap_or(&formula.tag),
                    scope,
                )?)
            }
            "constant" => Fault::house(truth(formula)?),
            "and" => Fault::and(inputs()?),
            "or" => Fault::or(inputs()?),
            "xor" => Fault::xor(inputs()?),
            "nand" => !Fault::and(inputs()?),
            "nor" => !Fault::or(inputs()?),
            "not" => !inner(&formula.exactly::<1>()?[0])?,
            "iff" => !Fault::xor(pair()?),
            "imply" => pair().map(|[condition, outcome]| Fault::or([!condition, outcome]))?,
            "atleast" => at_least(count(formula, "min")?, inputs()?),
            "cardinality" => {
                let [least, most] = [count(formula, "min")?, count(formula, "max")?];
                if least > most {
                    return Err(formula
                        .invalid(format_args!("has min {least}, which is above its max {most}")));
                }
                let inputs = inputs()?;
                Fault::and([at_least(least, inputs.clone()), !at_least(most + 1, inputs)])
            }
            _ => return Err(formula.unsupported(FORMULAS)),
        })
    }

    /// The number of the event that an element names, which must be of this kind unless that is
    /// "event".
    pub(super) fn event_number(
        &self,
        reference: &Element,
        kind: &str,
        scope: &Scope,
    ) -> Result<usize> {
        let number = self.events.find(reference, scope)?;
        match self.events.all[number].element.tag.trim_start_matches("define-") {
            defined if kind == defined || kind == "event" => Ok(number),
            defined => Err(reference.invalid(format_args!("is defined as a {defined}"))),
        }
    }

    pub(super) fn event_name(
        &self,
        reference: &Element,
        kind: &str,
        scope: &Scope,
    ) -> Result<String> {
        self.event_number(reference, kind, scope).map(|number| self.events.name(number))
    }
}

fn count(formula: &Element, key: &str) -> Result<usize> {
    match formula.parsed(key, "a whole number")? {
        count if count <= formula.children.len() => Ok(count),
        count => {
            Err(formula.invalid(format_args!("has {key} {count}, which is more than its inputs")))
        }
    }
}

fn at_least(count: usize, inputs: Vec<Fault>) -> Fault {
    if (1..=inputs.len()).contains(&count) {
        Fault::at_least(count, inputs)
    } else {
        Fault::house(count == 0)
    }
}
