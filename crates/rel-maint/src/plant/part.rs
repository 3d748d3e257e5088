//! The parts of a plant, and the crews and shelves that serve them.

use rel_dist::AnyLife;
use rel_num::{Error, Result, check};

/// One part of a [`Plant`](super::Plant). All but its life is optional, and set through the fields.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Its life from new.
    pub life: AnyLife,
    /// The time that the work of a repair takes. It must be given before the plant is solved.
    pub repair_time: Option<AnyLife>,
    /// The crew for whose turn work waits. Without one, it starts at once.
    pub crew: Option<String>,
    /// The shelf from which each repair or replacement first takes a spare.
    pub spare: Option<String>,
    /// The flow that it passes while it runs; by default any.
    pub capacity: f64,
    /// The share of its age that a repair leaves: by default 0, which makes it new, and at most 1.
    pub age_kept: f64,
    /// The age since it was new at which it is replaced.
    pub replace_at: Option<f64>,
    /// The interval of the calendar at which it is replaced, unless work on it is already due.
    pub replace_every: Option<f64>,
    /// The time for which a planned replacement stops it; by default none. It runs on until its
    /// spare and its crew are there.
    pub replacement_time: Option<AnyLife>,
    /// The tests, if its failures stay hidden until one.
    pub tests: Option<Tests>,
    /// The cost of a repair.
    pub repair_cost: f64,
    /// The cost of a planned replacement.
    pub replacement_cost: f64,
}

/// The tests of a [`Part`], which take no time and need no crew.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Tests {
    /// The time between them.
    pub interval: f64,
    /// The time of the first; by default the interval.
    pub first: f64,
    /// The share of failures that they find; by default all.
    pub coverage: f64,
    /// The interval of the full tests that find the others; by default infinite.
    pub full_interval: f64,
    /// The cost of one, which is spread evenly over the interval.
    pub cost: f64,
}

impl Tests {
    /// Tests at this interval.
    pub fn every(interval: f64) -> Self {
        Self { interval, first: interval, coverage: 1.0, full_interval: f64::INFINITY, cost: 0.0 }
    }

    /// When a failure at this time is found. `draw` is uniform from 0 to 1.
    pub(super) fn finding(&self, time: f64, draw: f64) -> f64 {
        let next = |first: f64, interval: f64| {
            if time <= first {
                first
            } else {
                first + interval * ((time - first) / interval).ceil()
            }
        };
        if draw <= self.coverage {
            next(self.first, self.interval)
        } else {
            next(self.full_interval, self.full_interval)
        }
    }
}

impl Part {
    /// A part with this life.
    pub fn new(life: impl Into<AnyLife>) -> Self {
        Self {
            life: life.into(),
            repair_time: None,
            crew: None,
            spare: None,
            capacity: f64::INFINITY,
            age_kept: 0.0,
            replace_at: None,
            replace_every: None,
            replacement_time: None,
            tests: None,
            repair_cost: 0.0,
            replacement_cost: 0.0,
        }
    }

    /// Checks its numbers.
    ///
    /// # Errors
    ///
    /// If one is out of range, or it has a time or a cost for replacements that are never planned.
    pub fn check(&self) -> Result<()> {
        let above_zero = |name: &str, value: f64| {
            if value > 0.0 { Ok(value) } else { Err(Error::parameter(name, value, "positive")) }
        };
        above_zero("capacity", self.capacity)?;
        check::probability("age_kept", self.age_kept)?;
        check::non_negative("repair_cost", self.repair_cost)?;
        check::non_negative("replacement_cost", self.replacement_cost)?;
        self.replace_at.map(|age| check::positive("replace_at", age)).transpose()?;
        self.replace_every
            .map(|interval| check::positive("replace_every", interval))
            .transpose()?;
        if !self.is_planned() && (self.replacement_time.is_some() || self.replacement_cost > 0.0) {
            return Err(Error::invalid(
                "a replacement_time or replacement_cost needs replace_at or replace_every",
            ));
        }

        if let Some(tests) = &self.tests {
            check::positive("test_interval", tests.interval)?;
            check::non_negative("first_test", tests.first)?;
            check::probability("coverage", tests.coverage)?;
            above_zero("full_test_interval", tests.full_interval)?;
            check::non_negative("test_cost", tests.cost)?;
        }
        Ok(())
    }

    pub(super) fn is_planned(&self) -> bool {
        self.replace_at.or(self.replace_every).is_some()
    }
}

/// Crews of one trade, who take the work in the order in which it is ready.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Crew {
    /// How many jobs can go on at once.
    pub size: u32,
    /// The cost of keeping each, per unit of time, at work or not.
    pub cost: f64,
}

impl Crew {
    /// So many, at no cost.
    pub fn new(size: u32) -> Self {
        Self { size, cost: 0.0 }
    }
}

/// A pool of spares. One is ordered whenever one is wanted.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Shelf {
    /// The spares on it at the start.
    pub stock: u32,
    /// The time from an order to its delivery.
    pub lead_time: AnyLife,
    /// The cost of each spare of the stock, on the shelf or on order, per unit of time.
    pub holding_cost: f64,
    /// The cost of each order.
    pub price: f64,
}

impl Shelf {
    /// A shelf that costs nothing.
    pub fn new(stock: u32, lead_time: impl Into<AnyLife>) -> Self {
        Self { stock, lead_time: lead_time.into(), holding_cost: 0.0, price: 0.0 }
    }
}
