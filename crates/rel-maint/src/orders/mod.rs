//! A plant's work orders, and the lives of the positions that they renew.

mod component;
mod frailty;
mod history;
mod renewal;
mod tally;
mod walk;

use std::collections::HashMap;
use std::sync::Arc;

pub use component::{ComponentRecord, PositionLife, RunningPosition, YearlyCosts};
pub use history::{MaintenanceHistory, OrderFate, OrderNote, UnitRecord};
use rel_num::{Error, Result, check};
pub use renewal::{RenewalTest, TrendClock};
pub use tally::OrderTally;

/// Why work was done.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OrderKind {
    /// After a failure.
    Corrective,
    /// Before one.
    Preventive,
}

/// One order. It needs a date, a meter reading or both; with a reading, lives are measured on the
/// meter. A date is a number of days from any midnight.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WorkOrder<'a> {
    unit: &'a str,
    component: Option<&'a str>,
    facts: Facts,
}

/// All of an order but its names. What is not known is NaN, which keeps a million of them small.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Facts {
    kind: OrderKind,
    date: f64,
    meter: f64,
    cost: f64,
    downtime: f64,
    installed: f64,
    source: u16,
    line: u32,
}

impl<'a> WorkOrder<'a> {
    /// An order on a unit. Without a component, it counts in the totals and renews nothing.
    pub fn new(unit: &'a str, component: Option<&'a str>, kind: OrderKind) -> Self {
        let facts = Facts {
            kind,
            date: f64::NAN,
            meter: f64::NAN,
            cost: f64::NAN,
            downtime: f64::NAN,
            installed: f64::NAN,
            source: 0,
            line: 0,
        };
        Self { unit, component, facts }
    }

    /// When it was done.
    #[must_use]
    pub fn with_date(mut self, date: f64) -> Self {
        self.facts.date = date;
        self
    }

    /// The unit's running total when it was done.
    #[must_use]
    pub fn with_meter(mut self, reading: f64) -> Self {
        self.facts.meter = reading;
        self
    }

    /// What it cost. A negative cost is a credit.
    #[must_use]
    pub fn with_cost(mut self, cost: f64) -> Self {
        self.facts.cost = cost;
        self
    }

    /// How long the unit was down.
    #[must_use]
    pub fn with_downtime(mut self, downtime: f64) -> Self {
        self.facts.downtime = downtime;
        self
    }

    /// When its position was new: a date or, if lives are measured on a meter, a reading.
    #[must_use]
    pub fn with_installed(mut self, installed: f64) -> Self {
        self.facts.installed = installed;
        self
    }

    /// The number of its file and its line there, for the account. Both are 0 by default.
    #[must_use]
    pub fn with_place(mut self, source: u16, line: u32) -> Self {
        self.facts.source = source;
        self.facts.line = line;
        self
    }
}

impl Facts {
    /// What orders are sorted by.
    fn time(&self) -> f64 {
        if self.date.is_nan() { self.meter } else { self.date }
    }

    /// What lives are measured on.
    fn clock(&self) -> f64 {
        if self.meter.is_nan() { self.date } else { self.meter }
    }

    /// Orders of one position with the same value of this are one event.
    fn occasion(&self) -> f64 {
        if self.date.is_nan() { self.meter } else { self.date.floor() }
    }
}

#[derive(Debug, Clone, Copy)]
struct Order {
    unit: usize,
    component: usize,
    facts: Facts,
}

/// Names, each with the index that stands for it.
#[derive(Debug, Clone, Default)]
struct Names {
    names: Vec<Arc<str>>,
    indices: HashMap<Arc<str>, usize>,
}

impl Names {
    fn index(&mut self, name: &str) -> usize {
        if let Some(&index) = self.indices.get(name) {
            return index;
        }
        self.names.push(name.into());
        self.indices.insert(self.names[self.names.len() - 1].clone(), self.names.len() - 1);
        self.names.len() - 1
    }
}

