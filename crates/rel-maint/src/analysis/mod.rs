//! From failure records to a replacement decision, with the doubts that go with it.

mod bathtub;
mod cautions;
mod replacement;
pub(crate) mod words;

use rel_dist::Life;
use rel_num::{Error, Result};
use rel_stats::{BoundsMethod, Confidence, Estimate, Family, Fit, LifeData, Ranking};
use serde::Serialize;

pub use replacement::{Advice, ReplacementAdvice};

use crate::Costs;

/// A life with more than this below zero is not chosen, however well it ranks.
const MOST_BELOW_ZERO: f64 = 0.05;

/// Whether the hazard rises with age, as the bounds on the Weibull shape tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WearOut {
    /// Even the lower bound is above 1.
    Established,
    /// The bounds hold 1, or the data give no shape at all.
    NotEstablished,
    /// Even the upper bound is below 1: the hazard falls with age.
    EarlyFailures,
    /// The Weibull does not fit, and under a life that does, the hazard rises late.
    Late,
}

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
    shows_bathtub: bool,
    rises_late: bool,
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

    fn ranking(&self, data: &LifeData, shows_bathtub: bool) -> Ranking {
        let with = |family: Family| Ranking::among(data, &[Family::USUAL, &[family]].concat());
        match self.family {
            Some(family) if Family::USUAL.contains(&family) => Ranking::new(data),
            Some(family) => with(family),
            None => {
                let usual = Ranking::new(data);
                let better = best_plausible(&usual)
                    .and_then(|best| bathtub::better_family(data, best, shows_bathtub));
                better.map_or(usual, with)
            }
        }
    }

    /// Ranks the [usual](Family::USUAL) families and draws the conclusions. Where the hazard falls
    /// and then rises, a family that allows for that joins them if it fits far better.
    pub fn run(&self, data: &LifeData) -> Result<Analysis> {
        let shows_bathtub = bathtub::shows(data);
        let ranking = self.ranking(data, shows_bathtub);
        let bounded =
            |fit: &Fit| fit.clone().with_confidence(self.confidence).with_bounds(self.bounds);
        let chosen = match (self.family, best_plausible(&ranking)) {
            (None, Some(best)) => Some(Ok(best)),
            (family, _) => ranking.of(family.unwrap_or(Family::Weibull)),
        };
        let fit = bounded(
            chosen
                .ok_or_else(|| Error::no_answer("no family could be fitted"))?
                .map_err(Error::clone)?,
        );
        let weibull = ranking.of(Family::Weibull).and_then(Result::ok);
        let weibull_shape =
            weibull.map(|weibull| bounded(weibull).parameter("shape")).transpose()?;
        let (b10, mean, is_family_given) = (fit.quantile(0.1)?, fit.mean()?, self.family.is_some());
        let rises_late = weibull.is_some_and(|weibull| bathtub::rises_late(&fit, weibull));
        let mut analysis = Analysis {
            ranking,
            fit,
            is_family_given,
            weibull_shape,
            shows_bathtub,
            rises_late,
            b10,
            mean,
            replacement: None,
        };
        analysis.replacement =
            self.costs.map(|costs| ReplacementAdvice::new(&analysis.fit, costs)).transpose()?;
        let is_established = matches!(analysis.wear_out(), WearOut::Established | WearOut::Late);
        if let Some(replacement) =
            analysis.replacement.as_mut().filter(|r| r.advice == Advice::Replace && !is_established)
        {
            replacement.advice = Advice::Unproven;
        }
        Ok(analysis)
    }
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
        match self.weibull_shape {
            Some(shape) if shape.lower > 1.0 => WearOut::Established,
            _ if self.rises_late => WearOut::Late,
            Some(shape) if shape.upper < 1.0 => WearOut::EarlyFailures,
            _ => WearOut::NotEstablished,
        }
    }

    /// The age by which a tenth have failed.
    pub fn b10(&self) -> Estimate {
        self.b10
    }

    /// The mean life.
    pub fn mean(&self) -> Estimate {
        self.mean
    }

    /// The replacement decision, if costs were given.
    pub fn replacement(&self) -> Option<&ReplacementAdvice> {
        self.replacement.as_ref()
    }
}
