//! The terms of the logarithm of life.

use rel_dist::{StressLaw, TemperatureUnit};
use rel_num::{Error, Result};

use super::Units;
use super::design::Design;
use crate::Factor;

/// One effect, and what it multiplies.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Term {
    Stress(String, StressLaw, TemperatureUnit),
    /// `-level / kT`, of a temperature column and another.
    Interaction(String, String, TemperatureUnit),
    /// The indicator of one level of a factor.
    Level {
        column: String,
        code: f64,
        name: String,
    },
    /// The product of the covariates of two terms that each read one column.
    Product(Box<[Term; 2]>),
}

/// Gives the level in a column.
pub(super) type Levels<'a> = &'a dyn Fn(&str) -> Result<f64>;

impl Term {
    pub(super) fn name(&self) -> String {
        match self {
            Self::Stress(column, ..) => column.clone(),
            Self::Interaction(temperature, other, _) => format!("{temperature}:{other}"),
            Self::Level { name, .. } => name.clone(),
            Self::Product(pair) if pair[0] == pair[1] => format!("{}^2", pair[0].name()),
            Self::Product(pair) => format!("{}*{}", pair[0].name(), pair[1].name()),
        }
    }

    pub(super) fn columns(&self) -> [&str; 2] {
        match self {
            Self::Stress(column, ..) | Self::Level { column, .. } => [column, column],
            Self::Product(pair) => [pair[0].columns()[0], pair[1].columns()[0]],
            Self::Interaction(temperature, other, _) => [temperature, other],
        }
    }

    /// Whether it is a main effect of this column.
    pub(super) fn is_of(&self, column: &str) -> bool {
        matches!(self, Self::Stress(..) | Self::Level { .. }) && self.columns()[0] == column
    }

    /// The covariate and the offset, from the levels in the term's [`columns`](Self::columns).
    #[inline]
    pub(super) fn evaluate(&self, levels: [f64; 2]) -> Result<(f64, f64)> {
        let evaluated = || match self {
            Self::Stress(_, law, unit) => {
                let is_thermal = matches!(law, StressLaw::Arrhenius | StressLaw::Eyring);
                let level = if is_thermal { unit.to_celsius(levels[0])? } else { levels[0] };
                Ok((law.covariate(level)?, law.offset(level)?))
            }
            Self::Interaction(.., unit) => {
                let per_energy = StressLaw::Arrhenius.covariate(unit.to_celsius(levels[0])?)?;
                Ok((-levels[1] * per_energy, 0.0))
            }
            Self::Level { code, .. } => Ok((f64::from(levels[0] == *code), 0.0)),
            Self::Product(pair) => {
                let first = pair[0].evaluate([levels[0]; 2])?.0;
                Ok((first * pair[1].evaluate([levels[1]; 2])?.0, 0.0))
            }
        };
        evaluated().map_err(|error: Error| error.at(self.name()))
    }
}

/// The terms with the units in which they were fitted.
#[derive(Debug, Clone)]
pub(super) struct Terms {
    pub terms: Vec<(Term, Units)>,
    /// Taken from every offset, so that coordinate 0 stays near the data.
    pub typical_offset: f64,
    /// The unit of the logarithm of life.
    pub unit: f64,
    /// The indices of the terms on which the spread depends too.
    pub of_spread: Vec<usize>,
    pub factors: Vec<Factor>,
}

impl Terms {
    /// From each term's covariate and then the total offset, for every row.
    pub(super) fn design(&self, mut evaluated: Vec<Vec<f64>>) -> Design {
        let of_offsets = Units { centre: self.typical_offset, spread: self.unit };
        let all_units = self.terms.iter().map(|(_, units)| units).chain([&of_offsets]);
        for (values, units) in evaluated.iter_mut().zip(all_units) {
            values.iter_mut().for_each(|value| *value = units.standardize(*value));
        }

        let offsets = evaluated.pop().unwrap_or_default();
        let spread = self.of_spread.iter().map(|&term| evaluated[term].clone()).collect();
        Design { location: evaluated, offsets, spread }
    }

    /// The standardised covariates at some levels, and the offset in the frame.
    pub(super) fn at(&self, levels: Levels<'_>) -> Result<(Vec<f64>, f64)> {
        let (mut covariates, mut total) = (Vec::new(), -self.typical_offset);
        for (term, units) in &self.terms {
            let [first, second] = term.columns().map(levels);
            let (covariate, offset) = term.evaluate([first?, second?])?;
            covariates.push(rel_num::check::finite(&term.name(), units.standardize(covariate))?);
            total += offset;
        }
        Ok((covariates, total / self.unit))
    }

    /// The same from named levels, each of which must belong to a term.
    pub(super) fn at_named(&self, levels: &[(&str, f64)]) -> Result<(Vec<f64>, f64)> {
        if let Some((name, _)) = levels.iter().find(|(name, _)| !self.columns().contains(name)) {
            return Err(Error::invalid(format_args!(
                "a level is given for {name}, which is not a stress"
            ))
            .with_remedy(format_args!("the stresses are {}", self.columns().join(", "))));
        }
        let has_rival = |(name, level): &&(&str, f64)| {
            levels.iter().any(|other| other.0 == *name && other.1 > *level)
        };
        if let Some((name, _)) = levels.iter().find(has_rival) {
            return Err(Error::invalid(format_args!("two levels are given for {name}")));
        }
        for factor in &self.factors {
            let mut given = levels.iter().filter(|(name, _)| *name == factor.column());
            given.try_for_each(|&(_, code)| factor.require_code(code).map(drop))?;
        }
        self.at(&|column| {
            levels.iter().rfind(|(name, _)| *name == column).map(|pair| pair.1).ok_or_else(|| {
                Error::invalid(format_args!("no level is given for {column}"))
                    .suggest("use", format_args!("{column}=LEVEL"))
            })
        })
    }

    /// The distinct columns of the terms.
    pub(super) fn columns(&self) -> Vec<&str> {
        let mut columns = Vec::new();
        for column in self.terms.iter().flat_map(|(term, _)| term.columns()) {
            columns.extend((!columns.contains(&column)).then_some(column));
        }
        columns
    }

    /// A term's coordinate, and the effect that a unit of that coordinate stands for.
    pub(super) fn find(&self, name: &str) -> Result<(usize, f64)> {
        let index = self.terms.iter().position(|(term, _)| term.name() == name);
        let index = index
            .ok_or_else(|| Error::invalid(format_args!("there is no stress called {name:?}")))?;
        Ok((2 + index, self.unit / self.terms[index].1.spread))
    }
}
