//! From orders to events, and from events to lives.

use std::sync::Arc;

use rel_num::{Error, Result, check, sort, work};

use super::{
    ComponentRecord, Facts, MaintenanceHistory, Order, OrderFate, OrderKind, OrderNote, OrderTally,
    PositionLife, RunningPosition, UnitRecord, WorkOrders,
};

/// A unit that has missed so many events at its own earlier rate may have left service.
const PLAINLY_SILENT: f64 = 12.0;
/// In days. Orders come in bursts, and a shorter silence may be a shutdown.
const LEAST_SILENCE: f64 = 90.0;
/// Fewer events give no rate.
const LEAST_EVENTS: f64 = 5.0;

/// The stretch of a unit's clock over which it was watched.
#[derive(Debug, Clone, Copy)]
struct Watch {
    /// Lives enter no earlier than this.
    from: f64,
    /// From here on, every order of the unit is known to be on record.
    start: f64,
    end: f64,
    /// How far its clock runs in a day.
    pace: f64,
    is_retired: bool,
    /// The dates of its first and last orders.
    active: (f64, f64),
}

struct Walk<'a> {
    plant: &'a WorkOrders,
    /// The first time that counts.
    from: f64,
    watches: Vec<Option<Watch>>,
    units: Vec<OrderTally>,
    history: MaintenanceHistory,
}

pub(super) fn history(mut plant: WorkOrders) -> Result<MaintenanceHistory> {
    let mut orders = std::mem::take(&mut plant.orders);
    let Some(first) = orders.first().map(|order| order.facts) else {
        return Err(Error::invalid("there are no orders"));
    };
    let has_dates = !first.date.is_nan();
    for date in [plant.from, plant.as_of].into_iter().flatten() {
        check::finite("a date", date)?;
        if !has_dates {
            return Err(Error::invalid("the orders have only meter readings, so no date applies"));
        }
    }

    let latest = orders.iter().map(|order| order.facts.time()).fold(f64::NEG_INFINITY, f64::max);
    let as_of = plant.as_of.unwrap_or(latest);
    let mut walk = Walk {
        plant: &plant,
        from: plant.from.unwrap_or(f64::NEG_INFINITY),
        watches: Vec::new(),
        units: vec![OrderTally::default(); plant.units.names.len()],
        history: MaintenanceHistory {
            orders: orders.len() as u64,
            is_metered: !first.meter.is_nan(),
            ..MaintenanceHistory::default()
        },
    };
    orders.retain(|order| walk.keeps(order, as_of));

    let counted = orders.iter().map(|order| order.facts.time()).filter(|&time| time >= walk.from);
    let Some(earliest) = counted.reduce(f64::min) else {
        return Err(Error::invalid("no order lies between the first date and the last"));
    };
    walk.history.dates = has_dates.then(|| (plant.from.unwrap_or(earliest), as_of));
    walk.watches = watches(&plant, &orders, as_of);

    orders.sort_unstable_by(|a, b| {
        let by_position = (a.component, a.unit).cmp(&(b.component, b.unit));
        let by_time = || a.facts.time().total_cmp(&b.facts.time());
        by_position.then_with(by_time).then_with(|| place(a).cmp(&place(b)))
    });
    for of_component in orders.chunk_by(|a, b| a.component == b.component) {
        work::checkpoint()?;
        walk.component(of_component);
    }
    Ok(walk.finish())
}

fn place(order: &Order) -> (u16, u32) {
    (order.facts.source, order.facts.line)
}

/// The orders of a unit that bound its record.
#[derive(Clone, Copy)]
struct Extremes {
    first: Facts,
    last: Facts,
    /// The last order before the first date, and the first after it.
    before: Option<Facts>,
    after: Option<Facts>,
    installed: f64,
}

