//! `rel renewal`.

use clap::Args;
use reliability::dist::{AnyLife, Life};
use reliability::num::format;
use reliability::plot::failures_chart;
use reliability::renewal::{
    CountDistribution, FailurePoint, RenewalBounds, RenewalProcess, RenewalReward, Repair,
    RepairMethod, RepairProcess,
};
use reliability::{Error, Result};
use serde_json::json;

use super::{TimesArgs, read_life};
use crate::arguments::LifeArg;
use crate::output::Output;
use crate::text::{Table, number, probability};

const PERFECT: &str = "With perfect repair only";

#[derive(Debug, Args)]
pub(crate) struct RenewalArgs {
    /// The life of a new unit
    #[arg(long)]
    life: LifeArg,
    /// perfect, minimal, brown-proschan(p=), kijima1(q=[, sd=]), kijima2(q=[, sd=]) or quasi-renewal(alpha=)
    #[arg(long, default_value_t)]
    repair: Repair,
    /// Count no more failures than this
    #[arg(long, value_name = "N")]
    max_failures: Option<u64>,
    /// The relative error allowed; by default 1e-9 where the method can reach it
    #[arg(long)]
    tolerance: Option<f64>,
    /// The mean lengths of this many gaps between failures
    #[arg(long, value_name = "N", conflicts_with_all = ["first", "stationary"])]
    gaps: Option<usize>,
    #[command(flatten)]
    times: TimesArgs,
    #[command(flatten)]
    perfect: PerfectArgs,
}

#[derive(Debug, Args)]
#[group(conflicts_with_all = ["repair", "max_failures"])]
struct PerfectArgs {
    /// The life of the first unit, if it differs
    #[arg(long, value_name = "LIFE", help_heading = PERFECT)]
    first: Option<LifeArg>,
    /// Start at a random moment of a process that has long been running
    #[arg(long, conflicts_with = "first", help_heading = PERFECT)]
    stationary: bool,
    /// The distribution of the count at the last time
    #[arg(long, requires = "at", help_heading = PERFECT)]
    counts: bool,
    /// The chances that the times to the next renewal, and since the last, exceed this
    #[arg(long, value_name = "DURATION", requires = "at", help_heading = PERFECT)]
    recurrence: Option<f64>,
    /// The bounds that the life's ageing classes give, on the mean and on the chances of few failures
    #[arg(long, requires = "at", conflicts_with_all = ["first", "stationary"], help_heading = PERFECT)]
    bounds: bool,
    /// The cost of each renewal, for the present value of all of them
    #[arg(long, value_name = "COST", conflicts_with_all = ["first", "stationary"], help_heading = PERFECT)]
    failure_cost: Option<f64>,
    /// Discount a cost at time t by exp(-rate t)
    #[arg(long, value_name = "RATE", requires = "failure_cost", help_heading = PERFECT)]
    discount_rate: Option<f64>,
}

