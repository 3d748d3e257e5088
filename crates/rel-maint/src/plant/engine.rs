//! One history of a plant.
//!
//! Failures and ages are kept on a clock of their own, which can stop with the plant. So stopping
//! all ageing moves no event, and every event takes time in the logarithm of the number of parts.

use rel_dist::Random;
use rel_num::{Error, Result, work};
use rel_structure::{FlowMeter, Monitor};

use super::layout::{Layout, UNLIMITED, key_of};
use super::queue::{Calendar, Queues};
use super::tally::{Ledger, Totals};

/// More in one history mean that its times are far too short for its horizon.
const MAX_EVENTS: u64 = 200_000_000;
const EVENTS_BETWEEN_CHECKS: u64 = 1 << 20;
const NEVER: f64 = f64::INFINITY;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Condition {
    Running,
    Waiting,
    /// It has failed, and nobody knows.
    Hidden,
    Down,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Job {
    None,
    Repair,
    Replacement,
}

#[derive(Debug, Clone)]
struct Unit {
    condition: Condition,
    job: Job,
    /// Its age at the reading `since` of the ageing clock, and how fast that grows.
    age: f64,
    since: f64,
    rate: f64,
    failure_age: f64,
    /// The age at which it is due for replacement, until that has been ordered.
    due_age: f64,
    /// The replacements by the calendar that have fallen due.
    dates: f64,
    /// Lives have a stream apart from work, so that each draw means the same in every variant.
    lives: Random,
    work: Random,
}

#[derive(Debug, Clone)]
struct Store {
    on_hand: u32,
    /// The slots of the calendar that are its own and hold no order.
    free: Vec<usize>,
    first_slot: usize,
    slots: usize,
    random: Random,
}

pub(super) struct Engine<'a> {
    layout: &'a Layout<'a>,
    units: Vec<Unit>,
    stores: Vec<Store>,
    idle: Vec<u32>,
    running: Vec<usize>,
    /// For each part, its failure or the age of its replacement.
    ageing: Calendar,
    /// For each part, the end of its work or the test that finds it; then its date of replacement,
    /// if any part has one; then the deliveries.
    timed: Calendar,
    first_delivery: usize,
    /// For each crew, and then for each shelf.
    jobs: Queues,
    waiting: Queues,
    monitor: Monitor,
    meter: Option<(f64, FlowMeter)>,
    now: f64,
    /// How far the ageing clock is behind.
    paused: f64,
    /// The part that stopped last.
    latest: usize,
    pub ledger: Ledger<'a>,
}

impl<'a> Engine<'a> {
    pub(super) fn new(layout: &'a Layout<'a>, ledger: Ledger<'a>) -> Self {
        let plant = layout.plant;
        let parts = plant.parts.len();
        let first_delivery =
            parts * (1 + usize::from(plant.parts.iter().any(|part| part.replace_every.is_some())));

        // An order is out for each spare of the stock that is gone, and for each job that waits.
        let mut slots = first_delivery;
        let mut stores = Vec::new();
        for (index, (_, shelf)) in plant.shelves.iter().enumerate() {
            let users = layout.places.iter().filter(|place| place.shelf == Some(index)).count();
            let own = if shelf.stock == UNLIMITED { 0 } else { shelf.stock as usize + users };
            stores.push(Store {
                on_hand: 0,
                free: Vec::with_capacity(own),
                first_slot: slots,
                slots: own,
                random: Random::new(0),
            });
            slots += own;
        }

        let unit = Unit {
            condition: Condition::Down,
            job: Job::None,
            age: 0.0,
            since: 0.0,
            rate: 0.0,
            failure_age: 0.0,
            due_age: 0.0,
            dates: 0.0,
            lives: Random::new(0),
            work: Random::new(0),
        };
        Self {
            layout,
            units: vec![unit; parts],
            stores,
            idle: vec![0; plant.crews.len()],
            running: vec![0; plant.standbys.len()],
            ageing: Calendar::new(parts),
            timed: Calendar::new(slots),
            first_delivery,
            jobs: Queues::new(parts, plant.crews.len() + plant.shelves.len()),
            waiting: Queues::new(parts, plant.standbys.len()),
            monitor: layout.monitor.clone(),
            meter: plant.demand.clone(),
            now: 0.0,
            paused: 0.0,
            latest: 0,
            ledger,
        }
    }

