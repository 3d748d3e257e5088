//! `spares`: the stock that a fleet needs.

use rel_dist::AnyLife;
use rel_maint::SparesDemand;
use rel_plot::{Axis, Chart, Series};
use rel_renewal::RenewalProcess;
use rel_study_derive::{Options, answer};

use crate::parts::as_text;
use crate::session::Session;
use crate::words::{number, percent};
use crate::{Document, Drawing, Grid, LifeSource, Present, Result};

/// The spares that a fleet needs, for a period without resupply or with a lead time.
#[derive(Debug, Clone, Options)]
pub struct SparesRequest {
    /// The life of a new unit, such as `weibull(shape=2, scale=1000)` or `@fit.json`.
    life: LifeSource,
    /// The number of units in service.
    #[option(default = 1)]
    units: Option<u64>,
    /// The running time of each until resupply.
    #[option(value = "T", required_unless = "lead-time")]
    horizon: Option<f64>,
    /// The probability with which the spares must be enough.
    #[option(value = "P", default = 0.95)]
    service_level: Option<f64>,
    /// Evaluate this stock instead.
    #[option(conflicts = "service-level fill-rate")]
    spares: Option<u64>,
    /// The units are of all ages, as in a fleet that has long been running; by default they are
    /// new.
    stationary: bool,
    /// Or a spare is ordered at each failure of a long-running fleet, and comes after this time.
    #[option(value = "T", conflicts = "horizon service-level")]
    lead_time: Option<f64>,
    /// The share of those failures that must find a spare on the shelf.
    #[option(value = "P", default = 0.95, conflicts = "horizon")]
    fill_rate: Option<f64>,
}

/// A stock of spares.
#[answer]
pub struct SparesAnswer {
    /// The life of a new unit.
    #[serde(serialize_with = "as_text")]
    pub life: AnyLife,
    /// The stock.
    pub spares: u64,
    /// The probability that it is enough for the period, or that no failure is waiting at a random
    /// time.
    pub service_level: f64,
    /// With a lead time, the share of failures that find a spare on the shelf.
    #[optional]
    pub fill_rate: Option<f64>,
    /// The numerical error of that.
    pub error: f64,
    /// The mean number of failures in the period or the lead time.
    pub expected_demand: f64,
    /// The mean number of them that find no spare, or that are waiting for one.
    pub expected_shortage: f64,
    subject: String,
    chart: Drawing,
}

impl SparesRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<SparesAnswer> {
        let life = session.positive_life(&self.life)?;
        let mut process = RenewalProcess::new(life.clone())?;
        if self.stationary || self.lead_time.is_some() {
            process = process.with_stationary_start()?;
        }
        let time = self.lead_time.or(self.horizon).unwrap_or(f64::NAN);
        let on_order = self
            .lead_time
            .map(|time| SparesDemand::on_order(life.clone(), self.units(), time))
            .transpose()?;
        let demand = SparesDemand::new(&process, self.units(), time)?;
        let spares = match (self.spares, &on_order) {
            (Some(spares), _) => spares,
            (None, Some(on_order)) => on_order.stock_for(self.fill_rate())?,
            (None, None) => demand.spares_for(self.service_level())?,
        };

        let setting = match (self.lead_time, self.stationary) {
            (Some(_), _) => "in long service, with a lead time of",
            (_, true) => "of all ages, over a time of",
            _ => "that start new, over a time of",
        };
        let subject =
            format!("Spares for {} units of {life:.5} {setting} {}.", self.units(), number(time));
        Ok(SparesAnswer {
            life,
            spares,
            service_level: demand.service_level(spares),
            fill_rate: on_order.as_ref().map(|on_order| on_order.fill_rate(spares)),
            error: demand.error(),
            expected_demand: demand.mean(),
            expected_shortage: demand.expected_shortage(spares),
            subject,
            chart: Drawing::new(move || {
                chart(on_order.as_ref().unwrap_or(&demand), spares, on_order.is_some())
            }),
        })
    }
}

fn chart(demand: &SparesDemand, spares: u64, is_resupplied: bool) -> Result<Chart> {
    let stocks = demand.spares_for(1e-3)?.saturating_sub(1)..=demand.spares_for(1.0 - 1e-4)? + 1;
    let level = |stock: u64| {
        if is_resupplied { demand.fill_rate(stock) } else { demand.service_level(stock) }
    };
    let [title, label] = if is_resupplied {
        ["Fill rate", "Failures that find a spare"]
    } else {
        ["Service level", "Probability that they are enough"]
    };

    Ok(Chart::new(title)
        .with_x_axis(Axis::linear("Spares"))
        .with_y_axis(Axis::linear(label).with_percent().with_max(1.0))
        .series(Series::steps(stocks.map(|stock| (stock as f64, level(stock)))))
        .marker(
            spares as f64,
            level(spares),
            format!("{spares} spares: {}", percent(level(spares))),
        ))
}

impl Present for SparesAnswer {
    fn present(&self, document: &mut Document) {
        let mut grid = Grid::values("spares", "");
        grid.value("spares", self.spares);
        if let Some(fill_rate) = self.fill_rate {
            grid.probability("fill rate", fill_rate);
            grid.value("mean spares on order", self.expected_demand);
            grid.value("mean failures waiting for one", self.expected_shortage);
        } else {
            grid.probability("probability that they are enough", self.service_level);
            grid.value("expected demand", self.expected_demand);
            grid.value("expected shortage", self.expected_shortage);
        }

        document.say(&self.subject);
        document.table(grid);
        document.draw(&self.chart);
    }
}
