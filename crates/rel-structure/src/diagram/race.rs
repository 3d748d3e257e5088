//! Builds a module's diagram under several variable orders, and keeps the first to finish.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rel_num::{parallel, sort};

use super::bdd::Bdd;
use super::program::Program;
use super::{Diagram, order};
use crate::limits::Overflow;
use crate::logic::{Graph, Literal};

/// Below this many nodes, collecting garbage costs more than it saves.
const FIRST_COLLECTION: usize = 1 << 20;

/// The steps that each order is allowed in a heat, and how many of the most advanced go on.
const HEATS: [(u64, usize); 2] = [(20_000, 4), (100_000, 2)];

/// The steps after which a finalist offers its thread to the other: some milliseconds.
const TURN: u64 = 1 << 16;

/// One order's attempt, which can be paused.
struct Runner {
    program: Program,
    last_uses: Vec<usize>,
    bdd: Bdd,
    registers: Vec<Literal>,
    done: usize,
    collect_at: usize,
}

impl Runner {
    fn new(graph: &Graph, order: Vec<usize>, max_nodes: usize) -> Result<Self, Overflow> {
        let program = Program::new(graph, order, max_nodes)?;
        let mut bdd = Bdd::new(max_nodes, 0);
        let variables = (0..program.order.len() as u32)
            .map(|level| bdd.decision(level, Literal::FALSE, Literal::TRUE));
        let registers = std::iter::once(Literal::TRUE).chain(variables).collect();
        let last_uses = program.last_uses();
        let collect_at = FIRST_COLLECTION.min(max_nodes / 2);
        Ok(Self { program, last_uses, bdd, registers, done: 0, collect_at })
    }

    fn collect(&mut self) {
        for (register, &last_use) in self.registers.iter_mut().zip(&self.last_uses) {
            if last_use <= self.done {
                *register = Literal::TRUE;
            }
        }
        self.bdd.collect(&mut self.registers);
        let halfway_to_limit =
            self.bdd.len().midpoint(self.bdd.max_nodes) + self.registers.len() / 8;
        self.collect_at = self.collect_at.max(3 * self.bdd.len()).min(halfway_to_limit);
    }

    /// The most steps so far. With garbage collected, the limit on nodes alone would not bound the
    /// time. The last gates cost most, so an attempt that is costly long before them is hopeless.
    fn patience(&self) -> u64 {
        let length = self.program.steps.len();
        let share = ((self.done + 1) as f64 / length as f64).powi(2).max(0.25);
        (share * self.bdd.max_nodes as f64) as u64 + 2 * length as u64
    }

    fn is_finished(&self) -> bool {
        self.done == self.program.steps.len()
    }

    /// Runs to the end, or to the first gate after `pause_at` steps. A pause between gates changes
    /// nothing that follows.
    fn run(&mut self, pause_at: u64) -> Result<(), Overflow> {
        while self.bdd.steps < pause_at
            && let Some(step) = self.program.steps.get(self.done).copied()
        {
            if self.bdd.len() >= self.collect_at {
                self.collect();
            }
            self.bdd.own_max_steps = self.patience();
            let [a, b] = step.map(|input| input.through(&self.registers));
            self.registers.push(self.bdd.and(a, b)?);
            self.done += 1;
        }
        Ok(())
    }

    fn finish(self) -> (Diagram, Vec<usize>) {
        (self.bdd.extract(self.program.result.through(&self.registers)), self.program.order)
    }
}

/// The diagram, and the leaf at each of its levels. A leaf that `leads` comes before the others.
///
/// Orders are judged by steps of recursion and not by time, so the same one wins on any machine.
pub(crate) fn race(
    graph: &Graph,
    max_nodes: usize,
    leads: &dyn Fn(usize) -> bool,
) -> Result<(Diagram, Vec<usize>), Overflow> {
    let mut orders = order::candidates(graph);
    let mut runners = Vec::new();
    for (allowance, survivors) in HEATS {
        for index in 0.. {
            if index == runners.len() {
                let Some(mut order) = orders.next() else { break };
                sort::by_key(&mut order, |&leaf| if leads(leaf) { leaf } else { usize::MAX });
                runners.push(Runner::new(graph, order, max_nodes)?);
            }
            let runner = &mut runners[index];
            runner.bdd.allow(allowance + 2 * runner.program.steps.len() as u64);
            if runner.run(u64::MAX).is_ok() {
                return Ok(runners.swap_remove(index).finish());
            }
        }
        // An early lead can end at the last gates, so the first order always goes on.
        sort::by_key(&mut runners[1..], |runner| Reverse(runner.done));
        runners.truncate(survivors);
    }
    run_to_the_end(runners).map(Runner::finish)
}

/// Runs the finalists side by side, or in turns where only one thread is free, so that a bad order
/// never runs to the limit first. Each stops once it has taken more steps than a finisher.
fn run_to_the_end(mut runners: Vec<Runner>) -> Result<Runner, Overflow> {
    let fewest = Arc::new(AtomicU64::new(u64::MAX));
    for runner in &mut runners {
        runner.bdd.max_steps = Arc::clone(&fewest);
    }

    let finalists = runners.len();
    let waiting = Mutex::new(Vec::from_iter(&mut runners));
    parallel::map(finalists, |_| take_turns(&waiting, &fewest));

    let finished = runners.into_iter().filter(Runner::is_finished);
    finished.min_by_key(|runner| runner.bdd.steps).ok_or(Overflow)
}

/// Gives a turn to the waiting runner that has taken the fewest steps, until none waits.
fn take_turns(waiting: &Mutex<Vec<&mut Runner>>, fewest: &AtomicU64) {
    let mut paused = None;
    loop {
        let mut queue = waiting.lock().unwrap_or_else(PoisonError::into_inner);
        queue.extend(paused.take());
        sort::by_key(&mut queue, |runner| Reverse(runner.bdd.steps));
        let Some(runner) = queue.pop() else { return };
        drop(queue);

        match runner.run(runner.bdd.steps + TURN) {
            Ok(()) if runner.is_finished() => {
                fewest.fetch_min(runner.bdd.steps, Ordering::Relaxed);
            }
            Ok(()) => paused = Some(runner),
            Err(Overflow) => {}
        }
    }
}
