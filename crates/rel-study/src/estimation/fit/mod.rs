//! `fit`: one family of lives.

mod exact;
mod resampled;

use std::fmt::Display;

pub use exact::ExactBounds;
use rel_dist::{AnyLife, Life, Weibull};
use rel_io::{DataTable, TableKind};
use rel_plot::probability_chart;
use rel_stats::{
    Bootstrap, BoundsMethod, Confidence, Family, Fit, GoodnessOfFit, LifeData, RankMethod,
    fit_piecewise,
};
use rel_study_derive::{Options, answer};

use super::fitted::{Query, fitter};
use crate::parts::as_text;
use crate::session::Session;
use crate::words::{number, test_result};
use crate::{
    Document, Drawing, Error, FitBounds, FitMethod, FittedLife, Level, Named, Present, Result,
    Table, Warning, WarrantyRecords, codes,
};

/// Fits one family of lives, with bounds.
#[derive(Debug, Clone, Options)]
pub struct FitRequest {
    /// The life data.
    #[option(flatten)]
    table: Table,
    /// One of exponential, weibull, lognormal, gamma, loglogistic, normal, smallest-extreme-value,
    /// gompertz, makeham, hjorth, birnbaum-saunders, inverse-gaussian, generalized-gamma, weibull3,
    /// defective-weibull, weibull-mixture or competing-weibull.
    #[option(value = "FAMILY", default = Family::Weibull)]
    dist: Option<Family>,
    /// Hold parameters at known values.
    #[option(value = "NAME=VALUE,...")]
    fix: Vec<Named<f64>>,
    /// Fit instead a hazard that is constant between these ages.
    #[option(value = "T,...", conflicts = "dist fix method test-fit correct-shape")]
    piecewise: Vec<f64>,
    /// How the life is estimated.
    #[option(default = FitMethod::Mle)]
    method: Option<FitMethod>,
    /// How the bounds are found.
    bounds: Option<FitBounds>,
    /// Fit this failure mode, and treat the others as suspensions.
    mode: Option<String>,
    /// Ages at which to give the reliability.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// Fractions failed for which to give the age: 0.1 is the B10 life.
    #[option(value = "P,...")]
    quantile: Vec<f64>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
    /// The plotting positions of a rank regression.
    #[option(default = RankMethod::Benard)]
    ranks: Option<RankMethod>,
    /// Test the fit, by Anderson-Darling and Kolmogorov-Smirnov.
    #[option(conflicts = "method")]
    test_fit: bool,
    /// Also give the Weibull shape corrected for the bias of a small sample.
    #[option(conflicts = "method fix")]
    correct_shape: bool,
    /// The number of resamples.
    #[option(default = 2000)]
    replicates: Option<u32>,
    /// The seed of the resamples.
    #[option(default = 0)]
    seed: Option<u64>,
    /// The warranty, and a list of claims.
    #[option(flatten, optional)]
    records: WarrantyRecords,
}

/// A fitted life, with the checks that were asked for.
#[answer]
pub struct FitAnswer {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The life and its estimates.
    #[serde(flatten)]
    pub fit: FittedLife,
    /// The squared correlation of a rank regression.
    #[optional]
    pub r_squared: Option<f64>,
    /// What comes with chi-square bounds.
    #[serde(flatten)]
    pub exact: Option<ExactBounds>,
    /// The Weibull corrected for bias.
    #[optional]
    pub corrected: Option<CorrectedLife>,
    /// The tests of fit.
    #[optional]
    pub goodness_of_fit: Option<GoodnessOfFit>,
    mode: Option<String>,
    chart: Drawing,
}

/// A Weibull whose shape is corrected for the bias of a small sample.
#[answer]
pub struct CorrectedLife {
    /// The life.
    #[serde(serialize_with = "as_text")]
    pub distribution: Weibull,
    /// Its shape.
    pub shape: f64,
    /// The factor on the fitted shape.
    pub factor: f64,
    /// The standard error of that factor, which is simulated.
    pub factor_error: f64,
}

impl FitRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<FitAnswer> {
        self.check()?;
        let table = self.records.open(&self.table, session)?;
        let data = match &self.mode {
            Some(mode) => {
                let data = session.note(table.life_data_with(&[], &["mode"])?);
                self.records.within(data)?.for_mode(mode)?
            }
            None if self.dist() == Family::Exponential
                && self.records == WarrantyRecords::default()
                && table.kind() == Ok(TableKind::Exposure) =>
            {
                return self.of_totals(&table, session);
            }
            None => self.records.lives(&self.table, &table, DataTable::population_data, session)?.0,
        };
        // The text of a large table is many times the size of its numbers.
        drop(table);
        session.warn(data.coded_warnings());

