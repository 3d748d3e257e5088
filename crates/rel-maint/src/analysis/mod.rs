//! From failure records to a replacement decision, with the doubts that go with it.

mod cautions;
mod misfit;
mod replacement;
mod wear_out;
pub(crate) mod words;

use rel_dist::Life;
use rel_num::{Error, ErrorKind, Result, parallel};
use rel_stats::{
    BoundsMethod, Confidence, Estimate, Family, Fit, Fitter, LifeData, Misfit, Ranking,
};

pub use replacement::{Advice, ReplacementAdvice};
pub use wear_out::WearOut;

use crate::Costs;

/// A life with more than this below zero is not chosen, however well it ranks.
const MOST_BELOW_ZERO: f64 = 0.05;
/// With so many rows and failures, a costly family takes Wald's region for its own.
const MANY_ROWS: usize = 500;
const MANY_FAILURES: u64 = 300;
/// With so many rows, every family is costly.
const VERY_MANY_ROWS: usize = 50_000;

/// The options of an [`Analysis`].
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Analyzer {
    family: Option<Family>,
    costs: Option<Costs>,
    confidence: Confidence,
    bounds: BoundsMethod,
}

/// What a set of failure records says: which life fits, whether the part wears out, how long it
/// lasts, and whether and when to replace it.
///
/// ```
/// use rel_maint::{Advice, Analysis, Costs};
/// use rel_stats::LifeData;
///
/// let data = LifeData::complete(&[410.0, 530.0, 590.0, 640.0, 700.0, 760.0, 850.0, 990.0])?;
/// let analysis = Analysis::builder().with_costs(Costs::new(1.0, 10.0)?).run(&data)?;
/// assert_eq!(analysis.replacement().map(|replacement| replacement.advice), Some(Advice::Replace));
/// println!("{}", analysis.headline("hours"));
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Analysis {
    ranking: Ranking,
    fit: Fit,
    is_family_given: bool,
    weibull_shape: Option<Estimate>,
    is_weibull_rejected: bool,
    shows_bathtub: bool,
    misfit: Option<Misfit>,
    wear_out: WearOut,
    b10: Estimate,
    mean: Estimate,
    replacement: Option<ReplacementAdvice>,
}

fn best_plausible(ranking: &Ranking) -> Option<&Fit> {
    ranking.fits().iter().find(|fit| fit.life().cdf(0.0) <= MOST_BELOW_ZERO)
}

impl Analyzer {
    /// Uses this family, not the one that ranks first.
    #[must_use]
    pub fn with_family(self, family: Family) -> Self {
        Self { family: Some(family), ..self }
    }

    /// Goes on to the best replacement age under these costs.
    #[must_use]
    pub fn with_costs(self, costs: Costs) -> Self {
        Self { costs: Some(costs), ..self }
    }

    /// Gives bounds at this confidence.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// Gives bounds by this method.
    #[must_use]
    pub fn with_bounds(self, bounds: BoundsMethod) -> Self {
        Self { bounds, ..self }
    }

    /// The ranking with any further family, and the best fit's misfit if that was found on the way.
    fn ranking(
        &self,
        data: &LifeData,
        usual: Ranking,
        shows_bathtub: bool,
    ) -> (Ranking, Option<Option<Misfit>>) {
        if let Some(family) = self.family {
            return (usual.including(data, family), None);
        }
        let Some(best) = best_plausible(&usual) else { return (usual, None) };

        let misfit = best.misfit();
        let is_doubted = shows_bathtub || misfit.is_some();
        match is_doubted.then(|| misfit::better_fit(best)).flatten() {
            Some(better) => (usual.with_fit(better), None),
            None => (usual, Some(misfit)),
        }
    }

    fn bounded(&self, fit: &Fit) -> Fit {
        fit.clone().with_confidence(self.confidence).with_bounds(self.bounds)
    }

    /// Ranks the [usual](Family::USUAL) families and draws the conclusions. If the best does not
    /// follow the data, the Makeham or the Hjorth joins them where it fits far better.
    pub fn run(&self, data: &LifeData) -> Result<Analysis> {
        self.analyse(data, None)
    }

    /// The same, but the conclusions rest on the fit that `fitter` gives, in which parameters may
    /// be fixed.
    ///
    /// # Errors
    ///
    /// As [`Fitter::fit`].
    pub fn run_with(&self, data: &LifeData, fitter: &Fitter) -> Result<Analysis> {
        Self { family: Some(Family::Weibull), ..*self }.analyse(data, Some(fitter))
    }

