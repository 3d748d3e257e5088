//! Expressions as a list of steps, in which what they share is computed once.

use std::sync::Arc;

use rel_num::Random;
use rustc_hash::FxHashMap;

use super::{Expression, Kind, Operation};
use crate::risk::periodic::PeriodicTest;

struct Step {
    kind: Kind,
    inputs: Vec<usize>,
    output: usize,
}

#[derive(Default)]
pub(in crate::risk) struct Tape {
    /// The register of each node, by its address. The clone keeps that address in use.
    known: FxHashMap<usize, (usize, Expression)>,
    /// The values at the means; NaN where they depend on the time.
    means: Vec<f64>,
    of_time: Vec<Step>,
    of_draws: Vec<Step>,
    /// The parameters and events that hold deviates of their own, with their registers.
    pub sources: Vec<(String, usize)>,
}

impl Tape {
    /// The register of an expression. `name` is that of any deviate in it that has none of its own.
    pub(in crate::risk) fn add(&mut self, expression: &Expression, name: &str) -> usize {
        let mut has_own_deviate = false;
        let register = self.visit(expression, &mut has_own_deviate);
        if has_own_deviate {
            self.sources.push((name.to_owned(), register));
        }
        register
    }

    fn constant(&mut self, value: f64) -> usize {
        self.means.push(value);
        self.means.len() - 1
    }

    fn visit(&mut self, expression: &Expression, has_own_deviate: &mut bool) -> usize {
        let node = &*expression.0;
        let address = Arc::as_ptr(&expression.0).addr();
        if let Some(&(register, _)) = self.known.get(&address) {
            return register;
        }

        let register = match &node.kind {
            _ if !node.has_time && !node.has_deviates => self.constant(node.value),
            Kind::Named(name) => self.add(&node.arguments[0], name),
            kind => {
                let inputs: Vec<usize> = node
                    .arguments
                    .iter()
                    .map(|argument| self.visit(argument, has_own_deviate))
                    .collect();
                let output = self.constant(node.value);
                if node.has_time {
                    self.of_time.push(Step { kind: kind.clone(), inputs: inputs.clone(), output });
                }
                if node.has_deviates {
                    let inputs = self.quicker_inputs(expression).unwrap_or(inputs);
                    self.of_draws.push(Step { kind: kind.clone(), inputs, output });
                }
                *has_own_deviate |=
                    matches!(kind, Kind::Operation(operation) if operation.is_deviate());
                output
            }
        };
        self.known.insert(address, (register, expression.clone()));
        register
    }

    fn quicker_inputs(&mut self, expression: &Expression) -> Option<Vec<usize>> {
        let (operation, arguments) = expression.parts()?;
        let constant =
            |it: &Expression| (!it.has_time() && !it.has_deviates()).then_some(it.0.value);
        let values: Vec<f64> = arguments.iter().map(constant).collect::<Option<_>>()?;
        Some(operation.quicker_arguments(&values)?.map(|value| self.constant(value)).to_vec())
    }

    /// All the registers at a time, with the deviates at their means and the intervals between
    /// tests multiplied by `stretch`.
    pub(in crate::risk) fn at(&self, time: f64, stretch: f64) -> Vec<f64> {
        let mut registers = self.means.clone();
        run(&self.of_time, &mut registers, &mut Vec::new(), time, |operation, x| {
            operation.apply(x, stretch)
        });
        registers
    }

    /// Draws anew those of the registers of one time that are uncertain.
    pub(in crate::risk) fn draw(
        &self,
        registers: &mut [f64],
        scratch: &mut Vec<f64>,
        random: &mut Random,
    ) {
        run(&self.of_draws, registers, scratch, f64::NAN, |operation, x| operation.draw(x, random));
    }

    /// The tested units among the expressions, of those whose schedules do not move.
    pub(in crate::risk) fn tests(&self, stretch: f64) -> impl Iterator<Item = PeriodicTest> {
        self.arguments_of(Operation::PeriodicTest)
            .filter_map(move |x| PeriodicTest::of_arguments(&x, stretch))
    }

    /// The times at which Weibull laws begin.
    pub(in crate::risk) fn locations(&self) -> impl Iterator<Item = f64> {
        self.arguments_of(Operation::Weibull).map(|x| x[2])
    }

    fn arguments_of(&self, wanted: Operation) -> impl Iterator<Item = Vec<f64>> {
        let is_wanted =
            move |step: &&Step| matches!(step.kind, Kind::Operation(own) if own == wanted);
        let steps = self.of_time.iter().filter(is_wanted);
        steps.map(|step| step.inputs.iter().map(|&input| self.means[input]).collect())
    }
}

fn run(
    steps: &[Step],
    registers: &mut [f64],
    arguments: &mut Vec<f64>,
    time: f64,
    mut apply: impl FnMut(Operation, &[f64]) -> f64,
) {
    for Step { kind, inputs, output } in steps {
        arguments.clear();
        arguments.extend(inputs.iter().map(|&input| registers[input]));
        registers[*output] = match kind {
            Kind::Operation(operation) => apply(*operation, arguments),
            Kind::Function(function) => function(arguments),
            _ => time,
        };
    }
}
