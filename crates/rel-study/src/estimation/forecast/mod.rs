//! `forecast`: failures among the units still running, and claims under a warranty.

mod periods;
mod presentation;

pub use periods::{BackTestAnswer, HeldOutPeriod, PastPeriod, PeriodForecast};
use rel_dist::AnyLife;
use rel_io::{DataTable, Returns};
use rel_num::check;
use rel_stats::{
    BoundsMethod, Confidence, FailureForecast, Family, Fit, Fleet, LifeData, OddShipment,
};
use rel_study_derive::{Options, answer};

use super::WarrantyRecords;
use super::fitted::{account_of, fitter};
use crate::parts::{as_text, latest};
use crate::session::Session;
use crate::{Choice, Drawing, Error, Level, Named, Result, Table, Warning, codes};

/// A longer horizon is not broken into single periods.
const MOST_PERIODS: f64 = 400.0;

/// The failures to expect among the units still running, or the claims under a warranty.
#[derive(Debug, Clone, Options)]
pub struct ForecastRequest {
    /// Life data, a Nevada table of returns, or a list of sales.
    #[option(flatten)]
    table: Table,
    /// How much longer each unit will run; for returns, in periods.
    #[option(required, value = "T,...")]
    horizon: Vec<f64>,
    /// Any family that the study `fit` takes.
    #[option(value = "FAMILY", default = Family::Weibull)]
    dist: Option<Family>,
    /// Hold parameters at known values.
    #[option(value = "NAME=VALUE,...")]
    fix: Vec<Named<f64>>,
    /// How the bounds are found.
    #[option(default = BoundsMethod::Likelihood)]
    bounds: Option<BoundsMethod>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
    /// The warranty, and a list of claims.
    #[option(flatten, optional)]
    records: WarrantyRecords,
    /// The shipments to come, one for each period from now. The last number repeats.
    #[option(value = "N,...", heading = "Warranty returns")]
    sales: Vec<u64>,
    /// The cost of one claim.
    #[option(value = "COST", heading = "Warranty returns")]
    claim_cost: Option<f64>,
    /// Also fit without this many last periods, and compare the forecast with what came.
    #[option(value = "PERIODS", heading = "Warranty returns")]
    back_test: Option<usize>,
}

/// The failures to come, if no unit is replaced.
#[answer]
pub struct ForecastAnswer {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The fitted life.
    #[serde(serialize_with = "as_text")]
    pub distribution: AnyLife,
    /// The number of units.
    pub units: u64,
    /// The number that failed.
    pub failures: u64,
    /// One forecast for each horizon, with the sales to come.
    pub forecasts: Vec<FailureForecast>,
    /// Each single period of the longest horizon, up to 400 of them: for a record of returns, or
    /// with a warranty, sales or a cost.
    #[optional]
    pub periods: Option<Vec<PeriodForecast>>,
    /// The cost of the claims within each horizon, if that of one is given.
    #[optional]
    pub costs: Option<Vec<rel_stats::Estimate>>,
    /// For a record of returns, those of each period so far.
    #[optional]
    pub history: Option<Vec<PastPeriod>>,
    /// For a record of returns, the periods whose shipments come back far more than the rest.
    #[optional]
    pub odd_shipments: Option<Vec<OddShipment>>,
    /// The back-test, if one was asked for.
    #[optional]
    pub back_test: Option<BackTestAnswer>,
    account: String,
    /// What is counted, in words.
    scope: String,
    claim_cost: Option<f64>,
    /// The failures up to each time.
    chart: Drawing,
}

impl ForecastRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<ForecastAnswer> {
        self.horizon.iter().try_for_each(|&time| check::positive("horizon", time).map(drop))?;
        check::non_negative("`claim-cost`", self.claim_cost.unwrap_or(0.0))?;
        let longest = latest(&self.horizon).unwrap_or(1.0);

        let table = self.records.open(&self.table, session)?;
        let (data, returns) =
            self.records.lives(&self.table, &table, DataTable::life_data, session)?;
        let fleet =
            self.fleet(&table, returns.as_ref(), session)?.with_sales(&self.sales, longest)?;
        drop(table);

        let fit = self.fit(&data)?;
        let forecasts = self.horizon.iter().map(|&time| fit.forecast_between(&fleet, 0.0, time));
        let forecasts = forecasts.collect::<Result<Vec<_>>>()?;
        let is_of_claims = returns.is_some() || self.records.warranty.is_some();
        if !is_of_claims && forecasts.iter().all(|forecast| forecast.units == 0) {
            return Err(Error::no_answer("no unit is in service, so none can fail"));
        }
        session.warn(fit.coded_warnings());
        session.warn(returns.as_ref().and_then(|_| self.extrapolation(&data, longest)));

