//! `system-availability`: a system whose components are repaired.

use rel_dist::AnyLife;
use rel_maint::{AvailabilityPoint, SystemAvailability};
use rel_structure::{ComponentModel, SystemModel};
use rel_study_derive::{Options, answer};

use super::uptime;
use crate::session::Session;
use crate::words::number;
use crate::{
    Bounds, ByName, Data, Document, Drawing, Error, Grid, Present, Result, Sampling, SystemBounds,
    WindowAverage,
};

/// Availability of a system whose components are repaired.
#[derive(Debug, Clone, Options)]
pub struct SystemAvailabilityRequest {
    /// The model, as for the study `system`, with a life for each component.
    #[option(positional, required, whole)]
    files: Vec<Data>,
    /// The repair time of every component, or as `NAME=LIFE` that of one.
    #[option(required, whole, value = "[NAME=]LIFE")]
    repair_time: Vec<String>,
    /// In a series system, the other components do not age while one is repaired.
    #[option(conflicts = "at bounds")]
    suspended_ageing: bool,
    /// Times at which to give the chance of being up.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// Give the classical bounds on the availability, in the long run and at each of those times.
    bounds: bool,
    /// Give the mean availability over this window of time, from new.
    #[option(value = "[FROM,]TO")]
    average: Vec<f64>,
    /// A simulation of that mean, as a check.
    #[option(flatten, optional)]
    sampling: Sampling,
}

/// A repairable system in the long run and over time.
#[answer]
pub struct SystemAvailabilityAnswer {
    /// The share of time up.
    pub limiting: f64,
    /// The share of time down.
    pub limiting_unavailability: f64,
    /// The failures of the system per unit of time.
    pub failure_frequency: f64,
    /// The mean length of a spell up.
    pub mean_uptime: f64,
    /// The mean length of a spell down.
    pub mean_downtime: f64,
    /// The tightest classical bounds on the share of time up.
    #[optional]
    pub bounds: Option<Bounds>,
    /// The availability at the times that were asked for.
    pub at: Vec<AvailabilityPoint>,
    /// The classical bounds at those times.
    #[optional]
    pub bounds_at: Option<Vec<BoundsAtTime>>,
    /// The mean availability over the window that was asked for.
    #[optional]
    pub average: Option<WindowAverage>,
    /// The replacements of each component per unit of time, in the long run.
    pub replacement_rates: ByName<f64>,
    is_ageing_suspended: bool,
    chart: Drawing,
}

/// The classical bounds on the chance of being up at one time.
#[answer]
pub struct BoundsAtTime {
    /// The time.
    pub time: f64,
    /// The bounds.
    #[serde(flatten)]
    pub bounds: SystemBounds,
}

impl SystemAvailabilityRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<SystemAvailabilityAnswer> {
        let reader = session.model_reader(&self.files)?;
        let model = session.risk_model(&reader)?.top_event(None)?.into_system_model()?;
        let max_nodes = rel_structure::DEFAULT_MAX_NODES.min(session.context.max_nodes);
        let structure = model.structure().compile_within(max_nodes)?;
        let mut system = SystemAvailability::new(&structure, self.units(&model, session)?)?;
        if self.suspended_ageing {
            system = system.with_suspended_ageing()?;
        }

        let long_run = system.limiting()?;
        let mut bounds = None;
        if self.bounds {
            let tightest = system.bounds()?.tightest;
            bounds = Some(Bounds {
                lower: tightest.lower.reliability(),
                upper: tightest.upper.reliability(),
            });
        }
        let at = if self.at.is_empty() { Vec::new() } else { system.at(&self.at)? };

