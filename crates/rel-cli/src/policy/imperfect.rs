//! The policies under which maintenance does not make the unit new.

use clap::Args;
use reliability::Result;
use reliability::maint::{
    BlockBorgesSavits, Costs, Downtimes, ImperfectMaintenance, MakisJardine, Objective, Periods,
    Policy, WangPham, WangPhamSetting, WorseningPeriods,
};
use reliability::num::check;
use reliability::plot::{Chart, cost_curve_chart};
use reliability::renewal::ImperfectRepair;

use super::plan::{CostArgs, LifeArgs, SimulateArgs, report, report_interval};
use crate::arguments::LifeArg;
use crate::output::Output;
use crate::text::number;

#[derive(Debug, Args)]
struct Common {
    #[command(flatten)]
    life: LifeArgs,
    /// Evaluate this interval or age, and seek no better
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    interval: Option<f64>,
    #[command(flatten)]
    simulate: SimulateArgs,
}

/// The cost against the interval, with the policy's other setting held.
pub(super) fn interval_chart<P: Policy>(
    policy: &P,
    interval: Option<f64>,
    setting: impl Fn(f64) -> P::Setting,
) -> Result<Chart> {
    let interval = interval.ok_or_else(|| {
        reliability::Error::no_answer("running to failure has no curve to draw")
            .with_setting("interval T")
    })?;
    cost_curve_chart(
        |interval| policy.evaluate(setting(interval)),
        interval,
        &policy.run_to_failure()?,
    )
}

#[derive(Debug, Args)]
pub(crate) struct MaintenanceArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    costs: CostArgs,
    /// The probability that maintenance renews the unit; otherwise it changes nothing
    #[arg(long, value_name = "P")]
    renewal_probability: f64,
}

impl MaintenanceArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let (life, Common { interval, simulate, .. }) = (self.common.life.read(out)?, self.common);
        let policy =
            ImperfectMaintenance::new(&life, self.costs.read()?, self.renewal_probability)?;
        out.line(format!(
            "Maintenance of {life:.5} that renews it with probability {}.",
            self.renewal_probability
        ));
        report_interval(
            &policy,
            interval,
            ("maintain every", &life, Objective::Cost),
            simulate,
            out,
        )
        .map(drop)
    }
}

#[derive(Debug, Args)]
pub(crate) struct NakagawaArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    costs: CostArgs,
    /// The cost of the replacement that ends the last period
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    replacement_cost: f64,
    /// The factor by which the hazard of each period exceeds that of the last
    #[arg(long, value_name = "FACTOR")]
    worsening: f64,
    /// With --interval, the number of periods to evaluate
    #[arg(long, value_name = "N", requires = "interval")]
    periods: Option<usize>,
}

impl NakagawaArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let life = self.common.life.read(out)?;
        let policy = WorseningPeriods::geometric(
            &life,
            self.worsening,
            self.costs.read()?,
            self.replacement_cost,
        )?;
        let given =
            self.common.interval.map(|interval| Periods::new(interval, self.periods.unwrap_or(1)));
        out.line(format!("Nakagawa's policy for {life:.5}, with minimal repair."));
        let action = |periods: &Periods| {
            format!(
                "maintain every {}, and replace after {} periods",
                number(periods.interval),
                periods.count
            )
        };
        let best = report(&policy, given, action, self.common.simulate, out)?.setting().copied();
        out.set("interval", best.map(|periods| periods.interval));
        out.set("periods", best.map(|periods| periods.count));
        let setting = |interval| Periods::new(interval, best.map_or(1, |periods| periods.count));
        out.plot(|| {
            Ok(interval_chart(&policy, best.map(|periods| periods.interval), setting)?.to_svg())
        })
    }
}

#[derive(Debug, Args)]
pub(crate) struct BlockBorgesSavitsArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    costs: CostArgs,
    /// The cost of a minimal repair
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    repair_cost: f64,
    /// How much more each minimal repair costs than the last
    #[arg(long, value_name = "COST", default_value_t = 0.0, allow_negative_numbers = true)]
    cost_increment: f64,
    /// The probability that a failure ends in replacement
    #[arg(long, value_name = "P", required_unless_present = "replace_by")]
    replace_probability: Option<f64>,
    /// Instead, that probability at each age is this life's probability of having ended
    #[arg(long, value_name = "LIFE", conflicts_with = "replace_probability")]
    replace_by: Option<LifeArg>,
}

