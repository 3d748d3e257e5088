//! Units of time. A model that states several is brought to one.

use rel_num::{Result, Warning};
use rel_structure::Operation;
use rustc_hash::FxHashMap;

use super::xml::Element;
use crate::codes;

const HOURS_IN_A_YEAR: f64 = 8760.0;
/// Failures in an hour, at one fit.
const FIT: f64 = 1e-9;

/// The hours in a unit's time, and the power of that time in it.
fn time_in(element: &Element) -> Option<(f64, i32)> {
    match element.optional("unit")? {
        "hours" => Some((1.0, 1)),
        "hours-1" => Some((1.0, -1)),
        "years" => Some((HOURS_IN_A_YEAR, 1)),
        "years-1" => Some((HOURS_IN_A_YEAR, -1)),
        "fit" => Some((1.0 / FIT, -1)),
        _ => None,
    }
}

pub(super) fn is_law(operation: Operation) -> bool {
    matches!(
        operation,
        Operation::Exponential | Operation::Glm | Operation::Weibull | Operation::PeriodicTest
    )
}

/// A power of an hour or of a year.
#[derive(Debug, Clone, Copy)]
pub(super) struct Unit {
    pub hours: f64,
    power: i32,
}

impl Unit {
    /// That of a parameter, with the factor that takes its number to it: a fit is a rate per hour.
    pub(super) fn stated(parameter: &Element) -> Option<(Self, f64)> {
        let (hours, power) = time_in(parameter)?;
        Some(if hours > HOURS_IN_A_YEAR {
            (Self { hours: 1.0, power }, FIT)
        } else {
            (Self { hours, power }, 1.0)
        })
    }

    pub(super) fn has_time(self) -> bool {
        self.power != 0
    }

    pub(super) fn is_yearly(self) -> bool {
        self.has_time() && self.hours == HOURS_IN_A_YEAR
    }

    pub(super) fn of_time(self) -> Self {
        Self { power: 1, ..self }
    }

    /// That of the result of an operation on arguments in these units.
    pub(super) fn after(operation: Operation, arguments: &[Option<Self>]) -> Option<Self> {
        use Operation::{
            Abs, Add, Div, Gamma, Histogram, Ite, Lognormal, Max, Mean, Min, Mul, Neg, Normal, Sub,
            Switch, Uniform,
        };

        let first = *arguments.iter().flatten().next()?;
        let mut powers = arguments.iter().map(|unit| unit.map_or(0, |unit| unit.power));
        let power = match operation {
            Mul => powers.fold(0, i32::saturating_add),
            Div => powers.reduce(i32::saturating_sub)?,
            Neg | Add | Sub | Abs | Min | Max | Mean | Ite | Switch | Uniform | Normal
            | Lognormal | Gamma | Histogram => powers.find(|&power| power != 0)?,
            _ => 0,
        };
        (power != 0).then_some(Self { power, ..first })
    }
}

/// The unit of time in which a model is solved.
#[derive(Default)]
pub(super) struct Units {
    /// The hours in it; none if nothing is converted.
    hours: Option<f64>,
    /// The hours in the unit that is then taken for granted.
    unconverted: f64,
    pub warning: Option<Warning>,
}

/// What a model says of time.
#[derive(Default)]
struct Survey<'a> {
    of_parameters: Vec<f64>,
    of_mission: Vec<f64>,
    has_mission_time: bool,
    /// The operands of products, and whether each divides.
    factors: Vec<(&'a Element<'a>, bool)>,
    /// The expressions of the parameters that state no unit of time.
    numbers: FxHashMap<&'a str, &'a Element<'a>>,
}

impl<'a> Survey<'a> {
    fn visit(&mut self, element: &'a Element<'a>) -> Result<()> {
        const OTHER_UNITS: [&str; 4] = ["bool", "int", "float", "demands"];

        let note = |stated: &mut Vec<f64>| {
            stated
                .extend(time_in(element).map(|unit| unit.0).filter(|hours| !stated.contains(hours)))
        };
        match element.tag.as_str() {
            "define-parameter" => {
                note(&mut self.of_parameters);
                let body = element.children.first().filter(|_| time_in(element).is_none());
                self.numbers.extend(element.optional("name").zip(body));
            }
            "system-mission-time" => {
                self.has_mission_time = true;
                note(&mut self.of_mission);
            }
            tag @ ("mul" | "div") => {
                let operands = element.children.iter().enumerate();
                self.factors
                    .extend(operands.map(|(index, operand)| (operand, tag == "div" && index > 0)));
            }
            _ => {}
        }

        if let Some(unit) = element
            .optional("unit")
            .filter(|unit| time_in(element).is_none() && !OTHER_UNITS.contains(unit))
        {
            let text = format!("the unit {unit:?} is not one of Open-PSA's");
            if ["year", "hour", "day", "month", "week", "min", "sec"]
                .iter()
                .any(|time| unit.contains(time))
                && !self.of_parameters.is_empty()
            {
                return Err(element
                    .place
                    .invalid(text)
                    .with_remedy("use hours, hours-1, years, years-1 or fit"));
            }
        }
        element.children.iter().try_for_each(|child| self.visit(child))
    }

