//! Availability when the unit is also replaced by age or by the calendar.

use rel_dist::AnyLife;
use rel_maint::{AvailabilityPoint, MaintainedUnit};
use rel_study_derive::answer;

use super::AvailabilityRequest;
use crate::parts::as_text;
use crate::policy::uptime;
use crate::session::Session;
use crate::words::number;
use crate::{Document, Drawing, Grid, Result, WindowAverage};

/// The availability under a schedule of replacements.
#[answer]
pub struct AvailabilityUnderSchedule {
    /// The duration of a planned replacement.
    #[serde(serialize_with = "as_text")]
    pub planned_time: AnyLife,
    /// The share of time up in the long run.
    pub limiting: f64,
    /// The availability at the times that were asked for.
    pub at: Vec<AvailabilityPoint>,
    /// The mean availability over the window that was asked for.
    #[optional]
    pub average: Option<WindowAverage>,
    /// The availability at those times, as simulated.
    #[optional]
    pub simulation: Option<SimulatedSchedule>,
    when: String,
    chart: Drawing,
}

/// The availability under a schedule, as simulated from its definition.
#[answer]
pub struct SimulatedSchedule {
    /// The availability at the times that were asked for, with its standard error.
    pub at: Vec<AvailabilityPoint>,
}

impl AvailabilityRequest {
    pub(super) fn scheduled(
        &self,
        life: &AnyLife,
        repair_time: &AnyLife,
        interval: f64,
        session: &mut Session,
    ) -> Result<AvailabilityUnderSchedule> {
        let planned_time = match &self.planned_time {
            Some(time) => session.life(time)?,
            None => repair_time.clone(),
        };
        let unit = MaintainedUnit::new(life.clone(), repair_time.clone())
            .with_planned_time(planned_time.clone());
        let (schedule, when) = match self.age {
            Some(_) => (unit.under_age(interval)?, "at an age of"),
            None => (unit.under_block(interval)?, "every"),
        };

        let limiting = schedule.limiting()?;
        let simulated = self.sampling.asked().map(|runs| schedule.simulate(&self.at, runs));
        Ok(AvailabilityUnderSchedule {
            planned_time,
            limiting,
            at: schedule.at(&self.at)?,
            average: WindowAverage::over(
                &self.average,
                self.sampling,
                &|from, to| schedule.average(from, to),
                &|from, to, runs| schedule.simulate_average(from, to, runs),
            )?,
            simulation: simulated.transpose()?.map(|at| SimulatedSchedule { at }),
            when: format!("{when} {}", number(interval)),
            chart: uptime::drawing(&self.at, 4.0 * interval, limiting, move |at| schedule.at(at)),
        })
    }
}

impl AvailabilityUnderSchedule {
    pub(super) fn present(&self, document: &mut Document) {
        let mut limits = Grid::values("limits", "in the long run");
        limits.probability("availability", self.limiting);

        document.say(format!("It is replaced {}, which takes {}.", self.when, self.planned_time));
        document.table(limits);
        let is_simulated = self.at.iter().any(|point| point.is_simulated);
        if is_simulated {
            document.say("The curve has too much detail to solve, so it is simulated.");
        }
        document.table(uptime::grid(&self.at, if is_simulated { "std. error" } else { "error" }));
        if let Some(simulated) = &self.simulation {
            document.table(uptime::grid(&simulated.at, "std. error"));
        }
        if let Some(average) = &self.average {
            average.present(document);
        }
        document.draw(&self.chart);
    }
}
