//! How a forecast would have fared.

use rel_dist::AnyLife;
use rel_num::{Error, Result};
use serde::Serialize;

use super::Shipments;
use crate::{FailureForecast, Fit, Fleet, LifeData};

/// The last periods of a record, as they were forecast without them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BackTest {
    /// The life that was fitted to the earlier periods.
    pub life: AnyLife,
    /// Each period that was held out.
    pub periods: Vec<BackTestPeriod>,
    /// All of them together.
    pub total: BackTestPeriod,
}

/// A forecast beside what happened.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BackTestPeriod {
    /// The forecast.
    #[serde(flatten)]
    pub forecast: FailureForecast,
    /// The returns that came.
    pub actual: u64,
    /// Whether they lie within the prediction interval.
    pub is_within: bool,
}

impl BackTestPeriod {
    fn new(forecast: FailureForecast, actual: u64) -> Self {
        Self { forecast, actual, is_within: (forecast.fewest..=forecast.most).contains(&actual) }
    }
}

impl Shipments {
    /// Fits the record as it stood so many periods before its end, and forecasts those periods. The
    /// shipments made in them count as known sales.
    ///
    /// # Errors
    ///
    /// If that leaves no period or holds none out, or `fit` fails on what is left.
    pub fn back_test(
        &self,
        periods: usize,
        fit: &dyn Fn(&LifeData) -> Result<Fit>,
    ) -> Result<BackTest> {
        let history = self.history();
        if periods == 0 || periods >= history.len() {
            return Err(Error::invalid(format_args!(
                "a back-test holds out at least one of the record's {} periods, and leaves one",
                history.len()
            )));
        }

        let mut earlier = self.clone();
        let mut fleet = Fleet::default();
        for shipment in &mut earlier.shipments {
            let last_watched = shipment.watched;
            shipment.age -= periods as f64;
            *shipment = shipment.until(shipment.age);
            fleet.add(shipment.age, shipment.survivors(), last_watched);
        }

        let fit = fit(&earlier.life_data()?)?;
        let held_out = &history[history.len() - periods..];
        let forecasts = fit.forecast_periods(&fleet, periods as f64)?;
        let total = fit.forecast_between(&fleet, 0.0, periods as f64)?;
        Ok(BackTest {
            life: fit.life().clone(),
            periods: forecasts
                .into_iter()
                .zip(held_out)
                .map(|(a, &b)| BackTestPeriod::new(a, b))
                .collect(),
            total: BackTestPeriod::new(total, held_out.iter().sum()),
        })
    }
}
