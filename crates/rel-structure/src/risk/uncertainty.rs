//! The doubt in the parameters, carried to the top event.

use rel_num::vector::{self, Row};
use rel_num::{Error, Random, Result, Warning, parallel, sort};
use serde::Serialize;

use super::TopEvent;
use super::expression::Tape;
use crate::{System, codes};

const LANES: usize = size_of::<Row>() / size_of::<f64>();
/// The draws of one stream of random numbers, so that the threads do not change the result.
const BATCH: usize = 32 * LANES;
const MAX_DRAWS: usize = 100_000_000;
/// The draws from which the drivers are ranked: their correlations are then good to about 0.01.
const RANKED_DRAWS: usize = 10_000;
/// The most numbers that are kept for that.
const RANKED_NUMBERS: usize = 20_000_000;
/// How often a draw that has no meaning is made again.
const MAX_TRIES: usize = 1000;

/// A parameter, or an event with deviates of its own, and its hold on the result.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Driver {
    /// Its name.
    pub name: String,
    /// Spearman's correlation between its draws and the top's probability.
    pub rank_correlation: f64,
}

/// Draws of a top event's probability.
#[derive(Debug, Clone)]
pub struct Uncertainty {
    sorted: Vec<f64>,
    drivers: Vec<Driver>,
    out_of_range: usize,
}

impl Uncertainty {
    /// The draws, rising.
    pub fn draws(&self) -> &[f64] {
        &self.sorted
    }

    /// Their mean.
    pub fn mean(&self) -> f64 {
        self.sorted.iter().sum::<f64>() / self.sorted.len() as f64
    }

    /// Their standard deviation.
    pub fn sd(&self) -> f64 {
        let mean = self.mean();
        let squares: f64 = self.sorted.iter().map(|draw| (draw - mean).powi(2)).sum();
        (squares / (self.sorted.len() - 1) as f64).sqrt()
    }

    /// The standard error of the mean, which more draws would lessen.
    pub fn se(&self) -> f64 {
        self.sd() / (self.sorted.len() as f64).sqrt()
    }

    /// The probability below which this fraction of the draws lies.
    pub fn quantile(&self, fraction: f64) -> f64 {
        let place = fraction.clamp(0.0, 1.0) * (self.sorted.len() - 1) as f64;
        let [below, above] = [place.floor(), place.ceil()].map(|at| self.sorted[at as usize]);
        below + place.fract() * (above - below)
    }

    /// What is uncertain, from the strongest hold to the weakest.
    pub fn drivers(&self) -> &[Driver] {
        &self.drivers
    }

    /// What a user of these draws should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if self.drivers.is_empty() {
            warnings.push(Warning::new(
                codes::NOTHING_UNCERTAIN,
                "the model holds no deviate and no fit with a covariance, so every draw is the \
                 same",
            ));
        }
        if self.out_of_range > 0 {
            let text = format!(
                "{} of {} draws left their range: a probability was held to 0 or 1, and a \
                 parameter was drawn again",
                self.out_of_range,
                self.sorted.len()
            );
            warnings.push(Warning::new(codes::DRAWS_OUT_OF_RANGE, text));
        }
        warnings
    }
}

/// The diagrams as steps for [`vector::mix_rows`]. A row is used again once its node is spent, so
/// the rows of even a large diagram stay in the cache.
struct Program {
    steps: Vec<[u32; 4]>,
    rows: usize,
    result: usize,
}

impl Program {
    /// The rows of a sure failure and a sure success come first, and those of the components next.
    const FIRST_COMPONENT: usize = 2;

    fn new(system: &System) -> Self {
        let mut rows = (Self::FIRST_COMPONENT + system.components().len()) as u32;
        let mut variables: Vec<u32> = (Self::FIRST_COMPONENT as u32..rows).collect();
        let (mut steps, mut free) = (Vec::new(), Vec::new());

        for module in system.modules.iter() {
            let diagram = &module.diagram;
            let mut last_use = vec![0; diagram.nodes.len()];
            for (number, node) in diagram.decisions() {
                (last_use[node.low as usize], last_use[node.high as usize]) = (number, number);
            }

            let mut row_of = vec![0, 1];
            for (number, node) in diagram.decisions() {
                let [low, high] = [node.low as usize, node.high as usize];
                let spent =
                    [low, high].into_iter().filter(|&child| child > 1 && last_use[child] == number);
                free.extend(spent.map(|child| row_of[child]));

                let row = free.pop().unwrap_or_else(|| {
                    rows += 1;
                    rows - 1
                });
                steps.push([
                    row,
                    variables[module.inputs[node.level as usize]],
                    row_of[low],
                    row_of[high],
                ]);
                row_of.push(row);
            }
            variables.push(row_of[diagram.root as usize]);
        }
        Self { steps, rows: rows as usize, result: variables[variables.len() - 1] as usize }
    }
}

/// All that a batch of draws works from.
struct Sampler {
    program: Program,
    tape: Tape,
    registers: Vec<f64>,
    /// The probability of each component at the means.
    fixed: Vec<f64>,
    /// The components in doubt, with their registers.
    drawn: Vec<(usize, usize)>,
}

#[derive(Default)]
struct Batch {
    tops: Vec<f64>,
    /// For each of the first draws, the value of each source.
    sources: Vec<f64>,
    out_of_range: usize,
}