    fn analyse(&self, data: &LifeData, fitter: Option<&Fitter>) -> Result<Analysis> {
        let data = &if data.has_intervals() { data.pooled()? } else { data.clone() };
        let (shows_bathtub, usual) =
            parallel::join(|| misfit::shows_bathtub(data), || Ranking::new(data));
        let (ranking, known_misfit) = self.ranking(data, usual, shows_bathtub);

        let fit = match (fitter, self.family, best_plausible(&ranking)) {
            (Some(fitter), ..) => self.bounded(&fitter.fit(data)?),
            (None, None, Some(best)) => self.bounded(best),
            (None, family, _) => {
                let chosen = ranking.of(family.unwrap_or(Family::Weibull));
                let chosen = chosen.ok_or_else(|| Error::no_answer("no family could be fitted"))?;
                self.bounded(chosen.map_err(Error::clone)?)
            }
        };

        let weibull = match fit.family() {
            Some(Family::Weibull) => Some(&fit),
            _ => ranking.of(Family::Weibull).and_then(Result::ok),
        };
        let weibull_shape =
            weibull.map(|weibull| self.bounded(weibull).parameter("shape")).transpose()?;
        let is_weibull_rejected =
            weibull.is_some_and(|weibull| misfit::is_far_better(&fit, weibull));
        let misfit = known_misfit.unwrap_or_else(|| fit.misfit());

        let wear_out = WearOut::judge(
            weibull_shape,
            is_weibull_rejected.then_some(&fit),
            shows_bathtub || misfit.is_some(),
        );
        let mut analysis = Analysis {
            b10: fit.quantile(0.1)?,
            mean: fit.mean()?,
            is_family_given: self.family.is_some(),
            ranking,
            fit,
            weibull_shape,
            is_weibull_rejected,
            shows_bathtub,
            misfit,
            wear_out,
            replacement: None,
        };
        analysis.replacement =
            self.costs.map(|costs| analysis.replacement_at(costs)).transpose()?;
        Ok(analysis)
    }
}

fn advise(fit: &Fit, costs: Costs) -> Result<ReplacementAdvice> {
    // The region is then as good as an ellipse, and searching the real one would take minutes.
    let is_slow = !fit
        .family()
        .is_some_and(|family| family != Family::Gamma && Family::USUAL.contains(&family));
    let rows = fit.data().rows();
    let is_large = rows > MANY_ROWS && fit.data().failures() > MANY_FAILURES;
    let is_huge = rows > VERY_MANY_ROWS && fit.data().failures() > MANY_FAILURES;
    let fit = if is_huge || (is_slow && is_large) {
        &fit.clone().with_bounds(BoundsMethod::Wald)
    } else {
        fit
    };
    ReplacementAdvice::new(fit, costs).map_err(|error| match error.kind() {
        ErrorKind::LimitExceeded => {
            error.with_remedy("fit this family, and give that life to an age replacement policy")
        }
        _ => error,
    })
}

impl Analysis {
    /// With no costs, and so no replacement age; the [`builder`](Self::builder) takes them.
    pub fn new(data: &LifeData) -> Result<Self> {
        Self::builder().run(data)
    }

    /// The options, which [`Analyzer::run`] applies to data.
    pub fn builder() -> Analyzer {
        Analyzer::default()
    }

    /// All the families that were tried.
    pub fn ranking(&self) -> &Ranking {
        &self.ranking
    }

    /// The fit on which the conclusions rest.
    pub fn fit(&self) -> &Fit {
        &self.fit
    }

    /// The shape of the Weibull fit, if there is one.
    pub fn weibull_shape(&self) -> Option<Estimate> {
        self.weibull_shape
    }

    /// Whether the part wears out.
    pub fn wear_out(&self) -> WearOut {
        self.wear_out
    }

    /// The age by which a tenth have failed.
    pub fn b10(&self) -> Estimate {
        self.b10
    }

    /// The mean life.
    pub fn mean(&self) -> Estimate {
        self.mean
    }

    /// What [`replacement`](Self::replacement) would be under these costs.
    ///
    /// # Errors
    ///
    /// If the fit has more than three free parameters, or its life has no best age.
    pub fn replacement_at(&self, costs: Costs) -> Result<ReplacementAdvice> {
        let mut replacement = advise(&self.fit, costs)?;
        // A family that wins by chance must not pass a constant hazard off as wear-out.
        let is_founded = self.is_weibull_rejected || self.wear_out == WearOut::Established;
        if replacement.advice == Advice::Replace && !is_founded {
            replacement.advice = Advice::Unproven;
        }
        Ok(replacement)
    }

    /// Where the fit plainly leaves the data, if it does.
    pub fn misfit(&self) -> Option<Misfit> {
        self.misfit
    }

    /// The replacement decision, if costs were given.
    pub fn replacement(&self) -> Option<&ReplacementAdvice> {
        self.replacement.as_ref()
    }
}
