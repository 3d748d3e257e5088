//! Common-cause groups and substitutions.

use rel_num::Result;
use rel_structure::{CauseGroup, Expression, FactorModel, Substitution};

use super::Definitions;
use super::expression::Expressions;
use super::names::Scope;
use super::xml::Element;

/// The members, the expression of their probability, and the factors.
pub(super) fn parts_of_group<'a>(
    group: &'a Element<'a>,
) -> Result<(&'a [Element<'a>], &'a Element<'a>, &'a [Element<'a>])> {
    const ORDER: &str = "members, distribution and factors, in that order";

    let [members, distribution, factors @ ..] = &group.children[..] else {
        return Err(group.invalid(format_args!("must hold {ORDER}")));
    };
    let factors = match factors {
        [list] if list.tag == "factors" => &list.children,
        _ => factors,
    };

    let named = [(members, "members"), (distribution, "distribution")].into_iter();
    let listed = members.children.iter().map(|member| (member, "basic-event"));
    let mut all = named.chain(listed).chain(factors.iter().map(|factor| (factor, "factor")));
    match all.find(|(part, tag)| part.tag != *tag) {
        Some((part, _)) => Err(part.unsupported(ORDER)),
        None => Ok((&members.children, &distribution.exactly::<1>()?[0], factors)),
    }
}

impl Definitions<'_> {
    /// The group of this number, and whether a factor of it depends on the situation.
    pub(super) fn group(
        &self,
        number: usize,
        expressions: &mut Expressions,
    ) -> Result<(CauseGroup, bool)> {
        let (group, scope) = (self.groups.all[number].element, &self.groups.all[number].scope);
        let (members, _, factors) = parts_of_group(group)?;
        let (model, first_level) = match group.attribute("model")? {
            "beta-factor" => (FactorModel::Beta, members.len()),
            "MGL" => (FactorModel::GreekLetters, 2),
            "alpha-factor" => (FactorModel::Alpha, 1),
            "phi-factor" => (FactorModel::Phi, 1),
            model => {
                let error = group.invalid(format_args!(
                    "has the model {model:?}, which is not one of Open-PSA's"
                ));
                return Err(error.with_remedy("use beta-factor, MGL, alpha-factor or phi-factor"));
            }
        };

        let mut by_level: Vec<Option<Expression>> = Vec::new();
        let mut is_situated = false;
        let mut level = first_level;
        for factor in factors {
            if factor.optional("level").is_some() && model != FactorModel::Beta {
                level = factor.parsed("level", "a whole number")?;
            }
            if !(first_level..=members.len()).contains(&level) {
                return Err(factor.invalid(format_args!(
                    "is for level {level}, but the levels are from {first_level} to {}",
                    members.len()
                )));
            }

            let value = expressions.value(&factor.exactly::<1>()?[0], scope)?;
            is_situated |= value.is_situated;
            by_level.resize(by_level.len().max(level + 1 - first_level), None);
            if by_level[level - first_level]
                .replace(
                    value.expression.named(format!("{}, factor {level}", self.groups.name(number))),
                )
                .is_some()
            {
                return Err(factor.invalid(format_args!("is the second for level {level}")));
            }
            level += 1;
        }
        let Some(factors) = by_level.into_iter().collect::<Option<Vec<_>>>() else {
            return Err(group.invalid("lacks the factor of one of its lower levels"));
        };

        let names = members.iter().map(|member| self.event_name(member, "basic-event", scope));
        let made = CauseGroup::new(
            self.groups.name(number),
            names.collect::<Result<Vec<_>>>()?,
            model,
            factors,
        );
        Ok((made.map_err(|error| group.place.locate(error))?, is_situated))
    }

    pub(super) fn substitution(&self, element: &Element, scope: &Scope) -> Result<Substitution> {
        let (hypothesis, source, target) = match &element.children[..] {
            [hypothesis, target] => (hypothesis, &[][..], target),
            [hypothesis, source, target] if source.tag == "source" => {
                (hypothesis, &source.children[..], target)
            }
            _ => {
                return Err(
                    element.invalid("must hold a hypothesis, perhaps a source, and a target")
                );
            }
        };

        let formula = |part: &Element, tag: &str| match part.tag == tag {
            true => self.formula(&part.exactly::<1>()?[0], scope),
            false => Err(part.unsupported(tag)),
        };
        let source = source.iter().map(|event| self.event_name(event, "basic-event", scope));
        let substitution =
            Substitution::new(formula(hypothesis, "hypothesis")?, formula(target, "target")?);
        Ok(substitution.with_source(source.collect::<Result<Vec<_>>>()?))
    }
}