        let mut answer = self.estimate(&data, session)?;
        if self.correct_shape {
            let corrected = self.bootstrap().correct_shape(&data)?;
            answer.corrected = Some(CorrectedLife {
                distribution: corrected.life,
                shape: corrected.life.shape(),
                factor: corrected.factor,
                factor_error: corrected.factor_error,
            });
        }
        if self.test_fit {
            let fitter = fitter(self.dist(), &self.fix);
            answer.goodness_of_fit = Some(self.bootstrap().goodness_of_fit(&data, &fitter)?);
        }
        Ok(answer)
    }

    /// A constant rate from totals of running time, which say nothing of any unit's age.
    fn of_totals(&self, table: &DataTable, session: &mut Session) -> Result<FitAnswer> {
        let no_ages = || Error::invalid("totals of running time have no ages to plot or resample");
        let has_formula =
            self.likelihood_bounds().is_some() || self.bounds == Some(FitBounds::ChiSquare);
        if self.method() != FitMethod::Mle
            || !has_formula
            || self.test_fit
            || !self.piecewise.is_empty()
        {
            return Err(no_ages().with_remedy("fit the rate by maximum likelihood alone"));
        }

        let data = session.note(table.exposure_data()?);
        let mut answer = self.estimate(&data, session)?;
        answer.fit.units = None;
        answer.fit.aicc = None;
        session
            .record
            .warnings
            .retain(|warning| warning.code() != rel_stats::codes::FAMILY_DOES_NOT_FIT);
        Ok(FitAnswer {
            chart: Drawing::new(move || Err(Error::no_answer(no_ages().cause()))),
            ..answer
        })
    }

    fn check(&self) -> Result<()> {
        let is_regression = matches!(self.method(), FitMethod::RankX | FitMethod::RankY);
        if self.ranks.is_some() && !is_regression {
            let error = Error::invalid("`ranks` belongs to a rank regression");
            return Err(error.suggest("method", FitMethod::RankX));
        }

        if self.correct_shape && self.dist() != Family::Weibull {
            let error = Error::invalid("only the Weibull shape can be corrected");
            return Err(error.suggest("dist", Family::Weibull));
        }

        if !self.piecewise.is_empty() && self.likelihood_bounds().is_none() {
            let error = Error::invalid("a piecewise fit has likelihood-ratio or Wald bounds");
            return Err(error.suggest("bounds", FitBounds::Likelihood));
        }
        Ok(())
    }

    /// The method of the bounds, if they come from the likelihood.
    fn likelihood_bounds(&self) -> Option<BoundsMethod> {
        match self.bounds {
            None | Some(FitBounds::Likelihood) => Some(BoundsMethod::Likelihood),
            Some(FitBounds::Wald) => Some(BoundsMethod::Wald),
            _ => None,
        }
    }

    fn estimate(&self, data: &LifeData, session: &mut Session) -> Result<FitAnswer> {
        if !self.piecewise.is_empty() {
            return self.by_likelihood(fit_piecewise(data, &self.piecewise)?, session);
        }

        let is_unfailed = data.failures() == 0 && self.known_shape().is_some();
        match (self.method(), self.bounds) {
            (FitMethod::Mle, Some(FitBounds::ChiSquare)) => self.by_chi_square(data, session),
            (FitMethod::Mle, bounds) if is_unfailed => {
                let text = "with no failures, only chi-square bounds exist";
                session.warn(bounds.map(|_| Warning::new(codes::OTHER_BOUNDS, text)));
                self.by_chi_square(data, session)
            }
            (FitMethod::Mle, _) if self.likelihood_bounds().is_some() => {
                self.by_likelihood(fitter(self.dist(), &self.fix).fit(data)?, session)
            }
            (_, None | Some(FitBounds::Bootstrap | FitBounds::ParametricBootstrap)) => {
                self.by_resampling(data, session)
            }
            _ => Err(Error::invalid("those bounds belong to maximum likelihood")
                .with_remedy("resample to bound this method")
                .suggest("bounds", FitBounds::Bootstrap)),
        }
    }

    fn by_likelihood<L>(&self, fit: Fit<L>, session: &mut Session) -> Result<FitAnswer>
    where
        L: Life + Display + Clone + Into<AnyLife> + 'static,
    {
        let bounds = self.likelihood_bounds().unwrap_or_default();
        let fit = fit.with_confidence(self.confidence).with_bounds(bounds);
        let fitted = FittedLife::of(&fit, Query { at: &self.at, quantile: &self.quantile })?;
        session.warn(fit.coded_warnings());

        let unit = session.time_unit();
        Ok(self.answer(fitted, Drawing::new(move || probability_chart(&fit, &unit))))
    }

    fn bootstrap(&self) -> Bootstrap {
        Bootstrap::new(self.seed()).with_replicates(self.replicates())
    }

    /// Akaike's criterion for a life of this family that was not found by the likelihood engine.
    fn aic(&self, log_likelihood: f64) -> f64 {
        let free = self.dist().parameter_names().len().saturating_sub(self.fix.len());
        rel_stats::likelihood::aic(log_likelihood, free)
    }

    fn answer(&self, fit: FittedLife, chart: Drawing) -> FitAnswer {
        FitAnswer {
            level: self.confidence.into(),
            fit,
            r_squared: None,
            exact: None,
            corrected: None,
            goodness_of_fit: None,
            mode: self.mode.clone(),
            chart,
        }
    }
}

impl Present for FitAnswer {
    fn present(&self, document: &mut Document) {
        if let Some(mode) = &self.mode {
            document.say(format!(
                "Of the failures, {} are of the mode {mode}; the others count as suspensions.",
                self.fit.failures
            ));
        }
        self.fit.present(document);

        if let Some(exact) = &self.exact {
            let life = exact.pessimistic_distribution;
            document.say(format!("The life at the lower bound is {life:.5}."));
        }
        if let Some(CorrectedLife { distribution, factor, .. }) = &self.corrected {
            let factor = number(*factor);
            document.say(format!("Corrected for bias, by the factor {factor}: {distribution:.5}"));
        }
        if let Some(tests) = &self.goodness_of_fit {
            document.say(format!(
                "Tests of fit on {} simulated samples, where a small p rejects the family. \
                 Anderson-Darling: {}. Kolmogorov-Smirnov: {}.",
                tests.replicates,
                test_result(&tests.anderson_darling),
                test_result(&tests.kolmogorov_smirnov)
            ));
        }

        document.explain("The closer the points lie to the line, the better the fit.");
        document.draw(&self.chart);
    }
}
