//! Commands on life data.

mod alt;
mod analyze;
mod bayes;
mod counts;
mod cox;
mod fit;
mod forecast;
mod groups;
mod present;
mod survival;
mod tables;

use clap::Subcommand;
use reliability::Result;

use crate::output::Output;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// From failure records to a decision: the best fit, wear-out, life, and when to replace
    #[command(
        after_help = "Example:\n  rel analyze docs/data/turbine_cracks.csv --planned-cost 1 --failure-cost 10 --report report.html"
    )]
    Analyze(analyze::AnalyzeArgs),
    /// Fit one family of lives, with bounds
    #[command(
        after_help = "Example:\n  rel fit docs/data/genfan.csv --dist weibull --quantile 0.1 --at 5000"
    )]
    Fit(fit::FitArgs),
    /// Reliability without a family: Kaplan-Meier, Nelson-Aalen or Turnbull
    #[command(after_help = "Example:\n  rel survival docs/data/genfan.csv --at 2000,6000")]
    Survival(survival::SurvivalArgs),
    /// Reliability period by period, for grouped data with removals
    #[command(after_help = "Example:\n  rel life-table docs/data/turbine_cracks.csv")]
    LifeTable(tables::LifeTableArgs),
    /// The rank of each failure, adjusted for suspensions, with exact bounds
    #[command(after_help = "Example:\n  rel ranks docs/data/genfan.csv --ranks median")]
    Ranks(tables::RanksArgs),
    /// The scaled total time on test, and what it says of the hazard
    #[command(after_help = "Example:\n  rel ttt docs/data/table_7_4_first_20.csv --plot ttt.svg")]
    Ttt(tables::TttArgs),
    /// Test whether groups of units have the same life
    #[command(after_help = "Example:\n  rel log-rank docs/data/motors.csv --group temp_c")]
    LogRank(groups::LogRankArgs),
    /// Fit each failure mode apart, and put them together again
    #[command(after_help = "Example:\n  rel modes docs/data/pump_modes.csv --at 2000")]
    Modes(groups::ModesArgs),
    /// Life at use conditions from an accelerated or step-stress test
    #[command(
        after_help = "Example:\n  rel alt docs/data/motors.csv --dist weibull --stress temp_c=arrhenius --use temp_c=130"
    )]
    Alt(alt::AltArgs),
    /// Cox's proportional hazards regression
    #[command(after_help = "Example:\n  rel cox docs/data/motors.csv --covariates temp_c")]
    Cox(cox::CoxArgs),
    /// The posterior for an exponential life, or a Weibull of known shape
    #[command(
        after_help = "Example:\n  rel bayes docs/data/genfan.csv --prior-exposure 50000 --prior-exponent 3 --at 5000"
    )]
    Bayes(bayes::BayesArgs),
    /// The failures to expect among the units still running
    #[command(after_help = "Example:\n  rel forecast docs/data/genfan.csv --horizon 1000,5000")]
    Forecast(forecast::ForecastArgs),
    /// Plan a test that demonstrates a reliability or a mean life
    #[command(
        after_help = "Example:\n  rel demonstrate --reliability 0.95 --confidence 0.9 --allowed-failures 1"
    )]
    Demonstrate(counts::DemonstrateArgs),
    /// A tolerance bound without a family: give three of its numbers, and get the fourth
    #[command(
        after_help = "Example:\n  rel tolerance-bound --rank 1 --reliability 0.99 --confidence 0.95"
    )]
    ToleranceBound(counts::ToleranceArgs),
    /// Bounds on the fraction failed, from counts alone
    #[command(after_help = "Example:\n  rel proportion --failures 15 --units 50")]
    Proportion(counts::ProportionArgs),
}

impl Command {
    pub(crate) fn run(self, out: &mut Output) -> Result<()> {
        match self {
            Self::Analyze(args) => args.run(out),
            Self::Fit(args) => args.run(out),
            Self::Survival(args) => args.run(out),
            Self::LifeTable(args) => args.run(out),
            Self::Ranks(args) => args.run(out),
            Self::Ttt(args) => args.run(out),
            Self::LogRank(args) => args.run(out),
            Self::Modes(args) => args.run(out),
            Self::Alt(args) => args.run(out),
            Self::Cox(args) => args.run(out),
            Self::Bayes(args) => args.run(out),
            Self::Forecast(args) => args.run(out),
            Self::Demonstrate(args) => args.run(out),
            Self::ToleranceBound(args) => args.run(out),
            Self::Proportion(args) => args.run(out),
        }
    }
}

/// The unit of time for labels; empty if the table did not tell it.
fn unit(out: &Output) -> String {
    out.time_unit().unwrap_or_default().to_owned()
}
