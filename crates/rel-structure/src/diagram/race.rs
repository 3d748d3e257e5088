//! Builds a module's diagram under several variable orders, and keeps the first to finish.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::bdd::Bdd;
use super::program::Program;
use super::{Diagram, order};
use crate::limits::{Overflow, with_stack};
use crate::logic::{Graph, Literal};

/// Below this many nodes, collecting garbage costs more than it saves.
const FIRST_COLLECTION: usize = 1 << 20;

/// The steps that each order is allowed in a heat, and how many of the most advanced go on.
const HEATS: [(u64, usize); 2] = [(20_000, 4), (100_000, 2)];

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

    fn run(&mut self) -> Result<(), Overflow> {
        with_stack(self.program.order.len(), || self.advance())
    }

    fn advance(&mut self) -> Result<(), Overflow> {
        while let Some(step) = self.program.steps.get(self.done).copied() {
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

/// The diagram, and the leaf at each of its levels.
///
/// Orders are judged by steps of recursion and not by time, so the same one wins on any machine.
pub(crate) fn race(graph: &Graph, max_nodes: usize) -> Result<(Diagram, Vec<usize>), Overflow> {
    let mut orders = order::candidates(graph);
    let mut runners = Vec::new();
    for (allowance, survivors) in HEATS {
        for index in 0.. {
            if index == runners.len() {
                let Some(order) = orders.next() else { break };
                runners.push(Runner::new(graph, order, max_nodes)?);
            }
            let runner = &mut runners[index];
            runner.bdd.allow(allowance + 2 * runner.program.steps.len() as u64);
            if runner.run().is_ok() {
                return Ok(runners.swap_remove(index).finish());
            }
        }
        // An early lead can end at the last gates, so the first order always goes on.
        runners[1..].sort_by_key(|runner| Reverse(runner.done));
        runners.truncate(survivors);
    }
    run_to_the_end(runners).map(Runner::finish)
}

/// Runs the finalists side by side. Each stops once it has taken more steps than a finisher.
fn run_to_the_end(mut runners: Vec<Runner>) -> Result<Runner, Overflow> {
    let fewest = Arc::new(AtomicU64::new(u64::MAX));
    let finish = |runner: &mut Runner| {
        runner.bdd.max_steps = Arc::clone(&fewest);
        if runner.run().is_ok() {
            fewest.fetch_min(runner.bdd.steps, Ordering::Relaxed);
        }
    };
    // Threads of their own, since taking turns on one would let a bad order run to the limit.
    std::thread::scope(|scope| {
        for runner in runners.iter_mut() {
            // A runner that gets no thread simply does not finish.
            let _ = std::thread::Builder::new().spawn_scoped(scope, || finish(runner));
        }
    });
    let finished = runners.into_iter().filter(|runner| runner.done == runner.program.steps.len());
    finished.min_by_key(|runner| runner.bdd.steps).ok_or(Overflow)
}