        let has_periods = is_of_claims || !self.sales.is_empty() || self.claim_cost.is_some();
        let mut periods = None;
        if has_periods && longest <= MOST_PERIODS {
            let each = fit.forecast_periods(&fleet, longest)?;
            periods = Some(periods::to_come(&each, returns.as_ref(), self.claim_cost));
        }
        let costs = self.claim_cost.map(|cost| {
            forecasts.iter().map(|it| periods::priced(it.expected_failures, cost)).collect()
        });

        let unit = session.time_unit();
        Ok(ForecastAnswer {
            level: self.confidence.into(),
            distribution: fit.life().clone(),
            units: data.units(),
            failures: data.failures(),
            periods,
            costs,
            history: returns.as_ref().map(periods::so_far),
            odd_shipments: returns.as_ref().map(|returns| returns.shipments().odd_shipments()),
            back_test: self.back_tested(returns.as_ref(), session)?,
            account: account_of(&fit),
            scope: self.scope(&forecasts, &unit),
            claim_cost: self.claim_cost,
            forecasts: forecasts.clone(),
            chart: Drawing::new(move || presentation::chart(&fit, &fleet, &forecasts, &unit)),
        })
    }

    fn fleet(
        &self,
        table: &DataTable,
        returns: Option<&Returns>,
        session: &mut Session,
    ) -> Result<Fleet> {
        if let Some(returns) = returns {
            session.warn(returns.shipments().fleet_warning());
            return Ok(returns.shipments().fleet());
        }
        let fleet = Fleet::new(&table.running_units()?)?;
        match self.records.warranty {
            Some(age) => fleet.with_warranty(age),
            None => Ok(fleet),
        }
    }

    fn fit(&self, data: &LifeData) -> Result<Fit> {
        if data.failures() == 0 {
            return Err(Error::no_answer("with no failures there is no fit to forecast from")
                .with_remedy("a fixed shape gives a lower bound on life")
                .offer(Choice::run("fit").and("fix", "shape=VALUE")));
        }
        let fit = fitter(self.dist(), &self.fix).fit(data)?;
        Ok(fit.with_confidence(self.confidence).with_bounds(self.bounds()))
    }

    /// The bounds allow for doubt about the parameters, and for none about the family.
    fn extrapolation(&self, data: &LifeData, horizon: f64) -> Option<Warning> {
        let oldest = data.last_time();
        let reached = (oldest + horizon).min(self.records.warranty.unwrap_or(f64::INFINITY));
        (reached > 2.0 * oldest).then(|| {
            let [reached, oldest] = [reached, oldest].map(|age| rel_num::format::rounded(age, 3));
            let text = format!(
                "the forecast reaches the age {reached} and the record only {oldest}, so it rests \
                 on the family, of which the bounds allow no doubt"
            );
            Warning::new(rel_stats::codes::BEYOND_DATA, text)
        })
    }

    fn back_tested(
        &self,
        returns: Option<&Returns>,
        session: &mut Session,
    ) -> Result<Option<BackTestAnswer>> {
        let Some(count) = self.back_test else { return Ok(None) };
        let Some(returns) = returns else {
            let cause =
                "`back-test` needs a Nevada table, or sales with claims, to tell the periods";
            return Err(Error::invalid(cause));
        };

        let test = returns.shipments().back_test(count, &|data| self.fit(data));
        let test = session.or_warn(test.map_err(|error| error.at("`back-test`")))?;
        if let Some(total) = test.as_ref().map(|test| test.total).filter(|total| !total.is_within) {
            let text = format!(
                "without its last {count} periods the record forecast {} to {} returns in them, and \
                 {} came; the family may be wrong, the product may have changed, or claims may be \
                 reported late",
                total.forecast.fewest, total.forecast.most, total.actual
            );
            session.warn([Warning::new(codes::BACK_TEST_MISSED, text)]);
        }
        Ok(test.map(|test| BackTestAnswer::new(test, returns)))
    }

    fn scope(&self, forecasts: &[FailureForecast], unit: &str) -> String {
        let units = forecasts.iter().map(|forecast| forecast.units).max().unwrap_or(0);
        match (self.records.warranty, self.sales.is_empty()) {
            (None, true) => format!("Failures among the {units} units still running"),
            (None, false) => format!("Failures among {units} units, running or still to be sold"),
            (Some(age), has_no_sales) => format!(
                "Claims up to an age of {} on {units} units{}",
                crate::words::time(age, unit),
                if has_no_sales { " under warranty" } else { ", with the sales to come" }
            ),
        }
    }
}
