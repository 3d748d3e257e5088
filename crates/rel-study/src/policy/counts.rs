//! `policy counts`: failures and removals under age and block replacement.

use rel_dist::{AnyLife, StochasticOrder};
use rel_plot::{Axis, Chart, Colour, Series};
use rel_renewal::{CountDistribution, Repair, RepairProcess, ScheduledReplacement, Timing};
use rel_study_derive::{Options, answer};

use crate::document::row;
use crate::parts::as_text;
use crate::session::Session;
use crate::words::{number, order};
use crate::{
    ByName, Cell, CountLaw, Document, Drawing, Grid, LifeSource, Present, Result, Sampling,
};

/// The key and the words for each count.
const COUNTS: [(&str, &str); 5] = [
    ("unplanned", "failures with no plan"),
    ("age_failures", "age: failures"),
    ("block_failures", "block: failures"),
    ("age_removals", "age: removals"),
    ("block_removals", "block: removals"),
];
/// The counts that are compared.
const PAIRS: [[usize; 2]; 4] = [[1, 0], [2, 0], [2, 1], [4, 3]];
/// A reader is shown the numbers that some count has with this chance.
const SHOWN: f64 = 1e-4;

/// The numbers of failures and removals under age and block replacement, and their order.
#[derive(Debug, Clone, Options)]
pub struct CountsRequest {
    /// The life of a new unit, such as `weibull(shape=2, scale=1000)` or `@fit.json`.
    life: LifeSource,
    /// The age at replacement, and the time between block replacements.
    #[option(value = "T")]
    interval: f64,
    /// The time within which to count, from new.
    #[option(value = "T")]
    horizon: f64,
    /// A simulation, as a check.
    #[option(flatten, optional)]
    sampling: Sampling,
}

/// The distributions of the counts within a horizon. A removal is a failure or a planned
/// replacement.
#[answer]
pub struct CountsAnswer {
    /// The life of a new unit.
    #[serde(serialize_with = "as_text")]
    pub life: AnyLife,
    /// The interval.
    pub interval: f64,
    /// The horizon.
    pub horizon: f64,
    /// `unplanned`, `age_failures`, `block_failures`, `age_removals` and `block_removals`.
    pub counts: ByName<CountLaw>,
    /// How some of them stand to others.
    pub orders: Vec<CountOrder>,
    /// The same counts as simulated from their definitions.
    #[optional]
    pub simulation: Option<ByName<CountLaw>>,
    distributions: Vec<CountDistribution>,
}

/// The stochastic order of two counts, to within their errors.
#[answer]
pub struct CountOrder {
    /// The key of the first.
    pub count: &'static str,
    /// The key of the second.
    pub other: &'static str,
    /// How the first stands to the second.
    pub order: StochasticOrder,
}

impl CountsRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<CountsAnswer> {
        let Self { interval, horizon, .. } = *self;
        let life = session.positive_life(&self.life)?;
        let unplanned = RepairProcess::new(&life, Repair::Perfect)?;
        let age = ScheduledReplacement::new(&life, Timing::Age, interval)?;
        let block = ScheduledReplacement::new(&life, Timing::Block, interval)?;

        let age_failures = age.failures(horizon)?;
        let distributions = vec![
            unplanned.count_distribution(0.0, horizon)?,
            age_failures,
            block.failures(horizon)?,
            age.removals(horizon)?,
            block.removals(horizon)?,
        ];
        let simulate = |runs| {
            named(&[
                unplanned.simulate_counts(0.0, horizon, runs)?,
                age.simulate_failures(horizon, runs)?,
                block.simulate_failures(horizon, runs)?,
                age.simulate_removals(horizon, runs)?,
                block.simulate_removals(horizon, runs)?,
            ])
        };
        let orders = PAIRS.map(|[first, second]| CountOrder {
            count: COUNTS[first].0,
            other: COUNTS[second].0,
            order: distributions[first].stochastic_order(&distributions[second]),
        });

        Ok(CountsAnswer {
            life: life.clone(),
            interval,
            horizon,
            counts: named(&distributions)?,
            orders: orders.into(),
            simulation: self.sampling.asked().map(simulate).transpose()?,
            distributions,
        })
    }
}

fn named(distributions: &[CountDistribution]) -> Result<ByName<CountLaw>> {
    let laws = COUNTS.iter().zip(distributions);
    laws.map(|((key, _), counts)| Ok((*key, CountLaw::of(counts)?))).collect()
}

/// The chance of at least so many, without the rounding that would hide a certainty.
fn chance(counts: &CountDistribution, count: u64) -> Cell {
    let chance = counts.at_least(count);
    Cell::Probability(if 1.0 - chance < 1e-12 { 1.0 } else { chance })
}

impl CountsAnswer {
    /// The numbers that any of these counts is likely to be.
    fn likely(distributions: &[CountDistribution]) -> Vec<u64> {
        let mut numbers = std::collections::BTreeSet::new();
        for counts in distributions {
            let [least, most] = [SHOWN, 1.0 - SHOWN].map(|p| counts.quantile(p).unwrap_or(0));
            numbers.extend(least..=most + 1);
        }
        numbers.into_iter().collect()
    }

    fn chart(&self) -> Chart {
        let failures = &self.distributions[..3];
        let numbers = Self::likely(failures);

        let mut chart = Chart::new("Failures under each policy")
            .with_x_axis(Axis::linear(format!("Failures by {}", number(self.horizon))))
            .with_y_axis(Axis::linear("Chance of more").with_percent().with_min(0.0));
        for (index, label) in ["No plan", "Age", "Block"].into_iter().enumerate() {
            let counts = &failures[index];
            let chances = numbers.iter().map(|&count| (count as f64, counts.at_least(count + 1)));
            chart = chart
                .series(Series::steps(chances).with_label(label).with_colour(Colour::nth(index)));
        }
        chart
    }
}

impl Present for CountsAnswer {
    fn present(&self, document: &mut Document) {
        let [interval, horizon] = [self.interval, self.horizon].map(number);
        document.say(format!("{:.5} up to {horizon}, with an interval of {interval}.", self.life));

        let mut summary = Grid::new("summary", &["", "mean", "variance", "error of a chance"]);
        if self.simulation.is_some() {
            summary.column("mean, simulated".to_owned());
        }
        for (key, name) in COUNTS {
            let law = &self.counts[key];
            let name =
                if law.is_simulated { format!("{name}, simulated") } else { name.to_owned() };
            let simulated = self.simulation.as_ref().map(|laws| laws[key].mean);
            summary.push(row![name, law.mean, law.variance, Cell::Number(law.error, 1), simulated]);
        }
        document.table(summary);

        let mut orders = Grid::new("orders", &["count", "is stochastically", "compared with"]);
        for ([first, second], found) in PAIRS.into_iter().zip(&self.orders) {
            orders.push(row![COUNTS[first].1, order(found.order), COUNTS[second].1]);
        }
        document.table(orders);

        let mut tails = Grid::new("counts", &["at least"]);
        COUNTS.iter().for_each(|(_, name)| tails.column((*name).to_owned()));
        for count in Self::likely(&self.distributions) {
            let chances = self.distributions.iter().map(|law| chance(law, count));
            tails.push([count.into()].into_iter().chain(chances).collect());
        }
        document.table(tails.spread());
        document.draw(&Drawing::ready(self.chart()));
    }
}
