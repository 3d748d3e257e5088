//! `rel spares`.

use clap::Args;
use reliability::Result;
use reliability::maint::SparesDemand;
use reliability::plot::{Axis, Chart, Series};
use reliability::renewal::{RenewalProcess, conditioning_warning};

use super::plan::LifeArgs;
use crate::output::Output;
use crate::text::{Table, number, probability};

#[derive(Debug, Args)]
pub(crate) struct SparesArgs {
    #[command(flatten)]
    life: LifeArgs,
    /// The number of units in service
    #[arg(long, value_name = "N", default_value_t = 1)]
    units: u64,
    /// The running time of each until resupply
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    horizon: f64,
    /// The probability with which the spares must be enough
    #[arg(long, value_name = "P", default_value_t = 0.95)]
    service_level: f64,
    /// Evaluate this stock instead
    #[arg(long, value_name = "N", conflicts_with = "service_level")]
    spares: Option<u64>,
    /// The units are of all ages, as in a fleet that has long been running; by default they are new
    #[arg(long)]
    stationary: bool,
}

impl SparesArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let life = self.life.read(out)?;
        let process = RenewalProcess::new(&life)?;
        let demand = SparesDemand::new(
            &if self.stationary { process.with_stationary_start()? } else { process },
            self.units,
            self.horizon,
        )?;
        let spares = self.spares.map_or_else(|| demand.spares_for(self.service_level), Ok)?;
        conditioning_warning(&life).iter().for_each(|warning| out.warn(warning));
        out.set("spares", spares);
        out.set("service_level", demand.service_level(spares));
        out.set("error", demand.error());
        out.set("expected_demand", demand.mean());
        out.set("expected_shortage", demand.expected_shortage(spares));
        let ages = if self.stationary { "of all ages" } else { "that start new" };
        out.line(format!(
            "Spares for {} units of {life:.5} {ages}, over a time of {}.",
            self.units,
            number(self.horizon)
        ));
        out.table(
            Table::default()
                .row(["spares", &spares.to_string()])
                .row([
                    "probability that they are enough",
                    &probability(demand.service_level(spares)),
                ])
                .value("expected demand", demand.mean())
                .value("expected shortage", demand.expected_shortage(spares)),
        );
        let stocks =
            demand.spares_for(1e-3)?.saturating_sub(1)..=demand.spares_for(1.0 - 1e-4)? + 1;
        let chart = Chart::new("Service level").with_x_axis(Axis::linear("Spares")).with_y_axis(
            Axis::linear("Probability that they are enough").with_percent().with_max(1.0),
        );
        let chart = chart.marker(spares as f64, demand.service_level(spares), "stock");
        out.plot(|| {
            Ok(chart
                .series(Series::steps(
                    stocks.map(|stock| (stock as f64, demand.service_level(stock))),
                ))
                .to_svg())
        })
    }
}
