//! A plant whose times are all exponential, solved as a Markov chain.

use std::collections::HashMap;

use rel_dist::{HazardShape, Life};
use rel_num::special::incomplete_gamma;
use rel_num::{Result, sort, work};

use super::layout::{Duration, Layout};
use super::tally::Totals;

const MAX_PARTS: usize = 16;
const MAX_STATES: usize = 20_000;
/// Steps times transitions: about a second.
const MAX_WORK: f64 = 5e8;
/// Relative, of what the steps that are left out could change.
const TOLERANCE: f64 = 1e-10;

/// The order is that in which the queues are sorted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Queue {
    Standby(usize),
    Shelf(usize),
    Crew(usize),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct State {
    /// A bit for each part.
    running: u32,
    in_work: u32,
    /// The other parts, by queue and then by the time that they joined it.
    queued: Vec<(Queue, usize)>,
    on_hand: Vec<u32>,
}

impl State {
    fn take_first(&mut self, queue: Queue) -> Option<usize> {
        let position = self.queued.iter().position(|entry| entry.0 == queue)?;
        Some(self.queued.remove(position).1)
    }

    fn is_waiting(&self, part: usize) -> bool {
        self.queued.iter().any(|entry| matches!(entry, (Queue::Standby(_), own) if *own == part))
    }
}

/// The means over a horizon.
pub(super) struct Exact {
    pub totals: Totals,
    pub failures: Vec<f64>,
}

struct Chain<'a> {
    layout: &'a Layout<'a>,
    /// Of failure and of repair.
    rates: Vec<[f64; 2]>,
    delivery_rates: Vec<f64>,
}

/// A change of state, with its rate and the part whose failure it is.
type Move = (State, f64, Option<usize>);

fn rate_of(duration: Duration) -> Option<f64> {
    let life = duration.life;
    let is_exponential = life.hazard_shape() == Some(HazardShape::Constant)
        && life.support().lower == 0.0
        && life.atoms().is_empty();
    is_exponential.then(|| life.hazard(life.median())).filter(|rate| rate.is_finite())
}

impl<'a> Chain<'a> {
    fn new(layout: &'a Layout<'a>) -> Option<Self> {
        let parts = &layout.plant.parts;
        if parts.len() > MAX_PARTS
            || parts.iter().any(|part| part.is_planned() || part.tests.is_some())
        {
            return None;
        }
        Some(Self {
            layout,
            rates: layout
                .places
                .iter()
                .map(|place| Some([rate_of(place.life)?, rate_of(place.repair)?]))
                .collect::<Option<_>>()?,
            delivery_rates: layout
                .lead_times
                .iter()
                .map(|&time| rate_of(time))
                .collect::<Option<_>>()?,
        })
    }

    fn start(&self) -> State {
        let plant = self.layout.plant;
        let mut state = State {
            running: 0,
            in_work: 0,
            queued: Vec::new(),
            on_hand: plant.shelves.iter().map(|shelf| shelf.1.stock).collect(),
        };
        let members = plant.standbys.iter().flat_map(|block| block.members.iter().copied());
        for part in members.chain(
            (0..plant.parts.len()).filter(|&part| self.layout.places[part].standby.is_none()),
        ) {
            self.restore(&mut state, part);
        }
        state
    }

    fn restore(&self, state: &mut State, part: usize) {
        let is_full = |&block: &usize| {
            let standby = &self.layout.plant.standbys[block];
            standby.members.iter().filter(|&member| state.running >> member & 1 == 1).count()
                == standby.needed
        };
        match self.layout.places[part].standby.filter(is_full) {
            Some(block) => state.queued.push((Queue::Standby(block), part)),
            None => state.running |= 1 << part,
        }
    }

