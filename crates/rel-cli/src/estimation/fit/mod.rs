//! `rel fit`.

mod other_methods;

use std::fmt::Display;

use clap::{Args, ValueEnum};
use reliability::dist::Life;
use reliability::plot::probability_chart;
use reliability::stats::{
    Bootstrap, BoundsMethod, Confidence, Family, Fit, Fitter, LifeData, fit_piecewise,
};
use reliability::{Error, Result};

use super::tables::RanksArg;
use super::{present, unit};
use crate::arguments::{ConfidenceArgs, QueryArgs, named};
use crate::estimates::{Estimates, test_result};
use crate::output::Output;
use crate::table::TableArgs;
use crate::text::number;

pub(super) const FAMILIES: &str = "exponential, weibull, lognormal, gamma, loglogistic, normal, smallest-extreme-value, \
    gompertz, makeham, hjorth, birnbaum-saunders, inverse-gaussian, generalized-gamma, weibull3, defective-weibull \
    or weibull-mixture";

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    /// Maximum likelihood
    Mle,
    /// Regression of time on rank
    RankX,
    /// Regression of rank on time
    RankY,
    /// Moments, with censored units completed by their conditional moments
    Moments,
    /// The biased censored moments of Nachlas and Kumar
    NachlasKumar,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Bounds {
    /// Likelihood ratio: the default for maximum likelihood
    Likelihood,
    /// From the standard error
    Wald,
    /// From resamples of the units, for any method
    Bootstrap,
    /// From samples of the fitted life, for any method
    ParametricBootstrap,
    /// Exact, for the exponential or a Weibull of fixed shape
    ChiSquare,
}

/// The family and what is fixed of it.
#[derive(Debug, Args)]
pub(super) struct FamilyArgs {
    #[arg(long, value_name = "FAMILY", default_value = "weibull", help = format!("One of {FAMILIES}"))]
    pub dist: Family,
    /// Hold parameters at known values
    #[arg(long, value_name = "NAME=VALUE,...", value_delimiter = ',', value_parser = named::<f64>)]
    pub fix: Vec<(String, f64)>,
}

impl FamilyArgs {
    pub(super) fn fitter(&self) -> Fitter {
        self.fix.iter().fold(self.dist.fitter(), |fitter, (name, value)| fitter.fix(name, *value))
    }

