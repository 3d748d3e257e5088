//! `rel wear`.

use clap::Args;
use reliability::Result;
use reliability::dist::Life;
use reliability::plot::wear_chart;
use reliability::stats::{PathShape, PseudoFailures, WearData, WearFit, WearFitter, WearModel};
use serde_json::json;

use crate::arguments::{BoundsArg, ConfidenceArgs, QueryArgs};
use crate::estimates::{Estimates, b_life};
use crate::output::Output;
use crate::table::TableArgs;
use crate::text::{Table, number};

#[derive(Debug, Args)]
#[command(mut_arg("at", |at| at.requires("failure_level")))]
#[command(mut_arg("quantile", |quantile| quantile.requires("failure_level")))]
pub(crate) struct WearArgs {
    /// gamma-process for wear that only grows, or wiener
    #[arg(long, value_name = "MODEL", required_unless_present = "pseudo")]
    model: Option<WearModel>,
    /// The measurement at which a unit has failed
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    failure_level: Option<f64>,
    /// Give the life that is left to a unit just measured at this value
    #[arg(long, value_name = "X", allow_negative_numbers = true, requires_all = ["failure_level", "model"])]
    measured: Option<f64>,
    /// Give pseudo failure times, from a linear, exponential or power curve through each unit
    #[arg(long, value_name = "SHAPE", requires = "failure_level")]
    pseudo: Option<PathShape>,
    /// The wear of a new unit, for units that were not measured at time 0
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    start: Option<f64>,
    /// The least change that can be measured, for a gamma process
    #[arg(long, value_name = "X", default_value_t = 0.0)]
    resolution: f64,
    /// How the bounds are found
    #[arg(long, value_enum, default_value_t)]
    bounds: BoundsArg,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    query: QueryArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl WearArgs {
    pub(super) fn run(&self, out: &mut Output) -> Result<()> {
        let data = self.table.wear_data(out)?;
        if let Some(model) = self.model {
            self.fit(&data, model, out)?;
        }
        if let Some((shape, level)) = self.pseudo.zip(self.failure_level) {
            let found = PseudoFailures::new(&data, shape, level)?;
            let mut table = Table::new(["unit", &format!("time by a {shape} path"), "status"]);
            for unit in found.failures() {
                table.row([
                    unit.unit.as_str(),
                    &number(unit.time),
                    if unit.failed { "F" } else { "S" },
                ]);
            }
            out.table(&table);
            out.set("pseudo_failures", found);
        }
        out.plot(|| Ok(wear_chart(&data, self.failure_level).to_svg()))
    }

    fn fit(&self, data: &WearData, model: WearModel, out: &mut Output) -> Result<()> {
        let (confidence, bounds) = (self.confidence.read(out)?, self.bounds.into());
        let fitter = model.fitter().with_resolution(self.resolution);
        let fit = self.start.into_iter().fold(fitter, WearFitter::with_start).fit(data)?;
        let fit = fit.with_bounds(bounds).with_confidence(confidence);
        let process = fit
            .gamma_process()
            .map(|p| p.to_string())
            .or(fit.wiener_process().map(|p| p.to_string()));
        out.line(format!(
            "{model} by maximum likelihood from {} gains, with {confidence} {bounds} bounds.",
            fit.increments()
        ));
        out.set("process", process);
        out.set("increments", fit.increments());
        out.set("log_likelihood", fit.log_likelihood());
        out.set("aic", fit.aic());
        let mut estimates = Estimates::default();
        let parameters = fit.parameters()?;
        out.nest("parameters", |out| {
            parameters
                .into_iter()
                .for_each(|(name, estimate)| out.set(name, estimates.add(name, estimate)));
        });
        let mut totals = Table::default();
        totals.value("log-likelihood", fit.log_likelihood()).value("AIC", fit.aic());
        if let Some(level) = self.failure_level {
            fit.warnings().iter().for_each(|warning| out.warn(warning));
            out.set("start", fit.start());
            let life = fit.life(level)?;
            totals.value(&format!("mean life from {}", number(fit.start())), life.mean());
            out.set("distribution", life.to_string());
            out.set("mean_life", life.mean());
            self.lives(&fit, level, &mut estimates, out)?;
        }
        out.table(&estimates.table());
        out.table(&totals);
        Ok(())
    }

    fn lives(
        &self,
        fit: &WearFit,
        level: f64,
        estimates: &mut Estimates,
        out: &mut Output,
    ) -> Result<()> {
        let mut at = Vec::new();
        for &time in &self.query.at {
            let reliability = estimates
                .add(format!("reliability at {}", number(time)), fit.reliability(level, time)?);
            at.push(json!({ "time": time, "reliability": reliability }));
        }
        out.set("at", at);
        let fractions =
            if self.query.quantile.is_empty() { &[0.1, 0.5][..] } else { &self.query.quantile };
        let mut quantiles = |measured: f64, suffix: &str| -> Result<Vec<_>> {
            let row = |&fraction: &f64| {
                let time = estimates.add(
                    b_life(fraction) + suffix,
                    fit.remaining_quantile(level, measured, fraction)?,
                );
                Ok(json!({ "probability": fraction, "time": time }))
            };
            fractions.iter().map(row).collect()
        };
        out.set("quantiles", quantiles(fit.start(), "")?);
        if let Some(measured) = self.measured {
            let (life, quantiles) = (
                fit.remaining_life(level, measured)?,
                quantiles(measured, &format!(" left at {}", number(measured)))?,
            );
            out.set("remaining", json!({ "distribution": life.to_string(), "mean_life": life.mean(), "quantiles": quantiles }));
        }
        Ok(())
    }
}