    /// The value of a small product of plain numbers.
    fn constant(&self, element: &Element, depth: usize) -> Option<f64> {
        let mut operands =
            element.children.iter().map(|operand| self.constant(operand, depth.checked_sub(1)?));
        match element.tag.as_str() {
            "parameter" => {
                self.constant(self.numbers.get(element.optional("name")?)?, depth.checked_sub(1)?)
            }
            _ if element.children.len() > 3 => None,
            "mul" => operands.product(),
            "div" => operands
                .next()?
                .zip(operands.product())
                .map(|(first, rest): (f64, f64)| first / rest),
            _ => element.optional("value")?.parse().ok(),
        }
    }

    /// A division by about the hours or the days in one of the model's units, which converts by
    /// hand.
    fn conversion_by_hand(&self) -> Option<&'a Element<'a>> {
        /// A year may have 365 days, 365.25 or 366.
        const ALIKE: f64 = 0.004;

        let units =
            || self.of_parameters.iter().chain(&self.of_mission).filter(|&&hours| hours > 1.0);
        let converts = |&&(operand, divides): &&(&Element, bool)| {
            let divisor = self
                .constant(operand, 4)
                .map_or(f64::NAN, |value| if divides { value } else { value.recip() });
            units().any(|hours| {
                [divisor, 24.0 * divisor]
                    .iter()
                    .any(|divisor| (divisor / hours - 1.0).abs() < ALIKE)
            })
        };
        self.factors.iter().find(converts).map(|factor| factor.0)
    }
}

impl Units {
    /// Time is in years if the mission time is, or if that has no unit and all else is in years.
    /// Otherwise it is in hours.
    pub(super) fn of(roots: &[Element]) -> Result<Self> {
        let mut survey = Survey::default();
        roots.iter().try_for_each(|root| survey.visit(root))?;

        let deciding =
            if survey.of_mission.is_empty() { &survey.of_parameters } else { &survey.of_mission };
        let hours = if *deciding == [HOURS_IN_A_YEAR] { HOURS_IN_A_YEAR } else { 1.0 };
        let is_mixed =
            survey.of_parameters.iter().chain(&survey.of_mission).any(|&own| own != hours);
        let unconverted = |text: &str| {
            Ok(Self {
                hours: None,
                unconverted: hours,
                warning: Some(Warning::new(codes::TIME_UNIT_ASSUMED, text)),
            })
        };

        match survey.conversion_by_hand() {
            Some(_) if is_mixed && survey.of_parameters.len() == 1 => unconverted(
                "the model seems to convert its units of time itself, so its parameters are \
                     taken as they are written",
            ),
            Some(literal) if is_mixed => Err(literal
                .invalid(
                    "seems to convert units by hand, in a model whose parameters state several \
                     units",
                )
                .with_remedy(
                    "remove that factor, since stated units are converted, or remove the units",
                )),
            None if hours > 1.0 && survey.has_mission_time && survey.of_mission.is_empty() => {
                unconverted(
                    "the parameters are in years, so times are taken in years. For hours, give \
                 <system-mission-time> the unit \"hours\"",
                )
            }
            _ => Ok(Self { hours: is_mixed.then_some(hours), unconverted: hours, warning: None }),
        }
    }

    /// The factor that takes a number from this unit to the model's.
    pub(super) fn factor(&self, unit: Unit) -> f64 {
        self.hours.map_or(1.0, |hours| (unit.hours / hours).powi(unit.power))
    }

    /// The factor of a fit applies only where units are converted.
    pub(super) fn converts(&self) -> bool {
        self.hours.is_some()
    }

    /// The unit of the mission time.
    pub(super) fn of_time(&self) -> Unit {
        Unit { hours: self.hours.unwrap_or(self.unconverted), power: 1 }
    }
}
