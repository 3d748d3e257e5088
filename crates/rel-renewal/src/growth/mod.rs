//! Reliability growth in development testing.

mod crow;
mod projection;

pub use crow::CrowAmsaa;
pub use projection::{FixPlan, Projection, rates_by_cycle};
use rel_num::special::ln_gamma;
use rel_num::{Error, Result, check, sort};

use crate::RepairData;
use crate::tally::Tally;

/// The failures of a growth test on one clock: the test time of all its units, which run side by
/// side.
///
/// ```
/// use rel_renewal::{GrowthTest, RepairData};
///
/// let failures = [2.7, 10.3, 12.5, 30.6, 57.0, 61.3, 80.0, 109.5, 125.0, 176.0, 254.0];
/// let test = GrowthTest::new(&RepairData::one_unit(&failures, Some(300.0))?)?;
/// assert!(test.crow_amsaa()?.mtbf()?.value > 300.0 / 11.0);
/// assert!(test.duane()?.growth_rate() > 0.3);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct GrowthTest {
    failures: Tally,
    /// Each age at which a unit joins or leaves, the test time by then, and the units from then on.
    clock: Vec<[f64; 3]>,
    end: f64,
    ends_at_failure: bool,
}

impl GrowthTest {
    /// Pools the histories, which need at least two failures.
    pub fn new(data: &RepairData) -> Result<Self> {
        let mut changes: Vec<_> = data
            .histories()
            .iter()
            .flat_map(|unit| unit.watched())
            .flat_map(|(from, to)| [(from, 1.0), (to, -1.0)])
            .collect();
        sort::by_number(&mut changes, |item| item.0);
        let mut clock = vec![[0.0; 3]];
        for (age, change) in changes {
            let [since, time, units] = clock[clock.len() - 1];
            clock.push([age, time + units * (age - since), units + change]);
        }
        let ends_at_failure =
            data.histories().iter().any(|unit| unit.ends_at_failure() && unit.end() == data.end());
        let mut test = Self {
            failures: Tally::default(),
            end: clock[clock.len() - 1][1],
            clock,
            ends_at_failure,
        };
        let events = data.histories().iter().flat_map(|unit| unit.events());
        test.failures =
            Tally::new(events.map(|(age, count)| (test.test_time(age), count)).collect());
        if test.failures.total() < 2 || test.failures.times()[0] >= test.end {
            return Err(Error::no_answer(
                "growth needs two failures, one of them before the end of the test",
            ));
        }
        Ok(test)
    }

    /// The same test, run on without a failure to this total test time.
    pub fn with_end(self, end: f64) -> Result<Self> {
        if check::positive("end", end)? < self.end {
            return Err(Error::parameter("end", end, "no less than the test time of the records"));
        }
        Ok(Self { end, ends_at_failure: false, ..self })
    }

    /// Whether a failure ended the test, rather than a chosen time.
    pub fn ends_at_failure(&self) -> bool {
        self.ends_at_failure
    }

    /// The test time of all the units when each has run to this age.
    pub fn test_time(&self, age: f64) -> f64 {
        let [since, time, units] =
            self.clock[self.clock.partition_point(|change| change[0] <= age).saturating_sub(1)];
        time + units * (age.clamp(0.0, f64::MAX) - since)
    }

    /// The test time at each failure, in order. Where failures are tied, this makes a list with an
    /// entry for each, which [`events`](Self::events) does not.
    pub fn times(&self) -> &[f64] {
        self.failures.listed()
    }

    /// Each test time at which failures came, in order, with their number.
    pub fn events(&self) -> impl Iterator<Item = (f64, u64)> + '_ {
        self.failures.iter()
    }

    /// The total test time.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// Duane's line, by least squares.
    pub fn duane(&self) -> Result<Duane> {
        if self.failures.times().len() < 2 {
            return Err(Error::no_answer("a line needs failures at two different times"));
        }

        // Each failure is a point (ln t, ln(t / its number)), so a tie needs only their sum.
        let mut points = Vec::new();
        let mut before = 0.0;
        for (time, count) in self.events() {
            let count = count as f64;
            let ln_numbers = match count {
                1.0 => f64::ln(before + 1.0),
                _ => ln_gamma(before + count + 1.0) - ln_gamma(before + 1.0),
            };
            points.push([count, time.ln(), time.ln() - ln_numbers / count]);
            before += count;
        }
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&[count, x, y]| count * of(x, y)).sum::<f64>() / before
        };
        let x = mean(&|x, _| x);
        let y = mean(&|_, y| y);
        let growth_rate = mean(&|a, b| (a - x) * (b - y)) / mean(&|a, _| (a - x).powi(2));
        Ok(Duane { ln_coefficient: y - growth_rate * x, growth_rate })
    }

    /// The model of Crow and AMSAA, by maximum likelihood.
    pub fn crow_amsaa(&self) -> Result<CrowAmsaa> {
        CrowAmsaa::new(self)
    }
}

/// Duane's law: test time over failures is `coefficient * t^growth_rate`.
///
/// ```
/// let planned = rel_renewal::Duane::new(2.0, 0.5)?;
/// assert!((planned.mtbf(100.0) - 40.0).abs() < 1e-12);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Duane {
    ln_coefficient: f64,
    growth_rate: f64,
}

impl Duane {
    /// A planned curve. The growth rate must be below 1, and is typically 0.3 to 0.6.
    pub fn new(coefficient: f64, growth_rate: f64) -> Result<Self> {
        if check::finite("the growth rate", growth_rate)? >= 1.0 {
            return Err(Error::parameter("the growth rate", growth_rate, "below 1"));
        }
        Ok(Self { ln_coefficient: check::positive("coefficient", coefficient)?.ln(), growth_rate })
    }

    /// The planned curve whose cumulative mean time between failures is `mtbf` at `time`.
    ///
    /// # Errors
    ///
    /// Unless both are positive, and the growth rate is below 1.
    pub fn through(time: f64, mtbf: f64, growth_rate: f64) -> Result<Self> {
        let at_one = Self::new(check::positive("the initial MTBF", mtbf)?, growth_rate)?;
        let shift = growth_rate * check::positive("the initial time", time)?.ln();
        Ok(Self { ln_coefficient: at_one.ln_coefficient - shift, growth_rate })
    }

    /// The mean number of failures by the test time `t`.
    pub fn expected_failures(&self, t: f64) -> f64 {
        t.powf(1.0 - self.growth_rate) / self.coefficient()
    }

    /// The cumulative mean time between failures at time 1.
    pub fn coefficient(&self) -> f64 {
        self.ln_coefficient.exp()
    }

    /// The slope of the line on logarithmic axes.
    pub fn growth_rate(&self) -> f64 {
        self.growth_rate
    }

    /// Test time over the failures in it.
    pub fn cumulative_mtbf(&self, t: f64) -> f64 {
        self.coefficient() * t.powf(self.growth_rate)
    }

    /// The mean time between failures of the design as it stands at test time `t`.
    pub fn mtbf(&self, t: f64) -> f64 {
        self.cumulative_mtbf(t) / (1.0 - self.growth_rate)
    }

    /// The total test time at which the design reaches this mean time between failures.
    pub fn time_to_reach(&self, mtbf: f64) -> Result<f64> {
        let cumulative = check::positive("target", mtbf)? * (1.0 - self.growth_rate);
        if self.growth_rate <= 0.0 {
            return Err(no_growth());
        }
        Ok(((cumulative.ln() - self.ln_coefficient) / self.growth_rate).exp())
    }
}

fn no_growth() -> Error {
    Error::no_answer("reliability is not growing, so more testing will not reach a target")
}
