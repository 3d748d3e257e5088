//! What a TOML model says of one component.

use std::path::Path;

use rel_dist::{AnyLife, HazardShape, Life};
use rel_num::{Error, Result};
use rel_structure::{
    BasicEvent, Chance, ComponentModel, Expression, Operation, ProofTested, StateDistribution,
    UncertainLife,
};
use rustc_hash::FxHashMap;
use toml::Value;

use super::{Open, with_complement};
use crate::saved::{parse_life_with, parse_saved_life};
use crate::saved_doubt::saved_doubt;

pub(super) const TEST_KEYS: [&str; 5] =
    ["test_interval", "first_test", "coverage", "full_test_interval", "repair_time"];

pub(super) fn number(value: &Value) -> Result<f64> {
    let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
    number.ok_or_else(|| {
        Error::invalid(format_args!("expected a number, not a {}", value.type_str()))
    })
}

/// Reads components. A saved fit is opened once, so the components that name it share its doubt.
pub(super) struct Components<'a> {
    open: Open<'a>,
    fits: FxHashMap<String, (AnyLife, Option<UncertainLife>)>,
    /// The fits whose doubt is not carried.
    pub taken_as_certain: Vec<String>,
}

impl<'a> Components<'a> {
    pub(super) fn new(open: Open<'a>) -> Self {
        Self { open, fits: FxHashMap::default(), taken_as_certain: Vec::new() }
    }

    /// `folder` is that of the model's file.
    pub(super) fn read(&mut self, mut value: Value, folder: &Path) -> Result<BasicEvent> {
        let tests = TEST_KEYS.map(|key| value.as_table_mut().and_then(|table| table.remove(key)));
        let (model, doubt) = self.model(&value, folder)?;

        let event: BasicEvent = match (model, tests) {
            (model, [None, None, None, None, None]) => model.into(),
            (ComponentModel::Life(life), [None, None, None, None, Some(repair)]) => {
                let rate = rate_of(&life).ok_or_else(|| {
                    Error::invalid(
                        "beside tested parts, one whose failures show at once needs an exponential \
                     life",
                    )
                })?;
                let arguments = [0.0, rate, repair_rate(&repair)?]
                    .map(Expression::from)
                    .into_iter()
                    .chain([Expression::time()]);
                return BasicEvent::new(Expression::new(Operation::Glm, arguments)?);
            }
            (ComponentModel::Life(life), [Some(interval), first, coverage, full, repair]) => {
                tested(
                    ProofTested::new(life, number(&interval)?)?,
                    [first, coverage, full, repair],
                )?
                .into()
            }
            _ => {
                return Err(Error::invalid(
                    "a part that is tested needs a life and a test_interval",
                )
                .with_remedy(
                    "write both, as in { life = \"exponential(rate=2e-6)\", test_interval = 8760 }",
                ));
            }
        };
        Ok(doubt.into_iter().fold(event, BasicEvent::with_uncertain_life))
    }

    fn model(
        &mut self,
        value: &Value,
        folder: &Path,
    ) -> Result<(ComponentModel, Option<UncertainLife>)> {
        let (kind, value) = match value {
            Value::Table(table) => match table.iter().next() {
                Some((kind, value)) if table.len() == 1 => (kind.as_str(), value),
                _ => ("", value),
            },
            Value::String(_) => ("life", value),
            Value::Array(_) => ("states", value),
            _ => ("reliability", value),
        };

        let model = match (kind, value) {
            ("reliability" | "unreliability", _) => {
                let [given, rest] = with_complement(number(value)?, kind)?;
                let [up, down] = if kind == "reliability" { [given, rest] } else { [rest, given] };
                ComponentModel::Fixed(Chance::new(up, down)?)
            }
            ("life", Value::String(text))
                if text.trim_start().starts_with(|c: char| c.is_ascii_digit()) =>
            {
                return Err(Error::invalid(format_args!("{text:?} is text, not a number"))
                    .with_remedy("write a reliability without quotes, as in 0.95"));
            }
            ("life", Value::String(text)) => return self.life(text, folder),
            ("states", Value::Array(states)) => {
                let states: Vec<f64> = states.iter().map(number).collect::<Result<_>>()?;
                ComponentModel::States(StateDistribution::new(states)?)
            }
            _ => {
                let keys = value
                    .as_table()
                    .map_or(vec![kind], |table| table.keys().map(String::as_str).collect());
                return Err(Error::invalid(format_args!(
                    "a component cannot be read from {keys:?}"
                ))
                .with_remedy(format_args!(
                    "give one of reliability, unreliability, life and states, and besides at \
                     most a cost, the keys of a plant, {}",
                    TEST_KEYS.join(", ")
                )));
            }
        };
        Ok((model, None))
    }

    /// The time that some work or a delivery takes.
    pub(super) fn duration(&mut self, text: &str, folder: &Path) -> Result<AnyLife> {
        parse_life_with(text, |name| parse_saved_life(name, &(self.open)(&folder.join(name))?))
    }

    fn life(
        &mut self,
        text: &str,
        folder: &Path,
    ) -> Result<(ComponentModel, Option<UncertainLife>)> {
        let is_one_fit = text.trim_start().starts_with('@');
        let mut doubt = None;
        let life = parse_life_with(text, |name| {
            let path = folder.join(name);
            let key = path.display().to_string();
            if !self.fits.contains_key(&key) {
                let saved = (self.open)(&path)?;
                self.fits.insert(
                    key.clone(),
                    (parse_saved_life(&key, &saved)?, saved_doubt(name, &saved)),
                );
            }

            let (life, own_doubt) = self.fits[&key].clone();
            doubt = own_doubt.filter(|_| is_one_fit);
            if doubt.is_none() && !self.taken_as_certain.iter().any(|known| known == name) {
                self.taken_as_certain.push(name.to_owned());
            }
            Ok(life)
        })?;
        Ok((ComponentModel::Life(life), doubt))
    }
}

fn tested(
    mut part: ProofTested,
    [first, coverage, full, repair]: [Option<Value>; 4],
) -> Result<ProofTested> {
    if let Some(first) = first {
        part = part.with_first_test(number(&first)?)?;
    }

    let full = full.as_ref().map(number).transpose()?;
    match coverage {
        Some(coverage) => {
            part = part.with_coverage(number(&coverage)?, full.unwrap_or(f64::INFINITY))?
        }
        None if full.is_some() => {
            return Err(Error::invalid(
                "full_test_interval needs a coverage, or the other tests find all",
            ));
        }
        None => {}
    }

    match repair {
        Some(repair) => part.with_repair_rate(repair_rate(&repair)?),
        None => Ok(part),
    }
}

fn rate_of(time: &AnyLife) -> Option<f64> {
    let is_exponential =
        time.hazard_shape() == Some(HazardShape::Constant) && time.support().lower == 0.0;
    is_exponential.then(|| time.mean().recip())
}

fn repair_rate(time: &Value) -> Result<f64> {
    let time = time.as_str().map(str::parse::<AnyLife>).transpose()?;
    time.as_ref().and_then(rate_of).ok_or_else(|| {
        Error::invalid("in a safety function, a repair_time must be exponential")
            .with_remedy("write it as \"exponential(mean=8)\"")
    })
}
