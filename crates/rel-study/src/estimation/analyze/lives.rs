//! The analysis of life data.

use rel_dist::AnyLife;
use rel_maint::{Advice, Analysis, Costs, ReplacementAdvice, ReplacementDecision, WearOut};
use rel_num::parallel;
use rel_stats::{Estimate, Family, Fit, LifeData, LifePosterior, Ranking};
use rel_study_derive::answer;

use super::weighed::Weighed;
use super::{AnalyzeRequest, WeighedDecision};
use crate::estimation::fitted::{Query, fitter};
use crate::parts::as_text;
use crate::session::{Session, as_warning};
use crate::{
    AtAge, Bounds, Choice, Error, ErrorKind, FittedLife, Level, PlanFigures, Quantile, Result,
    Warning, codes,
};

/// Which life fits, whether the part wears out, how long it lasts, and when to replace it.
#[answer]
pub struct LifeAnalysis {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The conclusion in one sentence.
    pub headline: String,
    /// The reasons, a paragraph each: the fit, wear-out, life and, with costs, replacement.
    pub findings: Vec<String>,
    /// The families that were fitted, the best first.
    pub ranking: Vec<Candidate>,
    /// Those that could not be.
    pub not_fitted: Vec<NotFitted>,
    /// The chosen fit.
    pub fit: FittedLife,
    /// Whether the part wears out.
    pub wear_out: WearOut,
    /// The shape of the Weibull fit, if there is one.
    pub weibull_shape: Option<Estimate>,
    /// The age by which a tenth have failed.
    pub b10: Estimate,
    /// The best plan under the chosen fit, if costs were given.
    pub replacement: Option<ReplacementUnderFit>,
    /// The plan that weighs all the lives that the data allow, if costs were given.
    #[optional]
    pub decision: Option<WeighedDecision>,
    /// The quantiles and reliabilities that were asked for, over all the lives that the data allow,
    /// if costs or a prior were given. Those of `fit` take that one life as true.
    #[optional]
    pub averaged: Option<AveragedLife>,
    pub(super) chosen: Fit,
    /// With costs or prior knowledge, the words and charts rest on this and not on the one fit.
    pub(super) weighed: Option<Weighed>,
}

impl LifeAnalysis {
    /// The B10 life on which the conclusions rest.
    pub(crate) fn concluded_b10(&self) -> Estimate {
        self.weighed.as_ref().map_or(self.b10, |weighed| weighed.b10)
    }
}

/// What was asked of a life, with credible bounds, over all the lives that the data allow.
#[answer]
pub struct AveragedLife {
    /// The quantiles.
    pub quantiles: Vec<Quantile>,
    /// The reliability at each age.
    pub at: Vec<AtAge>,
}

/// One family in a ranking.
#[answer]
pub struct Candidate {
    /// The family.
    pub family: Option<Family>,
    /// Its best life.
    #[serde(serialize_with = "as_text")]
    pub distribution: AnyLife,
    /// The log-likelihood of that life.
    pub log_likelihood: f64,
    /// Akaike's criterion.
    pub aic: f64,
    /// The same, corrected for a small sample.
    pub aicc: f64,
    /// How far that is above the best.
    pub delta_aicc: f64,
}

/// A family that could not be fitted.
#[answer]
pub struct NotFitted {
    /// The family.
    pub family: Family,
    /// Why not.
    pub reason: String,
}

/// The best replacement age under one fitted life.
#[answer]
pub struct ReplacementUnderFit {
    /// The age, or none for running to failure.
    pub interval: Option<f64>,
    /// What it costs and saves.
    #[serde(flatten)]
    pub plan: PlanFigures,
    /// What the data justify.
    pub advice: Advice,
    /// The range of the best age over the lives of this family that the data allow.
    pub interval_bounds: Bounds,
    /// The range of what this age saves under them.
    pub saving_bounds: Bounds,
    /// The range of what their own best ages save.
    pub best_saving_bounds: Bounds,
    pub(super) whole: ReplacementAdvice,
}

