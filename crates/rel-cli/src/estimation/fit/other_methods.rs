//! Fits whose bounds do not come from the likelihood.

use clap::ValueEnum;
use reliability::dist::{AnyLife, Exponential};
use reliability::plot::probability_chart_of;
use reliability::stats::{
    Confidence, Fit, LifeData, RankRegression, Weibayes, fit_moments, fit_nachlas_kumar,
};
use reliability::{Error, Result};

use super::{Bounds, FitArgs, Method};
use crate::estimates::Estimates;
use crate::estimation::present::{self, Resampled};
use crate::estimation::unit;
use crate::output::Output;
use crate::text::{number, probability};

fn name(value: impl ValueEnum) -> Option<String> {
    value.to_possible_value().map(|value| value.get_name().to_owned())
}

impl FitArgs {
    pub(super) fn chi_square(
        &self,
        data: &LifeData,
        confidence: Confidence,
        out: &mut Output,
    ) -> Result<()> {
        let shape = self.family.known_shape().ok_or_else(|| {
            Error::invalid("chi-square bounds need the exponential, or a Weibull of known shape")
                .with_setting("fix shape=VALUE")
        })?;
        let exact = Weibayes::new(data, shape.unwrap_or(1.0))?.with_confidence(confidence);
        let life = match (exact.life().ok(), shape) {
            (Some(life), None) => Some(AnyLife::from(Exponential::from_mean(life.scale())?)),
            (life, _) => life.map(AnyLife::from),
        };
        self.describe(life.as_ref(), Some(Bounds::ChiSquare), data, out);
        let end = if exact.ends_at_failure() { "at a failure" } else { "at a time" };
        out.line(format!("{confidence} chi-square bounds, for observation that ended {end}."));
        let mut rows = Estimates::default();
        present::estimates(&(exact, shape), &self.query, &mut rows, out)?;
        out.table(&rows.table());
        let pessimistic = exact.pessimistic_life()?;
        out.set("unbiased_rate", exact.unbiased_rate().ok());
        out.set("pessimistic_distribution", pessimistic.to_string());
        out.line("");
        out.line(format!("The life at the lower bound is {pessimistic:.5}."));
        self.draw(&life.unwrap_or(pessimistic.into()), data, out)
    }

    pub(super) fn resampled(
        &self,
        data: &LifeData,
        confidence: Confidence,
        out: &mut Output,
    ) -> Result<()> {
        let life = self.estimate(data)?;
        let replicates = match self.bounds {
            Some(Bounds::Bootstrap) => {
                Some(self.bootstrap().nonparametric(data, |data| self.estimate(data))?)
            }
            Some(_) => Some(self.bootstrap().parametric(data, &life, |data| self.estimate(data))?),
            None => None,
        };
        let replicates = replicates.map(|replicates| replicates.with_confidence(confidence));
        self.describe(Some(&life), self.bounds, data, out);
        let method = self.method_in_words(data, out)?;
        out.line(match &replicates {
            Some(replicates) => format!(
                "{method}, with {confidence} bounds from {} resamples.",
                replicates.values().len()
            ),
            None => format!("{method}. For bounds, add --bounds bootstrap."),
        });
        replicates
            .iter()
            .flat_map(|replicates| replicates.warnings())
            .for_each(|warning| out.warn(warning));
        let (source, mut rows) = (
            Resampled { family: self.family.dist, life: &life, replicates: replicates.as_ref() },
            Estimates::default(),
        );
        present::estimates(&source, &self.query, &mut rows, out)?;
        out.table(&rows.table());
        self.draw(&life, data, out)
    }

    fn regression(&self) -> Result<RankRegression> {
        let direction =
            if self.method == Method::RankX { RankRegression::on_x } else { RankRegression::on_y };
        let regression =
            direction(self.family.dist).with_ranks(self.ranks.unwrap_or_default().into());
        match &self.family.fix[..] {
            [] => Ok(regression),
            [(name, location)] if name == "location" => Ok(regression.with_location(*location)),
            _ => Err(Error::invalid("rank regression can hold only the location fixed")
                .with_setting("method mle")),
        }
    }

    fn estimate(&self, data: &LifeData) -> Result<AnyLife> {
        match self.method {
            Method::Mle => self.family.fitter().fit(data).map(Fit::into_life),
            Method::RankX | Method::RankY => Ok(self.regression()?.fit(data)?.life),
            _ if !self.family.fix.is_empty() => {
                Err(Error::invalid("moments can hold no parameter fixed")
                    .with_setting("method mle"))
            }
            Method::Moments => fit_moments(self.family.dist, data),
            Method::NachlasKumar => fit_nachlas_kumar(self.family.dist, data),
        }
    }

    fn method_in_words(&self, data: &LifeData, out: &mut Output) -> Result<String> {
        Ok(match self.method {
            Method::Mle => "Maximum likelihood".to_owned(),
            Method::Moments => "The method of moments".to_owned(),
            Method::NachlasKumar => {
                out.warn("the method of Nachlas and Kumar is biased on censored data, however many there are; prefer --method mle or moments");
                "The moments of Nachlas and Kumar".to_owned()
            }
            Method::RankX | Method::RankY => {
                let r_squared = self.regression()?.fit(data)?.r_squared;
                out.set("r_squared", r_squared);
                let direction =
                    if self.method == Method::RankX { "time on rank" } else { "rank on time" };
                format!("Regression of {direction} (r-squared {})", probability(r_squared))
            }
        })
    }

    fn describe(
        &self,
        life: Option<&AnyLife>,
        bounds: Option<Bounds>,
        data: &LifeData,
        out: &mut Output,
    ) {
        let log_likelihood = life.map(|life| data.log_likelihood(life));
        let free = self.family.dist.parameter_names().len().saturating_sub(self.family.fix.len());
        out.set("distribution", life.map(AnyLife::to_string));
        out.set("family", self.family.dist);
        out.set("method", name(self.method));
        out.set("bounds", bounds.and_then(name));
        present::counts(data, out);
        out.set("log_likelihood", log_likelihood);
        out.set(
            "aic",
            log_likelihood.map(|value| reliability::stats::likelihood::aic(value, free)),
        );
        out.line("");
        out.line(match life.zip(log_likelihood) {
            Some((life, value)) => format!("{life:.5}, log-likelihood {}", number(value)),
            None => "With no failures there is no estimate of life, only a lower bound.".to_owned(),
        });
    }

    fn draw(&self, life: &AnyLife, data: &LifeData, out: &mut Output) -> Result<()> {
        let unit = unit(out);
        out.plot(|| Ok(probability_chart_of(life, data, self.family.dist, &unit)?.to_svg()))
    }
}