impl RenewalArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let life = read_life(&self.life, "life", out)?;
        let process = RepairProcess::new(&life, self.repair)?;
        let process =
            self.max_failures.into_iter().try_fold(process, RepairProcess::with_max_failures)?;
        let process = self.tolerance.into_iter().fold(process, RepairProcess::with_tolerance);
        let method = match process.method() {
            RepairMethod::ClosedForm => "in closed form",
            RepairMethod::IntegralEquation => "by its integral equation",
            RepairMethod::Convolution => "by repeated convolution",
            RepairMethod::BackwardEquation => "by its backward equation",
            _ => "by simulation",
        };
        let cap = self
            .max_failures
            .map(|cap| format!(", counting at most {cap} failures"))
            .unwrap_or_default();
        out.line(format!("{life} under {} repair{cap}, {method}.", self.repair));
        out.set("repair", self.repair);
        out.set("method", process.method());
        let horizon = self.times.latest()?.unwrap_or_else(|| 4.0 * life.median().clamp(0.0, 1e300));
        if self.repair == Repair::Perfect && self.max_failures.is_none() {
            self.renewal(&life, horizon, out)?;
        } else if self.times.at.is_empty() && self.gaps.is_none() {
            return Err(Error::invalid("there is nothing to compute")
                .with_remedy("give a time")
                .with_setting("at 1000"));
        } else {
            let found = process.at(&self.times.at)?;
            if process.method() != RepairMethod::Simulation
                && found.iter().any(|point| point.is_simulated)
            {
                out.line("The equation did not settle for this life, so simulation took over.");
            }
            points(&found, out);
            self.times.simulate(out, |times, simulation| process.simulate(times, simulation))?;
            out.plot(|| {
                Ok(failures_chart(&process.solve(horizon)?)
                    .with_subtitle(format!("{life} under {} repair", self.repair))
                    .to_svg())
            })?;
        }
        self.gaps.map_or(Ok(()), |count| gaps(&process, self.repair, count, out))
    }

    fn renewal(&self, life: &AnyLife, horizon: f64, out: &mut Output) -> Result<()> {
        let mut process = self
            .tolerance
            .into_iter()
            .fold(RenewalProcess::new(life)?, RenewalProcess::with_tolerance);
        if let Some(first) = &self.perfect.first {
            let first = read_life(first, "first", out)?;
            out.line(format!("The first unit is {first}."));
            process = process.with_first_life(first)?;
        } else if self.perfect.stationary {
            out.line("The process is stationary.");
            process = process.with_stationary_start()?;
        }
        points(&process.at(&self.times.at)?, out);
        let limits = process.limits();
        out.table(
            Table::new(["in the long run", ""])
                .value("failures per unit of time", limits.rate)
                .value("count less rate times time", limits.offset)
                .value("variance per unit of time", limits.variance_rate)
                .value("mean time to the next failure", limits.mean_recurrence),
        );
        out.set("limits", limits);
        if self.perfect.counts {
            counts(
                &process.count_distribution(horizon)?,
                &format!("failures by {}", number(horizon)),
                out,
            )?;
        }
        if self.perfect.bounds {
            self.bounds(&RenewalBounds::new(life)?, out)?;
        }
        self.perfect
            .recurrence
            .map_or(Ok(()), |duration| self.recurrence(&process, duration, out))?;
        self.perfect.failure_cost.map_or(Ok(()), |cost| self.costs(life, cost, out))?;
        self.times.simulate(out, |times, simulation| process.simulate(times, simulation))?;
        out.plot(|| {
            Ok(failures_chart(&process.solve(horizon)?).with_subtitle(life.to_string()).to_svg())
        })
    }

    fn recurrence(&self, process: &RenewalProcess, duration: f64, out: &mut Output) -> Result<()> {
        let span = number(duration);
        let mut table = Table::new([
            "time",
            &format!("no failure in the next {span}"),
            &format!("none in the last {span}"),
        ]);
        let mut rows = Vec::new();
        for &time in &self.times.at {
            let (forward, backward) = (
                process.forward_recurrence(time, duration)?,
                process.backward_recurrence(time, duration)?,
            );
            table.row([number(time), probability(forward), probability(backward)]);
            rows.push(json!({"time": time, "forward": forward, "backward": backward}));
        }
        out.table(&table);
        out.set("recurrence", rows);
        Ok(())
    }

    fn bounds(&self, bounds: &RenewalBounds, out: &mut Output) -> Result<()> {
        let (mut table, mut rows) =
            (Table::new(["bound", "time", "", "value", "holds for"]), Vec::new());
        for &time in &self.times.at {
            let mean = bounds.expected_failures(time)?;
            let few =
                (1..=3).map(|count| bounds.fewer_than(count, time)).collect::<Result<Vec<_>>>()?;
            let names =
                ["expected failures", "chance of none", "of fewer than 2", "of fewer than 3"];
            for (name, bounds) in names.into_iter().zip([&mean].into_iter().chain(&few)) {
                for bound in bounds {
                    let side = if bound.is_upper { "at most" } else { "at least" };
                    let class = bound
                        .class
                        .map_or_else(|| "any life".to_owned(), |class| class.to_string());
                    table.row([name, &number(time), side, &probability(bound.value), &class]);
                }
            }
            rows.push(json!({"time": time, "expected_failures": mean, "fewer_than": {"1": few[0], "2": few[1], "3": few[2]}}));
        }
        out.table(&table);
        out.set("bounds", rows);
        Ok(())
    }

    fn costs(&self, life: &AnyLife, cost: f64, out: &mut Output) -> Result<()> {
        let cost = reliability::num::check::non_negative("the failure cost", cost)?;
        let costs = RenewalReward::new(life)?
            .with_renewal_reward(move |_| cost)
            .with_discount_rate(self.perfect.discount_rate.unwrap_or(0.0))?;
        let (mut table, mut rows) = (Table::default(), Vec::new());
        for &time in &self.times.at {
            let value = costs.expected(time)?;
            table.value(&format!("present cost up to {}", number(time)), value.value);
            rows.push(json!({"time": time, "present_value": value.value, "error": value.error}));
        }
        let rate = costs.rate()?;
        out.table(table.value("cost per unit of time", rate));
        out.set("costs", rows);
        out.set("cost_rate", rate);
        Ok(())
    }
}