    fn call_crew(&self, state: &mut State, part: usize) {
        let places = &self.layout.places;
        let is_busy = |&crew: &usize| {
            let at_work = (0..places.len()).filter(|&other| {
                state.in_work >> other & 1 == 1 && places[other].crew == Some(crew)
            });
            at_work.count() >= self.layout.plant.crews[crew].1.size as usize
        };
        match places[part].crew.filter(is_busy) {
            Some(crew) => state.queued.push((Queue::Crew(crew), part)),
            None => state.in_work |= 1 << part,
        }
    }

    fn after_failure(&self, mut state: State, part: usize) -> State {
        let place = &self.layout.places[part];
        if state.is_waiting(part) {
            state.queued.retain(|entry| entry.1 != part);
        } else {
            let relief = place.standby.and_then(|block| state.take_first(Queue::Standby(block)));
            state.running = state.running & !(1 << part) | relief.map_or(0, |member| 1 << member);
        }

        match place.shelf {
            Some(shelf) if state.on_hand[shelf] == 0 => {
                state.queued.push((Queue::Shelf(shelf), part))
            }
            shelf => {
                shelf.into_iter().for_each(|shelf| state.on_hand[shelf] -= 1);
                self.call_crew(&mut state, part);
            }
        }
        state
    }

    fn after_repair(&self, mut state: State, part: usize) -> State {
        let next =
            self.layout.places[part].crew.and_then(|crew| state.take_first(Queue::Crew(crew)));
        state.in_work = state.in_work & !(1 << part) | next.map_or(0, |next| 1 << next);
        self.restore(&mut state, part);
        state
    }

    fn moves(&self, state: &State, is_up: bool) -> Vec<Move> {
        let plant = self.layout.plant;
        let mut moves = Vec::new();
        for (part, (place, [failure, repair])) in
            self.layout.places.iter().zip(&self.rates).enumerate()
        {
            let pace = match place.standby {
                _ if plant.is_suspended && !is_up => 0.0,
                Some(block) if state.is_waiting(part) => plant.standbys[block].warmth,
                _ => f64::from(state.running >> part & 1),
            };
            if pace > 0.0 {
                moves.push((self.after_failure(state.clone(), part), pace * failure, Some(part)));
            } else if state.in_work >> part & 1 == 1 {
                moves.push((self.after_repair(state.clone(), part), *repair, None));
            }
        }

        for (shelf, rate) in self.delivery_rates.iter().enumerate() {
            let owed =
                state.queued.iter().filter(|entry| entry.0 == Queue::Shelf(shelf)).count() as u32;
            let orders = plant.shelves[shelf].1.stock - state.on_hand[shelf] + owed;
            if orders > 0 {
                let mut next = state.clone();
                match next.take_first(Queue::Shelf(shelf)) {
                    Some(part) => self.call_crew(&mut next, part),
                    None => next.on_hand[shelf] += 1,
                }
                moves.push((next, f64::from(orders) * rate, None));
            }
        }
        moves
    }

    /// Whether the plant is up, and the share of production that is lost.
    fn condition(&self, state: &State) -> Result<(bool, f64)> {
        let plant = self.layout.plant;
        let runs = |part: usize| state.running >> part & 1 == 1;
        let working: Vec<bool> =
            (0..plant.parts.len()).map(|part| runs(part) || state.is_waiting(part)).collect();
        let is_up = plant.structure.works(&working)?;

        let Some((demand, mut meter)) = plant.demand.clone().filter(|_| is_up) else {
            return Ok((is_up, f64::from(!is_up)));
        };
        (0..plant.parts.len())
            .filter(|&part| runs(part))
            .for_each(|part| meter.set(part, plant.parts[part].capacity));
        Ok((true, (1.0 - meter.flow() / demand).max(0.0)))
    }
}

struct Transition {
    from: usize,
    to: usize,
    rate: f64,
    failed: Option<usize>,
}