    /// The shape of a Weibull that has only that fixed, or `Some(None)` for a free exponential.
    fn known_shape(&self) -> Option<Option<f64>> {
        match (self.dist, &self.fix[..]) {
            (Family::Exponential, []) => Some(None),
            (Family::Weibull, [(name, shape)]) if name == "shape" => Some(Some(*shape)),
            _ => None,
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct FitArgs {
    #[command(flatten)]
    family: FamilyArgs,
    /// Fit instead a hazard that is constant between these ages
    #[arg(long, value_name = "T,...", value_delimiter = ',', conflicts_with_all = ["dist", "fix", "method", "test_fit", "correct_shape"])]
    piecewise: Vec<f64>,
    #[arg(long, value_enum, default_value_t = Method::Mle)]
    method: Method,
    #[arg(long, value_enum)]
    bounds: Option<Bounds>,
    /// Fit this failure mode, and treat the others as suspensions
    #[arg(long)]
    mode: Option<String>,
    #[command(flatten)]
    query: QueryArgs,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    /// The plotting positions of a rank regression; by default, benard
    #[arg(long, value_enum)]
    ranks: Option<RanksArg>,
    /// Test the fit, by Anderson-Darling and Kolmogorov-Smirnov
    #[arg(long, conflicts_with = "method")]
    test_fit: bool,
    /// Also give the Weibull shape corrected for the bias of a small sample
    #[arg(long, conflicts_with_all = ["method", "fix"])]
    correct_shape: bool,
    /// The number of resamples
    #[arg(long, value_name = "N", default_value_t = 2000)]
    replicates: u32,
    /// The seed of the resamples
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    table: TableArgs,
}

impl FitArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        if self.ranks.is_some() && !matches!(self.method, Method::RankX | Method::RankY) {
            return Err(Error::invalid("--ranks belongs to a rank regression")
                .with_setting("method rank-x"));
        }
        let data = self.data(out)?;
        let confidence = self.confidence.read(out)?;
        let is_unfailed = data.failures() == 0
            && self.family.known_shape().is_some()
            && self.piecewise.is_empty();
        match (self.method, self.bounds) {
            (Method::Mle, None | Some(Bounds::Likelihood | Bounds::Wald)) if !is_unfailed => {
                if self.piecewise.is_empty() {
                    self.likelihood(self.family.fitter().fit(&data)?, confidence, out)?;
                } else {
                    self.likelihood(fit_piecewise(&data, &self.piecewise)?, confidence, out)?;
                }
            }
            _ if !self.piecewise.is_empty() => {
                return Err(Error::invalid("a piecewise fit has likelihood-ratio or Wald bounds")
                    .with_setting("bounds likelihood"));
            }
            (Method::Mle, bounds) if is_unfailed || bounds == Some(Bounds::ChiSquare) => {
                if bounds.is_some_and(|bounds| bounds != Bounds::ChiSquare) {
                    out.warn("with no failures, only chi-square bounds exist");
                }
                self.chi_square(&data, confidence, out)?
            }
            (_, None | Some(Bounds::Bootstrap | Bounds::ParametricBootstrap)) => {
                self.resampled(&data, confidence, out)?
            }
            _ => {
                return Err(Error::invalid("those bounds belong to maximum likelihood")
                    .with_remedy("resample to bound this method")
                    .with_setting("bounds bootstrap"));
            }
        }
        self.checks(&data, out)
    }

    fn data(&self, out: &mut Output) -> Result<LifeData> {
        let Some(mode) = &self.mode else { return self.table.life_data(&[], &[], out) };
        let all = self.table.life_data(&[], &["mode"], out)?;
        let data = all.for_mode(mode)?;
        out.line(format!(
            "Of the failures, {} are of the mode {mode}; the others count as suspensions.",
            data.failures()
        ));
        if all.has_intervals() {
            out.warn("a unit found failed by another mode counts as suspended at the inspection before, which shortens the life a little");
        }
        Ok(data)
    }

    fn likelihood<L: Life + Display + Clone>(
        &self,
        fit: Fit<L>,
        confidence: Confidence,
        out: &mut Output,
    ) -> Result<()> {
        let method = if self.bounds == Some(Bounds::Wald) {
            BoundsMethod::Wald
        } else {
            BoundsMethod::Likelihood
        };
        let (fit, mut rows, unit) =
            (fit.with_confidence(confidence).with_bounds(method), Estimates::default(), unit(out));
        present::fit_keys(&fit, &self.query, &mut rows, out)?;
        out.line("");
        present::fit_lines(&fit, out);
        out.table(&rows.table());
        out.plot(|| Ok(probability_chart(&fit, &unit)?.to_svg()))
    }

    fn bootstrap(&self) -> Bootstrap {
        Bootstrap::new(self.seed).with_replicates(self.replicates)
    }

    fn checks(&self, data: &LifeData, out: &mut Output) -> Result<()> {
        if self.correct_shape {
            if self.family.dist != Family::Weibull {
                return Err(Error::invalid("only the Weibull shape can be corrected")
                    .with_setting("dist weibull"));
            }
            let corrected = self.bootstrap().correct_shape(data)?;
            out.line("");
            out.line(format!(
                "Corrected for bias, by the factor {}: {:.5}",
                number(corrected.factor),
                corrected.life
            ));
            out.nest("corrected", |out| {
                out.set("distribution", corrected.life.to_string());
                out.set("shape", corrected.life.shape());
                out.set("factor", corrected.factor);
                out.set("factor_error", corrected.factor_error);
            });
        }
        if self.test_fit {
            let tests = self.bootstrap().goodness_of_fit(data, &self.family.fitter())?;
            out.line("");
            out.line(format!(
                "Tests of fit on {} simulated samples; a small p rejects the family.",
                tests.replicates
            ));
            out.line(format!("  Anderson-Darling: {}", test_result(&tests.anderson_darling)));
            out.line(format!("  Kolmogorov-Smirnov: {}", test_result(&tests.kolmogorov_smirnov)));
            out.set("goodness_of_fit", tests);
        }
        Ok(())
    }
}
