//! Commands on a life, wear and acceleration.

mod acceleration;
mod dist;
mod wear;

use clap::{Args, Subcommand};
use reliability::Result;
use reliability::dist::Interference;

use crate::arguments::LifeArg;
use crate::output::Output;
use crate::text::{Table, probability};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Evaluate a life, and say how it ages
    #[command(
        after_help = "Example:\n  rel dist 'weibull(shape=1.5, scale=20000)' --at 500,12000 --quantile 0.1"
    )]
    Dist(dist::DistArgs),
    /// Fit a wear process to repeated measurements
    #[command(
        after_help = "Example:\n  rel wear docs/data/pad_wear.csv --model gamma-process --failure-level 6"
    )]
    Wear(wear::WearArgs),
    /// How much faster a unit ages under stress
    #[command(
        after_help = "Example:\n  rel acceleration 'arrhenius(energy=0.8)' --use temperature=55 \
                            --test temperature=95"
    )]
    Acceleration(acceleration::AccelerationArgs),
    /// The probability that a random strength exceeds a random stress
    #[command(after_help = "Example:\n  rel interference --stress 'normal(mean=100, sd=2)' \
                            --strength 'weibull(shape=20, scale=140)'")]
    Interference(InterferenceArgs),
}

impl Command {
    pub(crate) fn run(self, out: &mut Output) -> Result<()> {
        match self {
            Self::Dist(args) => args.run(out),
            Self::Wear(args) => args.run(out),
            Self::Acceleration(args) => args.run(out),
            Self::Interference(args) => args.run(out),
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct InterferenceArgs {
    /// The distribution of the stress
    #[arg(long, value_name = "LIFE")]
    stress: LifeArg,
    /// The distribution of the strength
    #[arg(long, value_name = "LIFE")]
    strength: LifeArg,
}

impl InterferenceArgs {
    fn run(&self, out: &mut Output) -> Result<()> {
        let found = Interference::new(self.stress.read(out)?, self.strength.read(out)?)?;
        out.line("Stress-strength interference");
        let mut table = Table::default();
        for (name, value) in
            [("reliability", found.reliability), ("unreliability", found.unreliability)]
        {
            table.row([name, &probability(value)]);
            out.set(name, value);
        }
        out.table(&table);
        Ok(())
    }
}