impl Sampler {
    fn batch(&self, draws: usize, ranked: usize, mut random: Random) -> Result<Batch> {
        let mut rows: Vec<Row> = vec![[0.0; LANES]; self.program.rows];
        rows[0] = [1.0; LANES];
        for (row, &chance) in rows[Program::FIRST_COMPONENT..].iter_mut().zip(&self.fixed) {
            *row = [chance; LANES];
        }

        let (mut registers, mut scratch) = (self.registers.clone(), Vec::new());
        let mut batch = Batch::default();
        for first in (0..draws).step_by(LANES) {
            let lanes = LANES.min(draws - first);
            for (lane, draw) in (first..first + lanes).enumerate() {
                let mut is_in_range = self.draw(&mut registers, &mut scratch, &mut random)?;
                for &(component, register) in &self.drawn {
                    let chance = registers[register].clamp(0.0, 1.0);
                    is_in_range &= chance == registers[register];
                    rows[Program::FIRST_COMPONENT + component][lane] = chance;
                }

                batch.out_of_range += usize::from(!is_in_range);
                if draw < ranked {
                    batch
                        .sources
                        .extend(self.tape.sources.iter().map(|source| registers[source.1]));
                }
            }

            vector::mix_rows(&self.program.steps, &mut rows);
            batch.tops.extend(&rows[self.program.result][..lanes]);
        }
        Ok(batch)
    }

    /// Whether the first try had a meaning.
    fn draw(
        &self,
        registers: &mut [f64],
        scratch: &mut Vec<f64>,
        random: &mut Random,
    ) -> Result<bool> {
        for tries in 0..MAX_TRIES {
            self.tape.draw(registers, scratch, random);
            if self.drawn.iter().all(|&(_, register)| !registers[register].is_nan()) {
                return Ok(tries == 0);
            }
        }
        Err(Error::no_answer("nearly every draw puts a parameter out of its range")
            .with_remedy("use deviates that stay in range, such as the lognormal"))
    }
}

/// The ranks less their mean, scaled to a sum of squares of 1. Ties share a rank.
fn standard_ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    sort::by_number(&mut order, |&index| values[index]);

    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let rank = below as f64 + 0.5 * (tied.len() as f64 - values.len() as f64);
        tied.iter().for_each(|&index| ranks[index] = rank);
        below += tied.len();
    }

    let length = vector::dot(&ranks, &ranks).sqrt().max(f64::MIN_POSITIVE);
    ranks.into_iter().map(|rank| rank / length).collect()
}

impl TopEvent {
    /// Draws the deviates and the uncertain lives, and solves the system for each draw. The result
    /// for a seed is the same on any number of threads.
    ///
    /// ```
    /// use rel_structure::{BasicEvent, Expression, Fault, Operation, RiskModel};
    ///
    /// // Both pumps share one unknown chance, so the mean is E[q^2] and not E[q]^2.
    /// let pump = BasicEvent::new(Expression::new(Operation::Uniform, [0.0, 0.1])?)?;
    /// let model = RiskModel::new().with_event("a", pump.clone()).with_event("b", pump);
    /// let top = model.with_top(Fault::and(["a", "b"])).top_event(None)?;
    /// let doubt = top.uncertainty(&top.structure().compile()?, None, 10_000, 1)?;
    /// assert!((doubt.mean() - 0.01 / 3.0).abs() < 4.0 * doubt.se());
    /// # Ok::<(), rel_structure::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`chances`](Self::chances), and unless there are from 2 to 100 million draws.
    pub fn uncertainty(
        &self,
        system: &System,
        time: Option<f64>,
        draws: usize,
        seed: u64,
    ) -> Result<Uncertainty> {
        if !(2..=MAX_DRAWS).contains(&draws) {
            return Err(Error::parameter(
                "the number of draws",
                draws as f64,
                "from 2 to 100 million",
            ));
        }
        let sampler = self.sampler(system, time)?;
        let sources = &sampler.tape.sources;
        let ranked = RANKED_DRAWS.min(RANKED_NUMBERS / sources.len().max(1)).min(draws);

        let batch = |index: usize| {
            let first = index * BATCH;
            sampler.batch(
                BATCH.min(draws - first),
                ranked.saturating_sub(first),
                Random::stream(seed, index as u64),
            )
        };
        let mut all = Batch::default();
        for batch in parallel::map_stage("drawing", draws.div_ceil(BATCH), batch)? {
            let batch = batch?;
            all.tops.extend(batch.tops);
            all.sources.extend(batch.sources);
            all.out_of_range += batch.out_of_range;
        }

        let top_ranks = standard_ranks(&all.tops[..ranked]);
        let mut drivers = parallel::map(sources.len(), |index| {
            let values: Vec<f64> =
                all.sources[index..].iter().step_by(sources.len()).copied().collect();
            Driver {
                name: sources[index].0.clone(),
                rank_correlation: vector::dot(&standard_ranks(&values), &top_ranks),
            }
        });
        sort::by_number(&mut drivers, |driver| -driver.rank_correlation.abs());
        sort::numbers(&mut all.tops);
        Ok(Uncertainty { sorted: all.tops, drivers, out_of_range: all.out_of_range })
    }

    fn sampler(&self, system: &System, time: Option<f64>) -> Result<Sampler> {
        system.structure().check_count("events", self.events.len())?;
        let fixed = self.chances(time)?.into_iter().map(|chance| chance.down).collect();
        let time = time.unwrap_or(0.0);

        let mut tape = Tape::default();
        let mut drawn = Vec::new();
        for (index, is_relevant) in system.relevant().into_iter().enumerate() {
            if is_relevant && let Some(probability) = self.events[index].drawn(time)? {
                drawn.push((index, tape.add(&probability, &system.components()[index])));
            }
        }
        Ok(Sampler {
            program: Program::new(system),
            registers: tape.at(time, 1.0),
            tape,
            fixed,
            drawn,
        })
    }
}
