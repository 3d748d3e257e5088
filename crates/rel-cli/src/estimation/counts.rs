//! `rel demonstrate`, `rel tolerance-bound` and `rel proportion`, which read no table.

use clap::Args;
use reliability::stats::{Demonstration, ToleranceBound, exact_proportion, normal_proportion};
use reliability::{Error, Result};

use crate::arguments::ConfidenceArgs;
use crate::estimates::Estimates;
use crate::output::Output;
use crate::text::{number, probability};

#[derive(Debug, Args)]
pub(crate) struct DemonstrateArgs {
    /// The reliability over one mission that is to be shown
    #[arg(long, value_name = "R")]
    reliability: Option<f64>,
    /// The units on test. Alone it gives the reliability; with --reliability, the missions to run
    #[arg(long, value_name = "N")]
    units: Option<u64>,
    /// The length of each unit's test, in missions
    #[arg(long, value_name = "M", requires = "shape")]
    missions: Option<f64>,
    /// The Weibull shape, by which a longer test counts for more units
    #[arg(long)]
    shape: Option<f64>,
    /// Show instead this mean life, under a constant hazard
    #[arg(long, value_name = "T", conflicts_with_all = ["reliability", "units", "missions", "shape"])]
    mean_life: Option<f64>,
    /// The failures with which the test is still passed
    #[arg(long, value_name = "N", default_value_t = 0)]
    allowed_failures: u64,
    /// The one-sided confidence
    #[arg(long, value_name = "P", default_value_t = 0.95)]
    confidence: f64,
}

impl DemonstrateArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let test =
            Demonstration::new(self.confidence)?.with_allowed_failures(self.allowed_failures);
        out.set("confidence", self.confidence);
        out.set("allowed_failures", self.allowed_failures);
        let pass = format!(
            "With at most {} failed, that shows at {}% confidence",
            self.allowed_failures,
            number(100.0 * self.confidence)
        );
        if let Some(mean_life) = self.mean_life {
            let total = test.total_time(mean_life)?;
            out.set("mean_life", mean_life);
            out.set("total_time", total);
            out.line(format!("Run for {} in total, over any number of units.", number(total)));
            out.line(format!(
                "{pass} a mean life of {}, if the hazard is constant.",
                number(mean_life)
            ));
            return Ok(());
        }
        if self.shape.is_some()
            && self.missions.is_none()
            && self.reliability.zip(self.units).is_none()
        {
            out.warn("the shape makes no difference to a test of one mission; give --missions");
        }
        let missions = self.missions.unwrap_or(1.0);
        let extended = test.with_extension(missions, self.shape.unwrap_or(1.0))?;
        let (reliability, units, missions) =
            match (self.reliability, self.units, self.shape, self.missions) {
                (Some(reliability), None, ..) => {
                    (reliability, extended.units(reliability)?, missions)
                }
                (None, Some(units), ..) => (extended.reliability(units)?, units, missions),
                (Some(reliability), Some(units), Some(shape), None) => {
                    (reliability, units, test.missions(reliability, units, shape)?)
                }
                _ => {
                    return Err(Error::invalid(
                        "give --reliability, or --units, or both with --shape, or --mean-life",
                    ));
                }
            };
        out.set("reliability", reliability);
        out.set("units", units);
        out.set("missions", missions);
        let length = if missions == 1.0 {
            "one mission".to_owned()
        } else {
            format!("{} missions", number(missions))
        };
        out.line(format!("Run {units} units for {length} each."));
        out.line(format!("{pass} a reliability of {} over one mission.", probability(reliability)));
        Ok(())
    }
}

#[derive(Debug, Args)]
pub(crate) struct ToleranceArgs {
    /// The size of the sample
    #[arg(long, value_name = "N")]
    units: Option<u64>,
    /// Which failure of the sample, counting from 1
    #[arg(long, value_name = "J")]
    rank: Option<u64>,
    /// The fraction of all units that outlive it
    #[arg(long, value_name = "R")]
    reliability: Option<f64>,
    /// The one-sided confidence
    #[arg(long, value_name = "P")]
    confidence: Option<f64>,
}

impl ToleranceArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let ToleranceBound { units, rank, reliability, confidence, .. } =
            match (self.units, self.rank, self.reliability, self.confidence) {
                (None, Some(rank), Some(reliability), Some(confidence)) => {
                    ToleranceBound::solve_units(rank, reliability, confidence)
                }
                (Some(units), None, Some(reliability), Some(confidence)) => {
                    ToleranceBound::solve_rank(units, reliability, confidence)
                }
                (Some(units), Some(rank), None, Some(confidence)) => {
                    ToleranceBound::solve_reliability(units, rank, confidence)
                }
                (Some(units), Some(rank), Some(reliability), None) => {
                    ToleranceBound::solve_confidence(units, rank, reliability)
                }
                _ => Err(Error::invalid(
                    "give three of --units, --rank, --reliability and --confidence",
                )),
            }?;
        out.set("units", units);
        out.set("rank", rank);
        out.set("reliability", reliability);
        out.set("confidence", confidence);
        let [reliability, confidence] = [reliability, confidence].map(probability);
        out.line(format!("At failure {rank} of {units} units, the reliability is at least {reliability} with confidence {confidence}."));
        Ok(())
    }
}

#[derive(Debug, Args)]
pub(crate) struct ProportionArgs {
    /// The units that failed
    #[arg(long, value_name = "N")]
    failures: u64,
    /// The units in all
    #[arg(long, value_name = "N")]
    units: u64,
    #[command(flatten)]
    confidence: ConfidenceArgs,
}

impl ProportionArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let (confidence, mut rows) = (self.confidence.read(out)?, Estimates::default());
        out.set(
            "exact",
            rows.add("exact (beta)", exact_proportion(self.failures, self.units, confidence)?),
        );
        out.set(
            "normal",
            rows.add(
                "normal approximation",
                normal_proportion(self.failures, self.units, confidence)?,
            ),
        );
        out.line(format!("The fraction failed, with {confidence} bounds."));
        out.table(&rows.table());
        Ok(())
    }
}
