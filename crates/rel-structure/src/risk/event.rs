//! Basic events, and their states over time.

use rel_dist::{AnyLife, Exponential, Life, Weibull};
use rel_num::{Error, Result, check, format};

use super::doubt::Doubt;
use super::expression::Tape;
use super::periodic::{PeriodicTest, State};
use super::tested::{Prepared, Shocks, times_of};
use super::{Expression, Operation, ProofTested};
use crate::{Chance, ComponentModel};

/// A formula may pass 1 by so much.
const ROUNDING: f64 = 1e-12;

/// A failure whose chance is known at any time. It converts from a [`ComponentModel`], a [`Chance`]
/// and a [`ProofTested`] part.
#[derive(Debug, Clone)]
pub struct BasicEvent {
    pub(super) kind: Kind,
    /// The kind holds only what is true at the means.
    pub(super) doubt: Option<Doubt>,
}

#[derive(Debug, Clone)]
pub(super) enum Kind {
    Known(ComponentModel),
    /// Of the time, and no life.
    Formula(Expression),
    Tested(ProofTested),
    Shocks(Shocks),
    Unknown,
}

impl From<ComponentModel> for BasicEvent {
    fn from(model: ComponentModel) -> Self {
        Self { kind: Kind::Known(model), doubt: None }
    }
}

impl From<Chance> for BasicEvent {
    fn from(chance: Chance) -> Self {
        ComponentModel::Fixed(chance).into()
    }
}

impl From<ProofTested> for BasicEvent {
    fn from(part: ProofTested) -> Self {
        Self { kind: Kind::Tested(part), doubt: None }
    }
}

/// The life in an exponential or a Weibull law; none for a rate of 0, or another operation.
fn life_of(operation: Operation, x: &[f64]) -> Result<Option<AnyLife>> {
    Ok(match operation {
        Operation::Exponential if x[0] != 0.0 => Some(Exponential::new(x[0])?.into()),
        Operation::Weibull => Some(Weibull::new(x[1], x[0])?.with_location(x[2])?.into()),
        _ => None,
    })
}

impl BasicEvent {
    /// One that has no probability yet. A model with it still has its cut sets.
    pub fn unknown() -> Self {
        Self { kind: Kind::Unknown, doubt: None }
    }

    /// One whose probability is an expression. An exponential or a Weibull law at the mission time
    /// makes it a life.
    ///
    /// # Errors
    ///
    /// If an argument of such a law is out of range, or a probability that does not depend on the
    /// time is.
    pub fn new(probability: Expression) -> Result<Self> {
        let fixed = |chance: Chance| Kind::Known(ComponentModel::Fixed(chance));
        let kind = if !probability.has_time() {
            fixed(Self::fixed_chance(&probability)?)
        } else {
            match probability.law() {
                Some((Operation::Exponential, x)) if x[0] == 0.0 => fixed(Chance::WORKS),
                Some((operation, x)) => match life_of(operation, &x)? {
                    Some(life) => Kind::Known(ComponentModel::Life(life)),
                    None => Kind::Formula(probability.clone()),
                },
                None => Kind::Formula(probability.clone()),
            }
        };
        Ok(Self {
            kind,
            doubt: probability.has_deviates().then_some(Doubt::Probability(probability)),
        })
    }

    /// A law keeps the precision of both tails.
    fn fixed_chance(probability: &Expression) -> Result<Chance> {
        if let Some((operation, arguments)) = probability.parts() {
            let x: Vec<f64> = arguments.iter().map(|argument| argument.value(0.0)).collect();
            if let Some(life) = life_of(operation, &x)? {
                let time = check::non_negative("the time", x[x.len() - 1])?;
                return Chance::from_cumulative_hazard(life.cumulative_hazard(time));
            }
        }
        Chance::failing(check::probability("the probability", probability.value(0.0))?)
    }

    /// Whether it has a probability.
    pub fn is_known(&self) -> bool {
        !matches!(self.kind, Kind::Unknown)
    }

    /// Whether its probability depends on the time.
    pub fn has_time(&self) -> bool {
        !matches!(
            self.kind,
            Kind::Unknown | Kind::Known(ComponentModel::Fixed(_) | ComponentModel::States(_))
        )
    }

    /// Its chance at one time.
    ///
    /// # Errors
    ///
    /// If it has none, or an expression gives no probability.
    pub fn chance(&self, time: f64) -> Result<Chance> {
        let names = ["the event".to_owned()];
        Ok(Timeline::new(&names, std::slice::from_ref(self), Some(time), 1.0)?.chances(time)?[0])
    }
}

pub(super) fn needs_time() -> Error {
    Error::invalid("the probabilities depend on the time")
        .with_remedy("give the time at which to evaluate them")
        .suggest("at", "1000")
}

/// Events that are ready to be evaluated at any time up to a horizon.
pub(super) struct Timeline<'a> {
    names: &'a [String],
    events: &'a [BasicEvent],
    stretch: f64,
    tape: Tape,
    prepared: Vec<Ready>,
}

enum Ready {
    AsItIs,
    Register(usize),
    Tested(Prepared),
}

