//! Availability when some repairs are minimal.

use rel_dist::AnyLife;
use rel_plot::{Axis, Chart, Series};
use rel_renewal::{CycleChances, ImperfectCycle, ImperfectRepair, Repair};
use rel_study_derive::answer;

use super::AvailabilityRequest;
use crate::document::row;
use crate::parts::{as_text, evenly, latest};
use crate::repair::simulated::some_cycles;
use crate::session::Session;
use crate::{Cell, Document, Drawing, Grid, Result, Sampling, WindowAverage};

/// Enough for a standard error below 0.001.
const USUAL_RUNS: u64 = 400_000;

/// The availability under Brown and Proschan's repair.
#[answer]
pub struct ImperfectAvailability {
    /// The duration of a minimal repair.
    #[serde(serialize_with = "as_text")]
    pub minimal_repair_time: AnyLife,
    /// The long run.
    #[serde(flatten)]
    pub cycle: ImperfectCycle,
    /// The availability at the times that were asked for, which is simulated.
    pub at: Vec<SimulatedAvailability>,
    /// The mean availability over the window that was asked for.
    #[optional]
    pub average: Option<WindowAverage>,
    /// The distributions of the parts of a cycle, at the durations that were asked for.
    #[optional]
    pub cycle_chances: Option<Vec<CycleChances>>,
    repair: Repair,
    chart: Drawing,
}

/// The simulated chance of being up at one time.
#[answer]
pub struct SimulatedAvailability {
    /// The time.
    pub time: f64,
    /// The chance.
    pub availability: f64,
    /// Its standard error.
    pub error: f64,
}

impl AvailabilityRequest {
    pub(super) fn imperfect(
        &self,
        life: &AnyLife,
        perfect_time: &AnyLife,
        renewal_probability: f64,
        session: &mut Session,
    ) -> Result<ImperfectAvailability> {
        let repair = ImperfectRepair::new(life.clone(), renewal_probability)?;
        let minimal_time = match &self.minimal_repair_time {
            Some(time) => session.positive_life(time)?,
            None => perfect_time.clone(),
        };
        let cycle = repair.cycle(&minimal_time, perfect_time)?;

        let [minimal, perfect] = [&minimal_time, perfect_time].map(AnyLife::clone);
        let simulation = self.sampling.or(USUAL_RUNS);
        let over = |from, to, runs| repair.simulate_average(&minimal, &perfect, from, to, runs);
        let always = |from, to| over(from, to, simulation);
        let average = WindowAverage::over(&self.average, Sampling::default(), &always, &over)?;
        let chances = || repair.simulate_cycle(&minimal, &perfect, &self.cycle, simulation);
        let cycle_chances = (!self.cycle.is_empty()).then(chances).transpose()?;

        let simulate = move |times: &[f64]| {
            repair.simulate_availability(&minimal, &perfect, times, simulation)
        };
        let at = simulate(&self.at)?.into_iter().map(|point| SimulatedAvailability {
            time: point.time,
            availability: point.mean,
            error: point.se,
        });

        let end = latest(&self.at).unwrap_or_else(|| some_cycles(cycle.mean_uptime));
        let chart = Drawing::new(move || {
            let points = simulate(&evenly(0.0, end, 150).collect::<Vec<_>>())?;
            Ok(Chart::new("Availability")
                .with_subtitle(format!("Simulated in {} runs", simulation.runs()))
                .with_x_axis(Axis::linear("Time").with_min(0.0))
                .with_y_axis(Axis::linear("Chance of being up").with_percent().with_max(1.0))
                .series(Series::line(points.iter().map(|point| (point.time, point.mean))))
                .horizontal(cycle.limiting, "long run"))
        });

        Ok(ImperfectAvailability {
            minimal_repair_time: minimal_time,
            cycle,
            at: at.collect(),
            average,
            cycle_chances,
            repair: self.repair(),
            chart,
        })
    }
}

impl ImperfectAvailability {
    pub(super) fn present(&self, document: &mut Document) {
        let Self { repair, minimal_repair_time, cycle, .. } = self;
        document
            .say(format!("The repair is {repair}, and a minimal one takes {minimal_repair_time}."));

        let mut limits = Grid::values("limits", "in the long run");
        limits.probability("availability", cycle.limiting);
        limits.probability("time in minimal repair", cycle.in_minimal_repair);
        limits.probability("time in perfect repair", cycle.in_perfect_repair);
        limits.value("running time in a cycle", cycle.mean_uptime);
        limits.value("minimal repairs in a cycle", cycle.minimal_repairs);
        document.table(limits);

        let mut times = Grid::new("at", &["time", "availability, simulated", "std. error"]);
        for at in &self.at {
            times.push(row![at.time, Cell::Probability(at.availability), at.error]);
        }
        document.table(times);

        let header = ["at most", "all minimal repairs", "until perfect repair", "cycle", "error"];
        let mut cycles = Grid::new("cycle", &header);
        for at in self.cycle_chances.iter().flatten() {
            let parts = [at.in_minimal_repair, at.until_perfect_repair, at.length];
            let error = parts.iter().map(|part| part.error).fold(0.0, f64::max);
            let [minimal, until, whole] = parts.map(|part| Cell::Probability(part.value));
            cycles.push(row![at.duration, minimal, until, whole, Cell::Number(error, 1)]);
        }
        document.table(cycles);

        if let Some(average) = &self.average {
            average.present(document);
        }
        document.draw(&self.chart);
    }
}