        let mut bounds_at = None;
        if self.bounds && !self.at.is_empty() {
            let found = self.at.iter().zip(system.bounds_at(&self.at)?);
            let point = |(&time, bounds)| BoundsAtTime { time, bounds: SystemBounds::new(&bounds) };
            bounds_at = Some(found.map(point).collect());
        }
        if self.average.is_empty() && self.sampling.asked().is_some() {
            let error = Error::invalid("a simulation needs a window over which to average");
            return Err(error.suggest("average", "FROM,TO"));
        }
        let average = WindowAverage::over(
            &self.average,
            self.sampling,
            &|from, to| system.average(from, to),
            &|from, to, runs| system.simulate_average(from, to, runs),
        )?;
        let replacement_rates =
            structure.components().iter().zip(system.replacement_rates()?).collect();

        let chart = if self.suspended_ageing {
            // Only the long run is known.
            let shares = [("Up", long_run.availability), ("Down", long_run.unavailability)];
            Drawing::ready(rel_plot::Chart::bars("Share of time in the long run", shares))
        } else {
            uptime::drawing(
                &self.at,
                3.0 * long_run.mean_uptime,
                long_run.availability,
                move |times| system.at(times),
            )
        };

        Ok(SystemAvailabilityAnswer {
            limiting: long_run.availability,
            limiting_unavailability: long_run.unavailability,
            failure_frequency: long_run.failure_frequency,
            mean_uptime: long_run.mean_uptime,
            mean_downtime: long_run.mean_downtime,
            bounds,
            at,
            bounds_at,
            average,
            replacement_rates,
            is_ageing_suspended: self.suspended_ageing,
            chart,
        })
    }

    /// The life and the repair time of each component.
    fn units(&self, model: &SystemModel, session: &mut Session) -> Result<Vec<(AnyLife, AnyLife)>> {
        let names = model.structure().components();
        let mut usual = None;
        let mut own = vec![None; names.len()];
        for text in &self.repair_time {
            // The first equals sign of a bare life stands within its brackets.
            let Some((name, time)) = text.split_once('=').filter(|(name, _)| !name.contains('('))
            else {
                usual = Some(session.life(&text.as_str().into())?);
                continue;
            };
            let Some(index) = names.iter().position(|other| other == name.trim()) else {
                let cause = format!("there is no component called {}", name.trim());
                return Err(Error::invalid(cause).at("`repair-time`"));
            };
            own[index] = Some(session.life(&time.into())?);
        }

        let mut units = Vec::new();
        for ((name, component), own) in names.iter().zip(model.components()).zip(own) {
            let ComponentModel::Life(life) = component else {
                let error = Error::invalid(format_args!("{name} has no life"));
                return Err(error.with_remedy("give it one in the model"));
            };
            let Some(repair_time) = own.or_else(|| usual.clone()) else {
                let error = Error::invalid(format_args!("{name} has no repair time"));
                return Err(error.suggest("repair-time", format_args!("{name}=LIFE")));
            };
            units.push((life.clone(), repair_time));
        }
        Ok(units)
    }
}

impl Present for SystemAvailabilityAnswer {
    fn present(&self, document: &mut Document) {
        let mut grid = Grid::values("limits", "in the long run");
        grid.probability("availability", self.limiting);
        grid.value("unavailability", self.limiting_unavailability);
        grid.value("failures per unit of time", self.failure_frequency);
        grid.value("mean spell up", self.mean_uptime);
        grid.value("mean spell down", self.mean_downtime);
        if let Some(bounds) = &self.bounds {
            grid.probability("classical lower bound", bounds.lower);
            grid.probability("classical upper bound", bounds.upper);
        }

        document.say(if self.is_ageing_suspended {
            "A series system in which nothing ages while it is down."
        } else {
            "Each component is repaired on its own."
        });
        document.table(grid);
        document.table(uptime::grid(&self.at, "error"));
        for at in self.bounds_at.iter().flatten() {
            document.table(at.bounds.grid_of(&format!("availability at {}", number(at.time))));
        }
        if let Some(average) = &self.average {
            average.present(document);
        }
        document.draw(&self.chart);

        let mut rates = Grid::new("replacements", &["component", "replacements per unit of time"]);
        self.replacement_rates.iter().for_each(|(name, &rate)| rates.value(name, rate));
        document.table(rates.first(Grid::LISTED));
    }
}