impl BlockBorgesSavitsArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        use reliability::dist::Life;

        let life = self.common.life.read(out)?;
        let repair = match self.replace_by.as_ref().map(|by| by.read(out)).transpose()? {
            Some(by) => ImperfectRepair::age_dependent(&life, move |age| by.cdf(age)),
            None => ImperfectRepair::new(&life, self.replace_probability.unwrap_or(1.0)),
        };
        let (first, increment) =
            (self.repair_cost, check::non_negative("cost increment", self.cost_increment)?);
        let policy = BlockBorgesSavits::new(repair?, self.costs.read()?, first)?
            .with_repair_cost(move |number, _| first + increment * (number - 1) as f64);
        out.line(format!("Age replacement of {life:.5}, with minimal repair of some failures."));
        report_interval(
            &policy,
            self.common.interval,
            ("replace at an age of", &life, Objective::Cost),
            self.common.simulate,
            out,
        )
        .map(drop)
    }
}

#[derive(Debug, Args)]
pub(crate) struct WangPhamArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    costs: CostArgs,
    /// The factor by which each early repair shortens the next life
    #[arg(long)]
    alpha: f64,
    /// The probability that maintenance renews the unit
    #[arg(long, value_name = "P")]
    renewal_probability: f64,
    /// How much more each early repair costs than the last
    #[arg(long, value_name = "COST", default_value_t = 0.0, allow_negative_numbers = true)]
    cost_increment: f64,
    /// The time that the first repair takes
    #[arg(long, value_name = "LIFE", default_value = "fixed(value=0)")]
    repair_time: LifeArg,
    /// The time that a renewal takes
    #[arg(long, value_name = "LIFE", default_value = "fixed(value=0)")]
    planned_time: LifeArg,
    /// The factor by which each early repair takes longer than the last
    #[arg(long, default_value_t = 1.0)]
    beta: f64,
    /// Allow only settings with at least this availability
    #[arg(long, value_name = "A", default_value_t = 0.0, conflicts_with = "interval")]
    min_availability: f64,
    /// With --interval, the failures before maintenance begins
    #[arg(long, value_name = "K", requires = "interval")]
    failures: Option<u32>,
}

impl WangPhamArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        use reliability::dist::Life;

        let life = self.common.life.read(out)?;
        let policy =
            WangPham::new(&life, self.costs.read()?, self.alpha, self.renewal_probability)?
                .with_cost_increment(self.cost_increment)
                .with_downtimes(
                    Downtimes::new(
                        self.planned_time.read(out)?.mean(),
                        self.repair_time.read(out)?.mean(),
                    )?,
                    self.beta,
                )
                .with_min_availability(self.min_availability);
        let given = self
            .common
            .interval
            .map(|interval| WangPhamSetting::new(interval, self.failures.unwrap_or(0)));
        out.line(format!("The policy of Wang and Pham for {life:.5}."));
        let action = |setting: &WangPhamSetting| {
            format!(
                "after {} failures, maintain every {}",
                setting.failures,
                number(setting.interval)
            )
        };
        let best = report(&policy, given, action, self.common.simulate, out)?.setting().copied();
        out.set("interval", best.map(|setting| setting.interval));
        out.set("failures", best.map(|setting| setting.failures));
        let setting =
            |interval| WangPhamSetting::new(interval, best.map_or(0, |setting| setting.failures));
        out.plot(|| {
            Ok(interval_chart(&policy, best.map(|setting| setting.interval), setting)?.to_svg())
        })
    }
}

#[derive(Debug, Args)]
pub(crate) struct MakisJardineArgs {
    #[command(flatten)]
    common: Common,
    /// The cost of the replacement
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    replacement_cost: f64,
    /// The cost of a repair
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    repair_cost: f64,
    /// How much that cost grows in a unit of age
    #[arg(long, value_name = "COST", default_value_t = 0.0, allow_negative_numbers = true)]
    cost_growth: f64,
    /// Kijima's q: 0 is as good as new, and 1 as bad as old
    #[arg(long)]
    q: f64,
}

impl MakisJardineArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let life = self.common.life.read(out)?;
        let (first, growth) = (
            check::non_negative("repair cost", self.repair_cost)?,
            check::non_negative("cost growth", self.cost_growth)?,
        );
        let costs =
            Costs::new(check::non_negative("replacement cost", self.replacement_cost)?, first)?;
        let policy = MakisJardine::new(&life, costs, self.q)?
            .with_repair_cost(move |age| first + growth * age);
        out.line(format!("The policy of Makis and Jardine for {life:.5}, with q = {}.", self.q));
        let words = ("replace at the first failure after an age of", &life as _, Objective::Cost);
        report_interval(&policy, self.common.interval, words, self.common.simulate, out).map(drop)
    }
}