impl From<&ReplacementAdvice> for ReplacementUnderFit {
    fn from(advice: &ReplacementAdvice) -> Self {
        Self {
            interval: advice.plan.interval(),
            plan: PlanFigures::of(&advice.plan),
            advice: advice.advice,
            interval_bounds: advice.interval.into(),
            saving_bounds: advice.saving.into(),
            best_saving_bounds: advice.best_saving.into(),
            whole: *advice,
        }
    }
}

/// The analysis of one fit, and its best plan or the reason for none.
type UnderFit = (Analysis, Option<Result<ReplacementAdvice>>);

impl AnalyzeRequest {
    pub(super) fn of_lives(&self, data: &LifeData, session: &mut Session) -> Result<LifeAnalysis> {
        if data.failures() == 0 && !self.fix.is_empty() {
            return Err(Error::no_answer("with no failures there is only a lower bound on life")
                .with_remedy("a fit with the same values fixed gives that bound")
                .offer(Choice::run("fit")));
        }

        let (under_fit, weighed) = parallel::join(|| self.under_fit(data), || self.weigh(data));
        let (analysis, replacement) = under_fit?;
        let (weighed, decision) = weighed?.map_or((None, None), |both| (Some(both.0), both.1));

        let replacement = match replacement {
            Some(Err(error)) if decision.is_some() && error.kind() != ErrorKind::Cancelled => {
                let opening = "the decision stands, but there is no plan under the one fit: ";
                session.warn([as_warning(codes::NO_PLAN_UNDER_FIT, opening, &error)]);
                None
            }
            other => other.transpose()?,
        };

        let unit = session.time_unit();
        let mut headline = analysis.headline(&unit);
        let mut findings = analysis.findings(&unit);
        if let Some(weighed) = &weighed {
            session.warn(self.doubts(&analysis, weighed, decision.as_ref(), &unit));
            headline = weighed.headline().to_owned();
            let on_models = weighed.on_models(self.is_restricted());
            findings = vec![on_models, weighed.on_wear_out(&unit), weighed.on_life(&unit)];
        } else {
            session.warn(analysis.coded_warnings(&unit));
        }

        let decision = decision.map(WeighedDecision::from);
        if let Some(decision) = &decision {
            headline = decision.headline(&unit);
            findings.push(decision.finding(&unit));
        }

        let refusals = analysis.ranking().refusals().iter();
        let not_fitted = refusals
            .map(|(family, error)| NotFitted { family: *family, reason: error.cause().to_owned() });

        Ok(LifeAnalysis {
            level: self.confidence.into(),
            headline,
            findings,
            ranking: candidates(analysis.ranking()),
            not_fitted: not_fitted.collect(),
            fit: FittedLife::of(analysis.fit(), Query { at: &self.at, quantile: &self.quantile })?,
            wear_out: analysis.wear_out(),
            weibull_shape: analysis.weibull_shape(),
            b10: analysis.b10(),
            replacement: replacement.as_ref().map(ReplacementUnderFit::from),
            decision,
            averaged: weighed.as_ref().map(|all| self.averaged(&all.posterior)).transpose()?,
            chosen: analysis.fit().clone(),
            weighed,
        })
    }

    fn averaged(&self, posterior: &LifePosterior) -> Result<AveragedLife> {
        Ok(AveragedLife {
            quantiles: Quantile::all(&self.quantile, &|share| posterior.quantile_estimate(share))?,
            at: AtAge::all(&self.at, &|age| posterior.reliability_estimate(age))?,
        })
    }

    /// Whether the request names a family, or implies one.
    pub(super) fn is_restricted(&self) -> bool {
        self.dist.is_some() || !self.fix.is_empty() || self.prior.is_some()
    }

    /// The costs, unless one is 0: then no plan has a least cost from which to measure regret.
    fn costs_to_weigh(&self) -> Option<Costs> {
        self.costs.filter(|costs| (costs.failure() / costs.planned()).is_normal())
    }

