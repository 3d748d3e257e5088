//! `rel system-availability`, and `rel availability` under a schedule.

use std::path::PathBuf;

use clap::Args;
use reliability::dist::AnyLife;
use reliability::io::ModelReader;
use reliability::maint::{AvailabilityPoint, MaintainedUnit, SystemAvailability};
use reliability::plot::availability_points_chart;
use reliability::renewal::Simulation;
use reliability::structure::{ComponentModel, SystemModel};
use reliability::{Error, Result};
use serde_json::json;

use crate::arguments::LifeArg;
use crate::output::Output;
use crate::text::{Table, number, probability};

pub(super) fn report_points(points: &[AvailabilityPoint], error: &str, out: &mut Output) {
    let mut table = Table::new(["time", "availability", error]);
    for point in points {
        table.row([
            number(point.time),
            probability(point.availability),
            reliability::num::format::rounded(point.error, 2),
        ]);
    }
    out.set("at", points);
    out.table(&table);
}

/// Up to the last of the times asked for, or else to `usual`.
pub(super) fn chart_times(asked: &[f64], usual: f64) -> Vec<f64> {
    let end = asked.iter().copied().reduce(f64::max).unwrap_or(usual);
    (0..=300).map(|step| end * f64::from(step) / 300.0).collect()
}

#[derive(Debug, Args)]
pub(crate) struct ScheduleArgs {
    /// Replace the unit whenever it reaches this age
    #[arg(
        long,
        value_name = "T",
        group = "schedule",
        allow_negative_numbers = true,
        conflicts_with = "repair"
    )]
    age: Option<f64>,
    /// Start a replacement at time 0 and at every multiple of this interval
    #[arg(
        long,
        value_name = "T",
        group = "schedule",
        allow_negative_numbers = true,
        conflicts_with = "repair"
    )]
    block: Option<f64>,
    /// The duration of a planned replacement; by default, that of a repair
    #[arg(long, value_name = "LIFE", requires = "schedule")]
    planned_time: Option<LifeArg>,
}

impl ScheduleArgs {
    pub(crate) fn is_given(&self) -> bool {
        self.age.or(self.block).is_some()
    }

    pub(crate) fn run(
        &self,
        life: &AnyLife,
        repair_time: &AnyLife,
        times: &[f64],
        check: Option<Simulation>,
        out: &mut Output,
    ) -> Result<()> {
        let planned_time = self
            .planned_time
            .as_ref()
            .map_or_else(|| Ok(repair_time.clone()), |time| time.read(out))?;
        let (unit, interval) = (
            MaintainedUnit::new(life, repair_time).with_planned_time(&planned_time),
            self.age.or(self.block).unwrap_or(f64::NAN),
        );
        let (schedule, when) = if self.age.is_some() {
            (unit.under_age(interval)?, "at an age of")
        } else {
            (unit.under_block(interval)?, "every")
        };
        let limiting = schedule.limiting()?;
        out.set("planned_time", planned_time.to_string());
        out.set("limiting", limiting);
        out.line(format!(
            "It is replaced {when} {}, which takes {planned_time}.",
            number(interval)
        ));
        out.table(
            Table::new(["in the long run", ""]).row(["availability", &probability(limiting)]),
        );
        report_points(&schedule.at(times)?, "error", out);
        if let Some(simulation) = check {
            let points = schedule.simulate(times, simulation)?;
            out.nest("simulation", |out| report_points(&points, "std. error", out));
        }
        out.plot(|| {
            Ok(availability_points_chart(
                &schedule.at(&chart_times(times, 4.0 * interval))?,
                limiting,
            )
            .to_svg())
        })
    }
}

