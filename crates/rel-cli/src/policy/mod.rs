//! Commands on maintenance policies, warranties and spares.

mod availability;
mod burn_in;
mod compare;
mod fleet;
mod imperfect;
mod inspect;
mod opportunistic;
mod plan;
mod replace;
mod spares;
mod usage;
mod warranty;

pub(crate) use availability::ScheduleArgs;
use clap::Subcommand;
pub(crate) use plan::interval_plan_keys;
use reliability::Result;

use crate::output::Output;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Evaluate, optimise and compare maintenance policies
    #[command(
        subcommand,
        after_help = "Example:\n  rel policy compare --life 'weibull(shape=2, scale=2000)' --planned-cost 1 --failure-cost 20"
    )]
    Policy(Box<PolicyCommand>),
    /// The claims under a warranty, and the period to offer
    #[command(
        after_help = "Example:\n  rel warranty fixed --life 'weibull(shape=2.75, scale=4)' --period 2 --claim-cost 80"
    )]
    Warranty(Box<warranty::WarrantyArgs>),
    /// The spares that a fleet needs for a period without resupply
    #[command(
        after_help = "Example:\n  rel spares --life 'weibull(shape=2, scale=2000)' --units 40 --horizon 3000"
    )]
    Spares(spares::SparesArgs),
    /// How long to run units before they ship
    #[command(
        after_help = "Example:\n  rel burn-in --life 'competing(weibull(shape=0.4, scale=1e6), weibull(shape=4, scale=2e4))' --mission 5000"
    )]
    BurnIn(burn_in::BurnInArgs),
    /// Availability of a system whose components are repaired
    #[command(
        after_help = "Example:\n  rel system-availability docs/data/models/pump_and_pair.toml --repair-time 'exponential(mean=0.2)' --at 5"
    )]
    SystemAvailability(availability::SystemArgs),
}

#[derive(Debug, Subcommand)]
pub(crate) enum PolicyCommand {
    /// Rank the policies that apply to one life and set of costs
    #[command(
        after_help = "Example:\n  rel policy compare --life 'weibull(shape=2, scale=2000)' --planned-cost 1 --failure-cost 20 --repair-cost 8"
    )]
    Compare(compare::CompareArgs),
    /// Replace at failure or at an age, whichever comes first
    #[command(
        after_help = "Example:\n  rel policy age --life 'weibull(shape=2, scale=2000)' --planned-cost 1 --failure-cost 20"
    )]
    Age(replace::AgeArgs),
    /// Replace at fixed intervals, with any kind of repair in between
    #[command(
        after_help = "Example:\n  rel policy block --life 'weibull(shape=2.25, scale=2000)' --planned-cost 1 --failure-cost 2 --repair minimal"
    )]
    Block(replace::BlockArgs),
    /// The best replacement age of every asset in a table
    #[command(after_help = "Example:\n  rel policy fleet docs/data/fleet.csv --output plans.csv")]
    Fleet(fleet::FleetArgs),
    /// Components in series that share their stops
    #[command(
        after_help = "Example:\n  rel policy opportunistic docs/data/models/shared_setup.toml --optimize cost"
    )]
    Opportunistic(opportunistic::OpportunisticArgs),
    /// Inspect wear, and replace above a level
    #[command(
        after_help = "Example:\n  rel policy inspect --wear 'gamma-process(shape_rate=1, rate=1)' --failure-level 12 --inspection-cost 25 --planned-cost 50 --failure-cost 100 --downtime-cost 250"
    )]
    Inspect(inspect::InspectArgs),
    /// Maintenance that only sometimes renews, with replacement at failure
    #[command(
        after_help = "Example:\n  rel policy imperfect --life 'weibull(shape=3, scale=1000)' --planned-cost 1 --failure-cost 20 --renewal-probability 0.7"
    )]
    Imperfect(imperfect::MaintenanceArgs),
    /// Nakagawa's worsening periods, with replacement after some of them
    #[command(
        after_help = "Example:\n  rel policy nakagawa --life 'weibull(shape=2, scale=1000)' --planned-cost 1 --failure-cost 3 --replacement-cost 10 --worsening 1.3"
    )]
    Nakagawa(imperfect::NakagawaArgs),
    /// Age replacement in which only some failures end in replacement
    #[command(
        after_help = "Example:\n  rel policy block-borges-savits --life 'weibull(shape=3, scale=1000)' --planned-cost 5 --failure-cost 12 --repair-cost 1 --replace-probability 0.3"
    )]
    BlockBorgesSavits(imperfect::BlockBorgesSavitsArgs),
    /// Some repairs of a new unit, and then imperfect maintenance
    #[command(
        after_help = "Example:\n  rel policy wang-pham --life 'weibull(shape=2.5, scale=1000)' --planned-cost 8 --failure-cost 1 --alpha 0.9 --renewal-probability 0.8"
    )]
    WangPham(imperfect::WangPhamArgs),
    /// Repair until an age, and replace at the next failure
    #[command(
        after_help = "Example:\n  rel policy makis-jardine --life 'weibull(shape=2.5, scale=1000)' --replacement-cost 6 --repair-cost 1 --q 0.5"
    )]
    MakisJardine(imperfect::MakisJardineArgs),
    /// Replace at an age or a usage, whichever comes first
    #[command(
        after_help = "Example:\n  rel policy age-usage --life 'bivariate-normal(age_mean=10, age_sd=2, usage_mean=100, usage_sd=12, rho=0.3)' --planned-cost 1 --failure-cost 10"
    )]
    AgeUsage(usage::AgeUsageArgs),
}

impl Command {
    pub(crate) fn run(self, out: &mut Output) -> Result<()> {
        match self {
            Self::Policy(command) => command.run(out),
            Self::Warranty(args) => args.run(out),
            Self::Spares(args) => args.run(out),
            Self::BurnIn(args) => args.run(out),
            Self::SystemAvailability(args) => args.run(out),
        }
    }
}

impl PolicyCommand {
    fn run(self, out: &mut Output) -> Result<()> {
        match self {
            Self::Compare(args) => args.run(out),
            Self::Age(args) => args.run(out),
            Self::Block(args) => args.run(out),
            Self::Fleet(args) => args.run(out),
            Self::Opportunistic(args) => args.run(out),
            Self::Inspect(args) => args.run(out),
            Self::Imperfect(args) => args.run(out),
            Self::Nakagawa(args) => args.run(out),
            Self::BlockBorgesSavits(args) => args.run(out),
            Self::WangPham(args) => args.run(out),
            Self::MakisJardine(args) => args.run(out),
            Self::AgeUsage(args) => args.run(out),
        }
    }
}