    fn under_fit(&self, data: &LifeData) -> Result<UnderFit> {
        let mut analyzer =
            Analysis::builder().with_confidence(self.confidence).with_bounds(self.bounds());
        if let (Some(costs), None) = (self.costs, self.costs_to_weigh()) {
            analyzer = analyzer.with_costs(costs);
        }

        let family = self.dist.unwrap_or(Family::Weibull);
        let analysis = if !self.fix.is_empty() {
            analyzer.run_with(data, &fitter(family, &self.fix))?
        } else if let Some(prior) = self.prior {
            // Data too scant for a fit of their own are just what a prior is for.
            let at_median = Family::Weibull.fitter().fix("shape", prior.median());
            let free = analyzer.with_family(family).run(data);
            free.or_else(|_| analyzer.run_with(data, &at_median))?
        } else if self.dist.is_some() {
            analyzer.with_family(family).run(data)?
        } else {
            analyzer.run(data)?
        };

        let replacement = match self.costs_to_weigh() {
            Some(costs) => Some(analysis.replacement_at(costs)),
            None => analysis.replacement().copied().map(Ok),
        };
        Ok((analysis, replacement))
    }

    /// The posterior and the decision, if there are costs or prior knowledge.
    fn weigh(&self, data: &LifeData) -> Result<Option<(Weighed, Option<ReplacementDecision>)>> {
        let costs = self.costs_to_weigh();
        if costs.is_none() && self.prior.is_none() {
            return Ok(None);
        }

        let mut options = LifePosterior::builder().with_confidence(self.confidence);
        if let Some(family) = self.dist {
            options = options.with_family(family);
        }
        if let Some(prior) = self.prior {
            options = options.with_shape_prior(prior);
        }
        for held in &self.fix {
            options = options.fix(&held.name, held.value);
        }

        let posterior = options.run(data)?;
        let decision =
            costs.map(|costs| ReplacementDecision::new(&posterior, costs)).transpose()?;
        Ok(Some((Weighed::new(posterior)?, decision)))
    }

    /// The warnings that averaging leaves. It answers those about the choice of a family.
    fn doubts(
        &self,
        analysis: &Analysis,
        weighed: &Weighed,
        decision: Option<&ReplacementDecision>,
        unit: &str,
    ) -> Vec<Warning> {
        let data = weighed.posterior.data();
        let mut warnings = analysis.fit().coded_warnings();
        warnings.retain(|warning| warning.code() != rel_dist::codes::LIFE_BELOW_ZERO);
        warnings.extend(self.prior.and_then(|prior| prior.conflict(data)));

        // The average follows the data wherever one fit does, unless a prior holds it back.
        if analysis.misfit().is_some() {
            warnings.extend(weighed.posterior.misfit().map(|misfit| misfit.to_warning()));
        }
        warnings.extend(all_tied(data));
        warnings.extend(weighed.extrapolation(decision.is_some(), unit));
        warnings.extend(decision.into_iter().flat_map(|decision| decision.coded_warnings(unit)));
        warnings
    }
}

/// Failures at one exact age favour lives without any spread, which rounding would also give.
fn all_tied(data: &LifeData) -> Option<Warning> {
    let mut failures = data.observations().filter(|row| row.failed()).peekable();
    let age = failures.peek()?.upper();
    let are_tied =
        data.failures() > 1 && failures.all(|row| row.lower() == age && row.upper() == age);

    let text = "every failure is at the same age, and the advice takes that as exact; if the ages \
                were rounded or found at an inspection, give each as an interval";
    are_tied.then(|| Warning::new(codes::ALL_TIED, text))
}

fn candidates(ranking: &Ranking) -> Vec<Candidate> {
    let candidate = |fit: &Fit| Candidate {
        family: fit.family(),
        distribution: fit.life().clone(),
        log_likelihood: fit.log_likelihood(),
        aic: fit.aic(),
        aicc: fit.aicc(),
        delta_aicc: ranking.excess(fit),
    };
    ranking.fits().iter().map(candidate).collect()
}
