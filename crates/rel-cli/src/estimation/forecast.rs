//! `rel forecast`.

use clap::Args;
use reliability::Result;

use super::fit::FamilyArgs;
use super::present;
use crate::arguments::{BoundsArg, ConfidenceArgs};
use crate::output::Output;
use crate::table::TableArgs;
use crate::text::{Table, number};

#[derive(Debug, Args)]
pub(crate) struct ForecastArgs {
    /// How much longer each unit will run
    #[arg(
        long,
        required = true,
        value_name = "T,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    horizon: Vec<f64>,
    #[command(flatten)]
    family: FamilyArgs,
    #[arg(long, value_enum, default_value_t)]
    bounds: BoundsArg,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl ForecastArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let data = self.table.life_data(&[], &[], out)?;
        if data.failures() == 0 {
            return Err(reliability::Error::no_answer(
                "with no failures there is no fit to forecast from",
            )
            .with_remedy("rel fit with a fixed shape gives a lower bound on life"));
        }
        let fit = self
            .family
            .fitter()
            .fit(&data)?
            .with_confidence(self.confidence.read(out)?)
            .with_bounds(self.bounds.into());
        let forecasts = self
            .horizon
            .iter()
            .map(|&horizon| fit.forecast(horizon))
            .collect::<Result<Vec<_>>>()?;
        let mut table =
            Table::new(["horizon", "expected failures", "lower", "upper", "prediction interval"]);
        for forecast in &forecasts {
            let expected = forecast.expected_failures;
            let numbers =
                [forecast.horizon, expected.value, expected.lower, expected.upper].map(number);
            table.row(
                numbers.into_iter().chain([format!("{} to {}", forecast.fewest, forecast.most)]),
            );
        }
        out.set("distribution", fit.life().to_string());
        present::counts(&data, out);
        out.set("forecasts", forecasts);
        fit.warnings().iter().for_each(|warning| out.warn(warning));
        out.line("");
        present::fit_lines(&fit, out);
        out.line(format!(
            "Failures among the {} units still running, if none is replaced:",
            data.suspensions()
        ));
        out.table(&table);
        Ok(())
    }
}
