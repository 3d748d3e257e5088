//! How a value is held to a simulation, and an optimum to a scan.

use std::fmt::Debug;
use std::time::{Duration, Instant};

use reliability::Result;
use reliability::prelude::*;

/// The runs of a first simulation, and of the one that must confirm a disagreement.
const RUNS: [u64; 2] = [10_000, 300_000];
/// The standard errors beyond which a difference is not chance.
const BEYOND_CHANCE: f64 = 4.5;
/// A value that is off by less than this fraction is right, though its error was understated.
const WRONG: f64 = 1e-3;
/// The fraction by which a scan may beat an optimum.
const MISSED_SAVING: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    Wrong,
    Understated,
    Refused,
    /// The simulator could not run.
    Unchecked,
}

/// A value, with its stated error or its standard error.
pub(super) type Value = (f64, f64);

#[derive(Default)]
pub(super) struct Evidence {
    pub faults: Vec<(Fault, String)>,
    /// The longest that an answer took, leaving out the work of checking it.
    pub slowest: Duration,
}

impl Evidence {
    pub(super) fn timed<T>(&mut self, answer: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let used = processor_time();
        let answer = answer();

        // On a busy machine the clock runs on while the process waits.
        let own = processor_time().zip(used).map(|(after, before)| after - before);
        self.slowest = self.slowest.max(start.elapsed().min(own.unwrap_or(Duration::MAX)));
        answer
    }

    pub(super) fn agrees(
        &mut self,
        (value, error): Value,
        reference: impl Fn(Simulation) -> Result<Value>,
    ) {
        let mut fault = None;
        for runs in RUNS {
            let (truth, se) = match reference(Simulation::new(runs).with_seed(runs)) {
                Ok(found) => found,
                Err(error) => return self.faults.push((Fault::Unchecked, error.to_string())),
            };

            let beyond_chance = (value - truth).abs() - BEYOND_CHANCE * se - 1e-12 * truth.abs();
            if value == truth || beyond_chance <= error {
                return;
            }
            let kind =
                if beyond_chance <= WRONG * truth { Fault::Understated } else { Fault::Wrong };
            fault = Some((kind, format!("{value:e} +/- {error:.1e}, not {truth:e} +/- {se:.1e}")));
        }
        self.faults.extend(fault);
    }

    /// The cost rate at a setting, against the policy's simulator.
    pub(super) fn simulates<P>(&mut self, policy: &P, setting: P::Setting) -> Result<()>
    where
        P: Policy<Setting: Clone>,
    {
        let found = self.timed(|| policy.evaluate(setting.clone()))?;
        self.agrees((found.cost_rate, found.cost_rate_error), |simulation| {
            let simulated = policy.simulate(setting.clone(), simulation)?;
            Ok((simulated.cost_rate, simulated.cost_rate_error))
        });
        Ok(())
    }

    /// The `least` loss that a search found, against that at other places.
    pub(super) fn is_least(
        &mut self,
        least: f64,
        others: &[f64],
        loss: &dyn Fn(f64) -> Result<f64>,
    ) {
        for &other in others {
            if let Ok(found) = loss(other)
                && found < least - MISSED_SAVING * least.abs()
            {
                let text = format!("the least loss is {least:e}, but at {other} it is {found:e}");
                return self.faults.push((Fault::Wrong, text));
            }
        }
    }

    /// The best plan, against the settings that `others` gives for it.
    pub(super) fn is_unbeaten<P>(
        &mut self,
        policy: &P,
        others: impl FnOnce(Option<&P::Setting>) -> Vec<P::Setting>,
    ) -> Result<()>
    where
        P: Policy<Setting: Clone + Debug>,
    {
        let plan = self.timed(|| policy.optimize())?;
        let to_beat = plan.cost_rate() * (1.0 - MISSED_SAVING) - plan.performance.cost_rate_error;

        for other in others(plan.setting()) {
            let Ok(found) = policy.evaluate(other.clone()) else { continue };
            if found.cost_rate + found.cost_rate_error < to_beat {
                let text = format!(
                    "{:?} costs {:e}, but {other:?} costs {:e}",
                    plan.decision,
                    plan.cost_rate(),
                    found.cost_rate
                );
                self.faults.push((Fault::Wrong, text));
                break;
            }
        }
        Ok(())
    }
}

/// The time that all the threads of this process have run, where Linux says.
fn processor_time() -> Option<Duration> {
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    let mut fields = status.rsplit(')').next()?.split_whitespace().skip(11);
    let mut ticks = || fields.next()?.parse::<u64>().ok();
    Some(Duration::from_millis(10 * (ticks()? + ticks()?)))
}

/// The share of the runs that show something, and its standard error. An event too rare to be seen
/// still leaves the doubt of one.
pub(super) fn share(share: f64, simulation: Simulation) -> Value {
    let runs = simulation.runs() as f64;
    (share, (share * (1.0 - share) / runs).sqrt() + 1.0 / runs)
}

/// Intervals at `points` levels of the cumulative hazard from 1e-7 to `last`, and near the `best`.
pub(super) fn scan(life: &dyn Life, points: u32, last: f64, best: Option<f64>) -> Vec<f64> {
    let level = |point| 1e-7 * (last / 1e-7).powf((f64::from(point) / f64::from(points)).sqrt());
    let spread = (0..=points).map(|point| life.inverse_cumulative_hazard(level(point)));
    let near = best.into_iter().flat_map(|best| [0.5, 0.9, 1.1, 2.0].map(|factor| factor * best));
    spread.chain(near).collect()
}

/// The mean of independent values, and its standard error.
pub(super) fn mean_and_error(values: &[f64]) -> Value {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / count / (count - 1.0)).sqrt())
}
