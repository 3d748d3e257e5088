//! Returns period by period: those so far, those to come, and those of a back-test.

use rel_dist::AnyLife;
use rel_io::Returns;
use rel_stats::{BackTest, BackTestPeriod, Estimate, FailureForecast};
use rel_study_derive::answer;

use crate::Bounds;
use crate::parts::as_text;

/// The forecast for one single period.
#[answer]
pub struct PeriodForecast {
    /// Its number, from 1.
    pub period: u64,
    /// Its name, if the table tells it.
    pub name: Option<String>,
    /// The failures to expect in it, with confidence bounds.
    pub expected_failures: Estimate,
    /// The lower end of the prediction interval for their number.
    pub fewest: u64,
    /// Its upper end.
    pub most: u64,
    /// Their expected cost, if that of a claim is given.
    #[optional]
    pub cost: Option<Estimate>,
    /// The prediction interval for that cost.
    #[optional]
    pub cost_range: Option<Bounds>,
}

/// The returns of one period of the record.
#[answer]
pub struct PastPeriod {
    /// Its number, which is 0 for the last and negative before.
    pub period: i64,
    /// Its name, if the table tells it.
    pub name: Option<String>,
    /// The returns.
    pub returns: u64,
}

/// The last periods of the record, as they were forecast without them.
#[answer]
pub struct BackTestAnswer {
    /// The life that was fitted to the earlier periods.
    #[serde(serialize_with = "as_text")]
    pub distribution: AnyLife,
    /// Each period that was held out.
    pub periods: Vec<HeldOutPeriod>,
    /// All of them together.
    pub total: BackTestPeriod,
}

/// One period of a back-test.
#[answer]
pub struct HeldOutPeriod {
    /// Its number, as in the history.
    pub period: i64,
    /// Its name, if the table tells it.
    pub name: Option<String>,
    /// The forecast, and what came.
    #[serde(flatten)]
    pub outcome: BackTestPeriod,
}

pub(super) fn priced(failures: Estimate, cost: f64) -> Estimate {
    let bounds = (cost * failures.lower, cost * failures.upper);
    Estimate::new(cost * failures.value, failures.se.map(|se| cost * se), bounds)
}

pub(super) fn to_come(
    forecasts: &[FailureForecast],
    returns: Option<&Returns>,
    claim_cost: Option<f64>,
) -> Vec<PeriodForecast> {
    let one = |(period, forecast): (u64, &FailureForecast)| PeriodForecast {
        period,
        name: returns.and_then(|returns| returns.period_name(period as i64)),
        expected_failures: forecast.expected_failures,
        fewest: forecast.fewest,
        most: forecast.most,
        cost: claim_cost.map(|cost| priced(forecast.expected_failures, cost)),
        cost_range: claim_cost.map(|cost| Bounds {
            lower: cost * forecast.fewest as f64,
            upper: cost * forecast.most as f64,
        }),
    };
    (1..).zip(forecasts).map(one).collect()
}

/// The numbers of so many last periods.
fn last_periods(count: usize) -> impl Iterator<Item = i64> {
    1 - count as i64..=0
}

pub(super) fn so_far(record: &Returns) -> Vec<PastPeriod> {
    let history = record.shipments().history();
    let one = |(period, returns)| PastPeriod { period, name: record.period_name(period), returns };
    last_periods(history.len()).zip(history).map(one).collect()
}

impl BackTestAnswer {
    pub(super) fn new(test: BackTest, record: &Returns) -> Self {
        let one =
            |(period, outcome)| HeldOutPeriod { period, name: record.period_name(period), outcome };
        Self {
            distribution: test.life,
            periods: last_periods(test.periods.len()).zip(test.periods).map(one).collect(),
            total: test.total,
        }
    }
}