    /// The history with this number, of those of a seed.
    pub(super) fn run(&mut self, seed: u64, number: u64) -> Result<Totals> {
        self.start(Random::stream(seed, number).below(usize::MAX) as u64);
        let horizon = self.ledger.horizon();
        let is_suspended = self.layout.plant.is_suspended;

        for events in 1.. {
            let is_up = self.monitor.works();
            let loss = match &self.meter {
                Some((demand, meter)) if is_up => (1.0 - meter.flow() / demand).max(0.0),
                _ => f64::from(!is_up),
            };
            let is_ageing = is_up || !is_suspended;
            let (timed, slot) = self.timed.first();
            let (reading, part) = self.ageing.first();
            let aged = if is_ageing { reading + self.paused } else { NEVER };

            // Of events at one time, work ends before anything fails.
            let time = timed.min(aged).max(self.now);
            self.ledger.hold(self.now, time, is_up, loss, self.latest);
            if time >= horizon {
                return Ok(self.ledger.close(events));
            }
            self.paused += if is_ageing { 0.0 } else { time - self.now };
            self.now = time;

            if timed <= aged {
                self.on_time(slot)
            } else {
                self.on_age(part)
            }
            if events % EVENTS_BETWEEN_CHECKS == 0 {
                work::checkpoint()?;
                if events > MAX_EVENTS {
                    break;
                }
            }
        }
        Err(Error::limit(format_args!("one history has over {MAX_EVENTS} events"))
            .with_remedy("shorten the horizon, or check the units of time"))
    }

    fn start(&mut self, seed: u64) {
        let Layout { plant, places, .. } = self.layout;
        (self.now, self.paused) = (0.0, 0.0);
        self.ageing.clear();
        self.timed.clear();
        self.jobs.clear();
        self.waiting.clear();
        self.running.fill(0);
        self.ledger.open();

        self.idle.iter_mut().zip(&plant.crews).for_each(|(idle, crew)| *idle = crew.1.size);
        for (store, (name, shelf)) in self.stores.iter_mut().zip(&plant.shelves) {
            store.on_hand = shelf.stock;
            store.random = Random::new(seed ^ key_of(name).rotate_left(16));
            store.free.clear();
            store.free.extend(store.first_slot..store.first_slot + store.slots);
        }

        for (part, (unit, place)) in self.units.iter_mut().zip(places).enumerate() {
            unit.lives = Random::new(seed ^ place.key);
            unit.work = Random::new(seed ^ !place.key);
            unit.dates = 0.0;
            if let Some(interval) = plant.parts[part].replace_every {
                self.timed.set(places.len() + part, interval);
            }
        }

        let members = plant.standbys.iter().flat_map(|block| block.members.iter().copied());
        for part in members.chain((0..places.len()).filter(|&part| places[part].standby.is_none()))
        {
            self.restore(part, 0.0);
        }
    }

    fn on_age(&mut self, part: usize) {
        let unit = &mut self.units[part];
        if unit.due_age < unit.failure_age {
            unit.due_age = NEVER;
            let rate = unit.rate;
            self.age_at(part, rate);
            self.order_replacement(part);
            return;
        }

        self.ledger.failure(part);
        let tests = self.layout.plant.parts[part].tests;
        // A block notices at once that a running member has stopped.
        let is_noticed =
            unit.condition == Condition::Running && self.layout.places[part].standby.is_some();
        match tests.filter(|_| !is_noticed) {
            Some(tests) => {
                let found = tests.finding(self.now, unit.work.uniform());
                self.timed.set(part, found);
                self.halt(part);
                self.units[part].condition = Condition::Hidden;
            }
            None => {
                self.stop(part);
                self.order_repair(part);
            }
        }
    }

    fn on_time(&mut self, slot: usize) {
        let Layout { plant, places, .. } = self.layout;
        if slot >= self.first_delivery {
            self.timed.set(slot, NEVER);
            self.deliver(slot);
        } else if let Some(part) = slot.checked_sub(places.len()) {
            self.units[part].dates += 1.0;
            self.timed.set(
                slot,
                (self.units[part].dates + 1.0) * plant.parts[part].replace_every.unwrap_or(NEVER),
            );
            self.order_replacement(part);
        } else if self.units[slot].condition == Condition::Hidden {
            self.waiting.remove(slot);
            self.reveal(slot);
        } else {
            self.finish_work(slot);
        }
    }

    /// From now on the part ages at this rate.
    fn age_at(&mut self, part: usize, rate: f64) {
        let reading = self.now - self.paused;
        let unit = &mut self.units[part];
        unit.age += unit.rate * (reading - unit.since);
        (unit.since, unit.rate) = (reading, rate);

        let left = (unit.failure_age.min(unit.due_age) - unit.age).max(0.0);
        self.ageing.set(part, if rate > 0.0 { reading + left / rate } else { NEVER });
    }

    fn set_flow(&mut self, part: usize, flow: f64) {
        if let Some((_, meter)) = &mut self.meter {
            meter.set(part, flow);
        }
    }

    fn run_part(&mut self, part: usize) {
        self.units[part].condition = Condition::Running;
        self.age_at(part, 1.0);
        self.set_flow(part, self.layout.plant.parts[part].capacity);
    }