/// The exact means, unless a time is not exponential or the chain is too large.
pub(super) fn solve(layout: &Layout, horizon: f64) -> Result<Option<Exact>> {
    let Some(chain) = Chain::new(layout) else { return Ok(None) };
    let mut states = vec![chain.start()];
    let mut numbers = HashMap::from([(states[0].clone(), 0)]);
    let (mut conditions, mut transitions) = (Vec::new(), Vec::new());
    while let Some(state) = states.get(conditions.len()) {
        let (from, condition) = (conditions.len(), chain.condition(state)?);
        for (mut next, rate, failed) in chain.moves(state, condition.0) {
            sort::by_key(&mut next.queued, |entry| entry.0);
            let to = *numbers.entry(next).or_insert_with_key(|next| {
                states.push(next.clone());
                states.len() - 1
            });
            transitions.push(Transition { from, to, rate, failed });
        }
        conditions.push(condition);
        if states.len() > MAX_STATES {
            return Ok(None);
        }
    }

    let Some(times) = occupation(states.len(), &transitions, horizon)? else { return Ok(None) };
    let mut exact = Exact { totals: Totals::default(), failures: vec![0.0; layout.places.len()] };
    for (time, (is_up, loss)) in times.iter().zip(&conditions) {
        exact.totals.downtime += time * f64::from(!is_up);
        exact.totals.loss += time * loss;
    }
    for &Transition { from, to, rate, failed } in &transitions {
        let count = times[from] * rate;
        exact.totals.outages += count * f64::from(conditions[from].0 && !conditions[to].0);
        if let Some(part) = failed {
            exact.failures[part] += count;
            exact.totals.cost += count * layout.places[part].price;
        }

        // A repair is paid for when its work starts.
        let started = states[to].in_work & !states[from].in_work;
        let parts =
            layout.plant.parts.iter().enumerate().filter(|(part, _)| started >> part & 1 == 1);
        exact.totals.cost += count * parts.map(|(_, part)| part.repair_cost).sum::<f64>();
    }
    exact.totals.cost += layout.standing_cost * horizon + layout.loss_cost * exact.totals.loss;
    Ok(Some(exact))
}

/// The mean time in each state from the first, by uniformisation. It only adds and multiplies, so a
/// rare state keeps its digits.
fn occupation(states: usize, transitions: &[Transition], horizon: f64) -> Result<Option<Vec<f64>>> {
    /// With a pace above every state's own, the steps cannot cycle and so settle.
    const MARGIN: f64 = 1.1;

    let mut leaving = vec![0.0; states];
    transitions.iter().for_each(|transition| leaving[transition.from] += transition.rate);
    let pace = MARGIN * leaving.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let mean_steps = pace * horizon;

    let mut chances = vec![0.0; states];
    chances[0] = 1.0;
    let mut next = chances.clone();
    let mut times = vec![0.0; states];
    let mut time_left = horizon;
    for step in 1..(MAX_WORK / (states + transitions.len()) as f64) as u64 {
        work::checkpoint()?;
        let stay = incomplete_gamma(step as f64, mean_steps).lower() / pace;
        times.iter_mut().zip(&chances).for_each(|(time, chance)| *time += stay * chance);
        time_left -= stay;

        next.iter_mut()
            .zip(&chances)
            .zip(&leaving)
            .for_each(|((next, chance), rate)| *next = chance * (1.0 - rate / pace));
        transitions.iter().for_each(|transition| {
            next[transition.to] += chances[transition.from] * transition.rate / pace
        });
        let change = chances
            .iter()
            .zip(&next)
            .map(|(old, new)| (new - old).abs() / new.max(f64::MIN_POSITIVE))
            .fold(0.0, f64::max);
        std::mem::swap(&mut chances, &mut next);

        if stay == 0.0 {
            return Ok(Some(times));
        }
        if change <= (TOLERANCE / mean_steps).max(4.0 * f64::EPSILON) {
            times
                .iter_mut()
                .zip(&chances)
                .for_each(|(time, chance)| *time += time_left.max(0.0) * chance);
            return Ok(Some(times));
        }
    }
    Ok(None)
}
