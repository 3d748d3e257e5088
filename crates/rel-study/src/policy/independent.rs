//! A system whose components are repaired independently.

use rel_maint::{AvailabilityPoint, Plant, SystemAvailability};
use rel_study_derive::answer;

use super::{SystemAvailabilityRequest, uptime};
use crate::session::Session;
use crate::words::number;
use crate::{Bounds, ByName, Document, Drawing, Error, Grid, Result, SystemBounds, WindowAverage};

/// A repairable system in the long run and over time.
#[answer]
pub struct IndependentRepair {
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
    pub(super) fn independent(
        &self,
        plant: &Plant,
        session: &Session,
    ) -> Result<IndependentRepair> {
        let max_nodes = rel_structure::DEFAULT_MAX_NODES.min(session.context.max_nodes);
        let structure = plant.structure().compile_within(max_nodes)?;
        let mut system = SystemAvailability::new(&structure, plant.spells()?)?;
        if self.suspended_ageing {
            let needs_horizon =
                |error: Error| error.with_remedy("give a horizon").suggest("horizon", 87_600);
            system = system.with_suspended_ageing().map_err(needs_horizon)?;
            if !self.at.is_empty() {
                return Err(needs_horizon(Error::invalid(
                    "with ageing suspended, the chance at a time is simulated",
                )));
            }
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
        if self.average.is_empty() && self.horizon.is_none() && self.sampling.asked().is_some() {
            let error = Error::invalid("a simulation needs a window over which to average");
            return Err(error.suggest("average", "FROM,TO").suggest("horizon", "T"));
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

        Ok(IndependentRepair {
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
}

impl IndependentRepair {
    pub(super) fn present(&self, document: &mut Document) {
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
