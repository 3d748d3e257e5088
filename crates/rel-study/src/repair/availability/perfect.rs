//! Availability when every repair makes the unit new.

use rel_dist::{AnyLife, Life};
use rel_plot::availability_chart;
use rel_renewal::Availability;
use rel_study_derive::answer;

use super::AvailabilityRequest;
use crate::document::row;
use crate::repair::simulated::some_cycles;
use crate::{Cell, Document, Drawing, Grid, Result, SimulatedTimes, WindowAverage};

/// The availability of an alternating renewal process.
#[answer]
pub struct PerfectAvailability {
    /// The share of time up in the long run, where that exists.
    pub limiting: Option<f64>,
    /// The share of time down.
    pub limiting_unavailability: Option<f64>,
    /// The failures per unit of time in the long run.
    pub failure_frequency: f64,
    /// The state at the times that were asked for.
    pub at: Vec<AvailabilityAtTime>,
    /// The mean availability over the window that was asked for.
    #[optional]
    pub average: Option<WindowAverage>,
    /// The availability as simulated.
    #[optional]
    pub simulation: Option<SimulatedTimes>,
    chart: Drawing,
}

/// The state of a repairable unit at one time.
#[answer]
pub struct AvailabilityAtTime {
    /// The time.
    pub time: f64,
    /// The chance of being up then.
    pub availability: f64,
    /// The chance of being down.
    pub unavailability: f64,
    /// The share of time up so far.
    pub average: f64,
    /// The mean number of failures so far.
    pub expected_failures: f64,
    /// The mean number of repairs that are finished.
    pub expected_repairs: f64,
    /// The numerical error of the availability.
    pub error: f64,
}

impl AvailabilityRequest {
    pub(super) fn perfect(
        &self,
        life: &AnyLife,
        repair_time: &AnyLife,
        end: Option<f64>,
    ) -> Result<PerfectAvailability> {
        let unit = Availability::new(life.clone(), repair_time.clone())?;
        let unit = unit.with_tolerance(self.tolerance());
        let limiting = unit.limiting().ok();

        let curve = unit.solve(end.unwrap_or(0.0))?;
        let at = self.at.iter().map(|&time| AvailabilityAtTime {
            time,
            availability: curve.availability(time),
            unavailability: curve.unavailability(time),
            average: curve.average(0.0, time),
            expected_failures: curve.expected_failures(time),
            expected_repairs: curve.expected_repairs(time),
            error: curve.error(time),
        });

        let end = end.unwrap_or_else(|| some_cycles(life.median() + repair_time.median()));
        Ok(PerfectAvailability {
            limiting,
            limiting_unavailability: unit.limiting_unavailability().ok(),
            failure_frequency: unit.failure_frequency(),
            at: at.collect(),
            average: WindowAverage::over(
                &self.average,
                self.sampling,
                &|from, to| unit.average(from, to),
                &|from, to, runs| unit.simulate_average(from, to, runs),
            )?,
            simulation: SimulatedTimes::run(self.sampling, |runs| unit.simulate(&self.at, runs))?,
            chart: Drawing::new(move || Ok(availability_chart(&unit.solve(end)?, limiting))),
        })
    }
}

impl PerfectAvailability {
    pub(super) fn present(&self, document: &mut Document) {
        let mut limits = Grid::values("limits", "in the long run");
        limits.probability("availability", self.limiting.unwrap_or(f64::NAN));
        limits.probability("unavailability", self.limiting_unavailability.unwrap_or(f64::NAN));
        limits.value("failures per unit of time", self.failure_frequency);
        document.table(limits);

        let header = ["time", "availability", "average so far", "failures", "repairs"];
        let mut times = Grid::new("at", &header);
        for at in &self.at {
            let [now, so_far] = [at.availability, at.average].map(Cell::Probability);
            times.push(row![at.time, now, so_far, at.expected_failures, at.expected_repairs]);
        }
        document.table(times);

        SimulatedTimes::present(self.simulation.as_ref(), document);
        if let Some(average) = &self.average {
            average.present(document);
        }
        document.draw(&self.chart);
    }
}
