//! The failures to come among units now in service.

use rel_dist::Life;
use rel_num::special::{incomplete_beta, normal};
use rel_num::{Error, Result, check, parallel};
use serde::Serialize;

use crate::nonparametric::first_where;
use crate::{Confidence, Estimate, Fit, Fleet, Scale};

/// The fit's bounds are traced at normal scores 1 to this, and interpolated between.
const SCORES: usize = 4;
const STRATA: u32 = 400;
const MOST_PERIODS: f64 = 20_000.0;

/// How many of the units in service will fail within a horizon, if none is replaced.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FailureForecast {
    /// The further running time of each unit.
    pub horizon: f64,
    /// The units in service.
    pub units: u64,
    /// The expected number of failures, with confidence bounds.
    pub expected_failures: Estimate,
    /// The lower end of the prediction interval for the number itself.
    pub fewest: u64,
    /// Its upper end.
    pub most: u64,
}

impl<L: Life + Clone> Fit<L> {
    /// The forecast for the units that the fitted data show as still running.
    ///
    /// ```
    /// use rel_stats::{Family, LifeData};
    ///
    /// let fit = Family::Exponential.fit(&LifeData::type_one(&[100.0, 300.0], 4, 800.0)?)?;
    /// let expected = fit.forecast(1000.0)?.expected_failures.value;
    /// assert!((expected - 2.0 * (1.0 - (-1f64).exp())).abs() < 1e-12);
    /// # Ok::<(), rel_stats::Error>(())
    /// ```
    pub fn forecast(&self, horizon: f64) -> Result<FailureForecast> {
        let running = self.data().observations().filter(|row| !row.failed());
        self.forecast_for(
            &running.map(|row| (row.lower(), row.count())).collect::<Vec<_>>(),
            horizon,
        )
    }

    /// The forecast for any fleet, given as ages with the number of units of each.
    ///
    /// The prediction interval allows both for chance and for the error of the fit: it is that of
    /// a binomial count of the right mean and variance, mixed over the bounds on that mean.
    pub fn forecast_for(&self, fleet: &[(f64, u64)], horizon: f64) -> Result<FailureForecast> {
        let horizon = check::positive("horizon", horizon)?;
        let fleet = Fleet::new(fleet)?;
        if fleet.exposed(0.0, horizon).is_empty() {
            return Err(Error::no_answer("no unit is in service, so none can fail"));
        }
        self.forecast_between(&fleet, 0.0, horizon)
    }

    /// The failures that count in a fleet between two times after the start of the forecast, with
    /// the bounds of [`forecast_for`](Self::forecast_for). Its `horizon` is `to`, and its `units`
    /// are those whose failures count at some time in between.
    ///
    /// # Errors
    ///
    /// If the times are negative or out of order, or the bounds cannot be found.
    pub fn forecast_between(&self, fleet: &Fleet, from: f64, to: f64) -> Result<FailureForecast> {
        check::non_negative("the start of a forecast", from)?;
        check::positive("horizon", to - from)?;
        let exposed = fleet.exposed(from, to);
        let units: f64 = exposed.iter().map(|batch| batch.units).sum();
        check::non_negative("the room below 9e15 units", 9e15 - units)?;
        if units == 0.0 {
            let expected_failures = Estimate::exact(0.0);
            return Ok(FailureForecast {
                horizon: to,
                units: 0,
                expected_failures,
                fewest: 0,
                most: 0,
            });
        }

        let average = |life: &dyn Life, f: fn(f64) -> f64| -> f64 {
            exposed.iter().map(|batch| batch.units * f(batch.hazard(life))).sum::<f64>() / units
        };
        // The cumulative hazard that, shared by all units, would give the same expected failures.
        let hazard = |life: &dyn Life| match average(life, |h| -(-h).exp_m1()) {
            failing if failing < 0.5 => -(-failing).ln_1p(),
            _ => -average(life, |h| (-h).exp()).ln(),
        };
        let bounds_at = |confidence| {
            self.clone().with_confidence(confidence).estimate(|life| hazard(life), Scale::Log)
        };
        let common = bounds_at(self.confidence())?;
        let mut ladder = vec![common.value];
        for score in 1..=SCORES {
            let bounds = bounds_at(Confidence::one_sided(normal::cdf(score as f64))?)?;
            ladder = [vec![bounds.lower], ladder, vec![bounds.upper]].concat();
        }
        let variance = |h: f64| -(-h).exp_m1() * (-h).exp();
        let evenness = (average(self.life(), variance) / variance(common.value)).min(1.0);
        let count = Count { ladder, units, evenness };
        let (tail, all) = (self.confidence().tail(), units as u64);
        Ok(FailureForecast {
            horizon: to,
            units: all,
            expected_failures: common
                .map(|h| -units * (-h).exp_m1(), units * (-common.value).exp()),
            fewest: first_where(0, all, |k| count.cdf(k as f64) > tail).unwrap_or(all),
            most: first_where(0, all, |k| count.cdf(k as f64) >= 1.0 - tail).unwrap_or(all),
        })
    }
}

impl Fit {
    /// The forecast for each single unit of time up to the horizon, of which the last may be short.
    ///
    /// # Errors
    ///
    /// As [`forecast_between`](Self::forecast_between), and if there are more than 20,000.
    pub fn forecast_periods(&self, fleet: &Fleet, horizon: f64) -> Result<Vec<FailureForecast>> {
        if check::positive("horizon", horizon)? > MOST_PERIODS {
            return Err(Error::parameter("a horizon in periods", horizon, "up to 20,000"));
        }
        let period = |index: usize| {
            self.forecast_between(fleet, index as f64, horizon.min(index as f64 + 1.0))
        };
        parallel::map_stage("periods", horizon.ceil() as usize, period)?.into_iter().collect()
    }
}

/// The predictive distribution of the number of failures.
struct Count {
    /// The common hazard at whole normal scores.
    ladder: Vec<f64>,
    units: f64,
    /// The count's variance over that which units of one age would give.
    evenness: f64,
}

impl Count {
    fn cdf(&self, failures: f64) -> f64 {
        let in_stratum = |stratum: u32| {
            let place =
                normal::quantile((f64::from(stratum) + 0.5) / f64::from(STRATA)) + SCORES as f64;
            let [below, above] =
                [0, 1].map(|next| self.ladder[place as usize + next].clamp(1e-300, 1e300).ln());
            let hazard = (below + place.fract() * (above - below)).exp();
            let failing = -(-hazard).exp_m1();
            let chance = 1.0 - self.evenness + self.evenness * failing;
            let trials = self.units * failing / chance;
            if failures >= trials {
                1.0
            } else {
                incomplete_beta(failures + 1.0, trials - failures, chance).upper()
            }
        };
        (0..STRATA).map(in_stratum).sum::<f64>() / f64::from(STRATA)
    }
}
