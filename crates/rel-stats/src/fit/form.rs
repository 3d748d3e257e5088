//! The relation between a family's parameters and the engine's coordinates.
//!
//! Each parameter depends on one coordinate, so fixing the one fixes the other.

use std::borrow::Cow;

use rel_dist::{AnyLife, PiecewiseConstant};
use rel_num::special::ln_ratio;
use rel_num::{Error, Result};

use super::Family;
use crate::{Estimate, Scale};

/// This score gives 548, which for the generalised gamma's `lambda` is as good as infinite.
const FURTHEST_SINH: f64 = 7.0;

/// The origin and unit in which times are measured, so that results do not depend on their unit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Frame {
    pub origin: f64,
    pub unit: f64,
    /// Whether `unit` measures the logarithm of time.
    pub is_logarithmic: bool,
}

impl Frame {
    pub(crate) fn logarithmic(origin: f64, unit: f64) -> Self {
        Self { origin, unit, is_logarithmic: true }
    }

    pub(crate) fn position(&self, time: f64) -> f64 {
        let offset =
            if self.is_logarithmic { ln_ratio(time, self.origin) } else { time - self.origin };
        offset / self.unit
    }

    /// The time at a position, or its logarithm if the frame is logarithmic.
    pub(crate) fn score(&self, position: f64) -> f64 {
        self.unit * position + if self.is_logarithmic { self.origin.ln() } else { self.origin }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Link {
    Plain(Scale),
    /// `e^score` up to 1.
    Fraction,
    /// This unit times `sinh(score)`: it can be 0, yet spans magnitudes.
    FromZero(f64),
    /// `sinh(score)`, which straightens a ridge along which the parameter grows without bound.
    Sinh,
    /// `e^score` below this bound.
    Below(f64),
}

#[derive(Debug, Clone)]
pub(crate) struct Parameter {
    pub name: Cow<'static, str>,
    pub coordinate: usize,
    pub link: Link,
    /// The score is `offset + unit * coordinate`.
    pub offset: f64,
    pub unit: f64,
    /// Kept as given, since the way through the coordinate would round it.
    pub fixed: Option<f64>,
}

impl Parameter {
    pub(crate) fn new(coordinate: usize, link: Link, offset: f64, unit: f64) -> Self {
        Self { name: Cow::Borrowed(""), coordinate, link, offset, unit, fixed: None }
    }

    pub(crate) fn log(coordinate: usize, typical: f64, unit: f64) -> Self {
        Self::new(coordinate, Link::Plain(Scale::Log), typical.ln(), unit)
    }

    pub(crate) fn linear(coordinate: usize, typical: f64, unit: f64) -> Self {
        Self::new(coordinate, Link::Plain(Scale::Linear), typical, unit)
    }

    pub(crate) fn from_zero(coordinate: usize, unit: f64) -> Self {
        Self::new(coordinate, Link::FromZero(unit), 0.0, 1.0)
    }

    pub(crate) fn value(&self, x: f64) -> f64 {
        let score = self.offset + self.unit * x;
        self.fixed.unwrap_or_else(|| match self.link {
            Link::Plain(scale) => scale.value(score),
            Link::Fraction => score.exp(),
            Link::FromZero(unit) => unit * score.sinh(),
            Link::Sinh => score.sinh(),
            Link::Below(bound) => bound - score.exp(),
        })
    }

    /// The slope of the value in the coordinate.
    pub(crate) fn slope(&self, x: f64) -> f64 {
        let score = self.offset + self.unit * x;
        self.unit
            * match self.link {
                Link::Plain(scale) => scale.slope(score),
                Link::Fraction => score.exp(),
                Link::FromZero(unit) => unit * score.cosh(),
                Link::Sinh => score.cosh(),
                Link::Below(_) => -score.exp(),
            }
    }

    /// The second derivative of the value in the coordinate.
    pub(crate) fn curvature(&self, x: f64) -> f64 {
        let score = self.offset + self.unit * x;
        let per_slope = match self.link {
            Link::Plain(Scale::Linear) => 0.0,
            Link::Plain(Scale::Logit) => -(0.5 * score).tanh(),
            Link::Plain(Scale::Probit) => -score,
            Link::Plain(Scale::LogLog) => -score.exp_m1(),
            Link::Plain(Scale::Log) | Link::Fraction | Link::Below(_) => 1.0,
            Link::FromZero(_) | Link::Sinh => score.tanh(),
        };
        self.slope(x) * self.unit * per_slope
    }

    /// The coordinate that gives `value`; not finite if the parameter cannot have it.
    pub(crate) fn coordinate_of(&self, value: f64) -> f64 {
        let score = match self.link {
            Link::Plain(scale) => scale.score(value),
            Link::Fraction if value <= 1.0 => value.ln(),
            Link::FromZero(unit) if value >= 0.0 => (value / unit).asinh(),
            Link::Sinh => value.asinh(),
            Link::Below(bound) => (bound - value).ln(),
            _ => f64::NAN,
        };
        (score - self.offset) / self.unit
    }

    pub(crate) fn estimate(&self, of_coordinate: &Estimate) -> Estimate {
        let is_infinite = |x: f64| matches!(self.link, Link::Sinh) && x.abs() >= FURTHEST_SINH;
        let value = |x: f64| self.value(if is_infinite(x) { x * f64::INFINITY } else { x });
        of_coordinate.map(value, self.slope(of_coordinate.value))
    }

    fn allowed(&self) -> String {
        match self.link {
            Link::Plain(Scale::Linear) | Link::Sinh => "a finite number".to_owned(),
            Link::Plain(Scale::Log) => "positive and finite".to_owned(),
            Link::Plain(_) => "above 0 and below 1".to_owned(),
            Link::Fraction => "above 0 and at most 1".to_owned(),
            Link::FromZero(_) => "zero or more, and finite".to_owned(),
            Link::Below(bound) => format!("before the first failure, at {bound}"),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    Family(Family),
    /// A constant hazard between these times.
    Piecewise(Vec<f64>),
}

#[derive(Debug, Clone)]
pub(crate) struct Form {
    pub kind: Kind,
    pub frame: Frame,
    pub parameters: Vec<Parameter>,
}

impl Form {
    /// `parameters` come in the order of the family's names.
    pub(crate) fn new(family: Family, frame: Frame, mut parameters: Vec<Parameter>) -> Self {
        for (parameter, &name) in parameters.iter_mut().zip(family.parameter_names()) {
            parameter.name = Cow::Borrowed(name);
        }
        Self { kind: Kind::Family(family), frame, parameters }
    }

    /// A family with a [standard](Family::standard) distribution. Coordinate 0 is its location in
    /// the frame and coordinate 1 the logarithm of its spread, which the exponential holds at 0.
    pub(crate) fn location_scale(family: Family, frame: Frame) -> Self {
        let Frame { origin, unit, .. } = frame;
        let parameters = match family {
            Family::Exponential => vec![Parameter::log(0, 1.0 / origin, -unit)],
            Family::Weibull | Family::Loglogistic => {
                vec![Parameter::log(1, 1.0 / unit, -1.0), Parameter::log(0, origin, unit)]
            }
            _ => vec![Parameter::linear(0, frame.score(0.0), unit), Parameter::log(1, unit, 1.0)],
        };
        Self::new(family, frame, parameters)
    }

    pub(crate) fn family(&self) -> Option<Family> {
        match self.kind {
            Kind::Family(family) => Some(family),
            Kind::Piecewise(_) => None,
        }
    }

    /// The number of coordinates.
    pub(crate) fn dimension(&self) -> usize {
        self.parameters.len() + usize::from(self.family() == Some(Family::Exponential))
    }

    pub(crate) fn life(&self, at: &[f64]) -> Result<AnyLife> {
        let values: Vec<f64> = self.parameters.iter().map(|p| p.value(at[p.coordinate])).collect();
        match &self.kind {
            Kind::Family(family) => family.life(&values),
            Kind::Piecewise(times) => Ok(PiecewiseConstant::new(times.clone(), values)?.into()),
        }
    }

    /// The coordinates of these values, or of the fixed ones in their place.
    pub(crate) fn coordinates(&self, values: &[f64]) -> Vec<f64> {
        let mut at = vec![0.0; self.dimension()];
        for (parameter, &value) in self.parameters.iter().zip(values) {
            at[parameter.coordinate] = parameter.coordinate_of(parameter.fixed.unwrap_or(value));
        }
        at
    }

    pub(crate) fn of_coordinate(&self, coordinate: usize) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.coordinate == coordinate)
    }

    pub(crate) fn limits(&self, coordinate: usize) -> (f64, f64) {
        let parameter = self.of_coordinate(coordinate);
        match parameter.map(|parameter| parameter.link) {
            Some(Link::Sinh) if parameter.is_some_and(|parameter| parameter.fixed.is_none()) => {
                (-FURTHEST_SINH, FURTHEST_SINH)
            }
            Some(Link::Fraction) => (f64::NEG_INFINITY, 0.0),
            Some(Link::FromZero(_)) => (0.0, f64::INFINITY),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    pub(crate) fn index(&self, name: &str) -> Result<usize> {
        self.parameters.iter().position(|parameter| parameter.name == name).ok_or_else(|| {
            let names: Vec<&str> = self.parameters.iter().map(|p| p.name.as_ref()).collect();
            Error::invalid(format_args!("there is no parameter called {name:?}"))
                .with_remedy(format_args!("choose from {}", names.join(", ")))
        })
    }

    pub(crate) fn fix(mut self, fixed: &[(String, f64)]) -> Result<Self> {
        for (name, value) in fixed {
            let index = self.index(name)?;
            let parameter = &mut self.parameters[index];
            if !parameter.coordinate_of(*value).is_finite() {
                return Err(Error::parameter(name, *value, parameter.allowed()));
            }
            if parameter.fixed.replace(*value).is_some_and(|other| other != *value) {
                return Err(Error::invalid(format_args!("{name} is fixed at two values")));
            }
        }
        Ok(self)
    }

    pub(crate) fn fixed_coordinates(&self) -> Vec<usize> {
        let is_fixed = |&i: &usize| self.of_coordinate(i).is_none_or(|p| p.fixed.is_some());
        (0..self.dimension()).filter(is_fixed).collect()
    }
}
