//! `rel availability`.

use clap::Args;
use reliability::dist::{AnyLife, Life};
use reliability::plot::availability_chart;
use reliability::renewal::{Availability, ImperfectRepair, Repair, Simulation};
use reliability::{Error, Result};
use serde_json::json;

use super::{TimesArgs, read_life, set_fields};
use crate::arguments::LifeArg;
use crate::output::Output;
use crate::policy::ScheduleArgs;
use crate::text::{Table, number, probability};

#[derive(Debug, Args)]
pub(crate) struct AvailabilityArgs {
    /// The life of a new unit
    #[arg(long)]
    life: LifeArg,
    /// The duration of a repair that makes the unit as good as new
    #[arg(long, value_name = "LIFE")]
    repair_time: LifeArg,
    /// perfect, or brown-proschan(p=) for repairs that are only minimal with the chance 1 - p
    #[arg(long, default_value_t)]
    repair: Repair,
    /// The duration of a minimal repair, if it differs
    #[arg(long, value_name = "LIFE", requires = "repair")]
    minimal_repair_time: Option<LifeArg>,
    /// The relative error allowed
    #[arg(long, default_value = "1e-9", conflicts_with_all = ["age", "block", "repair"])]
    tolerance: f64,
    #[command(flatten)]
    schedule: ScheduleArgs,
    #[command(flatten)]
    times: TimesArgs,
}

impl AvailabilityArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let life = read_life(&self.life, "life", out)?;
        let repair_time = read_life(&self.repair_time, "repair_time", out)?;
        out.line(format!("{life}, with repairs that take {repair_time}."));
        if self.schedule.is_given() {
            let check =
                self.times.simulate.map(|runs| Simulation::new(runs).with_seed(self.times.seed));
            return self.schedule.run(&life, &repair_time, &self.times.at, check, out);
        }
        match self.repair.simplified() {
            Repair::Perfect if self.minimal_repair_time.is_some() => {
                Err(Error::invalid("no repair is minimal, so --minimal-repair-time has no use")
                    .with_setting("repair 'brown-proschan(p=0.25)'"))
            }
            Repair::Perfect => self.perfect(&life, &repair_time, out),
            Repair::BrownProschan { p, .. } => {
                self.imperfect(&ImperfectRepair::new(&life, p)?, &repair_time, out)
            }
            other => Err(Error::invalid(format_args!(
                "under {other} repair the unit has no cycle to repeat"
            ))
            .with_remedy("choose perfect or brown-proschan")
            .with_setting("repair 'brown-proschan(p=0.25)'")),
        }
    }

    fn perfect(&self, life: &AnyLife, repair_time: &AnyLife, out: &mut Output) -> Result<()> {
        let unit = Availability::new(life, repair_time)?.with_tolerance(self.tolerance);
        let (limiting, down) = (unit.limiting().ok(), unit.limiting_unavailability().ok());
        out.table(
            Table::new(["in the long run", ""])
                .row(["availability", &probability(limiting.unwrap_or(f64::NAN))])
                .row(["unavailability", &probability(down.unwrap_or(f64::NAN))])
                .value("failures per unit of time", unit.failure_frequency()),
        );
        set_fields(
            json!({"limiting": limiting, "limiting_unavailability": down, "failure_frequency": unit.failure_frequency()}),
            out,
        );
        let latest = self.times.latest()?;
        let curve = unit.solve(latest.unwrap_or(0.0))?;
        let (mut table, mut rows) = (
            Table::new(["time", "availability", "average so far", "failures", "repairs"]),
            Vec::new(),
        );
        for &t in &self.times.at {
            let (up, average) = (curve.availability(t), curve.average(0.0, t));
            let (failures, repairs) = (curve.expected_failures(t), curve.expected_repairs(t));
            table.row([
                number(t),
                probability(up),
                probability(average),
                number(failures),
                number(repairs),
            ]);
            rows.push(json!({
                "time": t, "availability": up, "unavailability": curve.unavailability(t), "average": average,
                "expected_failures": failures, "expected_repairs": repairs, "error": curve.error(t),
            }));
        }
        out.table(&table);
        out.set("at", rows);
        self.times.simulate(out, |times, simulation| unit.simulate(times, simulation))?;
        let horizon = latest
            .unwrap_or_else(|| 4.0 * (life.median() + repair_time.median()).clamp(0.0, 1e300));
        out.plot(|| Ok(availability_chart(&unit.solve(horizon)?, limiting).to_svg()))
    }

    fn imperfect(
        &self,
        repair: &ImperfectRepair,
        perfect_time: &AnyLife,
        out: &mut Output,
    ) -> Result<()> {
        let minimal_time = read_life(
            self.minimal_repair_time.as_ref().unwrap_or(&self.repair_time),
            "minimal_repair_time",
            out,
        )?;
        out.line(format!("The repair is {}, and a minimal one takes {minimal_time}.", self.repair));
        let cycle = repair.cycle(&minimal_time, perfect_time)?;
        out.table(
            Table::new(["in the long run", ""])
                .row(["availability", &probability(cycle.limiting)])
                .row(["time in minimal repair", &probability(cycle.in_minimal_repair)])
                .row(["time in perfect repair", &probability(cycle.in_perfect_repair)])
                .value("running time in a cycle", cycle.mean_uptime)
                .value("minimal repairs in a cycle", cycle.minimal_repairs),
        );
        set_fields(cycle, out);
        let runs = self.times.simulate.unwrap_or(400_000);
        let points = repair.simulate_availability(
            &minimal_time,
            perfect_time,
            &self.times.at,
            Simulation::new(runs).with_seed(self.times.seed),
        )?;
        let mut table = Table::new(["time", "availability, simulated", "std. error"]);
        for point in &points {
            table.row([number(point.time), probability(point.mean), number(point.se)]);
        }
        out.table(&table);
        out.set(
            "at",
            points
                .iter()
                .map(
                    |point| json!({"time": point.time, "availability": point.mean, "error": point.se}),
                )
                .collect::<Vec<_>>(),
        );
        Ok(())
    }
}