#[derive(Debug, Args)]
pub(crate) struct SystemArgs {
    /// The model, as for rel system, with a life for each component
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The repair time of every component, or as NAME=LIFE that of one
    #[arg(long, required = true, value_name = "[NAME=]LIFE")]
    repair_time: Vec<String>,
    /// In a series system, the other components do not age while one is repaired
    #[arg(long, conflicts_with_all = ["at", "bounds"])]
    suspended_ageing: bool,
    /// Times at which to give the chance of being up
    #[arg(long, value_name = "T,...", value_delimiter = ',', allow_hyphen_values = true)]
    at: Vec<f64>,
    /// The classical bounds on the limiting availability
    #[arg(long)]
    bounds: bool,
}

impl SystemArgs {
    fn units(&self, model: &SystemModel, out: &mut Output) -> Result<Vec<(AnyLife, AnyLife)>> {
        let (names, mut usual) = (model.structure().components(), None);
        let mut own = vec![None; names.len()];
        for text in &self.repair_time {
            let (name, life) = text
                .split_once('=')
                .filter(|(name, _)| !name.contains('('))
                .map_or((None, &**text), |(name, life)| (Some(name.trim()), life));
            let unknown = |name| {
                Error::invalid(format_args!("there is no component called {name}"))
                    .at("--repair-time")
            };
            let index = name
                .map(|name| {
                    names.iter().position(|other| other == name).ok_or_else(|| unknown(name))
                })
                .transpose()?;
            *index.map_or(&mut usual, |index| &mut own[index]) =
                Some(LifeArg::from(life).read(out)?);
        }
        let unit = |((name, component), own): ((&String, &ComponentModel), Option<AnyLife>)| match (
            component,
            own.or(usual.clone()),
        ) {
            (ComponentModel::Life(life), Some(repair_time)) => Ok((life.clone(), repair_time)),
            (ComponentModel::Life(_), None) => {
                Err(Error::invalid(format_args!("{name} has no repair time"))
                    .with_setting(format_args!("repair-time {name}=LIFE")))
            }
            _ => Err(Error::invalid(format_args!("{name} has no life"))
                .with_remedy("give it one in the model")),
        };
        names.iter().zip(model.components()).zip(own).map(unit).collect()
    }

    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        self.files.iter().for_each(|file| out.input(file));
        let model = self.files.iter().try_fold(ModelReader::new(), ModelReader::file)?.read()?;
        let system =
            SystemAvailability::new(&model.structure().compile()?, self.units(&model, out)?)?;
        let system = if self.suspended_ageing { system.with_suspended_ageing()? } else { system };
        let long_run = system.limiting()?;
        out.line(if self.suspended_ageing {
            "A series system in which nothing ages while it is down."
        } else {
            "Each component is repaired on its own."
        });
        out.set("limiting", long_run.availability);
        out.set("limiting_unavailability", long_run.unavailability);
        out.set("failure_frequency", long_run.failure_frequency);
        out.set("mean_uptime", long_run.mean_uptime);
        out.set("mean_downtime", long_run.mean_downtime);
        let mut table = Table::new(["in the long run", ""]);
        table
            .row(["availability", &probability(long_run.availability)])
            .value("unavailability", long_run.unavailability);
        table
            .value("failures per unit of time", long_run.failure_frequency)
            .value("mean spell up", long_run.mean_uptime)
            .value("mean spell down", long_run.mean_downtime);
        if self.bounds {
            let bounds = system.bounds()?.tightest;
            let (lower, upper) = (bounds.lower.reliability(), bounds.upper.reliability());
            table
                .row(["classical lower bound", &probability(lower)])
                .row(["classical upper bound", &probability(upper)]);
            out.set("bounds", json!({"lower": lower, "upper": upper}));
        }
        out.table(&table);
        report_points(
            &if self.at.is_empty() { Vec::new() } else { system.at(&self.at)? },
            "error",
            out,
        );
        let times = chart_times(&self.at, 3.0 * long_run.mean_uptime);
        out.plot(|| {
            Ok(availability_points_chart(&system.at(&times)?, long_run.availability).to_svg())
        })
    }
}
