//! What a plant's orders come to.

use std::sync::Arc;

use rel_num::Warning;
use serde::Serialize;

use super::{ComponentRecord, OrderTally};
use crate::codes;

/// The events and lives of a plant, by component and by unit, with an account of every order that
/// did not become an event of its own. [`WorkOrders::history`](crate::WorkOrders::history) makes
/// it.
#[derive(Debug, Clone, Default)]
pub struct MaintenanceHistory {
    pub(super) components: Vec<ComponentRecord>,
    pub(super) units: Vec<UnitRecord>,
    pub(super) tally: OrderTally,
    pub(super) notes: Vec<OrderNote>,
    pub(super) orders: u64,
    pub(super) dates: Option<(f64, f64)>,
    pub(super) is_metered: bool,
}

/// One unit's events, over all its components.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct UnitRecord {
    /// Its name.
    pub name: Arc<str>,
    /// Its counts, costs and downtimes.
    pub tally: OrderTally,
    /// The date on which it was retired, if that is within the record.
    pub retired: Option<f64>,
    /// The date of its last order, if it is taken to be in service but has had none for so long
    /// that a dozen were to be expected.
    pub silent_since: Option<f64>,
}

/// What became of an order that is not counted as an event of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum OrderFate {
    /// It is part of an earlier event of its position on the same day.
    Merged,
    /// It came before the first date, and only sets an age.
    BeforeStart,
    /// It came after the last date, and is left out.
    AfterEnd,
    /// It came after its unit was retired, and is left out.
    AfterRetirement,
    /// It is counted, but ends no life, since its position had no positive age.
    EndsNoLife,
}

/// An entry in the account of the orders.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct OrderNote {
    /// The number of the order's file, and its line there.
    pub place: (u16, u32),
    /// Its unit.
    pub unit: Arc<str>,
    /// Its component, which may be empty.
    pub component: Arc<str>,
    /// Its date, or else its meter reading.
    pub time: f64,
    /// What became of it.
    pub fate: OrderFate,
    /// If it was merged, the place of the event's first order.
    pub merged_into: Option<(u16, u32)>,
}

impl MaintenanceHistory {
    /// The components, in the order in which they were first met.
    pub fn components(&self) -> &[ComponentRecord] {
        &self.components
    }

    /// The units, likewise.
    pub fn units(&self) -> &[UnitRecord] {
        &self.units
    }

    /// All the events together.
    pub fn tally(&self) -> &OrderTally {
        &self.tally
    }

    /// The number of orders that were given.
    pub fn orders(&self) -> u64 {
        self.orders
    }

    /// Every order that was merged, left out or not counted, or that ends no life though one was
    /// running, by file and line.
    pub fn notes(&self) -> &[OrderNote] {
        &self.notes
    }

    /// The first and the last date of what is counted, if the orders have dates.
    pub fn dates(&self) -> Option<(f64, f64)> {
        self.dates
    }

    /// Whether lives are measured on a meter, and not in days.
    pub fn is_metered(&self) -> bool {
        self.is_metered
    }

    /// What should give a reader pause.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut lifeless = self.notes.iter().filter(|note| note.fate == OrderFate::EndsNoLife);
        let Some(first) = lifeless.next() else { return Vec::new() };

        let cause = match self.is_metered {
            true => "the meter had not risen since the position's last event or installation",
            false => "it is not after the installation",
        };
        let text = format!(
            "the order on line {} ends no life, since {cause}; orders like that: {}",
            first.place.1,
            1 + lifeless.count()
        );
        vec![Warning::new(codes::ORDER_ENDS_NO_LIFE, text)]
    }
}
