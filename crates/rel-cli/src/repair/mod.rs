//! Commands on repairable units.

mod analysis;
mod availability;
mod bivariate;
mod growth;
mod markov;
mod renewal;
mod repairs;

pub(crate) use analysis::analyze;
use clap::{Args, Subcommand};
use reliability::Result;
use reliability::dist::AnyLife;
use reliability::renewal::{SimulatedMean, Simulation, conditioning_warning};
use serde_json::{Value, json};

use crate::arguments::LifeArg;
use crate::output::Output;
use crate::text::{Table, number};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Fit repair histories: trend, mean cumulative function, repair models, forecast
    #[command(
        after_help = "Example:\n  rel repairs docs/data/valve_seat.csv --model power-law --at 365,730 --forecast 100"
    )]
    Repairs(repairs::RepairsArgs),
    /// Expected failures of a unit that is replaced or repaired after each
    #[command(
        after_help = "Example:\n  rel renewal --life 'weibull(shape=2.75, scale=4000)' --repair 'kijima1(q=0.5)' --at 4000,8000"
    )]
    Renewal(renewal::RenewalArgs),
    /// Expected failures and availability within limits on both age and usage
    #[command(
        after_help = "Example:\n  rel bivariate-renewal --life 'hunter(age_rate=0.5, usage_rate=2.5e-5, rho=0.6)' --age 3 --usage 60000"
    )]
    BivariateRenewal(bivariate::BivariateArgs),
    /// Availability of one unit whose repairs take time
    #[command(
        after_help = "Example:\n  rel availability --life 'weibull(shape=2, scale=200)' --repair-time 'fixed(value=10)' --at 50,300"
    )]
    Availability(availability::AvailabilityArgs),
    /// Availability and mean time to failure of a Markov model
    #[command(after_help = "Example:\n  rel markov docs/data/models/warm_pair.toml --at 40")]
    Markov(markov::MarkovArgs),
    /// Reliability growth in a development test: Duane, Crow-AMSAA and projection
    #[command(after_help = "Example:\n  rel growth docs/data/growth_test.csv --target 150")]
    Growth(growth::GrowthArgs),
}

impl Command {
    pub(crate) fn run(self, out: &mut Output) -> Result<()> {
        match self {
            Self::Repairs(args) => args.run(out),
            Self::Renewal(args) => args.run(out),
            Self::Availability(args) => args.run(out),
            Self::BivariateRenewal(args) => args.run(out),
            Self::Markov(args) => args.run(out),
            Self::Growth(args) => args.run(out),
        }
    }
}

#[derive(Debug, Args)]
struct TimesArgs {
    /// The times at which to answer
    #[arg(long, value_name = "T,...", value_delimiter = ',', allow_hyphen_values = true)]
    at: Vec<f64>,
    /// Also simulate this many runs, as a check
    #[arg(long, value_name = "RUNS", requires = "at")]
    simulate: Option<u64>,
    /// The seed of the simulation
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl TimesArgs {
    /// The last of the times, once all are known to be valid.
    fn latest(&self) -> Result<Option<f64>> {
        let times = self.at.iter().map(|&t| reliability::num::check::non_negative("time", t));
        Ok(times.collect::<Result<Vec<_>>>()?.into_iter().reduce(f64::max))
    }

    /// Runs and reports the simulation, if it was asked for.
    fn simulate(
        &self,
        out: &mut Output,
        run: impl FnOnce(&[f64], Simulation) -> Result<Vec<SimulatedMean>>,
    ) -> Result<()> {
        let Some(runs) = self.simulate else { return Ok(()) };
        let counts = run(&self.at, Simulation::new(runs).with_seed(self.seed))?;
        let mut table = Table::new(["time", "simulated", "std. error"]);
        for count in &counts {
            table.row([count.time, count.mean, count.se].map(number));
        }
        out.table(&table);
        out.set("simulation", json!({"runs": runs, "seed": self.seed, "at": counts}));
        Ok(())
    }
}

/// Reads a life, records it under `key`, and warns if much of it lies below zero.
fn read_life(life: &LifeArg, key: &str, out: &mut Output) -> Result<AnyLife> {
    let life = life.read(out)?;
    conditioning_warning(&life).into_iter().for_each(|warning| out.warn(warning));
    out.set(key, life.to_string());
    Ok(life)
}

/// Sets each field of a result as a JSON key of its own.
fn set_fields(result: impl serde::Serialize, out: &mut Output) {
    if let Ok(Value::Object(fields)) = serde_json::to_value(result) {
        fields.into_iter().for_each(|(key, value)| out.set(&key, value));
    }
}