impl<'a> Timeline<'a> {
    /// `stretch` multiplies the intervals of tests. With no horizon, no event may need a time.
    pub(super) fn new(
        names: &'a [String],
        events: &'a [BasicEvent],
        horizon: Option<f64>,
        stretch: f64,
    ) -> Result<Self> {
        let horizon = match horizon {
            Some(horizon) => check::finite("time", horizon)?,
            None if events.iter().any(BasicEvent::has_time) => return Err(needs_time()),
            None => 0.0,
        };

        let mut tape = Tape::default();
        let mut prepared = Vec::with_capacity(events.len());
        for (name, event) in names.iter().zip(events) {
            prepared.push(match &event.kind {
                Kind::Unknown => {
                    return Err(Error::no_answer(format_args!("{name} has no probability")));
                }
                Kind::Formula(formula) => Ready::Register(tape.add(formula, name)),
                Kind::Tested(part) => {
                    Ready::Tested(part.prepare(horizon, stretch).map_err(|error| error.at(name))?)
                }
                _ => Ready::AsItIs,
            });
        }
        Ok(Self { names, events, stretch, tape, prepared })
    }

    pub(super) fn chances(&self, time: f64) -> Result<Vec<Chance>> {
        let registers = self.tape.at(time, self.stretch);
        let chance = |index: usize| {
            let State { up, down, .. } = self.state(index, time, &registers);
            if !(0.0..=1.0 + ROUNDING).contains(&down) {
                let [name, time] = [&self.names[index], &format::rounded(time, 6)];
                let what = if down.is_nan() {
                    "an argument out of range".to_owned()
                } else {
                    format!("the probability {down}")
                };
                return Err(Error::invalid(format_args!("at time {time}, {name} has {what}")));
            }
            Ok(Chance { up: up.max(0.0), down: down.min(1.0) }.balanced())
        };
        (0..self.events.len()).map(chance).collect()
    }

    /// For each event, the rate at which it occurs times the chance that it has not.
    pub(super) fn intensities(&self, time: f64) -> Vec<f64> {
        let registers = self.tape.at(time, self.stretch);
        let intensity = |index: usize| match &self.events[index].kind {
            Kind::Formula(formula) => self.intensity_of(formula, time),
            _ => self.state(index, time, &registers).intensity,
        };
        (0..self.events.len()).map(intensity).collect()
    }

    /// A formula's intensity is left at 0.
    fn state(&self, index: usize, time: f64, registers: &[f64]) -> State {
        let steady = |Chance { up, down }| State { up, down, intensity: 0.0 };
        match (&self.events[index].kind, &self.prepared[index]) {
            (_, Ready::Register(register)) => {
                steady(Chance { up: 1.0 - registers[*register], down: registers[*register] })
            }
            (_, Ready::Tested(part)) => part.at(time.max(0.0)),
            (Kind::Shocks(shocks), _) => shocks.at(time, self.stretch),
            (Kind::Known(ComponentModel::Fixed(chance)), _) => steady(*chance),
            (Kind::Known(ComponentModel::States(states)), _) => steady(states.at_least(1)),
            (Kind::Known(ComponentModel::Life(life)), _) => State {
                intensity: life.pdf(time),
                ..steady(Chance::after(life.cumulative_hazard(time)))
            },
            _ => steady(Chance { up: f64::NAN, down: f64::NAN }),
        }
    }

    fn intensity_of(&self, formula: &Expression, time: f64) -> f64 {
        /// Of the time, for the slope of a formula that is no law: it leaves about ten digits.
        const STEP: f64 = 1e-5;

        match formula.law() {
            Some((Operation::Glm, x)) => return x[1] * (1.0 - formula.value(time)),
            Some((Operation::PeriodicTest, x)) => {
                return PeriodicTest::of_arguments(&x, self.stretch)
                    .map_or(f64::NAN, |unit| unit.at(time).intensity);
            }
            _ => {}
        }

        // A share of a law, as of a common cause, occurs that much less often.
        if let Some((Operation::Mul, factors)) = formula.parts()
            && let [law] = factors.iter().filter(|factor| factor.has_time()).collect::<Vec<_>>()[..]
        {
            let others = factors.iter().filter(|factor| !factor.has_time());
            return others.map(|factor| factor.value(time)).product::<f64>()
                * self.intensity_of(law, time);
        }

        // Any other is taken to rise only by failures.
        let [before, after] = [1.0 - STEP, 1.0 + STEP].map(|share| formula.value(share * time));
        ((after - before) / (2.0 * STEP * time)).max(0.0)
    }

    /// The shortest interval of the tests that the stretch acts on.
    pub(super) fn shortest_interval(&self) -> Option<f64> {
        let of_parts = self.events.iter().filter_map(|event| match &event.kind {
            Kind::Tested(part) => Some(self.stretch * part.interval()),
            _ => None,
        });
        of_parts.chain(self.tape.tests(self.stretch).map(|unit| unit.interval())).reduce(f64::min)
    }

    /// The times from 0 to the horizon between which all chances are smooth, as far as is known.
    pub(super) fn knots(&self, horizon: f64) -> Result<Vec<f64>> {
        let mut series: Vec<[f64; 2]> =
            self.tape.locations().map(|time| [time, f64::INFINITY]).collect();
        for unit in self.tape.tests(self.stretch) {
            series.extend(unit.first_jumps().map(|first| [first, unit.interval()]));
        }
        for event in self.events {
            match &event.kind {
                Kind::Tested(part) => series.extend(part.series(self.stretch)),
                Kind::Known(ComponentModel::Life(life)) => {
                    let times = life
                        .breakpoints()
                        .into_iter()
                        .chain(life.atoms().into_iter().map(|atom| atom.time));
                    series.extend(times.map(|time| [time, f64::INFINITY]));
                }
                _ => {}
            }
        }
        times_of(series.into_iter(), horizon)
    }
}
