//! `bivariate-renewal`: failures within limits on both age and usage.

use rel_dist::AnyBivariate;
use rel_plot::{Axis, Chart, Series};
use rel_renewal::{BivariateRenewal, Computed};
use rel_study_derive::{Options, answer};

use crate::parts::evenly;
use crate::session::Session;
use crate::words::number;
use crate::{Cell, CountChance, Document, Drawing, Grid, Present, Result};

/// A picture resolves no more than this, and each of its points is a whole solution.
const TOLERANCE_OF_CHART: f64 = 3e-3;
const POINTS_OF_CHART: u32 = 12;

/// Expected failures and availability within limits on both age and usage.
#[derive(Debug, Clone, Options)]
pub struct BivariateRenewalRequest {
    /// The age and usage at failure: `fgm`, `hunter`, `bivariate-normal`, `marshall-olkin` or
    /// `stochastic-usage`.
    life: AnyBivariate,
    /// The limit on age.
    #[option(value = "T")]
    age: f64,
    /// The limit on usage.
    #[option(value = "U")]
    usage: f64,
    /// The age and usage that a repair takes up, for the availability.
    #[option(value = "LIFE")]
    repair_time: Option<AnyBivariate>,
    /// Give the distribution of the count.
    #[option(conflicts = "repair-time")]
    counts: bool,
    /// Give the renewal density at the limits.
    #[option(conflicts = "repair-time")]
    density: bool,
    /// The relative error allowed.
    #[option(default = 1e-5)]
    tolerance: Option<f64>,
}

/// The failures within both limits.
#[answer]
pub struct BivariateRenewalAnswer {
    /// Their mean number.
    pub expected_failures: f64,
    /// The numerical error.
    pub error: f64,
    /// The availability, if repairs take time.
    #[serde(flatten)]
    pub uptime: Option<BivariateUptime>,
    /// The distribution of their number.
    #[optional]
    pub counts: Option<Vec<CountChance>>,
    /// The mixed derivative of their mean number, by age and by usage.
    #[optional]
    pub density: Option<Computed>,
    request: BivariateRenewalRequest,
}

/// The state of a unit whose repairs take up age and usage.
#[answer]
pub struct BivariateUptime {
    /// The chance of being up through both limits.
    pub availability: f64,
    /// The chance of being up when the first of them is reached.
    pub at_first_limit: f64,
    /// The mean number of repairs that are finished.
    pub expected_repairs: f64,
}

impl BivariateRenewalRequest {
    pub(crate) fn solve(&self, _: &mut Session) -> Result<BivariateRenewalAnswer> {
        self.answer()
    }

    fn answer(&self) -> Result<BivariateRenewalAnswer> {
        let Self { age, usage, .. } = *self;
        let process = BivariateRenewal::new(&self.life)?.with_tolerance(self.tolerance());

        let mut uptime = None;
        let (expected_failures, error) = match &self.repair_time {
            Some(repair_time) => {
                let state = process.availability(repair_time, age, usage)?;
                uptime = Some(BivariateUptime {
                    availability: state.availability,
                    at_first_limit: state.at_first_limit,
                    expected_repairs: state.expected_repairs,
                });
                (state.expected_failures, state.error)
            }
            None => {
                process.expected_failures(age, usage).map(|count| (count.value, count.error))?
            }
        };
        let mut counts = None;
        if self.counts {
            counts = Some(CountChance::all(&process.count_distribution(age, usage)?)?);
        }

        Ok(BivariateRenewalAnswer {
            expected_failures,
            error,
            uptime,
            counts,
            density: self.density.then(|| process.density(age, usage)).transpose()?,
            request: self.clone(),
        })
    }

    fn chart(&self, expected_failures: f64) -> Result<Chart> {
        let rough =
            self.clone().with_tolerance(TOLERANCE_OF_CHART).with_counts(false).with_density(false);
        let mut points = vec![(0.0, 0.0)];
        for share in evenly(0.0, 1.0, POINTS_OF_CHART).skip(1) {
            let nearer = Self { age: share * self.age, usage: share * self.usage, ..rough.clone() };
            points.push((share, nearer.answer()?.expected_failures));
        }

        let limits =
            format!("an age of {} and a usage of {}", number(self.age), number(self.usage));
        Ok(Chart::new("Expected failures")
            .with_x_axis(
                Axis::linear(format!("Both limits, as a share of {limits}")).with_percent(),
            )
            .with_y_axis(Axis::linear("Failures of one unit").with_min(0.0))
            .series(Series::line(points))
            .marker(1.0, expected_failures, number(expected_failures)))
    }
}

impl Present for BivariateRenewalAnswer {
    fn present(&self, document: &mut Document) {
        let request = self.request.clone();
        let [age, usage] = [request.age, request.usage].map(number);
        document.say(format!("{}, within the age {age} and the usage {usage}.", request.life));

        let mut grid = Grid::values("failures", "");
        grid.value("expected failures", self.expected_failures);
        if let Some(uptime) = &self.uptime {
            grid.value("expected repairs", uptime.expected_repairs);
            grid.value("up at the first limit reached", uptime.at_first_limit);
            grid.value("up through both limits", uptime.availability);
        }
        grid.value("error", Cell::Number(self.error, 1));
        if let Some(density) = self.density {
            grid.value("renewal density", density.value);
            grid.value("its error", Cell::Number(density.error, 1));
        }
        document.table(grid);

        if let Some(counts) = &self.counts {
            document.table(CountChance::grid(counts, "failures"));
        }
        let expected_failures = self.expected_failures;
        document.draw(&Drawing::new(move || request.chart(expected_failures)));
    }
}
