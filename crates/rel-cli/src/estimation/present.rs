//! The keys and the table that every estimate of a life shares.

use std::fmt::Display;

use reliability::dist::{AnyLife, Life};
use reliability::stats::{Estimate, Family, Fit, LifeData, Posterior, Replicates, Weibayes};
use reliability::{Error, Result};
use serde_json::{Map, Value, json};

use crate::arguments::QueryArgs;
use crate::estimates::{Estimates, b_life};
use crate::output::Output;
use crate::text::number;

/// A source of estimates of a life.
pub(super) trait Source {
    fn parameters(&self) -> Result<Vec<(String, Estimate)>>;
    fn mean(&self) -> Result<Estimate>;
    fn reliability(&self, time: f64) -> Result<Estimate>;
    fn quantile(&self, probability: f64) -> Result<Estimate>;
}

impl<L> Source for Fit<L> {
    fn parameters(&self) -> Result<Vec<(String, Estimate)>> {
        self.parameter_names().map(|name| Ok((name.to_owned(), self.parameter(name)?))).collect()
    }

    fn mean(&self) -> Result<Estimate> {
        Fit::mean(self)
    }

    fn reliability(&self, time: f64) -> Result<Estimate> {
        Fit::reliability(self, time)
    }

    fn quantile(&self, probability: f64) -> Result<Estimate> {
        Fit::quantile(self, probability)
    }
}

/// A fit with its shape, or with none if it is the exponential.
impl Source for (Weibayes, Option<f64>) {
    fn parameters(&self) -> Result<Vec<(String, Estimate)>> {
        Ok(match self.1 {
            Some(shape) => vec![
                ("shape".to_owned(), Estimate::exact(shape)),
                ("scale".to_owned(), self.0.scale()),
            ],
            None => vec![("rate".to_owned(), self.0.rate())],
        })
    }

    fn mean(&self) -> Result<Estimate> {
        Ok(self.0.mean())
    }

    fn reliability(&self, time: f64) -> Result<Estimate> {
        self.0.reliability(time)
    }

    fn quantile(&self, probability: f64) -> Result<Estimate> {
        self.0.quantile(probability)
    }
}

impl Source for Posterior {
    fn parameters(&self) -> Result<Vec<(String, Estimate)>> {
        let named = [("theta", self.theta()), ("rate", self.rate()), ("scale", self.scale())];
        Ok(named.map(|(name, estimate)| (name.to_owned(), estimate)).into())
    }

    fn mean(&self) -> Result<Estimate> {
        Ok(Posterior::mean(self))
    }

    fn reliability(&self, time: f64) -> Result<Estimate> {
        Posterior::reliability(self, time)
    }

    fn quantile(&self, probability: f64) -> Result<Estimate> {
        Posterior::quantile(self, probability)
    }
}

/// A life from any estimator, with bounds only if it was bootstrapped.
pub(super) struct Resampled<'a> {
    pub family: Family,
    pub life: &'a AnyLife,
    pub replicates: Option<&'a Replicates<AnyLife>>,
}

impl Resampled<'_> {
    fn estimate(&self, quantity: impl Fn(&AnyLife) -> f64) -> Result<Estimate> {
        let bare =
            || Ok(Estimate::new(quantity(self.life), None, (f64::NEG_INFINITY, f64::INFINITY)));
        self.replicates.map_or_else(bare, |replicates| replicates.estimate(&quantity))
    }
}

impl Source for Resampled<'_> {
    fn parameters(&self) -> Result<Vec<(String, Estimate)>> {
        let nth = |life: &AnyLife, i: usize| {
            self.family.parameters_of(life).map_or(f64::NAN, |values| values[i])
        };
        let names = self.family.parameter_names().iter().enumerate();
        names.map(|(i, &name)| Ok((name.to_owned(), self.estimate(|life| nth(life, i))?))).collect()
    }

    fn mean(&self) -> Result<Estimate> {
        self.estimate(Life::mean)
    }

    fn reliability(&self, time: f64) -> Result<Estimate> {
        reliability::num::check::finite("time", time)?;
        self.estimate(|life| life.reliability(time))
    }

    fn quantile(&self, probability: f64) -> Result<Estimate> {
        reliability::num::check::open_probability("probability", probability)?;
        self.estimate(|life| life.quantile(probability).unwrap_or(f64::NAN))
    }
}

/// Sets `parameters`, `mean`, `at` and `quantiles`, and adds their rows.
pub(super) fn estimates(
    source: &dyn Source,
    query: &QueryArgs,
    rows: &mut Estimates,
    out: &mut Output,
) -> Result<()> {
    let parameters = source
        .parameters()?
        .into_iter()
        .map(|(name, estimate)| (name.clone(), json!(rows.add(name, estimate))));
    out.set("parameters", parameters.collect::<Map<_, _>>());
    out.set("mean", rows.add("mean life", source.mean()?));
    out.set("quantiles", quantiles(&query.quantile, rows, |p| source.quantile(p))?);
    out.set("at", reliabilities(&query.at, rows, |time| source.reliability(time))?);
    Ok(())
}

pub(super) fn reliabilities(
    times: &[f64],
    rows: &mut Estimates,
    at: impl Fn(f64) -> Result<Estimate>,
) -> Result<Vec<Value>> {
    let one = |&time: &f64| {
        let estimate = at(time).map_err(|error: Error| error.at("--at"))?;
        Ok(
            json!({"time": time, "reliability": rows.add(format!("reliability at {}", number(time)), estimate)}),
        )
    };
    times.iter().map(one).collect()
}

pub(super) fn quantiles(
    fractions: &[f64],
    rows: &mut Estimates,
    at: impl Fn(f64) -> Result<Estimate>,
) -> Result<Vec<Value>> {
    let one = |&p: &f64| {
        let estimate = at(p).map_err(|error: Error| error.at("--quantile"))?;
        Ok(json!({"probability": p, "time": rows.add(b_life(p), estimate)}))
    };
    fractions.iter().map(one).collect()
}

pub(super) fn counts(data: &LifeData, out: &mut Output) {
    out.set("units", data.units());
    out.set("failures", data.failures());
}

/// Sets all the keys of a maximum-likelihood fit, and adds its rows.
pub(super) fn fit_keys<L: Display>(
    fit: &Fit<L>,
    query: &QueryArgs,
    rows: &mut Estimates,
    out: &mut Output,
) -> Result<()> {
    out.set("distribution", fit.life().to_string());
    out.set("family", fit.family());
    out.set("method", "mle");
    out.set("bounds", fit.bounds_method());
    counts(fit.data(), out);
    out.set("log_likelihood", fit.log_likelihood());
    out.set("aic", fit.aic());
    out.set("aicc", fit.aicc());
    estimates(fit, query, rows, out)?;
    out.set("covariance", fit.covariance());
    fit.warnings().iter().for_each(|warning| out.warn(warning));
    Ok(())
}

/// Names the life and the method.
pub(super) fn fit_lines<L: Display>(fit: &Fit<L>, out: &mut Output) {
    out.line(format!("{:.5}", fit.life()));
    out.line(format!(
        "Maximum likelihood (log-likelihood {}, AIC {}), with {} {} bounds.",
        number(fit.log_likelihood()),
        number(fit.aic()),
        fit.confidence(),
        fit.bounds_method()
    ));
}
