//! The comparison of two fleets, with no model of either.

use rel_num::{Error, Result, Warning, sort};
use rel_stats::{Confidence, Estimate, HypothesisTest, Scale};

use super::MeanCumulativeFunction;
use crate::RepairData;

/// The errors come from the scatter between units, which fewer than this understate.
const FEW_UNITS: usize = 10;

/// The difference between the mean cumulative functions of two fleets, and a test of none.
///
/// The test weighs the difference in each step by the units at risk, as the log-rank test does,
/// and takes its variance from the scatter between units. So it holds whatever the process, and
/// whether or not the units of a fleet are alike.
#[derive(Debug, Clone, PartialEq)]
pub struct FleetComparison {
    functions: [MeanCumulativeFunction; 2],
    test: HypothesisTest,
    fewest_units: usize,
    confidence: Confidence,
}

/// The ages at which stretches of observation begin and end, each in order.
struct AtRisk([Vec<f64>; 2]);

impl AtRisk {
    fn new(data: &RepairData) -> Self {
        let stretches = data.histories().iter().flat_map(|unit| unit.watched());
        let mut ends: [Vec<f64>; 2] = stretches.unzip::<_, _, Vec<_>, Vec<_>>().into();
        ends.iter_mut().for_each(|ages| sort::numbers(ages));
        Self(ends)
    }

    fn at(&self, age: f64) -> f64 {
        let [begun, ended] =
            self.0.each_ref().map(|ages| ages.partition_point(|&other| other < age));
        (begun - ended) as f64
    }
}

impl FleetComparison {
    /// Compares the failures of two fleets.
    ///
    /// # Errors
    ///
    /// If a fleet has one unit, or no failure came at an age at which both were watched.
    pub fn new(first: &RepairData, second: &RepairData) -> Result<Self> {
        let fleets = [first, second];
        let sizes = fleets.map(|fleet| fleet.histories().len());
        if sizes.contains(&1) {
            return Err(Error::no_answer("a comparison needs two or more units in each fleet"));
        }

        let at_risk = fleets.map(AtRisk::new);
        let weight = |age: f64| {
            let [first, second] = at_risk.each_ref().map(|fleet| fleet.at(age));
            first * second / (first + second)
        };
        let [first, second] =
            fleets.map(|fleet| MeanCumulativeFunction::weighted_total(fleet, &weight));

        // Residuals about a fleet's own mean are too small by one unit's share.
        let [of_first, of_second] = sizes.map(|units| units as f64 / (units as f64 - 1.0));
        let variance = of_first * first[1] + of_second * second[1];
        if !(variance > 0.0) {
            return Err(Error::no_answer(
                "the fleets' failures show no scatter at the ages that they share",
            ));
        }

        Ok(Self {
            functions: fleets.map(MeanCumulativeFunction::new),
            test: HypothesisTest::chi_square((first[0] - second[0]).powi(2) / variance, 1),
            fewest_units: sizes[0].min(sizes[1]),
            confidence: Confidence::default(),
        })
    }

    /// Sets the confidence of the bounds, which are symmetric about a difference.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        let functions = self.functions.map(|function| function.with_confidence(confidence));
        Self { functions, confidence, ..self }
    }

    /// The mean cumulative function of each fleet.
    pub fn functions(&self) -> &[MeanCumulativeFunction; 2] {
        &self.functions
    }

    /// The test that they are the same. Functions that cross can escape it.
    pub fn test(&self) -> HypothesisTest {
        self.test
    }

    /// The greatest age that both fleets reached.
    pub fn end(&self) -> f64 {
        self.functions[0].end().min(self.functions[1].end())
    }

    /// The mean failures of a unit of the first fleet by this age, less those of the second.
    ///
    /// # Errors
    ///
    /// If the age is beyond the [`end`](Self::end).
    pub fn difference(&self, age: f64) -> Result<Estimate> {
        let first = self.functions[0].at(age)?;
        let second = self.functions[1].at(age)?;
        let se = first.se.unwrap_or(0.0).hypot(second.se.unwrap_or(0.0));
        Ok(Estimate::wald(first.value - second.value, se, Scale::Linear, self.confidence))
    }

    /// What a user of this comparison should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings: Vec<_> =
            self.functions.iter().flat_map(|own| own.coded_warnings()).collect();
        if self.fewest_units < FEW_UNITS {
            let text = format!(
                "with only {} units in a fleet, the bounds are often too narrow and the p-value too \
                 small",
                self.fewest_units
            );
            warnings.push(Warning::new(rel_stats::codes::NARROW_BOUNDS, text));
        }
        warnings
    }
}
