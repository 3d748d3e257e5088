//! Units of time. A model that states several is brought to one.

use rel_num::{Result, Warning};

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

/// The unit of time in which a model is solved.
#[derive(Default)]
pub(super) struct Units {
    /// The hours in it; none if nothing is converted.
    hours: Option<f64>,
    pub warning: Option<Warning>,
}

/// What a model says of time.
#[derive(Default)]
struct Survey<'a> {
    of_parameters: Vec<f64>,
    of_mission: Vec<f64>,
    has_mission_time: bool,
    /// The numbers by which something is multiplied or divided, each as the greater of itself and
    /// its reciprocal, and whether it divides.
    factors: Vec<(f64, bool, &'a Element<'a>)>,
}

impl<'a> Survey<'a> {
    fn visit(&mut self, element: &'a Element<'a>) -> Result<()> {
        const OTHER_UNITS: [&str; 4] = ["bool", "int", "float", "demands"];

        let note = |stated: &mut Vec<f64>| {
            stated
                .extend(time_in(element).map(|unit| unit.0).filter(|hours| !stated.contains(hours)))
        };
        match element.tag.as_str() {
            "define-parameter" => note(&mut self.of_parameters),
            "system-mission-time" => {
                self.has_mission_time = true;
                note(&mut self.of_mission);
            }
            tag @ ("mul" | "div") => {
                for (index, operand) in element.children.iter().enumerate() {
                    if let Some(value) =
                        operand.optional("value").and_then(|text| text.parse::<f64>().ok())
                    {
                        let divides = (tag == "div" && index > 0) != (value < 1.0);
                        self.factors.push((value.max(value.recip()), divides, operand));
                    }
                }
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

    /// A division by about the hours in one of the model's units, which converts by hand.
    fn conversion_by_hand(&self) -> Option<&'a Element<'a>> {
        /// A year may have 365 days, 365.25 or 366.
        const ALIKE: f64 = 0.004;

        let units =
            || self.of_parameters.iter().chain(&self.of_mission).filter(|&&hours| hours > 1.0);
        let converts = |factor: f64| units().any(|hours| (factor / hours - 1.0).abs() < ALIKE);
        self.factors
            .iter()
            .find(|&&(factor, divides, _)| divides && converts(factor))
            .map(|factor| factor.2)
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
            Ok(Self { hours: None, warning: Some(Warning::new(codes::TIME_UNIT_ASSUMED, text)) })
        };

        match survey.conversion_by_hand() {
            Some(_) if is_mixed && survey.of_parameters.len() == 1 => {
                unconverted("the model seems to convert its units of time itself, so its parameters are taken as they are written")
            }
            Some(literal) if is_mixed => Err(literal
                .invalid("seems to convert units by hand, in a model whose parameters state several units")
                .with_remedy("remove that factor, since stated units are converted, or remove the units")),
            None if hours > 1.0 && survey.has_mission_time && survey.of_mission.is_empty() => unconverted(
                "the parameters are in years, so times are taken in years. For hours, give <system-mission-time> the unit \"hours\"",
            ),
            _ => Ok(Self { hours: is_mixed.then_some(hours), warning: None }),
        }
    }

    /// The factor that takes a parameter from its own unit of time to the model's, if it states one.
    pub(super) fn factor(&self, parameter: &Element) -> Option<f64> {
        let (own, power) = time_in(parameter)?;
        Some(self.hours.map_or(1.0, |hours| (own / hours).powi(power)))
    }
}
