//! One component's lives, and what a plan would do for it.

use std::sync::Arc;

use rel_dist::Life;
use rel_num::{Error, Result};
use rel_stats::{Estimate, LifeData, Observation};
use serde::Serialize;

use super::{OrderKind, OrderTally};
use crate::ReplacementDecision;

const DAYS_IN_A_YEAR: f64 = 365.25;

/// The events and lives of one component, over all the units that have orders on it.
#[derive(Debug, Clone)]
pub struct ComponentRecord {
    pub(super) name: Arc<str>,
    pub(super) tally: OrderTally,
    pub(super) positions: u64,
    /// Position by position, and in order within each.
    pub(super) lives: Vec<PositionLife>,
    pub(super) running: Vec<RunningPosition>,
}

/// The time from one renewal of a position to the next, or to the end of its record.
#[derive(Debug, Clone)]
pub struct PositionLife {
    pub(super) unit: Arc<str>,
    pub(super) start: f64,
    pub(super) end: f64,
    pub(super) entry: f64,
    pub(super) ended_by: Option<OrderKind>,
    pub(super) place: (u16, u32),
    /// When the position was installed; NaN if that is not known.
    pub(super) installed: f64,
    /// Its last preventive event or else its installation, likewise.
    pub(super) overhauled: f64,
}

/// A position that is in service at the end of the record.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RunningPosition {
    /// Its unit.
    pub unit: Arc<str>,
    /// The time since its last event.
    pub age: f64,
    /// How much it ages in a day: 1, or the mean pace of its unit's meter, which is NaN without two
    /// dated readings.
    pub pace: f64,
}

/// What the positions of a component that are in service cost in a year, in the long run.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct YearlyCosts {
    /// If failures and preventive work go on as often as in the record.
    pub as_recorded: f64,
    /// If every part runs to failure.
    pub run_to_failure: f64,
    /// Under the decision.
    pub planned: f64,
    /// What the decision saves against running to failure, with credible bounds.
    pub saving: Estimate,
}

impl PositionLife {
    /// Its unit.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// The date or the meter reading at which it began.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The one at which it ended.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// Its length.
    pub fn age(&self) -> f64 {
        self.end - self.start
    }

    /// The age from which it was watched.
    pub fn entry(&self) -> f64 {
        self.entry
    }

    /// Whether it ended in a failure.
    pub fn failed(&self) -> bool {
        self.ended_by == Some(OrderKind::Corrective)
    }

    /// The file and the line of the order that ended it, unless the end of the record did.
    pub fn place(&self) -> Option<(u16, u32)> {
        self.ended_by.map(|_| self.place)
    }

    pub(super) fn observation(&self) -> Observation {
        let seen = match self.failed() {
            true => Observation::failure(self.age()),
            false => Observation::suspension(self.age()),
        };
        seen.with_entry(self.entry)
    }
}

impl RunningPosition {
    /// The chance that it fails within so many days, if it has this life.
    pub fn chance_of_failure(&self, life: &dyn Life, days: f64) -> f64 {
        -(-life.hazard_increment(self.age, days * self.pace)).exp_m1()
    }

    /// The days until it reaches an age, which are negative if it is older.
    pub fn days_until(&self, age: f64) -> f64 {
        (age - self.age) / self.pace
    }
}

impl ComponentRecord {
    pub(super) fn new(name: Arc<str>) -> Self {
        let tally = OrderTally::default();
        Self { name, tally, positions: 0, lives: Vec::new(), running: Vec::new() }
    }

    pub(super) fn add(&mut self, life: Option<PositionLife>) {
        if let Some(life) = life {
            self.tally.watch(life.age() - life.entry, u64::from(life.failed()));
            self.lives.push(life);
        }
    }

    /// Its name; `None` for the orders that name no component, and so make no lives.
    pub fn name(&self) -> Option<&str> {
        Some(&*self.name).filter(|name| !name.is_empty())
    }

    /// Its counts, costs and downtimes.
    pub fn tally(&self) -> &OrderTally {
        &self.tally
    }

    /// The number of units that have an order on it.
    pub fn positions(&self) -> u64 {
        self.positions
    }

    /// Its lives, position by position.
    pub fn lives(&self) -> &[PositionLife] {
        &self.lives
    }

    /// Its positions that are still in service.
    pub fn running(&self) -> &[RunningPosition] {
        &self.running
    }

    /// Its lives as data to fit.
    ///
    /// # Errors
    ///
    /// If it has none.
    pub fn life_data(&self) -> Result<LifeData> {
        if self.lives.is_empty() {
            return Err(Error::no_answer("no life has a known start"));
        }
        LifeData::new(self.lives.iter().map(PositionLife::observation))
    }

    /// The yearly costs at the decision's prices, unless the orders do not tell how fast the
    /// positions age. A position of unknown pace counts as one of the mean pace.
    pub fn yearly_costs(&self, decision: &ReplacementDecision) -> Option<YearlyCosts> {
        let paces = self.running.iter().map(|position| position.pace).filter(|pace| !pace.is_nan());
        let mean_pace = paces.clone().sum::<f64>() / paces.count() as f64;
        let ageing = DAYS_IN_A_YEAR * mean_pace * self.running.len() as f64;

        let costs = decision.costs();
        let cost_of = |life: &PositionLife| match life.ended_by {
            Some(OrderKind::Corrective) => costs.failure(),
            Some(OrderKind::Preventive) => costs.planned(),
            None => 0.0,
        };
        let spent: f64 = self.lives.iter().map(cost_of).sum();

        let share = decision.saving();
        let planned = ageing * decision.cost_rate().value;
        let run_to_failure = planned / (1.0 - share.value);
        let bounds = (share.lower * run_to_failure, share.upper * run_to_failure);
        ageing.is_finite().then(|| YearlyCosts {
            as_recorded: ageing * spent / self.tally.exposure(),
            run_to_failure,
            planned,
            saving: Estimate::new(run_to_failure - planned, None, bounds),
        })
    }
}