fn watches(plant: &WorkOrders, orders: &[Order], as_of: f64) -> Vec<Option<Watch>> {
    let from = plant.from.unwrap_or(f64::NEG_INFINITY);
    let is_later = |a: &Facts, b: &Facts| (a.time(), a.clock()) > (b.time(), b.clock());

    let mut units: Vec<Option<Extremes>> = vec![None; plant.units.names.len()];
    for &Order { unit, facts, .. } in orders {
        let alone =
            Extremes { first: facts, last: facts, before: None, after: None, installed: f64::NAN };
        let seen = units[unit].get_or_insert(alone);
        seen.installed = seen.installed.min(facts.installed);
        if is_later(&seen.first, &facts) {
            seen.first = facts;
        }
        if is_later(&facts, &seen.last) {
            seen.last = facts;
        }
        if facts.time() < from && seen.before.is_none_or(|known| is_later(&facts, &known)) {
            seen.before = Some(facts);
        }
        if facts.time() >= from && seen.after.is_none_or(|known| is_later(&known, &facts)) {
            seen.after = Some(facts);
        }
    }

    let watch = |(unit, seen): (usize, Option<Extremes>)| {
        let retired = plant.retirements.get(&unit).copied().filter(|&date| date <= as_of);
        Some(seen?.watch(from, retired.unwrap_or(as_of), retired.is_some()))
    };
    units.into_iter().enumerate().map(watch).collect()
}

impl Extremes {
    fn watch(self, from: f64, until: f64, is_retired: bool) -> Watch {
        let Self { first, last, .. } = self;
        let active = (first.date, last.date);
        let start = self.installed.min(first.clock());
        if first.meter.is_nan() {
            let end = until.max(last.date);
            return Watch { from, start: start.max(from), end, pace: 1.0, is_retired, active };
        }

        // A meter is known only at the orders, and is taken to run evenly between them.
        let from = match (self.before, self.after) {
            _ if from == f64::NEG_INFINITY => from,
            (Some(before), Some(after)) => {
                let share = (from - before.date) / (after.date - before.date);
                before.meter + share * (after.meter - before.meter)
            }
            (None, _) => first.meter,
            (_, None) => last.meter,
        };
        let pace = (last.meter - first.meter) / (last.date - first.date);
        let pace = if pace.is_finite() && pace >= 0.0 { pace } else { f64::NAN };
        Watch { from, start: start.max(from), end: last.meter, pace, is_retired, active }
    }
}