/// The orders of a plant, in any order.
///
/// A *position* is one component of one unit, and each order renews it. The orders of a position on
/// one day are one event, at the earliest of their times, which is corrective if any of them is. A
/// life runs from one event to the next.
///
/// ```
/// use rel_maint::{OrderKind, WorkOrder, WorkOrders};
///
/// let mut orders = WorkOrders::new();
/// for day in [10.0, 110.0, 110.5, 310.0] {
///     orders.push(WorkOrder::new("P-1", Some("seal"), OrderKind::Corrective).with_date(day))?;
/// }
/// let history = orders.with_as_of(400.0).history()?;
/// let seal = &history.components()[0];
/// let ages: Vec<f64> = seal.lives().iter().map(|life| life.age()).collect();
/// assert_eq!((seal.tally().failures(), ages), (3, vec![100.0, 200.0, 90.0]));
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct WorkOrders {
    orders: Vec<Order>,
    units: Names,
    /// The empty name stands for no component.
    components: Names,
    retirements: HashMap<usize, f64>,
    from: Option<f64>,
    as_of: Option<f64>,
}

impl WorkOrders {
    /// No orders yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an order.
    ///
    /// # Errors
    ///
    /// If it has neither a date nor a reading, or not the same of those as the orders before it, or
    /// if a number is infinite, or its reading or downtime is negative.
    pub fn push(&mut self, order: WorkOrder) -> Result<()> {
        let facts = order.facts;
        let known = |value: f64| if value.is_nan() { 0.0 } else { value };
        check::finite("the date or the meter reading", facts.time())?;
        check::non_negative("the meter reading", known(facts.meter))?;
        check::non_negative("the downtime", known(facts.downtime))?;
        check::finite("the cost", known(facts.cost))?;
        check::finite("the time of installation", known(facts.installed))?;

        let clocks = |facts: &Facts| [facts.date.is_nan(), facts.meter.is_nan()];
        if self.orders.first().is_some_and(|first| clocks(&first.facts) != clocks(&facts)) {
            return Err(Error::invalid("a date or a meter reading is on some orders and not all"));
        }

        let unit = self.units.index(order.unit);
        let component = self.components.index(order.component.unwrap_or_default());
        self.orders.push(Order { unit, component, facts });
        Ok(())
    }

    /// Takes a unit out of service on a date. Its lives are suspended then, its later orders are
    /// left out, and nothing on it is due. A later call overrides an earlier one.
    ///
    /// # Errors
    ///
    /// If no order so far is on that unit, the orders have no dates, or the date is not finite.
    pub fn retire(&mut self, unit: &str, date: f64) -> Result<()> {
        let Some(&index) = self.units.indices.get(unit) else {
            return Err(Error::invalid(format_args!("no order is on the unit {unit:?}")));
        };
        if !self.has_dates() {
            return Err(Error::invalid("orders without dates allow no date of retirement"));
        }
        self.retirements.insert(index, check::finite("the date of retirement", date)?);
        Ok(())
    }

    /// Events before this date only set ages: they are not counted, and a life that spans it enters
    /// late. By default every event counts.
    #[must_use]
    pub fn with_from(self, date: f64) -> Self {
        Self { from: Some(date), ..self }
    }

    /// The instant at which the last lives are suspended, and after which orders are left out. The
    /// default is that of the latest order.
    #[must_use]
    pub fn with_as_of(self, date: f64) -> Self {
        Self { as_of: Some(date), ..self }
    }

    fn has_dates(&self) -> bool {
        self.orders.first().is_some_and(|order| !order.facts.date.is_nan())
    }

    /// Merges the orders into events, and builds the lives.
    ///
    /// # Errors
    ///
    /// If no order lies between the two dates, or they are set for orders that have only readings.
    pub fn history(self) -> Result<MaintenanceHistory> {
        walk::history(self)
    }
}