fn points(points: &[FailurePoint], out: &mut Output) {
    let can_explode = points.iter().any(|point| point.explosion_probability.is_some());
    let columns = 5 + usize::from(can_explode);
    let mut table = Table::new(
        &[
            "time",
            "expected failures",
            "error",
            "intensity",
            "variance",
            "chance of endless failures",
        ][..columns],
    );
    for point in points {
        let [variance, explosion] = [point.variance, point.explosion_probability]
            .map(|value| probability(value.unwrap_or(f64::NAN)));
        let count = [format::rounded(point.expected_failures, 7), format::rounded(point.error, 1)];
        table.row(
            &[
                number(point.time),
                count[0].clone(),
                count[1].clone(),
                number(point.intensity),
                variance,
                explosion,
            ][..columns],
        );
    }
    if can_explode && points.iter().any(|point| point.expected_failures.is_infinite()) {
        out.warn("gaps that shrink can all end in a finite time, so the expected count is infinite; count up to a cap (--max-failures 30)");
    }
    out.table(&table);
    out.set("at", points);
}

pub(super) fn counts(counts: &CountDistribution, heading: &str, out: &mut Output) -> Result<()> {
    let (mut table, mut rows) =
        (Table::new([heading, "probability", "this many or more"]), Vec::new());
    let shown = counts.quantile(1e-4)?..=counts.quantile(1.0 - 1e-4)?;
    for count in counts.quantile(1e-10)?..=counts.quantile(1.0 - 1e-10)? {
        let (exactly, at_least) = (counts.probability(count), counts.at_least(count));
        if shown.contains(&count) {
            table.row([count.to_string(), probability(exactly), probability(at_least)]);
        }
        rows.push(json!({"count": count, "probability": exactly, "at_least": at_least}));
    }
    out.table(&table);
    out.set("counts", rows);
    Ok(())
}

fn gaps(process: &RepairProcess, repair: Repair, count: usize, out: &mut Output) -> Result<()> {
    let is_kijima = matches!(repair, Repair::Kijima1 { .. } | Repair::Kijima2 { .. });
    let extremes = if is_kijima {
        process.extreme_failure_times(count).unwrap_or_default()
    } else {
        Vec::new()
    };
    let columns = 3 + usize::from(!extremes.is_empty());
    let mut table =
        Table::new(&["failure", "mean gap", "mean time", "if q were 0 or 1"][..columns]);
    let (mut rows, mut time) = (Vec::new(), 0.0);
    for (index, gap) in process.expected_gaps(count)?.into_iter().enumerate() {
        time += gap;
        let extreme = extremes.get(index).copied();
        table.row(
            &[(index + 1) as f64, gap, time, extreme.unwrap_or(f64::NAN)].map(number)[..columns],
        );
        rows.push(json!({"mean": gap, "mean_time": time, "extreme_time": extreme}));
    }
    out.table(&table);
    out.set("gaps", rows);
    Ok(())
}