impl Walk<'_> {
    fn keeps(&mut self, order: &Order, as_of: f64) -> bool {
        let facts = &order.facts;
        let retired = self.plant.retirements.get(&order.unit);
        let fate = if facts.time() > as_of {
            OrderFate::AfterEnd
        } else if retired.is_some_and(|date| facts.occasion() > date.floor()) {
            OrderFate::AfterRetirement
        } else {
            return true;
        };
        self.note(order, fate, None);
        false
    }

    fn note(&mut self, order: &Order, fate: OrderFate, merged_into: Option<(u16, u32)>) {
        self.history.notes.push(OrderNote {
            place: place(order),
            unit: self.plant.units.names[order.unit].clone(),
            component: self.plant.components.names[order.component].clone(),
            time: order.facts.time(),
            fate,
            merged_into,
        });
    }

    /// The one event that these orders of one position and day make.
    fn merged(&mut self, orders: &[Order]) -> Facts {
        let sum = |a: f64, b: f64| if a.is_nan() || b.is_nan() { a.max(b) } else { a + b };
        let mut event = orders[0].facts;
        for order in &orders[1..] {
            event.cost = sum(event.cost, order.facts.cost);
            event.downtime = sum(event.downtime, order.facts.downtime);
            if order.facts.kind == OrderKind::Corrective {
                event.kind = OrderKind::Corrective;
            }
        }

        for (index, order) in orders.iter().enumerate() {
            if event.time() < self.from {
                self.note(order, OrderFate::BeforeStart, None);
            } else if index > 0 {
                self.note(order, OrderFate::Merged, Some(place(&orders[0])));
            }
        }
        event
    }

    fn component(&mut self, orders: &[Order]) {
        let name = self.plant.components.names[orders[0].component].clone();
        let mut record = ComponentRecord::new(name);
        for of_position in orders.chunk_by(|a, b| a.unit == b.unit) {
            self.position(of_position, &mut record);
        }
        record.lives.shrink_to_fit();
        self.history.components.push(record);
    }

    fn position(&mut self, orders: &[Order], record: &mut ComponentRecord) {
        let index = orders[0].unit;
        let Some(watch) = self.watches[index] else { return };
        let installed = orders.iter().map(|order| order.facts.installed).fold(f64::NAN, f64::min);
        let renews = !record.name.is_empty();

        let mut life = Renewed::new(self.plant.units.names[index].clone(), installed, watch.from);
        for same_day in orders.chunk_by(|a, b| a.facts.occasion() == b.facts.occasion()) {
            let event = self.merged(same_day);
            let is_counted = event.time() >= self.from;
            if is_counted {
                record.tally.add(&event);
                self.history.tally.add(&event);
                self.units[index].add(&event);
                let is_within = event.kind == OrderKind::Corrective && event.clock() > watch.start;
                self.units[index].watch(0.0, u64::from(is_within));
            }

            if renews && is_counted {
                if event.clock() <= life.start {
                    self.note(&same_day[0], OrderFate::EndsNoLife, None);
                }
                record.add(life.until(event.clock(), Some(&event)));
            }
            life.renew(&event);
        }

        record.positions += 1;
        if renews {
            record.add(life.until(watch.end, None));
        }
        if renews && !watch.is_retired {
            let age = (watch.end - life.start).max(0.0);
            record.running.push(RunningPosition { unit: life.unit, age, pace: watch.pace });
        }
    }

    fn finish(mut self) -> MaintenanceHistory {
        for (index, mut tally) in self.units.into_iter().enumerate() {
            let Some(watch) = self.watches[index] else { continue };
            tally.watch((watch.end - watch.start).max(0.0), 0);

            let (first, last) = watch.active;
            let events = (tally.failures() + tally.preventive()) as f64;
            let silence = self.history.dates.map_or(0.0, |dates| dates.1 - last);
            let missed = (events - 1.0) * silence / (last - first.max(self.from));
            let is_silent =
                missed >= PLAINLY_SILENT && silence >= LEAST_SILENCE && events >= LEAST_EVENTS;
            self.history.units.push(UnitRecord {
                silent_since: (is_silent && !watch.is_retired).then_some(last),
                name: self.plant.units.names[index].clone(),
                tally,
                retired: self.plant.retirements.get(&index).copied().filter(|_| watch.is_retired),
            });
        }
        sort::by(&mut self.history.notes, |a, b| a.place.cmp(&b.place));
        self.history
    }
}

/// A position as its last event left it. What is not yet known is NaN.
struct Renewed {
    unit: Arc<str>,
    start: f64,
    installed: f64,
    /// Its last preventive event, or else its installation.
    overhauled: f64,
    from: f64,
}

impl Renewed {
    fn new(unit: Arc<str>, installed: f64, from: f64) -> Self {
        Self { unit, start: installed, installed, overhauled: installed, from }
    }

    fn renew(&mut self, event: &Facts) {
        self.start = event.clock();
        if event.kind == OrderKind::Preventive {
            self.overhauled = self.start;
        }
    }

    /// The life that ends at an event or is suspended without one, if any of it was watched.
    fn until(&self, end: f64, event: Option<&Facts>) -> Option<PositionLife> {
        let life = PositionLife {
            unit: self.unit.clone(),
            start: self.start,
            end,
            entry: (self.from - self.start).max(0.0),
            ended_by: event.map(|event| event.kind),
            place: event.map_or((0, 0), |event| (event.source, event.line)),
            installed: self.installed,
            overhauled: self.overhauled,
        };
        (life.age() > life.entry).then_some(life)
    }
}
