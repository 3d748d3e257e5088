//! `rel cox`.

use clap::Args;
use reliability::Result;
use reliability::plot::{Axis, Chart, Series};
use reliability::stats::{BoundsMethod, Cox};
use serde_json::{Map, json};

use super::present;
use crate::arguments::{BoundsArg, ConfidenceArgs};
use crate::estimates::{Estimates, test_result};
use crate::output::Output;
use crate::table::TableArgs;
use crate::text::number;

#[derive(Debug, Args)]
pub(crate) struct CoxArgs {
    /// The numeric columns whose effects to estimate
    #[arg(long, required = true, value_name = "A,B", value_delimiter = ',')]
    covariates: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    bounds: BoundsArg,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl CoxArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let names: Vec<&str> = self.covariates.iter().map(|name| name.trim()).collect();
        let data = self.table.life_data(&names, &[], out)?;
        let (confidence, method) = (self.confidence.read(out)?, BoundsMethod::from(self.bounds));
        let cox = Cox::fit(&data, &names)?.with_confidence(confidence).with_bounds(method);
        let (mut rows, mut effects, mut ratios) = (Estimates::default(), Map::new(), Map::new());
        for &name in &names {
            effects.insert(
                name.to_owned(),
                json!(rows.add(format!("{name}: log hazard ratio"), cox.effect(name)?)),
            );
            ratios.insert(
                name.to_owned(),
                json!(rows.add(format!("{name}: hazard ratio"), cox.hazard_ratio(name)?)),
            );
        }
        let baseline = cox.baseline(&[])?;
        present::counts(&data, out);
        out.set("bounds", method);
        out.set("effects", effects);
        out.set("hazard_ratios", ratios);
        out.set("log_likelihood", cox.log_likelihood());
        out.set("test", cox.test());
        out.set(
            "centres",
            cox.centres()
                .map(|(name, centre)| (name.to_owned(), json!(centre)))
                .collect::<Map<_, _>>(),
        );
        out.set(
            "baseline",
            baseline
                .iter()
                .map(|(time, h)| json!({"time": time, "cumulative_hazard": h}))
                .collect::<Vec<_>>(),
        );
        out.line("");
        out.line(format!("Cox regression with Efron ties (log-likelihood {}), with {confidence} {method} bounds.", number(cox.log_likelihood())));
        out.table(&rows.table());
        out.line("");
        out.line(format!("Test of no effect at all: {}.", test_result(&cox.test())));
        let chart =
            Chart::new("Baseline cumulative hazard").with_subtitle("At the mean of each covariate");
        let chart = chart
            .with_x_axis(Axis::linear("Age").with_min(0.0))
            .with_y_axis(Axis::linear("Cumulative hazard").with_min(0.0));
        out.plot(|| {
            Ok(chart.series(Series::steps([(0.0, 0.0)].into_iter().chain(baseline))).to_svg())
        })
    }
}
