//! What repairs cost, and how two fleets compare, with no model of either.

use rel_io::RepairTable;
use rel_plot::{fleets_chart, mean_cost_chart};
use rel_renewal::{FleetComparison, MeanCumulativeFunction};
use rel_stats::{Confidence, Estimate, HypothesisTest};
use rel_study_derive::answer;

use crate::document::Estimates;
use crate::session::Session;
use crate::words::{number, test_result};
use crate::{Document, Drawing, Error, Grid, Result};

/// The mean cumulative cost of a unit.
#[answer]
pub struct MeanCost {
    /// At the ages that were asked for and that some unit reached, or else at the greatest age.
    pub at: Vec<CostByAge>,
    /// After each repair.
    pub steps: Vec<CostByAge>,
    chart: Drawing,
}

/// The cost of one unit's repairs up to an age.
#[answer]
pub struct CostByAge {
    /// The age.
    pub time: f64,
    /// Its mean.
    pub cost: Estimate,
}

/// The mean cumulative functions of two fleets, set against each other.
#[answer]
pub struct ComparedFleets {
    /// The names of the first and the second.
    pub names: [String; 2],
    /// The test that they are the same.
    pub test: HypothesisTest,
    /// At the ages that were asked for and that both reached, or else at the greatest such age.
    pub at: Vec<DifferenceByAge>,
    chart: Drawing,
}

/// The failures of a unit of each fleet up to an age.
#[answer]
pub struct DifferenceByAge {
    /// The age.
    pub time: f64,
    /// Their means in the first fleet and in the second.
    pub expected_failures: [Estimate; 2],
    /// The first less the second.
    pub difference: Estimate,
}

/// A model may be asked about ages that the data do not reach.
fn reached(ages: &[f64], end: f64) -> Vec<f64> {
    let within: Vec<f64> = ages.iter().copied().filter(|&age| age <= end).collect();
    if within.is_empty() { vec![end] } else { within }
}

impl MeanCost {
    pub(super) fn of(
        table: &RepairTable,
        ages: &[f64],
        confidence: Confidence,
        session: &mut Session,
    ) -> Result<Self> {
        let costs = MeanCumulativeFunction::of_costs(&table.data, &table.costs)?
            .with_confidence(confidence);
        session.warn(costs.coded_warnings());

        let at = reached(ages, costs.end())
            .into_iter()
            .map(|time| Ok(CostByAge { time, cost: costs.at(time)? }));
        Ok(Self {
            at: at.collect::<Result<_>>()?,
            steps: costs.steps().map(|(time, cost)| CostByAge { time, cost }).collect(),
            chart: Drawing::new(move || Ok(mean_cost_chart(&costs))),
        })
    }

    pub(super) fn present(&self, document: &mut Document) {
        let mut rows = Estimates::default();
        for point in &self.at {
            rows.add(format!("cost of a unit by {}", number(point.time)), point.cost);
        }
        document.table(Grid::from(rows));
        document.draw_main(&self.chart);
    }
}

impl ComparedFleets {
    pub(super) fn of(
        column: &str,
        table: &RepairTable,
        ages: &[f64],
        confidence: Confidence,
        session: &mut Session,
    ) -> Result<Self> {
        let [(first, of_first), (second, of_second)] = &table.fleets[..] else {
            let cause =
                format!("a comparison needs two fleets, and {column} names {}", table.fleets.len());
            return Err(
                Error::invalid(cause).suggest("where", format_args!("{column}=FIRST,SECOND"))
            );
        };
        let comparison = FleetComparison::new(of_first, of_second)?.with_confidence(confidence);
        session.warn(comparison.coded_warnings());

        let mut at = Vec::new();
        for time in reached(ages, comparison.end()) {
            let [first, second] = comparison.functions();
            let expected_failures = [first.at(time)?, second.at(time)?];
            at.push(DifferenceByAge {
                time,
                expected_failures,
                difference: comparison.difference(time)?,
            });
        }

        let names = [first.clone(), second.clone()];
        Ok(Self {
            names: names.clone(),
            test: comparison.test(),
            at,
            chart: Drawing::new(move || Ok(fleets_chart(&comparison, [&names[0], &names[1]]))),
        })
    }

    pub(super) fn present(&self, document: &mut Document) {
        let [first, second] = &self.names;
        let mut rows = Estimates::default();
        for point in &self.at {
            let age = number(point.time);
            for (name, failures) in self.names.iter().zip(point.expected_failures) {
                rows.add(format!("{name}: failures by {age}"), failures);
            }
            rows.add(format!("{first} less {second} by {age}"), point.difference);
        }

        document.table(rows);
        document.say(format!(
            "Test that {first} and {second} fail alike: {}.",
            test_result(&self.test)
        ));
        document.draw_main(&self.chart);
    }
}
