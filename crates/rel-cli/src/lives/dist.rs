//! `rel dist`.

use clap::{Args, ValueEnum};
use reliability::Result;
use reliability::dist::{Ageing, AgeingVerdict, AnyLife, Life};
use reliability::num::check;
use reliability::plot::{LifeCurve, life_chart};
use serde_json::{Value, json};

use crate::arguments::{LifeArg, QueryArgs};
use crate::output::Output;
use crate::text::{Table, number, probability};

#[derive(Debug, Args)]
pub(crate) struct DistArgs {
    /// A life, such as 'weibull(shape=2, scale=1000)', or @fit.json
    life: LifeArg,
    #[command(flatten)]
    query: QueryArgs,
    /// What --plot draws
    #[arg(long, value_enum, default_value_t = Curve::Hazard)]
    curve: Curve,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Curve {
    Hazard,
    Reliability,
    Density,
    ResidualLife,
    Ttt,
}

impl DistArgs {
    pub(super) fn run(&self, out: &mut Output) -> Result<()> {
        let life = self.life.read(out)?;
        let (mean, variance, median) = (life.mean(), life.variance(), life.median());
        out.line(format!("{life:.6}"));
        out.set("distribution", life.to_string());
        out.set("mean", mean);
        out.set("variance", variance);
        out.set("median", median);
        out.table(
            Table::default()
                .value("mean", mean)
                .value("standard deviation", variance.sqrt())
                .value("median", median),
        );
        if mean.is_nan() || variance.is_nan() {
            out.warn("a moment could not be found to eight digits, and may be infinite");
        }
        at_times(&life, &self.query.at, out)?;
        quantiles(&life, &self.query.quantile, out)?;
        ageing(&life, out);
        if let AnyLife::Competing(risks) = &life {
            let causes = risks.cause_probabilities()?;
            let mut table = Table::new(["cause", "probability of striking first"]);
            for (cause, &chance) in risks.lives().iter().zip(&causes) {
                table.row([format!("{cause:.6}"), probability(chance)]);
            }
            out.table(&table);
            out.set("cause_probabilities", causes);
        }
        let curve = match self.curve {
            Curve::Hazard => LifeCurve::Hazard,
            Curve::Reliability => LifeCurve::Reliability,
            Curve::Density => LifeCurve::Density,
            Curve::ResidualLife => LifeCurve::ResidualLife,
            Curve::Ttt => LifeCurve::TotalTimeOnTest,
        };
        out.plot(|| Ok(life_chart(&life, curve)?.with_subtitle(format!("{life:.4}")).to_svg()))
    }
}

fn at_times(life: &AnyLife, times: &[f64], out: &mut Output) -> Result<()> {
    let mut table =
        Table::new(["time", "reliability", "cdf", "pdf", "hazard", "cum. hazard", "mean left"]);
    let mut rows = Vec::new();
    for &t in times {
        let (reliability, cdf) = (life.reliability(check::finite("time", t)?), life.cdf(t));
        let others =
            [life.pdf(t), life.hazard(t), life.cumulative_hazard(t), life.mean_residual_life(t)];
        table.row(
            [number(t), probability(reliability), probability(cdf)]
                .into_iter()
                .chain(others.map(number)),
        );
        let [pdf, hazard, cumulative_hazard, mean_residual_life] = others;
        rows.push(json!({
            "time": t,
            "reliability": reliability,
            "cdf": cdf,
            "pdf": pdf,
            "hazard": hazard,
            "cumulative_hazard": cumulative_hazard,
            "mean_residual_life": mean_residual_life,
        }));
    }
    out.table(&table);
    out.set("at", rows);
    Ok(())
}

fn quantiles(life: &AnyLife, fractions: &[f64], out: &mut Output) -> Result<()> {
    let (mut table, mut rows) = (Table::new(["fraction failed", "time"]), Vec::new());
    for &fraction in fractions {
        let time = life.quantile(fraction)?;
        table.value(&probability(fraction), time);
        rows.push(json!({ "probability": fraction, "time": time }));
    }
    out.table(&table);
    out.set("quantiles", rows);
    Ok(())
}

fn ageing(life: &AnyLife, out: &mut Output) {
    let ageing = match Ageing::new(life) {
        Ok(ageing) => ageing,
        Err(error) => {
            out.warn(error);
            return out.set("ageing", Value::Null);
        }
    };
    let mut table = Table::new(["ageing class", "holds", "by", "fails at"]);
    out.nest("ageing", |out| {
        for verdict @ AgeingVerdict { class, holds, analytic, witness, .. } in ageing.verdicts() {
            let (holds, basis) = (
                if *holds { "yes" } else { "no" },
                if *analytic { "theorem" } else { "numerical check" },
            );
            table.row([&class.to_string(), holds, basis, &witness.map(number).unwrap_or_default()]);
            out.set(json!(class).as_str().unwrap_or_default(), verdict);
        }
    });
    out.table(&table);
    out.set("ageing_checked", ageing.checked());
}
