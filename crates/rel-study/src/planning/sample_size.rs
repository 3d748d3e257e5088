//! `sample-size`: the units that a life test needs for a wanted precision.

use rel_dist::Life;
use rel_plot::{Axis, Chart, Series};
use rel_stats::{Confidence, LifeTestPlan, SimulatedPrecision};
use rel_study_derive::{Options, answer};

use crate::parts::evenly;
use crate::session::Session;
use crate::words::{b_life, number, percent};
use crate::{Document, Drawing, Error, ErrorKind, Grid, Level, LifeSource, Present, Result};

/// Plans a life test that estimates a quantile to a wanted precision.
#[derive(Debug, Clone, Options)]
pub struct SampleSizeRequest {
    /// The life that the units are believed to have: a Weibull, lognormal, exponential or
    /// loglogistic.
    life: LifeSource,
    /// The fraction failed whose age is to be estimated.
    #[option(value = "P", default = 0.1)]
    quantile: Option<f64>,
    /// The factor by which the bounds may lie above and below the estimate, such as 1.5.
    #[option(value = "FACTOR", required_unless = "units", conflicts = "units")]
    precision: Option<f64>,
    /// Give instead the precision of this many units.
    units: Option<u64>,
    /// The age at which the test ends; by default, when all have failed.
    #[option(value = "T")]
    duration: Option<f64>,
    /// The seed of the simulated tests.
    #[option(default = 0)]
    seed: Option<u64>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
}

/// The size of a life test.
#[answer]
pub struct SampleSizeAnswer {
    /// The units, and what they give.
    #[serde(flatten)]
    pub plan: PlannedPrecision,
    duration: Option<f64>,
}

/// What a planned test is expected to tell.
#[answer]
pub struct PlannedPrecision {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The units on test.
    pub units: u64,
    /// The failures to expect among them.
    pub expected_failures: f64,
    /// The fraction failed whose age is estimated.
    pub probability: f64,
    /// That age, if the life is as believed.
    pub time: f64,
    /// The factor by which the large-sample bounds lie above and below the estimate.
    pub precision: f64,
    /// How simulated tests fare, unless the units are too many to need it.
    pub simulated: Option<SimulatedPrecision>,
    pub(super) chart: Drawing,
}

/// The simulation of a plan with its warnings; none for one that is too large to need it.
pub(super) fn checked(
    simulated: Result<SimulatedPrecision>,
    session: &mut Session,
) -> Result<Option<SimulatedPrecision>> {
    if simulated.as_ref().is_err_and(|error| error.kind() == ErrorKind::LimitExceeded) {
        return Ok(None);
    }
    let simulated = simulated?;
    session.warn(simulated.coded_warnings());
    Ok(Some(simulated))
}

/// Precision against the number of units, about that which was chosen.
pub(super) fn precision_chart(units: u64, precision: &dyn Fn(u64) -> Result<f64>) -> Result<Chart> {
    let counts =
        evenly(0.4 * units as f64, 4.0 * units as f64, 60).map(|count| count.ceil() as u64);
    let points = counts.filter_map(|count| Some((count as f64, precision(count).ok()?)));
    let own = precision(units)?;

    Ok(Chart::new("Precision against the size of the test")
        .with_x_axis(Axis::linear("Units"))
        .with_y_axis(Axis::linear("Upper bound over estimate").with_min(1.0))
        .series(Series::line(points))
        .marker(units as f64, own, format!("{units} units: {own:.2}")))
}

impl SampleSizeRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<SampleSizeAnswer> {
        let life = session.life(&self.life)?;
        let mut plan = LifeTestPlan::new(&life, self.quantile())?.with_confidence(self.confidence);
        if let Some(duration) = self.duration {
            plan = plan.with_duration(duration)?;
        }
        let units = match (self.units, self.precision) {
            (Some(units), _) => units,
            (_, Some(precision)) => plan.units(precision)?,
            _ => return Err(Error::invalid("give `precision` or `units`")),
        };

        let plan = PlannedPrecision {
            level: self.confidence.into(),
            units,
            expected_failures: units as f64 * plan.fraction_failing(),
            probability: self.quantile(),
            time: life.quantile(self.quantile())?,
            precision: plan.precision(units)?,
            simulated: checked(plan.simulate(units, self.seed()), session)?,
            chart: Drawing::new(move || precision_chart(units, &|units| plan.precision(units))),
        };
        Ok(SampleSizeAnswer { plan, duration: self.duration })
    }
}

impl Present for SampleSizeAnswer {
    fn present(&self, document: &mut Document) {
        let end = self
            .duration
            .map_or("until all have failed".to_owned(), |age| format!("for {}", number(age)));
        document.lead(format!("Run {} units {end}.", self.plan.units));
        self.plan.present(document);
    }
}

impl PlannedPrecision {
    pub(super) fn present(&self, document: &mut Document) {
        let [time, lower, upper] =
            [1.0, 1.0 / self.precision, self.precision].map(|by| number(by * self.time));
        document.say(format!(
            "If the life is as believed, expect {:.1} failures, and {} bounds on the {} of about \
             {lower} to {upper}: a factor of {:.2} to each side of {time}.",
            self.expected_failures,
            self.level,
            b_life(self.probability),
            self.precision
        ));
        if let Some(simulated) = &self.simulated {
            document.say(format!(
                "Of {} simulated tests, {} gave an estimate within that factor of the truth.",
                simulated.runs,
                percent(simulated.share_within)
            ));
        }

        let mut grid = Grid::values("test", "").for_programs();
        grid.value("units", self.units);
        grid.value("expected failures", self.expected_failures);
        grid.value(b_life(self.probability), self.time);
        grid.value("precision", self.precision);
        document.table(grid);
        document.draw(&self.chart);
    }
}