    /// The part works again, at this age.
    fn restore(&mut self, part: usize, age: f64) {
        let Layout { plant, places, .. } = self.layout;
        let (unit, place) = (&mut self.units[part], &places[part]);
        unit.failure_age = if age > 0.0 {
            place.life.beyond(age, &mut unit.lives)
        } else {
            place.life.draw(&mut unit.lives)
        };
        unit.due_age = plant.parts[part].replace_at.unwrap_or(NEVER);
        (unit.age, unit.rate, unit.job) = (age, 0.0, Job::None);
        self.monitor.set(part, true);

        match place.standby {
            Some(block) if self.running[block] == plant.standbys[block].needed => {
                self.units[part].condition = Condition::Waiting;
                self.waiting.push(block, part);
                self.age_at(part, plant.standbys[block].warmth);
                self.set_flow(part, 0.0);
            }
            Some(block) => {
                self.running[block] += 1;
                self.run_part(part);
            }
            None => self.run_part(part),
        }
    }

    /// The part no longer works, ages or passes anything.
    fn halt(&mut self, part: usize) {
        self.age_at(part, 0.0);
        self.monitor.set(part, false);
        self.set_flow(part, 0.0);
        self.latest = part;
    }

    /// It is known to be down, and another member of its block takes over if one can.
    fn stop(&mut self, part: usize) {
        let was = std::mem::replace(&mut self.units[part].condition, Condition::Down);
        if matches!(was, Condition::Running | Condition::Waiting) {
            self.halt(part);
        }

        let Some(block) = self.layout.places[part].standby else { return };
        if was != Condition::Running {
            return self.waiting.remove(part);
        }
        while let Some(member) = self.waiting.pop(block) {
            if self.units[member].condition == Condition::Waiting {
                return self.run_part(member);
            }
            self.reveal(member);
        }
        self.running[block] -= 1;
    }

    fn reveal(&mut self, part: usize) {
        self.units[part].condition = Condition::Down;
        self.timed.set(part, NEVER);
        self.order_repair(part);
    }

    /// A replacement that is already waiting becomes the repair, and keeps its place.
    fn order_repair(&mut self, part: usize) {
        if std::mem::replace(&mut self.units[part].job, Job::Repair) == Job::None {
            self.fetch_spare(part);
        }
    }

    fn order_replacement(&mut self, part: usize) {
        if self.units[part].job == Job::None {
            self.units[part].job = Job::Replacement;
            self.fetch_spare(part);
        }
    }

    fn fetch_spare(&mut self, part: usize) {
        let place = &self.layout.places[part];
        self.ledger.spend(place.price);
        let Some(shelf) = place.shelf else { return self.call_crew(part) };

        let store = &mut self.stores[shelf];
        if let Some(slot) = store.free.pop() {
            self.timed.set(slot, self.now + self.layout.lead_times[shelf].draw(&mut store.random));
        }

        let resource = self.idle.len() + shelf;
        self.ledger.request(resource, store.on_hand == 0);
        if store.on_hand == 0 {
            return self.jobs.push(resource, part);
        }
        store.on_hand -= 1;
        self.call_crew(part);
    }

    fn deliver(&mut self, slot: usize) {
        let shelf = self.stores.partition_point(|store| store.first_slot <= slot) - 1;
        self.stores[shelf].free.push(slot);
        match self.jobs.pop(self.idle.len() + shelf) {
            Some(part) => self.call_crew(part),
            None => self.stores[shelf].on_hand += 1,
        }
    }

    fn call_crew(&mut self, part: usize) {
        if let Some(crew) = self.layout.places[part].crew {
            self.ledger.request(crew, self.idle[crew] == 0);
            if self.idle[crew] == 0 {
                return self.jobs.push(crew, part);
            }
            self.idle[crew] -= 1;
        }
        self.start_work(part);
    }

    fn start_work(&mut self, part: usize) {
        let (own, place) = (&self.layout.plant.parts[part], &self.layout.places[part]);
        let unit = &mut self.units[part];
        let is_repair = unit.job == Job::Repair;
        let duration = if is_repair { Some(place.repair) } else { place.replacement };
        self.timed
            .set(part, self.now + duration.map_or(0.0, |duration| duration.draw(&mut unit.work)));

        self.ledger.spend(if is_repair { own.repair_cost } else { own.replacement_cost });
        if !is_repair {
            self.ledger.replacement(part);
            self.stop(part);
        }
    }

    fn finish_work(&mut self, part: usize) {
        let unit = &self.units[part];
        let kept =
            if unit.job == Job::Repair { self.layout.plant.parts[part].age_kept } else { 0.0 };
        self.timed.set(part, NEVER);
        self.restore(part, kept * unit.age);

        if let Some(crew) = self.layout.places[part].crew {
            match self.jobs.pop(crew) {
                Some(next) => self.start_work(next),
                None => self.idle[crew] += 1,
            }
        }
    }
}
